//! What the tests share.

use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use ftsp_model::catalogue::Tsplib;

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
