//! Interpolations that are no tensor products: on simplices, and from a coarse lattice that is not along the axes.

use std::array::from_fn;

use super::geometry::Lattice;
use super::lattice::{Cell, Field, UNIT, cells, minus, zip};
use super::period::Coarsening;
use super::stencil::{Coupling, Stencil};
use crate::linalg::Wide;

/// The most cells in a coarse one for which the mean of the nearest nodes is tried.
const MAX_NEAREST: usize = 8;

/// A point in coarse cells.
type Point = [Wide; 3];

/// Pᵀ, given the weight of a coarse unknown in a fine one that lies at x from it, within a coarse cell of it.
pub(super) fn weights(fields: &[Field], coarsening: Coarsening, weight: impl Fn(Point) -> Wide) -> Stencil {
    let (dual, volume) = coarsening.dual();
    let span = coarsening.vectors().into_iter().fold([0; 3], |span, vector| zip(span, vector, |a, b| a + b.abs()));
    let mut entries = Vec::new();
    for (index, field) in fields.iter().enumerate() {
        let reach: Cell = from_fn(|axis| if field.position == [0.0; 3] { span[axis] } else { 2 * span[axis] });
        for shift in cells(reach.map(|n| 2 * n + 1)).map(|cell| minus(cell, reach)) {
            let x: Point = from_fn(|i| {
                let term = |a: usize| {
                    Wide::from(dual[i][a] as f64) * (Wide::from(f64::from(shift[a])) + field.position[a].into())
                };
                (term(0) + term(1) + term(2)) / (volume as f64).into() - field.position[i].into()
            });
            let weight = if x.iter().all(|x| x.high.abs() < 1.0) { weight(x) } else { Wide::default() };
            if weight.high > 1e-12 {
                entries.push((Coupling::new(index, index, shift), weight.into()));
            }
        }
    }
    Stencil::new(UNIT, entries)
}

/// The hat function on the simplices that share a cell's diagonal from (0, 0, 0) to (1, 1, 1).
pub(super) fn simplex(x: Point) -> Wide {
    let extreme =
        |sign: f64| x.into_iter().fold(Wide::default(), |best, x| if sign * (x - best).high > 0.0 { x } else { best });
    Wide::from(1.0) - extreme(1.0) + extreme(-1.0)
}

pub(super) fn multilinear(x: Point) -> Wide {
    let one = Wide::from(1.0);
    x.into_iter().fold(one, |product, x| product * if x.high < 0.0 { one + x } else { one - x })
}

/// Pᵀ where each fine node is the mean of the coarse ones nearest to it, if that is exact for linear functions. The
/// lattice is taken for square, and failing that for triangular, so that the stencil depends on the coarsening alone.
pub(super) fn nearest_mean(fields: &[Field], coarsening: Coarsening) -> Option<Stencil> {
    let period = coarsening.period();
    let reach = period.rectangle();
    let on = |lattice: Lattice| {
        let mut row = Vec::new();
        for cell in period.cells() {
            let shifts = cells(reach.map(|n| 2 * n - 1)).map(|k| minus(k, minus(reach, UNIT)));
            let from_coarse: Vec<Cell> = shifts.filter(|&shift| period.contains(minus(cell, shift))).collect();
            let distance = |shift: &Cell| lattice.point(shift.map(f64::from)).iter().map(|x| x * x).sum::<f64>();
            let least = from_coarse.iter().map(distance).fold(f64::INFINITY, f64::min);
            let nearest: Vec<Cell> = from_coarse.into_iter().filter(|shift| distance(shift) < least + 1e-9).collect();
            if (0..3).any(|axis| nearest.iter().map(|shift| shift[axis]).sum::<i32>() != 0) {
                return None;
            }
            row.extend(nearest.iter().map(|&shift| (shift, Wide::ratio(1.0, nearest.len() as f64))));
        }
        let of_field = |f: usize| row.iter().map(move |&(shift, weight)| (Coupling::new(f, f, shift), weight.into()));
        Some(Stencil::new(UNIT, (0..fields.len()).flat_map(of_field)))
    };
    let applies = period.volume() <= MAX_NEAREST && fields.iter().all(|field| field.position == [0.0; 3]);
    [Lattice::SQUARE, Lattice::triangular()].into_iter().filter(|_| applies).find_map(on)
}
