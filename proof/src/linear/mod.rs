//! A tree of tours, whose cases are closed by adding up inequalities.

mod case;
mod cut;
mod partners;
mod stock_cut;
mod sum;

use std::sync::Arc;

use fixedbitset::FixedBitSet;

use self::case::{Case, Disjunction, Set};
use self::cut::Cut;
use self::sum::Multipliers;
use crate::budget::{Budget, Held};
use crate::fault::{Fault, Result, require};
use crate::problem::Problem;
use crate::reader::Reader;
use crate::tree::{BOUND, Cases, Rules, SPLIT, Tree};

const SET: u64 = 5;
const CUT: u64 = 6;
const FORGET: u64 = 7;

pub struct Linear<'a> {
    problem: &'a Problem,
    budget: &'a Budget<'a>,
    is_directed: bool,
    cases: Cases<'a, Sums<'a>>,
    sets: Vec<Set<'a>>,
    cuts: Vec<Arc<Held<'a, Cut<'a>>>>,
}

/// The rules of a tree of tours.
struct Sums<'a> {
    problem: &'a Problem,
    budget: &'a Budget<'a>,
}

impl<'a> Rules for Sums<'a> {
    type Case = Held<'a, Case<'a>>;
    type Disjunction = Disjunction<'a>;
    type Bound = Multipliers<'a>;

    fn child(
        &self,
        case: &Self::Case,
        disjunction: &Disjunction<'a>,
        branch: bool,
    ) -> Result<Option<Self::Case>> {
        case.child(disjunction, branch, self.budget)
    }

    fn narrow(&self, case: &mut Self::Case, multipliers: &Multipliers<'a>) -> Result<bool> {
        multipliers.narrow(self.problem, case, self.budget)
    }
}

impl<'a> Linear<'a> {
    pub fn read(problem: &'a Problem, reader: &mut Reader, budget: &'a Budget<'a>) -> Result<Self> {
        require(problem.length >= 3, "a tour of under three nodes has no tree")?;
        let (is_directed, needed) = (reader.flag()?, &problem.needed);
        let is_symmetric =
            |&a: &usize| needed.iter().all(|&b| problem.cost(a, b) == problem.cost(b, a));
        require(is_directed || needed.iter().all(is_symmetric), "the costs are not symmetric")?;
        let root = Case::root(problem, is_directed, budget)?;
        let cases = Cases::new(Sums { problem, budget }, root, budget);
        Ok(Self { problem, budget, is_directed, cases, sets: Vec::new(), cuts: Vec::new() })
    }

    fn read_set(&mut self, reader: &mut Reader) -> Result<()> {
        let mut set = match reader.below(self.sets.len() + 1)? {
            0 => FixedBitSet::with_capacity(self.problem.nodes),
            back => FixedBitSet::clone(&self.sets[self.sets.len() - back]),
        };
        reader.rising(set.len())?.into_iter().for_each(|node| set.toggle(node));
        self.sets.push(Arc::new(self.budget.hold(set.len() / 8, set)?));
        Ok(())
    }

    fn read_split(&mut self, reader: &mut Reader) -> Result<()> {
        let (number, nodes) = (self.cases.read(reader)?, self.problem.nodes);
        let disjunction = match reader.below(4)? {
            0 => Disjunction::Visit(reader.below(nodes)?),
            1 => {
                let (from, to) = (reader.below(nodes)? as u16, reader.below(nodes)? as u16);
                require(self.is_directed || from < to, "an edge's lower node must come first")?;
                Disjunction::Use([from, to])
            }
            2 => Disjunction::Enter(case::read_set(&self.sets, reader)?),
            _ => Disjunction::Reenter(case::read_set(&self.sets, reader)?),
        };
        self.cases.split(number, disjunction, reader)
    }

    fn read_bound(&mut self, reader: &mut Reader) -> Result<()> {
        let number = self.cases.read(reader)?;
        let multipliers = Multipliers::read(self.problem, self.is_directed, &self.cuts, reader)?;
        let bytes = multipliers.bytes();
        self.cases.bound(number, multipliers, bytes, reader)
    }
}

impl Tree for Linear<'_> {
    fn read(&mut self, kind: u64, reader: &mut Reader) -> Result<()> {
        match kind {
            SPLIT => self.read_split(reader)?,
            BOUND => self.read_bound(reader)?,
            SET => self.read_set(reader)?,
            CUT => self.cuts.push(Cut::read(self.problem, &self.sets, reader, self.budget)?.into()),
            FORGET => (self.sets, self.cuts) = Default::default(),
            _ => return Err(Fault::False("a tree of tours has no such record")),
        }
        Ok(())
    }

    fn settle(&mut self, reader: &mut Reader) -> Result<()> {
        self.cases.settle(reader)
    }

    fn is_closed(&self) -> bool {
        self.cases.are_closed()
    }
}
