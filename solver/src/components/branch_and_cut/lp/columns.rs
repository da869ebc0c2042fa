//! The LP's columns: y for each node, then x for the few edges that it holds.

use crate::components::branch_and_cut::model::edge::Edge;

pub struct Columns {
    edges: Vec<Edge>,
    /// For each node, the other end and the column of each edge that touches it.
    touching: Vec<Vec<(usize, usize)>>,
}

impl Columns {
    pub fn new(nodes: usize) -> Self {
        Self { edges: Vec::new(), touching: vec![Vec::new(); nodes] }
    }

    pub fn clear(&mut self) {
        self.edges.clear();
        self.touching.iter_mut().for_each(Vec::clear);
    }

    pub fn push(&mut self, edge: Edge) {
        let (from, to) = edge.ends();
        let column = self.touching.len() + self.edges.len();
        self.touching[from].push((to, column));
        self.touching[to].push((from, column));
        self.edges.push(edge);
    }

    pub fn edge_count(&self) -> usize {
        self.edges.len()
    }

    /// Each edge with its column.
    pub fn edges(&self) -> impl Iterator<Item = (Edge, usize)> {
        self.edges.iter().copied().zip(self.touching.len()..)
    }

    /// The edge of a column, unless it is a node's.
    pub fn edge(&self, column: usize) -> Option<Edge> {
        column.checked_sub(self.touching.len()).map(|index| self.edges[index])
    }

    pub fn at(&self, node: usize) -> &[(usize, usize)] {
        &self.touching[node]
    }

    pub fn find(&self, edge: Edge) -> Option<usize> {
        let (from, to) = edge.ends();
        let joining = self.at(from).iter().filter(|&&(other, _)| other == to);
        joining
            .map(|&(_, column)| column)
            .find(|column| self.edges[column - self.touching.len()] == edge)
    }
}
