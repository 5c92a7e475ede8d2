//! Smoothers and levels on finite elements, as symbols and as matrices.

use lfakit::{Basis, Boundaries, Objective, Problem, Sampling, SolveOptions};
use serde_json::{Value, json};

use super::{LAPLACE, one_space, with_keys};
use crate::common::{assert_close, assert_validates, builtin, case, lfa_json, number, sampled, symbol, variant};

fn of_degree(dimension: usize, degree: usize, keys: Value) -> Value {
    let file = one_space(dimension, json!({ "degree": "p" }), LAPLACE);
    with_keys(with_keys(file, json!({ "parameters": { "h": "1/8", "p": degree } })), keys)
}

fn lower(degree: impl Into<Value>, coarsening: usize) -> Value {
    json!({ "parameters": { "p": degree.into() }, "coarsening": coarsening })
}

#[test]
fn every_kind_of_element_validates() {
    let to_linear = json!({ "coarser": [lower(1, 1)] });
    let patches = |kind: &str, patch: &str| json!({ "kind": kind, "patch": patch, "weight": 0.9 });
    let whitney = |dimension: usize, element: &str, form: &str, mesh: &str| {
        let keys = json!({ "mesh": mesh, "smoother": patches("vanka", "vertex-star") });
        with_keys(one_space(dimension, json!({ "element": element }), &format!("{form} + 9*inner(u, v)")), keys)
    };
    let layers = json!({ "form": format!("if(mod(x/h, 2) < 1, 1, 10)*{LAPLACE}"), "period": [2, 1] });
    for file in [
        of_degree(1, 16, json!({ "smoother": "gauss-seidel", "cycle": { "coarser": [lower("p/2", 1), lower(3, 2)] } })),
        of_degree(2, 3, json!({ "smoother": patches("vanka", "element"), "cycle": to_linear })),
        of_degree(2, 3, json!({ "smoother": patches("schwarz", "vertex-star"), "cycle": to_linear })),
        of_degree(2, 2, json!({ "smoother": "ilu", "cycle": { "coarser": [lower(1, 2)], "coarse": "galerkin" } })),
        of_degree(2, 3, json!({ "mesh": "triangles", "smoother": patches("schwarz", "element"), "cycle": to_linear })),
        of_degree(
            2,
            2,
            json!({ "mesh": "triangles", "lattice": "triangular", "smoother": patches("vanka", "element") }),
        ),
        of_degree(3, 2, json!({ "mesh": "tetrahedra", "smoother": "gauss-seidel", "cycle": to_linear })),
        of_degree(2, 2, json!({ "form": format!("{LAPLACE} - (40 + 20j)*u*v"), "smoother": "gauss-seidel" })),
        of_degree(2, 2, json!({ "form": null, "operator": layers, "smoother": "gauss-seidel", "cycle": to_linear })),
        of_degree(
            2,
            2,
            json!({ "parameters": { "h1": 0.1, "h2": 0.4, "p": 2 }, "smoother": "gauss-seidel", "cycle": { "coarsening": [2, 1] } }),
        ),
        whitney(2, "nedelec", "curl(u)*curl(v)", "triangles"),
        whitney(2, "raviart-thomas", "div(u)*div(v)", "boxes"),
        whitney(3, "nedelec", "inner(curl(u), curl(v))", "boxes"),
    ] {
        let cells = if file["dimension"] == 3 { 4 } else { 8 };
        assert!(assert_validates(&case(&file), Some(cells), &file) < 1.0, "{file}");
    }
}

/// The biharmonic equation as a system.
fn mixed_biharmonic(dimension: usize, degree: usize, smoother: Value) -> lfakit::Case {
    case(&json!({ "version": 1, "dimension": dimension, "parameters": { "h": "1/64" }, "smoother": smoother,
        "spaces": [{ "trial": "u", "test": "v", "degree": degree }, { "trial": "p", "test": "q", "degree": degree }],
        "form": "u*v - inner(grad(p), grad(v)) - inner(grad(u), grad(q))" }))
}

/// Near θ = 0 double precision gives this cycle a radius that is far too large.
#[test]
fn rounding_near_zero_hides_no_peak_elsewhere() {
    let case = mixed_biharmonic(1, 2, json!({ "kind": "schwarz", "patch": "vanka-star" }));
    let supremum = case.sweep("pre", &[1.0], Objective::TwoGrid, Sampling::Supremum).unwrap()[0].factor;
    assert_close(supremum, assert_validates(&case, Some(128), "on matrices"), 1e-5, "the supremum");
}

#[test]
fn a_schur_complement_may_reach_farther_than_the_operator() {
    let smoother = json!({ "kind": "braess-sarazin", "alpha": 1.5, "schur": { "kind": "jacobi", "weight": 0.5 } });
    assert_validates(&mixed_biharmonic(2, 1, smoother), Some(8), "Braess-Sarazin");
}

#[test]
fn the_viscosity_changes_no_factor() {
    let with = |nu: f64| {
        let form = format!("{nu}*{LAPLACE} - p*div(v) - div(u)*q");
        let file = with_keys(json!(builtin("taylor-hood").resolved()), json!({ "form": form }));
        assert_validates(&case(&file), Some(8), nu)
    };
    assert_close(with(1e12), with(1.0), 1e-6, "ν = 1e12");
}

/// With a mass term only the constant pressure is singular at θ = 0, and here it is spread over several fields.
#[test]
fn a_null_vector_in_the_pressure_block_is_left_out() {
    let file = json!({ "version": 1, "dimension": 2, "parameters": { "h": "1/16" }, "mesh": "triangles",
        "spaces": [{ "trial": "u", "test": "v", "degree": 2, "components": 2 }, { "trial": "p", "test": "q", "degree": 0 }],
        "form": format!("{LAPLACE} + 100*inner(u, v) - p*div(v) - div(u)*q"),
        "smoother": { "kind": "schwarz", "patch": "element", "weight": 0.7 } });
    let (measured, supremum) = (assert_validates(&case(&file), Some(16), "Stokes"), case(&file).two_grid().unwrap());
    assert!(supremum.left_out > 0 && (measured - 1e-9..1.05 * measured).contains(&supremum.factor), "{supremum:?}");
}

/// Linear elements solve the one-dimensional problem exactly at the vertices, and element patches do the rest.
#[test]
fn element_interiors_and_a_linear_level_are_a_direct_solver_in_one_dimension() {
    let smoother = json!({ "kind": "jacobi", "collective": true, "fields": ["u_1", "u_2", "u_3", "u_4"] });
    let file = of_degree(1, 5, json!({ "smoother": smoother, "cycle": { "post": 0, "coarser": [lower(1, 1)] } }));
    assert!(symbol(&case(&file), "two-grid", &[0.9], Basis::Phi).norm() < 1e-12);
}

#[test]
fn the_name_of_a_space_stands_for_its_fields() {
    let smoother =
        |fields: Value| variant("elasticity", json!({ "smoother": { "kind": "gauss-seidel", "fields": fields } }));
    let by_component = ["u2_0", "u2_1", "u2_2", "u2_3", "u1_0", "u1_1", "u1_2", "u1_3"];
    let [whole, parts, listed] =
        [json!("u"), json!(["u2", "u1"]), json!(by_component)].map(|fields| sampled(&smoother(fields), 8));
    assert_eq!(parts, listed);
    assert_eq!(whole, sampled(&variant("elasticity", json!({ "smoother": "gauss-seidel" })), 8));
    assert_ne!(whole, parts);
}

#[test]
fn walls_go_by_the_name_of_a_component() {
    let mut problem = Problem::new(8);
    problem.boundaries = Some("u1: dirichlet,neumann; u2: neumann,dirichlet".parse::<Boundaries>().unwrap());
    let solution = builtin("elasticity").solve(&problem, &SolveOptions::default()).unwrap();
    assert!(solution.converged);
    assert_eq!(solution.unknowns, 2 * 15 * 17);
    let shown: Vec<(&str, &[usize])> =
        solution.fields.iter().map(|field| (&field.name[..], &field.shape[..])).collect();
    assert_eq!(shown, [("u1", &[17, 17][..]), ("u2", &[17, 17])]);
}

#[test]
fn the_coarse_degree_follows_the_fine_one() {
    let folder = tempfile::tempdir().unwrap();
    let file = |degree: usize, coarse: Value| {
        of_degree(
            1,
            degree,
            json!({ "smoother": { "kind": "jacobi", "weight": 0.6 }, "cycle": { "coarser": [lower(coarse, 1)] } }),
        )
    };
    std::fs::write(folder.path().join("mine.json"), file(8, json!("ceil(p/2)")).to_string()).unwrap();
    let results = lfa_json(folder.path(), "two-grid mine.json --each p=2,3,4");
    for (k, (fine, coarse)) in [(2, 1), (3, 2), (4, 2)].into_iter().enumerate() {
        assert_close(
            number(&results[k]["factor"]),
            case(&file(fine, json!(coarse))).two_grid().unwrap().factor,
            1e-12,
            fine,
        );
    }
}
