//! From a file to its pages: sheets of typed cells, a service's reply, or the text of a published
//! format. Nothing here decides what a table means.

mod archive;
mod delimited;
mod geo;
mod json;
mod replies;
mod sheet;
mod workbook;

use std::path::{Path, PathBuf};

use encoding_rs::UTF_8;

pub use delimited::{SPACE, sheet as delimited};
pub use replies::Reply;
pub use sheet::{Row, Sheet, Value};

use crate::fault::{Fault, Parsed};
use crate::limits::MAX_FILE_BYTES;
use crate::read_error::excerpt;
use crate::{ReadError, ReadOptions, Reading, bytes, published, text};

/// How an `.xls` file begins, and a workbook with a password.
const COMPOUND_MAGIC: &[u8] = b"\xd0\xcf\x11\xe0";
/// The bytes in which a line `encoding: LABEL` is looked for.
const TITLE_BYTES: usize = 1 << 12;

pub enum Body {
    Sheet(Sheet),
    Reply(Reply),
    /// TSPLIB's format or that of Bernardino and Paias, whose numbers stand in no columns.
    Published(String),
}

pub struct Page {
    pub body: Body,
    pub path: PathBuf,
    /// Its name, in a file that has several.
    pub name: Option<String>,
    pub is_hidden: bool,
    /// What a row is called, where it is not a line.
    row_word: Option<&'static str>,
}

impl Page {
    pub fn new(body: Body) -> Self {
        Self { body, path: PathBuf::new(), name: None, is_hidden: false, row_word: None }
    }

    /// About how much there is to read.
    pub fn bytes(&self) -> usize {
        match &self.body {
            Body::Sheet(Sheet::Delimited(text, _)) | Body::Published(text) => text.len(),
            Body::Sheet(Sheet::Typed(rows)) => rows.iter().map(Row::bytes).sum(),
            Body::Reply(reply) => {
                reply.matrices.iter().map(|(_, rows)| 4 * rows.len().pow(2)).sum()
            }
        }
    }

    /// Blames this page for a fault, unless the fault names a file of its own.
    pub fn blame(&self, fault: Fault) -> ReadError {
        fault.in_file(&self.path, |error| {
            if let Some((word, row)) = self.row_word.and_then(|it| Some((it, error.line.take()?))) {
                error.cause = format!("in {word} {row}, {}", error.cause);
            } else if let Some(name) = &self.name {
                error.cause = format!("in the sheet `{}`, {}", excerpt(name), error.cause);
            }
        })
    }
}

/// A file's bytes as a workbook's sheets, or as text.
pub enum Content {
    Sheets(Vec<Page>),
    Text(String),
}

impl Content {
    /// With no `options`, the text must be Unicode.
    pub fn load(path: &Path, options: Option<&ReadOptions>) -> Parsed<Self> {
        let bytes = bytes::read(path, MAX_FILE_BYTES).map_err(Fault::whole)?;
        if bytes.starts_with(COMPOUND_MAGIC) {
            let cause = "this is an .xls workbook, or has a password: save it as .xlsx or CSV";
            return Err(Fault::whole(cause));
        } else if bytes.starts_with(bytes::ZIP_MAGIC) {
            return workbook::pages(bytes).map(Self::Sheets);
        }
        let encoding = options.and_then(|it| it.encoding).or_else(|| stated_encoding(&bytes));
        let readings = [
            Reading::new("encoding", "windows-1252", "if Windows saved it in a Western language"),
            Reading::new("encoding", "LABEL", "for another, such as `shift_jis` or `utf-16le`"),
        ];
        let ask = |fault: Fault| fault.ask(readings.into_iter().filter(|_| options.is_some()));
        text::decode(&bytes, encoding.unwrap_or(UTF_8)).map(Self::Text).map_err(ask)
    }
}

/// A line above the header that names the encoding must be found before the text is decoded.
fn stated_encoding(bytes: &[u8]) -> Option<&'static encoding_rs::Encoding> {
    let title = String::from_utf8_lossy(&bytes[..bytes.len().min(TITLE_BYTES)]).to_lowercase();
    let label =
        title.lines().find_map(|line| line.trim_start_matches('"').strip_prefix("encoding"));
    let label = label?.trim_matches(|c: char| !c.is_alphanumeric());
    encoding_rs::Encoding::for_label_no_replacement(label.as_bytes())
}

/// The pages of a file, which has at least one.
pub fn open(path: &Path, options: &ReadOptions) -> Result<Vec<Page>, ReadError> {
    let pages = Content::load(path, Some(options)).and_then(|content| match content {
        Content::Sheets(pages) => Ok(pages),
        Content::Text(text) => pages_of(text),
    });
    let pages = pages.map_err(|fault| fault.in_file(path, |_| ()))?;
    Ok(pages.into_iter().map(|page| Page { path: path.to_owned(), ..page }).collect())
}

/// Each kind of text has a mark that no other has.
pub fn pages_of(text: String) -> Parsed<Vec<Page>> {
    let start = text.trim_start();
    Ok(if start.is_empty() {
        return Err(Fault::whole("the file is empty"));
    } else if json::recognises(start) {
        vec![json::page(&text)?]
    } else if start.starts_with("<?xml") || start.starts_with("<gpx") {
        geo::gpx_pages(start)?
    } else if published::recognises(&text) {
        vec![Page::new(Body::Published(text))]
    } else {
        vec![Page::new(Body::Sheet(delimited(text)))]
    })
}

/// The name of the page that holds the costs of a table in memory.
pub const COSTS_IN_MEMORY: &str = "costs";

/// The pages of a table and its costs. Those are hidden, so that they are not read as the table.
pub fn in_memory(name: &str, table: Vec<Vec<Value>>, costs: Option<Vec<Vec<Value>>>) -> Vec<Page> {
    let page = |rows: Vec<Vec<Value>>| {
        let rows = rows.into_iter().zip(1..).map(|(row, line)| Row::of_values(line, row));
        Page { path: name.into(), ..Page::new(Body::Sheet(Sheet::Typed(rows.collect()))) }
    };
    let costs =
        costs.map(|it| Page { name: Some(COSTS_IN_MEMORY.into()), is_hidden: true, ..page(it) });
    [page(table)].into_iter().chain(costs).collect()
}
