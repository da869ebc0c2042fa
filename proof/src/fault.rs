//! Why a certificate proves nothing.

pub type Result<T, E = Fault> = std::result::Result<T, E>;

pub enum Fault {
    False(&'static str),
    /// It may be true, but cannot be checked here.
    Beyond(&'static str),
    Unreadable(std::io::Error),
}

pub fn require(condition: bool, cause: &'static str) -> Result<()> {
    if condition { Ok(()) } else { Err(Fault::False(cause)) }
}

/// Where and why a certificate proves nothing.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{}: {cause}", if *record == 0 { "as a whole".into() } else { format!("at record {record}") })]
#[non_exhaustive]
pub struct Rejection {
    /// The record, counted from 1, or 0 for the file as a whole.
    pub record: u64,
    /// What is wrong there.
    pub cause: String,
    /// Whether it is false or damaged. If not, it passed a limit or could not be read.
    pub is_false: bool,
}

impl Fault {
    pub fn at(self, record: u64) -> Rejection {
        let (cause, is_false) = match self {
            Self::False(cause) => (cause.into(), true),
            Self::Beyond(cause) => (cause.into(), false),
            Self::Unreadable(error) => (error.to_string(), false),
        };
        Rejection { record, cause, is_false }
    }
}

impl From<std::io::Error> for Fault {
    fn from(error: std::io::Error) -> Self {
        Self::Unreadable(error)
    }
}
