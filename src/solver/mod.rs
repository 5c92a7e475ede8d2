//! A method read as sparse matrices on a finite grid. Nothing here knows of frequencies.
//!
//! Matrices are stored by diagonals, so a constant coefficient takes no memory and no entry needs an index.

mod arnoldi;
mod blocks;
mod boundary;
mod direct;
mod grid;
mod hierarchy;
mod iteration;
mod matrix;
mod memory;
mod patches;
mod recurrence;
mod scalar;
mod smoother;
mod sweep;
mod terms;

pub(crate) use arnoldi::spectral_radius;
pub(crate) use boundary::check_dirichlet;
pub(crate) use grid::Mesh;
pub(crate) use hierarchy::{Hierarchy, meshes};
pub use iteration::Outcome;
pub(crate) use iteration::{Stall, Stop, gmres, stationary};
pub(crate) use matrix::Matrix;
pub(crate) use memory::{Budget, GMRES_RESTART};
pub(crate) use scalar::{Scalar, norm};
#[cfg(test)]
pub(crate) use smoother::Smoother;
