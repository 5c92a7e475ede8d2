//! Option values as they are typed: numbers, formulas, lists and ranges.

use std::borrow::Cow;
use std::ops::Deref;

use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};
use serde::{Deserialize, Deserializer, Serialize};
use serde_json::Value;

use crate::{Case, Error, Result};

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

/// A whole number, also if it is written as 2.0 or 1e3.
pub(crate) fn count(text: &str) -> Result<usize> {
    let number = text.trim().parse::<f64>().ok().filter(|number| number.fract() == 0.0 && (0.0..1e15).contains(number));
    number
        .map(|number| number as usize)
        .ok_or_else(|| Error::input(format!("expected a whole number from 0 up, not `{text}`")))
}

/// The items between the commas outside brackets.
pub(crate) fn items(text: &str) -> Vec<&str> {
    let mut depth = 0;
    let ends_item = |c: char| {
        depth += i32::from("([{".contains(c)) - i32::from(")]}".contains(c));
        c == ',' && depth <= 0
    };
    text.split(ends_item).map(str::trim).collect()
}

/// The two sides of NAME=VALUE.
pub(crate) fn assignment(text: &str) -> Result<(&str, &str)> {
    let sides =
        text.split_once('=').map(|(name, value)| (name.trim(), value.trim())).filter(|(name, _)| !name.is_empty());
    sides.ok_or_else(|| Error::input(format!("`{text}` is not of the form NAME=VALUE")))
}

/// The name and the items of NAME=A,B,C.
pub(crate) fn named_list(text: &str) -> Result<(String, Vec<String>)> {
    let (name, values) = assignment(text)?;
    Ok((name.into(), items(values).into_iter().map(String::from).collect()))
}

pub(crate) fn numbers(case: &Case, text: &str) -> Result<Vec<f64>> {
    items(text).into_iter().map(|item| case.evaluate(item)).collect()
}

/// The ends of FROM..TO.
pub(crate) fn range(case: &Case, text: &str) -> Result<(f64, f64)> {
    match text.split_once("..") {
        Some((from, to)) if !from.trim().is_empty() && !to.trim().is_empty() && !to.starts_with('.') => {
            Ok((case.evaluate(from)?, case.evaluate(to)?))
        }
        _ => Err(Error::input(format!("`{text}` is not a range: give both bounds, as in 0.5..1"))),
    }
}
