//! Flags whose values are the names of one of the model's enums, as campaign files spell them.

use std::fmt::Display;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use serde::de::value::StrDeserializer;
use serde::de::{self, DeserializeOwned};

/// A parser that accepts and lists each variant of `T`, but the one that only campaigns have.
pub fn choice<T>() -> impl TypedValueParser<Value = T>
where
    T: DeserializeOwned + Clone + Send + Sync + 'static,
{
    let parse = |name: &str| T::deserialize(StrDeserializer::<Expected>::new(name));
    let names = parse("").err().map_or(&[][..], |expected| expected.0);
    PossibleValuesParser::new(names.iter().filter(|&&name| name != "external"))
        .try_map(move |name| parse(&name))
}

/// The names that serde would have accepted. Its error for an unknown one is where it tells them.
#[derive(Debug, thiserror::Error)]
#[error("expected one of {0:?}")]
struct Expected(&'static [&'static str]);

impl de::Error for Expected {
    fn custom<T: Display>(_: T) -> Self {
        Self(&[])
    }

    fn unknown_variant(_: &str, expected: &'static [&'static str]) -> Self {
        Self(expected)
    }
}
