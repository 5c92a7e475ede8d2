//! Tuning against optima that are known in closed form.

use std::f64::consts::PI;

use lfakit::{Case, Objective, TuneOptions, Tuning};
use serde_json::json;

use crate::common::*;

fn options(vary: &[(&str, f64, f64)]) -> TuneOptions {
    let mut options = TuneOptions::default();
    (options.vary, options.objective) =
        (vary.iter().map(|&(name, low, high)| (name.into(), low, high)).collect(), Objective::Smoothing);
    options
}

fn tune(case: &Case, vary: &[(&str, f64, f64)]) -> Tuning {
    case.tune(&options(vary)).unwrap()
}

#[test]
fn single_weights_are_the_classical_ones() {
    for (model, mut smoother, omega, factor) in [
        ("poisson-2d", json!({ "kind": "jacobi" }), 0.8, 0.6),
        ("poisson-3d", json!({ "kind": "jacobi" }), 6.0 / 7.0, 5.0 / 7.0),
        ("poisson-2d", json!({ "kind": "vanka", "patch": "cell" }), 24.0 / 25.0, 7.0 / 25.0),
        ("poisson-2d", json!({ "kind": "vanka", "patch": "star" }), 20.0 / 23.0, 9.0 / 23.0),
    ] {
        smoother["weight"] = json!("omega");
        let tuning = tune(&variant(model, json!({ "smoother": smoother })), &[("omega", 0.0, 2.0)]);
        assert_close(number(&tuning.parameters["omega"]), omega, 1e-6, &smoother);
        assert_close(tuning.factor, factor, 1e-6, &smoother);
        assert!(tuning.on_bound.is_empty());
    }
}

/// D⁻¹A has the eigenvalues [1/2, 2] on the high frequencies.
#[test]
fn several_jacobi_steps_get_chebyshev_s_weights() {
    for steps in [2, 3, 6] {
        let names: Vec<String> = (0..steps).map(|k| format!("w{k}")).collect();
        let smoother: Vec<_> = names.iter().map(|name| json!({ "kind": "jacobi", "weight": name })).collect();
        let parameters: serde_json::Map<_, _> = names.iter().map(|name| (name.clone(), json!(1))).collect();
        let case =
            variant("poisson-2d", json!({ "parameters": parameters, "smoother": smoother, "cycle": { "post": 0 } }));
        let tuning = tune(&case, &names.iter().map(|name| (name.as_str(), 0.3, 2.2)).collect::<Vec<_>>());
        assert_close(tuning.factor, 1.0 / (f64::from(steps) * 3f64.ln()).cosh(), 1e-7, steps);
        let mut weights: Vec<f64> = tuning.parameters.values().map(number).collect();
        weights.sort_by(f64::total_cmp);
        for (k, weight) in weights.into_iter().enumerate() {
            assert_close(weight, 1.0 / (1.25 + 0.75 * (PI * (k as f64 + 0.5) / f64::from(steps)).cos()), 1e-4, steps);
        }
    }
}

#[test]
fn a_step_before_and_one_after_share_them() {
    let [pre, post] = ["a", "b"].map(|name| json!({ "kind": "jacobi", "weight": name }));
    let case =
        variant("poisson-2d", json!({ "parameters": { "a": 1, "b": 1 }, "smoother": pre, "post-smoother": post }));
    assert_close(tune(&case, &[("a", 0.1, 2.0), ("b", 0.1, 2.0)]).factor, (9.0_f64 / 41.0).sqrt(), 1e-7, "μ");
}

/// μ = max(1 − ω/2, 2ω − 1).
#[test]
fn bounds_and_the_plateau_are_reported() {
    let jacobi = builtin("poisson-2d").with_option("smoother", "jacobi").unwrap();
    let tuning = tune(&jacobi, &[("ω", 0.1, 0.6)]);
    assert_eq!((number(&tuning.parameters["omega"]), &tuning.on_bound[..]), (0.6, &["omega".to_owned()][..]));
    let tuning = tune(&jacobi, &[("omega", 0.1, 1.5)]);
    [0.74, 0.815]
        .into_iter()
        .enumerate()
        .for_each(|(end, edge)| assert_close(number(&tuning.plateau["omega"][end]), edge, 2e-3, "edge"));
    assert_eq!((tuning.work, tuning.factor_per_work), (2.0, tuning.factor));
    assert_eq!(json!(tuning), json!(tune(&jacobi, &[("omega", 0.1, 1.5)])));
}

/// D⁻¹A has the high eigenvalues [ε/(1 + ε), 2], so the least ε decides.
#[test]
fn the_worst_listed_value_decides() {
    let mut options = options(&[("omega", 0.1, 1.5)]);
    options.worst_over = vec![("eps".into(), vec!["1".into(), "1/4".into(), "1/2".into()])];
    let tuning = builtin("anisotropic").with_option("smoother", "jacobi").unwrap().tune(&options).unwrap();
    assert_close(number(&tuning.parameters["omega"]), 2.0 / 2.2, 1e-6, "ω");
    assert_close(tuning.factor, 1.8 / 2.2, 1e-6, "μ");
}

#[test]
fn no_point_of_a_sweep_beats_the_tuned_two_grid_factor() {
    let mut options = options(&[("omega", 0.5, 1.6)]);
    options.objective = Objective::TwoGrid;
    let (case, values) = (builtin("poisson-2d"), (0..=110).map(|k| 0.5 + 0.01 * f64::from(k)).collect::<Vec<f64>>());
    let swept = case.sweep("omega", &values, Objective::TwoGrid, Default::default()).unwrap();
    let (least, tuned) =
        (swept.iter().map(|factor| factor.factor).fold(1.0, f64::min), case.tune(&options).unwrap().factor);
    assert!(tuned <= least && tuned > least - 0.005, "{tuned} against {least}");
}
