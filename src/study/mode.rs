//! The mode that a cycle damps least, and the part of the cycle that should have damped it.

use std::f64::consts::{PI, TAU};

use schemars::JsonSchema;
use serde::Serialize;

use crate::fourier::{Measure, Quantity, Symbol};
use crate::linalg::Frequency;
use crate::method::Method;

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
    /// The part that limits the cycle.
    pub limited_by: CyclePart,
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
    /// It must remove the low frequencies.
    CoarseCorrection,
}

impl WorstMode {
    /// Whether nearly all of it lies on the base frequency.
    pub(crate) fn is_long(&self) -> bool {
        self.base_share > 0.9
    }

    pub(super) fn at(method: &Method, base: Frequency) -> Option<Self> {
        // What a level of lower degree lacks is part of every frequency.
        if method.lowers_degree || method.cycle.coarsening.volume() == 1 {
            return None;
        }
        let symbol = Symbol::new(method, Quantity::Cycle).ok()?;
        let basis = symbol.rows.clone();
        let shares = symbol.harmonic_shares(base)?;
        // Among harmonics that are equal but for rounding, the first is the smoothest.
        let largest = shares.iter().copied().fold(0.0, f64::max);
        let (theta, &share) = basis.frequencies(base).zip(&shares).find(|(_, share)| **share >= largest - 1e-6)?;
        let theta = theta.map(|t| PI - (PI - t).rem_euclid(TAU));
        // On the border a frequency has an alias that is just as long, and only the smoother can tell them apart.
        let high = !method.low_frequencies().contains(theta.map(|t| t * 1.001));
        let level = method.finest();
        let steps = if method.cycle.pre > 0 { &level.pre } else { &level.post };
        let radius =
            Symbol::new(method, Quantity::Smoother(steps)).and_then(|s| s.measured(Measure::Radius, 1).value_at(theta));
        let smoother = radius.ok().map(|(radius, _)| radius).filter(|radius| radius.is_finite());
        let amplifies = smoother.is_some_and(|radius| radius > 1.001);
        Some(Self {
            theta: theta[..method.dimension].iter().map(|t| t + 0.0).collect(),
            limited_by: if high || amplifies { CyclePart::Smoother } else { CyclePart::CoarseCorrection },
            base_share: shares[0],
            share,
            high,
            smoother,
        })
    }
}
