//! The nonzero entries of a matrix-valued function of θ.

use super::trace::{Sum, Trace, Value};

#[derive(Debug)]
pub(super) struct Sparse {
    pub columns: usize,
    /// Where each row starts in `entries`, and where the last one ends.
    starts: Vec<usize>,
    /// Columns with their values, in rising order within a row.
    entries: Vec<(usize, Value)>,
}

impl Sparse {
    /// A matrix with no rows yet.
    pub fn new(columns: usize) -> Self {
        Self { columns, starts: vec![0], entries: Vec::new() }
    }

    pub fn push_row(&mut self, row: impl IntoIterator<Item = (usize, Value)>) {
        self.entries.extend(row.into_iter().filter(|entry| entry.1 != Value::Zero));
        self.starts.push(self.entries.len());
    }

    pub fn rows(&self) -> usize {
        self.starts.len() - 1
    }

    pub fn len(&self) -> usize {
        self.entries.len()
    }

    pub fn row(&self, i: usize) -> &[(usize, Value)] {
        &self.entries[self.starts[i]..self.starts[i + 1]]
    }

    pub fn get(&self, i: usize, j: usize) -> &Value {
        let row = self.row(i);
        row.binary_search_by_key(&j, |entry| entry.0).map_or(&Value::Zero, |k| &row[k].1)
    }

    /// The rows and columns of the entries.
    pub fn places(&self) -> impl Iterator<Item = (usize, usize)> {
        (0..self.rows()).flat_map(|i| self.row(i).iter().map(move |entry| (i, entry.0)))
    }

    /// The entries in these rows and columns, zeros included, by rows.
    pub fn part(&self, rows: &[usize], columns: &[usize]) -> Vec<Value> {
        rows.iter().flat_map(|&i| columns.iter().map(move |&j| *self.get(i, j))).collect()
    }

    pub fn is_identity(&self) -> bool {
        self.rows() == self.columns && (0..self.columns).all(|i| self.row(i) == [(i, Value::One)])
    }

    /// The transpose, with `change` applied to each entry.
    pub fn transposed(&self, mut change: impl FnMut(Value) -> Value) -> Self {
        let mut columns = vec![Vec::new(); self.columns];
        self.places().zip(&self.entries).for_each(|((i, j), entry)| columns[j].push((i, change(entry.1))));
        let mut transpose = Self::new(self.rows());
        columns.into_iter().for_each(|column| transpose.push_row(column));
        transpose
    }

    /// The multiplications in the product with `right`.
    pub fn terms_times(&self, right: &Self) -> usize {
        self.entries.iter().map(|&(k, _)| right.row(k).len()).sum()
    }

    /// The number of entries of self + a b.
    pub fn len_plus_times(&self, a: &Self, b: &Self) -> usize {
        let mut last_row = vec![usize::MAX; self.columns];
        let row_length = |i: usize| {
            let entries = self.row(i).iter().chain(a.row(i).iter().flat_map(|&(k, _)| b.row(k)));
            entries.filter(|&&(j, _)| std::mem::replace(&mut last_row[j], i) != i).count()
        };
        (0..self.rows()).map(row_length).sum()
    }

    /// self ± a b
    pub fn updated(&self, trace: &mut Trace, subtract: bool, a: &Self, b: &Self) -> Self {
        let mut result = Self::new(self.columns);
        let (mut sums, mut touched) = (vec![None::<Sum>; self.columns], Vec::new());
        for i in 0..self.rows() {
            let own = [(false, Value::One, self.row(i))];
            for (subtract, left, row) in own.into_iter().chain(a.row(i).iter().map(|&(k, x)| (subtract, x, b.row(k)))) {
                for &(j, right) in row {
                    let sum = sums[j].get_or_insert_with(|| {
                        touched.push(j);
                        Sum::default()
                    });
                    trace.add_product(sum, subtract, left, right);
                }
            }
            touched.sort_unstable();
            result.push_row(touched.drain(..).filter_map(|j| Some((j, trace.total(sums[j].take()?)))));
        }
        result
    }
}

/// The entries of a matrix, while their terms are being gathered in any order.
pub(crate) struct Sums {
    rows: usize,
    columns: usize,
    /// For each entry by rows, its place in `sums` counted from 1, or zero.
    places: Vec<u32>,
    sums: Vec<Sum>,
}

impl Sums {
    pub fn new(rows: usize, columns: usize) -> Self {
        Self { rows, columns, places: vec![0; rows * columns], sums: Vec::new() }
    }

    pub fn at(&mut self, row: usize, column: usize) -> &mut Sum {
        let place = &mut self.places[row * self.columns + column];
        if *place == 0 {
            self.sums.push(Sum::default());
            *place = self.sums.len() as u32;
        }
        &mut self.sums[*place as usize - 1]
    }

    pub(super) fn totals(mut self, trace: &mut Trace) -> Sparse {
        let mut matrix = Sparse::new(self.columns);
        for i in 0..self.rows {
            let present =
                self.places[i * self.columns..][..self.columns].iter().enumerate().filter(|entry| *entry.1 > 0);
            matrix.push_row(present.map(|(j, &k)| (j, trace.total(std::mem::take(&mut self.sums[k as usize - 1])))));
        }
        matrix
    }
}
