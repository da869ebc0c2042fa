//! The relaxation's warm starts.

use std::sync::Arc;

use ftsp_model::{Lp, Parameters};

use crate::components::branch_and_cut::lp::{LpStatus, Relaxation, Scale, WarmStart, lp_solver};
use crate::components::branch_and_cut::model::edge::Edge;
use crate::components::branch_and_cut::model::point::WHOLE;
use crate::components::branch_and_cut::model::restrictions::Restrictions;
use crate::components::branch_and_cut::separation::{Hints, Separation, Support};
use crate::testing::{Flavour, one_visit_instance, problem_of, rng};

#[test]
fn a_child_that_fixes_visits_as_they_are_needs_no_iteration() {
    for seed in 0..20 {
        let instance = one_visit_instance(60, Flavour::Plane, true, seed);
        let problem = problem_of(&instance);
        let (mut restrictions, edges) = (Restrictions::of_root(&problem), Edge::all(&problem));
        let scale =
            Scale::relative(edges.iter().map(|edge| edge.cost(&problem)).fold(1.0, f64::max));
        let cold = WarmStart {
            edges: edges.clone(),
            cuts: Vec::new(),
            shortfalls: Vec::new(),
            basis: None,
        };
        let mut relaxation = Relaxation::new(&problem, lp_solver(Lp::Own));
        relaxation.load(&restrictions, &edges, &cold, scale);
        let solve = |relaxation: &mut Relaxation| {
            assert_eq!(relaxation.solve(false, f64::INFINITY, &|| false), LpStatus::Optimal);
            relaxation.point()
        };
        let mut point = solve(&mut relaxation);
        for _ in 0..5 {
            let support = Support::new(&problem, &point, &restrictions);
            let cuts = Separation::new(&Parameters::default()).separate(
                &support,
                Hints::default(),
                &mut rng(1),
                &|| false,
            );
            relaxation.add_cuts(cuts.into_iter().map(Arc::new));
            point = solve(&mut relaxation);
        }

        let start = relaxation.warm_start(&restrictions, &edges, usize::MAX);
        let unvisited = (0..problem.nodes).filter(|&node| point.visits[node] < WHOLE);
        unvisited.for_each(|node| restrictions.visits[node] = Some(false));
        relaxation.load(&restrictions, &edges, &start, scale);
        solve(&mut relaxation);
        assert_eq!(relaxation.last_iterations(), 0, "seed {seed}");
    }
}
