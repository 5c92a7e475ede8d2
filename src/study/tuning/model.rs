//! The factor as a function of the tuned parameters: on a working set of frequencies, and as a supremum.

use rayon::prelude::*;
use serde_json::{Map, Value, json};

use crate::Progress;
use crate::case::Case;
use crate::command::text::Assignment;
use crate::command::{Evaluate, Given, Tune};
use crate::error::Keyed;
use crate::formula::Formula;
use crate::fourier::{Grid, Peak, Samples};
use crate::linalg::Frequency;
use crate::method::common_multiple;
use crate::study::analysis::{Analysis, Objective};
use crate::study::check_count;
use crate::{Error, Result};

pub(super) const MAX_PARAMETERS: usize = 6;
const MAX_SCENARIOS: usize = 256;

/// The parameters, each scaled so that its bounds are 0 and 1.
pub(super) type Point = [f64; MAX_PARAMETERS];

/// One combination of the values that the worst is taken over.
pub(super) struct Scenario {
    case: Case,
    pub settings: Map<String, Value>,
    frequencies: Vec<Frequency>,
}

pub(super) struct Model {
    pub names: Vec<String>,
    bounds: Vec<(f64, f64)>,
    pub scenarios: Vec<Scenario>,
    objective: Objective,
    /// Only for cancelling: the searches are too many to show.
    progress: Progress,
}

impl Model {
    pub fn new(case: &Case, options: &Tune) -> Result<Self> {
        let vary = options.vary.evaluate(case).within("vary")?;
        let worst_over =
            options.worst_over.iter().map(Given::parsed).collect::<Result<Vec<_>>>().within("worst-over")?;
        check_count("the number of tuned parameters", options.vary.len(), 0..=MAX_PARAMETERS)?;
        let mut names: Vec<String> = Vec::new();
        for (name, (low, high)) in &vary {
            let name = case.scope().resolve_name(name)?;
            let is_listed =
                worst_over.iter().any(|other| case.scope().resolve_name(&other.name).is_ok_and(|other| other == name));
            if names.iter().any(|other| other == name) || is_listed {
                return Err(Error::input("is varied twice").under(name));
            } else if !(low < high && (high - low).is_finite()) {
                let fault = if low > high { "reversed" } else { "empty" };
                return Err(Error::input(format!(
                    "the range {low:?}..{high:?} is {fault}; the lower bound comes first"
                ))
                .under(name));
            }
            names.push(name.into());
        }
        let combinations = worst_over.iter().fold(1, |count: usize, list| count.saturating_mul(list.value.len()));
        check_count("the number of combinations to take the worst of", combinations, 1..=MAX_SCENARIOS)?;
        let mut scenarios = vec![Scenario { case: case.clone(), settings: Map::new(), frequencies: Vec::new() }];
        for Assignment { name, value: values } in worst_over {
            let extended = |(scenario, value): (&Scenario, &String)| {
                let mut settings = scenario.settings.clone();
                settings.insert(name.clone(), case.evaluate(value).map_or(json!(value), |number| json!(number)));
                Ok(Scenario { case: scenario.case.with_setting(name, value)?, settings, frequencies: Vec::new() })
            };
            scenarios = scenarios
                .iter()
                .flat_map(|scenario| values.iter().map(move |value| (scenario, value)))
                .map(extended)
                .collect::<Result<_>>()?;
        }
        Ok(Self {
            names,
            bounds: vary.iter().map(|&(_, bounds)| bounds).collect(),
            scenarios,
            objective: options.objective.unwrap_or_default(),
            progress: case.progress.silent(),
        })
    }

    pub fn value_of(&self, axis: usize, share: f64) -> f64 {
        let (low, high) = self.bounds[axis];
        (low + share * (high - low)).clamp(low, high)
    }

    pub fn point_of(&self, parameters: &Map<String, Value>) -> Result<Point> {
        let mut point = Point::default();
        for ((share, name), (low, high)) in point.iter_mut().zip(&self.names).zip(&self.bounds) {
            let value = parameters
                .get(name)
                .and_then(Value::as_f64)
                .ok_or_else(|| Error::input("was not tuned").under(name))?;
            *share = (value - low) / (high - low);
        }
        Ok(point)
    }

    pub fn case_at(&self, scenario: usize, point: Point) -> Result<Case> {
        let values = self
            .names
            .iter()
            .enumerate()
            .map(|(axis, name)| (name.clone(), Formula::from(self.value_of(axis, point[axis]))));
        self.scenarios[scenario].case.with_formulas(values.collect())
    }

    /// `task` for every scenario, with errors that say at which parameters they arose.
    fn each<T: Send>(&self, point: Point, task: impl Fn(&Scenario, Case) -> Result<T> + Sync) -> Result<Vec<T>> {
        let run = |(index, scenario): (usize, &Scenario)| {
            self.case_at(index, point).and_then(|case| task(scenario, case)).map_err(|error| {
                let tuned = self
                    .names
                    .iter()
                    .enumerate()
                    .map(|(axis, name)| format!("{name} = {:?}", self.value_of(axis, point[axis])));
                let values: Vec<String> =
                    tuned.chain(scenario.settings.iter().map(|(name, value)| format!("{name} = {value}"))).collect();
                if values.is_empty() {
                    error
                } else {
                    error.adding(format!("the method is undefined at {}", values.join(", ")))
                }
            })
        };
        self.progress.check()?;
        let results: Vec<Result<T>> = self.scenarios.par_iter().enumerate().map(run).collect();
        // A search that was cancelled says nothing of its parameters.
        self.progress.check()?;
        results.into_iter().collect()
    }

    pub fn check(&self, point: Point) -> Result<()> {
        self.each(point, |_, case| Analysis::checked(&case, self.objective).map(drop)).map(drop)
    }

    /// The factor at each frequency of the working set; zero where it is undefined.
    pub fn values(&self, point: Point) -> Result<Vec<f64>> {
        let lists = self.each(point, |scenario, case| {
            Analysis::new(&case, self.objective)?.function.values(&scenario.frequencies)
        })?;
        Ok(lists.into_iter().flatten().map(|value| value.max(0.0)).collect())
    }

    pub fn peaks(&self, point: Point) -> Result<Vec<Peak>> {
        self.each(point, |_, case| Analysis::checked(&case, self.objective)?.peak(&self.progress))
    }

    pub fn supremum(&self, point: Point) -> Result<f64> {
        Ok(self.peaks(point)?.iter().fold(0.0, |worst, peak| peak.value.max(worst)))
    }

    /// Adds the worst frequencies at `point` to the working set, which starts as a coarse grid. Returns the supremum.
    pub fn exchange(&mut self, point: Point) -> Result<f64> {
        let found = self.each(point, |scenario, case| {
            let analysis = Analysis::checked(&case, self.objective)?;
            let (domain, peak) = (&analysis.function.domain, analysis.peak(&self.progress)?);
            let grid =
                Samples::new(domain, [32, 8, 4][domain.dimension - 1] * common_multiple(domain.period), Grid::Vertex)?;
            let first = (0..grid.len())
                .filter(|_| scenario.frequencies.is_empty())
                .map(|k| grid.frequency(k))
                .filter(|&theta| theta != [0.0; 3]);
            let mut new: Vec<Frequency> = first.chain([peak.theta]).collect();
            // Rivals that are mirror images or copies of one another would only slow the set down.
            let values = analysis.function.values(&peak.rivals)?;
            let mut seen = vec![peak.value];
            for (theta, value) in peak.rivals.into_iter().zip(values) {
                if seen.iter().all(|other| (other - value).abs() > 1e-9 * value) {
                    seen.push(value);
                    new.push(theta);
                }
            }
            Ok((peak.value, new))
        })?;
        let mut worst = 0.0;
        for (scenario, (value, new)) in self.scenarios.iter_mut().zip(found) {
            scenario.frequencies.extend(new);
            worst = value.max(worst);
        }
        Ok(worst)
    }
}
