//! An axis with its ends settled: where a value falls on it.

use super::geometry::{HUGE, Range, extent};
use super::panel::Scale;

/// The ends are coordinates: values, or their decimal logarithms on a logarithmic scale.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Ruler {
    pub scale: Scale,
    pub low: f64,
    pub high: f64,
}

impl Ruler {
    pub fn exact(scale: Scale, (low, high): Range) -> Self {
        Self { scale, low: scale.coordinate(low), high: scale.coordinate(high) }
    }

    /// Holds all the values, with `padding` times their spread to spare at each end.
    pub fn around(scale: Scale, values: impl Iterator<Item = f64>, padding: f64) -> Self {
        let (low, high) = extent(values.map(|value| scale.coordinate(value))).unwrap_or((0.0, 1.0));
        let spare = match scale {
            _ if !is_flat(scale, (low, high)) => padding * (high - low),
            Scale::Linear | Scale::Pi if high.abs() > 1e-290 => 0.1 * high.abs(),
            _ => (1e-3 * high.abs()).max(1.0),
        };
        Self { scale, low: low - spare, high: high + spare }
    }

    pub fn span(self) -> f64 {
        self.high - self.low
    }

    /// The same middle with another span.
    pub fn widened(self, span: f64) -> Self {
        let spare = 0.5 * (span - self.span());
        Self { low: self.low - spare, high: self.high + spare, ..self }
    }

    /// 0 at the low end and 1 at the high end.
    pub fn fraction(self, value: f64) -> f64 {
        self.fraction_of_coordinate(self.scale.coordinate(value))
    }

    /// The reverse of [`Self::fraction`].
    pub fn value(self, fraction: f64) -> f64 {
        self.scale.value(self.low + fraction * self.span())
    }

    pub fn fraction_of_coordinate(self, coordinate: f64) -> f64 {
        ((coordinate - self.low) / self.span()).clamp(-HUGE, HUGE)
    }
}

/// Whether two coordinates differ by little more than rounding errors.
pub fn is_flat(scale: Scale, (low, high): Range) -> bool {
    let magnitude = low.abs().max(high.abs()).max(if scale == Scale::Log { 1.0 } else { 1e-280 });
    high - low <= 1e-10 * magnitude
}
