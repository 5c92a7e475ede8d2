//! A result says what was analysed, can be computed again from itself, and never takes an input's place.

use std::fs;

use serde_json::Value;

use crate::common::*;
use crate::slips::slips;

fn without_times(mut value: Value) -> Value {
    if let Some(record) = value.as_object_mut() {
        record.retain(|key, _| !key.ends_with("seconds"));
    }
    value.as_array().cloned().map_or(value, |list| list.into_iter().map(without_times).collect())
}

#[test]
fn every_result_is_computed_again_from_its_file_alone() {
    let (folder, elsewhere) = (slips(), tempfile::tempdir().unwrap());
    for line in [
        "two-grid model-omega.json --smoother jacobi --pre 2 --resolution 8 --grid midpoint",
        "smoothing anisotropic eps=0.1 --each smoother=zebra,jacobi --each omega=0.5,1",
        "two-grid stokes-mac --resolution 8 --norm",
        "symbol safe angle=1 beta1=cos(angle) --sweeps aligned:1 --of hybrid --theta 0.7,-1.1 --basis psi",
        "ellipticity unequal-widths.json --coarsening 2,1",
        "map weight-named-w.json --resolution 4 --window 0..w",
        "eigenvalues poisson-1d --resolution 8",
        "sweep poisson-1d --vary omega=omega/2..omega --points 3 --curves pre=1,2",
        "validate poisson-1d --cells 16 --seed 5",
        "solve unequal-widths.json --level 3 --levels 2 --rhs random-solution --seed 7",
        "solve poisson-1d --level 4",
        "tune poisson-1d --vary omega=0.1..1 --compare pre=1,2 --objective smoothing",
    ] {
        let first = lfa_json(folder.path(), line);
        fs::write(elsewhere.path().join("result.json"), first.to_string()).unwrap();
        assert_eq!(without_times(lfa_json(elsewhere.path(), "recompute result.json")), without_times(first), "{line}");
    }
    let first = lfa_json(folder.path(), "smoothing poisson-1d omega=0.6 -o t.csv");
    assert_eq!(lfa_json(folder.path(), "recompute t.csv-metadata.json"), first);
    assert!(lfa(folder.path(), "recompute model-omega.json").stderr.contains("a case, not a result"));
}

#[test]
fn a_result_states_its_method_and_serves_as_a_case() {
    let folder = slips();
    let text = lfa(folder.path(), "two-grid anisotropic omega=0.9 --post 2 -o result.json").stdout;
    let method = "method: zebra(weight 0.9, axis y); V(1,2) on 2 grids, coarsening [2,2], rediscretized; \
                  prolongation linear, restriction full-weighting";
    assert!(text.lines().any(|line| line == method), "{text}");
    let smoothing = |case: &str| lfa_json(folder.path(), &format!("smoothing {case}"))["factor"].clone();
    assert_eq!(smoothing("result.json"), smoothing("anisotropic omega=0.9 --post 2"));
    lfa(folder.path(), "smoothing poisson-1d --each pre=1,2 -o list.json");
    assert!(lfa(folder.path(), "smoothing list.json").stderr.contains("several cases"));
}

#[test]
fn no_input_is_written_over() {
    let folder = slips();
    let path = |name: &str| folder.path().join(name);
    let text = fs::read_to_string(path("p1-stiffness.json")).unwrap();
    fs::create_dir(path("map")).unwrap();
    let inputs = ["mine.json", "t.csv-metadata.json", "map/map.json", "map/A.mtx", "index.html"];
    inputs.iter().for_each(|name| fs::write(path(name), &text).unwrap());
    fs::hard_link(path("mine.json"), path("hard.json")).unwrap();
    let mut lines = vec![
        "two-grid mine.json -o mine.json",
        "two-grid mine.json -o ./map/../mine.json",
        "two-grid mine.json -o absent/../mine.json",
        "two-grid t.csv-metadata.json -o t.csv",
        "run map/map.json -o .",
        "run index.html -o .",
        "export map/A.mtx -o map",
    ];
    #[cfg(unix)]
    {
        std::os::unix::fs::symlink("mine.json", path("link.json")).unwrap();
        lines.extend([
            "two-grid link.json -o mine.json",
            "two-grid mine.json -o link.json",
            "two-grid mine.json -o hard.json",
        ]);
    }
    for line in lines {
        inputs.iter().for_each(|name| fs::write(path(name), &text).unwrap());
        let ran = lfa(folder.path(), line);
        assert!(ran.status == 2 && ran.stderr.contains("would overwrite the input"), "{line}: {}", ran.stderr);
        assert_eq!(fs::read_to_string(path(line.split(' ').nth(1).unwrap())).unwrap(), text, "{line}");
    }
    assert_eq!(lfa(folder.path(), "smoothing mine.json -o r.json").status, 0);
    assert_eq!(lfa(folder.path(), "recompute r.json -o r.json").status, 2);
}
