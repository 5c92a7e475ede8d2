//! A parameter between two bounds, which searches see as a share from 0 to 1.

use super::command::Evaluate;
use super::command::text::Range;
use crate::error::Keyed;
use crate::{Case, Error, Result};

#[derive(Clone)]
pub(super) struct Interval {
    /// As the case spells it.
    pub name: String,
    pub low: f64,
    pub high: f64,
    /// Whether equal shares are equal ratios.
    pub log: bool,
}

impl Interval {
    pub fn new(case: &Case, name: &str, range: &Range, log: bool) -> Result<Self> {
        let (low, high) = range.evaluate(case).within(name)?;
        let fault = if low > high {
            "is reversed; the lower bound comes first"
        } else if !(low < high && (high - low).is_finite()) {
            "is empty"
        } else if log && low <= 0.0 {
            "must be positive to be logarithmic"
        } else {
            return Ok(Self { name: case.scope().find_name(name).unwrap_or(name).into(), low, high, log });
        };
        Err(Error::input(format!("the range {low:?}..{high:?} {fault}")).under(name))
    }

    pub fn value(&self, share: f64) -> f64 {
        let Self { low, high, log, .. } = *self;
        let value = if log { (low.ln() + share * (high.ln() - low.ln())).exp() } else { low + share * (high - low) };
        match share {
            ..=0.0 => low,
            1.0.. => high,
            _ => value.clamp(low, high),
        }
    }

    pub fn share(&self, value: f64) -> f64 {
        let scale = |x: f64| if self.log { x.ln() } else { x };
        (scale(value) - scale(self.low)) / (scale(self.high) - scale(self.low))
    }
}

/// The case with these values for the parameters.
pub(super) fn with_values(case: &Case, intervals: &[Interval], values: &[f64]) -> Result<Case> {
    case.with_formulas(intervals.iter().zip(values).map(|(interval, &x)| (interval.name.clone(), x.into())).collect())
}
