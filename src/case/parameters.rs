//! Changing a case's parameters, and telling what they come to.

use std::collections::BTreeSet;

use serde_json::{Map, Value, json};

use super::Case;
use super::description::Description;
use super::translate::WIDTHS;
use crate::Result;
use crate::error::Keyed;
use crate::formula::{Formula, Scope, names_in};
use crate::safe::Scheme;

/// The words in some JSON that may refer to parameters.
pub(crate) fn words_in(value: &Value) -> BTreeSet<String> {
    match value {
        Value::String(text) => names_in(text, &|_| false).into_iter().map(String::from).collect(),
        Value::Array(items) => items.iter().flat_map(words_in).collect(),
        Value::Object(members) => members.values().flat_map(words_in).collect(),
        _ => BTreeSet::new(),
    }
}

/// The words in the keys of a file that may refer to parameters.
pub(super) fn words_of(file: &Description) -> BTreeSet<String> {
    let (title, description, model, parameters) = Default::default();
    let mut words = words_in(&json!(Description { title, description, model, parameters, ..file.clone() }));
    words.extend(file.scheme.iter().flat_map(|_| Scheme::PARAMETERS.map(String::from)));
    words
}

/// The parameters of a file with a model that its own keys do not refer to.
pub(super) fn set_in_model(file: &Description) -> Vec<String> {
    if file.model.is_none() {
        return Vec::new();
    }
    let own = words_of(file);
    file.parameters.iter().map(|(name, _)| name).filter(|name| !own.contains(*name)).cloned().collect()
}

/// The parameters that neither another parameter nor one of `words` refers to.
fn unused(scope: &Scope, words: &BTreeSet<String>) -> Vec<String> {
    let references = scope.iter().flat_map(|(_, formula)| formula.names()).chain(words.iter().map(String::as_str));
    let used: BTreeSet<&str> = references.filter_map(|name| scope.find_name(name)).collect();
    scope.iter().map(|(name, _)| name).filter(|name| !used.contains(name)).map(String::from).collect()
}

/// The scope with these changes, and the names that were changed. A name that it does not have is a mistake,
/// unless another parameter or one of `words` refers to it.
pub(super) fn updated(
    scope: &Scope,
    changes: Vec<(String, Formula)>,
    words: impl FnOnce() -> BTreeSet<String>,
) -> Result<(Scope, Vec<String>)> {
    let (known, new): (Vec<_>, Vec<_>) = changes.into_iter().partition(|(name, _)| scope.find_name(name).is_some());
    let mut result = scope.clone();
    if !new.is_empty() {
        let placeholders = new.iter().map(|(name, _)| (name.clone(), Formula::from(0.0)));
        result =
            Scope::new(scope.iter().map(|(name, formula)| (name.to_owned(), formula.clone())).chain(placeholders))?;
    }
    result.set_all(known.iter().chain(&new).cloned())?;
    if !new.is_empty() {
        unused(&result, &words()).iter().try_for_each(|name| scope.resolve_name(name).map(drop).key(name))?;
    }
    let names = known
        .iter()
        .chain(&new)
        .map(|(name, _)| result.resolve_name(name).map(str::to_owned))
        .collect::<Result<_>>()?;
    Ok((result, names))
}

/// The names that a file's formulas may use without defining them, and that may be set: widths and coordinates.
pub(super) fn implicit_names(file: &Description) -> BTreeSet<String> {
    let dimension = file.dimension.unwrap_or_default();
    let coordinates = ["x", "y", "z"].into_iter().take(dimension);
    let widths = WIDTHS.into_iter().take(dimension);
    coordinates.chain(widths).map(String::from).collect()
}

impl Case {
    /// The same case with a parameter set to a number or a formula, as in `case.with("h", "1/64")`.
    pub fn with(&self, name: &str, value: impl ToString) -> Result<Self> {
        self.with_all([(name, value)])
    }

    /// The same case with several parameters set at once. A new name is accepted if a formula refers to it.
    pub fn with_all(&self, parameters: impl IntoIterator<Item = (impl AsRef<str>, impl ToString)>) -> Result<Self> {
        let parse = |name: &str, value: String| Ok((name.to_owned(), Formula::parse(&value).key(name)?));
        self.with_formulas(
            parameters
                .into_iter()
                .map(|(name, value)| parse(name.as_ref(), value.to_string()))
                .collect::<Result<_>>()?,
        )
    }

    pub(crate) fn with_formulas(&self, changes: Vec<(String, Formula)>) -> Result<Self> {
        let (scope, mut changed) = updated(&self.scope, changes, || implicit_names(&self.file))?;
        let mut case = Self { scope, ..self.clone() };
        changed.retain(|name| !case.choices.parameters.contains(name));
        case.choices.parameters.extend(changed);
        Ok(case)
    }

    /// Whether it has a parameter of this name, or would accept one.
    pub(super) fn takes_parameter(&self, name: &str) -> bool {
        self.scope.find_name(name).is_some() || self.with(name, 1).is_ok()
    }

    /// Whether the case refers to this parameter before any option is set.
    pub(crate) fn was_written_with(&self, name: &str) -> bool {
        words_of(&self.original).contains(name)
    }

    /// The parameters of a user's own file that no formula refers to. Widths and coordinates always have a meaning.
    pub(crate) fn unused_parameters(&self) -> Vec<String> {
        if self.document.deserialize_member::<Option<String>>("model").is_ok_and(|model| model.flatten().is_some()) {
            return Vec::new();
        }
        let words = words_of(&self.original).into_iter().chain(words_of(&self.file)).chain(implicit_names(&self.file));
        let mut unused = unused(&self.scope, &words.chain(["h"].into_iter().chain(WIDTHS).map(String::from)).collect());
        // An option may have replaced the keys that used a parameter of the file.
        if self.is_recorded && !self.choices.options.is_empty() {
            unused.retain(|name| self.choices.parameters.contains(name));
        }
        unused
    }

    /// The real value of a formula in this case's parameters, such as `"2*pi*h"`.
    pub fn evaluate(&self, formula: &str) -> Result<f64> {
        self.scope.real(&Formula::parse(formula)?)
    }

    /// The parameters by name: a number, or a formula for one that is complex or varies in space.
    pub fn parameters(&self) -> Map<String, Value> {
        let resolved = |formula: &Formula| match self.scope.value(formula) {
            Ok(value) if value.im == 0.0 => json!(value.re),
            _ => json!(formula.to_string()),
        };
        self.scope.iter().map(|(name, formula)| (name.to_owned(), resolved(formula))).collect()
    }
}
