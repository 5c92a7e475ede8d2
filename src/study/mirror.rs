//! One choice among the mirror images of a map's peak, so that all maps mark the same one.

use crate::Result;

/// A place on a map, with 0 for the second coordinate of a curve.
pub(super) type Place = [f64; 2];

/// Values that agree to this relative error are taken for the same peak.
const TOLERANCE: f64 = 1e-7;

/// Of the images of `peak` in the axes and diagonals that have its value, the one nearest to the origin, and of those
/// the furthest to the right and then the highest.
///
/// `shown` moves a place into the window by a period, if it can. An even function needs no evaluation at −`peak`, which
/// also serves a pole or a limit.
pub(super) fn preferred_image(
    peak: Place,
    is_even: bool,
    shown: impl Fn(Place) -> Option<Place>,
    values_at: impl FnOnce(&[Place]) -> Result<Vec<f64>>,
) -> Result<Place> {
    let [x, y] = peak;
    let images = [[-x, -y], [-x, y], [x, -y], [y, x], [-y, -x], [-y, x], [y, -x]].map(shown);
    let places: Vec<Place> = std::iter::once(peak).chain(images.into_iter().flatten()).collect();
    let values = values_at(&places)?;
    let is_peak = |&k: &usize| k == 0 || (values[k] - values[0]).abs() <= TOLERANCE * values[0].abs();
    let peaks = (0..places.len()).filter(is_peak).map(|k| places[k]).chain(images[0].filter(|_| is_even));
    // The search places a peak only so well, and its errors must not decide.
    let rounded = |length: f64| (1e4 * length / x.hypot(y)).round() as i64;
    let preferred = peaks.min_by_key(|&[x, y]| [rounded(x.hypot(y)), -rounded(x), -rounded(y)]);
    // Adding zero turns −0 into 0.
    Ok(preferred.unwrap_or(peak).map(|coordinate| coordinate + 0.0))
}
