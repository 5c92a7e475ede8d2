//! A description evaluated level by level, into stencils, steps and transfers.

mod algebra;
mod blocks;
mod chebyshev;
mod coefficients;
mod context;
mod custom;
mod elements;
mod operators;
mod patches;
mod plan;
mod preconditioners;
mod relaxations;
mod smoothers;
mod sublattices;
mod transfers;

pub(super) use algebra::is_name_character;
pub(super) use context::count;
pub(super) use custom::custom_method;
pub(super) use plan::{Plan, WIDTHS, coarsening_below, cycle};
pub(super) use transfers::transfer_names;
