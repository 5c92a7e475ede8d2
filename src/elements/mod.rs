//! Finite elements on a periodic mesh, as ordinary fields, stencils and transfers.
//!
//! A cell of the lattice is one box or a few simplices. The unknowns that are translates of each other make up a
//! field. Everything is computed in double-double precision, so that constants and gradients stay in the kernels of
//! the stencils to every digit, and the symbols are right close to θ = 0.

mod assembly;
mod basis;
mod components;
mod embedding;
mod family;
mod geometry;
mod mesh;
mod patches;
mod quadrature;
mod spaces;
#[cfg(test)]
mod tests;

pub(crate) use assembly::{Layer, Material};
pub(crate) use family::{Family, Nodes};
pub(crate) use geometry::Geometry;
pub(crate) use mesh::Mesh;
pub(crate) use patches::Neighbourhood;
pub(crate) use spaces::{FunctionSpace, Spaces};

use crate::linalg::Wide;
use crate::{Error, Result};

/// A place or a direction in the coordinates of the lattice, in which a cell is the unit box.
type Point = [Wide; 3];

const ZERO: Wide = Wide { high: 0.0, low: 0.0 };
const ONE: Wide = Wide { high: 1.0, low: 0.0 };

/// A number this much smaller than those it was computed from is a zero that rounding has blurred. Double-double
/// arithmetic has 32 digits, of which a basis of high degree may lose six.
const BLURRED: f64 = 1e-24;

/// The coefficients that one stencil may be assembled from. They take about 100 bytes each.
const MAX_ENTRIES: usize = 2_000_000;

fn check_entries(factors: &[usize]) -> Result<()> {
    match factors.iter().fold(1, |product: usize, &factor| product.saturating_mul(factor)) {
        entries if entries > MAX_ENTRIES => Err(Error::input(format!(
            "these elements have {entries} coefficients in a period; the limit is {MAX_ENTRIES}"
        ))),
        _ => Ok(()),
    }
}

fn whole(number: usize) -> Wide {
    Wide::from(number as f64)
}

fn dot(a: &[Wide], b: &[Wide]) -> Wide {
    a.iter().zip(b).fold(ZERO, |sum, (&a, &b)| sum + a * b)
}

fn cross(a: Point, b: Point) -> Point {
    std::array::from_fn(|k| a[(k + 1) % 3] * b[(k + 2) % 3] - a[(k + 2) % 3] * b[(k + 1) % 3])
}

fn unit_vector(axis: usize) -> Point {
    std::array::from_fn(|other| if other == axis { ONE } else { ZERO })
}

/// The indices of a box with `count` of them in each of `dimension` directions, the first fastest.
fn indices(count: usize, dimension: usize) -> impl Iterator<Item = [usize; 3]> + Clone {
    (0..count.pow(dimension as u32)).map(move |k| [k % count, k / count % count, k / count / count])
}
