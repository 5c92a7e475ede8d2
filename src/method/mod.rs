//! A multigrid method as plain data, which `fourier` reads as symbols and `solver` as sparse matrices.
//!
//! Cells have integer indices k. The unknown of a field in cell k lies at k + p, where p is the field's position.
//! Every level has a lattice of its own, and coarse cell K starts at fine cell cK.

mod black_box;
pub(crate) mod chebyshev;
mod colour;
mod downwind;
mod expression;
mod folded;
mod geometry;
mod ilu;
mod lattice;
mod oblique;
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
mod zone;

use std::sync::Arc;

pub(crate) use black_box::operator_dependent_weights;
pub(crate) use colour::Colour;
pub(crate) use downwind::{ORTHANTS, Sweeps, orthants_of, snapped};
pub(crate) use expression::Part;
pub(crate) use folded::Folded;
pub(crate) use geometry::Lattice;
pub(crate) use ilu::Ilu;
pub(crate) use lattice::{Cell, Field, ORIGIN, UNIT, along, cells, dot, index_of, minus, plus, volume, zip};
pub(crate) use patches::{Patches, SINGULAR_PATCH, invert_dense};
pub(crate) use period::{Coarsening, MAX_HARMONICS, Period, checked_period, common_multiple, common_period};
pub(crate) use relaxation::{Order, Relaxation, WHOLE_LINE};
pub(crate) use schwarz::Schwarz;
pub(crate) use stencil::{Coupling, Stencil, Varying};
pub(crate) use step::{Auxiliary, Expression, Step};
pub(crate) use transfer::{Interpolation, Transfer};
pub(crate) use zone::{Low, Zone};

use crate::{Error, Progress, Result};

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
    /// The fields of each level under the names of its finite element spaces, and of their components.
    pub groups: Vec<(String, Vec<usize>)>,
    /// What a right-hand side gives and a solution shows: the fields, or the functions in finite element spaces.
    pub components: Vec<Component>,
    /// Whether the second level has elements of a lower degree.
    pub lowers_degree: bool,
    /// The edges of the finest cells, in true lengths if the method has mesh widths.
    pub lattice: Lattice,
    /// The finest mesh widths, if the method has any.
    pub mesh: Option<[f64; 3]>,
    /// Whether the stencils' cancellations hold to double-double precision, as typed coefficients' need not.
    pub exact: bool,
    /// Whether the stencils hold exponentially fitted fluxes, which have no mirror image at a wall.
    pub is_fitted: bool,
    pub warnings: Vec<String>,
    /// Watches and stops the work that is done with it.
    pub progress: Progress,
}

/// A scalar part of the function that the unknowns stand for.
pub(crate) struct Component {
    pub name: String,
    /// The finite element space that it is a component of, and its direction, if that space holds vectors.
    pub vector: Option<(String, usize)>,
    /// For each unknown's field, the weight of its value there in that unknown.
    pub weights: Vec<f64>,
    /// It is shown at this many equally spaced points a side in each cell.
    pub points: usize,
    /// From the corner of a cell to the first of them, in their spacing.
    pub position: [f64; 3],
    /// Row j gives the j-th of those values, x fastest.
    pub values: Stencil,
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
    /// that lie upstream of its unknown, a bit for each.
    fn sample(&self, cell: Cell, extent: Cell, periodic: [bool; 3], values: &mut [f64], flow: &mut [u8]) -> Result<()>;
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Cycle {
    pub pre: usize,
    pub post: usize,
    pub shape: CycleShape,
    pub coarsening: Coarsening,
    pub low: Low,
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

impl Method {
    /// A method on these fields, as yet without levels.
    pub fn new(dimension: usize, fields: Vec<Field>, unknown_count: usize, cycle: Cycle) -> Self {
        let unknowns: Vec<usize> = (0..unknown_count).collect();
        let component = |&field: &usize| Component {
            name: fields[field].name.clone(),
            weights: unknowns.iter().map(|&other| f64::from(other == field)).collect(),
            vector: None,
            points: 1,
            position: fields[field].position,
            values: Stencil::new(UNIT, [(Coupling::new(0, field, ORIGIN), 1.0.into())]),
        };
        Self {
            dimension,
            components: unknowns.iter().map(component).collect(),
            fields,
            load: Stencil::identity(&unknowns),
            unknowns,
            levels: Vec::new(),
            transfers: Vec::new(),
            cycle,
            operators: Vec::new(),
            smoothers: Vec::new(),
            groups: Vec::new(),
            lowers_degree: false,
            lattice: Lattice::SQUARE,
            mesh: None,
            exact: false,
            is_fitted: false,
            warnings: Vec::new(),
            progress: Progress::default(),
        }
    }

    /// Names the level of an error, unless it is the finest.
    pub fn on_level(error: Error, index: usize) -> Error {
        if index == 0 { error } else { error.adding(format!("on level {}", index + 1)) }
    }

    /// The low frequencies of the finest level.
    pub fn low_frequencies(&self) -> Zone {
        Zone::new(self.cycle.low, self.lattice, self.cycle.coarsening, self.dimension)
    }

    /// The length of the shortest wave vector that has the phases θ.
    pub fn wave_number(&self, theta: [f64; 3]) -> f64 {
        let theta = Zone::new(Low::Brillouin, self.lattice, Coarsening::NONE, self.dimension).nearest(theta);
        self.lattice.wave_vector(theta).iter().map(|k| k * k).sum::<f64>().sqrt()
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
