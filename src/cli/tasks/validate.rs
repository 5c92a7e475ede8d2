//! `validate`.

use clap::Args;
use lfakit::{Case, ValidationOptions, Verdict};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_json::json;

use super::factor::rounded;
use super::solve::{Boundary, history};
use super::{Needs, Report, Shortfall, summary, table};
use crate::cli::failure::Result;
use crate::cli::text::{count, short};
use crate::report::figure::{Panel, Series, Style};
use crate::report::table::Cell;

/// The options of `lfa validate`.
#[derive(Args, Clone, Debug, Default, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
#[schemars(rename = "ValidateOptions")]
pub struct Options {
    /// The cells a side; h stays as it is [default: a small grid that fits the method]
    #[arg(long, value_name = "N", value_parser = count, allow_negative_numbers = true)]
    cells: Option<usize>,
    /// The boundary conditions [default: periodic]
    #[arg(long, ignore_case = true)]
    boundary: Option<Boundary>,
    /// The cycles in the residual history; a Dirichlet factor is the mean of the last ten [default: 40]
    #[arg(long, value_name = "N", value_parser = count)]
    cycles: Option<usize>,
}

impl Options {
    pub fn run(&self, case: &Case, needs: Needs, seed: u64) -> Result<Report> {
        let mut options = ValidationOptions::default();
        (options.cells, options.seed) = (self.cells, seed);
        options.boundary = self.boundary.map_or(options.boundary, Boundary::resolved);
        options.cycles = self.cycles.unwrap_or(options.cycles);
        let result = case.validate(&options)?;
        let record = json!(result);
        let [verdict, boundary] =
            ["verdict", "boundary"].map(|key| record[key].as_str().unwrap_or_default().to_owned());

        let mut text = format!(
            "predicted: {:.7}\nmeasured:  {:.7} ({boundary}, {} cells a side)\ngap:       {:.1e}\nverdict:   {verdict}\n{}\n",
            result.predicted, result.measured, result.cells, result.gap, result.explanation
        );
        if result.left_out > 0 {
            text +=
                &format!("Singular frequencies left out on both sides, with their harmonics: {}\n", result.left_out);
        }
        // The predicted line ends where the history does, so that the two slopes can be compared.
        let (last, end) = (result.residuals.len() as i32 - 1, result.residuals.last().copied().unwrap_or(1.0));
        let slope = |cycle: i32| (end.ln() + f64::from(cycle - last) * result.predicted.max(1e-16).ln()).exp();
        let mut curves = history("cycle", format!("measured, {}", short(result.measured)), &result.residuals);
        let points = (0..=last).map(|cycle| (f64::from(cycle), slope(cycle))).collect();
        curves.series.push(Series {
            label: format!("predicted slope, {}", short(result.predicted)),
            points,
            style: Style::Dashed,
        });
        let row = |(cycle, &residual): (usize, &f64)| {
            vec![Cell::Integer(cycle as i64), Cell::Number(residual), Cell::Number(slope(cycle as i32))]
        };

        let figures = [("predicted", result.predicted), ("measured", result.measured), ("gap", result.gap)];
        let mut summary = summary(
            figures
                .map(|(name, value)| (name, Cell::Number(value)))
                .into_iter()
                .chain([("verdict", Cell::Text(verdict))]),
        );
        summary.notes.push(result.explanation.clone());
        Ok(Report {
            headline: rounded(result.measured),
            data: needs
                .alone
                .then(|| table(&["cycle", "residual", "predicted"], result.residuals.iter().enumerate().map(row))),
            panels: vec![Panel::Curves(curves)],
            shortfall: (result.verdict == Verdict::Disagrees).then_some(Shortfall::Unconfirmed),
            warnings: result.warnings,
            record,
            text,
            summary,
            ..Report::default()
        })
    }
}
