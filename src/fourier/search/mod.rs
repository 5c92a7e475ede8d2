//! The supremum of a function of θ, by a search that knows nothing of the model.
//!
//! 1. Sample a lattice over the whole box, faces included, and smaller and smaller ones about θ = 0.
//! 2. Along each lattice line, find where an inverted symbol is nearly singular, and sample across that valley.
//! 3. Climb from the best separate samples.
//! 4. If the best point lies against a singular θ = 0, follow its ray inwards to the limit.

mod climb;
mod lattice;
mod region;
mod valley;

use rayon::prelude::*;

use super::function::{Function, Peak};
use super::progress::Progress;
use crate::Result;
use crate::linalg::{Batch, Frequency, INVERSE_GROUPS, LANES};
use lattice::Lattice;
use region::Region;
use valley::{Crossing, Guide};

/// The valleys of the function's own inverses are crossed as often as this many operations allow, each crossing
/// counted as one evaluation, but at least this often.
const CROSSING_BUDGET: usize = 12_000_000;
const LEAST_CROSSINGS: usize = 256;

/// A sample from which a climb might start.
#[derive(Clone, Copy)]
struct Seed {
    theta: Frequency,
    value: f64,
    /// The spacing of the lattice that it came from.
    spacing: Frequency,
    crossing: Option<Crossing>,
}

/// The supremum of `function`, outside the ellipsoid about θ = 0 with the semi-axes `hole` if one is given.
/// `nearness` is large where the operator is nearly singular. Returns `None` if the function has no value there.
pub(crate) fn supremum(
    function: &Function,
    nearness: &Function,
    hole: Option<Frequency>,
    progress: &Progress,
) -> Result<Option<Peak>> {
    let singular = function.values(&[[0.0; 3]])?[0].is_nan();
    let lattices = Lattice::graded(function, nearness, singular, hole)?;
    let innermost = lattices[lattices.len() - 1].inner_radius();
    let region = Region { domain: &function.domain, hole: hole.or(singular.then_some([innermost; 3])) };
    let peak = function.confirmed(|function| {
        let (seeds, left_out) = sample(function, nearness, &lattices, &region, progress)?;
        let mut summits = climb::from_seeds(function, nearness, &region, seeds, progress)?.into_iter();
        let (theta, value) = summits.next().unwrap_or(([0.0; 3], f64::NAN));
        let rivals = summits.map(|summit| summit.0).collect();
        let peak = Peak { value, theta, left_out: left_out + usize::from(singular), rivals, ..Peak::default() };
        if singular && hole.is_none() && region.touches_hole(theta) {
            limit(function, peak)
        } else {
            pole(function, peak)
        }
    })?;
    Ok(peak.value.is_finite().then_some(peak))
}

/// The values on the lattices and across the valleys, and how many lattice points have none.
fn sample(
    function: &Function,
    nearness: &Function,
    lattices: &[Lattice],
    region: &Region,
    progress: &Progress,
) -> Result<(Vec<Seed>, usize)> {
    let sites: Vec<Vec<(usize, Frequency)>> = lattices.iter().map(|lattice| lattice.sites(region)).collect();
    let points: Vec<Frequency> = sites.iter().flatten().map(|site| site.1).collect();
    let results = function.tabulate(
        points.len(),
        |k| points[k],
        progress,
        |evaluator, theta| {
            let values = evaluator.values(theta, 0.0)?;
            let groups: [Batch<f64>; INVERSE_GROUPS] = std::array::from_fn(|group| evaluator.group_condition(group));
            Ok(std::array::from_fn(|lane| Some((values[lane], groups.each_ref().map(|group| group[lane])))))
        },
    )?;
    let mut results = results.iter().flatten();

    let (mut seeds, mut left_out) = (Vec::new(), 0);
    let (mut of_operator, mut of_inverses) = (Vec::new(), vec![Vec::new(); INVERSE_GROUPS]);
    for (lattice, sites) in lattices.iter().zip(&sites) {
        let own: Vec<_> = sites.iter().zip(results.by_ref()).collect();
        for &(&(_, theta), &(value, _)) in &own {
            left_out += usize::from(value.is_nan() && theta != [0.0; 3]);
            seeds.push(Seed { theta, value, spacing: lattice.spacing, crossing: None });
        }
        of_operator.extend(valley::suspects(lattice, sites, &lattice.nearness, Guide::Operator));
        let mut conditions = vec![f64::NAN; lattice.nearness.len()];
        for (group, suspects) in of_inverses
            .iter_mut()
            .enumerate()
            .filter(|(group, _)| own.iter().any(|(_, result)| result.1[*group] != 1.0))
        {
            own.iter().for_each(|(site, result)| conditions[site.0] = result.1[group]);
            suspects.extend(valley::suspects(lattice, sites, &conditions, Guide::Inverses(group)));
        }
    }
    // Locating the others takes the whole function, so each of their valleys is crossed at fewer places.
    let of_inverses = of_inverses.concat();
    let stride = of_inverses.len().div_ceil((CROSSING_BUDGET / function.cost().max(1)).max(LEAST_CROSSINGS));
    let suspects: Vec<Seed> = of_operator.into_iter().chain(of_inverses.into_iter().step_by(stride.max(1))).collect();

    let located: Vec<Seed> = suspects
        .par_iter()
        .with_min_len(32)
        .map_init(
            || valley::Guides::new(function, nearness, region),
            |guides, suspect| progress.check().and_then(|()| guides.locate(suspect)),
        )
        .collect::<Result<Vec<Seed>>>()?;
    let across: Vec<Seed> = located.iter().flat_map(|seed| valley::across(seed, region)).collect();
    let floor = climb::PROMISING * seeds.iter().fold(0.0, |best, seed| seed.value.max(best));
    let values = function.tabulate(
        across.len(),
        |k| across[k].theta,
        progress,
        |evaluator, theta| evaluator.values(theta, floor),
    )?;
    seeds.extend(across.into_iter().zip(values).map(|(seed, value)| Seed { value, ..seed }));
    seeds.retain(|seed| !seed.value.is_nan());
    Ok((seeds, left_out))
}

/// Follows the ray through the peak towards the singular θ = 0, as far as the coefficients' digits allow.
fn limit(function: &Function, peak: Peak) -> Result<Peak> {
    let radius = peak.theta.iter().map(|t| t * t).sum::<f64>().sqrt();
    let ratio = (lattice::NEAREST_TO_SINGULAR / radius).min(0.1).powf(1.0 / (LANES - 1) as f64);
    let ray: Vec<Frequency> = (0..LANES).map(|k| peak.theta.map(|t| t * ratio.powi(k as i32))).collect();
    let values = function.precise().values(&ray)?;
    let best = (0..LANES).fold(0, |best, k| if values[k] > values[best] { k } else { best });
    // Growth like |θ|^(−1/4) or faster has no limit.
    let unbounded = best > 0 && values[best] > 1e-6 && values[best] > values[0] * ratio.powf(-0.25 * best as f64);
    Ok(Peak { value: values[best], theta: ray[best], is_limit: true, unbounded, ..peak })
}

/// Marks a peak that is huge because the climb has closed in on a singular frequency.
fn pole(function: &Function, peak: Peak) -> Result<Peak> {
    let unbounded = peak.value > 1e3 && {
        let (_, condition) = function.value_at(peak.theta)?;
        let (_, typical) = function.value_at(function.domain.generic_point())?;
        condition > 1e11 && condition > 1e6 * typical
    };
    Ok(Peak { unbounded, ..peak })
}
