//! What a validation says, where the measurement is hard or the prediction is only a model.

use lfakit::{Boundary, Case, Validation, ValidationOptions, Verdict};
use serde_json::json;

use crate::common::*;

fn validated(case: &Case, cells: usize, seed: u64) -> Validation {
    let mut options = ValidationOptions::default();
    (options.cells, options.seed) = (Some(cells), seed);
    case.validate(&options).unwrap()
}

/// Against the flow the sweep damps next to nothing, and hundreds of eigenvalues have nearly the modulus 1.
#[test]
fn the_top_of_a_dense_cluster_is_confirmed_for_every_seed() {
    let keys = json!({ "parameters": { "eps": 1e-6, "angle": 3.1 }, "smoother": "gauss-seidel" });
    let [first, second] = [0, 2].map(|seed| validated(&variant("convection-diffusion", keys.clone()), 32, seed));
    assert_eq!((first.verdict, second.verdict), (Verdict::Agrees, Verdict::Agrees));
    assert_close(first.measured, first.predicted, 1e-7, "the radius");
    assert!(first.measured == second.measured && first.factors != second.factors);
}

#[test]
fn rounding_in_the_matrices_refutes_nothing() {
    let ilu_for = |element: &str, derivative: &str, mass: f64| {
        case(&json!({ "version": 1, "dimension": 2, "parameters": { "h": "1/32" }, "smoother": "ilu",
            "spaces": [{ "trial": "u", "test": "v", "element": element }],
            "form": format!("inner({derivative}(u), {derivative}(v)) + {mass}*inner(u, v)") }))
    };
    let exact_ilu = |jump: f64| {
        case(&json!({ "version": 1, "dimension": 1, "smoother": "ilu", "cycle": { "coarse": "galerkin" },
            "operator": [{ "period": 2, "at": 0, "stencil": [-1, 1.0 + jump, -jump] },
                         { "period": 2, "at": 1, "stencil": [-jump, 1.0 + jump, -1] }] }))
    };
    for (what, case, cells) in [
        ("H(curl)", ilu_for("nedelec", "curl", 1e-3), 16),
        ("H(div)", ilu_for("raviart-thomas", "div", 1e-6), 16),
        ("H(div) on three grids", ilu_for("raviart-thomas", "div", 6.3e-5).with_option("levels", 3).unwrap(), 8),
        ("a jump of 1e3", exact_ilu(1e3), 64),
        ("a jump of 1e6", exact_ilu(1e6), 64),
        ("graphene", builtin("graphene").with_option("smoother", "line").unwrap(), 12),
    ] {
        let found = validated(&case, cells, 0);
        assert_eq!(found.verdict, Verdict::Inconclusive, "{what}: {found:?}");
        assert!(found.warnings.iter().any(|warning| warning.contains("inconclusive")), "{what}");
    }
    let ran = lfa(&std::env::temp_dir(), "validate graphene --smoother line --cells 12");
    assert!(ran.status == 0 && ran.stdout.contains("verdict:   inconclusive"), "{}", ran.stdout);
}

#[test]
fn a_supremum_that_the_grid_misses_stands_beside_its_maximum() {
    let (found, supremum) = (validated(&builtin("safe"), 32, 0), builtin("safe").two_grid().unwrap().factor);
    assert_close(found.supremum.unwrap(), supremum, 1e-9, "the supremum");
    assert!(found.predicted < supremum / 3.0 && found.verdict == Verdict::Agrees && found.warnings.is_empty());
    let text = |line: &str| lfa(&std::env::temp_dir(), line).stdout;
    assert!(text("validate safe").contains("supremum:  0.13"));
    assert!(text("validate shifted-helmholtz shift=0 --cells 8").contains("supremum:  unbounded"));
    assert!(!text("validate poisson-2d").contains("supremum"));
}

/// Each level couples 16 times as many harmonics, so that the fourth is past the limit.
#[test]
fn a_cycle_too_deep_for_a_symbol_is_measured_beside_a_shallower_prediction() {
    let on = |levels: usize| {
        variant("poisson-1d", json!({ "cycle": { "coarsening": 16, "levels": levels, "coarse": "galerkin" } }))
    };
    let mut options = ValidationOptions::default();
    (options.cells, options.boundary) = (Some(8192), Boundary::Dirichlet);
    let found = on(4).validate(&options).unwrap();
    assert_eq!((found.grids, found.predicted_grids), (4, 3));
    assert_eq!(found.predicted, on(3).two_grid().unwrap().factor);
    assert!(found.warnings.iter().any(|warning| warning.contains("3 of the 4 grids")));
    assert_ne!(found.factors, on(3).validate(&options).unwrap().factors);
    assert_ne!(validated(&on(4), 8192, 0).verdict, Verdict::Disagrees);
}
