//! Validations and solves.

use serde_json::{Value, json};

use super::{Samples, View};
use crate::command::Command;
use crate::report::table::Cell;
use crate::results::inputs::Inputs;
use crate::results::labels::{rounded, word};
use crate::results::sheet::Sheet;
use crate::spelling::short;
use crate::study::plan::Job;
use crate::{Outcome, Result, Solution, Validation};

/// Such as `64 cells a side` or `64×32 cells`.
fn cells(shape: &[usize]) -> String {
    if shape.iter().all(|&cells| cells == shape[0]) {
        return format!("{} cells a side", shape[0]);
    }
    format!("{} cells", shape.iter().map(usize::to_string).collect::<Vec<_>>().join("×"))
}

impl Validation {
    /// The supremum, if the frequencies of a periodic grid miss it by more than a tenth.
    fn missed_supremum(&self) -> Option<f64> {
        let supremum = if self.unbounded { f64::INFINITY } else { self.supremum? };
        (supremum > 1.1 * self.predicted + 1e-6).then_some(supremum)
    }

    /// The predicted line ends where the history does, so that the two slopes can be compared.
    pub(in crate::results) fn predicted_residuals(&self) -> impl Iterator<Item = f64> {
        let (last, end) = (self.residuals.len() as i32 - 1, self.residuals.last().copied().unwrap_or(1.0));
        (0..=last).map(move |cycle| (end.ln() + f64::from(cycle - last) * self.predicted.max(1e-16).ln()).exp())
    }
}

impl View for Validation {
    fn records(&self, _: &Job, _: &Inputs, _: Samples) -> Result<Vec<Value>> {
        Ok(vec![json!(self)])
    }

    fn text(&self, _: &Job) -> String {
        let Self { predicted, measured, boundaries, gap, explanation, left_out, .. } = self;
        let digits = |factor: f64| if factor < 1e7 { format!("{factor:.7}") } else { short(factor) };
        let (predicted, measured) = (digits(*predicted), digits(*measured));
        let mut text = format!("predicted: {predicted}");
        if let Some(point) = &self.frozen_at {
            text += &format!(" (frozen at {})", Vec::from_iter(point.iter().map(|&x| short(x))).join(", "));
        }
        if self.predicted_grids < self.grids {
            text += &format!(" (on {} of the {} grids)", self.predicted_grids, self.grids);
        }
        match self.missed_supremum() {
            Some(f64::INFINITY) => text += "\nsupremum:  unbounded",
            Some(supremum) => text += &format!("\nsupremum:  {} (this grid's frequencies miss it)", digits(supremum)),
            None => {}
        }
        text += &format!("\nmeasured:  {measured} ({boundaries}, {})\n", cells(&self.shape));
        if let Some((transient, own)) = self.transient.zip(self.transient_predicted) {
            text += &format!("transient: {} (from a wave for which LFA gives {})\n", digits(transient), short(own));
        }
        text += &format!("gap:       {gap:.1e}\nverdict:   {}\n{explanation}\n", word(self.verdict));
        if *left_out > 0 {
            text += &format!("Singular frequencies left out on both sides, with their harmonics: {left_out}\n");
        }
        text
    }

    fn headline(&self, job: &Job) -> String {
        let is_early = matches!(&job.command, Command::Validate(command) if command.transient);
        rounded(self.transient.filter(|_| is_early).unwrap_or(self.measured))
    }

    fn summary(&self) -> Sheet {
        let figures = [("predicted", self.predicted), ("measured", self.measured), ("gap", self.gap)];
        let cells = figures.map(|(name, value)| (name, Cell::Number(value))).into_iter();
        let transient = self.transient.map(|factor| ("transient", Cell::Number(factor)));
        let supremum = self.missed_supremum().map(|factor| ("supremum", Cell::Number(factor)));
        let line =
            Sheet::line(cells.chain([("verdict", Cell::Text(word(self.verdict)))]).chain(transient).chain(supremum));
        Sheet { notes: vec![self.explanation.clone()], ..line }
    }

    fn data(&self, _: Samples, is_alone: bool) -> Result<Option<Sheet>> {
        let rows = (0..).zip(&self.residuals).zip(self.predicted_residuals());
        let rows = rows.map(|((cycle, &residual), predicted)| {
            vec![Cell::Integer(cycle), Cell::Number(residual), Cell::Number(predicted)]
        });
        Ok(is_alone.then(|| Sheet::new(&["cycle", "residual", "predicted"], rows)))
    }
}

impl Solution {
    pub(in crate::results) fn ending(&self) -> String {
        let iterations = self.iterations;
        match self.outcome {
            Outcome::Converged => format!("converged in {iterations} iterations"),
            Outcome::Diverged => format!("diverged after {iterations} iterations"),
            _ if self.stalled => format!("stalled after {iterations} iterations"),
            _ => format!("did not converge in {iterations} iterations"),
        }
    }
}

impl View for Solution {
    fn records(&self, _: &Job, _: &Inputs, _: Samples) -> Result<Vec<Value>> {
        Ok(vec![json!(self)])
    }

    fn text(&self, _: &Job) -> String {
        let Self { unknowns, grids, boundaries, rhs, setup_seconds, solve_seconds, .. } = self;
        let residuals: String =
            self.residuals.iter().enumerate().map(|(k, residual)| format!("{k:>9}  {residual:.3e}\n")).collect();
        let cells = cells(&self.shape);
        let problem = format!("{unknowns} unknowns on {cells}, {grids} grids, {boundaries} boundary, f = {rhs}");
        let times = format!("set-up {setup_seconds:.3} s, solve {solve_seconds:.3} s");
        format!("{problem}\niteration  relative residual\n{residuals}{}; {times}\n", self.ending())
    }

    fn headline(&self, job: &Job) -> String {
        match (self.outcome, &job.command) {
            (Outcome::Diverged, _) => "diverges".into(),
            (Outcome::IterationLimit, Command::Solve(command)) => {
                format!(">{}", command.iteration_limit())
            }
            _ => self.iterations.to_string(),
        }
    }

    fn summary(&self) -> Sheet {
        Sheet::line([
            ("unknowns", Cell::Integer(self.unknowns as i64)),
            ("iterations", Cell::Integer(self.iterations as i64)),
            ("outcome", Cell::Text(word(self.outcome))),
            ("residual", Cell::Number(self.residuals.last().copied().unwrap_or(1.0))),
            ("seconds", Cell::Number(((self.setup_seconds + self.solve_seconds) * 1e3).round() / 1e3)),
        ])
    }

    fn data(&self, _: Samples, _: bool) -> Result<Option<Sheet>> {
        (!self.fields.is_empty()).then(|| super::solution::sheet(&self.fields)).transpose()
    }
}
