//! When a run obeys an order to split.

/// About the seconds that a split takes, until the parts run. No run splits before it is this old,
/// and a tree with too few nodes for the order may grow for this long.
const SECONDS_OF_A_SPLIT: f64 = 0.3;

#[derive(Default)]
pub struct SplitOrder {
    parts: usize,
    /// The run's age, in seconds, when it was first ordered to split.
    since: f64,
}

impl SplitOrder {
    /// Takes an order that comes when the run is `seconds` old.
    pub fn set(&mut self, parts: usize, seconds: f64) {
        if self.parts == 0 {
            self.since = seconds;
        }
        self.parts = parts;
    }

    /// About how many workers wait for parts of this run.
    pub fn waiting_runs(&self) -> usize {
        self.parts.saturating_sub(1)
    }

    /// Into how many parts a run that is `seconds` old should split its nodes, or 0 if not yet.
    pub fn parts(&self, open_nodes: usize, seconds: f64) -> usize {
        let has_waited = seconds - self.since >= SECONDS_OF_A_SPLIT;
        let has_enough = open_nodes >= self.parts || (open_nodes >= 2 && has_waited);
        if has_enough && seconds >= SECONDS_OF_A_SPLIT { self.parts } else { 0 }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_run_splits_with_enough_nodes_or_after_a_wait_and_never_when_young_or_with_one_node() {
        let mut order = SplitOrder::default();
        assert_eq!(order.parts(50, 9.0), 0);
        order.set(8, 0.0);
        assert_eq!([order.parts(8, 0.1), order.parts(8, 0.4)], [0, 8]);
        order.set(0, 5.0);
        order.set(8, 10.0);
        order.set(4, 10.2);
        let at = |(open_nodes, seconds)| order.parts(open_nodes, seconds);
        assert_eq!([(4, 10.2), (3, 10.2), (2, 10.4), (1, 99.0)].map(at), [4, 0, 4, 0]);
    }
}
