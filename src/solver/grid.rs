//! One level's grid within a domain, the layout of vectors on it, and its coefficients.
//!
//! Cells are counted in the level's own basis. A vector stores one field after the other, each on a box of cells with
//! a margin around the unknowns. Places without an unknown hold zeros, but a periodic margin may repeat the opposite
//! side. If the basis is skew to the domain, the unknowns fill only a part of that box.

use std::array::from_fn;
use std::sync::Arc;

use rayon::prelude::*;

use super::domain::FiniteDomain;
use super::tally::Tally;
use crate::method::{Cell, Coarsening, Medium, ORIGIN, UNIT, along, cells, minus, plus, volume, zip};
use crate::{Error, Result};

/// Points that differ by less than this many finest cells are the same.
const SAME_PLACE: f64 = 1e-6;

/// How often a cell lies past the end of a periodic domain, by direction.
pub(super) type Turns = [i8; 3];

#[derive(Clone)]
pub(crate) struct LevelGrid {
    pub domain: Arc<FiniteDomain>,
    /// The number of levels above it, and its basis in the cells of the next one.
    pub(super) depth: usize,
    pub(super) coarsening: Coarsening,
    /// Its basis in finest cells.
    scale: Coarsening,
    /// The sides of the domain, in its cells.
    sides: [Cell; 3],
    /// Whether that basis is skew to the domain.
    pub(super) is_skew: bool,
    /// The cells from `first` up to `end` cover the domain.
    first: Cell,
    pub end: Cell,
    pub margin: Cell,
    /// For each field, the box of cells in which it has its unknowns: the first, and one past the last.
    pub(super) bounds: Vec<[Cell; 2]>,
    /// The medium's coefficients, laid out as fields are.
    pub(super) coefficients: Arc<Vec<f64>>,
    /// For each field of the method, the orthants that the flow lies in.
    pub(super) flow: Arc<Vec<u8>>,
}

impl LevelGrid {
    /// The grid that `coarsening` makes of `finer`, or else the finest one.
    pub(super) fn new(domain: &Arc<FiniteDomain>, finer: Option<(&Self, Coarsening)>, margin: i32) -> Result<Self> {
        let (depth, coarsening, scale) = finer.map_or((0, Coarsening::NONE, Coarsening::NONE), |(finer, next)| {
            (finer.depth + 1, next, finer.scale.then(next))
        });
        let side = |axis: usize| scale.coarse(along(axis, domain.cells[axis]));
        let [Some(x), Some(y), Some(z)] = from_fn(side) else {
            return Err(Error::input(format!("the cells of level {} do not tile the grid", depth + 1)));
        };
        let (is_skew, used) = (scale.factors().is_none(), from_fn(|axis| i32::from(axis < domain.dimension)));
        // The unknown of a skew cell may lie within the domain though its corner does not.
        let extra = if is_skew { used } else { ORIGIN };
        let corner = |extreme: fn(i32, i32) -> i32| [x, y, z].map(|side| zip(side, ORIGIN, extreme));
        let mesh = Self {
            domain: Arc::clone(domain),
            depth,
            coarsening,
            scale,
            sides: [x, y, z],
            is_skew,
            first: minus(corner(i32::min).into_iter().fold(ORIGIN, plus), extra),
            end: plus(corner(i32::max).into_iter().fold(ORIGIN, plus), extra),
            margin: used.map(|used| used * margin),
            bounds: Vec::new(),
            coefficients: Arc::default(),
            flow: Arc::default(),
        };
        mesh.check_mirrors()?;
        Ok(mesh.with_bounds())
    }

    /// Without mirror images, a coarse level would have Dirichlet's walls in place of Neumann's.
    fn check_mirrors(&self) -> Result<()> {
        let domain = &self.domain;
        for (axis, field) in domain.walls().flat_map(|axis| (0..domain.fields.len()).map(move |field| (axis, field))) {
            let mut some_cells = [ORIGIN].into_iter().chain((0..domain.dimension).map(|other| along(other, 1)));
            let needs_images = self.is_skew && domain.reflects && domain.neumann[field][axis];
            if needs_images && some_cells.any(|cell| self.mirrored(field, cell, axis, 0.0).is_none()) {
                let cause = format!("level {} is not its own mirror image, as Neumann walls need", self.depth + 1);
                return Err(Error::input(cause).under("boundary"));
            }
        }
        Ok(())
    }

    /// The same grid with every point on a wall, and with even ghosts: that of a given function.
    pub fn closed(&self) -> Self {
        let domain =
            FiniteDomain { neumann: vec![[true; 3]; self.domain.fields.len()], ..FiniteDomain::clone(&self.domain) };
        Self { domain: Arc::new(domain), ..self.clone() }.with_bounds()
    }

    /// Samples the coefficients in every cell that is stored.
    pub(super) fn fill(&mut self, medium: &dyn Medium) -> Result<()> {
        let (count, fields, [length, ny, nz]) = (medium.coefficient_count(), self.domain.fields.len(), self.padded());
        let (mut coefficients, mut flow) = (self.zeros::<f64>(count), self.zeros::<u8>(fields));
        let lines: Vec<Cell> = cells([1, ny, nz]).map(|line| plus(line, minus(self.first, self.margin))).collect();
        let progress = &self.domain.progress;
        let mut tally = Tally::new(progress, lines.len());
        for lines in lines.chunks(64) {
            let sample = |&line: &Cell| -> Result<(Vec<f64>, Vec<u8>)> {
                let (mut values, mut signs) = (vec![0.0; count * length as usize], vec![0; fields * length as usize]);
                for (x, (values, signs)) in (0..).zip(values.chunks_mut(count).zip(signs.chunks_mut(fields))) {
                    progress.check()?;
                    let cell = self.wrapped(plus(line, along(0, x))).0;
                    medium.sample(cell, self.end, self.domain.periodic, values, signs)?;
                }
                Ok((values, signs))
            };
            // Collected in order, so that the error is the first one whatever the threads do.
            for (&line, samples) in lines.iter().zip(lines.par_iter().map(sample).collect::<Vec<_>>()) {
                let (values, signs) = samples?;
                tally.count()?;
                self.spread(&values, count, line, &mut coefficients);
                self.spread(&signs, fields, line, &mut flow);
            }
        }
        (self.coefficients, self.flow) = (Arc::new(coefficients), Arc::new(flow));
        Ok(())
    }

    /// Stores `count` values for each cell of a line.
    fn spread<T: Copy>(&self, values: &[T], count: usize, line: Cell, vector: &mut [T]) {
        for slot in 0..count {
            let targets = vector[self.index(slot, line)..].iter_mut();
            targets.zip(values[slot..].iter().step_by(count)).for_each(|(target, &value)| *target = value);
        }
    }

    fn padded(&self) -> Cell {
        zip(minus(self.end, self.first), self.margin, |cells, margin| cells + 2 * margin)
    }

    /// The numbers that one field takes up.
    pub(super) fn field_length(&self) -> usize {
        volume(self.padded())
    }

    pub(super) fn zeros<T: Clone + Default>(&self, fields: usize) -> Vec<T> {
        vec![T::default(); fields * self.field_length()]
    }

    /// How far a field `slot` and a `shift` move a place in a vector.
    pub(super) fn offset(&self, slot: usize, shift: Cell) -> isize {
        let ([nx, ny, nz], [x, y, z]) = (self.padded().map(|n| n as isize), shift.map(|k| k as isize));
        x + nx * (y + ny * (z + nz * slot as isize))
    }

    pub fn index(&self, slot: usize, cell: Cell) -> usize {
        self.offset(slot, plus(minus(cell, self.first), self.margin)) as usize
    }

    /// The slot and the cell of a place in a vector.
    pub(super) fn unknown(&self, place: usize) -> (usize, Cell) {
        let [nx, ny, nz] = self.padded().map(|n| n as usize);
        let stored = [place % nx, place / nx % ny, place / (nx * ny) % nz].map(|k| k as i32);
        (place / (nx * ny * nz), plus(minus(stored, self.margin), self.first))
    }

    /// Where an unknown lies, in finest cells.
    pub fn point(&self, field: usize, cell: Cell) -> [f64; 3] {
        self.scale.fine_point(from_fn(|axis| f64::from(cell[axis]) + self.domain.fields[field].position[axis]))
    }

    fn with_bounds(self) -> Self {
        let of_field = |field: usize| {
            let (mut first, mut end) = (self.first, self.end);
            for axis in
                self.domain.walls().filter(|&axis| !self.is_skew && !self.domain.fields[field].is_staggered(axis))
            {
                if self.domain.neumann[field][axis] { end[axis] += 1 } else { first[axis] += 1 }
            }
            [first, end]
        };
        Self { bounds: (0..self.domain.fields.len()).map(of_field).collect(), ..self }
    }

    /// Whether the unknowns of `field` fill a box, and `cell` lies in it.
    #[inline]
    fn is_in_box(&self, field: usize, cell: Cell) -> bool {
        let [first, end] = self.bounds[field];
        !self.is_skew && (0..3).all(|axis| first[axis] <= cell[axis] && cell[axis] < end[axis])
    }

    /// Whether `field` has an unknown in a cell that has been wrapped.
    pub(super) fn has_unknown(&self, field: usize, cell: Cell) -> bool {
        if !self.is_skew {
            return self.is_in_box(field, cell);
        }
        let point = self.point(field, cell);
        self.domain.walls().all(|axis| {
            let depth = point[axis].min(f64::from(self.domain.cells[axis]) - point[axis]);
            depth > if self.domain.neumann[field][axis] { -SAME_PLACE } else { SAME_PLACE }
        })
    }

    /// The cell that `cell` repeats in the periodic directions.
    pub(super) fn wrapped(&self, mut cell: Cell) -> (Cell, Turns) {
        let (mut turns, domain) = ([0; 3], &self.domain);
        let (corner, extent) = if self.is_skew { (self.scale.fine(cell), domain.cells) } else { (cell, self.end) };
        for axis in (0..3).filter(|&axis| domain.periodic[axis] && !(0..extent[axis]).contains(&corner[axis])) {
            let times = corner[axis].div_euclid(extent[axis]);
            (cell, turns[axis]) = (minus(cell, self.sides[axis].map(|step| step * times)), times as i8);
        }
        (cell, turns)
    }

    pub(super) fn unwrapped(&self, cell: Cell, turns: Turns) -> Cell {
        (0..3).fold(cell, |cell, axis| plus(cell, self.sides[axis].map(|step| step * i32::from(turns[axis]))))
    }

    /// The cell of the unknown that `cell` stands for, unless that lies on a Dirichlet wall or past any.
    pub fn locate(&self, field: usize, cell: Cell) -> Option<Cell> {
        self.locate_with_turns(field, cell).map(|found| found.0)
    }

    #[inline]
    pub(super) fn locate_with_turns(&self, field: usize, cell: Cell) -> Option<(Cell, Turns)> {
        if self.is_in_box(field, cell) {
            return Some((cell, [0; 3]));
        }
        Some(self.wrapped(cell)).filter(|found| self.has_unknown(field, found.0))
    }

    /// The unknown that gives the value in any cell, and the sign with which it does. `None` for a zero.
    pub(super) fn source(&self, field: usize, mut cell: Cell) -> Option<(Cell, Turns, f64)> {
        let (mut sign, domain) = (1.0, &self.domain);
        loop {
            if let Some((inside, turns)) = self.locate_with_turns(field, cell) {
                return Some((inside, turns, sign));
            }
            let point = self.point(field, cell);
            let nearest = |axis: usize| point[axis].clamp(0.0, domain.cells[axis].into());
            let axis =
                domain.walls().find(|&axis| domain.reflects && (point[axis] - nearest(axis)).abs() > SAME_PLACE)?;
            cell = self.mirrored(field, cell, axis, nearest(axis))?;
            sign *= if domain.neumann[field][axis] { 1.0 } else { -1.0 };
        }
    }

    /// The cell of the mirror image in the wall at `wall` finest cells, if the field has a point there.
    fn mirrored(&self, field: usize, cell: Cell, axis: usize, wall: f64) -> Option<Cell> {
        let moved = 2.0 * (wall - self.point(field, cell)[axis]) / f64::from(self.domain.cells[axis]);
        let shift = self.sides[axis].map(|step| moved * f64::from(step));
        shift.iter().all(|k| (k - k.round()).abs() < SAME_PLACE).then(|| plus(cell, shift.map(|k| k.round() as i32)))
    }

    /// Whether a cell of the finest lattice's shape lies within the walls.
    pub(super) fn has_cell(&self, cell: Cell) -> bool {
        let centre = self.scale.fine_point(cell.map(|k| f64::from(k) + 0.5));
        self.domain.walls().all(|axis| (0.0..f64::from(self.domain.cells[axis])).contains(&centre[axis]))
    }

    /// Each cell once that lies within `reach` of an unknown, and some more.
    pub(super) fn surroundings(&self, reach: Cell) -> impl Iterator<Item = Cell> {
        let first = minus(self.first, reach);
        let extent = minus(plus(self.end, plus(reach, zip(self.margin, UNIT, i32::min))), first);
        cells(extent).map(move |cell| plus(cell, first)).filter(|&cell| self.wrapped(cell).1 == [0; 3])
    }

    /// Whether the flow at an unknown lies in `orthant`, if one is asked for.
    pub(super) fn follows(&self, orthant: Option<u8>, field: usize, cell: Cell) -> bool {
        orthant.is_none_or(|orthant| self.flow[self.index(field, cell)] >> orthant & 1 == 1)
    }

    /// Fills the periodic margins of a grid that is not skew.
    pub(super) fn wrap<T: Copy>(&self, vector: &mut [T]) {
        let mut stride = 1;
        for axis in 0..self.domain.dimension {
            let (cells, margin) = (self.end[axis] as usize, self.margin[axis] as usize);
            for part in vector.chunks_mut(stride * (cells + 2 * margin)).take_while(|_| self.domain.periodic[axis]) {
                for layer in (0..margin).chain(margin + cells..cells + 2 * margin) {
                    let source = margin + (layer + cells * margin - margin) % cells;
                    part.copy_within(source * stride..(source + 1) * stride, layer * stride);
                }
            }
            stride *= cells + 2 * margin;
        }
    }
}
