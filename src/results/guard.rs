//! Keeps input files from being written over. Every file that a result goes to is written through here.

use std::io::Write;
use std::path::{Component, Path, PathBuf};

use crate::report::{self, write_atomically};
use crate::{Error, Result};

/// The files that were read.
#[derive(Clone, Default)]
pub(super) struct Guard(Vec<PathBuf>);

/// The path without links, `.` and `..`. Folders that do not exist yet count as they will once they are made.
pub(super) fn resolved(path: &Path) -> PathBuf {
    let mut resolved = PathBuf::new();
    for component in std::path::absolute(path).unwrap_or(path.into()).components() {
        match component {
            Component::ParentDir => _ = resolved.pop(),
            other => resolved.push(other),
        }
        resolved = resolved.canonicalize().unwrap_or(resolved);
    }
    resolved
}

/// Hard links, and names that differ in letter case alone, show only in the file's identity.
#[cfg(unix)]
fn identity(path: &Path) -> Option<(u64, u64)> {
    use std::os::unix::fs::MetadataExt;
    path.metadata().ok().map(|file| (file.dev(), file.ino()))
}

#[cfg(not(unix))]
fn identity(path: &Path) -> Option<PathBuf> {
    path.canonicalize().ok()
}

impl Guard {
    pub fn of<'a>(inputs: impl IntoIterator<Item = &'a PathBuf>) -> Self {
        let mut inputs: Vec<PathBuf> = inputs.into_iter().cloned().collect();
        inputs.dedup();
        Self(inputs)
    }

    pub fn check(&self, path: &Path) -> Result<()> {
        let target = identity(&resolved(path));
        match self.0.iter().find(|input| target.is_some() && identity(input) == target) {
            Some(input) => {
                Err(Error::input(format!("would overwrite the input {}; choose another name", input.display()))
                    .within(path.display()))
            }
            None => Ok(()),
        }
    }

    pub fn write(&self, path: &Path, write: impl FnOnce(&mut dyn Write) -> report::Result<()>) -> Result<()> {
        self.check(path)?;
        write_atomically(path, write).map_err(super::failure)
    }
}
