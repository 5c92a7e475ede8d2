//! The names of a scope, and what a name in a formula refers to.

use std::collections::HashMap;

use super::Formula;
use super::lexer::imaginary_number;
use super::name::{Name, continues_name, is_pi, starts_name};
use crate::spelling::{self, excerpt};
use crate::{Error, Result};

/// Parameters in one scope.
pub(super) const MAX_PARAMETERS: usize = 1000;
/// Characters in a parameter's name.
const MAX_NAME_LENGTH: usize = 100;

const NO_EULER_NUMBER: &str = "unknown parameter `e`; for the exponential, write `exp(a)`";

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Binding {
    Parameter(usize),
    Coordinate(usize),
    ImaginaryUnit,
}

#[derive(Clone, Debug, Default)]
pub(super) struct NameTable {
    names: Vec<String>,
    by_key: HashMap<String, usize>,
    by_caseless_key: HashMap<String, Vec<usize>>,
}

impl NameTable {
    pub(super) fn name(&self, index: usize) -> &str {
        &self.names[index]
    }

    pub(super) fn push(&mut self, text: &str) -> Result<()> {
        let refuse = |cause: String| Err(Error::input(cause).under(excerpt(text)));
        if !text.starts_with(starts_name) || !text.chars().all(continues_name) {
            return refuse("a parameter's name starts with a letter and has only letters, digits and `_`".into());
        }
        if text.chars().count() > MAX_NAME_LENGTH {
            return refuse(format!("the name is longer than the limit of {MAX_NAME_LENGTH} characters"));
        }
        if is_pi(text) {
            return refuse(format!("`{text}` is the constant 3.14159…; give the parameter another name"));
        }
        let name = Name::new(text);
        if let Some(earlier) = self.same_name(&name) {
            return refuse(format!("this parameter is defined twice, first as `{}`", self.name(earlier)));
        }
        if self.names.len() == MAX_PARAMETERS {
            return refuse(format!("more parameters than the limit of {MAX_PARAMETERS}"));
        }
        self.by_caseless_key.entry(name.caseless_key()).or_default().push(self.names.len());
        self.by_key.insert(name.key, self.names.len());
        self.names.push(name.text);
        Ok(())
    }

    /// The parameter that has this name in any spelling, but in the same letter case.
    pub(super) fn same_name(&self, name: &Name) -> Option<usize> {
        self.by_key.get(&name.key).copied()
    }

    /// The parameter that `name` means. Letter case counts only where it tells two apart.
    pub(super) fn lookup(&self, name: &Name) -> Option<usize> {
        self.same_name(name).or_else(|| match self.by_caseless_key.get(&name.caseless_key())?[..] {
            [only] => Some(only),
            _ => None,
        })
    }

    /// The same, or an error that says why there is none.
    pub(super) fn find(&self, name: &Name) -> Result<usize> {
        if let Some(index) = self.lookup(name) {
            return Ok(index);
        }
        match self.by_caseless_key.get(&name.caseless_key()).map(Vec::as_slice) {
            Some(&[one, other, ..]) => Err(Error::input(format!(
                "`{}` could be the parameter `{}` or `{}`",
                excerpt(&name.text),
                self.name(one),
                self.name(other)
            ))),
            _ => Err(spelling::unknown("parameter", &name.text, &self.names)),
        }
    }

    /// The meaning of each variable of `formula`.
    pub(super) fn bind(&self, formula: &Formula) -> Result<Vec<Binding>> {
        formula.check()?;
        let bindings = formula.0.names.iter().map(|name| self.binding(name));
        self.check_units(&formula.0.text)
            .and_then(|()| bindings.collect())
            .map_err(|error| Error::input(format!("in `{}`: {error}", excerpt(&formula.0.text))))
    }

    /// Whether a parameter is spelt exactly so.
    pub(super) fn defines(&self, text: &str) -> bool {
        self.names.iter().any(|name| name == text)
    }

    /// Beside a parameter `j`, `2j` is more likely a product without its `*` than an imaginary number.
    fn check_units(&self, text: &str) -> Result<()> {
        for unit in ["j", "im"].into_iter().filter(|unit| text.contains(unit) && self.defines(unit)) {
            if let Some(digits) = imaginary_number(text, unit).and_then(|number| number.strip_suffix(unit)) {
                return Err(Error::input(format!(
                    "`{unit}` is a parameter here; write `{digits}*{unit}` to multiply, or `{digits}i` for an imaginary number"
                )));
            }
        }
        Ok(())
    }

    pub(super) fn binding(&self, name: &Name) -> Result<Binding> {
        let built_in = match name.text.as_str() {
            "x" => Binding::Coordinate(0),
            "y" => Binding::Coordinate(1),
            "z" => Binding::Coordinate(2),
            "i" => Binding::ImaginaryUnit,
            "e" => return self.find(name).map(Binding::Parameter).map_err(|_| Error::input(NO_EULER_NUMBER)),
            "j" | "im" if self.lookup(name).is_none() => {
                return Err(Error::input(format!(
                    "unknown parameter `{}`; the imaginary unit is `i` or `1j`",
                    name.text
                )));
            }
            _ => return self.find(name).map(Binding::Parameter),
        };
        // Only the very same name hides a built-in one: a parameter `I` leaves `i` imaginary.
        let hiding = self.same_name(name).filter(|&index| self.name(index) == name.text);
        Ok(hiding.map_or(built_in, Binding::Parameter))
    }
}
