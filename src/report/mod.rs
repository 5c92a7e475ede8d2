//! Data to pictures, tables and files. Nothing here knows about multigrid.
//!
//! Every title and label may use `^{...}` and `_{...}` for super- and subscripts, and TeX between dollar
//! signs. All else is literal text.

mod error;
#[cfg(feature = "draw")]
pub mod figure;
mod file;
pub mod index;
mod markup;
pub mod matrix_market;
pub mod number;
pub mod table;
pub mod vtk;

pub use error::{ReportError, Result};
pub use file::{Draft, Format, write_atomically};
pub use markup::tex_fault;
