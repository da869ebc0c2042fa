//! The room on a private server's disk. On a full one the server cannot even log what is wrong.

use std::path::Path;

use nix::sys::statvfs::{Statvfs, statvfs};

use super::Server;

/// The disk that holds a folder has too little room for its server.
#[derive(Debug, thiserror::Error)]
#[error("the disk that holds {folder} is full: {lack}")]
pub struct FullDisk {
    folder: String,
    lack: String,
}

pub fn ensure_room(server: Server, folder: &Path) -> Result<(), FullDisk> {
    // These are the most that each adds to its files at once: a segment of its log, and a message.
    let least_bytes = match server {
        Server::Postgres => 16 << 20,
        Server::Nats => 1 << 20,
    };
    let Some(disk) = disk(folder) else { return Ok(()) };
    let lack = match free_bytes(folder) {
        Some(free) if free < least_bytes => format!("only {} KiB are free", free >> 10),
        _ if disk.files() > 0 && disk.files_available() == 0 => "it takes no more files".into(),
        _ => return Ok(()),
    };
    Err(FullDisk { folder: folder.display().to_string(), lack })
}

/// Some file systems state no size.
#[allow(clippy::useless_conversion, reason = "the types differ between systems")]
pub fn free_bytes(folder: &Path) -> Option<u64> {
    let disk = disk(folder).filter(|disk| disk.blocks() > 0)?;
    Some(u64::from(disk.blocks_available()).saturating_mul(disk.fragment_size().into()))
}

/// A folder that does not exist yet will be on the disk of the nearest one above it that does.
fn disk(folder: &Path) -> Option<Statvfs> {
    folder.ancestors().find_map(|path| statvfs(path).ok())
}
