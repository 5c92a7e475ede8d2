//! What a cycle on two grids leaves of smooth modes, and how the coarse operator differs from R A P on them.
//!
//! The coarse correction gives back a smooth mode times Z = P A_c⁻¹ R A, taken on that mode's own harmonic. As θ → 0,
//! Z → I for every consistent pair of operators. A method may also be sound without that, as with half injection after
//! red-black relaxation: what counts is the same block of the whole cycle.

use nalgebra::DMatrix;
use num_complex::Complex64;

use super::cure::is_small;
use crate::case::{Case, Depth};
use crate::fourier::{Quantity, TracedSymbol};
use crate::linalg::{Frequency, eigenvalues};
use crate::method::Method;

/// |θ| falls by halves from here, where upwind differences are still within the tolerance, to 1e-6.
const LARGEST: f64 = 0.25;
const SCALES: usize = 19;
/// Two directions without a special relation to a lattice, as a flow may run across one of them.
const DIRECTIONS: [[f64; 3]; 2] = [[0.83, 0.47, 0.3], [-0.41, 0.79, -0.46]];
/// The least share of a smooth mode that counts as left. A resonance exceeds it too, but not on two scales in a row.
const TOLERANCE: f64 = 0.2;
/// A coarse operator within this factor of R A P holds the same equation.
const ALIKE: f64 = 1.1;

/// For each scale, the eigenvalues above the tolerance, in the direction that has fewer.
type Leftovers = Vec<Vec<Complex64>>;

pub(super) struct Mismatch {
    /// Whether it shows only as θ gets small.
    pub is_late: bool,
    /// 1/Z
    pub shortfall: Complex64,
    /// A_c over R A P.
    pub ratio: Complex64,
}

pub(super) fn two_grids(case: &Case) -> Option<Method> {
    case.uniform_method(Depth::Levels(2)).ok().filter(is_small)
}

fn with_galerkin(case: &Case) -> Option<Method> {
    two_grids(&case.with_option("coarse", "galerkin").ok()?)
}

impl Mismatch {
    /// Present if the correction and the whole cycle both leave smooth modes, and the coarse operator is not R A P.
    /// The ratios are those of the limit if it lasts that far, and else the greatest.
    pub fn of(case: &Case, method: &Method) -> Option<Self> {
        let (scales, left) = failing_scales(case, method, Quantity::CoarseCorrection)?;
        failing_scales(case, method, Quantity::Cycle)?;
        let in_limit = scales.last() == Some(&(SCALES - 1));
        let shortfalls = scales
            .iter()
            .filter(|&&k| !in_limit || k == SCALES - 1)
            .flat_map(|&k| left[k].iter().map(move |error| (k, (1.0 - error).finv())));
        let (scale, shortfall) = shortfalls.max_by(|a, b| distance(a.1).total_cmp(&distance(b.1)))?;

        let theta = frequency(method, scale, 0);
        let quotient = smooth_inverse(&with_galerkin(case)?, theta)? * smooth_inverse(method, theta)?.try_inverse()?;
        let ratio = eigenvalues(&quotient)?.into_iter().max_by(|&a, &b| distance(a).total_cmp(&distance(b)))?;
        (distance(ratio) > ALIKE.ln()).then_some(Self { is_late: scales[0] > 1, shortfall, ratio })
    }
}

/// Whether the cycle of `method`, which is the case's or a cure of it, removes the smooth modes.
pub(super) fn removes_smooth_modes(case: &Case, method: &Method) -> bool {
    failing_scales(case, method, Quantity::Cycle).is_none()
}

/// How far a ratio is from 1.
fn distance(ratio: Complex64) -> f64 {
    ratio.ln().norm()
}

fn frequency(method: &Method, scale: usize, direction: usize) -> Frequency {
    let length = LARGEST / f64::from(1 << scale);
    std::array::from_fn(|axis| if axis < method.dimension { length * DIRECTIONS[direction][axis] } else { 0.0 })
}

/// The scales on which smooth modes are left, as on the scale before, if there are any.
fn failing_scales(case: &Case, method: &Method, quantity: Quantity) -> Option<(Vec<usize>, Leftovers)> {
    let left = leftovers(method, quantity)?;
    let failing = |excused: &[usize]| {
        let scales = (1..SCALES).filter(|&k| (k - 1..=k).all(|k| left[k].len() > excused[k]));
        Some(scales.collect::<Vec<usize>>()).filter(|scales| !scales.is_empty())
    };
    let mut scales = failing(&[0; SCALES])?;
    // Some modes on a smooth harmonic are not smooth, as within an element. They are left with R A P too.
    if let Some(galerkin) = (method.unknowns.len() > 1).then(|| leftovers(&with_galerkin(case)?, quantity)).flatten() {
        scales = failing(&Vec::from_iter(galerkin.iter().map(Vec::len)))?;
    }
    Some((scales, left))
}

fn leftovers(method: &Method, quantity: Quantity) -> Option<Leftovers> {
    let (symbol, fields) = (TracedSymbol::new(method, quantity).ok()?, method.unknowns.len());
    let (order, function) = (symbol.rows.order(), symbol.entries());
    let theta = |k: usize| frequency(method, k / 2, k % 2);
    let left = function.tabulate(2 * SCALES, theta, &method.progress, |evaluator, theta| {
        let defined = evaluator.run(theta);
        Ok(std::array::from_fn(|lane| {
            let block = DMatrix::from_fn(fields, fields, |i, j| evaluator.output(i * order + j, lane));
            let errors = defined[lane].then(|| eigenvalues(&block)).flatten().unwrap_or_default();
            errors.into_iter().filter(|error| error.norm() > TOLERANCE).collect::<Vec<Complex64>>()
        }))
    });
    Some(
        left.ok()?
            .chunks(2)
            .map(|pair| pair.iter().min_by_key(|errors| errors.len()).cloned().unwrap_or_default())
            .collect(),
    )
}

/// The block of the coarse operator's inverse on the smooth harmonic.
fn smooth_inverse(method: &Method, theta: Frequency) -> Option<DMatrix<Complex64>> {
    let (symbol, fields) = (TracedSymbol::new(method, Quantity::CoarseOperator).ok()?, method.levels[1].unknowns.len());
    let order = symbol.rows.order();
    let inverse = DMatrix::from_row_slice(order, order, &symbol.entries().entries_at(theta)?).lu().try_inverse()?;
    Some(inverse.view((0, 0), (fields, fields)).into())
}
