//! Small complex matrices in batches.
//!
//! A matrix-valued function of θ is traced once into a [`Program`]: a flat list of scalar operations from which
//! every structural zero is gone. A [`Machine`] runs it on [`LANES`] frequencies at a time, one to a vector
//! lane, in double or in double-double precision, and finds the eigenvalues of the result across the lanes too.

mod complex;
mod dense;
mod double;
mod eigen;
mod instructions;
mod inverse;
mod lanes;
mod machine;
mod matrix;
mod pattern;
mod program;
mod sparse_lu;
#[cfg(test)]
mod tests;
mod trace;

pub(crate) use complex::Coefficient;
pub(crate) use dense::{dominant_part, eigenpairs, eigenvalues};
pub(crate) use double::Wide;
pub(crate) use instructions::{Kernel, Level, run_at};
pub(crate) use lanes::{Batch, LANES};
pub(crate) use machine::{INVERSE_GROUPS, Machine, Precision};
pub(crate) use matrix::Matrix;
pub(crate) use program::Program;
pub(crate) use sparse_lu::{Number, SparseLu};
pub(crate) use trace::{MAX_TERMS, Sum, Trace, Value};

/// A frequency θ. The components past the dimension of the problem are zero.
pub(crate) type Frequency = [f64; 3];
