//! A description evaluated level by level, into stencils, steps and transfers.

mod algebra;
mod context;
mod custom;
mod operators;
mod relaxations;
mod smoothers;
mod transfers;

pub(super) use algebra::is_name_character;
pub(super) use context::{count, counts};
pub(super) use custom::{Custom, WIDTHS, defines};
