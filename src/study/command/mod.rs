//! The commands of `lfa` with their options, for a [`Study`](crate::Study).
//!
//! A command is the one form of a request: the command line, a case file, Python and the methods of [`Case`] all
//! make one. Each option has a setter of its name. Those of ranges and lists take text, as on the command line,
//! because they may hold formulas in the case's parameters.

mod factor;
pub(super) mod grid;
pub(super) mod map;
mod options;
mod setting;
mod show;
mod sweep;
mod symbol;
pub(crate) mod text;
mod tune;

use serde::{Deserialize, Serialize};

pub use factor::{Ellipticity, Smoothing, TwoGrid};
pub use grid::{Cells, Export, Solve, Validate};
pub use map::Map;
pub(crate) use options::{OptionInfo, Options, Slot, options, required};
pub use setting::Setting;
pub use show::{Entry, Show, Sketch};
#[cfg(feature = "draw")]
pub(crate) use show::{Place, Scene};
pub(crate) use sweep::{Scaled, Varied};
pub use sweep::{Sweep, SweepAxis};
pub use symbol::{Eigenvalues, Spectrum, Symbol};
pub(crate) use text::{Evaluate, Given, Text};
pub use tune::Tune;

use super::doubts::Excuses;
pub use super::ranking::Tuned;
pub use super::sweep::{Curve, Surface};
use crate::error::Keyed;
use crate::{Case, Error, Factor, FrequencyMap, Grid, Objective, Result, Sampling, Solution, Validation};

/// How far above the factor a proved bound may be.
const USUAL_GAP: f64 = 1e-3;

macro_rules! commands {
    ($($name:ident),*) => {
        /// A command with its options.
        #[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
        #[serde(rename_all = "kebab-case", tag = "command", content = "options")]
        #[non_exhaustive]
        pub enum Command {$(
            #[doc = concat!("See [`", stringify!($name), "`].")]
            $name($name),
        )*}

        impl Command {
            pub(crate) fn options(&mut self) -> &mut dyn Options {
                match self {
                    $(Self::$name(options) => options,)*
                }
            }
        }

        $(impl From<$name> for Command {
            fn from(options: $name) -> Self {
                Self::$name(options)
            }
        })*
    };
}
commands!(Symbol, Smoothing, TwoGrid, Ellipticity, Map, Eigenvalues, Sweep, Validate, Solve, Tune, Show);

/// What a command has found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Answer {
    /// From `symbol`.
    Symbol(crate::Symbol),
    /// From `smoothing` and `two-grid`.
    Factor(Factor),
    /// From `ellipticity`.
    Ellipticity(crate::Ellipticity),
    /// From `map`.
    Map(Box<FrequencyMap>),
    /// From `eigenvalues`.
    Spectrum(Spectrum),
    /// From `sweep`.
    Curves(Vec<Curve>),
    /// From `validate`.
    Validation(Validation),
    /// From `solve`. Only a study of one solve keeps the fields.
    Solution(Solution),
    /// From `tune`: the choices that were compared, the best for its work first.
    Ranking(Vec<Tuned>),
    /// From `show`.
    Sketch(Sketch),
    /// From a command that failed, in a study that [keeps going](crate::Study::keep_going).
    Failure(crate::Error),
    /// From `sweep` over two names.
    Surface(Surface),
}

impl Command {
    pub(crate) fn run(&self, case: &Case, seed: u64) -> Result<Answer> {
        let mut answer = self.answer(case, seed)?;
        let excuses = Excuses::of_options(case, self);
        answer.warning_lists().into_iter().for_each(|warnings| excuses.apply(warnings));
        Ok(answer)
    }

    fn answer(&self, case: &Case, seed: u64) -> Result<Answer> {
        Ok(match self {
            Self::Symbol(command) => Answer::Symbol(command.run(case)?),
            Self::Smoothing(Smoothing { worst_over, .. }) | Self::TwoGrid(TwoGrid { worst_over, .. }) => {
                Answer::Factor(case.worst_factor(self.objective(), self.sampling(case)?, worst_over)?)
            }
            Self::Ellipticity(_) => Answer::Ellipticity(case.ellipticity()?),
            Self::Map(command) => Answer::Map(Box::new(case.run_map(command)?)),
            Self::Eigenvalues(command) => Answer::Spectrum(command.run(case)?),
            Self::Sweep(command) => match <[SweepAxis; 2]>::try_from(command.axes(case)?) {
                Ok(axes) => Answer::Surface(case.surface(command, axes, self.sampling(case)?)?),
                Err(mut axes) => Answer::Curves(case.curves(command, axes.remove(0), self.sampling(case)?)?),
            },
            Self::Validate(command) => Answer::Validation(case.run_validate(command, seed)?),
            Self::Solve(command) => Answer::Solution(case.run_solve(command, seed)?),
            Self::Tune(command) => Answer::Ranking(command.run(case)?),
            Self::Show(_) => Answer::Sketch(case.sketch()?),
        })
    }

    /// The factor that it asks for.
    pub(crate) fn objective(&self) -> Objective {
        match self {
            Self::Smoothing(_) => Objective::Smoothing,
            Self::TwoGrid(TwoGrid { norm: true, .. }) => Objective::Norm,
            Self::Sweep(Sweep { objective, .. }) | Self::Tune(Tune { objective, .. }) => objective.unwrap_or_default(),
            _ => Objective::TwoGrid,
        }
    }

    /// The frequencies that the factor is taken over.
    pub(crate) fn sampling(&self, case: &Case) -> Result<Sampling> {
        let (resolution, grid, gap) = match self {
            Self::Smoothing(Smoothing { resolution, grid, prove, prove_to, .. })
            | Self::TwoGrid(TwoGrid { resolution, grid, prove, prove_to, .. })
            | Self::Sweep(Sweep { resolution, grid, prove, prove_to, .. }) => {
                (*resolution, *grid, prove_to.evaluate(case).within("prove-to")?.or(prove.then_some(USUAL_GAP)))
            }
            Self::Eigenvalues(Eigenvalues { resolution, grid, .. }) => (*resolution, *grid, None),
            _ => return Ok(Sampling::Supremum),
        };
        match (resolution, grid, gap) {
            (Some(resolution), _, None) => Ok(Sampling::Resolution(resolution, grid.unwrap_or(Grid::Vertex))),
            (Some(_), _, Some(_)) => Err(Error::input("a proof is over all frequencies, so it takes no `resolution`")),
            (None, None, _) => Ok(gap.map_or(Sampling::Supremum, Sampling::Proved)),
            (None, Some(_), _) => Err(Error::input("`grid` goes with `resolution`; a supremum has no grid")),
        }
    }

    pub(crate) fn draws(&self) -> bool {
        !matches!(self, Self::Symbol(_) | Self::Smoothing(_) | Self::TwoGrid(_) | Self::Ellipticity(_))
    }

    /// The options that were given and that change only the picture.
    pub(crate) fn picture_options(&self) -> Vec<&'static str> {
        let options = match self {
            Self::Map(map) => vec![("log", map.log), ("outline", map.outline.is_some())],
            Self::Sweep(sweep) => vec![("log-factor", sweep.log_factor)],
            _ => Vec::new(),
        };
        options.into_iter().filter(|option| option.1).map(|option| option.0).collect()
    }
}

/// An answer's lists of warnings, borrowed shared or with `mut`.
macro_rules! warning_lists {
    ($answer:expr, $iter:ident $(, $mutable:tt)?) => {
        match $answer {
            Answer::Symbol(crate::Symbol { warnings, .. })
            | Answer::Factor(Factor { warnings, .. })
            | Answer::Ellipticity(crate::Ellipticity { warnings, .. })
            | Answer::Spectrum(Spectrum { warnings, .. })
            | Answer::Surface(Surface { warnings, .. })
            | Answer::Validation(Validation { warnings, .. })
            | Answer::Sketch(Sketch { warnings, .. })
            | Answer::Solution(Solution { warnings, .. }) => vec![warnings],
            Answer::Map(map) => vec![&$($mutable)? map.warnings],
            Answer::Curves(curves) => {
                curves.$iter().flat_map(|curve| curve.factors.$iter()).map(|Factor { warnings, .. }| warnings).collect()
            }
            Answer::Ranking(ranking) => ranking.$iter().map(|tuned| &$($mutable)? tuned.tuning.warnings).collect(),
            Answer::Failure(_) => Vec::new(),
        }
    };
}

impl Answer {
    /// The errors that have taken the place of results.
    pub(crate) fn failures(&self) -> &[crate::Error] {
        match self {
            Self::Failure(error) => std::slice::from_ref(error),
            Self::Ranking(ranking) => &ranking[0].failures,
            _ => &[],
        }
    }

    /// Reasons to doubt that the result is what was meant.
    pub fn warnings(&self) -> Vec<&str> {
        warning_lists!(self, iter).into_iter().flatten().map(String::as_str).collect()
    }

    pub(crate) fn warning_lists(&mut self) -> Vec<&mut Vec<String>> {
        warning_lists!(self, iter_mut, mut)
    }
}
