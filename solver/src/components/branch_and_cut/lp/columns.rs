//! The LP's columns: y for each node, then x for the few edges that it holds, and the shortfalls
//! that its cuts have.

use rustc_hash::FxHashMap;

use crate::common::problem::Tier;
use crate::components::branch_and_cut::model::edge::Edge;

/// The variable of a column.
#[derive(Clone, Copy, PartialEq)]
pub enum Variable {
    Visit(u32),
    Use(Edge),
    /// A tier's shortfall, as a share of its family's demand.
    Shortfall(Tier),
}

pub struct Columns {
    variables: Vec<Variable>,
    /// For each node, the other end and the column of each edge that touches it.
    touching: Vec<Vec<(usize, usize)>>,
    shortfalls: FxHashMap<Tier, usize>,
}

impl Columns {
    pub fn new(nodes: usize) -> Self {
        let variables = (0..nodes as u32).map(Variable::Visit).collect();
        Self { variables, touching: vec![Vec::new(); nodes], shortfalls: FxHashMap::default() }
    }

    /// Removes all but the visits.
    pub fn clear(&mut self) {
        self.variables.truncate(self.touching.len());
        self.touching.iter_mut().for_each(Vec::clear);
        self.shortfalls.clear();
    }

    /// Appends an edge or a shortfall, and returns its column.
    pub fn push(&mut self, variable: Variable) -> usize {
        let column = self.variables.len();
        if let Variable::Use(edge) = variable {
            let (from, to) = edge.ends();
            self.touching[from].push((to, column));
            self.touching[to].push((from, column));
        } else if let Variable::Shortfall(tier) = variable {
            self.shortfalls.insert(tier, column);
        }
        self.variables.push(variable);
        column
    }

    /// Removes the edges and shortfalls that are not `kept`.
    pub fn keep(&mut self, kept: &[bool]) {
        let first = self.touching.len();
        let others = self.variables.split_off(first).into_iter().zip(&kept[first..]);
        self.clear();
        others.filter(|(_, kept)| **kept).for_each(|(variable, _)| _ = self.push(variable));
    }

    pub fn len(&self) -> usize {
        self.variables.len()
    }

    pub fn edge_count(&self) -> usize {
        self.variables.len() - self.touching.len() - self.shortfalls.len()
    }

    pub fn variable(&self, column: usize) -> Variable {
        self.variables[column]
    }

    /// Each edge with its column.
    pub fn edges(&self) -> impl Iterator<Item = (Edge, usize)> {
        let others = self.variables.iter().enumerate().skip(self.touching.len());
        others.filter_map(|(column, variable)| match *variable {
            Variable::Use(edge) => Some((edge, column)),
            _ => None,
        })
    }

    /// Each tier with the column of its shortfall, in the order of the tiers.
    pub fn shortfalls(&self) -> Vec<(Tier, usize)> {
        let mut all = Vec::from_iter(self.shortfalls.iter().map(|(&tier, &column)| (tier, column)));
        all.sort_unstable();
        all
    }

    pub fn at(&self, node: usize) -> &[(usize, usize)] {
        &self.touching[node]
    }

    pub fn find(&self, edge: Edge) -> Option<usize> {
        let (from, to) = edge.ends();
        let joining = self.at(from).iter().filter(|&&(other, _)| other == to);
        joining.map(|&(_, column)| column).find(|&at| self.variables[at] == Variable::Use(edge))
    }

    pub fn find_shortfall(&self, tier: Tier) -> Option<usize> {
        self.shortfalls.get(&tier).copied()
    }
}
