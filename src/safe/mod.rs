//! The SAFE scheme for H(curl) convection-diffusion and its multigrid method, after Wang and Wu (arXiv:2405.11203).
//!
//! The problem is curl(ε curl u + β × u) + γu = f. [`Symbols`] has the method's symbols in two dimensions as
//! closed forms. The built-in cases `safe`, `safe-3d` and `safe-nodal` describe it as an ordinary method.

mod forms;
mod medium;
mod scheme;
mod sweeps;
mod symbols;
mod weights;

pub(crate) use scheme::{Form, Scheme};
pub(crate) use sweeps::Sweeps;
pub use symbols::{Smoother, Symbols};

/// The Bernoulli function B_ε(s) = s / (exp(s/ε) − 1), with its limits ε at s = 0 and max(−s, 0) at ε = 0.
pub fn bernoulli(eps: f64, s: f64) -> f64 {
    crate::formula::bernoulli(eps, s)
}
