//! Tuned parameters as users type them again, many of them at once, and the worst over ranges.

use std::f64::consts::PI;

use lfakit::command::{Answer, Smoothing, Tune, TwoGrid};
use lfakit::{Case, Factor, Objective, Study, Tuning};
use serde_json::{Map, Value, json};

use crate::common::*;

fn tuned(case: &Case, command: Tune) -> Tuning {
    let Answer::Ranking(ranking) = Study::new(command).run(case).unwrap().answers()[0].clone() else { panic!() };
    ranking[0].tuning.clone()
}

fn worst(case: &Case, study: Study) -> Factor {
    let Answer::Factor(factor) = study.run(case).unwrap().answers()[0].clone() else { panic!() };
    factor
}

fn between<'a>(text: &'a str, before: &str, after: &str) -> &'a str {
    text.split_once(before).and_then(|parts| parts.1.split_once(after)).expect(text).0
}

/// The factor is level up to ω = 1.009, dips by 4e-5 of itself there, and is unbounded beyond.
#[test]
fn a_parameter_comes_from_the_middle_of_a_level_stretch_and_its_pole_is_named() {
    let ran = lfa(&std::env::temp_dir(), "tune convection-diffusion eps=1e-4 --vary omega=0.3..1.2");
    let at = |omega: &str| {
        builtin("convection-diffusion").with_all([("eps", "1e-4"), ("omega", omega)]).unwrap().two_grid().unwrap()
    };
    let (omega, stated) =
        (between(&ran.stdout, "omega = ", ";"), between(&ran.stdout, "factor: ", " ").parse().unwrap());
    assert!((0.55..0.75).contains(&omega.parse::<f64>().unwrap()), "{}", ran.stdout);
    assert_close(at(omega).factor, stated, 1e-6, "as printed");
    let end = at(between(&ran.stdout, " to ", "\n"));
    assert!(!end.unbounded && end.factor <= 1.05 * stated);
    assert_eq!(ran.stderr.matches("warning").count(), 1, "{}", ran.stderr);
    assert!(at(between(&ran.stderr, "ends at a pole: at ", " ")).unbounded);
}

#[test]
fn text_tables_and_json_have_the_same_digits_which_give_the_factor() {
    let folder = tempfile::tempdir().unwrap();
    let line = "tune poisson-3d --smoother jacobi --vary omega=0.1..1.5 --objective smoothing --compare post=0,1";
    let ran = lfa(folder.path(), &format!("{line} -o t.md t.tex t.json"));
    let read = |name: &str| std::fs::read_to_string(folder.path().join(name)).unwrap();
    let result: Value = serde_json::from_str(&read("t.json")).unwrap();
    for row in result["ranking"].as_array().unwrap() {
        let omega = row["parameters"]["omega"].to_string();
        assert!((7..12).contains(&omega.len()), "{omega} for 6/7");
        assert!([&ran.stdout, &read("t.md"), &read("t.tex")].iter().all(|text| text.contains(&omega)));
        let case = builtin("poisson-3d").with_settings([("omega", omega.as_str()), ("smoother", "jacobi")]).unwrap();
        assert_close(case.smoothing().unwrap().factor, number(&row["factor"]), 1e-10, omega);
    }
}

#[test]
fn a_wide_range_gives_what_a_narrow_one_does() {
    let case = builtin("poisson-2d").with_settings([("smoother", "gauss-seidel"), ("omega", "-1")]).unwrap();
    for range in ["0.5..1.5", "0.01..100", "0..1000", "1e-3..1e3:log"] {
        let tuning = tuned(&case, Tune::default().vary(format!("omega={range}")));
        assert_close(tuning.factor, 0.192274, 1e-6, range);
        let [from, to] = [0, 1].map(|end| number(&tuning.plateau["omega"][end]));
        assert!((0.02..0.3).contains(&(to - from)) && tuning.warnings.is_empty(), "{range}: {tuning:?}");
    }
}

#[test]
fn a_smoothing_factor_that_misleads_is_answered_with_better_parameters() {
    let elements = |degree: usize| {
        case(&json!({ "version": 1, "dimension": 1, "parameters": { "h": "1/16", "omega": 1 }, "cycle": { "post": 0 },
            "spaces": [{ "trial": "u", "test": "v", "degree": degree }], "form": "inner(grad(u), grad(v))",
            "smoother": { "kind": "jacobi", "weight": "omega" } }))
    };
    let command = Tune::default().vary("omega=0.3..1.3").objective(Objective::Smoothing);
    assert!(tuned(&elements(1), command.clone()).warnings.is_empty());
    let warning = &tuned(&elements(2), command).warnings[0];
    assert!(warning.contains("higher-order elements"), "{warning}");
    for (claim, end, expected) in [("its factor is ", ",", 0.821), (", but ", ";", 0.291)] {
        let (factor, omega) = between(warning, claim, end).split_once(" with omega = ").unwrap();
        let found = elements(2).with("omega", omega).unwrap().two_grid().unwrap().factor;
        assert_close(found, factor.parse().unwrap(), 1e-6, warning);
        assert_close(found, expected, 1e-3, warning);
    }
}

#[test]
fn a_choice_that_fails_leaves_the_ranking_of_the_others() {
    let ran =
        lfa(&std::env::temp_dir(), "tune stokes-mac --compare smoother=jacobi,vanka --objective smoothing --json");
    let result: Value = serde_json::from_str(&ran.stdout).expect(&ran.stderr);
    assert!(ran.status == 2 && result["failures"][0].as_str().unwrap().contains("smoother = jacobi"));
    assert_eq!((result["ranking"].as_array().unwrap().len(), &result["choice"]["smoother"]), (1, &json!("vanka")));
}

/// D⁻¹A has the high eigenvalues [1/2, 2], and the best weights are the inverse roots of Chebyshev's polynomial there.
#[test]
fn twelve_weights_are_chebyshev_s() {
    let names: Vec<String> = (0..12).map(|k| format!("w{k}")).collect();
    let smoother: Vec<Value> = names.iter().map(|name| json!({ "kind": "jacobi", "weight": name })).collect();
    let parameters: Map<String, Value> = names.iter().map(|name| (name.clone(), json!(1))).collect();
    let case = variant("poisson-2d", json!({ "parameters": parameters, "smoother": smoother, "cycle": { "post": 0 } }));
    let command = names.iter().fold(Tune::default(), |command, name| command.vary(format!("{name}=0.3..2.5")));
    let tuning = tuned(&case, command.objective(Objective::Smoothing));
    assert_close(tuning.factor * (12.0 * 3f64.ln()).cosh(), 1.0, 1e-5, "the factor over the least");
    let mut weights: Vec<f64> = tuning.parameters.values().map(number).collect();
    weights.sort_by(f64::total_cmp);
    for (k, weight) in weights.into_iter().enumerate() {
        assert_close(weight, 1.0 / (1.25 + 0.75 * (PI * (k as f64 + 0.5) / 12.0).cos()), 1e-5, k);
    }
    assert!(tuning.warnings.is_empty(), "{:?}", tuning.warnings);
}

/// Jacobi's smoothing factor is max(1 − ωε/(1 + ε), 2ω − 1) for ε ≤ 1. Here ε is least, 0.2, at a = 0.37 and b = 0.003.
fn anisotropic_in_a_and_b() -> Case {
    let eps = "0.2 + 0.3*(a - 0.37)^2 + 0.01*log(b/0.003)^2";
    builtin("anisotropic")
        .with_settings([("a", "0"), ("b", "0.003"), ("eps", eps), ("omega", "0.8"), ("smoother", "jacobi")])
        .unwrap()
}

#[test]
fn the_worst_of_ranges_is_found_between_their_samples() {
    let command = Smoothing::default().worst_over("a=0..1").worst_over("b=1e-4..0.1:log").worst_over("omega=0.8,0.6");
    let found = worst(&anisotropic_in_a_and_b(), Study::new(command));
    assert_close(found.factor, 1.0 - 0.6 / 6.0, 1e-8, "μ");
    for (name, expected, tolerance) in [("a", 0.37, 1e-3), ("b", 0.003, 1e-5), ("omega", 0.6, 0.0)] {
        assert_close(number(&found.worst_at[name]), expected, tolerance, name);
    }
    // A maximum within the first step of the grid, and one on a bound.
    for (range, expected) in [("a=0.36..1.3", 0.37), ("a=0.5..1", 0.5)] {
        let found = worst(&anisotropic_in_a_and_b(), Study::new(Smoothing::default().worst_over(range)));
        assert_close(number(&found.worst_at["a"]), expected, 1e-3, range);
    }
    let resonant = worst(&builtin("shifted-helmholtz"), Study::new(TwoGrid::default().worst_over("shift=0..0.5")));
    assert!(resonant.unbounded && resonant.worst_at["shift"] == 0.0);
}

#[test]
fn tuning_over_a_range_balances_its_worst_case() {
    let command = Tune::default().vary("omega=0.1..1.5").worst_over("a=0..1").objective(Objective::Smoothing);
    let tuning = tuned(&anisotropic_in_a_and_b(), command);
    assert_close(number(&tuning.parameters["omega"]), 12.0 / 13.0, 1e-6, "ω");
    assert_close(tuning.factor, 11.0 / 13.0, 1e-6, "μ");
}

#[test]
fn the_command_gives_the_place_of_the_worst_and_refuses_what_has_no_range() {
    let folder = tempfile::tempdir().unwrap();
    let line = "two-grid anisotropic --smoother jacobi omega=0.8 --worst-over eps=0.25..1:log";
    let found = lfa_json(folder.path(), &format!("{line} -o w.json"));
    assert_close(number(&found["factor"]), 0.84 * 0.84, 1e-9, "ρ");
    assert!(found["worst_at"]["eps"] == 0.25 && found["inputs"]["parameters"]["eps"] == 0.25);
    assert_eq!(lfa_json(folder.path(), "recompute w.json")["worst_at"], found["worst_at"]);
    assert!(lfa(folder.path(), &format!("{line} --each pre=1,2")).stdout.contains("worst_eps"));
    for (span, message) in [
        ("pre=1..3", "list its values"),
        ("eps=0..1:log", "must be positive"),
        ("eps=1..0.1", "reversed"),
        ("epz=0.1..1", "did you mean `eps`"),
        ("eps=0.1..1 --worst-over eps=1,2", "varied twice"),
        ("h=-1..1", "for h = -1"),
    ] {
        let ran = lfa(folder.path(), &format!("smoothing anisotropic --worst-over {span}"));
        assert!(ran.status == 2 && ran.stderr.contains(message), "{span}: {}", ran.stderr);
    }
}
