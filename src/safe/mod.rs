//! The SAFE scheme for H(curl) convection-diffusion and its multigrid method, after Wang and Wu (arXiv:2405.11203).
//!
//! The problem is curl(ε curl u + β × u) + γu = f. [`Symbols`] has the method's symbols in two dimensions as
//! closed forms. The built-in cases `safe`, `safe-3d` and `safe-nodal` have the scheme as their discretisation,
//! and are otherwise ordinary cases.

mod forms;
mod medium;
mod scheme;
mod symbols;
mod weights;

pub(crate) use medium::FittedWeights;
pub(crate) use scheme::{Scheme, Unknowns};
pub use symbols::{Smoother, Symbols};

/// The Bernoulli function B_ε(s) = s / (exp(s/ε) − 1), with its limits ε at s = 0 and max(−s, 0) at ε = 0.
/// It is the paper's (2.8).
pub fn bernoulli(eps: f64, s: f64) -> f64 {
    crate::formula::bernoulli(eps, s)
}
