//! Input that has no effect on a result.
//!
//! Each parameter, option and key of a smoother that was given is tried at other values. It is idle if the case takes
//! some of them, and none changes the result's fingerprint. That needs no knowledge of what the input means.

use std::cell::OnceCell;
use std::iter::once_with;

use schemars::JsonSchema;
use serde_json::{Value, json};

use super::fingerprint::{Fingerprint, Observer};
use crate::Result;
use crate::case::description::{CycleKeys, Smoother, kinds};
use crate::case::{Case, words_in};
use crate::formula::Formula;
use crate::method::Method;

/// Factors and then shifts that a number is tried at. Some are whole numbers, and some are thresholds.
const NUDGES: [(f64, f64); 5] = [(1.0625, 0.0), (1.0, -1.0), (1.0, 1.0), (16.0, 0.0), (0.0625, 0.0)];
const NO_EFFECT: &str = "has no effect";
const UNUSED: &str = "nothing in the case uses the parameter";
const WIDTHS: [&str; 4] = ["h", "h1", "h2", "h3"];

pub(super) fn warnings(case: &Case, method: &Method, observe: Observer) -> Vec<String> {
    let probe = Probe { case, method, observe, own: OnceCell::new() };
    [probe.of_parameters(), probe.of_options(), probe.of_smoothers()].concat()
}

/// The input that a warning calls idle, if it is one of these.
pub(super) fn idle_name(warning: &str) -> Option<&str> {
    warning.split('`').nth(1).filter(|_| warning.contains(NO_EFFECT) || warning.starts_with(UNUSED))
}

struct Probe<'a> {
    case: &'a Case,
    method: &'a Method,
    observe: Observer<'a>,
    own: OnceCell<Option<Fingerprint>>,
}

impl Probe<'_> {
    /// Whether a changed case has this one's result, if both have any.
    fn is_alike(&self, changed: Result<Case>) -> Option<bool> {
        let own = self.own.get_or_init(|| (self.observe)(self.case).ok()).as_ref()?;
        Some((self.observe)(&changed.ok()?).ok()?.is_like(own))
    }

    /// Whether some of the changed cases have a result, and all of those have this one's.
    fn is_idle(&self, changed: impl Iterator<Item = Result<Case>>) -> bool {
        let mut results = changed.filter_map(|case| self.is_alike(case)).peekable();
        results.peek().is_some() && results.all(|is_alike| is_alike)
    }

    fn of_parameters(&self) -> Vec<String> {
        let (case, unused) = (self.case, self.case.unused_parameters());
        let mut warnings: Vec<String> =
            unused.iter().map(|name| format!("{UNUSED} `{name}`{}", self.advice(name))).collect();
        for name in case.given_parameters().filter(|&name| !unused.iter().any(|other| other == name)) {
            // Coefficients that vary in space may depend on it in places that a fingerprint does not look at.
            let is_width = WIDTHS.contains(&name);
            if (is_width || self.method.finest().medium.is_none()) && self.is_idle_parameter(name) {
                warnings.push(match is_width && self.method.mesh.is_some() {
                    true => format!("the level or the number of cells sets {name}, in place of the value given"),
                    false => format!("the parameter `{name}` {NO_EFFECT} on this result{}", self.advice(name)),
                });
            }
        }
        warnings
    }

    fn is_idle_parameter(&self, name: &str) -> bool {
        let Some((_, formula)) = self.case.scope().iter().find(|(known, _)| *known == name) else { return false };
        let with = |text: String| self.case.with_formulas(vec![(name.into(), Formula::from(text))]);
        self.is_idle(nudged(formula).map(with))
    }

    fn advice(&self, name: &str) -> &'static str {
        match self.case.scope().find_name("omega") == Some(name) && !self.is_idle_option("smoother") {
            true => r#"; to weight a smoother with it, give that "weight": "omega""#,
            false => "",
        }
    }

    fn of_options(&self) -> Vec<String> {
        let warning = |option: &String| {
            let is_too_shallow = option == "shape" && self.method.levels.len() == 2;
            let advice = if is_too_shallow { "; cycles differ only from three `levels` on" } else { "" };
            format!("the option `{option}` {NO_EFFECT} on this result{advice}")
        };
        self.case.choices.options.iter().filter(|option| self.is_idle_option(option)).map(warning).collect()
    }

    fn is_idle_option(&self, option: &str) -> bool {
        let file = json!(self.case.resolved());
        let own = file.get(option).or(file["cycle"].get(option)).unwrap_or(&Value::Null);
        let text = |value: Value| value.as_str().map_or(value.to_string(), String::from);
        match option {
            "smoother" | "post-smoother" => {
                let kinds = kinds::names().into_iter().filter(|&kind| own["kind"] != kind && own != kind);
                self.is_idle(kinds.take(4).map(|kind| self.case.with_option(option, kind)))
            }
            _ => self.is_idle(
                other_values::<CycleKeys>(option, own).map(|value| self.case.with_option(option, text(value))),
            ),
        }
    }

    /// The keys that make a choice where there is none, as `owner` does without staggered fields.
    fn of_smoothers(&self) -> Vec<String> {
        let (file, mut warnings) = (json!(self.case.resolved()), Vec::new());
        for (smoother, count, steps) in
            [("smoother", "pre", self.method.cycle.pre), ("post-smoother", "post", self.method.cycle.post)]
        {
            if steps == 0 && file.get("post-smoother").is_some() && self.is_idle_option(smoother) {
                warnings.push(format!("the `{smoother}` {NO_EFFECT}, as `{count}` is 0"));
            }
        }
        let places: Vec<String> = match &file["smoother"] {
            Value::Array(steps) => (0..steps.len()).map(|index| format!("/smoother/{index}")).collect(),
            _ => vec!["/smoother".into()],
        };
        for place in places {
            // A parameter in a key is judged by itself.
            let has_parameter =
                |value: &Value| words_in(value).iter().any(|word| self.case.scope().find_name(word).is_some());
            let keys = file.pointer(&place).and_then(Value::as_object).into_iter().flatten();
            for (key, own) in keys.filter(|(key, value)| *key != "kind" && !has_parameter(value)) {
                let with = |value: Value| {
                    let mut file = file.clone();
                    if let Some(Value::Object(keys)) = file.pointer_mut(&place) {
                        keys.insert(key.clone(), value);
                        keys.retain(|_, value| !value.is_null());
                    }
                    self.case.with_keys(&file)
                };
                // A word that means the same as the default and as another word chooses nothing either.
                let has_synonym = || {
                    let mut words =
                        words_for::<Smoother>(key).into_iter().filter(|word| own.is_string() && own != word);
                    words.any(|word| self.is_alike(with(word.into())) == Some(true))
                };
                let is_idle = match self.is_alike(with(Value::Null)) {
                    Some(false) => false,
                    is_default => {
                        self.is_idle(other_values::<Smoother>(key, own).map(with))
                            || (is_default.is_some() && has_synonym())
                    }
                };
                if is_idle {
                    warnings.push(format!("the smoother's key `{key}` {NO_EFFECT} on this result"));
                }
            }
        }
        // Where the smoother as a whole is not read, neither is anything in it.
        if !warnings.is_empty() && self.is_idle_option("smoother") && self.is_idle_option("post-smoother") {
            warnings.clear();
        }
        warnings
    }
}

fn nudged(formula: impl std::fmt::Display) -> impl Iterator<Item = String> {
    NUDGES.into_iter().map(move |(factor, shift)| format!("({formula}) * {factor} + {shift}"))
}

/// Values that a key of `T` might take in place of its `own`. The case refuses those that do not suit it.
fn other_values<T: JsonSchema>(key: &str, own: &Value) -> impl Iterator<Item = Value> {
    let plain: Vec<Value> = match own {
        Value::Bool(flag) => vec![json!(!flag)],
        Value::Number(number) => nudged(number).map(Value::from).collect(),
        Value::String(text) => nudged(text).map(Value::from).chain([json!(1), json!(2)]).collect(),
        _ => vec![json!([]), json!(0), json!(1), json!(2)],
    };
    let key = key.to_owned();
    let words = once_with(move || words_for::<T>(&key)).flatten().map(Value::from);
    plain.into_iter().chain(words).filter(move |value| value != own)
}

/// The words that the schema names for a key of `T`: in its description, or as the constants of its type.
fn words_for<T: JsonSchema>(key: &str) -> Vec<String> {
    let schema = schemars::schema_for!(T).to_value();
    let property = &schema["properties"][key];
    let quoted = property["description"].as_str().unwrap_or_default().split('`').skip(1).step_by(2);
    let references = [property].into_iter().chain(property["anyOf"].as_array().into_iter().flatten());
    let types = references.filter_map(|item| schema.pointer(item["$ref"].as_str()?.trim_start_matches('#')));
    let constants = types.filter_map(|own| own["oneOf"].as_array()).flatten().filter_map(|item| item["const"].as_str());
    quoted.chain(constants).map(String::from).collect()
}
