//! A bound on the spectral radius of a matrix E of Taylor models.
//!
//! Let V nearly diagonalise E at the centre, let W be near V⁻¹, and F = I − WV. If M bounds the moduli of WEV on the
//! box, then |V⁻¹EV| ≤ (I − |F|)⁻¹M, and for any positive vector x
//!
//! ρ(E) ≤ maxᵢ (Mx)ᵢ/xᵢ / (1 − maxᵢ (|F|x)ᵢ/xᵢ).
//!
//! Nothing rests on how good V, W and x are. The bound is tight if x is the Perron vector of M.

use nalgebra::DMatrix;
use num_complex::Complex64;

use super::taylor::{Accumulator, Bound, ROUNDING, Taylor, modulus};
use crate::linalg::schur;

/// Two eigenvalues are not separated if that takes a greater multiple of one basis vector in another. What couples
/// them stays in the triangle, where x scales it down.
const MAX_SHEAR: f64 = 30.0;
const BALANCING_SWEEPS: usize = 6;
/// M is squared so often for its Perron vectors, whose entries are kept above this share of the largest.
const SQUARINGS: usize = 11;
const LEAST_SHARE: f64 = 1e-7;

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct RadiusBound {
    /// Infinite if there is none.
    pub bound: Bound,
    /// About the radius at the centre of the box.
    pub at_centre: f64,
}

impl RadiusBound {
    /// No bound, because of something with this `variation`.
    pub fn unknown(variation: Bound) -> Self {
        Self { bound: Bound { value: f64::INFINITY, ..variation }, at_centre: 0.0 }
    }

    pub fn max(self, other: Self) -> Self {
        let bound = if other.bound.value > self.bound.value { other.bound } else { self.bound };
        Self { bound, at_centre: self.at_centre.max(other.at_centre) }
    }
}

/// The entries are by rows.
pub(super) fn radius<const N: usize>(entries: &[Taylor<N>]) -> RadiusBound {
    let found = match entries {
        [only] => Some(RadiusBound { bound: only.greatest(), at_centre: modulus(only.centre()) }),
        _ => in_eigenbasis(entries),
    };
    found.filter(|radius| radius.bound.value.is_finite()).unwrap_or_else(|| {
        RadiusBound::unknown(entries.iter().fold(Bound::default(), |sum, entry| sum + entry.tail(1)))
    })
}

fn in_eigenbasis<const N: usize>(entries: &[Taylor<N>]) -> Option<RadiusBound> {
    let n = entries.len().isqrt();
    let Eigenbasis { vectors, inverse, at_centre } = Eigenbasis::of(entries, n)?;
    let combination = |term: &dyn Fn(usize) -> Complex64, models: &mut dyn Iterator<Item = &Taylor<N>>| {
        let mut sum = Accumulator::default();
        models.enumerate().for_each(|(k, model)| sum.add_multiple(term(k), 0.0, model));
        sum.total()
    };
    let places = || (0..n).flat_map(|i| (0..n).map(move |j| (i, j)));
    let half: Vec<Taylor<N>> =
        places().map(|(i, j)| combination(&|k| vectors[(k, j)], &mut entries[i * n..][..n].iter())).collect();
    let bounds: Vec<Bound> =
        places().map(|(i, j)| combination(&|k| inverse[(i, k)], &mut half[j..].iter().step_by(n)).greatest()).collect();
    if !bounds.iter().all(|bound| bound.value.is_finite()) {
        return None;
    }

    let moduli: Vec<f64> = bounds.iter().map(|bound| bound.value).collect();
    let (left, right) = perron_vectors(&moduli, n);
    let share = ROUNDING + n as f64 * f64::EPSILON;
    let defect = |(i, j): (usize, usize)| {
        let terms = (0..n).map(|k| inverse[(i, k)] * vectors[(k, j)]);
        (terms.clone().sum::<Complex64>() - f64::from(i == j)).l1_norm()
            + share * terms.map(|term| term.l1_norm()).sum::<f64>()
    };
    let ratio = |matrix: &[f64]| {
        let of_row = |(row, own): (&[f64], &f64)| row.iter().zip(&right).map(|(entry, x)| entry * x).sum::<f64>() / own;
        // A NaN must not be passed over.
        matrix
            .chunks(n)
            .zip(&right)
            .map(of_row)
            .fold(0.0, |most: f64, ratio| if most >= ratio || most.is_nan() { most } else { ratio })
            * (1.0 + share)
    };
    let defect = Some(ratio(&places().map(defect).collect::<Vec<f64>>())).filter(|&defect| defect < 0.5)?;
    let weighted =
        places().zip(&bounds).fold(Bound::default(), |sum, ((i, j), &bound)| sum + bound * (left[i] * right[j]));
    Some(RadiusBound {
        bound: Bound { value: ratio(&moduli) / (1.0 - defect) * (1.0 + ROUNDING), ..weighted },
        at_centre,
    })
}

/// V and W.
struct Eigenbasis {
    vectors: DMatrix<Complex64>,
    inverse: DMatrix<Complex64>,
    at_centre: f64,
}

impl Eigenbasis {
    /// The Schur basis of the balanced centre, sheared until the triangle is as diagonal as it can safely be.
    fn of<const N: usize>(entries: &[Taylor<N>], n: usize) -> Option<Self> {
        let scales = balancing(&entries.iter().map(|entry| entry.tail(0).value).collect::<Vec<f64>>(), n);
        let (unitary, mut triangle) =
            schur(&DMatrix::from_fn(n, n, |i, j| entries[i * n + j].centre() * (scales[j] / scales[i])))?;
        let mut vectors = DMatrix::from_fn(n, n, |i, j| unitary[(i, j)] * scales[i]);
        let mut inverse = DMatrix::from_fn(n, n, |i, j| unitary[(j, i)].conj() / scales[j]);
        for (i, j) in (1..n).flat_map(|j| (0..j).rev().map(move |i| (i, j))) {
            let shear = triangle[(i, j)] / (triangle[(j, j)] - triangle[(i, i)]);
            if modulus(shear) <= MAX_SHEAR {
                for k in 0..n {
                    let (in_triangle, in_vectors) =
                        (if k <= i { triangle[(k, i)] } else { Complex64::ZERO }, vectors[(k, i)]);
                    triangle[(k, j)] += shear * in_triangle;
                    vectors[(k, j)] += shear * in_vectors;
                }
                for k in 0..n {
                    let (in_triangle, in_inverse) =
                        (if k >= j { triangle[(j, k)] } else { Complex64::ZERO }, inverse[(j, k)]);
                    triangle[(i, k)] -= shear * in_triangle;
                    inverse[(i, k)] -= shear * in_inverse;
                }
            }
        }
        Some(Self { vectors, inverse, at_centre: (0..n).fold(0.0, |most, i| modulus(triangle[(i, i)]).max(most)) })
    }
}

/// The diagonal D that gives each row of D⁻¹ `sizes` D about the sum of its column.
fn balancing(sizes: &[f64], n: usize) -> Vec<f64> {
    let mut scales = vec![1.0; n];
    for i in (0..BALANCING_SWEEPS).flat_map(|_| 0..n) {
        let others = || (0..n).filter(|&j| j != i);
        let row: f64 = others().map(|j| sizes[i * n + j] * scales[j]).sum();
        let column: f64 = others().map(|j| sizes[j * n + i] / scales[j]).sum();
        scales[i] = (row / column).sqrt().clamp(1e-12, 1e12);
    }
    scales
}

/// About the left and the right one, from a high power of the matrix. A shift keeps that from oscillating.
fn perron_vectors(matrix: &[f64], n: usize) -> (Vec<f64>, Vec<f64>) {
    let largest = |numbers: &[f64]| numbers.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
    let shift =
        (0..n).flat_map(|i| (0..n).map(move |j| (matrix[i * n + j] * matrix[j * n + i]).sqrt())).fold(0.0, f64::max);
    let mut power = matrix.to_vec();
    power.iter_mut().step_by(n + 1).for_each(|entry| *entry += 0.25 * shift);
    for _ in 0..SQUARINGS {
        let scale = largest(&power).recip();
        // ProductTable of smaller entries would be subnormal, and slow.
        power.iter_mut().for_each(|entry| *entry = (*entry * scale).max(1e-100));
        let mut square = vec![0.0; n * n];
        for (target, row) in square.chunks_mut(n).zip(power.chunks(n)) {
            for (&factor, other) in row.iter().zip(power.chunks(n)) {
                target.iter_mut().zip(other).for_each(|(sum, entry)| *sum += factor * entry);
            }
        }
        power = square;
    }
    let normalised = |sums: Vec<f64>| sums.iter().map(|sum| (sum / largest(&sums)).max(LEAST_SHARE)).collect();
    let left = normalised((0..n).map(|j| power[j..].iter().step_by(n).sum()).collect());
    (left, normalised(power.chunks(n).map(|row| row.iter().sum()).collect()))
}
