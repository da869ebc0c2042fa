//! Minimum cuts by augmenting paths. The flows are tiny and start anew thousands of times on one
//! graph, from several sources to several sinks, which general libraries do not make cheap.

use std::collections::VecDeque;

/// Paths are sought with at least each of these capacities in turn. Less than the last counts as none.
const WIDTHS: [f64; 4] = [0.05, 2e-3, 3e-5, 1e-7];

/// An undirected network. Arcs 2k and 2k + 1 are the two directions of link k.
pub struct Network {
    pub is_sink: Vec<bool>,
    /// The arcs that leave each vertex, with their heads. Those that lead towards a sink come first.
    arcs: Vec<Vec<(u32, u32)>>,
    capacities: Vec<f64>,
    residuals: Vec<f64>,
    /// The vertices that the last search reached, and whether each was.
    reached: Vec<usize>,
    is_reached: Vec<bool>,
    /// The search's path: each vertex, and how many of its arcs have been tried.
    path: Vec<(usize, usize)>,
}

impl Network {
    pub fn new(is_sink: Vec<bool>, links: &[(usize, usize, f64)]) -> Self {
        let (mut arcs, mut capacities) = (vec![Vec::new(); is_sink.len()], Vec::new());
        for &(a, b, capacity) in links {
            arcs[a].push((capacities.len() as u32, b as u32));
            arcs[b].push((capacities.len() as u32 + 1, a as u32));
            capacities.extend([capacity; 2]);
        }
        let mut hops =
            Vec::from_iter(is_sink.iter().map(|&sink| if sink { 0 } else { usize::MAX }));
        let mut queue = VecDeque::from_iter((0..hops.len()).filter(|&vertex| is_sink[vertex]));
        while let Some(vertex) = queue.pop_front() {
            for head in arcs[vertex].iter().map(|&(_, head)| head as usize) {
                if hops[head] == usize::MAX {
                    hops[head] = hops[vertex] + 1;
                    queue.push_back(head);
                }
            }
        }
        arcs.iter_mut().for_each(|arcs| arcs.sort_by_key(|&(_, head)| hops[head as usize]));
        let (is_reached, residuals) = (vec![false; is_sink.len()], capacities.clone());
        Self {
            is_sink,
            arcs,
            capacities,
            residuals,
            reached: Vec::new(),
            is_reached,
            path: Vec::new(),
        }
    }

    /// If less than `enough` can flow from the sources, each limited to its supply, to the sinks:
    /// the smallest source side of a minimum cut.
    pub fn cut_below(&mut self, mut enough: f64, sources: &[(usize, f64)]) -> Option<&[usize]> {
        self.residuals.copy_from_slice(&self.capacities);
        let mut sources = sources.to_vec();
        for width in WIDTHS {
            // What a search has reached in vain stays a dead end, until narrower paths will do.
            self.forget(0);
            for (source, supply) in &mut sources {
                while *supply >= WIDTHS[WIDTHS.len() - 1] && enough > 0.0 {
                    let dead_ends = self.reached.len();
                    if !self.search(*source, width) {
                        break;
                    }
                    let sent = self.augment(*supply);
                    (*supply, enough) = (*supply - sent, enough - sent);
                    self.forget(dead_ends);
                }
            }
        }
        (enough > 0.0).then_some(&self.reached)
    }

    /// Keeps only so many of the vertices that were reached.
    fn forget(&mut self, kept: usize) {
        self.reached.drain(kept..).for_each(|vertex| self.is_reached[vertex] = false);
    }

    /// Searches depth first for a path of this `width` to a sink.
    fn search(&mut self, source: usize, width: f64) -> bool {
        self.path.clear();
        let mut next = Some(source).filter(|&source| !self.is_reached[source]);
        loop {
            match next {
                Some(vertex) if self.is_sink[vertex] => return true,
                Some(vertex) => {
                    self.is_reached[vertex] = true;
                    self.reached.push(vertex);
                    self.path.push((vertex, 0));
                }
                None => _ = self.path.pop(),
            }
            let Some((vertex, tried)) = self.path.last_mut() else { return false };
            let is_open = |&(arc, head): &(u32, u32)| {
                self.residuals[arc as usize] >= width && !self.is_reached[head as usize]
            };
            let arcs = &self.arcs[*vertex];
            next = arcs[*tried..].iter().position(is_open).map(|skipped| {
                *tried += skipped + 1;
                arcs[*tried - 1].1 as usize
            });
        }
    }

    /// Sends up to `supply` along the path just found, and says how much.
    fn augment(&mut self, supply: f64) -> f64 {
        let path = self.path.iter().map(|&(vertex, tried)| self.arcs[vertex][tried - 1].0 as usize);
        let sent = path.clone().map(|arc| self.residuals[arc]).fold(supply, f64::min);
        for arc in path {
            self.residuals[arc] -= sent;
            self.residuals[arc ^ 1] += sent;
        }
        sent
    }
}
