//! What the two kinds of tree share: numbered cases, each of which is split or closed.

use std::collections::HashMap;

use crate::fault::{Result, require};
use crate::reader::Reader;

pub const SPLIT: u64 = 3;
pub const BOUND: u64 = 4;

pub trait Tree {
    /// Follows one record.
    fn read(&mut self, kind: u64, reader: &mut Reader) -> Result<()>;

    /// Whether it has ruled out every tour within the cutoff.
    fn is_closed(&self) -> bool;
}

/// The cases that may hold a tour within the cutoff. A record about any other case changes nothing.
pub struct Cases<Case> {
    pub open: HashMap<u64, Case>,
    count: u64,
}

impl<Case> Cases<Case> {
    pub fn new(root: Case) -> Self {
        Self { open: HashMap::from([(0, root)]), count: 1 }
    }

    /// Reads the number of a case.
    pub fn read(&self, reader: &mut Reader) -> Result<u64> {
        let number = reader.number()?;
        require(number < self.count, "there is no such case")?;
        Ok(number)
    }

    /// Replaces a case by its `child` for "no" and that for "yes". `None` is a contradiction.
    pub fn split(
        &mut self,
        number: u64,
        child: impl Fn(&Case, bool) -> Result<Option<Case>>,
    ) -> Result<()> {
        if let Some(case) = self.open.remove(&number) {
            for branch in [false, true] {
                let number = self.count + u64::from(branch);
                self.open.extend(child(&case, branch)?.map(|child| (number, child)));
            }
        }
        self.count += 2;
        Ok(())
    }
}

/// For each disjunction, the branch that a case is known to lie in.
pub type Facts = Vec<Option<bool>>;

/// Records a fact. Says whether that is free of contradiction.
pub fn learn(facts: &mut Facts, disjunction: usize, branch: bool) -> bool {
    *facts[disjunction].get_or_insert(branch) == branch
}
