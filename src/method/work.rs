//! The cost of a cycle, counted in multiplications. Setting up is free, and an inverse costs what a product with its
//! stencil does: that is right for a triangular one, and too little for an exact solve.

use super::folded::{Folded, Smoothed};
use super::lattice::Cell;
use super::patches::Patches;
use super::relaxation::{Order, WHOLE_LINE};
use super::stencil::{Coupling, Stencil};
use super::step::Step;
use super::{CycleShape, Method};
use crate::linalg::Coefficient;

impl Method {
    /// The work of smoothing before and after, in products with the finest operator.
    pub fn smoothing_work(&self) -> f64 {
        self.smoothing_cost(0) / self.finest().operator.density()
    }

    /// The work of a cycle without the coarsest solve, in products with the finest operator.
    pub fn cycle_work(&self) -> f64 {
        self.cycle_cost(0, self.cycle.shape) / self.finest().operator.density()
    }

    fn smoothing_cost(&self, index: usize) -> f64 {
        let level = &self.levels[index];
        level.counts[0] as f64 * cost(&level.pre, &level.operator)
            + level.counts[1] as f64 * cost(&level.post, &level.operator)
    }

    fn cycle_cost(&self, index: usize, shape: CycleShape) -> f64 {
        let Some(transfer) = self.transfers.get(index) else { return 0.0 };
        let coarse_cycles: f64 = shape.coarse_cycles().iter().map(|&shape| self.cycle_cost(index + 1, shape)).sum();
        let by_coarse_cell = transfer.restriction.density() + transfer.prolongation.density() + coarse_cycles;
        let residual = self.levels[index].operator.density();
        self.smoothing_cost(index) + residual + by_coarse_cell / transfer.coarsening.volume() as f64
    }
}

/// Multiplications for each cell: the rows that are relaxed, and the local solves beyond one division a row.
fn cost(steps: &[Step], operator: &Stencil) -> f64 {
    let row_length = operator.density() / operator.row_fields().len().max(1) as f64;
    let residual = |rows: &[usize]| operator.selected(|c| rows.contains(&c.row)).density();
    let of_step = |step: &Step| match step {
        Step::Richardson(_) => operator.density(),
        Step::Relaxation(relaxation) => {
            let fields = relaxation.fields.len() as f64;
            // A line's banded solve couples an unknown to about three cells.
            let cells: i32 = relaxation.block.iter().map(|&n| if n == WHOLE_LINE { 3 } else { n }).product();
            let coupled = f64::from(cells) * if relaxation.collective { fields } else { 1.0 };
            relaxation.colour.share() * fields * (row_length + coupled - 1.0)
        }
        Step::Patches(patches) => {
            let (size, count) = (patches.members.len() as f64, patches.density());
            (count * size * row_length).min(operator.density()) + count * local_solve(patches)
        }
        Step::Schwarz(schwarz) => {
            let patches = &schwarz.patches;
            let rows = patches.members.iter().map(|&(field, _)| operator.selected(|c| c.row == field).density());
            patches.density() * (rows.sum::<f64>() + local_solve(patches))
        }
        Step::Ilu(ilu) => {
            let is_new = |&&(row, column, shift): &&(usize, usize, Cell)| {
                !operator.entries().iter().any(|(c, _)| (c.row, c.column, c.shift) == (row, column, shift))
            };
            let pattern =
                operator.block(&ilu.fields, &ilu.fields).density() + ilu.fill.iter().filter(is_new).count() as f64;
            residual(&ilu.fields) + pattern
        }
        // An expression that does not fold has no symbol, and so no factor to set its work against.
        Step::Preconditioned(_, expression) => Folded::new(expression, operator)
            .map_or(0.0, |folded| residual(&folded.column_fields()) + application(&folded)),
        Step::Auxiliary(space) => {
            space.restricted_operator.density() + space.prolongation.density() + cost(&space.steps, &space.operator)
        }
        Step::Group(steps) => cost(steps, operator),
    };
    steps.iter().map(of_step).sum()
}

fn application(folded: &Folded) -> f64 {
    match folded {
        Folded::Stencil(stencil) => {
            let is_copy = |(c, value): &&(Coupling, Coefficient)| c.is_diagonal() && value.rounded().norm() == 1.0;
            stencil.density()
                - stencil.entries().iter().filter(is_copy).count() as f64 / stencil.period().volume() as f64
        }
        Folded::Sum(parts) | Folded::Product(parts) => parts.iter().map(application).sum(),
        Folded::Inverse(inverse) => inverse.blocks.iter().map(|block| block.2.density()).sum(),
        Folded::Smoothed(inner) => cost(inner.steps, &inner.operator) - first_residual(inner),
    }
}

/// A product with the inverse. With a diagonal block, that block is eliminated there and back and the rest is dense.
fn local_solve(patches: &Patches) -> f64 {
    let diagonal = patches.members.iter().filter(|member| patches.diagonal.contains(&member.0)).count();
    let rest = patches.members.len() - diagonal;
    (diagonal + 2 * diagonal * rest + rest * rest) as f64
}

/// What the first step saves by starting from zero: the products with unknowns that it has not yet changed.
fn first_residual(Smoothed { fields, operator, steps }: &Smoothed) -> f64 {
    let off_diagonal = operator.density() - operator.diagonal().density();
    match steps.first() {
        Some(Step::Relaxation(first)) if first.fields.len() == fields.len() => {
            first.colour.share() * off_diagonal * if first.order == Order::Simultaneous { 1.0 } else { 0.5 }
        }
        Some(Step::Ilu(first)) if first.fields.len() == fields.len() => operator.density(),
        _ => 0.0,
    }
}
