//! What is said about a factor is true: the blame, the ratio, and every cure.

use lfakit::command::{Eigenvalues, Solve};
use lfakit::{Case, CyclePart, Study};
use serde_json::json;

use crate::common::*;

/// The one warning of the two-grid factor, which must be `expected`.
#[track_caller]
fn warning_of(case: &Case, expected: f64) -> String {
    let factor = case.two_grid().unwrap();
    assert_close(factor.factor, expected, 1e-6, case.name());
    assert_eq!(factor.warnings.len(), 1, "{:?}", factor.warnings);
    factor.warnings[0].clone()
}

fn text(case: &Case) -> String {
    Study::new(lfakit::command::TwoGrid::default()).run(case).unwrap().text().unwrap()
}

#[test]
fn nothing_is_promised_of_a_mode_that_is_longer_than_the_domain() {
    let case = claim("long-mode");
    let factor = case.two_grid().unwrap();
    let mut options = lfakit::ValidationOptions::default();
    (options.cells, options.boundary) = (Some(32), lfakit::Boundary::Dirichlet);
    let measured = case.validate(&options).unwrap().measured;
    assert_close(measured, 0.384609, 1e-5, "between walls");
    assert!(factor.exceeds_domain && factor.fitting.unwrap().factor < measured);
    assert!(!text(&case).contains("solver"), "{}", text(&case));
}

#[test]
fn the_part_that_amplifies_the_worst_mode_is_blamed() {
    let mode = claim("smoother-pole").two_grid().unwrap().mode.unwrap();
    assert!(mode.limited_by == CyclePart::Smoother && !mode.high && mode.smoother.unwrap() > 62_711.0, "{mode:?}");
    assert!(text(&claim("smoother-pole")).contains("The smoother fails"));
    assert_eq!(claim("deflation").two_grid().unwrap().mode.unwrap().limited_by, CyclePart::CoarseCorrection);
}

#[test]
fn the_gains_of_the_parts_multiply_to_the_factor() {
    let mut rng = fastrand::Rng::with_seed(23);
    for _ in 0..12 {
        let smoother = ["gauss-seidel", "jacobi", "zebra"][rng.usize(..3)];
        let settings = [
            ("smoother", smoother.into()),
            ("omega", (0.5 + rng.f64()).to_string()),
            ("post", rng.usize(..3).to_string()),
        ];
        let factor = builtin("convection-diffusion").with_settings(settings.clone()).unwrap().two_grid().unwrap();
        let mode = factor.mode.unwrap();
        let product = mode.smoothing_gain.unwrap() * mode.correction_gain.unwrap();
        assert_close(product / factor.factor, 1.0, 1e-3, format!("{settings:?}"));
    }
    // The correction leaves the highest mode as it is, and Jacobi multiplies it by 1 − 2ω twice.
    let jacobi = builtin("poisson-2d").with_settings([("smoother", "jacobi"), ("omega", "1.1")]).unwrap();
    let mode = jacobi.two_grid().unwrap().mode.unwrap();
    assert_close(mode.smoothing_gain.unwrap(), 1.44, 1e-6, "smoothing");
    assert_close(mode.correction_gain.unwrap(), 1.0, 1e-6, "correction");
}

#[test]
fn a_cycle_that_removes_smooth_modes_needs_no_galerkin_operator() {
    for (name, expected) in [("half-injection", 0.0344804), ("time-stepping", 0.0205676), ("mgrit", 0.203856)] {
        let factor = claim(name).two_grid().unwrap();
        assert_close(factor.factor, expected, 1e-6, name);
        assert_eq!(factor.warnings, [""; 0], "{name}");
    }
}

#[test]
fn the_ratio_to_the_galerkin_operator_is_that_of_the_symbols() {
    let aggregation = claim("aggregation").with_option("coarse", "rediscretize").unwrap();
    assert_eq!(aggregation.with("tau", 0.5).unwrap().two_grid().unwrap().warnings, [""; 0]);

    // R A P is 2τ times the coarse Laplacian.
    let warnings = aggregation.with("tau", 4).unwrap().two_grid().unwrap().warnings;
    assert!(warnings[0].contains("is 0.125 times R A P"), "{warnings:?}");
}

#[test]
fn every_cure_that_is_offered_lowers_the_factor_as_stated() {
    let (mut rng, mut offers) = (fastrand::Rng::with_seed(24), 0);
    for _ in 0..30 {
        let (power, smoother) = (rng.i32(0..5), ["red-black", "gauss-seidel", "jacobi"][rng.usize(..3)]);
        let restriction = ["full-weighting", "injection", "half-weighting", "transpose"][rng.usize(..4)];
        let file = |power: i32, coarse: &str| {
            let operator =
                json!({ "scale": format!("h^({})", -power), "stencil": [[0, -1, 0], [-1, 4, -1], [0, -1, 0]] });
            let cycle = json!({ "restriction": restriction, "coarse": coarse });
            case(
                &json!({ "version": 1, "dimension": 2, "parameters": { "h": "1/32" }, "operator": operator, "smoother": smoother, "cycle": cycle }),
            )
        };
        let factor = file(power, "rediscretize").two_grid().unwrap();
        let mut cures = vec![(r#""galerkin""#.to_owned(), file(power, "galerkin"))];
        for (missing, factor) in [(1, "h"), (2, "h^2"), (3, "h^3")] {
            cures.push((format!("divide the operator by {factor}"), file(power + missing, "rediscretize")));
            cures.push((format!("multiply the operator by {factor}"), file(power - missing, "rediscretize")));
        }
        for (cure, cured) in cures {
            let Some((_, rest)) =
                factor.warnings.first().and_then(|warning| warning.split_once(&format!("{cure} (which gives ")))
            else {
                continue;
            };
            let (stated, cured) = (rest.split(')').next().unwrap().parse::<f64>().unwrap(), cured.two_grid().unwrap());
            assert_close(stated, cured.factor, 1e-5 * stated, &cure);
            assert!(!cured.unbounded && (factor.unbounded || stated < factor.factor), "{:?}", factor.warnings);
            offers += 1;
        }
    }
    assert!(offers > 15, "{offers}");
}

#[test]
fn sampled_eigenvalues_warn_of_a_pole() {
    let warnings = |case: &Case| Study::new(Eigenvalues::default()).run(case).unwrap().warnings().join("\n");
    assert!(warnings(&claim("deflation")).contains("without bound"));
    assert_eq!(warnings(&builtin("poisson-1d")), "");
}

#[test]
fn a_scale_that_the_galerkin_operator_cancels_has_no_effect() {
    let case = claim("scaled-transfer").with("w", 1.5).unwrap();
    assert!(warning_of(&case, 0.5).contains("`w` has no effect"));
    let solved = Study::new(Solve::default().level(3)).run(&case).unwrap();
    assert!(solved.warnings()[0].contains("`w` has no effect"));
    let rediscretized = case.with_option("coarse", "rediscretize").unwrap();
    assert!(!rediscretized.two_grid().unwrap().warnings.join("").contains("no effect"));
}

#[test]
fn the_method_that_was_probably_meant_is_named_with_its_factor() {
    let star = warning_of(&claim("element-star"), 0.415271);
    assert!(star.contains("`vertex-star`") && star.contains("0.22389"), "{star}");
    let sweep = warning_of(&claim("chebyshev-one-way"), 0.837111);
    assert!(sweep.contains("not symmetric") && sweep.contains("`ssor`") && sweep.contains("0.158791"), "{sweep}");

    let red_black = builtin("poisson-1d").with_settings([("smoother", "red-black"), ("levels", "5")]).unwrap();
    let weight = warning_of(&red_black, 0.136669);
    assert!(weight.contains("`omega`") && weight.contains("factor is 0 "), "{weight}");
    assert_eq!(red_black.with("omega", "2/3").unwrap().two_grid().unwrap().warnings, [""; 0]);
    assert_eq!(builtin("poisson-1d").with_option("smoother", "jacobi").unwrap().two_grid().unwrap().warnings, [""; 0]);
}
