//! The overrides in stored settings. JSON gets typed values, which SQL can compare. A binary format
//! keeps the text, since it cannot tell a value's type from its bytes. There an external program's
//! string stands in double quotes, which tell `"007"` from 7.

use std::collections::BTreeMap;

use serde::{Deserialize, Deserializer, Serialize, Serializer};

type Overrides = BTreeMap<String, String>;

#[derive(Serialize, Deserialize)]
#[serde(untagged)]
pub enum Typed {
    None,
    Switch(bool),
    Whole(i64),
    Real(f64),
    Text(String),
}

impl Typed {
    pub fn of(text: &str) -> Self {
        let typed = text.parse().map(Self::Switch).or_else(|_| text.parse().map(Self::Whole));
        match typed.or_else(|_| text.parse().map(Self::Real)) {
            Ok(typed) => typed,
            Err(_) if text == "none" => Self::None,
            Err(_) => {
                let unquoted = text.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
                Self::Text(unquoted.unwrap_or(text).into())
            }
        }
    }

    fn into_text(self) -> String {
        match self {
            Self::None => "none".into(),
            Self::Switch(value) => value.to_string(),
            Self::Whole(value) => value.to_string(),
            Self::Real(value) => value.to_string(),
            Self::Text(text) => format!("\"{text}\""),
        }
    }
}

pub fn serialize<S: Serializer>(overrides: &Overrides, serializer: S) -> Result<S::Ok, S::Error> {
    if !serializer.is_human_readable() {
        return overrides.serialize(serializer);
    }
    serializer.collect_map(overrides.iter().map(|(name, text)| (name, Typed::of(text))))
}

pub fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Overrides, D::Error> {
    if !deserializer.is_human_readable() {
        return Overrides::deserialize(deserializer);
    }
    let typed = BTreeMap::<String, Typed>::deserialize(deserializer)?;
    Ok(typed.into_iter().map(|(name, value)| (name, value.into_text())).collect())
}
