//! Incomplete factorisations, Schwarz, saddle point and polynomial smoothers, operator algebra, and levels.
//!
//! Figures with nine digits come from NumPy programs that were written for this project and share nothing with it.
//! They are searches, good to about 1e-6.

use lfakit::{Basis, Case};
use serde_json::{Value, json};

use crate::common::*;

/// Checks the smoothing factor of one step, and two-grid factors by their steps before and after.
#[track_caller]
pub fn assert_factors(
    case: &Case,
    smoothing: Option<f64>,
    two_grid: &[([usize; 2], f64)],
    what: impl std::fmt::Display,
) {
    let with = |[pre, post]: [usize; 2]| case.with_option("pre", pre).unwrap().with_option("post", post).unwrap();
    if let Some(expected) = smoothing {
        assert_close(with([1, 0]).smoothing().unwrap().factor, expected, 2e-6, format!("smoothing of {what}"));
    }
    for &(steps, expected) in two_grid {
        assert_close(with(steps).two_grid().unwrap().factor, expected, 2e-6, format!("{steps:?} of {what}"));
    }
}

#[track_caller]
pub fn assert_refused(case: &Case, words: &[&str]) {
    let message = case.two_grid().expect_err(words[0]).to_string();
    assert!(words.iter().all(|word| message.contains(word)), "{words:?} are not all in: {message}");
}

fn poisson(smoother: Value) -> Case {
    variant("poisson-2d", json!({ "smoother": smoother, "cycle": { "restriction": "full-weighting" } }))
}

fn stokes(smoother: Value) -> Case {
    variant("stokes-mac", json!({ "smoother": smoother }))
}

fn scalar(stencil: Value, smoother: Value) -> Case {
    let dimension = if stencil[0].is_array() { 2 } else { 1 };
    let operator = json!({ "scale": "1/h^2", "stencil": stencil });
    case(
        &json!({ "version": 1, "dimension": dimension, "parameters": { "h": 1 }, "operator": operator, "smoother": smoother }),
    )
}

fn anisotropic([x, y]: [f64; 2], smoother: Value) -> Case {
    scalar(json!([[0, -y, 0], [-x, 2.0 * (x + y), -x], [0, -y, 0]]), smoother)
}

#[track_caller]
fn assert_same_symbol(name: &str, a: &Case, b: &Case) {
    let [a, b] = [a, b].map(|case| symbol(case, name, &[0.4, -1.1][..case.dimension()], Basis::Phi));
    assert!((&a - &b).norm() < 1e-11 * (1.0 + a.norm()), "{a} is not {b}");
}

#[test]
fn ilu_has_the_reference_factors() {
    let fill = [[1, -1], [-1, 1]];
    let ilu = |points: usize, sigma: f64| json!({ "kind": "ilu", "sigma": sigma, "fill": fill[..points - 5] });
    assert_factors(&poisson(ilu(5, 0.0)), Some(0.203517128), &[([1, 0], 0.171572875), ([1, 1], 0.063009524)], 5);
    assert_factors(&poisson(ilu(7, 0.0)), Some(0.125885946), &[([1, 0], 0.125885946), ([1, 1], 0.020844866)], 7);
    for (strengths, points, sigma, smoothing, two_grid) in [
        ([0.01, 1.0], 5, 0.0, 0.767552361, 0.767552354),
        ([0.01, 1.0], 5, 1.0, 0.45371847, 0.452488688),
        ([0.01, 1.0], 7, 0.0, 0.170896148, 0.170896148),
        ([1.0, 0.01], 7, 0.0, 0.607001362, 0.607001357),
    ] {
        assert_factors(&anisotropic(strengths, ilu(points, sigma)), Some(smoothing), &[([1, 0], two_grid)], smoothing);
    }
}

/// With five points the pivot is d = x + y + √(2xy), and the dropped entries are xy/d.
#[test]
fn ilu_finds_a_limit_that_elimination_is_slow_to_reach() {
    for x in [1e-2, 1e-6, 1e-12] {
        let (case, theta) = (anisotropic([x, 1.0], json!("ilu")), [1.0, 0.0]);
        let rest = 2.0 * x / (x + 1.0 + (2.0 * x).sqrt()) * f64::cos(theta[0] - theta[1]);
        let expected = rest / (rest + 2.0 * x * (1.0 - f64::cos(theta[0])));
        // The typed diagonal is rounded, but its row sum is made exact.
        assert_close(symbol(&case, "smoother", &theta, Basis::Phi)[0].re, expected, 1e-11, x);
    }
    // In one dimension nothing is dropped, and the pivots tend to their limit like 1/n.
    assert!(symbol(&scalar(json!([-1, 2, -1]), json!("ilu")), "smoother", &[1.0], Basis::Phi)[0].norm() < 1e-14);
}

#[test]
fn ilu_and_schwarz_in_another_direction_are_mirror_images() {
    for kind in ["ilu", "schwarz"] {
        let mirrored =
            scalar(json!([[0, -1, 0], [-3, 7, -1], [0, -2, 0]]), json!({ "kind": kind, "direction": ["-y", "+x"] }));
        let plain = scalar(json!([[0, -1, 0], [-1, 7, -2], [0, -3, 0]]), json!(kind));
        let [a, b] = [(mirrored, [0.4, 1.3]), (plain, [-1.3, 0.4])]
            .map(|(case, theta)| symbol(&case, "smoother", &theta, Basis::Phi));
        assert!((a - b).norm() < 1e-13, "{kind}");
    }
}

#[test]
fn schwarz_has_the_reference_factors() {
    for (side, smoothing, two_grid) in [(2, 0.265212081, 0.170783504), (3, 0.181748389, 0.136032758)] {
        assert_factors(
            &poisson(json!({ "kind": "schwarz", "block": [side, side] })),
            Some(smoothing),
            &[([1, 0], two_grid)],
            side,
        );
    }
    let splines = case(&json!({
        "version": 1, "dimension": 1, "fields": { "u": "cell" }, "operator": ["-1/6", "-1/3", 1, "-1/3", "-1/6"],
        "smoother": { "kind": "schwarz", "block": 3 }, "cycle": { "coarse": "galerkin" },
    }));
    assert_factors(&splines, Some(0.175713184), &[([1, 0], 0.126478703)], "splines");
    for (local, weight, smoothing, two_grid) in [
        ("full", 0.7, 0.568215893, 0.295900618),
        ("full", 1.0, 0.709306149, 0.446110396),
        ("diagonal", 0.7, 0.527402462, 0.256344244),
    ] {
        let vanka = stokes(json!({ "kind": "schwarz", "patch": "cell", "local": local, "weight": weight }));
        assert_factors(&vanka, Some(smoothing), &[([1, 1], two_grid)], format!("{local} Vanka {weight}"));
    }
}

#[test]
fn schwarz_without_overlap_is_block_gauss_seidel() {
    let schwarz = poisson(
        json!({ "kind": "schwarz", "block": [2, 3], "stride": [2, 3], "weight": 1.2, "direction": "symmetric" }),
    );
    let blocks =
        poisson(json!({ "kind": "block-gauss-seidel", "block": [2, 3], "weight": 1.2, "direction": "symmetric" }));
    assert_same_symbol("smoother", &schwarz, &blocks);
}

#[test]
fn saddle_point_smoothers_have_the_reference_factors() {
    let jacobi = json!({ "kind": "jacobi", "weight": 0.8 });
    let mass = json!({ "row": ["u", "v"], "scale": "h^2/36", "stencil": [[1, 4, 1], [4, 16, 4], [1, 4, 1]] });
    for (smoother, smoothing, two_grid) in [
        (json!({ "kind": "braess-sarazin", "alpha": 1.25 }), 0.6, 0.36),
        (json!({ "kind": "braess-sarazin", "weight": 0.8 }), 0.6, 0.36),
        (json!({ "kind": "braess-sarazin", "alpha": 1.25, "schur": jacobi }), 0.6, 0.36),
        (json!({ "kind": "braess-sarazin", "alpha": 1.5, "weight": 1.1, "schur": jacobi }), 0.633333333, 0.401111111),
        (json!({ "kind": "braess-sarazin", "weight": 0.75, "preconditioner": mass }), 0.333333333, 0.111111111),
        (json!({ "kind": "uzawa", "alpha": 1.25, "sigma": 0.25 }), 0.774596669, 0.6),
        (json!({ "kind": "uzawa", "sigma": 1.4, "smoother": "symmetric-gauss-seidel" }), 0.5, 0.207191443),
    ] {
        assert_factors(&stokes(smoother.clone()), Some(smoothing), &[([1, 1], two_grid)], smoother);
    }
}

#[test]
fn fourth_kind_polynomials_have_the_reference_factors() {
    for (polynomial, degree, smoothing, two_grid) in [
        ("fourth", 2, 0.25, 0.122219621),
        ("fourth", 3, 0.233018616, 0.075393903),
        ("fourth", 4, 0.222222222, 0.049382716),
        ("optimal-fourth", 2, 0.386271243, 0.163772825),
    ] {
        let case =
            poisson(json!({ "kind": "chebyshev", "polynomial": polynomial, "degree": degree, "bounds": [0, 2] }));
        assert_factors(&case, Some(smoothing), &[([1, 1], two_grid)], format!("{polynomial} {degree}"));
    }
}

/// Jacobi on the second difference has the eigenvalues 1 − cos θ, so the symbol traces the polynomial.
#[test]
fn the_optimal_polynomial_equioscillates_at_every_degree() {
    for degree in [1, 5, 20] {
        let case = scalar(
            json!([-1, 2, -1]),
            json!({ "kind": "chebyshev", "polynomial": "optimal-fourth", "degree": degree, "bounds": [0, 2] }),
        );
        let constant = |k: usize| {
            let theta = std::f64::consts::PI * k as f64 / 1000.0;
            let p = symbol(&case, "smoother", &[theta], Basis::Phi)[0].re;
            (1.0 - theta.cos()) * p * p / (1.0 - p * p)
        };
        let values: Vec<f64> = (1..=1000).map(constant).collect();
        let peaks = values.windows(3).filter(|three| three[1] > three[0].max(three[2])).map(|three| three[1]);
        let level = peaks.chain([values[0]]).filter(|peak| (peak / values[999] - 1.0).abs() < 2e-3);
        assert_eq!(level.count(), degree);
    }
}

#[test]
fn relative_bounds_follow_the_largest_eigenvalue_of_each_level() {
    // D⁻¹A reaches 2 for five points, and its Galerkin product [1 2 1; 2 −12 2; 1 2 1] reaches 4/3.
    let chebyshev = |key: &str, top: f64| json!({ "kind": "chebyshev", "degree": 2, key: [0.2 * top, top] });
    let with = |smoother: Value, second: Value| {
        variant(
            "poisson-2d",
            json!({ "smoother": smoother, "cycle": { "coarse": "galerkin", "restriction": "full-weighting", "coarser": [second, {}] } }),
        )
    };
    let absolute = with(chebyshev("bounds", 2.0), json!({ "smoother": chebyshev("bounds", 4.0 / 3.0) }));
    assert_same_symbol("two-grid", &with(chebyshev("relative-bounds", 1.0), json!({})), &absolute);
}

#[test]
fn chebyshev_takes_any_smoother_and_a_weight() {
    let at = |smoother: Value| symbol(&poisson(smoother), "smoother", &[0.4, 2.0], Basis::Phi)[0];
    let x = 1.0 - at(json!("ssor"));
    let y = (1.2 - 2.0 * x) / 0.8;
    let polynomial = (2.0 * y * y - 1.0) / (2.0 * 1.5 * 1.5 - 1.0);
    let found = at(json!({ "kind": "chebyshev", "degree": 2, "bounds": [0.2, 1], "smoother": "ssor", "weight": 0.9 }));
    assert!((found - (1.0 - 0.9 * (1.0 - polynomial))).norm() < 1e-13);
}

#[test]
fn preconditioners_spell_out_the_named_smoothers() {
    let richardson = |expression: &str| json!({ "kind": "richardson", "preconditioner": expression });
    for (expression, named) in [
        ("0.8*inv(diag(A))", json!({ "kind": "jacobi", "weight": 0.8 })),
        ("inv(diag(A) + lower(A))", json!("gauss-seidel")),
        ("inv(diag(A)/1.3 + upper(A))", json!({ "kind": "sor", "weight": 1.3, "direction": "backward" })),
        ("inv(diag(A) + lower(A))' * diag(A) * inv(A - upper(A))", json!("ssor")),
        ("inv(A + lower(A) * inv(diag(A)) * upper(A))", json!("ssor")),
    ] {
        assert_same_symbol("smoother", &poisson(richardson(expression)), &poisson(named));
    }
    let mut velocities = richardson("inv(diag(A) + lower(A))");
    velocities["fields"] = json!(["u", "v"]);
    assert_same_symbol(
        "smoother",
        &stokes(velocities),
        &stokes(json!({ "kind": "gauss-seidel", "fields": ["u", "v"] })),
    );
    // Inverses within an inverse.
    let nested = json!({ "kind": "braess-sarazin", "preconditioner": "inv(diag(A) + lower(A))" });
    assert_same_symbol("smoother", &stokes(richardson("inv(diag(L) + lower(L) + G + G')")), &stokes(nested));
    assert_same_symbol(
        "smoother",
        &poisson(richardson("inv(2*inv(inv(A) + inv(A + A)))")),
        &poisson(richardson("0.75*inv(A)")),
    );
}

#[test]
fn names_in_a_file_win_over_built_in_ones() {
    let with = |operators: Value, smoother: Value| {
        case(&json!({
            "version": 1, "dimension": 1, "operators": operators, "operator": [-1, 2, -1],
            "smoothers": { "ilu": { "kind": "jacobi", "weight": 0.5 } }, "smoother": smoother,
        }))
    };
    let richardson = |expression: &str| json!({ "kind": "richardson", "preconditioner": expression });
    let jacobi = with(json!({}), json!("ilu"));
    assert_same_symbol("smoother", &with(json!({ "A": [4] }), richardson("inv(A)")), &jacobi);
    assert_same_symbol("smoother", &with(json!({ "B": "inv(D)/2", "D": "diag(A)" }), richardson("B")), &jacobi);
}

#[test]
fn a_table_of_names_is_a_block_operator() {
    let with = |operator: Value| {
        case(
            &json!({ "version": 1, "dimension": 1, "fields": ["u", "v"], "operators": { "L": [-1, 2, -3] }, "operator": operator }),
        )
    };
    let terms = json!([
        { "row": "u", "stencil": [-1, 2, -3] }, { "row": "u", "column": "v", "offset": 0, "value": 1 },
        { "row": "v", "stencil": [-6, 4, -2] },
    ]);
    assert_same_symbol("A", &with(json!([["L", "I"], [0, "2*L'"]])), &with(terms));
    assert_refused(&with(json!([["L", "I"]])), &["operator", "2×2"]);

    let mut file: Value =
        serde_json::from_str(Case::builtins().find(|case| case.0 == "stokes-mac").unwrap().1).unwrap();
    file["operator"] = json!([["L", 0, "G"], [0, "L", "G"], ["G'", "G'", 0]]);
    assert_same_symbol("A", &case(&file), &builtin("stokes-mac"));
    file["operator"][0][1] = json!("L");
    assert_refused(&case(&file), &["operator[0][1]", "`v`", "`u`"]);
}

#[test]
fn levels_have_their_own_parameters_smoothers_steps_and_coarsening() {
    let with = |cycle: Value| {
        variant(
            "poisson-1d",
            json!({ "parameters": { "omega": 0.6 }, "smoother": { "kind": "jacobi", "weight": "omega" }, "cycle": cycle }),
        )
    };
    // In one dimension a cycle with red-black relaxation is a direct solver, so the third level changes nothing.
    let exact = with(json!({ "coarser": [{ "smoother": "red-black" }, {}] }));
    assert_close(exact.two_grid().unwrap().factor, with(json!({})).two_grid().unwrap().factor, 1e-9, "exact below");

    let twice = json!({ "kind": "jacobi", "weight": 0.3, "repeat": 2 });
    let by_keys =
        with(json!({ "levels": 4, "coarser": [{ "parameters": { "omega": "omega/2" }, "pre": 2, "post": 2 }] }));
    assert_same_symbol("two-grid", &by_keys, &with(json!({ "coarser": [{ "smoother": twice }, {}, {}] })));

    // Without smoothing between them, two coarsenings are one.
    let skipping = |first: i32, second: i32| {
        with(json!({ "coarser": [{ "coarsening": first, "pre": 0, "post": 0 }, { "coarsening": second }] }))
    };
    assert_same_symbol("two-grid", &skipping(2, 3), &with(json!({ "coarsening": 6 })));
    assert_same_symbol("two-grid", &skipping(1, 2), &with(json!({})));

    let idle = with(json!({ "coarser": [{ "pre": 2 }] })).two_grid().unwrap().warnings;
    assert!(idle.concat().contains("`cycle.coarser[0].pre` has no effect"), "{idle:?}");
    assert_refused(&with(json!({ "coarser": [{ "parameters": { "h": 1 } }] })), &["cycle.coarser[0].parameters.h"]);
    assert_refused(
        &with(json!({ "coarser": [{ "parameters": { "omeg": 1 } }] })),
        &["cycle.coarser[0].parameters", "omega"],
    );
    assert_refused(
        &with(json!({ "coarser": [{ "smoother": "jacoby" }, {}] })),
        &["cycle.coarser[0].smoother", "jacobi"],
    );
}

#[test]
fn operator_dependent_interpolation_is_bilinear_for_constant_coefficients_and_exact_in_one_dimension() {
    let with = |prolongation: &str| variant("poisson-2d", json!({ "cycle": { "prolongation": prolongation } }));
    assert_same_symbol("two-grid", &with("operator-dependent"), &with("bilinear"));
    // Red-black relaxation leaves an error that solves the fine equations, as this interpolation does.
    let layers = case(&json!({
        "version": 1, "dimension": 1, "parameters": { "west": "10^mod(x, 4)", "east": "10^mod(x + 1, 4)" },
        "operator": { "period": 4, "stencil": ["-west", "west + east", "-east"] }, "smoother": "red-black",
        "cycle": { "coarse": "galerkin", "prolongation": "operator-dependent" },
    }));
    assert!(sampled(&layers, 32) < 1e-7);
}

#[test]
fn what_cannot_be_built_is_refused_with_its_cause() {
    let richardson = |expression: &str| json!({ "kind": "richardson", "preconditioner": expression });
    assert_refused(&scalar(json!([-1, 1.5, -1]), json!("ilu")), &["smoother", "no limit"]);
    assert_refused(&scalar(json!([[0, -1, 0], [-1, 2, -1], [0, -1, 0]]), json!("ilu")), &["smoother", "no limit"]);
    assert_refused(&stokes(json!({ "kind": "ilu", "fields": "p" })), &["smoother", "zero pivot"]);
    assert_refused(&poisson(json!({ "kind": "ilu", "fill": [[0.5, 0]] })), &["smoother.fill[0]"]);
    assert_refused(&stokes(json!({ "kind": "schwarz", "fields": "p" })), &["smoother", "singular"]);
    // A constant pressure pushes on none of the velocities inside a star.
    assert_refused(&stokes(json!({ "kind": "vanka", "patch": "star" })), &["smoother", "singular"]);
    assert_refused(&stokes(richardson("inv(diag(A))")), &["smoother.preconditioner", "`p`", "diagonal"]);
    assert_refused(&stokes(richardson("inv(diag(A) + lower(A))")), &["smoother.preconditioner", "`p`", "diagonal"]);
    assert_refused(&poisson(richardson("lower(inv(A))")), &["smoother.preconditioner", "stencil"]);
    assert_refused(&poisson(json!("uzawa")), &["smoother", "`constraints`"]);
    assert_refused(&stokes(json!({ "kind": "uzawa", "alpha": 0 })), &["smoother.alpha"]);
    assert_refused(
        &poisson(json!({ "kind": "multicolor", "colors": { "count": 4, "index": [2, 2] } })),
        &["colors.index", "colour 1"],
    );
    assert_refused(
        &variant("stokes-mac", json!({ "cycle": { "prolongation": "operator-dependent" } })),
        &["cycle.prolongation", "one field"],
    );
}

#[test]
fn a_formula_must_repeat_over_the_whole_domain() {
    let with = |value: &str, h: &str| {
        let reaction = json!({ "period": [2, 2], "offset": [0, 0], "value": value });
        let operator = json!([{ "stencil": [[0, -1, 0], [-1, 4, -1], [0, -1, 0]] }, reaction]);
        case(
            &json!({ "version": 1, "dimension": 2, "parameters": { "h": h }, "operator": operator, "smoother": "jacobi", "cycle": { "coarse": "galerkin" } }),
        )
    };
    for value in ["if(x < 0.5, 1, 1000)", "if(hypot(x - 0.3, y - 0.7) < 0.05, 1000, 1)"] {
        for h in ["1/32", "1/1000"] {
            assert_refused(&with(value, h), &["operator[1].value", value, "does not repeat"]);
        }
    }
    for value in ["1 + mod(floor(x/h), 2)", "1 + sin(pi*x/h)*cos(pi*y/h)", "abs(sin(pi*x/h))"] {
        with(value, "1/1000").symbol("A", &[1.0, 1.0], Basis::Phi).unwrap();
    }
}

#[test]
fn a_transfer_for_cells_on_nodes_draws_a_warning() {
    let warnings =
        |cycle: Value| variant("poisson-2d", json!({ "cycle": cycle })).two_grid().unwrap().warnings.concat();
    assert!(warnings(json!({ "prolongation": "cell-centered" })).contains("lies on the nodes"));
    assert_eq!(warnings(json!({ "prolongation": "constant", "coarse": "galerkin" })), "");
}

/// L and U are both singular on a periodic grid. The damped exact solve leaves 1 − ω of every mode.
#[test]
fn in_one_dimension_ilu_is_exact() {
    let case = variant("poisson-1d", json!({ "smoother": { "kind": "ilu", "weight": 0.6 } }));
    assert_close(assert_validates(&case, None, "ILU"), 0.16, 1e-6, "(1 − ω)²");
}

#[test]
fn the_unit_of_the_pressure_changes_no_measurement() {
    let with = |operator: &str| {
        let mut file = json!(builtin("stokes-mac").resolved());
        file["operator"] = json!(operator);
        file["smoother"] = json!({ "kind": "vanka", "patch": "cell", "weight": 0.7 });
        assert_validates(&case(&file), Some(24), operator)
    };
    assert_close(with("1e6*L + G + G'"), with("L + G + G'"), 1e-5, "ν = 1e6");
}
