//! The answers to a study as one table.

use serde_json::{Map, Value, json};

use super::Results;
use super::labels::{typeset_name, typeset_setting, typeset_value};
use super::sheet::{Sheet, given, own, place_of};
use super::views::Samples;
use crate::Result;
use crate::report::table::{Cell, Table};

impl Results {
    /// The numbers behind the figure, or else the summaries.
    pub(super) fn data(&self, samples: Samples) -> Result<Table> {
        let data = self.answers.iter().map(|answer| answer.view().data(samples, self.jobs.len() == 1));
        let data = data.collect::<Result<Vec<Option<Sheet>>>>()?;
        Ok(if data.iter().any(Option::is_some) {
            self.stacked(true, data)
        } else {
            self.stacked(true, self.summaries())
        })
    }

    /// The table for people to read.
    pub(super) fn table(&self) -> Table {
        let mut table =
            self.study.across.as_ref().map_or_else(|| self.stacked(false, self.summaries()), |name| self.spread(name));
        table.title = self.study.title.clone().unwrap_or_default();
        table.notes.extend(self.study.description.clone());
        table
    }

    fn summaries(&self) -> Vec<Option<Sheet>> {
        self.answers.iter().map(|answer| Some(answer.view().summary())).collect()
    }

    /// The jobs' sheets below one another, with the columns that tell them apart. Those are as typed, unless
    /// they are to be `evaluated`.
    fn stacked(&self, evaluated: bool, sheets: Vec<Option<Sheet>>) -> Table {
        let mut stacked = Sheet::default();
        for (job, sheet) in self.jobs.iter().zip(sheets).filter_map(|(job, sheet)| Some((job, sheet?))) {
            let part = job.part_name().map(|part| (own("part"), Cell::Text(part)));
            let labels = part.into_iter().chain(job.settings.iter().map(|setting| given(setting, evaluated))).collect();
            let printed = job
                .printed
                .as_ref()
                .map(|text| (own("printed"), text.parse().map_or(Cell::Text(text.clone()), Cell::exact)));
            stacked.append(labels, sheet, printed);
        }
        stacked.into_table()
    }

    /// Each job's headline figure, with a column for each value of `across`.
    fn spread(&self, across: &str) -> Table {
        let (mut labels, mut values, mut rows) = (Vec::new(), Vec::new(), Vec::<Vec<Cell>>::new());
        for (job, answer) in self.pairs() {
            let (own, others): (Vec<_>, Vec<_>) = job.settings.iter().partition(|setting| setting.name == across);
            let label =
                others.into_iter().map(typeset_setting).chain(job.part_name()).collect::<Vec<String>>().join(", ");
            let (row, column) =
                (place_of(&mut labels, label.clone()), place_of(&mut values, typeset_value(&own[0].text)));
            rows.resize(labels.len(), vec![Cell::Text(label)]);
            rows.iter_mut().for_each(|row| row.resize(values.len() + 1, Cell::Empty));
            let headline = answer.view().headline(job);
            rows[row][column + 1] =
                Cell::Text(job.printed.as_ref().map_or(headline.clone(), |printed| format!("{headline} ({printed})")));
        }
        let notes =
            self.jobs.iter().any(|job| job.printed.is_some()).then(|| "The printed values are in brackets.".into());
        Table {
            columns: [vec![typeset_name(across)], values].concat(),
            rows,
            notes: notes.into_iter().collect(),
            ..Table::default()
        }
    }
}

/// The inputs of several results with what they share stated once: `{"shared": …, "each": […]}`.
///
/// A result's inputs are its entry of `each`, merged key by key into `shared`. Neighbours with the same command and
/// options form an entry of that same shape.
pub(super) fn folded(inputs: &Value) -> Value {
    inputs.as_array().map_or_else(|| inputs.clone(), |records| fold(records.clone()))
}

fn fold(mut records: Vec<Value>) -> Value {
    if records.len() == 1 {
        return records.remove(0);
    }
    let shared = take_shared(records.iter_mut().collect());
    let is_alike = |a: &Value, b: &Value| a["command"] == b["command"] && a["options"] == b["options"];
    let groups: Vec<&[Value]> = records.chunk_by(is_alike).collect();
    let each = if groups.len() > 1 { groups.into_iter().map(|group| fold(group.to_vec())).collect() } else { records };
    json!({ "shared": shared, "each": each })
}

/// Removes from the objects what they all have, at any depth, and returns it.
fn take_shared(values: Vec<&mut Value>) -> Map<String, Value> {
    let mut shared = Map::new();
    let Some(mut objects) = values.into_iter().map(Value::as_object_mut).collect::<Option<Vec<_>>>() else {
        return shared;
    };
    for (key, first) in objects[0].clone() {
        if objects.iter().all(|object| object.get(&key) == Some(&first)) {
            objects.iter_mut().for_each(|object| _ = object.shift_remove(&key));
            shared.insert(key, first);
        } else if let Some(inner) = objects.iter_mut().map(|object| object.get_mut(&key)).collect() {
            let part = take_shared(inner);
            shared.extend((!part.is_empty()).then(|| (key, part.into())));
        }
    }
    shared
}
