//! SAFE takes every smoother and key of the cycle, and every case takes what SAFE needs.

use lfakit::{Basis, Case, Problem, SolveOptions};
use serde_json::{Value, json};

use crate::common::*;

const THETA: [f64; 3] = [0.7, -1.1, 0.4];

#[track_caller]
fn assert_same_symbol(cases: [&Case; 2], name: &str, what: impl std::fmt::Display) {
    let [a, b] = cases.map(|case| symbol(case, name, &THETA[..case.dimension()], Basis::Phi));
    assert!((&a - &b).norm() <= 1e-10 * b.norm(), "{name} of {what}: {a} for {b}");
}

/// The residuals of the first cycles on 8 cells a side.
fn residuals(case: &Case) -> Vec<f64> {
    let mut options = SolveOptions::default();
    options.max_iterations = 2;
    case.solve(&Problem::new(8), &options).unwrap().residuals
}

#[track_caller]
fn assert_same_residuals(cases: [&Case; 2], what: impl std::fmt::Display) {
    let [a, b] = cases.map(residuals);
    assert_eq!(a.len(), b.len(), "{what}");
    a.iter().zip(&b).for_each(|(a, b)| assert_close(*a, *b, 1e-7 * b + 1e-13, &what));
}

/// Keys that the SAFE models once refused.
fn general_keys() -> Vec<Value> {
    vec![
        json!({ "smoother": { "kind": "jacobi", "weight": 0.5 } }),
        json!({ "smoother": "downwind", "post-smoother": ["ilu", "downwind"] }),
        json!({ "smoothers": { "mine": { "kind": "vanka", "patch": "star", "weight": 0.6 } }, "smoother": "mine" }),
        json!({ "smoother": { "kind": "richardson", "preconditioner": "0.5*inv(diag(K + M) + lower(A))" } }),
        json!({ "smoother": "zebra", "cycle": { "prolongation": "staggered", "restriction": "edge" } }),
        json!({ "smoother": "downwind", "cycle": { "prolongation": "linear", "restriction": "transpose" } }),
        json!({ "cycle": { "coarse": "galerkin", "levels": 3, "shape": "F" } }),
        json!({ "cycle": { "coarser": [{ "smoother": "red-black", "post-smoother": "downwind" }, {}] } }),
    ]
}

#[test]
fn the_scheme_and_its_typed_stencils_agree_under_any_keys() {
    for mut keys in general_keys() {
        keys["parameters"] = json!({ "eps": "h/2", "h": "1/16" });
        let [scheme, typed] = ["safe", "safe-stencils"].map(|model| variant(model, keys.clone()));
        assert_same_symbol([&scheme, &typed], "two-grid", &keys);
        assert_same_residuals([&scheme, &typed], &keys);
    }
}

#[test]
fn the_typed_stencils_have_the_supremum_of_the_scheme() {
    for (parameters, sweeps) in [
        (json!({ "eps": "h/2", "h": "1/16" }), "1234"),
        (json!({ "eps": 1e6, "h": "1/4096" }), "1234"),
        (json!({ "eps": 0, "beta1": "cos(pi/2)", "beta2": 1 }), "1234"),
        (json!({ "eps": "h/10", "h": "1/256", "beta1": -0.6 }), "aligned:2"),
    ] {
        let keys = json!({ "parameters": parameters, "sweeps": sweeps });
        let [scheme, typed] = ["safe", "safe-stencils"].map(|model| variant(model, keys.clone()).two_grid().unwrap());
        assert_close(typed.factor, scheme.factor, 1e-5 * scheme.factor, &keys);
        assert_eq!(typed.warnings, scheme.warnings);
    }
}

/// `0*y` sends constant coefficients through the code for varying ones.
#[test]
fn varying_coefficients_take_every_key() {
    let mut on_edges = general_keys();
    on_edges
        .push(json!({ "smoother": ["downwind", { "kind": "auxiliary", "prolongation": "J", "smoother": "ssor" }] }));
    on_edges.push(json!({ "sweeps": "aligned:2", "cycle": { "coarsening": [2, 1], "levels": 2 } }));
    let mut on_nodes = general_keys();
    on_nodes.push(
        json!({ "sweeps": "aligned", "cycle": { "coarsening": "red-black", "coarse": "galerkin", "levels": 3 } }),
    );
    let in_3d = on_edges[5..].to_vec();
    for (model, list) in [("safe", on_edges), ("safe-nodal", on_nodes), ("safe-3d", in_3d)] {
        for mut keys in list {
            if model == "safe-3d" && keys["cycle"]["coarsening"].is_array() {
                keys["cycle"]["coarsening"] = json!([2, 1, 2]);
            }
            let constant = variant(model, keys.clone()).with_all([("eps", "0.2"), ("beta1", "-0.7")]).unwrap();
            let varying = constant.with_all([("eps", "0.2 + 0*x"), ("beta1", "-0.7 + 0*y")]).unwrap();
            assert_same_residuals([&varying, &constant], format!("{model} with {keys}"));
        }
    }
}

#[test]
fn without_a_flow_the_scheme_on_rectangles_is_the_finite_element_method() {
    let parameters =
        json!({ "h1": 0.1, "h2": 0.25, "h3": 0.07, "eps": 0.3, "gamma": 2, "beta1": 0, "beta2": 0, "beta3": 0 });
    for (dimension, scheme, element, derivative) in [
        (2, "safe-edges", "nedelec", "curl"),
        (3, "safe-edges", "nedelec", "curl"),
        (1, "safe-nodes", "lagrange", "grad"),
        (3, "safe-nodes", "lagrange", "grad"),
    ] {
        let common = json!({ "version": 1, "dimension": dimension, "parameters": parameters, "smoother": "downwind" });
        let (mut fitted, mut elements) = (common.clone(), common);
        fitted["scheme"] = json!(scheme);
        elements["spaces"] = json!([{ "trial": "u", "test": "v", "element": element }]);
        elements["form"] = json!(format!("eps*inner({derivative}(u), {derivative}(v)) + gamma*inner(u, v)"));
        for name in ["A", "coarse", "two-grid"] {
            assert_same_symbol([&case(&fitted), &case(&elements)], name, &fitted);
        }
    }
}

/// The fitted flux of exp(−β·x/ε) vanishes, so that K maps it to zero on any rectangles.
#[test]
fn on_rectangles_the_nodal_scheme_is_exact_for_its_exponential() {
    let folder = tempfile::tempdir().unwrap();
    let shown = lfa_json(folder.path(), "show safe-nodal h1=0.1 h2=0.25 eps=0.3 beta1=1 beta2=-2 gamma=0");
    let term = |entry: &Value| {
        let [x, y] = [0.1 * number(&entry["offset"][0]), 0.25 * number(&entry["offset"][1])];
        number(&entry["re"]) * (-(x - 2.0 * y) / 0.3).exp()
    };
    let terms: Vec<f64> = shown["entries"].as_array().unwrap().iter().map(term).collect();
    assert!(terms.len() == 9 && terms.iter().any(|term| term.abs() > 0.1));
    assert_close(terms.iter().sum(), 0.0, 1e-14, "K exp(−β·x/ε)");
}

#[test]
fn a_fixed_parameter_keeps_the_finest_width_in_any_case() {
    let plain = builtin("convection-diffusion").with_option("levels", 3).unwrap();
    let numbers = plain.with("eps", "3/64").unwrap();
    for formulas in [&[("eps", "3*h")][..], &[("eps", "3*k"), ("k", "h")]] {
        let following = plain.with_all(formulas.to_vec()).unwrap();
        assert_same_symbol([&following.with_option("fixed", "eps, angle").unwrap(), &numbers], "two-grid", "fixed");
        assert!((sampled(&following, 8) - sampled(&numbers, 8)).abs() > 1e-3);
    }
    let varying = plain.with("eps", "h*(1 + x)").unwrap().with_option("fixed", "eps").unwrap();
    assert_same_residuals([&varying, &plain.with("eps", "(1 + x)/8").unwrap()], "a varying one");
}

/// Upwind differences without diffusion are triangular in the order of the flow.
#[test]
fn one_aligned_sweep_solves_pure_convection_in_any_case() {
    let keys =
        json!({ "parameters": { "eps": 0 }, "smoother": "downwind", "sweeps": "aligned", "cycle": { "post": 0 } });
    let upwind = variant("convection-diffusion", keys);
    for (angle, against) in [("0.4", 1), ("2", 2), ("4", 3), ("5.5", 4)] {
        let constant = upwind.with("angle", angle).unwrap();
        let size = |case: &Case| symbol(case, "smoother", &THETA[..2], Basis::Phi).norm();
        assert!(size(&constant) < 1e-14 && size(&constant.with_option("sweeps", against).unwrap()) > 0.1, "{angle}");
    }
    // The flow leaves the line x = ½ on both sides, so two quadrants share the unknowns.
    let parting = upwind.with_all([("b1", "x - 0.5"), ("b2", "-1")]).unwrap();
    assert!(residuals(&parting)[1] < 1e-14 && residuals(&parting.with_option("sweeps", 1).unwrap())[1] > 1e-3);
}

#[test]
fn mistakes_in_the_new_keys_are_named() {
    let own = json!({ "version": 1, "dimension": 2, "scheme": "safe-edges", "smoother": "downwind",
                      "parameters": { "h": 0.1, "eps": 1, "gamma": 1, "beta1": 1, "beta2": 0 } });
    assert_eq!(case(&own).two_grid().unwrap().warnings, [""; 0]);
    for (key, value, expected) in [
        ("sweeps", json!("aligned"), "follow the `flow`, and the case has none"),
        ("sweeps", json!("15"), "sweeps: `15` is no sweep order"),
        ("flow", json!([1]), "flow: needs 2 formula(s)"),
        ("flow", json!([1, "b"]), "flow[1]: in `b`: unknown parameter"),
        ("cycle", json!({ "fixed": "epz" }), "cycle.fixed: unknown parameter `epz`; did you mean `eps`?"),
        ("cycle", json!({ "fixed": "h" }), "cycle.fixed: the mesh width"),
        ("fields", json!(["u"]), "scheme: has its own fields"),
        ("dimension", json!(1), "needs two or three dimensions"),
        ("lattice", json!("triangular"), "needs rectangular cells"),
        ("operators", json!({ "K": "M" }), "operators.K: the `scheme` has an operator of this name"),
        ("parameters", json!({ "eps": 1 }), "scheme: needs a mesh width"),
        ("parameters", json!({ "h": 1, "eps": 1 }), "unknown parameter `beta1`"),
    ] {
        let mut file = own.clone();
        file[key] = value;
        let message = case(&file).two_grid().unwrap_err().to_string();
        assert!(message.contains(expected), "{message}");
    }
}

#[test]
fn under_hiptmairs_smoother_the_named_symbols_have_the_gradient() {
    let hiptmair = builtin("safe").with_option("smoother", "hiptmair").unwrap();
    let forms = lfakit::safe::Symbols::new(1e-4, [0.75_f64.sqrt(), 0.5], 1.0, 1.0 / 64.0).unwrap();
    let expected = forms.with_smoother(lfakit::safe::Smoother::Hiptmair).kernel_correction([THETA[0], THETA[1]]);
    assert!((symbol(&hiptmair, "kernel-correction", &THETA[..2], Basis::Phi) - expected).norm() < 1e-10);
    // The cycle keeps J where it has it.
    let after = hiptmair.with_option("post-smoother", "hybrid").unwrap();
    assert_same_symbol([&after, &builtin("safe")], "post-smoother", "hybrid after hiptmair");
}
