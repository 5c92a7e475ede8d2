use super::*;
use crate::formula::SpatialFunction;
use crate::formula::table::MAX_PARAMETERS;

#[test]
fn parameters_refer_to_each_other_in_any_order() {
    let mut scope = scope(&[("a", "b + c"), ("b", "2*c"), ("c", "1")]).unwrap();
    assert_eq!(scope.get("a"), Ok(3.0));
    scope.set_all([("c", 2.0.into())]).unwrap();
    assert_eq!(scope.get("a"), Ok(6.0));
    assert_fails(scope.set_all([("c", formula("b"))]), "b: defined in a circle: b → c → b");
    assert_eq!(scope.get("c"), Ok(2.0));
    scope.set_all([("c", formula("b")), ("b", formula("5"))]).unwrap();
    assert_eq!(scope.get("a"), Ok(10.0));
    assert_fails(scope.set_all([("c", formula("1")), ("C", formula("2"))]), "c: this parameter is set twice");
    assert_fails(scope.set_all([("d", formula("1"))]), "unknown parameter `d`");
    scope.define("d", formula("a/2")).unwrap();
    assert_eq!(scope.get("d"), Ok(5.0));
    assert_eq!(scope.iter().map(|(name, _)| name).collect::<String>(), "abcd");
}

#[test]
fn bad_definitions_are_refused() {
    assert_fails(scope(&[("beta-1", "1")]), "beta-1: a parameter's name");
    assert_fails(scope(&[("pi", "3")]), "constant");
    assert_fails(scope(&[("eps", "1"), ("ε", "2")]), "ε: this parameter is defined twice");
    assert_fails(scope(&[("a", "a")]), "a → a");
    assert_fails(
        scope(&[("omega", "1"), ("a", "if(1, 1, omgea)")]),
        "a: in `if(1, 1, omgea)`: unknown parameter `omgea`; did you mean `omega`?",
    );
}

#[test]
fn spellings_of_a_name_are_one_parameter() {
    let mut scope = scope(&[("eps", "2"), ("β1", "3"), ("gamma", "5"), ("Gamma", "7"), ("H", "11")]).unwrap();
    for (typed, defined) in [("ϵ", "eps"), ("EPSILON", "eps"), ("Beta_1", "β1"), ("γ", "gamma"), ("Γ", "Gamma")] {
        assert_eq!(scope.resolve_name(typed), Ok(defined));
    }
    assert_fails(scope.resolve_name("GAMMA"), "`gamma` or `Gamma`");
    assert_eq!(scope.real(&formula("ε*β₁*h")), Ok(66.0));
    scope.define("h", formula("1")).unwrap();
    scope.define("epsilon", formula("4")).unwrap();
    assert_eq!(scope.real(&formula("H - h + eps")), Ok(14.0));
}

#[test]
fn only_the_very_name_hides_a_built_in_one() {
    assert_eq!(scope(&[("i", "3"), ("x", "2")]).unwrap().value(&formula("i*x + 1i")), Ok(Complex64::new(6.0, 1.0)));
    let capitals = scope(&[("I", "3"), ("X", "2")]).unwrap();
    assert_fails(capitals.real(&formula("i")), "`i` is complex");
    assert!(capitals.varies(&formula("x")));
}

#[test]
fn a_parameter_j_is_never_taken_for_the_imaginary_unit() {
    let scope = scope(&[("j", "3"), ("H", "1")]).unwrap();
    assert_eq!(scope.value(&formula("2*j + 1im")), Ok(Complex64::new(6.0, 1.0)));
    assert_fails(scope.value(&formula("1 + 0.5j")), "write `0.5*j` to multiply, or `0.5i`");
    assert!(scope.defines("H") && !scope.defines("h"));
}

#[test]
fn an_undefined_parameter_fails_only_where_it_is_used() {
    let scope = scope(&[("eps", "0"), ("peclet", "1/eps"), ("half", "peclet/2")]).unwrap();
    assert_eq!(scope.real(&formula("if(eps > 0, half, 1)")), Ok(1.0));
    assert_fails(scope.real(&formula("half + 1")), "`half + 1` has no value, because peclet = `1/eps` divides by zero");
    assert_fails(scope.get("peclet"), "peclet: `1/eps` divides by zero");
    assert_fails(scope.function(&formula("if(eps, x, half)")), "divides by zero");
}

#[test]
fn overflow_passes_through_a_parameter_whether_it_varies_or_not() {
    let scope = scope(&[("fixed", "exp(1000)"), ("varying", "exp(1000*x)")]).unwrap();
    assert_eq!(scope.real(&formula("1/fixed")), Ok(0.0));
    assert_eq!(scope.function(&formula("1/fixed + 1/varying")).unwrap().real_at([1.0; 3]), 0.0);
    assert_fails(scope.get("fixed"), "not a finite number");
    assert_fails(scope.real(&f64::NAN.into()), "not a finite number");
}

#[test]
fn counts_are_whole_and_not_negative() {
    let count = |text| Scope::default().count(&formula(text));
    assert_eq!([count("2.0"), count("0"), count("0.1*3*10")], [Ok(2), Ok(0), Ok(3)]);
    assert_fails(count("5/2"), "`5/2` = 2.5 is not a whole number");
    assert_fails(count("-1"), "`-1` is not a whole number");
    assert_fails(count("1e30"), "too large");
}

#[test]
fn functions_follow_the_coordinates_through_parameters() {
    fn shareable(function: SpatialFunction) -> impl Send + Sync + Clone {
        function
    }
    let scope = scope(&[("eps", "if(x <= 0.5, 1, 1e-3)"), ("root", "sqrt(y)"), ("on", "0")]).unwrap();
    let function = |text| scope.function(&formula(text)).unwrap();
    assert!(scope.varies(&formula("2*eps")) && !scope.varies(&formula("on")));
    assert_fails(scope.get("eps"), "depends on the coordinates");

    let guarded = function("if(y > 0, root, 0) + eps");
    assert_eq!([guarded.real_at([0.0, 4.0, 0.0]), guarded.real_at([1.0, -4.0, 0.0])], [3.0, 1e-3]);
    shareable(guarded);

    let switched_off = function("if(on, root, 2)*3");
    assert_eq!(switched_off.real_at([0.3, 0.7, 0.0]), 6.0);

    assert!(function("root < 1").real_at([0.0, -1.0, 0.0]).is_nan());
    assert!(function("x + i").real_at([1.0; 3]).is_nan());
    assert_eq!(function("x + i*z").at([1.0, 2.0, 3.0]), Complex64::new(1.0, 3.0));
}

#[test]
fn the_longest_chain_of_doublings_takes_linear_time() {
    let chain = |length: usize| {
        let link = |k| (format!("p{k}"), formula(&format!("(p{0} + p{0})/2 + 1", k + 1)));
        Scope::new((1..length).map(link).chain([(format!("p{length}"), formula("x + 1"))]))
    };
    let function = chain(MAX_PARAMETERS).unwrap().function(&formula("p1")).unwrap();
    assert_eq!(function.real_at([0.5; 3]), MAX_PARAMETERS as f64 + 0.5);
    assert_fails(chain(MAX_PARAMETERS + 1), "more parameters than the limit");
}
