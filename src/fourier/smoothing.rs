//! The smoothing factor ρ(Q S_pre^ν₁ S_post^ν₂)^(1/ν), without underflow or overflow in the powers.

use num_integer::gcd;

use super::function::Function;
use super::quantity::{Measure, Powers, Quantity, TracedSymbol};
use crate::Result;
use crate::linalg::Frequency;
use crate::method::{Method, Period, Step};

/// Up to this power, any factor from 1e-18 to 1e18 keeps its square within the range of floats.
const HARMLESS_POWER: usize = 8;
/// The frequencies from which the size of a smoother is estimated.
const SAMPLES: usize = 64;

/// A symbol whose measure is (factor/`scale`)^`root`.
pub(crate) struct SmoothingSymbol {
    pub symbol: TracedSymbol,
    pub powers: Powers,
    measure: Measure,
    root: usize,
    scale: f64,
}

impl SmoothingSymbol {
    pub fn new(method: &Method, measure: Measure) -> Result<Self> {
        let (level, mut powers) = (method.finest(), Powers::of(method));
        let [pre, post] = powers.counts;
        // Where no harmonics are coupled, Q commutes with the smoothers, and ρ(Sⁿ) = ρ(S)ⁿ.
        if pre + post > HARMLESS_POWER && measure == Measure::Radius && level.period() == Period::UNIT {
            if level.pre == level.post || post == 0 {
                powers.counts = [1, 0];
            } else if pre == 0 || level.unknowns.len() == 1 {
                powers.counts = powers.counts.map(|count| count / gcd(pre, post));
            }
        }
        let root = powers.counts.iter().sum::<usize>().max(1);
        if root > HARMLESS_POWER {
            powers.scales = [size_of(method, &level.pre)?, size_of(method, &level.post)?];
        }
        let scale = (0..2).map(|k| powers.scales[k].powf(powers.counts[k] as f64 / root as f64)).product();
        Ok(Self { symbol: TracedSymbol::new(method, Quantity::Smoothing(powers))?, powers, measure, root, scale })
    }

    pub fn factor(self) -> Function {
        self.symbol.measured(self.measure, self.root).scaled(self.scale)
    }
}

/// About the greatest spectral radius of one smoothing step, or 1 if that is zero.
fn size_of(method: &Method, steps: &[Step]) -> Result<f64> {
    let radius = TracedSymbol::new(method, Quantity::Smoother(steps))?.measured(Measure::Radius, 1);
    let points: Vec<Frequency> = radius.domain.scattered_points().take(SAMPLES).collect();
    let greatest = radius.values(&points)?.into_iter().fold(0.0, f64::max);
    Ok(if greatest > 1e-100 { greatest } else { 1.0 })
}
