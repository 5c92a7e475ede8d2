//! Tuned parameters, and the ranking of choices.

use serde_json::{Map, Value, json};

use super::{Samples, View};
use crate::command::{Setting, Tuned};
use crate::report::table::Cell;
use crate::results::inputs::Inputs;
use crate::results::labels::{factor_name, rounded};
use crate::results::sheet::{Column, Sheet, given, own};
use crate::spelling::{in_full, point, short};
use crate::study::plan::Job;
use crate::{Result, Tuning};

fn number(value: &Value) -> f64 {
    value.as_f64().unwrap_or(f64::NAN)
}

/// The line that says where `worst_over` has its worst case, if it was asked for.
pub(super) fn worst_case_line(worst_at: &Map<String, Value>) -> Option<String> {
    let plain = |value: &Value| value.as_str().map_or_else(|| short(number(value)), String::from);
    let settings: Vec<String> = worst_at.iter().map(|(name, value)| format!("{name} = {}", plain(value))).collect();
    (!settings.is_empty()).then(|| format!("  in the worst case, {}", settings.join(", ")))
}

/// The same for a table.
pub(super) fn worst_case_cells(worst_at: &Map<String, Value>) -> impl Iterator<Item = (Column, Cell)> {
    let cell = |value: &Value| value.as_str().map_or(Cell::exact(number(value)), |text| Cell::Text(text.into()));
    worst_at.iter().map(move |(name, value)| (own(&format!("worst_{name}")), cell(value)))
}

fn description(name: &str, tuning: &Tuning) -> String {
    let mut text = format!("least {name}: {} at θ = {}\n", short(tuning.factor), point(&tuning.theta));
    text.extend(worst_case_line(&tuning.worst_at).map(|line| line + "\n"));
    for (name, value) in &tuning.parameters {
        let [from, to] = [0, 1].map(|end| in_full(number(&tuning.plateau[name][end])));
        let bound =
            if tuning.on_bound.contains(name) { "; it lies on a bound, so a wider range may do better" } else { "" };
        text +=
            &format!("  {name} = {}; the factor stays within 5% from {from} to {to}{bound}\n", in_full(number(value)));
    }
    text + &format!(
        "  work: {} products with the operator; factor per unit of work: {}\n",
        short(tuning.work),
        short(tuning.factor_per_work)
    )
}

impl View for Vec<Tuned> {
    fn records(&self, _: &Job, _: &Inputs, _: Samples) -> Result<Vec<Value>> {
        let labelled = |tuned: &Tuned| {
            let mut record = json!(tuned.tuning);
            if !tuned.choice.is_empty() {
                record["choice"] =
                    tuned.choice.iter().map(|setting| (setting.name.clone(), setting.text.clone())).collect();
            }
            record
        };
        let mut record = labelled(&self[0]);
        if !self[0].choice.is_empty() {
            record["ranking"] = self.iter().map(labelled).collect();
        }
        if !self[0].failures.is_empty() {
            record["failures"] = self[0].failures.iter().map(ToString::to_string).collect();
        }
        Ok(vec![record])
    }

    fn text(&self, job: &Job) -> String {
        let best = description(&factor_name(job, &self[0].case), &self[0].tuning);
        match &self[0].choice[..] {
            [] => best,
            choice => format!("{}\nbest for its work: {}\n{best}", self.summary().into_text(), Setting::listed(choice)),
        }
    }

    fn headline(&self, _: &Job) -> String {
        rounded(self[0].tuning.factor)
    }

    fn summary(&self) -> Sheet {
        let rows = Sheet::of_rows(self.iter().map(|Tuned { choice, tuning, .. }| {
            let best = tuning
                .parameters
                .iter()
                .map(|(name, value)| (Column::Given(name.clone()), Cell::Unrounded(number(value))));
            let figures =
                [("factor", tuning.factor), ("work", tuning.work), ("factor_per_work", tuning.factor_per_work)];
            let figures = figures.map(|(name, value)| (own(name), Cell::Number(value)));
            let choice = choice.iter().map(|setting| given(setting, false));
            choice.chain(best).chain(figures).chain(worst_case_cells(&tuning.worst_at)).collect()
        }));
        Sheet { notes: self[0].failures.iter().map(|error| format!("Failed: {error}")).collect(), ..rows }
    }

    fn data(&self, _: Samples, _: bool) -> Result<Option<Sheet>> {
        let Some(landscape) = self[0].landscape()? else { return Ok(None) };
        let length = landscape.axes[0].1.len();
        let row = |(sample, &factor): (usize, &f64)| {
            let values =
                landscape.axes.iter().zip([sample % length, sample / length]).map(|((_, values), k)| values[k]);
            values.chain([factor]).map(Cell::Number).collect()
        };
        let columns =
            landscape.axes.iter().map(|(name, _)| Column::Given(name.clone())).chain([own("factor")]).collect();
        Ok(Some(Sheet { columns, rows: landscape.factors.iter().enumerate().map(row).collect(), notes: Vec::new() }))
    }
}
