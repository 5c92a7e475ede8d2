//! Gauss-Jordan elimination, with each lane choosing its own pivots.

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;

use super::complex::Complex;
use super::lanes::{Lanes, choose, magnitude, real, reciprocal};

/// Turns the n × 2n matrix [A | I] into [· | A⁻¹] and returns det A. A singular lane becomes infinite or NaN.
#[simd]
pub(super) fn invert<S: Simd, R: Lanes<S>>(simd: S, augmented: &mut [Complex<R>], n: usize) -> Complex<R> {
    let mut determinant = real(simd, 1.0);
    for k in 0..n {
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
