//! The roots of the polynomials p with p(0) = 1 that Chebyshev smoothers apply to the error, from the largest down.

use std::f64::consts::PI;

use nalgebra::{DMatrix, DVector};

/// The polynomial that is least on [low, high].
pub(crate) fn first_kind(degree: usize, low: f64, high: f64) -> Vec<f64> {
    (0..degree)
        .map(|k| (high + low) / 2.0 + (high - low) / 2.0 * (PI * (k as f64 + 0.5) / degree as f64).cos())
        .collect()
}

/// W(1 − 2λ)/(2 degree + 1), for which λ p(λ)² is least on [0, 1].
pub(crate) fn fourth_kind(degree: usize) -> Vec<f64> {
    (1..=degree).rev().map(|k| (PI * k as f64 / (2 * degree + 1) as f64).sin().powi(2)).collect()
}

/// Lottes's polynomial, for which g = λ p²/(1 − p²), the constant of the V-cycle's bound, is least on (0, 1]. There g
/// has the same value at 0, at 1 and at its peak between any two roots, which Newton's method brings about.
pub(crate) fn optimal_fourth_kind(degree: usize) -> Vec<f64> {
    let mut roots = fourth_kind(degree);
    // It converges quadratically from the start, and is at the level of rounding after six steps.
    for _ in 0..10 {
        let square = |x: f64| roots.iter().map(|root| 1.0 - x / root).product::<f64>().powi(2);
        let logarithm = |x: f64| (x * square(x) / (1.0 - square(x))).ln();
        let peaks: Vec<f64> =
            [1.0].into_iter().chain(roots.windows(2).map(|pair| peak(logarithm, pair[1], pair[0]))).collect();
        // g(0) = 1/(2 slope)
        let slope: f64 = roots.iter().map(|root| root.recip()).sum();
        let defects = DVector::from_fn(degree, |i, _| logarithm(peaks[i]) + (2.0 * slope).ln());
        let jacobian = DMatrix::from_fn(degree, degree, |i, j| {
            let (x, root) = (peaks[i], roots[j]);
            2.0 * x / ((1.0 - square(x)) * root * (root - x)) - 1.0 / (slope * root * root)
        });
        let Some(step) = jacobian.lu().solve(&defects) else { break };
        roots.iter_mut().zip(&step).for_each(|(root, step)| *root -= step);
    }
    roots
}

/// Where a function with one maximum between `from` and `to` has it.
fn peak(function: impl Fn(f64) -> f64, mut from: f64, mut to: f64) -> f64 {
    for _ in 0..50 {
        let [left, right] = [1.0, 2.0].map(|thirds| from + (to - from) * thirds / 3.0);
        (from, to) = if function(left) < function(right) { (left, to) } else { (from, right) };
    }
    (from + to) / 2.0
}
