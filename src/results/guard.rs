//! Keeps input files from being written over. Every file that a result goes to is written through here.

use std::io::Write;
use std::path::{Component, Path, PathBuf};

use same_file::is_same_file;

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

impl Guard {
    pub fn of<'a>(inputs: impl IntoIterator<Item = &'a PathBuf>) -> Self {
        let mut inputs: Vec<&PathBuf> = inputs.into_iter().collect();
        inputs.dedup();
        Self(inputs.into_iter().map(|input| resolved(input)).collect())
    }

    pub fn check(&self, path: &Path) -> Result<()> {
        // Hard links, and names that differ in letter case alone, show only in the file's identity. To learn that,
        // both are opened, which on a pipe would wait for ever.
        let target = resolved(path);
        let is_target =
            |input: &&PathBuf| target.is_file() && input.is_file() && is_same_file(input, &target).unwrap_or(false);
        match self.0.iter().find(is_target) {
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
