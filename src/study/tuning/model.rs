//! The factor as a function of the tuned parameters: on a working set of frequencies, and as a supremum.

use rayon::prelude::*;

use super::ripples::tops_near;
use crate::command::Tune;
use crate::command::text::{Assignment, Span, Syntax};
use crate::error::Keyed;
use crate::fourier::{Grid, Peak, Samples};
use crate::linalg::Frequency;
use crate::method::common_multiple;
use crate::spelling::in_full;
use crate::study::analysis::{Analysis, Objective};
use crate::study::check_count;
use crate::study::interval::{Interval, with_values};
use crate::study::worst::{Rated, Scenario, WorstOver, in_order};
use crate::{Case, Error, ErrorKind, Progress, Result};

pub(super) const MAX_PARAMETERS: usize = 16;

/// From so many parameters on, a minimum has more peaks of one height than a search follows up.
const MANY_PARAMETERS: usize = 4;

/// The parameters as shares of their intervals.
pub(super) type Point = [f64; MAX_PARAMETERS];

/// Parameters with their supremum.
#[derive(Clone)]
pub(super) struct Candidate {
    pub values: Vec<f64>,
    pub factor: f64,
}

/// Its methods take the values of the parameters, in the order of the intervals.
pub(super) struct Model {
    pub intervals: Vec<Interval>,
    pub worst_over: WorstOver,
    pub objective: Objective,
    /// The scenarios and frequencies that have been among the worst for some parameters.
    working_set: Vec<(Scenario, Vec<Frequency>)>,
    /// It advances with each evaluation. The searches within one are too many to show.
    pub progress: Progress,
}

impl Model {
    pub fn new(case: &Case, options: &Tune, objective: Objective) -> Result<Self> {
        check_count("the number of tuned parameters", options.vary.len(), 0..=MAX_PARAMETERS)?;
        let (worst_over, mut intervals) = (WorstOver::new(case, &options.worst_over)?, Vec::<Interval>::new());
        for varied in &options.vary {
            let Assignment { name, value } = varied.parsed().within("vary")?;
            let name = case.scope().resolve_name(name)?;
            if intervals.iter().any(|known| known.name == name) || worst_over.varies(name) {
                return Err(Error::input("is varied twice").under(name));
            }
            let Span::Range { range, log } = value else {
                let cause = format!("`{}` is not a range: give both bounds, as in 0.5..1", value.text());
                return Err(Error::input(cause).under(name)).within("vary");
            };
            intervals.push(Interval::new(case, name, range, *log).within("vary")?);
        }
        Ok(Self { intervals, worst_over, objective, working_set: Vec::new(), progress: case.progress.clone() })
    }

    pub fn values_at(&self, point: Point) -> Vec<f64> {
        self.intervals.iter().zip(point).map(|(interval, share)| interval.value(share)).collect()
    }

    pub fn point_of(&self, values: &[f64]) -> Point {
        std::array::from_fn(|axis| self.intervals.get(axis).map_or(0.0, |interval| interval.share(values[axis])))
    }

    /// Such as `omega = 0.8, sigma = 1`.
    pub fn listed(&self, values: &[f64]) -> String {
        let settings =
            self.intervals.iter().zip(values).map(|(interval, &x)| format!("{} = {}", interval.name, in_full(x)));
        settings.collect::<Vec<String>>().join(", ")
    }

    /// `task` for a scenario's case with these parameters. An error says at which it arose.
    fn on<T>(&self, case: &Case, values: &[f64], task: impl FnOnce(&Case) -> Result<T>) -> Result<T> {
        self.progress.check()?;
        with_values(case, &self.intervals, values).and_then(|case| task(&case)).map_err(|error| {
            if values.is_empty() || error.kind() == ErrorKind::Cancelled {
                return error;
            }
            error.adding(format!("the method is undefined at {}", self.listed(values)))
        })
    }

    fn peak(&self, case: &Case, values: &[f64]) -> Result<Peak> {
        self.on(case, values, |case| Analysis::checked(case, self.objective)?.peak(&case.progress))
    }

    /// Refuses parameters for which a scenario of the working set has no method.
    pub fn check(&self, values: &[f64]) -> Result<()> {
        self.working_set.iter().try_for_each(|(scenario, _)| {
            let checked = self.on(&scenario.case, values, |case| Analysis::checked(case, self.objective));
            checked.map(drop).map_err(|error| scenario.naming(error))
        })
    }

    /// The factor at each frequency of the working set; zero where it is undefined.
    pub fn samples(&self, values: &[f64]) -> Result<Vec<f64>> {
        let of_scenario = |(scenario, frequencies): &(Scenario, Vec<Frequency>)| {
            let sample = |case: &Case| Analysis::new(case, self.objective)?.function.values(frequencies);
            self.on(&scenario.case, values, sample).map_err(|error| scenario.naming(error))
        };
        let lists = in_order(self.working_set.par_iter().map(of_scenario))?;
        self.progress.advance(1);
        Ok(lists.into_iter().flatten().map(|value| value.max(0.0)).collect())
    }

    /// The greatest of those samples, which the supremum is never below.
    pub fn lower_bound(&self, values: &[f64]) -> Result<f64> {
        Ok(self.samples(values)?.into_iter().fold(0.0, f64::max))
    }

    /// The worst scenario, and its peak.
    pub fn worst(&self, values: &[f64]) -> Result<(Scenario, Peak)> {
        let worst = self.worst_over.worst(|case| self.peak(case, values), &self.progress.silent());
        self.progress.advance(1);
        worst
    }

    /// Infinite if the factor is unbounded.
    pub fn supremum(&self, values: &[f64]) -> Result<f64> {
        Ok(self.worst(values)?.1.value())
    }

    /// Whether the supremum is at most `limit`. The working set settles most of the cases where it is not.
    pub fn stays_within(&self, values: &[f64], limit: f64) -> Result<bool> {
        Ok(self.lower_bound(values)? <= limit && self.supremum(values)? <= limit)
    }

    /// Adds the worst scenarios and frequencies for these parameters to the working set. Returns the supremum.
    pub fn exchange(&mut self, values: &[f64]) -> Result<f64> {
        let maxima = self.worst_over.maxima(|case| self.peak(case, values), &self.progress)?;
        let mut supremum = maxima.iter().map(|(_, peak)| peak.value()).fold(0.0, f64::max);
        for (scenario, peak) in maxima {
            let function = self.on(&scenario.case, values, |case| Analysis::new(case, self.objective))?.function;
            let known = self.working_set.iter().position(|(known, _)| known.settings == scenario.settings);
            if known.is_none() {
                let domain = &function.domain;
                let side = [32, 8, 4][domain.dimension - 1] * common_multiple(domain.period);
                let grid = Samples::new(domain, side, Grid::Vertex)?;
                let frequencies = (0..grid.len()).map(|k| grid.frequency(k)).filter(|&theta| theta != [0.0; 3]);
                self.working_set.push((scenario, frequencies.collect()));
            }
            let index = known.unwrap_or(self.working_set.len() - 1);
            let frequencies = &mut self.working_set[index].1;
            frequencies.push(peak.theta);
            // Rivals that are mirror images or copies of one another would only slow the set down.
            let mut seen = vec![peak.value];
            for (&theta, value) in peak.rivals.iter().zip(function.values(&peak.rivals)?) {
                if seen.iter().all(|other| (other - value).abs() > 1e-9 * value) {
                    seen.push(value);
                    frequencies.push(theta);
                }
            }
            if values.len() >= MANY_PARAMETERS {
                for (theta, value) in tops_near(&function, frequencies)? {
                    frequencies.push(theta);
                    supremum = supremum.max(value);
                }
            }
        }
        Ok(supremum)
    }
}
