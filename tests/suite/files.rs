//! What is written, and that nothing is lost.

use std::fs::{create_dir, read, read_to_string, write};

use serde_json::{Value, json};
use tempfile::tempdir;

use crate::common::*;

#[test]
fn the_paper_s_figures_and_factors_appear_in_an_empty_folder() {
    let folder = tempdir().unwrap();
    let ran = lfa(folder.path(), "run lfa-cases/paper/smoothers.json paper/two-grid");
    assert_eq!(ran.status, 0, "{}", ran.stderr);
    let path = |name: &str| folder.path().join("output").join(name);
    let index = read_to_string(path("index.html")).unwrap();
    for figure in
        ["smoothers/spectral-radius", "smoothers/kernel-entries", "two-grid/factor-against-eps", "two-grid/ridge"]
    {
        assert!(
            read(path(&format!("{figure}.png"))).unwrap().starts_with(b"\x89PNG")
                && index.contains(&format!("{figure}.png"))
        );
        assert!(read(path(&format!("{figure}.pdf"))).unwrap().starts_with(b"%PDF"));
        assert!(read_to_string(path(&format!("{figure}.svg"))).unwrap().trim_end().ends_with("</svg>"));
        assert!(read_to_string(path(&format!("{figure}.csv"))).unwrap().lines().count() > 500);
    }
    assert!(read_to_string(path("two-grid/convergence-factors.md")).unwrap().contains("0.0418 (0.0418)"));
}

#[test]
fn the_slow_collections_have_no_misspelt_key() {
    for file in ["paper/iterations", "extended/aligned-sweeps", "extended/iterations-3d", "extended/level-10"] {
        let ran = lfa(env!("CARGO_MANIFEST_DIR").as_ref(), &format!("solve lfa-cases/{file}.json --level 2"));
        assert_eq!(ran.status, 0, "{}", ran.stderr);
    }
}

#[test]
fn the_tuning_studies_vary_what_they_say() {
    let folder = tempdir().unwrap();
    let ran = lfa(folder.path(), "run extended/tuning");
    assert!(ran.status == 0 && !ran.stderr.contains("warning"), "{}", ran.stderr);
    let weights: Value =
        serde_json::from_slice(&read(folder.path().join("output/tuning/weights.json")).unwrap()).unwrap();
    assert_close(number(&weights[0]["factor"]), 0.6, 1e-6, "Jacobi");
}

#[test]
fn a_map_s_files_hold_the_same_numbers() {
    let folder = tempdir().unwrap();
    assert_eq!(
        lfa(folder.path(), "map poisson-2d --of A --resolution 4 -o a.csv a.json a.png h=1 --size 640x480").status,
        0
    );
    let record: Value = serde_json::from_slice(&read(folder.path().join("a.json")).unwrap()).unwrap();
    let text = read_to_string(folder.path().join("a.csv")).unwrap();
    assert_eq!((text.lines().next(), text.lines().count()), (Some("theta1,theta2,value"), 26));
    for (k, line) in text.lines().skip(1).enumerate() {
        let [x, y, value] = line.split(',').map(|cell| cell.parse().unwrap()).collect::<Vec<f64>>()[..] else {
            panic!("{line}")
        };
        assert_close(value, 4.0 - 2.0 * x.cos() - 2.0 * y.cos(), 1e-14, line);
        assert_eq!(value, number(&record["values"][k / 5][k % 5]));
    }
    assert_eq!(
        serde_json::from_slice::<Value>(&read(folder.path().join("a.csv-metadata.json")).unwrap()).unwrap(),
        record["inputs"]
    );
    assert_eq!(read(folder.path().join("a.png")).unwrap()[16..24], [0, 0, 2, 128, 0, 0, 1, 224]);
}

#[test]
fn a_solution_and_its_matrices_are_written() {
    let folder = tempdir().unwrap();
    assert_eq!(
        lfa(folder.path(), "solve poisson-1d --level 2 --rhs 2 --tolerance 1e-13 -o u.csv u.vtk u.svg").status,
        0
    );
    for line in read_to_string(folder.path().join("u.csv")).unwrap().lines().skip(1) {
        let [x, u] = [1, 2].map(|k| line.split(',').nth(k).unwrap().parse::<f64>().unwrap());
        assert_close(u, x * (1.0 - x), 1e-12, line);
    }
    assert!(read(folder.path().join("u.vtk")).unwrap().starts_with(b"# vtk DataFile"));
    assert_eq!(lfa(folder.path(), "export safe --level 2 -o m").status, 0);
    for (name, size) in
        [("A", "24 24 "), ("M", "24 24 "), ("G", "24 9 "), ("J", "24 9 "), ("P", "24 4 "), ("b", "24 1")]
    {
        let text = read_to_string(folder.path().join(format!("m/{name}.mtx"))).unwrap();
        assert!(
            text.starts_with("%%MatrixMarket matrix")
                && text.lines().find(|line| !line.starts_with('%')).unwrap().starts_with(size),
            "{name}"
        );
    }
}

fn with_studies(studies: Value) -> String {
    json!({ "version": 1, "model": "poisson-1d", "studies": studies }).to_string()
}

#[test]
fn a_run_goes_on_past_failures_and_overwrites_nothing_that_it_should_not() {
    let folder = tempdir().unwrap();
    let path = |name: &str| folder.path().join(name);
    ["cases", "out", "out/b"].into_iter().for_each(|name| create_dir(path(name)).unwrap());
    write(path("out/b/failing.json"), "earlier").unwrap();
    write(path("cases/a.json"), "{").unwrap();
    let studies = json!([
        { "name": "failing", "two-grid": { "resolution": 3 } },
        { "name": "../../escape", "two-grid": {} },
        { "name": "good", "two-grid": {} },
        { "name": "GOOD", "smoothing": {} },
        { "name": "last", "smoothing": {} },
    ]);
    write(path("cases/b.json"), with_studies(studies)).unwrap();
    let ran = lfa(folder.path(), "run cases --output out");
    assert!(
        ran.status == 2 && ran.stderr.contains("4 failed") && ran.stderr.contains("is taken by studies[2]"),
        "{}",
        ran.stderr
    );
    assert_eq!(read_to_string(path("out/b/failing.json")).unwrap(), "earlier");
    assert!(read_to_string(path("out/b/good.json")).unwrap().contains("two-grid") && path("out/b/last.csv").exists());
    assert!(!path("escape.json").exists() && read_to_string(path("out/index.html")).unwrap().contains("escape"));

    assert_eq!(lfa(folder.path(), "new cases/a.json").status, 2);
    assert_eq!(read_to_string(path("cases/a.json")).unwrap(), "{");
}

#[test]
fn titles_stay_text() {
    let folder = tempdir().unwrap();
    let title = r"=1+1 <script>&\input{x} 5%";
    write(
        folder.path().join("a.json"),
        with_studies(json!([{ "name": "s", "title": title, "parts": [{ "title": title, "map": {} }] }])),
    )
    .unwrap();
    assert_eq!(lfa(folder.path(), "run a.json").status, 0);
    let text = |name: &str| read_to_string(folder.path().join("output").join(name)).unwrap();
    assert!(
        ["a/s.svg", "index.html"]
            .into_iter()
            .all(|name| text(name).contains("&lt;script") && !text(name).contains("<script"))
    );
    assert!(!text("a/s.tex").contains(r"\input") && text("a/s.tex").contains(r"5\%"));
    assert!(text("a/s.csv").lines().all(|line| !line.starts_with('=')) && text("a/s.csv").contains("=1+1"));
}

#[test]
fn text_comes_back_from_csv_as_it_was_typed() {
    let folder = tempdir().unwrap();
    let titles = ["a,=1+1", "V(1, 1) \"#2\""];
    let parts = titles.map(|title| json!({ "title": title, "smoothing": {} }));
    write(folder.path().join("a.json"), with_studies(json!([{ "name": "s", "parts": parts }]))).unwrap();
    assert_eq!(lfa(folder.path(), "run a.json").status, 0);
    let mut reader = csv::Reader::from_path(folder.path().join("output/a/s.csv")).unwrap();
    assert_eq!(reader.records().map(|record| record.unwrap()[0].to_owned()).collect::<Vec<_>>(), titles);
}

#[test]
fn a_long_sweep_is_set_on_pages_that_tex_can_hold() {
    let folder = tempdir().unwrap();
    let values = (1..=25).map(|k| format!("{k}/25")).collect::<Vec<_>>().join(",");
    let line = format!(
        "smoothing anisotropic --smoother jacobi --resolution 4 --each eps={values} --each omega={values} -o a.tex"
    );
    let ran = lfa(folder.path(), &line);
    assert_eq!(ran.status, 0, "{}", ran.stderr);
    let latex = read_to_string(folder.path().join("a.tex")).unwrap();
    assert!(latex.lines().all(|line| line.len() < 20_000));
    let rows: Vec<usize> = latex.split(r"\begin{table").skip(1).map(|float| float.matches("/25 &").count()).collect();
    // No page holds more than 57 lines, even of 8-point type.
    assert!(rows.iter().sum::<usize>() == 2 * 625 && rows.iter().all(|&cells| cells < 2 * 57), "{rows:?}");
}
