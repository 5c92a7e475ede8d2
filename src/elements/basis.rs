//! The basis functions on one element: those polynomials of a space that are dual to the unknowns.

use super::{BLURRED, ONE, Point, ZERO};
use crate::linalg::Wide;

/// The unknown `direction` · u(`point`). A scalar u is the first component of a vector.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Functional {
    pub point: Point,
    pub direction: Point,
}

/// weight · Π (xₐ − root) over the axes a and their roots, in one component of a vector.
#[derive(Clone, Debug)]
pub(super) struct Product {
    pub component: usize,
    pub weight: Wide,
    pub roots: [Vec<Wide>; 3],
}

pub(super) type Polynomial = Vec<Product>;

#[derive(Clone, Debug)]
pub(super) struct Basis {
    pub functionals: Vec<Functional>,
    polynomials: Vec<Polynomial>,
    /// For each functional, the polynomials in its basis function, with their weights.
    combinations: Vec<Vec<(usize, Wide)>>,
}

impl Product {
    fn at(&self, point: Point, derivative: Option<usize>) -> Wide {
        (0..3).fold(self.weight, |product, axis| {
            let factors = self.roots[axis].iter().map(|&root| point[axis] - root);
            if derivative == Some(axis) {
                product * factors.fold((ONE, ZERO), |(value, slope), factor| (value * factor, slope * factor + value)).1
            } else {
                factors.fold(product, |value, factor| value * factor)
            }
        })
    }
}

fn evaluate(polynomial: &Polynomial, Functional { point, direction }: Functional, derivative: Option<usize>) -> Wide {
    let seen = polynomial.iter().filter(|product| direction[product.component] != ZERO);
    seen.fold(ZERO, |sum, product| sum + direction[product.component] * product.at(point, derivative))
}

impl Basis {
    /// There are as many functionals as polynomials, and only the zero polynomial has all of them zero.
    pub fn new(polynomials: Vec<Polynomial>, functionals: Vec<Functional>) -> Self {
        // Gauss-Jordan elimination on the rows [functionals of a polynomial | its weights]. It skips zeros, as the
        // matrix of a Lagrange element on a box is large and already diagonal.
        let n = functionals.len();
        let row = |(index, polynomial)| {
            let values = functionals.iter().map(|&functional| evaluate(polynomial, functional, None));
            values.chain((0..n).map(|other| if other == index { ONE } else { ZERO })).collect()
        };
        let mut rows: Vec<Vec<Wide>> = polynomials.iter().enumerate().map(row).collect();
        for k in 0..n {
            let largest = (k..n).max_by(|&a, &b| rows[a][k].high.abs().total_cmp(&rows[b][k].high.abs()));
            rows.swap(k, largest.unwrap_or(k));
            let pivot: Vec<Wide> = rows[k].iter().map(|&entry| entry / rows[k][k]).collect();
            for row in rows.iter_mut().filter(|row| row[k] != ZERO) {
                let factor = row[k];
                row.iter_mut().zip(&pivot).for_each(|(entry, &part)| *entry = *entry - factor * part);
            }
            rows[k] = pivot;
        }
        let combination = |row: Vec<Wide>| row[n..].iter().copied().enumerate().filter(|term| term.1 != ZERO).collect();
        Self { functionals, polynomials, combinations: rows.into_iter().map(combination).collect() }
    }

    /// The functional of each basis function, or of its derivative along an axis.
    pub fn values(&self, functional: Functional, derivative: Option<usize>) -> Vec<Wide> {
        let values: Vec<Wide> =
            self.polynomials.iter().map(|polynomial| evaluate(polynomial, functional, derivative)).collect();
        let combined = |combination: &Vec<(usize, Wide)>| {
            let sum = combination.iter().fold(ZERO, |sum, &(k, weight)| sum + weight * values[k]);
            // The basis functions are of size 1.
            if sum.high.abs() < BLURRED { ZERO } else { sum }
        };
        self.combinations.iter().map(combined).collect()
    }
}
