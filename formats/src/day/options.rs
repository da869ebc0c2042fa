//! The options of reading, for three files at once.

use crate::options::{Key, OptionError, ReadOptions};
use crate::roles::Role;
use crate::table::Table;
use crate::{ReadError, Reading};

/// One of a day's files.
#[derive(Clone, Copy, PartialEq, Eq, strum::EnumString, strum::Display)]
#[strum(serialize_all = "lowercase", ascii_case_insensitive)]
pub enum Part {
    Stock,
    Orders,
    Floor,
}

/// Choices in reading a day's files. Start from the default, and [`set`](Self::set) each.
#[derive(Clone, Default)]
pub struct DayOptions {
    /// Those for every file that they fit.
    pub(super) shared: ReadOptions,
    /// Those for one [`Part`] alone.
    own: [ReadOptions; 3],
}

impl DayOptions {
    /// Like [`ReadOptions::set`]. A value of `column`, `header`, `sheet`, `encoding` or `decimal` that
    /// starts with `stock:`, `orders:` or `floor:` is for that file alone.
    pub fn set(&mut self, key: &str, value: &str) -> Result<(), OptionError> {
        let own = value
            .split_once(':')
            .and_then(|(part, rest)| Some((part.trim().parse::<Part>().ok()?, rest)));
        match own.filter(|_| Key::find(key).is_some_and(Key::is_of_the_file)) {
            Some((part, value)) => self.own[part as usize].set(key, value),
            None => self.shared.set(key, value),
        }
    }

    /// The options of a file. What is said of the floor and of the routes goes with the stock.
    pub(super) fn of(&self, part: Part) -> ReadOptions {
        let (mut options, own) = (self.shared.clone(), self.own[part as usize].clone());
        if part != Part::Stock {
            let ReadOptions { columns, header, sheet, encoding, decimal, legs, no_leg, .. } =
                options;
            options = ReadOptions {
                columns,
                header,
                sheet,
                encoding,
                decimal,
                legs,
                no_leg,
                ..Default::default()
            };
        }
        options.columns.retain(|&role, said| {
            part.has(role)
                && !(part != Part::Orders && role == Role::Name && said.cell().is("none"))
        });
        options.columns.extend(own.columns);
        options.header = own.header.or(options.header.filter(|_| part != Part::Floor));
        options.sheet = own.sheet.or(options.sheet);
        options.encoding = own.encoding.or(options.encoding);
        options.decimal = own.decimal.or(options.decimal);
        options
    }

    /// Takes from a table's options each column that was named for all files, and that it lacks.
    /// Returns the roles of those that it has.
    pub(super) fn fit(&self, part: Part, table: &mut Table<'_>) -> Vec<Role> {
        let shared = self.shared.columns.keys().copied();
        let shared = shared.filter(|role| {
            table.options.columns.contains_key(role)
                && !self.own[part as usize].columns.contains_key(role)
        });
        let (found, lacking): (Vec<_>, Vec<_>) =
            shared.partition(|&role| table.stated_column(role).is_ok());
        table.options.columns.retain(|role, _| !lacking.contains(role));
        found
    }
}

impl Part {
    /// Whether a column that is named for all files may be one of this file's.
    pub fn has(self, role: Role) -> bool {
        let is_of_walkways = matches!(role, Role::From | Role::To | Role::Cost);
        match self {
            Self::Orders => {
                matches!(role, Role::Name | Role::Family | Role::Pieces | Role::Order | Role::Wave)
            }
            Self::Stock => {
                !is_of_walkways && !matches!(role, Role::Pieces | Role::Order | Role::Wave)
            }
            Self::Floor => is_of_walkways,
        }
    }

    /// The fault, with options that are for this file alone, in a warehouse's words.
    pub fn narrow(self, mut error: ReadError) -> ReadError {
        for Reading { options, .. } in &mut error.readings {
            for (_, value) in
                options.iter_mut().filter(|it| Key::find(it.0).is_some_and(Key::is_of_the_file))
            {
                let renamed = [("name=", "bin="), ("family=", "sku=")]
                    .into_iter()
                    .find_map(|(old, new)| Some(format!("{new}{}", value.strip_prefix(old)?)));
                if value.split_once(':').is_none_or(|(part, _)| part.parse::<Self>().is_err()) {
                    *value = format!("{self}:{}", renamed.as_ref().unwrap_or(value));
                }
            }
        }
        error
    }
}
