//! Real numbers with a decimal point or a decimal comma, and never a guess between the two.

use super::fault::{Fault, Parsed, require};
use super::scan::Field;
use crate::limits::MAX_COORDINATE;
use ftsp_model::limits::overflows;

/// Reads the real numbers of one file, and remembers what shows how they are written.
#[derive(Default)]
pub(super) struct Reals {
    points: Mark,
    commas: Mark,
    /// Whether a number from 1 to 999 is written with neither.
    has_whole: bool,
}

/// What has been seen of the point, or of the comma.
#[derive(Default)]
struct Mark {
    /// The first number to have it, quoted, and its line.
    first: Option<(String, usize)>,
    /// Whether it stands somewhere that no thousands separator can.
    surely_decimal: bool,
}

impl Mark {
    fn observe(&mut self, field: Field<'_>, mark: char) {
        if !self.surely_decimal
            && let Some((whole, fraction)) = field.text.split_once(mark)
        {
            self.first.get_or_insert_with(|| (field.to_string(), field.line));
            // `12.345` may group thousands, where `0.345`, `1234.567` and `12.34` cannot.
            let whole = whole.trim_start_matches(['-', '+', '−']);
            self.surely_decimal =
                !(1..=3).contains(&whole.len()) || whole.starts_with('0') || fraction.len() != 3;
        }
    }
}

impl Reals {
    /// Any number, infinite or NaN too.
    pub fn any(&mut self, field: Field<'_>) -> Parsed<f64> {
        self.points.observe(field, '.');
        self.commas.observe(field, ',');
        let number = field.real().ok_or_else(|| not_a_number(field))?;
        self.has_whole |= field.text.len() <= 3 && number >= 1.0;
        Ok(number)
    }

    pub fn coordinate(&mut self, field: Field<'_>) -> Parsed<f64> {
        let value = self.any(field)?;
        require!(
            value.abs() <= MAX_COORDINATE,
            field.line,
            "the coordinate {field} must be a finite number, at most {MAX_COORDINATE:e} in size"
        );
        Ok(value)
    }

    /// A cost between two of `nodes` nodes.
    pub fn cost(&mut self, field: Field<'_>, nodes: usize) -> Parsed<f64> {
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
    pub fn finish(&self) -> Parsed<()> {
        let Some((comma, line)) = &self.commas.first else { return Ok(()) };
        if let Some((point, other_line)) = &self.points.first {
            let cause = format!(
                "{comma} has a comma but {point} on line {other_line} has a point: use one decimal \
                 mark, and no thousands separators"
            );
            return Err(Fault::at(*line, cause));
        }
        require!(
            self.commas.surely_decimal,
            *line,
            "the comma in {comma} may mark decimals or thousands: use a decimal point, and no \
             thousands separators"
        );
        Ok(())
    }

    /// Names the other reading, if every point could be a thousands separator and there is reason
    /// to think so: whole numbers stand beside them, or `commas_are_free` to mark decimals.
    pub fn warn_of_points(&self, commas_are_free: bool) -> Option<String> {
        let (number, _) = self.points.first.as_ref().filter(|_| !self.points.surely_decimal)?;
        (self.has_whole || commas_are_free).then(|| {
            format!(
                "the point in {number} is read as a decimal point, but may mark thousands: if it \
                 means {}, write the numbers without points",
                number.replace(['.', '`'], "")
            )
        })
    }
}

fn not_a_number(field: Field<'_>) -> Fault {
    let grouped = field.text.chars().all(|c| c.is_ascii_digit() || ".,' -".contains(c))
        && field.text.ends_with(|c: char| c.is_ascii_digit());
    let hint = if grouped { ": write it without thousands separators" } else { "" };
    Fault::at(field.line, format!("expected a number, found {field}{hint}"))
}
