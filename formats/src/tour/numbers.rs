//! A tour as numbers alone: Concorde's `.sol`, which counts them first, or a plain list.

use super::{Listing, MAX_STOPS, TOO_LONG};
use crate::cell::Cell;
use crate::fault::{Parsed, require};
use crate::names::Names;
use crate::published::scan::Block;
use ftsp_model::NamedInstance;

/// Reads a file of whole numbers, if it is one.
pub(super) fn parse(file: Block<'_>, named: &NamedInstance) -> Parsed<Option<Listing>> {
    let Some(first) = file.lines().find(|line| {
        line.text.starts_with(|c: char| c == '[' || c.is_ascii_digit()) && !is_title(line.text)
    }) else {
        return Ok(None);
    };
    let mut stops = Vec::new();
    for line in file.lines().skip_while(|line| line.number < first.number) {
        for text in words(line.text) {
            let Ok(number) = Cell::of(text).count() else { return Ok(None) };
            require!(stops.len() <= MAX_STOPS, line.number, "{TOO_LONG}");
            stops.push((number, Some(line.number)));
        }
    }
    let instance = &named.instance;
    let Some((&(count, _), rest)) = stops.split_first() else { return Ok(None) };
    // In a list of one node on each line, the first may equal the number of the others by chance.
    let is_alone = words(first.text).count() == 1;
    let is_wrapped = rest.windows(2).any(|pair| pair[0].1 == pair[1].1);
    if is_alone
        && (is_wrapped
            || (count == rest.len()
                && count == instance.nodes()
                && rest.iter().any(|it| it.0 == 0)))
    {
        let found = rest.len();
        require!(
            count == found,
            first.number,
            "this line counts {count} nodes, but {found} follow"
        );
        let from_one = instance.shape().depot && rest.iter().all(|&(number, _)| number > 0);
        let stops = rest.to_vec();
        return Ok(Some(if from_one {
            Listing::of_numbers(stops, instance)
        } else {
            Listing::new(stops, 0, instance)
        }));
    }
    let Some(labels) = &named.labels else { return Ok(Some(Listing::of_numbers(stops, instance))) };
    // Where places have numbers for names, a number is a name. Where they have other names, only a
    // 0 for the depot shows how the numbers count.
    let names = Names::new(labels.clone());
    let by_name =
        stops.iter().map(|&(number, line)| Some((names.find(&number.to_string())?, line)));
    if let Some(stops) = by_name.collect() {
        return Ok(Some(Listing::new(stops, 0, instance)));
    }
    let has_zero = stops.iter().any(|&(number, _)| number == 0) && names.find("0").is_none();
    Ok(has_zero.then(|| Listing::new(stops, 0, instance)))
}

fn words(line: &str) -> impl Iterator<Item = &str> {
    line.split(|c: char| c.is_whitespace() || "[],;\"".contains(c)).filter(|word| !word.is_empty())
}

fn is_title(line: &str) -> bool {
    words(line).any(|word| !Cell::of(word).is_number())
}
