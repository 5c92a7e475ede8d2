//! Solves, exports and runs: what they keep, what they write, and what they say when they refuse.

use std::fs;
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use lfakit::command::{Answer, Export, TwoGrid};
use lfakit::{Case, ErrorKind, Problem, Progress, Result, Study};
use serde_json::{Value, json};

use crate::common::*;

fn folder_with(name: &str, file: Value) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join(name), file.to_string()).unwrap();
    folder
}

/// The gradient of a vertex's hat function lies in its star, and only the mass term sees it.
fn stars_with_a_small_mass() -> Value {
    json!({ "version": 1, "dimension": 2, "parameters": { "h": "1/8", "beta": 1 },
        "spaces": [{ "trial": "u", "test": "v", "element": "nedelec" }], "form": "inner(curl(u), curl(v)) + beta*inner(u, v)",
        "smoother": { "kind": "vanka", "patch": "vertex-star", "colors": [2, 2] },
        "studies": [{ "name": "rows", "each": { "beta": [1e-13, 1] }, "two-grid": {} }] })
}

#[test]
fn a_failing_row_leaves_the_others_in_text_json_and_files() {
    let folder = folder_with("stars.json", stars_with_a_small_mass());
    let read = |name: &str| fs::read_to_string(folder.path().join(name)).unwrap();
    let ran = lfa(folder.path(), "solve stars.json --level 3 --each beta=1,1e-13,2 -o t.json t.csv t.tex t.svg");
    assert!(ran.status == 2 && ran.stderr.contains("beta = 1e-13") && ran.stderr.contains("singular to rounding"));
    assert_eq!(ran.stdout.matches("converged").count(), 2, "{}", ran.stdout);
    let rows: Value = serde_json::from_str(&read("t.json")).unwrap();
    assert!(rows[0]["converged"] == true && rows[1]["error"].is_string() && rows[2]["converged"] == true);
    assert_eq!(rows[1]["each"]["beta"], 1e-13);
    assert!(read("t.csv").lines().count() == 4 && read("t.tex").contains("failed"));
    let again = lfa(folder.path(), "recompute t.json");
    assert!(again.status == 2 && again.stdout.matches("converged").count() == 2);

    // A row may fail before it has a method, and a figure may lose its first panel.
    for command in ["two-grid", "map -o m.svg", "symbol --of smoother --theta 1,1", "sweep --vary pre=1,2 -o s.csv"] {
        let ran = lfa(folder.path(), &format!("{command} poisson-2d omega=1/(h-1) --each h=1,3 --json"));
        let rows: Value = serde_json::from_str(&ran.stdout).expect(&ran.stderr);
        assert!(ran.status == 2 && rows[0]["error"].is_string() && rows[1]["error"].is_null(), "{command}");
    }

    let ran = lfa(folder.path(), "run stars.json -o out");
    assert!(ran.status == 2 && read("out/stars/rows.json").contains("\"factor\""));
    let all = lfa(folder.path(), "two-grid stars.json --each beta=1e-13,1e-14");
    assert!(all.status == 2 && all.stdout.is_empty());
}

#[test]
fn a_study_in_rust_keeps_going_only_when_it_is_asked_to() {
    let (case, study) = (case(&stars_with_a_small_mass()), Study::new(TwoGrid::default()).each("beta", [1e-13, 1.0]));
    assert_eq!(study.run(&case).unwrap_err().kind(), ErrorKind::Input);
    let results = study.keep_going().run(&case).unwrap();
    assert!(matches!(results.answers(), [Answer::Failure(_), Answer::Factor(_)]) && results.check().is_err());
}

#[test]
fn a_grid_that_is_too_small_is_told_the_least_size() {
    let message = |cells: usize| builtin("poisson-2d").assemble(&Problem::new(cells)).err().unwrap().to_string();
    assert!(message(2).ends_with("use at least 4") && message(5).ends_with("use a multiple of 2, such as 6"));
}

#[test]
fn relative_bounds_come_from_the_matrix_where_coefficients_vary() {
    let folder = folder_with(
        "varying.json",
        json!({ "version": 1, "dimension": 2, "parameters": { "h": "1/32", "a": "1/(0.05 + 2*(x^2 + y^2))" },
            "spaces": [{ "trial": "u", "test": "v", "degree": 2 }], "form": "a*inner(grad(u), grad(v))",
            "smoother": { "kind": "chebyshev", "degree": 5, "relative-bounds": ["1.2/15", 1.2] } }),
    );
    assert_eq!(
        lfa_json(folder.path(), "solve varying.json --krylov gmres --tolerance 1e-12 --level 4")["iterations"],
        6
    );

    // Scaling the rows leaves D⁻¹A, whose radius on 16 cells is 1 + cos(π/16).
    let history = |key: &str, bounds: [f64; 2]| {
        let scaled = case(&json!({ "version": 1, "dimension": 1, "parameters": { "h": "1/16" },
            "operator": { "scale": "(1 + x)/h^2", "stencil": [-1, 2, -1] },
            "smoother": { "kind": "chebyshev", "degree": 2, key: bounds } }));
        scaled.with_option("levels", 2).unwrap().solve(&Problem::new(16), &Default::default()).unwrap().residuals
    };
    let radius = 1.0 + (std::f64::consts::PI / 16.0).cos();
    let (relative, absolute) =
        (history("relative-bounds", [0.3, 1.1]), history("bounds", [0.3 * radius, 1.1 * radius]));
    assert_close(relative[3], absolute[3], 1e-6 * absolute[3], "the third residual");
}

#[test]
fn the_index_lists_the_cases_of_every_run_into_its_folder() {
    let studies = |bad: bool| json!([{ "name": "mu", "smoothing": {} }, { "name": "rho", "two-grid": { "resolution": if bad { 3 } else { 4 } } }]);
    let file = |title: &str, bad: bool| json!({ "version": 1, "model": "poisson-1d", "title": title, "studies": studies(bad) });
    let folder = folder_with("a b.json", file("First", true));
    fs::write(folder.path().join("c.json"), file("Second", false).to_string()).unwrap();
    let run = |name: &str| {
        lfa_with(folder.path(), &["run", name, "-o", "out"]);
        let page = fs::read_to_string(folder.path().join("out/index.html")).unwrap();
        page.lines().filter_map(|line| line.strip_prefix("<h2>")?.strip_suffix("</h2>")).collect::<Vec<_>>().join(" ")
    };
    assert_eq!(run("a b.json"), "Failures Contents First");
    assert_eq!(run("c.json"), "Failures Contents First Second");
    fs::write(folder.path().join("a b.json"), file("Mended", false).to_string()).unwrap();
    assert_eq!(run("a b.json"), "Contents Mended Second");
    fs::remove_dir_all(folder.path().join("out/a b")).unwrap();
    assert_eq!(run("c.json"), "Contents Second");
}

#[test]
fn a_vtk_file_has_a_vector_exactly_where_the_unknown_is_one() {
    let folder = tempfile::tempdir().unwrap();
    for (case, section) in [
        ("maxwell", Some("CELL_DATA")),
        ("stokes-mac", Some("CELL_DATA")),
        ("curl-curl", Some("CELL_DATA")),
        ("safe", Some("CELL_DATA")),
        ("safe beta1=y beta2=1-x", Some("CELL_DATA")),
        ("safe-3d", Some("CELL_DATA")),
        ("taylor-hood", Some("POINT_DATA")),
        ("elasticity", Some("POINT_DATA")),
        ("q2-laplace", None),
        ("p-multigrid", None),
        ("biharmonic", None),
    ] {
        let ran = lfa(folder.path(), &format!("solve {case} --level 2 --krylov gmres -o u.vtk"));
        assert_eq!(ran.status, 0, "{case}: {}", ran.stderr);
        let text = String::from_utf8_lossy(&fs::read(folder.path().join("u.vtk")).unwrap()).into_owned();
        let before = text.split_once("VECTORS vector double").map(|parts| parts.0);
        let found = before.map(|text| if text.contains("CELL_DATA") { "CELL_DATA" } else { "POINT_DATA" });
        assert_eq!(found, section, "{case}");
    }
}

#[test]
fn an_export_is_recomputed_from_its_json() {
    let folder = tempfile::tempdir().unwrap();
    let first =
        lfa_json(folder.path(), "export anisotropic eps=0.3 --cells 8,4 --rhs random-solution --seed 5 -o first");
    fs::write(folder.path().join("export.json"), first.to_string()).unwrap();
    assert_eq!(lfa_json(folder.path(), "recompute export.json")["shapes"], first["shapes"]);
    lfa_json(folder.path(), "recompute export.json -o again");
    let numbers = |path: String| {
        let text = fs::read_to_string(folder.path().join(path)).unwrap();
        text.lines().filter(|line| !line.starts_with('%')).map(String::from).collect::<Vec<_>>()
    };
    for name in ["A", "P", "R", "Ac", "b"] {
        assert_eq!(numbers(format!("first/{name}.mtx")), numbers(format!("again/{name}.mtx")), "{name}");
    }
}

/// Cancels `work` once `is_time` for it. It must then fail as cancelled, and not end with a result.
fn assert_stops(case: &Case, is_time: impl Fn(&Progress) -> bool + Sync, work: impl FnOnce(&Case) -> Result<()>) {
    let (progress, is_over) = (Progress::default(), AtomicBool::new(false));
    let outcome = std::thread::scope(|scope| {
        scope.spawn(|| {
            while !is_over.load(Relaxed) && !is_time(&progress) {
                std::thread::sleep(std::time::Duration::from_millis(1));
            }
            progress.cancel();
        });
        let outcome = work(&case.with_progress(&progress));
        is_over.store(true, Relaxed);
        outcome
    });
    assert_eq!(outcome.map_err(|error| error.kind()), Err(ErrorKind::Cancelled), "{}", case.name());
}

#[test]
fn matrices_show_their_progress_and_can_be_stopped() {
    let has_begun = |progress: &Progress| progress.fraction() > 0.0;
    assert_stops(&builtin("q2-laplace"), has_begun, |case| case.assemble(&Problem::new(512))?.matrix("A").map(drop));
    let cancelled = Progress::default();
    let assembly = builtin("poisson-2d").with_progress(&cancelled).assemble(&Problem::new(8)).unwrap();
    cancelled.cancel();
    assert_eq!(assembly.matrix("A").unwrap_err().kind(), ErrorKind::Cancelled);
    assert_eq!(assembly.right_hand_side().unwrap_err().kind(), ErrorKind::Cancelled);
    for smoother in ["ilu", "schwarz", "zebra"] {
        let case = builtin("poisson-2d").with_settings([("smoother", smoother), ("levels", "2")]).unwrap();
        assert_stops(&case, has_begun, |case| case.solve(&Problem::new(512), &Default::default()).map(drop));
    }
}

#[test]
fn a_cancelled_export_leaves_the_earlier_one_whole() {
    let folder = tempfile::tempdir().unwrap();
    let contents = |folder: &Path| {
        let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
        paths.map(|path| (fs::read(&path).unwrap(), path)).collect::<std::collections::BTreeSet<_>>()
    };
    Export::default().level(2).write(&builtin("poisson-2d"), folder.path(), 0).unwrap();
    let earlier = contents(folder.path());
    let has_second_draft = |_: &Progress| fs::read_dir(folder.path()).unwrap().count() >= earlier.len() + 2;
    assert_stops(&builtin("poisson-2d"), has_second_draft, |case| {
        Export::default().level(9).write(case, folder.path(), 0).map(drop)
    });
    assert!(contents(folder.path()) == earlier);
}

/// Lines along y are sorted into their order, in pieces on a grid this large, and lines along x are in order already.
#[test]
fn lines_in_either_direction_solve_a_large_symmetric_problem_alike() {
    let [along_x, along_y] = ["x", "y"].map(|axis| {
        let case = variant("poisson-2d", json!({ "smoother": { "kind": "line-gauss-seidel", "axis": axis } }));
        let mut options = lfakit::SolveOptions::default();
        options.max_iterations = 2;
        case.solve(&Problem::new(640), &options).unwrap().residuals[2]
    });
    assert_close(along_y, along_x, 1e-6 * along_x, "the second residual");
}
