//! One cycle between walls, against dense loops on the exported matrices.

use lfakit::nalgebra::{DMatrix, DVector};
use lfakit::{Case, Problem, SolveOptions};
use serde_json::{Value, json};

use crate::boundaries::{matrix, problem};
use crate::common::*;

/// The point of each unknown, in cells, and its field.
type Unknowns = [([f64; 2], usize)];

/// `naive` gives the correction for a residual. Compares one step of it and a coarse correction with the solver's.
#[track_caller]
fn assert_cycle(case: &Case, boundaries: &str, naive: impl Fn(&DMatrix<f64>, &Unknowns, DVector<f64>) -> DVector<f64>) {
    let case = case.with_option("levels", 2).and_then(|case| case.with_option("post", 0)).unwrap();
    let mut problem: Problem = problem(&[6, 4], boundaries, &[]);
    problem.rhs = lfakit::RightHandSide::RandomSolution;
    let mut options = SolveOptions::default();
    options.max_iterations = 1;
    let solution = case.solve(&problem, &options).unwrap();

    // The first iterate is zero on Dirichlet walls, and nowhere else.
    let values = solution.fields.iter().enumerate().flat_map(|(index, field)| {
        let point = |k: usize| {
            [(k % field.shape[0]) as f64 + field.position[0], (k / field.shape[0]) as f64 + field.position[1]]
        };
        field
            .values
            .iter()
            .enumerate()
            .map(move |(k, value)| ((point(k), index), value.re))
            .filter(|entry| entry.1 != 0.0)
    });
    let (unknowns, found): (Vec<_>, Vec<f64>) = values.unzip();
    let [a, p, r, coarse] = ["A", "P", "R", "Ac"].map(|name| matrix(&case, &problem, name));
    let b = DVector::from_vec(case.assemble(&problem).unwrap().right_hand_side().unwrap()).map(|value| value.re);
    let x = naive(&a, &unknowns, b.clone());
    let x = &x + p * solve(&coarse, r * (&b - &a * &x));
    // Through A, so that a null vector does not count.
    let error = (&a * (DVector::from_vec(found) - x)).norm();
    assert!(error < 1e-7 * b.norm(), "{boundaries}: {error:e}");
}

/// For a matrix that may be singular, but has the right-hand side in its range.
fn solve(a: &DMatrix<f64>, b: DVector<f64>) -> DVector<f64> {
    (a + DMatrix::identity(a.nrows(), a.nrows()) * 1e-12 * a.amax()).lu().solve(&b).unwrap()
}

fn with_smoother(model: &str, smoother: Value) -> Case {
    variant(model, json!({ "smoother": smoother }))
}

/// Diffusion with a reaction and a flow that vary in space.
fn varying(smoother: Value) -> Case {
    let stencil = json!([[0, "-1 - x", 0], ["-1 - y", "4 + x + y + h", -1], [0, -1, 0]]);
    case(&json!({ "version": 1, "dimension": 2, "parameters": { "h": 0.1 }, "smoother": smoother,
                  "operator": { "scale": "1/h^2", "stencil": stencil } }))
}

#[test]
fn ilu_is_the_factorisation_of_the_matrix() {
    for (fill, sigma) in [(vec![], 0.0), (vec![[1.0, -1.0], [-1.0, 1.0]], 0.0), (vec![], 0.7)] {
        let mut smoother = json!({ "kind": "ilu", "sigma": sigma, "weight": 0.9 });
        if !fill.is_empty() {
            smoother["fill"] = json!(fill);
        }
        let naive = |a: &DMatrix<f64>, unknowns: &Unknowns, r: DVector<f64>| {
            let apart = |i: usize, j: usize| [0, 1].map(|axis| unknowns[j].0[axis] - unknowns[i].0[axis]);
            let is_kept = |i: usize, j: usize| a[(i, j)] != 0.0 || fill.contains(&apart(i, j));
            let (n, mut lu) = (a.nrows(), a.clone());
            for i in 0..n {
                for k in (0..i).filter(|&k| is_kept(i, k)) {
                    lu[(i, k)] /= lu[(k, k)];
                    (k + 1..n).for_each(|j| lu[(i, j)] -= lu[(i, k)] * lu[(k, j)]);
                }
                for j in (0..n).filter(|&j| !is_kept(i, j)) {
                    let dropped = std::mem::take(&mut lu[(i, j)]);
                    lu[(i, i)] += sigma * dropped.abs();
                }
            }
            lu.solve_upper_triangular(&{
                let mut lower = lu.lower_triangle();
                lower.fill_diagonal(1.0);
                lower.solve_lower_triangular(&r).unwrap()
            })
            .unwrap()
                * 0.9
        };
        assert_cycle(&with_smoother("convection-diffusion", smoother.clone()), "dirichlet", naive);
        assert_cycle(&varying(smoother), "neumann,dirichlet", naive);
    }
}

/// Visits the unit squares at these corners, x fastest, and solves for the unknowns on each.
fn square_by_square(
    a: &DMatrix<f64>,
    unknowns: &Unknowns,
    r: DVector<f64>,
    weight: f64,
    diagonal: bool,
) -> DVector<f64> {
    let mut x = DVector::zeros(r.len());
    for corner in (-1..=4).flat_map(|y| (-1..=6).map(move |x| [f64::from(x), f64::from(y)])) {
        let is_member = |&i: &usize| (0..2).all(|axis| (0.0..=1.0).contains(&(unknowns[i].0[axis] - corner[axis])));
        let patch: Vec<usize> = (0..r.len()).filter(is_member).collect();
        let is_dropped = |i: usize, j: usize| diagonal && i != j && unknowns[i].1 < 2 && unknowns[j].1 < 2;
        let entry = |i: usize, j: usize| if is_dropped(patch[i], patch[j]) { 0.0 } else { a[(patch[i], patch[j])] };
        if !patch.is_empty() {
            let delta =
                DMatrix::from_fn(patch.len(), patch.len(), entry).lu().solve(&(&r - a * &x).select_rows(&patch));
            patch.iter().zip(&delta.unwrap()).for_each(|(&i, delta)| x[i] += weight * delta);
        }
    }
    x
}

#[test]
fn schwarz_and_vanka_visit_their_patches_in_turn() {
    let schwarz = json!({ "kind": "schwarz", "block": [2, 2], "weight": 1.1 });
    let naive = |a: &DMatrix<f64>, unknowns: &Unknowns, r| square_by_square(a, unknowns, r, 1.1, false);
    assert_cycle(&with_smoother("rotated-diffusion", schwarz.clone()), "dirichlet", naive);
    assert_cycle(&varying(schwarz), "neumann", naive);
    for local in ["full", "diagonal"] {
        let vanka =
            with_smoother("stokes-mac", json!({ "kind": "schwarz", "patch": "cell", "local": local, "weight": 0.7 }));
        assert_cycle(&vanka, "dirichlet", |a, unknowns, r| square_by_square(a, unknowns, r, 0.7, local == "diagonal"));
    }
}

#[test]
fn braess_sarazin_and_uzawa_solve_their_block_systems() {
    // M = [[αC, Bᵀ], [B, 0]] or [[αC, 0], [B, −I/σ]]
    let system = |a: &DMatrix<f64>, unknowns: &Unknowns, sigma: Option<f64>| {
        DMatrix::from_fn(a.nrows(), a.nrows(), |i, j| match (unknowns[i].1 < 2, unknowns[j].1 < 2, sigma) {
            (true, true, _) => 1.25 * a[(i, j)] * f64::from(i == j),
            (true, false, Some(_)) => 0.0,
            (false, false, Some(sigma)) => -f64::from(i == j) / sigma,
            _ => a[(i, j)],
        })
    };
    let stokes = |smoother: Value| with_smoother("stokes-mac", smoother);
    assert_cycle(&stokes(json!({ "kind": "braess-sarazin", "alpha": 1.25 })), "dirichlet", |a, unknowns, r| {
        solve(&system(a, unknowns, None), r)
    });
    assert_cycle(&stokes(json!({ "kind": "uzawa", "alpha": 1.25, "sigma": 0.25 })), "dirichlet", |a, unknowns, r| {
        solve(&system(a, unknowns, Some(0.25)), r)
    });
    let inexact = json!({ "kind": "braess-sarazin", "alpha": 1.25, "schur": { "kind": "jacobi", "weight": 0.8 } });
    assert_cycle(&stokes(inexact), "dirichlet", |a, unknowns, r| {
        let (n, m) = (unknowns.iter().filter(|unknown| unknown.1 < 2).count(), 24);
        let (inverse, b) = (DMatrix::from_diagonal(&a.diagonal().rows(0, n).map(|d| 0.8 / d)), a.view((n, 0), (m, n)));
        let schur = b * &inverse * b.transpose();
        let pressure = (b * &inverse * r.rows(0, n) - r.rows(n, m)).component_div(&schur.diagonal()) * 0.8;
        let velocity = inverse * (r.rows(0, n) - b.transpose() * &pressure);
        DVector::from_iterator(n + m, velocity.iter().chain(&pressure).copied())
    });
}

#[test]
fn a_preconditioner_is_evaluated_with_the_matrices() {
    let text = "inv(diag(A) + upper(A)) * diag(A) * inv(diag(A) + lower(A)) + inv(8*A + A'*inv(diag(A) + lower(A))'*A)";
    assert_cycle(&varying(json!({ "kind": "richardson", "preconditioner": text })), "neumann,dirichlet", |a, _, r| {
        let [lower, upper] = [a.lower_triangle(), a.upper_triangle()].map(|part| part.try_inverse().unwrap());
        let nested = (a * 8.0 + a.transpose() * lower.transpose() * a).try_inverse().unwrap();
        (upper * DMatrix::from_diagonal(&a.diagonal()) * lower + nested) * r
    });
}

/// Its matrices T A J are products of those that the walls have left, which no stencil gives.
#[test]
fn distributive_relaxation_uses_the_product_of_the_matrices() {
    let case =
        builtin("stokes-mac").with_option("smoother", "distributive-jacobi").unwrap().with("omega", 0.8).unwrap();
    let distribution = matrix(&case, &problem(&[6, 4], "dirichlet", &[]), "D");
    assert_cycle(&case, "dirichlet", |a, _, r| &distribution * r.component_div(&(a * &distribution).diagonal()) * 0.8);
}
