//! What the two kinds of tree share: numbered cases, each of which is split or closed.
//!
//! A record changes only the case that it names. Records are therefore read in batches, and the
//! cases of a batch are followed on several threads.

use std::collections::HashMap;
use std::sync::mpsc::{self, Sender};

use rayon::Scope;

use crate::budget::Budget;
use crate::fault::{Fault, Result, require};
use crate::reader::Reader;

pub const SPLIT: u64 = 3;
pub const BOUND: u64 = 4;

/// A batch has at most this many splits and bounds, each of which may add an open case.
const LONGEST_BATCH: usize = 2048;
/// A shorter batch is not worth starting threads for.
const SHORTEST_SHARED_BATCH: usize = 32;

pub trait Tree {
    /// Reads one record, which may take effect only at the next call of `settle`.
    fn read(&mut self, kind: u64, reader: &mut Reader) -> Result<()>;

    /// Follows every record that has been read. After a fault, `reader` is at the record that has it.
    fn settle(&mut self, reader: &mut Reader) -> Result<()>;

    /// Whether the settled records have ruled out every tour within the cutoff.
    fn is_closed(&self) -> bool;
}

/// What the splits and bounds of one kind of tree do to a case.
pub trait Rules: Sync {
    type Case: Send;
    type Disjunction: Sync;
    type Bound: Sync;

    /// The case within one branch. `None` is a contradiction.
    fn child(
        &self,
        case: &Self::Case,
        disjunction: &Self::Disjunction,
        branch: bool,
    ) -> Result<Option<Self::Case>>;

    /// Learns what a bound implies. Says whether any tour may be left.
    fn narrow(&self, case: &mut Self::Case, bound: &Self::Bound) -> Result<bool>;
}

enum Step<R: Rules> {
    /// It has the number of the case in the branch "no".
    Split(R::Disjunction, u64),
    Bound(R::Bound),
}

/// Each case's steps in order, with the numbers of their records.
type Batch<R> = HashMap<u64, Vec<(u64, Step<R>)>>;

/// A case that is still open with its number, or a fault with the number of its record.
type Outcome<Case> = Result<(u64, Case), (u64, Fault)>;

/// The cases that may hold a tour within the cutoff. A record about any other case changes nothing.
pub struct Cases<'a, R: Rules> {
    pub rules: R,
    budget: &'a Budget<'a>,
    open: HashMap<u64, R::Case>,
    count: u64,
    batch: Batch<R>,
    batch_steps: usize,
    batch_bytes: usize,
}

impl<'a, R: Rules> Cases<'a, R> {
    pub fn new(rules: R, root: R::Case, budget: &'a Budget<'a>) -> Self {
        let (open, batch) = (HashMap::from([(0, root)]), Batch::new());
        Self { rules, budget, open, count: 1, batch, batch_steps: 0, batch_bytes: 0 }
    }

    /// Reads the number of a case.
    pub fn read(&self, reader: &mut Reader) -> Result<u64> {
        let number = reader.number()?;
        require(number < self.count, "there is no such case")?;
        Ok(number)
    }

    /// Replaces a case by its branches "no" and "yes".
    pub fn split(&mut self, number: u64, on: R::Disjunction, reader: &mut Reader) -> Result<()> {
        self.count += 2;
        self.add(number, Step::Split(on, self.count - 2), 0, reader)
    }

    /// Narrows or closes a case, by a bound that takes so many `bytes`.
    pub fn bound(
        &mut self,
        number: u64,
        bound: R::Bound,
        bytes: usize,
        reader: &mut Reader,
    ) -> Result<()> {
        self.add(number, Step::Bound(bound), bytes, reader)
    }

    fn add(&mut self, number: u64, step: Step<R>, bytes: usize, reader: &mut Reader) -> Result<()> {
        self.batch.entry(number).or_default().push((reader.records, step));
        self.batch_steps += 1;
        self.batch_bytes += bytes;
        let may_wait = self.batch_steps < LONGEST_BATCH && self.budget.may_wait(self.batch_bytes);
        if may_wait { Ok(()) } else { self.settle(reader) }
    }

    /// Follows the batch. Of several faults, it returns that of the earliest record.
    pub fn settle(&mut self, reader: &mut Reader) -> Result<()> {
        let batch = std::mem::take(&mut self.batch);
        let mut cases = Vec::from_iter(batch.keys().filter_map(|it| self.open.remove_entry(it)));
        let is_shared = self.batch_steps >= SHORTEST_SHARED_BATCH && batch.len() > 1;
        (self.batch_steps, self.batch_bytes) = (0, 0);
        let (sender, outcomes) = mpsc::channel();
        let follower = Follower { rules: &self.rules, budget: self.budget, batch: &batch, sender };
        match is_shared.then(|| self.budget.pool()).flatten() {
            Some(pool) => pool.scope(|scope| follower.spawn(scope, cases)),
            None => {
                while let Some((number, case)) = cases.pop() {
                    cases.extend(follower.follow(number, case));
                }
            }
        }
        let mut faults = Vec::new();
        self.open.extend(outcomes.try_iter().filter_map(|it| it.map_err(|f| faults.push(f)).ok()));
        let Some((record, fault)) = faults.into_iter().min_by_key(|&(record, _)| record) else {
            return Ok(());
        };
        reader.records = record;
        Err(fault)
    }

    pub fn are_closed(&self) -> bool {
        self.open.is_empty()
    }
}

/// Cases, each with its number.
type Numbered<Case> = Vec<(u64, Case)>;

/// Takes cases through their steps in one batch, and sends what becomes of them.
struct Follower<'a, R: Rules> {
    rules: &'a R,
    budget: &'a Budget<'a>,
    batch: &'a Batch<R>,
    sender: Sender<Outcome<R::Case>>,
}

impl<R: Rules> Follower<'_, R> {
    fn spawn<'s>(&'s self, scope: &Scope<'s>, cases: Numbered<R::Case>) {
        for (number, case) in cases {
            scope.spawn(move |scope| self.spawn(scope, self.follow(number, case)));
        }
    }

    /// Returns the case's children, if it is split.
    fn follow(&self, number: u64, mut case: R::Case) -> Numbered<R::Case> {
        for (record, step) in self.batch.get(&number).into_iter().flatten() {
            match self.take(step, &mut case) {
                Ok(None) => {}
                Ok(Some(children)) => return children,
                Err(fault) => return self.send(Err((*record, fault))),
            }
        }
        self.send(Ok((number, case)))
    }

    /// Returns the cases that replace this one, unless it stays open.
    fn take(&self, step: &Step<R>, case: &mut R::Case) -> Result<Option<Numbered<R::Case>>> {
        self.budget.check_time()?;
        match step {
            Step::Bound(bound) => Ok((!self.rules.narrow(case, bound)?).then(Vec::new)),
            Step::Split(disjunction, first) => {
                let mut children = Vec::new();
                for branch in [false, true] {
                    let child = self.rules.child(case, disjunction, branch)?;
                    children.extend(child.map(|child| (first + u64::from(branch), child)));
                }
                Ok(Some(children))
            }
        }
    }

    /// Ends the work on a case that has no children.
    fn send(&self, outcome: Outcome<R::Case>) -> Numbered<R::Case> {
        // The receiver outlives the follower.
        self.sender.send(outcome).ok();
        Vec::new()
    }
}

/// For each disjunction, the branch that a case is known to lie in.
pub type Facts = Vec<Option<bool>>;

/// Records a fact. Says whether that is free of contradiction.
pub fn learn(facts: &mut Facts, disjunction: usize, branch: bool) -> bool {
    *facts[disjunction].get_or_insert(branch) == branch
}
