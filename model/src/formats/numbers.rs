//! Real numbers with a decimal point or a decimal comma, and never a guess between the two.

use super::fault::{Fault, Parsed, require};
use super::scan::Field;
use crate::costs::overflows;
use crate::limits::MAX_COORDINATE;

/// Reads the real numbers of one file, and remembers what shows how they are written.
#[derive(Default)]
pub(super) struct Reals<'a> {
    /// The first number with a point.
    point: Option<Field<'a>>,
    /// The first number with a comma.
    comma: Option<Field<'a>>,
    /// Whether some comma cannot be a thousands separator.
    comma_is_decimal: bool,
}

impl<'a> Reals<'a> {
    /// Any number, infinite or NaN too.
    pub fn any(&mut self, field: Field<'a>) -> Parsed<f64> {
        if let Ok(value) = field.text.parse() {
            if self.point.is_none() && field.text.contains('.') {
                self.point = Some(field);
            }
            return Ok(value);
        }
        let respelled = field.text.replace(',', ".").replace('−', "-");
        let value = respelled.parse().map_err(|_| not_a_number(field))?;
        if field.text.contains(',') {
            self.comma.get_or_insert(field);
            self.comma_is_decimal |= !may_group_thousands(&respelled);
        }
        Ok(value)
    }

    pub fn coordinate(&mut self, field: Field<'a>) -> Parsed<f64> {
        let value = self.any(field)?;
        require!(
            value.abs() <= MAX_COORDINATE,
            field.line,
            "the coordinate {field} must be a finite number, at most {MAX_COORDINATE:e} in size"
        );
        Ok(value)
    }

    /// A cost between two of `nodes` nodes.
    pub fn cost(&mut self, field: Field<'a>, nodes: usize) -> Parsed<f64> {
        let cost = self.any(field)?;
        require!(!cost.is_nan(), field.line, "the cost {field} is not a number");
        require!(cost >= 0.0, field.line, "the cost {field} is negative");
        require!(
            cost.is_finite(),
            field.line,
            "the cost {field} is infinite: give a forbidden leg a large finite cost"
        );
        require!(
            !overflows(cost, nodes),
            field.line,
            "the cost {field} could overflow a tour's sum"
        );
        Ok(cost)
    }

    /// Refuses a file whose numbers could have been meant otherwise than they were read.
    pub fn finish(self) -> Parsed<()> {
        let Some(comma) = self.comma else { return Ok(()) };
        if let Some(point) = self.point {
            let cause = format!(
                "{comma} has a comma but {point} on line {} has a point: use one decimal mark, \
                 and no thousands separators",
                point.line
            );
            return Err(Fault::at(comma.line, cause));
        }
        require!(
            self.comma_is_decimal,
            comma.line,
            "the comma in {comma} may mark decimals or thousands: use a decimal point, and no \
             thousands separators"
        );
        Ok(())
    }
}

fn not_a_number(field: Field<'_>) -> Fault {
    let grouped = field.text.chars().all(|c| c.is_ascii_digit() || ".,' -".contains(c))
        && field.text.ends_with(|c: char| c.is_ascii_digit());
    let hint = if grouped { ": write it without thousands separators" } else { "" };
    Fault::at(field.line, format!("expected a number, found {field}{hint}"))
}

/// Whether a number reads like `12.345`, as opposed to `0.345`, `1234.567` or `12.34`.
fn may_group_thousands(number: &str) -> bool {
    number.trim_start_matches(['-', '+']).split_once('.').is_some_and(|(whole, fraction)| {
        (1..=3).contains(&whole.len()) && !whole.starts_with('0') && fraction.len() == 3
    })
}
