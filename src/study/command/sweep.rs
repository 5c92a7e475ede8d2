//! `sweep`, and the values that it runs through.

use std::f64::consts::FRAC_1_PI;

use super::text::{Assignment, Range, Span, Syntax};
use super::{Cells, Evaluate, options, required};
use crate::case::Depth;
use crate::error::Keyed;
use crate::formula::{Formula, split_list};
use crate::study::check_count;
use crate::{Case, Error, Grid, Objective, Result};

const USUAL_POINTS: usize = 33;
/// Along one axis.
const MAX_POINTS: usize = 10_000;
const MAX_POINTS_IN_ALL: usize = 100_000;

options! {
    /// The options of `lfa sweep`.
    #[schemars(rename = "SweepOptions")]
    pub struct Sweep {
        /// A parameter or option with a range or a list, as in eps=1e-8..1:log or pre=1,2,3. Two give a contour map,
        /// as in omega=0.5..1.5,eps=1e-4..1:log
        vary: (text Varied) "NAME=FROM..TO...",
        /// The values in a range, ends included, or in each of two as in 200,50 (default: 33, or whole steps where
        /// only those have a meaning)
        points: (usize as Cells) "N",
        /// Space all values evenly in their logarithm, on logarithmic axes
        log: bool "",
        /// Draw the factor on a logarithmic scale
        log_factor: bool "",
        /// A parameter or option with one curve for each value
        curves: (text Assignment<Vec<String>>) "NAME=A,B,…",
        /// The factor (default: two-grid)
        objective: (Objective) "smoothing|two-grid|norm",
        /// Take the plain maximum over N frequencies per direction, in place of the supremum
        resolution: (usize) "N",
        /// Where those frequencies lie (default: vertex)
        grid: (Grid) "vertex|midpoint",
        /// Prove an upper bound on the factor over all frequencies
        prove: bool "",
        /// How far above the factor that bound may be, as a share of it (default: 1e-3)
        prove_to: (text Formula) "GAP",
    }
}

/// What varies along each axis. In `pre=1,2,omega=0.5..1` each name begins another.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Varied(pub Vec<Assignment<Scaled>>);

/// A range or a list, either of which may end in `:log`.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Scaled {
    pub span: Span<Formula>,
    pub log: bool,
}

impl Syntax for Scaled {
    fn parse(text: &str) -> Result<Self> {
        let stripped = text.strip_suffix(":log");
        let span = Span::parse(stripped.unwrap_or(text))?;
        Ok(Self { log: stripped.is_some() || matches!(span, Span::Range { log: true, .. }), span })
    }

    fn text(&self) -> String {
        self.span.text() + if self.log { ":log" } else { "" }
    }

    fn form() -> String {
        Span::<Formula>::form()
    }
}

impl Syntax for Varied {
    fn parse(text: &str) -> Result<Self> {
        let is_name = |word: &str| word.trim().chars().all(|c| c.is_alphanumeric() || "_-".contains(c));
        let is_named =
            |item: &str| item.split_once('=').is_some_and(|(name, rest)| is_name(name) && !rest.starts_with('='));
        let items = split_list(text);
        let axes = items.chunk_by(|_, next| !is_named(next)).map(|items| Assignment::parse(&items.join(",")));
        axes.collect::<Result<_>>().map(Self)
    }

    fn text(&self) -> String {
        self.0.text()
    }

    fn form() -> String {
        Vec::<Assignment<Scaled>>::form()
    }
}

/// The values of a parameter or an option along one axis of a sweep.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SweepAxis {
    /// The parameter or option.
    pub name: String,
    /// Its values.
    pub values: Vec<f64>,
    /// Whether the axis is logarithmic.
    pub log: bool,
    /// Whether the values were given in terms of π.
    #[cfg_attr(not(feature = "draw"), expect(dead_code))]
    pub(crate) is_angle: bool,
}

impl Sweep {
    /// The values in the first range and in the second, in place of [`points`](Self::points) for both.
    #[must_use]
    pub fn points_by_axis(self, points: [usize; 2]) -> Self {
        Self { points: Some(points.into()), ..self }
    }

    /// One axis or two.
    pub(crate) fn axes(&self, case: &Case) -> Result<Vec<SweepAxis>> {
        let Varied(varied) = required(&self.vary, "vary")?.parsed().within("vary")?;
        check_count("the number of names to vary", varied.len(), 1..=2)?;
        let own: Vec<Option<Vec<f64>>> =
            varied.iter().map(|varied| own_values(case, varied)).collect::<Result<_>>().within("vary")?;
        let points: Vec<Option<usize>> = match &self.points {
            None => vec![None; own.len()],
            // One number is for the ranges that need it, if there are any.
            Some(Cells::Each(points)) => {
                own.iter().map(|values| (values.is_none() || !own.contains(&None)).then_some(*points)).collect()
            }
            Some(Cells::Shape(points)) if points.len() == own.len() => points.iter().copied().map(Some).collect(),
            Some(_) => return Err(Error::input("points: give one number, or one for each name that is varied")),
        };
        let axes =
            varied.iter().zip(own).zip(points).map(|((varied, own), points)| self.axis(case, varied, own, points));
        let axes = axes.collect::<Result<Vec<SweepAxis>>>().within("vary")?;
        if let [x, y] = &axes[..] {
            check_map(case, x, y).within("vary")?;
        }
        Ok(axes)
    }

    fn axis(
        &self,
        case: &Case,
        Assignment { name, value: Scaled { span, log } }: &Assignment<Scaled>,
        own: Option<Vec<f64>>,
        points: Option<usize>,
    ) -> Result<SweepAxis> {
        let log = self.log || *log;
        let values = match (span, own, points) {
            (_, Some(own), None) => own,
            (Span::Range { range, .. }, _, _) => spaced(range.evaluate(case)?, points.unwrap_or(USUAL_POINTS), log)?,
            (Span::List(_), _, _) => return Err(Error::input("`points` goes with a range, and not with a list")),
        };
        check_count("the length of a sweep", values.len(), 1..=MAX_POINTS)?;
        if log && !values.iter().all(|&value| value > 0.0) {
            return Err(Error::input(format!("on a logarithmic axis the values of `{name}` must be positive")));
        }
        let typed = span.text();
        Ok(SweepAxis { name: name.clone(), values, log, is_angle: typed.contains("pi") || typed.contains('π') })
    }
}

fn check_map(case: &Case, x: &SweepAxis, y: &SweepAxis) -> Result<()> {
    let [first, second] = [x, y].map(|axis| case.scope().find_name(&axis.name).unwrap_or(&axis.name));
    if first == second {
        return Err(Error::input(format!("`{first}` is varied twice")));
    }
    if let Some(axis) = [x, y].into_iter().find(|axis| axis.values.iter().all(|&value| value == axis.values[0])) {
        return Err(Error::input(format!("a map needs two values of `{}` at least", axis.name)));
    }
    check_count("the points of a map", x.values.len() * y.values.len(), 1..=MAX_POINTS_IN_ALL)
}

impl Case {
    /// The same case with parameters, or else options such as `pre`, at these values.
    pub(crate) fn with_numbers(&self, numbers: &[(&str, f64)]) -> Result<Self> {
        let (parameters, options): (Vec<_>, Vec<_>) =
            numbers.iter().partition(|(name, _)| self.scope().find_name(name).is_some());
        let case =
            self.with_formulas(parameters.into_iter().map(|(name, value)| (name.into(), value.into())).collect());
        options.into_iter().try_fold(case?, |case, (name, value): (&str, f64)| case.with_setting(name, value))
    }
}

/// The values that need no `points`: those of a list, and the whole steps of a count such as `pre`.
fn own_values(case: &Case, Assignment { name, value }: &Assignment<Scaled>) -> Result<Option<Vec<f64>>> {
    match &value.span {
        Span::List(values) => values.evaluate(case).map(Some),
        Span::Range { range, .. } => whole_steps(case, name, range),
    }
}

fn whole_steps(case: &Case, name: &str, range: &Range) -> Result<Option<Vec<f64>>> {
    let (from, to) = range.evaluate(case)?;
    let (steps, step) = ((to - from).abs(), (to - from).signum());
    let works = |value: f64| case.with_numbers(&[(name, value)]).and_then(|case| case.method(Depth::Cycle)).is_ok();
    let has_whole_ends = from.fract() == 0.0 && to.fract() == 0.0 && (1.0..MAX_POINTS as f64).contains(&steps);
    let is_count = has_whole_ends && works(from) && !works(from + step * FRAC_1_PI);
    Ok(is_count.then(|| (0..=steps as usize).map(|k| from + step * k as f64).collect()))
}

/// Values at even steps, or at even steps of their logarithm.
fn spaced((from, to): (f64, f64), points: usize, log: bool) -> Result<Vec<f64>> {
    if from == to || !(2..=MAX_POINTS).contains(&points) {
        let cause = format!("`points` must be from 2 to {MAX_POINTS}, and goes with a range whose ends differ");
        return Err(Error::input(cause));
    }
    let value = |k: usize| {
        let between = |from: f64, to: f64| (from * (points - 1 - k) as f64 + to * k as f64) / (points - 1) as f64;
        let value = if log { 10_f64.powf(between(from.log10(), to.log10())) } else { between(from, to) };
        // 0 is to be 0, 0.3 is to be 0.3, and a power of two is to stay one.
        if !log && value.abs() <= 1e-15 * (to - from).abs() {
            return 0.0;
        }
        let tidy = [value.log2().round().exp2(), format!("{value:.11e}").parse().unwrap_or(value)];
        tidy.into_iter().find(|tidy| (tidy - value).abs() <= 1e-14 * value.abs()).unwrap_or(value)
    };
    Ok([from].into_iter().chain((1..points - 1).map(value)).chain([to]).collect())
}
