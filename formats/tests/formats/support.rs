//! What the tests share.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use flate2::Compression;
use flate2::write::GzEncoder;
use ftsp_formats::{
    ReadError, ReadOptions, Reading, TourFileError, read_instance, read_instance_with, read_tour,
};
use ftsp_model::{NamedInstance, Tour};
use ftsp_suite::catalogue::Tsplib;
use tempfile::{NamedTempFile, TempDir};

pub const WAREHOUSE: &str = include_str!("../fixtures/warehouse.csv");
pub const FIVE: &str = include_str!("../fixtures/five.tsp");
pub const FIVE_TOUR: &str = include_str!("../fixtures/five.tour");
pub const FOUR: &str = include_str!("../fixtures/four.txt");

/// Where TSPLIB is kept between runs.
pub fn tsplib_folder() -> PathBuf {
    Path::new(env!("CARGO_TARGET_TMPDIR")).join("tsplib")
}

/// TSPLIB, downloaded on first use.
pub static TSPLIB: LazyLock<Tsplib> = LazyLock::new(|| {
    let tsplib = Tsplib::at(tsplib_folder());
    if !tsplib.is_installed() {
        tsplib.download().unwrap_or_else(|error| panic!("these tests need TSPLIB: {error}"));
    }
    tsplib
});

/// A temporary file with no extension.
pub fn file(content: impl AsRef<[u8]>) -> NamedTempFile {
    let mut file = NamedTempFile::new().unwrap();
    file.write_all(content.as_ref()).unwrap();
    file
}

pub fn read(content: impl AsRef<[u8]>) -> Result<NamedInstance, ReadError> {
    read_instance(file(content))
}

pub fn tour(instance: &str, content: impl AsRef<[u8]>) -> Result<Tour, TourFileError> {
    read_tour(file(content), &read(instance).unwrap())
}

pub fn gzip(content: impl AsRef<[u8]>) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::default());
    encoder.write_all(content.as_ref()).unwrap();
    encoder.finish().unwrap()
}

/// `text` with the first `old`, which must be there, replaced.
#[track_caller]
pub fn edit(text: &str, old: &str, new: &str) -> String {
    assert!(text.contains(old), "no {old:?} in {text}");
    text.replacen(old, new, 1)
}

#[track_caller]
pub fn assert_blames(error: &ReadError, line: impl Into<Option<usize>>, cause: &str) {
    let line = line.into();
    assert!(error.line == line && error.cause.contains(cause), "not {line:?}, {cause:?}: {error}");
}

/// Checks that each `(old, new, line, cause)` edit of an instance is refused for that cause.
#[track_caller]
pub fn assert_edits_refused(text: &str, edits: &[(&str, &str, usize, &str)]) {
    for &(old, new, line, cause) in edits {
        assert_blames(&read(edit(text, old, new)).expect_err(new), line, cause);
    }
}

/// A folder with the files `table` and `costs`, of which the first names the second.
fn folder_of(table: &str, costs: impl AsRef<[u8]>) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("costs"), costs).unwrap();
    std::fs::write(folder.path().join("table"), format!("matrix: costs\n{table}")).unwrap();
    folder
}

pub fn read_beside(table: &str, costs: impl AsRef<[u8]>) -> Result<NamedInstance, ReadError> {
    read_instance(folder_of(table, costs).path().join("table"))
}

/// The cheapest of all sequences of nodes that the checker admits, if it admits any.
pub fn cheapest(named: &NamedInstance) -> Option<Tour> {
    let (instance, mut open, mut best) = (&named.instance, vec![Vec::new()], None::<Tour>);
    while let Some(nodes) = open.pop() {
        let unvisited = (0..instance.nodes()).filter(|node| !nodes.contains(node));
        open.extend(unvisited.map(|node| [&nodes[..], &[node]].concat()));
        if let Ok(tour) = Tour::new(instance, nodes) {
            best = best.filter(|best| best.cost() <= tour.cost()).or(Some(tour));
        }
    }
    best
}

/// Checks the optimum, to four decimals.
#[track_caller]
pub fn assert_optimum(named: &NamedInstance, optimum: f64) {
    let found = cheapest(named).unwrap().cost();
    assert!((found - optimum).abs() < 5e-5, "{found}, not {optimum}: {named:?}");
}

/// A reading's options as `key value`, with ` & ` between them.
pub fn spelt(reading: &Reading) -> String {
    Vec::from_iter(reading.options.iter().map(|(key, value)| format!("{key} {value}"))).join(" & ")
}

/// The options that [`spelt`] writes so.
pub fn options(text: &str) -> ReadOptions {
    let mut options = ReadOptions::default();
    for (key, value) in text.split(" & ").filter_map(|option| option.split_once(' ')) {
        options.set(key, value).unwrap();
    }
    options
}

pub fn read_with(content: impl AsRef<[u8]>, text: &str) -> Result<NamedInstance, ReadError> {
    read_instance_with(file(content), &options(text))
}

/// Checks that a file is refused with this reading among those offered, and reads it so.
#[track_caller]
pub fn chosen_at(path: &Path, reading: &str) -> NamedInstance {
    let error = read_instance(path).map(|named| named.instance).expect_err(reading);
    assert!(error.readings.iter().any(|it| spelt(it) == reading), "no `{reading}` in {error}");
    read_instance_with(path, &options(reading)).unwrap()
}

#[track_caller]
pub fn chosen(content: impl AsRef<[u8]>, reading: &str) -> NamedInstance {
    chosen_at(file(content).path(), reading)
}

#[track_caller]
pub fn chosen_beside(table: &str, costs: &str, reading: &str) -> NamedInstance {
    chosen_at(&folder_of(table, costs).path().join("table"), reading)
}

pub fn labels(named: &NamedInstance) -> String {
    named.labels.as_ref().unwrap().join(" ")
}
