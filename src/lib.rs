//! Local Fourier analysis of multigrid methods, checked against real matrices.

mod case;
mod error;
mod formula;
mod spelling;

pub use error::{Error, ErrorKind, Result};
