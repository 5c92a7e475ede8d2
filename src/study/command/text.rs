//! The values of options: formulas, ranges, lists and assignments.
//!
//! A value is parsed once, when it is given, and evaluated with the parameters of each case that it is used on.

use std::borrow::Cow;
use std::ops::Deref;

use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use serde_json::Value;

use crate::case::read_as_json;
use crate::error::Keyed;
use crate::formula::{Formula, split_list};
use crate::{Case, Error, Result};

/// A form that a value takes as text.
pub(crate) trait Syntax: Sized {
    fn parse(text: &str) -> Result<Self>;

    /// A text that parses to this value, for the record of a result.
    fn text(&self) -> String;

    /// Its name in the schema, such as `list<range>`. Python's annotations are made from it.
    fn form() -> String;
}

/// What a value comes to with a case's parameters.
pub(crate) trait Evaluate {
    type Value;

    fn evaluate(&self, case: &Case) -> Result<Self::Value>;
}

/// A value with the text that it was parsed from. A setter cannot fail, so a mistake is kept until the value is used.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Given<T> {
    pub text: String,
    parsed: Result<T>,
}

impl<T: Syntax> Given<T> {
    pub fn new(text: &str) -> Self {
        Self { text: text.into(), parsed: T::parse(text) }
    }

    pub fn of(value: T) -> Self {
        Self { text: value.text(), parsed: Ok(value) }
    }

    pub fn parsed(&self) -> Result<&T> {
        self.parsed.as_ref().map_err(Error::clone)
    }
}

impl<T> Serialize for Given<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        self.text.serialize(serializer)
    }
}

impl<'de, T: Syntax> Deserialize<'de> for Given<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> std::result::Result<Self, D::Error> {
        Text::deserialize(deserializer).map(|text| Self::new(&text))
    }
}

impl<T: Syntax> JsonSchema for Given<T> {
    fn schema_name() -> Cow<'static, str> {
        T::form().into()
    }

    fn inline_schema() -> bool {
        true
    }

    fn json_schema(generator: &mut SchemaGenerator) -> Schema {
        let mut schema = Text::json_schema(generator);
        schema.insert("x-form".into(), T::form().into());
        schema
    }
}

impl<T: Syntax + Evaluate> Evaluate for Given<T> {
    type Value = T::Value;

    fn evaluate(&self, case: &Case) -> Result<T::Value> {
        self.parsed()?.evaluate(case)
    }
}

impl<T: Evaluate> Evaluate for Option<T> {
    type Value = Option<T::Value>;

    fn evaluate(&self, case: &Case) -> Result<Self::Value> {
        self.as_ref().map(|value| value.evaluate(case)).transpose()
    }
}

/// The text of a value. In a case file a number counts as text, a list of words or numbers as its items with commas
/// between, and anything else as its JSON.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
pub(crate) struct Text(pub String);

impl Deref for Text {
    type Target = str;
    fn deref(&self) -> &str {
        &self.0
    }
}

impl From<&Value> for Text {
    fn from(value: &Value) -> Self {
        Self(match value {
            Value::String(text) => text.clone(),
            Value::Array(items) if !items.iter().any(|item| item.is_array() || item.is_object()) => {
                items.iter().map(|item| Self::from(item).0).collect::<Vec<String>>().join(",")
            }
            other => other.to_string(),
        })
    }
}

impl<'de> Deserialize<'de> for Text {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> std::result::Result<Self, D::Error> {
        match Value::deserialize(deserializer)? {
            Value::Null => Err(serde::de::Error::custom("expected a value, not null")),
            value => Ok(Self::from(&value)),
        }
    }
}

impl JsonSchema for Text {
    fn schema_name() -> Cow<'static, str> {
        "Text".into()
    }

    fn json_schema(_: &mut SchemaGenerator) -> Schema {
        json_schema!({ "type": ["string", "number", "boolean", "array", "object"] })
    }
}

/// The value of a parameter or an option, which is left for the case to read.
impl Syntax for String {
    fn parse(text: &str) -> Result<Self> {
        Ok(text.into())
    }

    fn text(&self) -> String {
        self.clone()
    }

    fn form() -> String {
        "value".into()
    }
}

/// A whole number, also if it is written as 2.0 or 1e3.
impl Syntax for usize {
    fn parse(text: &str) -> Result<Self> {
        read_as_json(&text)
    }

    fn text(&self) -> String {
        self.to_string()
    }

    fn form() -> String {
        "count".into()
    }
}

impl Syntax for Formula {
    fn parse(text: &str) -> Result<Self> {
        text.parse()
    }

    fn text(&self) -> String {
        self.to_string()
    }

    fn form() -> String {
        "formula".into()
    }
}

impl Evaluate for Formula {
    type Value = f64;

    fn evaluate(&self, case: &Case) -> Result<f64> {
        case.scope().real(self)
    }
}

/// A,B,C
impl<T: Syntax> Syntax for Vec<T> {
    fn parse(text: &str) -> Result<Self> {
        split_list(text).into_iter().map(T::parse).collect()
    }

    fn text(&self) -> String {
        self.iter().map(T::text).collect::<Vec<String>>().join(",")
    }

    fn form() -> String {
        format!("list<{}>", T::form())
    }
}

impl<T: Evaluate> Evaluate for Vec<T> {
    type Value = Vec<T::Value>;

    fn evaluate(&self, case: &Case) -> Result<Self::Value> {
        self.iter().map(|item| item.evaluate(case)).collect()
    }
}

/// FROM..TO
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Range(pub Formula, pub Formula);

impl Syntax for Range {
    fn parse(text: &str) -> Result<Self> {
        match text.split_once("..") {
            Some((from, to)) if !from.trim().is_empty() && !to.trim().is_empty() && !to.starts_with('.') => {
                Ok(Self(from.parse()?, to.parse()?))
            }
            _ => Err(Error::input(format!("`{text}` is not a range: give both bounds, as in 0.5..1"))),
        }
    }

    fn text(&self) -> String {
        format!("{}..{}", self.0, self.1)
    }

    fn form() -> String {
        "range".into()
    }
}

impl Evaluate for Range {
    type Value = (f64, f64);

    fn evaluate(&self, case: &Case) -> Result<(f64, f64)> {
        Ok((self.0.evaluate(case)?, self.1.evaluate(case)?))
    }
}

/// The values that something runs through: FROM..TO, FROM..TO:log or A,B,C.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Span<T> {
    Range { range: Range, log: bool },
    List(Vec<T>),
}

impl<T: Syntax> Syntax for Span<T> {
    fn parse(text: &str) -> Result<Self> {
        match text.rsplit_once(':') {
            _ if !text.contains("..") => Syntax::parse(text).map(Self::List),
            Some((range, scale)) if scale.trim().eq_ignore_ascii_case("log") => {
                Ok(Self::Range { range: Range::parse(range)?, log: true })
            }
            Some((_, scale)) => Err(Error::input(format!("a range may end in `:log`, but not in `:{scale}`"))),
            None => Ok(Self::Range { range: Range::parse(text)?, log: false }),
        }
    }

    fn text(&self) -> String {
        match self {
            Self::Range { range, log } => range.text() + if *log { ":log" } else { "" },
            Self::List(items) => items.text(),
        }
    }

    fn form() -> String {
        format!("span<{}>", T::form())
    }
}

/// NAME=VALUE
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Assignment<T> {
    pub name: String,
    pub value: T,
}

impl<T: Syntax> Syntax for Assignment<T> {
    fn parse(text: &str) -> Result<Self> {
        let sides = text.split_once('=').map(|(name, value)| (name.trim(), value.trim()));
        match sides.filter(|(name, _)| !name.is_empty()) {
            Some((name, value)) => Ok(Self { name: name.into(), value: T::parse(value).within(name)? }),
            None => Err(Error::input(format!("`{text}` is not of the form NAME=VALUE"))),
        }
    }

    fn text(&self) -> String {
        format!("{}={}", self.name, self.value.text())
    }

    fn form() -> String {
        format!("named<{}>", T::form())
    }
}

impl<T: Evaluate> Evaluate for Assignment<T> {
    type Value = (String, T::Value);

    fn evaluate(&self, case: &Case) -> Result<Self::Value> {
        Ok((self.name.clone(), self.value.evaluate(case).within(&self.name)?))
    }
}
