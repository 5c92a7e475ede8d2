//! `solve`.

use clap::{Args, ValueEnum};
use lfakit::{Case, Outcome, Problem, RightHandSide, SolveOptions};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::{Needs, Report, Shortfall, axis, fields, summary};
use crate::cli::failure::{Failure, Result, Within};
use crate::cli::text::{Text, count, items};
use crate::report::figure::{Curves, Panel, Scale, Series, Style};
use crate::report::table::Cell;

const MAX_LEVEL: usize = 24;

#[derive(Clone, Copy, Debug, ValueEnum, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Boundary {
    Dirichlet,
    Periodic,
}

impl Boundary {
    pub fn resolved(self) -> lfakit::Boundary {
        match self {
            Self::Dirichlet => lfakit::Boundary::Dirichlet,
            Self::Periodic => lfakit::Boundary::Periodic,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, ValueEnum, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
enum Krylov {
    None,
    Gmres,
}

/// The options of `lfa solve`.
#[derive(Args, Clone, Debug, Default, Serialize, Deserialize, JsonSchema)]
#[serde(default, rename_all = "kebab-case", deny_unknown_fields)]
#[schemars(rename = "SolveOptions")]
pub struct Options {
    /// The grid has 2^L cells a side, which sets h [default: 6, and 4 in 3D]
    #[arg(long, value_name = "L", value_parser = count, allow_negative_numbers = true)]
    level: Option<usize>,
    /// The cells a side, in place of a level
    #[arg(long, value_name = "N", value_parser = count)]
    cells: Option<usize>,
    /// The boundary conditions [default: the case's, or dirichlet]
    #[arg(long, ignore_case = true)]
    boundary: Option<Boundary>,
    /// A formula in x, y and z for each field, or random-solution [default: 1 in each; random-solution if periodic]
    #[arg(long, value_name = "F1,F2…", allow_hyphen_values = true)]
    rhs: Option<Text>,
    /// The iteration around the cycle [default: none]
    #[arg(long, ignore_case = true)]
    krylov: Option<Krylov>,
    /// The relative residual to reach [default: 1e-8]
    #[arg(long, value_name = "X")]
    tolerance: Option<Text>,
    /// The most iterations [default: 100]
    #[arg(long, value_name = "N", value_parser = count)]
    max_iterations: Option<usize>,
}

/// The problem for a level or a number of cells, and the case with that mesh width.
pub fn problem(
    case: &Case,
    size: [Option<usize>; 2],
    boundary: Option<Boundary>,
    rhs: Option<&str>,
    seed: u64,
) -> Result<(Case, Problem)> {
    let mut problem = Problem::new(match size {
        [None, None] => {
            if case.dimension() == 3 {
                16
            } else {
                64
            }
        }
        [Some(level @ 1..=MAX_LEVEL), None] => 1 << level,
        [Some(level), None] => {
            let bytes = 8.0 * (level as f64 * case.dimension() as f64).exp2();
            let cost = if level > 0 && bytes.is_finite() {
                format!(", where one field alone takes {:.1e} GB of memory", bytes / 1e9)
            } else {
                String::new()
            };
            return Err(Failure::input(format!("the level must be from 1 to {MAX_LEVEL}, not {level}{cost}")));
        }
        [None, Some(cells)] => cells,
        [Some(_), Some(_)] => return Err(Failure::input("give `level` or `cells`, not both")),
    });
    (problem.boundary, problem.seed) = (boundary.map(Boundary::resolved), seed);
    problem.rhs = match rhs {
        None => RightHandSide::Standard,
        Some(text) if text.trim().replace('_', "-").eq_ignore_ascii_case("random-solution") => {
            RightHandSide::RandomSolution
        }
        Some(text) => RightHandSide::Formulas(items(text).into_iter().map(String::from).collect()),
    };
    Ok((case.on_unit_domain(problem.cells)?, problem))
}

/// Relative residuals against the iteration.
pub fn history(step: &str, label: String, residuals: &[f64]) -> Curves {
    let points = residuals.iter().enumerate().map(|(k, &residual)| (k as f64, residual)).collect();
    let series = vec![Series { label, points, style: Style::LineAndMarkers }];
    Curves { x: axis(step, Scale::Integer), y: axis("relative residual", Scale::Log), series, ..Curves::default() }
}

impl Options {
    pub fn run(
        &self,
        case: &Case,
        needs: Needs,
        seed: u64,
        inputs_of: &dyn Fn(&Case) -> Result<Value>,
    ) -> Result<Report> {
        let (case, problem) = problem(case, [self.level, self.cells], self.boundary, self.rhs.as_deref(), seed)?;
        let mut options = SolveOptions::default();
        options.krylov = if self.krylov == Some(Krylov::Gmres) { lfakit::Krylov::Gmres } else { lfakit::Krylov::None };
        options.tolerance =
            self.tolerance.as_deref().map_or(Ok(options.tolerance), |text| case.evaluate(text)).within("tolerance")?;
        options.max_iterations = self.max_iterations.unwrap_or(options.max_iterations);
        let mut solution = case.solve(&problem, &options)?;
        let record = json!(solution);

        let (iterations, residual) = (solution.iterations, solution.residuals.last().copied().unwrap_or(1.0));
        let (headline, ending) = match solution.outcome {
            Outcome::Converged => (iterations.to_string(), format!("converged in {iterations} iterations")),
            Outcome::Diverged => ("diverges".into(), format!("diverged after {iterations} iterations")),
            _ => (format!(">{iterations}"), format!("did not converge in {iterations} iterations")),
        };
        let residuals: String =
            solution.residuals.iter().enumerate().map(|(k, residual)| format!("{k:>9}  {residual:.3e}\n")).collect();
        let text = format!(
            "{} unknowns on {} cells a side, {} grids, {} boundary, f = {}\niteration  relative residual\n{residuals}{ending}; set-up {:.3} s, solve {:.3} s\n",
            solution.unknowns,
            solution.cells,
            solution.grids,
            record["boundary"].as_str().unwrap_or_default(),
            solution.rhs,
            solution.setup_seconds,
            solution.solve_seconds,
        );
        let summary = summary([
            ("unknowns", Cell::Integer(solution.unknowns as i64)),
            ("iterations", Cell::Integer(iterations as i64)),
            ("outcome", Cell::Text(record["outcome"].as_str().unwrap_or_default().into())),
            ("residual", Cell::Number(residual)),
            ("seconds", Cell::Number(((solution.setup_seconds + solution.solve_seconds) * 1e3).round() / 1e3)),
        ]);
        // What a diverging iteration leaves is no solution.
        if !needs.alone || solution.outcome == Outcome::Diverged {
            solution.fields = Vec::new();
        }
        let mut panels = if needs.figure { fields::panels(&solution.fields) } else { Vec::new() };
        panels.push(Panel::Curves(history("iteration", String::new(), &solution.residuals)));
        let mut inputs = inputs_of(&case)?;
        inputs["method"]["levels"] = json!(solution.grids);
        Ok(Report {
            data: (needs.data && !solution.fields.is_empty()).then(|| fields::table(&solution.fields)).transpose()?,
            shortfall: (!solution.converged).then(|| Shortfall::Unconverged(format!("the iteration {ending}"))),
            solution: solution.fields,
            warnings: solution.warnings,
            record,
            inputs,
            text,
            headline,
            summary,
            panels,
        })
    }
}
