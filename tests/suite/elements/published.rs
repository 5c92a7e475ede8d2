//! The factors of LFAToolkit.jl, and suprema of the same methods.

use std::f64::consts::{PI, TAU};

use lfakit::Basis;
use lfakit::nalgebra::Schur;
use serde_json::{Value, json};

use super::{LAPLACE, one_space, with_keys};
use crate::common::{assert_close, case, number, sampled, symbol};

/// The operator of a row, for the degree `p`.
fn problem(row: &Value, degree: usize) -> Value {
    let dimension = number(&row["dimension"]) as usize;
    // Poisson's ratio 0.3 makes λ = 1.5 μ. The toolkit's own form has half the shear stresses.
    let stretch: Vec<String> = (0..dimension).map(|k| format!("Dx(u[{k}], {k})*Dx(v[{k}], {k})")).collect();
    let elastic = "1.5*div(u)*div(v) + inner(sym(grad(u)), sym(grad(v)))";
    let (components, form) = match row["form"].as_str() {
        None => (1, LAPLACE.to_owned()),
        Some("anisotropic") => (1, "dot([[1, 0], [0, 0.1]]*grad(u), grad(v)) + u*v".to_owned()),
        Some("hooke") => (dimension, format!("{elastic} + inner(sym(grad(u)), grad(v))")),
        Some(_) => (dimension, format!("{elastic} + {}", stretch.join(" + "))),
    };
    let space = json!({ "degree": "p", "components": components, "nodes": row["nodes"].as_str().unwrap_or("lobatto") });
    with_keys(one_space(dimension, space, &form), json!({ "parameters": { "h": 1, "p": degree } }))
}

/// The toolkit's estimate of the largest eigenvalue of D⁻¹A. Jacobi with the weight −1 is I + D⁻¹A.
fn bound(row: &Value, [degree, elements]: [usize; 2]) -> f64 {
    let case = case(&with_keys(problem(row, degree), json!({ "smoother": { "kind": "jacobi", "weight": -1 } })));
    let (n, axes) = (4 * elements, 0..case.dimension() as u32);
    let radius = |k: usize| {
        let theta: Vec<f64> = axes.clone().map(|axis| TAU * (k / n.pow(axis) % n) as f64 / n as f64).collect();
        case.symbol("smoother", &theta, Basis::Phi).unwrap().radius.unwrap()
    };
    (0..n.pow(axes.end)).map(radius).fold(0.0, f64::max) - 1.0
}

fn smoother(row: &Value, level: [usize; 2]) -> Value {
    let chebyshev = |kind: &str, low: f64| {
        let high = bound(row, level);
        json!({ "kind": "chebyshev", "polynomial": kind, "degree": row[kind], "bounds": [low * high, high] })
    };
    match () {
        () if row["first"].is_number() => chebyshev("first", 0.1),
        () if row["fourth"].is_number() => chebyshev("fourth", 0.0),
        () => json!({ "kind": "jacobi", "weight": row["jacobi"] }),
    }
}

fn check(family: &str) {
    let data: Value = serde_json::from_str(include_str!("../../data/elements.json")).unwrap();
    let rows = data["methods"].as_array().unwrap().iter().filter(|row| row["id"].as_str().unwrap().starts_with(family));
    assert!(rows.clone().count() >= 3);
    for row in rows {
        let levels: Vec<[usize; 2]> = serde_json::from_value(row["levels"].clone()).unwrap();
        let coarser = (1..levels.len()).map(|k| {
            let level = json!({ "parameters": { "p": levels[k][0] }, "coarsening": levels[k - 1][1] / levels[k][1] });
            with_keys(level, json!({ "smoother": (k + 1 < levels.len()).then(|| smoother(row, levels[k])) }))
        });
        let (coarser, elements) = (coarser.collect::<Vec<Value>>(), levels[0][1]);
        let keys = json!({ "pre": row["steps"][0], "post": row["steps"][1], "coarser": (levels.len() > 1).then_some(coarser) });
        let keys = json!({ "smoother": smoother(row, levels[0]), "cycle": with_keys(json!({}), keys) });
        let case = case(&with_keys(problem(row, levels[0][0]), keys));

        if let Some(expected) = row["supremum"].as_f64() {
            assert_close(case.two_grid().unwrap().factor, expected, 1e-5, row);
        }
        if let Some(expected) = row["sampled"].as_f64() {
            assert_close(sampled(&case, elements * number(&row["resolution"]) as usize), expected, 1e-7, row);
        }
        if let Some(expected) = row["largest"].as_f64() {
            let name = if levels.len() == 1 { "smoother" } else { "two-grid" };
            let matrix = symbol(&case, name, &vec![PI / elements as f64; case.dimension()], Basis::Phi);
            let parts = Schur::try_new(matrix, 1e-14, 100_000).unwrap().eigenvalues().unwrap().map(|value| value.re);
            assert_close(parts.max(), expected, 1e-7, row);
            row["least"].as_f64().inspect(|&least| assert_close(parts.min(), least, 1e-7, row));
        }
    }
}

#[test]
fn p_multigrid_with_jacobi() {
    check("p-jacobi");
}

#[test]
fn p_multigrid_with_chebyshev() {
    check("p-chebyshev");
}

#[test]
fn h_multigrid_with_jacobi() {
    check("h-jacobi");
}

#[test]
fn smoothers_and_deeper_cycles() {
    check("symbols");
}

#[test]
fn elasticity() {
    check("elasticity");
}

#[test]
fn anisotropy_and_mixed_coarsening() {
    check("further");
}
