//! Which runs are to split, and into how many parts, so that idle workers get work.

use ftsp_shared::MOST_PARTS;

/// A run is asked for this many parts beyond those that have a worker waiting. The next workers to
/// finish then need not wait for another split.
const SPARE_PARTS: usize = 2;

/// A run may be asked to yield after so many seconds, or this share of its job's time if that is more.
const TURN_SECONDS: f64 = 3.0;
const TURN_SHARE: f64 = 0.1;

/// A run that could split.
#[derive(Clone, Copy)]
pub struct Donor {
    pub lower_bound: f64,
    pub open_nodes: usize,
    pub seconds: f64,
    /// The parts that it has been asked for, or 0.
    pub asked: usize,
}

impl Donor {
    /// A part without nodes only looks for tours, and takes no order to split.
    fn is_scout(&self) -> bool {
        self.open_nodes == 0
    }

    /// How many more parts its split will probably leave. A tree grows, so it has at least two nodes.
    fn promise(&self) -> usize {
        self.asked.min(self.open_nodes.max(2)).saturating_sub(1)
    }
}

/// Changes what one job's runs are `asked` for, when no worker lacks a part.
///
/// A part that waits keeps the job's bound down. So one run at a time, whose bound is above
/// `least_waiting` and which has had its turn, is asked to end as one part and make room.
pub fn ask_to_yield(donors: &mut [Donor], least_waiting: f64, job_seconds: f64) {
    let turn = TURN_SECONDS.max(TURN_SHARE * job_seconds);
    let key = |donor: &Donor| (donor.asked == 1, donor.lower_bound);
    let due = (0..donors.len())
        .filter(|&at| !donors[at].is_scout())
        .filter(|&at| donors[at].lower_bound > least_waiting && donors[at].seconds >= turn);
    let chosen = due.reduce(|a, b| if key(&donors[b]) > key(&donors[a]) { b } else { a });
    for (at, donor) in donors.iter_mut().enumerate() {
        donor.asked = usize::from(chosen == Some(at));
    }
}

/// Changes what one job's runs are `asked` for, when `lacking` workers have no part in sight.
///
/// Runs that have several nodes are asked first, and among them those with the least bounds, whose
/// subtrees tend to be the largest.
pub fn ask(donors: &mut [Donor], lacking: usize) {
    let mut promised: usize = donors.iter().map(Donor::promise).sum();
    let mut unasked =
        Vec::from_iter(donors.iter_mut().filter(|it| it.asked == 0 && !it.is_scout()));
    unasked.sort_by(|a, b| {
        (a.open_nodes < 2).cmp(&(b.open_nodes < 2)).then(a.lower_bound.total_cmp(&b.lower_bound))
    });
    for donor in unasked {
        if promised < lacking {
            donor.asked = (lacking - promised + 1 + SPARE_PARTS).min(MOST_PARTS);
            promised += donor.promise();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn after(donors: &[(f64, usize, usize)], change: impl Fn(&mut [Donor])) -> Vec<usize> {
        let donor = |&(lower_bound, open_nodes, asked)| Donor {
            lower_bound,
            open_nodes,
            seconds: 5.0,
            asked,
        };
        let mut donors = Vec::from_iter(donors.iter().map(donor));
        change(&mut donors);
        donors.iter().map(|donor| donor.asked).collect()
    }

    fn asked(donors: &[(f64, usize, usize)], lacking: usize) -> Vec<usize> {
        after(donors, |donors| ask(donors, lacking))
    }

    #[test]
    fn one_idle_worker_splits_the_run_with_the_least_bound_that_has_nodes_to_give() {
        assert_eq!(asked(&[(1.0, 1, 0), (3.0, 9, 0), (2.0, 9, 0)], 1), [0, 0, 4]);
    }

    #[test]
    fn many_idle_workers_split_as_many_runs_as_it_takes() {
        assert_eq!(asked(&[(1.0, 1, 0), (2.0, 3, 0), (3.0, 1, 0)], 3), [4, 6, 0]);
        assert_eq!(asked(&[(1.0, 500, 0)], 999), [MOST_PARTS]);
    }

    #[test]
    fn a_scout_is_asked_neither_to_split_nor_to_yield() {
        let donors = [(2.0, 1, 0), (3.0, 0, 0)];
        assert_eq!(asked(&donors, 3), [6, 0]);
        assert_eq!(after(&donors, |it| ask_to_yield(it, 1.0, 10.0)), [1, 0]);
    }

    #[test]
    fn an_order_stands_while_it_covers_the_need_and_is_taken_back_when_there_is_none() {
        assert_eq!(asked(&[(1.0, 9, 0), (2.0, 9, 4)], 2), [0, 4]);
        let none_waits = |donors: &mut [Donor]| ask_to_yield(donors, f64::INFINITY, 0.0);
        assert_eq!(after(&[(1.0, 9, 0), (2.0, 9, 4)], none_waits), [0, 0]);
    }

    #[test]
    fn one_run_that_has_had_its_turn_yields_to_a_part_with_a_lower_bound() {
        let yielding =
            |donors, least, seconds| after(donors, |it| ask_to_yield(it, least, seconds));
        let (fresh, begun) = ([(2.0, 9, 0), (3.0, 9, 0)], [(2.0, 9, 1), (3.0, 9, 0)]);
        assert_eq!(yielding(&fresh, 1.0, 10.0), [0, 1]);
        assert_eq!(yielding(&begun, 1.0, 10.0), [1, 0]);
        assert_eq!(yielding(&fresh, 3.0, 10.0), [0, 0]);
        assert_eq!(yielding(&fresh, 1.0, 100.0), [0, 0]);
    }
}
