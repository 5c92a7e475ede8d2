//! The symbol of a stencil on a set of harmonics.
//!
//! A periodic coefficient v(k) = Σ_q v̂(q) exp(2πi q·k/p) moves the harmonic φ to φ + 2πq/p.

use std::collections::BTreeMap;
use std::f64::consts::TAU;

use nalgebra::DMatrix;
use num_complex::Complex64;

use super::roots::Roots;
use crate::linalg::{Coefficient, Frequency, Matrix, Sums, Trace};
use crate::method::{Cell, Coarsening, Field, Method, Period, Stencil, common_multiple, dot, plus};

/// The modes of some fields on one level.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Modes {
    pub fields: Vec<usize>,
    /// The harmonics are the frequencies that have this period.
    pub period: Period,
    /// The level's lattice, in the finest cells.
    pub scale: Coarsening,
}

impl Modes {
    pub fn fine(fields: &[usize], period: Period) -> Self {
        Self { fields: fields.to_vec(), period, scale: Coarsening::NONE }
    }

    /// The modes on the level below `index`, if these are on that level.
    pub(super) fn below(&self, method: &Method, index: usize) -> Self {
        let (coarsening, fields) = (method.transfers[index].coarsening, method.levels[index + 1].unknowns.clone());
        Self { fields, period: coarsening.coarse_period(self.period), scale: self.scale.then(coarsening) }
    }

    pub(super) fn with_fields(&self, fields: &[usize]) -> Self {
        Self { fields: fields.to_vec(), ..*self }
    }

    pub fn order(&self) -> usize {
        self.period.volume().saturating_mul(self.fields.len())
    }

    /// The frequency of each harmonic, not wrapped back into range.
    pub fn frequencies(&self, theta: Frequency) -> impl Iterator<Item = Frequency> {
        let base = self.scale.vectors().map(|vector| (0..3).map(|a| f64::from(vector[a]) * theta[a]).sum::<f64>());
        let order = common_multiple(self.period);
        self.period
            .harmonics(order)
            .map(move |n| std::array::from_fn(|a| base[a] + TAU * (f64::from(n[a]) / order as f64)))
    }

    /// exp(iθ·p) for each mode: the factor between its forms with true positions and with cell indices.
    pub fn phases(&self, fields: &[Field], theta: Frequency) -> impl Iterator<Item = Complex64> {
        self.frequencies(theta).flat_map(move |theta| {
            self.fields.iter().map(move |&f| Complex64::cis((0..3).map(|a| theta[a] * fields[f].position[a]).sum()))
        })
    }

    /// The share of each harmonic in the squared length of some columns.
    pub fn shares(&self, vectors: &DMatrix<Complex64>) -> Vec<f64> {
        let weights: Vec<f64> = vectors.row_iter().map(|row| row.norm_squared()).collect();
        let total = weights.iter().sum::<f64>().max(f64::MIN_POSITIVE);
        weights.chunks(self.fields.len()).map(|harmonic| harmonic.iter().sum::<f64>() / total).collect()
    }

    /// The place of a field's mode in the harmonic that 2πn/`order` on the level of `fine` aliases with.
    fn indices(&self, fine: &Self, order: usize) -> impl Fn(usize, Cell) -> Option<usize> {
        let vectors = self.scale.then(self.period.basis()).vectors().map(|vector| fine.scale.coarse(vector));
        move |field, n| {
            let turns = [vectors[0]?, vectors[1]?, vectors[2]?].map(|vector| dot(n, vector) / order as i32);
            Some(self.period.harmonic_index(turns) * self.fields.len() + self.fields.iter().position(|&f| f == field)?)
        }
    }

    /// The symbol of a stencil on this level.
    pub(super) fn symbol(&self, trace: &mut Trace, stencil: &Stencil) -> Matrix {
        self.symbol_between(trace, stencil, self, self).0
    }

    pub(super) fn inverse_symbol(&self, trace: &mut Trace, stencil: &Stencil) -> Matrix {
        let (symbol, sizes) = self.symbol_between(trace, stencil, self, self);
        trace.inverse(&symbol, &sizes)
    }

    /// The symbol of a stencil on this level's lattice, and the sum of the moduli of each entry's terms.
    /// A coarser `rows` or `columns` gathers the harmonics that alias on it.
    pub(super) fn symbol_between(
        &self,
        trace: &mut Trace,
        stencil: &Stencil,
        rows: &Self,
        columns: &Self,
    ) -> (Matrix, Vec<f64>) {
        let order = common_multiple(self.period);
        let (roots, row_index, column_index) =
            (Roots::new(order, trace.is_rigorous()), rows.indices(self, order), columns.indices(self, order));
        let [harmonics, jumps] = [self.period, stencil.period()].map(|period| Vec::from_iter(period.harmonics(order)));
        let mut by_shift: BTreeMap<(usize, usize, Cell), Vec<(Cell, Coefficient)>> = BTreeMap::new();
        for &(c, value) in stencil.entries() {
            by_shift.entry((c.row, c.column, c.shift)).or_default().push((c.cell, value));
        }
        let width = columns.order();
        let mut sums = Sums::new(rows.order(), width);
        let mut sizes = vec![0.0; rows.order() * width];
        trace.announce(by_shift.len() * stencil.period().volume() * self.period.volume());
        for ((row, column, shift), values) in by_shift {
            if trace.is_abandoned() {
                break;
            }
            let phase = trace.phase(self.scale.fine(shift));
            for &jump in &jumps {
                let Some(amplitude) = roots.amplitude(&values, jump, stencil.period().volume()) else { continue };
                for &j in &harmonics {
                    if let (Some(r), Some(c)) = (row_index(row, plus(j, jump)), column_index(column, j)) {
                        trace.add_enclosed_multiple(sums.at(r, c), roots.turn(amplitude, j, shift), phase);
                        sizes[r * width + c] += amplitude.centre.magnitude();
                    }
                }
            }
        }
        (Matrix::from_sums(trace, sums), sizes)
    }
}
