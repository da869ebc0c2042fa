//! Which runs are to split, and into how many parts, so that idle workers get work.

use ftsp_shared::MOST_PARTS;

/// A run is asked for this many parts beyond those that have a worker waiting. The next workers to
/// finish then need not wait for another split.
const SPARE_PARTS: usize = 2;

/// A run that could split.
#[derive(Clone, Copy)]
pub struct Donor {
    pub lower_bound: f64,
    pub open_nodes: usize,
    /// The parts that it has been asked for, or 0.
    pub asked: usize,
}

impl Donor {
    /// How many more parts its split will probably leave. A tree grows, so it has at least two nodes.
    fn promise(&self) -> usize {
        self.asked.min(self.open_nodes.max(2)).saturating_sub(1)
    }
}

/// Changes what one job's runs are `asked` for, when `lacking` workers have no part in sight.
///
/// Runs that have several nodes are asked first, and among them those with the least bounds, whose
/// subtrees tend to be the largest.
pub fn ask(donors: &mut [Donor], lacking: usize) {
    if lacking == 0 {
        return donors.iter_mut().for_each(|donor| donor.asked = 0);
    }
    let mut promised: usize = donors.iter().map(Donor::promise).sum();
    let mut unasked = Vec::from_iter(donors.iter_mut().filter(|donor| donor.asked == 0));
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

    fn asked(donors: &[(f64, usize, usize)], lacking: usize) -> Vec<usize> {
        let donor = |&(lower_bound, open_nodes, asked)| Donor { lower_bound, open_nodes, asked };
        let mut donors = Vec::from_iter(donors.iter().map(donor));
        ask(&mut donors, lacking);
        donors.iter().map(|donor| donor.asked).collect()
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
    fn an_order_stands_while_it_covers_the_need_and_is_taken_back_when_there_is_none() {
        assert_eq!(asked(&[(1.0, 9, 0), (2.0, 9, 4)], 2), [0, 4]);
        assert_eq!(asked(&[(1.0, 9, 0), (2.0, 9, 4)], 0), [0, 0]);
    }
}
