//! The parameters with the least supremum: min over p of max over θ.

mod exchange;
mod minimax;
mod model;
mod plateau;
mod programme;
mod ripples;

use rayon::prelude::*;
use schemars::JsonSchema;
use serde::Serialize;
use serde_json::{Map, Value, json};

use super::analysis::{Analysis, Objective};
use super::check_count;
use super::command::Tune;
use super::factor::Sampling;
use super::interval::with_values;
use super::worst::in_order;
use crate::spelling::{in_full, short};
use crate::{Case, Error, Result};
use model::{Candidate, MAX_PARAMETERS, Model};
use plateau::Edge;

/// A cycle with a factor below this is good, whatever other parameters would give.
const GOOD_CYCLE: f64 = 0.1;
/// Parameters for the smoothing factor mislead if the cycle then takes this many times the iterations that it could.
const MISLEADING: f64 = 1.5;

/// The best parameters that were found.
#[derive(Clone, Debug, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct Tuning {
    /// Their values by name, to as few digits as keep the factor.
    pub parameters: Map<String, Value>,
    /// The supremum there, from the full search.
    pub factor: f64,
    /// Where it is attained.
    pub theta: Vec<f64>,
    /// The values of `worst_over` that attain it, by name.
    pub worst_at: Map<String, Value>,
    /// The same as `worst_at`.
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
    /// The suprema, with the first axis fastest. Where one is unbounded, it is the largest value that was met.
    pub factors: Vec<f64>,
    /// For each axis, whether its samples have equal ratios.
    #[serde(skip)]
    #[cfg_attr(not(feature = "draw"), expect(dead_code))]
    pub(crate) log: Vec<bool>,
}

impl Case {
    pub(super) fn run_tune(&self, options: &Tune) -> Result<Tuning> {
        let objective = options.objective.unwrap_or_default();
        let model = &mut Model::new(self, options, objective)?;
        let (best, converged) = self.best_parameters(model)?;
        let (worst, _) = model.worst(&best.values)?;
        let case = with_values(&worst.case, &model.intervals, &best.values)?;
        let analysis = Analysis::checked(&case, objective)?;
        let factor = analysis.factor(Sampling::Supremum, false, &case.progress)?;
        if factor.unbounded {
            return Err(worst.naming(Error::computation("the factor is unbounded")));
        }
        self.progress.start(30 * model.intervals.len());
        let plateau = plateau::plateau(model, &best)?;

        let mut warnings = factor.clone().with_doubts(analysis.doubts(&case)?).warnings;
        if !converged {
            warnings.push("the search did not converge; the factor holds, but may not be the least".into());
        }
        warnings.extend(poles_beside(model, &best, &plateau)?);
        if objective == Objective::Smoothing && !best.values.is_empty() {
            // The smoothing factor stands even where the case has no cycle to compare it with.
            warnings.extend(self.better_for_cycle(options, &best, &analysis).ok().flatten());
            self.progress.check()?;
        }

        let names = model.intervals.iter().map(|interval| interval.name.clone());
        let shares = names.clone().zip(model.point_of(&best.values));
        let cycle = case.cycle()?;
        let steps = if objective == Objective::Smoothing { cycle.pre + cycle.post } else { 1 };
        Ok(Tuning {
            parameters: names.clone().zip(best.values.iter().map(|value| json!(value))).collect(),
            factor: factor.factor,
            theta: factor.theta,
            worst_at: worst.settings.clone(),
            worst_case: worst.settings,
            on_bound: shares.filter(|(_, share)| !(1e-6..1.0 - 1e-6).contains(share)).map(|(name, _)| name).collect(),
            plateau: names.zip(plateau.iter().map(|[lower, upper]| json!([lower.inside, upper.inside]))).collect(),
            work: factor.work,
            factor_per_work: factor.factor.powf(steps as f64 / factor.work),
            warnings,
        })
    }

    /// The parameters as they are to be printed, and whether their search converged.
    fn best_parameters(&self, model: &mut Model) -> Result<(Candidate, bool)> {
        if model.intervals.is_empty() {
            return Ok((Candidate { values: Vec::new(), factor: f64::NAN }, true));
        }
        let own = model.intervals.iter().map(|interval| self.evaluate(&interval.name).unwrap_or(f64::NAN));
        let (best, converged) = exchange::minimise(model, &own.collect::<Vec<f64>>())?;
        self.progress.start(10 * model.intervals.len());
        Ok((plateau::rounded(model, plateau::centred(model, best)?)?, converged))
    }

    /// A warning if the best parameters for smoothing are far from the best for the cycle, with better ones.
    fn better_for_cycle(&self, options: &Tune, best: &Candidate, smoothing: &Analysis) -> Result<Option<String>> {
        let model = &mut Model::new(self, options, Objective::TwoGrid)?;
        self.progress.start(200 * best.values.len().pow(2));
        let factor = model.exchange(&best.values)?;
        if factor < GOOD_CYCLE {
            return Ok(None);
        }
        let better = exchange::improve(model, Candidate { values: best.values.clone(), factor }, 4)?;
        // The iterations go with 1/|ln ρ|. Near 1 that would make much of a gain that is of no use.
        if better.factor > factor.min(1.0).powf(MISLEADING) || better.factor > factor.min(1.0) - GOOD_CYCLE {
            return Ok(None);
        }
        let better = plateau::rounded(model, better)?;
        let has_higher_order = smoothing.method.components.iter().any(|component| component.points > 1);
        Ok(Some(format!(
            "the smoothing factor {}does not predict the cycle here: its factor is {} with {}, but {} with {}; tune with \
             the objective `two-grid`",
            if has_higher_order { "of higher-order elements " } else { "" },
            if factor.is_finite() { short(factor) } else { "unbounded".into() },
            model.listed(&best.values),
            short(better.factor),
            model.listed(&better.values),
        )))
    }

    pub(super) fn run_landscape(&self, options: &Tune, tuning: &Tuning, points: usize) -> Result<Landscape> {
        check_count("the parameters to draw over", options.vary.len(), 1..=MAX_PARAMETERS)?;
        check_count("the points along an axis", points, 2..=if options.vary.len() == 1 { 10_000 } else { 100 })?;
        let model = Model::new(self, options, options.objective.unwrap_or_default())?;
        let tuned = |name: &str| {
            tuning.parameters.get(name).and_then(Value::as_f64).ok_or_else(|| Error::input("was not tuned").under(name))
        };
        let best = model.intervals.iter().map(|interval| tuned(&interval.name)).collect::<Result<Vec<f64>>>()?;
        let shown = &model.intervals[..best.len().min(2)];
        let shares = (0..points).map(|k| k as f64 / (points - 1) as f64);
        let axes: Vec<(String, Vec<f64>)> = shown
            .iter()
            .map(|interval| (interval.name.clone(), shares.clone().map(|share| interval.value(share)).collect()))
            .collect();
        let factor = |sample: usize| {
            let mut values = best.clone();
            for ((value, (_, samples)), k) in values.iter_mut().zip(&axes).zip([sample % points, sample / points]) {
                *value = samples[k];
            }
            Ok(model.worst(&values)?.1.value)
        };
        let count = points.pow(shown.len() as u32);
        self.progress.start(count);
        let factors = in_order((0..count).into_par_iter().map(factor))?;
        Ok(Landscape { axes, factors, log: shown.iter().map(|interval| interval.log).collect() })
    }
}

/// A warning for each end of a plateau beyond which the factor is unbounded.
fn poles_beside(model: &Model, best: &Candidate, plateau: &[[Edge; 2]]) -> Result<Vec<String>> {
    let mut warnings = Vec::new();
    for (axis, edges) in plateau.iter().enumerate() {
        for outside in edges.iter().filter_map(|edge| edge.outside) {
            if model.supremum(&plateau::moved(&best.values, axis, outside))?.is_infinite() {
                let (name, outside) = (&model.intervals[axis].name, in_full(outside));
                warnings.push(format!("the plateau of `{name}` ends at a pole: at {outside} the factor is unbounded"));
            }
        }
    }
    Ok(warnings)
}
