//! The files that an external program's command names, and their digests.

use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};

use ftsp_shared::{NamedFile, ProgramVersion, parts_of};
use nix::unistd::{AccessFlags, access};
use sha2::{Digest, Sha256};

/// The executable file that a command's first word stands for here.
pub fn find_program(name: &str) -> Option<PathBuf> {
    let runs = |path: &PathBuf| path.is_file() && access(path, AccessFlags::X_OK).is_ok();
    if name.contains('/') {
        return Some(name.into()).filter(runs);
    }
    std::env::split_paths(&std::env::var_os("PATH")?).map(|folder| folder.join(name)).find(runs)
}

/// The command as it is now. It names its executable, and each file that can be read and is an
/// argument or a part of one.
pub fn program_version(command: &[String]) -> ProgramVersion {
    let named =
        |path: &str, file: &Path| Some(NamedFile { path: path.into(), sha256: digest(file).ok()? });
    let as_file = |path: &str| named(path, Some(Path::new(path)).filter(|it| it.is_file())?);
    let executable = command.first().and_then(|name| named(name, &find_program(name)?));
    let arguments = command.iter().skip(1).flat_map(|word| match as_file(word) {
        Some(file) => vec![file],
        None => parts_of(word).filter_map(as_file).collect(),
    });
    let files = executable.into_iter().chain(arguments).collect();
    ProgramVersion { command: command.into(), files }
}

fn digest(file: &Path) -> io::Result<String> {
    let mut hasher = Sha256::new();
    io::copy(&mut File::open(file)?, &mut hasher)?;
    Ok(format!("{:x}", hasher.finalize()))
}
