//! A comb or domino-parity cut, as one run tells another of it.
//!
//! Only the handle and the teeth travel. The hearer builds the inequality itself and checks its
//! conditions, so whatever it is told, it gets a valid cut or none.

use serde::{Deserialize, Serialize};

use super::saved::{Members, members, set_fits, set_of};
use crate::common::problem::Problem;
use crate::components::branch_and_cut::model::cut::{Cut, Tooth};

#[derive(Clone, Serialize, Deserialize)]
pub struct CombRecipe {
    handle: Members,
    /// The two sides of each tooth, and their leaders.
    teeth: Vec<([Members; 2], [u16; 2])>,
}

impl CombRecipe {
    pub fn of(cut: &Cut) -> Self {
        let teeth = cut.sets[1..].iter().zip(cut.halves()).zip(&cut.leaders);
        let teeth = teeth.map(|((tooth, half), &leaders)| {
            let side = |leader: u16| {
                let is_beside = |node: &u16| half[usize::from(*node)] == half[leader.into()];
                members(tooth).into_iter().filter(is_beside).collect()
            };
            (leaders.map(side), leaders)
        });
        Self { handle: members(&cut.sets[0]), teeth: teeth.collect() }
    }

    /// How many nodes it lists.
    pub fn size(&self) -> usize {
        let in_teeth = self.teeth.iter().map(|([a, b], leaders)| a.len() + b.len() + leaders.len());
        self.handle.len() + in_teeth.sum::<usize>()
    }

    pub fn build(&self, problem: &Problem) -> Option<Cut> {
        let set = |members: &Members| set_fits(problem, members).then(|| set_of(problem, members));
        let tooth = |([a, b], leaders): &([Members; 2], [u16; 2])| {
            let leaders = leaders.map(usize::from);
            leaders.iter().all(|&node| node < problem.nodes).then_some(())?;
            Some(Tooth { sides: [set(a)?, set(b)?], leaders })
        };
        Cut::comb(problem, set(&self.handle)?, self.teeth.iter().map(tooth).collect::<Option<_>>()?)
    }
}

#[cfg(test)]
mod tests {
    use ftsp_model::Preset;
    use rand::Rng;
    use rand::seq::IndexedMutRandom;

    use super::*;
    use crate::common::run::Run;
    use crate::components::branch_and_cut::model::cut::CutKind;
    use crate::components::branch_and_cut::tree::{NodeSolver, Tree};
    use crate::testing::*;

    /// The combs that are binding at the root.
    fn combs_of(problem: &Problem, run: &Run) -> Vec<Cut> {
        let tree = Tree::new(run, problem, 1);
        NodeSolver::new(&tree, 0, rng(1), usual_plugins()).step(&mut ());
        tree.cut_pool.lock().take_news().iter().map(|cut| Cut::clone(cut)).collect()
    }

    #[test]
    fn a_recipe_with_more_teeth_than_a_certificate_holds_gives_no_cut() {
        let instance = on_a_line(&[(9, 5)]);
        let builds = |count| {
            let teeth = vec![([vec![1], vec![2]], [1, 2]); count];
            CombRecipe { handle: vec![1], teeth }.build(&problem_of(&instance)).is_some()
        };
        assert_eq!([39, 41].map(builds), [true, false]);
    }

    #[test]
    fn a_true_recipe_gives_its_cut_and_a_false_one_none_that_cuts_off_a_tour() {
        let (mut kinds, mut false_cuts) = (Vec::new(), 0);
        for seed in 0..30 {
            let instance = random_instance(70, Flavour::Plane, true, seed);
            let (problem, settings) = (problem_of(&instance), exact(Preset::Tuned, 1));
            let (run, rng) = (Run::start(&instance, &settings, &()), &mut rng(seed));
            let tour = crate::solve(&instance, &settings, &()).unwrap().tour;
            let nodes = tour.nodes();
            let holds = |cut: &Cut| {
                let legs = nodes.iter().zip(nodes.iter().cycle().skip(1));
                let crossings = legs.map(|(&a, &b)| {
                    let surcharge = if cut.sides.is_empty() { 0 } else { 2 * cut.surcharge(a, b) };
                    cut.sets.iter().filter(|set| set[a] != set[b]).count() + surcharge
                });
                let visits = cut.visits.iter().filter(|it| nodes.contains(&it.0)).map(|it| it.1);
                crossings.sum::<usize>() as i32 + visits.sum::<i32>() >= cut.rhs
            };
            for cut in combs_of(&problem, &run) {
                kinds.push(cut.kind);
                assert_eq!(CombRecipe::of(&cut).build(&problem).as_ref(), Some(&cut));
                for _ in 0..50 {
                    let mut recipe = CombRecipe::of(&cut);
                    let node = rng.random_range(0..problem.nodes as u16 + 3);
                    let (sides, leaders) = recipe.teeth.choose_mut(rng).unwrap();
                    match rng.random_range(0..5) {
                        0 => recipe.handle.push(node),
                        1 => sides[0].push(node),
                        2 => drop(sides[1].pop()),
                        3 => leaders[0] = node,
                        _ => drop(recipe.teeth.pop()),
                    }
                    if let Some(other) = recipe.build(&problem).filter(|other| *other != cut) {
                        false_cuts += 1;
                        assert!(holds(&other), "seed {seed}");
                    }
                }
            }
        }
        assert!(kinds.contains(&CutKind::Comb) && kinds.contains(&CutKind::DominoParity));
        assert!(false_cuts > 100, "{false_cuts}");
    }
}
