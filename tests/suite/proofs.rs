//! Proved bounds enclose closed forms, and are the oracle for the search.

use lfakit::{Case, ErrorKind, Factor, Objective, Progress, Proof, ProofStatus, Sampling};
use serde_json::json;

use crate::common::*;
use crate::properties::random_case;

fn proved(case: &Case, objective: Objective) -> (Factor, Proof) {
    let factor = case.factor(objective, Sampling::Proved(1e-3)).unwrap();
    let proof = factor.proof.clone().unwrap();
    (factor, proof)
}

fn set(name: &str, settings: &[(&str, &str)]) -> Case {
    builtin(name).with_settings(settings.to_vec()).unwrap()
}

#[test]
fn closed_forms_are_enclosed_and_poisson_leaves_out_nothing_but_zero() {
    use Objective::*;
    let jacobi = [("smoother", "jacobi"), ("omega", "0.8")];
    let cases = [
        (builtin("poisson-1d"), TwoGrid, 1.0 / 9.0),
        (builtin("poisson-1d"), Smoothing, 1.0 / 3.0),
        (builtin("poisson-2d"), TwoGrid, 2.0 / 27.0),
        (builtin("poisson-2d"), Smoothing, 0.25),
        (set("poisson-2d", &jacobi), TwoGrid, 0.36),
        (set("poisson-2d", &jacobi), Norm, 0.36),
        (set("poisson-2d", &[("smoother", "gauss-seidel")]), Smoothing, 0.5),
        (set("poisson-2d", &[("smoother", "line-gauss-seidel")]), Smoothing, 0.2_f64.sqrt()),
        (set("poisson-3d", &[("smoother", "gauss-seidel")]), Smoothing, (4.0 + 5_f64.sqrt()) / 11.0),
        (builtin("poisson-3d"), Smoothing, 4.0 / 9.0),
    ];
    for (case, objective, exact) in cases {
        let (factor, proof) = proved(&case, objective);
        let what = format!("{} {objective:?} {:?}: {factor:?}", case.name(), case.options());
        assert!(proof.status == ProofStatus::Proved && proof.excluded == 0.0, "{what}");
        // The norm is at least the radius.
        let least = if objective == Norm { factor.factor } else { exact };
        assert!(exact <= least + 1e-9 && (least..=1.001 * least).contains(&proof.upper.unwrap()), "{what}");
    }
}

#[test]
fn systems_lattices_elements_and_three_grids_close() {
    use Objective::*;
    let cases = [
        (builtin("safe"), TwoGrid),
        (set("safe", &[("eps", "1")]), TwoGrid),
        (builtin("stokes-mac"), TwoGrid),
        (builtin("triangular"), Smoothing),
        (builtin("red-black-coarsening"), Smoothing),
        (builtin("q2-laplace"), TwoGrid),
        (set("poisson-2d", &[("levels", "3")]), TwoGrid),
        (set("poisson-2d", &[("smoother", r#"{"kind":"vanka","patch":"cell"}"#)]), TwoGrid),
        (set("poisson-2d", &[("smoother", "ilu")]), TwoGrid),
    ];
    for (case, objective) in cases {
        let (factor, proof) = proved(&case, objective);
        assert!(proof.status == ProofStatus::Proved && proof.excluded <= 1e-5, "{}: {proof:?}", case.name());
        assert!((factor.factor..=1.001 * factor.factor).contains(&proof.upper.unwrap()), "{}: {factor:?}", case.name());
        assert_eq!(
            proof.given.contains("ILU"),
            case.options().unwrap().get("smoother").is_some_and(|name| name == "ilu")
        );
    }
}

/// The peak lies just inside one face of the box, and the best sample on the opposite one, which is shifted.
#[test]
fn a_climb_crosses_the_face_of_a_skewed_period() {
    let neighbours = [([-1, 1], 1.26815), ([1, 1], 0.54679), ([1, 0], 0.95162), ([-1, -1], 0.06566), ([0, 1], 0.65879)];
    let mut operator = Vec::from_iter(
        neighbours.map(|(offset, size)| json!({ "offset": offset, "value": format!("{size}*(-1 + 0.3i)") })),
    );
    operator.push(json!({ "offset": [0, 0], "value": 4.58832 }));
    let schwarz =
        json!({ "kind": "schwarz", "block": [2, 1], "stride": 2, "weight": 0.55066, "direction": ["+y", "+x"] });
    let case = case(&json!({ "version": 1, "dimension": 2, "operator": operator, "smoother": "multicolor",
        "cycle": { "pre": 1, "post": 0, "levels": 3, "coarsening": [[2, 0], [1, 1]], "coarse": "galerkin",
            "prolongation": "simplex", "coarser": [{ "smoother": schwarz, "pre": 2 }] } }));
    let searched = case.factor(Objective::Norm, Sampling::Supremum).unwrap();
    assert_close(searched.factor, proved(&case, Objective::Norm).0.factor, 1e-6, "the search against the boxes");
}

#[test]
fn the_search_reaches_the_proved_bound_of_random_methods() {
    let (mut rng, mut closed) = (fastrand::Rng::with_seed(23), 0);
    let rounds = std::env::var("LFAKIT_PROOF_ROUNDS").map_or(24, |rounds| rounds.parse().unwrap());
    for seed in 0..rounds {
        let (file, objective) =
            (random_case(seed as u64).0, [Objective::TwoGrid, Objective::Smoothing, Objective::Norm][rng.usize(..3)]);
        let case = case(&file);
        let Ok(searched) = case.factor(objective, Sampling::Supremum) else { continue };
        let is_small = case
            .symbol("two-grid", &[0.3; 3][..case.dimension()], Default::default())
            .is_ok_and(|symbol| symbol.re.len() <= 12);
        if !is_small || case.dimension() == 3 || searched.factor < 1e-6 {
            continue;
        }
        let (factor, proof) = proved(&case, objective);
        assert!(factor.factor <= searched.factor * (1.0 + 1e-6), "{objective:?} {file}: {factor:?} for {searched:?}");
        assert!(proof.upper.is_none_or(|upper| upper >= searched.factor), "{file}");
        closed += usize::from(proof.status == ProofStatus::Proved);
    }
    assert!(4 * closed >= rounds, "{closed} of {rounds}");
}

#[test]
fn a_pole_leaves_the_proof_open() {
    let (_, proof) = proved(&claim("rounded-transfer"), Objective::TwoGrid);
    assert!(proof.status == ProofStatus::Open && proof.upper.is_none() && proof.open_at.is_some(), "{proof:?}");
    let folder = tempfile::tempdir().unwrap();
    let text = lfa(folder.path(), "two-grid shifted-helmholtz shift=0 --prove").stdout;
    assert!(text.contains("open") && !text.contains("proved"), "{text}");
}

#[test]
fn the_bound_is_carried_by_text_tables_and_sweeps_and_is_rounded_upwards() {
    let folder = tempfile::tempdir().unwrap();
    let upper = number(&lfa_json(folder.path(), "two-grid poisson-2d --prove -o bound.csv")["proof"]["upper"]);
    let text = lfa(folder.path(), "two-grid poisson-2d --prove").stdout;
    let printed: f64 = text.split("at most ").nth(1).unwrap().split(' ').next().unwrap().parse().unwrap();
    assert!(upper <= printed && printed <= 1.001 * 2.0 / 27.0, "{text}");
    let table = std::fs::read_to_string(folder.path().join("bound.csv")).unwrap();
    assert!(table.contains(&format!("{printed},proved")), "{table}");

    let swept =
        lfa_json(folder.path(), "sweep poisson-1d --vary omega=0.5,0.8 --objective smoothing --prove --prove-to 1e-6");
    for (record, exact) in swept.as_array().unwrap().iter().zip([0.5, 0.6]) {
        assert!((exact..=exact * (1.0 + 1e-6)).contains(&number(&record["proof"]["upper"])), "{record}");
    }
    assert_eq!(lfa_json(folder.path(), "two-grid poisson-1d").get("proof"), None);
    assert_eq!(lfa_json(folder.path(), "recompute bound.csv-metadata.json")["proof"]["upper"], json!(upper));
}

#[test]
fn what_cannot_be_proved_is_refused() {
    let folder = tempfile::tempdir().unwrap();
    for (line, says) in [
        ("two-grid poisson-2d --levels 5 --prove", "256 modes"),
        ("two-grid poisson-2d --prove --resolution 8", "resolution"),
        ("two-grid poisson-2d --prove --prove-to 0", "prove-to"),
        ("two-grid poisson-2d --prove --worst-over omega=0.9..1", "worst-over"),
    ] {
        let ran = lfa(folder.path(), line);
        assert!(ran.status == 2 && ran.stderr.contains(says), "{line}: {}", ran.stderr);
    }
}

#[test]
fn a_proof_does_not_depend_on_the_threads_and_can_be_stopped() {
    let on_threads = |threads: usize| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        json!(pool.install(|| proved(&builtin("convection-diffusion"), Objective::TwoGrid).1))
    };
    assert_eq!(on_threads(1), on_threads(3));

    let progress = Progress::default();
    let case = builtin("safe").with_progress(&progress);
    std::thread::scope(|scope| {
        let proof = scope.spawn(|| case.factor(Objective::TwoGrid, Sampling::Proved(1e-8)));
        std::thread::sleep(std::time::Duration::from_millis(300));
        progress.cancel();
        assert_eq!(proof.join().unwrap().unwrap_err().kind(), ErrorKind::Cancelled);
    });
}
