//! Input that is idle in one result may still count in the request that the result is part of.

use std::collections::BTreeSet;

use serde::Serialize;
use serde_json::{Value, json};

use super::idle::idle_name;
use crate::case::{Case, words_in};
use crate::formula::split_list;
use crate::spelling::canonical;

/// The names that a request reads by itself.
pub(crate) struct Excuses(BTreeSet<String>);

impl Excuses {
    pub fn of_names(names: &[&str]) -> Self {
        Self(names.iter().map(|&name| name.into()).collect())
    }

    /// The parameters in the formulas of a command's options. A name before `=` is only varied, and not read.
    pub fn of_options(case: &Case, options: &impl Serialize) -> Self {
        let words = words_in(&formulas(json!(options)));
        Self(words.iter().filter_map(|word| case.scope().find_name(word)).map(String::from).collect())
    }

    pub fn apply(&self, warnings: &mut Vec<String>) {
        warnings.retain(|warning| idle_name(warning).is_none_or(|name| !self.0.contains(name)));
    }
}

/// Of results that differ only in some numbers, one in which input has an effect excuses it in all. Each result has
/// several lists of warnings.
pub(crate) fn share_excuses(mut results: Vec<Vec<&mut Vec<String>>>) {
    let of_result = |lists: &Vec<&mut Vec<String>>| lists.iter().flat_map(|list| list.iter().cloned()).collect();
    let all: Vec<BTreeSet<String>> = results.iter().map(of_result).collect();
    for list in results.iter_mut().flatten() {
        list.retain(|warning| idle_name(warning).is_none() || all.iter().all(|others| others.contains(warning)));
    }
}

fn formulas(value: Value) -> Value {
    match value {
        Value::String(text) => split_list(&text).into_iter().map(without_name).collect(),
        Value::Array(items) => items.into_iter().map(formulas).collect(),
        Value::Object(members) => members.into_iter().map(|(_, value)| formulas(value)).collect(),
        other => other,
    }
}

fn without_name(item: &str) -> &str {
    let is_name = |name: &str| canonical(name).chars().all(|c| c.is_alphanumeric() || c == '-');
    item.split_once('=').filter(|(name, _)| is_name(name)).map_or(item, |(_, rest)| rest)
}
