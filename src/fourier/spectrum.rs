//! The largest eigenvalue of a preconditioned operator, which polynomial smoothers are scaled by.

use super::function::Function;
use super::progress::Progress;
use super::quantity::{Measure, Quantity, Symbol};
use super::search::supremum;
use crate::method::{Coarsening, Cycle, CycleShape, Field, Level, Low, Method, Stencil, Step};
use crate::{Error, Result};

/// The supremum over θ of ρ(N A), where N is what `steps` make of A⁻¹ on the fields `unknowns`.
pub(crate) fn largest_eigenvalue(
    dimension: usize,
    fields: &[Field],
    unknowns: &[usize],
    operator: &Stencil,
    steps: &[Step],
) -> Result<f64> {
    let cycle = Cycle { pre: 0, post: 0, shape: CycleShape::V, coarsening: Coarsening::NONE, low: Low::Box };
    let (unknowns, operator, [pre, post]) = (unknowns.to_vec(), operator.clone(), Default::default());
    let level =
        Level { unknowns: unknowns.clone(), operator, galerkin: false, pre, post, counts: [0; 2], medium: None };
    let method = Method { unknowns, levels: vec![level], ..Method::new(dimension, fields.to_vec(), 0, cycle) };
    let function = Symbol::new(&method, Quantity::Preconditioned(steps))?.measured(Measure::Radius, 1);
    let nearness = Function::nearness_to_singular(&method, function.domain.period);
    match supremum(&function, &nearness, None, &Progress::default())? {
        Some(peak) if !peak.unbounded && peak.value > 0.0 => Ok(peak.value),
        _ => Err(Error::input("the preconditioned operator has no largest eigenvalue to scale by; give `bounds`")),
    }
}
