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
use crate::tree::{BOUND, Cases, Facts, SPLIT, Tree, learn};

/// Each prize is below this.
const MOST_PRIZE: usize = 1 << 47;

pub struct Walks<'a> {
    layout: Layout,
    states: States,
    budget: &'a Budget<'a>,
    cases: Cases<Held<'a, Facts>>,
}

impl<'a> Walks<'a> {
    pub fn read(problem: &Problem, reader: &mut Reader, budget: &'a Budget<'a>) -> Result<Self> {
        let layout = Layout::read(problem, reader)?;
        let disjunctions = layout.sites.len() + 2 * layout.aisles.len();
        let cases = Cases::new(budget.hold(disjunctions, vec![None; disjunctions])?);
        Ok(Self { states: States::new(layout.cross_aisles.len()), layout, budget, cases })
    }
}

impl Tree for Walks<'_> {
    fn read(&mut self, kind: u64, reader: &mut Reader) -> Result<()> {
        let Self { layout, states, budget, cases } = self;
        match kind {
            SPLIT => {
                let number = cases.read(reader)?;
                let disjunction = reader.below(layout.sites.len() + 2 * layout.aisles.len())?;
                cases.split(number, |facts, branch| {
                    let mut facts = Facts::clone(facts);
                    learn(&mut facts, disjunction, branch)
                        .then(|| budget.hold(facts.len(), facts))
                        .transpose()
                })?;
            }
            BOUND => {
                let number = cases.read(reader)?;
                let prizes = layout.demands.iter().map(|_| Ok(reader.below(MOST_PRIZE)? as i64));
                let prizes: Vec<i64> = prizes.collect::<Result<_>>()?;
                if let Some(facts) = cases.open.get_mut(&number)
                    && !sweep::narrow(layout, states, facts, &prizes)?
                {
                    cases.open.remove(&number);
                }
            }
            _ => return Err(Fault::False("a tree of walks has no such record")),
        }
        Ok(())
    }

    fn is_closed(&self) -> bool {
        self.cases.open.is_empty() && !self.layout.has_walk_within_a_segment()
    }
}
