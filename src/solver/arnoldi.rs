//! The spectral radius of a linear map, by Arnoldi's method with thick restarts.
//!
//! Unlike a ratio of norms, it settles when the dominant eigenvalues are complex, opposite or clustered.

use nalgebra::DMatrix;
use num_complex::Complex64;

use super::scalar::{add_multiple, norm, orthogonalise, scale};
use super::tally::Tally;
use crate::linalg::eigenpairs;
use crate::{Error, Progress, Result};

pub(super) const BASIS: usize = 40;
const KEPT: usize = 15;
/// The relative residual of a settled Ritz pair.
const TOLERANCE: f64 = 1e-6;

/// The greatest modulus of a Ritz value.
#[derive(Clone, Copy, Default)]
pub(crate) struct Radius {
    pub value: f64,
    /// How much greater the residuals of the leading Ritz pairs allow it to be, if the map is normal.
    pub uncertainty: f64,
}

/// The radius once it has settled, or else after `max_products`.
pub(crate) fn spectral_radius(
    mut map: impl FnMut(&[Complex64]) -> Result<Vec<Complex64>>,
    mut start: Vec<Complex64>,
    max_products: usize,
    progress: &Progress,
) -> Result<Radius> {
    let length = norm(&start);
    scale(&mut start, length.recip());
    // map(V) = V H + next · (the last row of `projection`), with V all of `basis` but the last.
    let (mut basis, mut projection) = (vec![start], DMatrix::zeros(BASIS + 1, BASIS));
    let (mut products, mut tally) = (0, Tally::new(progress, max_products));
    loop {
        tally.count()?;
        products += 1;
        let size = basis.len();
        let mut next = map(&basis[size - 1])?;
        let before = norm(&next);
        orthogonalise(&mut next, &basis, 2)
            .into_iter()
            .enumerate()
            .for_each(|(i, entry)| projection[(i, size - 1)] = entry);
        let length = norm(&next);
        if !length.is_finite() {
            return Err(Error::computation("the iteration on the matrices overflowed"));
        }
        projection[(size, size - 1)] = length.into();
        let exhausted = length <= 1e-12 * before;
        scale(&mut next, length.recip());
        basis.push(next);
        if !exhausted && !size.is_multiple_of(5) {
            continue;
        }

        let square = projection.view((0, 0), (size, size)).into_owned();
        let (values, vectors) = eigenpairs(&square)
            .ok_or_else(|| Error::computation("the eigenvalues of the Arnoldi matrix did not converge"))?;
        let mut order: Vec<usize> = (0..size).collect();
        order.sort_by(|&a, &b| values[b].norm().total_cmp(&values[a].norm()));
        let radius = values[order[0]].norm();
        let residual = |k: usize| length * vectors[(size - 1, k)].norm();
        // The next pairs must not be uncertain enough to overtake the first.
        let reach = order.iter().take(3).map(|&k| values[k].norm() + residual(k)).fold(radius, f64::max);
        if exhausted || reach <= radius * (1.0 + TOLERANCE) || products >= max_products {
            return Ok(Radius { value: radius, uncertainty: reach - radius });
        }
        if size == BASIS {
            let kept = vectors.select_columns(&order[..KEPT]).qr().q();
            let mut restarted = DMatrix::zeros(BASIS + 1, BASIS);
            restarted.view_mut((0, 0), (KEPT, KEPT)).copy_from(&(kept.adjoint() * square * &kept));
            restarted.view_mut((KEPT, 0), (1, KEPT)).copy_from(&(projection.rows(size, 1).into_owned() * &kept));
            let combination = |j: usize| {
                let mut sum = vec![Complex64::ZERO; basis[0].len()];
                (0..size).for_each(|i| add_multiple(&mut sum, kept[(i, j)], &basis[i]));
                progress.check().map(|()| sum)
            };
            basis = (0..KEPT).map(combination).chain([Ok(basis[size].clone())]).collect::<Result<_>>()?;
            projection = restarted;
        }
    }
}
