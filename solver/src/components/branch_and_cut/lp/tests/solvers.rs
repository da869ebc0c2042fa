//! What every LP solver of this build must do. Duality judges each answer, so no oracle is needed.

use ftsp_model::Lp;

use super::sequences;
use crate::components::branch_and_cut::lp::solver::{Limits, LpStatus};
use crate::components::branch_and_cut::lp::{has_lp, lp_solver};
use crate::testing::lp_calls::Call;
use crate::testing::lp_program::Program;

const TO_THE_END: Limits =
    Limits { iterations: usize::MAX, objective_limit: f64::INFINITY, stop: &|| false };

fn every_lp() -> impl Iterator<Item = Lp> {
    [Lp::Own, Lp::Highs].into_iter().filter(|&lp| has_lp(lp))
}

/// Plays the calls, checks the proof of each answer, and returns the statuses.
fn play(lp: Lp, calls: &[Call]) -> Vec<LpStatus> {
    let (mut solver, mut program, mut statuses) = (lp_solver(lp), Program::default(), Vec::new());
    for call in calls {
        program.follow(call);
        if let (Some(status), &Call::Solve { iterations, objective_limit }) =
            (call.make(&mut *solver), call)
        {
            program.assert_proved(&*solver, status, objective_limit);
            assert!(solver.iterations() <= iterations);
            statuses.push(status);
        }
    }
    statuses
}

#[test]
fn after_any_changes_the_answer_has_a_proof() {
    use LpStatus::*;
    for lp in every_lp() {
        let statuses = Vec::from_iter((0..60).flat_map(|seed| play(lp, &sequences::random(seed))));
        for status in [Optimal, Infeasible, ObjectiveCutoff, OutOfIterations] {
            let count = statuses.iter().filter(|&&other| other == status).count();
            assert!(count > 20, "{lp} ends as {status:?} only {count} times");
        }
    }
}

#[test]
fn our_answers_on_large_and_ill_conditioned_programs_have_proofs() {
    let recordings = sequences::large().into_iter().chain(sequences::ill_conditioned());
    let solves: usize = recordings.map(|calls| play(Lp::Own, &calls).len()).sum();
    assert!(solves > 500, "{solves}");
}

#[test]
fn a_trial_stops_at_its_limits_and_is_taken_back() {
    for mut solver in every_lp().map(lp_solver) {
        [1.0, 2.0, 4.0].into_iter().for_each(|cost| solver.add_column(cost, (0.0, 1.0), &[]));
        solver.add_row((1.5, f64::INFINITY), &[(0, 1.0), (1, 1.0), (2, 1.0)]);
        assert_eq!((solver.solve(TO_THE_END), solver.objective()), (LpStatus::Optimal, 2.0));
        solver.save_state();
        for (limits, status, objective) in [
            (TO_THE_END, LpStatus::Optimal, 4.0),
            (Limits { objective_limit: 3.5, ..TO_THE_END }, LpStatus::ObjectiveCutoff, 4.0),
            (Limits { iterations: 0, ..TO_THE_END }, LpStatus::OutOfIterations, 3.0),
            (Limits { stop: &|| true, ..TO_THE_END }, LpStatus::Interrupted, 3.0),
        ] {
            solver.bound_column(0, (0.0, 0.0));
            assert_eq!((solver.solve(limits), solver.objective()), (status, objective));
            solver.restore_state();
        }
        assert_eq!(solver.solve(TO_THE_END), LpStatus::Optimal);
        assert_eq!((solver.values(), solver.iterations()), (vec![1.0, 0.5, 0.0], 0));
    }
}

#[test]
fn a_column_that_is_freed_after_a_snapshot_can_enter() {
    for mut solver in every_lp().map(lp_solver) {
        solver.add_column(1.0, (0.0, 1.0), &[]);
        solver.add_column(2.0, (0.0, 0.0), &[]);
        solver.add_row((1.5, f64::INFINITY), &[(0, 1.0), (1, 1.0)]);
        solver.save_state();
        solver.bound_column(1, (0.0, 1.0));
        assert_eq!((solver.solve(TO_THE_END), solver.objective()), (LpStatus::Optimal, 2.0));
    }
}
