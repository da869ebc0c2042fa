//! Pseudo-costs that the parts of a split tree teach each other while they run.
//!
//! A good disjunction is good in most subtrees, and is costly to find. Parts that each learn only from
//! their own ancestors make a tree several times as large. A lesson only suggests what to branch on,
//! so a false or lost one cannot harm a proof.

use super::pseudo_costs::{Gains, MOST_NEWS};
use super::saved::{Members, disjunction_fits, members, set_of};
use super::state::Tree;
use crate::components::branch_and_cut::model::restrictions::Disjunction;

/// No true gain for each unit is more than this many times the incumbent's cost.
const MOST_RATE: f64 = 10.0;

/// The pseudo-costs from plain trials, and those from trials with cuts.
type Lesson = [Vec<(Disjunction<Members>, Gains)>; 2];

/// Takes in what the other parts have learned since the last call.
pub fn learn(tree: &Tree) {
    let most = MOST_RATE * tree.run.incumbent_cost();
    for bytes in tree.run.host.lessons() {
        let lesson: Lesson = postcard::from_bytes(&bytes).unwrap_or_default();
        for (table, entries) in tree.pseudo_cost_tables().into_iter().zip(lesson) {
            let is_sound = |(disjunction, rates): &&(_, Gains)| {
                disjunction_fits(tree.problem, disjunction)
                    && rates.iter().all(|it| (0.0..=most).contains(it))
            };
            let mut table = table.lock();
            for (disjunction, rates) in entries.iter().take(MOST_NEWS).filter(is_sound) {
                table.blend(disjunction.with_set(|set| set_of(tree.problem, set)), *rates);
            }
        }
    }
}

/// Gives the host the best of what this run has learned since its last lesson, if one is due.
pub fn teach(tree: &Tree) {
    if tree.run.host.lesson_due() {
        let lesson: Lesson = tree.pseudo_cost_tables().map(|table| {
            let news = table.lock().take_news().into_iter();
            news.map(|(disjunction, rates)| (disjunction.with_set(members), rates)).collect()
        });
        if lesson.iter().any(|entries| !entries.is_empty()) {
            tree.run.host.teach(postcard::to_stdvec(&lesson).expect("lists of numbers encode"));
        }
    }
}
