//! Pseudo-costs and combs that the parts of a split tree teach each other while they run.
//!
//! A good disjunction is good in most subtrees, and is costly to find. Parts that each learn only from
//! their own ancestors make a tree several times as large. The same holds, less strongly, for
//! combs. A lesson only suggests what to branch on and which cuts to build, so a false or lost one
//! cannot harm a proof.

use serde::{Deserialize, Serialize};

use super::comb_recipe::CombRecipe;
use super::pseudo_costs::{Gains, MOST_NEWS};
use super::saved::{Members, disjunction_fits, members, set_of};
use super::state::Tree;
use crate::components::branch_and_cut::model::restrictions::Disjunction;

/// No true gain for each unit is more than this many times the incumbent's cost.
const MOST_RATE: f64 = 10.0;
/// The combs of a lesson list at most this many nodes, which is about 8 kB.
const MOST_LISTED: usize = 4000;

#[derive(Default, Serialize, Deserialize)]
struct Lesson {
    /// Those from plain trials, and those from trials with cuts.
    pseudo_costs: [Vec<(Disjunction<Members>, Gains)>; 2],
    combs: Vec<CombRecipe>,
}

/// Those of these that fit into a lesson, with preference for the first.
fn fitting(combs: impl Iterator<Item = CombRecipe>) -> impl Iterator<Item = CombRecipe> {
    let mut room = MOST_LISTED;
    combs.filter(move |comb| room.checked_sub(comb.size().max(1)).map(|left| room = left).is_some())
}

/// Takes in what the other parts have learned since the last call.
pub fn learn(tree: &Tree) {
    let most = MOST_RATE * tree.run.incumbent_cost();
    for bytes in tree.run.host.lessons() {
        let lesson: Lesson = postcard::from_bytes(&bytes).unwrap_or_default();
        for (table, entries) in tree.pseudo_cost_tables().into_iter().zip(lesson.pseudo_costs) {
            let is_sound = |(disjunction, rates): &&(_, Gains)| {
                disjunction_fits(tree.problem, disjunction)
                    && rates.iter().all(|it| (0.0..=most).contains(it))
            };
            let mut table = table.lock();
            for (disjunction, rates) in entries.iter().take(MOST_NEWS).filter(is_sound) {
                table.blend(disjunction.with_set(|set| set_of(tree.problem, set)), *rates);
            }
        }
        let cuts = fitting(lesson.combs.into_iter()).filter_map(|it| it.build(tree.problem));
        let cuts = Vec::from_iter(cuts.map(Into::into));
        tree.cut_pool.lock().add(&cuts);
    }
}

/// Gives the host the best of what this run has learned since its last lesson, if one is due.
pub fn teach(tree: &Tree) {
    if tree.run.host.lesson_due() {
        let pseudo_costs: [Vec<_>; 2] = tree.pseudo_cost_tables().map(|table| {
            let news = table.lock().take_news().into_iter();
            news.map(|(disjunction, rates)| (disjunction.with_set(members), rates)).collect()
        });
        let news = tree.cut_pool.lock().take_news();
        let combs = Vec::from_iter(fitting(news.iter().rev().map(|cut| CombRecipe::of(cut))));
        if pseudo_costs.iter().any(|entries| !entries.is_empty()) || !combs.is_empty() {
            let lesson = Lesson { pseudo_costs, combs };
            tree.run.host.teach(postcard::to_stdvec(&lesson).expect("lists of numbers encode"));
        }
    }
}
