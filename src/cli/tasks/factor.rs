//! `smoothing`, `two-grid` and `ellipticity`.

use clap::{Args, ValueEnum};
use lfakit::{Case, Factor, Sampling};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_json::json;

use super::{Report, THETA, summary};
use crate::cli::failure::{Failure, Result};
use crate::cli::text::{count, point, short};
use crate::report::table::Cell;

#[derive(Clone, Copy, Debug, ValueEnum, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Grid {
    /// θ = 2πk/N, the modes of N periodic cells
    Vertex,
    /// θ = (2k + 1)π/N
    Midpoint,
}

#[derive(Clone, Copy, Debug, Default, ValueEnum, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Objective {
    Smoothing,
    #[default]
    #[value(alias = "two_grid")]
    TwoGrid,
    Norm,
}

impl Objective {
    pub fn resolved(self) -> lfakit::Objective {
        match self {
            Self::Smoothing => lfakit::Objective::Smoothing,
            Self::TwoGrid => lfakit::Objective::TwoGrid,
            Self::Norm => lfakit::Objective::Norm,
        }
    }

    pub fn name(self, case: &Case) -> Result<String> {
        let cycle = match case.options()?["levels"].as_u64() {
            Some(2) | None => "two-grid".into(),
            Some(3) => "three-grid".into(),
            Some(levels) => format!("{levels}-grid"),
        };
        Ok(match self {
            Self::Smoothing => "smoothing factor".into(),
            Self::TwoGrid => format!("{cycle} factor"),
            Self::Norm => format!("{cycle} norm"),
        })
    }
}

pub fn resolved_grid(grid: Option<Grid>) -> lfakit::Grid {
    if matches!(grid, Some(Grid::Midpoint)) { lfakit::Grid::Midpoint } else { lfakit::Grid::Vertex }
}

pub fn sampling(resolution: Option<usize>, grid: Option<Grid>) -> Result<Sampling> {
    match (resolution, grid) {
        (Some(resolution), _) => Ok(Sampling::Resolution(resolution, resolved_grid(grid))),
        (None, None) => Ok(Sampling::Supremum),
        (None, Some(_)) => Err(Failure::input("`grid` goes with `resolution`; a supremum has no grid")),
    }
}

/// The options of `lfa smoothing`.
#[derive(Args, Clone, Debug, Default, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct SmoothingOptions {
    /// Take the plain maximum over N frequencies per direction, in place of the supremum
    #[arg(long, value_name = "N", value_parser = count, allow_negative_numbers = true)]
    resolution: Option<usize>,
    /// Where those frequencies lie [default: vertex]
    #[arg(long, ignore_case = true)]
    grid: Option<Grid>,
}

/// The options of `lfa two-grid`.
#[derive(Args, Clone, Debug, Default, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct TwoGridOptions {
    /// Give the spectral norm in place of the radius
    #[arg(long)]
    norm: bool,
    /// Take the plain maximum over N frequencies per direction, in place of the supremum
    #[arg(long, value_name = "N", value_parser = count, allow_negative_numbers = true)]
    resolution: Option<usize>,
    /// Where those frequencies lie [default: vertex]
    #[arg(long, ignore_case = true)]
    grid: Option<Grid>,
}

/// `lfa ellipticity` has no options of its own.
#[derive(Args, Clone, Debug, Default, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct EllipticityOptions {}

impl SmoothingOptions {
    pub fn run(&self, case: &Case) -> Result<Report> {
        report(case, Objective::Smoothing, sampling(self.resolution, self.grid)?)
    }
}

impl TwoGridOptions {
    pub fn run(&self, case: &Case) -> Result<Report> {
        report(
            case,
            if self.norm { Objective::Norm } else { Objective::TwoGrid },
            sampling(self.resolution, self.grid)?,
        )
    }
}

impl EllipticityOptions {
    pub fn run(&self, case: &Case) -> Result<Report> {
        let result = case.ellipticity()?;
        let (headline, summary) =
            (short(result.ellipticity), summary([("ellipticity", Cell::Number(result.ellipticity))]));
        Ok(Report {
            record: json!(result),
            text: format!("h-ellipticity: {headline}\n"),
            headline,
            summary,
            ..Report::default()
        })
    }
}

/// An unbounded factor is infinite in a table.
pub fn cells(factor: &Factor) -> Vec<(&'static str, Cell)> {
    let value = Cell::Number(if factor.unbounded { f64::INFINITY } else { factor.factor });
    let theta = THETA.into_iter().zip(factor.theta.iter().map(|&t| Cell::Number(t)));
    let wavelength = Cell::Number(factor.wavelength.unwrap_or(f64::INFINITY));
    [("factor", value)].into_iter().chain(theta).chain([("wavelength", wavelength)]).collect()
}

/// A factor for a table's cell.
pub fn rounded(factor: f64) -> String {
    if (1e-3..1e3).contains(&factor) { format!("{factor:.4}") } else { format!("{factor:.1e}") }
}

fn report(case: &Case, objective: Objective, sampling: Sampling) -> Result<Report> {
    let factor = case.factor(objective.resolved(), sampling)?;
    let how = match sampling {
        Sampling::Resolution(n, grid) => {
            format!("maximum at resolution {n}, {}", format!("{grid:?} grid").to_lowercase())
        }
        _ => "supremum".into(),
    };
    let (name, value, theta) = (objective.name(case)?, short(factor.factor), point(&factor.theta));
    let wavelength = factor.wavelength.map_or("infinite".into(), short);
    let mut lines = match (factor.unbounded, factor.limit) {
        (true, _) => vec![
            format!("{name}: unbounded"),
            format!("  it exceeds {value} near θ = {theta}, where an inverted symbol is singular"),
        ],
        (_, true) => vec![
            format!("{name}: {value} ({how})"),
            format!("  approached as θ → 0 along {theta}, so the wavelength is infinite"),
        ],
        _ => vec![format!("{name}: {value} ({how})"), format!("  at θ = {theta}, wavelength {wavelength}")],
    };
    if factor.exceeds_domain {
        let fitting = factor.fitting.as_ref().map_or("no low mode fits".into(), |fitting| {
            format!("over the modes that fit, it is {}", short(fitting.factor))
        });
        lines.push(format!("  That mode is longer than the unit domain, so a solver there never meets it; {fitting}."));
    }
    if factor.left_out > 0 && sampling != Sampling::Supremum {
        lines.push(format!("  frequencies left out, where the method is undefined: {}", factor.left_out));
    } else if factor.left_out > 0 {
        lines.push(format!(
            "  singular frequencies met and left out, with the limit taken towards them: {}",
            factor.left_out
        ));
    }
    Ok(Report {
        record: json!(factor),
        text: lines.join("\n") + "\n",
        headline: if factor.unbounded { "unbounded".into() } else { rounded(factor.factor) },
        summary: summary(cells(&factor)),
        warnings: factor.warnings,
        ..Report::default()
    })
}
