//! From a case to a method.

use super::Case;
use super::cycle::MAX_LEVELS;
use super::gallery::safe_form;
use super::translate::{Custom, WIDTHS, defines};
use crate::formula::Formula;
use crate::method::{Cell, Method, common_multiple};
use crate::safe::{Form, Scheme, Symbols};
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
            let (cycle, own_levels) = (self.cycle()?, self.levels()?);
            let levels = match depth {
                Depth::Finest | Depth::Named => 1,
                Depth::Cycle => own_levels,
                Depth::Levels(levels) => levels,
            };
            match safe_form(&self.file) {
                Some(form) => {
                    let scheme = Scheme::new(
                        &self.scope,
                        self.dimension(),
                        form,
                        self.safe_smoother(form)?.1,
                        self.sweeps()?,
                        cycle,
                    )?;
                    scheme.method(levels, self.is_galerkin())
                }
                None => Custom::new(&self.file, &self.scope, self.dimension(), cycle)?.method(
                    levels,
                    self.is_galerkin(),
                    depth == Depth::Named,
                ),
            }
        };
        let mut method = build().map_err(|error| self.locate(error))?;
        method
            .warnings
            .extend(self.unused.iter().map(|name| format!("nothing in the case uses the parameter `{name}`")));
        Ok(method)
    }

    /// A method that Fourier analysis applies to.
    pub(crate) fn uniform_method(&self, depth: Depth) -> Result<Method> {
        let method = self.method(depth)?;
        match self.scope.iter().find(|(_, formula)| method.finest().medium.is_some() && self.scope.varies(formula)) {
            Some((name, _)) => {
                let cause = "varies in space, and Fourier analysis needs constant coefficients. To freeze them at a point, set \
                             the parameters x and y, as in `x=0.5 y=0.25`";
                Err(self.locate(Error::input(cause).under(name).under("parameters")))
            }
            None => Ok(method),
        }
    }

    /// Refuses a case without a smoother, for a result that needs one.
    pub(crate) fn check_smoother(&self, method: &Method) -> Result<()> {
        let (level, cycle) = (method.finest(), method.cycle);
        if (level.pre.is_empty() && cycle.pre > 0) || (level.post.is_empty() && cycle.post > 0) {
            return Err(self.locate(Error::input("the case has no `smoother`")));
        }
        Ok(())
    }

    /// The same case with the mesh width of `cells` cells on a unit side. That sets `h`, or else `h1`; the other
    /// widths keep their ratios to it.
    pub fn on_unit_domain(&self, cells: usize) -> Result<Self> {
        let names = ["h"].into_iter().chain(WIDTHS).filter(|name| defines(&self.scope, name));
        let widths = names.map(|name| Ok((name, self.scope.get(name)?))).collect::<Result<Vec<_>>>();
        let widths = widths.map_err(|error| self.locate(error.under("parameters")))?;
        let scaled = |&(name, width): &(&str, f64)| {
            let ratio = if width == widths[0].1 { 1.0 } else { width / widths[0].1 };
            (name.to_owned(), Formula::from(ratio / cells.max(1) as f64))
        };
        self.with_formulas(widths.iter().map(scaled).collect())
    }

    /// The method for a solve: as deep as was chosen, or else down to two cells or as far as the periods allow.
    pub(crate) fn deepest_method(&self, cells: Cell, periodic: bool) -> Result<Method> {
        if self.options.levels_chosen {
            return self.method(Depth::Cycle);
        }
        let coarsening = self.cycle().map_err(|error| self.locate(error))?.coarsening;
        let divides = |levels: usize| {
            (0..self.dimension()).all(|axis| {
                coarsening[axis]
                    .checked_pow(levels as u32 - 1)
                    .is_some_and(|c| cells[axis] % c == 0 && cells[axis] / c >= 2)
            })
        };
        let mut levels = (2..=MAX_LEVELS).take_while(|&levels| divides(levels)).last().unwrap_or(1);
        loop {
            let method = self.method(Depth::Levels(levels))?;
            if levels <= 2 || !periodic || (cells[0] as usize).is_multiple_of(common_multiple(method.period_from(0))) {
                return Ok(method);
            }
            levels -= 1;
        }
    }

    /// The closed forms, for the two-dimensional SAFE scheme on edges.
    pub(crate) fn closed_forms(&self) -> Result<Symbols> {
        if safe_form(&self.file) != Some(Form::Edges) || self.dimension() != 2 {
            return Err(Error::input("only the model `safe` has the basis Ψ and the matrix H"));
        }
        let value = |name: &str| self.scope.get(name);
        Symbols::new(value("eps")?, [value("beta1")?, value("beta2")?], value("gamma")?, value("h")?)
    }
}
