//! What a route picks at each stop, when a place may belong to several families.
//!
//! The depot and a named end pick all that they can. Every other stop must pick something, and each
//! family is picked at exactly as many stops as it needs visits.

use std::collections::VecDeque;

use crate::{Instance, TourError};

/// The families picked at each of `stops`, which are different nodes of the instance.
pub(crate) fn assign(instance: &Instance, stops: &[usize]) -> Result<Vec<Vec<usize>>, TourError> {
    let held = holdings(instance, stops)?;
    let mut needed: Vec<usize> = instance.families().iter().map(|family| family.visits).collect();
    let mut picks = vec![Vec::new(); stops.len()];
    let (fixed, free): (Vec<usize>, Vec<usize>) =
        (0..stops.len()).partition(|&stop| instance.shape().fixes(stops[stop]));

    for &stop in &fixed {
        pick_all(&held[stop], &mut needed, &mut picks[stop]);
    }
    let mut reasons = Reasons::new(&held, needed);
    if let Some(&idle) = free.iter().find(|&&stop| !reasons.find_for(stop)) {
        return Err(TourError::NothingToPick(stops[idle]));
    }
    for (family, stops) in reasons.stops.iter().enumerate() {
        stops.iter().for_each(|&stop| picks[stop].push(family));
    }
    for &stop in &free {
        pick_all(&held[stop], &mut reasons.needed, &mut picks[stop]);
    }
    Ok(picks)
}

/// The families that each stop holds, provided that each is held often enough.
fn holdings(instance: &Instance, stops: &[usize]) -> Result<Vec<Vec<usize>>, TourError> {
    let mut stop_at = vec![None; instance.nodes()];
    stops.iter().enumerate().for_each(|(stop, &node)| stop_at[node] = Some(stop));
    let mut held = vec![Vec::new(); stops.len()];
    for (index, family) in instance.families().iter().enumerate() {
        let holders = || family.members.iter().filter_map(|&node| stop_at[node]);
        holders().for_each(|stop| held[stop].push(index));
        let (needed, found) = (family.visits, holders().count());
        if found < needed {
            return Err(TourError::WrongVisits { family: index, needed, found });
        }
    }
    Ok(held)
}

/// Adds to a stop's `picks`, which are at most one, whatever else it holds that is still needed.
fn pick_all(held: &[usize], needed: &mut [usize], picks: &mut Vec<usize>) {
    let first = picks.first().copied();
    for &family in held {
        if needed[family] > 0 && Some(family) != first {
            needed[family] -= 1;
            picks.push(family);
        }
    }
    picks.sort_unstable();
}

/// A matching that gives each stop one family as its reason, and no family more stops than visits.
struct Reasons<'a> {
    held: &'a [Vec<usize>],
    /// For each family, the visits that are no stop's reason yet.
    needed: Vec<usize>,
    /// For each family, the stops whose reason it is.
    stops: Vec<Vec<usize>>,
    /// For each family, the last stop whose search came to it.
    reached_for: Vec<Option<usize>>,
    /// And from where: a family, and the place in its list of the stop that could move over.
    reached_from: Vec<Option<(usize, usize)>>,
}

impl<'a> Reasons<'a> {
    fn new(held: &'a [Vec<usize>], needed: Vec<usize>) -> Self {
        let families = needed.len();
        Self {
            held,
            needed,
            stops: vec![Vec::new(); families],
            reached_for: vec![None; families],
            reached_from: vec![None; families],
        }
    }

    /// Gives `stop` a reason, if need be by changing those of others. Says whether there is one.
    fn find_for(&mut self, stop: usize) -> bool {
        let Some(mut family) = self.search(stop) else { return false };
        self.needed[family] -= 1;
        while let Some((former, place)) = self.reached_from[family] {
            let moved = self.stops[former].swap_remove(place);
            self.stops[family].push(moved);
            family = former;
        }
        self.stops[family].push(stop);
        true
    }

    /// Searches breadth first for a family with a visit to spare.
    fn search(&mut self, stop: usize) -> Option<usize> {
        let Self { held, needed, stops, reached_for, reached_from } = self;
        let mut full = VecDeque::new();
        let mut reach = |holder: usize, from, full: &mut VecDeque<usize>| {
            held[holder].iter().copied().find(|&family| {
                if reached_for[family].replace(stop) != Some(stop) {
                    reached_from[family] = from;
                    full.push_back(family);
                }
                needed[family] > 0
            })
        };
        let mut spare = reach(stop, None, &mut full);
        while spare.is_none() {
            let family = full.pop_front()?;
            let mut holders = stops[family].iter().enumerate().rev();
            spare = holders.find_map(|(place, &by)| reach(by, Some((family, place)), &mut full));
        }
        spare
    }
}
