//! The box of base frequencies: every frequency is a harmonic of exactly one of them.

use std::f64::consts::{PI, TAU};
use std::sync::Arc;

use super::harmonics::Modes;
use crate::linalg::{Frequency, Matrix, Trace, Value};
use crate::method::{Cell, Lattice, Low, Method, Period, Zone, cells};
use crate::{Error, Result};

/// At a corner of the low frequencies, several cells meet for each set of aliases.
const MAX_PATTERNS: usize = 256;

#[derive(Clone, Debug)]
pub(crate) struct Domain {
    pub dimension: usize,
    /// The box is 2π/period wide.
    pub period: Period,
    pub lower: Frequency,
    /// Whether the function has the same value at θ and −θ, as for a real method.
    pub even: bool,
    /// Whether the function has the same value at every harmonic of θ.
    pub repeats: bool,
    /// Whether the coefficients hold to double-double precision.
    pub exact: bool,
    /// The directions of the basis vectors, unless they are at right angles.
    directions: Option<Lattice>,
    /// The low frequencies and the harmonics of zero, if the function jumps where a harmonic leaves those.
    jumps: Option<Arc<(Zone, Vec<Frequency>)>>,
}

/// Whether a harmonic is a high frequency.
pub(super) enum High {
    Throughout(bool),
    /// This harmonic is, at the base frequencies that pass the test.
    Where(usize, Arc<dyn Fn(Frequency) -> bool + Send + Sync>),
}

impl Domain {
    /// Base frequencies about zero, for a function that repeats with its harmonics.
    pub(super) fn periodic(method: &Method, period: Period, real: bool) -> Self {
        let lower = period.extent().map(|m| -PI / f64::from(m));
        let (dimension, lattice, exact) = (method.dimension, method.lattice, method.exact);
        let directions =
            (!lattice.is_rectangular()).then(|| lattice.stretched([0, 1, 2].map(|a| lattice.length(a).recip())));
        Self { dimension, period, lower, even: real, repeats: true, exact, directions, jumps: None }
    }

    /// Base frequencies, and which of their harmonics are high. Where the low frequencies are a box along the axes, no
    /// harmonic crosses from low to high. Otherwise the domain falls into convex pieces on which none does. Either is
    /// closed, so that the maximum is the supremum over the high frequencies.
    pub(super) fn split(method: &Method, period: Period, real: bool) -> Result<(Self, Vec<High>)> {
        if method.cycle.coarsening.volume() == 1 {
            return Err(Error::input(
                "the second level has the same cells as the first, so no frequency is high; use the two-grid factor",
            ));
        }
        let mut domain = Self { repeats: false, ..Self::periodic(method, period, real) };
        let is_box = period.is_diagonal() && (method.cycle.low == Low::Box || method.lattice.is_rectangular());
        let Some(coarsening) = method.cycle.coarsening.factors().filter(|_| is_box) else {
            let jumps =
                Arc::new((method.low_frequencies(), Vec::from_iter(Modes::fine(&[], period).frequencies([0.0; 3]))));
            let high = |(harmonic, &offset): (usize, &Frequency)| {
                let jumps = Arc::clone(&jumps);
                High::Where(
                    harmonic,
                    Arc::new(move |theta| !jumps.0.contains(std::array::from_fn(|a| theta[a] + offset[a]))),
                )
            };
            let high = jumps.1.iter().enumerate().map(high).collect();
            return Ok((Self { jumps: Some(jumps), ..domain }, high));
        };
        for axis in (0..3).filter(|&axis| coarsening[axis] > 1 && period[axis] / coarsening[axis] % 2 == 0) {
            (domain.lower[axis], domain.even) = (0.0, false);
        }
        let is_high = |j: Cell| {
            (0..method.dimension).any(|axis| {
                let centre = domain.lower[axis] + TAU * (f64::from(j[axis]) + 0.5) / f64::from(period[axis]);
                coarsening[axis] > 1 && centre.cos() < (PI / f64::from(coarsening[axis])).cos()
            })
        };
        let high = period.cells().map(is_high).map(High::Throughout).collect();
        Ok((domain, high))
    }

    /// A point near `theta` up to which the function is continuous, coming from `start`.
    pub fn confined(&self, start: Frequency, theta: Frequency) -> Frequency {
        self.jumps.as_deref().map_or(theta, |(zone, offsets)| zone.confined(offsets, start, theta))
    }

    /// Each way in which the harmonics may be high and low within `radius` of θ, unless there are too many. Without
    /// jumps there is one, which is empty.
    pub fn high_patterns(&self, theta: Frequency, radius: f64) -> Option<Vec<Vec<bool>>> {
        let Some((zone, offsets)) = self.jumps.as_deref() else { return Some(vec![Vec::new()]) };
        let sum = |a: Frequency, b: Frequency, sign: f64| -> Frequency { std::array::from_fn(|k| a[k] + sign * b[k]) };
        let are_aliases = |a: Frequency, b: Frequency| zone.nearest(sum(a, b, -1.0)).iter().all(|t| t.abs() < 1e-6);
        let mut patterns = vec![vec![false; offsets.len()]];
        // Aliases cross the faces together, so the cell that the first of them lies in decides for all.
        for (first, &own) in
            offsets.iter().enumerate().filter(|&(k, &own)| !offsets[..k].iter().any(|&other| are_aliases(own, other)))
        {
            let centres = zone.centres_near(sum(theta, own, 1.0), radius);
            if patterns.len() * centres.len() > MAX_PATTERNS {
                return None;
            }
            let in_cell = |pattern: &Vec<bool>, centre: Frequency| {
                let mut pattern = pattern.clone();
                for k in (first..offsets.len()).filter(|&k| are_aliases(offsets[k], own)) {
                    pattern[k] = !zone.contains(sum(centre, sum(offsets[k], own, -1.0), 1.0));
                }
                pattern
            };
            patterns =
                patterns.iter().flat_map(|pattern| centres.iter().map(|&centre| in_cell(pattern, centre))).collect();
            patterns.sort();
            patterns.dedup();
        }
        Some(patterns)
    }

    /// Whether the function has the same values on opposite faces of the box. A skewed period shifts them.
    pub fn faces_match(&self) -> bool {
        self.repeats && self.period.is_diagonal()
    }

    /// The nearest point of the box.
    pub fn clamped(&self, theta: Frequency) -> Frequency {
        std::array::from_fn(|a| theta[a].clamp(self.lower[a], self.lower[a] + self.width(a)))
    }

    pub fn width(&self, axis: usize) -> f64 {
        TAU / f64::from(self.period[axis])
    }

    /// A frequency in the box that has no special relation to the lattice.
    pub fn generic_point(&self) -> Frequency {
        let shares = [0.871_3, 0.703_9, 0.182_7];
        std::array::from_fn(|a| if a < self.dimension { self.lower[a] + shares[a] * self.width(a) } else { 0.0 })
    }

    /// Frequencies that fill the box evenly, by steps that are irrational shares of its widths.
    pub fn scattered_points(&self) -> impl Iterator<Item = Frequency> {
        let steps = [0.819_172_513_396_164_4, 0.671_043_606_703_789_2, 0.549_700_477_901_970_2];
        (1..).map(move |k| {
            let component = |a: usize| self.lower[a] + (f64::from(k) * steps[a]).fract() * self.width(a);
            std::array::from_fn(|a| if a < self.dimension { component(a) } else { 0.0 })
        })
    }

    /// Whether a harmonic of `theta`, or for an even function of −`theta`, is no farther from `centre` than `reach`.
    pub fn is_within(&self, theta: Frequency, centre: Frequency, reach: Frequency) -> bool {
        [1.0, -1.0].iter().take(1 + usize::from(self.even)).any(|sign| {
            // Moved to the middle of the box, a short difference does not wrap around.
            let middle = |a: usize| self.lower[a] + self.width(a) / 2.0;
            let moved = self.base_of(std::array::from_fn(|a| middle(a) + sign * theta[a] - centre[a]));
            (0..self.dimension).all(|a| (moved[a] - middle(a)).abs() <= reach[a])
        })
    }

    /// The distance from zero, in units that put an ellipsoid at 1. On a rectangular lattice its semi-axes are `hole`;
    /// on any, it is a ball of wave vectors if `hole` is in proportion to the cells' edges.
    pub fn distance(&self, theta: Frequency, hole: Option<Frequency>) -> f64 {
        let Some(hole) = hole else { return f64::INFINITY };
        let scaled = std::array::from_fn(|a| if a < self.dimension { theta[a] / hole[a] } else { 0.0 });
        self.directions.map_or(scaled, |lattice| lattice.wave_vector(scaled)).iter().map(|k| k * k).sum::<f64>().sqrt()
    }

    /// Whether part of the box lies outside that ellipsoid.
    pub fn reaches_past(&self, hole: Frequency) -> bool {
        let corner = |ends: Cell| std::array::from_fn(|a| self.lower[a] + f64::from(ends[a]) * self.width(a));
        cells([2; 3]).any(|ends| self.distance(corner(ends), Some(hole)) >= 1.0)
    }

    /// The base frequency that `theta` is a harmonic of.
    pub fn base_of(&self, theta: Frequency) -> Frequency {
        // The step to the next harmonic along an axis moves only the later components with it.
        let (dual, volume) = self.period.basis().dual();
        (0..3).fold(theta, |mut theta, a| {
            let beyond = theta[a] - self.lower[a];
            if !(0.0..=self.width(a)).contains(&beyond) {
                let steps = beyond.div_euclid(self.width(a));
                (a + 1..3).for_each(|later| theta[later] -= steps * TAU * dual[a][later] as f64 / volume as f64);
                theta[a] = self.lower[a] + beyond.rem_euclid(self.width(a));
            }
            theta
        })
    }
}

impl High {
    /// Q: the ideal coarse correction, which keeps the high ones among harmonics of so many `fields`.
    pub fn filter(harmonics: &[Self], fields: usize, trace: &mut Trace) -> Matrix {
        Matrix::diagonal(&Vec::from_iter(harmonics.iter().flat_map(|high| vec![high.traced(trace); fields])))
    }

    /// 1 where it is high, and 0 where it is low.
    pub fn traced(&self, trace: &mut Trace) -> Value {
        match self {
            Self::Throughout(true) => Value::One,
            Self::Throughout(false) => Value::Zero,
            Self::Where(harmonic, test) => trace.indicator(*harmonic, Arc::clone(test)),
        }
    }
}
