//! Solves against reference iteration counts, manufactured solutions and dense algebra.

use lfakit::nalgebra::{DMatrix, DVector};
use lfakit::num_complex::Complex64;
use lfakit::{
    Assembly, Boundary, Case, Krylov, Outcome, Problem, RightHandSide, Solution, SolutionField, SolveOptions,
    ValidationOptions, Verdict,
};
use serde_json::json;

use crate::common::*;

fn example(eps: &str) -> Case {
    builtin("safe").with_all([("eps", eps), ("beta1", "y - 0.25"), ("beta2", "0.75 - x")]).unwrap()
}

fn problem(cells: usize, rhs: &[&str]) -> Problem {
    let mut problem = Problem::new(cells);
    problem.rhs = if rhs.is_empty() {
        RightHandSide::RandomSolution
    } else {
        RightHandSide::Formulas(rhs.iter().map(|&f| f.into()).collect())
    };
    problem
}

fn solve(case: &Case, problem: &Problem, krylov: Krylov) -> Solution {
    let mut options = SolveOptions::default();
    options.krylov = krylov;
    case.solve(problem, &options).unwrap()
}

fn converged(case: &Case, problem: &Problem) -> Solution {
    let solution = solve(case, problem, Krylov::None);
    assert!(solution.converged, "{:?}", solution.residuals);
    solution
}

#[test]
fn iteration_counts_match_the_reference() {
    for row in safe_reference("iterations") {
        let eps =
            if row["example"] == "jump" { format!("if(x <= 0.5, 1, {})", row["eps"]) } else { row["eps"].to_string() };
        let cells = 1 << row["level"].as_u64().unwrap();
        for (key, rhs, krylov) in [
            ("mg_f11", &["1", "1"][..], Krylov::None),
            ("gmres_f11", &["1", "1"], Krylov::Gmres),
            ("mg_random_solution", &[], Krylov::None),
            ("gmres_random_solution", &[], Krylov::Gmres),
        ] {
            // The finest level takes longest, and is checked in one way only.
            if cells < 512 || key == "mg_f11" {
                let solution = solve(&example(&eps), &problem(cells, rhs), krylov);
                assert!(solution.converged);
                assert_close(solution.iterations as f64, number(&row[key]), 1.0, format!("{key} of {row}"));
            }
        }
    }
}

#[test]
fn two_aligned_passes_need_the_reference_s_cycles() {
    for (eps, cells, expected) in [("1e-4", 64, 3), ("1e-4", 128, 3), ("1", 64, 5), ("1", 128, 6)] {
        assert_eq!(
            converged(&example(eps).with_option("sweeps", "aligned:2").unwrap(), &Problem::new(cells)).iterations,
            expected
        );
    }
}

#[test]
fn the_ablations_fail_as_the_paper_says() {
    let outcome = |eps, smoother, cells| {
        solve(&example(eps).with_option("smoother", smoother).unwrap(), &Problem::new(cells), Krylov::None)
    };
    assert_eq!(outcome("1", "downwind", 32).outcome, Outcome::IterationLimit);
    let diverging = outcome("1e-4", "hiptmair", 128);
    assert!(diverging.outcome == Outcome::Diverged && diverging.iterations < 20);
}

#[test]
fn giving_up_at_a_stall_keeps_the_outcome() {
    let mut stalls = 0;
    for (eps, krylov) in ["1", "1e-2", "1e-4"].into_iter().flat_map(|eps| [(eps, Krylov::None), (eps, Krylov::Gmres)]) {
        let case = example(eps).with_option("smoother", "downwind").unwrap();
        let mut options = SolveOptions::default();
        (options.krylov, options.stop_at_stall) = (krylov, true);
        let (early, full) = (case.solve(&Problem::new(64), &options).unwrap(), solve(&case, &Problem::new(64), krylov));
        assert_eq!(early.outcome, full.outcome);
        assert_eq!(early.stalled, early.iterations < full.iterations);
        stalls += usize::from(early.iterations < 25 && early.stalled);
    }
    assert_eq!(stalls, 1, "the cycle alone at ε = 1");
}

#[test]
fn dirichlet_factors_match_the_reference_or_are_lower() {
    let mut options = ValidationOptions::default();
    (options.cells, options.boundary) = (Some(128), Boundary::Dirichlet);
    let validate =
        |eps: f64| builtin("safe").with_all([("eps", eps), ("h", 1.0 / 128.0)]).unwrap().validate(&options).unwrap();
    assert_close(validate(1.0).measured, 0.0188, 3e-4, "diffusion");
    let convection = validate(1e-4);
    assert_close(convection.measured, 5.2e-6, 1e-7, "convection");
    assert_eq!(convection.verdict, Verdict::Faster);
}

fn dense(assembly: &Assembly, name: &str) -> DMatrix<Complex64> {
    let sparse = assembly.matrix(name).unwrap();
    let mut matrix = DMatrix::zeros(sparse.rows, sparse.columns);
    sparse.entries.iter().for_each(|&(row, column, value)| matrix[(row, column)] = value);
    matrix
}

/// Each value of a field with its position.
fn points(field: &SolutionField) -> impl Iterator<Item = (Vec<f64>, Complex64)> {
    field.values.iter().enumerate().map(|(k, &value)| {
        let index = |axis: usize| k / field.shape[..axis].iter().product::<usize>() % field.shape[axis];
        (
            (0..field.shape.len()).map(|axis| field.origin[axis] + field.spacing[axis] * index(axis) as f64).collect(),
            value,
        )
    })
}

#[test]
fn the_solution_is_that_of_a_direct_solve() {
    let varying_3d =
        builtin("safe-3d").with_all([("eps", "0.01 + z"), ("beta1", "y - 0.5"), ("beta3", "x - 0.3")]).unwrap();
    for (case, problem, scale) in [
        (example("if(x <= 0.5, 1, 1e-3)"), problem(8, &["1", "x*y"]), 8.0),
        (example("1e-4").with_option("sweeps", "aligned:2").unwrap(), problem(8, &["1", "1"]), 8.0),
        (varying_3d, Problem::new(4), 4.0),
        (builtin("shifted-helmholtz").with("k", 3).unwrap(), problem(8, &["x + i*y"]), 1.0),
        (builtin("poisson-2d"), problem(16, &["if(x < 0.1, i, 0)"]), 1.0),
        (builtin("q2-laplace"), Problem::new(4), 1.0),
        (builtin("checkerboard"), Problem::new(8), 1.0),
    ] {
        let assembly = case.assemble(&problem).unwrap();
        let expected = dense(&assembly, "A")
            .lu()
            .solve(&DVector::from_vec(assembly.right_hand_side().unwrap()))
            .unwrap()
            .scale(scale);
        for krylov in [Krylov::None, Krylov::Gmres] {
            let fields = solve(&case, &problem, krylov).fields;
            let inside = fields.iter().flat_map(points).filter(|(point, _)| point.iter().all(|&x| x > 0.0 && x < 1.0));
            let found = DVector::from_vec(inside.map(|(_, value)| value).collect());
            assert!((found - &expected).norm() < 1e-6 * expected.norm(), "{}", case.name());
        }
    }
}

#[test]
fn the_exported_matrices_keep_the_method_s_identities() {
    let assembly = example("0.01 + x*y").assemble(&Problem::new(8)).unwrap();
    let [a, k, m, g, j, aux, p, r] = ["A", "K", "M", "G", "J", "aux", "P", "R"].map(|name| dense(&assembly, name));
    assert_eq!((a.shape(), g.shape(), p.shape()), ((112, 112), (112, 49), (112, 24)));
    assert!((g.transpose() * &k).norm() < 1e-14 * k.norm());
    assert!((&k + &m - a).norm() < 1e-14 * k.norm());
    assert!((g.transpose() * m * j - &aux).norm() < 1e-14 * aux.norm());
    assert_eq!(p.transpose(), r);

    let assembly = builtin("checkerboard").assemble(&Problem::new(8)).unwrap();
    let [a, p, r, coarse] = ["A", "P", "R", "Ac"].map(|name| dense(&assembly, name));
    assert!((r * a * p - &coarse).norm() < 1e-14 * coarse.norm());
}

/// The L² error of the edge element function, by Gauss quadrature. A component is constant along its own axis
/// and linear along the others.
fn l2_error(fields: &[SolutionField], exact: impl Fn(usize, &[f64]) -> f64) -> f64 {
    let (dimension, cells) = (fields.len(), fields[0].shape[0]);
    let bit = |bits: usize, axis: usize| bits >> axis & 1;
    let mut sum = 0.0;
    for (cell, gauss) in
        (0..cells.pow(dimension as u32)).flat_map(|cell| (0..1 << dimension).map(move |gauss| (cell, gauss)))
    {
        let index: Vec<usize> = (0..dimension).map(|axis| cell / cells.pow(axis as u32) % cells).collect();
        let local: Vec<f64> = (0..dimension).map(|axis| 0.5 + (bit(gauss, axis) as f64 - 0.5) / 3f64.sqrt()).collect();
        let point: Vec<f64> = (0..dimension).map(|axis| (index[axis] as f64 + local[axis]) / cells as f64).collect();
        for (own, field) in fields.iter().enumerate() {
            let term = |corner: usize| {
                let place = (0..dimension)
                    .rev()
                    .fold(0, |place, axis| place * field.shape[axis] + index[axis] + bit(corner, axis));
                let weights = (0..dimension)
                    .filter(|&axis| axis != own)
                    .map(|axis| [1.0 - local[axis], local[axis]][bit(corner, axis)]);
                weights.product::<f64>() * field.values[place].re
            };
            sum += ((0..1 << dimension).filter(|&corner| bit(corner, own) == 0).map(term).sum::<f64>()
                - exact(own, &point))
            .powi(2);
        }
    }
    (sum / (2 * cells).pow(dimension as u32) as f64).sqrt()
}

/// u = (exp(x) sin πy, 0) has the flux w = ε curl u + β × u = −exp(x) (επ cos πy + β₂ sin πy), and f = curl w + u.
#[test]
fn a_manufactured_solution_converges_at_first_order() {
    let rhs = ["exp(x)*((eps*pi^2 + 1)*sin(pi*y) - beta2*pi*cos(pi*y))", "exp(x)*(eps*pi*cos(pi*y) + beta2*sin(pi*y))"];
    let exact = |component: usize, p: &[f64]| {
        if component == 0 { p[0].exp() * (std::f64::consts::PI * p[1]).sin() } else { 0.0 }
    };
    // β₂ does not depend on y, and its slope in x adds to f₂.
    let with_slope = format!("{} - exp(x)*sin(pi*y)", rhs[1]);
    for (case, rhs) in [
        (builtin("safe").with("eps", 1).unwrap(), rhs),
        (example("1"), [rhs[0], &with_slope]),
        (example("1e-6"), [rhs[0], &with_slope]),
    ] {
        let errors = [32, 64, 128].map(|cells| l2_error(&converged(&case, &problem(cells, &rhs)).fields, exact));
        errors
            .windows(2)
            .for_each(|pair| assert_close((pair[0] / pair[1]).log2(), 1.0, 0.15, format!("order from {errors:?}")));
    }
}

/// For u = (g, 0, 0) the fluxes are w = ε g_y + β₂ g and v = ε g_z + β₃ g, and f = (g − w_y − v_z, w_x, v_x).
#[test]
fn a_manufactured_solution_converges_in_three_dimensions() {
    let case = builtin("safe-3d")
        .with_all([("eps", "0.1"), ("beta1", "y"), ("beta2", "z - 0.3"), ("beta3", "0.6 - y")])
        .unwrap();
    let (g, g_y, g_z) =
        ("exp(x)*sin(pi*y)*sin(pi*z)", "exp(x)*pi*cos(pi*y)*sin(pi*z)", "exp(x)*pi*sin(pi*y)*cos(pi*z)");
    let rhs = [
        format!("(1 + 2*eps*pi^2)*{g} - beta2*{g_y} - beta3*{g_z}"),
        format!("eps*{g_y} + beta2*{g}"),
        format!("eps*{g_z} + beta3*{g}"),
    ];
    let sine = |x: f64| (std::f64::consts::PI * x).sin();
    let exact = |component: usize, p: &[f64]| if component == 0 { p[0].exp() * sine(p[1]) * sine(p[2]) } else { 0.0 };
    let errors = [8, 16, 32]
        .map(|cells| l2_error(&converged(&case, &problem(cells, &rhs.each_ref().map(String::as_str))).fields, exact));
    assert!(errors.windows(2).all(|pair| pair[0] / pair[1] > 1.9), "{errors:?}");
}

/// With β = (0, 1) and f = (1, 0), u₁ = 1 − exp(y − 1) but for a layer at y = 0, where it drops to zero.
#[test]
fn a_boundary_layer_does_not_oscillate() {
    let case = builtin("safe").with_all([("eps", 1e-8), ("beta1", 0.0), ("beta2", 1.0)]).unwrap();
    let first = converged(&case, &problem(64, &["1", "0"])).fields.swap_remove(0);
    let column: Vec<f64> = first.values.iter().skip(32).step_by(64).map(|value| value.re).collect();
    assert!(column[0] == 0.0 && column[1..].windows(2).all(|pair| pair[1] < pair[0]), "{column:?}");
    (1..64).for_each(|j| assert_close(column[j], 1.0 - (j as f64 / 64.0 - 1.0).exp(), 0.01, j));
}

#[test]
fn every_cycle_shape_and_gallery_case_solves() {
    for shape in ["V", "W", "F"] {
        assert!(converged(&example("1e-4").with_option("shape", shape).unwrap(), &Problem::new(32)).iterations <= 5);
    }
    assert_eq!(converged(&example("1").with_option("levels", 2).unwrap(), &Problem::new(32)).grids, 2);
    for (name, _) in Case::builtins() {
        let case = builtin(name);
        assert!(
            solve(&case, &Problem::new(if case.dimension() == 3 { 8 } else { 32 }), Krylov::Gmres).converged,
            "{name}"
        );
    }
    let mut periodic = Problem::new(32);
    periodic.boundary = Some(Boundary::Periodic);
    ["safe", "poisson-2d"].into_iter().for_each(|name| assert!(converged(&builtin(name), &periodic).iterations < 12));
    let aggressive = variant("poisson-2d", json!({ "cycle": { "coarsening": 3, "pre": 2, "post": 2 } }));
    assert_eq!(converged(&aggressive, &Problem::new(54)).grids, 4);
}
