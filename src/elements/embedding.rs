//! The embedding of a coarser space: each fine unknown of each coarse basis function.

use super::basis::Functional;
use super::family::Family;
use super::mesh::Mesh;
use super::spaces::{Part, Spaces};
use super::{ONE, Point, check_entries};
use crate::linalg::Wide;
use crate::method::{Cell, Coupling, Stencil, UNIT, cells, minus, volume, zip};
use crate::{Error, Result};

impl Spaces {
    /// Pᵀ on the lattice of `fine`, of whose cells one of these has `factors` by direction.
    pub fn embedding(&self, fine: &Self, factors: Cell) -> Result<Stencil> {
        if self.mesh == Mesh::Simplices && factors[..self.dimension].iter().any(|&factor| factor != factors[0]) {
            return Err(Error::input(
                "coarse triangles or tetrahedra consist of fine ones only if all directions are coarsened alike",
            ));
        }
        let mut entries = Vec::new();
        for (coarse, fine) in self.parts.iter().zip(&fine.parts) {
            check_nested(coarse, fine)?;
            check_entries(&[volume(factors), fine.fields().len(), coarse.elements[0].nodes.len()])?;
            for (cell, node) in cells(factors).flat_map(|cell| (0..fine.nodes.len()).map(move |node| (cell, node))) {
                let functional = on_coarse_lattice(fine.nodes[node], fine.space.family, cell, factors);
                // Where several elements meet, they agree on this unknown.
                let element = &coarse.elements[self.shape_at(functional.point)];
                for (&(coarse_node, coarse_cell), weight) in
                    element.nodes.iter().zip(element.basis.values(functional, None))
                {
                    let shift = minus(cell, zip(coarse_cell, factors, |k, factor| k * factor));
                    let coupling = |copy| Coupling::new(coarse.field(coarse_node, copy), fine.field(node, copy), shift);
                    entries.extend((0..fine.space.copies).map(|copy| (coupling(copy), weight.into())));
                }
            }
        }
        Ok(Stencil::new(UNIT, entries))
    }
}

fn check_nested(coarse: &Part, fine: &Part) -> Result<()> {
    let (name, [low, high]) = (&fine.space.trial, [coarse, fine].map(|part| part.space.family.degree()));
    let flaw = match () {
        () if coarse.space.copies != fine.space.copies => "it has another number of components".to_owned(),
        () if low > high => format!("its degree rises from {high} to {low}"),
        () if low == 0 && high > 0 => "degree 0 is not continuous".to_owned(),
        () => return Ok(()),
    };
    Err(Error::input(format!("the coarse space of `{name}` does not lie in the fine one: {flaw}")))
}

/// The unknown of a fine `cell`, as it acts on a function in the coordinates of the coarse lattice.
fn on_coarse_lattice(unknown: Functional, family: Family, cell: Cell, factors: Cell) -> Functional {
    let [cell, factors]: [Point; 2] = [cell, factors].map(|numbers| numbers.map(|k| Wide::from(f64::from(k))));
    let stretch = |axis: usize| match family {
        Family::Lagrange { .. } => ONE,
        Family::Nedelec => factors[axis],
        Family::RaviartThomas => factors[(axis + 1) % 3] * factors[(axis + 2) % 3],
    };
    Functional {
        point: std::array::from_fn(|axis| (cell[axis] + unknown.point[axis]) / factors[axis]),
        direction: std::array::from_fn(|axis| unknown.direction[axis] / stretch(axis)),
    }
}
