//! Downwind sweeps: collective Gauss-Seidel by wavefronts, from each corner of the grid in turn or from the one that
//! lies upstream.

use std::fmt;

use super::lattice::Cell;
use super::relaxation::{Order, Relaxation};
use crate::spelling::{canonical, excerpt};
use crate::{Error, Result};

const MAX_SWEEPS: usize = 64;

/// The signs of quadrants 1 to 4, and of octants 5 to 8 below them.
pub(crate) const ORTHANTS: [Cell; 8] =
    [[1, 1, 1], [-1, 1, 1], [-1, -1, 1], [1, -1, 1], [1, 1, -1], [-1, 1, -1], [-1, -1, -1], [1, -1, -1]];

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Sweeps {
    /// Indices into [`ORTHANTS`].
    Listed(Vec<usize>),
    /// This many times, each unknown in the orthants that lie upstream of it.
    Aligned(usize),
}

/// A bit for each orthant that `direction` lies in or on the edge of.
pub(crate) fn orthants_of(direction: [f64; 3], dimension: usize) -> u8 {
    let direction = snapped(direction);
    let holds = |signs: &Cell| (0..dimension).all(|axis| direction[axis] * f64::from(signs[axis]) >= 0.0);
    ORTHANTS[..1 << dimension].iter().enumerate().map(|(k, signs)| u8::from(holds(signs)) << k).sum()
}

/// The vector without the components that are only the rounding of a zero, such as cos(π/2).
pub(crate) fn snapped(vector: [f64; 3]) -> [f64; 3] {
    let largest = vector.iter().fold(0.0, |largest, component| component.abs().max(largest));
    vector.map(|component| if component.abs() <= 1e-15 * largest { 0.0 } else { component })
}

impl Relaxation {
    /// The sweep that starts in the corner of `orthant`. A node owns the unknowns that lie downstream of it.
    pub fn downwind(fields: &[usize], orthant: usize) -> Self {
        let signs = ORTHANTS[orthant];
        Self {
            collective: true,
            owner: signs.map(|sign| i32::from(sign > 0)),
            order: Order::Orthant { signs: signs.map(|sign| -sign) },
            ..Self::jacobi(fields)
        }
    }
}

impl Sweeps {
    /// Every orthant in turn.
    pub fn all(dimension: usize) -> Self {
        Self::Listed((0..1 << dimension).collect())
    }

    pub fn parse(text: &str, dimension: usize) -> Result<Self> {
        let (name, orthants) = (canonical(text), 1 << dimension);
        let sweeps = match name.strip_prefix("aligned") {
            Some("") => Some(Self::Aligned(1)),
            Some(rest) => rest.strip_prefix(':').and_then(|count| count.parse().ok()).map(Self::Aligned),
            None => {
                let orthant =
                    |digit: char| digit.to_digit(10).map(|k| k as usize).filter(|k| (1..=orthants).contains(k));
                name.chars()
                    .map(|digit| orthant(digit).map(|k| k - 1))
                    .collect::<Option<Vec<usize>>>()
                    .map(Self::Listed)
            }
        };
        sweeps.filter(|sweeps| (1..=MAX_SWEEPS).contains(&sweeps.count())).ok_or_else(|| {
            Error::input(format!(
                "`{}` is no sweep order: give 1 to {MAX_SWEEPS} digits from 1 to {orthants}, such as `{}`, or `aligned`, or \
                 `aligned:K` with K from 1 to {MAX_SWEEPS}",
                excerpt(text),
                Self::all(dimension)
            ))
        })
    }

    /// How often an unknown is relaxed, unless the flow follows an axis.
    pub fn count(&self) -> usize {
        match self {
            Self::Listed(orthants) => orthants.len(),
            Self::Aligned(count) => *count,
        }
    }

    /// The orthants in turn. `upstream` has a bit for each one that the flow comes from.
    pub fn orthants(&self, upstream: u8) -> Vec<usize> {
        match self {
            Self::Listed(orthants) => orthants.clone(),
            Self::Aligned(count) => {
                Vec::from_iter((0..8).filter(|orthant| upstream >> orthant & 1 == 1)).repeat(*count)
            }
        }
    }
}

impl fmt::Display for Sweeps {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Listed(orthants) => orthants.iter().try_for_each(|orthant| write!(f, "{}", orthant + 1)),
            Self::Aligned(count) => write!(f, "aligned:{count}"),
        }
    }
}
