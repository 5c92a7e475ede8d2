//! The settings that label a result.

use crate::Case;

/// The value of a parameter or an option that tells one result from others.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Setting {
    /// The parameter or option.
    pub name: String,
    /// The value as it was typed.
    pub text: String,
    /// What that comes to, if it is a real number.
    pub number: Option<f64>,
}

impl Setting {
    pub(crate) fn new(case: &Case, name: &str, text: &str) -> Self {
        Self { name: name.into(), text: text.into(), number: case.evaluate(text).ok() }
    }

    /// Whether it is a number. Another kind of smoother or transfer is another method.
    pub(crate) fn is_number(&self, case: &Case) -> bool {
        self.number.is_some() || case.scope().defines(&self.name)
    }

    pub(crate) fn json(&self) -> serde_json::Value {
        self.number.map_or(self.text.as_str().into(), Into::into)
    }

    pub(crate) fn listed(settings: &[Self]) -> String {
        settings.iter().map(|Self { name, text, .. }| format!("{name} = {text}")).collect::<Vec<String>>().join(", ")
    }
}
