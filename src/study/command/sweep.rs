//! `sweep`.

use std::f64::consts::FRAC_1_PI;

use rayon::prelude::*;

use super::text::{Assignment, Span};
use super::{Evaluate, Setting, options, required};
use crate::case::Depth;
use crate::error::Keyed;
use crate::formula::Formula;
use crate::study::check_count;
use crate::study::factor::Analysis;
use crate::{Case, Error, Factor, Grid, Objective, Result, Sampling};

const MAX_POINTS: usize = 10_000;
const MAX_CURVES: usize = 40;

options! {
    /// The options of `lfa sweep`.
    #[schemars(rename = "SweepOptions")]
    pub struct Sweep {
        /// The parameter or option along the axis, with a range or a list: eps=1e-8..1 or pre=1,2,3
        vary: (text Assignment<Span<Formula>>) "NAME=FROM..TO",
        /// The values in a range, ends included (default: 33, or whole steps where only those have a meaning)
        points: (usize) "N",
        /// Space the values evenly in their logarithm, on a logarithmic axis
        log: bool "",
        /// Draw the factor on a logarithmic axis
        log_factor: bool "",
        /// A parameter or option with one curve for each value
        curves: (text Assignment<Vec<String>>) "NAME=A,B,…",
        /// The factor (default: two-grid)
        objective: (Objective) "smoothing|two-grid|norm",
        /// Take the plain maximum over N frequencies per direction, in place of the supremum
        resolution: (usize) "N",
        /// Where those frequencies lie (default: vertex)
        grid: (Grid) "vertex|midpoint",
    }
}

/// A factor against a parameter or an option.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Curve {
    /// The name that is varied.
    pub name: String,
    /// Its values.
    pub values: Vec<f64>,
    /// The factor at each.
    pub factors: Vec<Factor>,
    /// What tells this curve from the others.
    pub setting: Option<Setting>,
}

/// The case with a parameter, or else an option such as `pre`, at this value.
fn case_at(case: &Case, name: &str, value: f64) -> Result<Case> {
    match case.scope().find_name(name) {
        Some(_) => case.with_formulas(vec![(name.into(), value.into())]),
        None => case.with_setting(name, value),
    }
}

impl Sweep {
    fn values(&self, case: &Case, name: &str, span: &Span<Formula>) -> Result<Vec<f64>> {
        let (given, is_range, log) = match span {
            Span::Range { range, log } => (<[f64; 2]>::from(range.evaluate(case)?).to_vec(), true, self.log || *log),
            Span::List(values) => (values.evaluate(case)?, false, self.log),
        };
        check_count("the length of a sweep", given.len(), 1..=MAX_POINTS)?;
        if log && given.iter().any(|&value| value <= 0.0) {
            return Err(Error::input("on a logarithmic axis the values must be positive"));
        }
        // Where only whole values have a meaning, as for `pre`, a range runs in whole steps.
        let span = (given[given.len() - 1] - given[0]).abs();
        let works = |value: f64| case_at(case, name, value).and_then(|case| case.method(Depth::Cycle)).is_ok();
        if is_range
            && self.points.is_none()
            && (1.0..MAX_POINTS as f64).contains(&span)
            && given.iter().all(|end| end.fract() == 0.0)
        {
            let step = (given[1] - given[0]).signum();
            if works(given[0]) && !works(given[0] + step * FRAC_1_PI) {
                return Ok((0..=span as usize).map(|k| given[0] + step * k as f64).collect());
            }
        }
        let (from, to, points) = match (is_range, self.points.unwrap_or(33)) {
            (false, _) if self.points.is_none() => return Ok(given),
            (true, points @ 2..=MAX_POINTS) if given[0] != given[1] => (given[0], given[1], points),
            _ => {
                return Err(Error::input(format!(
                    "`points` must be from 2 to {MAX_POINTS}, and goes with a range whose ends differ"
                )));
            }
        };
        let value = |k: usize| {
            let between = |from: f64, to: f64| (from * (points - 1 - k) as f64 + to * k as f64) / (points - 1) as f64;
            let value = if log { 10_f64.powf(between(from.log10(), to.log10())) } else { between(from, to) };
            // 0.3 is to be 0.3, and a power of two is to stay one.
            let tidy = [value.log2().round().exp2(), format!("{value:.11e}").parse().unwrap_or(value)];
            tidy.into_iter().find(|tidy| (tidy - value).abs() <= 1e-14 * value.abs()).unwrap_or(value)
        };
        Ok([from].into_iter().chain((1..points - 1).map(value)).chain([to]).collect())
    }

    pub(crate) fn run(&self, case: &Case, sampling: Sampling) -> Result<Vec<Curve>> {
        let Assignment { name, value: span } = required(&self.vary, "vary")?.parsed().within("vary")?;
        let values = self.values(case, name, span).within("vary")?;
        let cases = match self.curves.as_ref().map(|curves| curves.parsed()).transpose().within("curves")? {
            Some(Assignment { name: other, .. }) if other == name => {
                Err(Error::input(format!("`{name}` is varied along the axis already")))
            }
            Some(curves) if curves.value.len() > MAX_CURVES => Err(Error::input(format!("the limit is {MAX_CURVES}"))),
            Some(Assignment { name: other, value: values }) => {
                let case = &case.varying(other, values);
                let curve =
                    |value: &String| Ok((case.with_setting(other, value)?, Some(Setting::new(case, other, value))));
                values.iter().map(curve).collect()
            }
            None => Ok(vec![(case.clone(), None)]),
        };
        let curve = |(case, setting): (Case, Option<Setting>)| {
            let factors = factors(&case, name, &values, self.objective.unwrap_or_default(), sampling)?;
            Ok(Curve { name: name.into(), values: values.clone(), factors, setting })
        };
        cases.within("curves")?.into_iter().map(curve).collect()
    }
}

fn factors(case: &Case, name: &str, values: &[f64], objective: Objective, sampling: Sampling) -> Result<Vec<Factor>> {
    let at = |value: f64| move |error: Error| error.adding(format!("at {name} = {value:?}"));
    // A bad value is most likely at an end, and is better found before all the work.
    let ends = [values[0], values[values.len() - 1]];
    for value in ends {
        Analysis::checked(&case_at(case, name, value)?, objective).map_err(at(value))?;
    }
    case.progress.start(values.len());
    let factor_at = |&value: &f64| {
        let case = case_at(case, name, value)?;
        let analysis = Analysis::checked(&case, objective).map_err(at(value))?;
        let mut factor = analysis.factor(sampling, false, &case.progress.silent()).map_err(at(value))?;
        if ends.contains(&value) {
            factor.warnings = case.varying(name, ends).doubts(objective.concern(), &analysis.method);
        }
        case.progress.advance(1);
        Ok(factor)
    };
    values.par_iter().map(factor_at).collect::<Vec<_>>().into_iter().collect()
}
