//! A warehouse's files: its stock, a day's orders, and its floor.

mod codes;
mod contents;
mod headings;
mod options;
mod orders;
mod siting;
mod stock;
mod units;

use std::path::PathBuf;

pub use contents::{Batch, Bin, Day, Line, Lot, Rows};
pub use options::DayOptions;

use self::options::Part;
use crate::containers::{self, Body, Page, Value};
use crate::decide::{beside, page_about};
use crate::fault::{Fault, Parsed, require};
use crate::limits::WAREHOUSE;
use crate::names::Names;
use crate::options::{Key, Said};
use crate::places::columns::Columns;
use crate::places::floor::{FloorFile, Layout};
use crate::places::totals;
use crate::roles::Role;
use crate::table::Table;
use crate::{ReadError, ReadOptions, instance_name};

/// Where one of a day's tables is.
pub enum Source {
    /// In a file of any format that holds tables.
    File(PathBuf),
    /// In memory, row by row with its header first. An error's line counts the rows from 1.
    Table(Vec<Vec<Value>>),
}

/// The pages of one of the files, and the options for it.
struct Opened {
    part: Part,
    pages: Vec<Page>,
    options: ReadOptions,
}

impl Opened {
    fn new(
        part: Part,
        source: Source,
        options: ReadOptions,
        files: &mut Vec<PathBuf>,
    ) -> Result<Self, ReadError> {
        let pages = match source {
            Source::Table(rows) => containers::in_memory(&part.to_string(), rows, None),
            Source::File(path) => {
                files.push(path.clone());
                containers::open(&path, &options).map_err(|error| part.narrow(error))?
            }
        };
        Ok(Self { part, pages, options })
    }

    fn page(&self) -> Result<&Page, ReadError> {
        let words: &[&str] = match self.part {
            Part::Stock => &["stock", "inventory", "bestand"],
            Part::Orders => &["orders", "order", "picks", "waves", "auftrage"],
            Part::Floor => &["floor", "layout", "walkways"],
        };
        page_about(&self.pages, self.options.sheet.as_deref(), words)
            .map_err(|it| self.part.narrow(it))
    }

    /// Asks something of the file's page, and blames that for a fault.
    fn with<'a, T>(&'a self, ask: impl FnOnce(&'a Page) -> Parsed<T>) -> Result<T, ReadError> {
        let page = self.page()?;
        ask(page).map_err(|fault| self.part.narrow(page.blame(fault)))
    }

    fn table(&self) -> Result<Table<'_>, ReadError> {
        let header = if self.part == Part::Stock { "bin,sku,stock" } else { "order,sku,pieces" };
        self.with(|page| {
            let Body::Sheet(sheet) = &page.body else { return Err(Fault::whole("this is not a table")) };
            let table = Table::find_headed(sheet, &self.options)?;
            let table = table.ok_or_else(|| Fault::whole(format!("expected a table under a header such as `{header}`")))?;
            table.check_title(&Names::new(Vec::new()))?;
            table.title.check_remarks_with(&["block", "blocked", "one", "oneway", "levelcost"])?;
            let is_foreign = |key: Key| matches!(key, Key::Matrix | Key::Rate) || (self.part == Part::Orders && !key.is_of_the_file());
            if let Some((key, _)) = table.title.settings.iter().find(|it| is_foreign(it.0)) {
                let cause = format!("no route would heed `{key}` here. The floor and the routes' ends are described in the floor's file, above the stock, or by options");
                return Err(Fault::whole(cause));
            }
            Ok(table)
        })
    }
}

fn load<'a>(table: &Table<'a>) -> Parsed<Columns<'a>> {
    let mut columns = Columns::load(table, WAREHOUSE, |_| true)?;
    columns.check_formulas()?;
    totals::take_out(&mut columns).map(|()| columns)
}

/// Reads a day. With no `floor`, the options or the lines above the stock describe it.
pub fn read_day(
    stock: Source,
    orders: Source,
    floor: Option<Source>,
    options: &DayOptions,
) -> Result<Day, ReadError> {
    let (mut files, mut stock_options) = (Vec::new(), options.of(Part::Stock));
    stock_options.floor.extend(floor.is_some().then(|| (Key::Floor, Said::new("", 0))));
    let stock_file = Opened::new(Part::Stock, stock, stock_options, &mut files)?;
    let orders_file = Opened::new(Part::Orders, orders, options.of(Part::Orders), &mut files)?;
    let (mut stock_table, mut orders_table) = (stock_file.table()?, orders_file.table()?);
    let found =
        [options.fit(Part::Stock, &mut stock_table), options.fit(Part::Orders, &mut orders_table)];
    let is_missing =
        |role: &Role| !Part::Floor.has(*role) && !found.iter().any(|it| it.contains(role));
    if let Some((_, said)) = options.shared.columns.iter().find(|it| is_missing(it.0)) {
        let cause =
            format!("neither the stock nor the orders have a column {} for that role", said.cell());
        return Err(stock_file.page()?.blame(Fault::whole(cause)));
    }

    let named = stock_table.options.floor.get(&Key::Floor).map(|said| said.cell().text);
    let named = named.map(|name| stock_file.page().map(|page| Source::File(beside(page, name))));
    let mut floor_file = FloorFile::default();
    if let Some(source) = floor.map(Ok).or(named) {
        let file = Opened::new(Part::Floor, source?, options.of(Part::Floor), &mut files)?;
        floor_file =
            file.with(|page| FloorFile::read(page, &file.options, &stock_table.options))?;
        stock_table.options =
            stock_file.with(|_| stock_table.options.over_floor(floor_file.options.clone()))?;
    }

    let columns = stock_file.with(|_| load(&stock_table))?;
    let layout = stock_file.with(|_| {
        let has_axes =
            crate::places::are_headed(&stock_table) || crate::places::are_stated(&stock_table);
        let cause = "nothing says where the bins are: give a floor, or columns `x` and `y`";
        require!(has_axes || stock_table.options.locates_by_name(), stock_table.line(), "{cause}");
        Layout::new(&columns, &floor_file)
    })?;
    let mut stock = stock_file.with(|_| stock::read(&columns, &layout))?;
    let (start, end) = stock_file.with(|_| siting::ends(&columns, &layout, &mut stock))?;
    let (batches, order_rows) = orders_file
        .with(|page| orders::read(&load(&orders_table)?, &instance_name(&page.path), &mut stock))?;
    let (floor, bins) =
        stock_file.with(|_| siting::lay_out(&columns, &layout, &stock, (start, end)))?;
    let title = stock_table
        .title
        .settings
        .iter()
        .filter(|it| !matches!(it.0, Key::Header | Key::Sheet | Key::Encoding));
    // The table is to be read from another folder.
    let floor_path = files.last().and_then(|path| path.canonicalize().ok()).unwrap_or_default();
    let line = |(key, value): &(Key, String)| match key {
        Key::Floor => format!("{key}: {}", floor_path.display()),
        _ => format!("{key}: {value}"),
    };
    Ok(Day {
        floor,
        unit: layout.unit(),
        bins,
        start,
        end,
        products: stock.products.list,
        lots: stock.lots,
        batches,
        stock_rows: headings::rows_without(&columns, &[]),
        stock_column: stock.column,
        stock_title: title.map(line).collect(),
        order_rows,
        files,
    })
}
