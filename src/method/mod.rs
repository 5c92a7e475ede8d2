//! A multigrid method as plain data, which `fourier` reads as symbols and `solver` as sparse matrices.
//!
//! Cells have integer indices k. The unknown of a field in cell k lies at k + p, where p is the field's position.
//! Every level has a lattice of its own, and coarse cell K starts at fine cell cK.

mod colour;
mod expression;
mod folded;
mod ilu;
mod lattice;
mod patches;
mod period;
mod relaxation;
mod schwarz;
mod stencil;
mod step;
#[cfg(test)]
mod tests;
mod transfer;
mod work;

use std::sync::Arc;

pub(crate) use colour::Colour;
pub(crate) use expression::Part;
pub(crate) use folded::Folded;
pub(crate) use ilu::Ilu;
pub(crate) use lattice::{Cell, Field, ORIGIN, UNIT, along, cells, dot, index_of, minus, plus, precedes, volume, zip};
pub(crate) use patches::{Patches, invert_dense};
pub(crate) use period::{Coarsening, MAX_HARMONICS, Period, checked_period, common_multiple, common_period};
pub(crate) use relaxation::{Order, Relaxation, WHOLE_LINE};
pub(crate) use schwarz::Schwarz;
pub(crate) use stencil::{Coupling, Stencil, Varying};
pub(crate) use step::{Auxiliary, Expression, Step};
pub(crate) use transfer::{Interpolation, Transfer};

use crate::Result;

pub(crate) struct Method {
    pub dimension: usize,
    /// The finest unknowns' fields come first, then those of auxiliary spaces and of coarser levels.
    pub fields: Vec<Field>,
    /// The indices of the finest unknowns' fields: 0, 1, ….
    pub unknowns: Vec<usize>,
    /// From fine to coarse. The last of several is solved exactly and has no smoother.
    pub levels: Vec<Level>,
    /// Transfer ℓ joins levels ℓ and ℓ + 1.
    pub transfers: Vec<Transfer>,
    /// As on the finest level.
    pub cycle: Cycle,
    /// Operators on the finest level that can be looked at by name.
    pub operators: Vec<(String, Stencil)>,
    /// Smoothers on the finest level that can be looked at by name.
    pub smoothers: Vec<(String, Vec<Step>)>,
    /// Turns the values of a right-hand side f at the unknowns into the vector b.
    pub load: Stencil,
    /// Turns an unknown into the value of the solution there.
    pub value_scale: f64,
    /// The finest mesh widths, if the method has any.
    pub mesh: Option<[f64; 3]>,
    /// Whether the stencils' cancellations hold to double-double precision, as typed coefficients' need not.
    pub exact: bool,
    pub warnings: Vec<String>,
}

pub(crate) struct Level {
    /// The indices of its fields.
    pub unknowns: Vec<usize>,
    pub operator: Stencil,
    /// Whether the operator is R A P of the level above.
    pub galerkin: bool,
    pub pre: Vec<Step>,
    pub post: Vec<Step>,
    /// How often `pre` and `post` are applied.
    pub counts: [usize; 2],
    /// Present if the coefficients vary in space.
    pub medium: Option<Arc<dyn Medium>>,
}

/// The coefficients that [`Varying`] stencil entries refer to, as functions of the cell.
pub(crate) trait Medium: Send + Sync {
    fn coefficient_count(&self) -> usize;

    /// Gives the coefficients of `cell` in a grid of `extent` cells. For each field it also gives the orthants
    /// that the flow lies in at its unknown, a bit for each.
    fn sample(&self, cell: Cell, extent: Cell, periodic: bool, values: &mut [f64], flow: &mut [u8]) -> Result<()>;
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Cycle {
    pub pre: usize,
    pub post: usize,
    pub shape: CycleShape,
    pub coarsening: Cell,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum CycleShape {
    V,
    W,
    F,
}

impl CycleShape {
    /// The cycles that stand in for the solve on the next coarser level.
    pub fn coarse_cycles(self) -> &'static [Self] {
        match self {
            Self::V => &[Self::V],
            Self::W => &[Self::W, Self::W],
            Self::F => &[Self::F, Self::V],
        }
    }
}

/// What a method needs on each level, given the level's mesh widths in units of the finest ones.
pub(crate) trait Discretization {
    fn operator(&self, scale: [f64; 3]) -> Result<Stencil>;

    /// The smoothers before and after the coarse correction, for this operator.
    fn smoothers(&self, scale: [f64; 3], operator: &Stencil) -> Result<[Vec<Step>; 2]>;

    fn transfer(&self, scale: [f64; 3]) -> Result<Transfer>;

    fn medium(&self, _scale: [f64; 3]) -> Option<Arc<dyn Medium>> {
        None
    }
}

impl Method {
    /// A method on these fields, as yet without levels.
    pub fn new(dimension: usize, fields: Vec<Field>, unknown_count: usize, cycle: Cycle) -> Self {
        let unknowns: Vec<usize> = (0..unknown_count).collect();
        Self {
            dimension,
            fields,
            load: Stencil::identity(&unknowns),
            unknowns,
            levels: Vec::new(),
            transfers: Vec::new(),
            cycle,
            operators: Vec::new(),
            smoothers: Vec::new(),
            value_scale: 1.0,
            mesh: None,
            exact: false,
            warnings: Vec::new(),
        }
    }

    /// Gives the method `count` levels, with coarse operators that are Galerkin products or discretised afresh.
    pub fn add_levels(&mut self, source: &dyn Discretization, count: usize, galerkin: bool) -> Result<()> {
        let mut scale = [1.0; 3];
        for index in 0..count {
            let mut build = || -> Result<()> {
                let operator = match (self.levels.last(), self.transfers.last()) {
                    (Some(finer), Some(transfer)) if galerkin => {
                        transfer.galerkin(&finer.operator).map_err(|e| e.under("cycle.coarse"))?
                    }
                    _ => source.operator(scale)?,
                };
                let is_solved = index > 0 && index + 1 == count;
                let [pre, post] = if is_solved { Default::default() } else { source.smoothers(scale, &operator)? };
                let (unknowns, counts) = (self.unknowns.clone(), [self.cycle.pre, self.cycle.post]);
                self.levels.push(Level {
                    unknowns,
                    operator,
                    galerkin: galerkin && index > 0,
                    pre,
                    post,
                    counts,
                    medium: source.medium(scale),
                });
                if index + 1 < count {
                    self.transfers.push(source.transfer(scale)?);
                }
                Ok(())
            };
            build()
                .map_err(|error| if index == 0 { error } else { error.adding(format!("on level {}", index + 1)) })?;
            scale = std::array::from_fn(|axis| scale[axis] * f64::from(self.cycle.coarsening[axis]));
        }
        Ok(())
    }

    pub fn finest(&self) -> &Level {
        &self.levels[0]
    }

    /// The fields of an operator's rows and of its columns: with any unknown come all the others.
    pub fn spaces_of(&self, stencil: &Stencil) -> [Vec<usize>; 2] {
        [stencil.row_fields(), stencil.column_fields()].map(|used| {
            let has_unknown = used.is_empty() || used.iter().any(|field| self.unknowns.contains(field));
            let others = used.into_iter().filter(|field| !self.unknowns.contains(field));
            self.unknowns.iter().copied().filter(|_| has_unknown).chain(others).collect()
        })
    }

    pub fn is_real(&self) -> bool {
        self.levels.iter().all(|level| level.operator.is_real() && level.steps().all(Step::is_real))
            && self.transfers.iter().all(|transfer| transfer.prolongation.is_real() && transfer.restriction.is_real())
    }

    /// The period, in its own cells, of everything on level `index` and below.
    pub fn period_from(&self, index: usize) -> Period {
        let own = self.levels[index].period();
        let Some(transfer) = self.transfers.get(index) else { return own };
        let coarse = transfer.coarsening.fine_period(self.period_from(index + 1));
        [coarse, transfer.prolongation.period(), transfer.restriction.period()].into_iter().fold(own, common_period)
    }
}

impl Level {
    pub fn steps(&self) -> impl Iterator<Item = &Step> {
        self.pre.iter().chain(&self.post)
    }

    pub fn period(&self) -> Period {
        self.steps().map(Step::period).fold(self.operator.period(), common_period)
    }
}
