//! Changing a case's parameters, and telling what they come to.

use serde_json::{Map, Value, json};

use super::Case;
use super::context::Keyed;
use crate::formula::{Formula, Scope};
use crate::Result;

/// The scope with these changes, and the names that were changed. A name that it does not have is a mistake,
/// unless another parameter refers to it or `may_add` is set.
pub(super) fn updated(scope: &Scope, changes: Vec<(String, Formula)>, may_add: bool) -> Result<(Scope, Vec<String>)> {
    let (known, new): (Vec<_>, Vec<_>) = changes.into_iter().partition(|(name, _)| scope.resolve_name(name).is_ok());
    let mut result = scope.clone();
    if !new.is_empty() {
        let placeholders = new.iter().map(|(name, _)| (name.clone(), Formula::from(0.0)));
        result = Scope::new(scope.iter().map(|(name, formula)| (name.to_owned(), formula.clone())).chain(placeholders))?;
    }
    result.set_all(known.iter().chain(&new).cloned())?;
    for (name, _) in new.iter().filter(|_| !may_add) {
        let refers = |formula: &Formula| formula.names().any(|used| result.resolve_name(used).is_ok_and(|used| used == name));
        if !result.iter().any(|(_, formula)| refers(formula)) {
            scope.resolve_name(name).key(name)?;
        }
    }
    let names = known.iter().chain(&new).map(|(name, _)| result.resolve_name(name).map(str::to_owned)).collect::<Result<_>>()?;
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
        self.with_formulas(parameters.into_iter().map(|(name, value)| parse(name.as_ref(), value.to_string())).collect::<Result<_>>()?)
    }

    pub(crate) fn with_formulas(&self, changes: Vec<(String, Formula)>) -> Result<Self> {
        let (scope, mut overridden) = updated(&self.scope, changes, false)?;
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
