//! A failure among the results of a study.

use serde_json::{Value, json};

use super::{Samples, View};
use crate::report::table::Cell;
use crate::results::inputs::Inputs;
use crate::results::sheet::Sheet;
use crate::study::plan::Job;
use crate::{Error, Result};

impl View for Error {
    fn records(&self, _: &Job, _: &Inputs, _: Samples) -> Result<Vec<Value>> {
        Ok(vec![json!({ "error": self.to_string() })])
    }

    fn text(&self, _: &Job) -> String {
        format!("failed: {self}\n")
    }

    fn headline(&self, _: &Job) -> String {
        "failed".into()
    }

    fn summary(&self) -> Sheet {
        Sheet { notes: vec![format!("Failed: {self}")], ..Sheet::line([("status", Cell::Text("failed".into()))]) }
    }
}
