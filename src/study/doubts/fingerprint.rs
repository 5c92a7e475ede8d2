//! A few numbers that stand for all that a result is computed from.

use num_complex::Complex64;

use crate::Result;
use crate::case::Case;
use crate::fourier::{Function, TracedSymbol};
use crate::linalg::{Frequency, LANES};
use crate::method::{Method, Stencil};
use crate::solver::random_vector;

/// Vectors that differ by less than this share of their largest entry differ by rounding.
const TOLERANCE: f64 = 1e-10;
/// The frequencies lie all over the box but for two near θ = 0, where the coarse grids matter most.
const SCALES: [f64; LANES] = [1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 0.1, 0.01];

/// How an analysis takes the fingerprint of its result, for any case.
pub(crate) type Observer<'a> = &'a dyn Fn(&Case) -> Result<Fingerprint>;

pub(crate) struct Fingerprint(Vec<Vec<Complex64>>);

impl Fingerprint {
    /// What every result of a method reports of it: the mesh, and how the coarse operators are formed.
    pub fn of(method: &Method) -> Self {
        let kinds = method.levels.iter().map(|level| f64::from(level.galerkin));
        Self(Vec::new()).with_numbers(method.mesh.into_iter().flatten().chain(kinds))
    }

    pub fn with_numbers(mut self, numbers: impl IntoIterator<Item = f64>) -> Self {
        self.0.extend(numbers.into_iter().map(|number| vec![number.into()]));
        self
    }

    pub fn with_vector(mut self, vector: Vec<Complex64>) -> Self {
        self.0.push(vector);
        self
    }

    pub fn with_stencil(self, stencil: &Stencil) -> Self {
        let place = |(c, _): &(crate::method::Coupling, _)| {
            [c.row as i32, c.column as i32].into_iter().chain(c.cell).chain(c.shift).map(|k| f64::from(k).into())
        };
        let values = stencil.entries().iter().map(|(_, value)| value.rounded());
        self.with_vector(stencil.entries().iter().flat_map(place).collect()).with_vector(values.collect())
    }

    /// With the symbol's products with a fixed random vector, at some frequencies.
    pub fn with_symbol(mut self, symbol: TracedSymbol) -> Self {
        let vector = random_vector(symbol.columns.order(), 0);
        let function = symbol.times(&vector);
        self.0.extend(function.entries_at_each(&frequencies(&function)).into_iter().flatten());
        self
    }

    pub fn with_values(self, function: &Function) -> Result<Self> {
        let values = function.precise().values(&frequencies(function))?;
        Ok(self.with_numbers(values.into_iter().filter(|value| !value.is_nan())))
    }

    pub(super) fn is_like(&self, other: &Self) -> bool {
        let are_alike = |(a, b): (&Vec<Complex64>, &Vec<Complex64>)| {
            let size = a.iter().fold(0.0, |size, entry| entry.l1_norm().max(size));
            a.len() == b.len() && a.iter().zip(b).all(|(a, b)| (a - b).l1_norm() <= TOLERANCE * size)
        };
        self.0.len() == other.0.len() && self.0.iter().zip(&other.0).all(are_alike)
    }
}

fn frequencies(function: &Function) -> [Frequency; LANES] {
    let mut points = function.domain.scattered_points();
    SCALES.map(|scale| points.next().unwrap_or_default().map(|t| scale * t))
}
