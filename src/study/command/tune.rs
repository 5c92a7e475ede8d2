//! `tune`.

use std::sync::{Arc, OnceLock};

use super::text::{Assignment, Range};
use super::{Setting, options};
use crate::error::Keyed;
use crate::{Case, Error, Landscape, Objective, Result, Tuning};

const MAX_CHOICES: usize = 256;
/// The samples along each axis of the landscape, over one parameter and over two.
const POINTS: [usize; 2] = [201, 41];

options! {
    /// The options of `lfa tune`.
    #[schemars(rename = "TuneOptions")]
    pub struct Tune {
        /// Up to six parameters with their bounds
        vary: [Assignment<Range>] "NAME=LO..HI...",
        /// The factor to minimise (default: two-grid)
        objective: (Objective) "smoothing|two-grid|norm",
        /// Minimise the worst factor over these values of a parameter or option
        worst_over: [Assignment<Vec<String>>] "NAME=A,B,…...",
        /// Tune for each of these choices, such as pre=1,2 or smoother=jacobi,zebra, and rank them by factor per work
        compare: [Assignment<Vec<String>>] "NAME=A,B,…...",
    }
}

/// The best parameters for one combination of the choices that are compared.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Tuned {
    /// The combination; empty if nothing is compared.
    pub choice: Vec<Setting>,
    /// The best parameters for it.
    pub tuning: Tuning,
    pub(crate) case: Case,
    request: Tune,
    landscape: Arc<OnceLock<Landscape>>,
}

impl Tuned {
    /// The factor around the best parameters, if there are any. It is computed when it is first needed.
    pub(crate) fn landscape(&self) -> Result<Option<&Landscape>> {
        let Some(&points) = POINTS.iter().take(self.request.vary.len()).next_back() else { return Ok(None) };
        let computed = self
            .landscape
            .get()
            .cloned()
            .map_or_else(|| self.case.run_landscape(&self.request, &self.tuning, points), Ok)?;
        Ok(Some(self.landscape.get_or_init(|| computed)))
    }
}

impl Tune {
    fn choices(&self, case: &Case) -> Result<Vec<(Case, Vec<Setting>)>> {
        let mut choices = vec![(case.clone(), Vec::<Setting>::new())];
        for compared in &self.compare {
            let Assignment { name, value: values } = compared.parsed()?;
            if choices.len() * values.len() > MAX_CHOICES {
                return Err(Error::input(format!("the limit is {MAX_CHOICES} combinations")));
            } else if choices[0].1.iter().any(|setting| setting.name == *name) {
                return Err(Error::input(format!("`{name}` is listed twice")));
            }
            let extended = |(case, settings): &(Case, Vec<Setting>), value: &String| {
                Ok((case.with_setting(name, value)?, [&settings[..], &[Setting::new(case, name, value)]].concat()))
            };
            let combinations = choices.iter().flat_map(|choice| values.iter().map(|value| extended(choice, value)));
            choices = combinations.collect::<Result<_>>()?;
        }
        Ok(choices)
    }

    /// The choices, the best for its work first.
    pub(super) fn run(&self, case: &Case) -> Result<Vec<Tuned>> {
        if self.vary.is_empty() && self.compare.is_empty() {
            return Err(Error::input("there is nothing to tune: give `vary`, as in omega=0.5..1.5, or `compare`"));
        }
        let tune = |(case, choice): (Case, Vec<Setting>)| {
            let tuning = case.run_tune(self).within(Setting::listed(&choice))?;
            Ok(Tuned { choice, tuning, case, request: self.clone(), landscape: Arc::default() })
        };
        let mut ranking =
            self.choices(case).within("compare")?.into_iter().map(tune).collect::<Result<Vec<Tuned>>>()?;
        ranking.sort_by(|a, b| a.tuning.factor_per_work.total_cmp(&b.tuning.factor_per_work));
        Ok(ranking)
    }
}
