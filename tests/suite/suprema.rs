//! A supremum is one: families of methods whose truth near a singular frequency is known.

use lfakit::{Case, Factor, MapOptions, Objective, Sampling};
use serde_json::json;

use crate::common::*;

fn radius(case: &Case, theta: &[f64]) -> f64 {
    case.symbol("two-grid", theta, Default::default()).unwrap().radius.unwrap()
}

fn norm(case: &Case) -> Factor {
    case.factor(Objective::Norm, Sampling::Supremum).unwrap()
}

fn set(name: &str, settings: &[(&str, &str)]) -> Case {
    builtin(name).with_settings(settings.to_vec()).unwrap()
}

#[test]
fn a_transfer_that_is_rounded_to_three_decimals_has_a_pole_and_is_named() {
    let case = claim("rounded-transfer");
    assert_close(radius(&case, &[1e-5, 0.0]), 153.86, 0.01, "in high precision");
    let factor = case.two_grid().unwrap();
    assert!(factor.unbounded && factor.limit, "{factor:?}");
    let [warning] = &factor.warnings[..] else { panic!("{factor:?}") };
    assert!(warning.contains("`prolongation` does not reproduce constants") && warning.contains("0.389"), "{warning}");
}

/// With a defect δ at θ = 0, the high harmonics of P and R are δ there, and the correction grows like δ²/θ².
#[test]
fn any_defect_of_a_transfer_is_a_pole_and_exact_weights_have_none() {
    let mut rng = fastrand::Rng::with_seed(20);
    for round in 0..40 {
        let (dimension, coarsening) = (1 + round % 2, rng.usize(2..=3));
        let defect = 10_f64.powf(-2.0 - 3.5 * rng.f64());
        let smoother = ["gauss-seidel", "red-black", "symmetric-gauss-seidel"][rng.usize(..3)];
        let with_defect = |defect: f64| {
            let mut hat: Vec<f64> =
                (1..2 * coarsening).map(|k| k.min(2 * coarsening - k) as f64 / coarsening as f64).collect();
            hat[0] += defect;
            let stencil = match dimension {
                1 => json!(hat),
                _ => hat.iter().map(|a| json!(hat.iter().map(|b| a * b).collect::<Vec<f64>>())).collect(),
            };
            let cycle = json!({ "coarsening": coarsening, "prolongation": { "stencil": stencil }, "post": 0 });
            let smoother = json!({ "kind": smoother, "weight": 0.9 });
            variant(&format!("poisson-{dimension}d"), json!({ "smoother": smoother, "cycle": cycle }))
        };
        let what = format!("{dimension}D, by {coarsening}, {smoother}, δ = {defect:e}");
        let factor = with_defect(defect).two_grid().unwrap();
        assert!(factor.unbounded && factor.warnings[0].contains("constants"), "{what}: {factor:?}");
        for sound in [with_defect(0.0).two_grid().unwrap(), norm(&with_defect(0.0))] {
            assert!(!sound.unbounded && sound.factor < 10.0 && sound.warnings.is_empty(), "{what}: {sound:?}");
        }
    }
}

/// The coarse operator vanishes where the fine one does not, at |θ| of about kh.
#[test]
fn a_pole_is_found_however_near_to_zero_it_lies() {
    let case = set("shifted-helmholtz", &[("k", "2"), ("h", "1/1024"), ("shift", "0")]);
    assert_close(radius(&case, &[0.001_953_124_398_650_770_7, 0.0]), 45.8, 0.1, "beside the pole");
    let factor = case.two_grid().unwrap();
    assert!(factor.unbounded && factor.warnings.is_empty(), "{factor:?}");

    let mut rng = fastrand::Rng::with_seed(21);
    for round in 0..30 {
        let distance = 10_f64.powf(-0.5 - 4.0 * rng.f64());
        let (model, coarse) =
            (["poisson-1d", "poisson-2d", "poisson-3d"][round % 3], ["galerkin", "rediscretize"][rng.usize(..2)]);
        let poisson = json!(builtin(model).resolved());
        let operators = json!({ "L": poisson["operator"] });
        let keys = json!({ "version": 1, "dimension": poisson["dimension"], "parameters": { "h": 1, "k": distance }, "operators": operators, "operator": "L - k^2*I",
            "smoother": { "kind": "jacobi", "weight": 0.7 }, "cycle": { "coarse": coarse } });
        let factor = crate::common::case(&keys).two_grid().unwrap();
        let length = factor.theta.iter().map(|t| t * t).sum::<f64>().sqrt();
        assert!(
            factor.unbounded && (length / distance - 1.0).abs() < 0.05,
            "{model}, {coarse}, kh = {distance:e}: {factor:?}"
        );
    }
}

/// A shift s moves the pole off the real frequencies, and leaves a peak of height c/s.
#[test]
fn a_peak_beside_a_complex_pole_is_finite() {
    let heights = ["1e-6", "1e-8", "1e-10"].map(|shift| {
        let factor = set("shifted-helmholtz", &[("shift", shift)]).two_grid().unwrap();
        assert!(!factor.unbounded && factor.warnings.is_empty(), "{shift}: {factor:?}");
        factor.factor * shift.parse::<f64>().unwrap()
    });
    assert!(heights.iter().all(|height| (height / heights[0] - 1.0).abs() < 1e-3), "{heights:?}");
}

/// The norm is unbounded exactly if it grows along a ray.
#[test]
fn the_norm_of_a_saddle_point_method_is_unbounded_where_its_symbol_grows() {
    let smoothers = ["distributive", "distributive-red-black", "full-vanka", "inexact-braess-sarazin", "jacobi-uzawa"];
    let (mut rng, mut poles) = (fastrand::Rng::with_seed(22), 0);
    let random = (0..14).map(|_| (smoothers[rng.usize(..smoothers.len())], rng.usize(1..6), rng.usize(..3)));
    for (smoother, pre, post) in [("distributive", 4, 0)].into_iter().chain(random) {
        let settings =
            [("smoother", smoother), ("omega", "0.7"), ("pre", &pre.to_string()), ("post", &post.to_string())];
        let case = set("stokes-smoothers", &settings);
        let on_ray = [1e-4, 1e-6]
            .map(|length| symbol(&case, "two-grid", &[0.8 * length, 0.6 * length], Default::default()).norm());
        let factor = norm(&case);
        assert!(factor.unbounded || on_ray[1] < 1.1 * on_ray[0], "{settings:?}: {on_ray:?}, {factor:?}");
        assert!(!factor.unbounded || on_ray[1] > on_ray[0], "{settings:?}: {on_ray:?}, {factor:?}");
        poles += usize::from(factor.unbounded);
    }
    assert!(poles > 1);
}

#[test]
fn a_result_from_past_the_cut_off_says_so() {
    let says_so = |factor: &Factor| factor.warnings.iter().any(|warning| warning.contains("cut-off"));
    let ilu = |eps: &str| set("anisotropic", &[("smoother", "ilu"), ("eps", eps)]).two_grid().unwrap();
    assert!(ilu("1e-8").factor > 0.999 && ilu("1e-8").warnings.is_empty());
    for factor in ["1e-13", "1e-14"].map(ilu) {
        assert!(factor.factor > 0.999 && !factor.unbounded && says_so(&factor), "{factor:?}");
    }
    // Across the flow only the upwind viscosity is left, and the coarse grid has twice as much of it.
    for eps in ["1e-8", "1e-10", "1e-12", "1e-14"] {
        let factor = set("convection-diffusion", &[("eps", eps), ("angle", "0.3"), ("smoother", "gauss-seidel")])
            .two_grid()
            .unwrap();
        assert!(!factor.unbounded && (factor.factor - 0.5).abs() < 1e-5, "{eps}: {factor:?}");
    }
}

#[test]
fn a_high_power_of_a_smoother_neither_underflows_nor_overflows() {
    let many = |case: Case| case.with_settings([("pre", 100), ("post", 99)]).unwrap();
    let repeated =
        many(builtin("poisson-2d").with_option("smoother", json!({ "kind": "gauss-seidel", "repeat": 10 })).unwrap());
    assert_close(repeated.smoothing().unwrap().factor, 0.5_f64.powi(10), 1e-12, "μ¹⁰");
    let map = repeated.map("smoothing", &MapOptions::default()).unwrap();
    assert!(map.values.iter().all(|&value| value > 0.0) && map.warnings.is_empty());

    let diverging = many(set("poisson-1d", &[("omega", "500.5")]));
    assert_close(diverging.smoothing().unwrap().factor, 1000.0, 1e-9, "|1 − 2ω|");

    // Red-black relaxation has the eigenvalues 0 and the square of Jacobi's, which dominates a high power.
    let file =
        json!({ "version": 1, "dimension": 1, "operator": { "stencil": [-1, 2000, -1] }, "smoother": "red-black" });
    let coupled = many(case(&file)).smoothing().unwrap();
    assert_close(coupled.factor, 1e-6, 5e-8, "(2/2000)²");
}

#[test]
fn a_determinant_of_many_fields_does_not_overflow() {
    let fields = |count: usize| {
        let mut file = json!(claim("sixteen-fields").resolved());
        (file["fields"], file["smoother"]) =
            ((0..count).map(|k| json!(format!("u{k}"))).collect(), json!({ "kind": "jacobi", "weight": 0.5 }));
        case(&file).two_grid().unwrap().factor
    };
    assert_close(fields(16), fields(1), 1e-9, "16 fields");
    assert_close(fields(40), fields(1), 1e-9, "40 fields");
    assert_close(claim("sixteen-fields").two_grid().unwrap().factor, 1.0, 1e-9, "undamped Jacobi");
    assert_close(claim("uniform-degree-22").two_grid().unwrap().factor, 0.00378004, 1e-8, "degree 22");
}
