//! Local Fourier analysis of multigrid methods, checked against real matrices.

mod error;
mod linalg;

pub use error::{Error, ErrorKind, Result};
