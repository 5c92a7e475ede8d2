//! The symbol of a stencil on a set of harmonics.
//!
//! A periodic coefficient v(k) = Σ_q v̂(q) exp(2πi q·k/p) moves harmonic j to j + q m/p.

use std::collections::BTreeMap;
use std::f64::consts::TAU;

use num_complex::Complex64;

use crate::linalg::{Coefficient, Frequency, Matrix, Sum, Trace, Wide};
use crate::method::{Cell, Field, Stencil, UNIT, cells, common_multiple, index_of, plus, volume, zip};

/// The modes of some fields on one level.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Basis {
    pub fields: Vec<usize>,
    /// The harmonics in each direction.
    pub period: Cell,
    /// The level's frequency is θ times this.
    pub scale: Cell,
}

impl Basis {
    pub(super) fn fine(fields: &[usize], period: Cell) -> Self {
        Self { fields: fields.to_vec(), period, scale: UNIT }
    }

    pub(super) fn coarsened(&self, factor: Cell) -> Self {
        let (period, scale) = (zip(self.period, factor, |a, b| a / b), zip(self.scale, factor, |a, b| a * b));
        Self { period, scale, fields: self.fields.clone() }
    }

    pub(super) fn with_fields(&self, fields: &[usize]) -> Self {
        Self { fields: fields.to_vec(), ..*self }
    }

    pub fn order(&self) -> usize {
        volume(self.period).saturating_mul(self.fields.len())
    }

    /// The frequency of each harmonic, not wrapped back into range.
    pub fn frequencies(&self, theta: Frequency) -> impl Iterator<Item = Frequency> {
        let (period, scale) = (self.period.map(f64::from), self.scale.map(f64::from));
        cells(self.period)
            .map(move |j| std::array::from_fn(|a| scale[a] * theta[a] + TAU * (f64::from(j[a]) / period[a])))
    }

    /// exp(iθ·p) for each mode: the factor between its forms with true positions and with cell indices.
    pub fn phases(&self, fields: &[Field], theta: Frequency) -> impl Iterator<Item = Complex64> {
        self.frequencies(theta).flat_map(move |theta| {
            self.fields.iter().map(move |&f| Complex64::cis((0..3).map(|a| theta[a] * fields[f].position[a]).sum()))
        })
    }

    fn index(&self, field: usize, harmonic: Cell) -> Option<usize> {
        Some(index_of(harmonic, self.period) * self.fields.len() + self.fields.iter().position(|&f| f == field)?)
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
        let roots = Roots::new(self.period);
        let spacing = zip(self.period, stencil.period(), |a, b| a / b);
        let mut by_shift: BTreeMap<(usize, usize, Cell), Vec<(Cell, Coefficient)>> = BTreeMap::new();
        for &(c, value) in stencil.entries() {
            by_shift.entry((c.row, c.column, c.shift)).or_default().push((c.cell, value));
        }
        let width = columns.order();
        let mut sums = vec![Sum::default(); rows.order() * width];
        let mut sizes = vec![0.0; sums.len()];
        if !trace.has_room(by_shift.len() * volume(stencil.period()) * volume(self.period)) {
            by_shift.clear();
        }
        for ((row, column, shift), values) in by_shift {
            let phase = trace.phase(zip(shift, self.scale, |a, b| a * b));
            let size: f64 = values.iter().map(|(_, value)| value.magnitude()).sum();
            for jump in cells(stencil.period()).map(|q| zip(q, spacing, |a, b| a * b)) {
                let sum =
                    values.iter().fold(Coefficient::default(), |sum, &(k, v)| sum + roots.turn(v, jump, k.map(|k| -k)));
                if sum.magnitude() <= Coefficient::CANCELLED * size {
                    continue;
                }
                let amplitude = sum.scaled(Wide::ratio(1.0, volume(stencil.period()) as f64));
                for j in cells(self.period) {
                    if let (Some(r), Some(c)) = (rows.index(row, plus(j, jump)), columns.index(column, j)) {
                        trace.add_multiple(&mut sums[r * width + c], roots.turn(amplitude, j, shift), phase);
                        sizes[r * width + c] += amplitude.magnitude();
                    }
                }
            }
        }
        (Matrix::from_fn(rows.order(), width, |i, j| trace.total(std::mem::take(&mut sums[i * width + j]))), sizes)
    }
}

/// The roots of unity of a period, as powers of one root, so that opposite phases cancel exactly.
struct Roots {
    powers: Vec<Coefficient>,
    /// The power that stands for exp(2πi/m) in each direction.
    steps: Cell,
}

impl Roots {
    fn new(period: Cell) -> Self {
        let order = common_multiple(period);
        let powers = (0..order).map(|k| Coefficient::root_of_unity(k, order)).collect();
        Self { powers, steps: period.map(|m| order as i32 / m) }
    }

    /// value · exp(2πi j·k/m)
    fn turn(&self, value: Coefficient, j: Cell, k: Cell) -> Coefficient {
        let power: i32 = (0..3).map(|axis| self.steps[axis] * j[axis] * k[axis]).sum();
        match power.rem_euclid(self.powers.len() as i32) {
            0 => value,
            power => value * self.powers[power as usize],
        }
    }
}
