//! What each part of a cycle does to one mode.

use num_complex::Complex64;

use super::domain::Domain;
use super::function::Function;
use super::quantity::basis;
use super::smoother::OperatorSymbols;
use crate::Result;
use crate::linalg::{Algebra, Frequency, Matrix, Program, Trace};
use crate::method::Method;

/// The Euclidean lengths of `mode`, and of what is left of it after the smoothing before the coarse correction, after
/// that correction, and after the whole cycle. There are none where the cycle is undefined.
pub(crate) fn lengths_through_cycle(method: &Method, theta: Frequency, mode: &[Complex64]) -> Result<Option<[f64; 4]>> {
    let (algebra, period) = (Algebra::new(Trace::new(&method.progress)), method.period_from(0));
    let mut symbols =
        OperatorSymbols::new(&algebra, method, &method.finest().operator, basis(method, &method.unknowns, period)?);
    let [pre, post] = symbols.smoothing()?;
    let (a, r, p) = (symbols.operator, symbols.restriction(0), symbols.prolongation(0));
    let b = symbols.coarse_solve(0, method.cycle.shape)?;

    let error = algebra.record(|trace| Matrix::column(trace, mode));
    let smoothed = pre * error;
    let corrected = smoothed - p * (b * (r * (a * smoothed)));
    let stages = [error, smoothed, corrected, post * corrected];

    // One column for each stage.
    let unit_row = |k: usize| algebra.record(|_| Matrix::unit_row(k, stages.len()));
    let zero = algebra.zero(mode.len(), stages.len());
    let table = stages.iter().enumerate().fold(zero, |table, (k, &stage)| table + stage * unit_row(k)).recorded();
    let trace = algebra.into_trace();
    trace.check_room(0)?;
    let function = Function::new(Program::for_entries(trace, &table), Domain::periodic(method, period, false), 1.0);
    Ok(function.taken_as_exact().entries_at(theta).map(|entries| {
        std::array::from_fn(|k| entries.iter().skip(k).step_by(4).fold(0.0, |length, entry| entry.norm().hypot(length)))
    }))
}
