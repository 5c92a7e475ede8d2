//! Coefficients that vary in space, sampled afresh on every level.
//!
//! K takes ε and β at cell centres. J takes β at an edge's midpoint, and the largest ε of the cells around it.

use super::forms::Differences;
use super::weights::BernoulliPair;
use crate::formula::SpatialFunction;
use crate::method::{Cell, snapped};
use crate::{Error, Result};

/// The Bernoulli weights of a level: for each axis the two in a cell, and then those on its edges.
#[derive(Clone)]
pub(crate) struct FittedWeights {
    pub(super) eps: SpatialFunction,
    pub(super) beta: Vec<SpatialFunction>,
    pub(super) widths: [f64; 3],
    pub(super) has_edges: bool,
}

/// The largest ε, |β| and γ that keep every product of coefficients in range.
pub(super) const MAX_COEFFICIENT: f64 = 1e12;

/// Refuses a value of the parameter `name` outside its range; `place` says where it has that value.
#[inline]
pub(super) fn checked(name: &str, value: f64, least: f64, place: impl Fn() -> String) -> Result<f64> {
    if (least..=MAX_COEFFICIENT).contains(&value) {
        return Ok(value);
    }
    let cause = match value {
        _ if !value.is_finite() => format!("is not a finite real number{}", place()),
        _ if value < 0.0 && least == 0.0 => format!("must not be negative, but is {value:?}{}", place()),
        _ if value <= 0.0 && least > 0.0 => format!("must be positive, but is {value:?}{}", place()),
        _ => format!("must lie between {least:e} and {MAX_COEFFICIENT:e}, but is {value:e}{}", place()),
    };
    Err(Error::input(cause).under(name).under("parameters"))
}

impl FittedWeights {
    /// The weights in cells, or those on edges, as coefficients of this medium.
    pub(super) fn differences(&self, on_edges: bool) -> Differences {
        let first = if on_edges { 2 * self.beta.len() } else { 0 };
        std::array::from_fn(|axis| [0, 1].map(|end| (1.0.into(), Some(first + 2 * axis + end))))
    }

    fn point(&self, cell: Cell, position: [f64; 3]) -> [f64; 3] {
        std::array::from_fn(|axis| {
            if axis < self.beta.len() { (f64::from(cell[axis]) + position[axis]) * self.widths[axis] } else { 0.0 }
        })
    }

    fn place(&self, point: [f64; 3]) -> String {
        let coordinates: Vec<String> = point[..self.beta.len()].iter().map(f64::to_string).collect();
        format!(" at the point ({})", coordinates.join(", "))
    }

    fn eps_in(&self, cell: Cell) -> Result<f64> {
        let point = self.point(cell, [0.5; 3]);
        checked("eps", self.eps.real_at(point), 0.0, || self.place(point))
    }

    fn beta_along(&self, axis: usize, point: [f64; 3]) -> Result<f64> {
        checked(["beta1", "beta2", "beta3"][axis], self.beta[axis].real_at(point), -MAX_COEFFICIENT, || {
            self.place(point)
        })
    }

    fn beta_at(&self, point: [f64; 3]) -> Result<[f64; 3]> {
        let mut beta = [0.0; 3];
        for (axis, component) in beta.iter_mut().enumerate().take(self.beta.len()) {
            *component = self.beta_along(axis, point)?;
        }
        Ok(snapped(beta))
    }

    /// The largest ε of the cells around the edge along `axis` of `cell`, whose own is `eps`.
    fn eps_around(&self, cell: Cell, axis: usize, extent: Cell, eps: f64) -> Result<f64> {
        let mut largest = eps;
        for back in (1..1 << self.beta.len()).filter(|back| back >> axis & 1 == 0) {
            let wrapped = |a: usize| {
                if back >> a & 1 == 0 {
                    cell[a]
                } else if cell[a] == 0 {
                    extent[a] - 1
                } else {
                    cell[a] - 1
                }
            };
            largest = largest.max(self.eps_in(std::array::from_fn(wrapped))?);
        }
        Ok(largest)
    }

    fn store(eps: f64, b: f64, target: &mut [f64]) {
        let weights = BernoulliPair::new(eps, b, 0.0);
        // A weight far below its partner's rounding would only slow the arithmetic down, as a subnormal number.
        let kept = |weight: f64, other: f64| if weight < 1e-30 * other { 0.0 } else { weight };
        (target[0], target[1]) =
            (kept(weights.behind.high, weights.ahead.high), kept(weights.ahead.high, weights.behind.high));
    }

    pub fn count(&self) -> usize {
        4 * self.beta.len()
    }

    /// Gives the weights of `cell` in a grid of `extent` cells.
    pub fn sample(&self, cell: Cell, extent: Cell, periodic: [bool; 3], values: &mut [f64]) -> Result<()> {
        let dimension = self.beta.len();
        if (0..dimension).any(|axis| !(0..extent[axis]).contains(&cell[axis])) {
            return Ok(());
        }
        let (eps, beta) = (self.eps_in(cell)?, self.beta_at(self.point(cell, [0.5; 3]))?);
        for axis in 0..dimension {
            Self::store(eps, beta[axis] * self.widths[axis], &mut values[2 * axis..]);
        }
        for axis in (0..dimension).filter(|_| self.has_edges) {
            // An edge on a Dirichlet wall has no unknown, and β need not be defined there.
            if (0..dimension).any(|other| other != axis && !periodic[other] && cell[other] == 0) {
                continue;
            }
            let midpoint = self.point(cell, std::array::from_fn(|other| if other == axis { 0.5 } else { 0.0 }));
            let (eps, beta) = (self.eps_around(cell, axis, extent, eps)?, self.beta_along(axis, midpoint)?);
            Self::store(eps, beta * self.widths[axis], &mut values[2 * (dimension + axis)..]);
        }
        Ok(())
    }
}
