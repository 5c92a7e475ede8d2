//! A value that is given changes the result, or draws a warning or a refusal that names it.

use lfakit::command::{self, Command};
use lfakit::{Case, Study};
use serde_json::{Value, json};

use crate::common::*;

const CASES: [&str; 7] =
    ["poisson-1d", "poisson-2d", "anisotropic", "shifted-helmholtz", "stokes-mac", "safe", "safe-nodal"];

/// What some commands say, apart from the echo of their input.
fn outcome(case: lfakit::Result<Case>, commands: &[Command]) -> Value {
    let says = |command: &Command| {
        let result = case.clone().and_then(|case| Study::new(command.clone()).run(&case)?.json());
        let mut result = result.unwrap_or_else(|error| json!({ "warnings": [error.to_string()] }));
        result.as_object_mut().unwrap().retain(|key, _| key != "inputs" && !key.ends_with("seconds"));
        result
    };
    commands.iter().map(says).collect()
}

#[track_caller]
fn assert_counts(name: &str, [first, second]: [Value; 2], what: &str) {
    let names = |outcome: &Value| outcome[0]["warnings"].to_string().contains(name);
    assert!(first != second || names(&second), "{name} in {what} is ignored: {second}");
}

#[test]
fn a_parameter_or_option_changes_the_result_or_is_named() {
    let options = [
        ("smoother", ["jacobi", "gauss-seidel"]),
        ("sweeps", ["1234", "21"]),
        ("pre", ["1", "2"]),
        ("post", ["1", "3"]),
        ("levels", ["2", "3"]),
        ("shape", ["V", "W"]),
        ("coarsening", ["2", "4"]),
        ("prolongation", ["linear", "constant"]),
        ("restriction", ["full-weighting", "injection"]),
    ];
    let mut rng = fastrand::Rng::with_seed(10);
    for _ in 0..40 {
        let case = builtin(CASES[rng.usize(..CASES.len())]);
        // A smaller ε enters the Bernoulli weights below their rounding.
        let case = if case.name().starts_with("safe") { case.with("eps", 0.1).unwrap() } else { case };
        let theta = ["0.37", "-0.61"][..case.dimension()].join(",");
        let symbol = |name: &str| command::Symbol::default().of(name).theta(&theta).into();
        // A maximum may lie where a value has no say, so a factor comes with the symbol that it is taken from.
        let commands: [Vec<Command>; 7] = [
            vec![symbol("A")],
            vec![symbol("smoother")],
            vec![symbol("two-grid")],
            vec![symbol("coarse-correction")],
            vec![command::Smoothing::default().resolution(16).into(), symbol("smoothing")],
            vec![command::TwoGrid::default().resolution(16).into(), symbol("two-grid")],
            vec![command::Solve::default().level(3).max_iterations(3).rhs("random-solution").into()],
        ];
        let command = &commands[rng.usize(..commands.len())];
        let what = format!("{} {command:?}", case.name());
        for (name, value) in case.parameters() {
            let value = value.as_str().map_or(value.to_string(), String::from);
            // A factor leaves the scale of an operator out, and so rightly ignores a value that only scales it.
            let changed = [0.7, 0.45 + 0.2 * rng.f64()]
                .map(|factor| outcome(case.with(&name, format!("({value}) * {factor}")), command));
            if name != "h" || !matches!(command[0], Command::Symbol(_)) {
                assert_counts(&name, changed, &what);
            }
        }
        for (name, values) in options {
            assert_counts(name, values.map(|value| outcome(case.with_option(name, value), command)), &what);
        }
    }
}

#[test]
fn a_smoother_s_key_changes_the_result_or_is_named() {
    let kinds = [
        "richardson",
        "jacobi",
        "sor",
        "ssor",
        "red-black",
        "multicolor",
        "line-jacobi",
        "zebra",
        "block-gauss-seidel",
        "vanka",
        "schwarz",
        "ilu",
    ];
    let keys = [
        ("weight", [json!(0.5), json!(0.7)]),
        ("repeat", [json!(1), json!(2)]),
        ("collective", [json!(true), json!(false)]),
        ("direction", [json!("forward"), json!("backward")]),
        ("order", [json!("lexicographic"), json!("wavefront")]),
        ("owner", [json!(0), json!(1)]),
        ("axis", [json!("x"), json!("y")]),
        ("block", [json!(1), json!(2)]),
        ("degree", [json!(1), json!(2)]),
        ("sigma", [json!(0), json!(0.5)]),
        ("fill", [json!([]), json!([[1, -1], [-1, 1]])]),
        ("stride", [json!(1), json!(2)]),
        ("local", [json!("full"), json!("diagonal")]),
    ];
    let command = [command::Symbol::default().of("smoother").theta("0.37,-0.61").into()];
    for (name, kind) in
        ["poisson-2d", "rotated-diffusion", "curl-curl"].into_iter().flat_map(|name| kinds.map(|kind| (name, kind)))
    {
        for (key, values) in &keys {
            let changed = values.each_ref().map(|value| {
                let mut smoother = json!({ "kind": kind });
                if kind == "block-gauss-seidel" {
                    smoother["block"] = json!(2);
                } else if ["vanka", "schwarz"].contains(&kind) {
                    smoother["patch"] = json!("cell");
                }
                smoother[key] = value.clone();
                outcome(builtin(name).with_option("smoother", smoother), &command)
            });
            assert_counts(key, changed, &format!("{kind} on {name}"));
        }
    }
}
