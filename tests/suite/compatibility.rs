//! Case files and results of format version 1, frozen. Add to them, but never edit them: every later release must
//! read these files, and print every key that these results have.

use std::path::Path;

use serde_json::Value;

use crate::common::*;

/// Keys whose values may change: times, the release, prose, rounding noise, and what follows from the choice among
/// equal maxima.
const FREE: [&str; 17] = [
    "setup_seconds",
    "solve_seconds",
    "version",
    "gap",
    "theta",
    "wavelength",
    "residuals",
    "explanation",
    "plateau",
    "left_out",
    "warnings",
    "summary",
    "mode.share",
    "mode.smoother",
    "transient",
    "transient_predicted",
    "transient_factors",
];

fn assert_extends(new: &Value, old: &Value, place: &str) {
    assert_eq!(std::mem::discriminant(new), std::mem::discriminant(old), "{place}: {new} for {old}");
    match old {
        _ if FREE.iter().any(|key| place.ends_with(key)) => {}
        Value::Object(keys) => {
            keys.iter().for_each(|(key, old)| assert_extends(new.get(key).expect(key), old, &format!("{place}.{key}")))
        }
        Value::Array(items) => {
            items.iter().enumerate().for_each(|(k, old)| assert_extends(&new[k], old, &format!("{place}[{k}]")))
        }
        Value::Number(_) => assert_close(number(new), number(old), 1e-6 * number(old).abs().max(1.0), place),
        _ => assert_eq!(new, old, "{place}"),
    }
}

#[test]
fn version_1_files_give_their_frozen_results() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/version-1");
    for text in [include_str!("../version-1/results.json"), include_str!("../version-1/results-0.2.json")] {
        let frozen: Value = serde_json::from_str(text).unwrap();
        assert!(frozen.as_object().unwrap().len() >= 15);
        for (line, result) in frozen.as_object().unwrap() {
            assert_extends(&lfa_json(&folder, line), result, line);
        }
    }
    let output = tempfile::tempdir().unwrap();
    assert_eq!(lfa_with(&folder, &["run", "studies.json", "--output", output.path().to_str().unwrap()]).status, 0);
    assert!(std::fs::read_to_string(output.path().join("studies/table.md")).unwrap().contains("0.0741 (0.074)"));
}

#[test]
fn stored_results_are_computed_again() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/version-1");
    for name in ["stored-factors.json", "stored-solve.json"] {
        let stored: Value = serde_json::from_slice(&std::fs::read(folder.join(name)).unwrap()).unwrap();
        assert_extends(&lfa_json(&folder, &format!("recompute {name}")), &stored, name);
    }
}
