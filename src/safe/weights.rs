//! The Bernoulli weights of one direction.

use super::bernoulli;
use crate::linalg::Wide;

/// The exponentially fitted difference along an axis is B_ε(−b) u(+½) − B_ε(b) u(−½), with b = βh.
#[derive(Clone, Copy, Debug)]
pub(super) struct BernoulliPair {
    /// B_ε(b)
    pub behind: Wide,
    /// B_ε(−b)
    pub ahead: Wide,
}

impl BernoulliPair {
    /// Neither weight is less than `floor`.
    pub fn new(eps: f64, b: f64, floor: f64) -> Self {
        // B(−s) = B(s) + s gives the larger one without cancellation.
        let small = Wide::from(bernoulli(eps, b.abs()).max(floor));
        let large = small + b.abs().into();
        if b >= 0.0 { Self { behind: small, ahead: large } } else { Self { behind: large, ahead: small } }
    }
}

pub(super) fn largest(vector: [f64; 3]) -> f64 {
    vector.iter().fold(0.0, |largest, component| largest.max(component.abs()))
}

/// The least weight that the method uses. BernoulliPair of zero leave the auxiliary sweeps as 0/0 at θ = 0, and on a
/// whole line of frequencies if the flow follows an axis, although every ε > 0 gives them a value. A floor far
/// below the rounding of b gives that value, and changes nothing else.
pub(super) fn least_weight(b: [f64; 3]) -> f64 {
    (1e-18 * largest(b)).max(1e-100)
}
