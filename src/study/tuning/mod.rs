//! The parameters with the least supremum: min over p of max over θ.
//!
//! It is solved by exchange. The maximum is taken over a working set of frequencies and minimised; the full search
//! then either confirms that value or finds worse frequencies, which join the set.

mod minimax;
mod model;
mod programme;

use rayon::prelude::*;
use schemars::JsonSchema;
use serde::Serialize;
use serde_json::{Map, Value, json};

use super::analysis::{Analysis, Objective};
use super::check_count;
use super::command::Tune;
use super::factor::Sampling;
use crate::Progress;
use crate::case::Case;
use crate::{Error, Result};
use model::{MAX_PARAMETERS, Model, Point};

const MAX_EXCHANGES: usize = 40;
/// The local minima that are followed up from the first scan.
const STARTS: usize = 4;
/// The plateau is where the factor is within this multiple of its least value.
const PLATEAU: f64 = 1.05;

/// The best parameters that were found.
#[derive(Clone, Debug, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct Tuning {
    /// Their values by name.
    pub parameters: Map<String, Value>,
    /// The supremum there, from the full search.
    pub factor: f64,
    /// Where it is attained.
    pub theta: Vec<f64>,
    /// The combination of `worst_over` that attains it.
    pub worst_case: Map<String, Value>,
    /// The parameters that lie on a bound, where a wider range may do better.
    pub on_bound: Vec<String>,
    /// For each parameter, the interval in which the factor stays within 5% of the least, the others being fixed.
    pub plateau: Map<String, Value>,
    /// The cost of the smoothing or of the cycle, in products with the operator.
    pub work: f64,
    /// The reduction of the error for the cost of one such product.
    pub factor_per_work: f64,
    /// Reasons to doubt that the result is what was meant.
    pub warnings: Vec<String>,
}

/// The factor over the first one or two tuned parameters, with the others at their best.
#[derive(Clone, Debug, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct Landscape {
    /// The name and the samples of each of those parameters.
    pub axes: Vec<(String, Vec<f64>)>,
    /// The suprema, with the first axis fastest.
    pub factors: Vec<f64>,
}

impl Case {
    pub(super) fn run_tune(&self, options: &Tune) -> Result<Tuning> {
        let objective = options.objective.unwrap_or_default();
        let mut model = Model::new(self, options)?;
        let (point, converged) =
            if options.vary.is_empty() { (Point::default(), true) } else { minimise(&mut model, &self.progress)? };
        let peaks = model.peaks(point)?;
        let worst = (0..peaks.len()).fold(0, |worst, k| if peaks[k].value > peaks[worst].value { k } else { worst });
        let case = model.case_at(worst, point)?;
        let analysis = Analysis::checked(&case, objective)?;
        let factor = analysis.factor(Sampling::Supremum, false, &self.progress.silent())?;
        if factor.unbounded {
            return Err(Error::computation("the factor is unbounded at the best parameters that were found"));
        }

        let sides: Vec<(usize, f64)> = (0..model.names.len()).flat_map(|axis| [(axis, 0.0), (axis, 1.0)]).collect();
        let edge = |&(axis, bound): &(usize, f64)| {
            Ok(model.value_of(axis, plateau_edge(&model, point, axis, bound, PLATEAU * factor.factor)?))
        };
        let edges = sides.par_iter().map(edge).collect::<Result<Vec<f64>>>()?;
        let by_name = |value: &dyn Fn(usize) -> Value| {
            model.names.iter().enumerate().map(|(axis, name)| (name.clone(), value(axis))).collect()
        };
        let cycle = case.cycle()?;
        let steps = if objective == Objective::Smoothing { cycle.pre + cycle.post } else { 1 };
        let mut warnings = factor.clone().with_doubts(analysis.doubts(&case)?).warnings;
        if !converged {
            warnings.push(format!(
                "the search was stopped after {MAX_EXCHANGES} rounds; the factor holds, but may not be the least"
            ));
        }
        Ok(Tuning {
            parameters: by_name(&|axis| json!(model.value_of(axis, point[axis]))),
            factor: factor.factor,
            theta: factor.theta,
            worst_case: model.scenarios[worst].settings.clone(),
            on_bound: model
                .names
                .iter()
                .zip(point)
                .filter(|(_, x)| !(1e-6..1.0 - 1e-6).contains(x))
                .map(|(name, _)| name.clone())
                .collect(),
            plateau: by_name(&|axis| json!(edges[2 * axis..2 * axis + 2])),
            work: factor.work,
            factor_per_work: factor.factor.powf(steps as f64 / factor.work),
            warnings,
        })
    }

    pub(super) fn run_landscape(&self, options: &Tune, tuning: &Tuning, points: usize) -> Result<Landscape> {
        check_count("the parameters to draw over", options.vary.len(), 1..=MAX_PARAMETERS)?;
        check_count("the points along an axis", points, 2..=if options.vary.len() == 1 { 10_000 } else { 100 })?;
        let model = Model::new(self, options)?;
        let best = model.point_of(&tuning.parameters)?;
        let (shown, share) = (model.names.len().min(2), |k: usize| k as f64 / (points - 1) as f64);
        self.progress.start(points.pow(shown as u32));
        let factor = |sample: usize| {
            let mut point = best;
            point.iter_mut().zip([sample % points, sample / points]).take(shown).for_each(|(x, k)| *x = share(k));
            self.progress.advance(1);
            model.supremum(point)
        };
        let axis =
            |axis: usize| (model.names[axis].clone(), (0..points).map(|k| model.value_of(axis, share(k))).collect());
        let factors = (0..points.pow(shown as u32))
            .into_par_iter()
            .map(factor)
            .collect::<Vec<_>>()
            .into_iter()
            .collect::<Result<_>>()?;
        Ok(Landscape { axes: (0..shown).map(axis).collect(), factors })
    }
}

/// The best point, and whether the exchange converged.
fn minimise(model: &mut Model, progress: &Progress) -> Result<(Point, bool)> {
    let count = model.names.len();
    let scan = minimax::scan(count);
    // The bounds first: that is where a method is most often undefined.
    (0..1_usize << count)
        .try_for_each(|corner| model.check(std::array::from_fn(|axis| (corner >> axis & 1) as f64)))?;
    model.exchange(scan[0])?;
    let mut best = (scan[0], f64::INFINITY);
    let mut start = None;
    progress.start(MAX_EXCHANGES / 4);
    for _ in 0..MAX_EXCHANGES {
        let (point, bound) = match start {
            Some(point) => minimax::descend(model, point, 0.01)?,
            None => minimax::search(model, &scan, STARTS)?,
        };
        // The working set never overestimates, so if even it cannot beat the best, nothing near can.
        let is_beaten = |best: f64| bound < best * (1.0 - 1e-9) - 1e-13;
        if start.is_none() && !is_beaten(best.1 * (1.0 - 1e-6)) {
            return Ok((best.0, true));
        }
        let supremum = model.exchange(point)?;
        if supremum < best.1 {
            best = (point, supremum);
        }
        start = is_beaten(best.1).then_some(point);
        progress.advance(1);
    }
    Ok((best.0, false))
}

/// Where the factor first exceeds `limit`, on the way from `point` to `bound` along one axis.
fn plateau_edge(model: &Model, point: Point, axis: usize, bound: f64, limit: f64) -> Result<f64> {
    let holds =
        |x: f64| Ok(model.supremum(std::array::from_fn(|k| if k == axis { x } else { point[k] }))? <= limit + 1e-12);
    let (mut inside, mut outside) = (point[axis], bound);
    for share in [1.0 / 64.0, 1.0 / 16.0, 0.25, 0.5, 1.0] {
        outside = point[axis] + share * (bound - point[axis]);
        if !holds(outside)? {
            break;
        }
        inside = outside;
    }
    for _ in 0..if inside == bound { 0 } else { 7 } {
        let middle = (inside + outside) / 2.0;
        *(if holds(middle)? { &mut inside } else { &mut outside }) = middle;
    }
    Ok(inside)
}
