//! Local Fourier analysis of multigrid methods, checked against real matrices.

mod error;
mod formula;
mod spelling;

pub use error::{Error, ErrorKind, Result};
