//! Transfers between a level and the next coarser one.
//!
//! Both are stencils on the fine lattice, with the unknowns of coarse cell K stored in fine cell cK: restriction
//! applies its stencil and keeps those cells, and prolongation fills them, zeroes the rest and applies its own.

use super::lattice::{Cell, Field, ORIGIN, UNIT, along, cells};
use super::oblique;
use super::period::Coarsening;
use super::stencil::{Coupling, Stencil};
use crate::linalg::Wide;
use crate::{Error, Result};

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Transfer {
    pub prolongation: Stencil,
    /// Its rows are the fields of the coarse level.
    pub restriction: Stencil,
    pub coarsening: Coarsening,
}

impl Transfer {
    /// R A P on the coarse lattice. For an operator that varies in space it is only the pattern, marked as varying.
    pub fn galerkin(&self, operator: &Stencil) -> Result<Stencil> {
        let times = if operator.varies() { Stencil::pattern_times } else { Stencil::times };
        Ok(times(&times(&self.restriction, operator)?, &self.prolongation)?.coarsened(self.coarsening))
    }
}

/// With a diagonal coarsening, all but `Simplex` are tensor products of one-dimensional interpolations.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Interpolation {
    /// The next, or on an oblique coarse lattice the mean of the nearest coarse nodes, if that is exact for lines.
    Linear,
    /// Linear between the true positions, along each coarse basis vector.
    Multilinear,
    /// Linear on the triangles or tetrahedra that share a coarse cell's diagonal.
    Simplex,
    /// Constant on each coarse cell.
    Constant,
    /// Constant along the directions in which a field is staggered, and linear along the others.
    Staggered,
    /// The same for unknowns that are integrals over edges or faces: the embedding of Whitney forms.
    Integral,
    /// The fields are the nodes of one continuous Lagrange element, and this is its embedding.
    Lagrange,
    /// Only to the fine unknown in the same place.
    Injection,
}

impl Interpolation {
    /// Pᵀ: in the row of a coarse unknown, its weight in each fine one.
    pub fn weights(self, fields: &[Field], coarsening: Coarsening) -> Result<Stencil> {
        let indicator = |holds: bool| Wide::from(f64::from(holds));
        let multilinear = || oblique::weights(fields, coarsening, oblique::multilinear);
        let stencil = match (self, coarsening.factors()) {
            (Self::Simplex, _) => oblique::weights(fields, coarsening, oblique::simplex),
            (_, Some(factors)) => self.tensor_product(fields, factors),
            (Self::Linear, None) => oblique::nearest_mean(fields, coarsening).unwrap_or_else(multilinear),
            (Self::Multilinear, None) => multilinear(),
            (Self::Injection, None) => {
                oblique::weights(fields, coarsening, |x| indicator(x.iter().all(|x| x.high.abs() < 1e-9)))
            }
            _ => return Err(Error::input("this kind of transfer needs a coarsening by a factor along each axis")),
        };
        match (0..fields.len()).find(|field| !stencil.row_fields().contains(field)) {
            Some(field) => {
                Err(Error::input(format!("no fine unknown of `{}` lies where a coarse one does", fields[field].name)))
            }
            None => Ok(stencil),
        }
    }

    fn tensor_product(self, fields: &[Field], coarsening: Cell) -> Stencil {
        let mut entries = Vec::new();
        for (row, coarse) in fields.iter().enumerate() {
            for (column, fine) in fields.iter().enumerate().filter(|&(f, _)| f == row || self == Self::Lagrange) {
                let by_axis: [Vec<(i32, Wide)>; 3] = std::array::from_fn(|axis| {
                    let c = coarsening[axis];
                    let weights = (-c..2 * c).map(|shift| (shift, self.weight(fields, [coarse, fine], axis, c, shift)));
                    weights.filter(|(_, weight)| weight.high.abs() > 1e-12).collect()
                });
                for choice in cells(by_axis.each_ref().map(|weights| weights.len() as i32)) {
                    let [x, y, z] = [0, 1, 2].map(|axis| by_axis[axis][choice[axis] as usize]);
                    entries.push((Coupling::new(row, column, [x.0, y.0, z.0]), (x.1 * y.1 * z.1).into()));
                }
            }
        }
        Stencil::new(UNIT, entries)
    }

    /// Along one axis, the weight of the coarse unknown of cell 0 in the fine unknown of cell `shift`.
    fn weight(self, fields: &[Field], [coarse, fine]: [&Field; 2], axis: usize, factor: i32, shift: i32) -> Wide {
        let (c, one) = (Wide::from(f64::from(factor)), Wide::from(1.0));
        // Both positions in coarse mesh widths.
        let (node, x) = (coarse.position[axis], (Wide::from(f64::from(shift)) + fine.position[axis].into()) / c);
        let distance = if (x - node.into()).high < 0.0 { Wide::from(node) - x } else { x - node.into() };
        let indicator = |holds: bool| Wide::from(f64::from(holds));
        let in_cell = indicator((0..factor).contains(&shift));
        match self {
            Self::Constant => in_cell,
            Self::Staggered if coarse.is_staggered(axis) => in_cell,
            Self::Integral if coarse.is_staggered(axis) => in_cell / c,
            Self::Linear | Self::Multilinear | Self::Simplex | Self::Staggered | Self::Integral => {
                (one - distance) * indicator(distance.high < 1.0)
            }
            Self::Injection => indicator(distance.high < 1e-9),
            Self::Lagrange => {
                // The function of a node on a grid line also covers the cell before it, where that node is at 1.
                let (node, x) = if shift < 0 && node == 0.0 { (1.0, x + one) } else { (node, x) };
                let mut nodes: Vec<f64> = fields.iter().map(|field| field.position[axis]).chain([1.0]).collect();
                nodes.sort_by(f64::total_cmp);
                nodes.dedup();
                let others = nodes.into_iter().filter(|&other| other != node).map(Wide::from);
                let inside = indicator((0.0..1.0).contains(&x.high));
                others.fold(inside, |product, other| product * (x - other) / (Wide::from(node) - other))
            }
        }
    }
}

impl Stencil {
    /// Half weighting: ½ at the centre, and the other half shared by the neighbours along the coarsened axes.
    pub fn half_weighting(fields: &[Field], coarsening: Coarsening) -> Result<Self> {
        let sides = coarsening.period().rectangle();
        let axes: Vec<usize> = (0..3).filter(|&axis| sides[axis] > 1).collect();
        if axes.is_empty()
            || axes.iter().any(|&axis| sides[axis] != 2 || fields.iter().any(|field| field.is_staggered(axis)))
        {
            return Err(Error::input("half weighting needs coarsening by 2 and unknowns on the nodes"));
        }
        let neighbours = axes.iter().flat_map(|&axis| [along(axis, -1), along(axis, 1)]);
        let share = Wide::ratio(1.0, 4.0 * axes.len() as f64);
        let row: Vec<(Cell, Wide)> = neighbours.map(|shift| (shift, share)).chain([(ORIGIN, 0.5.into())]).collect();
        let entries = (0..fields.len()).flat_map(|f| row.iter().map(move |&(s, w)| (Coupling::new(f, f, s), w.into())));
        Ok(Self::new(UNIT, entries))
    }
}
