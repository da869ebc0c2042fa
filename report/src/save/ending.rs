//! The format that a file's name asks for.

use std::path::Path;

use super::SaveError;

/// Endings that say nothing of a file's format.
const NEUTRAL: [&str; 5] = ["bin", "cert", "dat", "out", "tmp"];

/// The longest ending that is taken to name a format, as `topojson` does. That of `mktemp` is longer.
const LONGEST: usize = 8;

/// The one of `endings` that the name has, in any letter case. A name that asks for no format, such
/// as `/dev/stdout` or `run-0.5`, gets the first. One that asks for another is refused.
pub fn choose_ending<'a>(path: &Path, endings: &[&'a str]) -> Result<&'a str, SaveError> {
    let own = path.extension().unwrap_or_default().to_string_lossy().to_ascii_lowercase();
    let names_a_format = own.len() <= LONGEST
        && own.chars().all(|c| c.is_ascii_alphanumeric())
        && own.chars().any(|c| c.is_ascii_alphabetic())
        && !NEUTRAL.contains(&own.as_str());
    let chosen = endings.iter().find(|&&ending| ending == own || !names_a_format);
    chosen.copied().ok_or_else(|| {
        let listed = endings.join(" or .").replacen(" or ", ", ", endings.len().saturating_sub(2));
        let cause = format!("ftsp writes no .{own} here, so the name should end in .{listed}");
        SaveError::refusal(path, cause)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn chosen(name: &str) -> Result<&str, String> {
        choose_ending(Path::new(name), &["json", "csv", "gpx"]).map_err(|error| error.to_string())
    }

    #[test]
    fn a_known_ending_chooses_and_a_name_without_one_gets_the_first() {
        assert_eq!(["r.CSV", "a.json.Gpx"].map(chosen), [Ok("csv"), Ok("gpx")]);
        for name in ["r", "a.csv/r", "/dev/fd/3", "run-0.5", "0.5_b", "tmp.Ab3dEf6hIj", "r.OUT"] {
            assert_eq!(chosen(name), Ok("json"), "{name}");
        }
    }

    #[test]
    fn another_format_is_refused_with_those_that_are_written() {
        for name in ["r.xlsx", "r.KML", "r.csv.gz", "r.7z", "r.txt"] {
            assert!(chosen(name).unwrap_err().ends_with("end in .json, .csv or .gpx"), "{name}");
        }
    }
}
