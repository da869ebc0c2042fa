//! What is on this machine: the data folder, the private servers' programs, and TSPLIB.

use std::path::Path;

use anyhow::{Result, anyhow, ensure};
use nix::unistd::{AccessFlags, access};

use super::Finding;
use crate::commands::suite;
use crate::environment::Environment;
use crate::private::Server;

/// How many of TSPLIB's missing files are named.
const MISSING_SHOWN: usize = 3;

pub fn data_folder(environment: &Environment) -> Result<Finding> {
    let folder = environment.data_dir()?;
    ensure_writable(&folder)?;
    let remark = if folder.exists() { "" } else { ", to be made on first use" };
    Ok(Finding::Fine(format!("{}{remark}", folder.display())))
}

pub fn private_server(environment: &Environment, server: Server) -> Result<Finding> {
    let folder = environment.data_dir()?.join(server.name());
    // Another user, such as root, may have made it.
    if folder.exists() {
        ensure_writable(&folder)?;
    }
    let program = server.describe(&folder)?;
    server.ensure_sound(&folder)?;
    Ok(Finding::Fine(format!("private: {program}")))
}

pub fn tsplib(environment: &Environment) -> Result<Finding> {
    let tsplib = environment.tsplib()?;
    suite::verify(&tsplib)
        .map_err(|error| anyhow!("a file is damaged, which `ftsp suite install` mends: {error}"))?;
    let missing = tsplib.missing();
    if missing.is_empty() {
        return Ok(Finding::Fine("every file that the benchmark needs".into()));
    }
    let named = missing[..missing.len().min(MISSING_SHOWN)].join(", ");
    let more = if missing.len() > MISSING_SHOWN { ", ..." } else { "" };
    Ok(Finding::Warning(format!(
        "the benchmark lacks {} of its files ({named}{more}): run `ftsp suite install`. Your own \
         instances need none",
        missing.len()
    )))
}

/// A folder that does not exist yet is as writable as the nearest one above it that does.
fn ensure_writable(folder: &Path) -> Result<()> {
    const REMEDY: &str = "give another --data-dir";
    let nearest = folder.ancestors().find(|path| path.symlink_metadata().is_ok()).unwrap_or(folder);
    ensure!(nearest.is_dir(), "{} is not a folder: {REMEDY}", nearest.display());
    access(nearest, AccessFlags::W_OK | AccessFlags::X_OK).map_err(|cause| {
        let (path, cause) = (nearest.display(), cause.desc());
        anyhow!("cannot write in {path} ({cause}): change its owner or mode, or {REMEDY}")
    })
}
