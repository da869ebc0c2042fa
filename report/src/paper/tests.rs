//! The report's arithmetic, on runs whose results are chosen.

use ftsp_suite::catalogue;
use serde_json::json;

use super::profiles::Field;
use super::*;
use crate::run::{JobState, Run};

/// A finished run of BRKGA-QL that found its tour after 1 s of 2.
fn run(solver: &str, instance: &str, cost: f64) -> Run {
    Run {
        campaign: "c".into(),
        solver: solver.into(),
        instance: instance.into(),
        hash: catalogue::find(instance).map_or(String::new(), |entry| entry.hash.as_str().into()),
        state: JobState::Done,
        cost: Some(cost),
        seconds: Some(2.0),
        seconds_to_best: Some(1.0),
        upper: vec![(1.0, cost)],
        settings: json!({ "method": "brkga-ql", "ablation": null, "time_limit": 2 }),
        ..Run::default()
    }
}

fn proof(solver: &str, instance: &str, cost: f64) -> Run {
    Run { optimal: true, lower_bound: Some(cost), ..run(solver, instance, cost) }
}

fn failure(solver: &str, instance: &str) -> Run {
    let last_failure = Some("out of memory".into());
    Run { state: JobState::Failed, cost: None, last_failure, ..run(solver, instance, 0.0) }
}

fn report(runs: impl IntoIterator<Item = Run>) -> Report {
    Report::of("c", &Study::new(runs.into_iter().collect()), 0, None).unwrap()
}

fn lines(figure: Figure) -> Vec<crate::view::Line> {
    let Drawing::Chart(chart) = figure.drawing else { panic!("{} is no chart", figure.name) };
    chart.lines
}

/// Some columns of a table, with `|` between the values of a row.
fn rows(report: &Report, table: &str, columns: &str) -> Vec<String> {
    let path = format!("tables/{table}.csv");
    let (_, table) = report.tables.iter().find(|(name, _)| *name == path).expect(&path);
    let index = |name| table.columns.iter().position(|column| column.name == name).expect(name);
    let line = |row: &Vec<Option<String>>| {
        let values = columns.split(' ').map(|name| row[index(name)].clone().unwrap_or_default());
        Vec::from_iter(values).join("|")
    };
    table.rows.iter().map(line).collect()
}

/// The thesis left gr666_1 between 1400.60 and 1484.91, and proved 13.93 for burma14_1.
#[test]
fn results_stand_beside_the_thesis_with_improvements_and_new_proofs_marked() {
    let report = report([
        run("h", "gr666_1", 1470.0),
        run("h", "gr666_1", 1520.0),
        run("h", "burma14_1", 13.912),
        proof("x", "gr666_2", 1222.33),
        proof("x", "burma14_1", 13.912),
    ]);
    let columns = "instance ub gap_percent rpd_percent arpd_percent bks provenance remarks";
    let expected = [
        "burma14_1|13.91|0.00|0.00|0.00|13.93|file|",
        "gr666_1|1470.00|4.96|0.00|1.70|1470.00|rule|better than the thesis",
    ];
    assert_eq!(rows(&report, "results-classic-h", columns), expected);
    assert_eq!(rows(&report, "results-classic-x", "remarks"), ["optimal", "optimal, new proof"]);
}

#[test]
fn an_optimum_that_the_thesis_proved_is_no_improvement_on_it() {
    let report = report([proof("x", "kroA200_3", 24252.0)]);
    assert_eq!(rows(&report, "results-symmetric-x", "remarks"), ["optimal"]);
}

#[test]
fn a_tour_below_the_thesiss_lower_bound_is_a_warning_and_no_improvement() {
    let report = report([run("h", "burma14_1", 10.0)]);
    assert_eq!(
        rows(&report, "results-classic-h", "gap_percent remarks"),
        ["|contradicts the thesis"]
    );
    assert!(report.warnings[0].contains("burma14_1"));
}

#[test]
fn stand_ins_are_not_compared_with_the_thesis() {
    let report = report([run("h", "br17_1", 20.0), run("h", "ftv33_1", 868.0 * 1.5)]);
    let columns = "provenance bks thesis_ub rpd_percent gap_percent remarks";
    assert_eq!(rows(&report, "results-asymmetric-h", columns)[0], "stand-in|20||0.00||");
    let means = rows(&report, "summary-asymmetric", "instances_averaged rpd_percent");
    assert_eq!(means, ["1 of 2|50.00"]);
}

#[test]
fn a_failed_run_is_shown_and_withholds_the_means_that_it_belongs_to() {
    let report = report([
        run("a", "i", 100.0),
        failure("a", "i"),
        run("a", "j", 110.0),
        run("b", "i", 150.0),
        run("b", "j", 100.0),
    ]);
    let results = rows(&report, "results-own-a", "ub arpd_percent seconds runs_done remarks");
    assert_eq!(results, ["100|||1 of 2|1 failed", "110|10.00|2.00|1 of 1|"]);
    let means = rows(&report, "summary-own", "runs_done instances_averaged arpd_percent");
    assert_eq!(means, ["2 of 3|1 of 2|10.00", "2 of 2|1 of 2|0.00"]);
    assert_eq!(rows(&report, "wilcoxon", "a_better b_better unfinished"), ["0|1|1"]);
    assert_eq!(rows(&report, "unfinished", "instance solver reason"), ["i|a|out of memory"]);
    assert!(report.warnings[0].contains("1 of 5 runs"));
}

#[test]
fn a_profile_divides_by_the_best_solver_and_counts_a_failure_as_infinite() {
    let slow =
        Run { upper: vec![(0.5, 200.0), (4.0, 100.5), (9.0, 100.0)], ..run("b", "i", 100.0) };
    let study = Study::new(vec![
        run("a", "i", 100.0),
        run("a", "j", 103.0),
        failure("a", "k"),
        run("a", "given to one alone", 1.0),
        slow,
        proof("b", "j", 100.0),
        run("b", "k", 7.0),
    ]);
    let (field, never) = (Field::new(&study), f64::INFINITY);
    assert_eq!(field.time_ratios(), [[1.0, 4.0], [never, 1.0], [never, 1.0]]);
    assert_eq!(field.gap_ratios(), [[1.0, 1.0], [4.0, 1.0], [never, 1.0]]);
    let proved = lines(field.figures().pop().unwrap());
    assert_eq!((proved.len(), &proved[0].points[1..3]), (1, &[(2.0, 0.0), (2.0, 100.0 / 3.0)][..]));
}

#[test]
fn an_ablated_solver_is_tested_against_the_whole_one() {
    let on_six = |solver, cost: fn(f64) -> f64| {
        (1..=6).map(move |n| run(solver, &n.to_string(), cost(f64::from(n))))
    };
    let ablated = on_six("bare", |n| 100.0 + n).map(|mut run| {
        run.settings["ablation"] = json!("no-local-search");
        run
    });
    let report = report(on_six("whole", |_| 100.0).chain(ablated));
    let expected = ["whole|nothing|0.00|", "bare|local search|3.50|0.0312"];
    assert_eq!(rows(&report, "ablation", "solver left_out arpd_percent p_value"), expected);
    assert_eq!(rows(&report, "wilcoxon", "solver_a statistic finding"), ["whole|0|A is better"]);
}

#[test]
fn runs_that_shared_bounds_stay_out_of_means_and_tests() {
    let shared = Run { shared: true, campaign: "d".into(), ..run("a", "i", 90.0) };
    let report = report([run("a", "i", 99.0), shared]);
    let means = rows(&report, "summary-own", "solver arpd_percent");
    assert_eq!(means, ["c/a|10.00", "d/a (shared)|"]);
    assert!(report.tables.iter().all(|(path, _)| !path.contains("wilcoxon")));
}

#[test]
fn runs_that_differ_in_hardware_or_version_bring_a_warning() {
    let on = |cpu: &str, build: &str| Run {
        cpu_model: Some(cpu.into()),
        build: Some(build.into()),
        ..run("a", "i", 1.0)
    };
    assert_eq!(report([on("x", "1"), on("x", "1")]).warnings, [""; 0]);
    let hardware = report([on("x", "1"), on("y", "1")]).warnings.concat();
    assert!(hardware.contains("hardware") && hardware.contains("1 run with x; 1 run with y"));
    assert!(report([on("x", "1"), on("x", "2")]).warnings.concat().contains("version"));
}

#[test]
fn statistics_are_combined_over_runs() {
    let with = |instance, similarity: [f64; 2], population: usize| Run {
        similarity: json!(similarity),
        choices: json!([{ "seconds": 0, "population": 10 }, { "seconds": 1, "population": population }]),
        ..run("a", instance, 1.0)
    };
    let study = Study::new(vec![with("i", [10.0, 100.0], 20), with("j", [30.0, 100.0], 40)]);
    let cases = lines(similarity::figures(&study).remove(0));
    assert_eq!(Vec::from_iter(cases.iter().map(|line| line.points[0].1)), [30.0, 20.0, 10.0]);
    let mean = lines(q_learning::figures(&study).remove(0)).remove(1).points;
    assert_eq!((mean[24], mean[25]), ((48.0, 10.0), (50.0, 30.0)));
}

#[test]
fn the_comparison_has_the_solvers_side_by_side_the_best_in_bold_and_means_over_common_instances() {
    let report = report([
        run("h_1", "att48_1", 24000.0),
        run("h_1", "att48_1", 25000.0),
        run("h_1", "mine", 7.0),
        proof("x", "att48_1", 23686.02),
        failure("x", "mine"),
    ]);
    let file = |name: &str| &report.files.iter().find(|(path, _)| path == name).unwrap().1;
    let (_, table) =
        report.tables.iter().find(|(name, _)| name == "tables/comparison.csv").unwrap();
    let lines = table
        .rows
        .iter()
        .map(|row| Vec::from_iter(row.iter().map(|cell| cell.as_deref().unwrap_or(""))).join("|"));
    assert_eq!(
        Vec::from_iter(lines),
        [
            "att48_1|23686.02|23686.02|yes|24000|3.44|2.00|23686.02|0.00|2.00|x",
            "mine||7.00||7|0.00|2.00||||h_1",
            "mean of 1|23686.02|23686.02||24000|3.44|2.00|23686.02|0.00|2.00|x",
        ]
    );
    assert_eq!(table.columns[4].name, "h_1 cost");
    let latex = file("tables/comparison.tex");
    assert!(
        latex.contains(r"\multicolumn{3}{c}{h\_1}")
            && latex.contains(r"best & mean \% & time (s)")
            && latex.contains("best cost over its seeds, the mean of its runs")
            && latex.contains(r"24000 & 3.44 & 2.00 & \textbf{23686.02}")
    );
    assert!(file("index.html").contains("<b>7</b>") && file("index.html").contains("<tfoot>"));
}

#[test]
fn solvers_with_other_limits_get_a_warning_within_a_campaign_too() {
    let longer = |campaign: &str| Run {
        campaign: campaign.into(),
        settings: json!({ "method": "lns", "time_limit": 9, "threads": 2 }),
        ..run("l", "mine", 1.0)
    };
    for campaign in ["c", "d"] {
        let warnings = report([run("h", "mine", 1.0), longer(campaign)]).warnings.concat();
        assert!(
            warnings.ends_with("on mine, 2 s on 1 thread for h; 9 s on 2 threads for l."),
            "{warnings}"
        );
    }
}

#[test]
fn runs_are_measured_against_the_best_stored_tour_and_bound() {
    let stored = |run| Run { best_known: Some(1470.98), best_lower_bound: Some(1470.98), ..run };
    let report = report([stored(run("h", "gr666_1", 1484.91))]);
    assert_eq!(
        rows(&report, "results-classic-h", "bks rpd_percent gap_percent"),
        ["1470.98|0.95|0.95"]
    );
    assert_eq!(rows(&report, "comparison", "published bks")[0], "1484.91|1470.98");
    assert!(
        report
            .files
            .iter()
            .any(|(path, text)| path.ends_with("comparison.md") && text.contains("| 0.95 |"))
    );
}

#[test]
fn no_tour_counts_after_the_deadline_whoever_found_it() {
    let late = |solver, upper: &[(f64, f64)]| Run {
        seconds_to_best: Some(6.0),
        upper: upper.into(),
        ..proof(solver, "mine", 5.0)
    };
    let report = report([late("a", &[(2.4, 8.0), (6.0, 5.0)]), late("b", &[(6.0, 5.0)])]);
    assert_eq!(
        rows(&report, "results-own-a", "ub seconds_to_best remarks"),
        ["8|2.40|late tour left out"]
    );
    assert_eq!(
        rows(&report, "unfinished", "solver reason"),
        ["b|its first tour came after its time limit"]
    );
    assert!(report.warnings[1].starts_with("2 runs found a tour after the time limit"));
}

#[test]
fn starved_runs_are_marked() {
    let report = report([Run { starved: true, cpu_seconds: Some(0.5), ..run("h", "mine", 1.0) }]);
    assert_eq!(rows(&report, "solvers", "cpu_percent starved"), ["25|1"]);
    assert_eq!(rows(&report, "results-own-h", "remarks"), ["starved"]);
    assert!(report.warnings[0].starts_with("1 run got too little processor time"));
}

#[test]
fn solvers_are_ranked_on_the_instances_that_all_finished() {
    let on_ten = |solver, cost| (0..10).map(move |n| run(solver, &n.to_string(), cost));
    let runs = [("c", 3.0), ("a", 1.0), ("b", 2.0)]
        .into_iter()
        .flat_map(|(solver, cost)| on_ten(solver, cost));
    let report = report(runs.chain([run("b", "to one alone", 1.0), failure("never", "0")]));
    let ranks = rows(&report, "ranks", "solver mean_rank against_the_first");
    assert_eq!(ranks, ["a|1.00|", "b|2.00|no difference shown", "c|3.00|worse"]);
    let test = rows(&report, "friedman", "instances chi_square p_value critical_difference");
    assert_eq!(test, ["10|20.0000|4.54e-5|1.0481"]);
    let (_, plot) =
        report.files.iter().find(|(path, _)| path == "plots/critical-difference.svg").unwrap();
    assert_eq!(plot.matches("stroke-width=\"4\"").count(), 2, "a with b, and b with c");
}

#[test]
fn an_outside_program_s_bound_narrows_no_other_solver_s_gap() {
    let claim = Run {
        lower_bound: Some(9.0),
        settings: json!({ "method": "external" }),
        ..run("e", "mine", 10.0)
    };
    let report = report([claim, run("h", "mine", 10.0)]);
    assert_eq!(rows(&report, "results-own-e", "lb remarks"), ["9|LB is its own claim"]);
    assert_eq!(rows(&report, "results-own-h", "gap_percent"), [""]);
}
