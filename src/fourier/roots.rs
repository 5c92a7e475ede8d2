//! The powers of one root of unity, so that opposite phases cancel exactly.

use crate::linalg::{Ball, Coefficient, Wide};
use crate::method::{Cell, dot};

/// A bound on the error of a root that does not lie on an axis. It is good to about 31 digits.
pub(crate) const ROOT_ERROR: f64 = 1e-28;

pub(super) struct Roots {
    powers: Vec<Coefficient>,
    /// Whether errors are kept, and only what is exactly zero is dropped.
    is_rigorous: bool,
}

impl Roots {
    pub fn new(order: usize, is_rigorous: bool) -> Self {
        Self { powers: (0..order).map(|k| Coefficient::root_of_unity(k, order)).collect(), is_rigorous }
    }

    /// value · exp(2πi n·k/order)
    pub fn turn(&self, value: Ball, n: Cell, k: Cell) -> Ball {
        let order = self.powers.len();
        match dot(n, k).rem_euclid(order as i32) as usize {
            0 => value,
            power if self.is_rigorous => {
                let radius = if (4 * power).is_multiple_of(order) { 0.0 } else { ROOT_ERROR };
                value * Ball { centre: self.powers[power], radius }
            }
            power => (value.centre * self.powers[power]).into(),
        }
    }

    /// The Fourier coefficient at `jump` of the `values` in the `volume` cells of a period, unless it vanishes.
    pub fn amplitude(&self, values: &[(Cell, Coefficient)], jump: Cell, volume: usize) -> Option<Ball> {
        let terms = values.iter().map(|&(cell, value)| self.turn(value.into(), jump, cell.map(|k| -k)));
        if self.is_rigorous {
            let sum = terms.fold(Ball::default(), |sum, term| sum + term);
            return Some(sum * Ball::from(volume as f64).reciprocal()?).filter(|mean| !mean.is_zero());
        }
        let sum = terms.fold(Coefficient::default(), |sum, term| sum + term.centre);
        let size: f64 = values.iter().map(|(_, value)| value.magnitude()).sum();
        let cancels = sum.magnitude() <= Coefficient::CANCELLED * size;
        (!cancels).then(|| sum.scaled(Wide::ratio(1.0, volume as f64)).into())
    }
}
