//! The one step that decides what a file's pages mean, or refuses to.

use std::path::{Path, PathBuf};

use ftsp_model::NamedInstance;

use crate::containers::{self, Body, Page};
use crate::fault::{Fault, Parsed};
use crate::heading::Heading;
use crate::matrices::{Legs, Matrix, Square};
use crate::names::name_key;
use crate::options::{Distance, Key, Said};
use crate::places::floor::FloorFile;
use crate::places::{self, Beside};
use crate::read_error::quoted_list;
use crate::table::Table;
use crate::{ReadError, ReadOptions, Reading, published};

const NOT_AN_INSTANCE: &str = "this is not an instance: expected a table with a header such as \
                               `name,x,y`, a matrix of costs, or TSPLIB's keywords";

/// What a page holds.
enum Meaning<'a> {
    /// Places, and the matrix among their columns if there is one.
    Places(Table<'a>, Option<Box<Square<'a>>>),
    Matrix(Matrix<'a>),
    Published(&'a str),
}

impl<'a> Meaning<'a> {
    /// `None` is for a page that holds no table at all, such as a sheet of remarks.
    fn of(page: &'a Page, given: &ReadOptions) -> Parsed<Option<Self>> {
        match &page.body {
            Body::Published(text) => Ok(Some(Self::Published(text))),
            Body::Reply(reply) => Ok(Some(Self::Matrix(Matrix::of_reply(reply, given)?))),
            Body::Sheet(sheet) => Table::find(sheet, given)?.map(Self::of_table).transpose(),
        }
    }

    /// The options and the headings say what a table is. Where they are silent, its shape does.
    fn of_table(table: Table<'a>) -> Parsed<Self> {
        if table.options.matrix.is_some()
            || places::are_stated(&table)
            || table.options.locates_by_name()
        {
            return Ok(Self::Places(table, None));
        }
        let is_measured = table.options.distance.is_some_and(|it| it != Distance::Matrix);
        let (by_headings, square) = (places::are_headed(&table), Square::labelled(&table)?);
        Ok(match (square, Legs::find(&table, None)?) {
            (Some(square), _) if places::are_described(&table, &square) => {
                Self::Places(table, (!is_measured).then(|| Box::new(square)))
            }
            (Some(square), _) => Self::Matrix(Matrix::Square(square)),
            (_, Some(legs)) if !by_headings => Self::Matrix(Matrix::Legs(legs)),
            _ if by_headings || is_measured => Self::Places(table, None),
            _ => match Square::by_shape(&table)? {
                Some(square) => Self::Matrix(Matrix::Square(square)),
                None => Self::Places(table, None),
            },
        })
    }

    /// The file or the sheet that has its costs.
    fn matrix_name(&self) -> Option<&Said> {
        let Self::Places(table, _) = self else { return None };
        table.options.matrix.as_ref().or(table.options.floor.get(&Key::Floor))
    }
}

fn sheet_named<'a>(pages: &'a [Page], name: &str) -> Option<&'a Page> {
    pages.iter().find(|page| page.name.as_ref().is_some_and(|it| name_key(it) == name_key(name)))
}

/// The pages that may be meant: the sheet that the user names, or else all that are visible.
fn candidates<'a>(pages: &'a [Page], sheet: Option<&str>) -> Result<Vec<&'a Page>, ReadError> {
    let Some(name) = sheet.filter(|_| pages[0].name.is_some()) else {
        let is_shown = |page: &&Page| !page.is_hidden || pages.iter().all(|page| page.is_hidden);
        return Ok(pages.iter().filter(is_shown).collect());
    };
    sheet_named(pages, name).map(|page| vec![page]).ok_or_else(|| {
        let (name, names) =
            (quoted_list([name]), quoted_list(pages.iter().flat_map(|it| &it.name)));
        let cause = format!("no sheet with cells is called {name}: there are {names}");
        ReadError::new(&pages[0].path, None, cause)
    })
}

fn not_an_instance(page: &Page) -> ReadError {
    let first = if let Body::Sheet(sheet) = &page.body {
        sheet.head().0.first().map(|it| it.line)
    } else {
        None
    };
    page.blame(Fault::at(first.unwrap_or(0), NOT_AN_INSTANCE))
}

fn which_sheet(pages: &[&Page], first: Option<Reading>) -> ReadError {
    let names = pages.iter().flat_map(|page| &page.name);
    let cause = format!("the sheets {} each hold a table", quoted_list(names.clone()));
    let alone = names.map(|name| Reading::new("sheet", name, "for that sheet alone"));
    Fault::whole(cause).ask(first.into_iter().chain(alone)).in_file(&pages[0].path, |_| ())
}

/// Reads the one page that holds an instance.
pub fn instance(pages: &[Page], given: &ReadOptions) -> Result<NamedInstance, ReadError> {
    let shown = candidates(pages, given.sheet.as_deref())?;
    let meanings =
        shown.iter().filter_map(|&page| Some((page, Meaning::of(page, given).transpose()?)));
    let mut tables = Vec::from_iter(meanings);
    // A sheet that another names is its matrix, and a matrix is not measured.
    let named = tables.iter().filter_map(|(_, it)| it.as_ref().ok()?.matrix_name().cloned());
    let named = Vec::from_iter(named.filter_map(|name| sheet_named(pages, name.cell().text)));
    let is_measured = given.distance.is_some_and(|it| it != Distance::Matrix);
    let is_aside = |(page, meaning): &(&Page, Parsed<Meaning>)| match meaning {
        _ if named.iter().any(|it| std::ptr::eq(*it, *page)) => true,
        Ok(Meaning::Places(table, _)) => !places::may_be_meant(table),
        Ok(Meaning::Matrix(_)) => is_measured,
        _ => false,
    };
    if !tables.iter().all(is_aside) {
        tables.retain(|table| !is_aside(table));
    }
    if tables.len() > 1 {
        let first = |is_wanted: fn(&Meaning) -> bool| {
            tables.iter().find(|(_, it)| it.as_ref().is_ok_and(is_wanted))?.0.name.as_ref()
        };
        let pair = first(|it| matches!(it, Meaning::Places(..)))
            .zip(first(|it| matches!(it, Meaning::Matrix(_))));
        let both = pair.map(|(places, costs)| {
            Reading::new("sheet", places, "for the places of one and the costs of the other")
                .and("matrix", costs)
        });
        return Err(which_sheet(&Vec::from_iter(tables.iter().map(|&(page, _)| page)), both));
    }
    let (page, meaning) = tables.pop().ok_or_else(|| not_an_instance(shown[0]))?;
    let mut files = vec![page.path.clone()];
    let read = meaning.and_then(|meaning| match meaning {
        Meaning::Published(text) => published::read(text, given),
        Meaning::Matrix(matrix) => places::of_matrix(&matrix),
        Meaning::Places(mut table, _) if table.options.floor.contains_key(&Key::Floor) => {
            let name = table.options.floor[&Key::Floor].cell().text;
            let options = table.options.for_floor();
            let floor = match sheet_named(pages, name) {
                Some(sheet) => FloorFile::read(sheet, &options, &table.options)?,
                None => {
                    files.push(beside(page, name));
                    let pages = containers::open(&beside(page, name), &options)?;
                    let sheet = table.options.sheet.as_deref().filter(|_| page.name.is_none());
                    FloorFile::read(
                        page_about(&pages, sheet, &["floor"])?,
                        &options,
                        &table.options,
                    )?
                }
            };
            table.options = table.options.over_floor(floor.options.clone())?;
            places::read(&table, None, &floor)
        }
        Meaning::Places(table, within) => {
            let read =
                |matrix: Option<Beside<'_>>| places::read(&table, matrix, &FloorFile::default());
            let Some(name) = table.options.matrix.as_ref().map(Said::cell) else {
                return read(within.map(Beside::Within));
            };
            let options = table.options.for_matrix();
            if let Some(sheet) = sheet_named(pages, name.text).filter(|it| !std::ptr::eq(*it, page))
            {
                return read(Some(Beside::Apart(Ok(sheet), &options)));
            }
            let path = beside(page, name.text);
            let file = containers::open(&path, &options);
            let sheet = table.options.sheet.as_deref().filter(|_| page.name.is_none());
            let matrix =
                file.as_ref().map_err(Clone::clone).and_then(|it| matrix_page(it, sheet, &options));
            files.push(path);
            read(Some(Beside::Apart(matrix, &options)))
        }
    });
    let mut named = read.map_err(|fault| page.blame(fault))?;
    named.files.0 = files.iter().flat_map(|path| path.canonicalize()).collect();
    Ok(named)
}

/// The path of a file that a page names.
pub fn beside(page: &Page, name: &str) -> PathBuf {
    page.path.parent().unwrap_or(Path::new("")).join(name.replace('\\', "/"))
}

/// The page that the user names, or the only one, or the only one whose name has one of these words.
pub fn page_about<'a>(
    pages: &'a [Page],
    sheet: Option<&str>,
    words: &[&str],
) -> Result<&'a Page, ReadError> {
    let shown = candidates(pages, sheet)?;
    let is_about =
        |page: &&Page| page.name.as_ref().is_some_and(|it| Heading::new(it).mentions(words));
    match (&shown[..], &Vec::from_iter(shown.iter().copied().filter(is_about))[..]) {
        (&[page], _) | (_, &[page]) => Ok(page),
        _ => Err(which_sheet(&shown, None)),
    }
}

/// The one page of a file that holds a table of costs.
fn matrix_page<'a>(
    pages: &'a [Page],
    sheet: Option<&str>,
    options: &ReadOptions,
) -> Result<&'a Page, ReadError> {
    let shown = candidates(pages, sheet)?;
    let is_matrix = |page: &&Page| {
        shown.len() > 1
            && !matches!(Meaning::of(page, options), Ok(None | Some(Meaning::Places(..))))
    };
    match Vec::from_iter(shown.iter().copied().filter(is_matrix))[..] {
        [] => Ok(shown[0]),
        [page] => Ok(page),
        ref several => Err(which_sheet(several, None)),
    }
}
