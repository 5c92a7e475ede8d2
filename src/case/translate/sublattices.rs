//! The keys that hold a basis: `lattice`, and the integer matrices of `coarsening`, `period` and `colors`.

use super::context::counts;
use crate::case::description::{LatticeKey, Sublattice};
use crate::case::document::{OneOrMany, Shape};
use crate::error::Keyed;
use crate::formula::{Formula, Scope};
use crate::method::{Coarsening, Lattice, MAX_HARMONICS};
use crate::spelling::{canonical, choose};
use crate::{Error, Result};

/// The largest entry of a matrix that is not diagonal.
const MAX_ENTRY: f64 = 16.0;

pub(super) fn lattice(key: &LatticeKey, scope: &Scope, dimension: usize) -> Result<Lattice> {
    match key {
        Shape::Scalar(name) => match *choose("lattice", name, &[("square", false), ("triangular", true)])? {
            false => Ok(Lattice::SQUARE),
            true if dimension == 2 => Ok(Lattice::triangular()),
            true => Err(Error::input("the triangular lattice is two-dimensional")),
        },
        Shape::List(rows) => {
            let coordinate = |formula: &Formula| match scope.real(formula)? {
                x if x.abs() <= 1e6 => Ok(x),
                x => Err(Error::input(format!("must be at most 1e6 in units of h, not {x:e}"))),
            };
            Lattice::new(matrix(rows, dimension, Lattice::SQUARE.vectors(), coordinate)?).ok_or_else(dependent)
        }
        Shape::Object(never) => match *never {},
    }
}

/// A factor up to `most` for all directions or for each, the basis vectors, or a name.
pub(super) fn sublattice(key: &Sublattice, scope: &Scope, dimension: usize, most: usize) -> Result<Coarsening> {
    if let Some(vectors) = named(key, scope, dimension)? {
        return Coarsening::new(vectors).ok_or_else(dependent);
    } else if key.iter().all(|row| matches!(row, OneOrMany::One(_))) {
        let factors: Vec<Formula> = key.iter().map(|row| row[0].clone()).collect();
        return Ok(counts(scope, &factors, dimension, 1, most)?.into());
    }
    let whole = |formula: &Formula| match scope.real(formula)? {
        x if (x - x.round()).abs() < 1e-9 && x.abs() <= MAX_ENTRY => Ok(x.round() as i32),
        x => Err(Error::input(format!("must be a whole number from −{MAX_ENTRY} to {MAX_ENTRY}, not {x}"))),
    };
    match Coarsening::new(matrix(key, dimension, Coarsening::NONE.vectors(), whole)?).ok_or_else(dependent)? {
        basis if basis.volume() <= MAX_HARMONICS => Ok(basis),
        basis => Err(Error::input(format!("spans {} cells; the limit is {MAX_HARMONICS}", basis.volume()))),
    }
}

/// A name reads as a formula, and is one if the case has its parameters.
fn named(key: &Sublattice, scope: &Scope, dimension: usize) -> Result<Option<[[i32; 3]; 3]>> {
    let [OneOrMany::One(formula)] = &key[..] else { return Ok(None) };
    Ok(match (canonical(&formula.to_string()).as_str(), dimension) {
        _ if scope.value(formula).is_ok() => None,
        ("red-black", 1) => Some([[2, 0, 0], [0, 1, 0], [0, 0, 1]]),
        ("red-black", 2) => Some([[1, 1, 0], [-1, 1, 0], [0, 0, 1]]),
        ("red-black", _) => Some([[1, 1, 0], [0, 1, 1], [1, 0, 1]]),
        ("sqrt3", 2) => Some([[2, 1, 0], [-1, 1, 0], [0, 0, 1]]),
        ("sqrt3", _) => return Err(Error::input("`sqrt3` is a sublattice in two dimensions")),
        _ => None,
    })
}

/// `identity` with its leading block replaced.
fn matrix<T>(
    rows: &[OneOrMany<Formula>],
    dimension: usize,
    mut identity: [[T; 3]; 3],
    entry: impl Fn(&Formula) -> Result<T>,
) -> Result<[[T; 3]; 3]> {
    if rows.len() != dimension || rows.iter().any(|row| row.len() != dimension) {
        return Err(Error::input(format!("needs {dimension} basis vector(s), each a list of {dimension} number(s)")));
    }
    for (i, row) in rows.iter().enumerate() {
        for (j, formula) in row.iter().enumerate() {
            identity[i][j] = entry(formula).item(j).item(i)?;
        }
    }
    Ok(identity)
}

fn dependent() -> Error {
    Error::input("the matrix is singular: its basis vectors must be linearly independent")
}
