use std::collections::BTreeMap;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;
use crate::formula::{Argument, FormTerm, Jet};

const POINT: [f64; 3] = [0.75, -1.5, 2.0];

/// With the vectors u and v, the scalars p and q, and the piecewise constants r and s.
fn expand(text: &str, dimension: usize) -> Result<Vec<FormTerm>> {
    let pairs = [("u", "v", dimension, true), ("p", "q", 1, true), ("r", "s", 1, false)];
    let arguments = pairs.map(|(trial, test, components, has_derivatives)| Argument {
        trial: trial.into(),
        test: test.into(),
        components,
        has_derivatives,
    });
    parameters().form(text, &arguments, dimension)
}

fn parameters() -> Scope {
    scope(&[("k", "3"), ("a", "2*x"), ("p", "7")]).unwrap()
}

fn coefficients(text: &str, dimension: usize) -> BTreeMap<(Jet, Jet), Complex64> {
    let terms = expand(text, dimension).unwrap().into_iter();
    terms
        .map(|term| ((term.test, term.trial), parameters().function(&term.coefficient).unwrap().at(POINT)))
        .filter(|term| term.1.norm() > 0.0)
        .collect()
}

#[test]
fn a_term_names_its_functions() {
    let (test, trial) =
        (Jet { space: 1, component: 0, derivative: None }, Jet { space: 0, component: 1, derivative: Some(0) });
    assert_eq!(coefficients("k*a*grad(u)[1, 0]*q", 2), BTreeMap::from([((test, trial), 4.5.into())]));
}

#[test]
fn only_the_terms_with_a_varying_factor_vary() {
    let terms = expand("a*p*q + k*r*s", 1).unwrap();
    assert!(terms.iter().all(|term| parameters().varies(&term.coefficient) == (term.test.space == 1)));
}

#[test]
fn operators_expand_to_their_components() {
    for (dimension, form, written_out) in [
        (2, "inner(grad(p), grad(q))*dx - p*q*dx", "Dx(p, 0)*Dx(q, 0) + Dx(p, 1)*Dx(q, 1) - p*q"),
        (2, "dot([[1, 2], [3, 4]]*u, v)", "(u[0] + 2*u[1])*v[0] + (3*u[0] + 4*u[1])*v[1]"),
        (2, "dot(dot(u, [[1, 2], [3, 4]]), v)", "(u[0] + 3*u[1])*v[0] + (2*u[0] + 4*u[1])*v[1]"),
        (2, "([[1, 2, 3]]*transpose([[4, 5, 6], [7, 8, 9]]))[0][1]*p*q", "50*p*q"),
        (2, "sym(grad(u))[0, 1]*q + skew(grad(u))[0, 1]*s", "Dx(u[0], 1)*(q + s)/2 + Dx(u[1], 0)*(q - s)/2"),
        (3, "div(u)*q + tr(grad(u))*q", "2*(Dx(u[0], 0) + Dx(u[1], 1) + Dx(u[2], 2))*q"),
        (2, "dot(div(outer(u, [1, 2])), v)", "dot(Dx(u, 0) + 2*Dx(u, 1), v)"),
        (2, "inner(p*Identity(2), grad(v))", "p*div(v)"),
        (2, "curl(u)*q + dot(curl(p), v)", "(Dx(u[1], 0) - Dx(u[0], 1))*q + Dx(p, 1)*v[0] - Dx(p, 0)*v[1]"),
        (3, "curl(u)[0]*q + curl(u)[1]*s", "(Dx(u[2], 1) - Dx(u[1], 2))*q + (Dx(u[0], 2) - Dx(u[2], 0))*s"),
        (3, "dot(cross([0, 0, 1], u), v)", "u[0]*v[1] - u[1]*v[0]"),
        (2, "rot(u)*q + inner(grad(u).T, grad(v))", "curl(u)*q + inner(transpose(grad(u)), grad(v))"),
        (2, "u[0].dx(1)*q.dx(0) + u.dx(0)[1]*s", "Dx(u[0], 1)*Dx(q, 0) + Dx(u[1], 0)*s"),
        (2, "dot(dot(as_vector((1, k)), nabla_grad(u)), v)", "dot(Dx(u, 0) + 3*Dx(u, 1), v)"),
        (2, "dot(nabla_grad(p), v) + nabla_div(u)*q", "dot(grad(p), v) + div(u)*q"),
        (2, "dot(nabla_div(outer(as_vector([1, 2]), u)), v)", "dot(Dx(u, 0) + 2*Dx(u, 1), v)"),
        (2, "dev(grad(u))[0, 0]*q + dev(grad(u))[0, 1]*s", "(Dx(u[0], 0) - Dx(u[1], 1))*q/2 + Dx(u[0], 1)*s"),
        (2, "Constant(2)*dot(as_matrix(((1, 0), (0, k)))*perp(u), v)", "6*u[0]*v[1] - 2*u[1]*v[0]"),
        (2, "Dx(k*p*q, 1)", "3*Dx(p, 1)*q + 3*p*Dx(q, 1)"),
        (2, "sqrt(dot([k, 4], [k, 4]))*if(x < 1, 2, 0)*p*q", "10*p*q"),
        (1, "inner(p, 2i*q) + inner(s, 2i*r) + p*conj(3j*s)", "-2i*p*q + 2i*r*s - 3i*p*s"),
    ] {
        assert_eq!(coefficients(form, dimension), coefficients(written_out, dimension), "{form}");
    }
}

#[test]
fn mistakes_in_a_form_have_a_column() {
    for (form, expected) in [
        ("p*p*q", "column 2: the form is not bilinear: this is a product of two trial functions"),
        ("p*inner(v, v)", "column 3: the form is not bilinear: this is a product of two test functions"),
        ("p*q - k*q", "column 5: the form is not bilinear: this sum mixes a term with a trial and a test function and"),
        ("(p + 1)*q", "column 4: the form is not bilinear"),
        ("k*q", "column 1: the form is not bilinear: it has only a test function"),
        ("sin(p)*q", "column 1: the form is not bilinear: this operation is not linear in the trial function"),
        ("q/p", "column 2: the form is not bilinear"),
        ("p^2*q", "column 2: the form is not bilinear"),
        ("conj(p)*q", "not linear in the trial function"),
        ("dot([p, 1], v)", "column 5: the form is not bilinear: this list mixes"),
        ("u*v", "column 2: `*` cannot multiply a vector of length 2 by a vector of length 2; use `dot`"),
        (
            "p*q + inner(u, grad(v))",
            "column 7: `inner` needs equal shapes, but mixes a vector of length 2 and a 2×2 matrix",
        ),
        ("dot([1, 2, 3], u)*q", "column 1: this product mixes a vector of length 3 and a vector of length 2"),
        ("inner(u + p, v)", "column 9: this sum mixes a vector of length 2 and a scalar"),
        ("grad(p)*q", "a form is a scalar, but this is a vector"),
        ("div(p)*q", "column 1: `div` needs a vector"),
        ("tr(u)*q", "`tr` needs a square matrix"),
        ("u[2]*q", "column 2: an index must be typed as a whole number from 0 to 1"),
        ("k[1]*p*q", "column 2: a scalar has no components"),
        ("div(grad(p))*q", "column 1: these elements have no second derivatives"),
        ("q*Dx(r, 0)", "column 3: the space of `r` is piecewise constant"),
        ("div(a*u)*q", "column 1: a coefficient that varies in space cannot be differentiated"),
        ("inner(grda(p), v)", "column 7: unknown function `grda`; did you mean `grad`?"),
        ("inner(grad(w), v)", "column 12: unknown function or parameter `w`"),
        ("p*q/dx", "column 5: unknown function or parameter `dx`"),
        ("p*q*ds", "no integrals over faces"),
        ("dot([1, 2), u)*q", "column 5: this `[` is never closed"),
        ("(0,5)*p*q", "decimal comma"),
        ("u.T[0]*q", "column 2: `transpose` needs a matrix"),
        ("p.dx*q", "`.dx` needs an axis"),
        ("det(grad(u))*q", "unknown function `det`; to multiply"),
        ("inner(u)", "`inner` takes 2 arguments, not 1"),
    ] {
        assert_fails(expand(form, 2), expected);
    }
    assert_fails(value("2*[1 + 2]"), "column 3: unexpected `[`; use round brackets");
}

#[test]
fn products_of_matrices_cannot_take_exponential_space() {
    assert_fails(expand(&format!("dot({}u, v)", "[[k, a], [a, k]]*".repeat(60)), 2), "more than the limit");
    assert_fails(expand(&format!("dot({}u, v)", "[[2, k], [0, 0]]*".repeat(5000)), 2), "more than the limit");
    assert_fails(expand(&format!("{}p{}", "[".repeat(5000), "]".repeat(5000)), 2), "nested deeper");
}

/// A text of the grammar, which need make no sense.
fn grammatical() -> impl Strategy<Value = String> {
    let leaves =
        vec!["u", "v", "p", "q", "r", "s", "grad(u)", "grad(v)", "grad(p)", "k", "a", "0", "1", "2", "2i", "[k, 0]"];
    let patterns = vec![
        "A + B",
        "A - B",
        "A*B",
        "(A)*(B)",
        "A/B",
        "A^B",
        "-A",
        "[A, B]",
        "(A)[B]",
        "grad(A)",
        "div(A)",
        "curl(A)",
        "sym(A)",
        "tr(A)",
        "transpose(A)",
        "inner(A, B)",
        "dot(A, B)",
        "outer(A, B)",
        "cross(A, B)",
        "Dx(A, B)",
        "(A).dx(B)",
        "(A).T",
        "(A, B)",
        "dev(A)",
        "nabla_div(A)",
        "Identity(A)",
        "conj(A)",
        "if(A, B, 1)",
        "inner(A, v)",
        "(A)*q",
        "(A)*p*q",
    ];
    prop::sample::select(leaves).prop_map(str::to_owned).prop_recursive(4, 16, 2, move |inner| {
        let parts = (prop::sample::select(patterns.clone()), inner.clone(), inner);
        parts.prop_map(|(pattern, a, b)| pattern.replace('A', &a).replace('B', &b))
    })
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 20_000,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    /// Whatever is typed is expanded, or refused with its place.
    #[test]
    fn no_text_breaks_the_expansion(
        text in grammatical(),
        edits in prop::collection::vec((any::<prop::sample::Index>(), "[\\[\\](),*²√. ]?|\\*dx"), 0..2),
        dimension in 1..=3_usize,
    ) {
        let mut text = text;
        for (place, replacement) in edits {
            let at = place.index(text.len());
            text.replace_range(at..=at, &replacement);
        }
        match expand(&text, dimension) {
            Ok(terms) => {
                let is_known = |jet: Jet| jet.component < [dimension, 1, 1][jet.space] && jet.derivative < Some(dimension);
                prop_assert!(terms.iter().all(|term| is_known(term.test) && is_known(term.trial)));
            }
            Err(error) => {
                let message = error.to_string();
                prop_assert!(message.contains("at column") || text.trim().is_empty(), "{}", message);
            }
        }
    }
}
