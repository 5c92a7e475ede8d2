//! Serde's errors in the words of someone who writes JSON and knows no Rust.

use std::fmt::{self, Display};

use serde::de::{self, Expected, Unexpected};

use crate::Error;
use crate::spelling::{self, excerpt};

/// The crate's error, in the form that serde can raise.
#[derive(Debug)]
pub(super) struct ReadError(pub(super) Error);

impl ReadError {
    pub(super) fn mismatch(expected: impl Display, found: impl Display) -> Self {
        Self(Error::input(format!("expected {expected}, found {found}")))
    }

    /// The innermost place wins, as it is given first.
    pub(super) fn at(self, origin: &str, line: usize) -> Self {
        Self(self.0.located(format_args!("{origin}:{line}")))
    }

    pub(super) fn under(self, key: &str) -> Self {
        Self(self.0.under(excerpt(key)))
    }
}

impl de::Error for ReadError {
    fn custom<T: Display>(cause: T) -> Self {
        Self(Error::input(cause.to_string()))
    }

    fn invalid_type(found: Unexpected<'_>, expected: &dyn Expected) -> Self {
        let found = match found {
            Unexpected::Unit => "null".to_owned(),
            Unexpected::Bool(value) => value.to_string(),
            Unexpected::Unsigned(number) => format!("the number {number}"),
            Unexpected::Signed(number) => format!("the number {number}"),
            Unexpected::Float(number) => format!("the number {number:?}"),
            Unexpected::Str(text) => format!("the text \"{}\"", excerpt(text)),
            Unexpected::Seq => "a list".to_owned(),
            Unexpected::Map => "an object".to_owned(),
            other => other.to_string(),
        };
        let expected = expected.to_string();
        Self::mismatch(if expected.starts_with("a nonzero") { "a whole number other than 0" } else { &expected }, found)
    }

    fn invalid_value(found: Unexpected<'_>, expected: &dyn Expected) -> Self {
        Self::invalid_type(found, expected)
    }

    fn unknown_variant(name: &str, valid: &'static [&'static str]) -> Self {
        Self(spelling::unknown("value", name, valid))
    }

    fn unknown_field(key: &str, valid: &'static [&'static str]) -> Self {
        Self(spelling::unknown("key", key, valid))
    }

    fn missing_field(key: &'static str) -> Self {
        Self::custom(format_args!("the key `{key}` is missing"))
    }

    fn duplicate_field(key: &'static str) -> Self {
        Self::custom(format_args!("duplicate key `{key}`, given once under another name"))
    }
}

impl Display for ReadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl std::error::Error for ReadError {}
