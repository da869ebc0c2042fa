//! Minimum cuts by augmenting paths. The flows are tiny and start anew thousands of times on one
//! graph, from several sources to several sinks, which general libraries do not make cheap.

/// Capacity below this counts as none.
const DRY: f64 = 1e-7;

/// An undirected network. Arcs 2k and 2k + 1 are the two directions of link k.
pub struct Network {
    pub is_sink: Vec<bool>,
    /// The arcs that leave each vertex.
    arcs: Vec<Vec<usize>>,
    heads: Vec<usize>,
    capacities: Vec<f64>,
    residuals: Vec<f64>,
    /// The vertices that the last search reached, whether each was, and by which arc.
    reached: Vec<usize>,
    is_reached: Vec<bool>,
    arrivals: Vec<usize>,
    /// The sources that could not send all their supply.
    blocked: Vec<usize>,
}

impl Network {
    pub fn new(vertices: usize, links: impl Iterator<Item = (usize, usize, f64)>) -> Self {
        let (mut arcs, mut heads, mut capacities) =
            (vec![Vec::new(); vertices], Vec::new(), Vec::new());
        for (a, b, capacity) in links {
            arcs[a].push(heads.len());
            arcs[b].push(heads.len() + 1);
            heads.extend([b, a]);
            capacities.extend([capacity; 2]);
        }
        Self {
            is_sink: vec![false; vertices],
            arcs,
            heads,
            residuals: capacities.clone(),
            capacities,
            reached: Vec::new(),
            is_reached: vec![false; vertices],
            arrivals: vec![0; vertices],
            blocked: Vec::new(),
        }
    }

    /// If less than `enough` can flow from the sources, each limited to its supply, to the sinks:
    /// the smallest source side of a minimum cut.
    pub fn cut_below(&mut self, enough: f64, sources: &[(usize, f64)]) -> Option<&[usize]> {
        self.residuals.copy_from_slice(&self.capacities);
        let mut blocked = std::mem::take(&mut self.blocked);
        blocked.clear();
        let mut flow = 0.0;
        for &(source, mut supply) in sources {
            while supply > DRY && flow < enough {
                let Some(sink) = self.search(&[source]) else {
                    blocked.push(source);
                    break;
                };
                let sent = self.augment(source, sink, supply);
                supply -= sent;
                flow += sent;
            }
        }
        let found = flow < enough && self.search(&blocked).is_none();
        self.blocked = blocked;
        found.then_some(&self.reached)
    }

    /// Searches breadth first until it meets a sink.
    fn search(&mut self, starts: &[usize]) -> Option<usize> {
        self.reached.drain(..).for_each(|vertex| self.is_reached[vertex] = false);
        for &start in starts {
            if self.is_sink[start] {
                return Some(start);
            }
            if !std::mem::replace(&mut self.is_reached[start], true) {
                self.reached.push(start);
            }
        }
        let mut next = 0;
        while let Some(&vertex) = self.reached.get(next) {
            next += 1;
            for &arc in &self.arcs[vertex] {
                let head = self.heads[arc];
                if self.residuals[arc] > DRY && !self.is_reached[head] {
                    self.arrivals[head] = arc;
                    if self.is_sink[head] {
                        return Some(head);
                    }
                    self.is_reached[head] = true;
                    self.reached.push(head);
                }
            }
        }
        None
    }

    /// Sends up to `supply` along the path just found, and says how much.
    fn augment(&mut self, source: usize, sink: usize, supply: f64) -> f64 {
        let arrival = |vertex: usize| (vertex != source).then(|| self.arrivals[vertex]);
        let path = std::iter::successors(arrival(sink), |&arc| arrival(self.heads[arc ^ 1]));
        let sent = path.clone().map(|arc| self.residuals[arc]).fold(supply, f64::min);
        for arc in path {
            self.residuals[arc] -= sent;
            self.residuals[arc ^ 1] += sent;
        }
        sent
    }
}
