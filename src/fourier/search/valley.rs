//! Thin valleys in which a symbol is nearly singular. Ridges of the function run along them.
//!
//! A ridge may be invisible on a lattice, but the inverse of the symbol falls off only like 1/distance, so a
//! lattice line that crosses the valley has a marked local maximum beside it.

use super::guides::Guides;
use super::lattice::SampleLattice;
use super::seed::{Crossing, FALL, Guide, Seed};
use crate::Result;
use crate::linalg::{Frequency, LANES};

/// Where a valley is sampled, in widths from its floor. A ridge may lie on it or on either side, and has faded at 3.
const OFFSETS: [f64; 5] = [-3.0, -1.0, 0.0, 1.0, 3.0];
/// Each round of locating narrows a valley three times or more, so this reaches 1e-12 of the lattice's spacing.
const MAX_ROUNDS: usize = 24;
/// A top that is flat to rounding says nothing of the width, which is then taken as this many spacings of the samples.
const WIDEST: f64 = 5.0;

/// The sites where `values` peaks along a lattice line more sharply than the lattice resolves.
pub(super) fn suspects(
    lattice: &SampleLattice,
    sites: &[(usize, Frequency)],
    values: &[f64],
    guide: Guide,
) -> Vec<Seed> {
    let extent = lattice.extent.map(|n| n as usize);
    let strides = [1, extent[0], extent[0] * extent[1]];
    let suspect = |&(place, theta): &(usize, Frequency)| {
        // A neighbour without a value is NaN, which `min` and `max` pass over.
        let fall = |axis: usize| {
            let is_inner = (1..extent[axis] - 1).contains(&(place / strides[axis] % extent[axis]));
            let [before, after] = is_inner.then(|| [values[place - strides[axis]], values[place + strides[axis]]])?;
            Some((axis, values[place] / before.min(after)))
                .filter(|fall| values[place] >= before.max(after) && fall.1 > FALL)
        };
        let (axis, _) = (0..3).filter_map(fall).max_by(|a, b| a.1.total_cmp(&b.1))?;
        let crossing = Some(Crossing { guide, axis, width: lattice.spacing[axis], offset: 0.0, is_resolved: false });
        Some(Seed { theta, value: f64::NAN, spacing: lattice.spacing, crossing })
    };
    sites.iter().filter_map(suspect).collect()
}

/// Samples on the floor of a located valley and up both its sides.
pub(super) fn across(floor: &Seed) -> impl Iterator<Item = Seed> {
    OFFSETS.into_iter().filter_map(move |offset| {
        let crossing = Crossing { offset, ..floor.crossing? };
        let mut theta = floor.theta;
        theta[crossing.axis] += offset * crossing.width;
        Some(Seed { theta, crossing: Some(crossing), ..*floor })
    })
}

/// The floor that a sample [`across`] a valley belongs to.
pub(super) fn floor_of(seed: &Seed) -> Seed {
    let Some(crossing) = seed.crossing else { return *seed };
    let mut theta = seed.theta;
    theta[crossing.axis] -= crossing.offset * crossing.width;
    Seed { theta, crossing: Some(Crossing { offset: 0.0, ..crossing }), ..*seed }
}

/// Closes in on the floor of the valley within one `width` of a suspect, until its true width is resolved.
pub(super) fn locate(guides: &mut Guides, suspect: &Seed) -> Result<Seed> {
    // The centre stays among the points, and has close neighbours, as valleys often lie exactly on an axis.
    const STEPS: [f64; LANES + 2] = [-1.0, -0.7, -0.4, -0.1, 0.0, 0.1, 0.32, 0.55, 0.78, 1.0];
    let Some(mut crossing) = suspect.crossing else { return Ok(*suspect) };
    let (mut theta, axis) = (suspect.theta, crossing.axis);
    for _ in 0..MAX_ROUNDS {
        let mut points = [theta; LANES];
        points.iter_mut().zip(&STEPS[1..]).for_each(|(point, step)| point[axis] += step * crossing.width);
        let values = guides.read(&[crossing.guide; LANES], &points)?.map(|reading| reading.value);
        let best = (0..LANES).fold(3, |best, k| if values[k] > values[best] { k } else { best });
        theta = points[best];
        crossing.width *= (STEPS[best + 1] - STEPS[best]).max(STEPS[best + 2] - STEPS[best + 1]);
        let beside = values[best.saturating_sub(1)].min(values[(best + 1).min(LANES - 1)]);
        if values[best] <= FALL * beside {
            // For 1/√(w² + x²) the fall at a distance d gives w; a flat top means that w is several d.
            let fall = values[best] / beside;
            crossing.width *= (fall * fall - 1.0).max(0.0).sqrt().recip().min(WIDEST);
            crossing.is_resolved = values[best].is_finite();
            break;
        }
    }
    Ok(Seed { theta, crossing: Some(crossing), ..*suspect })
}

/// A simplex that lies along the ridge through `seed`: half a width across it, and points on it a quarter of a
/// spacing along, which keeps the valley within the reach of [`locate`].
pub(super) fn ridge_points(
    guides: &mut Guides,
    seed: &Seed,
    crossing: Crossing,
    dimension: usize,
) -> Result<Vec<Frequency>> {
    let mut points = vec![seed.theta];
    for axis in 0..dimension {
        let mut theta = seed.theta;
        if axis == crossing.axis {
            theta[axis] += 0.5 * crossing.width;
        } else {
            theta = floor_of(seed).theta;
            theta[axis] += 0.25 * seed.spacing[axis];
            let wide = Crossing { width: seed.spacing[crossing.axis], ..crossing };
            theta = locate(guides, &Seed { theta, crossing: Some(wide), ..*seed })?.theta;
            theta[crossing.axis] += crossing.offset * crossing.width;
        }
        points.push(theta);
    }
    Ok(points)
}
