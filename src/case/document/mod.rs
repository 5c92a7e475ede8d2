//! A case file as a tree that remembers its lines.
//!
//! The syntax is JSON with comments and trailing commas. Reading it into a type forgives spelling and
//! representation (`"2"` for 2), but never drops or guesses at anything, and each error names its place.

mod conversions;
mod deserializer;
mod encoding;
mod message;
mod named;
mod node;
mod parser;
mod scanner;
mod shape;
#[cfg(test)]
mod tests;

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;
use std::sync::Arc;

use serde::Serialize;
use serde::de::DeserializeOwned;

pub(crate) use conversions::{List, shaped_like};
pub(crate) use named::Named;
pub(crate) use shape::{Never, OneOrMany, Shape};

use crate::{Error, Result};
use deserializer::NodeReader;
use node::{Content, Node};

/// The size of a case file.
const MAX_BYTES: usize = 4 << 20;

#[derive(Clone, Debug)]
pub(crate) struct Document {
    /// The name of the file, for messages.
    origin: Arc<str>,
    root: Arc<Node>,
    /// Whether a user has seen the text, so that its lines mean something.
    has_lines: bool,
}

impl Document {
    pub(crate) fn read(path: &Path) -> Result<Self> {
        let origin = path.display().to_string();
        let bytes = read_limited(path).map_err(|error| error.located(&origin))?;
        Self::parse(&origin, &encoding::decode(&bytes))
    }

    pub(crate) fn parse(origin: &str, text: &str) -> Result<Self> {
        let text = text.trim_start_matches('\u{feff}').replace("\r\n", "\n").replace('\r', "\n");
        let mut root = parser::parse(origin, &text)?;
        if let Content::Object(members) = &mut root.value {
            // It is there for editors.
            members.retain(|member| member.key != "$schema");
        }
        Ok(Self { origin: origin.into(), root: Arc::new(root), has_lines: true })
    }

    /// The document that `value` would be saved as.
    pub(crate) fn of(origin: &str, value: &impl Serialize) -> Result<Self> {
        let text = serde_json::to_string(value).map_err(|error| Error::input(error.to_string()).located(origin))?;
        Ok(Self { has_lines: false, ..Self::parse(origin, &text)? })
    }

    /// Reads the tree as a `T`.
    ///
    /// Serde's `untagged`, `tag` and `flatten` copy the tree first, which loses the leniency, the places and
    /// the check for unknown keys. Use [`Shape`] instead.
    pub(crate) fn deserialize<T: DeserializeOwned>(&self) -> Result<T> {
        let reader = NodeReader { origin: &self.origin, node: &self.root };
        T::deserialize(reader).map_err(|failure| failure.at(&self.origin, self.root.line).0)
    }

    /// One top-level key, if it is there.
    pub(crate) fn deserialize_member<T: DeserializeOwned>(&self, key: &str) -> Result<Option<T>> {
        let Some(member) = self.root.member(key) else { return Ok(None) };
        let reader = NodeReader { origin: &self.origin, node: &member.node };
        T::deserialize(reader).map(Some).map_err(|failure| failure.at(&self.origin, member.node.line).0.under(key))
    }

    /// The top-level `version`, if it is there and is a number, quoted or not.
    pub(crate) fn version(&self) -> Option<f64> {
        self.root.member("version")?.node.number()?.as_f64()
    }

    /// Adds the file, and the line of as much of the error's key path as the file has.
    pub(crate) fn locate(&self, error: Error) -> Error {
        match self.root.line_of(error.key()).filter(|_| self.has_lines) {
            Some(line) => error.located(format_args!("{}:{line}", self.origin)),
            None => error.located(&self.origin),
        }
    }
}

fn read_limited(path: &Path) -> Result<Vec<u8>> {
    if path.is_dir() {
        return Err(Error::input("this is a folder, not a case file"));
    }
    let mut bytes = Vec::new();
    // A pipe or a device has no length to ask for, so read one byte too many.
    match File::open(path).and_then(|file| file.take(MAX_BYTES as u64 + 1).read_to_end(&mut bytes)) {
        Ok(length) if length <= MAX_BYTES => Ok(bytes),
        Ok(_) => Err(Error::input(format!("the file is larger than the limit of {} MiB", MAX_BYTES >> 20))),
        Err(error) if error.kind() == io::ErrorKind::NotFound => Err(Error::input("no such file")),
        Err(error) => Err(Error::input(format!("cannot read the file: {error}"))),
    }
}
