//! A solver's `seeds`: a list of numbers and ranges, or one range.

use std::ops::RangeInclusive;

use toml::Value;

use super::MAX_JOBS;

/// The ways of writing a range, each before any that is a part of it. All include both ends.
const RANGE_SIGNS: [&str; 6] = ["..=", "...", "..", "-", "–", " to "];

/// The seeds in rising order, or what is wrong with them, to follow the key in a sentence.
pub fn read(value: &Value) -> Result<Vec<i64>, String> {
    let items = match value {
        Value::Array(items) => items,
        Value::Integer(number) => {
            return Err(format!(
                "must be [{number}] for that seed, or \"1..{number}\" for so many"
            ));
        }
        other => std::slice::from_ref(other),
    };
    let mut seeds = Vec::new();
    for item in items {
        let range =
            range(item).ok_or("must hold whole numbers, or rising ranges such as \"1..30\"")?;
        seeds.extend(range.take(MAX_JOBS + 1));
        if seeds.len() > MAX_JOBS {
            return Err(format!("holds more than the limit of {MAX_JOBS}"));
        }
    }
    seeds.sort_unstable();
    if seeds.first().is_none_or(|&least| least < 0) {
        return Err("must hold at least one seed, and none below 0".into());
    }
    let repeated = seeds.windows(2).find(|pair| pair[0] == pair[1]).map(|pair| pair[0]);
    repeated.map_or(Ok(seeds), |seed| Err(format!("holds {seed} twice")))
}

fn range(item: &Value) -> Option<RangeInclusive<i64>> {
    if let Value::Integer(seed) = *item {
        return Some(seed..=seed);
    }
    let text = item.as_str()?;
    let (first, last) = RANGE_SIGNS.iter().find_map(|sign| text.split_once(sign))?;
    Some(first.trim().parse().ok()?..=last.trim().parse().ok()?).filter(|it| !it.is_empty())
}

#[cfg(test)]
mod tests {
    fn seeds(text: &str) -> Result<Vec<i64>, String> {
        super::read(&text.parse().unwrap())
    }

    #[test]
    fn a_range_includes_both_ends_however_it_is_written() {
        for text in ["'1..3'", "'1-3'", "'1 to 3'", "'1..=3'", "[3, '1 .. 2']"] {
            assert_eq!(seeds(text), Ok(vec![1, 2, 3]), "{text}");
        }
    }

    #[test]
    fn what_is_ambiguous_empty_repeated_or_endless_is_refused() {
        for (text, cause) in [
            ("10", "[10] for that seed, or \"1..10\""),
            ("'3..1'", "rising ranges"),
            ("[1.5]", "whole numbers"),
            ("[2, '1..3']", "holds 2 twice"),
            ("'0..9223372036854775807'", "more than the limit"),
        ] {
            assert!(seeds(text).unwrap_err().contains(cause), "{text}");
        }
    }
}
