//! Minimum cuts by augmenting paths, thousands of times on one graph, from several sources to
//! several sinks. General libraries do not make that cheap.
//!
//! Each cut starts from the flow of the one before. A vertex that sends more than its new supply
//! then serves as a sink for the difference, so sources near the last ones need only short paths.

/// Capacity scaling: paths are sought with at least each of these capacities in turn. Less than the
/// last counts as none.
const WIDTHS: [f64; 4] = [0.05, 2e-3, 3e-5, 1e-7];

/// An undirected network. Arcs 2k and 2k + 1 are the two directions of link k.
pub struct Network {
    pub is_sink: Vec<bool>,
    /// The arcs that leave each vertex, with their heads, the widest first.
    arcs: Vec<Vec<(u32, u32)>>,
    residuals: Vec<f64>,
    /// What each vertex has yet to send. It is negative if it sends more than its supply.
    excesses: Vec<f64>,
    sources: Vec<(usize, f64)>,
    /// The vertices that the last search reached, and whether each was.
    reached: Vec<usize>,
    is_reached: Vec<bool>,
    /// The arc by which it reached each, and that arc's tail.
    arrivals: Vec<(u32, u32)>,
}

impl Network {
    pub fn new(is_sink: Vec<bool>, links: &[(usize, usize, f64)]) -> Self {
        let count = is_sink.len();
        let (mut arcs, mut residuals) = (vec![Vec::new(); count], Vec::<f64>::new());
        for &(a, b, capacity) in links {
            arcs[a].push((residuals.len() as u32, b as u32));
            arcs[b].push((residuals.len() as u32 + 1, a as u32));
            residuals.extend([capacity; 2]);
        }
        let width = |&(arc, _): &(u32, u32)| residuals[arc as usize];
        arcs.iter_mut().for_each(|arcs| arcs.sort_by(|a, b| width(b).total_cmp(&width(a))));
        Self {
            is_sink,
            arcs,
            residuals,
            excesses: vec![0.0; count],
            sources: Vec::new(),
            reached: Vec::new(),
            is_reached: vec![false; count],
            arrivals: vec![(0, 0); count],
        }
    }

    /// For each vertex, its position in a depth-first walk along the widest links. A series of cuts
    /// is cheapest in this order.
    pub fn turns(&self) -> Vec<usize> {
        let mut turns = vec![usize::MAX; self.arcs.len()];
        let (mut stack, mut turn) = (Vec::from_iter((0..turns.len()).rev()), 0);
        while let Some(vertex) = stack.pop() {
            if turns[vertex] == usize::MAX {
                (turns[vertex], turn) = (turn, turn + 1);
                stack.extend(self.arcs[vertex].iter().rev().map(|&(_, head)| head as usize));
            }
        }
        turns
    }

    /// Returns the smallest source side of a minimum cut, if less than `enough` can flow to the
    /// sinks from the sources, each limited to its supply.
    pub fn cut_below(&mut self, mut enough: f64, sources: &[(usize, f64)]) -> Option<&[usize]> {
        self.sources.drain(..).for_each(|(vertex, supply)| self.excesses[vertex] -= supply);
        self.sources.extend(sources);
        for &(vertex, supply) in sources {
            self.excesses[vertex] += supply;
            enough -= supply;
        }
        // Only a source can have a positive excess. The rest of the supplies is flowing already.
        let mut senders = Vec::from_iter(sources.iter().map(|&(vertex, _)| vertex));
        senders.retain(|&vertex| !self.is_sink[vertex] && self.excesses[vertex] > 0.0);
        senders.sort_unstable();
        senders.dedup();
        enough += senders.iter().map(|&vertex| self.excesses[vertex]).sum::<f64>();
        for width in WIDTHS {
            // The vertices of a failed search stay marked as dead ends, until the width falls.
            self.forget(0);
            for &source in &senders {
                while self.excesses[source] >= width && enough > 0.0 {
                    let dead_ends = self.reached.len();
                    let Some(end) = self.search(source, width) else { break };
                    enough -= self.augment(source, end);
                    self.forget(dead_ends);
                }
            }
        }
        (enough > 0.0).then_some(&self.reached)
    }

    /// The largest source side of the minimum cut just found: the vertices that cannot send any
    /// more flow to a sink.
    pub fn largest_side(&self) -> Vec<usize> {
        let least = WIDTHS[WIDTHS.len() - 1];
        let takes_flow = |&vertex: &usize| self.is_sink[vertex] || self.excesses[vertex] <= -least;
        let mut open = Vec::from_iter((0..self.arcs.len()).filter(takes_flow));
        let mut is_drained = vec![false; self.arcs.len()];
        open.iter().for_each(|&vertex| is_drained[vertex] = true);
        while let Some(vertex) = open.pop() {
            for &(arc, tail) in &self.arcs[vertex] {
                if self.residuals[arc as usize ^ 1] >= least && !is_drained[tail as usize] {
                    is_drained[tail as usize] = true;
                    open.push(tail as usize);
                }
            }
        }
        (0..self.arcs.len()).filter(|&vertex| !is_drained[vertex]).collect()
    }

    /// Unmarks the vertices that were reached, except the first `kept`.
    fn forget(&mut self, kept: usize) {
        self.reached.drain(kept..).for_each(|vertex| self.is_reached[vertex] = false);
    }

    /// The nearest vertex that takes flow, along arcs of this `width`.
    fn search(&mut self, source: usize, width: f64) -> Option<usize> {
        let mut next = self.reached.len();
        if !std::mem::replace(&mut self.is_reached[source], true) {
            self.reached.push(source);
        }
        while let Some(&vertex) = self.reached.get(next) {
            next += 1;
            for &(arc, head) in &self.arcs[vertex] {
                let head = head as usize;
                if (self.residuals[arc as usize] >= width) & !self.is_reached[head] {
                    self.arrivals[head] = (arc, vertex as u32);
                    if self.is_sink[head] || self.excesses[head] <= -width {
                        return Some(head);
                    }
                    self.is_reached[head] = true;
                    self.reached.push(head);
                }
            }
        }
        None
    }

    /// Sends what it can along the path just found, and says how much.
    fn augment(&mut self, source: usize, end: usize) -> f64 {
        let back = |&(_, tail): &(u32, u32)| {
            (tail as usize != source).then(|| self.arrivals[tail as usize])
        };
        let path =
            std::iter::successors(Some(self.arrivals[end]), back).map(|(arc, _)| arc as usize);
        let wanted = if self.is_sink[end] { f64::INFINITY } else { -self.excesses[end] };
        let most = wanted.min(self.excesses[source]);
        let sent = path.clone().map(|arc| self.residuals[arc]).fold(most, f64::min);
        for arc in path {
            self.residuals[arc] -= sent;
            self.residuals[arc ^ 1] += sent;
        }
        self.excesses[source] -= sent;
        self.excesses[end] += sent;
        sent
    }
}

#[cfg(test)]
mod tests {
    use rand::Rng;

    use super::*;
    use crate::testing::rng;

    /// Capacities and supplies are eighths, so every sum is exact.
    #[test]
    fn each_cut_in_a_series_is_the_smallest_minimum_one() {
        const VERTICES: usize = 8;
        let mut cuts = 0;
        for seed in 0..200 {
            let rng = &mut rng(seed);
            let mut weighted = |count| {
                let mut draw = |below| rng.random_range(0..below);
                let link = |_| (draw(VERTICES), draw(VERTICES), (1 + draw(8)) as f64 / 8.0);
                Vec::from_iter((0..count).map(link))
            };
            let links = weighted(14);
            let mut network = Network::new(Vec::from_iter((0..VERTICES).map(|at| at == 0)), &links);
            for query in 0..20 {
                let sources = Vec::from_iter(weighted(4).into_iter().map(|(at, _, x)| (at, x)));
                let value = |side: &u32| {
                    let holds = |vertex: usize| side >> vertex & 1 == 1;
                    let crossing = links.iter().filter(|link| holds(link.0) != holds(link.1));
                    let outside = sources.iter().filter(|source| !holds(source.0));
                    crossing.map(|link| link.2).chain(outside.map(|source| source.1)).sum::<f64>()
                };
                let has_no_sink = |side: &u32| {
                    (0..VERTICES).all(|at| side >> at & 1 == 0 || !network.is_sink[at])
                };
                let sides = (0..1 << VERTICES).filter(has_no_sink);
                let best = sides.min_by(|a, b| value(a).total_cmp(&value(b))).unwrap();
                let enough = sources.iter().map(|source| source.1).sum::<f64>() - 0.2;
                let side = network.cut_below(enough, &sources);
                let side = side.map(|side| side.iter().map(|vertex| 1 << vertex).sum::<u32>());
                assert_eq!(side, (value(&best) < enough).then_some(best), "seed {seed}");
                cuts += usize::from(side.is_some());
                network.is_sink[sources[0].0] |= query % 7 == 6;
            }
        }
        assert!(cuts > 1000);
    }
}
