//! Case files and the built-in gallery, checked and turned into methods.

mod build;
mod cycle;
pub mod description;
mod document;
mod gallery;
mod options;
mod parameters;
mod recorded;
mod summary;
mod translate;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use serde::de::DeserializeOwned;

pub(crate) use build::Depth;
use description::{Description, VERSION};
use document::Document;
pub(crate) use document::Named;
pub(crate) use options::{Choices, option_names, read_as_json, read_value};
pub(crate) use parameters::words_in;
pub(crate) use recorded::{Record, read_records};
pub(crate) use summary::Formulas;

use crate::formula::Scope;
use crate::fourier::LargestEigenvalues;
use crate::solver::Boundaries;
use crate::{Error, Progress, Result};

/// A multigrid method with its parameters. Every analysis and solve is a method of this type.
///
/// Clones are cheap, and the `with…` methods return changed copies.
#[derive(Clone, Debug)]
pub struct Case {
    name: String,
    /// The file that it was read from, by a path that holds in any working directory.
    pub(crate) source: Option<PathBuf>,
    document: Document,
    /// The file with the keys of its model filled in.
    original: Arc<Description>,
    /// The same with the options that were chosen.
    file: Arc<Description>,
    scope: Scope,
    /// The parameters that a file sets for its model alone.
    model_parameters: Vec<String>,
    pub(crate) choices: Choices,
    /// Whether it was read from a result, which no longer has the keys that its options replaced.
    is_recorded: bool,
    eigenvalues: LargestEigenvalues,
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

    /// Reads a case file, or the case that a result in JSON was computed from.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        if let Some(records) = read_records(path)? {
            return recorded::common_case(&records, path);
        }
        let case = Self::from_document(&path.file_stem().unwrap_or_default().to_string_lossy(), Document::read(path)?)?;
        Ok(Self { source: path.canonicalize().ok(), ..case })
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
        Self::checked(name, document, false)
    }

    fn checked(name: &str, document: Document, is_recorded: bool) -> Result<Self> {
        if let Some(version) = document.version().filter(|&version| version != f64::from(VERSION)) {
            let cause = if version > f64::from(VERSION) { "needs a newer lfakit" } else { "does not exist" };
            return Err(document.locate(
                Error::input(format!("version {version} {cause}; this one reads version {VERSION}")).under("version"),
            ));
        }
        let typed: Description = document.deserialize()?;
        let mut model_parameters = parameters::set_in_model(&typed);
        let (file, scope) = gallery::resolve(typed, is_recorded).map_err(|error| document.locate(error))?;
        // A scheme uses all the parameters that it has.
        model_parameters.retain(|_| file.scheme.is_none());
        let (original, (source, choices, eigenvalues, progress)) = (Arc::new(file), Default::default());
        let file = original.clone();
        Ok(Self {
            name: name.into(),
            source,
            document,
            original,
            file,
            scope,
            model_parameters,
            choices,
            is_recorded,
            eigenvalues,
            progress,
        })
    }

    /// The whole case as it now stands: with its model's keys, and the parameters and options that were set.
    ///
    /// ```
    /// use lfakit::Case;
    /// use lfakit::description::Smoother;
    ///
    /// let changed = Case::builtin("poisson-2d")?.resolved().smoother(Smoother::gauss_seidel());
    /// assert!((Case::new("lexicographic", changed)?.smoothing()?.factor - 0.5).abs() < 1e-9);
    /// # Ok::<(), lfakit::Error>(())
    /// ```
    pub fn resolved(&self) -> Description {
        let parameters = Named(self.scope.iter().map(|(name, formula)| (name.to_owned(), formula.clone())).collect());
        let mut file = Description { parameters, studies: serde_json::Value::Null, ..(*self.file).clone() };
        // A list keeps its order when a tool sorts the keys.
        for fields in file.fields.iter_mut().chain(&mut file.auxiliary_fields) {
            *fields = fields.list().into();
        }
        file
    }

    /// The same case with the keys of `file`, which is its [resolved](Self::resolved) description after some edit.
    pub(crate) fn with_keys(&self, file: &serde_json::Value) -> Result<Self> {
        let edited = Self::checked(&self.name, Document::of(&self.name, file)?, true)?;
        Ok(Self { file: edited.file, scope: edited.scope, ..self.clone() })
    }

    /// The parameters that the user has set, beside those of a file of their own.
    pub(crate) fn given_parameters(&self) -> impl Iterator<Item = &str> {
        let is_given = |name: &&str| {
            self.choices
                .parameters
                .iter()
                .chain(&self.model_parameters)
                .any(|given| self.scope.find_name(given) == Some(name))
        };
        self.scope.iter().map(|(name, _)| name).filter(is_given)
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

    pub(crate) fn boundaries(&self) -> Boundaries {
        self.file.boundary.clone().unwrap_or_default()
    }

    pub(crate) fn scope(&self) -> &Scope {
        &self.scope
    }

    /// Adds the file and line to an error about a key, unless the key's value has come from elsewhere.
    pub(crate) fn locate(&self, error: Error) -> Error {
        let is_chosen = match error.key().split(['.', '[']).collect::<Vec<&str>>()[..] {
            ["parameters", name, ..] => self.choices.parameters.iter().any(|known| known == name),
            ["cycle", name, ..] | [name, ..] => self.choices.has_option(name),
            [] => false,
        };
        if is_chosen { error } else { self.document.locate(error) }
    }
}
