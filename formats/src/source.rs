//! A file as the parsers see it: its text, or that of one sheet of a workbook.

use std::path::{Path, PathBuf};

use super::fault::{Fault, Parsed};
use super::workbook::Workbook;
use crate::ReadError;
use crate::limits::MAX_FILE_BYTES;
use crate::read_error::{excerpt, quoted_list};
use crate::text::{ZIP_MAGIC, decode, read_bytes};

/// How an `.xls` file begins, and a workbook with a password.
const COMPOUND_MAGIC: &[u8] = b"\xd0\xcf\x11\xe0";
/// The sheets of a workbook that are searched.
const SEARCHED_SHEETS: usize = 20;

/// The text to parse, and where it is from.
pub(super) struct Page {
    pub content: String,
    /// A warning, when the encoding had to be guessed.
    pub encoding_note: Option<String>,
    path: PathBuf,
    /// Its name, in a workbook.
    sheet: Option<String>,
}

impl Page {
    /// Blames this page for a fault, unless the fault names a file of its own.
    pub fn blame(&self, fault: Fault) -> ReadError {
        fault.in_sheet(self.sheet.as_deref()).in_file(&self.path)
    }
}

/// Finds the other pages that a page names.
pub(super) struct Source {
    path: PathBuf,
    workbook: Option<Workbook>,
    /// The sheet that was read, and the visible ones that nothing has asked for.
    chosen: String,
    unread: Vec<String>,
    /// Each file that has been opened, by its canonical path.
    pub files: Vec<PathBuf>,
}

impl Source {
    /// Of a workbook, the page is the first sheet that is `wanted`, or else the first with cells.
    pub fn open(path: &Path, wanted: impl Fn(&str) -> bool) -> Result<(Self, Page), ReadError> {
        let bytes = read_bytes(path, MAX_FILE_BYTES)?;
        let files = Vec::from_iter(path.canonicalize());
        let mut source = Self {
            path: path.to_owned(),
            workbook: None,
            chosen: String::new(),
            unread: vec![],
            files,
        };
        if bytes.starts_with(COMPOUND_MAGIC) {
            let cause = "this is an .xls workbook, or has a password: save it as .xlsx or CSV";
            return Err(ReadError::new(path, None, cause));
        }
        let page = if bytes.starts_with(ZIP_MAGIC) {
            source.choose_sheet(bytes, wanted).map_err(|fault| fault.in_file(path))?
        } else {
            let text = decode(&bytes, path)?;
            Page { content: text.content, encoding_note: text.note, path: path.into(), sheet: None }
        };
        Ok((source, page))
    }

    fn choose_sheet(&mut self, bytes: Vec<u8>, wanted: impl Fn(&str) -> bool) -> Parsed<Page> {
        let mut workbook = Workbook::open(bytes)?;
        let visible = workbook.sheets().filter(|&(_, visible)| visible).take(SEARCHED_SHEETS);
        self.unread = visible.map(|(name, _)| name.to_owned()).collect();
        let mut chosen = None;
        for name in self.unread.clone() {
            let content = workbook.text(&name).map_err(|fault| fault.in_sheet(Some(&name)))?;
            if content.is_empty() {
                self.unread.retain(|other| *other != name);
            } else if wanted(&content) {
                chosen = Some((name, content));
                break;
            } else {
                chosen.get_or_insert((name, content));
            }
        }
        let (name, content) = chosen.ok_or_else(|| Fault::whole("the workbook is empty"))?;
        (self.workbook, self.chosen) = (Some(workbook), name.clone());
        Ok(self.sheet(name, content))
    }

    fn sheet(&mut self, name: String, content: String) -> Page {
        self.unread.retain(|other| *other != name);
        Page { content, encoding_note: None, path: self.path.clone(), sheet: Some(name) }
    }

    /// The sheet of this name in the same workbook, or else the file, found from this one's folder.
    pub fn beside(&mut self, name: &str, notes: &mut Vec<String>) -> Parsed<Page> {
        if let Some(workbook) = &mut self.workbook {
            let wanted = name.to_lowercase();
            let found = workbook.sheets().find(|(sheet, _)| sheet.to_lowercase() == wanted);
            if let Some(sheet) = found.map(|(sheet, _)| sheet.to_owned()) {
                let content = workbook.text(&sheet);
                let content = content.map_err(|f| f.in_sheet(Some(&sheet)).in_file(&self.path))?;
                return Ok(self.sheet(sheet, content));
            }
        }
        let folder = self.path.parent().unwrap_or(&self.path);
        let (other, page) = Self::open(&folder.join(name.replace('\\', "/")), |_| true)?;
        notes.extend(other.note());
        self.files.extend(other.files);
        Ok(page)
    }

    /// Says which sheet was read, if another could have been meant.
    pub fn note(&self) -> Option<String> {
        (!self.unread.is_empty()).then(|| {
            let (chosen, others) = (excerpt(&self.chosen), quoted_list(&self.unread));
            format!(
                "the sheet `{chosen}` is read, and not {others}: to choose, move one to the front"
            )
        })
    }
}
