//! Grids, external programs' parameters, and tuning files.

use super::*;

const START: &str = "name = 'c'\ninstances = ['mine/a.txt']\n[[solver]]\n";
const PROGRAM: &str = "method = 'external'\nprogram = 'p'\n";

#[test]
fn a_grid_is_a_solver_for_each_configuration_with_its_values_in_its_label() {
    let solver = "method = 'brkga-ql'\nseeds = '1..3'\nparameters.brkga.elite_bias = 0.7\n\
                  [solver.grid]\nBRKGA.Population = [100, 200]\n'brkga.elite_share' = [0.10, 'none']";
    let campaign = read([START, solver].concat()).unwrap();
    let expected = [
        "0.1 brkga.population=100",
        "0.1 brkga.population=200",
        "none brkga.population=100",
        "none brkga.population=200",
    ];
    let labels = Vec::from_iter(campaign.solvers.iter().map(|solver| solver.label.clone()));
    assert_eq!(labels, expected.map(|end| format!("brkga-ql brkga.elite_share={end}")));
    let parameters =
        json!({ "brkga.elite_bias": 0.7, "brkga.elite_share": null, "brkga.population": 200 });
    let last = &campaign.solvers[3];
    assert_eq!(
        (&last.stored_settings()["parameters"], &last.seeds[..]),
        (&parameters, &[1, 2, 3][..])
    );
}

#[test]
fn a_programs_parameters_keep_their_case_and_their_text() {
    let solver = "parameters = { T0 = 1.5, t0 = '1.5', move.Kind = 'say \"hi\"' }";
    let campaign = read([START, PROGRAM, solver].concat()).unwrap();
    let expected = json!({ "T0": 1.5, "t0": "1.5", "move.Kind": "say \"hi\"" });
    assert_eq!(campaign.solvers[0].stored_settings()["parameters"], expected);
}

#[test]
fn a_mistake_in_a_grid_is_refused_with_its_line() {
    let huge = format!("grid = {{ a = {0:?}, b = {0:?} }}", Vec::from_iter(0..40));
    for (lines, cause) in [
        ("grid.a = 1", "must be a list"),
        ("grid.a = []", "must be a list"),
        ("grid.a = [1, 1]", "holds 1 twice"),
        ("parameters.a = [1, 2]", "under `grid`"),
        ("grid.a = [1, 2]\nparameters.a = 1", "is set again"),
        ("grid.'a b' = [1]", "must have a name"),
        (&huge, "`ftsp tune`"),
        ("[tune]\nbudget = 9\nheld_out = []", "is for `ftsp tune`"),
    ] {
        assert_refused(&[START, PROGRAM, lines].concat(), 6, cause);
    }
    assert_refused(
        &[START, "method = 'lns'\ngrid.brkga.population = [9]"].concat(),
        5,
        "population",
    );
}

#[test]
fn a_tuning_needs_a_grid_a_budget_for_two_and_instances_that_it_does_not_train_on() {
    let folder = TempDir::new().unwrap();
    let tune = |solver: &str, table: &str| {
        let (path, start) =
            (folder.path().join("tuning"), START.replace("mine/a.txt", "rand50_[12]"));
        fs::write(&path, format!("{start}{PROGRAM}{solver}\n[tune]\n{table}")).unwrap();
        Tuning::read(&path, &Tsplib::at(folder.path()))
    };
    let (grid, sound) = ("grid.a = [1, 2, 3]", "budget = 100\nheld_out = ['rand50_3']");
    assert_eq!(tune(grid, sound).unwrap().trials, 3);
    for (solver, table, cause) in [
        ("", sound.to_owned(), "needs a `grid`"),
        (grid, sound.replace("100", "3"), "from 4 to"),
        (grid, sound.replace("_3", "_*"), "rand50_1 is held out, and is also"),
        (grid, format!("{sound}\npopulation = 1"), "population must be"),
        ("[[solver]]\nmethod = 'lns'", sound.to_owned(), "one [[solver]]"),
    ] {
        let error = tune(solver, &table).err().unwrap();
        assert!(error.cause.contains(cause), "{error}");
    }
}
