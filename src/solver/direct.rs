//! Sparse direct solves.

use super::scalar::{Scalar, add_multiple, scale};
use super::scaling::row_and_column_sizes;
use crate::linalg::SparseLu;
use crate::{Error, Progress, Result};

/// Entries this far below the largest of their row are dropped: Bernoulli weights span hundreds of orders of
/// magnitude, and the factorisation's products of them would underflow.
const NEGLIGIBLE: f64 = 1e-30;
/// What is added to the diagonal of a matrix with a null space, once its rows and then its columns are scaled to size 1.
const SHIFT: f64 = 1e-11;

pub(super) struct Direct<T: Scalar> {
    factors: SparseLu<T>,
    row_scales: Vec<f64>,
    /// All 1 unless the matrix may be singular. A pressure's column is small where the viscosity is large.
    column_scales: Vec<f64>,
    /// Whether the factors are of a shifted matrix, and that matters.
    shifted: bool,
    /// Whether the matrix may be singular and has turned out so.
    pub is_singular: bool,
}

impl<T: Scalar> Direct<T> {
    /// Factorises a square matrix, whose repeated entries add up. One that may be `singular` is solved for the part
    /// of the solution outside its null space.
    pub fn new(order: usize, entries: &[(usize, usize, T)], singular: bool, progress: &Progress) -> Result<Self> {
        let moduli = entries.iter().map(|&(row, column, value)| (row, column, value.size()));
        let [sizes, heights] = row_and_column_sizes([order; 2], moduli);
        let row_scales: Vec<f64> = sizes.iter().map(|&size| if size > 1e-300 { size.recip() } else { 0.0 }).collect();
        let column_scales: Vec<f64> =
            heights.iter().map(|&size| if singular && size > NEGLIGIBLE { size.recip() } else { 1.0 }).collect();
        let factor = |row: usize, column: usize| row_scales[row] * column_scales[column];
        let scaled = entries.iter().map(|&(row, column, value)| (row, column, value.times(factor(row, column))));
        // An empty row leaves its unknown at zero.
        let added = |row: usize| {
            if row_scales[row] == 0.0 {
                1.0
            } else if singular {
                SHIFT
            } else {
                0.0
            }
        };
        let diagonal = (0..order).map(|row| (row, row, T::from(added(row))));
        let triplets: Vec<_> = scaled.chain(diagonal).filter(|entry| entry.2.size() > NEGLIGIBLE).collect();
        let factors = SparseLu::new(order, &triplets, progress)?.ok_or_else(|| {
            Error::computation(format!(
                "the sparse factorisation of {order} unknowns failed: the matrix is singular to rounding"
            ))
        })?;
        let mut direct = Self { factors, row_scales, column_scales, shifted: false, is_singular: false };
        if singular {
            // The shift needs undoing only if it shows in the solution for a vector with a part in every mode.
            let mut rng = fastrand::Rng::with_seed(0);
            let mut probe: Vec<T> = sizes.iter().map(|&size| T::from(f64::from(size > 0.0) * rng.f64())).collect();
            direct.factors.solve(&mut probe);
            let share = probe.iter().fold(0.0, |largest, entry| entry.size().max(largest)) * SHIFT;
            (direct.shifted, direct.is_singular) = (share > 1e-10, share > 1e-4);
        }
        Ok(direct)
    }

    pub fn solve(&self, values: &mut [T]) {
        values.iter_mut().zip(&self.row_scales).for_each(|(value, &scale)| *value = value.times(scale));
        self.factors.solve(values);
        if self.shifted {
            // With B = (A + δ)⁻¹ and q = δB, the sum B (1 + q − q² − q³) is A⁻¹ (1 − q²)². Away from the null space
            // that is A⁻¹, and on it zero, so rounding errors there are not blown up.
            let mut term = values.to_vec();
            for sign in [1.0, -1.0, -1.0] {
                scale(&mut term, SHIFT);
                self.factors.solve(&mut term);
                add_multiple(values, T::from(sign), &term);
            }
        }
        values.iter_mut().zip(&self.column_scales).for_each(|(value, &scale)| *value = value.times(scale));
    }
}
