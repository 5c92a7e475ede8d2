//! What the function does on the way to a singular frequency: it has a limit there, or a pole.
//!
//! A pole may be so weak that it stays below the other eigenvalues on every lattice. So each singular frequency is
//! approached over all the scales that double-double resolves, also past the cut-off of the search.

use super::guides::Guides;
use super::region::Region;
use super::seed::{Crossing, Seed};
use super::valley;
use crate::fourier::function::Function;
use crate::linalg::{Frequency, LANES};
use crate::{ErrorKind, Result};

/// A ray starts at this distance, or at a tenth of its end's distance from θ = 0 if that is less.
const FARTHEST: f64 = 1e-2;
/// It ends this near to θ = 0, where a second-order operator has used up double-double.
pub(super) const NEAREST_TO_ZERO: f64 = 1e-12;
/// Any other frequency is known only to its last digits.
const NEAREST_SHARE: f64 = 2e-15;
/// The ratio of one radius to the next along a valley, and the widths within which its floor is then looked for.
const ZOOM: f64 = 16.0;
const WIDTHS_SEARCHED: f64 = 30.0;
/// Growth at least like the distance to this negative power is a pole. An eigenvalue grows like 1/√distance or faster.
const POLE_ORDER: f64 = 0.35;
/// Rounded coefficients make a pole of their own, with values up to this times the condition number.
const ROUNDING: f64 = 100.0 * f64::EPSILON;
/// Values that grow faster than this power of the condition number come from a product of ill-conditioned parts.
/// Their rounding error grows as fast, and sets in earlier by up to the second factor.
const STEEP: f64 = 1.25;
const STEEP_MARGIN: f64 = 100.0;
/// A smaller value may be the rounding error of an exact method, and that grows too.
const NOISE: f64 = 1e-6;
/// Values that differ by less than this share of the greatest elsewhere have settled.
const SETTLED: f64 = 1e-7;

#[derive(Clone, Copy, Debug)]
pub(super) struct Sample {
    pub theta: Frequency,
    /// From the singular frequency.
    pub distance: f64,
    pub value: f64,
    pub condition: f64,
}

/// Samples that come ever nearer to a singular frequency.
pub(super) struct Approach {
    pub centre: Frequency,
    samples: Vec<Sample>,
}

pub(super) enum Trend {
    /// The values grow without bound, through these samples. `is_certain` is false if rounding could be the cause.
    Pole { growing: Vec<Sample>, is_certain: bool },
    /// They do not, and these samples come before any growth that is due to rounding.
    Bounded(Vec<Sample>),
}

pub(super) fn length(theta: Frequency) -> f64 {
    theta.iter().map(|t| t * t).sum::<f64>().sqrt()
}

impl Approach {
    /// Along a direction that has no special relation to the lattice.
    pub fn on_ray(function: &Function, region: &Region, centre: Frequency) -> Result<Self> {
        let generic = [0.8713, 0.4139, 0.2627];
        let direction: Frequency = std::array::from_fn(|a| if a < region.domain.dimension { generic[a] } else { 0.0 });
        let (far, near) = match length(centre) {
            0.0 => (FARTHEST, NEAREST_TO_ZERO),
            size => (FARTHEST.min(0.1 * size), NEAREST_SHARE * size),
        };
        let point = |k: usize| {
            let distance = far * (near / far).powf(k as f64 / (LANES - 1) as f64);
            (distance, region.domain.base_of(std::array::from_fn(|a| centre[a] + distance * direction[a])))
        };
        Self::through(function, region, centre, (0..LANES).map(point).collect())
    }

    /// Towards θ = 0 along the ridge in the valley that `seed` lies on. The valley narrows, and may be curved.
    pub fn in_valley(function: &Function, guides: &mut Guides, region: &Region, seed: &Seed) -> Result<Self> {
        let (mut floor, mut points) = (valley::floor_of(seed), Vec::new());
        while let Some(crossing) = floor.crossing.filter(|_| length(floor.theta) > ZOOM * NEAREST_TO_ZERO) {
            let theta = floor.theta.map(|t| t / ZOOM);
            let width = (WIDTHS_SEARCHED * crossing.width / ZOOM).min(length(theta) / 2.0);
            floor = valley::locate(guides, &Seed { theta, crossing: Some(Crossing { width, ..crossing }), ..floor })?;
            let radius = length(theta);
            points.extend(valley::across(&floor).map(|seed| (radius, region.domain.base_of(seed.theta))));
        }
        Self::through(function, region, [0.0; 3], points)
    }

    /// Of several points at one distance, the highest counts.
    fn through(
        function: &Function,
        region: &Region,
        centre: Frequency,
        mut points: Vec<(f64, Frequency)>,
    ) -> Result<Self> {
        points.retain(|&(_, theta)| region.is_wanted(theta));
        let thetas: Vec<Frequency> = points.iter().map(|point| point.1).collect();
        let results = match function.taken_as_exact().precise().values_and_conditions(&thetas) {
            // So near to a singular frequency, an iteration that fails tells nothing of the others.
            Err(error) if error.kind() == ErrorKind::Computation => Vec::new(),
            results => results?,
        };
        let sample = |(&(distance, theta), (value, condition))| Sample { theta, distance, value, condition };
        let all: Vec<Sample> = points.iter().zip(results).map(sample).filter(|sample| !sample.value.is_nan()).collect();
        let highest = |same: &[Sample]| same.iter().copied().max_by(|a, b| a.value.total_cmp(&b.value));
        let samples: Vec<Sample> = all.chunk_by(|a, b| a.distance == b.distance).filter_map(highest).collect();
        Ok(Self { centre, samples })
    }

    /// `elsewhere` is the greatest value that the search has found.
    pub fn trend(&self, function: &Function, elsewhere: f64) -> Trend {
        // On the way to a limit the steps between values shrink, and on the way to a pole they grow.
        let steps: Vec<f64> = self.samples.windows(2).map(|pair| (pair[1].value - pair[0].value).abs()).collect();
        let is_growing = |&k: &usize| steps[k] > SETTLED * elsewhere && (k == 0 || steps[k] > steps[k - 1]);
        let growing = (0..steps.len()).rev().take_while(is_growing).count();
        let is_like_pole = |pair: &&[Sample]| {
            function.root() * (pair[1].value / pair[0].value).ln()
                > POLE_ORDER * (pair[0].distance / pair[1].distance).ln()
        };
        let rising = self.samples.windows(2).rev().take(growing).take_while(is_like_pole).count();
        let (calm, rising) =
            (&self.samples[..self.samples.len() - growing], &self.samples[self.samples.len() - rising..]);

        let power_of_condition =
            |pair: &[Sample]| (pair[1].value / pair[0].value).ln() / (pair[1].condition / pair[0].condition).ln();
        let power = rising.windows(2).map(power_of_condition).fold(1.0, f64::max);
        let exceeds_rounding = |share: f64| {
            rising.iter().any(|sample| {
                let error = share * ROUNDING * sample.condition;
                let error = if power > STEEP { error.max((STEEP_MARGIN * error).powf(power)) } else { error };
                sample.value > NOISE.max(error * calm[0].value.max(1.0))
            })
        };
        if exceeds_rounding(self.rounded_share()) {
            return Trend::Pole { growing: rising.to_vec(), is_certain: exceeds_rounding(1.0) };
        }
        Trend::Bounded(calm.to_vec())
    }

    /// How far rounded coefficients can move the value of a sample.
    pub fn rounding(&self, sample: &Sample) -> f64 {
        self.rounded_share() * ROUNDING * sample.condition
    }

    /// A term of lower order puts a singular point near θ = 0, and is rounded by itself, at the size θ².
    fn rounded_share(&self) -> f64 {
        if self.centre == [0.0; 3] { 1.0 } else { length(self.centre).min(1.0).powi(2) }
    }
}
