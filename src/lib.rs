//! Local Fourier analysis (LFA) of multigrid methods, checked against real matrices.
//!
//! A [`Case`] is a method with its parameters: a built-in, a file, or the same JSON written in Rust. Every analysis
//! is one of its methods.
//!
//! ```
//! use lfakit::{Case, ValidationOptions, Verdict};
//!
//! let case = Case::builtin("poisson-2d")?.with_option("smoother", "jacobi")?.with("omega", 0.8)?;
//! assert!((case.smoothing()?.factor - 0.6).abs() < 1e-12);
//! assert!((case.two_grid()?.factor - 0.36).abs() < 1e-9);
//! assert_eq!(case.validate(&ValidationOptions::default())?.verdict, Verdict::Agrees);
//! # Ok::<(), lfakit::Error>(())
//! ```
//!
//! Work runs on the current `rayon` thread pool, and no result depends on its size. With
//! `default-features = false` the crate builds without the `lfa` command and its plotting.

mod case;
#[cfg(test)]
mod cross_checks;
mod error;
mod formula;
mod fourier;
mod linalg;
mod method;
pub mod safe;
mod solver;
mod spelling;
mod study;

pub use case::{Case, description};
pub use error::{Error, ErrorKind, Result};
pub use fourier::{Grid, Progress};
pub use solver::Outcome;
pub use study::{
    Assembly, Basis, Boundary, Ellipticity, Factor, FittingModes, FrequencyMap, Krylov, Landscape, MapAxis, MapOptions,
    MapValue, Objective, Problem, RightHandSide, Sampling, Solution, SolutionField, SolveOptions, SparseMatrix, Symbol,
    TuneOptions, Tuning, Validation, ValidationOptions, Verdict,
};
pub use {nalgebra, num_complex};
