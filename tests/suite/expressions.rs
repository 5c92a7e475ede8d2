//! Operator expressions and lists of factors, which share the grammar of formulas.

use lfakit::nalgebra::DMatrix;
use lfakit::num_complex::Complex64;
use lfakit::{Basis, Case};
use serde_json::{Value, json};

use crate::common::*;

const THETA: f64 = 0.7;

/// With a shift S, a Laplacian L, and operators whose names could be taken for something else.
fn with_operator(operator: Value) -> Value {
    json!({
        "version": 1, "dimension": 1, "parameters": { "h": 0.5, "T": 3, "ε": 0.25, "p": 2 },
        "operators": { "X": operator, "L": [-1, 2, -1], "S": [0, 0, 1], "Pi": "3*S", "S²": "5*S", "exp": "7*S", "coth": "L" },
        "operator": "L + I"
    })
}

#[test]
fn an_expression_has_the_symbol_of_its_formula() {
    let (s, l) = (Complex64::cis(THETA), Complex64::from(2.0 - 2.0 * THETA.cos()));
    for (text, expected) in [
        ("L²", l * l),
        ("L**2/h² − L·S", 4.0 * l * l - l * s),
        ("-L^p + S³", s.powi(3) - l * l),
        ("S' + 2*S^T + 4*Sᵀ + 8*S.T + 16*transpose(S) + 32*S.' + 64*S’", 127.0 / s),
        ("S^2' + 2*S^T^2 + 4*S'^2 + 8*S³ᵀ", 7.0 / (s * s) + 8.0 / s.powi(3)),
        ("S^Tᵀ", s),
        ("S^2^3", s.powi(6)),
        ("2^3^2*S + 2^T*S + h'*S", 520.5 * s),
        ("(2*I)^-2 + diag(L)⁻¹", 0.75.into()),
        ("Pi + pi*I + S² + exp*exp(0) + coth*coth(1)", 15.0 * s + std::f64::consts::PI + l / 1_f64.tanh()),
        ("if(h < 1, 2, 1/0)*epsilon*L*-1e-1 - -S/2i", -0.05 * l - 0.5 * Complex64::I * s),
        ("lower(L + S) + 2*upper(L + 3*S) + √4*(h > 0)*I", 4.0 * s - 1.0 / s + 2.0),
    ] {
        let found = symbol(&case(&with_operator(json!(text))), "X", &[THETA], Basis::Phi)[(0, 0)];
        assert!((found - expected).norm() < 1e-13 * expected.norm(), "{text}: {found} for {expected}");
    }
}

#[test]
fn a_table_of_blocks_takes_the_same_expressions() {
    let file = json!({ "version": 1, "dimension": 1, "fields": ["u", "v"], "operators": { "S": [0, 0, 1] },
                       "operator": [["S²", "S.T"], [0, "2^T*S"]] });
    let s = Complex64::cis(THETA);
    let expected = DMatrix::from_row_slice(2, 2, &[s * s, s.inv(), Complex64::ZERO, 2.0 * s]);
    assert!((symbol(&case(&file), "A", &[THETA], Basis::Phi) - expected).norm() < 1e-14);
}

#[test]
fn a_mistake_in_an_expression_has_a_column() {
    for (text, expected) in [
        ("L + Q²", "column 5: unknown operator or parameter `Q`"),
        ("L + 2", "column 3: a number cannot be added to an operator"),
        ("2/L", "column 2: cannot divide by an operator"),
        ("L/(h - h)", "column 2: cannot divide by zero"),
        ("L^9", "column 2: the power of an operator is one of ±1 to ±8"),
        ("L^0.5", "the power of an operator"),
        ("sin(L)", "column 1: operators allow"),
        ("2 L", "an operator is missing"),
        ("L*(S", "column 3: this `(` is never closed"),
        ("inv(2)*L", "column 1: this is a number"),
        ("tril(L)", "write `diag(X) + lower(X)`"),
        ("dag(L)", "did you mean `diag`?"),
        ("h²", "`h²` is a number"),
        ("X²", "defined in a circle"),
    ] {
        let message = case(&with_operator(json!(text))).symbol("A", &[THETA], Basis::Phi).unwrap_err().to_string();
        assert!(message.contains("operators.X") && message.contains(expected), "{message}");
    }
}

#[test]
fn a_parameter_under_any_raised_power_counts_as_used() {
    let file = json!({ "version": 1, "dimension": 1, "parameters": { "k": 2, "m": 1 }, "smoother": "jacobi",
                       "operator": { "scale": "k⁴*m⁻¹", "stencil": [-1, 2, -1] } });
    assert_eq!(case(&file).smoothing().unwrap().warnings, [""; 0]);
}

#[test]
fn an_x_separates_coarsening_factors_but_not_within_a_name() {
    let file = json!({ "version": 1, "dimension": 2, "parameters": { "nx": 3, "m": 4 }, "operator": [[0, 1, 0]] });
    let factors = |case: Case| case.options().unwrap()["coarsening"].clone();
    for (text, expected) in [
        ("max(2,2)", [2, 2]),
        ("2x1", [2, 1]),
        ("2 × m", [2, 4]),
        ("mx1", [4, 1]),
        ("nx", [3, 3]),
        ("nx, max(1,2)", [3, 2]),
        ("max(2,3)xmax(1,nx - 1)", [3, 2]),
        ("exp(0)xnx", [1, 3]),
    ] {
        assert_eq!(factors(case(&file).with_option("coarsening", text).unwrap()), json!(expected), "{text}");
    }
    assert!(case(&file).with_option("coarsening", "2xq").unwrap_err().to_string().contains("unknown parameter `q`"));
}
