//! Complex matrices in batches, and routines for a single dense or sparse one.
//!
//! A matrix-valued function of θ is traced once into a [`Program`]: a flat list of scalar operations from which
//! every structural zero is gone. A [`Machine`] runs it on [`LANES`] frequencies at a time, one to a vector
//! lane, in double or in double-double precision, and finds the eigenvalues of the result across the lanes too.
//!
//! A large matrix is not multiplied out. The program then gives the entries of its sparse factors, and the machine
//! applies those to vectors in an Arnoldi iteration.

mod algebra;
mod arnoldi;
mod ball;
mod chain;
mod complex;
mod dense;
mod double;
mod eigen;
mod execute;
mod instructions;
mod inverse;
mod inversion;
mod lanes;
mod machine;
mod matrix;
mod pattern;
mod plan;
mod program;
mod recording;
mod sparse;
mod sparse_lu;
#[cfg(test)]
mod tests;
mod trace;

pub(crate) use algebra::{Algebra, Traced};
pub(crate) use ball::Ball;
pub(crate) use complex::Coefficient;
pub(crate) use dense::{dominant_part, eigenpairs, eigenvalues, schur};
pub(crate) use double::Wide;
pub(crate) use execute::INVERSE_GROUPS;
pub(crate) use instructions::{Kernel, Level, run_at};
pub(crate) use lanes::{Batch, LANES};
pub(crate) use machine::{Machine, Precision};
pub(crate) use matrix::Matrix;
pub(crate) use program::Program;
pub(crate) use recording::Recording;
pub(crate) use sparse::Sums;
pub(crate) use sparse_lu::{Number, SparseLu};
pub(crate) use trace::{Id, Operation, Sum, Trace, Value};

/// A frequency θ. The components past the dimension of the problem are zero.
pub(crate) type Frequency = [f64; 3];
