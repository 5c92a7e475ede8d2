//! What the Ritz values of a matrix B say about the eigenvalues that they have not found.
//!
//! A converged Ritz value does not show that no greater eigenvalue hides from the iteration, so it ends on another
//! test. Let p be the characteristic polynomial of the Hessenberg matrix after m steps from the start v, and h its
//! subdiagonal. Then p(B) v = h₁ ⋯ hₘ vₘ₊₁, so a left eigenvector y of length 1, with the eigenvalue λ, has
//!
//! |yᴴ v| ≤ h₁ ⋯ hₘ / |p(λ)|.
//!
//! This holds for clustered and defective eigenvalues too. If the bound is tiny on a circle around the roots of p,
//! then an eigenvalue outside it would have to be all but absent from the random start.

use num_complex::Complex64;

/// The part of the start that an eigenvalue needs to be found, relative to the usual 1/√n. The chance of less is
/// the square of this.
const VISIBLE: f64 = 1e-4;

/// The roots of p, and h.
pub(super) struct Ritz {
    pub values: Vec<Complex64>,
    pub subdiagonal: Vec<f64>,
    /// The order n of B.
    pub order: usize,
}

impl Ritz {
    pub fn largest(&self) -> f64 {
        self.values.iter().fold(0.0, |largest, value| value.norm_sqr().max(largest)).sqrt()
    }

    /// Whether the basis spans an invariant space, so that every eigenvalue in the start is among the values.
    pub fn are_complete(&self) -> bool {
        self.values.len() == self.order || self.subdiagonal.contains(&0.0)
    }

    /// Whether a circle about zero, which holds the values, holds every visible eigenvalue too.
    pub fn enclose(&self, radius: f64) -> bool {
        // On the circle, |p| is least next to a root.
        let is_small_beside = |root: &Complex64| {
            let length = root.norm_sqr().sqrt();
            let point = if length > 0.0 { root * (radius / length) } else { radius.into() };
            let factors = self.values.iter().zip(&self.subdiagonal).map(|(root, h)| h * h / (point - root).norm_sqr());
            factors.product::<f64>() * self.order as f64 <= VISIBLE * VISIBLE
        };
        self.are_complete() || self.values.iter().all(is_small_beside)
    }
}
