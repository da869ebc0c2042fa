//! `ftsp report` on real campaigns: its page in a browser, and its tables in LaTeX.

use crate::support::*;

const STUDY: &str = "name = 'study'
instances = ['burma14_1', 'bayg29_1', 'br17_1']
[[solver]]
method = 'pbc'
[[solver]]
label = 'whole'
method = 'brkga-ql'
iterations = 3
seeds = [1, 2]
[[solver]]
label = 'bare'
method = 'brkga-ql'
ablation = 'no-local-search'
iterations = 3
seeds = [1, 2]
";

fn open(sandbox: &Sandbox, file: &str) -> Browser {
    let mut browser = Browser::new();
    browser.open(&format!("file://{}", sandbox.path(file).display()));
    browser
}

/// Compiles `tables.tex`, whose tables must fit the page and have a glyph for every letter.
fn assert_latex_compiles(sandbox: &Sandbox) {
    let mut latex = sandbox.command("pdflatex");
    latex
        .args(["-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape", "out/tables.tex"])
        .ok();
    let log =
        String::from_utf8_lossy(&std::fs::read(sandbox.path("tables.log")).unwrap()).into_owned();
    assert_has(&log, "Output written on tables.pdf");
    let is_flaw =
        |line: &&str| line.contains("Missing character") || line.contains("Overfull \\hbox");
    let tables = std::fs::read_to_string(sandbox.path("out/tables.tex")).unwrap();
    assert_eq!(Vec::from_iter(log.lines().filter(is_flaw)), [""; 0], "{tables}");
}

#[test]
fn a_campaign_becomes_the_tables_and_plots_of_a_paper() {
    let cluster = Cluster::new();
    cluster.write("study.toml", STUDY);
    cluster.ftsp(&["run", "study.toml"]).ok();
    let (page, warnings) = cluster.ftsp(&["report", "study", "--out", "out"]).exits(0);
    assert_eq!(page, "out/index.html\n");
    // Other tests may keep these runs from their cores.
    assert!(warnings.lines().all(|line| line.contains("too little processor time")), "{warnings}");

    let exact = cluster.read("out/tables/results-classic-pbc.csv");
    assert_has(&exact, "\nbayg29_1,5345.86,5345.86,0.00,0.00,0.00,");
    assert_has(&exact, ",5345.86,5345.86,5345.86,0.36,");
    assert_has(
        &cluster.read("out/tables/results-asymmetric-pbc.md"),
        "| stand-in | 1 of 1 | optimal",
    );
    let arpd = "SELECT round((100 * (avg(cost) / 5345.86 - 1))::numeric, 2) FROM runs
                WHERE instance = 'bayg29_1' AND solver = 'bare'";
    assert_latex_compiles(&cluster);

    // Moved away from the other files, which it must not need.
    std::fs::rename(cluster.path("out/index.html"), cluster.path("alone.html")).unwrap();
    let mut browser = open(&cluster, "alone.html");
    let shown = browser.texts("#results-classic-bare tbody td:nth-child(5)");
    assert_eq!(shown[1], cluster.sql(arpd));
    assert_eq!(browser.texts("#wilcoxon tbody td:nth-child(2)"), ["whole", "bare", "bare"]);
    assert_eq!(browser.texts("#ablation tbody td:nth-child(3)")[..2], ["nothing", "local search"]);
    browser.click("#results-classic-pbc th button");
    assert_eq!(browser.texts("#results-classic-pbc td:first-child"), ["bayg29_1", "burma14_1"]);
    browser.assert_sound();

    let plots = [
        "critical-difference",
        "profile-time",
        "profile-gap",
        "solved-best",
        "solved-proved",
        "q-learning-population-whole",
        "similarity-pbc",
        "bounds-bayg29_1",
    ];
    for plot in plots {
        assert_eq!(browser.texts(&format!("#{plot} > svg")).len(), 1, "{plot}");
    }
    assert_has(&browser.texts("#bounds-bayg29_1").concat(), "pbc LB");
    for plot in plots {
        browser
            .open(&format!("file://{}", cluster.path(&format!("out/plots/{plot}.svg")).display()));
        assert!(!browser.texts("svg > polyline").is_empty(), "{plot}");
        assert_eq!(browser.texts("parsererror"), [""; 0]);
        let pdf = std::fs::read(cluster.path(&format!("out/plots/{plot}.pdf"))).unwrap();
        assert_has(&String::from_utf8_lossy(&pdf), "/FontFile2");
    }
    cluster.write(
        "paper.tex",
        r"\documentclass{article}\begin{document}\pdfximage{out/plots/critical-difference.pdf}\pdfrefximage\pdflastximage\end{document}",
    );
    cluster.command("pdflatex").args(["-halt-on-error", "paper.tex"]).ok();
}

#[test]
fn names_stay_text_and_what_did_not_finish_is_shown() {
    let cluster = Cluster::new();
    cluster.write("odd.toml", odd_campaign(&cluster) + STARVED);
    cluster.ftsp(&["run", "odd.toml"]).exits(1);
    cluster.write("other.toml", campaign("other", "rand50_1", INSTANT));
    cluster.ftsp(&["run", "other.toml"]).ok();
    cluster.submit(&campaign("other", "rand50_1", &seeded(INSTANT, 2)));
    cluster.sql("UPDATE attempts SET cpu_model = 'abacus', version = '0.0.1' WHERE job = 1");

    let (_, warnings) = cluster.ftsp(&["report", ODD_NAME, "other", "--out", "out"]).exits(0);
    for warning in ["2 of 4 runs", "differ in hardware", "1 run with abacus", "version of ftsp"] {
        assert_has(&warnings, warning);
    }
    assert_has(&cluster.read("out/tables/summary-own.csv"), "\n\"'=1+1 <script>");
    assert_has(
        &cluster.read("out/tables/unfinished.csv"),
        &format!("\n'{ODD_INSTANCE},starved,1,failed,3,"),
    );
    assert_has(
        &cluster.read("out/tables/summary-own.md"),
        r"\<script\>alert(1)\</script\> \\input",
    );
    assert_latex_compiles(&cluster);

    let mut browser = open(&cluster, "out/index.html");
    assert_eq!(browser.texts("h1"), [format!("Report on {ODD_NAME}, other")]);
    assert_eq!(browser.texts("#summary-own td:first-child"), [ODD_NAME, "starved"]);
    assert_has(&browser.texts("#bounds svg text").concat(), "=1+1 <script>alert(1)</script>");
    assert_eq!(browser.texts("main script, main img"), [""; 0]);
    assert_has(&browser.texts(".warning").concat(), "abacus");
    assert_eq!(browser.texts("#unfinished td:nth-child(4)"), ["failed", "pending"]);
    assert_has(&browser.texts("#unfinished").concat(), "over its limit of 1 MiB");
    browser.assert_sound();
}

#[test]
fn a_campaign_that_has_not_begun_has_a_report_and_an_unknown_one_has_none() {
    let cluster = Cluster::new();
    cluster.submit(&campaign("c", "rand50_1", INSTANT));
    assert_has(
        &cluster.ftsp(&["report", "c", "d", "--out", "out"]).refused(),
        "no campaign is named \"d\"",
    );
    assert!(!cluster.path("out").exists());
    assert_has(&cluster.ftsp(&["report", "c", "--out", "campaign.toml"]).refused(), "cannot write");
    cluster.ftsp(&["report", "c", "c", "--out", "out"]).ok();
    assert_has(&cluster.read("out/tables/results-utpp-brkga-ql.csv"), "stand-in,0 of 1,1 pending");
}
