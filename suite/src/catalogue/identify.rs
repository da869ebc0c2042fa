//! Telling a benchmark instance by its content, and an impostor by its name.

use super::{Entry, Set, entries, find, with_hash};
use ftsp_model::{Instance, NamedInstance};

/// Digits of the hash that set an instance apart from its namesake: few enough to type.
const SUFFIX_DIGITS: usize = 8;

/// The entry with this instance's content. TSPLIB need not be installed.
pub fn recognise(instance: &Instance) -> Option<&'static Entry> {
    // Hashing takes quadratic time, so it waits for an entry of the right size.
    entries().iter().find(|entry| entry.nodes == instance.nodes())?;
    with_hash(instance.content_hash().as_str())
}

/// Settles the name of an instance from a file, and notes what it finds.
///
/// One with an entry's content takes that entry's name, and the entry is returned. One that has
/// only an entry's name is renamed `NAME@HASH`, so that its results are kept apart.
pub fn identify(named: &mut NamedInstance) -> Option<&'static Entry> {
    if let Some(entry) = recognise(&named.instance) {
        if named.name != entry.name {
            named.notes.push(format!("{} is the catalogue's {}", named.name, entry.name));
            named.name.clone_from(&entry.name);
        }
        return Some(entry);
    }
    let file_name = named.name.clone();
    let namesake = match find(&file_name) {
        Some(entry) => {
            named.name = format!("{file_name}@{:.SUFFIX_DIGITS$}", named.instance.content_hash());
            entry
        }
        None => entries().iter().find(|entry| is_published_name(&file_name, entry))?,
    };
    named.notes.push(format!(
        "{file_name} is named like the catalogue's {} but has other content: it is kept apart as {}",
        namesake.name, named.name
    ));
    None
}

/// Whether the authors would call this entry's file so: `att48_5_1001_1002_2` for `att48_2`, or
/// `d198.sftsp_198_29_1` for `d198_1`.
fn is_published_name(name: &str, entry: &Entry) -> bool {
    let (name, base) = (name.to_ascii_lowercase(), entry.base.to_ascii_lowercase());
    let number = entry.name.rsplit('_').next().unwrap_or_default();
    match entry.set {
        Set::Classic => name == format!("{base}_{}_1001_100{number}_2", entry.families.len()),
        _ => {
            name.starts_with(&format!("{base}."))
                && name.contains("ftsp_")
                && name.ends_with(&format!("_{number}"))
        }
    }
}
