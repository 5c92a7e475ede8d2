//! Tuned parameters, and the ranking of choices.

use serde_json::{Map, Value, json};

use super::{Samples, View};
use crate::command::{Setting, Tuned};
use crate::report::table::Cell;
use crate::results::inputs::Inputs;
use crate::results::labels::{factor_name, rounded};
use crate::results::sheet::{Column, Sheet, given, own};
use crate::spelling::{point, short};
use crate::study::plan::Job;
use crate::{Result, Tuning};

fn plain(value: &Value) -> String {
    value.as_f64().map(short).or(value.as_str().map(String::from)).unwrap_or_default()
}

fn listed(settings: &Map<String, Value>) -> String {
    settings.iter().map(|(name, value)| format!("{name} = {}", plain(value))).collect::<Vec<String>>().join(", ")
}

fn description(name: &str, tuning: &Tuning) -> String {
    let mut text = format!("least {name}: {} at θ = {}\n", short(tuning.factor), point(&tuning.theta));
    if !tuning.worst_case.is_empty() {
        text += &format!("  in the worst case, {}\n", listed(&tuning.worst_case));
    }
    for (name, value) in &tuning.parameters {
        let [from, to] = [0, 1].map(|end| format!("{:.4}", tuning.plateau[name][end].as_f64().unwrap_or(f64::NAN)));
        let bound =
            if tuning.on_bound.contains(name) { "; it lies on a bound, so a wider range may do better" } else { "" };
        text += &format!("  {name} = {}; the factor stays within 5% from {from} to {to}{bound}\n", plain(value));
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
        Sheet::of_rows(self.iter().map(|Tuned { choice, tuning, .. }| {
            let number = |value: &Value| Cell::Number(value.as_f64().unwrap_or(f64::NAN));
            let best = tuning.parameters.iter().map(|(name, value)| (Column::Given(name.clone()), number(value)));
            let figures =
                [("factor", tuning.factor), ("work", tuning.work), ("factor_per_work", tuning.factor_per_work)];
            let figures = figures.map(|(name, value)| (own(name), Cell::Number(value)));
            choice.iter().map(|setting| given(setting, false)).chain(best).chain(figures).collect()
        }))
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
