//! The commands, their JSON keys and their exit statuses.

use std::process::{Command, Stdio};

use serde_json::Value;
use tempfile::tempdir;

use crate::common::*;

#[test]
fn the_analyses_print_their_documented_keys() {
    let folder = tempdir().unwrap();
    let json = |line: &str| lfa_json(folder.path(), line);
    let factor = json("two-grid safe eps=1e-4 h=1/64 beta1=sqrt(3)/2 --resolution 200");
    assert_close(number(&factor["factor"]), 0.132_195_258_886, 1e-11, "factor");
    let length = number(&factor["theta"][0]).hypot(number(&factor["theta"][1]));
    assert_close(number(&factor["wavelength"]), std::f64::consts::TAU / 64.0 / length, 1e-12, "wavelength");
    assert_eq!(factor["inputs"]["sampling"].to_string(), r#"{"resolution":200,"grid":"vertex"}"#);
    assert_eq!(
        (number(&factor["inputs"]["parameters"]["h"]), &factor["inputs"]["version"]),
        (0.015625, &Value::from(env!("CARGO_PKG_VERSION")))
    );

    assert_close(
        number(&json("smoothing poisson-2d omega=0.8 --smoother jacobi --pre 2 --post 0")["factor"]),
        0.6,
        1e-12,
        "μ",
    );
    assert_close(number(&json("symbol safe --of M --theta -pi,0")["re"][1][1]), 1.0 / 3.0, 1e-15, "M");
    assert_close(number(&json("symbol safe --of kernel-correction --theta 0,0")["re"][0][0]), 1.0, 1e-12, "S(0) = I");
    assert_close(
        number(&json("symbol safe eps=1 beta1=0 beta2=0 --of H --theta 0,0")["im"][1][1]),
        -2.0,
        1e-15,
        "H(0)",
    );
    assert_close(
        number(&json("tune poisson-1d --vary omega=0.1..1 --objective smoothing")["parameters"]["omega"]),
        2.0 / 3.0,
        1e-6,
        "ω",
    );
    let validations = json("validate poisson-1d --cells 16 --boundary periodic --each omega=0.5,2/3");
    assert_close(number(&validations[1]["measured"]), 1.0 / 9.0, 1e-9, "measured");
    assert_close(number(&validations[1]["predicted"]), 1.0 / 9.0, 1e-9, "predicted");
    let ranking = json("tune poisson-2d --compare smoother=jacobi,red-black,gauss-seidel");
    assert_eq!(
        [0, 1, 2].map(|k| &ranking["ranking"][k]["choice"]["smoother"]),
        ["red-black", "gauss-seidel", "jacobi"]
    );
}

#[test]
fn a_solve_reports_how_it_ended() {
    let folder = tempdir().unwrap();
    let solved = lfa_json(
        folder.path(),
        "solve safe eps=if(x<=0.5,1,1e-3) beta1=y-0.25 beta2=0.75-x --level 6 --rhs 1,1 --krylov gmres",
    );
    assert_eq!(
        (&solved["iterations"], &solved["converged"], &solved["unknowns"]),
        (&7.into(), &true.into(), &8064.into())
    );
    assert!(number(&solved["residuals"][7]) <= 1e-8 && number(&solved["residuals"][6]) > 1e-8);

    let diverged = lfa(folder.path(), "solve poisson-2d omega=3 --level 4 --json");
    assert_eq!(
        (diverged.status, &serde_json::from_str::<Value>(&diverged.stdout).unwrap()["outcome"]),
        (1, &"diverged".into())
    );
    let residuals = |seed: u64| {
        lfa_json(folder.path(), &format!("solve poisson-1d --rhs random-solution --seed {seed}"))["residuals"].clone()
    };
    assert!(residuals(1) == residuals(1) && residuals(1) != residuals(2));
}

#[test]
fn a_factor_above_one_is_a_result_with_a_remark() {
    let ran = lfa(tempdir().unwrap().path(), "two-grid safe eps=1e-8 h=1/128 beta1=-1/2 beta2=sqrt(3)/2");
    assert_eq!((ran.status, ran.stderr.as_str()), (0, ""));
    assert!(
        ran.stdout.contains("1.674")
            && ran.stdout.contains("longer than the unit domain")
            && !ran.stdout.contains('\x1b')
    );
}

#[test]
fn a_stencil_without_h_draws_a_warning() {
    let folder = tempdir().unwrap();
    std::fs::write(
        folder.path().join("a.json"),
        r#"{"version": 1, "dimension": 1, "operator": [-1, 2, -1], "smoother": "jacobi"}"#,
    )
    .unwrap();
    assert!(lfa(folder.path(), "two-grid a.json").stderr.contains("does not depend on h"));
    assert_eq!(lfa(folder.path(), "two-grid a.json --coarse galerkin").stderr, "");
}

#[test]
fn a_parameter_without_effect_draws_a_warning() {
    let folder = tempdir().unwrap();
    let file = r#"{"version": 1, "dimension": 1, "parameters": {"omega": 0.5}, "operator": [-1, 2, -1], "smoother": "jacobi"}"#;
    std::fs::write(folder.path().join("a.json"), file).unwrap();
    assert!(lfa(folder.path(), "smoothing a.json").stderr.contains("uses the parameter `omega`"));
    assert_eq!(lfa(folder.path(), "smoothing a.json --smoother sor").stderr, "");
    assert!(lfa(folder.path(), "solve poisson-1d h=0.1").stderr.contains("sets h"));
}

#[test]
fn every_built_in_can_be_copied_and_every_command_works_on_the_copy() {
    let folder = tempdir().unwrap();
    for case in lfa_json(folder.path(), "cases").as_array().unwrap() {
        let (name, dimension) = (case["name"].as_str().unwrap(), number(&case["dimension"]) as usize);
        assert_eq!(lfa(folder.path(), &format!("new {name}.json --from {name}")).status, 0);
        let json = |command: &str, options: &str| lfa_json(folder.path(), &format!("{command} {name}.json {options}"));
        // A level that lowers the degree has no smoothing factor.
        let command = if ["p-multigrid", "elasticity"].contains(&name) { "two-grid" } else { "smoothing" };
        assert_eq!(json(command, "")["factor"], lfa_json(folder.path(), &format!("{command} {name}"))["factor"]);
        // Three colours need a multiple of three.
        let cells = if name == "triangular" { 24 } else { 8 };
        let swept = json("sweep", &format!("--vary post=0,1 --resolution {cells}"));
        assert_eq!(swept[1]["factor"], json("two-grid", &format!("--resolution {cells}"))["factor"]);
        assert!(
            number(&json("symbol", &format!("--of two-grid --theta {}", ["pi/4"; 3][..dimension].join(",")))["radius"])
                <= number(&swept[1]["factor"]) + 1e-9
        );
        assert_close(
            number(&json("eigenvalues", &format!("--resolution {cells}"))["radius"]),
            number(&swept[1]["factor"]),
            1e-6,
            name,
        );
        assert_eq!(json("map", "--resolution 4")["values"].as_array().unwrap().len(), 5);
        assert_eq!(json("export", "--level 3")["unknowns"], json("solve", "--level 3 --krylov gmres")["unknowns"]);
    }
}

#[test]
fn the_schema_and_the_completions_know_the_keys_and_commands() {
    let folder = tempdir().unwrap();
    let schema = lfa_json(folder.path(), "schema");
    assert!(
        schema["$defs"]["SmootherKeys"]["properties"]["weight"].is_object()
            && schema["$defs"]["Study"]["properties"]["two-grid"].is_object()
    );
    assert!(lfa(folder.path(), "completions bash").stdout.contains("two-grid"));
}

#[test]
fn a_closed_pipe_is_no_failure() {
    let mut command = Command::new(env!("CARGO_BIN_EXE_lfa"));
    let mut child =
        command.args(["map", "poisson-2d", "--json"]).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    drop(child.stdout.take());
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), &output.stderr[..]), (Some(0), &b""[..]));
}
