//! Where a climb ends: beside a face, or against a singular frequency as a limit, a pole or rounded coefficients.

use super::approach::length;
use super::seed::Guide;
use super::singular::{Finder, OVER_USUAL};
use crate::Result;
use crate::fourier::function::Function;
use crate::fourier::peak::Peak;
use crate::linalg::{Frequency, LANES};

/// A ray towards θ = 0 spans at least this ratio of radii.
const SHORTEST_RAY: f64 = 0.1;
/// A climb to a pole ends only near the condition number at which the function is undefined, 1e14 or more. The value
/// is then large even for a pole of low order.
const POLE_CONDITION: f64 = 1e11;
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
        faces
            .into_iter()
            .find(|face| domain.faces_match() && (face - theta[a]).abs() < SETTLED_DISTANCE)
            .unwrap_or(theta[a])
    });
    let there = if moved == theta { value } else { function.values(&[moved])?[0] };
    Ok(if there >= value * (1.0 - SETTLED_LOSS) { (moved, there) } else { (theta, value) })
}

/// Follows the ray through the peak towards the singular θ = 0, down to |θ| = `nearest` or to the cut-off.
pub(super) fn limit(function: &Function, peak: Peak, nearest: f64) -> Result<Peak> {
    let ratio = (nearest / length(peak.theta)).min(SHORTEST_RAY).powf(1.0 / (LANES - 1) as f64);
    let ray: Vec<Frequency> = (0..LANES).map(|k| peak.theta.map(|t| t * ratio.powi(k as i32))).collect();
    let values = function.precise().values(&ray)?;
    let best = (0..LANES).fold(0, |best, k| if values[k] > values[best] { k } else { best });
    Ok(Peak { value: values[best], theta: ray[best], ..peak })
}

/// Whether the peak is huge because the climb has closed in on a singular frequency.
pub(super) fn is_pole(function: &Function, nearness: &Function, peak: &Peak) -> Result<bool> {
    if peak.value <= POLE_VALUE || peak.value.is_nan() {
        return Ok(false);
    }
    let (_, condition) = function.value_at(peak.theta)?;
    if condition <= POLE_CONDITION.max(OVER_USUAL * function.usual_condition()?) {
        return Ok(false);
    }
    // A symbol that is only nearly singular gives a peak that is high but finite.
    let start = (Guide::Inverses(function.worst_group(peak.theta)), peak.theta);
    Ok(Finder::beside(function, nearness, peak.theta).summits(&[start])?.iter().any(|summit| summit.is_singular))
}

/// The function without the frequencies at which rounded coefficients decide its value, if the peak is among them.
/// Only at θ = 0 is a typed stencil made exactly singular; elsewhere a climb would seek out the rounding error.
pub(super) fn trusted_part(function: &Function, peak: &Peak) -> Result<Option<Function>> {
    let limit = TRUSTED_OVER_USUAL * function.usual_condition()?;
    let is_blurred = !function.domain.exact && !peak.unbounded && function.value_at(peak.theta)?.1 > limit;
    Ok(is_blurred.then(|| function.clone().singular_above(limit)))
}
