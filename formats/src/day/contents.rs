//! A warehouse's day, as its files state it.

use std::path::PathBuf;

use csv::StringRecord;
use ftsp_model::End;
use ftsp_model::floor::Floor;

/// A floor, the stock on it, and the orders that draw on that.
#[non_exhaustive]
pub struct Day {
    /// The floor, whose places are the bins that lie on it.
    pub floor: Floor,
    /// The unit of its lengths, where a heading names one.
    pub unit: Option<String>,
    /// Every bin that the files name, and the routes' start and end.
    pub bins: Vec<Bin>,
    /// The bin at which routes start, unless they may start anywhere.
    pub start: Option<usize>,
    /// Where they end. A node is a bin here.
    pub end: End,
    /// The name of every product of the stock or of the orders.
    pub products: Vec<String>,
    /// The stock. There is none if its table lists only bins, which then hold whatever is asked.
    pub lots: Option<Vec<Lot>>,
    /// What each route is to pick, in the order of the file.
    pub batches: Vec<Batch>,
    /// The stock's table.
    pub stock_rows: Rows,
    /// Its column that counts the pieces, if it has one.
    pub stock_column: Option<usize>,
    /// The options above its header that describe the floor and the routes' ends, as lines.
    pub stock_title: Vec<String>,
    /// The columns of the orders that play no part in the routes.
    pub order_rows: Rows,
    /// The stock's file, the orders' and the floor's, as far as they are files.
    pub files: Vec<PathBuf>,
}

/// A place of the warehouse.
#[non_exhaustive]
pub struct Bin {
    /// Its name, as it is first spelt.
    pub name: String,
    /// The first line of the stock's table that names it, if any does.
    pub line: Option<usize>,
    /// Its place on the floor, or why it has none.
    pub place: Result<usize, String>,
}

/// One row of the stock.
#[derive(Clone, Copy)]
#[non_exhaustive]
pub struct Lot {
    /// The bin's index.
    pub bin: usize,
    /// The product's index.
    pub product: usize,
    /// How many there are. A table that counts none has [plenty](ftsp_model::Offer::PLENTY).
    pub pieces: u64,
    /// Its line in the file.
    pub line: usize,
    /// The index of its row.
    pub row: usize,
}

/// An order, or a wave or cart of several.
#[non_exhaustive]
pub struct Batch {
    /// Its name.
    pub name: String,
    /// Its lines, in the order of the file.
    pub lines: Vec<Line>,
}

/// One row of the orders.
#[non_exhaustive]
pub struct Line {
    /// Its line in the file.
    pub line: usize,
    /// The index of its row.
    pub row: usize,
    /// Its order's name, if that is not its batch's.
    pub order: Option<Box<str>>,
    /// The product's index.
    pub product: usize,
    /// How many are wanted.
    pub pieces: u64,
    /// The index of the bin at which they must be picked, if it names one.
    pub bin: Option<usize>,
}

/// Some columns of a user's table, as text.
#[derive(Default)]
pub struct Rows {
    /// Their headings.
    pub headings: Vec<String>,
    pub(super) cells: StringRecord,
    /// What parted the cells, if that was a semicolon, which goes with decimal commas.
    pub has_semicolons: bool,
}

impl Rows {
    /// How many rows there are. With no columns there are none.
    pub fn count(&self) -> usize {
        self.cells.len().checked_div(self.headings.len()).unwrap_or(0)
    }

    /// The cells of a row.
    pub fn row(&self, row: usize) -> impl Iterator<Item = &str> {
        let width = self.headings.len();
        (row * width..(row + 1) * width).map(|cell| &self.cells[cell])
    }
}
