//! A method read as sparse matrices on a finite grid. Nothing here knows of frequencies.
//!
//! A matrix that is a plain stencil is stored by diagonals, and any other by rows. Every step of a smoother is
//! defined on the matrix that the walls have left, so it respects them.

mod algebra;
mod arnoldi;
mod blocks;
mod boundary;
mod diagonals;
mod direct;
mod domain;
mod grid;
mod hierarchy;
mod ilu;
mod iteration;
mod levels;
mod matrix;
mod memory;
mod null_space;
mod ordered;
mod patches;
mod recurrence;
mod scalar;
mod scaling;
mod smoother;
mod sparse;
mod sweep;
mod tally;
mod terms;
mod unknowns;

pub(crate) use arnoldi::{Radius, spectral_radius};
pub use boundary::{Boundaries, Boundary};
pub(crate) use domain::FiniteDomain;
pub(crate) use hierarchy::Hierarchy;
pub use iteration::Outcome;
pub(crate) use iteration::{Stall, Stop, gmres, stationary};
pub(crate) use levels::Levels;
pub(crate) use matrix::GridMatrix;
pub(crate) use memory::{Budget, GMRES_RESTART};
pub(crate) use null_space::{misfit, remove_constants};
pub(crate) use scalar::{Scalar, by_parts, norm, random_vector};
pub(crate) use scaling::row_and_column_sizes;
#[cfg(test)]
pub(crate) use smoother::Relaxer;
pub(crate) use tally::Tally;
pub(crate) use unknowns::Unknowns;
