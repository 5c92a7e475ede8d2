//! Maps in the plane of wave vectors, and drawings of the method itself.

use std::f64::consts::PI;

use lfakit::{Case, MapOptions};
use serde_json::json;

use crate::common::*;

fn triangles() -> Case {
    let stencil = json!({ "scale": "2/(3*h^2)", "stencil": [[0, -1, -1], [-1, 6, -1], [-1, -1, 0]] });
    case(
        &json!({ "version": 1, "dimension": 2, "lattice": "triangular", "parameters": { "h": "1/4" }, "operator": stencil,
        "smoother": "jacobi", "cycle": { "coarsening": "sqrt3" } }),
    )
}

#[test]
fn a_lattice_s_map_is_over_true_wave_vectors() {
    let mut options = MapOptions::default();
    options.resolution = Some(12);
    let map = triangles().map("A", &options).unwrap();
    for (sample, value) in map.values.iter().enumerate() {
        let (x, y) = (map.axes[0].theta[sample % 13], map.axes[1].theta[sample / 13]);
        let neighbours =
            (0..6).map(|k| f64::from(k) * PI / 3.0).map(|angle| 1.0 - (x * angle.cos() + y * angle.sin()).cos());
        assert_close(*value, 32.0 / 3.0 * neighbours.sum::<f64>(), 1e-9, "the sum over six neighbours");
    }
    // Both zones are regular hexagons, and the operator is largest in the corners of the outer one.
    let zones = map.zones.unwrap();
    for (corners, radius) in [(&zones.brillouin, 4.0 * PI / 3.0), (&zones.low, 4.0 * PI / 27_f64.sqrt())] {
        assert_eq!(corners.len(), 6);
        corners.iter().for_each(|(x, y)| assert_close(x.hypot(*y), radius, 1e-9, "a corner"));
    }
    assert_close(zones.peak.0.hypot(zones.peak.1), 4.0 * PI / 3.0, 1e-4, "the peak");
    assert!(builtin("poisson-2d").map("A", &options).unwrap().zones.is_none());
}

#[test]
fn every_built_in_can_be_shown() {
    let folder = tempfile::tempdir().unwrap();
    for (name, _) in Case::builtins() {
        let ran = lfa(folder.path(), &format!("show {name} -o {name}.svg"));
        assert!(ran.status == 0 || ran.stderr.contains("varies in space"), "{name}: {}", ran.stderr);
    }
    let picture = std::fs::read_to_string(folder.path().join("poisson-2d.svg")).unwrap();
    assert!(["the row of u, times h", ">turn 2<", ">coarse<", ">−1<"].iter().all(|text| picture.contains(text)));

    let entries = lfa_json(folder.path(), "show stokes-mac h=1")["entries"].clone();
    let of_pressure = entries.as_array().unwrap().iter().filter(|entry| entry["row"] == "p" && entry["column"] == "u");
    let divergence: Vec<_> = of_pressure.map(|entry| (number(&entry["offset"][0]), number(&entry["re"]))).collect();
    assert_eq!(divergence, [(-0.5, 1.0), (0.5, -1.0)]);
}
