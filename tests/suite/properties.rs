//! Seeded random methods: the matrices confirm the analysis, and no sample beats a supremum.

use fastrand::Rng;
use lfakit::{Basis, Case, Grid, MapOptions, Objective, Sampling};
use serde_json::{Value, json};

use crate::common::*;

fn pick<T: Clone>(rng: &mut Rng, items: &[T]) -> T {
    items[rng.usize(..items.len())].clone()
}

const PRECONDITIONERS: [&str; 3] =
    ["inv(diag(A) + upper(A)) * diag(A) * inv(diag(A) + lower(A))", "inv(diag(A))*B'", "inv(A + diag(A)*inv(B))"];

fn random_smoother(rng: &mut Rng, dimension: usize) -> Value {
    let (weight, collective, block) = (0.5 + 0.7 * rng.f64(), rng.bool(), &[2, 1, 1][..dimension]);
    let direction = pick(rng, &["forward", "backward", "symmetric"]);
    let axis = pick(rng, &["x", "y", "z"][..dimension]);
    let signed: Vec<String> =
        ["z", "y", "x"][3 - dimension..].iter().map(|axis| format!("{}{axis}", pick(rng, &["+", "-"]))).collect();
    let choices = [
        json!({ "kind": "richardson", "weight": "0.1*h^2" }),
        json!({ "kind": "jacobi", "weight": weight, "collective": collective }),
        json!({ "kind": "sor", "weight": weight, "direction": direction, "collective": collective }),
        json!({ "kind": "gauss-seidel", "direction": signed, "order": pick(rng, &["lexicographic", "wavefront"]), "owner": rng.usize(..2) }),
        json!({ "kind": "red-black", "weight": weight, "direction": direction, "collective": collective }),
        json!({ "kind": "multicolor" }),
        json!({ "kind": pick(rng, &["line-jacobi", "line-gauss-seidel", "zebra"]), "axis": axis, "weight": weight }),
        json!({ "kind": pick(rng, &["block-jacobi", "block-gauss-seidel"]), "block": block, "weight": weight, "owner": rng.usize(..2) }),
        json!({ "kind": "vanka", "patch": pick(rng, &["cell", "star"]), "weight": weight }),
        json!({ "kind": "vanka", "colors": "red-black" }),
        json!({ "kind": "chebyshev", "degree": 3, "bounds": [0.4, 2] }),
        json!({ "kind": "auxiliary", "prolongation": "B", "smoother": "gauss-seidel" }),
        json!({ "kind": "distributive", "prolongation": "B", "smoother": { "kind": "jacobi", "weight": 0.7 } }),
        json!({ "kind": "richardson", "weight": weight, "preconditioner": pick(rng, &PRECONDITIONERS) }),
        json!({ "kind": "richardson", "fields": "f0", "preconditioner": "inv(A - upper(A))" }),
        json!({ "kind": "ilu", "weight": weight, "sigma": pick(rng, &[0.0, 0.5]), "direction": signed }),
        json!({ "kind": "ilu", "fill": [&[1, -1, 0][..dimension], &[-2, 1, 0][..dimension]], "direction": direction }),
        json!({ "kind": "schwarz", "block": block, "stride": rng.usize(1..=2), "weight": weight, "direction": signed }),
        json!({ "kind": "schwarz", "local": pick(rng, &["full", "diagonal"]), "weight": 0.7 * weight }),
        json!({ "kind": "chebyshev", "polynomial": pick(rng, &["fourth", "optimal-fourth"]), "degree": 2, "bounds": [0, 2], "weight": weight }),
        json!({ "kind": "chebyshev", "degree": 2, "relative-bounds": [0.3, 1.1], "smoother": pick(rng, &["jacobi", "ssor"]) }),
        json!({ "kind": "multicolor", "colors": { "count": 4, "index": &[1, 2, 3][..dimension] } }),
        json!({ "kind": "braess-sarazin", "constraints": "f1", "alpha": 1.3, "schur": pick(rng, &[json!(null), json!("gauss-seidel")]) }),
        json!({ "kind": "uzawa", "constraints": "f1", "sigma": "-0.1*h^2", "smoother": pick(rng, &["jacobi", "ssor"]) }),
    ];
    pick(rng, &choices)
}

/// A diagonally dominant operator on one or two fields, perhaps staggered, periodic or complex.
pub fn random_case(seed: u64) -> (Value, usize) {
    let rng = &mut Rng::with_seed(seed);
    let dimension = pick(rng, &[1, 1, 2, 2, 2, 2, 3]);
    let positions: Vec<Vec<f64>> =
        (0..rng.usize(1..=2)).map(|_| (0..dimension).map(|_| pick(rng, &[0.0, 0.0, 0.5])).collect()).collect();
    let (periodic, imaginary) = (rng.usize(..4) == 0, if rng.usize(..4) == 0 { 0.3 } else { 0.0 });
    let (mut terms, mut fields) = (Vec::new(), json!({}));
    for (row, own) in positions.iter().enumerate() {
        fields[format!("f{row}")] = json!(own);
        let mut total = 0.05;
        for _ in 0..4 * dimension {
            let (column, size) = (rng.usize(..positions.len()), rng.f64());
            let offset: Vec<f64> =
                (0..dimension).map(|axis| f64::from(rng.i32(-1..=1)) + positions[column][axis] - own[axis]).collect();
            if column != row || offset.iter().any(|&x| x != 0.0) {
                let value = format!("(-{size} + {}i)/h^2", imaginary * size);
                terms.push(json!({ "row": format!("f{row}"), "column": format!("f{column}"), "offset": offset, "value": value }));
                total += size * (1.0 + imaginary);
            }
        }
        terms.push(json!({ "row": format!("f{row}"), "offset": vec![0; dimension], "value": format!("{total}/h^2") }));
    }
    if periodic {
        terms.push(
            json!({ "period": &[2, 1, 1][..dimension], "at": 0, "offset": vec![0; dimension], "value": "1/h^2" }),
        );
    }
    let levels = if dimension == 3 { 2 } else { rng.usize(2..=4 - (dimension - 1)) };
    let coarsening = pick(rng, &[[2, 2, 2], [2, 2, 2], [2, 1, 1], [if levels == 2 { 3 } else { 2 }, 2, 1]]);
    let uniform = coarsening[..dimension].iter().all(|&c| c == coarsening[0]);
    let mut smoother = || loop {
        let smoother = random_smoother(rng, dimension);
        let (uses_h, needs_two_fields) = (smoother.to_string().contains("h^2"), smoother.get("constraints").is_some());
        if (uniform || !uses_h) && (positions.len() == 2 || !needs_two_fields) {
            return smoother;
        }
    };
    let (pre, post, below) = (smoother(), smoother(), smoother());
    let mut file = json!({
        "version": 1, "dimension": dimension, "parameters": { "h": 0.1 }, "fields": fields, "operator": terms,
        "operators": { "B": [{ "offset": vec![0; dimension], "value": 1 }, { "offset": &[1, 0, 0][..dimension], "value": 0.1 }] },
        "smoother": pre, "post-smoother": post,
        "cycle": {
            "pre": rng.usize(1..=2), "post": rng.usize(0..=1), "levels": levels, "coarsening": &coarsening[..dimension],
            "shape": pick(rng, &["V", "W", "F"]), "coarse": if uniform && rng.bool() { "rediscretize" } else { "galerkin" },
            "prolongation": pick(rng, &["linear", "constant", "staggered"]),
        },
    });
    if levels > 2 {
        file["cycle"]["coarser"] = json!([{ "smoother": below, "pre": rng.usize(..=2) }]);
    }
    if positions == [vec![0.0; dimension]] && coarsening[0] == 2 && rng.bool() {
        (file["cycle"]["prolongation"], file["cycle"]["coarse"]) = (json!("operator-dependent"), json!("galerkin"));
    } else if dimension == 2 && coarsening == [2; 3] && rng.usize(..3) == 0 {
        file["cycle"]["coarsening"] = pick(rng, &[json!("red-black"), json!([[2, 0], [1, 1]])]);
        (file["cycle"]["prolongation"], file["cycle"]["coarse"]) =
            (json!(pick(rng, &["linear", "simplex"])), json!("galerkin"));
        // That coarse lattice has no one mesh width.
        file = serde_json::from_str(&file.to_string().replace("0.1*h^2", "0.001")).unwrap();
    }
    (file, if coarsening[0] == 3 { 12 } else { [48, 16, 4][dimension - 1] })
}

#[test]
fn random_methods_pass_periodic_validation() {
    for seed in 0..80 {
        let (file, cells) = random_case(seed);
        assert_validates(&case(&file), Some(cells), format!("seed {seed}: {file}"));
    }
}

/// One of the SAFE models with general smoothers, transfers and keys of the cycle.
fn random_safe_case(seed: u64) -> (Value, usize) {
    let rng = &mut Rng::with_seed(seed);
    let model = pick(rng, &["safe", "safe", "safe", "safe-nodal", "safe-nodal", "safe-3d"]);
    let (dimension, has_edges) = (if model == "safe-3d" { 3 } else { 2 }, model != "safe-nodal");
    let mut parameters =
        json!({ "h": 0.1, "eps": format!("{}*h", 10f64.powf(1.5 * rng.f64() - 0.5)), "gamma": 1.0 + 9.0 * rng.f64() });
    (1..=dimension).for_each(|axis| parameters[format!("beta{axis}")] = json!(2.0 * rng.f64() - 1.0));
    let general = |rng: &mut Rng| loop {
        // The fields and the operator B of the other random methods get SAFE's names.
        let text = random_smoother(rng, dimension).to_string().replace("0.1*h^2", "0.002").replace('B', "M");
        if has_edges || !text.contains("f1") {
            let text = text.replace("f0", if has_edges { "u1" } else { "u" }).replace("f1", "u2");
            return serde_json::from_str::<Value>(&text).unwrap();
        }
    };
    let mut smoother = || match rng.usize(..if has_edges { 5 } else { 3 }) {
        0 => json!({ "kind": "downwind", "weight": 0.6 + 0.5 * rng.f64(), "sweeps": pick(rng, &["42", "aligned:2"]) }),
        1 | 2 => general(rng),
        3 => json!([general(rng), pick(rng, &["kernel-correction", "hybrid", "hiptmair"])]),
        _ => {
            let inner = pick(rng, &["ssor", "red-black", "zebra", "ilu"]);
            json!(["downwind", { "kind": "auxiliary", "prolongation": pick(rng, &["J", "G"]), "restriction": "Gt", "smoother": inner }])
        }
    };
    let (pre, post, below) = (smoother(), smoother(), smoother());
    let levels = if dimension == 3 { 2 } else { rng.usize(2..=3) };
    let coarsening =
        pick(rng, &[[2, 2, 2], [2, 2, 2], [1, 2, 1], [if levels == 2 && dimension == 2 { 3 } else { 2 }, 2, 1]]);
    let mut file = json!({
        "version": 1, "model": model, "parameters": parameters, "smoother": pre, "post-smoother": post,
        "sweeps": pick(rng, &["1234", "aligned:1", "31"]),
        "cycle": {
            "pre": rng.usize(1..=2), "post": rng.usize(0..=1), "levels": levels, "coarsening": &coarsening[..dimension],
            "shape": pick(rng, &["V", "W", "F"]), "coarse": pick(rng, &["rediscretize", "galerkin"]),
            "prolongation": pick(rng, &["embedding", "edge", "linear", "staggered"]),
            "restriction": pick(rng, &["transpose", "edge"]),
        },
    });
    if levels > 2 {
        file["cycle"]["coarser"] =
            json!([{ "smoother": below, "pre": rng.usize(..=2), "parameters": { "gamma": "2*gamma" } }]);
    }
    if !has_edges && coarsening == [2; 3] && rng.usize(..3) == 0 {
        (file["cycle"]["prolongation"], file["cycle"]["restriction"]) =
            (json!("operator-dependent"), json!("transpose"));
    } else if !has_edges && coarsening == [2; 3] && rng.bool() {
        file["cycle"]["coarsening"] = json!("red-black");
        (file["cycle"]["prolongation"], file["cycle"]["restriction"]) = (json!("linear"), json!("transpose"));
    }
    (file, if coarsening[0] == 3 { 12 } else { [16, 4][dimension - 2] })
}

#[test]
fn safe_with_random_smoothers_and_cycles_passes_periodic_validation() {
    for seed in 0..40 {
        let (file, cells) = random_safe_case(seed);
        assert_validates(&case(&file), Some(cells), format!("seed {seed}: {file}"));
    }
}

#[track_caller]
fn assert_no_sample_is_higher(case: &Case, resolution: usize, what: impl std::fmt::Display) {
    for objective in [Objective::TwoGrid, Objective::Smoothing] {
        let [supremum, sampled] = [Sampling::Supremum, Sampling::Resolution(resolution, Grid::Midpoint)]
            .map(|s| case.factor(objective, s).unwrap().factor);
        assert!(supremum >= sampled * (1.0 - 1e-7) - 1e-10, "{objective:?} of {what}: {supremum} < {sampled}");
    }
}

#[test]
fn no_sample_of_a_random_method_beats_its_supremum() {
    for (file, cells) in (100..140).map(random_case).filter(|(file, _)| file["dimension"] != 3) {
        assert_no_sample_is_higher(&case(&file), cells * if file["dimension"] == 1 { 100 } else { 8 }, &file);
    }
}

#[test]
fn no_sample_of_safe_beats_its_supremum() {
    let rng = &mut Rng::with_seed(1);
    for _ in 0..30 {
        let (angle, eps, h) = (6.3 * rng.f64(), 10f64.powf(-6.0 * rng.f64()), 2f64.powi(-rng.i32(3..8)));
        let keys = json!({
            "parameters": { "eps": eps, "h": h, "beta1": angle.cos(), "beta2": angle.sin() },
            "smoother": pick(rng, &["hybrid", "hybrid", "downwind", "hiptmair"]),
            "sweeps": pick(rng, &["1234", "aligned:1", "31"]),
        });
        assert_no_sample_is_higher(&variant("safe", keys.clone()), 500, keys);
    }
}

#[test]
fn no_result_depends_on_the_threads() {
    let case = builtin("safe");
    let on = |threads: usize| {
        let results = || {
            let sampled = case.factor(Objective::TwoGrid, Sampling::Resolution(300, Grid::Vertex)).unwrap();
            json!([
                sampled,
                case.two_grid().unwrap(),
                case.map("hybrid", &Default::default()).unwrap(),
                case.validate(&Default::default()).unwrap()
            ])
        };
        rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(results)
    };
    assert!(on(1) == on(3));
}

#[test]
fn a_map_has_the_radius_of_the_symbol_at_each_sample() {
    for seed in 200..224 {
        let (file, _) = random_case(seed);
        let (case, mut options) = (case(&file), MapOptions::default());
        options.resolution = Some(3 + seed as usize % 2);
        let map = case.map("two-grid", &options).unwrap();
        let points = map.axes[0].theta.len();
        for (sample, value) in map.values.iter().enumerate() {
            let mut theta = vec![0.0; case.dimension()];
            for (axis, k) in map.axes.iter().zip([sample % points, sample / points]) {
                theta[axis.component - 1] = axis.theta[k];
            }
            let radius = case.symbol("two-grid", &theta, Basis::Phi).unwrap().radius.unwrap();
            assert!((value - radius).abs() < 1e-7 * (1.0 + radius), "{value} for {radius} at {theta:?} of {file}");
        }
    }
}
