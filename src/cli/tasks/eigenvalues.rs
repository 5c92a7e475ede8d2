//! `eigenvalues`.

use std::collections::HashSet;

use clap::Args;
use lfakit::Case;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_json::json;

use super::factor::{Grid, resolved_grid, rounded};
use super::{Needs, Report, axis, summary, table};
use crate::cli::failure::Result;
use crate::cli::text::{count, short};
use crate::report::figure::{Curves, Panel, Scale, Series, Style};
use crate::report::table::Cell;

/// The options of `lfa eigenvalues`.
#[derive(Args, Clone, Debug, Default, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
#[schemars(rename = "EigenvalueOptions")]
pub struct Options {
    /// A symbol's name, as for `symbol` [default: two-grid]
    #[arg(long, value_name = "NAME")]
    of: Option<String>,
    /// The frequencies per direction [default: 96, and 24 in 3D]
    #[arg(long, value_name = "N", value_parser = count)]
    resolution: Option<usize>,
    /// Where those frequencies lie [default: vertex]
    #[arg(long, ignore_case = true)]
    grid: Option<Grid>,
}

impl Options {
    pub fn run(&self, case: &Case, needs: Needs) -> Result<Report> {
        let name = self.of.as_deref().unwrap_or("two-grid");
        let resolution = self.resolution.unwrap_or(if case.dimension() == 3 { 24 } else { 96 });
        let values = case.eigenvalues(name, resolution, resolved_grid(self.grid))?;
        let radius = values.iter().fold(0.0_f64, |radius, value| radius.max(value.norm()));
        let mut record = json!({ "radius": radius, "count": values.len(), "resolution": resolution });
        if needs.values {
            record["re"] = values.iter().map(|value| value.re).collect();
            record["im"] = values.iter().map(|value| value.im).collect();
        }
        // Dots that would lie on top of one another are drawn once.
        let (mut drawn, pixel) = (HashSet::new(), radius.max(1e-300) / 400.0);
        let points = values
            .iter()
            .map(|z| (z.re, z.im))
            .filter(|(re, im)| drawn.insert([re, im].map(|x| (x / pixel).round() as i32)));
        let panel = Panel::Curves(Curves {
            title: format!("{name}, ρ = {}", short(radius)),
            x: axis("Re λ", Scale::Linear),
            y: axis("Im λ", Scale::Linear),
            series: vec![Series { label: String::new(), points: points.collect(), style: Style::Markers }],
            equal_aspect: true,
            circles: [radius].into_iter().filter(|&radius| radius > 0.0).collect(),
            ..Curves::default()
        });
        Ok(Report {
            text: format!(
                "{} eigenvalues of {name} at resolution {resolution}; the largest modulus is {}\n",
                values.len(),
                short(radius)
            ),
            headline: rounded(radius),
            summary: summary([("radius", Cell::Number(radius)), ("count", Cell::Integer(values.len() as i64))]),
            data: needs
                .data
                .then(|| table(&["re", "im"], values.iter().map(|z| vec![Cell::Number(z.re), Cell::Number(z.im)]))),
            panels: vec![panel],
            record,
            ..Report::default()
        })
    }
}
