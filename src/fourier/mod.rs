//! A method read as small matrices over the frequency θ.
//!
//! If everything in a method repeats after m cells, the modes exp(i(θ + 2πj/m)·k), one for each field and each
//! 0 ≤ j < m, span an invariant space. A symbol is an operator's matrix on it: harmonics j run x fastest, and
//! fields faster still. The phases use cell indices k; [`Modes::phases`] converts to true positions.

mod cycle;
mod domain;
mod function;
mod harmonics;
mod operator;
mod peak;
mod quantity;
mod roots;
mod sampling;
mod search;
mod simplex;
mod smoother;
mod smoothing;
mod spectrum;
mod stages;

pub(crate) use domain::Domain;
pub(crate) use function::Function;
pub(crate) use harmonics::Modes;
pub(crate) use peak::Peak;
pub(crate) use quantity::{Measure, Powers, Quantity, TracedSymbol, check_order};
#[cfg(test)]
pub(crate) use roots::ROOT_ERROR;
pub use sampling::Grid;
pub(crate) use sampling::Samples;
pub(crate) use search::supremum;
pub(crate) use simplex::Simplex;
pub(crate) use smoothing::SmoothingSymbol;
pub(crate) use spectrum::{LargestEigenvalues, Preconditioned};
pub(crate) use stages::lengths_through_cycle;
