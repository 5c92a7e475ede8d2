//! Inverses and determinants of traced matrices, with their condition numbers.

use super::matrix::Matrix;
use super::pattern::Paths;
use super::sparse::Sparse;
use super::trace::{Id, Operation, Sum, Trace, Value};

impl Trace {
    /// a⁻¹. `sizes` bounds, by rows, the terms that were summed into each entry of `a`. The evaluation's condition
    /// number grows by Σ sizeᵢⱼ |a⁻¹|ⱼᵢ, that of det a, which no scaling of rows or columns changes.
    pub fn inverse(&mut self, a: &Matrix, sizes: &[f64]) -> Matrix {
        let places = || a.given_entries().places();
        let paths = Paths::new(a.rows, places());
        let mut rows = vec![Vec::new(); a.rows];
        for part in Paths::new(a.rows, places().flat_map(|(i, j)| [(i, j), (j, i)])).blocks() {
            self.announce(Operation::inverse_size(part.len()));
            if self.is_abandoned() {
                break;
            }
            let (block, _) = self.watched_inverse(a, sizes, &part);
            for (&i, row) in part.iter().zip(block.chunks(part.len())) {
                rows[i] = part.iter().copied().zip(row.iter().copied()).filter(|&(j, _)| paths.lead(i, j)).collect();
            }
        }
        let mut inverse = Sparse::new(a.rows);
        rows.into_iter().for_each(|row| inverse.push_row(row));
        inverse.into()
    }

    /// The determinant of the rows and columns `part` of `a`, with `sizes` as for the inverse.
    pub fn determinant(&mut self, a: &Matrix, sizes: &[f64], part: &[usize]) -> Value {
        self.watched_inverse(a, sizes, part).1
    }

    fn watched_inverse(&mut self, a: &Matrix, sizes: &[f64], part: &[usize]) -> (Vec<Value>, Value) {
        let (inverse, determinant) = self.inverse_and_determinant(&a.given_entries().part(part, part));
        let size = |k: usize| sizes[part[k % part.len()] * a.rows + part[k / part.len()]];
        let terms = inverse.iter().enumerate().map(|(k, &entry)| (size(k), entry)).chain([(0.0, determinant)]);
        let traced =
            terms.filter_map(|(size, value)| if let Value::Traced(id) = value { Some((size, id)) } else { None });
        self.push(Operation::Watch(traced.collect()));
        (inverse, determinant)
    }

    /// Both matrices are by rows.
    fn inverse_and_determinant(&mut self, a: &[Value]) -> (Vec<Value>, Value) {
        match *a {
            [only] => (vec![self.reciprocal(only)], only),
            [p, q, r, s] => {
                let mut sum = Sum::default();
                self.add_product(&mut sum, false, p, s);
                self.add_product(&mut sum, true, q, r);
                let determinant = self.total(sum);
                let scale = self.reciprocal(determinant);
                let adjugate = [(false, s), (true, q), (true, r), (false, p)];
                (adjugate.map(|(negative, entry)| self.signed_product(negative, entry, scale)).to_vec(), determinant)
            }
            _ => {
                let entries = a.iter().map(|&entry| self.stored(entry)).collect();
                let first = self.push(Operation::Inverse { n: a.len().isqrt(), entries });
                let result = |k: usize| Value::Traced(first + k as Id);
                ((0..a.len()).map(result).collect(), result(a.len()))
            }
        }
    }
}
