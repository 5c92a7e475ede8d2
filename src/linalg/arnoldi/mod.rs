//! The spectral radius of one large matrix in each lane, by Arnoldi's method on a power of it.

mod ritz;
mod vectors;

use fearless_simd::prelude::*;
use num_complex::Complex64;

use super::complex::Complex;
use super::eigen::{normalise, triangularise};
use super::lanes::{Batch, LANES, Lanes, Vector, constant, lane_of, real};
use crate::Progress;
use ritz::Ritz;
pub(super) use vectors::Block;
use vectors::{balance, length_of, multiply, orthogonalise};

/// Up to this order the iteration cannot fail, as its basis can fill the space. At order 2048 it takes 67 MB.
const MAX_BASIS: usize = 256;
/// Rounding moves the radius ρ by about ε (‖a‖/ρ)², so beyond this ratio double precision keeps under nine digits.
const MAX_GROWTH: f64 = 3e3;
/// How many tolerances the radius may have moved since the test before, which had a fifth fewer steps.
const STEADY: f64 = 10.0;
const MAX_BALANCING_SWEEPS: usize = 8;

/// The memory of the iteration, which grows as it is needed.
pub(super) struct Arnoldi<R> {
    /// The diagonal D that balances the block, as D⁻¹ a D, and its inverse.
    scales: [Vec<R>; 2],
    /// One vector after the other.
    basis: Vec<Complex<R>>,
    /// The Hessenberg matrix, one column after the other, down to the subdiagonal.
    columns: Vec<Complex<R>>,
    scratch: Vec<Complex<R>>,
    steps: usize,
}

impl<R: Copy> Arnoldi<R> {
    pub fn new() -> Self {
        Self { scales: Default::default(), basis: Vec::new(), columns: Vec::new(), scratch: Vec::new(), steps: 0 }
    }

    /// The radius, to the relative `tolerance` unless it is below `floor`. It is infinite where the matrix is not
    /// finite, and NaN where the iteration fails or the precision is too low. No lane's radius above the floor
    /// depends on the floor, even in its last digit.
    pub fn radius<S: Simd>(&mut self, simd: S, block: &mut Block<R>, floor: f64, tolerance: f64) -> Batch<f64>
    where
        R: Lanes<S>,
    {
        let n = block.indices.len();
        let (power, size) = (block.plans[0].exponent(n), self.start(simd, block));
        let sizes = size.to_array();
        let mut radii = sizes.map(|size| (!size.is_finite()).then_some(f64::INFINITY));
        let (mut before, mut next_test, most) = ([f64::NAN; LANES], 4, n.min(MAX_BASIS));
        while radii.contains(&None) && self.steps < most {
            while self.steps < next_test.min(most) {
                if block.progress.is_cancelled() {
                    return [f64::NAN; LANES];
                }
                let (last, next) = self.basis[self.steps * n..].split_at_mut(n);
                multiply(simd, block, false, &self.scales, (power, size.recip()), last, next);
                orthogonalise(simd, &mut self.basis, n, &mut self.columns);
                self.basis.resize(self.basis.len() + n, real(simd, 0.0));
                self.steps += 1;
            }
            // A test costs steps³, so they come at growing intervals.
            next_test += next_test / 4 + 1;
            for (lane, ritz) in self.ritz_values(simd, n, block.progress).into_iter().enumerate() {
                let (Some(ritz), None) = (ritz, radii[lane]) else { continue };
                let (largest, size) = (ritz.largest(), sizes[lane]);
                let radius = size * largest.powf((power as f64).recip());
                // The circle bounds the radius only from above. A Ritz value that is no eigenvalue does not stay in place.
                let moved = (std::mem::replace(&mut before[lane], largest) - largest).abs();
                let is_steady = moved <= STEADY * power as f64 * tolerance * largest;
                let is_found =
                    (is_steady || ritz.are_complete()) && ritz.enclose(largest * (1.0 + power as f64 * tolerance));
                if is_found || (radius < floor && ritz.enclose((floor / size).powi(power as i32))) {
                    let growth = size * (n as f64).sqrt() / radius.max(floor);
                    let is_blurred = R::ROUNDOFF == f64::EPSILON && growth > MAX_GROWTH;
                    radii[lane] = Some(if is_blurred { f64::NAN } else { radius });
                }
            }
        }
        radii.map(|radius| radius.unwrap_or(f64::NAN))
    }

    /// Balances the block by the products of random vectors with it and its transpose (Chen and Demmel), and puts
    /// a random unit vector in the basis. Returns the block's root mean square singular value.
    fn start<S: Simd>(&mut self, simd: S, block: &mut Block<R>) -> Vector<S>
    where
        R: Lanes<S>,
    {
        let (n, mut rng) = (block.indices.len(), fastrand::Rng::with_seed(0));
        let start: Vec<Complex64> = (0..n).map(|_| Complex64::new(rng.f64() - 0.5, rng.f64() - 0.5)).collect();
        let length = start.iter().map(Complex64::norm_sqr).sum::<f64>().sqrt();
        self.basis.clear();
        self.basis.extend(start.iter().map(|entry| constant(simd, (entry / length).into())));
        self.basis.resize(2 * n, real(simd, 0.0));
        self.scratch.resize(n, real(simd, 0.0));
        self.scales = [(); 2].map(|()| vec![R::number(simd, 1.0); n]);
        (self.steps, self.columns) = (0, Vec::new());
        let (start, rows) = self.basis.split_at_mut(n);
        let once = (1, Vector::splat(simd, 1.0));
        for sweep in 0.. {
            multiply(simd, block, false, &self.scales, once, start, rows);
            multiply(simd, block, true, &self.scales, once, start, &mut self.scratch);
            if sweep == MAX_BALANCING_SWEEPS
                || block.progress.is_cancelled()
                || !balance(simd, rows, &self.scratch, &mut self.scales)
            {
                break;
            }
        }
        length_of(simd, rows)
    }

    /// The eigenvalues of the Hessenberg matrix, in the lanes where they are found.
    fn ritz_values<S: Simd>(&mut self, simd: S, order: usize, progress: &Progress) -> Batch<Option<Ritz>>
    where
        R: Lanes<S>,
    {
        let m = self.steps;
        self.scratch.clear();
        self.scratch.resize(m * m + 2 * m, real(simd, 0.0));
        let (h, work) = self.scratch.split_at_mut(m * m);
        (0..m).for_each(|j| (0..m.min(j + 2)).for_each(|i| h[i * m + j] = self.columns[place(i, j)]));
        let size = normalise(simd, h, m).to_array();
        let converged = triangularise(simd, h, m, work, progress)
            .select(Vector::splat(simd, 1.0), Vector::splat(simd, 0.0))
            .to_array();
        std::array::from_fn(|lane| {
            let values = (0..m).map(|i| lane_of(&h[i * m + i], lane) * size[lane]);
            let subdiagonal = (0..m).map(|j| lane_of(&self.columns[place(j + 1, j)], lane).re);
            (converged[lane] > 0.0 && size[lane].is_finite()).then(|| Ritz {
                values: values.collect(),
                subdiagonal: subdiagonal.collect(),
                order,
            })
        })
    }

    /// The dominant Ritz vector of the last iteration in one lane.
    pub fn dominant_vector<S: Simd>(&self, lane: usize) -> Option<Vec<Complex64>>
    where
        R: Lanes<S>,
    {
        let entry =
            |i: usize, j: usize| if i > j + 1 { Complex64::ZERO } else { lane_of(&self.columns[place(i, j)], lane) };
        let (values, vectors) = super::eigenpairs(&nalgebra::DMatrix::from_fn(self.steps, self.steps, entry))?;
        let dominant = vectors.column((0..self.steps).max_by(|&a, &b| values[a].norm().total_cmp(&values[b].norm()))?);
        let component = |(i, scale): (usize, &R)| {
            let terms = self.basis.chunks(self.scales[0].len()).zip(&dominant);
            terms.map(|(vector, weight)| lane_of(&vector[i], lane) * weight).sum::<Complex64>()
                * scale.leading().as_slice()[lane]
        };
        Some(self.scales[0].iter().enumerate().map(component).collect())
    }
}

/// Where entry (i, j) of the Hessenberg matrix is kept.
fn place(i: usize, j: usize) -> usize {
    j * (j + 3) / 2 + i
}
