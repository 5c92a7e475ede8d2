//! The step x ← x + ω P⁻¹(f − Ax) with P = D + ωL, where D and L are some of A's couplings.
//!
//! Unknowns are grouped in blocks of cells. D has the couplings within a block, and L those to the blocks that come
//! earlier in the order. That covers Jacobi, Gauss-Seidel, SOR, line and block methods and their coloured forms.

use num_complex::Complex64;

use super::colour::Colour;
use super::lattice::{Cell, Field, ORIGIN, UNIT, cells, minus, plus, precedes, zip};
use super::patches::Patches;
use super::period::{Coarsening, Period};
use super::stencil::{Coupling, Stencil};

/// The extent of a block that spans the grid in some direction.
pub(crate) const WHOLE_LINE: i32 = 0;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Relaxation {
    /// The fields that are relaxed, in their order within a block.
    pub fields: Vec<usize>,
    /// Whether the fields of a block are solved together.
    pub collective: bool,
    pub block: Cell,
    /// The corner of a cell, 0 or 1 by direction, whose node owns the unknowns between the grid lines.
    /// An unknown belongs to the block of its owner.
    pub owner: Cell,
    pub order: Order,
    pub colour: Colour,
    pub weight: Complex64,
    /// Relax only where the medium's flow comes from this orthant.
    pub flow: Option<u8>,
}

/// Which blocks are relaxed before a given one. A sign of +1 sweeps towards rising indices.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Order {
    Simultaneous,
    /// `axes` lists the directions from the fastest to the slowest.
    Lexicographic {
        axes: [usize; 3],
        signs: Cell,
    },
    /// Only blocks that lie behind in every direction; those on one anti-diagonal are simultaneous.
    Orthant {
        signs: Cell,
    },
}

impl Order {
    /// The directions from the fastest to the slowest, and the signs, of a loop that respects the order.
    pub fn traversal(self) -> ([usize; 3], Cell) {
        match self {
            Self::Simultaneous => ([0, 1, 2], UNIT),
            Self::Lexicographic { axes, signs } => (axes, signs),
            Self::Orthant { signs } => ([0, 1, 2], signs),
        }
    }
}

impl Relaxation {
    /// Pointwise Jacobi with weight 1.
    pub fn jacobi(fields: &[usize]) -> Self {
        Self {
            fields: fields.to_vec(),
            collective: false,
            block: UNIT,
            owner: ORIGIN,
            order: Order::Simultaneous,
            colour: Colour::All,
            weight: Complex64::ONE,
            flow: None,
        }
    }

    pub fn period(&self) -> Period {
        if self.block.contains(&WHOLE_LINE) {
            return zip(self.block, self.colour.period().rectangle(), |block, colours| (block * colours).max(1)).into();
        }
        Coarsening::from(self.block).fine_period(self.colour.period())
    }

    /// From an unknown's cell to its owner.
    pub fn owner_shift(&self, field: &Field) -> Cell {
        std::array::from_fn(|axis| if field.is_staggered(axis) { self.owner[axis] } else { 0 })
    }

    pub fn block_of(&self, field: &Field, cell: Cell) -> Cell {
        let owner = plus(cell, self.owner_shift(field));
        zip(owner, self.block, |k, block| if block == WHOLE_LINE { 0 } else { k.div_euclid(block) })
    }

    pub fn relaxes(&self, fields: &[Field], field: usize, cell: Cell) -> bool {
        self.fields.contains(&field) && self.colour.contains(self.block_of(&fields[field], cell))
    }

    /// The factor with which P has this coupling, if both its ends are relaxed: 1, ω or 0.
    pub fn share(&self, fields: &[Field], coupling: &Coupling) -> Complex64 {
        let target = self.block_of(&fields[coupling.column], plus(coupling.cell, coupling.shift));
        let apart = minus(target, self.block_of(&fields[coupling.row], coupling.cell));
        let rank = |field: usize| self.fields.iter().position(|&f| f == field);
        let earlier = match self.order {
            _ if apart == ORIGIN && (self.collective || coupling.row == coupling.column) => return Complex64::ONE,
            Order::Simultaneous => false,
            _ if apart == ORIGIN => rank(coupling.column) < rank(coupling.row),
            Order::Lexicographic { axes, signs } => precedes(apart, axes, signs),
            Order::Orthant { signs } => zip(apart, signs, |a, b| a * b).iter().all(|&ahead| ahead <= 0),
        };
        if earlier { self.weight } else { Complex64::ZERO }
    }

    /// P, with empty rows for the unknowns that are not relaxed.
    pub fn splitting(&self, fields: &[Field], operator: &Stencil) -> Stencil {
        operator.weighted(self.period(), |c| {
            let relaxed = self.relaxes(fields, c.row, c.cell) && self.relaxes(fields, c.column, plus(c.cell, c.shift));
            if relaxed { self.share(fields, c) } else { Complex64::ZERO }
        })
    }

    /// Its blocks as patches, unless they are whole lines. Without an order, those patches of P are the step.
    pub fn blocks(&self, fields: &[Field]) -> Option<Patches> {
        let members = self.fields.iter().flat_map(|&field| {
            cells(self.block).map(move |cell| (field, minus(cell, self.owner_shift(&fields[field]))))
        });
        let finite = !self.block.contains(&WHOLE_LINE);
        finite.then(|| Patches {
            members: members.collect(),
            stride: self.block,
            colour: self.colour,
            weight: self.weight,
            diagonal: Vec::new(),
        })
    }
}
