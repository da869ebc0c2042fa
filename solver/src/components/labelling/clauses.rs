//! An order as clauses: sets of nodes, of each of which a tour must visit one.

use crate::common::problem::{Problem, Stock};

/// Some clauses, a bit for each.
pub type Mask = u32;

/// With more clauses than this, cuts do better.
pub const MOST_CLAUSES: usize = 26;
/// The most nodes that hold some of a family, but too little. Each of their subsets is tried.
const MOST_PARTIAL_HOLDERS: usize = 8;

/// The clauses that a tour between these two `ends` must meet, if it has no others to meet and they
/// are few enough.
pub fn of(problem: &Problem, ends: [usize; 2]) -> Option<Vec<Vec<usize>>> {
    let mut clauses = Vec::new();
    for cover in problem.required_covers().filter(|cover| cover.members() != [ends[1]]) {
        clauses.push(cover.is_choice_of_one().then(|| cover.members().to_vec())?);
    }
    if let Some(stock) = problem.stock() {
        clauses = of_stock(stock, ends)?;
    }
    (1..=MOST_CLAUSES).contains(&clauses.len()).then_some(clauses)
}

/// A family has enough unless the visited holders lie within a set that has too little. So each
/// largest such set gives a clause, of the holders outside it.
fn of_stock(stock: &Stock, ends: [usize; 2]) -> Option<Vec<Vec<usize>>> {
    stock.prices().all(|price| price == 0.0).then_some(())?;
    let mut clauses = Vec::new();
    for cover in &stock.covers {
        let (fixed, free): (Vec<_>, Vec<_>) =
            cover.holders.iter().partition(|it| ends.contains(&it.0));
        let wanted = fixed.iter().fold(cover.pieces, |it, &(_, held)| it.saturating_sub(held));
        let (full, partial): (Vec<_>, Vec<(usize, u64)>) =
            free.into_iter().partition(|it| it.1 >= wanted);
        (partial.len() <= MOST_PARTIAL_HOLDERS && clauses.len() <= 4 * MOST_CLAUSES)
            .then_some(())?;
        for set in 0..1usize << partial.len() {
            let side = |is_in: bool| {
                partial
                    .iter()
                    .enumerate()
                    .filter(move |it| (set >> it.0 & 1 == 1) == is_in)
                    .map(|it| it.1)
            };
            let held: u64 = side(true).map(|it| it.1).sum();
            if held < wanted && side(false).all(|it| held + it.1 >= wanted) {
                let mut clause = Vec::from_iter(full.iter().chain(side(false)).map(|it| it.0));
                clause.sort_unstable();
                clauses.push(clause);
            }
        }
    }
    // A clause that holds all of a shorter one is met with it.
    clauses.sort_by_key(Vec::len);
    let mut kept: Vec<Vec<usize>> = Vec::new();
    for clause in clauses {
        let is_implied =
            kept.iter().any(|it| it.iter().all(|node| clause.binary_search(node).is_ok()));
        kept.extend((!is_implied).then_some(clause));
    }
    Some(kept)
}
