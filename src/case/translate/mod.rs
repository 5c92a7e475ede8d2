//! A description evaluated level by level, into stencils, steps and transfers.

mod algebra;
mod blocks;
mod chebyshev;
mod coefficients;
mod context;
mod downwind;
mod elements;
mod levels;
mod operators;
mod patches;
mod plan;
mod preconditioners;
mod relaxations;
mod scheme;
mod smoothers;
mod sublattices;
mod transfers;

pub(super) use context::count;
pub(super) use downwind::sweeps;
pub(super) use levels::method;
pub(super) use plan::{LevelPlan, WIDTHS, coarsening_below, cycle};
pub(super) use transfers::transfer_names;
