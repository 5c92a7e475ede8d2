//! The box of base frequencies: every frequency is a harmonic of exactly one of them.

use std::f64::consts::{PI, TAU};

use crate::linalg::Frequency;
use crate::method::{Cell, Low, Method, Period};
use crate::{Error, Result};

#[derive(Clone, Debug)]
pub(crate) struct Domain {
    pub dimension: usize,
    /// The box is 2π/period wide.
    pub period: Period,
    pub lower: Frequency,
    /// Whether the function has the same value at θ and −θ, as for a real method.
    pub even: bool,
    /// Whether the function has the same values on opposite faces of the box.
    pub periodic: bool,
    /// Whether the coefficients hold to double-double precision.
    pub exact: bool,
}

impl Domain {
    /// Base frequencies about zero, for a function that repeats with its harmonics.
    pub(super) fn periodic(method: &Method, period: Period, real: bool) -> Self {
        let lower = period.extent().map(|m| -PI / f64::from(m));
        Self {
            dimension: method.dimension,
            period,
            lower,
            even: real,
            periodic: period.is_diagonal(),
            exact: method.exact,
        }
    }

    /// Base frequencies on which no harmonic crosses from low to high, and which of the harmonics are high.
    /// The box is closed, so its maximum is the supremum over the high frequencies.
    pub(super) fn split(method: &Method, period: Period, real: bool) -> Result<(Self, Vec<bool>)> {
        if method.cycle.coarsening.volume() == 1 {
            return Err(Error::input(
                "the second level has the same cells as the first, so no frequency is high; use the two-grid factor",
            ));
        } else if !period.is_diagonal() || method.cycle.coarsening.factors().is_none() || method.cycle.low != Low::Box {
            return Err(Error::input("the low frequencies of this method are no box"));
        }
        let mut domain = Self { periodic: false, ..Self::periodic(method, period, real) };
        let coarsening = method.cycle.coarsening.period().extent();
        for axis in (0..3).filter(|&axis| coarsening[axis] > 1 && period[axis] / coarsening[axis] % 2 == 0) {
            (domain.lower[axis], domain.even) = (0.0, false);
        }
        let is_high = |j: Cell| {
            (0..method.dimension).any(|axis| {
                let centre = domain.lower[axis] + TAU * (f64::from(j[axis]) + 0.5) / f64::from(period[axis]);
                coarsening[axis] > 1 && centre.cos() < (PI / f64::from(coarsening[axis])).cos()
            })
        };
        let high = period.cells().map(is_high).collect();
        Ok((domain, high))
    }

    pub fn width(&self, axis: usize) -> f64 {
        TAU / f64::from(self.period[axis])
    }

    /// A frequency in the box that has no special relation to the lattice.
    pub fn generic_point(&self) -> Frequency {
        let shares = [0.871_3, 0.703_9, 0.182_7];
        std::array::from_fn(|a| if a < self.dimension { self.lower[a] + shares[a] * self.width(a) } else { 0.0 })
    }

    /// The distance from zero, in units that put the ellipsoid with the semi-axes `hole` at 1.
    pub fn distance(&self, theta: Frequency, hole: Option<Frequency>) -> f64 {
        let squared = |hole: Frequency| (0..self.dimension).map(|a| (theta[a] / hole[a]).powi(2)).sum::<f64>();
        hole.map_or(f64::INFINITY, |hole| squared(hole).sqrt())
    }

    /// Whether part of the box lies outside that ellipsoid.
    pub fn reaches_past(&self, hole: Frequency) -> bool {
        self.distance(std::array::from_fn(|a| self.lower[a] + self.width(a)), Some(hole)) >= 1.0
    }

    /// The base frequency that `theta` is a harmonic of.
    pub fn base_of(&self, theta: Frequency) -> Frequency {
        let beyond = |a: usize| !(0.0..=self.width(a)).contains(&(theta[a] - self.lower[a]));
        std::array::from_fn(|a| {
            if beyond(a) { self.lower[a] + (theta[a] - self.lower[a]).rem_euclid(self.width(a)) } else { theta[a] }
        })
    }
}
