//! Shorthands that the tests share.

use std::path::Path;

use lfakit::nalgebra::DMatrix;
use lfakit::num_complex::Complex64;
use lfakit::{Basis, Case, Grid, Objective, Sampling, ValidationOptions, Verdict};
use serde_json::{Value, json};

pub fn builtin(name: &str) -> Case {
    Case::builtin(name).unwrap()
}

/// A built-in with some of its keys replaced.
pub fn variant(model: &str, mut keys: Value) -> Case {
    (keys["version"], keys["model"]) = (json!(1), json!(model));
    case(&keys)
}

pub fn case(file: &Value) -> Case {
    Case::from_json("test", &file.to_string()).unwrap()
}

/// A case in `tests/data/claims`.
pub fn claim(name: &str) -> Case {
    Case::read(Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("tests/data/claims/{name}.json"))).unwrap()
}

/// The rows under `key` of the reference figures for SAFE.
pub fn safe_reference(key: &str) -> Vec<Value> {
    serde_json::from_str::<Value>(include_str!("../data/safe.json")).unwrap()[key].as_array().unwrap().clone()
}

/// The case that such a row is for.
pub fn safe_case(row: &Value) -> Case {
    let beta = row["beta"].as_array().unwrap();
    let mut keys = json!({ "parameters": { "eps": row["eps"], "h": row["h"], "gamma": row["gamma"] } });
    beta.iter().zip(["beta1", "beta2", "beta3"]).for_each(|(value, name)| keys["parameters"][name] = value.clone());
    (keys["smoother"], keys["sweeps"]) = (row["smoother"].clone(), row["sweeps"].clone());
    variant(if beta.len() == 3 { "safe-3d" } else { "safe" }, keys)
}

pub fn number(value: &Value) -> f64 {
    value.as_f64().unwrap_or_else(|| panic!("{value} is no number"))
}

pub fn sampled(case: &Case, resolution: usize) -> f64 {
    case.factor(Objective::TwoGrid, Sampling::Resolution(resolution, Grid::Vertex)).unwrap().factor
}

pub fn symbol(case: &Case, name: &str, theta: &[f64], basis: Basis) -> DMatrix<Complex64> {
    case.symbol(name, theta, basis).unwrap().matrix()
}

#[track_caller]
pub fn assert_close(found: f64, expected: f64, tolerance: f64, what: impl std::fmt::Display) {
    assert!((found - expected).abs() <= tolerance, "{what}: found {found}, expected {expected}");
}

/// Returns the measured factor.
#[track_caller]
pub fn assert_validates(case: &Case, cells: Option<usize>, what: impl std::fmt::Display) -> f64 {
    let mut options = ValidationOptions::default();
    options.cells = cells;
    let result = case.validate(&options).unwrap_or_else(|error| panic!("{what}: {error}"));
    assert_close(result.measured, result.predicted, 1e-4 * result.predicted + 1e-7, &what);
    assert_eq!(result.verdict, Verdict::Agrees);
    result.measured
}

pub struct Ran {
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

pub fn lfa_with(folder: &Path, arguments: &[&str]) -> Ran {
    let mut command = assert_cmd::cargo::cargo_bin_cmd!("lfa");
    let output =
        command.current_dir(folder).args(arguments).timeout(std::time::Duration::from_secs(200)).output().unwrap();
    let [stdout, stderr] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    Ran { status: output.status.code().unwrap(), stdout, stderr }
}

/// Runs a command line whose arguments have no spaces.
pub fn lfa(folder: &Path, line: &str) -> Ran {
    lfa_with(folder, &line.split_whitespace().collect::<Vec<_>>())
}

#[track_caller]
pub fn lfa_json(folder: &Path, line: &str) -> Value {
    let ran = lfa(folder, &format!("{line} --json"));
    assert_eq!(ran.status, 0, "{line}: {}", ran.stderr);
    serde_json::from_str(&ran.stdout).unwrap()
}
