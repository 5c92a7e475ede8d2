//! `tune`.

use std::sync::{Arc, OnceLock};

use super::text::{Text, assignment, named_list, range};
use super::{Setting, options};
use crate::error::Keyed;
use crate::{Case, Error, Landscape, Objective, Result, TuneOptions, Tuning};

const MAX_CHOICES: usize = 256;
/// The samples along each axis of the landscape, over one parameter and over two.
const POINTS: [usize; 2] = [201, 41];

options! {
    /// The options of `lfa tune`.
    #[schemars(rename = "TuneOptions")]
    pub struct Tune {
        /// Up to six parameters with their bounds
        vary: [Text] "NAME=LO..HI...",
        /// The factor to minimise (default: two-grid)
        objective: (Objective) "smoothing|two-grid|norm",
        /// Minimise the worst factor over these values of a parameter or option
        worst_over: [Text] "NAME=A,B,…...",
        /// Tune for each of these choices, such as pre=1,2 or smoother=jacobi,zebra, and rank them by factor per work
        compare: [Text] "NAME=A,B,…...",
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
    options: TuneOptions,
    landscape: Arc<OnceLock<Landscape>>,
}

impl Tuned {
    /// The factor around the best parameters, if there are any. It is computed when it is first needed.
    pub(crate) fn landscape(&self) -> Result<Option<&Landscape>> {
        let Some(&points) = POINTS.iter().take(self.options.vary.len()).next_back() else { return Ok(None) };
        let computed = self
            .landscape
            .get()
            .cloned()
            .map_or_else(|| self.case.landscape(&self.options, &self.tuning, points), Ok)?;
        Ok(Some(self.landscape.get_or_init(|| computed)))
    }
}

impl Tune {
    fn resolved(&self, case: &Case) -> Result<TuneOptions> {
        if self.vary.is_empty() && self.compare.is_empty() {
            return Err(Error::input("there is nothing to tune: give `vary`, as in omega=0.5..1.5, or `compare`"));
        }
        let bounded = |text: &Text| {
            let (name, bounds) = assignment(text)?;
            range(case, bounds).within(name).map(|(low, high)| (name.to_owned(), low, high))
        };
        Ok(TuneOptions {
            vary: self.vary.iter().map(bounded).collect::<Result<_>>().within("vary")?,
            worst_over: self
                .worst_over
                .iter()
                .map(|text| named_list(text))
                .collect::<Result<_>>()
                .within("worst-over")?,
            objective: self.objective.unwrap_or_default(),
        })
    }

    fn choices(&self, case: &Case) -> Result<Vec<(Case, Vec<Setting>)>> {
        let mut choices = vec![(case.clone(), Vec::<Setting>::new())];
        for text in &self.compare {
            let (name, values) = named_list(text)?;
            if choices.len() * values.len() > MAX_CHOICES {
                return Err(Error::input(format!("the limit is {MAX_CHOICES} combinations")));
            } else if choices[0].1.iter().any(|setting| setting.name == name) {
                return Err(Error::input(format!("`{name}` is listed twice")));
            }
            let extended = |(case, settings): &(Case, Vec<Setting>), value: &String| {
                Ok((case.with_setting(&name, value)?, [&settings[..], &[Setting::new(case, &name, value)]].concat()))
            };
            let combinations = choices.iter().flat_map(|choice| values.iter().map(|value| extended(choice, value)));
            choices = combinations.collect::<Result<_>>()?;
        }
        Ok(choices)
    }

    /// The choices, the best for its work first.
    pub(super) fn run(&self, case: &Case) -> Result<Vec<Tuned>> {
        let options = self.resolved(case)?;
        let tune = |(case, choice): (Case, Vec<Setting>)| {
            let tuning = case.tune(&options).within(Setting::listed(&choice))?;
            Ok(Tuned { choice, tuning, case, options: options.clone(), landscape: Arc::default() })
        };
        let mut ranking =
            self.choices(case).within("compare")?.into_iter().map(tune).collect::<Result<Vec<Tuned>>>()?;
        ranking.sort_by(|a, b| a.tuning.factor_per_work.total_cmp(&b.tuning.factor_per_work));
        Ok(ranking)
    }
}
