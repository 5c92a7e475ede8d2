//! Changing a case's parameters, and telling what they come to.

use std::collections::BTreeSet;

use serde_json::{Map, Value, json};

use super::Case;
use super::document::Document;
use super::translate::is_name_character;
use crate::Result;
use crate::error::Keyed;
use crate::formula::{Formula, Scope};

/// The words in the keys of a file that may refer to parameters.
pub(super) fn words_of(document: &Document) -> Result<Vec<String>> {
    const KEYS: [&str; 11] = [
        "lattice",
        "fields",
        "auxiliary-fields",
        "operators",
        "operator",
        "mass",
        "smoother",
        "post-smoother",
        "smoothers",
        "cycle",
        "studies",
    ];
    fn collect(value: &Value, words: &mut BTreeSet<String>) {
        match value {
            Value::String(text) => {
                words.extend(text.split(|c| !is_name_character(c) || "²³".contains(c)).map(String::from))
            }
            Value::Array(items) => items.iter().for_each(|item| collect(item, words)),
            Value::Object(members) => members.values().for_each(|item| collect(item, words)),
            _ => {}
        }
    }
    let mut words = BTreeSet::new();
    for key in KEYS {
        document.deserialize_member(key)?.inspect(|value| collect(value, &mut words));
    }
    Ok(words.into_iter().filter(|word| word.starts_with(char::is_alphabetic)).collect())
}

/// The parameters that neither another parameter nor one of `words` refers to.
pub(super) fn unused(scope: &Scope, words: &[String]) -> Vec<String> {
    let references = scope.iter().flat_map(|(_, formula)| formula.names()).chain(words.iter().map(String::as_str));
    let used: BTreeSet<&str> = references.filter_map(|name| scope.find_name(name)).collect();
    scope.iter().map(|(name, _)| name).filter(|name| !used.contains(name)).map(String::from).collect()
}

/// The scope with these changes, and the names that were changed. A name that it does not have is a mistake,
/// unless another parameter or one of `words` refers to it.
pub(super) fn updated(
    scope: &Scope,
    changes: Vec<(String, Formula)>,
    words: &[String],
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
        unused(&result, words).iter().try_for_each(|name| scope.resolve_name(name).map(drop).key(name))?;
    }
    let names = known
        .iter()
        .chain(&new)
        .map(|(name, _)| result.resolve_name(name).map(str::to_owned))
        .collect::<Result<_>>()?;
    Ok((result, names))
}

impl Case {
    /// The same case with a parameter set to a number or a formula, as in `case.with("h", "1/64")`.
    pub fn with(&self, name: &str, value: impl ToString) -> Result<Self> {
        self.with_all([(name, value)])
    }

    /// The same case with several parameters set at once. A new name is accepted if another parameter refers to it.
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
        let (scope, mut overridden) = updated(&self.scope, changes, &[])?;
        overridden.extend(self.overridden.iter().cloned());
        Ok(Self { scope, overridden, ..self.clone() })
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
