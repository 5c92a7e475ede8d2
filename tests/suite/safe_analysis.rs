//! The Fourier analysis of SAFE against the paper and the reference figures.

use std::f64::consts::TAU;

use lfakit::{Basis, Case, MapOptions};
use serde_json::json;

use crate::common::*;

#[test]
fn symbols_match_the_reference() {
    for row in safe_reference("symbols") {
        let (case, theta) = (safe_case(&row), [0, 1].map(|k| number(&row["theta"][k])));
        for name in ["K", "M", "J", "aux", "downwind", "kernel-correction", "hybrid"] {
            let found = case.symbol(name, &theta, Basis::Phi).unwrap();
            for (part, rows) in [("re", found.re), ("im", found.im)] {
                let expected: Vec<Vec<f64>> = serde_json::from_value(row[name][part].clone()).unwrap();
                assert_eq!((rows.len(), rows[0].len()), (expected.len(), expected[0].len()));
                rows.concat().into_iter().zip(expected.concat()).for_each(|(a, b)| assert_close(a, b, 1e-9, name));
            }
        }
        assert_close(
            case.symbol("two-grid", &theta, Basis::Phi).unwrap().radius.unwrap(),
            number(&row["two-grid radius"]),
            1e-9,
            "radius",
        );
    }
}

#[track_caller]
fn assert_reaches(found: f64, reference: f64) {
    assert!(found >= reference - 1e-6 && found <= reference * 1.001, "found {found} for {reference}");
}

#[test]
fn factors_match_the_paper_and_the_reference() {
    for row in safe_reference("two_grid") {
        let case = safe_case(&row);
        assert_close(sampled(&case, 200), number(&row["resolution 200"]), 1e-9, &row);
        if let Some(printed) = row["printed"].as_f64() {
            assert_close(sampled(&case, 200), printed, 1e-4, &row);
        }
        assert_reaches(case.two_grid().unwrap().factor, number(&row["supremum"]));
    }
    for row in safe_reference("smoothing") {
        assert_reaches(safe_case(&row).smoothing().unwrap().factor, number(&row["supremum"]));
    }
    for row in safe_reference("two_grid_3d") {
        assert_close(sampled(&safe_case(&row), 24), number(&row["resolution 24"]), 1e-9, &row);
    }
}

fn against_the_flow() -> Case {
    variant("safe", json!({ "parameters": { "eps": 1e-8, "h": "1/128", "beta1": -0.5, "beta2": "sqrt(3)/2" } }))
}

#[test]
fn the_ridge_is_longer_than_the_domain() {
    let factor = against_the_flow().two_grid().unwrap();
    assert_close(factor.wavelength.unwrap(), 1.705, 0.02, "wavelength");
    let fitting = factor.fitting.unwrap();
    assert!(factor.exceeds_domain && fitting.factor < factor.factor);
    // The ridge falls outwards, so the best mode that fits has the wavelength 1.
    assert_close(fitting.theta[0].hypot(fitting.theta[1]), TAU / 128.0, 1e-9, "|θ|");
    let radius = against_the_flow().symbol("two-grid", &fitting.theta, Basis::Phi).unwrap().radius.unwrap();
    assert_close(fitting.factor, radius, 1e-12, "ρ(θ)");
}

#[test]
fn a_map_holds_the_radii_and_marks_the_supremum() {
    let mut options = MapOptions::default();
    (options.resolution, options.window) = (Some(8), Some(vec![(-1.0, 1.0), (-0.5, 1.5)]));
    let map = against_the_flow().map("two-grid", &options).unwrap();
    let radius = against_the_flow().symbol("two-grid", &[-0.25, 1.0], Basis::Phi).unwrap().radius.unwrap();
    assert_close(map.values[3 + 9 * 6], radius, 1e-12, "sample");
    assert!(map.supremum);
    assert_reaches(map.maximum, 1.674_160_43);
}

/// Where one term dominates, the factor must settle at a limit, and rounding must not move it.
#[test]
fn extreme_parameters_reach_their_limits() {
    let factor = |eps: f64, beta: [f64; 2], h: f64| {
        let case = builtin("safe").with_all([("eps", eps), ("beta1", beta[0]), ("beta2", beta[1]), ("h", h)]).unwrap();
        [case.two_grid().unwrap().factor, sampled(&case, 16), case.smoothing().unwrap().factor]
    };
    let assert_same = |a: [f64; 3], b: [f64; 3], tolerance: f64| {
        (0..3).for_each(|k| assert_close(a[k], b[k], tolerance, format!("{a:?} {b:?}")))
    };
    for beta in [[0.6, -0.8], [1.0, 0.0], [0.0, -1.0], [0.0, 0.0]] {
        let convective = factor(1e-14, beta, 1.0 / 64.0);
        [0.0, 1e-300, 1e-30].into_iter().for_each(|eps| assert_same(factor(eps, beta, 1.0 / 64.0), convective, 1e-6));
        [1.0 / 64.0, 2f64.powi(-18)]
            .into_iter()
            .for_each(|h| assert_same(factor(1e6, beta, h), factor(1e3, [0.0; 2], 1.0 / 64.0), 1e-6));
    }
}

#[test]
fn periodic_matrices_confirm_every_smoother_in_both_regimes() {
    for (eps, smoother) in
        [1.0, 1e-4].into_iter().flat_map(|eps| ["hybrid", "downwind", "hiptmair"].map(|name| (eps, name)))
    {
        let case = variant("safe", json!({ "parameters": { "eps": eps }, "smoother": smoother }));
        assert_validates(&case, Some(16), format!("{smoother} at {eps}"));
    }
    for keys in [
        json!({ "sweeps": "aligned:1" }),
        json!({ "sweeps": "aligned:2", "parameters": { "beta1": 0, "eps": 1e-3 } }),
        json!({ "sweeps": "4213", "cycle": { "pre": 2, "post": 0 } }),
        json!({ "cycle": { "levels": 3 } }),
        json!({ "cycle": { "levels": 3, "shape": "W" }, "parameters": { "eps": 1 } }),
    ] {
        assert_validates(&variant("safe", keys.clone()), Some(16), keys);
    }
    let parameters = json!({ "eps": 0.01, "beta1": -0.48, "beta2": 0.6, "beta3": -0.64 });
    for sweeps in ["12345678", "aligned:1"] {
        assert_validates(&variant("safe-3d", json!({ "parameters": parameters, "sweeps": sweeps })), Some(6), sweeps);
    }
}

fn aligned(eps: f64, h: f64, angle: f64) -> Case {
    let parameters = json!({ "eps": eps, "h": h, "beta1": angle.cos(), "beta2": angle.sin() });
    variant("safe", json!({ "parameters": parameters, "sweeps": "aligned:1" }))
}

#[test]
fn one_aligned_sweep_is_bounded_without_diffusion_but_not_with_a_little() {
    for (level, angle) in
        [4, 11, 18].into_iter().flat_map(|level| [0.0, 0.01, 0.6, 2.0, 4.0].map(|angle| (level, angle)))
    {
        assert!(aligned(0.0, 0.5_f64.powi(level), angle).two_grid().unwrap().factor < 0.34);
    }
    assert!(assert_validates(&aligned(0.1 / 256.0, 1.0 / 256.0, 0.6), Some(64), "ε = h/10") > 1.2);
}

/// These ridges lie away from the operator's valley or on another scale, and each θ was found on a fine map.
#[test]
fn the_search_finds_ridges_that_the_smoother_makes() {
    let option = |case: Case, sweeps: &str| case.with_option("sweeps", sweeps).unwrap();
    for (case, theta) in [
        (aligned(2.421e-5, 0.5_f64.powi(12), 0.43656), [-0.01256, 0.5024]),
        (option(aligned(2.953e-5, 0.5_f64.powi(12), 2.5931), "aligned:2"), [0.01256, 0.15072]),
        (option(aligned(0.0, 0.5_f64.powi(18), 0.097414), "1234"), [-2.64e-5, 2.7e-4]),
    ] {
        assert!(
            case.two_grid().unwrap().factor >= case.symbol("two-grid", &theta, Basis::Phi).unwrap().radius.unwrap()
        );
    }
}

#[test]
fn the_matrix_iteration_diverges_as_predicted() {
    let case = against_the_flow().with_all([("beta1", "-sqrt(1/2)"), ("beta2", "-sqrt(1/2)")]).unwrap();
    assert_close(assert_validates(&case, Some(256), "256 cells"), 1.629_637, 2e-6, "growth");
}

/// On θ·β = 0 the hybrid smoother's radius grows like 1/|θ|, between the samples.
#[test]
fn a_map_warns_of_a_peak_without_bound() {
    let case = builtin("safe").with_all([("h", "1/32"), ("beta1", "1/2"), ("beta2", "sqrt(3)/2")]).unwrap();
    let map = case.map("hybrid", &Default::default()).unwrap();
    assert!(map.maximum < 1.0 && !map.supremum && map.warnings[0].contains("without bound"));
    let on_ridge = case.symbol("hybrid", &[-1e-6 * 3f64.sqrt(), 1e-6], Default::default()).unwrap();
    assert!(on_ridge.radius.unwrap() > 100.0);
    assert!(case.map("downwind", &Default::default()).unwrap().warnings.is_empty());
}

/// The witnesses of the manual, that neither of these smoothers is robust.
#[test]
fn schwarz_and_ilu_diverge_on_matrices_where_they_are_predicted_to() {
    let case = Case::read(concat!(env!("CARGO_MANIFEST_DIR"), "/lfa-cases/extended/schwarz-and-ilu.json")).unwrap();
    let ilu = case.with_option("smoother", "hybrid-ilu").unwrap();
    let ilu = ilu.with_all([("h", "1/128"), ("eps", "h/10"), ("angle", "3.09")]).unwrap();
    for (case, cells) in [(case, 64), (ilu, 64)] {
        assert!(assert_validates(&case, Some(cells), cells) > 1.01);
    }
}

#[test]
fn a_coefficient_in_terms_of_h_is_the_same_on_every_level() {
    let [relative, plain] = ["h/10", "1/640"].map(|eps| sampled(&builtin("safe").with("eps", eps).unwrap(), 32));
    assert_close(relative, plain, 1e-12, "ε = h/10");
}
