//! Bins whose codes say where they are, as `A-07-2` does under `{aisle}-{bay}-{level}`.

use crate::fault::Parsed;
use crate::options::Said;

/// A code with more letters or digits than this in one field is no place in a building.
const LONGEST_FIELD: usize = 6;

#[derive(Clone, Copy, PartialEq, Eq, strum::EnumString, strum::VariantNames)]
#[strum(serialize_all = "kebab-case", ascii_case_insensitive)]
enum Field {
    Aisle,
    /// Two racks face each aisle: 1 and 2 the first.
    Rack,
    Bay,
    /// Two face each other in each bay: 1 and 2 in the first.
    OddEvenBay,
    Level,
    /// Anything that takes no walking, such as a side or a compartment.
    Any,
}

enum Piece {
    Text(String),
    /// With its number of characters, if that is stated.
    Field(Field, Option<usize>),
}

pub struct Pattern(Vec<Piece>);

/// What a bin's code says.
#[derive(Default)]
pub struct Address<'a> {
    pub aisle: u32,
    pub bay: u32,
    pub level: Option<&'a str>,
}

impl Pattern {
    pub fn new(said: &Said) -> Parsed<Self> {
        use strum::VariantNames;
        let fault = || {
            said.fault(format!(
                "`bin-pattern` takes one field for the aisle and one for the bay, as in \
                 `{{aisle}}-{{bay}}-{{level}}`, not {}. The fields are {}",
                said.cell(),
                Field::VARIANTS.join(", ")
            ))
        };
        let mut parts = said.cell().text.split('{');
        let mut pieces = Vec::from_iter(parts.next().map(|text| Piece::Text(text.into())));
        for part in parts {
            let (field, text) = part.split_once('}').ok_or_else(fault)?;
            let (name, width) =
                field.split_once(':').map_or((field, None), |it| (it.0, Some(it.1)));
            let width = width.map(|it| it.parse().ok().filter(|&it| it > 0).ok_or_else(fault));
            pieces.push(Piece::Field(name.parse().map_err(|_| fault())?, width.transpose()?));
            pieces.push(Piece::Text(text.into()));
        }
        let count = |fields: [Field; 2]| {
            pieces
                .iter()
                .filter(|it| matches!(it, Piece::Field(it, _) if fields.contains(it)))
                .count()
        };
        let is_whole =
            [[Field::Aisle, Field::Rack], [Field::Bay, Field::OddEvenBay]].map(count) == [1; 2];
        if is_whole { Ok(Self(pieces)) } else { Err(fault()) }
    }

    /// The number of the aisle that a code's aisle or rack stands for.
    pub fn aisle(&self, text: &str) -> Option<u32> {
        let has_racks = self.0.iter().any(|piece| matches!(piece, Piece::Field(Field::Rack, _)));
        Some(ordinal(text)?.div_ceil(1 + u32::from(has_racks)))
    }

    /// A field with no width takes all the digits, or all the letters, that follow.
    pub fn read<'a>(&self, mut code: &'a str) -> Option<Address<'a>> {
        let mut address = Address::default();
        for piece in &self.0 {
            let length = match piece {
                Piece::Text(text) => text.len(),
                Piece::Field(_, Some(width)) => *width,
                Piece::Field(_, None) => {
                    let digits = code.bytes().take_while(u8::is_ascii_digit).count();
                    digits.max(code.bytes().take_while(u8::is_ascii_alphabetic).count()).max(1)
                }
            };
            let (found, rest) = code.split_at_checked(length)?;
            match piece {
                Piece::Text(text) => text.eq_ignore_ascii_case(found).then_some(())?,
                Piece::Field(Field::Aisle | Field::Rack, _) => address.aisle = self.aisle(found)?,
                Piece::Field(Field::Bay, _) => address.bay = ordinal(found)?,
                Piece::Field(Field::OddEvenBay, _) => address.bay = ordinal(found)?.div_ceil(2),
                Piece::Field(Field::Level, _) => address.level = Some(found),
                Piece::Field(Field::Any, _) => {}
            }
            code = rest;
        }
        code.is_empty().then_some(address)
    }
}

/// The number that digits spell, or that letters have among a spreadsheet's columns.
pub fn ordinal(text: &str) -> Option<u32> {
    let letter =
        |byte: u8| byte.is_ascii_alphabetic().then(|| byte.to_ascii_uppercase() - b'A' + 1);
    let in_letters = || text.bytes().try_fold(0, |sum, it| Some(26 * sum + u32::from(letter(it)?)));
    (1..=LONGEST_FIELD).contains(&text.len()).then(|| text.parse().ok().or_else(in_letters))?
}
