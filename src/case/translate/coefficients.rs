//! Coefficients that depend on the coordinates: those that repeat with a period, and those that vary freely.

use num_complex::Complex64;

use crate::formula::{Formula, SpatialFunction};
use crate::method::{Cell, Lattice, Medium, Period, along, cells, zip};
use crate::{Error, Result};

/// The most cells in which a formula is compared with its first period, and as many again along each axis.
const MAX_PROBES: f64 = 4096.0;

/// A formula, taken at the unknowns of one field.
#[derive(Clone)]
pub(super) struct Coefficient {
    pub formula: Formula,
    pub function: SpatialFunction,
    pub position: [f64; 3],
    pub lattice: Lattice,
}

impl Coefficient {
    fn point(&self, cell: Cell) -> [f64; 3] {
        self.lattice.point(std::array::from_fn(|axis| f64::from(cell[axis]) + self.position[axis]))
    }

    /// Its values in the cells of `period` that `wanted` picks. They must repeat over the `domain` cells of the unit
    /// domain, or the case would silently be another.
    pub fn periodic_values(
        &self,
        period: Period,
        domain: [f64; 3],
        dimension: usize,
        wanted: impl Fn(Cell) -> bool,
    ) -> Result<Vec<(Cell, Complex64)>> {
        let Self { formula, function, .. } = self;
        let place = |cell: Cell| format!("{:?}", &self.point(cell)[..dimension]);
        let values: Vec<(Cell, Complex64)> =
            period.cells().filter(|&cell| wanted(cell)).map(|cell| (cell, function.at(self.point(cell)))).collect();
        if let Some(&(cell, _)) = values.iter().find(|(_, value)| !value.is_finite()) {
            return Err(Error::input(format!("`{formula}` has no finite value at {}", place(cell))));
        }
        let largest = values.iter().fold(0.0, |largest, (_, value)| value.norm().max(largest));
        for cell in probes(period, domain, dimension) {
            let Some(&(first, value)) = values.iter().find(|(first, _)| *first == period.reduce(cell)) else {
                continue;
            };
            // The rounding of a phase grows with the distance.
            let tolerance = 1e-9 * value.norm() + 1e-13 * (1.0 + largest) * f64::from(1 + cell.iter().sum::<i32>());
            if !nudged(self.point(cell), dimension).any(|point| (function.at(point) - value).norm() <= tolerance) {
                return Err(Error::input(format!(
                    "`{formula}` does not repeat with the term's `period`: it differs between {} and {}. Without a \
                     `period` it is a varying coefficient",
                    place(first),
                    place(cell)
                )));
            }
        }
        Ok(values)
    }
}

/// Cells of two periods or of the domain, whichever is larger: along each axis, and spread over the whole.
fn probes(period: Period, domain: [f64; 3], dimension: usize) -> impl Iterator<Item = Cell> {
    let extent: Cell = std::array::from_fn(|axis| {
        if axis < dimension { (domain[axis].min(1e6).round() as i32).max(2 * period[axis]) } else { 1 }
    });
    let spread = move |extent: Cell, most: f64| {
        // An odd stride meets every cell of the usual periods.
        let stride = extent.map(|n| (f64::from(n) / most).ceil() as i32 | 1);
        cells(zip(extent, stride, |n, stride| (n + stride - 1) / stride)).map(move |k| zip(k, stride, |a, b| a * b))
    };
    let lines = (0..dimension).flat_map(move |axis| spread(along(axis, extent[axis]).map(|n| n.max(1)), MAX_PROBES));
    let near = cells(zip(extent, period.extent(), |n, side| n.min(2 * side)));
    near.chain(lines).chain(spread(extent, MAX_PROBES.powf((dimension as f64).recip()).round()))
}

/// The point, and then those that rounding could have made of it: k h / h need not be k, which `floor` notices.
fn nudged(point: [f64; 3], dimension: usize) -> impl Iterator<Item = [f64; 3]> {
    let moved =
        |x: f64, choice: i32| [x, x.next_up(), x.next_down(), x * (1.0 + 1e-13), x * (1.0 - 1e-13)][choice as usize];
    cells(std::array::from_fn(|axis| if axis < dimension { 5 } else { 1 }))
        .map(move |choice| std::array::from_fn(|axis| moved(point[axis], choice[axis])))
}

/// The varying coefficients of a level. Each is the real part of a formula, or else its imaginary part.
#[derive(Clone, Default)]
pub(super) struct Coefficients(Vec<(Coefficient, bool)>);

impl Coefficients {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Whether those of another scope have the same values in a few cells.
    pub fn agrees_with(&self, other: &Self) -> bool {
        let bits = |(c, _): &(Coefficient, bool), cell: Cell| c.function.at(c.point(cell)).norm().to_bits();
        self.0.iter().zip(&other.0).all(|(a, b)| cells([3; 3]).all(|cell| bits(a, cell) == bits(b, cell)))
    }

    /// The indices of the parts of `coefficient`, each with its factor.
    pub fn parts(&mut self, coefficient: &Coefficient) -> Vec<(usize, Complex64)> {
        let parts =
            &[(false, Complex64::ONE), (true, Complex64::I)][..if coefficient.function.is_real() { 1 } else { 2 }];
        let index = |&(imaginary, unit): &(bool, Complex64)| {
            let is_same = |(known, part): &(Coefficient, bool)| {
                (&known.formula, known.position, *part) == (&coefficient.formula, coefficient.position, imaginary)
            };
            let index = self.0.iter().position(is_same).unwrap_or_else(|| {
                self.0.push((coefficient.clone(), imaginary));
                self.0.len() - 1
            });
            (index, unit)
        };
        parts.iter().map(index).collect()
    }
}

impl Medium for Coefficients {
    fn coefficient_count(&self) -> usize {
        self.0.len()
    }

    fn sample(&self, cell: Cell, _: Cell, _: [bool; 3], values: &mut [f64], _: &mut [u8]) -> Result<()> {
        for (target, (coefficient, imaginary)) in values.iter_mut().zip(&self.0) {
            let value = coefficient.function.at(coefficient.point(cell));
            *target = if *imaginary { value.im } else { value.re };
        }
        Ok(())
    }
}
