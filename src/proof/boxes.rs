//! Branch and bound: the box with the worst bound is split until every bound is below the target.

use std::cmp::Ordering;
use std::collections::BinaryHeap;

use rayon::prelude::*;

use super::interpreter::Interpreter;
use super::pyramid::FrequencyBox;
use super::radius::RadiusBound;
use super::taylor::Bound;
use crate::fourier::Function;
use crate::linalg::Frequency;
use crate::{Progress, Result};

/// The boxes that are split at a time. It does not depend on the number of threads, so no result does.
const WAVE: usize = 64;
/// The boxes about a singular frequency are given up within this half-width, which leaves room for their rounding.
pub(crate) const EXCLUDED: f64 = 1e-5;
const INSIDE: f64 = 0.999;

/// A box with its bound on the function.
pub(super) struct Assessed {
    pub cell: FrequencyBox,
    /// Infinite if there is none.
    pub bound: f64,
    /// About the value at its centre.
    pub at_centre: f64,
    /// The variable on whose width the bound depends most.
    split: usize,
}

/// The worst comes first, and of boxes without a bound the smallest, which leads straight to a pole.
impl Ord for Assessed {
    fn cmp(&self, other: &Self) -> Ordering {
        self.bound.total_cmp(&other.bound).then(self.cell.depth.cmp(&other.cell.depth))
    }
}

impl PartialOrd for Assessed {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Assessed {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Assessed {}

/// Bounds one function on boxes.
pub(super) struct Assessor<'a> {
    pub interpreter: Interpreter,
    pub function: &'a Function,
    /// The singular frequencies other than θ = 0.
    pub singular: &'a [Frequency],
    pub progress: &'a Progress,
}

impl Assessor<'_> {
    /// A part of a box has the `inherited` bound at least.
    pub fn assess(&self, cell: FrequencyBox, inherited: f64) -> Result<Assessed> {
        self.progress.check()?;
        let (domain, reach) = (&self.function.domain, cell.reach());
        let radius = match domain.high_patterns(cell.centre(), reach.iter().map(|r| r * r).sum::<f64>().sqrt()) {
            Some(patterns) => patterns
                .iter()
                .map(|high| self.interpreter.radius(&cell, high))
                .fold(RadiusBound::default(), RadiusBound::max),
            None => RadiusBound::unknown(Bound::default()),
        };
        // Where the bound tells nothing, as after an overflow, the longest side is split.
        let sides = cell.sides();
        let by_axis = radius.bound.by_axis;
        let scores = if by_axis.iter().all(|slope| slope.is_finite()) && by_axis.iter().any(|&slope| slope > 0.0) {
            by_axis
        } else {
            sides
        };
        Ok(Assessed {
            cell,
            bound: self.function.value_above(radius.bound.value).min(inherited),
            at_centre: self.function.value_above(radius.at_centre),
            split: (0..domain.dimension).fold(0, |best, k| if scores[k] > scores[best] { k } else { best }),
        })
    }

    fn is_excluded(&self, cell: &FrequencyBox) -> bool {
        let room = cell.reach().map(|reach| INSIDE * EXCLUDED - reach);
        self.singular.iter().any(|&point| self.function.domain.is_within(cell.centre(), point, room))
    }
}

/// The boxes that cover a part of the domain.
#[derive(Default)]
pub(super) struct Cover {
    open: BinaryHeap<Assessed>,
    /// The greatest bound among the boxes that were below the target, and so are kept no longer.
    closed: f64,
    /// How many have been assessed.
    pub count: usize,
    /// Whether one beside a singular frequency was given up.
    pub excludes: bool,
}

impl Cover {
    /// Assesses these boxes, each with a bound that it inherits. Returns the one that is highest at its centre.
    pub fn add(
        &mut self,
        cells: Vec<(FrequencyBox, f64)>,
        assessor: &Assessor,
        target: f64,
    ) -> Result<Option<(FrequencyBox, f64)>> {
        self.count += cells.len();
        assessor.progress.advance(cells.len());
        let assessed =
            cells.into_par_iter().map(|(cell, bound)| assessor.assess(cell, bound)).collect::<Result<Vec<_>>>()?;
        let highest = assessed.iter().map(|own| (own.cell, own.at_centre)).max_by(|a, b| a.1.total_cmp(&b.1));
        for own in assessed {
            if own.bound <= target {
                self.closed = self.closed.max(own.bound);
            } else if assessor.is_excluded(&own.cell) {
                self.excludes = true;
            } else {
                self.open.push(own);
            }
        }
        Ok(highest)
    }

    /// The box with the greatest bound, if that is above the target.
    pub fn worst(&self, target: f64) -> Option<&Assessed> {
        self.open.peek().filter(|worst| worst.bound > target)
    }

    /// Takes out the worst boxes, and gives their halves.
    pub fn split_worst(&mut self, target: f64) -> Vec<(FrequencyBox, f64)> {
        let mut halves = Vec::new();
        while halves.len() < 2 * WAVE && self.worst(target).is_some() {
            halves.extend(
                self.open.pop().into_iter().flat_map(|own| own.cell.halves(own.split).map(|half| (half, own.bound))),
            );
        }
        halves
    }

    /// The bound that holds on all of it.
    pub fn bound(&self) -> f64 {
        self.open.peek().map_or(self.closed, |worst| worst.bound.max(self.closed))
    }
}
