//! Walls, rectangles and varying coefficients, against matrices written by hand and manufactured solutions.

use std::f64::consts::PI;

use lfakit::nalgebra::DMatrix;
use lfakit::{
    Boundary, Case, ErrorKind, Krylov, Problem, RightHandSide, Solution, SolutionField, SolveOptions, Validation,
    ValidationOptions, Verdict,
};
use serde_json::{Value, json};

use crate::common::*;

pub fn problem(shape: &[usize], boundaries: &str, rhs: &[&str]) -> Problem {
    let mut problem = Problem::new(shape[0]);
    (problem.shape, problem.boundaries) = (shape.to_vec(), Some(boundaries.parse().unwrap()));
    if !rhs.is_empty() {
        problem.rhs = RightHandSide::Formulas(rhs.iter().map(|&f| f.into()).collect());
    }
    problem
}

pub fn matrix(case: &Case, problem: &Problem, name: &str) -> DMatrix<f64> {
    let sparse = case.assemble(problem).unwrap().matrix(name).unwrap();
    let mut matrix = DMatrix::zeros(sparse.rows, sparse.columns);
    sparse.entries.iter().for_each(|&(row, column, value)| matrix[(row, column)] = value.re);
    matrix
}

#[track_caller]
fn solved(case: &Case, problem: &Problem) -> Solution {
    let mut options = SolveOptions::default();
    options.tolerance = 1e-10;
    let solution = case.solve(problem, &options).unwrap();
    assert!(solution.converged, "{}, {}: {:?}", case.name(), solution.boundaries, solution.residuals);
    solution
}

fn validated(case: &Case, shape: &[usize], boundaries: &str) -> Validation {
    let mut options = ValidationOptions::default();
    (options.shape, options.boundaries) = (shape.to_vec(), Some(boundaries.parse().unwrap()));
    case.validate(&options).unwrap()
}

/// The largest error of a field in two dimensions.
fn error(field: &SolutionField, exact: impl Fn(f64, f64) -> f64) -> f64 {
    let error_at = |(k, value): (usize, &lfakit::num_complex::Complex64)| {
        let [i, j] = [k % field.shape[0], k / field.shape[0]].map(|index| index as f64);
        let [x, y] = [0, 1].map(|axis| field.origin[axis] + i * field.steps[0][axis] + j * field.steps[1][axis]);
        (value.re - exact(x, y)).abs()
    };
    field.values.iter().enumerate().map(error_at).fold(0.0, f64::max)
}

#[track_caller]
fn assert_order(order: f64, what: impl std::fmt::Display, error_on: impl Fn(usize) -> f64) {
    let errors = [16, 32].map(error_on);
    assert_close((errors[0] / errors[1]).log2(), order, 0.1 * order, format!("{what}: the order from {errors:?}"));
}

fn diffusion(position: &str, parameters: Value) -> Case {
    case(&json!({
        "version": 1, "dimension": 2, "parameters": parameters, "fields": { "u": position }, "smoother": "zebra",
        "operator": [{ "scale": "1/h1^2", "stencil": [[-1, 2, -1]] }, { "scale": "1/h2^2", "stencil": [[-1], [2], [-1]] }],
    }))
}

#[test]
fn ghosts_are_mirror_images() {
    let (second, fourth) = (json!([-1, 2, -1]), json!([1, -4, 6, -4, 1]));
    for (position, stencil, boundary, name, rows, entries) in [
        ("cell", &second, "dirichlet", "A", 4, &[3, -1, 0, 0, -1, 2, -1, 0, 0, -1, 2, -1, 0, 0, -1, 3][..]),
        ("cell", &second, "neumann", "A", 4, &[1, -1, 0, 0, -1, 2, -1, 0, 0, -1, 2, -1, 0, 0, -1, 1]),
        ("node", &second, "neumann", "Ac", 3, &[2, -2, 0, -1, 2, -1, 0, -2, 2]),
        ("node", &fourth, "dirichlet", "A", 3, &[5, -4, 1, -4, 6, -4, 1, -4, 5]),
        // The transfers, in quarters.
        ("cell", &second, "dirichlet", "P", 4, &[2, 0, 3, 1, 1, 3, 0, 2]),
        ("cell", &second, "neumann", "P", 4, &[4, 0, 3, 1, 1, 3, 0, 4]),
        ("node", &second, "neumann", "R", 3, &[2, 2, 0, 0, 0, 0, 1, 2, 1, 0, 0, 0, 0, 2, 2]),
    ] {
        let line = case(&json!({ "version": 1, "dimension": 1, "fields": { "u": position }, "operator": stencil }));
        let found = matrix(&line, &problem(&[4], boundary, &[]), name) * if name.starts_with('A') { 1.0 } else { 4.0 };
        let expected = DMatrix::from_row_slice(rows, entries.len() / rows, entries).map(f64::from);
        assert_eq!(found, expected, "{name} for {position}s, {boundary}");
    }
}

/// The domain is 1 × ¾, with cells that are half as tall again as wide.
#[test]
fn every_boundary_gives_second_order_on_a_rectangle() {
    let kinds = [("dirichlet", "sin", 1.0, 0.0), ("neumann", "cos", 1.0, PI / 2.0), ("periodic", "sin", 2.0, 0.0)];
    for (position, (x, y)) in ["node", "cell", "x-face"]
        .into_iter()
        .flat_map(|position| kinds.into_iter().flat_map(move |x| kinds.into_iter().map(move |y| (position, (x, y)))))
    {
        let case = diffusion(position, json!({ "h1": "1/8", "h2": "3/16" }));
        let (boundaries, k) = (format!("{},{}", x.0, y.0), [PI * x.2, PI * y.2 / 0.75]);
        let rhs = format!("{} * {}({}*x) * {}({}*y)", k[0] * k[0] + k[1] * k[1], x.1, k[0], y.1, k[1]);
        assert_order(2.0, format!("{position}s, {boundaries}"), |cells| {
            let solution = solved(&case, &problem(&[cells, cells / 2], &boundaries, &[&rhs]));
            assert!(solution.iterations <= 16, "{position}s, {boundaries}: {}", solution.iterations);
            // A periodic solution has any constant.
            let field = &solution.fields[0];
            let exact = |px: f64, py: f64| (k[0] * px + x.3).sin() * (k[1] * py + y.3).sin();
            let is_free = x.0 == "periodic" && y.0 == "periodic";
            let constant = if is_free { field.values[0].re - exact(field.origin[0], field.origin[1]) } else { 0.0 };
            error(field, |x, y| exact(x, y) + constant)
        });
    }
}

#[test]
fn a_level_keeps_the_ratio_of_the_widths() {
    let tall = diffusion("node", json!({ "h1": "1/64", "h2": "1/16" })).with_option("smoother", "red-black").unwrap();
    assert_eq!(tall.solve(&Problem::new(64), &SolveOptions::default()).unwrap().iterations, 71);
    let a = matrix(&tall, &Problem::new(4), "A");
    assert_eq!((a[(0, 1)], a[(0, 3)]), (-16.0, -1.0));
    assert_close(assert_validates(&tall, None, "periodic"), 0.785, 1e-3, "the two-grid factor");
}

/// The stream function is sin²πx sin²πy / π, and p = cos πx cos πy.
#[test]
fn stokes_with_no_slip_walls_has_second_order() {
    let rhs = [
        "2*pi^2*sin(2*pi*y)*(1 - 2*cos(2*pi*x)) - pi*sin(pi*x)*cos(pi*y)",
        "-2*pi^2*sin(2*pi*x)*(1 - 2*cos(2*pi*y)) - pi*cos(pi*x)*sin(pi*y)",
        "0",
    ];
    let exact: [fn(f64, f64) -> f64; 3] = [
        |x, y| (PI * x).sin().powi(2) * (2.0 * PI * y).sin(),
        |x, y| -(PI * y).sin().powi(2) * (2.0 * PI * x).sin(),
        |x, y| (PI * x).cos() * (PI * y).cos(),
    ];
    for (field, exact) in exact.into_iter().enumerate() {
        assert_order(2.0, field, |cells| {
            error(&solved(&builtin("stokes-mac"), &problem(&[cells], "dirichlet", &rhs)).fields[field], exact)
        });
    }
    let a = matrix(&builtin("stokes-mac"), &problem(&[4], "dirichlet", &[]), "A");
    assert_eq!((a.nrows(), &a), (12 + 12 + 16, &a.transpose()));
}

/// With −u″ = 1 between two walls, u = y (1 − y)/2. The ghosts shift the parabola by h²/8.
#[test]
fn a_periodic_channel_has_the_parabolic_flow() {
    let flow = solved(&builtin("stokes-mac"), &problem(&[16], "periodic,dirichlet", &["1", "0", "0"]));
    assert!(error(&flow.fields[0], |_, y| y * (1.0 - y) / 2.0 + 1.0 / (8.0 * 256.0)) < 1e-9);
    assert!(error(&flow.fields[2], |_, _| 0.0) < 1e-8);
}

/// The velocity (sin πx cos πy, −cos πx sin πy) slips along the walls.
#[test]
fn conditions_go_by_field_in_a_case_file() {
    let boundary = json!({ "u": ["dirichlet", "neumann"], "v": "neumann,dirichlet" });
    let slip = variant("stokes-mac", json!({ "boundary": boundary }));
    assert_order(2.0, "free slip", |cells| {
        let mut problem =
            problem(&[cells], "periodic", &["2*pi^2*sin(pi*x)*cos(pi*y)", "-2*pi^2*cos(pi*x)*sin(pi*y)", "0"]);
        problem.boundaries = None;
        error(&solved(&slip, &problem).fields[0], |x, y| (PI * x).sin() * (PI * y).cos())
    });
}

/// For typed finite element stencils the mirror images give the natural condition.
#[test]
fn typed_elements_keep_their_order_with_neumann_walls() {
    let f = "2*pi^2*cos(pi*x)*cos(pi*y)";
    assert_order(4.0, "Q2", |cells| {
        let solution = solved(&builtin("q2-laplace"), &problem(&[cells / 2], "neumann", &[f; 4]));
        error(&solution.fields[0], |x, y| (PI * x).cos() * (PI * y).cos())
    });
    // The gradient of cos πx cos πy has no curl, so it solves curl curl u + u = u with the natural condition.
    let edges = builtin("curl-curl").with("gamma", 1).unwrap();
    assert_order(2.0, "edges", |cells| {
        let solution = solved(&edges, &problem(&[cells], "neumann", &["sin(pi*x)*cos(pi*y)", "cos(pi*x)*sin(pi*y)"]));
        let [a, g] = ["A", "G"].map(|name| matrix(&edges, &problem(&[4], "neumann", &[]), name));
        assert!((a * &g - matrix(&edges, &problem(&[4], "neumann", &[]), "M") * g).norm() < 1e-12);
        let curled = solved(
            &edges,
            &problem(&[cells], "neumann", &["(2*pi^2 + 1)*sin(pi*x)*cos(pi*y)", "-(2*pi^2 + 1)*cos(pi*x)*sin(pi*y)"]),
        );
        [solution, curled].iter().map(|s| error(&s.fields[0], |x, y| (PI * x).sin() * (PI * y).cos())).sum()
    });
}

#[test]
fn a_right_hand_side_outside_the_range_is_an_error() {
    let convection = builtin("convection-diffusion").with("eps", 0.5).unwrap();
    for (case, boundaries, rhs) in [
        (builtin("poisson-2d"), "neumann", &["1"][..]),
        (builtin("poisson-2d"), "periodic", &["1"]),
        (builtin("poisson-1d"), "neumann", &["cos(pi*x) + 1e-5"]),
        (builtin("stokes-mac"), "dirichlet", &["1", "1", "1"]),
        // Its left null vector is not constant, so the mean zero is not enough.
        (convection, "neumann", &["x - 0.5"]),
    ] {
        for krylov in [Krylov::None, Krylov::Gmres] {
            let mut options = SolveOptions::default();
            options.krylov = krylov;
            let error = case.solve(&problem(&[16], boundaries, rhs), &options).unwrap_err();
            assert!(error.kind() == ErrorKind::Input && error.to_string().contains("null space"), "{error}");
        }
        assert_eq!(solved(&case, &problem(&[16], boundaries, &[])).rhs, "random-solution");
    }
    assert_eq!(solved(&builtin("stokes-mac"), &problem(&[16], "neumann", &[])).rhs, "random-solution");
    // Neither a method that does not converge nor the limit of rounding is the right-hand side's fault.
    let fitting = problem(&[16], "neumann", &["cos(pi*x)"]);
    let mut options = SolveOptions::default();
    options.tolerance = 1e-30;
    for case in [builtin("poisson-2d"), variant("poisson-2d", json!({ "cycle": { "pre": 0, "post": 0 } }))] {
        assert!(!case.solve(&fitting, &options).unwrap().converged);
    }
}

#[test]
fn walls_without_a_standard_closure_are_refused() {
    let off_centre = case(&json!({ "version": 1, "dimension": 1, "fields": { "u": [0.25] }, "operator": [-1, 2, -1] }));
    let (squares, triangles) = (builtin("poisson-2d"), triangles(json!({})));
    for (case, shape, boundaries, cause) in [
        (&builtin("safe"), &[8][..], "neumann", "Neumann walls across x are not defined"),
        (&triangles, &[8], "neumann", "the lattice is not its own mirror image"),
        (&off_centre, &[8], "dirichlet", "not their own mirror image"),
        (&squares, &[8], "dirichlet,neumann,periodic", "one for each of 2 direction(s), not 3"),
        (&squares, &[8], "v: neumann", "`v`"),
        (&squares, &[8, 7], "dirichlet", "7 cells along y do not fit"),
        (&squares, &[8, 8, 8], "dirichlet", "cells: needs one number"),
        (&builtin("stokes-mac"), &[8], "u: periodic; v: dirichlet", "periodic for some fields, but not for all"),
    ] {
        let error = case.assemble(&problem(shape, boundaries, &[])).err().unwrap().to_string();
        assert!(error.contains(cause), "{error}");
    }
}

/// Reflection turns Neumann's problem into a part of the periodic one on twice the domain, so LFA is exact for it.
#[test]
fn validation_between_walls_and_on_rectangles() {
    let jacobi = variant("poisson-2d", json!({ "smoother": { "kind": "jacobi", "weight": 0.8 } }));
    for boundaries in ["neumann", "dirichlet,periodic", "neumann,periodic"] {
        let result = validated(&jacobi, &[32, 16], boundaries);
        assert!(result.verdict == Verdict::Agrees && result.measured <= 0.36 + 1e-9, "{boundaries}: {result:?}");
        assert_close(result.transient.unwrap(), 0.36, 0.02, boundaries);
    }
    for model in ["rotated-diffusion", "stokes-mac", "safe"] {
        let result = validated(&builtin(model), &[16, 8], "periodic");
        assert!(result.verdict == Verdict::Agrees && result.transient.is_none(), "{model}: {result:?}");
    }
}

/// The Laplacian on equilateral triangles.
fn triangles(cycle: Value) -> Case {
    case(&json!({
        "version": 1, "dimension": 2, "parameters": { "h": "1/8" }, "lattice": "triangular", "cycle": cycle,
        "operator": { "scale": "2/(3*h^2)", "stencil": [[0, -1, -1], [-1, 6, -1], [-1, -1, 0]] }, "smoother": "gauss-seidel",
    }))
}

/// In the coordinates a = x + y/√3 and b = 2y/√3 of the parallelogram, Δ = 4/3 (∂ₐ² + ∂ₐ∂_b + ∂_b²).
#[test]
fn a_parallelogram_of_triangles_has_second_order() {
    let (a, b) = ("pi*(x + y/sqrt(3))", "pi*2*y/sqrt(3)");
    let rhs = format!("4/3*pi^2*(2*sin({a})*sin({b}) - cos({a})*cos({b}))");
    let exact = |x: f64, y: f64| (PI * (x + y / 3f64.sqrt())).sin() * (PI * 2.0 * y / 3f64.sqrt()).sin();
    let sqrt3 = |coarse: &str| json!({ "coarsening": "sqrt3", "coarse": coarse });
    for cycle in [json!({ "prolongation": "simplex" }), sqrt3("galerkin"), sqrt3("rediscretize")] {
        assert_order(2.0, &cycle, |cells| {
            let solution = solved(&triangles(cycle.clone()), &problem(&[cells / 8 * 9], "dirichlet", &[&rhs]));
            assert!(solution.iterations < 20 && solution.grids > 1, "{cycle}: {}", solution.iterations);
            error(&solution.fields[0], exact)
        });
    }
}

/// The coarse grid is turned by 45°. Its corners and every second node of a wall are coarse.
#[test]
fn red_black_coarsening_respects_the_walls() {
    for (coarse, boundaries, count) in
        [("rediscretize", "dirichlet", 25), ("galerkin", "neumann", 41), ("rediscretize", "neumann,periodic", 36)]
    {
        let case = variant("poisson-2d", json!({ "cycle": { "coarsening": "red-black", "coarse": coarse } }));
        let p = matrix(&case, &problem(&[8], boundaries, &[]), "P");
        assert_eq!(p.ncols(), count);
        assert!(boundaries == "dirichlet" || p.column_sum().iter().all(|&sum| sum == 1.0));
        let result = validated(&case, &[32], boundaries);
        assert!(result.verdict == Verdict::Agrees && result.measured <= result.predicted + 1e-9, "{result:?}");
        assert!(solved(&case, &problem(&[32], boundaries, &[])).grids >= 8);
    }
}

#[test]
fn the_transient_approaches_the_prediction() {
    let share = |eps: f64, cells: usize| {
        let mut options = ValidationOptions::default();
        (options.cells, options.boundary, options.cycles) = (Some(cells), Boundary::Dirichlet, 10);
        let result = builtin("safe").with("eps", eps).unwrap().validate(&options).unwrap();
        result.transient.unwrap() / result.predicted
    };
    assert_close(share(1.0, 128), 1.0, 0.02, "diffusion");
    let shares = [64, 128, 256].map(|cells| share(1e-4, cells));
    assert!(shares.is_sorted() && (0.55..1.0).contains(&shares[2]), "{shares:?}");
}

fn layered(coarse: &str, parameters: Value) -> Case {
    case(&json!({
        "version": 1, "dimension": 2, "parameters": parameters, "smoother": "red-black", "cycle": { "coarse": coarse },
        "operator": { "scale": "1/h^2", "stencil": [[0, "-mid", 0], ["-west", "west + east + 2*mid", "-east"], [0, "-mid", 0]] },
    }))
}

/// The maximum is from SciPy's direct solver.
#[test]
fn an_interface_has_the_reference_s_maximum() {
    let (west, east) = ("if(x - h/2 < 0.5, 1, 1000)", "if(x + h/2 < 0.5, 1, 1000)");
    let case = layered("galerkin", json!({ "h": "1/32", "west": west, "east": east, "mid": "(west + east)/2" }));
    let values = solved(&case, &Problem::new(32)).fields.swap_remove(0).values;
    assert_close(values.iter().fold(0.0, |most, value| value.re.max(most)), 0.028498, 1e-6, "max u");
    let [a, p, r, coarse] = ["A", "P", "R", "Ac"].map(|name| matrix(&case, &Problem::new(8), name));
    assert!((r * a * p - &coarse).norm() < 1e-14 * coarse.norm());
}

#[test]
fn smooth_coefficients_give_second_order_and_their_worst_frozen_factor() {
    // −((1 + 3x) u_x)_x − u_yy, whose anisotropy is greatest at x = 1.
    let parameters = json!({ "h": "1/32", "west": "1 + 3*(x - h/2)", "east": "1 + 3*(x + h/2)", "mid": 1 });
    let rhs = "(pi^2*(2 + 3*x)*sin(pi*x) - 3*pi*cos(pi*x))*cos(pi*y)";
    for coarse in ["rediscretize", "galerkin"] {
        assert_order(2.0, coarse, |cells| {
            let solution =
                solved(&layered(coarse, parameters.clone()), &problem(&[cells], "dirichlet,neumann", &[rhs]));
            error(&solution.fields[0], |x, y| (PI * x).sin() * (PI * y).cos())
        });
    }
    let result = validated(&layered("galerkin", parameters.clone()), &[32], "dirichlet");
    assert_eq!(result.warnings, [""; 0]);
    assert_close(result.frozen_at.unwrap()[0], 31.0 / 32.0, 1e-12, "the worst place");
    // Red-black Gauss-Seidel damps the mode along the weak direction by (a/(1 + a))² in each of its two steps.
    assert_close(result.predicted, (3.906_f64 / 4.906).powi(4), 0.01, "the frozen factor");
    assert!((0.7 * result.predicted..result.predicted).contains(&result.measured), "{}", result.measured);

    // A coefficient need have a value only where an equation uses it.
    let radial = layered("rediscretize", json!({ "h": "1/8", "west": "1 - h/(2*x)", "east": "1 + h/(2*x)", "mid": 1 }));
    solved(&radial, &Problem::new(16));
    let error = radial.solve(&problem(&[16], "neumann", &[]), &SolveOptions::default()).unwrap_err();
    assert!(error.to_string().contains("no finite value in the equation of `u` at [0.0, 0.0]"), "{error}");
}
