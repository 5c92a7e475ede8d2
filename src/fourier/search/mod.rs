//! The supremum of a function of θ, by a search that knows nothing of the model.
//!
//! 1. Sample a lattice over the whole box, faces included, and smaller and smaller ones about θ = 0 and any
//!    other singular point. A costly function is sampled on one side of each of its mirrors.
//! 2. Along each lattice line, find where an inverted symbol is nearly singular, and sample across that valley.
//!    Where it is so at a point, close in on that pole.
//! 3. Climb from the best separate samples.
//! 4. If the best point lies against a singular θ = 0, follow its ray inwards to the limit.

mod climb;
mod ending;
mod lattice;
mod pole;
mod region;
mod singular;
mod symmetry;
mod valley;

use rayon::prelude::*;

use super::function::{Evaluator, Function, Peak};
use crate::linalg::{Batch, Frequency, INVERSE_GROUPS};
use crate::method::Method;
use crate::{Progress, Result};
use lattice::Lattice;
use region::Region;
use symmetry::Reflection;
use valley::{Crossing, Guide};

/// The valleys of the function's own inverses are crossed as often as this many operations allow, each crossing
/// counted as one evaluation, which keeps them to the time of the lattices. The least number still crosses each of a
/// few valleys at every scale.
const CROSSING_BUDGET: usize = 12_000_000;
const LEAST_CROSSINGS: usize = 256;
/// Enough to pay for the memory that a thread sets up.
const CROSSINGS_IN_A_TASK: usize = 32;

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
/// The function is one of `method`'s symbols. Returns `None` if it has no value there.
pub(crate) fn supremum(
    function: &Function,
    method: &Method,
    hole: Option<Frequency>,
    progress: &Progress,
) -> Result<Option<Peak>> {
    let nearness = &function.nearness_to_singular(method);
    let singular = function.values(&[[0.0; 3]])?[0].is_nan();
    let whole = Lattice::whole(function, nearness)?;
    let (centres, spacing) = (singular::points(function, nearness, &whole, singular)?, whole.spacing);
    let mut lattices = whole.graded(function, nearness, ([0.0; 3], singular), hole)?;
    let innermost = lattices[lattices.len() - 1].inner_radius();
    for &centre in &centres {
        lattices.extend(whole.graded(function, nearness, (centre, true), None)?);
    }
    lattices.insert(0, whole);
    let reflections = Reflection::of(function, hole, lattices.iter().map(|lattice| lattice.nearness.len()).sum())?;
    let region = Region { domain: &function.domain, hole: hole.or(singular.then_some([innermost; 3])), reflections };
    let climb = |function: &Function| {
        let (seeds, left_out) = sample(function, nearness, &lattices, &region, progress)?;
        let mut summits = climb::from_seeds(function, nearness, &region, seeds, progress)?.into_iter();
        let (theta, value) = ending::on_faces(function, summits.next().unwrap_or(([0.0; 3], f64::NAN)))?;
        let rivals = summits.map(|summit| summit.0).collect();
        let is_limit = singular && hole.is_none() && region.touches_hole(theta);
        let left_out = left_out + usize::from(singular);
        let peak = Peak { value, theta, left_out, is_limit, rivals, unbounded: false };
        if is_limit { Ok(peak) } else { ending::pole(function, peak) }
    };
    // The limit comes after the check, or it would hide that rounding has lured the climbs there.
    let search = |function: &Function| {
        let peak = function.confirmed(climb)?;
        if peak.is_limit { ending::limit(function, peak) } else { Ok(peak) }
    };
    let mut peak = search(function)?;
    if centres.iter().any(|&centre| singular::is_within(&function.domain, peak.theta, centre, spacing))
        && let Some(trusted) = ending::trusted_part(function, &peak)?
    {
        peak = Peak { left_out: peak.left_out, ..search(&trusted)? };
    }
    peak.left_out = peak.left_out.max(centres.len());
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
    let evaluate = |function: &Function, sites: &[Vec<(usize, Frequency)>]| {
        let points: Vec<Frequency> = sites.iter().flatten().map(|site| site.1).collect();
        let with_conditions = |evaluator: &mut Evaluator, theta: &Batch<Frequency>| {
            let values = evaluator.values(theta, 0.0)?;
            let groups: [Batch<f64>; INVERSE_GROUPS] = std::array::from_fn(|group| evaluator.group_condition(group));
            Ok(std::array::from_fn(|lane| Some((values[lane], groups.each_ref().map(|group| group[lane])))))
        };
        function.tabulate(points.len(), |k| points[k], progress, with_conditions)
    };
    let on_whole = evaluate(function, &sites[..1])?;
    let function = &function.rough_below(on_whole.iter().flatten().fold(0.0, |best, result| result.0.max(best)));
    let on_graded = evaluate(function, &sites[1..])?;
    let mut results = on_whole.iter().chain(&on_graded).flatten();

    let (mut seeds, mut left_out) = (Vec::new(), 0);
    let (mut of_operator, mut of_inverses) = (Vec::new(), vec![Vec::new(); INVERSE_GROUPS]);
    let mut peaks = Vec::new();
    for (depth, (lattice, sites)) in lattices.iter().zip(&sites).enumerate() {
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
            let own_peaks = (depth == 0).then(|| lattice.sharp_peaks(&conditions)).into_iter().flatten();
            peaks.extend(own_peaks.map(|(theta, condition)| pole::Start { group, theta, condition }));
        }
    }
    // Locating the others takes the whole function, so each of their valleys is crossed at fewer places.
    let of_inverses = of_inverses.concat();
    let stride = of_inverses.len().div_ceil((CROSSING_BUDGET / function.cost().max(1)).max(LEAST_CROSSINGS));
    let suspects: Vec<Seed> = of_operator.into_iter().chain(of_inverses.into_iter().step_by(stride.max(1))).collect();

    let located: Vec<Seed> = suspects
        .par_iter()
        .with_min_len(CROSSINGS_IN_A_TASK)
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
    let best = seeds.iter().fold(0.0, |best, seed| seed.value.max(best));
    seeds.extend(
        pole::seeds(function, region, lattices[0].spacing, peaks)?.into_iter().filter(|seed| seed.value > best),
    );
    seeds.retain(|seed| !seed.value.is_nan());
    Ok((seeds, left_out))
}
