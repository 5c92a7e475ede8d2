//! Case files and the built-in gallery, checked and turned into methods.

mod build;
mod cycle;
pub mod description;
mod document;
mod gallery;
mod options;
mod parameters;
mod translate;

use std::path::Path;
use std::sync::Arc;

use serde::de::DeserializeOwned;

pub(crate) use build::Depth;
use description::{BoundaryKey, Description, VERSION};
use document::Document;
use options::Options;

use crate::formula::Scope;
use crate::fourier::Progress;
use crate::{Error, Result};

/// A multigrid method with its parameters. Every analysis and solve is a method of this type.
///
/// Clones are cheap, and the `with…` methods return changed copies.
#[derive(Clone, Debug)]
pub struct Case {
    name: String,
    document: Document,
    /// With the keys of its model filled in.
    file: Arc<Description>,
    scope: Scope,
    /// The parameters that the file defines and never uses.
    unused: Vec<String>,
    /// The parameters whose values no longer come from the file.
    overridden: Vec<String>,
    options: Options,
    pub(crate) progress: Progress,
}

impl Case {
    /// A built-in case, such as `safe` or `poisson-2d`.
    pub fn builtin(name: &str) -> Result<Self> {
        let (name, text) = gallery::find(name)?;
        Self::from_document(name, Document::parse(name, text)?)
    }

    /// The name and the JSON text of every built-in case.
    pub fn builtins() -> impl Iterator<Item = (&'static str, &'static str)> {
        gallery::CASES.iter().copied()
    }

    /// Reads a case file.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        Self::from_document(&path.file_stem().unwrap_or_default().to_string_lossy(), Document::read(path)?)
    }

    /// A case from the text of a case file. `name` stands for the file's in results and errors.
    pub fn from_json(name: &str, text: &str) -> Result<Self> {
        Self::from_document(name, Document::parse(name, text)?)
    }

    /// A case from its description. `name` stands for a file's in results and errors.
    pub fn new(name: &str, description: Description) -> Result<Self> {
        Self::from_document(name, Document::of(name, &description)?)
    }

    /// The JSON Schema of case files. It leaves the contents of `studies` open.
    pub fn schema() -> serde_json::Value {
        let mut schema = schemars::schema_for!(Description).to_value();
        schema["properties"]["$schema"] = serde_json::json!({ "type": "string" });
        schema["$defs"]["SmootherKeys"]["properties"]["kind"]["examples"] = description::kinds::names().into();
        schema
    }

    fn from_document(name: &str, document: Document) -> Result<Self> {
        if let Some(version) = document.version().filter(|&version| version != f64::from(VERSION)) {
            let cause = if version > f64::from(VERSION) { "needs a newer lfakit" } else { "does not exist" };
            return Err(document.locate(
                Error::input(format!("version {version} {cause}; this one reads version {VERSION}")).under("version"),
            ));
        }
        let (file, words): (Description, _) = (document.deserialize()?, parameters::words_of(&document)?);
        let has_model = file.model.is_some();
        let (file, scope) = gallery::resolve(file, &words).map_err(|error| document.locate(error))?;
        let mut unused = if has_model { Vec::new() } else { parameters::unused(&scope, &words) };
        unused.retain(|name| name != "h" && !translate::WIDTHS.contains(&name.as_str()));
        let (options, progress) = Default::default();
        Ok(Self {
            name: name.into(),
            document,
            file: Arc::new(file),
            scope,
            unused,
            overridden: Vec::new(),
            options,
            progress,
        })
    }

    /// The name of the built-in, or of the file without its ending.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The `title`, or else the name.
    pub fn title(&self) -> &str {
        self.file.title.as_deref().unwrap_or(&self.name)
    }

    /// The `description`, which may be empty.
    pub fn description(&self) -> &str {
        self.file.description.as_deref().unwrap_or("")
    }

    /// 1, 2 or 3.
    pub fn dimension(&self) -> usize {
        self.file.dimension.unwrap_or_default()
    }

    /// The `studies` key as the caller's type, read as forgivingly as the rest of the file.
    pub fn studies<T: DeserializeOwned + Default>(&self) -> Result<T> {
        Ok(self.document.deserialize_member("studies")?.unwrap_or_default())
    }

    /// The same case, reporting its progress to `progress`.
    pub fn with_progress(&self, progress: &Progress) -> Self {
        Self { progress: progress.clone(), ..self.clone() }
    }

    pub(crate) fn is_periodic_by_default(&self) -> bool {
        self.file.boundary == Some(BoundaryKey::Periodic)
    }

    pub(crate) fn scope(&self) -> &Scope {
        &self.scope
    }

    /// Adds the file and line to an error about a key, unless the key's value has come from elsewhere.
    pub(crate) fn locate(&self, error: Error) -> Error {
        let parameter = error.key().strip_prefix("parameters.");
        if parameter.is_some_and(|name| self.overridden.iter().any(|known| known == name)) {
            error
        } else {
            self.document.locate(error)
        }
    }
}
