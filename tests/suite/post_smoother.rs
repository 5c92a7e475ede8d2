//! The option `post-smoother`, and what the option `smoother` does to the key of that name.

use lfakit::Case;
use serde_json::{Value, json};

use crate::common::*;

/// In 1D the correction leaves no error at the coarse points, so relaxing the others next makes the cycle exact.
fn file() -> Value {
    json!({ "version": 1, "model": "poisson-1d", "smoothers": { "half": { "kind": "jacobi", "weight": 0.5 } },
            "smoother": "half", "post-smoother": { "kind": "red-black", "direction": "backward" } })
}

const DAMPED: &str = r#"{"kind":"jacobi","weight":"2/3"}"#;

#[test]
fn a_smoother_that_replaces_the_post_smoother_says_so_and_the_advice_restores_it() {
    let replaced = case(&file()).with_option("smoother", DAMPED).unwrap();
    let result = replaced.two_grid().unwrap();
    assert_close(result.factor, 1.0 / 9.0, 1e-9, "Jacobi on both sides");
    let warning = result.warnings.iter().find(|warning| warning.contains("replaces")).unwrap();
    let advised = warning.rsplit('`').nth(1).unwrap();

    let before = case(&file()).with_option("post_smoother", advised).unwrap().with_option("smoother", DAMPED).unwrap();
    for restored in [replaced.with_option("post-smoother", advised).unwrap(), before] {
        let result = restored.two_grid().unwrap();
        assert!(result.factor < 1e-6 && result.warnings.is_empty(), "{result:?}");
    }
    let without_post = replaced.with_option("post", 0).unwrap().two_grid().unwrap();
    assert!(without_post.warnings.is_empty(), "{without_post:?}");
}

#[test]
fn the_option_works_in_the_shell_in_a_study_and_in_a_stored_result() {
    let folder = tempfile::tempdir().unwrap();
    let mut typed = file();
    typed["studies"] = json!([{ "name": "both", "method": { "post-smoother": "half" }, "two-grid": {} }]);
    std::fs::write(folder.path().join("mine.json"), typed.to_string()).unwrap();

    // With ω = ½ the eigenvalue is s c (s + c) = s c for s = sin²(θ/2) and c = 1 − s, which is at most ¼.
    let result = lfa_json(folder.path(), "two-grid mine.json --post-smoother half -o result.json");
    assert_close(number(&result["factor"]), 0.25, 1e-9, "shell");
    assert_eq!(result["inputs"]["method"]["post-smoother"], "half");
    let stored = Case::read(folder.path().join("result.json")).unwrap();
    assert_close(stored.two_grid().unwrap().factor, 0.25, 1e-9, "stored");
    assert_eq!(lfa(folder.path(), "run mine.json --output out").status, 0);
    let study = Case::read(folder.path().join("out/mine/both.json")).unwrap();
    assert_close(study.two_grid().unwrap().factor, 0.25, 1e-9, "study");
}
