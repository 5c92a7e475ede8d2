//! What can go wrong in a report, and whose fault it is.

use std::io;
use std::path::PathBuf;

pub type Result<T> = std::result::Result<T, ReportError>;

#[derive(Debug, thiserror::Error)]
pub enum ReportError {
    /// The request makes no sense or is past a limit.
    #[error("{0}")]
    Input(String),
    #[error("cannot write {}: {cause}", path.display())]
    File { path: PathBuf, cause: io::Error },
    /// A failure of a stream whose path is not known.
    #[error("cannot write the output: {0}")]
    Stream(#[from] io::Error),
}

impl ReportError {
    pub fn exit_status(&self) -> u8 {
        match self {
            Self::Input(_) => 2,
            Self::File { .. } | Self::Stream(_) => 1,
        }
    }
}

/// Refuses the input unless `condition` holds.
pub(super) fn require(condition: bool, complaint: impl FnOnce() -> String) -> Result<()> {
    if condition { Ok(()) } else { Err(ReportError::Input(complaint())) }
}
