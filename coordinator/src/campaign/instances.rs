//! From a campaign's list of names, sets, globs and paths to instances that are ready to store.

use std::collections::HashSet;
use std::ops::Range;
use std::path::{Path, PathBuf};

use ftsp_formats::{ReadError, ReadOptions, read_instance_with};
use ftsp_model::{ContentHash, NamedInstance};
use ftsp_shared::blob;
use ftsp_suite::catalogue::{self, Entry, Set, Tsplib};
use glob::{MatchOptions, Pattern};
use serde_json::{Value, json};
use toml::Spanned;

use super::{Presentation, Source};

/// The most characters in an item. A glob takes a frame of the stack for each of its folders.
const MAX_ITEM_CHARS: usize = 500;

/// Origins, each with the place of the item that named it.
pub type Origins = Vec<(Origin, Range<usize>)>;

/// Where an instance comes from.
pub enum Origin {
    Catalogue(&'static Entry),
    File(PathBuf),
}

impl Origin {
    /// What tells it from other origins.
    fn key(&self) -> (bool, PathBuf) {
        match self {
            Self::Catalogue(entry) => (true, PathBuf::from(&entry.name)),
            Self::File(path) => (false, path.clone()),
        }
    }
}

/// An instance as the database keeps it.
#[derive(Clone)]
pub(crate) struct Prepared {
    pub name: String,
    pub hash: ContentHash,
    pub nodes: usize,
    pub is_in_pieces: bool,
    pub data: Vec<u8>,
    pub presentation: Value,
    pub entry: Option<&'static Entry>,
}

/// Each origin that the list names, once.
pub fn resolve(
    source: &Source,
    list: &Spanned<Vec<Spanned<String>>>,
    tsplib: &Tsplib,
) -> Result<Origins, ReadError> {
    if list.get_ref().is_empty() {
        return Err(source.fault(list.span(), "the list of instances is empty"));
    }
    let folder = source.path.parent().unwrap_or(Path::new(""));
    let (mut seen, mut origins) = (HashSet::new(), Vec::new());
    let mut items = HashSet::new();
    for item in list.get_ref().iter().filter(|item| items.insert(item.get_ref())) {
        let text = item.get_ref();
        if text.chars().count() > MAX_ITEM_CHARS {
            let cause =
                format!("this item is longer than the limit of {MAX_ITEM_CHARS} characters");
            return Err(source.fault(item.span(), cause));
        }
        let mut found = resolve_item(text, folder, tsplib);
        if found.is_empty() && text.contains('\\') {
            found = resolve_item(&text.replace('\\', "/"), folder, tsplib);
        }
        if found.is_empty() {
            return Err(source.fault(item.span(), why_unmatched(text)));
        }
        let new = found.into_iter().filter(|origin| seen.insert(origin.key()));
        origins.extend(new.map(|origin| (origin, item.span())));
    }
    Ok(origins)
}

fn why_unmatched(item: &str) -> String {
    if item.contains(char::is_control) {
        return format!(
            "{item:?} matches no file, because a backslash in double quotes starts an escape: \
             write / between folders"
        );
    }
    format!(
        "{item:?} matches no set, no instance of the catalogue (see `ftsp suite list`) and no file \
         beside this one"
    )
}

/// A file of that very name goes first, then the catalogue, then a folder's or a glob's files.
fn resolve_item(item: &str, folder: &Path, tsplib: &Tsplib) -> Vec<Origin> {
    let path = folder.join(item);
    if path.is_file() {
        return vec![Origin::File(path)];
    }
    let entries: Vec<_> = in_catalogue(item, tsplib).map(Origin::Catalogue).collect();
    if !entries.is_empty() || item.is_empty() {
        return entries;
    }
    let literal = |path: &Path| PathBuf::from(Pattern::escape(&path.to_string_lossy()));
    let pattern = if path.is_dir() { literal(&path).join("*") } else { literal(folder).join(item) };
    let visible = MatchOptions { require_literal_leading_dot: true, ..MatchOptions::new() };
    let paths = glob::glob_with(&pattern.to_string_lossy(), visible).into_iter().flatten();
    // A folder that cannot be listed stays in, so that reading it tells the user why.
    let paths = paths.filter(|path| !path.as_ref().is_ok_and(|path| path.is_dir()));
    paths.map(|path| Origin::File(path.unwrap_or_else(|error| error.path().into()))).collect()
}

fn in_catalogue(item: &str, tsplib: &Tsplib) -> impl Iterator<Item = &'static Entry> {
    let (all, set) = (item.eq_ignore_ascii_case("all"), Set::find(item));
    let pattern = Pattern::new(item).unwrap_or_default();
    let any_case = MatchOptions { case_sensitive: false, ..MatchOptions::new() };
    (tsplib.entries())
        .filter(move |e| all || set == Some(e.set) || pattern.matches_with(&e.name, any_case))
}

pub fn prepare_all(
    source: &Source,
    origins: Origins,
    options: &ReadOptions,
    tsplib: &Tsplib,
    notes: &mut Vec<String>,
) -> Result<Vec<Prepared>, ReadError> {
    let prepare = |(origin, span): (Origin, Range<usize>)| {
        let (mut named, entry) = match origin {
            Origin::Catalogue(entry) => (
                tsplib.build(entry).map_err(|error| source.fault(span.clone(), error))?,
                Some(entry),
            ),
            Origin::File(path) => {
                let mut named = read_instance_with(&path, options)?;
                let entry = catalogue::identify(&mut named);
                (named, entry)
            }
        };
        notes.extend(named.notes.drain(..).map(|note| format!("{}: {note}", named.name)));
        Prepared::new(named, entry).map_err(|error| source.fault(span, error))
    };
    origins.into_iter().map(prepare).collect()
}

impl Prepared {
    pub fn new(
        named: NamedInstance,
        entry: Option<&'static Entry>,
    ) -> Result<Self, ftsp_shared::codec::CodecError> {
        let (name, instance, presentation) = Presentation::split(named);
        Ok(Self {
            name,
            hash: entry.map_or_else(|| instance.content_hash(), |entry| entry.hash.clone()),
            nodes: instance.nodes(),
            is_in_pieces: instance.order().is_some(),
            data: blob::encode(&instance)?,
            presentation: json!(presentation),
            entry,
        })
    }
}
