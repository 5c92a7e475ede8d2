//! Lattices that are not square, and coarsening to any sublattice.
//!
//! Figures with nine digits come from NumPy programs that were written for this project and share nothing with it.
//! They are searches, good to about 1e-6.

use std::f64::consts::PI;

use lfakit::{Basis, Case, Grid, Objective, Sampling};
use serde_json::{Value, json};

use crate::common::*;
use crate::smoothers::{assert_factors, assert_refused};

fn jacobi(weight: f64) -> Value {
    json!({ "kind": "jacobi", "weight": weight })
}

fn with(model: &str, smoother: impl Into<Value>, cycle: Value) -> Case {
    variant(model, json!({ "smoother": smoother.into(), "cycle": cycle }))
}

/// The seven-point Laplacian, or in fewer dimensions its like.
fn laplacian(dimension: usize, keys: Value) -> Case {
    let terms = (0..dimension).flat_map(|axis| {
        [(-1, -1), (0, 2), (1, -1)].map(|(step, value)| {
        json!({ "offset": Vec::from_iter((0..dimension).map(|a| if a == axis { step } else { 0 })), "value": value })
    })
    });
    let operator = json!({ "scale": "1/h^2", "terms": Vec::from_iter(terms) });
    let mut file = json!({ "version": 1, "dimension": dimension, "parameters": { "h": 1 }, "operator": operator, "smoother": "red-black" });
    keys.as_object().unwrap().iter().for_each(|(key, value)| file[key] = value.clone());
    case(&file)
}

#[test]
fn triangles_have_the_reference_factors() {
    let low = |smoother: &str, low: &str| with("triangular", smoother, json!({ "low": low }));
    let two_grid = [([1, 0], 0.328478632), ([1, 1], 0.123617537), ([2, 1], 0.070338354)];
    assert_factors(&low("gauss-seidel", "box"), Some(0.416229826), &two_grid, "Gauss-Seidel");
    assert_factors(&low("gauss-seidel", "brillouin"), Some(0.454887847), &[], "Gauss-Seidel on the hexagon");
    let two_grid = [([1, 0], 0.134259259), ([1, 1], 0.038949866), ([2, 1], 0.015538843)];
    assert_factors(&low("three-color", "box"), Some(0.238876379), &two_grid, "three colours");

    for (smoother, expected) in [(json!("gauss-seidel"), 0.134922863), (jacobi(0.8), 0.392273941)] {
        let scalene = case(&json!({
            "version": 1, "dimension": 2, "parameters": { "a": "1/tan(55*pi/180)", "b": "1/tan(80*pi/180)" },
            "operator": [[0, "-b", -1], ["-a", "2*(a + b + 1)", "-a"], [-1, "-b", 0]],
            "smoother": smoother, "cycle": { "prolongation": "simplex", "restriction": "transpose" },
        }));
        assert_factors(&scalene, None, &[([1, 1], expected)], "scalene triangles");
    }
}

#[test]
fn red_black_coarsening_has_the_reference_factors() {
    let of = |smoother: Value, coarse: &str| with("red-black-coarsening", smoother, json!({ "coarse": coarse }));
    assert_factors(
        &of(json!("red-black"), "rediscretize"),
        None,
        &[([1, 0], 2.0 / 27.0), ([1, 1], 0.04096)],
        "red-black",
    );
    assert_factors(&of(json!("red-black"), "galerkin"), None, &[([1, 0], 0.0)], "a direct solver");
    assert_factors(&of(jacobi(2.0 / 3.0), "rediscretize"), Some(1.0 / 3.0), &[], "Jacobi");
    assert_factors(
        &of(json!("gauss-seidel"), "rediscretize"),
        Some(0.447213595),
        &[([1, 0], 0.333333332)],
        "Gauss-Seidel",
    );
    assert_factors(&of(json!("gauss-seidel"), "galerkin"), None, &[([1, 1], 0.133630621)], "Galerkin");
}

#[test]
fn coarsening_by_the_root_of_three_has_the_reference_factors() {
    for prolongation in ["simplex", "linear"] {
        let of = |smoother: Value, coarse: &str| {
            with(
                "triangular",
                smoother,
                json!({ "coarsening": "sqrt3", "coarse": coarse, "prolongation": prolongation }),
            )
        };
        assert_factors(&of(jacobi(0.8), "galerkin"), Some(1.0 / 3.0), &[([1, 1], 1.0 / 9.0)], "Jacobi");
        assert_factors(
            &of(json!("gauss-seidel"), "galerkin"),
            Some(0.434958836),
            &[([1, 1], 0.066296554)],
            "Gauss-Seidel",
        );
        for coarse in ["galerkin", "rediscretize"] {
            assert_factors(&of(json!("three-color"), coarse), None, &[([1, 0], 0.125)], coarse);
        }
    }
}

#[test]
fn graphene_has_the_reference_factors() {
    let graphene = builtin("graphene");
    assert_close(sampled(&graphene, 82), 0.166859022, 1e-8, "at θ = πk/41");
    assert_factors(&graphene, None, &[([1, 1], 0.167019535)], "graphene");
}

#[test]
fn ellipticity_and_wavelengths_are_those_of_the_true_lattice() {
    // On the edge of the low diamond, 4 − 2 cos θ₁ − 2 cos θ₂ is 4, and it reaches 8.
    assert_close(builtin("red-black-coarsening").ellipticity().unwrap().ellipticity, 0.5, 1e-8, "red-black");
    // On triangles it is 4 in the middle of the low hexagon's edge, at θ = (π/2, 0), and reaches 9.
    assert_close(builtin("triangular").ellipticity().unwrap().ellipticity, 4.0 / 9.0, 1e-8, "triangles");
    // Undamped Jacobi is slowest on the three-colour pattern, which repeats after 3h/2 across the grid lines.
    let factor = with("triangular", jacobi(1.2), json!({})).smoothing().unwrap();
    assert_close(factor.factor, 0.8, 1e-9, "Jacobi");
    assert_close(factor.wavelength.unwrap(), 1.5 / 64.0, 1e-6, "its wavelength");
}

#[test]
fn no_sample_beats_the_supremum_over_a_brillouin_zone() {
    let rng = &mut fastrand::Rng::with_seed(3);
    for _ in 0..12 {
        let coarsening =
            [json!(2), json!("red-black"), json!("sqrt3"), json!([[2, 1], [0, 2]])][rng.usize(..4)].clone();
        let smoother = [json!("gauss-seidel"), json!("red-black"), json!({ "kind": "multicolor", "colors": "sqrt3" })]
            [rng.usize(..3)]
        .clone();
        let lattice = json!([[1, 0], [2.0 * rng.f64() - 1.0, 0.5 + rng.f64()]]);
        let keys = json!({ "lattice": lattice, "smoother": smoother, "cycle": { "coarsening": coarsening, "low": "brillouin" } });
        let [supremum, sampled] = [Sampling::Supremum, Sampling::Resolution(240, Grid::Midpoint)]
            .map(|sampling| laplacian(2, keys.clone()).factor(Objective::Smoothing, sampling).unwrap().factor);
        assert!((sampled - 1e-9..sampled + 0.02).contains(&supremum), "{supremum} for {sampled}: {keys}");
    }
}

#[test]
fn a_period_as_a_matrix_has_the_spectrum_of_its_rectangle() {
    let of = |period: Value| {
        let reaction = json!({ "period": period, "offset": [0, 0], "value": "1 + mod(x + 2*y, 5)" });
        laplacian(
            2,
            json!({ "operator": [{ "stencil": [[0, -1, 0], [-2, 5, -1], [0, -1, 0]] }, reaction], "smoother": "gauss-seidel" }),
        )
    };
    let (skew, square) = (of(json!([[1, 2], [-2, 1]])), of(json!(5)));
    assert_eq!(symbol(&skew, "A", &[0.1, 0.2], Basis::Phi).nrows(), 5);
    let [a, b] = [skew, square].map(|case| case.eigenvalues("smoother", 10, Grid::Vertex).unwrap());
    for power in 1..5 {
        let [a, b] =
            [&a, &b].map(|values| values.iter().map(|z| z.powi(power)).sum::<lfakit::num_complex::Complex64>());
        assert!((a - b).norm() < 1e-10, "{a} is not {b}");
    }
}

#[test]
fn red_black_coarsening_is_a_direct_solver_in_every_dimension() {
    for dimension in 1..=3 {
        let case = laplacian(dimension, json!({ "cycle": { "coarsening": "red-black", "coarse": "galerkin" } }));
        assert!(sampled(&case, 8) < 1e-7, "{dimension}");
    }
    // Jacobi has 1 − ω (1 − Σ cos θ / 3), which outside the truncated octahedron is largest at (π, π/4, π/4).
    let case = laplacian(3, json!({ "smoother": jacobi(0.5), "cycle": { "coarsening": "red-black" } }));
    assert_close(
        case.smoothing().unwrap().factor,
        0.5 + (2.0 * (PI / 4.0).cos() - 1.0) / 6.0,
        1e-7,
        "face-centred cubes",
    );
}

#[test]
fn lattices_validate_on_periodic_matrices() {
    for (name, case, cells) in [
        ("triangles", builtin("triangular"), 12),
        ("√3", with("triangular", "gauss-seidel", json!({ "coarsening": "sqrt3", "levels": 3 })), 18),
        ("red-black", with("red-black-coarsening", "red-black", json!({ "levels": 4, "shape": "W" })), 16),
        ("Galerkin", with("red-black-coarsening", "ilu", json!({ "levels": 3, "coarse": "galerkin" })), 16),
        ("graphene", builtin("graphene"), 12),
        (
            "cubes",
            laplacian(
                3,
                json!({ "smoother": "gauss-seidel", "cycle": { "coarsening": "red-black", "coarse": "galerkin" } }),
            ),
            4,
        ),
    ] {
        assert_validates(&case, Some(cells), name);
    }
}

#[test]
fn a_grid_that_the_sublattice_does_not_tile_is_refused() {
    for command in ["solve", "validate", "export"] {
        let folder = tempfile::tempdir().unwrap();
        let ran = lfa(folder.path(), &format!("{command} triangular --coarsening sqrt3 --cells 16"));
        assert!(ran.status == 2 && ran.stderr.contains("use a multiple of 3"), "{command}: {}", ran.stderr);
    }
}

#[test]
fn bad_bases_are_refused() {
    let refused = |keys: Value, words: &[&str]| assert_refused(&laplacian(2, keys), words);
    refused(json!({ "lattice": [[1, 2], [2, 4]] }), &["lattice", "singular"]);
    refused(json!({ "lattice": [[1, 0]] }), &["lattice", "2 basis vector"]);
    refused(json!({ "lattice": [[1, 0], [1e-6, 1e-6]] }), &["lattice", "oblique cell"]);
    refused(json!({ "lattice": "triangle" }), &["lattice", "triangular"]);
    refused(json!({ "cycle": { "coarsening": [[1, 1], [2, 2]] } }), &["cycle.coarsening", "singular"]);
    refused(json!({ "cycle": { "coarsening": [[1, 0.5], [0, 2]] } }), &["cycle.coarsening[0][1]", "whole"]);
    refused(json!({ "cycle": { "coarsening": [[1, 1], [0, 1]] } }), &["cycle.coarsening", "must be coarsened"]);
    refused(json!({ "cycle": { "coarsening": "sqrt3" } }), &["cycle.coarse", "galerkin"]);
    refused(json!({ "lattice": "triangular", "cycle": { "coarsening": [2, 1] } }), &["cycle.coarse", "galerkin"]);
    refused(
        json!({ "cycle": { "coarsening": "red-black", "prolongation": "edge" } }),
        &["cycle.prolongation", "each axis"],
    );
}
