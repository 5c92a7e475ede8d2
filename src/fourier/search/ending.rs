//! Where a climb ends: beside a face, or against a singular frequency as a limit, a pole or rounded coefficients.

use super::lattice::NEAREST_TO_SINGULAR;
use crate::Result;
use crate::fourier::function::{Function, Peak};
use crate::linalg::{Frequency, LANES};

/// A ray spans at least this ratio of radii, which tells growth from a slow approach to a limit.
const SHORTEST_RAY: f64 = 0.1;
/// Growth like |θ| to this power or faster has no limit. True poles have −1/2 at least, as a root of −1 for two steps.
const UNBOUNDED_POWER: f64 = -0.25;
/// A smaller value may be the rounding error of an exact method, and that grows towards θ = 0 too.
const NOISE: f64 = 1e-6;
/// A climb to a pole ends only near the condition number at which the function is undefined, 1e14 or more, and far
/// above its usual one. The value is then large even for a pole of low order.
const POLE_CONDITION: f64 = 1e11;
const POLE_OVER_USUAL: f64 = 1e6;
const POLE_VALUE: f64 = 1e3;
/// At this multiple of the usual condition number, the rounding of typed coefficients moves a value by about 1e-8. A
/// second-order operator is then 1e-4 from its singular point, and as near to its limit.
const TRUSTED_OVER_USUAL: f64 = 1e8;
/// A climb that has settled in its values is this near to the top in θ, and has lost no more than that share.
const SETTLED_DISTANCE: f64 = 1e-4;
const SETTLED_LOSS: f64 = 1e-12;

/// Moves a peak onto the faces that it lies beside, where symmetry often puts it, unless it is lower there.
pub(super) fn on_faces(function: &Function, (theta, value): (Frequency, f64)) -> Result<(Frequency, f64)> {
    let domain = &function.domain;
    let moved: Frequency = std::array::from_fn(|a| {
        let faces = [domain.lower[a], domain.lower[a] + domain.width(a)];
        faces.into_iter().find(|face| domain.periodic && (face - theta[a]).abs() < SETTLED_DISTANCE).unwrap_or(theta[a])
    });
    let there = if moved == theta { value } else { function.values(&[moved])?[0] };
    Ok(if there >= value * (1.0 - SETTLED_LOSS) { (moved, there) } else { (theta, value) })
}

fn usual_condition(function: &Function) -> Result<f64> {
    Ok(function.value_at(function.domain.generic_point())?.1)
}

/// Follows the ray through the peak towards the singular θ = 0, as far as the coefficients' digits allow.
pub(super) fn limit(function: &Function, peak: Peak) -> Result<Peak> {
    let (value, theta, mut unbounded) = best_on_ray(function, peak.theta)?;
    // Beside a line of poles, that ray has no more values. Any other comes nearer to the line as it goes in.
    if value > POLE_VALUE && !unbounded {
        let other = function.domain.generic_point();
        unbounded = best_on_ray(function, other.map(|t| t * length(peak.theta) / length(other)))?.2;
    }
    Ok(Peak { value, theta, unbounded, ..peak })
}

fn length(theta: Frequency) -> f64 {
    theta.iter().map(|t| t * t).sum::<f64>().sqrt()
}

/// The greatest value from `start` inwards, its place, and whether the values grow without bound.
fn best_on_ray(function: &Function, start: Frequency) -> Result<(f64, Frequency, bool)> {
    let ratio = (NEAREST_TO_SINGULAR / length(start)).min(SHORTEST_RAY).powf(1.0 / (LANES - 1) as f64);
    let ray: Vec<Frequency> = (0..LANES).map(|k| start.map(|t| t * ratio.powi(k as i32))).collect();
    let values = function.precise().values(&ray)?;
    let best = (0..LANES).fold(0, |best, k| if values[k] > values[best] { k } else { best });
    let unbounded =
        best > 0 && values[best] > NOISE && values[best] > values[0] * ratio.powf(UNBOUNDED_POWER * best as f64);
    Ok((values[best], ray[best], unbounded))
}

/// Marks a peak that is huge because the climb has closed in on a singular frequency.
pub(super) fn pole(function: &Function, peak: Peak) -> Result<Peak> {
    let unbounded = peak.value > POLE_VALUE && {
        let (_, condition) = function.value_at(peak.theta)?;
        condition > POLE_CONDITION && condition > POLE_OVER_USUAL * usual_condition(function)?
    };
    Ok(Peak { unbounded, ..peak })
}

/// The function without the frequencies at which rounded coefficients decide its value, if the peak is among them.
/// Only at θ = 0 is a typed stencil made exactly singular; elsewhere a climb would seek out the rounding error.
pub(super) fn trusted_part(function: &Function, peak: &Peak) -> Result<Option<Function>> {
    let limit = TRUSTED_OVER_USUAL * usual_condition(function)?;
    let is_blurred = !function.domain.exact && !peak.unbounded && function.value_at(peak.theta)?.1 > limit;
    Ok(is_blurred.then(|| function.clone().singular_above(limit)))
}
