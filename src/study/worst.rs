//! The worst of any objective over lists of settings and ranges of parameters.
//!
//! Every combination of the lists is tried. The ranges are sampled on a grid, and simplices climb from its highest local
//! maxima. Like a supremum over θ, the result is a lower bound: a peak that is narrower than the grid may be missed.

use std::array::from_fn;
use std::f64::consts::PI;

use rayon::prelude::*;
use serde_json::{Map, Value, json};

use super::analysis::{Analysis, Objective};
use super::check_count;
use super::command::text::{Assignment, Span};
use super::command::{Given, Setting};
use super::factor::{Factor, Sampling};
use super::interval::{Interval, with_values};
use crate::case::option_names;
use crate::error::Keyed;
use crate::fourier::Simplex;
use crate::spelling::canonical;
use crate::{Case, Error, Progress, Result};

const MAX_COMBINATIONS: usize = 256;
const MAX_RANGES: usize = 4;
/// The samples along each range, by the number of ranges. They include the halves and quarters, where angles are special.
const SAMPLES: [usize; MAX_RANGES + 1] = [1, 33, 17, 9, 5];
const CLIMBS: usize = 3;
/// A climb's evaluations for each range, at most.
const CLIMB_STEPS: usize = 80;
/// Values that differ by less than this share are equal but for the errors of the objective.
const EQUAL: f64 = 1e-9;

type Shares = [f64; MAX_RANGES];

/// One choice of all that the worst is taken over.
#[derive(Clone)]
pub(super) struct Scenario {
    pub case: Case,
    pub settings: Map<String, Value>,
}

/// What an objective gives for a case. Its value is not negative, and infinite if it is unbounded.
pub(super) trait Rated: Clone + Send {
    fn value(&self) -> f64;
}

impl Rated for crate::fourier::Peak {
    fn value(&self) -> f64 {
        self.supremum()
    }
}

impl Rated for Factor {
    fn value(&self) -> f64 {
        if self.unbounded { f64::INFINITY } else { self.factor }
    }
}

pub(super) struct WorstOver {
    combinations: Vec<Scenario>,
    ranges: Vec<Interval>,
    names: Vec<String>,
}

impl WorstOver {
    /// The cases of its scenarios can be cancelled, but show no progress of their own.
    pub fn new(case: &Case, spans: &[Given<Assignment<Span<String>>>]) -> Result<Self> {
        let first = Scenario { case: case.with_progress(&case.progress.silent()), settings: Map::new() };
        let mut worst = Self { combinations: vec![first], ranges: Vec::new(), names: Vec::new() };
        spans.iter().try_for_each(|span| worst.add(case, span.parsed()?)).within("worst-over")?;
        Ok(worst)
    }

    fn add(&mut self, case: &Case, Assignment { name, value }: &Assignment<Span<String>>) -> Result<()> {
        let parameter = case.scope().find_name(name);
        if self.varies(parameter.unwrap_or(name)) {
            return Err(Error::input("is varied twice").under(name));
        }
        self.names.push(parameter.unwrap_or(name).into());
        match value {
            Span::Range { .. } if parameter.is_none() && option_names().contains(&canonical(name)) => {
                Err(Error::input("is an option, which has no range: list its values, as in 1,2,3").under(name))
            }
            Span::Range { range, log } => {
                let interval = Interval::new(case, name, range, *log)?;
                // A name that the case does not know is refused here, before any work.
                case.with(name, interval.low)?;
                self.ranges.push(interval);
                check_count("the number of ranges", self.ranges.len(), 1..=MAX_RANGES)
            }
            Span::List(values) => {
                check_count(
                    "the number of combinations",
                    self.combinations.len() * values.len(),
                    1..=MAX_COMBINATIONS,
                )?;
                let extended = |Scenario { case: earlier, settings }: &Scenario, value: &String| {
                    let mut settings = settings.clone();
                    settings.insert(name.clone(), Setting::new(case, name, value).json());
                    Ok(Scenario { case: earlier.with_setting(name, value)?, settings })
                };
                let all = self.combinations.iter().flat_map(|known| values.iter().map(|value| extended(known, value)));
                self.combinations = all.collect::<Result<_>>()?;
                Ok(())
            }
        }
    }

    pub fn varies(&self, name: &str) -> bool {
        self.names.iter().any(|known| known == name)
    }

    /// The scenario with the greatest objective, and that outcome.
    pub fn worst<T: Rated>(
        &self,
        objective: impl Fn(&Case) -> Result<T> + Sync,
        progress: &Progress,
    ) -> Result<(Scenario, T)> {
        let maxima = self.maxima(objective, progress)?.into_iter();
        let worst = maxima.reduce(|worst, next| if next.1.value() > worst.1.value() { next } else { worst });
        Ok(worst.expect("there is a combination, and a grid has a maximum"))
    }

    /// For each combination of the lists, its highest local maxima over the ranges.
    pub fn maxima<T: Rated>(
        &self,
        objective: impl Fn(&Case) -> Result<T> + Sync,
        progress: &Progress,
    ) -> Result<Vec<(Scenario, T)>> {
        let (side, dimension) = (SAMPLES[self.ranges.len()], self.ranges.len());
        let samples = side.pow(dimension as u32);
        let index = |sample: usize, axis: usize| sample / side.pow(axis as u32) % side;
        let shares = |sample: usize| from_fn(|axis| index(sample, axis) as f64 / (side - 1).max(1) as f64);
        progress.start(self.combinations.len() * (samples + dimension * CLIMB_STEPS / 2));
        let of_combination = |combination: &Scenario| {
            let at = |shares: Shares| {
                progress.check()?;
                let scenario = self.scenario(combination, shares)?;
                let outcome = objective(&scenario.case).map_err(|error| scenario.naming(error))?;
                progress.advance(1);
                Ok((scenario, outcome))
            };
            let grid = in_order((0..samples).into_par_iter().map(|sample| at(shares(sample))))?;
            // Of equal neighbours only the first counts, so that a level stretch has one top.
            let is_top = |&sample: &usize| {
                (0..dimension).all(|axis| {
                    let (stride, own) = (side.pow(axis as u32), &grid[sample].1);
                    (index(sample, axis) == 0 || exceeds(own, &grid[sample - stride].1))
                        && (index(sample, axis) == side - 1 || !exceeds(&grid[sample + stride].1, own))
                })
            };
            let mut tops: Vec<usize> = (0..samples).filter(is_top).collect();
            tops.sort_by(|&a, &b| grid[b].1.value().total_cmp(&grid[a].1.value()));
            let starts: Vec<_> = tops.into_iter().take(CLIMBS).map(|top| (shares(top), grid[top].clone())).collect();
            in_order(starts.into_par_iter().map(|(start, found)| self.climb(start, found, &at)))
        };
        let maxima = in_order(self.combinations.par_iter().map(of_combination))?;
        progress.advance(self.combinations.len() * dimension * CLIMB_STEPS);
        Ok(maxima.into_iter().flatten().collect())
    }

    /// The local maximum near a sample. The simplex moves in t with share = sin²(πt/2), which has no bounds to respect.
    fn climb<T: Rated>(
        &self,
        start: Shares,
        mut best: (Scenario, T),
        at: &impl Fn(Shares) -> Result<(Scenario, T)>,
    ) -> Result<(Scenario, T)> {
        let dimension = self.ranges.len();
        let step = 0.5 / SAMPLES[dimension] as f64;
        let mut simplex = Simplex::around(start.map(|x| x.sqrt().asin() * 2.0 / PI), &vec![step; dimension]);
        for _ in 0..dimension * CLIMB_STEPS {
            if best.1.value().is_infinite() || simplex.spread() <= EQUAL * best.1.value() {
                break;
            }
            let found = at(simplex.trial().map(|t| (PI * t / 2.0).sin().powi(2)))?;
            simplex.tell(found.1.value());
            if exceeds(&found.1, &best.1) {
                best = found;
            }
        }
        Ok(best)
    }

    fn scenario(&self, combination: &Scenario, shares: Shares) -> Result<Scenario> {
        let values: Vec<f64> = self.ranges.iter().zip(shares).map(|(range, share)| range.value(share)).collect();
        let mut settings = combination.settings.clone();
        settings.extend(self.ranges.iter().zip(&values).map(|(range, value)| (range.name.clone(), json!(value))));
        Ok(Scenario { case: with_values(&combination.case, &self.ranges, &values)?, settings })
    }
}

impl Scenario {
    /// The error with the settings that it arose at.
    pub fn naming(&self, error: Error) -> Error {
        let settings: Vec<String> = self.settings.iter().map(|(name, value)| format!("{name} = {value}")).collect();
        if settings.is_empty() { error } else { error.adding(format!("for {}", settings.join(", "))) }
    }
}

fn exceeds(a: &impl Rated, b: &impl Rated) -> bool {
    a.value() > b.value() * (1.0 + EQUAL)
}

/// The results, or the first error whatever the threads do.
pub(super) fn in_order<T: Send>(results: impl ParallelIterator<Item = Result<T>>) -> Result<Vec<T>> {
    results.collect::<Vec<Result<T>>>().into_iter().collect()
}

impl Case {
    /// The worst factor over `spans`, in full.
    pub(super) fn worst_factor(
        &self,
        objective: Objective,
        sampling: Sampling,
        spans: &[Given<Assignment<Span<String>>>],
    ) -> Result<Factor> {
        if spans.is_empty() {
            return self.factor(objective, sampling);
        } else if let Sampling::Proved(_) = sampling {
            return Err(Error::input(
                "a proof is for one method, so it takes no `worst-over`; `sweep` proves each point",
            ));
        }
        let factor = |case: &Self| Analysis::checked(case, objective)?.factor(sampling, false, &case.progress);
        let (worst, _) = WorstOver::new(self, spans)?.worst(factor, &self.progress)?;
        Ok(Factor { worst_at: worst.settings, ..worst.case.with_progress(&self.progress).factor(objective, sampling)? })
    }
}
