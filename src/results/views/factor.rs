//! Factors, alone and along a parameter.

use serde_json::{Value, json};

use super::{Samples, View};
use crate::report::table::Cell;
use crate::results::inputs::Inputs;
use crate::results::labels::{THETA, factor_name, rounded, word};
use crate::results::sheet::{Column, Sheet, own};
use crate::spelling::{point, short};
use crate::study::plan::Job;
use crate::{CyclePart, Ellipticity, Factor, Result, Sampling, WorstMode};

/// From this factor on, a part of the cycle is said to fail.
const POOR: f64 = 0.5;

/// An unbounded factor is infinite in a table.
pub(super) fn cells(factor: &Factor) -> impl Iterator<Item = (Column, Cell)> {
    let value = if factor.unbounded { f64::INFINITY } else { factor.factor };
    let theta = THETA.into_iter().zip(factor.theta.iter().copied());
    let cells = [("factor", value)]
        .into_iter()
        .chain(theta)
        .chain([("wavelength", factor.wavelength.unwrap_or(f64::INFINITY))]);
    cells.map(|(name, value)| (own(name), Cell::Number(value)))
}

fn explanation(mode: &WorstMode, factor: f64) -> String {
    let tidy: Vec<f64> = mode.theta.iter().map(|t| (t * 1e4).round() / 1e4).collect();
    let (share, kind) = (100.0 * mode.share, if mode.high { "high" } else { "low" });
    let verdict = match (mode.limited_by, mode.smoother) {
        _ if factor < POOR => String::new(),
        (CyclePart::Smoother, Some(step)) => format!(" The smoother fails on it: a step multiplies it by {step:.3}."),
        (CyclePart::Smoother, None) => " The smoother fails on it.".into(),
        (CyclePart::CoarseCorrection, _) => " The coarse correction fails on it.".into(),
    };
    format!("  The worst mode has {share:.0}% on the {kind} frequency {}.{verdict}", point(&tidy))
}

impl View for Factor {
    fn records(&self, _: &Job, _: &Inputs, _: Samples) -> Result<Vec<Value>> {
        Ok(vec![json!(self)])
    }

    fn text(&self, job: &Job) -> String {
        let how = match job.command.sampling() {
            Ok(Sampling::Resolution(n, grid)) => format!("maximum at resolution {n}, {} grid", word(grid)),
            _ => "supremum".into(),
        };
        let (name, value, theta) = (factor_name(job, &job.case), short(self.factor), point(&self.theta));
        let wavelength = self.wavelength.map_or("infinite".into(), short);
        let mut lines = match (self.unbounded, self.limit) {
            (true, _) => vec![
                format!("{name}: unbounded"),
                format!("  it exceeds {value} near θ = {theta}, where an inverted symbol is singular"),
            ],
            (_, true) => vec![format!("{name}: {value} ({how})"), format!("  approached as θ → 0 along {theta}")],
            _ => vec![format!("{name}: {value} ({how})"), format!("  at θ = {theta}, wavelength {wavelength}")],
        };
        lines.extend(self.mode.as_ref().map(|mode| explanation(mode, self.factor)));
        if self.exceeds_domain {
            let fitting = self.fitting.as_ref().map_or("no low mode fits".into(), |fitting| {
                format!("over the modes that fit, it is {}", short(fitting.factor))
            });
            let is_long = self.mode.as_ref().is_some_and(|mode| mode.is_long());
            lines.push(match is_long {
                true => {
                    format!("  That mode is longer than the unit domain, so a solver there never meets it; {fitting}.")
                }
                false => format!("  Its base frequency is longer than the unit domain; {fitting}."),
            });
        }
        lines.extend((self.left_out > 0).then(|| match how.as_str() {
            "supremum" => {
                format!("  singular frequencies met and left out, with the limit taken towards them: {}", self.left_out)
            }
            _ => format!("  frequencies left out, where the method is undefined: {}", self.left_out),
        }));
        lines.join("\n") + "\n"
    }

    fn headline(&self, _: &Job) -> String {
        if self.unbounded { "unbounded".into() } else { rounded(self.factor) }
    }

    fn summary(&self) -> Sheet {
        Sheet::of_rows([cells(self).collect()])
    }
}

impl View for Ellipticity {
    fn records(&self, _: &Job, _: &Inputs, _: Samples) -> Result<Vec<Value>> {
        Ok(vec![json!(self)])
    }

    fn text(&self, job: &Job) -> String {
        format!("h-ellipticity: {}\n", self.headline(job))
    }

    fn headline(&self, _: &Job) -> String {
        short(self.ellipticity)
    }

    fn summary(&self) -> Sheet {
        Sheet::line([("ellipticity", Cell::Number(self.ellipticity))])
    }
}
