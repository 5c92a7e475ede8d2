//! Incomplete LU factorisation: of the matrix itself, or on a periodic grid its limit far from any wall.

use std::collections::BTreeMap;

use num_complex::Complex64;

use super::blocks::Substitution;
use super::matrix::GridMatrix;
use super::ordered::turn;
use super::scalar::Scalar;
use super::tally::Tally;
use crate::method::{Cell, Ilu, plus};
use crate::{Error, Result};

/// A pivot this far below the largest entry of its row is zero.
const ZERO_PIVOT: f64 = 1e-13;

pub(super) enum Incomplete<T: Scalar> {
    Factorised(Factors<T>),
    /// L and U, as circulant matrices.
    Limit(Box<[Substitution<T>; 2]>),
}

pub(super) struct Factors<T> {
    weight: T,
    /// The places of the unknowns, in the order of elimination.
    places: Vec<usize>,
    /// For each row, where in `entries` it starts, has its pivot, and ends.
    rows: Vec<[usize; 3]>,
    /// Columns and values of L and U, with the reciprocal of each pivot.
    entries: Vec<(usize, T)>,
}

impl<T: Scalar> Incomplete<T> {
    pub fn new(ilu: &Ilu, operator: &GridMatrix<T>, singular: bool) -> Result<Self> {
        let space = &operator.target;
        let Some(stencil) = operator.uniform_stencil().filter(|_| space.mesh.domain.is_periodic()) else {
            return Factors::new(ilu, operator, singular).map(Self::Factorised);
        };
        let [lower, upper] = ilu.factors(stencil)?.map(|factor| GridMatrix::new(&factor, space, space));
        let solver = |factor: &GridMatrix<T>, signs: Cell, weight: Complex64| {
            let turn_of = |field: usize, cell: Cell| ilu.fields.contains(&field).then(|| turn(cell, ilu.axes, signs));
            Substitution::in_turns(factor, turn_of, weight, singular)
        };
        let backward = ilu.signs.map(|sign| -sign);
        Ok(Self::Limit(Box::new([solver(&lower?, ilu.signs, Complex64::ONE)?, solver(&upper?, backward, ilu.weight)?])))
    }

    /// x ← x + ω (LU)⁻¹ r
    pub fn correct(&self, x: &mut [T], r: &[T]) {
        match self {
            Self::Factorised(factors) => factors.correct(x, r),
            Self::Limit(factors) => {
                let mut halfway = vec![T::default(); r.len()];
                factors[0].correct(&mut halfway, r);
                factors[1].correct(x, &halfway);
            }
        }
    }
}

impl<T: Scalar> Factors<T> {
    fn new(ilu: &Ilu, operator: &GridMatrix<T>, singular: bool) -> Result<Self> {
        let (space, matrix) = (&operator.target, operator.sparse()?);
        let ranked = space.unknowns().filter_map(|(place, field, cell)| {
            Some((turn(cell, ilu.axes, ilu.signs), ilu.fields.iter().position(|&known| known == field)?, place))
        });
        let mut order: Vec<(Cell, usize, usize)> = ranked.collect();
        space.tally().sort(&mut order, |&unknown| unknown)?;
        let places: Vec<usize> = order.into_iter().map(|(.., place)| place).collect();
        let mut numbers: Vec<Option<usize>> = space.zeros();
        places.iter().enumerate().for_each(|(number, &place)| numbers[place] = Some(number));

        let (mut rows, mut entries) = (Vec::<[usize; 3]>::new(), Vec::<(usize, T)>::new());
        let mut tally = Tally::new(space.progress(), places.len());
        for (i, &place) in places.iter().enumerate() {
            tally.count()?;
            let (field, cell) = space.unknown(place);
            let fill = ilu.fill.iter().filter(|fill| fill.0 == field);
            let fill =
                fill.filter_map(|&(_, column, shift)| Some((space.place(column, plus(cell, shift))?.0, T::default())));
            let mut pattern = BTreeMap::from([(i, T::default())]);
            for (column, value) in matrix.row(place).iter().map(|entry| (entry.column, entry.value)).chain(fill) {
                if let Some(number) = numbers[column] {
                    *pattern.entry(number).or_default() += value;
                }
            }
            let (diagonal, size) =
                (pattern[&i].into(), pattern.values().fold(0.0, |size, value| value.size().max(size)));
            let (mut row, mut dropped) = (Vec::from_iter(pattern), BTreeMap::<usize, T>::new());
            let pivot = row.partition_point(|entry| entry.0 < i);
            for k in 0..pivot {
                let [_, other, end] = rows[row[k].0];
                let factor = row[k].1 * entries[other].1;
                row[k].1 = factor;
                for &(column, value) in &entries[other + 1..end] {
                    match row.binary_search_by_key(&column, |entry| entry.0) {
                        Ok(found) => row[found].1 -= factor * value,
                        Err(_) => *dropped.entry(column).or_default() += factor * value,
                    }
                }
            }
            let moduli: f64 = dropped.into_values().map(|value| value.into().norm()).sum();
            let sign: Complex64 = if diagonal == Complex64::ZERO { diagonal } else { diagonal / diagonal.norm() };
            row[pivot].1 = match row[pivot].1 + T::from_complex(sign * ilu.sigma * moduli) {
                value if value.size() > ZERO_PIVOT * size && value.size().is_finite() => T::from(1.0) / value,
                // Where nothing is dropped, a null space shows in the last pivot.
                _ if singular && i + 1 == places.len() => T::default(),
                _ => {
                    return Err(Error::input(format!(
                        "the incomplete factorisation meets a zero pivot for `{}` at {:?} mesh widths from the origin",
                        space.mesh.domain.fields[field].name,
                        &space.mesh.point(field, cell)[..space.mesh.domain.dimension]
                    )));
                }
            };
            rows.push([0, pivot, row.len()].map(|k| entries.len() + k));
            entries.extend(row);
        }
        Ok(Self { weight: T::from_complex(ilu.weight), places, rows, entries })
    }

    fn correct(&self, x: &mut [T], r: &[T]) {
        let mut values: Vec<T> = self.places.iter().map(|&place| r[place]).collect();
        let known =
            |entries: &[(usize, T)], values: &[T]| entries.iter().map(|&(j, entry)| entry * values[j]).sum::<T>();
        for (i, &[start, pivot, _]) in self.rows.iter().enumerate() {
            values[i] = values[i] - known(&self.entries[start..pivot], &values);
        }
        for (i, &[_, pivot, end]) in self.rows.iter().enumerate().rev() {
            values[i] = (values[i] - known(&self.entries[pivot + 1..end], &values)) * self.entries[pivot].1;
        }
        self.places.iter().zip(values).for_each(|(&place, value)| x[place] += self.weight * value);
    }
}
