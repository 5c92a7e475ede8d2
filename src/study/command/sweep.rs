//! `sweep`.

use std::f64::consts::FRAC_1_PI;

use super::factor::sampling;
use super::text::{assignment, named_list, numbers, range};
use super::{Setting, options, required};
use crate::case::Depth;
use crate::error::Keyed;
use crate::{Case, Error, Factor, Grid, Objective, Result};

const MAX_POINTS: usize = 10_000;
const MAX_CURVES: usize = 40;

options! {
    /// The options of `lfa sweep`.
    #[schemars(rename = "SweepOptions")]
    pub struct Sweep {
        /// The parameter or option along the axis, with a range or a list: eps=1e-8..1 or pre=1,2,3
        vary: Text "NAME=FROM..TO",
        /// The values in a range, ends included (default: 33, or whole steps where only those have a meaning)
        points: (usize) "N",
        /// Space the values evenly in their logarithm, on a logarithmic axis
        log: bool "",
        /// Draw the factor on a logarithmic axis
        log_factor: bool "",
        /// A parameter or option with one curve for each value
        curves: Text "NAME=A,B,…",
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

impl Sweep {
    fn values(&self, case: &Case, name: &str, text: &str) -> Result<Vec<f64>> {
        let is_range = text.contains("..");
        let given = if is_range { range(case, text).map(|(from, to)| vec![from, to])? } else { numbers(case, text)? };
        if self.log && given.iter().any(|&value| value <= 0.0) {
            return Err(Error::input("on a logarithmic axis the values must be positive"));
        }
        // Where only whole values have a meaning, as for `pre`, a range runs in whole steps.
        let span = (given[given.len() - 1] - given[0]).abs();
        let works = |value: f64| case.with_setting(name, value).and_then(|case| case.method(Depth::Cycle)).is_ok();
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
            let value = if self.log { 10_f64.powf(between(from.log10(), to.log10())) } else { between(from, to) };
            // 0.3 is to be 0.3, and a power of two is to stay one.
            let tidy = [value.log2().round().exp2(), format!("{value:.11e}").parse().unwrap_or(value)];
            tidy.into_iter().find(|tidy| (tidy - value).abs() <= 1e-14 * value.abs()).unwrap_or(value)
        };
        Ok([from].into_iter().chain((1..points - 1).map(value)).chain([to]).collect())
    }

    pub(super) fn run(&self, case: &Case) -> Result<Vec<Curve>> {
        let (name, text) = assignment(required(&self.vary, "vary")?).within("vary")?;
        let values = self.values(case, name, text).within("vary")?;
        let sampling = sampling(self.resolution, self.grid)?;
        let cases = match self.curves.as_deref().map(named_list).transpose().within("curves")? {
            Some((other, _)) if other == name => {
                Err(Error::input(format!("`{name}` is varied along the axis already")))
            }
            Some((_, values)) if values.len() > MAX_CURVES => Err(Error::input(format!("the limit is {MAX_CURVES}"))),
            Some((other, values)) => {
                let case = &case.varying(&other, &values);
                let curve =
                    |value: &String| Ok((case.with_setting(&other, value)?, Some(Setting::new(case, &other, value))));
                values.iter().map(curve).collect()
            }
            None => Ok(vec![(case.clone(), None)]),
        };
        let curve = |(case, setting): (Case, Option<Setting>)| {
            let factors = case.sweep(name, &values, self.objective.unwrap_or_default(), sampling)?;
            Ok(Curve { name: name.into(), values: values.clone(), factors, setting })
        };
        cases.within("curves")?.into_iter().map(curve).collect()
    }
}
