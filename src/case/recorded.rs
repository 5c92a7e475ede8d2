//! The cases that results were computed from, read back from their JSON.

use std::path::Path;

use serde::Deserialize;
use serde_json::{Map, Value};

use super::description::Description;
use super::document::Document;
use super::{Case, Choices};
use crate::{Error, Result};

/// A result is far larger than a case, as it may hold the samples of maps.
const MAX_BYTES: u64 = 1 << 30;

/// What a result says of its origin. Its other keys are passed over.
#[derive(Deserialize)]
pub(crate) struct Record {
    pub inputs: Inputs,
    pub part: Option<String>,
    #[serde(default)]
    pub each: Map<String, Value>,
    pub printed: Option<Value>,
}

#[derive(Deserialize, PartialEq)]
pub(crate) struct Inputs {
    pub command: String,
    pub options: Value,
    pub seed: u64,
    case: String,
    resolved: Option<Description>,
    #[serde(default)]
    chosen: Choices,
}

/// The records in a file, if it holds results: one, a list of them, or only their `inputs`.
pub(crate) fn read_records(path: &Path) -> Result<Option<Vec<Record>>> {
    let bytes =
        path.metadata().ok().filter(|file| file.is_file() && file.len() <= MAX_BYTES).map(|_| std::fs::read(path));
    let mut items = match bytes.and_then(|bytes| serde_json::from_slice(&bytes.ok()?).ok()) {
        Some(Value::Array(items)) => items,
        other => other.into_iter().collect(),
    };
    // Of the points of a map over two parameters, only the first has the `inputs`.
    if items.first().is_some_and(|first| first.get("inputs").is_some()) {
        items.retain(|item| item.get("inputs").is_some() || item.get("factor").is_none());
    }
    let record = |item: Value| match item.get("inputs").unwrap_or(&item).get("command") {
        Some(_) if item.get("inputs").is_none() => Some(serde_json::from_value(serde_json::json!({ "inputs": item }))),
        Some(_) => Some(serde_json::from_value(item)),
        None => None,
    };
    let records: Option<serde_json::Result<Vec<Record>>> = items.into_iter().map(record).collect();
    let records = records
        .transpose()
        .map_err(|error| Error::input(format!("a damaged result: {error}")).located(path.display()))?;
    Ok(records.filter(|records| !records.is_empty()))
}

impl Record {
    pub fn case(&self, path: &Path) -> Result<Case> {
        let Inputs { case: name, resolved, chosen, .. } = &self.inputs;
        let cause = "this result is from a release that did not record the whole case; give the case file itself";
        let resolved = resolved.as_ref().ok_or_else(|| Error::input(cause).located(path.display()))?;
        let case = Case::checked(name, Document::of(&path.display().to_string(), resolved)?, true)?;
        Ok(Case { source: path.canonicalize().ok(), choices: chosen.clone(), ..case })
    }
}

/// The one case of all the records in a file.
pub(super) fn common_case(records: &[Record], path: &Path) -> Result<Case> {
    if records.iter().any(|record| record.inputs.resolved != records[0].inputs.resolved) {
        let cause = "these results are of several cases; `lfa recompute` computes them all again";
        return Err(Error::input(cause).located(path.display()));
    }
    records[0].case(path)
}
