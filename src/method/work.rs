//! The cost of a cycle, counted in multiplications.

use super::lattice::{cells, volume};
use super::relaxation::{Colour, WHOLE_LINE};
use super::stencil::Stencil;
use super::step::Step;
use super::{CycleShape, Method};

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
        self.cycle.pre as f64 * cost(&level.pre, &level.operator)
            + self.cycle.post as f64 * cost(&level.post, &level.operator)
    }

    fn cycle_cost(&self, index: usize, shape: CycleShape) -> f64 {
        let Some(transfer) = self.transfers.get(index) else { return 0.0 };
        let coarse_cycles: f64 = shape.coarse_cycles().iter().map(|&shape| self.cycle_cost(index + 1, shape)).sum();
        let by_coarse_cell = transfer.restriction.density() + transfer.prolongation.density() + coarse_cycles;
        let residual = self.levels[index].operator.density();
        self.smoothing_cost(index) + residual + by_coarse_cell / volume(self.cycle.coarsening) as f64
    }
}

fn share(colour: Colour) -> f64 {
    cells(colour.period()).filter(|&index| colour.contains(index)).count() as f64 / volume(colour.period()) as f64
}

/// Multiplications for each cell: the rows that are relaxed, and the local solves beyond one division a row.
fn cost(steps: &[Step], operator: &Stencil) -> f64 {
    let row_length = operator.density() / operator.row_fields().len().max(1) as f64;
    let of_step = |step: &Step| match step {
        Step::Richardson(_) => operator.density(),
        Step::Relaxation(relaxation) => {
            let fields = relaxation.fields.len() as f64;
            // A line's banded solve couples an unknown to about three cells.
            let cells: i32 = relaxation.block.iter().map(|&n| if n == WHOLE_LINE { 3 } else { n }).product();
            let coupled = f64::from(cells) * if relaxation.collective { fields } else { 1.0 };
            share(relaxation.colour) * fields * (row_length + coupled - 1.0)
        }
        Step::Patches(patches) => {
            let (size, count) = (patches.members.len() as f64, share(patches.colour) / volume(patches.stride) as f64);
            (count * size * row_length).min(operator.density()) + count * size * size
        }
        Step::Auxiliary(space) => {
            space.restricted_operator.density() + space.prolongation.density() + cost(&space.steps, &space.operator)
        }
        Step::Group(steps) => cost(steps, operator),
    };
    steps.iter().map(of_step).sum()
}
