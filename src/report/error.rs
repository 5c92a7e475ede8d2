//! What can go wrong in a report, and whose fault it is.

use std::path::PathBuf;
use std::{fmt, io};

pub type Result<T> = std::result::Result<T, ReportError>;

#[derive(Debug)]
pub enum ReportError {
    /// The request makes no sense or is past a limit.
    Input(String),
    File {
        path: PathBuf,
        cause: io::Error,
    },
    /// A failure of a stream whose path is not known.
    Stream(io::Error),
}

impl fmt::Display for ReportError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Input(complaint) => f.write_str(complaint),
            Self::File { path, cause } => write!(f, "cannot write {}: {cause}", path.display()),
            Self::Stream(cause) => write!(f, "cannot write the output: {cause}"),
        }
    }
}

impl std::error::Error for ReportError {}

impl From<io::Error> for ReportError {
    fn from(cause: io::Error) -> Self {
        Self::Stream(cause)
    }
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
