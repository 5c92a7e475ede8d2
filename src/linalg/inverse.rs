//! Gauss-Jordan elimination, with each lane choosing its own pivots.

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;

use super::complex::{Complex, Products};
use super::lanes::{Lanes, Mask, Vector, choose, magnitude, real, reciprocal};
use crate::Progress;

/// An inverse may be off by this much, which leaves nine digits, or by this many times what its condition explains.
const HARMLESS: f64 = 1e-9;
const UNEXPLAINED: f64 = 100.0;

/// Turns the n × 2n matrix [A | I] into [· | A⁻¹] and returns det A. A singular lane becomes infinite or NaN.
#[simd]
pub(super) fn invert<S: Simd, R: Lanes<S>>(
    simd: S,
    augmented: &mut [Complex<R>],
    n: usize,
    progress: &Progress,
) -> Complex<R> {
    let mut determinant = real(simd, 1.0);
    for k in 0..n {
        if progress.is_cancelled() {
            break;
        }
        let (above, rest) = augmented.split_at_mut(2 * n * k);
        let (pivot_row, below) = rest.split_at_mut(2 * n);
        for row in below.chunks_exact_mut(2 * n) {
            let better = magnitude(row[k]).simd_gt(magnitude(pivot_row[k]));
            if better.any_true() {
                determinant = choose(better, -determinant, determinant);
                for (x, y) in pivot_row[k..].iter_mut().zip(&mut row[k..]) {
                    (*x, *y) = (choose(better, *y, *x), choose(better, *x, *y));
                }
            }
        }
        determinant = determinant * pivot_row[k];
        let scale = reciprocal(simd, pivot_row[k]);
        for entry in &mut pivot_row[k + 1..] {
            *entry = *entry * scale;
        }
        for rows in [above, below] {
            for row in rows.chunks_exact_mut(2 * n) {
                let factor = -row[k];
                for (entry, &pivot) in row[k + 1..].iter_mut().zip(&pivot_row[k + 1..]) {
                    *entry = entry.plus_product(factor, pivot);
                }
            }
        }
    }
    determinant
}

/// Where the inverse X that [`invert`] left has lost more digits than the condition number Σ |aᵢⱼ| |xⱼᵢ| tells, for
/// the entries `a` by rows. That sum does not see rounding errors that fill a zero block, as of a saddle point matrix.
/// But tr(AX) − n does, at any scaling of rows and columns, and it is about −1 if A is singular.
#[cfg_attr(not(unoptimised), inline(always))]
pub(super) fn is_spoilt<S: Simd, R: Lanes<S>>(
    simd: S,
    a: impl Fn(usize) -> Complex<R>,
    augmented: &[Complex<R>],
    n: usize,
) -> Mask<S> {
    let mut trace = Products::new(real(simd, 0.0));
    for (j, row) in augmented.chunks_exact(2 * n).enumerate() {
        for (i, &x) in row[n..].iter().enumerate() {
            trace.add(a(i * n + j), x);
        }
    }
    let defect = magnitude(trace.total() - real(simd, n as f64));
    let (is_off, mut condition) = (defect.simd_gt(HARMLESS), Vector::splat(simd, 0.0));
    if is_off.any_true() {
        for k in 0..n * n {
            condition += magnitude(a(k)) * magnitude(augmented[2 * n * (k % n) + n + k / n]);
        }
    }
    is_off & defect.simd_gt(condition * (UNEXPLAINED * R::ROUNDOFF))
}
