//! The inner loop of every product and sweep: a sum of diagonals along one grid line.

use fearless_simd::Simd;
use fearless_simd_macros::simd;

use super::grid::LevelGrid;
use super::scalar::Scalar;
use crate::linalg::{Coefficient, Kernel, Level, run_at};
use crate::method::Coupling;

/// One diagonal: value · coefficient[place + its offset] · source[place + offset].
#[derive(Clone, Copy, Debug)]
pub(super) struct Term<T> {
    pub value: T,
    pub offset: isize,
    pub coefficient: Option<isize>,
}

impl<T: Scalar> Term<T> {
    /// The term of a coupling whose column is field `slot` of the source.
    pub fn new(mesh: &LevelGrid, slot: usize, coupling: &Coupling, value: Coefficient) -> Self {
        let coefficient = coupling.varying.map(|varying| mesh.offset(varying.index, varying.shift));
        Self { value: T::from_complex(value.rounded()), offset: mesh.offset(slot, coupling.shift), coefficient }
    }

    /// The matrix entry in the row at `place`.
    pub fn entry(&self, coefficients: &[f64], place: usize) -> T {
        self.coefficient.map_or(self.value, |offset| self.value.times(coefficients[place.wrapping_add_signed(offset)]))
    }
}

/// Adds to each `target[i]` the terms at the place `start + i`. Without a source, adds the entries themselves.
pub(super) fn accumulate<T: Scalar>(
    level: Level,
    target: &mut [T],
    terms: &[Term<T>],
    start: usize,
    coefficients: &[f64],
    source: Option<&[T]>,
) {
    if !terms.is_empty() {
        run_at(level, Line { target, terms, start, coefficients, source });
    }
}

struct Line<'a, T> {
    target: &'a mut [T],
    terms: &'a [Term<T>],
    start: usize,
    coefficients: &'a [f64],
    source: Option<&'a [T]>,
}

impl<T: Scalar> Kernel for Line<'_, T> {
    type Output = ();

    fn run<S: Simd>(self, simd: S) {
        along_line(simd, self.target, self.terms, self.start, self.coefficients, self.source);
    }
}

#[simd]
fn along_line<S: Simd, T: Scalar>(
    _: S,
    target: &mut [T],
    terms: &[Term<T>],
    start: usize,
    coefficients: &[f64],
    source: Option<&[T]>,
) {
    match target.len() {
        32.. => in_pieces::<T, 32>(target, terms, start, coefficients, source),
        8.. => in_pieces::<T, 8>(target, terms, start, coefficients, source),
        _ => in_pieces::<T, 1>(target, terms, start, coefficients, source),
    }
}

/// Sums `N` places at a time, in registers. The last piece overlaps the one before it, and gets the same sums there.
#[inline(always)]
fn in_pieces<T: Scalar, const N: usize>(
    target: &mut [T],
    terms: &[Term<T>],
    start: usize,
    coefficients: &[f64],
    source: Option<&[T]>,
) {
    let Some(&last) = target.last_chunk::<N>() else { return };
    let last_first = target.len() - N;
    for first in (0..last_first).step_by(N).chain([last_first]) {
        let (place, mut sums) = (start + first, last);
        if first < last_first {
            sums.copy_from_slice(&target[first..first + N]);
        }
        for term in terms {
            let factors = term.coefficient.map(|offset| &coefficients[place.wrapping_add_signed(offset)..][..N]);
            match (factors, source.map(|source| &source[place.wrapping_add_signed(term.offset)..][..N])) {
                (Some(factors), Some(source)) => {
                    (0..N).for_each(|i| sums[i] += term.value.times(factors[i]) * source[i])
                }
                (None, Some(source)) => (0..N).for_each(|i| sums[i] += term.value * source[i]),
                (Some(factors), None) => (0..N).for_each(|i| sums[i] += term.value.times(factors[i])),
                (None, None) => (0..N).for_each(|i| sums[i] += term.value),
            }
        }
        target[first..first + N].copy_from_slice(&sums);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_line_is_the_sum_of_its_entries_on_every_path() {
        let rng = &mut fastrand::Rng::with_seed(1);
        let [source, coefficients] = [(); 2].map(|()| (0..200).map(|_| rng.f64()).collect::<Vec<f64>>());
        let terms = [(2.0, -3, None), (-0.5, 7, Some(-2)), (1.5, 0, Some(4))];
        let terms = terms.map(|(value, offset, coefficient)| Term { value, offset, coefficient });
        for (level, length) in
            [Level::new(), Level::baseline()].into_iter().flat_map(|l| [0, 1, 8, 43, 127].map(|n| (l, n)))
        {
            let (mut products, mut entries) = (vec![1.0; length], vec![0.0; length]);
            accumulate(level, &mut products, &terms, 10, &coefficients, Some(&source));
            accumulate(level, &mut entries, &terms, 10, &coefficients, None);
            for i in 0..length {
                let entry = |term: &Term<f64>| term.entry(&coefficients, 10 + i);
                let product = |term: &Term<f64>| entry(term) * source[(10 + i).wrapping_add_signed(term.offset)];
                assert!((products[i] - 1.0 - terms.iter().map(product).sum::<f64>()).abs() < 1e-14);
                assert!((entries[i] - terms.iter().map(entry).sum::<f64>()).abs() < 1e-14);
            }
        }
    }
}
