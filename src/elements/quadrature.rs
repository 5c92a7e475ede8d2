//! Gauss and Gauss-Lobatto points on [0, 1], by Newton's method on the Legendre polynomials.

use std::f64::consts::PI;

use super::{ONE, ZERO, whole};
use crate::linalg::Wide;

/// From the guesses below, the digits double with each step and pass 32 within six.
const NEWTON_STEPS: usize = 7;

/// Pₙ(x) and Pₙ′(x), for n ≥ 1 and |x| < 1.
fn legendre(n: usize, x: Wide) -> (Wide, Wide) {
    let next =
        |(before, value): (Wide, Wide), k| (value, (whole(2 * k + 1) * x * value - whole(k) * before) / whole(k + 1));
    let (before, value) = (1..n).fold((ONE, x), next);
    (value, whole(n) * (before - x * value) / (ONE - x * x))
}

/// The root near −cos(`angle`) of a function whose Newton correction is `step`.
fn root(angle: f64, step: impl Fn(Wide) -> Wide) -> Wide {
    (0..NEWTON_STEPS).fold(Wide::from(-angle.cos()), |x, _| x - step(x))
}

fn on_unit_interval(x: Wide) -> Wide {
    (ONE + x) / whole(2)
}

/// The n points with their weights, exact up to degree 2n − 1.
pub(super) fn gauss(n: usize) -> Vec<(Wide, Wide)> {
    let point = |k: usize| {
        let x = root(PI * (k as f64 + 0.75) / (n as f64 + 0.5), |x| {
            let (value, slope) = legendre(n, x);
            value / slope
        });
        let slope = legendre(n, x).1;
        (on_unit_interval(x), ONE / ((ONE - x * x) * slope * slope))
    };
    (0..n).map(point).collect()
}

/// The ends and the roots of Pₙ′, rising.
pub(super) fn lobatto(n: usize) -> Vec<Wide> {
    // By Legendre's equation, (1 − x²) Pₙ′ has the derivative −n(n + 1) Pₙ.
    let step = |x: Wide| {
        let (value, slope) = legendre(n, x);
        (x * x - ONE) * slope / (whole(n * (n + 1)) * value)
    };
    let inner = (1..n).map(|k| on_unit_interval(root(PI * (k as f64 + 0.25) / (n as f64 + 0.5), step)));
    [ZERO].into_iter().chain(inner).chain([ONE]).collect()
}
