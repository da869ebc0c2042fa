//! People's own costs: in rows and columns, in a row for each leg, or in a service's reply.

mod border;
mod gaps;
mod labels;
mod legs;
mod reply;
mod square;
mod triangle;

use ftsp_model::Point;
pub use gaps::ways;
pub use legs::Legs;
pub use square::Square;

use crate::ReadOptions;
use crate::containers::{Body, Page, Reply};
use crate::fault::{Fault, Parsed, require};
use crate::names::Names;
use crate::table::Table;

const NOT_A_MATRIX: &str = "expected a header with the places' names, or rows of numbers alone";

pub enum Matrix<'a> {
    Square(Square<'a>),
    Legs(Legs<'a>),
    Reply(&'a Reply, ReadOptions),
}

/// Costs row by row, in the order of some places, and their unit. A leg that does not exist is
/// infinite.
pub type Measured = (Vec<f64>, Option<String>);

impl<'a> Matrix<'a> {
    pub fn of_reply(reply: &'a Reply, given: &ReadOptions) -> Parsed<Self> {
        Ok(Self::Reply(reply, given.over(ReadOptions::default())?))
    }

    /// The matrix that a table names. The table's `names` show which cells are labels.
    pub fn beside(page: &'a Page, given: &ReadOptions, names: Option<&Names>) -> Parsed<Self> {
        let table = match &page.body {
            Body::Reply(reply) => return Self::of_reply(reply, given),
            Body::Sheet(sheet) => Table::find(sheet, given)?,
            Body::Published(_) => None,
        };
        let table = table.ok_or_else(|| Fault::whole(NOT_A_MATRIX))?;
        let own = &table.title.options;
        if let Some(said) = [&own.depot, &own.end, &own.cross_aisles].into_iter().flatten().next() {
            require!(false, said.cell().line, "this line belongs above the table of places");
        }
        Ok(match (Square::labelled(&table)?, Legs::find(&table, names)?) {
            (Some(square), _) => Self::Square(square),
            (_, Some(legs)) => Self::Legs(legs),
            _ => Self::Square(labels::square(&table, names)?),
        })
    }

    fn table(&self) -> Option<&Table<'a>> {
        match self {
            Self::Square(square) => Some(&square.table),
            Self::Legs(legs) => Some(&legs.table),
            Self::Reply(..) => None,
        }
    }

    pub fn options(&self) -> &ReadOptions {
        match self {
            Self::Square(Square { table, .. }) | Self::Legs(Legs { table, .. }) => &table.options,
            Self::Reply(_, options) => options,
        }
    }

    pub fn line(&self) -> usize {
        self.table().map_or(0, Table::line)
    }

    /// The names that the file gives its places, or else how many places it has.
    pub fn names(&self) -> Parsed<Result<Vec<String>, usize>> {
        Ok(match self {
            Self::Square(square) => square.names()?.ok_or(square.size()),
            Self::Legs(legs) => Ok(legs.names()?),
            Self::Reply(reply, _) => reply::names(reply).ok_or(reply.matrices[0].1.len()),
        })
    }

    /// Refuses a reply whose places are not these, in this order. Each has its latitude first.
    pub fn check_order(&self, points: &[Point], names: &Names) -> Parsed<()> {
        if let Self::Reply(reply, _) = self {
            reply::check_order(reply, points, names)
        } else {
            Ok(())
        }
    }

    /// The costs between these places. Those of other places are passed over.
    pub fn costs(&self, names: &Names) -> Parsed<Measured> {
        self.table().map_or(Ok(()), |table| table.check_title(names))?;
        match self {
            Self::Square(square) => square.costs(names),
            Self::Legs(legs) => legs.costs(names),
            Self::Reply(reply, options) => reply::costs(reply, names, options),
        }
    }
}
