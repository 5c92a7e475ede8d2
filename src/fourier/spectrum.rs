//! The largest eigenvalue of a preconditioned operator, which polynomial smoothers are scaled by.

use std::collections::VecDeque;
use std::sync::{Mutex, PoisonError};

use super::quantity::{Measure, Quantity, Symbol};
use super::search::supremum;
use crate::method::{Coarsening, Cycle, CycleShape, Field, Level, Low, Method, Stencil, Step};
use crate::{Error, Progress, Result};

type Question = (usize, Vec<Field>, Vec<usize>, Stencil, Vec<Step>);

/// The latest answers. A method is built several times for its warnings, and hundreds of times to be tuned.
static KNOWN: Mutex<VecDeque<(Question, f64)>> = Mutex::new(VecDeque::new());
const MOST_KNOWN: usize = 16;

/// The supremum over θ of ρ(N A), where N is what `steps` make of A⁻¹ on the fields `unknowns`.
pub(crate) fn largest_eigenvalue(
    dimension: usize,
    fields: &[Field],
    unknowns: &[usize],
    operator: &Stencil,
    steps: &[Step],
    progress: &Progress,
) -> Result<f64> {
    let question = (dimension, fields.to_vec(), unknowns.to_vec(), operator.clone(), steps.to_vec());
    let known = || KNOWN.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some(&(_, answer)) = known().iter().find(|pair| pair.0 == question) {
        return Ok(answer);
    }
    let answer = search(&question, progress)?;
    let mut known = known();
    known.push_front((question, answer));
    known.truncate(MOST_KNOWN);
    Ok(answer)
}

fn search((dimension, fields, unknowns, operator, steps): &Question, progress: &Progress) -> Result<f64> {
    let cycle = Cycle { pre: 0, post: 0, shape: CycleShape::V, coarsening: Coarsening::NONE, low: Low::Box };
    let (unknowns, operator, [pre, post]) = (unknowns.to_vec(), operator.clone(), Default::default());
    let level =
        Level { unknowns: unknowns.clone(), operator, galerkin: false, pre, post, counts: [0; 2], medium: None };
    let method = Method {
        unknowns,
        levels: vec![level],
        progress: progress.clone(),
        ..Method::new(*dimension, fields.to_vec(), 0, cycle)
    };
    let function = Symbol::new(&method, Quantity::Preconditioned(steps))?.measured(Measure::Radius, 1);
    match supremum(&function, &method, None, &progress.substage(0))? {
        Some(peak) if !peak.unbounded && peak.value > 0.0 => Ok(peak.value),
        _ => Err(Error::input("the preconditioned operator has no largest eigenvalue to scale by; give `bounds`")),
    }
}
