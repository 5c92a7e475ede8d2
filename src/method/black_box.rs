//! Dendy's operator-dependent interpolation.
//!
//! A fine node that lies between coarse ones along some axes solves its own equation with a zero right-hand side,
//! after the stencil has been summed along the other axes. Its neighbours there lie between along fewer axes.

use super::lattice::{Cell, ORIGIN, minus, plus, zip};
use super::period::{Coarsening, checked_period, common_period};
use super::stencil::{Coupling, Stencil};
use crate::linalg::Coefficient;
use crate::{Error, Result};

/// Pᵀ for a scalar operator on the nodes.
pub(crate) fn operator_dependent_weights(operator: &Stencil, coarsening: Coarsening) -> Result<Stencil> {
    let Some(factors) = coarsening.factors().filter(|factors| factors.iter().all(|&factor| factor <= 2)) else {
        return Err(Error::input("operator-dependent interpolation needs coarsening by 2 or 1 along each axis"));
    };
    if operator.reach().iter().any(|&reach| reach > 1) {
        return Err(Error::input("operator-dependent interpolation needs a stencil that reaches only one cell"));
    }
    let (period, field) = (checked_period(common_period(operator.period(), factors))?, operator.row_fields()[0]);
    let mut entries = Vec::new();
    for cell in period.cells() {
        for (coarse, weight) in sources(operator, field, factors, cell)? {
            entries.push((Coupling { cell: coarse, ..Coupling::new(field, field, minus(cell, coarse)) }, weight));
        }
    }
    Ok(Stencil::new(period, entries))
}

/// The coarse nodes that the node of `cell` takes its value from, with their weights. They may repeat.
fn sources(operator: &Stencil, field: usize, factors: Cell, cell: Cell) -> Result<Vec<(Cell, Coefficient)>> {
    let between = zip(cell, factors, i32::rem_euclid);
    if between == ORIGIN {
        return Ok(vec![(cell, 1.0.into())]);
    }
    let row = operator.row(field, cell).iter().map(|&(c, value)| (zip(c.shift, between, |a, b| a * b), value));
    let (central, others): (Vec<_>, Vec<_>) = row.partition(|entry| entry.0 == ORIGIN);
    let centre = central.iter().fold(Coefficient::default(), |sum, entry| sum + entry.1);
    if centre.magnitude() <= 4.0 * f64::EPSILON * central.iter().map(|entry| entry.1.magnitude()).sum::<f64>() {
        return Err(Error::input(
            "operator-dependent interpolation divides by the centre of the stencil summed across a grid line, which is zero",
        ));
    }
    let mut all = Vec::new();
    for (shift, value) in others {
        let share = -value * centre.reciprocal();
        all.extend(sources(operator, field, factors, plus(cell, shift))?.into_iter().map(|(k, w)| (k, w * share)));
    }
    Ok(all)
}
