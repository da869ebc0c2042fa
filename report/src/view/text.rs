//! Numbers and the user's names, as people and file systems take them.

use std::collections::{HashMap, HashSet};

use ftsp_model::{Amount, NamedInstance, Tour};

/// The longest stem of a file's name: enough to tell it by, and well within any file system.
const LONGEST_STEM: usize = 60;

/// A cost as people read it: to two decimals, as published ones are, unless it is small.
pub fn brief(cost: f64) -> String {
    let text = if cost >= 1.0 { format!("{cost:.2}") } else { format!("{cost:.6}") };
    text.trim_end_matches('0').trim_end_matches('.').into()
}

/// How an instance's costs are measured, and in what unit.
pub fn measure(named: &NamedInstance) -> String {
    let metric = named.instance.costs().name();
    let given = if metric == "matrix" { "its own units" } else { "the coordinates' units" };
    let rate = Some(named.instance.rate()).filter(|&rate| rate != 1.0);
    let rate = rate.map(|rate| format!(", at {rate} each")).unwrap_or_default();
    format!("{metric}, in {}{rate}", printable(named.distance_unit().unwrap_or(given)))
}

/// The name of each stop of a tour. Where a place may hold several families, it says which it picks,
/// and in an order in pieces how many.
pub fn stop_names(named: &NamedInstance, tour: &Tour) -> Vec<String> {
    let mut names = Vec::from_iter(tour.nodes().iter().map(|&node| named.label(node)));
    let picks = takings(named, tour)
        .or_else(|| named.instance.shares_places().then(|| named.picks(tour)).flatten());
    for (name, picks) in names.iter_mut().zip(picks.unwrap_or_default()) {
        if !picks.is_empty() {
            *name += &format!(" ({})", picks.join(", "));
        }
    }
    names
}

/// What each stop takes of an order in pieces, as in `4 × bolts`.
pub fn takings(named: &NamedInstance, tour: &Tour) -> Option<Vec<Vec<String>>> {
    let kind = if named.family_labels.is_some() { "" } else { "family " };
    let taking = |it: &Amount| format!("{} × {kind}{}", it.pieces, named.family_label(it.family));
    let amounts = tour.amounts(&named.instance)?;
    Some(amounts.iter().map(|stop| stop.iter().map(taking).collect()).collect())
}

/// "1 run" or "2 runs".
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// One line of text, without the characters that XML forbids.
pub fn printable(text: &str) -> String {
    text.replace(|c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}'), " ")
}

/// One line of text that a terminal shows and does not obey.
pub fn escape(text: &str) -> String {
    let shown = |c: char| if c.is_control() { c.escape_default().to_string() } else { c.into() };
    text.chars().map(shown).collect()
}

/// Lines that a terminal shows and does not obey. Any control character but a line end or a tab is
/// spelt as in JSON, so that JSON keeps its meaning.
pub fn escape_as_json(text: &str) -> String {
    let mut shown = String::with_capacity(text.len());
    for character in text.chars() {
        if character.is_control() && !matches!(character, '\n' | '\t') {
            shown += &format!("\\u{:04x}", u32::from(character));
        } else {
            shown.push(character);
        }
    }
    shown
}

/// Printable text of at most `length` characters.
pub fn shortened(text: &str, length: usize) -> String {
    if text.chars().count() <= length {
        return printable(text);
    }
    printable(&String::from_iter(text.chars().take(length - 1).chain(['…'])))
}

/// A stem for each name's files. None leads out of its folder, and no two differ only in case.
pub fn file_stems<'a>(names: impl IntoIterator<Item = &'a str>) -> Vec<String> {
    let (mut taken, mut copies) = (HashSet::new(), HashMap::new());
    let stem = |name: &str| {
        let plain = |c: char| if c.is_ascii_alphanumeric() || c == '-' { c } else { '_' };
        let base = String::from_iter(name.chars().take(LONGEST_STEM).map(plain));
        let (mut stem, copy) = (base.clone(), copies.entry(base.to_ascii_lowercase()).or_insert(1));
        while !taken.insert(stem.to_ascii_lowercase()) {
            *copy += 1;
            stem = format!("{base}-{copy}");
        }
        stem
    };
    names.into_iter().map(stem).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn file_stems_are_distinct_and_stay_in_their_folder() {
        let stems = file_stems(["att48_1", "../a", "ATT48_1", "..\\a", "___a-2"]);
        assert_eq!(stems, ["att48_1", "___a", "ATT48_1-2", "___a-2", "___a-2-2"]);
    }
}
