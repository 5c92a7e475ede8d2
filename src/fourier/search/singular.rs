//! Isolated frequencies other than θ = 0 at which the coarsest operator is singular, as at graphene's Dirac points.
//!
//! About such a point the function depends on the direction at every scale, so it needs graded lattices too.

use super::lattice::Lattice;
use crate::Result;
use crate::fourier::domain::Domain;
use crate::fourier::function::{Evaluator, Function};
use crate::fourier::simplex::Simplex;
use crate::linalg::{Frequency, LANES};

/// The lattice's sharpest peaks that are followed. A valley brings many, so they must not take all the places.
const CANDIDATES: usize = 4 * LANES;
/// A simplex gains a digit in about 8 steps for each dimension, and a cone is singular only in the last of 14.
const STEPS_FOR_EACH_DIMENSION: usize = 200;
/// A simplex that is this level has reached a top, and there is none at a singular point.
const LEVEL: f64 = 1e-3;
/// Climbs to one point end within this share of the lattice's spacing, while those to a curve land all along it.
const SAME_POINT: f64 = 0.05;

/// The points at which `function` is undefined for that reason. Of θ and −θ, an even function gets one.
pub(super) fn points(
    function: &Function,
    nearness: &Function,
    whole: &Lattice,
    is_zero_singular: bool,
) -> Result<Vec<Frequency>> {
    let domain = &function.domain;
    let mut finder = Finder { nearness: nearness.evaluator(), domain, spacing: whole.spacing, is_zero_singular };
    let (mut seen, mut points) = (Vec::new(), Vec::new());
    let mut peaks = whole.sharp_peaks(&whole.nearness);
    peaks.sort_by(|a, b| b.1.total_cmp(&a.1));
    let starts: Vec<Frequency> = peaks.into_iter().take(CANDIDATES).map(|peak| peak.0).collect();
    for point in starts.chunks(LANES).map(|team| finder.arrivals(team)).collect::<Result<Vec<_>>>()?.concat() {
        if seen.iter().any(|&other| is_within(domain, point, other, whole.spacing)) {
            continue;
        }
        seen.push(point);
        let corner = |k: usize| -> Frequency {
            let side = |a: usize| if k >> a & 1 == 1 { 0.3 } else { -0.4 };
            std::array::from_fn(|a| point[a] + side(a) * whole.spacing[a])
        };
        let again = finder.arrivals(&Vec::from_iter((0..1 << domain.dimension).map(corner)))?;
        let near = whole.spacing.map(|step| SAME_POINT * step);
        if again.iter().all(|&other| is_within(domain, point, other, near)) && function.values(&[point])?[0].is_nan() {
            points.push(point);
        }
    }
    Ok(points)
}

/// Whether a harmonic of `theta`, or for an even function of −`theta`, is no farther from `centre` than `reach`.
pub(super) fn is_within(domain: &Domain, theta: Frequency, centre: Frequency, reach: Frequency) -> bool {
    [1.0, -1.0].iter().take(1 + usize::from(domain.even)).any(|sign| {
        // Moved to the middle of the box, a short difference does not wrap around.
        let middle = |a: usize| domain.lower[a] + domain.width(a) / 2.0;
        let moved = domain.base_of(std::array::from_fn(|a| middle(a) + sign * theta[a] - centre[a]));
        (0..domain.dimension).all(|a| (moved[a] - middle(a)).abs() <= reach[a])
    })
}

struct Finder<'a> {
    nearness: Evaluator<'a>,
    domain: &'a Domain,
    spacing: Frequency,
    is_zero_singular: bool,
}

impl Finder<'_> {
    /// The singular frequencies that climbs from these starts come to, but for θ = 0.
    fn arrivals(&mut self, starts: &[Frequency]) -> Result<Vec<Frequency>> {
        let (dimension, steps) = (self.domain.dimension, self.spacing.map(|step| 0.37 * step));
        let mut climbers: Vec<Simplex<3>> =
            starts.iter().map(|&start| Simplex::around(start, &steps[..dimension])).collect();
        let mut arrivals = Vec::new();
        for _ in 0..STEPS_FOR_EACH_DIMENSION * dimension {
            let has_come_to_zero =
                |theta| self.is_zero_singular && is_within(self.domain, theta, [0.0; 3], self.spacing);
            climbers.retain(|climber| !climber.has_settled(LEVEL) && !has_come_to_zero(climber.trial()));
            if climbers.is_empty() {
                break;
            }
            let trials = std::array::from_fn(|lane| climbers[lane.min(climbers.len() - 1)].trial());
            let mut values = self.nearness.values(&trials, 0.0)?.into_iter();
            climbers.retain_mut(|climber| match values.next().filter(|value| !value.is_nan()) {
                Some(value) => {
                    climber.tell(value);
                    true
                }
                None => {
                    arrivals.push(climber.trial());
                    false
                }
            });
        }
        Ok(arrivals)
    }
}
