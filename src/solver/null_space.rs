//! Singular systems, such as those of Neumann's problem or of an enclosed flow.

use super::hierarchy::Hierarchy;
use super::matrix::GridMatrix;
use super::scalar::{Scalar, add_multiple, norm, orthogonalise, random_vector, scale};
use super::tally::Tally;
use super::unknowns::Unknowns;
use crate::Result;

/// The cycles within which a residual must come to rest.
const MAX_CYCLES: usize = 300;
/// A residual has come to rest once a cycle changes its norm by less than this share.
const AT_REST: f64 = 1e-6;
/// A right-hand side from the range must get this far below the misfit, or the cycle itself is to blame.
const CLEARLY_LESS: f64 = 1e-3;
/// A product with A counts as zero below this share of the product with a rough vector of the same size.
const ROUNDING: f64 = 1e-13;

/// The relative residual that no x gets rid of, if b is not in the range of A.
///
/// No basis of the null space is needed. The cycle comes to rest at a residual above rounding, though it converges
/// for a right-hand side that is known to be in the range.
pub(crate) fn misfit<T: Scalar>(hierarchy: &mut Hierarchy<T>, b: &[T]) -> Result<Option<f64>> {
    let rough = random_vector(b.len(), 0);
    let fitting = hierarchy.operator.apply(&rough);
    let (gain, mut work) = (norm(&fitting) / norm(&rough), Vec::new());
    let progress = hierarchy.operator.target.progress().clone();
    // The last relative residual, which is zero at the level of rounding, and whether it has come to rest.
    let mut rest = |b: &[T]| -> Result<(f64, bool)> {
        hierarchy.start(None, Some(b));
        let (mut before, mut tally) = (f64::INFINITY, Tally::new(&progress, MAX_CYCLES));
        for _ in 0..MAX_CYCLES {
            tally.count()?;
            hierarchy.cycle()?;
            let residual = hierarchy.residual_norm(&mut work);
            if !residual.is_finite() {
                return Ok((f64::INFINITY, false));
            } else if residual <= ROUNDING * gain * norm(&hierarchy.iterate()) {
                return Ok((0.0, false));
            } else if (residual - before).abs() <= AT_REST * residual {
                return Ok((residual / norm(b), true));
            }
            before = residual;
        }
        Ok((before / norm(b), false))
    };
    let (misfit, is_at_rest) = rest(b)?;
    Ok((is_at_rest && rest(&fitting)?.0 < CLEARLY_LESS * misfit).then_some(misfit))
}

/// Takes out of x the null vectors of A that are constant in each field.
pub(crate) fn remove_constants<T: Scalar>(operator: &GridMatrix<T>, x: &mut [T]) -> Result<()> {
    let space = &operator.target;
    let counts: Vec<usize> = space.fields.iter().map(|&field| Unknowns::new(&space.mesh, &[field]).count()).collect();
    let spread = |values: &[T]| -> Vec<T> {
        values.iter().zip(&counts).flat_map(|(&value, &count)| std::iter::repeat_n(value, count)).collect()
    };
    // Orthonormal images under A, the constants that they are images of, and orthonormal null vectors.
    let (mut images, mut constants, mut null) = (Vec::new(), Vec::<Vec<T>>::new(), Vec::new());
    for slot in 0..counts.len() {
        space.progress().check()?;
        let mut constant: Vec<T> = (0..counts.len()).map(|other| T::from(f64::from(other == slot))).collect();
        let vector = spread(&constant);
        let rough: Vec<T> = random_vector::<T>(x.len(), 0).into_iter().zip(&vector).map(|(a, &b)| a * b).collect();
        let mut image = operator.apply(&vector);
        for (part, earlier) in orthogonalise(&mut image, &images, 2).into_iter().zip(&constants) {
            add_multiple(&mut constant, -part, earlier);
        }
        let length = norm(&image);
        if length > ROUNDING * counts.len() as f64 * norm(&operator.apply(&rough)) {
            [&mut image, &mut constant].into_iter().for_each(|vector| scale(vector, length.recip()));
            images.push(image);
            constants.push(constant);
        } else {
            let mut vector = spread(&constant);
            orthogonalise(&mut vector, &null, 2);
            let length = norm(&vector);
            scale(&mut vector, length.recip());
            null.push(vector);
        }
    }
    orthogonalise(x, &null, 1);
    Ok(())
}
