//! From a case to a method.

use super::Case;
use super::cycle::MAX_LEVELS;
use super::description::{Keys, SchemeKind};
use super::parameters::words_of;
use super::translate::{self, LevelPlan, WIDTHS};
use crate::formula::Formula;
use crate::method::{Cell, Coarsening, Level, Method};
use crate::safe::Symbols;
use crate::spelling::canonical;
use crate::{Error, Result};

/// How many levels a method is to have.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Depth {
    /// Only the finest.
    Finest,
    /// The finest, with every named smoother.
    Named,
    /// As many as the case says.
    Cycle,
    Levels(usize),
}

impl Case {
    pub(crate) fn method(&self, depth: Depth) -> Result<Method> {
        let build = || {
            self.check_sweeps()?;
            let own_levels = self.levels()?;
            let levels = match depth {
                Depth::Finest | Depth::Named => 1,
                Depth::Cycle => own_levels,
                Depth::Levels(levels) => levels,
            };
            let plans = LevelPlan::levels(&self.file, &self.scope, levels)?;
            translate::method(&plans, self.is_galerkin(), depth == Depth::Named, &self.progress, &self.eigenvalues)
        };
        let mut method = build().map_err(|error| self.locate(error))?;
        method.warnings.extend(self.idle_level_keys(method.levels.len()).filter(|_| depth == Depth::Cycle));
        method.warnings.extend(self.replaced_post_smoother(&method.cycle));
        Ok(method)
    }

    /// Refuses `sweeps` that no smoother could read, as they are likely to be meant for a number of steps.
    fn check_sweeps(&self) -> Result<()> {
        let is_downwind = |word: &String| canonical(word) == "downwind";
        let has_downwind =
            || self.file.smoother_named("downwind").is_some() || words_of(&self.file).iter().any(is_downwind);
        if self.file.sweeps.is_none() || has_downwind() {
            return Ok(());
        }
        let cause =
            "only `downwind` smoothers, as in the SAFE models, have sweeps; the numbers of steps are `pre` and `post`";
        Err(Error::input(cause).under("sweeps"))
    }

    /// A warning if `cycle.coarser` says how to smooth a level that is solved exactly, or one below it.
    fn idle_level_keys(&self, levels: usize) -> Option<String> {
        let mut idle = self.file.cycle.coarser.as_ref()?.iter().enumerate().skip(levels.checked_sub(2)?);
        let (index, key) = idle
            .find_map(|(index, keys)| Some((index, keys.given_keys().into_iter().find(|key| key != "coarsening")?)))?;
        Some(format!(
            "`cycle.coarser[{index}].{key}` has no effect here, as level {levels} is solved exactly; it counts with {} `levels`",
            index + 3
        ))
    }

    /// A method that Fourier analysis applies to.
    pub(crate) fn uniform_method(&self, depth: Depth) -> Result<Method> {
        let method = self.method(depth)?;
        if method.levels.iter().all(|level| level.medium.is_none()) {
            return Ok(method);
        }
        let cause = "varies in space, and Fourier analysis needs constant coefficients. To freeze them at a point, set \
                     the parameters x and y, as in `x=0.5 y=0.25`";
        Err(self.locate(match self.scope.iter().find(|(_, formula)| self.scope.varies(formula)) {
            Some((name, _)) => Error::input(cause).under(name).under("parameters"),
            None => Error::input(format!("a coefficient without a `period` {cause}")),
        }))
    }

    /// Refuses a case without a smoother, for a result that needs one.
    pub(crate) fn check_smoother(&self, method: &Method) -> Result<()> {
        let lacks = |level: &Level| {
            [&level.pre, &level.post].iter().zip(level.counts).any(|(steps, n)| steps.is_empty() && n > 0)
        };
        if method.levels[..method.transfers.len().max(1)].iter().any(lacks) {
            return Err(self.locate(Error::input("the case has no `smoother`")));
        }
        Ok(())
    }

    /// The same case with the mesh width of `cells` cells on a unit side. That sets `h`, or else `h1`; the other
    /// widths keep their ratios to it.
    pub fn on_unit_domain(&self, cells: usize) -> Result<Self> {
        let names = ["h"].into_iter().chain(WIDTHS).filter(|name| self.scope.defines(name));
        let widths = names.map(|name| Ok((name, self.scope.get(name)?))).collect::<Result<Vec<_>>>();
        let widths = widths.map_err(|error| self.locate(error.under("parameters")))?;
        if widths.is_empty() && self.file.spaces.is_some() {
            // A weak form depends on the width, whether it names it or not.
            let mut case = self.clone();
            case.scope.define("h", (cells.max(1) as f64).recip().into())?;
            return Ok(case);
        }
        let scaled = |&(name, width): &(&str, f64)| {
            let ratio = if width == widths[0].1 { 1.0 } else { width / widths[0].1 };
            (name.to_owned(), Formula::from(ratio / cells.max(1) as f64))
        };
        // The widths are the grid's, and no choice of the user's.
        Ok(Self { choices: self.choices.clone(), ..self.with_formulas(widths.iter().map(scaled).collect())? })
    }

    /// The same case with its varying coefficients frozen at a point.
    pub(crate) fn frozen_at(&self, point: &[f64]) -> Result<Self> {
        let mut case = self.clone();
        ["x", "y", "z"].into_iter().zip(point).try_for_each(|(name, &x)| case.scope.define(name, x.into()))?;
        Ok(case)
    }

    /// The method for a solve: as deep as was chosen, or else down to two cells or as far as the periods allow.
    pub(crate) fn deepest_method(&self, cells: Cell, periodic: [bool; 3]) -> Result<Method> {
        if self.choices.has_option("levels") {
            return self.method(Depth::Cycle);
        }
        let coarsenings =
            (0..MAX_LEVELS).map(|index| self.coarsening_below(index)).collect::<Result<Vec<Coarsening>>>()?;
        let divides = |levels: usize| {
            let side = coarsenings[..levels - 1]
                .iter()
                .fold(Coarsening::NONE, |scale, &next| scale.then(next))
                .period()
                .rectangle();
            (0..self.dimension()).all(|axis| cells[axis] % side[axis] == 0 && cells[axis] / side[axis] >= 2)
        };
        // A grid that factors do not divide is solved directly. One that another sublattice does not tile is refused.
        let least = if coarsenings[0].factors().is_some() { 1 } else { 2 };
        let mut levels = (2..=MAX_LEVELS).take_while(|&levels| divides(levels)).last().unwrap_or(least);
        loop {
            let method = self.method(Depth::Levels(levels))?;
            let period = method.period_from(0).rectangle();
            if levels <= 2 || (0..self.dimension()).all(|axis| !periodic[axis] || cells[axis] % period[axis] == 0) {
                return Ok(method);
            }
            levels -= 1;
        }
    }

    /// The closed forms, for the two-dimensional SAFE scheme on edges.
    pub(crate) fn closed_forms(&self) -> Result<Symbols> {
        if self.file.scheme != Some(SchemeKind::SafeEdges) || self.dimension() != 2 {
            return Err(Error::input("only the model `safe` has the basis Ψ and the matrix H"));
        } else if self.file.lattice.is_some() || WIDTHS.iter().any(|width| self.scope.defines(width)) {
            return Err(Error::input("the basis Ψ and the matrix H are for square cells of the width `h`"));
        }
        let value = |name: &str| self.scope.get(name);
        Symbols::new(value("eps")?, [value("beta1")?, value("beta2")?], value("gamma")?, value("h")?)
    }
}
