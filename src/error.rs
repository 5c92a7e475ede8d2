//! The library's error: a cause, the place where it arose, and whose fault it is.

use std::fmt;

/// The result of anything in this crate that can fail.
pub type Result<T> = std::result::Result<T, Error>;

/// What kind of thing went wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The case or the request is malformed, makes no sense, or is past a limit.
    Input,
    /// The input was accepted, but the computation gave no result that can be trusted.
    Computation,
    /// The work was stopped through [`Progress::cancel`](crate::Progress::cancel).
    Cancelled,
}

/// A failure. It displays as `place: cause`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    kind: ErrorKind,
    /// The key path in the case, such as `smoother[1].weight`; empty if there is none.
    key: String,
    /// Whether the key path already starts at the top of the file.
    rooted: bool,
    /// The file and line; empty if unknown.
    origin: String,
    cause: String,
}

impl Error {
    /// Whether the input or the computation is at fault.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    pub(crate) fn input(cause: impl Into<String>) -> Self {
        Self { kind: ErrorKind::Input, key: String::new(), rooted: false, origin: String::new(), cause: cause.into() }
    }

    pub(crate) fn computation(cause: impl Into<String>) -> Self {
        Self { kind: ErrorKind::Computation, ..Self::input(cause) }
    }

    pub(crate) fn cancelled() -> Self {
        Self { kind: ErrorKind::Cancelled, ..Self::input("the work was cancelled") }
    }

    /// Puts `key` (a name or an `[index]`) in front of the key path.
    pub(crate) fn under(mut self, key: impl fmt::Display) -> Self {
        if self.rooted {
            return self;
        }
        let dot = if self.key.is_empty() || self.key.starts_with('[') { "" } else { "." };
        self.key = format!("{key}{dot}{}", self.key);
        self
    }

    /// Completes the key path with `key`, for a fault in something that was referred to from elsewhere.
    pub(crate) fn rooted(self, key: impl fmt::Display) -> Self {
        self.under(key).at_top()
    }

    /// The same for a key path that is complete already.
    pub(crate) fn at_top(self) -> Self {
        Self { rooted: true, ..self }
    }

    /// Adds a circumstance to the cause, in brackets.
    pub(crate) fn adding(mut self, circumstance: impl fmt::Display) -> Self {
        self.cause = format!("{} ({circumstance})", self.cause);
        self
    }

    /// Names the file and line, unless they are known already.
    pub(crate) fn located(mut self, origin: impl fmt::Display) -> Self {
        if self.origin.is_empty() {
            self.origin = origin.to_string();
        }
        self
    }

    /// Without the file and line, for a value that stands in none.
    pub(crate) fn unlocated(self) -> Self {
        Self { origin: String::new(), ..self }
    }

    /// With a key path that starts at the option `name`, wherever that stands in a file.
    pub(crate) fn keyed_as(self, name: &str) -> Self {
        match self.key.strip_prefix("cycle.").unwrap_or(&self.key) {
            key if key.starts_with(name) => Self { key: key.into(), ..self },
            _ => self.under(name),
        }
    }

    /// Names the option, study or file that it arose in, before all else.
    pub(crate) fn within(self, place: impl fmt::Display) -> Self {
        let places = [place.to_string(), self.origin].into_iter().filter(|place| !place.is_empty());
        Self { origin: places.collect::<Vec<String>>().join(": "), ..self }
    }

    pub(crate) fn key(&self) -> &str {
        &self.key
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for place in [&self.origin, &self.key] {
            if !place.is_empty() {
                write!(f, "{place}: ")?;
            }
        }
        f.write_str(&self.cause)
    }
}

impl std::error::Error for Error {}

/// Puts an error under a key.
pub(crate) trait Keyed<T> {
    /// See [`Error::within`].
    fn within(self, place: impl fmt::Display) -> Result<T>;

    fn key(self, key: impl fmt::Display) -> Result<T>;

    fn item(self, index: usize) -> Result<T>
    where
        Self: Sized,
    {
        self.key(format_args!("[{index}]"))
    }
}

impl<T> Keyed<T> for Result<T> {
    fn within(self, place: impl fmt::Display) -> Result<T> {
        self.map_err(|error| error.within(place))
    }

    fn key(self, key: impl fmt::Display) -> Result<T> {
        self.map_err(|error| error.under(key))
    }
}
