//! The least value of a case's walks, by dynamic programming from aisle to aisle, and back.
//!
//! A walk's value is its length, less the prizes that it earns, plus those of the open demands. That
//! is no more than its length if it meets them. The facts say whether a walk passes each site, then
//! whether it has begun by the end of each aisle, and then whether it is still unfinished there.

use super::layout::Layout;
use super::states::{CLOSED, EMPTY, States, WAYS};
use super::ways::Stretch;
use crate::fault::{Result, require};
use crate::tree::{Facts, learn};

/// The value of what cannot be. Any true value is below 2⁶¹ in size.
const NEVER: i64 = i64::MAX;
/// The most that the prizes of all open lots may add up to. Those of the open demands are no more.
const MOST_PRIZES: i128 = 1 << 60;

fn add(a: i64, b: i64) -> i64 {
    if a == NEVER || b == NEVER { NEVER } else { a + b }
}

/// Learns what all walks within the limit have in common. Says whether any may be left.
pub fn narrow(layout: &Layout, states: &States, facts: &mut Facts, prizes: &[i64]) -> Result<bool> {
    let Some(demands) = open_demands(layout, facts) else { return Ok(false) };
    let open = layout.sites.iter().zip(facts.iter()).filter(|(_, fact)| fact.is_none());
    let earnable = open.flat_map(|(site, _)| &site.stock).map(|&(family, count)| {
        i128::from(prizes[family]) * i128::from(count.min(demands[family]))
    });
    require(earnable.sum::<i128>() <= MOST_PRIZES, "the prizes could overflow")?;
    Ok(sweep(layout, states, facts, &demands, prizes).is_some())
}

/// `None` if no walk is within the limit.
fn sweep(
    layout: &Layout,
    states: &States,
    facts: &mut Facts,
    demands: &[u64],
    prizes: &[i64],
) -> Option<()> {
    let worth: i64 = demands.iter().zip(prizes).map(|(&demand, prize)| demand as i64 * prize).sum();
    let (aisles, stages) = (layout.aisles.len(), states.changes.len());
    let spans = |aisle: usize| {
        [(layout.sites.len() + aisle, EMPTY), (layout.sites.len() + aisles + aisle, CLOSED)]
    };
    let keep_span = |facts: &Facts, aisle: usize, values: &mut [i64]| {
        for (disjunction, special) in spans(aisle) {
            let is_ruled_out = |state: usize| facts[disjunction] == Some(state == special);
            (0..states.count)
                .filter(|&state| is_ruled_out(state))
                .for_each(|state| values[state] = NEVER);
        }
    };

    let (mut passed, mut behind) = (Vec::new(), vec![NEVER; states.count]);
    behind[EMPTY] = worth;
    for (aisle, stage) in (0..aisles * stages).map(|index| (index / stages, index % stages)) {
        let (stretch, mut best) =
            (Stretch::new(layout, [aisle, stage], facts, demands, prizes), [NEVER; WAYS]);
        stretch.each_way(|way, value, _| best[way] = best[way].min(value));
        let mut after = vec![NEVER; states.count];
        for &[from, way, to] in &states.changes[stage] {
            after[to] = after[to].min(add(behind[from], best[way]));
        }
        if stage + 1 == stages {
            keep_span(facts, aisle, &mut after);
        }
        passed.push((aisle, stage, stretch, best, std::mem::replace(&mut behind, after)));
    }
    (behind[CLOSED] <= layout.limit).then_some(())?;

    let mut ahead = vec![NEVER; states.count];
    ahead[CLOSED] = 0;
    for (aisle, stage, stretch, best, before) in passed.into_iter().rev() {
        if stage + 1 == stages {
            keep_span(facts, aisle, &mut ahead);
            let alive = || {
                (0..states.count).filter(|&state| add(behind[state], ahead[state]) <= layout.limit)
            };
            for (disjunction, special) in spans(aisle) {
                settle(
                    facts,
                    disjunction,
                    [alive().any(|state| state == special), alive().any(|state| state != special)],
                );
            }
        }
        // For each way, the least value of all the rest of a walk.
        let (mut rests, mut earlier) = ([NEVER; WAYS], vec![NEVER; states.count]);
        for &[from, way, to] in &states.changes[stage] {
            rests[way] = rests[way].min(add(before[from], ahead[to]));
            earlier[from] = earlier[from].min(add(best[way], ahead[to]));
        }
        settle_sites(facts, &stretch, |way, value| add(rests[way], value) <= layout.limit);
        (behind, ahead) = (before, earlier);
    }
    Some(())
}

/// Given whether "no" and "yes" are possible.
fn settle(facts: &mut Facts, disjunction: usize, [no, yes]: [bool; 2]) {
    facts[disjunction] = facts[disjunction].or((no != yes).then_some(yes));
}

fn settle_sites(facts: &mut Facts, stretch: &Stretch, is_possible: impl Fn(usize, i64) -> bool) {
    // Where each gap that starts at a site can end, and the sites that are in every gap.
    let count = stretch.sites.len();
    let (mut gap_ends, mut unpassed) = (vec![0; count + 1], 0..count);
    stretch.each_way(|way, value, gap| {
        if is_possible(way, value) {
            gap_ends[gap.start] = gap_ends[gap.start].max(gap.end);
            unpassed = unpassed.start.max(gap.start)..unpassed.end.min(gap.end);
        }
    });
    let mut gap_end = 0;
    for (place, site) in stretch.sites.clone().enumerate() {
        gap_end = gap_ends[place].max(gap_end);
        settle(facts, site, [place < gap_end, !unpassed.contains(&place)]);
    }
}

/// What each family needs beyond the sites that must be passed, after settling the sites that lie
/// outside the walk's aisles and those that a family cannot do without. `None` if it has too few.
fn open_demands(layout: &Layout, facts: &mut Facts) -> Option<Vec<u64>> {
    let (begun, unfinished) = facts[layout.sites.len()..].split_at(layout.aisles.len());
    let first = begun.iter().rposition(|&fact| fact == Some(false)).map_or(0, |aisle| aisle + 1);
    let last = unfinished.iter().position(|&fact| fact == Some(false)).unwrap_or(usize::MAX);
    for (index, site) in layout.sites.iter().enumerate() {
        ((first..=last).contains(&site.aisle) || learn(facts, index, false)).then_some(())?;
    }
    loop {
        let (mut demands, mut supplies) = (layout.demands.clone(), vec![0; layout.demands.len()]);
        for (site, fact) in layout.sites.iter().zip(facts.iter()) {
            for &(family, count) in &site.stock {
                let taken = count * u64::from(*fact == Some(true));
                demands[family] = demands[family].saturating_sub(taken);
                supplies[family] += count * u64::from(fact.is_none());
            }
        }
        demands.iter().zip(&supplies).all(|(demand, supply)| demand <= supply).then_some(())?;
        let mut is_stable = true;
        for (site, fact) in layout.sites.iter().zip(facts.iter_mut()) {
            if fact.is_none()
                && site
                    .stock
                    .iter()
                    .any(|&(family, count)| supplies[family] - count < demands[family])
            {
                (*fact, is_stable) = (Some(true), false);
            }
        }
        if is_stable {
            return Some(demands);
        }
    }
}
