//! Local refinement: one simplex in each vector lane.

use rayon::prelude::*;

use super::guides::Guides;
use super::region::Region;
use super::seed::Seed;
use super::valley::ridge_points;
use crate::fourier::function::Function;
use crate::fourier::simplex::Simplex;
use crate::linalg::{Frequency, LANES};
use crate::{Progress, Result};

/// A simplex has settled when its values agree to this: two digits past those that double precision is trusted with.
const TOLERANCE: f64 = 1e-11;
/// No climb starts below this share of the best sample. The samples lie a width apart at most, on the lattices and
/// across the valleys, so one of them has more than that of any peak that they resolve.
pub(super) const PROMISING: f64 = 0.3;
/// A simplex gains about a digit in this many steps for each dimension. That is one round, and the rounds allow for
/// the digits of the tolerance and a walk to the top.
const STEPS_IN_A_ROUND: usize = 8;
const ROUNDS: usize = 15;
/// The operations that one step of all climbers may take, which makes the climbs last some tens of milliseconds. It
/// sets their number, but never above the point where more only meet on the same summits.
const BUDGET: usize = 1_000_000;
const MOST_CLIMBERS: usize = 256;
/// The seeds that are ranked for those places; ranking takes their square.
const MOST_RANKED: usize = 4 * MOST_CLIMBERS;
/// A simplex that has found its slope gains a few spreads in a round, so one this far behind will not catch up.
const HOPELESS_SPREADS: f64 = 30.0;
/// Seeds are neighbours up to this many spacings apart: one, with room for those that a valley has moved.
const NEIGHBOURING: f64 = 1.2;
/// Values that agree to this differ by rounding alone.
const SAME_VALUE: f64 = 1e-13;
/// The fresh simplices on a summit start at its distance from zero, within these bounds, which is the scale of its
/// lattice. Each is smaller than the one before by this factor, so that the lanes span four decades.
const FRESH_SIZES: [f64; 2] = [1e-9, 0.2];
const FRESH_RATIO: f64 = 0.3;
/// Their steps for each dimension: enough to fill a simplex and to move it a few times.
const FRESH_STEPS: usize = 5;

/// The local maxima reached from the most promising seeds, best first. The seeds are left in falling order.
pub(super) fn from_seeds(
    function: &Function,
    nearness: &Function,
    region: &Region,
    seeds: &mut [Seed],
    progress: &Progress,
) -> Result<Vec<(Frequency, f64)>> {
    let dimension = region.domain.dimension;
    seeds.sort_by(|a, b| b.value.total_cmp(&a.value));
    let best = seeds.first().map_or(0.0, |seed| seed.value);
    let function = &function.rough_below(best);
    let mut guides = Guides::new(function, nearness);
    let mut climbers = Vec::new();
    let most = (BUDGET / function.cost().max(1)).clamp(LANES * dimension.min(2), MOST_CLIMBERS);
    for on_ridge in [false, true] {
        let alike: Vec<&Seed> = seeds.iter().filter(|seed| seed.crossing.is_some() == on_ridge).collect();
        for seed in by_turns(separate(&alike, best)).take(most) {
            progress.check()?;
            climbers.push(match seed.crossing {
                Some(crossing) => Simplex::new(ridge_points(&mut guides, seed, crossing, dimension)?),
                None => inward_simplex(region, seed.theta, seed.spacing.map(|step| step / 2.0)),
            });
        }
    }
    progress.start(ROUNDS);
    race(function, region, &mut climbers, progress)?;
    // A simplex can collapse short of the top, so fresh ones of many sizes start from there.
    if let Some(top) = climbers.first().and_then(|climber| place(region, climber, climber.best().0)) {
        let size = top.iter().fold(0.0_f64, |size, t| size.max(t.abs())).clamp(FRESH_SIZES[0], FRESH_SIZES[1]);
        let mut fresh: Vec<Simplex<3>> =
            (0..LANES).map(|k| inward_simplex(region, top, [size * FRESH_RATIO.powi(k as i32 + 1); 3])).collect();
        climb(function, region, &mut fresh, FRESH_STEPS * dimension, progress)?;
        if fresh[0].best().1 > climbers[0].best().1 * (1.0 + 10.0 * TOLERANCE) {
            race(function, region, &mut fresh, progress)?;
            climbers.insert(0, fresh.swap_remove(0));
        }
    }
    Ok(climbers
        .iter()
        .filter_map(|climber| Some((place(region, climber, climber.best().0)?, climber.best().1)))
        .collect())
}

/// Where a climber's point is evaluated: in the region, and on its own side of any jump of the function.
fn place(region: &Region, climber: &Simplex<3>, theta: Frequency) -> Option<Frequency> {
    region.project(theta).map(|theta| region.domain.confined(climber.origin, theta))
}

/// Climbs in rounds, for as long as a climber is unsettled and might still overtake the leader. Sorts them too.
fn race(function: &Function, region: &Region, climbers: &mut Vec<Simplex<3>>, progress: &Progress) -> Result<()> {
    let mut running = std::mem::take(climbers);
    for round in 0..ROUNDS {
        climb(function, region, &mut running, STEPS_IN_A_ROUND * region.domain.dimension, progress)?;
        let leader = running.iter().chain(&*climbers).fold(0.0, |leader, climber| climber.best().1.max(leader));
        // A small simplex on a long ridge has a small spread, so the best few always go on.
        let mut rank = 0..;
        climbers.extend(running.extract_if(.., |climber| {
            let is_hopeless = round > 0
                && rank.next() >= Some(LANES)
                && climber.best().1 + HOPELESS_SPREADS * climber.spread() < leader;
            is_hopeless || climber.has_settled(TOLERANCE)
        }));
        progress.advance(1);
    }
    climbers.append(&mut running);
    climbers.sort_by(|a, b| b.best().1.total_cmp(&a.best().1));
    Ok(())
}

/// Of seeds in falling order, those with no better one nearby, down to a fraction of the `best` value. One with
/// the very value of the one before is its mirror image.
fn separate<'a>(seeds: &'a [&'a Seed], best: f64) -> impl Iterator<Item = &'a Seed> {
    let is_near = |seed: &Seed, other: &Seed| {
        (0..3).all(|a| (seed.theta[a] - other.theta[a]).abs() <= NEIGHBOURING * seed.spacing[a])
    };
    let promising = seeds.iter().enumerate().take_while(move |(_, seed)| seed.value >= PROMISING * best);
    let summits =
        promising.filter(move |&(rank, seed)| !seeds[..rank].iter().rev().any(|better| is_near(seed, better)));
    let mut before = f64::INFINITY;
    summits
        .map(|(_, seed)| *seed)
        .filter(move |seed| std::mem::replace(&mut before, seed.value) > seed.value * (1.0 + SAME_VALUE))
}

/// The best seed of every lattice, then the second best, and so on: no one scale may take all the climbers.
fn by_turns<'a>(seeds: impl Iterator<Item = &'a Seed>) -> impl Iterator<Item = &'a Seed> {
    let mut ranked: Vec<(usize, &Seed)> = Vec::new();
    for seed in seeds.take(MOST_RANKED) {
        ranked.push((ranked.iter().filter(|(_, better)| better.spacing == seed.spacing).count(), seed));
    }
    ranked.sort_by_key(|(rank, _)| *rank);
    ranked.into_iter().map(|(_, seed)| seed)
}

/// A simplex whose steps stay in the box.
fn inward_simplex(region: &Region, start: Frequency, sizes: Frequency) -> Simplex<3> {
    let domain = region.domain;
    let fits = |a: usize| start[a] + sizes[a] <= domain.lower[a] + domain.width(a);
    let steps: Frequency = std::array::from_fn(|a| if fits(a) { sizes[a] } else { -sizes[a] });
    Simplex::around(start, &steps[..domain.dimension])
}

/// Advances every climber by at most `steps` evaluations, and sorts them best first.
fn climb(
    function: &Function,
    region: &Region,
    climbers: &mut [Simplex<3>],
    steps: usize,
    progress: &Progress,
) -> Result<()> {
    let advance = |team: &mut [Simplex<3>]| -> Result<()> {
        let mut evaluator = function.evaluator();
        for _ in 0..steps {
            progress.check()?;
            let mut trials = [None; LANES];
            for (trial, climber) in trials.iter_mut().zip(&*team).filter(|(_, climber)| !climber.has_settled(TOLERANCE))
            {
                *trial = Some(place(region, climber, climber.trial()));
            }
            if trials.iter().all(Option::is_none) {
                break;
            }
            let idle = trials.iter().flatten().flatten().next().copied().unwrap_or(region.domain.generic_point());
            let values = evaluator.values(&trials.map(|trial| trial.flatten().unwrap_or(idle)), 0.0)?;
            for ((climber, trial), value) in team.iter_mut().zip(trials).zip(values) {
                if let Some(projected) = trial {
                    climber.tell(projected.map_or(f64::NAN, |_| value));
                }
            }
        }
        Ok(())
    };
    climbers.par_chunks_mut(LANES).try_for_each(advance)?;
    climbers.sort_by(|a, b| b.best().1.total_cmp(&a.best().1));
    Ok(())
}
