//! Real or complex numbers, and vectors of them.

use std::iter::Sum;
use std::ops::{Add, AddAssign, Div, Mul, Neg, Sub, SubAssign};

use num_complex::Complex64;

use crate::Result;

pub(crate) trait Scalar:
    Copy
    + Default
    + PartialEq
    + Send
    + Sync
    + From<f64>
    + Into<Complex64>
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
    + Neg<Output = Self>
    + AddAssign
    + SubAssign
    + Sum
    + crate::linalg::Number
    + 'static
{
    /// A real type takes the real part.
    fn from_complex(value: Complex64) -> Self;
    fn conjugate(self) -> Self;
    fn times(self, factor: f64) -> Self;

    /// |re| + |im|
    #[inline(always)]
    fn size(self) -> f64 {
        self.into().l1_norm()
    }
}

impl Scalar for f64 {
    fn from_complex(value: Complex64) -> Self {
        value.re
    }
    fn conjugate(self) -> Self {
        self
    }
    #[inline(always)]
    fn times(self, factor: f64) -> Self {
        self * factor
    }
}

impl Scalar for Complex64 {
    fn from_complex(value: Complex64) -> Self {
        value
    }
    fn conjugate(self) -> Self {
        self.conj()
    }
    #[inline(always)]
    fn times(self, factor: f64) -> Self {
        self * factor
    }
}

/// aᴴ b
pub(super) fn dot<T: Scalar>(a: &[T], b: &[T]) -> T {
    // Independent partial sums let the loop use vectors.
    let mut sums = [T::default(); 8];
    let ((a_chunks, a_rest), (b_chunks, b_rest)) = (a.as_chunks::<8>(), b.as_chunks::<8>());
    for (a, b) in a_chunks.iter().zip(b_chunks) {
        (0..8).for_each(|k| sums[k] += a[k].conjugate() * b[k]);
    }
    sums.into_iter().chain(a_rest.iter().zip(b_rest).map(|(&a, &b)| a.conjugate() * b)).sum()
}

pub(crate) fn norm<T: Scalar>(a: &[T]) -> f64 {
    let plain = dot(a, a).into().re.sqrt();
    if (1e-140..1e140).contains(&plain) || plain.is_nan() {
        return plain;
    }
    let largest = a.iter().fold(1e-300_f64, |largest, entry| largest.max(entry.size()));
    largest * a.iter().map(|entry| entry.times(largest.recip()).into().norm_sqr()).sum::<f64>().sqrt()
}

/// Real entries, uniform in (−1, 1).
pub(crate) fn random_vector<T: Scalar>(length: usize, seed: u64) -> Vec<T> {
    let mut rng = fastrand::Rng::with_seed(seed);
    (0..length).map(|_| T::from(2.0 * rng.f64() - 1.0)).collect()
}

/// y ← y + factor x
pub(super) fn add_multiple<T: Scalar>(y: &mut [T], factor: T, x: &[T]) {
    y.iter_mut().zip(x).for_each(|(y, &x)| *y += factor * x);
}

pub(super) fn scale<T: Scalar>(x: &mut [T], factor: f64) {
    x.iter_mut().for_each(|x| *x = x.times(factor));
}

/// Makes `w` orthogonal to an orthonormal basis, by `passes` of modified Gram-Schmidt. Returns its coordinates in that basis.
pub(super) fn orthogonalise<T: Scalar>(w: &mut [T], basis: &[Vec<T>], passes: usize) -> Vec<T> {
    let mut coordinates = vec![T::default(); basis.len()];
    for _ in 0..passes {
        for (coordinate, v) in coordinates.iter_mut().zip(basis) {
            let part = dot(v, w);
            add_multiple(w, -part, v);
            *coordinate += part;
        }
    }
    coordinates
}

/// A linear map on a complex vector; if the map is real, on its two parts.
pub(crate) fn by_parts<T: Scalar>(
    vector: &[Complex64],
    mut map: impl FnMut(&[T]) -> Result<Vec<T>>,
) -> Result<Vec<Complex64>> {
    let first: Vec<T> = vector.iter().map(|&entry| T::from_complex(entry)).collect();
    let mut result: Vec<Complex64> = map(&first)?.into_iter().map(T::into).collect();
    let rest: Vec<T> = vector.iter().zip(first).map(|(entry, first)| T::from((entry - first.into()).im)).collect();
    if rest.iter().any(|&entry| entry != T::default()) {
        result.iter_mut().zip(map(&rest)?).for_each(|(entry, part)| *entry += Complex64::I * part.into());
    }
    Ok(result)
}
