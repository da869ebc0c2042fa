//! What may become of a file that exists, where a command cannot tell by its path whose it is.

use std::fs::{self, File};
use std::io::Read;
use std::path::Path;

use ftsp_formats::read_instance;
use ftsp_model::NamedInstance;
use ftsp_report::save::{Destination, SaveError};
use serde_json::Value;

/// How much of a file is looked at: more than the JSON of any route.
const MOST_BYTES: u64 = 64 << 20;

/// Whether a new instance's file holds this content already. One with other content is the user's.
pub fn is_saved_already(path: &Path, content: &[u8]) -> Result<bool, SaveError> {
    if path.is_file() && fs::read(path).map_err(SaveError::at(path))? != content {
        let cause = "it exists, with other content, so remove it or choose another folder";
        return Err(SaveError::refusal(path, cause));
    }
    Ok(path.is_file())
}

/// Refuses to put `content` in place of anything but an earlier result. The database does not know
/// which files a stored instance came from, so any other file may be one of them.
pub fn require_replaceable(
    destination: &Destination,
    content: &[u8],
    named: &NamedInstance,
) -> Result<(), SaveError> {
    let (path, mut held) = (destination.path(), Vec::new());
    if destination.replaces_a_file() {
        let read = File::open(path).and_then(|file| file.take(MOST_BYTES).read_to_end(&mut held));
        read.map_err(SaveError::at(path))?;
    }
    // A saved route can be an instance too, so the content is compared whatever it looks like.
    let hash = |named: &NamedInstance| named.instance.content_hash();
    let cause = if held.is_empty() || held == content {
        return Ok(());
    } else if read_instance(path).is_ok_and(|found| hash(&found) == hash(named)) {
        "it is the instance's own file, so save to another file"
    } else if !is_a_result(&held) {
        "it is not a result that ftsp saved, and may be an instance's, so move it or save elsewhere"
    } else {
        return Ok(());
    };
    Err(SaveError::refusal(path, cause))
}

/// Whether this has the marks of a certificate, or of one of the formats in which ftsp saves a tour.
fn is_a_result(content: &[u8]) -> bool {
    let text = String::from_utf8_lossy(content);
    let is_json_result = |json: Value| {
        json.get("tour_names").is_some() || json.pointer("/features/0/properties/metric").is_some()
    };
    ftsp_proof::is_certificate(content)
        || text.trim_start_matches('\u{feff}').starts_with("stop,name,picks,leg,total")
        || text.starts_with("<svg")
        || text.contains(" creator=\"ftsp\"")
        || text.contains("\nTYPE: TOUR\n") && text.contains("\nCOMMENT: Length ")
        || text.parse().is_ok_and(is_json_result)
}
