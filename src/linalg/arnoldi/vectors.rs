//! What Arnoldi's method does with long vectors.

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;

use crate::Progress;
use crate::linalg::complex::{Complex, Products};
use crate::linalg::lanes::{Lanes, Vector, choose, magnitude, real};
use crate::linalg::plan::{Plan, Registers, apply};

/// Rows and columns are balanced if they differ by more than this, which their random estimates do not by chance.
const UNEVEN: f64 = 300.0;

/// A diagonal block of a block triangular matrix.
pub(in crate::linalg) struct Block<'a, R> {
    /// Of the matrix and of its transpose.
    pub plans: &'a [Plan],
    pub indices: &'a [usize],
    pub slots: &'a [Complex<R>],
    pub registers: &'a mut Registers<R>,
    pub progress: &'a Progress,
}

/// y ← (factor D⁻¹ a D)^exponent x, or the same with the transpose.
#[simd]
pub(super) fn multiply<S: Simd, R: Lanes<S>>(
    simd: S,
    block: &mut Block<R>,
    transposed: bool,
    scales: &[Vec<R>; 2],
    (exponent, factor): (usize, Vector<S>),
    x: &[Complex<R>],
    y: &mut [Complex<R>],
) {
    let (plan, factor) = (&block.plans[usize::from(transposed)], R::widened(factor));
    let vector = &mut block.registers.vector()[..plan.columns];
    if x.len() < vector.len() {
        vector.fill(real(simd, 0.0));
    }
    for ((&i, x), &scale) in block.indices.iter().zip(x).zip(&scales[usize::from(transposed)]) {
        vector[i] = x.scaled(scale * factor);
    }
    // Nothing that leaves the block comes back to it, so a power of the matrix has the power of the block in it.
    for done in 0..exponent {
        if done > 0 {
            for entry in &mut block.registers.vector()[..plan.columns] {
                *entry = entry.scaled(factor);
            }
        }
        apply(simd, plan, block.slots, block.registers);
    }
    let vector = block.registers.vector();
    for ((&i, y), &scale) in block.indices.iter().zip(y).zip(&scales[usize::from(!transposed)]) {
        *y = vector[i].scaled(scale);
    }
}

/// Changes the scales where the estimates of a row and its column are uneven. Returns whether any were.
#[simd]
pub(super) fn balance<S: Simd, R: Lanes<S>>(
    simd: S,
    rows: &[Complex<R>],
    columns: &[Complex<R>],
    scales: &mut [Vec<R>; 2],
) -> bool {
    let mut changed = false;
    for (i, (&row, &column)) in rows.iter().zip(columns).enumerate() {
        let (row, column) = (magnitude(row), magnitude(column));
        let uneven = row.max(column).simd_gt(row.min(column) * UNEVEN) & row.min(column).simd_gt(1e-290);
        if uneven.any_true() {
            // All rows move at once, so each goes only half of its way.
            let factor = uneven.select((row.sqrt() / column.sqrt()).sqrt(), Vector::splat(simd, 1.0));
            scales[0][i] = scales[0][i] * R::widened(factor);
            scales[1][i] = R::number(simd, 1.0) / scales[0][i];
            changed = true;
        }
    }
    changed
}

/// The length, but never zero, and with no overflow on the way.
#[simd]
pub(super) fn length_of<S: Simd, R: Lanes<S>>(simd: S, x: &[Complex<R>]) -> Vector<S> {
    let (mut size, mut squared) = (Vector::splat(simd, 1e-290), Vector::splat(simd, 0.0));
    for &entry in x {
        size += magnitude(entry);
    }
    let inverse = R::widened(size.recip());
    for entry in x {
        squared += entry.scaled(inverse).norm_squared().leading();
    }
    size * (squared + 1e-9).sqrt()
}

/// Makes the last vector of `basis` orthonormal to the others, and adds its coordinates to `columns`. It becomes
/// zero where only rounding errors are left of it.
#[simd]
pub(super) fn orthogonalise<S: Simd, R: Lanes<S>>(
    simd: S,
    basis: &mut [Complex<R>],
    n: usize,
    columns: &mut Vec<Complex<R>>,
) {
    let (zero, start) = (real(simd, 0.0), columns.len());
    let (others, w) = basis.split_at_mut(basis.len() - n);
    columns.resize(start + others.len() / n, zero);
    // The second pass removes what rounding left in the first.
    for _ in 0..2 {
        for (v, coordinate) in others.chunks_exact(n).zip(&mut columns[start..]) {
            let mut sum = Products::new(zero);
            for (&v, &w) in v.iter().zip(w.iter()) {
                sum.add(v, w);
            }
            let part = sum.total_of_conjugates();
            for (&v, w) in v.iter().zip(w.iter_mut()) {
                *w = w.plus_product(-part, v);
            }
            *coordinate = *coordinate + part;
        }
    }
    let (mut squared, mut removed) = (zero.re, Vector::splat(simd, 0.0));
    for entry in w.iter() {
        squared = squared + entry.norm_squared();
    }
    for coordinate in &columns[start..] {
        removed += coordinate.norm_squared().leading();
    }
    let is_new = squared.leading().simd_gt((removed * (30.0 * R::ROUNDOFF).powi(2)).max(1e-280));
    let inverse = squared.inverse_root();
    for entry in w.iter_mut() {
        *entry = choose(is_new, entry.scaled(inverse), zero);
    }
    columns.push(choose(is_new, Complex { re: squared * inverse, im: zero.im }, zero));
}
