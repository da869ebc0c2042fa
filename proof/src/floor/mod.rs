//! A tree of closed walks through a warehouse's aisles, whose cases are closed by sweeps.

mod layout;
mod states;
mod sweep;
mod ways;

use self::layout::Layout;
use self::states::States;
use crate::budget::{Budget, Held};
use crate::fault::{Fault, Result};
use crate::problem::Problem;
use crate::reader::Reader;
use crate::tree::{BOUND, Cases, Facts, Rules, SPLIT, Tree, learn};

/// Each prize is below this.
const MOST_PRIZE: usize = 1 << 47;

pub struct Walks<'a>(Cases<'a, Sweeps<'a>>);

/// The rules of a tree of walks.
struct Sweeps<'a> {
    layout: Layout,
    states: States,
    budget: &'a Budget<'a>,
}

impl<'a> Rules for Sweeps<'a> {
    type Case = Held<'a, Facts>;
    type Disjunction = usize;
    /// The prize of each family.
    type Bound = Vec<i64>;

    fn child(&self, facts: &Self::Case, on: &usize, branch: bool) -> Result<Option<Self::Case>> {
        let mut facts = Facts::clone(facts);
        learn(&mut facts, *on, branch).then(|| self.budget.hold(facts.len(), facts)).transpose()
    }

    fn narrow(&self, facts: &mut Self::Case, prizes: &Vec<i64>) -> Result<bool> {
        sweep::narrow(&self.layout, &self.states, facts, prizes)
    }
}

impl<'a> Walks<'a> {
    pub fn read(problem: &Problem, reader: &mut Reader, budget: &'a Budget<'a>) -> Result<Self> {
        let layout = Layout::read(problem, reader)?;
        let root = budget.hold(disjunctions(&layout), vec![None; disjunctions(&layout)])?;
        let rules = Sweeps { states: States::new(layout.cross_aisles.len()), layout, budget };
        Ok(Self(Cases::new(rules, root, budget)))
    }
}

fn disjunctions(layout: &Layout) -> usize {
    layout.sites.len() + 2 * layout.aisles.len()
}

impl Tree for Walks<'_> {
    fn read(&mut self, kind: u64, reader: &mut Reader) -> Result<()> {
        let Self(cases) = self;
        let layout = &cases.rules.layout;
        match kind {
            SPLIT => {
                let number = cases.read(reader)?;
                cases.split(number, reader.below(disjunctions(layout))?, reader)
            }
            BOUND => {
                let number = cases.read(reader)?;
                let prizes = layout.demands.iter().map(|_| Ok(reader.below(MOST_PRIZE)? as i64));
                let prizes: Vec<i64> = prizes.collect::<Result<_>>()?;
                let bytes = size_of_val(&prizes[..]);
                cases.bound(number, prizes, bytes, reader)
            }
            _ => Err(Fault::False("a tree of walks has no such record")),
        }
    }

    fn settle(&mut self, reader: &mut Reader) -> Result<()> {
        self.0.settle(reader)
    }

    fn is_closed(&self) -> bool {
        self.0.are_closed() && !self.0.rules.layout.has_walk_within_a_segment()
    }
}
