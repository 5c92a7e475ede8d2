//! Whether the coarse grid holds the same equation as the fine one, and if not, why.
//!
//! The coarse correction gives back a smooth mode times Z = P A_c⁻¹ R A, taken on that mode's own harmonic. As θ → 0,
//! Z → I for every consistent pair of operators, whatever the transfers; 1/Z is the ratio of A_c to R A P. The cause
//! is found by trying cures until that test passes.

use nalgebra::DMatrix;
use num_complex::Complex64;

use crate::case::{Case, Depth};
use crate::formula::Formula;
use crate::fourier::{Progress, Quantity, Symbol};
use crate::linalg::eigenvalues;
use crate::method::{Method, Stencil};
use crate::spelling::short;

/// |θ| falls by halves from here, where upwind differences are still within the tolerance, to 1e-6.
const LARGEST: f64 = 0.25;
const SCALES: usize = 19;
/// Two directions without a special relation to a lattice, as a flow may run across one of them.
const DIRECTIONS: [[f64; 3]; 2] = [[0.83, 0.47, 0.3], [-0.41, 0.79, -0.46]];
/// The least |1 − Z| that counts. A resonance exceeds it too, but not on two scales in a row.
const TOLERANCE: f64 = 0.2;
/// The modes of the largest symbol that is worth forming for a warning.
const MAX_ORDER: usize = 100;

/// For each scale, the ratios that are off in both directions.
type Mismatch = Vec<Vec<Complex64>>;

pub(super) fn warning(case: &Case) -> Option<String> {
    let method = two_grids(case).filter(|_| !case.is_galerkin())?;
    let (scale, ratio) = worst_mismatch(case, &method)?;
    let (finest, coarse) = (&method.levels[0].operator, &method.levels[1].operator);
    let galerkin = r#"use the Galerkin coarse operator ("coarse": "galerkin")"#;
    let cured_by =
        |options: &[(&str, &str)]| case.with_settings(options.to_vec()).is_ok_and(|case| is_consistent(&case));
    let has_elements = !method.groups.is_empty();
    let cause = if has_elements && cured_by(&[("prolongation", "embedding"), ("restriction", "transpose")]) {
        format!("The transfers do not fit the elements: use their `embedding` and its `transpose`, or {galerkin}")
    } else if method.cycle.coarsening.factors().is_none() && cured_by(&[("coarsening", "2")]) {
        format!("The stencil turns with the coarse basis, and this operator depends on the direction: {galerkin}")
    } else if finest == coarse && !has_elements {
        format!("The operator does not depend on h: write it with its powers of h, or {galerkin}")
    } else if let Some(cause) = misplaced_parameter(case, &method) {
        format!("{cause}, or {galerkin}")
    } else if has_elements && finest.period().volume() == 1 {
        format!(
            "A coefficient of the form changes on the coarse grid, as one that follows h does: write its value, or {galerkin}"
        )
    } else if let Some(sum) = stray_row_sum(finest).filter(|_| scale > 0) {
        format!(
            "A row sums to {sum:.0e} of its largest entry and not to 0, as after rounding: write fractions such as \"8/3\" in place of decimals"
        )
    } else if let Some(power) = missing_power(&method, ratio) {
        let factor = if power.abs() == 1 { "h".into() } else { format!("h^{}", power.abs()) };
        let elements = if power == method.dimension as i32 {
            r#" (for a stiffness matrix, "restriction": "transpose" does the same)"#
        } else {
            ""
        };
        format!(
            "A power of h seems to be missing: {} the operator by {factor}{elements}, or {galerkin}",
            if power > 0 { "divide" } else { "multiply" }
        )
    } else if finest.period().volume() > 1 {
        format!("The coefficients repeat after as many cells on every grid, so their pattern grows with h: {galerkin}")
    } else {
        format!("Check the powers of h and the scale of the transfers, or {galerkin}")
    };
    let [re, im] = [ratio.re, ratio.im].map(|part| short(format!("{part:.2e}").parse().unwrap_or(part)));
    let ratio = if ratio.im.abs() < 0.01 * ratio.norm() { re } else { format!("({re} + {im}i)").replace("+ -", "- ") };
    Some(format!(
        "the coarse grid holds another equation: on smooth modes its operator is {ratio} times R A P. {cause}."
    ))
}

fn two_grids(case: &Case) -> Option<Method> {
    case.uniform_method(Depth::Levels(2)).ok()
}

fn is_consistent(case: &Case) -> bool {
    two_grids(case).is_some_and(|method| worst_mismatch(case, &method).is_none())
}

/// The first scale of the mismatch, and its ratio: in the limit if it lasts that far, and else at its greatest.
fn worst_mismatch(case: &Case, method: &Method) -> Option<(usize, Complex64)> {
    let own = mismatch(method)?;
    let lasting = |counts: &[usize]| {
        (0..SCALES - 1).filter(|&k| (k..k + 2).all(|k| own[k].len() > counts[k])).collect::<Vec<usize>>()
    };
    if lasting(&[0; SCALES]).is_empty() {
        return None;
    }
    // Some modes on a smooth harmonic are not smooth, as within an element. They are off with R A P too.
    let galerkin = two_grids(&case.with_option("coarse", "galerkin").ok()?).and_then(|method| mismatch(&method));
    let excused = galerkin
        .filter(|_| method.unknowns.len() > 1)
        .map_or(vec![0; SCALES], |off| off.iter().map(Vec::len).collect());
    let scales = lasting(&excused);
    let in_limit = scales.last() == Some(&(SCALES - 2));
    let ratios = scales.iter().filter(|&&k| !in_limit || k == SCALES - 2).flat_map(|&k| own[k + 1].iter().copied());
    Some((scales.first().copied()?, ratios.max_by(|a, b| a.ln().norm().total_cmp(&b.ln().norm()))?))
}

fn mismatch(method: &Method) -> Option<Mismatch> {
    let fields = method.unknowns.len();
    if method.period_from(0).volume() * fields > MAX_ORDER {
        return None;
    }
    let symbol = Symbol::new(method, Quantity::CoarseCorrection).ok()?;
    let (order, function) = (symbol.rows.order(), symbol.entries());
    let theta = |k: usize| {
        let length = LARGEST / f64::from(1 << (k / 2));
        std::array::from_fn(|axis| if axis < method.dimension { length * DIRECTIONS[k % 2][axis] } else { 0.0 })
    };
    let off: Mismatch = function
        .tabulate(2 * SCALES, theta, &Progress::default(), |evaluator, theta| {
            let defined = evaluator.run(theta);
            Ok(std::array::from_fn(|lane| {
                let kept = DMatrix::from_fn(fields, fields, |i, j| evaluator.output(i * order + j, lane));
                let errors = defined[lane].then(|| eigenvalues(&kept)).flatten().unwrap_or_default();
                errors.into_iter().filter(|error| error.norm() > TOLERANCE).map(|error| (1.0 - error).finv()).collect()
            }))
        })
        .ok()?;
    Some(off.chunks(2).map(|pair| pair.iter().min_by_key(|ratios| ratios.len()).cloned().unwrap_or_default()).collect())
}

/// A parameter that follows h and should not, or the other way round.
fn misplaced_parameter(case: &Case, method: &Method) -> Option<String> {
    let scope = case.scope();
    let width = ["h", "h1"].into_iter().find(|name| scope.defines(name))?;
    let (h, coarser) = (method.mesh?[0], case.with(width, 2.0 * scope.get(width).ok()?).ok()?);
    let mut names = scope.iter().filter(|(name, _)| !["h", "h1", "h2", "h3"].contains(name));
    names.find_map(|(name, formula)| {
        let value = scope.get(name).ok()?;
        let (cure, cause) = if coarser.scope().get(name).ok()? != value {
            let cause = format!(
                "The parameter `{name}` = {formula} follows h, so it changes on the coarse grid: write {name} = {}",
                short(value)
            );
            (Formula::from(value), cause)
        } else {
            let cure = if value == h { width.into() } else { format!("{}*{width}", short(value / h)) };
            (Formula::from(cure.as_str()), format!("The parameter `{name}` does not follow h: write {name} = {cure}"))
        };
        is_consistent(&case.with_formulas(vec![(name.into(), cure)]).ok()?).then_some(cause)
    })
}

/// A row sum that is too small to be meant, relative to the largest entry.
fn stray_row_sum(stencil: &Stencil) -> Option<f64> {
    let rows = stencil.entries().chunk_by(|a, b| (a.0.row, a.0.cell, a.0.column) == (b.0.row, b.0.cell, b.0.column));
    let sums = rows.filter_map(|row| row.iter().map(|entry| entry.1).reduce(|sum, value| sum + value));
    sums.map(|sum| sum.magnitude() / stencil.magnitude()).find(|sum| (1e-14..1e-3).contains(sum))
}

/// The m for which the ratio is cᵐ, where the coarse mesh width is c h.
fn missing_power(method: &Method, ratio: Complex64) -> Option<i32> {
    let growth = (method.cycle.coarsening.volume() as f64).powf((method.dimension as f64).recip());
    let power = ratio.ln() / growth.ln();
    ((power - power.re.round()).norm() < 0.05).then_some(power.re.round() as i32)
}
