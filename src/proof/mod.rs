//! An upper bound on a factor over all frequencies, which holds in spite of rounding.
//!
//! The symbol is traced once more, with the error of every constant and with nothing dropped as small. That trace is
//! then run on boxes of frequencies in Taylor models, where the search runs it on points in floats:
//!
//! - `circuit` multiplies out its trigonometric polynomials, and `leaves` encloses those on a box;
//! - `interpreter` does the other operations in the models of `taylor`;
//! - `radius` bounds the spectral radius of the result;
//! - `boxes` splits the boxes of `pyramid` until every bound is near the greatest value that is known.

mod boxes;
mod circuit;
mod elimination;
mod interpreter;
mod leaves;
mod polynomial;
mod pyramid;
mod radius;
mod taylor;
#[cfg(test)]
mod tests;

use crate::fourier::{Function, Peak, Simplex};
use crate::linalg::{Frequency, Recording};
use crate::{Progress, Result};
pub(crate) use boxes::EXCLUDED;
use boxes::{Assessor, Cover};
use circuit::Circuit;
use interpreter::Interpreter;
use leaves::NEAR_ZERO;
use pyramid::FrequencyBox;

/// The budget: at most so many boxes, and so many complex multiplications, which take about half a minute on one core.
const MAX_BOXES: usize = 200_000;
const MAX_WORK: usize = 40_000_000_000;
/// A box that has been split so often, for each dimension, lies at a pole or at the end of the precision.
const MAX_DEPTH: usize = 60;
/// The boxes that touch a singular θ = 0 close after a few splits or not at all.
const MAX_CORE_DEPTH: usize = 14;
const LEAST_CORE_BOXES: usize = 500;
/// Past this condition number, θ = 0 counts as singular.
const SINGULAR: f64 = 1e14;
/// A centre that exceeds the peak by this share starts a climb, of at most so many steps for each dimension.
const HIGHER: f64 = 1e-7;
const CLIMBING_STEPS: usize = 100;

/// What the boxes have shown.
#[derive(Clone, Debug)]
pub(crate) struct Enclosed {
    /// It holds at every frequency outside the excluded boxes. It is infinite if none was found.
    pub upper: f64,
    /// Whether a box of the half-width [`EXCLUDED`] is left out about each singular frequency.
    pub excludes: bool,
    pub boxes: usize,
    /// A frequency in the worst box, if its bound is above the target.
    pub open_at: Option<Frequency>,
}

/// Bounds `function`, whose symbol is in `recording`, by its `peak` times 1 + `gap`. The peak is raised if a higher
/// value turns up.
pub(crate) fn prove(
    recording: Recording,
    function: &Function,
    peak: &mut Peak,
    gap: f64,
    progress: &Progress,
) -> Result<Enclosed> {
    if peak.unbounded {
        return Ok(Enclosed { upper: f64::INFINITY, excludes: false, boxes: 0, open_at: Some(peak.theta) });
    }
    let singular = peak.singular.clone();
    Prover::new(recording, function, &singular, progress)?.run(peak, gap)
}

struct Prover<'a> {
    assessor: Assessor<'a>,
    is_zero_singular: bool,
}

/// When to give up on a part of the domain.
#[derive(Clone, Copy)]
struct Limits {
    boxes: usize,
    depth: usize,
    raises_peak: bool,
}

impl<'a> Prover<'a> {
    fn new(
        recording: Recording,
        function: &'a Function,
        singular: &'a [Frequency],
        progress: &'a Progress,
    ) -> Result<Self> {
        let dimension = function.domain.dimension;
        let interpreter = Interpreter::new(Circuit::new(recording, dimension, progress)?, dimension);
        let (_, condition) = function.value_at([0.0; 3])?;
        let is_zero_singular = condition.is_nan() || condition > SINGULAR;
        Ok(Self { assessor: Assessor { interpreter, function, singular, progress }, is_zero_singular })
    }

    fn run(&self, peak: &mut Peak, gap: f64) -> Result<Enclosed> {
        let dimension = self.assessor.function.domain.dimension;
        let boxes = (MAX_WORK / self.assessor.interpreter.cost().max(1)).min(MAX_BOXES);
        self.assessor.progress.start(boxes);
        let core = if self.is_zero_singular { EXCLUDED } else { 0.0 };
        let limits = Limits { boxes, depth: MAX_DEPTH * dimension, raises_peak: true };
        let outer = self.cover(&[[core, NEAR_ZERO], [NEAR_ZERO, f64::INFINITY]], peak, gap, limits)?;

        let open_at = outer.worst(peak.value * (1.0 + gap)).map(|worst| worst.cell.centre());
        let mut enclosed = Enclosed {
            upper: outer.bound(),
            excludes: outer.excludes || self.is_zero_singular,
            boxes: outer.count,
            open_at,
        };
        if self.is_zero_singular && !outer.excludes && open_at.is_none() {
            // So near to θ = 0, a higher value may come of rounded coefficients.
            let limits = Limits {
                boxes: outer.count.max(LEAST_CORE_BOXES),
                depth: MAX_CORE_DEPTH * dimension,
                raises_peak: false,
            };
            let inner = self.cover(&[[0.0, core]], peak, gap, limits)?;
            enclosed.boxes += inner.count;
            if inner.worst(peak.value * (1.0 + gap)).is_none() {
                (enclosed.upper, enclosed.excludes) = (enclosed.upper.max(inner.bound()), false);
            }
        }
        self.assessor.progress.advance(boxes);
        Ok(enclosed)
    }

    /// Covers the frequencies whose s lies in these ranges.
    fn cover(&self, shells: &[[f64; 2]], peak: &mut Peak, gap: f64, limits: Limits) -> Result<Cover> {
        let (pyramids, mut cover) = (FrequencyBox::pyramids(&self.assessor.function.domain), Cover::default());
        let parts = pyramids.iter().flat_map(|pyramid| shells.iter().filter_map(|&shell| pyramid.shell(shell)));
        let mut cells: Vec<(FrequencyBox, f64)> = parts.map(|cell| (cell, f64::INFINITY)).collect();
        loop {
            let highest = cover.add(cells, &self.assessor, peak.value * (1.0 + gap))?;
            if let Some((cell, _)) =
                highest.filter(|&(_, value)| limits.raises_peak && value > peak.value * (1.0 + HIGHER))
            {
                self.raise(peak, &cell)?;
            }
            let target = peak.value * (1.0 + gap);
            if cover.worst(target).is_none_or(|worst| worst.cell.depth >= limits.depth) || cover.count >= limits.boxes {
                return Ok(cover);
            }
            cells = cover.split_worst(target);
        }
    }

    /// Climbs from the centre of a box, and moves the peak there if that is higher.
    fn raise(&self, peak: &mut Peak, cell: &FrequencyBox) -> Result<()> {
        let (function, start) = (self.assessor.function, cell.centre());
        let domain = &function.domain;
        let place = |theta: Frequency| domain.confined(start, domain.clamped(theta));
        let is_excluded = |theta: Frequency| {
            let mut singular = self.assessor.singular.iter().chain(self.is_zero_singular.then_some(&[0.0; 3]));
            singular.any(|&point| domain.is_within(theta, point, [EXCLUDED; 3]))
        };
        let value_at = |theta: Frequency| Ok(if is_excluded(theta) { f64::NAN } else { function.value_at(theta)?.0 });
        let value: f64 = value_at(start)?;
        if value.is_nan() || value <= peak.value * (1.0 + HIGHER) {
            return Ok(());
        }
        let mut simplex = Simplex::<3>::around(start, &cell.reach()[..domain.dimension]);
        for _ in 0..CLIMBING_STEPS * domain.dimension {
            if simplex.has_settled(1e-11) {
                break;
            }
            simplex.tell(value_at(place(simplex.trial()))?);
        }
        let (theta, value) = simplex.best();
        (peak.theta, peak.value, peak.is_limit, peak.cut_off) = (place(theta), value, false, None);
        Ok(())
    }
}
