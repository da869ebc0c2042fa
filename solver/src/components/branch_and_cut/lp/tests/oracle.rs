//! HiGHS as the oracle of our simplex method. Both get the same changes. Ours solves within the
//! limits of each call, and HiGHS solves to the end.

use ftsp_model::Lp;

use super::sequences;
use crate::components::branch_and_cut::lp::lp_solver;
use crate::components::branch_and_cut::lp::solver::LpStatus::*;
use crate::components::branch_and_cut::lp::solver::{Basis, LpSolver};
use crate::testing::lp_calls::Call;
use crate::testing::lp_program::is_close;

/// The optimum, which is infinite if there is none. Like the tree, this starts again from the slack
/// basis after a failure.
fn optimum(lp: &mut dyn LpSolver) -> f64 {
    for _ in 0..2 {
        match Call::SOLVE_TO_THE_END.make(lp).unwrap() {
            Optimal => return lp.objective(),
            Infeasible => return f64::INFINITY,
            _ => lp.set_basis(&Basis::default()),
        }
    }
    panic!("the oracle has no answer")
}

/// Compares every answer, up to `most` of them, and returns their number.
fn compare(calls: &[Call], most: usize) -> usize {
    let (mut ours, mut highs, mut compared) = (lp_solver(Lp::Own), lp_solver(Lp::Highs), 0);
    for call in calls {
        let (Some(status), &Call::Solve { objective_limit, .. }) = (call.make(&mut *ours), call)
        else {
            call.make(&mut *highs);
            continue;
        };
        let optimum = optimum(&mut *highs);
        let reached = ours.objective();
        let is_a_bound = reached < optimum || is_close(reached, optimum);
        let agrees = match status {
            Optimal => is_close(reached, optimum),
            Infeasible => optimum.is_infinite(),
            ObjectiveCutoff => is_a_bound && reached > objective_limit,
            OutOfIterations => is_a_bound,
            Interrupted | Failed => false,
        };
        assert!(agrees, "solve {compared} is {status:?} at {reached}, and HiGHS has {optimum}");
        compared += 1;
        if compared == most {
            break;
        }
    }
    compared
}

#[test]
fn we_agree_with_highs_after_every_kind_of_change() {
    let compared: usize =
        (100..200).map(|seed| compare(&sequences::random(seed), usize::MAX)).sum();
    assert!(compared > 5000, "{compared}");
}

#[test]
fn we_agree_with_highs_on_large_programs_from_real_solves() {
    for calls in sequences::large() {
        let columns = calls.iter().filter(|call| matches!(call, Call::AddColumn(..))).count();
        let compared = compare(&calls, 150);
        assert!(columns > 2000 && compared >= 5, "{columns} columns, {compared} solves");
    }
}

#[test]
fn we_agree_with_highs_on_ill_conditioned_programs_from_real_solves() {
    let compared: usize = sequences::ill_conditioned().map(|calls| compare(&calls, 300)).sum();
    assert!(compared > 500, "{compared}");
}
