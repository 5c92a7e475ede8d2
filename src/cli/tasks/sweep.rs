//! `sweep`.

use clap::Args;
use lfakit::Case;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::factor::{Grid, Objective, cells, rounded, sampling};
use super::{Report, as_text, axis, log_if, required};
use crate::cli::failure::{Failure, Result, Within};
use crate::cli::text::{Text, assignment, count, named_list, numbers, range, typeset_name, typeset_setting};
use crate::report::figure::{Curves, MAX_SERIES, Panel, ReferenceLine, Scale, Series, Style};
use crate::report::table::{Cell, Table};

const MAX_POINTS: usize = 10_000;

/// The options of `lfa sweep`.
#[derive(Args, Clone, Debug, Default, Serialize, Deserialize, JsonSchema)]
#[serde(default, rename_all = "kebab-case", deny_unknown_fields)]
#[schemars(rename = "SweepOptions")]
pub struct Options {
    /// The parameter or option along the axis, with a range or a list: eps=1e-8..1 or pre=1,2,3
    #[arg(long, value_name = "NAME=FROM..TO", required = true)]
    vary: Option<Text>,
    /// The values in a range, ends included [default: 33]
    #[arg(long, value_name = "N", value_parser = count)]
    points: Option<usize>,
    /// Space the values evenly in their logarithm, on a logarithmic axis
    #[arg(long)]
    log: bool,
    /// Draw the factor on a logarithmic axis
    #[arg(long)]
    log_factor: bool,
    /// A parameter or option with one curve for each value
    #[arg(long, value_name = "NAME=A,B,…")]
    curves: Option<Text>,
    /// The factor [default: two-grid]
    #[arg(long, ignore_case = true)]
    objective: Option<Objective>,
    /// Take the plain maximum over N frequencies per direction, in place of the supremum
    #[arg(long, value_name = "N", value_parser = count)]
    resolution: Option<usize>,
    /// Where those frequencies lie [default: vertex]
    #[arg(long, ignore_case = true)]
    grid: Option<Grid>,
}

impl Options {
    fn values(&self, case: &Case, text: &str) -> Result<Vec<f64>> {
        let is_range = text.contains("..");
        let given = if is_range { range(case, text).map(|(from, to)| vec![from, to])? } else { numbers(case, text)? };
        if self.log && given.iter().any(|&value| value <= 0.0) {
            return Err(Failure::input("on a logarithmic axis the values must be positive"));
        }
        let (from, to, points) = match (is_range, self.points.unwrap_or(33)) {
            (false, _) if self.points.is_none() => return Ok(given),
            (true, points @ 2..=MAX_POINTS) if given[0] != given[1] => (given[0], given[1], points),
            _ => {
                return Err(Failure::input(format!(
                    "`points` must be from 2 to {MAX_POINTS}, and goes with a range whose ends differ"
                )));
            }
        };
        let value = |k: usize| {
            let between = |from: f64, to: f64| (from * (points - 1 - k) as f64 + to * k as f64) / (points - 1) as f64;
            let value = if self.log { 10_f64.powf(between(from.log10(), to.log10())) } else { between(from, to) };
            // 0.3 is to be 0.3, and a power of two is to stay one.
            let tidy = [value.log2().round().exp2(), format!("{value:.11e}").parse().unwrap_or(value)];
            tidy.into_iter().find(|tidy| (tidy - value).abs() <= 1e-14 * value.abs()).unwrap_or(value)
        };
        Ok([from].into_iter().chain((1..points - 1).map(value)).chain([to]).collect())
    }

    pub fn run(&self, case: &Case, inputs_of: &dyn Fn(&Case) -> Result<Value>) -> Result<Report> {
        let (name, text) = assignment(required(&self.vary, "vary")?).within("vary")?;
        let values = self.values(case, text).within("vary")?;
        let (objective, sampling) = (self.objective.unwrap_or_default(), sampling(self.resolution, self.grid)?);
        let curves: Vec<Option<(String, String)>> =
            match self.curves.as_deref().map(named_list).transpose().within("curves")? {
                Some((other, _)) if other == name => {
                    return Err(Failure::input(format!("curves: `{name}` is varied along the axis already")));
                }
                Some((_, values)) if values.len() > MAX_SERIES => {
                    return Err(Failure::input(format!("curves: the limit is {MAX_SERIES}")));
                }
                Some((other, values)) => values.into_iter().map(|value| Some((other.clone(), value))).collect(),
                None => vec![None],
            };
        let case_of = |curve: &Option<(String, String)>| {
            curve.as_ref().map_or(Ok(case.clone()), |(other, value)| case.with_setting(other, value))
        };
        let cases = curves.iter().map(case_of).collect::<lfakit::Result<Vec<Case>>>().within("curves")?;

        let (mut report, mut records, mut series, mut largest) = (Report::default(), Vec::new(), Vec::new(), 0.0_f64);
        for (curve, case) in curves.iter().zip(&cases) {
            let factors = case.sweep(name, &values, objective.resolved(), sampling)?;
            for (&value, factor) in values.iter().zip(&factors) {
                let mut record = json!(factor);
                let mut row = vec![(name, Cell::exact(value))];
                record.as_object_mut().map(|record| record.entry(name).or_insert(json!(value)));
                if let Some((other, text)) = curve {
                    row.insert(0, (other, case.evaluate(text).map_or(Cell::Text(text.clone()), Cell::exact)));
                    record.as_object_mut().map(|record| {
                        record.entry(other).or_insert(case.evaluate(text).map_or(json!(text), |x| json!(x)))
                    });
                }
                record["inputs"] = inputs_of(&case.with_setting(name, format!("{value:e}"))?)?;
                let Table { columns, rows, .. } = super::summary(row.into_iter().chain(cells(factor)));
                report.summary.columns = columns;
                report.summary.rows.extend(rows);
                report.warnings.extend(factor.warnings.iter().cloned());
                report.warnings.extend(
                    factor
                        .unbounded
                        .then(|| "the factor is unbounded at some values, which leave gaps in the curve".into()),
                );
                records.push(record);
                largest = largest.max(factor.factor);
            }
            let points = values
                .iter()
                .zip(&factors)
                .map(|(&x, factor)| (x, if factor.unbounded { f64::NAN } else { factor.factor }));
            let label = curve.as_ref().map_or(String::new(), |(other, value)| typeset_setting(other, value));
            series.push(Series { label, points: points.collect(), style: Style::LineAndMarkers });
        }
        let x_scale = match () {
            _ if self.log => Scale::Log,
            _ if text.contains("pi") || text.contains('π') => Scale::Pi,
            _ if values.iter().all(|value| value.fract() == 0.0) => Scale::Integer,
            _ => Scale::Linear,
        };
        report.panels.push(Panel::Curves(Curves {
            x: axis(typeset_name(name), x_scale),
            y: axis(objective.name(case)?, log_if(self.log_factor)),
            series,
            reference: (self.log_factor || largest > 0.7).then(|| ReferenceLine { label: "ρ = 1".into(), y: 1.0 }),
            ..Curves::default()
        }));
        Ok(Report {
            text: as_text(&report.summary)?,
            headline: rounded(largest),
            record: Value::Array(records),
            ..report
        })
    }
}
