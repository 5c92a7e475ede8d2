//! Local Fourier analysis of multigrid methods, checked against real matrices.

mod error;

pub use error::{Error, ErrorKind, Result};
