//! Coefficients that depend on the coordinates: those that repeat with a period, and those that vary freely.

use num_complex::Complex64;

use crate::formula::{Formula, SpatialFunction};
use crate::method::{Cell, Field, Lattice, Medium, Period, along, cells, orthants_of, zip};
use crate::safe::FittedWeights;
use crate::spelling;
use crate::{Error, Result};

/// The most cells in which a formula is compared with its first period, and as many again along each axis.
const MAX_PROBES: f64 = 4096.0;

/// A formula, taken at the unknowns of one field.
#[derive(Clone)]
pub(super) struct SpatialCoefficient {
    pub formula: Formula,
    pub function: SpatialFunction,
    pub position: [f64; 3],
    pub lattice: Lattice,
}

impl SpatialCoefficient {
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

/// The velocity that aligned sweeps follow.
#[derive(Clone)]
pub(super) struct Flow {
    components: Vec<SpatialFunction>,
    lattice: Lattice,
    /// The product of a vector with each of these is its component along that edge of a cell.
    dual_basis: [[f64; 3]; 3],
    /// Of every field.
    positions: Vec<[f64; 3]>,
}

impl Flow {
    pub fn new(components: Vec<SpatialFunction>, lattice: Lattice, fields: &[Field]) -> Self {
        let dual_basis = Lattice::SQUARE.vectors().map(|phases| lattice.wave_vector(phases));
        Self { components, lattice, dual_basis, positions: fields.iter().map(|field| field.position).collect() }
    }

    /// A bit for each orthant that it comes from at a place, which is given in cells.
    pub fn upstream_of(&self, place: [f64; 3]) -> Result<u8> {
        let (point, dimension, mut upstream) = (self.lattice.point(place), self.components.len(), [0.0; 3]);
        for (axis, component) in self.components.iter().enumerate() {
            let speed = component.real_at(point);
            if !speed.is_finite() {
                let cause =
                    format!("is not a finite real number at the point {}", spelling::point(&point[..dimension]));
                return Err(Error::input(cause).under(format!("flow[{axis}]")));
            }
            upstream.iter_mut().zip(self.dual_basis).for_each(|(upstream, dual)| *upstream -= speed * dual[axis]);
        }
        Ok(orthants_of(upstream, dimension))
    }

    /// The same for the unknown of each field in `cell`. On a wall and past it, the flow need not be defined.
    fn sample(&self, cell: Cell, extent: Cell, periodic: [bool; 3], orthants: &mut [u8]) -> Result<()> {
        for (orthants, position) in orthants.iter_mut().zip(&self.positions) {
            let place: [f64; 3] = std::array::from_fn(|axis| f64::from(cell[axis]) + position[axis]);
            let is_inside = |axis: usize| periodic[axis] || (0.0 < place[axis] && place[axis] < extent[axis].into());
            *orthants = match self.upstream_of(place) {
                Err(_) if !(0..self.components.len()).all(is_inside) => u8::MAX,
                found => found?,
            };
        }
        Ok(())
    }
}

/// All that varies freely on a level.
#[derive(Clone, Default)]
pub(super) struct LevelMedium {
    /// A scheme's coefficients, which come first.
    pub fitted: Option<FittedWeights>,
    /// Each is the real part of a formula or, if marked, its imaginary part.
    typed: Vec<(SpatialCoefficient, bool)>,
    pub flow: Option<Flow>,
}

impl LevelMedium {
    pub fn is_empty(&self) -> bool {
        self.fitted.is_none() && self.typed.is_empty() && self.flow.is_none()
    }

    fn first_typed(&self) -> usize {
        self.fitted.as_ref().map_or(0, FittedWeights::count)
    }

    /// Whether those of another scope have the same values in a few cells.
    pub fn agrees_with(&self, other: &Self) -> bool {
        let bits = |(c, _): &(SpatialCoefficient, bool), cell: Cell| c.function.at(c.point(cell)).norm().to_bits();
        self.typed.iter().zip(&other.typed).all(|(a, b)| cells([3; 3]).all(|cell| bits(a, cell) == bits(b, cell)))
    }

    /// The indices of the parts of `coefficient`, each with its factor.
    pub fn parts(&mut self, coefficient: &SpatialCoefficient) -> Vec<(usize, Complex64)> {
        let parts =
            &[(false, Complex64::ONE), (true, Complex64::I)][..if coefficient.function.is_real() { 1 } else { 2 }];
        let mut indices = Vec::new();
        for &(imaginary, unit) in parts {
            let is_same = |(known, part): &(SpatialCoefficient, bool)| {
                (&known.formula, known.position, *part) == (&coefficient.formula, coefficient.position, imaginary)
            };
            let index = self.typed.iter().position(is_same).unwrap_or(self.typed.len());
            if index == self.typed.len() {
                self.typed.push((coefficient.clone(), imaginary));
            }
            indices.push((self.first_typed() + index, unit));
        }
        indices
    }
}

impl Medium for LevelMedium {
    /// A grid stores at least one, also if only the flow varies.
    fn coefficient_count(&self) -> usize {
        (self.first_typed() + self.typed.len()).max(1)
    }

    fn sample(&self, cell: Cell, extent: Cell, periodic: [bool; 3], values: &mut [f64], flow: &mut [u8]) -> Result<()> {
        if let Some(fitted) = &self.fitted {
            fitted.sample(cell, extent, periodic, values)?;
        }
        for (target, (coefficient, imaginary)) in values[self.first_typed()..].iter_mut().zip(&self.typed) {
            let value = coefficient.function.at(coefficient.point(cell));
            *target = if *imaginary { value.im } else { value.re };
        }
        self.flow.as_ref().map_or(Ok(()), |own| own.sample(cell, extent, periodic, flow))
    }
}
