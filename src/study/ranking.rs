//! A tuning for each of the choices that are compared.

use std::sync::{Arc, OnceLock};

use super::command::text::{Assignment, Span};
use super::command::{Setting, Tune};
use crate::error::Keyed;
use crate::{Case, Error, ErrorKind, Landscape, Result, Tuning};

const MAX_CHOICES: usize = 256;
/// The samples along each axis of the landscape, over one parameter and over two.
const POINTS: [usize; 2] = [201, 41];
/// The same where each is the worst of many suprema.
const POINTS_OVER_RANGES: [usize; 2] = [51, 15];

/// The best parameters for one combination of the choices that are compared.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Tuned {
    /// The combination; empty if nothing is compared.
    pub choice: Vec<Setting>,
    /// The best parameters for it.
    pub tuning: Tuning,
    pub(crate) case: Case,
    /// With the best choice: the errors of those that could not be tuned.
    pub(crate) failures: Vec<Error>,
    request: Tune,
    landscape: Arc<OnceLock<Landscape>>,
}

impl Tuned {
    /// The factor around the best parameters, if there are any. It is computed when it is first needed.
    pub(crate) fn landscape(&self) -> Result<Option<&Landscape>> {
        let is_range = |span: &Assignment<Span<String>>| matches!(span.value, Span::Range { .. });
        let has_ranges = self.request.worst_over.iter().any(|span| span.parsed().is_ok_and(is_range));
        let points = if has_ranges { POINTS_OVER_RANGES } else { POINTS };
        let Some(&points) = points.iter().take(self.request.vary.len()).next_back() else { return Ok(None) };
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
        let (mut ranking, mut failures) = (Vec::new(), Vec::new());
        for (case, choice) in self.choices(case).within("compare")? {
            match case.run_tune(self).within(Setting::listed(&choice)) {
                Ok(tuning) => {
                    let (request, landscape) = (self.clone(), Arc::default());
                    ranking.push(Tuned { choice, tuning, case, failures: Vec::new(), request, landscape });
                }
                Err(error) if error.kind() == ErrorKind::Cancelled => return Err(error),
                Err(error) => failures.push(error),
            }
        }
        ranking.sort_by(|a, b| a.tuning.factor_per_work.total_cmp(&b.tuning.factor_per_work));
        let Some(best) = ranking.first_mut() else { return Err(failures.remove(0)) };
        best.failures = failures;
        Ok(ranking)
    }
}
