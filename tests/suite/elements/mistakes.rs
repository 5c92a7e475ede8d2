//! Descriptions of finite elements that are refused, with the place and the cause.

use lfakit::{Case, ErrorKind};
use serde_json::{Value, json};

use super::{LAPLACE, one_space, with_keys};

fn quadratic(keys: Value) -> Value {
    let usual = json!({ "parameters": { "h": "1/16", "p": 2 }, "smoother": "jacobi" });
    with_keys(with_keys(one_space(2, json!({ "degree": "p" }), LAPLACE), usual), keys)
}

fn space(keys: Value) -> Value {
    json!({ "spaces": [with_keys(json!({ "trial": "u", "test": "v" }), keys)] })
}

fn level(degree: usize, coarsening: usize) -> Value {
    json!([{ "parameters": { "p": degree }, "coarsening": coarsening }])
}

#[test]
fn mistakes_are_named_with_their_place() {
    let operator = |term: Value| json!({ "form": null, "operator": term });
    let pair = json!({ "spaces": [{ "trial": "u", "test": "v", "components": 2 }, { "trial": "u1", "test": "w" }] });
    for (keys, expected) in [
        (json!({ "form": "u*u*v" }), "form: in `u*u*v` at column 2: the form is not bilinear"),
        (json!({ "form": "u*v + grad(u)*v" }), "at column 5: this sum mixes a scalar and a vector of length 2"),
        (json!({ "form": "u*w" }), "at column 3: unknown function or parameter `w`"),
        (json!({ "form": "u*v/(p - 2)" }), "divides by zero"),
        (json!({ "form": "1e300*1e300*u*v" }), "not a finite number"),
        (json!({ "form": "0*u*v" }), "form: has an empty row for the field `u_0`"),
        (json!({ "form": "x*u*v" }), "Fourier analysis needs constant coefficients"),
        (operator(json!({ "form": "if(hypot(x - 0.5, y - 0.5) < 0.1, 9, 1)*u*v", "period": 2 })), "does not repeat"),
        (operator(json!({ "form": "u*v", "offset": [0, 0] })), "takes only a `period` and a constant `scale`"),
        (json!({ "operators": { "M": { "form": "u*" } } }), "operators.M.form: in `u*` at column 3"),
        (json!({ "operator": "I" }), "operator: `form` stands in for this key"),
        (json!({ "fields": ["u"] }), "fields: `spaces` stands in for this key"),
        (json!({ "spaces": null }), "form: needs `spaces`"),
        (json!({ "spaces": [] }), "spaces: must list from 1 to 8 spaces"),
        (json!({ "mesh": "tetrahedra" }), "mesh: `triangles` are for two dimensions"),
        (space(json!({ "degree": 17 })), "spaces[0].degree: must be from 0 to 16, not 17"),
        (space(json!({ "degree": 1.5 })), "spaces[0].degree: `1.5` is not a whole number"),
        (space(json!({ "degree": 0 })), "is piecewise constant"),
        (space(json!({ "degree": 16, "components": 9 })), "the limit is"),
        (space(json!({ "element": "nedelec", "degree": 2 })), "degree: this element has only its lowest order"),
        (space(json!({ "element": "nedelec", "nodes": "uniform" })), "nodes: only `lagrange`"),
        (space(json!({ "element": "raviart-thomas", "components": 3 })), "one component for each direction"),
        (space(json!({ "test": "u" })), "spaces: there are two functions named `u`"),
        (space(json!({ "test": "v'" })), "spaces[0].test: `v'` is no name for a function"),
        (pair, "there are two spaces, components or fields named `u1`"),
        (json!({ "cycle": { "coarser": level(3, 2) } }), "does not lie in the fine one: its degree rises from 2 to 3"),
        (json!({ "cycle": { "coarser": level(0, 1) } }), "degree 0 is not continuous"),
        (json!({ "cycle": { "coarser": level(1, 1), "prolongation": "linear" } }), "only the `embedding`"),
        (json!({ "cycle": { "coarsening": "red-black" } }), "only if the coarsening is by factors"),
        (json!({ "cycle": { "coarsening": [2, 1] }, "mesh": "triangles" }), "all directions are coarsened alike"),
        (json!({ "smoother": { "kind": "jacobi", "fields": ["u", "u_1"] } }), "`u_1` is listed twice"),
    ] {
        let file = quadratic(keys);
        let error = Case::from_json("test", &file.to_string()).and_then(|case| case.two_grid()).unwrap_err();
        assert!(error.to_string().contains(expected) && error.kind() == ErrorKind::Input, "{file}: {error}");
    }
}

#[test]
fn a_level_that_lowers_the_degree_has_no_smoothing_factor() {
    let smoothing = |degree: usize, coarsening: usize| {
        let file = quadratic(json!({ "cycle": { "coarser": level(degree, coarsening) } }));
        Case::from_json("test", &file.to_string()).unwrap().smoothing()
    };
    for coarsening in [1, 2] {
        assert!(smoothing(1, coarsening).unwrap_err().to_string().contains("lowers the degree"));
    }
    assert!(smoothing(2, 2).is_ok());
}
