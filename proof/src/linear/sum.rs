//! A bound on a case's tours, from any multipliers.
//!
//! Take a tour's cost, and subtract each equation and cut times its multiplier. That makes it no
//! greater, and leaves a constant and a *price* for each edge and visit. No tour's sum is below that
//! of the cheaper choice for each.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::case::{Case, Edge};
use super::cut::Cut;
use super::partners::{Priced, keep_partnered};
use crate::budget::{Budget, Held};
use crate::fault::{Result, require};
use crate::problem::Problem;
use crate::reader::Reader;
use crate::stock::{Charges, price_purchase};
use crate::tree::learn;

/// The multipliers' share of any price stays below this, so that prices fit an `i64`.
const MOST_MAGNITUDE: i128 = 1 << 61;
/// The memory that a bound takes while it is checked, by its effort.
const BYTES_PER_EDGE: [usize; 3] = [48, 80, 160];

pub struct Multipliers<'a> {
    /// What is to be ruled out: 0 only visits, 1 edges too, and 2 also the edges without partners.
    effort: usize,
    /// Without one, all costs and the cutoff count as 0.
    unit: Option<f64>,
    is_directed: bool,
    /// For each node's edges out and in. With undirected edges they are one.
    degrees: [Vec<i64>; 2],
    families: Vec<i64>,
    cuts: Vec<(Arc<Held<'a, Cut<'a>>>, i64)>,
}

impl<'a> Multipliers<'a> {
    pub fn read(
        problem: &Problem,
        is_directed: bool,
        known: &[Arc<Held<'a, Cut<'a>>>],
        reader: &mut Reader,
    ) -> Result<Self> {
        let effort = reader.below(3)?;
        let unit = if reader.flag()? { Some(reader.unit()?) } else { None };
        let mut list = |count| (0..count).map(|_| reader.signed()).collect::<Result<Vec<_>>>();
        let out = list(problem.nodes)?;
        let degrees = [out.clone(), if is_directed { list(problem.nodes)? } else { out }];
        let (families, mut cuts) = (list(problem.families.len())?, Vec::new());
        for back in reader.rising(known.len())? {
            cuts.push((Arc::clone(&known[known.len() - 1 - back]), reader.number()? as i64));
        }
        let equations =
            degrees.iter().flatten().chain(&families).map(|&value| i128::from(value).abs());
        let others = cuts.iter().map(|(cut, value)| i128::from(*value) * i128::from(cut.reach()));
        let magnitude = equations.chain(others).fold(0, i128::saturating_add);
        require(magnitude <= MOST_MAGNITUDE, "the multipliers could overflow")?;
        Ok(Self { effort, unit, is_directed, degrees, families, cuts })
    }

    /// The memory that they take.
    pub fn bytes(&self) -> usize {
        8 * (2 * self.degrees[0].len() + self.families.len() + 2 * self.cuts.len())
    }

    /// Rules out what would take a tour past the cutoff. Says whether any tour may be left.
    pub fn narrow(
        &self,
        problem: &Problem,
        case: &mut Case<'a>,
        budget: &'a Budget,
    ) -> Result<bool> {
        for premise in self.cuts.iter().filter_map(|(cut, _)| cut.premise.as_ref()) {
            require(case.has_branch(premise), "a cut is of another branch")?;
            budget.check_time()?;
        }
        let cutoff = self.unit.map_or(0.0, |unit| problem.cutoff / unit);
        require(cutoff < 1e30, "the unit is too small for the bound")?;
        let _scratch = budget.scratch(BYTES_PER_EDGE[self.effort] * case.edges.len())?;
        let Some(edges) = case.usable_edges() else { return Ok(false) };
        let (constant, visits) = self.price_visits(problem, case);
        let prices = self.price_edges(problem, &edges, budget)?;

        let least = |price: i64, known: Option<bool>| {
            i128::from(price) * i128::from(known.unwrap_or(price < 0))
        };
        let of_visits = visits.iter().zip(&case.visits).map(|(&price, &known)| least(price, known));
        let of_edges =
            prices.iter().zip(&edges).map(|(&price, edge)| least(price, edge.1.then_some(true)));
        let room = cutoff as i128 - constant - of_visits.chain(of_edges).sum::<i128>();
        if room < 0 {
            return Ok(false);
        }

        // What each choice adds to the least sum.
        let extra = |node: u16| match case.visits[usize::from(node)] {
            None => i128::from(visits[usize::from(node)].max(0)),
            Some(_) => 0,
        };
        let priced = edges.iter().zip(prices).filter(|_| self.effort > 0).map(
            |(&(edge, is_forced), price)| {
                let own = if is_forced { 0 } else { price.max(0) };
                Priced { edge, own, with_ends: i128::from(own) + extra(edge[0]) + extra(edge[1]) }
            },
        );
        let mut kept = Vec::from_iter(priced.filter(|priced| priced.with_ends <= room));
        if self.effort == 2 {
            keep_partnered(problem, self.is_directed, &mut kept, room, budget)?;
        }
        for (known, &price) in case.visits.iter_mut().zip(&visits) {
            *known = known.or((i128::from(price).abs() > room).then_some(price < 0));
        }
        if self.effort == 0 {
            return Ok(true);
        }
        let mut has_edge = vec![false; problem.nodes];
        kept.iter()
            .flat_map(|priced| priced.edge)
            .for_each(|node| has_edge[usize::from(node)] = true);
        case.edges =
            Arc::new(budget.hold(4 * kept.len(), kept.iter().map(|priced| priced.edge).collect())?);
        let is_possible =
            (0..problem.nodes).all(|node| has_edge[node] || learn(&mut case.visits, node, false));
        Ok(is_possible && case.usable_edges().is_some())
    }

    /// The constant, and the price of each visit.
    fn price_visits(&self, problem: &Problem, case: &Case) -> (i128, Vec<i64>) {
        let [out, into] = &self.degrees;
        let of_family = |node: usize| problem.family_of[node].map_or(0, |it| self.families[it]);
        let price = |node: usize| out[node] + into[node] - of_family(node);
        let mut prices = Vec::from_iter((0..problem.nodes).map(price));
        let demands = problem.families.iter().zip(&self.families);
        let mut constant: i128 =
            demands.map(|(family, &value)| family.visits as i128 * i128::from(value)).sum();
        let mut charges = Charges { visits: vec![0; problem.nodes], shortfalls: BTreeMap::new() };
        for &(ref cut, value) in &self.cuts {
            cut.stock.iter().for_each(|stock| stock.charge(value, &mut charges));
            constant += i128::from(cut.rhs) * i128::from(value);
            cut.factors.iter().for_each(|&(node, factor)| prices[node] -= factor * value);
        }
        constant += price_purchase(&problem.lines, self.unit, &charges, &case.visits, &mut prices);
        (constant, prices)
    }

    fn price_edges(
        &self,
        problem: &Problem,
        edges: &[(Edge, bool)],
        budget: &Budget,
    ) -> Result<Vec<i64>> {
        let (mut prices, mut at) =
            (Vec::with_capacity(edges.len()), vec![Vec::new(); problem.nodes]);
        for (index, &([from, to], _)) in (0u32..).zip(edges) {
            let (a, b) = (usize::from(from), usize::from(to));
            let cost = self.unit.map_or(0, |unit| problem.units(a, b, unit));
            prices.push(cost - self.degrees[0][a] - self.degrees[1][b]);
            at[a].push((to, index));
            at[b].push((from, index));
        }
        let at = |node: usize| {
            at[node].iter().map(|&(other, index)| (usize::from(other), index as usize))
        };
        // For each edge, the number of the cut in whose F it is.
        let mut in_f = vec![0; edges.len()];
        for (number, &(ref cut, value)) in (1u32..).zip(&self.cuts) {
            // Each turn puts an edge into F, or takes it out again.
            let mut turn = |index: usize| {
                let is_in = in_f[index] != number;
                in_f[index] = if is_in { number } else { 0 };
                if is_in { cut.weight } else { -cut.weight }
            };
            let crossing = cut.set.ones().flat_map(at).filter(|&(other, _)| !cut.set[other]);
            crossing.for_each(|(_, index)| prices[index] -= turn(index) * value);
            for [a, b] in &cut.teeth {
                let from_a = a.ones().flat_map(at).filter(|&(other, _)| !a[other]);
                from_a.for_each(|(other, index)| {
                    prices[index] -= (1 + if b[other] { turn(index) } else { 0 }) * value
                });
                let from_b = b.ones().flat_map(at).filter(|&(other, _)| !a[other] && !b[other]);
                from_b.for_each(|(_, index)| prices[index] -= value);
                budget.check_time()?;
            }
            budget.check_time()?;
        }
        Ok(prices)
    }
}
