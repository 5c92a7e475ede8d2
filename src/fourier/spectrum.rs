//! The largest eigenvalue of a preconditioned operator, which polynomial smoothers are scaled by.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex, PoisonError};

use super::quantity::{Measure, Quantity, TracedSymbol};
use super::search::supremum;
use crate::method::{Coarsening, Cycle, CycleShape, Field, Level, Low, Method, Stencil, Step};
use crate::{Error, Progress, Result};

const MOST_KNOWN: usize = 16;

/// N A, where N is what `steps` make of A⁻¹ on the fields `unknowns`.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Preconditioned {
    pub dimension: usize,
    pub fields: Vec<Field>,
    pub unknowns: Vec<usize>,
    pub operator: Stencil,
    pub steps: Vec<Step>,
}

/// The latest of these eigenvalues. The copies of a case share them, as most changes to a case leave them as they are.
#[derive(Clone, Debug, Default)]
pub(crate) struct LargestEigenvalues(Arc<Mutex<VecDeque<(Preconditioned, f64)>>>);

impl LargestEigenvalues {
    /// The supremum over θ of ρ(N A).
    pub fn of(&self, operator: Preconditioned, progress: &Progress) -> Result<f64> {
        let known = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(&(_, eigenvalue)) = known().iter().find(|pair| pair.0 == operator) {
            return Ok(eigenvalue);
        }
        let eigenvalue = operator.largest_eigenvalue(progress)?;
        let mut known = known();
        known.push_front((operator, eigenvalue));
        known.truncate(MOST_KNOWN);
        Ok(eigenvalue)
    }
}

impl Preconditioned {
    fn largest_eigenvalue(&self, progress: &Progress) -> Result<f64> {
        let Self { dimension, fields, unknowns, operator, steps } = self.clone();
        let cycle = Cycle { pre: 0, post: 0, shape: CycleShape::V, coarsening: Coarsening::NONE, low: Low::Box };
        let [pre, post] = Default::default();
        let level =
            Level { unknowns: unknowns.clone(), operator, galerkin: false, pre, post, counts: [0; 2], medium: None };
        let method = Method {
            unknowns,
            levels: vec![level],
            progress: progress.clone(),
            ..Method::new(dimension, fields, 0, cycle)
        };
        let function = TracedSymbol::new(&method, Quantity::Preconditioned(&steps))?.measured(Measure::Radius, 1);
        match supremum(&function, &method, None, &progress.substage(0))? {
            Some(peak) if !peak.unbounded && peak.value > 0.0 => Ok(peak.value),
            _ => Err(Error::input("the preconditioned operator has no largest eigenvalue to scale by; give `bounds`")),
        }
    }
}
