//! The fast paths against the plain ones: iteration against dense eigenvalues, and the search against grids.

use lfakit::{Case, ErrorKind, Grid, Objective, Progress, Sampling};
use serde_json::{Value, json};

use crate::common::*;

fn midpoint(case: &Case, resolution: usize) -> f64 {
    case.factor(Objective::TwoGrid, Sampling::Resolution(resolution, Grid::Midpoint)).unwrap().factor
}

fn deep(model: &str, smoother: &str, levels: usize) -> Case {
    variant(model, json!({ "smoother": smoother, "cycle": { "levels": levels } }))
}

/// LFA Lab 0.4.0-alpha, commit 2dd0306: V(1,1) with `gs_lex`, at the resolution 64.
#[test]
fn deep_cycles_agree_with_lfa_lab() {
    assert_close(midpoint(&deep("poisson-2d", "gauss-seidel", 4), 64), 0.202_524_753_792_234_7, 1e-11, "64 modes");
    assert_close(midpoint(&deep("poisson-2d", "gauss-seidel", 5), 64), 0.19291708454077974, 1e-11, "256 modes");
}

#[test]
fn the_iteration_finds_the_largest_of_all_eigenvalues() {
    let rng = &mut fastrand::Rng::with_seed(16);
    let models = [("poisson-1d", 7), ("anisotropic", 4), ("convection-diffusion", 4), ("shifted-helmholtz", 4)];
    let systems = [("biharmonic", 3), ("stokes-mac", 3), ("curl-curl", 3), ("safe", 3), ("poisson-3d", 3)];
    for (k, (model, levels)) in models.into_iter().chain(systems).cycle().take(27).enumerate() {
        let shape = ["V", "W", "F"][rng.usize(..3)];
        let mut keys =
            json!({ "cycle": { "levels": levels, "pre": rng.usize(1..4), "post": rng.usize(..3), "shape": shape } });
        if k % 9 < models.len() {
            let kind = ["jacobi", "gauss-seidel", "red-black"][rng.usize(..3)];
            keys["smoother"] = json!({ "kind": kind, "weight": 0.3 + rng.f64() });
        }
        let (case, resolution) = (variant(model, keys.clone()), 2 << (levels - 1));
        let all = case.eigenvalues("two-grid", resolution, Grid::Midpoint).unwrap();
        let dense = all.iter().fold(0.0, |radius, value| value.norm().max(radius));
        assert_close(midpoint(&case, resolution), dense, 1e-8 * dense + 1e-12, format_args!("{model} {keys}"));
    }
}

/// Point smoothers leave the gradients all but alone, so 15 eigenvalues lie within 2e-5 of 1. Ritz values pass by outside.
#[test]
fn a_ritz_value_beside_a_cluster_is_not_taken_for_an_eigenvalue() {
    for (gamma, smoother) in [(1e-6, "red-black"), (1e-4, "sor"), (1e-2, "ssor")] {
        let case = deep("curl-curl", smoother, 3).with("gamma", gamma).unwrap();
        let all = case.eigenvalues("two-grid", 64, Grid::Midpoint).unwrap();
        assert_close(
            midpoint(&case, 64),
            all.iter().fold(0.0, |radius, value| value.norm().max(radius)),
            1e-8,
            smoother,
        );
        assert!(case.two_grid().unwrap().factor < 1.0 + 1e-8, "{smoother}");
    }
}

#[test]
fn no_digit_depends_on_the_threads() {
    let case = deep("poisson-2d", "gauss-seidel", 4);
    let results = [1, 3].map(|threads| {
        rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(|| {
            [Sampling::Supremum, Sampling::Resolution(256, Grid::Vertex)]
                .map(|sampling| case.factor(Objective::TwoGrid, sampling).map(|f| (f.factor, f.theta)).unwrap())
        })
    });
    assert_eq!(results[0], results[1]);
}

#[test]
fn the_largest_symbol_agrees_with_the_matrices_and_a_larger_one_is_refused() {
    let jacobi = |levels| deep("poisson-1d", "jacobi", levels).with("omega", 0.6).unwrap();
    assert_validates(&deep("biharmonic", "gauss-seidel", 6), Some(64), "2048 modes");
    assert!(jacobi(13).two_grid().unwrap_err().to_string().contains("the limit is 2048"));
    let refusals = [
        jacobi(11).eigenvalues("two-grid", 1024, Grid::Midpoint).err(),
        jacobi(11).symbol("two-grid", &[0.001], Default::default()).err(),
    ];
    assert!(refusals.into_iter().all(|error| error.unwrap().to_string().contains("the limit is 512")));
}

/// Each form has fewer mirrors than the one before, and in some the maximum lies on the far side of a lost one.
#[test]
fn only_true_mirrors_shorten_the_search() {
    for flux in [
        "[[1, 0], [0, 1]]",
        "[[1, 0], [0, 0.7]]",
        "[[0.7, 0], [0, 1]]",
        "[[1, 0.3], [0.3, 1]]",
        "[[1, -0.3], [-0.3, 0.8]]",
    ] {
        let case = case(&json!({
            "version": 1, "dimension": 2, "parameters": { "p": 4 }, "smoother": { "kind": "jacobi", "weight": 0.7 },
            "spaces": [{ "trial": "u", "test": "v", "degree": "p" }], "form": format!("inner(dot({flux}, grad(u)), grad(v))"),
            "cycle": { "coarser": [{ "parameters": { "p": 2 }, "coarsening": 1 }] },
        }));
        let (supremum, grid) = (case.two_grid().unwrap().factor, sampled(&case, 48));
        assert!((grid - 1e-12..grid + 2e-3).contains(&supremum), "{flux}: {supremum} against {grid}");
    }
}

/// The method for exp(iφ·k) u in place of u. It has the same spectrum, moved so that −φ is singular.
fn modulated(operator: [[f64; 3]; 3], transfer: [[f64; 3]; 3], phi: [f64; 2]) -> Case {
    let stencil = |rows: [[f64; 3]; 3], sign: f64| -> Value {
        let entry = |x: usize, y: usize| {
            format!("{:?} * exp(i * {:?})", rows[y][x], sign * (phi[0] * (x as f64 - 1.0) + phi[1] * (1.0 - y as f64)))
        };
        json!({ "stencil": ([0, 1, 2].map(|y| [0, 1, 2].map(|x| entry(x, y)))) })
    };
    let cycle = json!({ "post": 0, "coarse": "galerkin", "prolongation": stencil(transfer, -1.0), "restriction": stencil(transfer, 1.0) });
    case(
        &json!({ "version": 1, "dimension": 2, "operator": stencil(operator, 1.0), "smoother": "gauss-seidel", "cycle": cycle }),
    )
}

#[test]
fn a_singular_point_may_lie_anywhere() {
    let constant = [[0.0, 1.0, 1.0], [0.0, 1.0, 1.0], [0.0; 3]];
    let linear = [[0.25, 0.5, 0.25], [0.5, 1.0, 0.5], [0.25, 0.5, 0.25]];
    let laplacian = [[0.0, -1.0, 0.0], [-1.0, 4.0, -1.0], [0.0, -1.0, 0.0]];
    let upwind = [[0.0, -0.6001, 0.0], [-1e-4, 1.4004, -0.8001], [0.0, -1e-4, 0.0]];
    let downwind = [[0.0, -1e-4, 0.0], [-0.8001, 1.4004, -1e-4], [0.0, -0.6001, 0.0]];
    for (operator, transfer) in [(laplacian, constant), (downwind, constant), (downwind, linear), (upwind, linear)] {
        let expected = modulated(operator, transfer, [0.0; 2]).two_grid().unwrap().factor;
        for phi in [[0.7, 0.31], [-1.57, 0.02], [std::f64::consts::FRAC_PI_2; 2]] {
            let found = modulated(operator, transfer, phi).two_grid().unwrap();
            assert!(!found.unbounded && found.left_out > 0);
            assert_close(found.factor, expected, 1e-5 * expected, format_args!("{operator:?} at {phi:?}"));
        }
    }
}

#[test]
fn work_stops_when_it_is_cancelled() {
    let progress = Progress::default();
    let case = builtin("safe").with_progress(&progress);
    std::thread::scope(|scope| {
        // Left alone, this would take a quarter of an hour.
        let work = scope.spawn(|| case.factor(Objective::TwoGrid, Sampling::Resolution(100_000, Grid::Vertex)));
        while progress.fraction() == 0.0 && !work.is_finished() {
            std::thread::yield_now();
        }
        progress.cancel();
        assert_eq!(work.join().unwrap().unwrap_err().kind(), ErrorKind::Cancelled);
    });
    let mut options = lfakit::TuneOptions::default();
    options.vary = vec![("eps".into(), 0.1, 1.0)];
    assert_eq!(case.two_grid().unwrap_err().kind(), ErrorKind::Cancelled);
    assert_eq!(case.tune(&options).unwrap_err().kind(), ErrorKind::Cancelled);
}
