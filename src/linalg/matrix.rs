//! Matrix algebra on traced values. Zeros cost nothing, so block structure needs no types of its own.

use std::ops::{Index, IndexMut};

use super::pattern::Paths;
use super::trace::{Id, Operation, Sum, Trace, Value};

/// Products with more terms than this, and few zeros, run as one dense operation and keep the program short.
const LARGE_PRODUCT: usize = 20_000;

/// A matrix-valued function of θ.
#[derive(Clone, Debug)]
pub(crate) struct Matrix {
    pub rows: usize,
    pub columns: usize,
    pub(super) entries: Vec<Value>,
}

impl Matrix {
    pub fn from_fn(rows: usize, columns: usize, mut entry: impl FnMut(usize, usize) -> Value) -> Self {
        let entries = (0..rows * columns).map(|k| entry(k / columns, k % columns)).collect();
        Self { rows, columns, entries }
    }

    pub fn zero(rows: usize, columns: usize) -> Self {
        Self { rows, columns, entries: vec![Value::Zero; rows * columns] }
    }

    pub fn diagonal(values: &[Value]) -> Self {
        Self::from_fn(values.len(), values.len(), |i, j| if i == j { values[i] } else { Value::Zero })
    }

    pub fn identity(n: usize) -> Self {
        Self::diagonal(&vec![Value::One; n])
    }

    /// The rows and columns with these indices.
    pub fn principal(&self, indices: &[usize]) -> Self {
        Self::from_fn(indices.len(), indices.len(), |i, j| self[(indices[i], indices[j])])
    }

    pub(super) fn paths(&self) -> Paths {
        Paths::new(self.rows, |i, j| self[(i, j)] != Value::Zero)
    }

    fn is_mostly_traced(&self) -> bool {
        3 * self.entries.iter().filter(|entry| matches!(entry, Value::Traced(_))).count() > self.entries.len()
    }
}

impl Index<(usize, usize)> for Matrix {
    type Output = Value;
    fn index(&self, (row, column): (usize, usize)) -> &Value {
        &self.entries[row * self.columns + column]
    }
}

impl IndexMut<(usize, usize)> for Matrix {
    fn index_mut(&mut self, (row, column): (usize, usize)) -> &mut Value {
        &mut self.entries[row * self.columns + column]
    }
}

impl Trace {
    /// a b
    pub fn times(&mut self, a: &Matrix, b: &Matrix) -> Matrix {
        self.update(&Matrix::zero(a.rows, b.columns), false, a, b)
    }

    /// base + a b
    pub fn plus_times(&mut self, base: &Matrix, a: &Matrix, b: &Matrix) -> Matrix {
        self.update(base, false, a, b)
    }

    /// base − a b
    pub fn minus_times(&mut self, base: &Matrix, a: &Matrix, b: &Matrix) -> Matrix {
        self.update(base, true, a, b)
    }

    fn update(&mut self, base: &Matrix, subtract: bool, a: &Matrix, b: &Matrix) -> Matrix {
        assert_eq!((base.rows, base.columns, a.columns), (a.rows, b.columns, b.rows));
        if !self.has_room(0) {
            return Matrix::zero(base.rows, base.columns);
        }
        if a.rows * a.columns * b.columns > LARGE_PRODUCT && a.is_mostly_traced() && b.is_mostly_traced() {
            let product = self.dense_product(a, b);
            return self.update(base, subtract, &Matrix::identity(a.rows), &product);
        }
        let mut entries = Vec::with_capacity(base.entries.len());
        for i in 0..a.rows {
            let present: Vec<usize> = (0..a.columns).filter(|&k| a[(i, k)] != Value::Zero).collect();
            for j in 0..b.columns {
                let mut sum = Sum::default();
                self.add_multiple(&mut sum, 1.0.into(), base[(i, j)]);
                for &k in present.iter().filter(|&&k| b[(k, j)] != Value::Zero) {
                    self.add_product(&mut sum, subtract, a[(i, k)], b[(k, j)]);
                }
                entries.push(self.total(sum));
            }
        }
        Matrix { entries, ..*base }
    }

    fn dense_product(&mut self, a: &Matrix, b: &Matrix) -> Matrix {
        let entries = a.entries.iter().chain(&b.entries).map(|&entry| self.stored(entry)).collect();
        let first = self.push(Operation::Product { rows: a.rows, columns: b.columns, entries });
        Matrix::from_fn(a.rows, b.columns, |i, j| Value::Traced(first + (i * b.columns + j) as Id))
    }

    pub fn power(&mut self, a: &Matrix, exponent: usize) -> Matrix {
        if exponent == 0 {
            return Matrix::identity(a.rows);
        }
        let half = self.power(a, exponent / 2);
        let square = self.times(&half, &half);
        if exponent.is_multiple_of(2) { square } else { self.times(&square, a) }
    }

    /// aᴴ a, whose spectral radius is the square of a's spectral norm.
    pub fn gram(&mut self, a: &Matrix) -> Matrix {
        let adjoint = Matrix::from_fn(a.columns, a.rows, |i, j| self.conjugate(a[(j, i)]));
        self.times(&adjoint, a)
    }

    /// a⁻¹. `sizes` bounds, by rows, the terms that were summed into each entry of `a`. The evaluation's condition
    /// number grows by Σ sizeᵢⱼ |a⁻¹|ⱼᵢ, that of det a, which no scaling of rows or columns changes.
    pub fn inverse(&mut self, a: &Matrix, sizes: &[f64]) -> Matrix {
        let paths = a.paths();
        let mut inverse = Matrix::zero(a.rows, a.rows);
        for part in Paths::new(a.rows, |i, j| a[(i, j)] != Value::Zero || a[(j, i)] != Value::Zero).blocks() {
            let (block, _) = self.watched_inverse(a, sizes, &part);
            for (k, &entry) in block.entries.iter().enumerate() {
                let (i, j) = (part[k / part.len()], part[k % part.len()]);
                inverse[(i, j)] = if paths.lead(i, j) { entry } else { Value::Zero };
            }
        }
        inverse
    }

    /// The determinant of the rows and columns `part` of `a`, with `sizes` as for the inverse.
    pub fn determinant(&mut self, a: &Matrix, sizes: &[f64], part: &[usize]) -> Value {
        self.watched_inverse(a, sizes, part).1
    }

    fn watched_inverse(&mut self, a: &Matrix, sizes: &[f64], part: &[usize]) -> (Matrix, Value) {
        let (inverse, determinant) = self.inverse_and_determinant(&a.principal(part));
        let size = |k: usize| sizes[part[k % part.len()] * a.rows + part[k / part.len()]];
        let terms = inverse.entries.iter().enumerate().map(|(k, &entry)| (size(k), entry)).chain([(0.0, determinant)]);
        let traced =
            terms.filter_map(|(size, value)| if let Value::Traced(id) = value { Some((size, id)) } else { None });
        self.push(Operation::Watch(traced.collect()));
        (inverse, determinant)
    }

    fn inverse_and_determinant(&mut self, a: &Matrix) -> (Matrix, Value) {
        match a.entries[..] {
            [only] => (Matrix::diagonal(&[self.reciprocal(only)]), only),
            [p, q, r, s] => {
                let mut sum = Sum::default();
                self.add_product(&mut sum, false, p, s);
                self.add_product(&mut sum, true, q, r);
                let determinant = self.total(sum);
                let scale = self.reciprocal(determinant);
                let adjugate = [(false, s), (true, q), (true, r), (false, p)];
                let entries = adjugate.map(|(negative, entry)| self.signed_product(negative, entry, scale)).to_vec();
                (Matrix { entries, ..*a }, determinant)
            }
            _ => {
                let (n, entries) = (a.rows, a.entries.iter().map(|&entry| self.stored(entry)).collect());
                let first = self.push(Operation::Inverse { n, entries });
                let result = |k: usize| Value::Traced(first + k as Id);
                (Matrix::from_fn(n, n, |i, j| result(i * n + j)), result(n * n))
            }
        }
    }
}
