//! The reports of a study's jobs, put together as one JSON value, text, table or figure.

use serde_json::{Value, json};

use super::failure::Result;
use super::study::{Job, Plan, Study};
use super::tasks::{Report, Shortfall};
use super::text::{typeset_name, typeset_setting, typeset_value};
use crate::report::figure::Figure;
use crate::report::table::{Cell, Table};

pub struct Results<'a> {
    pub study: &'a Study,
    pub plan: &'a Plan,
    pub reports: Vec<Report>,
}

impl Results<'_> {
    fn pairs(&self) -> impl Iterator<Item = (&Job, &Report)> {
        self.plan.jobs.iter().zip(&self.reports)
    }

    /// Whether the study is one job, written without `each` or `parts`.
    fn is_plain(&self) -> bool {
        matches!(&self.plan.jobs[..], [job] if job.settings.is_empty() && job.numbers.is_empty())
    }

    pub fn warnings(&self) -> Vec<&String> {
        let mut warnings: Vec<&String> = self.reports.iter().flat_map(|report| &report.warnings).collect();
        warnings.sort();
        warnings.dedup();
        warnings
    }

    /// Why the command has failed although it has a result. In a table, a solve that fails is a result too.
    pub fn shortfall(&self, count_solves: bool) -> Option<String> {
        self.reports.iter().find_map(|report| match report.shortfall.as_ref()? {
            Shortfall::Unconfirmed => Some("the matrices do not confirm the prediction".into()),
            Shortfall::Unconverged(cause) => count_solves.then(|| cause.clone()),
        })
    }

    /// One object for a plain study, unless it is a list by nature; otherwise the list of all the jobs' objects.
    pub fn json(&self) -> Value {
        if self.is_plain() {
            return self.reports[0].record.clone();
        }
        let labelled = |job: &Job, record: &Value| {
            let mut record = record.clone();
            if let Some(part) = job.part_name() {
                record["part"] = json!(part);
            }
            if let Some(printed) = &job.printed {
                record["printed"] = printed.parse::<f64>().map_or(json!(printed), |number| json!(number));
            }
            record["each"] = job
                .settings
                .iter()
                .map(|(name, value)| (name.clone(), job.case.evaluate(value).map_or(json!(value), |x| json!(x))))
                .collect();
            record
        };
        let records =
            |report: &'_ Report| report.record.as_array().cloned().unwrap_or_else(|| vec![report.record.clone()]);
        self.pairs()
            .flat_map(|(job, report)| records(report).into_iter().map(move |record| labelled(job, &record)))
            .collect()
    }

    /// What it takes to compute the results again.
    pub fn provenance(&self) -> String {
        let inputs: Vec<&Value> = self.reports.iter().map(|report| &report.inputs).collect();
        if let [only] = inputs[..] { only.to_string() } else { json!(inputs).to_string() }
    }

    pub fn text(&self) -> Result<String> {
        let has_matrices = self.reports.iter().any(|report| report.record.get("re").is_some());
        if self.is_plain() || has_matrices {
            let heading =
                |job: &Job| job.settings.iter().map(|(name, value)| format!("{name} = {value}\n")).collect::<String>();
            return Ok(self.pairs().map(|(job, report)| heading(job) + &report.text).collect());
        }
        super::tasks::as_text(&self.table())
    }

    pub fn figure(&self) -> Option<Figure> {
        let labels: Vec<String> = self.plan.jobs.iter().map(Job::label).collect();
        let panels = labels
            .iter()
            .zip(&self.reports)
            .flat_map(|(label, report)| report.panels.iter().map(move |panel| (label.as_str(), panel)));
        Some(self.plan.look.figure(self.study.title.as_deref(), panels)).filter(|figure| !figure.panels.is_empty())
    }

    /// The numbers behind the figure, or else the summaries.
    pub fn data(&self) -> Table {
        let has_data = self.reports.iter().any(|report| report.data.is_some());
        self.stacked(true, |report| if has_data { report.data.as_ref() } else { Some(&report.summary) })
    }

    /// The table for people to read.
    pub fn table(&self) -> Table {
        let mut table = self
            .study
            .across
            .as_ref()
            .map_or_else(|| self.stacked(false, |report| Some(&report.summary)), |name| self.spread(name));
        table.title = self.study.title.clone().unwrap_or_default();
        table.notes.extend(self.study.description.clone());
        table
    }

    /// The jobs' tables below one another, with the columns that tell them apart. Those are as typed, unless
    /// they are to be `evaluated`.
    fn stacked(&self, evaluated: bool, pick: impl Fn(&Report) -> Option<&Table>) -> Table {
        let mut stacked = Table::default();
        let cell = |job: &Job, text: &str| {
            job.case.evaluate(text).ok().filter(|_| evaluated).map_or(Cell::Text(text.into()), Cell::exact)
        };
        for (job, table) in self.pairs().filter_map(|(job, report)| Some((job, pick(report)?))) {
            let part = job.part_name().map(|part| ("part", Cell::Text(part)));
            let labels: Vec<(&str, Cell)> = part
                .into_iter()
                .chain(job.settings.iter().map(|(name, value)| (name.as_str(), cell(job, value))))
                .collect();
            let printed = job.printed.as_ref().map(|text| text.parse().map_or(Cell::Text(text.clone()), Cell::exact));
            let names = labels
                .iter()
                .map(|label| label.0)
                .chain(table.columns.iter().map(String::as_str))
                .chain(printed.as_ref().map(|_| "printed"));
            let places: Vec<usize> = names.map(|name| place_of(&mut stacked.columns, name)).collect();
            for row in &table.rows {
                let mut cells = vec![Cell::Empty; stacked.columns.len()];
                let values = labels.iter().map(|label| &label.1).chain(row).chain(&printed);
                places.iter().zip(values).for_each(|(&place, value)| cells[place] = value.clone());
                stacked.rows.push(cells);
            }
            table.notes.iter().for_each(|note| _ = place_of(&mut stacked.notes, note));
        }
        stacked.rows.iter_mut().for_each(|row| row.resize(stacked.columns.len(), Cell::Empty));
        stacked
    }

    /// Each job's headline figure, with a column for each value of `across`.
    fn spread(&self, across: &str) -> Table {
        let mut table = Table { columns: vec![typeset_name(across)], ..Table::default() };
        let mut labels = Vec::new();
        for (job, report) in self.pairs() {
            let (own, others): (Vec<_>, Vec<_>) = job.settings.iter().partition(|(name, _)| name == across);
            let others = others.iter().map(|(name, value)| typeset_setting(name, value));
            let label = others.chain(job.part_name()).collect::<Vec<String>>().join(", ");
            let (row, column) =
                (place_of(&mut labels, &label), place_of(&mut table.columns, &typeset_value(&own[0].1)));
            table.rows.resize(labels.len(), vec![Cell::Text(label)]);
            table.rows.iter_mut().for_each(|row| row.resize(table.columns.len(), Cell::Empty));
            table.rows[row][column] = Cell::Text(
                job.printed
                    .as_ref()
                    .map_or(report.headline.clone(), |printed| format!("{} ({printed})", report.headline)),
            );
        }
        if self.plan.jobs.iter().any(|job| job.printed.is_some()) {
            table.notes.push("The printed values are in brackets.".into());
        }
        table
    }
}

/// The place of `name` in a list, to which it is added if it is new.
fn place_of(names: &mut Vec<String>, name: &str) -> usize {
    names.iter().position(|known| known == name).unwrap_or_else(|| {
        names.push(name.into());
        names.len() - 1
    })
}
