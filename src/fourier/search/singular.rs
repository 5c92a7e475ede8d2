//! Isolated singular frequencies: of the coarsest operator, as at graphene's Dirac points, and of a smoother, as where
//! the determinant of a sweep winds about zero.
//!
//! A lattice line only passes by such a point, and a peak of the function there may be far narrower than that of the
//! guide. So the climbs go up the guide.

use super::approach::length;
use super::guides::Guides;
use super::lattice::SampleLattice;
use super::seed::Guide;
use crate::Result;
use crate::fourier::domain::Domain;
use crate::fourier::function::{Function, SINGULAR_IF_TYPED};
use crate::fourier::simplex::Simplex;
use crate::linalg::{Frequency, LANES};

/// The sharpest peaks of the operator's guide that are followed. A valley brings many, so they must not take all the
/// places.
const CANDIDATES: usize = 4 * LANES;
/// A simplex gains a digit in about 8 steps for each dimension, and a simple zero is singular only in the last of 14.
const STEPS_FOR_EACH_DIMENSION: usize = 200;
/// If the values of a simplex agree to this, the guide has a finite maximum there, and the symbol is regular.
const FLAT: f64 = 1e-3;
/// Climbs to one point end within this share of the lattice's spacing, while those to a curve land all along it.
const SAME_POINT: f64 = 0.05;
/// The first steps of a climb from beside a singular point, relative to |θ|.
const FINE_STEP: f64 = 1e-10;
/// A singular point has at least this many times the condition number of an ordinary one.
pub(super) const OVER_USUAL: f64 = 1e6;

/// Where a climb up a guide has ended.
#[derive(Clone, Copy)]
pub(super) struct Summit {
    pub guide: Guide,
    pub theta: Frequency,
    pub is_singular: bool,
}

/// A point that is singular to the cut-off, moved to the very top of its guide. The functions are taken as exact.
pub(super) fn refined(function: &Function, nearness: &Function, guide: Guide, theta: Frequency) -> Result<Frequency> {
    let finder = Finder::beside(function, nearness, theta);
    let summits = Finder { least_singular: function.cut_off(), ..finder }.summits(&[(guide, theta)])?;
    Ok(summits.first().map_or(theta, |summit| summit.theta))
}

/// Climbs up the guides of one function.
pub(super) struct Finder<'a> {
    guides: Guides<'a>,
    function: &'a Function,
    /// The size of the first simplices.
    spacing: Frequency,
    /// The singular points that are known. A climb that comes within a `spacing` of one is given up.
    known: &'a [Frequency],
    /// The function's usual condition number, once it is needed.
    usual: Option<f64>,
    /// No smaller condition number counts as singular.
    least_singular: f64,
}

impl<'a> Finder<'a> {
    pub fn new(function: &'a Function, nearness: &'a Function, spacing: Frequency, known: &'a [Frequency]) -> Self {
        Self {
            guides: Guides::new(function, nearness),
            function,
            spacing,
            known,
            usual: None,
            least_singular: SINGULAR_IF_TYPED,
        }
    }

    /// For a climb from a point that is all but singular.
    pub fn beside(function: &'a Function, nearness: &'a Function, theta: Frequency) -> Self {
        let step = |axis: usize| if axis < function.domain.dimension { FINE_STEP * length(theta) } else { 0.0 };
        Self::new(function, nearness, std::array::from_fn(step), &[])
    }

    pub fn is_known(&self, theta: Frequency) -> bool {
        self.known.iter().any(|&point| self.function.domain.is_within(theta, point, self.spacing))
    }

    /// The ends of the climbs from at most [`LANES`] starts.
    pub fn summits(&mut self, starts: &[(Guide, Frequency)]) -> Result<Vec<Summit>> {
        let (dimension, steps) = (self.function.domain.dimension, self.spacing.map(|step| 0.37 * step));
        let mut climbers: Vec<(Guide, Simplex<3>)> =
            starts.iter().map(|&(guide, start)| (guide, Simplex::around(start, &steps[..dimension]))).collect();
        let regular =
            |(guide, simplex): (Guide, Simplex<3>)| Summit { guide, theta: simplex.best().0, is_singular: false };
        let mut summits = Vec::new();
        for _ in 0..STEPS_FOR_EACH_DIMENSION * dimension {
            let settled = climbers.extract_if(.., |(_, simplex)| simplex.has_settled(FLAT));
            summits.extend(settled.map(regular));
            climbers.retain(|(_, simplex)| !self.is_known(simplex.trial()));
            let Some(last) = climbers.len().checked_sub(1) else { break };
            let guides = std::array::from_fn(|lane| climbers[lane.min(last)].0);
            let trials = std::array::from_fn(|lane| climbers[lane.min(last)].1.trial());
            let mut going_on = Vec::new();
            for ((guide, mut simplex), reading) in climbers.into_iter().zip(self.guides.read(&guides, &trials)?) {
                if reading.value.is_infinite() || self.is_singular(reading.condition)? {
                    summits.push(Summit { guide, theta: simplex.trial(), is_singular: true });
                } else {
                    simplex.tell(reading.value);
                    going_on.push((guide, simplex));
                }
            }
            climbers = going_on;
        }
        summits.extend(climbers.into_iter().map(regular));
        Ok(summits)
    }

    /// A frequency has too few digits to come nearer to a simple zero, even if the coefficients are exact.
    fn is_singular(&mut self, condition: f64) -> Result<bool> {
        if condition <= self.least_singular {
            return Ok(false);
        }
        let usual = self.usual.map_or_else(|| self.function.usual_condition(), Ok)?;
        self.usual = Some(usual);
        Ok(condition > self.function.cut_off().min(OVER_USUAL * usual))
    }

    /// The isolated points at which the coarsest operator is singular and the function is undefined, beside the known
    /// ones. Of θ and −θ, an even function gets one.
    pub fn of_operator(&mut self, whole: &SampleLattice) -> Result<Vec<Frequency>> {
        let domain: &Domain = &self.function.domain;
        let mut peaks = whole.sharp_peaks(&whole.nearness);
        peaks.sort_by(|a, b| b.1.total_cmp(&a.1));
        let starts: Vec<Frequency> = peaks.into_iter().take(CANDIDATES).map(|peak| peak.0).collect();
        let (mut seen, mut points) = (Vec::new(), Vec::new());
        for point in self.arrivals(&starts)? {
            if seen.iter().any(|&other| domain.is_within(point, other, whole.spacing)) {
                continue;
            }
            seen.push(point);
            let corner = |k: usize| -> Frequency {
                let side = |a: usize| if k >> a & 1 == 1 { 0.3 } else { -0.4 };
                std::array::from_fn(|a| point[a] + side(a) * whole.spacing[a])
            };
            let again = self.arrivals(&Vec::from_iter((0..1 << domain.dimension).map(corner)))?;
            let near = whole.spacing.map(|step| SAME_POINT * step);
            let is_isolated = again.iter().all(|&other| domain.is_within(point, other, near));
            if is_isolated && self.function.values(&[point])?[0].is_nan() {
                points.push(point);
            }
        }
        Ok(points)
    }

    /// The singular frequencies of the coarsest operator that climbs from these starts come to.
    fn arrivals(&mut self, starts: &[Frequency]) -> Result<Vec<Frequency>> {
        let mut arrivals = Vec::new();
        for team in starts.chunks(LANES) {
            let summits = self.summits(&Vec::from_iter(team.iter().map(|&start| (Guide::Operator, start))))?;
            arrivals.extend(summits.iter().filter(|summit| summit.is_singular).map(|summit| summit.theta));
        }
        Ok(arrivals)
    }
}
