//! The block bidiagonal system own δₖ = right + previous δₖ₋₁ along a piece of a grid line.

use fearless_simd::Simd;
use fearless_simd_macros::simd;

use super::scalar::Scalar;
use crate::linalg::{Kernel, Level, run_at};

/// The most nodes in a piece, so that all its numbers stay in the first cache.
pub(super) const PIECE: usize = 136;

/// For nodes with `F` unknowns each.
pub(super) struct Recurrence<T, const F: usize> {
    pub length: usize,
    pub right: [[T; PIECE]; F],
    pub own: [[[T; PIECE]; F]; F],
    pub previous: [[[T; PIECE]; F]; F],
    /// δ at the node before the piece, and afterwards at its last.
    pub carried: [T; F],
}

impl<T: Scalar, const F: usize> Recurrence<T, F> {
    pub fn new() -> Self {
        let zeros = [[T::default(); PIECE]; F];
        Self { length: 0, right: zeros, own: [zeros; F], previous: [zeros; F], carried: [T::default(); F] }
    }

    /// Makes equation `i` of a node read δ = 0.
    pub fn skip(&mut self, i: usize, node: usize) {
        self.right[i][node] = T::default();
        for j in 0..F {
            (self.own[i][j][node], self.previous[i][j][node]) = (T::from(f64::from(i == j)), T::default());
        }
    }

    /// Overwrites `right` with δ.
    pub fn solve(&mut self, level: Level, rising: bool) {
        run_at(level, &mut *self);
        let (mut delta, length) = (self.carried, self.length.min(PIECE));
        let mut advance = |node: usize| {
            delta = std::array::from_fn(|i| {
                (0..F).fold(self.right[i][node], |sum, j| sum + self.previous[i][j][node] * delta[j])
            });
            (0..F).for_each(|i| self.right[i][node] = delta[i]);
        };
        if rising {
            (0..length).for_each(&mut advance)
        } else {
            (0..length).rev().for_each(&mut advance)
        }
        self.carried = delta;
    }
}

impl<T: Scalar, const F: usize> Kernel for &mut Recurrence<T, F> {
    type Output = ();

    fn run<S: Simd>(self, simd: S) {
        divide_by_own(simd, self);
    }
}

/// The nodes are independent here, so this runs in vectors and leaves little for the recurrence to wait on.
#[simd]
fn divide_by_own<S: Simd, T: Scalar, const F: usize>(_: S, system: &mut Recurrence<T, F>) {
    for node in 0..system.length.min(PIECE) {
        let inverse = invert::<T, F>(std::array::from_fn(|i| std::array::from_fn(|j| system.own[i][j][node])));
        let times = |column: [T; F]| -> [T; F] {
            inverse.map(|row| (1..F).fold(row[0] * column[0], |sum, k| sum + row[k] * column[k]))
        };
        let right = times(std::array::from_fn(|i| system.right[i][node]));
        (0..F).for_each(|i| system.right[i][node] = right[i]);
        for j in 0..F {
            let column = times(std::array::from_fn(|i| system.previous[i][j][node]));
            (0..F).for_each(|i| system.previous[i][j][node] = column[i]);
        }
    }
}

/// The inverse by cofactors; zero if there is none, as where ε and β both vanish.
#[inline(always)]
fn invert<T: Scalar, const F: usize>(a: [[T; F]; F]) -> [[T; F]; F] {
    let cofactor = |i: usize, j: usize| match F {
        1 => T::from(1.0),
        2 if i == j => a[(i + 1) % F][(j + 1) % F],
        2 => -a[(i + 1) % F][(j + 1) % F],
        _ => {
            a[(i + 1) % F][(j + 1) % F] * a[(i + 2) % F][(j + 2) % F]
                - a[(i + 1) % F][(j + 2) % F] * a[(i + 2) % F][(j + 1) % F]
        }
    };
    let determinant = (1..F).fold(a[0][0] * cofactor(0, 0), |sum, j| sum + a[0][j] * cofactor(0, j));
    let scale = if determinant.size() > 1e-305 { T::from(1.0) / determinant } else { T::default() };
    std::array::from_fn(|i| std::array::from_fn(|j| cofactor(j, i) * scale))
}
