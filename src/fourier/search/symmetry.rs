//! The reflections of θ that leave a function as it is, so that a lattice need not repeat their images.
//!
//! The radius alone cannot show a symmetry, as a ridge elsewhere may belong to an eigenvalue that is small here. But
//! |Σ λᵏ|² over all eigenvalues is analytic in θ, so if it agrees at points with no special place, it does everywhere.

use num_complex::Complex64;

use crate::fourier::function::Function;
use crate::linalg::Frequency;
use crate::{Progress, Result};

/// Lattices with fewer operations take some milliseconds, which is not worth a test.
const LEAST_WORK: usize = 300_000_000;
/// The sums agree to this share of Σ |λ|ᵏ. Element matrices are symmetric only up to rounding.
const TOLERANCE: f64 = 1e-9;
/// The test points, as multiples of the generic one. Terms of lower order, such as a weak flow, show only near zero.
const SCALES: [f64; 2] = [1.0, 0.01];

/// θₐ ↔ sign θ_b for the axes a ≤ b. It is a flip if they are equal, and otherwise a mirror on a diagonal.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Reflection {
    axes: [usize; 2],
    sign: f64,
}

impl Reflection {
    fn image(self, theta: Frequency) -> Frequency {
        let (mut image, [a, b]) = (theta, self.axes);
        (image[a], image[b]) = (self.sign * theta[b], self.sign * theta[a]);
        image
    }

    /// Whether `theta` may be left to its image. Of all images of a point, the one that is greatest in its last
    /// component, then in the one before, is never left.
    pub fn repeats(self, theta: Frequency) -> bool {
        self.image(theta)[self.axes[1]] > theta[self.axes[1]]
    }

    /// The symmetries of `function` and of the `hole`, if `points` evaluations take long enough to look for them.
    pub fn of(function: &Function, hole: Option<Frequency>, points: usize) -> Result<Vec<Self>> {
        let domain = &function.domain;
        let pairs = (0..domain.dimension).flat_map(|b| (0..=b).map(move |a| [a, b]));
        let candidates: Vec<Self> = pairs
            .filter(|&[a, b]| domain.period[a] == domain.period[b])
            .flat_map(|axes| [-1.0, 1.0].map(|sign| Self { axes, sign }))
            .filter(|mirror| mirror.sign < 0.0 || mirror.axes[0] < mirror.axes[1])
            .filter(|mirror| {
                let [own, image] = [domain.generic_point(), mirror.image(domain.generic_point())]
                    .map(|theta| domain.distance(theta, hole));
                hole.is_none() || (own - image).abs() <= TOLERANCE * own
            })
            .collect();
        let probes: Vec<Frequency> = SCALES
            .iter()
            .map(|scale| domain.generic_point().map(|t| scale * t))
            .flat_map(|theta| [theta].into_iter().chain(candidates.iter().map(move |mirror| mirror.image(theta))))
            .collect();
        let work = points.saturating_mul(function.cost());
        let complete = match function.clone().with_eigenvalues() {
            Ok(complete) if domain.faces_match() && work > LEAST_WORK.max(3 * probes.len() * complete.cost()) => {
                complete
            }
            _ => return Ok(Vec::new()),
        };
        let spectra = complete.spectra(probes.len(), |k| probes[k], &Progress::default())?;
        let holds =
            |k: usize| spectra.chunks(candidates.len() + 1).all(|spectra| are_alike(&spectra[0], &spectra[k + 1]));
        Ok((0..candidates.len()).filter(|&k| holds(k)).map(|k| candidates[k]).collect())
    }
}

/// Whether two spectra are the same up to conjugation, by the sums of their first powers. Unlike the eigenvalues
/// themselves, these keep their digits where a matrix is defective.
fn are_alike(a: &[Complex64], b: &[Complex64]) -> bool {
    let sum = |values: &[Complex64], k: i32| values.iter().map(|value| value.powi(k)).sum::<Complex64>().norm();
    let size = |k: i32| a.iter().map(|value| value.norm().powi(k)).sum::<f64>();
    !a.is_empty() && a.len() == b.len() && (1..=4).all(|k| (sum(a, k) - sum(b, k)).abs() <= TOLERANCE * size(k))
}
