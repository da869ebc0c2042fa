//! Tries out the readings of an ambiguous file, so that each one that is offered is complete.

use ftsp_model::NamedInstance;

use crate::containers::Page;
use crate::{ReadError, ReadOptions, Reading, decide};

/// The bytes of a file that is read again. A larger one is asked about step by step.
const MAX_BYTES: usize = 1 << 20;

type Outcome = (Reading, Result<NamedInstance, ReadError>);

/// Reads the pages. Where all their readings give the same problem, there is nothing to ask.
pub fn instance(pages: &[Page], given: &ReadOptions) -> Result<NamedInstance, ReadError> {
    let mut error = match decide::instance(pages, given) {
        Err(error) if error.path == pages[0].path => error,
        outcome => return outcome,
    };
    if pages.iter().map(Page::bytes).sum::<usize>() > MAX_BYTES {
        return Err(error);
    }

    let readings = std::mem::take(&mut error.readings).into_iter();
    let mut outcomes = Vec::from_iter(readings.flat_map(|it| follow(pages, given, it)));
    if let [(_, Ok(first)), others @ ..] = &outcomes[..]
        && !others.is_empty()
        && others.iter().all(|(_, it)| it.as_ref().is_ok_and(|it| it.instance == first.instance))
    {
        return Ok(first.clone());
    }
    if outcomes.iter().any(|(_, outcome)| outcome.is_ok()) {
        outcomes.retain(|(_, it)| it.as_ref().err().is_none_or(|error| !error.readings.is_empty()));
    }
    error.readings = outcomes.into_iter().map(|(reading, _)| reading).collect();
    Err(error)
}

/// What comes of a reading, or of each of those into which one further question splits it.
fn follow(pages: &[Page], given: &ReadOptions, reading: Reading) -> Vec<Outcome> {
    let attempt = |reading: &Reading| {
        let mut options = given.clone();
        let set = reading.options.iter().try_for_each(|(key, value)| options.set(key, value));
        set.map_err(|error| ReadError::new(&pages[0].path, None, error))?;
        decide::instance(pages, &options)
    };
    let is_settled = |option: &_| reading.options.iter().any(|own| subject(own) == subject(option));
    match attempt(&reading) {
        Err(ReadError { ref readings, .. })
            if (1..=2).contains(&readings.len())
                && !readings.iter().flat_map(|it| &it.options).any(is_settled) =>
        {
            let joined = readings.iter().map(|next| Reading {
                meaning: format!("{}, and {}", reading.meaning, next.meaning),
                options: [&reading.options[..], &next.options].concat(),
            });
            joined.map(|reading| (reading.clone(), attempt(&reading))).collect()
        }
        outcome => vec![(reading, outcome)],
    }
}

/// What an option settles: its key, or a column's role.
fn subject<'a>((key, value): &'a (&str, String)) -> &'a str {
    value.split_once('=').filter(|_| *key == "column").map_or(key, |(role, _)| role)
}
