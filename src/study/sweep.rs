//! A factor along one parameter, or over two.

use rayon::prelude::*;

use super::analysis::Analysis;
use super::command::text::Assignment;
use super::command::{Given, Setting, Sweep, SweepAxis};
use super::doubts::share_excuses;
use crate::error::Keyed;
use crate::{Case, Error, Factor, Objective, Progress, Result, Sampling};

const MAX_CURVES: usize = 40;

/// A factor against a parameter or an option.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Curve {
    /// The name that is varied.
    pub name: String,
    /// Its values.
    pub values: Vec<f64>,
    /// The factor at each.
    pub factors: Vec<Factor>,
    /// What tells this curve from the others.
    pub setting: Option<Setting>,
}

/// A factor over two parameters or options.
///
/// ```
/// use lfakit::command::{Answer, Sweep};
/// use lfakit::{Case, Objective, Study};
///
/// let sweep = Sweep::default().vary("omega=0.5..1, eps=0.01..1:log").points(3).objective(Objective::Smoothing);
/// let results = Study::new(sweep).run(&Case::builtin("anisotropic")?.with_option("smoother", "jacobi")?)?;
/// let Answer::Surface(surface) = &results.answers()[0] else { unreachable!() };
/// assert_eq!(surface.axes[1].values, [0.01, 0.1, 1.0]);
/// assert!((surface.values()[6] - 0.75).abs() < 1e-9); // ω = 0.5, ε = 1
/// # Ok::<(), lfakit::Error>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Surface {
    /// The two that are varied.
    pub axes: [SweepAxis; 2],
    /// The factor at each point, or why there is none. The first axis runs fastest.
    pub factors: Vec<Result<Factor>>,
    /// Reasons to doubt that the result is what was meant, and what points have no finite factor.
    pub warnings: Vec<String>,
}

impl Surface {
    /// The factors as numbers: infinite where they are unbounded, and NaN where there is none.
    pub fn values(&self) -> Vec<f64> {
        let value = |factor: &Factor| if factor.unbounded { f64::INFINITY } else { factor.factor };
        self.factors.iter().map(|factor| factor.as_ref().map_or(f64::NAN, value)).collect()
    }

    /// The names and the values at one of its points.
    pub(crate) fn point(&self, index: usize) -> Vec<(&str, f64)> {
        point(&self.axes, index)
    }
}

/// The first axis runs fastest.
fn point(axes: &[SweepAxis], index: usize) -> Vec<(&str, f64)> {
    let places = [index % axes[0].values.len(), index / axes[0].values.len()];
    axes.iter().zip(places).map(|(axis, place)| (axis.name.as_str(), axis.values[place])).collect()
}

/// The factor at the points of one axis or two.
struct Sweeper<'a> {
    case: &'a Case,
    axes: &'a [SweepAxis],
    objective: Objective,
    sampling: Sampling,
}

impl Sweeper<'_> {
    fn len(&self) -> usize {
        self.axes.iter().map(|axis| axis.values.len()).product()
    }

    /// An error says at which point it arose.
    fn at<T>(&self, index: usize, task: impl FnOnce(&Case, Analysis) -> Result<T>) -> Result<T> {
        self.case.progress.check()?;
        let point = point(self.axes, index);
        let case = self.case.with_numbers(&point)?.with_progress(&self.case.progress.silent());
        Analysis::checked(&case, self.objective).and_then(|analysis| task(&case, analysis)).map_err(|error| {
            let values: Vec<String> = point.iter().map(|(name, value)| format!("{name} = {value:?}")).collect();
            error.adding(format!("at {}", values.join(", ")))
        })
    }

    /// Each point is a step of `stage`. The input is looked over for slips at the first and the last that have a factor.
    fn factors(&self, stage: &Progress) -> Result<Vec<Result<Factor>>> {
        let factor_at = |index: usize| {
            let factor = self.at(index, |case, analysis| analysis.factor(self.sampling, false, &case.progress));
            stage.advance(1);
            factor
        };
        let mut factors: Vec<Result<Factor>> = (0..self.len()).into_par_iter().map(factor_at).collect();
        self.case.progress.check()?;
        let mut found =
            factors.iter_mut().enumerate().filter_map(|(index, factor)| Some((index, factor.as_mut().ok()?)));
        let mut ends = Vec::new();
        for (index, factor) in [found.next(), found.next_back()].into_iter().flatten() {
            *factor = factor.clone().with_doubts(self.at(index, |case, analysis| analysis.doubts(case))?);
            ends.push(vec![&mut factor.warnings]);
        }
        share_excuses(ends);
        Ok(factors)
    }
}

impl Case {
    /// A point without a factor is an error.
    pub(super) fn curves(&self, request: &Sweep, axis: SweepAxis, sampling: Sampling) -> Result<Vec<Curve>> {
        let cases = self.cases_of_curves(request, &axis.name).within("curves")?;
        let (axes, objective) = (std::slice::from_ref(&axis), request.objective.unwrap_or_default());
        let sweeper = |case| Sweeper { case, axes, objective, sampling };
        // A bad value is most likely at an end, and is better found before all the work.
        for (case, _) in &cases {
            [0, axis.values.len() - 1].into_iter().try_for_each(|end| sweeper(case).at(end, |_, _| Ok(())))?;
        }
        self.progress.start(cases.len() * axis.values.len());
        let mut curves = Vec::new();
        for (case, setting) in &cases {
            let factors = sweeper(case).factors(&self.progress)?.into_iter().collect::<Result<_>>()?;
            curves.push(Curve {
                name: axis.name.clone(),
                values: axis.values.clone(),
                factors,
                setting: setting.clone(),
            });
        }
        if curves.iter().flat_map(|curve| &curve.setting).all(|setting| setting.is_number(self)) {
            share_excuses(
                curves
                    .iter_mut()
                    .map(|curve| curve.factors.iter_mut().map(|factor| &mut factor.warnings).collect())
                    .collect(),
            );
        }
        Ok(curves)
    }

    fn cases_of_curves(&self, request: &Sweep, varied: &str) -> Result<Vec<(Case, Option<Setting>)>> {
        let Some(Assignment { name, value: values }) = request.curves.as_ref().map(Given::parsed).transpose()? else {
            return Ok(vec![(self.clone(), None)]);
        };
        if name == varied {
            return Err(Error::input(format!("`{name}` is varied along the axis already")));
        } else if values.len() > MAX_CURVES {
            return Err(Error::input(format!("the limit is {MAX_CURVES}")));
        }
        values
            .iter()
            .map(|value| Ok((self.with_setting(name, value)?, Some(Setting::new(self, name, value)))))
            .collect()
    }

    /// A point without a factor is part of the result, unless no point has one.
    pub(super) fn surface(&self, request: &Sweep, axes: [SweepAxis; 2], sampling: Sampling) -> Result<Surface> {
        if request.curves.is_some() {
            return Err(Error::input("curves: a map over two names has none; `each` gives a panel for each value"));
        }
        let sweeper = Sweeper { case: self, axes: &axes, objective: request.objective.unwrap_or_default(), sampling };
        self.progress.start(sweeper.len());
        let factors = sweeper.factors(&self.progress)?;

        let (all, failures) =
            (factors.len(), Vec::from_iter(factors.iter().filter_map(|factor| factor.as_ref().err())));
        if failures.len() == all {
            return Err(failures[0].clone());
        }
        let found: Vec<&Factor> = factors.iter().flatten().collect();
        let mut warnings = [found[0].warnings.clone(), found[found.len() - 1].warnings.clone()].concat();
        // The points between may each have a warning with numbers of its own.
        let mut others = found.iter().filter_map(|factor| factor.warnings.iter().find(|own| !warnings.contains(own)));
        if let Some(first) = others.next() {
            let count = 1 + others.count();
            warnings.push(format!("{count} of {all} points have warnings of their own; the first: {first}"));
        }
        let unbounded = found.iter().filter(|factor| factor.unbounded).count();
        warnings.extend((unbounded > 0).then(|| format!("the factor is unbounded at {unbounded} of {all} points")));
        let failed = failures.len();
        warnings.extend(failures.first().map(|first| format!("{failed} of {all} points failed; the first: {first}")));
        Ok(Surface { axes, factors, warnings })
    }
}
