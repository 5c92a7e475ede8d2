//! All the peaks that a working set stands on.
//!
//! At its minimum over n parameters a factor has about n + 1 peaks of one height. A search for the supremum climbs the
//! most promising, and the minimiser would raise any that it leaves out. So each is followed, as in Remez's algorithm.

use std::array::from_fn;

use crate::Result;
use crate::fourier::{Function, Simplex};
use crate::linalg::Frequency;

/// Frequencies with this share of the greatest value are climbed from.
const ACTIVE: f64 = 0.9;
/// The first step of a climb, as a share of the box. None goes nearer to θ = 0, where a limit is the search's to take.
const STEP: f64 = 0.005;
/// The steps of a climb for each dimension.
const STEPS: usize = 40;
/// Tops that agree to this are copies, or else so level that one stands for all.
const ALIKE: f64 = 1e-8;

/// The local maxima above the highest of these frequencies, with their values.
pub(super) fn tops_near(function: &Function, frequencies: &[Frequency]) -> Result<Vec<(Frequency, f64)>> {
    let (domain, values) = (&function.domain, function.values(frequencies)?);
    let (steps, highest) = (from_fn(|axis| STEP * domain.width(axis)), values.iter().copied().fold(0.0, f64::max));
    let is_clear_of_zero = |theta: Frequency| domain.distance(theta, Some(steps)) > 1.0;
    let starts =
        frequencies.iter().zip(values).filter(|&(&theta, value)| value >= ACTIVE * highest && is_clear_of_zero(theta));
    let mut climbers: Vec<Simplex<3>> =
        starts.map(|(&theta, _)| Simplex::around(theta, &steps[..domain.dimension])).collect();
    let place = |climber: &Simplex<3>, theta: Frequency| {
        let in_box = from_fn(|axis| theta[axis].clamp(domain.lower[axis], domain.lower[axis] + domain.width(axis)));
        domain.confined(climber.origin, in_box)
    };
    for _ in 0..STEPS * domain.dimension {
        let trials: Vec<Frequency> = climbers.iter().map(|climber| place(climber, climber.trial())).collect();
        for ((climber, &theta), value) in climbers.iter_mut().zip(&trials).zip(function.values(&trials)?) {
            climber.tell(if is_clear_of_zero(theta) { value } else { f64::NAN });
        }
    }
    let mut tops: Vec<(Frequency, f64)> =
        climbers.iter().map(|climber| (place(climber, climber.best().0), climber.best().1)).collect();
    tops.sort_by(|a, b| b.1.total_cmp(&a.1));
    tops.dedup_by(|lower, higher| higher.1 - lower.1 <= ALIKE * higher.1);
    Ok(tops)
}
