//! LU factors of a large sparse matrix, by the multifrontal method.
//!
//! Each node of a nested dissection gathers its own entries and its children's Schur complements in a dense front,
//! and eliminates its unknowns there. An unknown with no stable pivot in that front, such as a pressure, is passed up
//! with the Schur complement.

mod dissection;

use std::ops::{Add, Div, Mul, Sub};

use num_complex::Complex64;

use crate::{Progress, Result};

/// A pivot is at least this share of the largest entry of its column, which bounds the growth in each step.
const THRESHOLD: f64 = 0.1;

/// A real or a complex number.
pub(crate) trait Number:
    Copy
    + Default
    + PartialEq
    + Into<Complex64>
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
{
}

impl Number for f64 {}
impl Number for Complex64 {}

/// One step of the elimination.
struct Pivot<T> {
    row: usize,
    column: usize,
    value: T,
    /// The lengths of its column of L and of its row of U.
    lower: usize,
    upper: usize,
}

pub(crate) struct SparseLu<T> {
    pivots: Vec<Pivot<T>>,
    /// For one pivot after the other, the multipliers with their rows, and the rest of its row with their columns.
    lower: Vec<(usize, T)>,
    upper: Vec<(usize, T)>,
}

/// A dense square part of the matrix, stored by columns.
struct Front<T> {
    rows: Vec<usize>,
    columns: Vec<usize>,
    /// So many leading rows and columns have all their entries, and may be eliminated.
    complete: usize,
    values: Vec<T>,
}

impl<T: Number> SparseLu<T> {
    /// The factors of the matrix with these rows, columns and values, unless it is singular. Repeated entries add up.
    pub fn new(order: usize, entries: &[(usize, usize, T)], progress: &Progress) -> Result<Option<Self>> {
        let mut neighbours = vec![Vec::new(); order];
        for &(row, column, _) in entries.iter().filter(|entry| entry.0 != entry.1) {
            progress.check()?;
            neighbours[row].push(column);
            neighbours[column].push(row);
        }
        let nodes = dissection::dissect(&neighbours, progress)?;
        drop(neighbours);
        let mut node_of = vec![0; order];
        for (index, node) in nodes.iter().enumerate() {
            node.unknowns.iter().for_each(|&unknown| node_of[unknown] = index);
        }
        let mut entries_of = vec![Vec::new(); nodes.len()];
        entries.iter().for_each(|entry| entries_of[node_of[entry.0].min(node_of[entry.1])].push(entry));

        let mut factors = Self { pivots: Vec::with_capacity(order), lower: Vec::new(), upper: Vec::new() };
        let (mut waiting, mut places) = (Vec::<Front<T>>::new(), vec![[0; 2]; order]);
        progress.start(order);
        for (index, (node, own)) in nodes.into_iter().zip(entries_of).enumerate() {
            let children = waiting.split_off(waiting.len() - node.children);
            let touched = own.iter().flat_map(|entry| [entry.0, entry.1]);
            let inherited = children.iter().flat_map(|child| child.rows.iter().copied());
            let mut later: Vec<usize> = touched.chain(inherited).filter(|&other| node_of[other] > index).collect();
            later.sort_unstable();
            later.dedup();
            let front = Front::gathered(&node.unknowns, &later, &own, &children, &mut places);
            waiting.push(factors.eliminate(front, progress)?);
            progress.advance(node.unknowns.len());
        }
        Ok((factors.pivots.len() == order).then_some(factors))
    }

    /// Takes every stable pivot of the front, and returns the Schur complement.
    fn eliminate(&mut self, mut front: Front<T>, progress: &Progress) -> Result<Front<T>> {
        let n = front.rows.len();
        // The pivots taken, and for each column how many of them have been applied to it.
        let (mut taken, mut applied) = (0, vec![0; n]);
        for candidate in 0..front.complete {
            progress.check()?;
            front.update(candidate, 0..taken);
            applied[candidate] = taken;
            let size = |row: usize| front.values[candidate * n + row].into().l1_norm();
            let best = (taken..front.complete).fold(taken, |best, row| if size(row) > size(best) { row } else { best });
            if size(best) > 0.0 && (front.complete..n).all(|row| size(best) >= THRESHOLD * size(row)) {
                front.move_to_diagonal(best, candidate, taken);
                applied.swap(candidate, taken);
                let pivot = front.values[taken * n + taken];
                front.values[taken * n..][taken + 1..n].iter_mut().for_each(|entry| *entry = *entry / pivot);
                taken += 1;
            }
        }
        for (column, &applied) in applied.iter().enumerate().skip(taken) {
            progress.check()?;
            front.update(column, applied..taken);
        }

        let present = |entry: &(usize, T)| entry.1 != T::default();
        for k in 0..taken {
            let before = (self.lower.len(), self.upper.len());
            self.lower.extend((k + 1..n).map(|i| (front.rows[i], front.values[k * n + i])).filter(present));
            self.upper.extend((k + 1..n).map(|j| (front.columns[j], front.values[j * n + k])).filter(present));
            let (lower, upper) = (self.lower.len() - before.0, self.upper.len() - before.1);
            let value = front.values[k * n + k];
            self.pivots.push(Pivot { row: front.rows[k], column: front.columns[k], value, lower, upper });
        }
        Ok(Front {
            values: (taken..n).flat_map(|j| &front.values[j * n..][taken..n]).copied().collect(),
            rows: front.rows.split_off(taken),
            columns: front.columns.split_off(taken),
            complete: front.complete - taken,
        })
    }

    /// Replaces a right-hand side by the solution.
    pub fn solve(&self, values: &mut [T]) {
        let (mut right, mut lower, mut upper) = (values.to_vec(), &self.lower[..], &self.upper[..]);
        for pivot in &self.pivots {
            let (known, column) = (right[pivot.row], lower.split_off(..pivot.lower).unwrap_or_default());
            column.iter().for_each(|&(row, multiplier)| right[row] = right[row] - multiplier * known);
        }
        for pivot in self.pivots.iter().rev() {
            let row = upper.split_off(upper.len() - pivot.upper..).unwrap_or_default();
            let rest = row.iter().fold(right[pivot.row], |rest, &(column, entry)| rest - entry * values[column]);
            values[pivot.column] = rest / pivot.value;
        }
    }
}

impl<T: Number> Front<T> {
    /// The sum of `entries` and `children`, on a node's `own` unknowns, those passed up to it, and `later` ones.
    /// `places` is room for the place of each row and column.
    fn gathered(
        own: &[usize],
        later: &[usize],
        entries: &[&(usize, usize, T)],
        children: &[Self],
        places: &mut [[usize; 2]],
    ) -> Self {
        let listed = |side: fn(&Self) -> &[usize]| -> Vec<usize> {
            let passed_up = children.iter().flat_map(|child| &side(child)[..child.complete]);
            own.iter().chain(passed_up).chain(later).copied().collect()
        };
        let (rows, columns) = (listed(|front| &front.rows), listed(|front| &front.columns));
        let n = rows.len();
        for place in 0..n {
            (places[rows[place]][0], places[columns[place]][1]) = (place, place);
        }
        let mut values = vec![T::default(); n * n];
        let mut add = |row: usize, column: usize, value: T| {
            let entry = &mut values[places[column][1] * n + places[row][0]];
            *entry = *entry + value;
        };
        entries.iter().for_each(|&&(row, column, value)| add(row, column, value));
        for child in children {
            for (&column, values) in child.columns.iter().zip(child.values.chunks(child.rows.len().max(1))) {
                child.rows.iter().zip(values).for_each(|(&row, &value)| add(row, column, value));
            }
        }
        Self { rows, columns, complete: n - later.len(), values }
    }

    /// Applies the eliminations `pivots` to a column on their right.
    fn update(&mut self, column: usize, pivots: std::ops::Range<usize>) {
        let n = self.rows.len();
        let (multipliers, target) = self.values.split_at_mut(column * n);
        for k in pivots {
            let (factor, below) = (target[k], &multipliers[k * n..][k + 1..n]);
            if factor != T::default() {
                target[k + 1..n].iter_mut().zip(below).for_each(|(entry, &below)| *entry = *entry - below * factor);
            }
        }
    }

    /// Swaps rows and columns so that entry (`row`, `column`) comes to (k, k).
    fn move_to_diagonal(&mut self, row: usize, column: usize, k: usize) {
        let n = self.rows.len();
        self.rows.swap(row, k);
        self.columns.swap(column, k);
        (0..n).for_each(|j| self.values.swap(j * n + row, j * n + k));
        (0..n).for_each(|i| self.values.swap(column * n + i, k * n + i));
    }
}
