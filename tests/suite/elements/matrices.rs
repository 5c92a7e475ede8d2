//! The matrices of weak forms, against typed stencils, another finite element code and exact solutions.

use std::f64::consts::PI;

use lfakit::nalgebra::DMatrix;
use lfakit::{Assembly, Basis, Boundary, Case, Krylov, Problem, RightHandSide, SolveOptions};
use serde_json::{Value, json};

use super::{LAPLACE, one_space, with_keys};
use crate::common::{assert_close, builtin, case, number, sampled, symbol};

#[track_caller]
fn assert_same_symbols(one: &Case, other: &Case, names: &[&str]) {
    for name in names {
        let [one, other] = [one, other].map(|case| symbol(case, name, &[0.7, -1.1], Basis::Phi));
        assert!((&one - &other).norm() <= 1e-12 * other.norm(), "{name}: {one} is not {other}");
    }
}

#[test]
fn bilinear_elements_give_the_nine_point_stencil() {
    let keys = json!({ "smoother": "gauss-seidel" });
    let typed = json!({
        "version": 1, "dimension": 2, "cycle": { "restriction": "transpose" },
        "operator": { "scale": "1/3", "stencil": [[-1, -1, -1], [-1, 8, -1], [-1, -1, -1]] },
    });
    let [weak, typed] = [one_space(2, json!({}), LAPLACE), typed].map(|file| case(&with_keys(file, keys.clone())));
    assert_same_symbols(&weak, &typed, &["A", "prolongation", "restriction", "two-grid"]);
}

#[test]
fn biquadratic_elements_give_the_typed_case() {
    let keys = json!({ "parameters": { "h": "1/64" }, "smoother": "gauss-seidel" });
    let weak = case(&with_keys(one_space(2, json!({ "degree": 2 }), LAPLACE), keys));
    assert_same_symbols(&weak, &builtin("q2-laplace"), &["A", "prolongation", "coarse", "two-grid"]);
}

#[test]
fn edge_elements_give_the_typed_case() {
    let typed: Value =
        serde_json::from_str(Case::builtins().find(|(name, _)| *name == "curl-curl").unwrap().1).unwrap();
    let keys = json!({
        "parameters": { "h": "1/8", "gamma": 0.01 }, "auxiliary-fields": ["potential"],
        "operators": { "G": typed["operators"]["G"] }, "smoother": typed["smoother"],
    });
    let weak = one_space(2, json!({ "element": "nedelec" }), "curl(u)*curl(v) + gamma*inner(u, v)");
    let typed = builtin("curl-curl").with("h", "1/8").unwrap();
    assert_same_symbols(&case(&with_keys(weak, keys)), &typed, &["A", "prolongation", "coarse", "two-grid"]);
}

#[test]
fn unequal_widths_and_lattices_are_a_change_of_coordinates() {
    // With x = Jξ, the Laplacian is the form of the matrix |J| (JᵀJ)⁻¹ on unit squares.
    for (keys, matrix) in [
        (json!({ "parameters": { "h1": 0.5, "h2": 0.125 } }), "[[1/4, 0], [0, 4]]"),
        (json!({ "lattice": "triangular", "mesh": "triangles" }), "[[2, 1], [1, 2]]/sqrt(3)"),
    ] {
        let form = format!("dot({matrix}*grad(u), grad(v))");
        let mapped = with_keys(one_space(2, json!({ "degree": 3 }), &form), json!({ "mesh": keys["mesh"] }));
        let own = with_keys(one_space(2, json!({ "degree": 3 }), LAPLACE), keys);
        assert_same_symbols(&case(&own), &case(&mapped), &["A", "coarse"]);
    }
}

#[test]
fn layers_in_one_dimension_are_the_typed_conductances() {
    let keys = json!({ "smoother": "jacobi", "cycle": { "coarse": "galerkin" }, "form": null,
        "operator": { "form": "if(mod(x/h, 2) < 1, 1, 10 + i)*inner(grad(u), grad(v))", "period": 2, "scale": "h" } });
    let typed = json!({ "version": 1, "dimension": 1, "smoother": "jacobi", "cycle": { "coarse": "galerkin" },
        "operator": [{ "period": 2, "at": 0, "stencil": ["-10 - i", "11 + i", -1] },
                     { "period": 2, "at": 1, "stencil": [-1, "11 + i", "-10 - i"] }] });
    let cases = [with_keys(one_space(1, json!({}), ""), keys), typed].map(|file| case(&file));
    let [weak, typed] = cases.each_ref().map(|case| symbol(case, "A", &[0.4], Basis::Phi));
    assert!((weak - typed).norm() < 1e-12);
    assert_close(sampled(&cases[0], 32), sampled(&cases[1], 32), 1e-12, "two-grid factor");
}

fn dense(assembly: &Assembly, name: &str) -> DMatrix<f64> {
    let sparse = assembly.matrix(name).unwrap();
    let mut matrix = DMatrix::zeros(sparse.rows, sparse.columns);
    sparse.entries.into_iter().for_each(|(i, j, value)| matrix[(i, j)] = value.re);
    matrix
}

#[test]
fn bounded_matrices_are_those_of_another_code() {
    let data: Value = serde_json::from_str(include_str!("../../data/element-matrices.json")).unwrap();
    for row in data["forms"].as_array().unwrap() {
        let dimension = number(&row["dimension"]) as usize;
        // A coarse level of the same cells lets the grid be as small as the reference's.
        let keys = json!({ "mesh": row["mesh"], "operators": { "M": { "form": "inner(u, v)" } },
            "cycle": { "coarser": [{ "coarsening": 1 }] } });
        let case = case(&with_keys(one_space(dimension, row["space"].clone(), row["form"].as_str().unwrap()), keys));
        for (key, boundary) in [("dirichlet", Boundary::Dirichlet), ("neumann", Boundary::Neumann)] {
            let mut problem = Problem::new(if dimension == 2 { 4 } else { 2 });
            problem.boundary = Some(boundary);
            let assembly = case.assemble(&problem).unwrap();
            let product = dense(&assembly, "M").lu().solve(&dense(&assembly, "A")).unwrap();
            assert_eq!(product.nrows() as f64, number(&row[key][0]), "{key}: {row}");
            assert_close(product.dot(&product.transpose()) / number(&row[key][1]), 1.0, 1e-10, format!("{key}: {row}"));
        }
    }
}

/// The order in h of the largest error in the first field, from 8 to 16 cells a side, or from 16 to 32 for
/// edges and faces, which are slower to reach their order.
fn order(file: &Value, boundary: Boundary, rhs: &[&str], exact: impl Fn(f64, f64) -> f64) -> f64 {
    let [coarse, fine] = if file["spaces"][0]["element"].is_null() { [8, 16] } else { [16, 32] }.map(|cells| {
        let (mut problem, mut options) = (Problem::new(cells), SolveOptions::default());
        problem.boundary = Some(boundary);
        problem.rhs = RightHandSide::Formulas(rhs.iter().map(|text| text.to_string()).collect());
        (options.krylov, options.tolerance) = (Krylov::Gmres, 1e-11);
        let solution = case(file).solve(&problem, &options).unwrap();
        assert!(solution.converged, "{file}");
        let field = &solution.fields[0];
        let place = |axis: usize, k: usize| field.origin[axis] + field.spacing[axis] * k as f64;
        let errors = field.values.iter().enumerate();
        errors
            .map(|(k, u)| (u - exact(place(0, k % field.shape[0]), place(1, k / field.shape[0]))).norm())
            .fold(0.0, f64::max)
    });
    (coarse / fine).log2()
}

fn bump(x: f64, y: f64) -> f64 {
    (PI * x).sin() * (PI * y).sin()
}

#[test]
fn lagrange_elements_converge_with_one_order_more_than_their_degree() {
    for (mesh, degree) in
        [("boxes", 1), ("boxes", 3), ("boxes", 4), ("triangles", 1), ("triangles", 2), ("triangles", 4)]
    {
        // Without `h`, which a solve must then supply.
        let keys = json!({ "mesh": mesh, "parameters": {}, "smoother": "gauss-seidel" });
        let file = with_keys(one_space(2, json!({ "degree": degree }), &format!("{LAPLACE} + u*v")), keys);
        let orders = [
            order(&file, Boundary::Dirichlet, &["(1 + 2*pi^2)*sin(pi*x)*sin(pi*y)"], bump),
            order(&file, Boundary::Neumann, &["(1 + 2*pi^2)*cos(pi*x)*cos(pi*y)"], |x, y| bump(x + 0.5, y + 0.5)),
        ];
        // In the largest error, linear elements lose a logarithm.
        assert!(orders.iter().all(|&order| order > f64::from(degree) + 0.6), "{mesh} of degree {degree}: {orders:?}");
    }
}

#[test]
fn a_varying_coefficient_keeps_the_order() {
    let file = with_keys(
        one_space(2, json!({ "degree": 3 }), &format!("exp(x)*{LAPLACE}")),
        json!({ "smoother": "gauss-seidel" }),
    );
    let dirichlet = "exp(x)*(2*pi^2*sin(pi*x) - pi*cos(pi*x))*sin(pi*y)";
    assert_close(order(&file, Boundary::Dirichlet, &[dirichlet], bump), 4.0, 0.2, "order");
    let file = with_keys(file, json!({ "form": format!("exp(x)*{LAPLACE} + u*v") }));
    let neumann = "(exp(x)*(2*pi^2*cos(pi*x) + pi*sin(pi*x)) + cos(pi*x))*cos(pi*y)";
    assert_close(order(&file, Boundary::Neumann, &[neumann], |x, y| bump(x + 0.5, y + 0.5)), 4.0, 0.2, "order");
}

/// The means over the cells are of second order on these meshes.
#[test]
fn edge_and_face_elements_converge() {
    for mesh in ["boxes", "triangles"] {
        let keys = json!({ "mesh": mesh, "smoother": { "kind": "schwarz", "patch": "vertex-star" } });
        let edges = one_space(2, json!({ "element": "nedelec" }), "curl(u)*curl(v) + inner(u, v)");
        let faces = one_space(2, json!({ "element": "raviart-thomas" }), "div(u)*div(v) + inner(u, v)");
        let orders = [
            order(&with_keys(edges, keys.clone()), Boundary::Dirichlet, &["(1 + pi^2)*sin(pi*y)", "0"], |_, y| {
                bump(0.5, y)
            }),
            order(&with_keys(faces, keys), Boundary::Dirichlet, &["(1 + pi^2)*sin(pi*x)", "0"], |x, _| bump(x, 0.5)),
        ];
        assert!(orders.iter().all(|&order| order > 1.8), "{mesh}: {orders:?}");
    }
}

#[test]
fn taylor_hood_velocities_converge_with_third_order() {
    // u = curl(sin²(πx) sin²(πy))/π, and p = x²y.
    let file = json!({ "version": 1, "model": "taylor-hood", "mesh": "triangles" });
    let rhs = ["2*pi^2*(1 - 2*cos(2*pi*x))*sin(2*pi*y) + 2*x*y", "-2*pi^2*(1 - 2*cos(2*pi*y))*sin(2*pi*x) + x^2", "0"];
    let order = order(&file, Boundary::Dirichlet, &rhs, |x, y| (PI * x).sin().powi(2) * (2.0 * PI * y).sin());
    assert!(order > 2.8, "{order}");
}
