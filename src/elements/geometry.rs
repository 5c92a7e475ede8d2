//! The map x = Jξ from the coordinates of the lattice to true ones, and how functions follow it.

use super::family::Family;
use super::{ONE, Point, ZERO, cross, dot};
use crate::linalg::Wide;

/// A matrix by its columns.
type Columns = [Point; 3];

#[derive(Clone, Copy, Debug)]
pub(crate) struct Geometry {
    /// J
    sides: Columns,
    /// J⁻ᵀ, whose columns are the gradients of the ξₐ.
    gradients: Columns,
    /// |det J|
    pub(super) volume: Wide,
}

fn combine(columns: Columns, weights: Point) -> Point {
    std::array::from_fn(|row| dot(&columns.map(|column| column[row]), &weights))
}

impl Geometry {
    /// From the sides of a cell, which are independent.
    pub fn new(sides: [[f64; 3]; 3]) -> Self {
        let sides: Columns = sides.map(|side| side.map(Wide::from));
        let normals: Columns = std::array::from_fn(|a| cross(sides[(a + 1) % 3], sides[(a + 2) % 3]));
        let determinant = dot(&sides[0], &normals[0]);
        let gradients = normals.map(|normal| normal.map(|part| part / determinant));
        Self { sides, gradients, volume: if determinant.high < 0.0 { -determinant } else { determinant } }
    }

    /// The weights of the ∂/∂ξₐ in the derivative along a true axis.
    pub(super) fn derivative(&self, axis: usize) -> Point {
        self.gradients.map(|gradient| gradient[axis])
    }

    /// The weights of a function's components on the lattice in one of its true ones. These are Piola's maps, which
    /// keep integrals along edges and fluxes through faces.
    pub(super) fn component(&self, family: Family, component: usize) -> Point {
        match family {
            Family::Lagrange { .. } => [ONE, ZERO, ZERO],
            Family::Nedelec => self.derivative(component),
            Family::RaviartThomas => self.sides.map(|side| side[component] / self.volume),
        }
    }

    /// The true edge vector or area normal of an unknown with this direction.
    pub(super) fn direction(&self, family: Family, direction: Point) -> [f64; 3] {
        match family {
            Family::Lagrange { .. } => direction,
            Family::Nedelec => combine(self.sides, direction),
            Family::RaviartThomas => combine(self.gradients, direction).map(|part| part * self.volume),
        }
        .map(|part| part.high)
    }
}
