//! What a path must remember of one family: the members that it has visited, until they are enough.

use std::collections::BTreeMap;

use crate::common::problem::Cover;

/// Digit 0 stands for no visit, the last digit for all of them, and each other for a set of
/// members.
pub struct FamilyStates {
    /// For each digit, the members that may come next, each with the higher digit that it leads to.
    pub steps: Vec<Vec<(usize, usize)>>,
}

impl FamilyStates {
    /// How many digits a family would have.
    pub fn count(family: &Cover) -> f64 {
        let grow = |sets: &mut f64, size: usize| {
            let more = *sets * (family.members().len() - size) as f64 / (size + 1) as f64;
            Some(std::mem::replace(sets, more))
        };
        1.0 + (0..family.demand()).scan(1.0, grow).sum::<f64>()
    }

    pub fn new(family: &Cover) -> Self {
        let served = Self::count(family).round() as usize - 1;
        let (mut sets, mut digits) = (vec![Vec::new()], BTreeMap::new());
        let mut steps = vec![Vec::new(); served + 1];
        for digit in 0..served {
            for &member in family.members() {
                let mut set = sets[digit].clone();
                let Err(place) = set.binary_search(&member) else { continue };
                set.insert(place, member);
                let next = match set.len() == family.demand() {
                    true => served,
                    false => *digits.entry(set).or_insert_with_key(|set| {
                        sets.push(set.clone());
                        sets.len() - 1
                    }),
                };
                steps[digit].push((member, next));
            }
        }
        Self { steps }
    }

    /// The steps that lead to a digit: from which, and by which member.
    pub fn steps_to(&self, digit: usize) -> impl Iterator<Item = (usize, usize)> {
        self.steps[..digit].iter().enumerate().flat_map(move |(before, steps)| {
            let leading = steps.iter().filter(move |&&(_, next)| next == digit);
            leading.map(move |&(member, _)| (before, member))
        })
    }
}
