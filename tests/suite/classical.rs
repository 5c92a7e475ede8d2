//! Classical methods against LFA Lab, the literature and closed forms.

use lfakit::{Case, Grid, Objective, Sampling};
use serde_json::{Value, json};

use crate::common::*;

#[test]
fn sampled_factors_match_lfa_lab() {
    let data: Value = serde_json::from_str(include_str!("../data/lfa-lab.json")).unwrap();
    let rows = data["cases"].as_array().unwrap();
    assert_eq!(rows.len(), 163);
    for row in rows {
        let mut file = data["problems"][row["problem"].as_str().unwrap()].clone();
        (file["smoother"], file["cycle"]) = (row["smoother"].clone(), row["cycle"].clone());
        let sampling = Sampling::Resolution(number(&row["resolution"]) as usize, Grid::Midpoint);
        for (objective, key) in
            [(Objective::Smoothing, "smoothing"), (Objective::TwoGrid, "radius"), (Objective::Norm, "norm")]
        {
            let (found, expected) = (case(&file).factor(objective, sampling).unwrap(), number(&row[key]));
            assert_close(found.factor, expected, 1e-8 * expected.max(1.0), format!("{key} of {row}"));
            assert!(found.warnings.is_empty(), "{:?} for {key} of {row}", found.warnings);
        }
    }
}

fn one_step(model: &str, smoother: Value) -> Case {
    variant(model, json!({ "smoother": smoother, "cycle": { "post": 0 } }))
}

#[test]
fn smoothing_factors_have_their_closed_forms() {
    let distributive = |smoother: Value| json!({ "kind": "distributive", "prolongation": "D", "smoother": smoother });
    for (model, smoother, expected) in [
        ("poisson-2d", json!({ "kind": "jacobi", "weight": "4/5" }), 0.6),
        ("poisson-3d", json!({ "kind": "jacobi", "weight": "6/7" }), 5.0 / 7.0),
        ("poisson-2d", json!({ "kind": "richardson", "weight": "h^2/5" }), 0.6),
        ("poisson-1d", json!("gauss-seidel"), 0.2_f64.sqrt()),
        ("poisson-2d", json!("gauss-seidel"), 0.5),
        ("poisson-2d", json!({ "kind": "gauss-seidel", "direction": ["-y", "+x"] }), 0.5),
        ("poisson-2d", json!("symmetric-gauss-seidel"), 0.25),
        ("poisson-2d", json!("red-black"), 0.25),
        ("poisson-3d", json!("red-black"), 4.0 / 9.0),
        ("poisson-2d", json!("line-gauss-seidel"), 0.2_f64.sqrt()),
        ("poisson-2d", json!({ "kind": "vanka", "patch": "cell", "weight": "24/25" }), 7.0 / 25.0),
        ("poisson-2d", json!({ "kind": "vanka", "patch": "star", "weight": "20/23" }), 9.0 / 23.0),
        ("poisson-2d", json!({ "kind": "chebyshev", "degree": 2, "bounds": [0.5, 2] }), 9.0 / 41.0),
        ("stokes-mac", distributive(json!({ "kind": "jacobi", "weight": 0.8 })), 0.6),
        ("stokes-mac", distributive(json!("gauss-seidel")), 0.5),
    ] {
        assert_close(
            one_step(model, smoother.clone()).smoothing().unwrap().factor,
            expected,
            1e-8,
            format!("{model} {smoother}"),
        );
    }
}

#[test]
fn the_slowest_high_frequency_is_named() {
    let slowest =
        |weight: f64| one_step("poisson-2d", json!({ "kind": "jacobi", "weight": weight })).smoothing().unwrap().theta;
    assert!(slowest(1.0).iter().all(|t| t.cos() < -1.0 + 1e-8));
    assert_close(slowest(0.5).iter().map(|t| t.cos()).sum(), 1.0, 1e-8, "cos θ₁ + cos θ₂");
}

/// Henshaw's documentation of Ogmg. The maxima over 64 frequencies a side have every digit that it prints.
#[test]
fn red_black_matches_henshaw() {
    for (omega, cycle, printed, last_digit) in [
        (1.0, json!({}), 0.074, 1e-3),
        (1.0, json!({ "levels": 3 }), 0.104, 1e-3),
        (1.0, json!({ "coarse": "galerkin" }), 0.0625, 1e-4),
        (1.1, json!({ "coarse": "galerkin" }), 0.0388, 1e-4),
        (1.0, json!({ "pre": 2 }), 0.0523, 1e-4),
        (1.0, json!({ "pre": 2, "coarse": "galerkin" }), 0.0284, 1e-4),
    ] {
        let case = variant("poisson-2d", json!({ "parameters": { "omega": omega }, "cycle": cycle }));
        assert_close(sampled(&case, 64), printed, last_digit / 2.0, &cycle);
        assert_close(case.two_grid().unwrap().factor, sampled(&case, 1024), 1e-5, &cycle);
    }
}

/// For ν ≥ 2 sweeps the factor is (ν/(ν + 1))^(ν+1)/(2ν).
#[test]
fn red_black_suprema_are_exact() {
    for steps in 1..=4 {
        let nu = f64::from(steps);
        let expected = if steps == 1 { 0.25 } else { (nu / (nu + 1.0)).powi(steps + 1) / (2.0 * nu) };
        let case = variant("poisson-2d", json!({ "cycle": { "pre": steps, "post": 0 } }));
        assert_close(case.two_grid().unwrap().factor, expected, 1e-9, steps);
    }
}

/// Bolten and Rittich, SIAM J. Sci. Comput. 40(3), 2018, table 3. It is sampled, so a supremum is no less.
#[test]
fn block_jacobi_matches_bolten_and_rittich() {
    for (side, expected) in [(1, 0.36), (2, 0.32), (4, 0.27), (6, 0.26), (8, 0.25)] {
        let case =
            variant("poisson-2d", json!({ "smoother": { "kind": "block-jacobi", "block": side, "weight": 0.8 } }));
        let excess = case.two_grid().unwrap().factor - expected;
        assert!((-1e-9..0.01).contains(&excess), "blocks of side {side}: {excess} above {expected}");
    }
}

/// The third example of ALFA.jl.
#[test]
fn curl_curl_matches_alfa() {
    assert_close(sampled(&builtin("curl-curl"), 60), 0.143_992_559_758_7, 1e-11, "sampled");
    assert_close(builtin("curl-curl").two_grid().unwrap().factor, 0.14407, 1e-5, "supremum");
}

#[test]
fn ellipticity_has_its_closed_forms() {
    let of = |case: Case| case.ellipticity().unwrap().ellipticity;
    assert_close(of(builtin("poisson-2d")), 0.25, 1e-10, "Poisson");
    assert_close(of(builtin("poisson-3d")), 1.0 / 6.0, 1e-10, "3D");
    assert_close(of(builtin("biharmonic")), 1.0 / 16.0, 1e-10, "system");
    assert_close(of(builtin("stokes-mac")), 1.0 / 16.0, 1e-10, "Stokes");
    assert_close(of(builtin("anisotropic")), 0.01 / 2.02, 1e-10, "anisotropic");
    assert_close(
        of(builtin("anisotropic").with_option("coarsening", "1,2").unwrap()),
        1.0 / 2.02,
        1e-10,
        "semi-coarsening",
    );
    let periodic = json!({ "version": 1, "dimension": 1, "operator": { "period": 4, "stencil": [-1, 2, -1] } });
    assert_close(of(case(&periodic)), 0.5, 1e-10, "with a period");
    assert_eq!(of(case(&json!({ "version": 1, "dimension": 1, "operator": [-1, 0, 1] }))), 0.0);
}

/// Along the flow's normal, a rediscretised upwind operator has twice the viscosity, so half the error remains.
#[test]
fn the_limit_at_a_singular_frequency_is_not_fooled_by_rounding() {
    for h in ["1/64", "0.1", "1/3"] {
        let parameters = json!({ "h": h, "eps": 0, "angle": 0.5 });
        let upwind = variant(
            "convection-diffusion",
            json!({ "parameters": parameters, "smoother": { "kind": "gauss-seidel", "direction": "backward" }, "cycle": { "pre": 10, "post": 10 } }),
        );
        let factor = upwind.two_grid().unwrap();
        assert!(factor.factor >= 0.5 - 1e-7 && factor.left_out > 0 && !factor.unbounded, "{factor:?}");

        let exact = variant("poisson-1d", json!({ "parameters": { "h": h }, "smoother": "red-black" }));
        assert!(exact.two_grid().unwrap().factor < 1e-8);
        let skewed = variant(
            "anisotropic",
            json!({ "parameters": { "h": h, "eps": 0.7 }, "smoother": { "kind": "jacobi", "weight": 0.8 } }),
        );
        assert_close(skewed.two_grid().unwrap().factor, (1.0 - 0.8 * 0.7 / 1.7_f64).powi(2), 1e-9, h);
    }
}

#[test]
fn poles_are_reported_as_unbounded() {
    let resonant = variant("shifted-helmholtz", json!({ "parameters": { "shift": 0 } }));
    assert!(resonant.two_grid().unwrap().unbounded);
    let injected = variant("poisson-2d", json!({ "smoother": "jacobi", "cycle": { "restriction": "injection" } }));
    assert!(injected.factor(Objective::Norm, Sampling::Supremum).unwrap().unbounded);
    assert!(!builtin("shifted-helmholtz").two_grid().unwrap().unbounded);
    // A zigzag chain of the honeycomb is singular on the line θ₁ = π, whose alias passes through θ = 0.
    assert!(builtin("graphene").with_option("smoother", "line").unwrap().two_grid().unwrap().unbounded);
    assert!(!builtin("poisson-2d").with("omega", 100).unwrap().two_grid().unwrap().unbounded);
}

/// Gauss-Seidel for stabilised Stokes on the nodes. The sweep's determinant vanishes near θ = (−0.458, 0.458), where a
/// Galerkin correction leaves so little of the pole that a grid of 400² frequencies does not show it.
#[test]
fn an_isolated_pole_of_a_sweep_is_found() {
    let laplacian = json!([[0, -1, 0], [-1, 4, -1], [0, -1, 0]]);
    let case = case(&json!({ "version": 1, "dimension": 2, "parameters": { "h": "1/8" }, "fields": ["u", "v", "p"],
        "operators": {
            "L": { "row": ["u", "v"], "scale": "1/h^2", "stencil": laplacian },
            "C": { "row": "p", "scale": "1/16", "stencil": laplacian },
            "G": { "scale": "1/(2*h)", "terms": [{ "row": "u", "column": "p", "stencil": [[-1, 0, 1]] },
                                                 { "row": "v", "column": "p", "stencil": [[1], [0], [-1]] }] } },
        "operator": "L + G + G' - C", "smoother": "gauss-seidel", "cycle": { "post": 0, "coarse": "galerkin" } }));
    assert!(sampled(&case, 400) < 4.0 && sampled(&case, 96) > 30.0);
    assert!(case.two_grid().unwrap().unbounded);
}

#[test]
fn singular_frequencies_are_counted() {
    let left_out = |case: Case, grid| case.factor(Objective::TwoGrid, Sampling::Resolution(16, grid)).unwrap().left_out;
    assert_eq!(left_out(builtin("poisson-2d"), Grid::Vertex), 1);
    assert_eq!(left_out(builtin("poisson-2d"), Grid::Midpoint), 0);
    assert_eq!(left_out(builtin("anisotropic").with("eps", 0).unwrap(), Grid::Vertex), 8);
}

#[test]
fn every_gallery_case_passes_periodic_validation() {
    for (name, _) in Case::builtins() {
        assert_validates(&builtin(name), None, name);
    }
    assert_validates(&builtin("anisotropic").with("eps", 0).unwrap(), Some(16), "a line of singular frequencies");
}
