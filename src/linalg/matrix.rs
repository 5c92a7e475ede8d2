//! Matrix algebra on traced values. Zeros cost nothing, so block structure needs no types of its own.
//!
//! A product is multiplied out if it is small or that pays. Otherwise it stays a [`Chain`]: a cycle on n modes fills
//! n² entries, but is applied to a vector in some multiple of n operations.

use std::ops::Index;
use std::sync::Arc;

use num_complex::Complex64;

use super::chain::{Chain, Link};
use super::sparse::{Sparse, Sums};
use super::trace::{MAX_TERMS, Trace, Value};

/// Up to this order, forming a matrix and finding all its eigenvalues is faster than iterating for the greatest.
pub(super) const SMALL: usize = 24;
/// About how often an iteration applies a matrix.
const APPLICATIONS: usize = 32;

/// A matrix-valued function of θ.
#[derive(Clone, Debug)]
pub(crate) struct Matrix {
    pub rows: usize,
    pub columns: usize,
    form: Form,
}

#[derive(Clone, Debug)]
enum Form {
    Entries(Arc<Sparse>),
    /// With its two factors, if it is a plain product.
    Chain(Arc<Chain>, Option<Arc<[Matrix; 2]>>),
}

impl From<Sparse> for Matrix {
    fn from(entries: Sparse) -> Self {
        Self { rows: entries.rows(), columns: entries.columns, form: Form::Entries(Arc::new(entries)) }
    }
}

impl Matrix {
    fn from_rows<Row: IntoIterator<Item = (usize, Value)>>(columns: usize, rows: impl Iterator<Item = Row>) -> Self {
        let mut entries = Sparse::new(columns);
        rows.for_each(|row| entries.push_row(row));
        entries.into()
    }

    pub fn from_sums(trace: &mut Trace, sums: Sums) -> Self {
        sums.totals(trace).into()
    }

    pub fn zero(rows: usize, columns: usize) -> Self {
        Self::from_rows(columns, (0..rows).map(|_| []))
    }

    pub fn diagonal(values: &[Value]) -> Self {
        Self::from_rows(values.len(), values.iter().enumerate().map(|(i, &value)| [(i, value)]))
    }

    /// A single column of constants.
    pub fn column(trace: &mut Trace, values: &[Complex64]) -> Self {
        Self::from_rows(1, values.iter().map(|&value| [(0, trace.constant(value))]))
    }

    /// A single row, with 1 in the column `index`.
    pub fn unit_row(index: usize, columns: usize) -> Self {
        Self::from_rows(columns, [[(index, Value::One)]].into_iter())
    }

    pub fn identity(n: usize) -> Self {
        Self::diagonal(&vec![Value::One; n])
    }

    /// The rows and columns with these indices. Like indexing, it is not for the result of a product.
    pub fn principal(&self, indices: &[usize]) -> Self {
        let rows = indices.iter().map(|&i| indices.iter().map(move |&j| self[(i, j)]).enumerate());
        Self::from_rows(indices.len(), rows)
    }

    /// The entries, unless this is a product that was not multiplied out.
    pub(super) fn entries(&self) -> Option<&Sparse> {
        if let Form::Entries(entries) = &self.form { Some(entries) } else { None }
    }

    pub(super) fn given_entries(&self) -> &Sparse {
        self.entries().expect("a product is only ever multiplied, or made into a program")
    }

    pub(super) fn chain(&self) -> Chain {
        let mut chain = Chain::default();
        self.extend(&mut chain, None, false, 0);
        chain
    }

    fn is_zero(&self) -> bool {
        self.entries().is_some_and(|entries| entries.len() == 0)
    }

    fn is_identity(&self) -> bool {
        self.entries().is_some_and(Sparse::is_identity)
    }

    /// Adds to `chain` the vector base ± self · source.
    fn extend(&self, chain: &mut Chain, base: Option<usize>, subtract: bool, source: usize) -> usize {
        match &self.form {
            Form::Entries(entries) => {
                let factor = (!entries.is_identity()).then(|| Arc::clone(entries));
                chain.add(Link { base, subtract, factor, source })
            }
            Form::Chain(own, _) => match chain.append(own, source) {
                product if base.is_none() && !subtract => product,
                source => chain.add(Link { base, subtract, factor: None, source }),
            },
        }
    }

    /// The vector self · input of `chain`.
    fn image(&self, chain: &mut Chain) -> usize {
        if self.is_identity() { 0 } else { self.extend(chain, None, false, 0) }
    }

    /// L, X and Y, if this is L X and `other` is L Y.
    fn common_left_factor<'a>(&'a self, other: &'a Self) -> Option<[&'a Self; 3]> {
        let (Form::Chain(_, Some(one)), Form::Chain(_, Some(other))) = (&self.form, &other.form) else { return None };
        let is_shared = match (&one[0].form, &other[0].form) {
            (Form::Entries(a), Form::Entries(b)) => Arc::ptr_eq(a, b),
            (Form::Chain(a, _), Form::Chain(b, _)) => Arc::ptr_eq(a, b),
            _ => false,
        };
        is_shared.then_some([&one[0], &one[1], &other[1]])
    }
}

impl Index<(usize, usize)> for Matrix {
    type Output = Value;
    fn index(&self, (row, column): (usize, usize)) -> &Value {
        self.given_entries().get(row, column)
    }
}

/// Whether the entries of base + a b cost less than they save in an iteration, and leave room in the trace.
fn is_worth_forming(base: &Sparse, a: &Sparse, b: &Sparse) -> bool {
    a.rows().max(a.columns).max(b.columns) <= SMALL || {
        let terms = a.terms_times(b);
        let apart: usize = [base, a, b].iter().filter(|part| !part.is_identity()).map(|part| part.len()).sum();
        terms <= (APPLICATIONS * apart).min(MAX_TERMS / 50)
            && terms + APPLICATIONS * base.len_plus_times(a, b) <= APPLICATIONS * apart
    }
}

impl Trace {
    /// a b
    pub fn times(&mut self, a: &Matrix, b: &Matrix) -> Matrix {
        self.update(&Matrix::zero(a.rows, b.columns), false, a, b)
    }

    /// base + a b
    pub(super) fn plus_times(&mut self, base: &Matrix, a: &Matrix, b: &Matrix) -> Matrix {
        self.update(base, false, a, b)
    }

    /// base − a b
    pub(super) fn minus_times(&mut self, base: &Matrix, a: &Matrix, b: &Matrix) -> Matrix {
        self.update(base, true, a, b)
    }

    fn update(&mut self, base: &Matrix, subtract: bool, a: &Matrix, b: &Matrix) -> Matrix {
        assert_eq!((base.rows, base.columns, a.columns), (a.rows, b.columns, b.rows));
        let is_product = base.is_zero() && !subtract;
        if self.is_abandoned() {
            return Matrix::zero(base.rows, base.columns);
        } else if a.is_zero() || b.is_zero() {
            return base.clone();
        } else if is_product && (a.is_identity() || b.is_identity()) {
            return if a.is_identity() { b.clone() } else { a.clone() };
        } else if let [Some(base), Some(a), Some(b)] = [base, a, b].map(Matrix::entries)
            && (self.is_rigorous() || is_worth_forming(base, a, b))
        {
            return base.updated(self, subtract, a, b).into();
        } else if let Some([left, x, y]) = base.common_left_factor(a) {
            let right = self.update(x, subtract, y, b);
            return self.times(left, &right);
        }
        let mut chain = Chain::default();
        let start = (!base.is_zero()).then(|| base.image(&mut chain));
        let source = b.image(&mut chain);
        a.extend(&mut chain, start, subtract, source);
        self.reserve(chain.links.len());
        let factors = is_product.then(|| Arc::new([a.clone(), b.clone()]));
        Matrix { form: Form::Chain(Arc::new(chain), factors), ..*base }
    }

    pub(super) fn power(&mut self, a: &Matrix, exponent: usize) -> Matrix {
        if exponent == 0 {
            return Matrix::identity(a.rows);
        }
        let half = self.power(a, exponent / 2);
        let square = self.times(&half, &half);
        if exponent.is_multiple_of(2) { square } else { self.times(&square, a) }
    }

    /// aᴴ a, whose spectral radius is the square of a's spectral norm.
    pub fn gram(&mut self, a: &Matrix) -> Matrix {
        let conjugate = |value: Value| self.conjugate(value);
        let form = match &a.form {
            Form::Entries(entries) => Form::Entries(Arc::new(entries.transposed(conjugate))),
            Form::Chain(chain, _) => Form::Chain(Arc::new(chain.transposed(conjugate)), None),
        };
        // This comes after the check for room, and at most doubles the trace.
        self.beyond_limit(|trace| trace.times(&Matrix { rows: a.columns, columns: a.rows, form }, a))
    }
}
