//! Factors along one parameter, and over two.

use std::collections::BTreeSet;

use serde_json::{Value, json};

use super::factor::cells;
use super::{Samples, View};
use crate::command::{Curve, Setting, Surface};
use crate::report::table::Cell;
use crate::results::inputs::Inputs;
use crate::results::labels::{factor_name, rounded};
use crate::results::sheet::{Column, Sheet, free_name, given, own};
use crate::spelling::short;
use crate::study::plan::Job;
use crate::{Factor, Result};

/// A larger table of a map is left to the files.
const MAX_PRINTED: [usize; 2] = [9, 41];

/// Adds a parameter's value under a name that the results do not use.
fn label(record: &mut Value, name: &str, value: Value) {
    let is_taken = |name: &str| record.get(name).is_some() || ["inputs", "each", "part", "printed"].contains(&name);
    let name = free_name(name, is_taken);
    record[name] = value;
}

fn column((name, value): (&str, f64)) -> (Column, Cell) {
    (Column::Given(name.into()), Cell::exact(value))
}

/// Each factor with its curve and its value along the axis.
fn points(curves: &[Curve]) -> impl Iterator<Item = (&Curve, f64, &Factor)> {
    curves.iter().flat_map(|curve| curve.values.iter().zip(&curve.factors).map(move |(&x, factor)| (curve, x, factor)))
}

impl View for Vec<Curve> {
    fn records(&self, job: &Job, inputs: &Inputs, _: Samples) -> Result<Vec<Value>> {
        let record = |(curve, value, factor): (&Curve, f64, &Factor)| {
            let (mut record, mut case) = (json!(factor), job.case.clone());
            if let Some(setting @ Setting { name, text, .. }) = &curve.setting {
                label(&mut record, name, setting.json());
                case = case.with_setting(name, text)?;
            }
            label(&mut record, &curve.name, json!(value));
            record["inputs"] = json!(inputs.at(&case.with_numbers(&[(&curve.name, value)])?)?);
            Ok(record)
        };
        points(self).map(record).collect()
    }

    fn text(&self, _: &Job) -> String {
        self.summary().into_text()
    }

    fn headline(&self, _: &Job) -> String {
        rounded(points(self).fold(0.0, |largest, (.., factor)| factor.factor.max(largest)))
    }

    fn summary(&self) -> Sheet {
        Sheet::of_rows(points(self).map(|(curve, value, factor)| {
            let setting = curve.setting.iter().map(|setting| given(setting, true));
            setting.chain([column((&curve.name, value))]).chain(cells(factor)).collect()
        }))
    }
}

impl Surface {
    /// The factor at some point, which shows what keys and columns all points have.
    fn specimen(&self) -> Option<&Factor> {
        self.factors.iter().flatten().next()
    }

    /// The least and the greatest bounded factor, with their places.
    fn extremes(&self) -> String {
        let bounded = || self.values().into_iter().enumerate().filter(|(_, value)| value.is_finite());
        let order = |a: &(usize, f64), b: &(usize, f64)| a.1.total_cmp(&b.1);
        let line = |(word, extreme): (&str, Option<(usize, f64)>)| {
            let (index, factor) = extreme?;
            let place = self.point(index).into_iter().map(|(name, value)| format!("{name} = {}", short(value)));
            Some(format!("  {word}: {} at {}\n", short(factor), place.collect::<Vec<String>>().join(", ")))
        };
        let extremes = [("least", bounded().min_by(order)), ("greatest", bounded().max_by(order))];
        extremes.into_iter().filter_map(line).collect()
    }
}

impl View for Surface {
    /// A point that failed has the same keys as the others, without values, and its `error`.
    fn records(&self, _: &Job, _: &Inputs, _: Samples) -> Result<Vec<Value>> {
        let keys = json!(self.specimen());
        let blank: Value = keys.as_object().into_iter().flatten().map(|(key, _)| (key, Value::Null)).collect();
        let record = |(index, factor): (usize, &Result<Factor>)| {
            let mut record = factor.as_ref().map_or_else(|_| blank.clone(), |factor| json!(factor));
            record["error"] = json!(factor.as_ref().err().map(ToString::to_string));
            self.point(index).into_iter().for_each(|(name, value)| label(&mut record, name, json!(value)));
            record
        };
        Ok(self.factors.iter().enumerate().map(record).collect())
    }

    fn text(&self, job: &Job) -> String {
        let ([x, y], values) = (&self.axes, self.values());
        let (name, size) = (factor_name(job, &job.case), [x.values.len(), y.values.len()]);
        let is_small = size[0] <= MAX_PRINTED[0] && size[1] <= MAX_PRINTED[1];
        let mut text = if is_small { self.summary().into_text() } else { String::new() };
        text += &format!("{name} at {} values of {} and {} of {}\n", size[0], x.name, size[1], y.name);
        let count = |is_such: fn(&&f64) -> bool| values.iter().filter(is_such).count();
        let counts = [
            ("below 1", count(|value| **value < 1.0)),
            ("1 or more", count(|value| (1.0..f64::INFINITY).contains(*value))),
            ("unbounded", count(|value| value.is_infinite())),
            ("failed", count(|value| value.is_nan())),
        ];
        let counts = counts.into_iter().filter(|(_, count)| *count > 0).map(|(kind, count)| format!("{count} {kind}"));
        text + &format!("  points: {}\n", counts.collect::<Vec<String>>().join(", ")) + &self.extremes()
    }

    fn headline(&self, _: &Job) -> String {
        let largest = self.values().into_iter().fold(0.0, f64::max);
        if largest.is_finite() { rounded(largest) } else { "unbounded".into() }
    }

    /// A column for each value of the first name, and a row for each of the second.
    fn summary(&self) -> Sheet {
        let ([x, y], values) = (&self.axes, self.values());
        // Columns with the same heading would become one.
        let are_apart = BTreeSet::from_iter(x.values.iter().map(|&value| short(value))).len() == x.values.len();
        let written = |value: f64| if are_apart { short(value) } else { value.to_string() };
        let heading = |&value: &f64| own(&format!("{} = {}", x.name, written(value)));
        let cell = |&value: &f64| match value {
            f64::INFINITY => Cell::Text("unbounded".into()),
            _ if value.is_nan() => Cell::Text("failed".into()),
            _ => Cell::Number(value),
        };
        let rows = y.values.iter().zip(values.chunks(x.values.len()));
        Sheet {
            columns: [Column::Given(y.name.clone())].into_iter().chain(x.values.iter().map(heading)).collect(),
            rows: rows.map(|(&y, row)| [Cell::exact(y)].into_iter().chain(row.iter().map(cell)).collect()).collect(),
            notes: Vec::new(),
        }
    }

    /// A row for each point. One that failed has NaN.
    fn data(&self, _: Samples, _: bool) -> Result<Option<Sheet>> {
        let blank: Vec<(Column, Cell)> =
            self.specimen().into_iter().flat_map(cells).map(|(column, _)| (column, Cell::Number(f64::NAN))).collect();
        Ok(Some(Sheet::of_rows(self.factors.iter().enumerate().map(|(index, factor)| {
            let results = factor.as_ref().map_or_else(|_| blank.clone(), |factor| cells(factor).collect());
            self.point(index).into_iter().map(column).chain(results).collect()
        }))))
    }
}
