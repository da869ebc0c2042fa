//! The crate's modules form layers, and import each other in no circle.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

/// The folders of `src`, from the bottom up.
const LAYERS: [&str; 3] = ["common", "components", "methods"];

type Module = Vec<String>;

/// Each module outside the tests, with the paths that it imports from this crate.
fn read(path: &Path, module: Module, imports: &mut BTreeMap<Module, Vec<Module>>) {
    for entry in path.read_dir().unwrap().map(|entry| entry.unwrap().path()) {
        let name = entry.file_stem().unwrap().to_str().unwrap().to_owned();
        let own = if name == "mod" {
            module.clone()
        } else {
            [module.clone(), vec![name.clone()]].concat()
        };
        if ["tests", "testing", "lib"].contains(&name.as_str()) {
            continue;
        } else if entry.is_dir() {
            read(&entry, own, imports);
            continue;
        }
        let text = std::fs::read_to_string(&entry).unwrap();
        let resolve = |line: &str| {
            let mut words = line.strip_prefix("use ")?.trim_end_matches(';').split("::");
            let base = match words.next()? {
                "crate" => Vec::new(),
                "super" => own[..own.len() - 1].to_vec(),
                _ => return None,
            };
            Some(base.into_iter().chain(words.map(String::from)).collect())
        };
        imports.insert(own.clone(), text.lines().filter_map(resolve).collect());
    }
}

/// Each import as an arrow between two modules of the same parent.
fn arrows() -> BTreeSet<(Module, Module)> {
    let mut imports = BTreeMap::new();
    read(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src"), Vec::new(), &mut imports);
    let mut arrows = BTreeSet::new();
    for (from, to) in imports.iter().flat_map(|(from, all)| all.iter().map(move |to| (from, to))) {
        let shared = from.iter().zip(to).take_while(|(a, b)| a == b).count();
        if shared < from.len() {
            assert!(
                imports.contains_key(&to[..=shared]),
                "{from:?} imports from its parent: {to:?}"
            );
            arrows.insert((from[..=shared].to_vec(), to[..=shared].to_vec()));
        }
    }
    assert!(arrows.len() > 100);
    arrows
}

#[test]
fn no_module_imports_one_of_a_higher_layer() {
    let layer = |module: &Module| {
        LAYERS.iter().position(|&layer| layer == module[0]).expect("each module is in a layer")
    };
    for (from, to) in arrows() {
        assert!(layer(&from) >= layer(&to), "{from:?} imports {to:?}");
    }
}

#[test]
fn no_modules_import_each_other_in_a_circle() {
    let mut arrows = arrows();
    loop {
        let (before, importers) =
            (arrows.len(), BTreeSet::from_iter(arrows.iter().map(|a| a.0.clone())));
        arrows.retain(|(_, to)| importers.contains(to));
        if arrows.len() == before {
            return assert_eq!(arrows, BTreeSet::new());
        }
    }
}
