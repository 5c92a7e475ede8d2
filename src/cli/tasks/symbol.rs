//! `symbol`.

use clap::{Args, ValueEnum};
use lfakit::Case;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_json::json;

use super::{Report, as_text, required, table};
use crate::cli::failure::{Result, Within};
use crate::cli::text::{Text, numbers, point, short};
use crate::report::table::Cell;

#[derive(Clone, Copy, Debug, ValueEnum, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Basis {
    /// One mode for each field
    Phi,
    /// For `safe`: the kernel mode, then the solenoidal one
    Psi,
}

pub fn resolved_basis(basis: Option<Basis>) -> lfakit::Basis {
    if matches!(basis, Some(Basis::Psi)) { lfakit::Basis::Psi } else { lfakit::Basis::Phi }
}

/// The options of `lfa symbol`.
#[derive(Args, Clone, Debug, Default, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
#[schemars(rename = "SymbolOptions")]
pub struct Options {
    /// A, smoother, restriction, prolongation, coarse, coarse-correction, two-grid, or a named operator or smoother.
    /// `safe` has K, M, H, J, G, Gt, aux, sweep-1 to sweep-4, downwind, kernel-correction and hybrid [default: A]
    #[arg(long, value_name = "NAME")]
    of: Option<String>,
    /// The frequency, such as pi/4,-0.3
    #[arg(long, value_name = "T1,T2…", required = true, allow_hyphen_values = true)]
    theta: Option<Text>,
    /// The basis of the entries [default: phi]
    #[arg(long, ignore_case = true)]
    basis: Option<Basis>,
}

impl Options {
    pub fn run(&self, case: &Case) -> Result<Report> {
        let (name, theta) =
            (self.of.as_deref().unwrap_or("A"), numbers(case, required(&self.theta, "theta")?).within("theta")?);
        let symbol = case.symbol(name, &theta, resolved_basis(self.basis))?;
        let rows = || symbol.re.iter().zip(&symbol.im).map(|(re, im)| re.iter().copied().zip(im.iter().copied()));
        // Parts below the rounding of the largest entry are noise.
        let noise = 1e-15 * rows().flatten().fold(0.0_f64, |largest, (re, im)| largest.max(re.hypot(im)));
        let entry = |(re, im): (f64, f64)| match [re, im].map(|part| if part.abs() > noise { part } else { 0.0 }) {
            [re, 0.0] => short(re),
            [0.0, im] => format!("{}i", short(im)),
            [re, im] => format!("{} {} {}i", short(re), if im < 0.0 { '-' } else { '+' }, short(im.abs())),
        };
        let numbering: Vec<String> = (1..=symbol.re[0].len()).map(|column| column.to_string()).collect();
        let columns: Vec<&str> = numbering.iter().map(String::as_str).collect();
        let matrix = table(&columns, rows().map(|row| row.map(entry).map(Cell::Text).collect()));
        let entries = rows().enumerate().flat_map(|(i, row)| {
            row.enumerate().map(move |(j, (re, im))| {
                vec![Cell::Integer(i as i64 + 1), Cell::Integer(j as i64 + 1), Cell::Number(re), Cell::Number(im)]
            })
        });
        let headline = symbol.radius.map(short).unwrap_or_default();
        let radius = symbol.radius.map_or(String::new(), |_| format!("spectral radius: {headline}\n"));
        let body: String = as_text(&matrix)?.lines().skip(2).map(|line| format!("  {line}\n")).collect();
        Ok(Report {
            text: format!("{name} at θ = {}:\n{body}{radius}", point(&theta)),
            data: Some(table(&["row", "column", "re", "im"], entries)),
            record: json!(symbol),
            summary: matrix,
            headline,
            ..Report::default()
        })
    }
}
