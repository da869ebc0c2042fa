//! The numbers of one file, which share a decimal mark. Only all of them together show whether
//! `1.250` is a little over one or over a thousand.

use ftsp_model::limits::{MAX_PRICE, overflows};

use crate::Reading;
use crate::cell::Decimal::{self, Comma, Point};
use crate::cell::{Cell, Type};
use crate::fault::{Fault, Parsed, require};
use crate::limits::MAX_COORDINATE;

/// What a kind of file leads one to expect of its numbers.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Custom {
    /// A point is always a decimal point, as in TSPLIB.
    Published,
    /// A table whose cells this character parts. Semicolons go with decimal commas.
    Delimited(char),
}

/// A number as a message quotes it, and its line.
type Witness = Option<(String, usize)>;

#[derive(Default)]
pub struct Numbers {
    stated: Option<Decimal>,
    points_are_decimal: bool,
    /// For each mark, the first number that is one only if that is the decimal mark.
    proof: [Witness; 2],
    /// For each mark, the first number in which it may be either.
    doubt: [Witness; 2],
    /// Whether a doubtful number ends in 0, as the shortest form of a fraction would not.
    has_trailing_zero: bool,
    /// The largest number that is written with no mark.
    largest_bare: Option<f64>,
    /// Whether a matrix has `0` on its diagonal, where fixed decimals would give `0.000`.
    pub has_bare_diagonal: bool,
}

impl Numbers {
    /// Runs `read`, and runs it again if the numbers that it met turn out to have thousands.
    pub fn settle<T>(
        stated: Option<Decimal>,
        custom: Custom,
        read: impl Fn(&mut Self) -> Parsed<T>,
    ) -> Parsed<T> {
        let points_are_decimal = custom == Custom::Published;
        let mut numbers = Self { stated, points_are_decimal, ..Self::default() };
        let result = read(&mut numbers)?;
        let Some(mark) = numbers.mark_of_second_reading(custom)? else { return Ok(result) };
        drop(result);
        read(&mut Self { stated: Some(mark), ..Self::default() })
    }

    /// Any number, infinite or NaN too.
    pub fn any(&mut self, cell: Cell<'_>) -> Parsed<f64> {
        let not_a_number = || Fault::at(cell.line, format!("expected a number, found {cell}"));
        let value = cell.known()?.real().ok_or_else(not_a_number)?;
        let has = |mark| cell.kind == Type::Text && cell.text.bytes().any(|byte| byte == mark);
        let (has_point, has_comma) = (has(b'.'), has(b','));
        let knows_points = self.stated == Some(Point) || self.proof[Point as usize].is_some();
        if !has_comma && (!has_point || (knows_points && cell.text.parse::<f64>().is_ok())) {
            self.largest_bare = Some(value.abs().max(self.largest_bare.unwrap_or(0.0)));
            return Ok(value);
        }
        if let Some(mark) = self.stated {
            let cause = || format!("{cell} is not a number with a decimal {mark}");
            return cell.real_with(mark).ok_or_else(|| Fault::at(cell.line, cause()));
        }
        let witness = match [Point, Comma].map(|mark| cell.real_with(mark).is_some()) {
            [true, true] if has_comma || !self.points_are_decimal => {
                self.has_trailing_zero |= cell.text.ends_with('0');
                &mut self.doubt[usize::from(has_comma)]
            }
            [is_point, _] => &mut self.proof[usize::from(!is_point)],
        };
        witness.get_or_insert_with(|| (cell.to_string(), cell.line));
        Ok(value)
    }

    pub fn coordinate(&mut self, cell: Cell<'_>) -> Parsed<f64> {
        let value = self.any(cell)?;
        require!(
            value.abs() <= MAX_COORDINATE,
            cell.line,
            "the coordinate {cell} must be a finite number, at most {MAX_COORDINATE:e} in size"
        );
        Ok(value)
    }

    pub fn price(&mut self, cell: Cell<'_>) -> Parsed<f64> {
        let value = self.any(cell)?;
        require!(
            (0.0..=MAX_PRICE).contains(&value),
            cell.line,
            "the price {cell} must be a number from 0 to {MAX_PRICE:e}"
        );
        Ok(value)
    }

    /// The file's decimal mark, if a doubtful number was read with the other one.
    fn mark_of_second_reading(&self, custom: Custom) -> Parsed<Option<Decimal>> {
        let ((number, line), mark) = match (&self.proof, &self.doubt) {
            ([Some((point, other_line)), Some((comma, line))], _) => {
                let cause = format!(
                    "{comma} has a decimal comma but {point} on line {other_line} has a decimal \
                     point: use one decimal mark"
                );
                return Err(Fault::at(*line, cause));
            }
            ([Some(_), _], [_, comma]) => return Ok(comma.as_ref().map(|_| Point)),
            ([_, Some(_)], [point, _]) => return Ok(point.as_ref().map(|_| Comma)),
            (_, [None, None]) => return Ok(None),
            (_, [Some(point), None]) => (point, Point),
            (_, [_, Some(comma)]) => (comma, Comma),
        };
        if self.doubt.contains(&None) && !self.may_have_thousands(mark, custom) {
            return Ok(None);
        }
        let other = if mark == Point { Comma } else { Point };
        let digits = number.replace(['.', ',', '`'], "");
        let cause = format!("the {mark} in {number} may mark decimals or thousands");
        Err(Fault::at(*line, cause).ask([
            Reading::new("decimal", mark, "for decimals"),
            Reading::new("decimal", other, format!("if it means {digits}")),
        ]))
    }

    /// Whether there is a reason to think that a mark with three digits after it groups thousands.
    /// Three decimals are common, so the mark that such a file has by custom is not doubted alone.
    fn may_have_thousands(&self, mark: Decimal, custom: Custom) -> bool {
        let Custom::Delimited(delimiter) = custom else { return true };
        let is_customary = mark == if delimiter == ';' { Comma } else { Point };
        match self.largest_bare {
            Some(1000.0..) if mark == Point || is_customary => false,
            Some(100.0..) => true,
            Some(_) if delimiter == '\t' || (delimiter != ',' && self.has_trailing_zero) => true,
            _ if self.has_bare_diagonal && (delimiter == '\t' || self.has_trailing_zero) => true,
            _ => !is_customary,
        }
    }
}

/// Refuses a number that cannot be a cost between two of `nodes` nodes.
pub fn check_cost(cost: f64, cell: Cell<'_>, nodes: usize) -> Parsed<f64> {
    let flaw = match cost {
        _ if cost.is_nan() => "is not a number",
        ..0.0 => "is negative",
        f64::INFINITY => "is infinite",
        _ if overflows(cost, nodes) => "could overflow a tour's sum",
        _ => return Ok(cost),
    };
    let ask = (!cost.is_nan())
        .then(|| Reading::new("no-leg", shortest_form(cost), "if it means that there is no leg"));
    Err(Fault::at(cell.line, format!("the cost {cell} {flaw}")).ask(ask))
}

fn shortest_form(cost: f64) -> String {
    if cost.abs() < 1e15 { cost.to_string() } else { format!("{cost:e}") }
}
