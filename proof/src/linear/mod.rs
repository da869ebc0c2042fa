//! A tree of tours, whose cases are closed by adding up inequalities.

mod case;
mod cut;
mod partners;
mod stock_cut;
mod sum;

use std::rc::Rc;

use fixedbitset::FixedBitSet;

use self::case::{Case, Disjunction, Set};
use self::cut::Cut;
use self::sum::Multipliers;
use crate::budget::{Budget, Held};
use crate::fault::{Fault, Result, require};
use crate::problem::Problem;
use crate::reader::Reader;
use crate::tree::{BOUND, Cases, SPLIT, Tree};

const SET: u64 = 5;
const CUT: u64 = 6;
const FORGET: u64 = 7;

pub struct Linear<'a> {
    problem: &'a Problem,
    budget: &'a Budget<'a>,
    is_directed: bool,
    cases: Cases<Held<'a, Case<'a>>>,
    sets: Vec<Set<'a>>,
    cuts: Vec<Held<'a, Cut<'a>>>,
}

impl<'a> Linear<'a> {
    pub fn read(problem: &'a Problem, reader: &mut Reader, budget: &'a Budget<'a>) -> Result<Self> {
        require(problem.length >= 3, "a tour of under three nodes has no tree")?;
        let (is_directed, needed) = (reader.flag()?, &problem.needed);
        let is_symmetric =
            |&a: &usize| needed.iter().all(|&b| problem.cost(a, b) == problem.cost(b, a));
        require(is_directed || needed.iter().all(is_symmetric), "the costs are not symmetric")?;
        let cases = Cases::new(Case::root(problem, is_directed, budget)?);
        Ok(Self { problem, budget, is_directed, cases, sets: Vec::new(), cuts: Vec::new() })
    }

    fn read_set(&mut self, reader: &mut Reader) -> Result<()> {
        let mut set = match reader.below(self.sets.len() + 1)? {
            0 => FixedBitSet::with_capacity(self.problem.nodes),
            back => FixedBitSet::clone(&self.sets[self.sets.len() - back]),
        };
        reader.rising(set.len())?.into_iter().for_each(|node| set.toggle(node));
        self.sets.push(Rc::new(self.budget.hold(set.len() / 8, set)?));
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
        self.cases.split(number, |case, branch| case.child(&disjunction, branch, self.budget))
    }

    fn read_bound(&mut self, reader: &mut Reader) -> Result<()> {
        let number = self.cases.read(reader)?;
        let multipliers = Multipliers::read(self.problem, self.is_directed, &self.cuts, reader)?;
        if let Some(case) = self.cases.open.get_mut(&number)
            && !multipliers.narrow(self.problem, case, self.budget)?
        {
            self.cases.open.remove(&number);
        }
        Ok(())
    }
}

impl Tree for Linear<'_> {
    fn read(&mut self, kind: u64, reader: &mut Reader) -> Result<()> {
        match kind {
            SPLIT => self.read_split(reader)?,
            BOUND => self.read_bound(reader)?,
            SET => self.read_set(reader)?,
            CUT => self.cuts.push(Cut::read(self.problem, &self.sets, reader, self.budget)?),
            FORGET => (self.sets, self.cuts) = Default::default(),
            _ => return Err(Fault::False("a tree of tours has no such record")),
        }
        Ok(())
    }

    fn is_closed(&self) -> bool {
        self.cases.open.is_empty()
    }
}
