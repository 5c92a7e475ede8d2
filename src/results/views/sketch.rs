//! A method's stencil as a list.

use serde_json::{Value, json};

use super::{Samples, View};
use crate::Result;
use crate::command::Sketch;
use crate::report::table::Cell;
use crate::results::inputs::Inputs;
use crate::results::sheet::Sheet;
use crate::spelling::point;
use crate::study::plan::Job;

impl View for Sketch {
    fn records(&self, _: &Job, _: &Inputs, _: Samples) -> Result<Vec<Value>> {
        Ok(vec![json!(self)])
    }

    fn text(&self, _: &Job) -> String {
        let basis: Vec<String> = self.lattice.iter().map(|vector| point(vector)).collect();
        format!("{}lattice: {}\n", self.summary().into_text(), basis.join(", "))
    }

    fn headline(&self, _: &Job) -> String {
        format!("{} entries", self.entries.len())
    }

    fn summary(&self) -> Sheet {
        let columns = [&["row", "column"], &["x", "y", "z"][..self.lattice.len()], &["re", "im"]].concat();
        let rows = self.entries.iter().map(|entry| {
            let numbers = entry.offset.iter().chain([&entry.re, &entry.im]).copied().map(Cell::exact);
            [&entry.row, &entry.column].map(|name| Cell::Text(name.clone())).into_iter().chain(numbers).collect()
        });
        Sheet::new(&columns, rows)
    }
}
