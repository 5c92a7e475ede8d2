//! The downwind sweeps and their order.

use std::fmt;

use crate::method::{Cell, Order, Relaxation, Step};
use crate::spelling::{canonical, excerpt};
use crate::{Error, Result};

const MAX_SWEEPS: usize = 64;

/// The signs of quadrants 1 to 4, and of octants 5 to 8 below them.
pub(super) const ORTHANTS: [Cell; 8] =
    [[1, 1, 1], [-1, 1, 1], [-1, -1, 1], [1, -1, 1], [1, 1, -1], [-1, 1, -1], [-1, -1, -1], [1, -1, -1]];

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Sweeps {
    /// Indices into [`ORTHANTS`].
    Listed(Vec<usize>),
    /// This many times, each unknown in the orthants that its own β lies in.
    Aligned(usize),
}

/// A bit for each orthant that `beta` lies in or on the edge of.
pub(super) fn orthants_of(beta: [f64; 3], dimension: usize) -> u8 {
    let holds = |signs: &Cell| (0..dimension).all(|axis| beta[axis] * f64::from(signs[axis]) >= 0.0);
    ORTHANTS[..1 << dimension].iter().enumerate().map(|(k, signs)| u8::from(holds(signs)) << k).sum()
}

/// The sweep for one orthant. Information travels along −β, so it runs against the orthant's signs, and a node
/// owns the edges that lie ahead of it.
pub(super) fn sweep(fields: &[usize], orthant: usize, follows_flow: bool) -> Step {
    let signs = ORTHANTS[orthant];
    Step::Relaxation(Relaxation {
        collective: true,
        owner: signs.map(|sign| i32::from(sign > 0)),
        order: Order::Orthant { signs: signs.map(|sign| -sign) },
        flow: follows_flow.then_some(orthant as u8),
        ..Relaxation::jacobi(fields)
    })
}

impl Sweeps {
    /// The paper's: every orthant in turn.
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
        let count = |sweeps: &Self| match sweeps {
            Self::Listed(list) => list.len(),
            Self::Aligned(count) => *count,
        };
        sweeps.filter(|sweeps| (1..=MAX_SWEEPS).contains(&count(sweeps))).ok_or_else(|| {
            Error::input(format!(
                "`{}` is no sweep order: give 1 to {MAX_SWEEPS} digits from 1 to {orthants}, such as `{}`, or `aligned`, or \
                 `aligned:K` with K from 1 to {MAX_SWEEPS}",
                excerpt(text),
                Self::all(dimension)
            ))
        })
    }

    /// The orthants in turn for a uniform flow.
    pub(super) fn orthants(&self, beta: [f64; 3], dimension: usize) -> Vec<usize> {
        match *self {
            Self::Listed(ref orthants) => orthants.clone(),
            Self::Aligned(count) => {
                let pass = (0..1 << dimension).filter(|orthant| orthants_of(beta, dimension) >> orthant & 1 == 1);
                pass.collect::<Vec<usize>>().repeat(count)
            }
        }
    }

    /// The sweeps over `fields`. `beta` is the flow, unless it varies in space.
    pub(super) fn steps(&self, fields: &[usize], dimension: usize, beta: Option<[f64; 3]>) -> Vec<Step> {
        let follows_flow = beta.is_none() && matches!(self, Self::Aligned(_));
        // No flow lies in every orthant, and so does one that varies.
        let orthants = self.orthants(beta.unwrap_or_default(), dimension);
        orthants.into_iter().map(|orthant| sweep(fields, orthant, follows_flow)).collect()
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
