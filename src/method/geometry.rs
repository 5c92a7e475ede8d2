//! Where cells and waves lie in space. Nothing else in a method depends on it.

use std::array::from_fn;

use nalgebra::{Matrix3, Vector3};

use super::period::Coarsening;

/// Lengths and angles that differ by less than this share are the same, so that `0.8660254` serves for √3/2.
const ALIKE: f64 = 1e-6;

/// The edges of a cell. Directions that are not used keep their unit vectors.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Lattice([[f64; 3]; 3]);

impl Lattice {
    pub const SQUARE: Self = Self([[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]]);

    /// `None` if the cell is flat.
    pub fn new(vectors: [[f64; 3]; 3]) -> Option<Self> {
        let lattice = Self(vectors);
        let upright: f64 = (0..3).map(|axis| lattice.length(axis)).product();
        (upright.is_normal() && lattice.matrix().determinant().abs() > ALIKE * upright).then_some(lattice)
    }

    /// Equilateral triangles, with 120° between the basis vectors.
    pub fn triangular() -> Self {
        Self([[1.0, 0.0, 0.0], [-0.5, 0.75_f64.sqrt(), 0.0], [0.0, 0.0, 1.0]])
    }

    pub fn vectors(self) -> [[f64; 3]; 3] {
        self.0
    }

    /// A basis vector in each row.
    fn matrix(self) -> Matrix3<f64> {
        Matrix3::from_fn(|i, axis| self.0[i][axis])
    }

    pub fn length(self, axis: usize) -> f64 {
        Vector3::from(self.0[axis]).norm()
    }

    /// With each basis vector times its factor.
    pub fn stretched(self, factors: [f64; 3]) -> Self {
        Self(from_fn(|i| self.0[i].map(|x| x * factors[i])))
    }

    pub fn coarsened(self, coarsening: Coarsening) -> Self {
        Self(coarsening.vectors().map(|vector| self.point(vector.map(f64::from))))
    }

    /// The place of a point that is given in cells.
    pub fn point(self, cells: [f64; 3]) -> [f64; 3] {
        from_fn(|axis| (0..3).map(|i| cells[i] * self.0[i][axis]).sum())
    }

    /// The k of the wave exp(ik·x) that has the phases θ along the basis vectors.
    pub fn wave_vector(self, theta: [f64; 3]) -> [f64; 3] {
        self.matrix().lu().solve(&Vector3::from(theta)).map_or([f64::NAN; 3], Into::into)
    }

    fn cosine(self, i: usize, j: usize) -> f64 {
        Vector3::from(self.0[i]).dot(&Vector3::from(self.0[j])) / (self.length(i) * self.length(j))
    }

    pub fn is_rectangular(self) -> bool {
        (0..3).all(|i| self.cosine(i, (i + 1) % 3).abs() < ALIKE)
    }

    /// The cube on its longest edge over its own volume.
    pub fn slenderness(self, dimension: usize) -> f64 {
        let longest = (0..dimension).map(|axis| self.length(axis)).fold(0.0, f64::max);
        let scaled = self.stretched(from_fn(|axis| if axis < dimension { longest.recip() } else { 1.0 }));
        scaled.matrix().determinant().abs().recip()
    }

    /// Whether its basis is a rotated or mirrored and scaled copy of the other's.
    pub fn is_similar(self, other: Self, dimension: usize) -> bool {
        let growth = |axis: usize| self.length(axis) / other.length(axis);
        (0..dimension).all(|i| {
            let same_angle = |j: usize| (self.cosine(i, j) - other.cosine(i, j)).abs() < ALIKE;
            (growth(i) / growth(0) - 1.0).abs() < ALIKE && (0..i).all(same_angle)
        })
    }
}
