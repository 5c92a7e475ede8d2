//! Isolated poles of a smoother, as where the determinant of a sweep winds about zero.
//!
//! A lattice line only passes by such a point, and the peak of the function there may be far narrower than that of the
//! condition number. So the climbs go up the condition number.

use super::Seed;
use super::region::Region;
use super::singular::is_within;
use crate::Result;
use crate::fourier::function::Function;
use crate::fourier::simplex::Simplex;
use crate::linalg::{Frequency, LANES};

/// A climb that has gained this factor is near enough for any pole to show, and is still done in double precision.
const GAIN: f64 = 1e5;
/// A simplex gains a digit in about 8 steps for each dimension.
const STEPS_FOR_EACH_DIMENSION: usize = 60;
/// A simplex that is this level has reached a top, and a pole has none.
const LEVEL: f64 = 1e-2;

/// A point of a lattice at which one group of inverses has a sharp peak of its condition number.
pub(super) struct Start {
    pub group: usize,
    pub theta: Frequency,
    pub condition: f64,
}

/// Samples beside the poles that the worst starts lead to. Those about θ = 0 are left to the graded lattices.
pub(super) fn seeds(
    function: &Function,
    region: &Region,
    spacing: Frequency,
    mut starts: Vec<Start>,
) -> Result<Vec<Seed>> {
    let (dimension, steps) = (region.domain.dimension, spacing.map(|step| 0.37 * step));
    let near_zero = spacing.map(|step| 1.5 * step);
    starts.retain(|start| start.condition.is_finite() && !is_within(region.domain, start.theta, [0.0; 3], near_zero));
    starts.sort_by(|a, b| b.condition.total_cmp(&a.condition));
    let climber = |start: Start| (Simplex::<3>::around(start.theta, &steps[..dimension]), start);
    let mut climbers: Vec<_> = starts.into_iter().take(LANES).map(climber).collect();
    let (mut evaluator, mut arrivals) = (function.evaluator(), Vec::new());
    for _ in 0..STEPS_FOR_EACH_DIMENSION * dimension {
        climbers.retain(|(simplex, _)| !simplex.has_settled(LEVEL));
        if climbers.is_empty() {
            break;
        }
        evaluator.run(&std::array::from_fn(|lane| climbers[lane.min(climbers.len() - 1)].0.trial()));
        for (lane, (simplex, start)) in climbers.iter_mut().enumerate() {
            simplex.tell(evaluator.group_condition(start.group)[lane]);
        }
        let arrived = climbers.extract_if(.., |(simplex, start)| simplex.best().1 > GAIN * start.condition);
        arrivals.extend(arrived.filter_map(|(simplex, _)| region.project(simplex.best().0)));
    }
    let seed = |(&theta, value)| Seed { theta, value, spacing: spacing.map(|step| step / GAIN), crossing: None };
    Ok(arrivals.iter().zip(function.values(&arrivals)?).map(seed).collect())
}
