//! Option values as they are typed: numbers, formulas, lists and ranges.

use std::borrow::Cow;
use std::convert::Infallible;
use std::fmt;
use std::ops::Deref;
use std::str::FromStr;

use lfakit::Case;
use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};
use serde::de::{Error, MapAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize};
use serde_json::Value;

use super::failure::{Failure, Result};

/// The text of a value. In a case file a number counts as text, and a list as its items with commas between.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
pub struct Text(pub String);

impl Deref for Text {
    type Target = str;
    fn deref(&self) -> &str {
        &self.0
    }
}

impl FromStr for Text {
    type Err = Infallible;
    fn from_str(text: &str) -> std::result::Result<Self, Infallible> {
        Ok(Self(text.into()))
    }
}

impl<'de> Deserialize<'de> for Text {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> std::result::Result<Self, D::Error> {
        let scalar = |value: Value| match value {
            Value::String(text) => Ok(text),
            Value::Number(_) | Value::Bool(_) => Ok(value.to_string()),
            _ => Err(D::Error::custom("expected a number, text, or a list of these")),
        };
        match Value::deserialize(deserializer)? {
            Value::Array(items) => {
                Ok(Self(items.into_iter().map(scalar).collect::<std::result::Result<Vec<_>, _>>()?.join(",")))
            }
            value => scalar(value).map(Self),
        }
    }
}

impl JsonSchema for Text {
    fn schema_name() -> Cow<'static, str> {
        "Text".into()
    }

    fn json_schema(_: &mut SchemaGenerator) -> Schema {
        json_schema!({ "type": ["string", "number", "array"], "items": { "type": ["string", "number"] } })
    }
}

/// An object with names of the user's choice, in their order.
#[derive(Clone, Debug)]
pub struct Pairs<T>(pub Vec<(String, T)>);

impl<T> Default for Pairs<T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<'de, T: Deserialize<'de>> Deserialize<'de> for Pairs<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> std::result::Result<Self, D::Error> {
        deserializer.deserialize_map(Self::default())
    }
}

impl<'de, T: Deserialize<'de>> Visitor<'de> for Pairs<T> {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut access: A) -> std::result::Result<Self, A::Error> {
        while let Some(pair) = access.next_entry()? {
            self.0.push(pair);
        }
        Ok(self)
    }
}

/// A whole number, also if it is written as 2.0 or 1e3.
pub fn count(text: &str) -> std::result::Result<usize, String> {
    let number = text.trim().parse::<f64>().ok().filter(|number| number.fract() == 0.0 && (0.0..1e15).contains(number));
    number.map(|number| number as usize).ok_or_else(|| "expected a whole number from 0 up".into())
}

/// The items between the commas outside brackets.
pub fn items(text: &str) -> Vec<&str> {
    let mut depth = 0;
    let ends_item = |c: char| {
        depth += i32::from(c == '(') - i32::from(c == ')');
        c == ',' && depth <= 0
    };
    text.split(ends_item).map(str::trim).collect()
}

/// The two sides of NAME=VALUE.
pub fn assignment(text: &str) -> Result<(&str, &str)> {
    let sides =
        text.split_once('=').map(|(name, value)| (name.trim(), value.trim())).filter(|(name, _)| !name.is_empty());
    sides.ok_or_else(|| Failure::input(format!("`{text}` is not of the form NAME=VALUE")))
}

/// The name and the items of NAME=A,B,C.
pub fn named_list(text: &str) -> Result<(String, Vec<String>)> {
    let (name, values) = assignment(text)?;
    Ok((name.into(), items(values).into_iter().map(String::from).collect()))
}

pub fn numbers(case: &Case, text: &str) -> Result<Vec<f64>> {
    items(text).into_iter().map(|item| Ok(case.evaluate(item)?)).collect()
}

/// The ends of FROM..TO.
pub fn range(case: &Case, text: &str) -> Result<(f64, f64)> {
    match text.split_once("..") {
        Some((from, to)) if !from.trim().is_empty() && !to.trim().is_empty() && !to.starts_with('.') => {
            Ok((case.evaluate(from)?, case.evaluate(to)?))
        }
        _ => Err(Failure::input(format!("`{text}` is not a range: give both bounds, as in 0.5..1"))),
    }
}

/// A number to six significant digits, without trailing zeros.
pub fn short(value: f64) -> String {
    let rounded: f64 = format!("{value:.5e}").parse().unwrap_or(value);
    if rounded == 0.0 || (1e-3..1e7).contains(&rounded.abs()) {
        (rounded + 0.0).to_string()
    } else {
        format!("{rounded:e}")
    }
}

/// A vector in brackets.
pub fn point(components: &[f64]) -> String {
    format!("({})", components.iter().map(|&x| short(x)).collect::<Vec<String>>().join(", "))
}

/// A parameter's name as papers write it.
pub fn typeset_name(name: &str) -> String {
    const GREEK: [(&str, &str); 9] = [
        ("eps", "ε"),
        ("epsilon", "ε"),
        ("gamma", "γ"),
        ("beta", "β"),
        ("omega", "ω"),
        ("alpha", "α"),
        ("sigma", "σ"),
        ("theta", "θ"),
        ("lambda", "λ"),
    ];
    let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
    match (GREEK.iter().find(|(latin, _)| *latin == stem), &name[stem.len()..]) {
        (Some((_, greek)), "") => (*greek).into(),
        (Some((_, greek)), index) => format!("{greek}_{{{index}}}"),
        (None, _) => name.into(),
    }
}

/// A typed value as papers write it: small powers of ten get their exponent.
pub fn typeset_value(value: &str) -> String {
    let exponent = value.parse::<f64>().map_or(f64::NAN, f64::log10);
    if exponent < -1.5 && (exponent - exponent.round()).abs() < 1e-12 {
        format!("10^{{−{}}}", -exponent.round())
    } else {
        value.into()
    }
}

pub fn typeset_setting(name: &str, value: &str) -> String {
    format!("{} = {}", typeset_name(name), typeset_value(value))
}
