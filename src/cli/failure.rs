//! What went wrong, with the exit status that it calls for.

use lfakit::ErrorKind;

use crate::report::ReportError;

pub type Result<T> = std::result::Result<T, Failure>;

#[derive(Clone, Debug)]
pub struct Failure {
    /// 2 for bad input, and 1 for a failed computation or write.
    pub status: u8,
    pub message: String,
}

impl Failure {
    pub fn input(message: impl Into<String>) -> Self {
        Self { status: 2, message: message.into() }
    }

    pub fn computation(message: impl Into<String>) -> Self {
        Self { status: 1, message: message.into() }
    }
}

impl From<lfakit::Error> for Failure {
    fn from(error: lfakit::Error) -> Self {
        if error.kind() == ErrorKind::Input {
            Self::input(error.to_string())
        } else {
            Self::computation(error.to_string())
        }
    }
}

impl From<ReportError> for Failure {
    fn from(error: ReportError) -> Self {
        Self { status: error.exit_status(), message: error.to_string() }
    }
}

/// Names the option or study that a failure belongs to.
pub trait Within<T> {
    fn within(self, place: &str) -> Result<T>;
}

impl<T, E: Into<Failure>> Within<T> for std::result::Result<T, E> {
    fn within(self, place: &str) -> Result<T> {
        self.map_err(Into::into).map_err(|failure| match place {
            "" => failure,
            _ => Failure { message: format!("{place}: {}", failure.message), ..failure },
        })
    }
}
