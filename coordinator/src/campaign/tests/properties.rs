//! Seeded searches for panics and misreads. `PROPTEST_CASES` makes them longer.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select, subsequence};
use proptest::test_runner::RngSeed;

use super::tolerance::{CLEAN, RETYPINGS};
use super::*;

/// Pieces that mean something to TOML.
#[rustfmt::skip]
const SPLINTERS: [&str; 22] = [
    "", " ", "\n", "\t", ",", ";", ":", "=", "#", "\"", "\"\"\"", "'", "“", "\\u", "[", "]", "{", "}",
    "é", "0", "-1", "99999999999999999999",
];

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn retypings_together_change_nothing(retypings in subsequence(&RETYPINGS[..], 0..8)) {
        let text = retypings.iter().fold(CLEAN.to_owned(), |text, (old, new)| text.replace(old, new));
        prop_assert_eq!(meaning(&read(&text).expect(&text)), meaning(&read(CLEAN).unwrap()));
    }

    #[test]
    fn a_name_keeps_its_letters_whatever_it_looks_like(
        name in "[aB][aB#=:;,“”'\"\\\\\\[\\]{} ]{0,9}",
    ) {
        let name = toml::Value::from(name);
        let text = format!("Name = {name}\ninstances = ['mine']\nSolver = [{{ Method = 'lns' }}]");
        prop_assert_eq!(Some(&*read(text).unwrap().name), name.as_str());
    }

    #[test]
    fn a_damaged_file_is_refused_at_one_of_its_lines_or_has_sound_settings(
        edits in vec((any::<Index>(), 0..4usize, select(&SPLINTERS[..])), 1..4),
    ) {
        let mut text = Vec::from_iter(CLEAN.replace("mine/b.txt", "mine").chars());
        for (place, length, splinter) in edits {
            let start = place.index(text.len() + 1);
            text.splice(start..text.len().min(start + length), splinter.chars());
        }
        let text = String::from_iter(text);
        match read(&text) {
            Err(error) => prop_assert!(error.line <= Some(text.split('\n').count())),
            Ok(campaign) => prop_assert!(campaign.solvers.iter().all(|s| s.settings.validate().is_ok())),
        }
    }
}
