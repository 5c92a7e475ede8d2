//! Stencils of the lowest-order Whitney forms on a grid of boxes, for any dimension and degree.
//!
//! A k-form has a field for each set of k axes, and its unknowns are integrals over the k-cells that span those:
//! values on nodes, line integrals on edges, fluxes on faces.

use crate::Result;
use crate::linalg::{Coefficient, Wide};
use crate::method::{Cell, Coupling, Field, ORIGIN, Stencil, UNIT, Varying, along, cells, minus, plus};

/// The weight of a difference's end: a number, perhaps times a coefficient of the medium.
pub(super) type Weight = (Wide, Option<usize>);

/// For each axis, the weights behind and ahead.
pub(super) type Differences = [[Weight; 2]; 3];

pub(super) fn plain_differences() -> Differences {
    [[(1.0.into(), None); 2]; 3]
}

/// Pieces of k-cells, numbered from `first_field`. Each has its axes, 1 or 0 by direction, and its corner.
pub(super) struct Forms {
    dimension: usize,
    pieces: Vec<(Cell, Cell)>,
    first_field: usize,
}

impl Forms {
    /// One field for each kind of k-cell.
    pub fn conforming(dimension: usize, degree: i32, first_field: usize) -> Self {
        let spans = cells(Self::corners(dimension, ORIGIN)).filter(|span| span.iter().sum::<i32>() == degree);
        Self { dimension, pieces: spans.map(|span| (span, ORIGIN)).collect(), first_field }
    }

    /// Every cell with its own copy of the k-cells on its boundary, so that each can use its own coefficients.
    fn broken(dimension: usize, degree: i32, first_field: usize) -> Self {
        let spans = Self::conforming(dimension, degree, 0).pieces.into_iter().map(|(span, _)| span);
        let pieces = spans.flat_map(|span| cells(Self::corners(dimension, span)).map(move |corner| (span, corner)));
        Self { dimension, pieces: pieces.collect(), first_field }
    }

    /// 2 in the directions across `span`, and 1 in the others.
    fn corners(dimension: usize, span: Cell) -> Cell {
        std::array::from_fn(|axis| if axis < dimension { 2 - span[axis] } else { 1 })
    }

    fn degree(&self) -> i32 {
        self.pieces[0].0.iter().sum()
    }

    pub fn indices(&self) -> Vec<usize> {
        (self.first_field..self.first_field + self.pieces.len()).collect()
    }

    pub fn fields(&self, names: &[&str]) -> Vec<Field> {
        let field = |(&(span, _), &name): (&(Cell, Cell), &&str)| Field {
            name: name.into(),
            position: span.map(|s| f64::from(s) / 2.0),
        };
        self.pieces.iter().zip(names).map(field).collect()
    }

    /// The exterior derivative into `target`, with weighted differences: G or J from the nodes, C or J^curl from
    /// the edges.
    pub fn derivative(&self, target: &Self, differences: &Differences) -> Stencil {
        let mut entries = Vec::new();
        for (row, &(span, corner)) in target.indices().into_iter().zip(&target.pieces) {
            for (rank, axis) in (0..3).filter(|&axis| span[axis] == 1).enumerate() {
                let side = minus(span, along(axis, 1));
                let column = self.first_field + self.pieces.iter().take_while(|piece| piece.0 != side).count();
                for (end, &(weight, coefficient)) in differences[axis].iter().enumerate() {
                    let varying = coefficient.map(|index| Varying { index, shift: ORIGIN });
                    let coupling =
                        Coupling { varying, ..Coupling::new(row, column, plus(corner, along(axis, end as i32))) };
                    entries.push((coupling, if (rank + end) % 2 == 1 { weight } else { -weight }.into()));
                }
            }
        }
        Stencil::new(UNIT, entries)
    }

    /// The mass matrix of one cell of a broken space. A direction along the piece gives the factor 1/h, and one across
    /// it h/3 with itself and h/6 with the opposite piece.
    fn cell_mass(&self, widths: [f64; 3]) -> Stencil {
        let numbered = || self.indices().into_iter().zip(&self.pieces);
        let entries = numbered().flat_map(|(row, &(span, corner))| {
            numbered().filter(move |(_, other)| other.0 == span).map(move |(column, &(_, other))| {
                let factor = |axis: usize| match (span[axis], corner[axis] == other[axis]) {
                    (1, _) => Wide::ratio(1.0, widths[axis]),
                    (_, is_same) => Wide::ratio(widths[axis], if is_same { 3.0 } else { 6.0 }),
                };
                let value = (0..self.dimension).map(factor).fold(Wide::from(1.0), |product, factor| product * factor);
                (Coupling::new(row, column, ORIGIN), Coefficient::from(value))
            })
        });
        Stencil::new(UNIT, entries)
    }

    /// The field numbers that the broken spaces use, past those of any method.
    const SCRATCH: usize = 16;

    /// M
    pub fn mass(&self, widths: [f64; 3]) -> Result<Stencil> {
        let broken = Self::broken(self.dimension, self.degree(), Self::SCRATCH);
        let copies = broken.indices().into_iter().zip(&broken.pieces).map(|(row, &(span, corner))| {
            let column = self.first_field + self.pieces.iter().take_while(|piece| piece.0 != span).count();
            (Coupling::new(row, column, corner), 1.0.into())
        });
        let copy = Stencil::new(UNIT, copies);
        copy.transposed().times(&broken.cell_mass(widths))?.times(&copy)
    }

    /// K = Σ over cells of dᵀ W d_fitted: the fitted flux of the trial function against the plain derivative of
    /// the test function.
    pub fn stiffness(&self, widths: [f64; 3], fitted: &Differences) -> Result<Stencil> {
        let fluxes = Self::broken(self.dimension, self.degree() + 1, Self::SCRATCH);
        let test = self.derivative(&fluxes, &plain_differences());
        test.transposed().times(&fluxes.cell_mass(widths))?.times(&self.derivative(&fluxes, fitted))
    }
}
