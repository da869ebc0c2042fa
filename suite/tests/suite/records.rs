use std::path::Path;

use ftsp_formats::read_tour;
use ftsp_suite::catalogue;

use crate::support::TSPLIB;

#[test]
fn the_kept_tours_cost_what_the_manual_says_and_beat_the_thesis() {
    let docs = Path::new(env!("CARGO_MANIFEST_DIR")).join("../docs");
    let manual = std::fs::read_to_string(docs.join("benchmarks.md")).unwrap();
    for name in ["gr666_1", "gr666_2", "gr666_3", "pr1002_1", "pr1002_2", "pr1002_3"] {
        let entry = catalogue::find(name).unwrap();
        let path = docs.join(format!("results/tours/{name}.tour"));
        let cost = read_tour(path, &TSPLIB.build(entry).unwrap()).unwrap().cost();
        assert!(cost < entry.published.best_cost.unwrap());
        let link = format!("[{cost:.2}](results/tours/{name}.tour)");
        assert!(manual.contains(&link), "the manual lacks {link}");
    }
}
