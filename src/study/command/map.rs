//! `map`.

use super::text::{Assignment, Range};
use super::{Evaluate, Given, options};
use crate::error::Keyed;
use crate::formula::Formula;
use crate::{Basis, Case, Error, Result};

/// What a map shows of a symbol.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum MapValue {
    /// The spectral radius; for a symbol that is not square, the norm.
    #[default]
    Radius,
    /// The spectral norm.
    Norm,
    /// The modulus of the entry in this row and column, counted from 1.
    Entry(usize, usize),
}

options! {
    /// The options of `lfa map`.
    #[schemars(rename = "MapOptions")]
    pub struct Map {
        /// A symbol's name as for `symbol`, or `smoothing` for ρ(Q Sᵛ)^(1/ν) (default: two-grid)
        of: Text "NAME",
        /// Show the spectral norm in place of the radius
        norm: bool "",
        /// Show the modulus of this entry, counted from 1
        entry: (text Vec<usize>) "ROW,COLUMN",
        /// The basis of the entries (default: phi)
        basis: (Basis) "phi|psi",
        /// The frequencies to show, such as -0.1..0.1,0..pi/8; one range serves for both axes
        window: (text Vec<Range>) "FROM..TO[,…]",
        /// A window to outline with dashes, where another map zooms in
        outline: (text Vec<Range>) "FROM..TO[,…]",
        /// The intervals along each axis, which has one sample more (default: 256)
        resolution: (usize) "N",
        /// In 3D, the component that is held fixed (default: theta3=0)
        slice: (text Assignment<Formula>) "thetaK=VALUE",
        /// Use a logarithmic scale
        log: bool "",
    }
}

/// One range serves for both axes.
fn window(case: &Case, ranges: &Option<Given<Vec<Range>>>) -> Result<Option<Vec<(f64, f64)>>> {
    let by_axis = |ranges: Vec<_>| if ranges.len() == 1 { ranges.repeat(case.dimension().min(2)) } else { ranges };
    Ok(ranges.evaluate(case)?.map(by_axis))
}

impl Map {
    pub(crate) fn name(&self) -> &str {
        self.of.as_deref().unwrap_or("two-grid")
    }

    pub(crate) fn value(&self) -> Result<MapValue> {
        match (self.entry.as_ref().map(|entry| entry.parsed().map(Vec::as_slice)), self.norm) {
            (None, false) => Ok(MapValue::Radius),
            (None, true) => Ok(MapValue::Norm),
            (Some(Ok(&[row, column])), false) => Ok(MapValue::Entry(row, column)),
            _ => Err(Error::input("entry: give ROW,COLUMN, and not together with `norm`")),
        }
    }

    pub(crate) fn shown(&self, case: &Case) -> Result<Option<Vec<(f64, f64)>>> {
        window(case, &self.window).within("window")
    }

    pub(crate) fn outlined(&self, case: &Case) -> Result<Option<Vec<(f64, f64)>>> {
        window(case, &self.outline).within("outline")
    }

    /// The component of θ that is held fixed, counted from 1, and its value.
    pub(crate) fn held(&self, case: &Case) -> Result<Option<(usize, f64)>> {
        let Some((name, value)) = self.slice.evaluate(case).within("slice")? else { return Ok(None) };
        match name.to_lowercase().trim_start_matches("theta").trim_start_matches('θ').parse() {
            Ok(component) => Ok(Some((component, value))),
            Err(_) => Err(Error::input(format!("slice: `{name}` is not theta1, theta2 or theta3"))),
        }
    }
}
