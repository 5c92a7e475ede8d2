use std::f64::consts::PI;

use serde_json::json;

use super::*;
use crate::formula::parser::{MAX_DEPTH, MAX_LENGTH};
use crate::formula::{bernoulli, foreign, split_list};

#[test]
fn real_formulas_give_exactly_the_real_result() {
    for (text, expected) in [
        ("-2^2", -4.0),
        ("2^3^2", 512.0),
        ("2^-6", 1.0 / 64.0),
        ("1/64", 0.015625),
        ("2**-1*4", 2.0),
        ("8/4/2 - 1 - 1", -1.0),
        ("(-2)^3", -8.0),
        ("1D-4", 1e-4),
        (".5 + 5.", 5.5),
        ("−1e−4\u{a0}×\u{202f}2·3", -1e-4 * 2.0 * 3.0),
        ("√3/2", 3_f64.sqrt() / 2.0),
        ("-3² + 2⁻¹ + 2¹⁰", 1015.5),
        ("π - Pi + pi", PI),
        ("(1 < 2) + (2 ≤ 2) + (3 ≥ 4) + (1 != 1) + (2 == 1 + 1)", 3.0),
        ("1 || 0 && 0", 1.0),
        ("(0 && 1/0) + (5 || 1/0)", 1.0),
        ("if(0, 1/0, if(2, 7, sqrt(-1)))", 7.0),
        ("mod(-1, 3) + mod(7, -3)", 3.0),
        ("mod(-1e-20, 1) < 1", 1.0),
        ("min(3, 1, 2) + max(0,5) + hypot(3, 4)", 11.0),
        ("sign(-3) + sign(0) + floor(-0.5) + ceil(0.5) + round(2.5)", 2.0),
        ("atan2(-0, -1)", PI),
        ("log2(8) + log10(100) + LN(1) + log(exp(0))", 5.0),
        ("1/(1 + exp(1000))", 0.0),
        ("i^2 + 2i*0.5i + abs(3 + 4i) + re(1 + 2i) + im(conj(2i))", 2.0),
        ("0.5j*2im + 1e1j*1i", -11.0),
        ("1e-200i / 1e-200i", 1.0),
    ] {
        assert_eq!(value(text), Ok(expected.into()), "{text}");
    }
}

#[test]
fn complex_functions_obey_their_identities() {
    for difference in [
        "exp(i*pi) + 1",
        "sqrt(2i) - (1 + i)",
        "i^i - exp(-pi/2)",
        "(1 + i)^-2 + 0.5i",
        "expm1(1e-20i)*1e20 - i",
        "expm1(1 + i) - exp(1 + i) + 1",
        "sin(asin(0.5 + i)) - 0.5 - i",
        "cos(acos(-2 + i)) + 2 - i",
        "tan(atan(0.5 - 2i)) - 0.5 + 2i",
        "tanh(1 + i) - sinh(1 + i)/cosh(1 + i)",
        "tanh(800 + i) - 1",
        "asin(1e9i) - i*log(2e9)",
        "asin(1e-20i)*1e20 - i",
        "atan(1e-20i)*1e20 - i",
        "sinh(asinh(0.5 + i)) - 0.5 - i",
        "tanh(atanh(0.5 - 2i)) - 0.5 + 2i",
        "acosh(cosh(1 + i)) + acosh(cosh(1 - i)) - 2",
        "log1p(1e-20 + 1e-20i)*1e20 - 1 - i",
        "log1p(-2 + i) - log(-1 + i)",
        "coth(1 + i) - cosh(1 + i)/sinh(1 + i)",
        "10^log10(1 + i) - 2^log2(1 + i)",
    ] {
        assert!(value(difference).unwrap().norm() < 1e-14, "{difference}");
    }
}

#[test]
fn the_names_of_numpy_matlab_and_ufl_have_their_meaning() {
    let (sinh, cosh) = (0.7_f64.sinh(), 0.7_f64.cosh());
    for (text, expected) in [
        ("coth(0.7) + 2*sech(0.7) + 4*csch(0.7)", cosh / sinh + 2.0 / cosh + 4.0 / sinh),
        ("cot(pi/6) + sec(pi/3) + 2*csc(pi/6)", 3_f64.sqrt() + 6.0),
        ("arcsinh(3/4) + 2*arccosh(5/4) + 4*arctanh(3/5)", 7.0 * 2_f64.ln()),
        ("arcsin(1) + arccos(0) + arctan(1) + arctan2(1, 0) + atan_2(-1, 0)", 1.25 * PI),
        ("log1p(1e-20)*1e20 + cbrt(-8) + power(2, 3) + fix(-2.7)", 5.0),
        (
            "conditional(And(lt(1, 2), ge(2, 2)), 3, 4) + where(Or(gt(1, 2), ne(2, 2)), 10, 20) + le(3, 2) + eq(1, 1)",
            24.0,
        ),
        ("max_value(1, 2) + minimum(3, 4) + fabs(-1) + real(1 + 2i) + imag(conjugate(3i))", 4.0),
    ] {
        assert!((value(text).unwrap() - expected).norm() < 1e-14, "{text}");
    }
    let own = scope(&[("coth", "3"), ("real", "2")]).unwrap();
    assert_eq!(own.real(&formula("coth*real")), Ok(6.0));
}

#[test]
fn the_equivalent_of_a_missing_function_is_true() {
    let (a, b) = (-0.6_f64, 0.25_f64);
    for (call, equivalent) in foreign::EQUIVALENTS.into_iter().filter(|(call, _)| !call.ends_with("(X)")) {
        let name = call.split('(').next().unwrap();
        let a = if ["asec", "acsc", "acoth"].contains(&name) {
            -2.0
        } else if name == "asech" {
            0.6
        } else {
            a
        };
        let expected = match name {
            "sind" => a.to_radians().sin(),
            "cosd" => a.to_radians().cos(),
            "tand" => a.to_radians().tan(),
            "asind" => a.asin().to_degrees(),
            "acosd" => a.acos().to_degrees(),
            "atand" => a.atan().to_degrees(),
            "sinpi" => -(10.0 + 2.0 * 5_f64.sqrt()).sqrt() / 4.0,
            "cospi" => (1.0 - 5_f64.sqrt()) / 4.0,
            "deg2rad" | "radians" => a.to_radians(),
            "rad2deg" | "degrees" => a.to_degrees(),
            "acot" => -PI / 2.0 - a.atan(),
            "asec" => 2.0 * PI / 3.0,
            "acsc" => -PI / 6.0,
            "acoth" => -3_f64.ln() / 2.0,
            "asech" => 3_f64.ln(),
            "acsch" => -((5.0 + 34_f64.sqrt()) / 3.0).ln(),
            "sinc" => 0.504_551_152_427_104_6,
            "exp2" | "pow2" => a.exp2(),
            "square" => 0.36,
            "nthroot" => a.cbrt(),
            "angle" | "arg" => PI,
            "complex" => a,
            "rem" | "fmod" => a % b,
            "remainder" => 0.15,
            "clip" => -0.5,
            "heaviside" | "Not" | "xor" => 0.0,
            _ => panic!("{name} has no expected value"),
        };
        let typed = a.to_string();
        let values = scope(&[("a", &typed), ("b", "0.25"), ("n", "3"), ("low", "-0.5"), ("high", "1")]).unwrap();
        let found = values.value(&formula(equivalent)).unwrap();
        assert!((found - Complex64::new(expected, if name == "complex" { b } else { 0.0 })).norm() < 1e-13, "{call}");
        assert_fails(value(call), &format!("write `{equivalent}`"));
    }
    for name in ["erf", "expm", "logm", "sqrtm", "dot", "det", "rot", "rint", "asinpi", "norm", "logaddexp"] {
        let message = value(&format!("{name}(1)")).unwrap_err().to_string();
        assert!(message.contains("unknown function") && !message.contains("did you mean"), "{message}");
    }
}

#[test]
fn mistakes_are_named() {
    for (text, expected) in [
        ("0,5", "column 2: this looks like a decimal comma"),
        ("2*(1,5 + 1)", "decimal comma"),
        ("sqrt(0,5)", "takes 1 argument, not 2; write a decimal comma"),
        ("ε + 2h", "column 6: an operator is missing; to multiply, write `*`, as in `2*h`"),
        ("h(1 + 2)", "write `h*(`"),
        ("sqr(2)", "did you mean `sqrt`?"),
        ("np.sin(1)", "write `sin` by itself"),
        ("(2).^2", "write `^` without the dot"),
        ("'1/2'", "leave out the quotes"),
        ("x[0]", "the coordinates are `x`, `y` and `z`"),
        ("atanh(1)", "atanh of one outside"),
        ("e^2", "write `exp(a)`"),
        ("0.5*j", "the imaginary unit is `i`"),
        ("2jump", "as in `2*jump`"),
        ("sin 2", "needs brackets"),
        ("0 < 1 < 2", "do not chain"),
        ("(1 + 2", "column 1: this `(` is never closed"),
        ("1 + 2)", "closes nothing"),
        ("1 +", "the formula ends"),
        (" ", "empty"),
        ("1.2.3", "not a number"),
        ("1e999", "too large"),
        ("1/(2 - 2)", "`1/(2 - 2)` divides by zero"),
        ("0^-1", "divides by zero"),
        ("sqrt(-1)", "negative number"),
        ("(-8)^(1/3)", "negative number"),
        ("if(log(0) < 1, 1, 2)", "logarithm"),
        ("exp(1000)", "not a finite number"),
        ("max(1, exp(1000) - exp(1000))", "not a finite number"),
        ("i < 1", "complex number"),
        ("2*x", "`2*x` depends on the coordinates"),
    ] {
        assert_fails(value(text), expected);
    }
}

#[test]
fn the_largest_formulas_fit_on_the_stack() {
    let terms = MAX_LENGTH / 2;
    let sum = Scope::default().function(&formula(&vec!["x"; terms].join("+"))).unwrap();
    assert_eq!(sum.real_at([1.0; 3]), terms as f64);
    assert_fails(value(&"1+".repeat(terms + 1)), "longer than the limit");

    let nested = |depth| format!("{}x{}", "0||1&&0<1+1*abs(".repeat(depth), ")^2".repeat(depth));
    assert_eq!(Scope::default().function(&formula(&nested(MAX_DEPTH))).unwrap().real_at([1.0; 3]), 1.0);
    assert_fails(value(&nested(MAX_DEPTH + 1)), "nested deeper");
    for opening in ["(", "-", "2^", "√"] {
        assert_fails(value(&opening.repeat(10_000)), "nested deeper");
    }
}

#[test]
fn bernoulli_reaches_its_limits() {
    assert_eq!([bernoulli(0.0, 2.0), bernoulli(0.0, -2.0), bernoulli(0.0, 0.0)], [0.0, 2.0, 0.0]);
    for eps in [1e-300, 1e-4, 1.0, 1e6] {
        assert_eq!(bernoulli(eps, 0.0), eps);
        assert_eq!(bernoulli(eps, 5e-324), eps);
        assert_eq!(bernoulli(eps, 701.0 * eps), 0.0);
        assert_eq!([bernoulli(eps, 1e300), bernoulli(eps, -1e300)], [0.0, 1e300]);
    }
    assert_fails(value("bernoulli(-1, 1)"), "negative eps");
}

#[test]
fn bernoulli_is_accurate_to_round_off() {
    // The expected values were computed in 400-digit decimal arithmetic.
    for (eps, s, expected) in [
        (1e-300, 1e-310, 9.9999999995e-301),
        (1e-300, 3e-300, 1.5718708947376784e-301),
        (1000000.0, 99.0, 999950.50081675),
        (1000000.0, 101.0, 999949.5008500833),
        (0.3, 0.2, 0.21102966796194436),
        (0.3, -11.0, 11.000000000000002),
        (0.0001, 0.0137, 4.348871210043794e-62),
        (0.3, 209.9, 2.888284260568902e-302),
    ] {
        let error = (bernoulli(eps, s) / expected - 1.0_f64).abs();
        assert!(error <= 2.0 * f64::EPSILON, "eps = {eps}, s = {s}: {error}");
    }
}

#[test]
fn json_keeps_numbers_as_numbers() {
    let written = json!([2, -0.5, 1e-300, "1/64", "pi", "inf"]);
    let formulas: Vec<Formula> = serde_json::from_value(written.clone()).unwrap();
    assert_eq!(json!(formulas), written);
    assert_eq!(formulas[1], formula("-0.50"));
    assert_eq!(formulas[2].to_string(), "1e-300");
}

#[test]
fn rust_values_become_formulas_that_survive_json() {
    let complex = [(1.5, -2e-7), (0.0, -3.0), (-1.0, 1e20), (4.0, 0.0)].map(|(re, im)| Complex64::new(re, im));
    for number in complex {
        let converted = Formula::from(number);
        assert_eq!(Scope::default().value(&converted), Ok(number));
        assert_eq!(serde_json::from_value::<Formula>(json!(converted)).unwrap(), converted);
    }
    assert_eq!(json!([Formula::from(-3), Formula::from(7_usize), Formula::from("1 / h")]), json!([-3, 7, "1 / h"]));
    assert_fails(Scope::default().value(&Complex64::new(1.0, f64::NAN).into()), "not a finite number");
}

#[test]
fn a_text_that_does_not_parse_fails_when_it_is_used() {
    let kept = Formula::from("1/(h");
    assert_eq!(json!(kept), json!("1/(h"));
    assert!(kept == Formula::from("1/(h") && kept != Formula::from("2/(h") && kept != Formula::from(f64::NAN));
    assert_fails("1/(h".parse::<Formula>(), "never closed");
    assert_fails(Scope::default().value(&kept), "column 3: this `(` is never closed");
    assert_fails(Scope::default().function(&kept), "never closed");
    assert_fails(Scope::new([("a".to_owned(), kept)]), "a: in `1/(h`");
}

#[test]
fn names_and_list_items_are_found() {
    assert_eq!(formula("β₁*sin(pi*x) + β₁/h²").names().collect::<Vec<_>>(), ["β₁", "x", "h"]);
    assert_eq!(split_list("if(x<1,1,2), 3"), ["if(x<1,1,2)", "3"]);
    assert_eq!(split_list("1),,2"), ["1)", "", "2"]);
}
