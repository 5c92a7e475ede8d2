//! Factors, alone and along a parameter.

use serde_json::{Value, json};

use super::proof::{self, proof_cells};
use super::tuning::{worst_case_cells, worst_case_line};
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
    cells.map(|(name, value)| (own(name), Cell::Number(value))).chain(proof_cells(factor))
}

fn explanation(mode: &WorstMode, factor: f64) -> String {
    let tidy: Vec<f64> = mode.theta.iter().map(|t| (t * 1e4).round() / 1e4).collect();
    let (share, kind) = (100.0 * mode.share, if mode.high { "high" } else { "low" });
    let part = if mode.limited_by == CyclePart::Smoother { "smoother" } else { "coarse correction" };
    let verdict = match (mode.smoothing_gain, mode.correction_gain) {
        (Some(smoothing), Some(correction)) if factor >= POOR => {
            let blame = if mode.is_blame_clear { format!(" The {part} fails on it.") } else { String::new() };
            let [smoothing, correction] = [smoothing, correction].map(rounded);
            format!("{blame}\n  Smoothing multiplies it by {smoothing}, and the coarse correction by {correction}.")
        }
        _ => String::new(),
    };
    format!("  The worst mode has {share:.0}% on the {kind} frequency {}.{verdict}", point(&tidy))
}

impl View for Factor {
    fn records(&self, _: &Job, _: &Inputs, _: Samples) -> Result<Vec<Value>> {
        Ok(vec![json!(self)])
    }

    fn text(&self, job: &Job) -> String {
        let how = match job.command.sampling(&job.case) {
            Ok(Sampling::Resolution(n, grid)) => format!("maximum at resolution {n}, {} grid", word(grid)),
            _ => "supremum".into(),
        };
        let is_sampled = how != "supremum";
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
        lines.extend(worst_case_line(&self.worst_at));
        lines.extend(proof::sentence(self));
        lines.extend(self.mode.as_ref().map(|mode| explanation(mode, self.factor)));
        if self.exceeds_domain {
            let fitting = self.fitting.as_ref().map_or(String::new(), |fitting| {
                format!(
                    " Over the wavelengths up to 1, the {} is {}.",
                    if is_sampled { "maximum" } else { "supremum" },
                    short(fitting.factor)
                )
            });
            lines.push(format!("  The wavelength of θ is longer than the unit domain.{fitting}"));
        }
        lines.extend((self.left_out > 0).then(|| match is_sampled {
            false => format!("  singular frequencies that were met and left out: {}", self.left_out),
            true => format!("  frequencies left out, where the method is undefined: {}", self.left_out),
        }));
        lines.join("\n") + "\n"
    }

    fn headline(&self, _: &Job) -> String {
        match &self.proof {
            _ if self.unbounded => "unbounded".into(),
            Some(bound) => proof::headline(bound),
            None => rounded(self.factor),
        }
    }

    fn summary(&self) -> Sheet {
        Sheet::of_rows([cells(self).chain(worst_case_cells(&self.worst_at)).collect()])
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
