//! `ftsp solve --plot`.

use crate::support::*;

#[test]
fn a_tour_is_drawn_with_the_users_names_and_a_colour_for_each_family() {
    let sandbox = Sandbox::empty();
    sandbox.ftsp(&["solve", &write_odd_instance(&sandbox), "--plot", "tour.svg"]).ok();
    let mut browser = Browser::new();
    browser.open(&format!("file://{}", sandbox.path("tour.svg").display()));
    assert_eq!(browser.texts("parsererror, script"), [""; 0]);
    assert_eq!(browser.texts(".depot"), ["Dock (depot)"]);
    let visited =
        ["<b>A1</b> (family nuts & bolts)", "Café (family </text><script>alert(1)</script>)"];
    assert_eq!(browser.texts(".visited"), visited);
    assert_eq!(browser.texts(".unvisited[opacity]").len(), 3);
    assert_has(&browser.texts("text").concat(), "nuts & bolts: 1 of 2");
    let colours =
        "new Set([...document.querySelectorAll('circle[class]')].map(c => c.getAttribute('fill')))";
    assert_eq!(browser.value(&format!("{colours}.size")), 2);
    // The 3 by 4 triangle keeps its shape, and the café is above the dock.
    let shape = "{ const { width, height } = document.querySelector('.route').getBBox();
                   const top = (selector) => document.querySelector(selector).getBoundingClientRect().top;
                   Math.abs(width / height - 0.75) < 0.01 && top('.visited + .visited') < top('.depot') - 9 }";
    assert_eq!(browser.value(shape), true);
}

#[test]
fn a_plot_that_cannot_be_made_is_refused_before_the_search() {
    let sandbox = Sandbox::empty();
    let message = sandbox.ftsp(&["solve", "rand300_1", "--plot", "tour.svg"]).refused();
    assert_has(&message, "rand300_1 has costs but no coordinates");
    assert!(!sandbox.path("tour.svg").exists());
    let instance = write_odd_instance(&sandbox);
    for (path, cause) in [("tour.png", "should end in .svg"), ("nowhere/tour.svg", "cannot write")]
    {
        assert_has(&sandbox.ftsp(&["solve", &instance, "--plot", path]).refused(), cause);
    }
}
