//! The version of a server.

use std::fmt;

/// Its numbers, the major one first. There is at least one.
#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Version(Vec<u32>);

impl Version {
    pub fn new(major: u32, rest: &[u32]) -> Self {
        Self([&[major], rest].concat())
    }

    /// The first in a text such as `nats-server: v2.9.10`.
    pub fn in_text(text: &str) -> Option<Self> {
        let from_digit = &text[text.find(|c: char| c.is_ascii_digit())?..];
        let dotted = from_digit.split(|c: char| !c.is_ascii_digit() && c != '.').next()?;
        let numbers = Vec::from_iter(dotted.split('.').map_while(|number| number.parse().ok()));
        numbers.split_first().map(|(&major, rest)| Self::new(major, rest))
    }

    pub fn major(&self) -> u32 {
        self.0[0]
    }
}

impl fmt::Display for Version {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&Vec::from_iter(self.0.iter().map(u32::to_string)).join("."))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn versions_are_read_as_the_servers_print_them_and_compare_by_number() {
        for (text, version) in [
            ("postgres (PostgreSQL) 15.8 (Debian 15.8-0+deb12u1)", Some("15.8")),
            ("postgres (PostgreSQL) 18beta1", Some("18")),
            ("nats-server: v2.11.0-RC.1", Some("2.11.0")),
            ("no such option", None),
        ] {
            assert_eq!(Version::in_text(text).map(|found| found.to_string()).as_deref(), version);
        }
        assert!(Version::new(2, &[10, 0]) > Version::new(2, &[9]));
    }
}
