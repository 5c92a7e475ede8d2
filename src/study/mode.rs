//! The mode that a cycle damps least, and what the smoother and the coarse correction do to it.

use std::f64::consts::{PI, TAU};

use num_complex::Complex64;
use schemars::JsonSchema;
use serde::Serialize;

use crate::fourier::{Measure, Quantity, TracedSymbol, lengths_through_cycle};
use crate::linalg::Frequency;
use crate::method::Method;

/// In a cycle that converges, a part may amplify the mode up to this factor without being at fault: an oblique
/// projection does, and so does a smoother on the modes of an indefinite operator.
const TOLERATED_GROWTH: f64 = 2.0;
/// A mode with this share on the high or on the low frequencies is one part's to damp.
const CLEAR_SHARE: f64 = 0.75;

/// The harmonic that carries most of the dominant eigenvector.
#[derive(Clone, Debug, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct WorstMode {
    /// Its frequency, with components in (−π, π].
    pub theta: Vec<f64>,
    /// Its share of the eigenvector's squared length.
    pub share: f64,
    /// Whether it is a high frequency, which the first coarse grid cannot represent.
    pub high: bool,
    /// The spectral radius of one smoothing step there.
    pub smoother: Option<f64>,
    /// The factor by which all the smoothing of a cycle changes the eigenvector's length.
    pub smoothing_gain: Option<f64>,
    /// The same for the coarse correction. The product of the two is the cycle's factor.
    pub correction_gain: Option<f64>,
    /// The part that limits the cycle.
    pub limited_by: CyclePart,
    /// Whether that part amplifies the mode, or is in charge of most of it.
    #[serde(skip)]
    pub(crate) is_blame_clear: bool,
    /// The share of the harmonic at the base frequency.
    #[serde(skip)]
    pub(super) base_share: f64,
}

/// A part of a cycle.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum CyclePart {
    /// It must damp the high frequencies, and amplify none.
    Smoother,
    /// It must remove the low frequencies, and amplify none.
    CoarseCorrection,
}

impl WorstMode {
    pub(super) fn at(method: &Method, base: Frequency) -> Option<Self> {
        // What a level of lower degree lacks is part of every frequency.
        if method.lowers_degree || method.cycle.coarsening.volume() == 1 {
            return None;
        }
        let symbol = TracedSymbol::new(method, Quantity::Cycle).ok()?;
        let basis = symbol.rows.clone();
        let vectors = symbol.dominant_vectors(base)?;
        let shares = basis.shares(&vectors);
        // Among harmonics that are equal but for rounding, the first is the smoothest.
        let largest = shares.iter().copied().fold(0.0, f64::max);
        let (theta, &share) = basis.frequencies(base).zip(&shares).find(|(_, share)| **share >= largest - 1e-6)?;
        // On the border a frequency has an alias that is just as long, and only the smoother can tell them apart.
        let low = method.low_frequencies();
        let is_high = |theta: Frequency| !low.contains(wrapped(theta).map(|t| t * 1.001));
        let on_high = basis.frequencies(base).zip(&shares).filter(|&(theta, _)| is_high(theta));
        let high_share: f64 = on_high.map(|(_, share)| share).sum();

        let longest = vectors.column_iter().max_by(|a, b| a.norm_squared().total_cmp(&b.norm_squared()))?;
        let gains = gains(method, base, &Vec::from_iter(longest.iter().copied()));
        let amplifier = gains.and_then(amplifier);
        let in_charge = if high_share >= 0.499 { CyclePart::Smoother } else { CyclePart::CoarseCorrection };
        Some(Self {
            theta: wrapped(theta)[..method.dimension].iter().map(|t| t + 0.0).collect(),
            smoother: smoother_radius(method, theta),
            smoothing_gain: gains.map(|gains| gains[0]),
            correction_gain: gains.map(|gains| gains[1]),
            limited_by: amplifier.unwrap_or(in_charge),
            is_blame_clear: amplifier.is_some() || high_share.max(1.0 - high_share) >= CLEAR_SHARE,
            base_share: shares[0],
            share,
            high: is_high(theta),
        })
    }
}

fn wrapped(theta: Frequency) -> Frequency {
    theta.map(|t| PI - (PI - t).rem_euclid(TAU))
}

/// The factors by which the smoothing and the coarse correction change the length of `mode`.
fn gains(method: &Method, base: Frequency, mode: &[Complex64]) -> Option<[f64; 2]> {
    let [start, smoothed, corrected, end] = lengths_through_cycle(method, base, mode).ok()??;
    Some([smoothed / start * (end / corrected), corrected / smoothed])
        .filter(|gains| gains.iter().all(|gain| gain.is_finite()))
}

/// The part that is at fault because it amplifies the mode.
fn amplifier([smoothing, correction]: [f64; 2]) -> Option<CyclePart> {
    let diverges = smoothing * correction > 1.001;
    let part = if smoothing >= correction { CyclePart::Smoother } else { CyclePart::CoarseCorrection };
    (diverges || smoothing.max(correction) > TOLERATED_GROWTH).then_some(part)
}

fn smoother_radius(method: &Method, theta: Frequency) -> Option<f64> {
    let level = method.finest();
    let steps = if method.cycle.pre > 0 { &level.pre } else { &level.post };
    let radius =
        TracedSymbol::new(method, Quantity::Smoother(steps)).ok()?.measured(Measure::Radius, 1).taken_as_exact();
    radius.value_at(theta).ok().map(|(radius, _)| radius).filter(|radius| radius.is_finite())
}
