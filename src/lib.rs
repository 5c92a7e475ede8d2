//! Local Fourier analysis (LFA) of multigrid methods, checked against real matrices.
//!
//! A [`Case`] is a method with its parameters: a built-in, a file, or a [`description`] written in Rust. Every
//! analysis is one of its methods. A [`Study`] repeats one over lists of values and saves figures and tables, and a
//! [`Run`] does that for whole folders of cases.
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
//! Work runs on the current `rayon` thread pool, and no result depends on its size. [`Progress`] watches and
//! cancels it. The feature `draw` adds PNG, SVG and PDF, and `cli`, the default, adds that and the `lfa` command.

mod case;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
#[cfg(test)]
mod cross_checks;
mod elements;
mod error;
mod formula;
mod fourier;
mod linalg;
mod method;
mod progress;
mod proof;
mod report;
mod results;
pub mod safe;
mod solver;
mod spelling;
mod study;

pub use case::{Case, description};
pub use error::{Error, ErrorKind, Result};
pub use fourier::Grid;
pub use progress::Progress;
pub use results::{Exported, Results, Run, RunEvent, RunReport, Saved};
pub use solver::{Boundaries, Outcome};
pub use study::{
    Assembly, Basis, Boundary, Contours, CyclePart, Ellipticity, Factor, FigureStyle, FittingModes, Font, FrequencyMap,
    Krylov, Landscape, MapAxis, MapOptions, MapValue, Objective, Palette, Problem, Proof, ProofStatus, RightHandSide,
    Sampling, Share, Solution, SolutionField, SolveOptions, SparseMatrix, Study, Symbol, TuneOptions, Tuning,
    Validation, ValidationOptions, Verdict, WorstMode, Zones, command,
};
pub use {nalgebra, num_complex};
