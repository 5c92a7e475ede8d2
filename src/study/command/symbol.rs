//! `symbol` and `eigenvalues`.

use num_complex::Complex64;

use super::{Evaluate, options, required};
use crate::error::Keyed;
use crate::formula::Formula;
use crate::{Basis, Case, Grid, Result};

options! {
    /// The options of `lfa symbol`.
    #[schemars(rename = "SymbolOptions")]
    pub struct Symbol {
        /// A, smoother, restriction, prolongation, coarse, coarse-correction, two-grid, or a named operator or smoother.
        /// `safe` has K, M, H, J, G, Gt, aux, sweep-1 to sweep-4, downwind, kernel-correction and hybrid (default: A)
        of: Text "NAME",
        /// The frequency, such as pi/4,-0.3
        theta: (text Vec<Formula>) "T1,T2…",
        /// The basis of the entries (default: phi)
        basis: (Basis) "phi|psi",
    }
}

options! {
    /// The options of `lfa eigenvalues`.
    #[schemars(rename = "EigenvalueOptions")]
    pub struct Eigenvalues {
        /// A symbol's name, as for `symbol` (default: two-grid)
        of: Text "NAME",
        /// The frequencies per direction (default: 96, and 24 in 3D)
        resolution: (usize) "N",
        /// Where those frequencies lie (default: vertex)
        grid: (Grid) "vertex|midpoint",
    }
}

/// The eigenvalues of a symbol over a grid of frequencies.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Spectrum {
    /// The symbol's name.
    pub name: String,
    /// The frequencies per direction.
    pub resolution: usize,
    /// The eigenvalues.
    pub values: Vec<Complex64>,
    /// The largest modulus.
    pub radius: f64,
    /// Reasons to doubt that the result is what was meant.
    pub warnings: Vec<String>,
}

impl Symbol {
    pub(super) fn run(&self, case: &Case) -> Result<crate::Symbol> {
        let theta = required(&self.theta, "theta")?.evaluate(case).within("theta")?;
        case.symbol(self.of.as_deref().unwrap_or("A"), &theta, self.basis.unwrap_or_default())
    }
}

impl Eigenvalues {
    pub(super) fn run(&self, case: &Case) -> Result<Spectrum> {
        let name = self.of.as_deref().unwrap_or("two-grid");
        let resolution = self.resolution.unwrap_or(if case.dimension() == 3 { 24 } else { 96 });
        let values = case.eigenvalues(name, resolution, self.grid.unwrap_or(Grid::Vertex))?;
        let radius = values.iter().fold(0.0_f64, |radius, value| radius.max(value.norm()));
        let mut warnings = case.doubts_about_symbol(name)?;
        warnings.extend(case.doubt_about_samples(name)?);
        Ok(Spectrum { name: name.into(), resolution, values, radius, warnings })
    }
}
