use std::fs;
use std::io::{Cursor, Write};

use ftsp_suite::catalogue::{self, Provenance, SuiteError, Tsplib};
use tempfile::{TempDir, tempdir};
use zip::write::SimpleFileOptions;

use crate::support::{TSPLIB, edit, file, gzip};

fn original(base: &str) -> String {
    fs::read_to_string(TSPLIB.file(base).unwrap()).unwrap()
}

fn tar(members: &[(&str, &[u8])]) -> Vec<u8> {
    let mut archive = tar::Builder::new(Vec::new());
    for (name, content) in members {
        let mut header = tar::Header::new_gnu();
        header.set_size(content.len() as u64);
        archive.append_data(&mut header, name, *content).unwrap();
    }
    archive.into_inner().unwrap()
}

fn zip(name: &str, content: &str) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    archive.start_file(name, SimpleFileOptions::default()).unwrap();
    archive.write_all(content.as_bytes()).unwrap();
    archive.finish().unwrap().into_inner()
}

fn names_in(folder: &TempDir) -> Vec<std::ffi::OsString> {
    fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().file_name()).collect()
}

/// The error of an installation that must leave nothing behind.
fn refusal(archive: &[u8]) -> SuiteError {
    let folder = tempdir().unwrap();
    let error = Tsplib::at(folder.path()).install_from(file(archive)).unwrap_err();
    assert!(names_in(&folder).is_empty());
    error
}

#[test]
fn archives_and_folders_each_add_their_part() {
    let (folder, source) = (tempdir().unwrap(), tempdir().unwrap());
    let tsplib = Tsplib::at(folder.path());
    let tarball =
        gzip(tar(&[("tsp/att48.tsp.gz", &gzip(original("att48"))), ("README", b"Hello")]));
    assert_eq!(tsplib.install_from(file(tarball)).unwrap(), 1);
    assert_eq!(tsplib.install_from(file(zip("a/BR17.ATSP", &original("br17")))).unwrap(), 1);
    fs::create_dir(source.path().join("deep")).unwrap();
    fs::write(source.path().join("deep/kroA150.tsp.gz"), gzip(original("kroA150"))).unwrap();
    assert_eq!(tsplib.install_from(&source).unwrap(), 1);

    assert_eq!(tsplib.missing().len(), 39);
    for name in ["att48_1", "br17_2", "kroA150_3"] {
        assert_eq!(tsplib.build(catalogue::find(name).unwrap()).unwrap().name, name);
    }
}

#[test]
fn one_changed_file_stops_the_whole_installation() {
    let changed = edit(&original("att48"), "6734", "6735");
    let good = original("burma14");
    let error =
        refusal(&tar(&[("burma14.tsp", good.as_bytes()), ("att48.tsp", changed.as_bytes())]));
    assert!(matches!(&error, SuiteError::WrongCosts(base) if base == "att48"), "{error}");
}

#[test]
fn a_source_without_tsplib_is_refused() {
    assert!(matches!(refusal(&zip("notes.txt", "Hello")), SuiteError::NothingToInstall(_)));
    assert!(refusal(&[b'x'; 2000]).to_string().contains("not a folder, a zip or a whole tar"));
    let whole = gzip(tar(&[("att48.tsp", original("att48").as_bytes())]));
    assert!(matches!(refusal(&whole[..whole.len() / 2]), SuiteError::Unreadable(_)));
}

#[test]
fn a_member_is_installed_by_its_file_name_alone() {
    let parent = tempdir().unwrap();
    let tsplib = Tsplib::at(parent.path().join("tsplib"));
    tsplib.install_from(file(zip("../../br17.atsp", &original("br17")))).unwrap();
    assert_eq!(names_in(&parent), ["tsplib"]);
    assert!(tsplib.file("br17").is_some());
}

#[test]
fn an_archive_that_claims_too_much_is_refused_unread() {
    let mut header = tar::Header::new_gnu();
    header.set_path("att48.tsp").unwrap();
    header.set_size(1 << 40);
    header.set_cksum();
    assert!(refusal(header.as_bytes()).to_string().contains("limit of 512 MiB"));
}

/// A file of TPPLIB's form in which every leg costs 15.
fn purchaser_file(nodes: usize) -> String {
    let offers = String::from_iter((1..=nodes).map(|node| format!("{node} 1 1 1 1\n")));
    format!(
        "TYPE : TPP\nDIMENSION : {nodes}\nEDGE_WEIGHT_TYPE : EXPLICIT\nEDGE_WEIGHT_FORMAT : FULL_MATRIX\n\
         DEMAND_SECTION :\n1\n1 1\nOFFER_SECTION :\n{offers}EDGE_WEIGHT_SECTION :\n{}\nEOF\n",
        "15 ".repeat(nodes * nodes)
    )
}

#[test]
fn only_the_six_files_of_tpplib_are_taken_and_only_with_their_true_costs() {
    let content = purchaser_file(50);
    assert!(matches!(refusal(&zip("AsimSingh.50.10.1.tpp", &content)), SuiteError::WrongCosts(_)));
    assert!(matches!(
        refusal(&zip("AsimSingh.50.10.2.tpp", &content)),
        SuiteError::NothingToInstall(_)
    ));
}

#[test]
fn an_installed_file_of_tpplib_puts_its_published_instances_in_place_of_their_stand_ins() {
    let folder = tempdir().unwrap();
    fs::write(folder.path().join("asimsingh.50.10.1.tpp"), purchaser_file(50)).unwrap();
    let tsplib = Tsplib::at(folder.path());
    let rand50 = tsplib.entries().filter(|entry| entry.name.starts_with("rand50"));
    assert_eq!(
        Vec::from_iter(rand50.flat_map(|it| it.published.best_cost)),
        [438.0, 211.0, 694.0, 367.0]
    );
    assert_eq!(tsplib.find("rand100_1").unwrap().provenance, Provenance::StandIn);
    for entry in [tsplib.find("rand50_1"), catalogue::find("rand50_1")] {
        assert_eq!(catalogue::with_hash(entry.unwrap().hash.as_str()), entry);
    }
}
