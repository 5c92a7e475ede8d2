//! The inverse of a matrix of enclosures, by Gauss-Jordan elimination.

use num_complex::Complex64;

use super::taylor::{Accumulator, Bound, Taylor};
use crate::linalg::Ball;

/// An arithmetic whose results enclose the true ones.
pub(super) trait Enclosure: Copy + From<Ball> {
    /// About its modulus, to choose a pivot by.
    fn weight(&self) -> f64;

    /// Fails with the size of its variation if it may be zero.
    fn inverse(&self) -> Result<Self, Bound>;

    /// self − a b
    fn minus_product(&self, a: &Self, b: &Self) -> Self;
}

impl Enclosure for Ball {
    fn weight(&self) -> f64 {
        self.centre.magnitude()
    }

    fn inverse(&self) -> Result<Self, Bound> {
        self.reciprocal().ok_or_else(Bound::default)
    }

    fn minus_product(&self, a: &Self, b: &Self) -> Self {
        *self - *a * *b
    }
}

impl<const N: usize> Enclosure for Taylor<N> {
    fn weight(&self) -> f64 {
        self.centre().l1_norm()
    }

    fn inverse(&self) -> Result<Self, Bound> {
        self.reciprocal()
    }

    fn minus_product(&self, a: &Self, b: &Self) -> Self {
        let mut sum = Accumulator::default();
        sum.add_multiple(Complex64::ONE, 0.0, self);
        sum.add_product(true, a, b);
        sum.total()
    }
}

/// Both matrices are by rows. Each step exchanges one unknown for one equation, in place.
pub(super) fn inverse<T: Enclosure>(mut a: Vec<T>) -> Result<Vec<T>, Bound> {
    let (n, zero) = (a.len().isqrt(), T::from(Ball::default()));
    let mut scales: Vec<f64> =
        a.chunks(n).map(|row| row.iter().fold(0.0, |size, entry| entry.weight().max(size))).collect();
    let mut equations = Vec::from_iter(0..n);
    for k in 0..n {
        let share = |i: usize| a[i * n + k].weight() / scales[i];
        let pivot = (k..n).fold(k, |best, i| if share(i) > share(best) { i } else { best });
        (0..n).for_each(|j| a.swap(k * n + j, pivot * n + j));
        scales.swap(k, pivot);
        equations.swap(k, pivot);

        let reciprocal = a[k * n + k].inverse()?;
        let negated = zero.minus_product(&reciprocal, &Ball::from(1.0).into());
        let row: Vec<T> =
            (0..n).map(|j| if j == k { reciprocal } else { zero.minus_product(&negated, &a[k * n + j]) }).collect();
        for (i, target) in a.chunks_mut(n).enumerate() {
            if i == k {
                target.copy_from_slice(&row);
            } else {
                let factor = std::mem::replace(&mut target[k], zero);
                target.iter_mut().zip(&row).for_each(|(entry, term)| *entry = entry.minus_product(&factor, term));
            }
        }
    }
    // Column j belongs to the equation that was swapped into place j.
    let mut result = vec![zero; n * n];
    for (index, entry) in a.into_iter().enumerate() {
        result[index / n * n + equations[index % n]] = entry;
    }
    Ok(result)
}
