//! A sweep over two parameters.

use lfakit::command::{Answer, Sweep};
use lfakit::{ErrorKind, Objective, Progress, Study};
use serde_json::Value;

use crate::common::{assert_close, builtin, lfa, lfa_json, number};

const JACOBI: &str = "sweep anisotropic --smoother jacobi --objective smoothing";

/// Jacobi's smoothing factor for −ε ∂xx − ∂yy with ε ≤ 1.
fn jacobi(omega: f64, eps: f64) -> f64 {
    (1.0 - omega * eps / (1.0 + eps)).max((1.0 - 2.0 * omega).abs())
}

fn column(records: &Value, key: &str) -> Vec<f64> {
    records.as_array().unwrap().iter().map(|record| number(&record[key])).collect()
}

#[test]
fn every_point_has_its_closed_form_and_can_be_computed_again() {
    let folder = tempfile::tempdir().unwrap();
    let line = format!("{JACOBI} --vary omega=0.6..1.2 --vary eps=1..1e-2:log --points 4,3 -o a.json a.csv a.md a.svg");
    let records = lfa_json(folder.path(), &line);
    let [omega, eps, factor] = ["omega", "eps", "factor"].map(|key| column(&records, key));
    assert_eq!((&omega[..5], &eps[3..5], factor.len()), (&[0.6, 0.8, 1.0, 1.2, 0.6][..], &[1.0, 0.1][..], 12));
    (0..12).for_each(|k| assert_close(factor[k], jacobi(omega[k], eps[k]), 1e-9, k));
    assert_eq!(lfa_json(folder.path(), "recompute a.json"), records);

    let read = |name: &str| std::fs::read_to_string(folder.path().join(name)).unwrap();
    assert!(read("a.csv").starts_with("omega,eps,factor,theta1,theta2,wavelength\n0.6,1,0.7"));
    assert_eq!(read("a.csv").lines().count(), 13);
    assert!(read("a.md").contains("omega = 1.2") && read("a.md").contains("1.4"));
}

#[test]
fn a_count_keeps_its_whole_steps_and_a_list_its_values() {
    let folder = tempfile::tempdir().unwrap();
    let steps = lfa_json(folder.path(), "sweep --vary pre=1..3 --vary omega=0.5..1 poisson-1d --points 2");
    assert_eq!(column(&steps, "pre"), [1.0, 2.0, 3.0, 1.0, 2.0, 3.0]);
    let through_zero = lfa_json(folder.path(), "sweep poisson-1d --vary omega=-0.02..0.1 --points 19");
    assert_eq!(through_zero[3]["omega"], 0.0);
    let listed = lfa_json(folder.path(), "sweep --vary pre=3,1 --vary omega=0.5,max(1,0.2):log poisson-1d -o a.svg");
    assert_eq!(column(&listed, "factor"), [2, 0, 5, 3].map(|k| number(&steps[k]["factor"])));
}

#[test]
fn values_that_print_alike_keep_their_columns() {
    let folder = tempfile::tempdir().unwrap();
    assert_eq!(lfa(folder.path(), "sweep poisson-1d --vary omega=1,1.0000001 --vary pre=1,2 -o a.md").status, 0);
    let table = std::fs::read_to_string(folder.path().join("a.md")).unwrap();
    assert!(table.contains("omega = 1 ") && table.contains("omega = 1.0000001 "), "{table}");
}

#[test]
fn the_paper_s_map_has_the_supremum_of_each_flow() {
    let folder = tempfile::tempdir().unwrap();
    let text = include_str!("../../lfa-cases/paper/flows.json").replace(r#""points": 49"#, r#""points": 4"#);
    std::fs::write(folder.path().join("flows.json"), text).unwrap();
    assert_eq!(lfa_json(folder.path(), "run flows.json")["warnings"], serde_json::json!([]));
    let records = std::fs::read_to_string(folder.path().join("output/flows/supremum.json")).unwrap();
    let records: Value = serde_json::from_str(&records).unwrap();
    let is_the_ridge = |record: &&Value| record["ratio"] == 0.01 && (number(&record["angle"]) - 2.094).abs() < 1e-3;
    // β = (−1/2, √3/2), whose supremum no longer changes with ε.
    let ridge = records.as_array().unwrap().iter().find(is_the_ridge).unwrap();
    assert_close(number(&ridge["factor"]), 1.6743, 1e-4, "the ridge");
}

#[test]
fn points_that_fail_or_are_unbounded_are_shown_as_such() {
    let folder = tempfile::tempdir().unwrap();
    // Without a shift the coarse operator has a pole, and −1 steps are none.
    let line = "sweep shifted-helmholtz --vary shift=0,0.5 --vary pre=-1,1 -o a.csv a.png";
    let ran = lfa(folder.path(), line);
    assert_eq!(ran.status, 0, "{}", ran.stderr);
    assert!(ran.stdout.contains("1 unbounded, 2 failed"), "{}", ran.stdout);
    assert!(ran.stderr.contains("unbounded at 1 of 4") && ran.stderr.contains("2 of 4 points failed; the first: pre"));
    let csv = std::fs::read_to_string(folder.path().join("a.csv")).unwrap();
    assert!(csv.contains("\n0,-1,nan,") && csv.contains("\n0,1,inf,"), "{csv}");

    let records = lfa_json(folder.path(), line);
    assert!(records[0]["factor"].is_null() && records[0]["error"].as_str().unwrap().contains("whole number"));
    assert!(records[2]["unbounded"] == true && records[2]["error"].is_null());
    assert_eq!(records[3]["factor"], lfa_json(folder.path(), "two-grid shifted-helmholtz shift=0.5 --pre 1")["factor"]);
}

#[test]
fn a_name_that_has_no_effect_is_pointed_out_on_either_axis() {
    let folder = tempfile::tempdir().unwrap();
    for varied in ["omega=0.5,1 --vary eps=0.1,1", "eps=0.1,1 --vary omega=0.5,1"] {
        let smoother = r#"{"kind":"jacobi","weight":0.8}"#;
        let ran = lfa(folder.path(), &format!("sweep anisotropic --smoother {smoother} --vary {varied}"));
        assert!(ran.stderr.contains("`omega` has no effect") && !ran.stderr.contains("`eps`"), "{}", ran.stderr);
    }
}

#[test]
fn mistakes_are_refused() {
    let folder = tempfile::tempdir().unwrap();
    for (options, says) in [
        ("--vary omega=0.5..1 --vary epps=0.1..1", "did you mean `eps`"),
        ("--vary omega=0.5..1 --vary omega=1..2", "varied twice"),
        ("--vary omega=0.5..1 --vary eps=1", "two values of `eps`"),
        ("--vary omega=0.5..1 --vary eps=0..1:log", "`eps` must be positive"),
        ("--vary omega=0.5..1 --vary eps=0.1..1:ln", "`:log`"),
        ("--vary omega=0.5..1 --vary eps=0.1..1 --vary pre=1,2", "from 1 to 2"),
        ("--vary omega=0.5..1 --vary eps=0.1..1 --points 317", "100000"),
        ("--vary omega=0.5..1 --vary eps=0.1..1 --curves pre=1,2", "`each`"),
        ("--vary omega=0.5..1 --vary eps=0.1..1 --resolution 0", "resolution"),
        ("--vary omega=0.5..1 --points 3,3", "one for each name"),
    ] {
        let ran = lfa(folder.path(), &format!("{JACOBI} {options}"));
        assert!(ran.status == 2 && ran.stderr.contains(says), "{options}: {}", ran.stderr);
    }
}

#[test]
fn it_shows_progress_and_a_cancelled_one_is_no_map_of_failures() {
    let progress = Progress::default();
    let case = builtin("anisotropic").with_progress(&progress);
    let sweep = Sweep::default().vary("omega=0.5..1,eps=0.01..1:log").objective(Objective::Smoothing);
    let results = Study::new(sweep.clone().points_by_axis([3, 2])).run(&case).unwrap();
    assert!(matches!(&results.answers()[0], Answer::Surface(surface) if surface.values().len() == 6));

    let error = std::thread::scope(|scope| {
        let work = scope.spawn(|| Study::new(sweep.points(316)).run(&case).unwrap_err());
        while !(work.is_finished() || (1e-4..0.5).contains(&progress.fraction())) {
            std::thread::yield_now();
        }
        progress.cancel();
        work.join().unwrap()
    });
    assert_eq!(error.kind(), ErrorKind::Cancelled);
}
