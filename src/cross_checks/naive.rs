//! Smoothers between walls, against dense loops that know nothing of steps, splittings or stencil algebra.

use std::collections::BTreeMap;

use nalgebra::{DMatrix, DVector};

use super::{levels, smoothed};
use crate::case::{Case, Depth};
use crate::solver::Boundary;

const CELLS: i32 = 6;

/// The name of a block of unknowns. Blocks are relaxed in the order of their names.
type Block = [i32; 4];

/// Solves block after block for its residual, in which the blocks that `is_new` for it have their new values.
fn relax(
    (a, f): (&DMatrix<f64>, &DVector<f64>),
    x: &mut DVector<f64>,
    block_of: impl Fn(usize) -> Option<Block>,
    is_new: impl Fn(Block, Block) -> bool,
    weight: f64,
) {
    let (old, names) = (x.clone(), Vec::from_iter((0..x.len()).map(block_of)));
    let mut blocks = BTreeMap::<Block, Vec<usize>>::new();
    (0..x.len()).for_each(|i| names[i].into_iter().for_each(|name| blocks.entry(name).or_default().push(i)));
    for (name, rows) in blocks {
        let seen =
            DVector::from_fn(
                x.len(),
                |j, _| if names[j].is_some_and(|other| is_new(other, name)) { x[j] } else { old[j] },
            );
        let own = a.select_rows(&rows);
        let delta = own.select_columns(&rows).lu().solve(&(f.select_rows(&rows) - own * seen)).unwrap();
        rows.iter().zip(&delta).for_each(|(&i, delta)| x[i] += weight * delta);
    }
}

fn is_earlier(other: Block, own: Block) -> bool {
    other < own
}

fn is_behind_in_every_direction(other: Block, own: Block) -> bool {
    (0..4).all(|axis| other[axis] <= own[axis])
}

/// Compares the case's smoother with `naive`, which gets the solver's A, the field and point of each unknown, f and x.
fn assert_smooths_as(
    case: &Case,
    boundary: Boundary,
    naive: impl FnOnce((&DMatrix<f64>, &DVector<f64>), &[(i32, [f64; 3])], &mut DVector<f64>),
) {
    let (method, rng) = (case.method(Depth::Finest).unwrap(), &mut fastrand::Rng::with_seed(2));
    let operator = &levels::<f64>(&method, CELLS, boundary).operators[0];
    let space = &operator.target;
    let points: Vec<_> =
        space.unknowns().map(|(_, field, cell)| (field as i32, space.mesh.point(field, cell))).collect();
    let mut a = DMatrix::zeros(points.len(), points.len());
    operator.triplets().unwrap().into_iter().for_each(|(i, j, value)| a[(i, j)] = value);
    let [mut x, f] = [(); 2].map(|()| DVector::from_fn(points.len(), |_, _| rng.f64()));
    let found = DVector::from_vec(smoothed(operator, &method.finest().pre, x.as_slice(), f.as_slice()));
    naive((&a, &f), &points, &mut x);
    assert!((found - &x).norm() < 1e-9 * x.norm(), "{} with {boundary} walls", case.name());
}

#[test]
fn the_classical_relaxations_are_those_of_the_textbook() {
    let models = ["rotated-diffusion", "biharmonic", "curl-curl", "q2-laplace", "checkerboard", "poisson-3d"];
    let on_walls = ["rotated-diffusion", "curl-curl", "q2-laplace"].map(|model| (model, Boundary::Neumann));
    for (model, boundary) in models.map(|model| (model, Boundary::Dirichlet)).into_iter().chain(on_walls) {
        let case = |smoother: &str| {
            let text = format!(r#"{{"version": 1, "model": "{model}", "smoother": {{{smoother}}}}}"#);
            Case::from_json(&format!("{model}, {smoother}"), &text).unwrap()
        };
        // The cell of a point and the node above it, the slowest direction first.
        let cell = |[x, y, z]: [f64; 3]| [z, y, x, 0.0].map(|t| t.floor() as i32);
        let node_above = |[x, y, z]: [f64; 3]| [z, y, x, 0.0].map(|t| t.ceil() as i32);
        let parity = |block: Block| block.iter().sum::<i32>() % 2;

        assert_smooths_as(&case(r#""kind": "ssor", "weight": 1.2"#), boundary, |system, points, x| {
            for sign in [1, -1] {
                let unknown =
                    |(field, point)| [cell(point)[0], cell(point)[1], cell(point)[2], field].map(|k| sign * k);
                relax(system, x, |i| Some(unknown(points[i])), is_earlier, 1.2);
            }
        });
        let wavefront = r#""kind": "gauss-seidel", "order": "wavefront", "collective": true, "owner": 1"#;
        assert_smooths_as(&case(wavefront), boundary, |system, points, x| {
            relax(system, x, |i| Some(node_above(points[i].1)), is_behind_in_every_direction, 1.0);
        });
        let zebra = case(r#""kind": "zebra", "axis": "alternating""#);
        assert_smooths_as(&zebra, boundary, |system, points, x| {
            for (axis, colour) in (0..zebra.dimension()).flat_map(|axis| [(axis, 0), (axis, 1)]) {
                let line = |i: usize| std::array::from_fn(|k| if k == 2 - axis { 0 } else { cell(points[i].1)[k] });
                relax(system, x, |i| Some(line(i)).filter(|&line| parity(line) == colour), |_, _| false, 1.0);
            }
        });
        assert_smooths_as(
            &case(r#""kind": "block-gauss-seidel", "block": 2, "weight": 0.9"#),
            boundary,
            |system, points, x| {
                relax(system, x, |i| Some(cell(points[i].1).map(|k| k / 2)), is_earlier, 0.9);
            },
        );
        assert_smooths_as(
            &case(r#""kind": "red-black-block", "block": 2, "owner": 1"#),
            boundary,
            |system, points, x| {
                for colour in [0, 1] {
                    let block = |i: usize| node_above(points[i].1).map(|k| k / 2);
                    relax(system, x, |i| Some(block(i)).filter(|&block| parity(block) == colour), |_, _| false, 1.0);
                }
            },
        );
    }
}

const H: f64 = 1.0 / CELLS as f64;

/// ε and β of the vortex below, at a point that is given in cells.
fn flow([x, y, _]: [f64; 3], eps: f64) -> (f64, [f64; 3]) {
    (eps * (1.0 + 100.0 * x * H * y * H), [y * H - 0.45, 0.4 - x * H, 0.0])
}

fn vortex(name: &str, eps: f64, sweeps: &str) -> Case {
    let eps = format!("{eps}*(1 + 100*x*y)");
    let parameters = [("h", "1/6"), ("eps", &eps), ("beta1", "y - 0.45"), ("beta2", "0.4 - x")];
    Case::builtin(name).unwrap().with_all(parameters).unwrap().with_option("sweeps", sweeps).unwrap()
}

/// A sweep for each orthant. An unknown belongs to the node that lies ahead of it or on it, and sees the new values
/// of those whose node lies ahead of its own in every direction. Aligned sweeps take it only where β points that way.
fn downwind(
    system: (&DMatrix<f64>, &DVector<f64>),
    points: &[[f64; 3]],
    x: &mut DVector<f64>,
    depths: &[f64],
    aligned: bool,
) {
    for (z, [sx, sy]) in
        depths.iter().flat_map(|&z| [[1.0, 1.0], [-1.0, 1.0], [-1.0, -1.0], [1.0, -1.0]].map(|q| (z, q)))
    {
        let owner = |i: usize| {
            let ([px, py, pz], (_, beta)) = (points[i], flow(points[i], 0.0));
            let follows = beta[0] * sx >= 0.0 && beta[1] * sy >= 0.0;
            (follows || !aligned).then(|| [pz * z, py * sy, px * sx, 0.0].map(|t| -t.ceil() as i32))
        };
        relax(system, x, owner, is_behind_in_every_direction, 1.0);
    }
}

#[test]
fn the_sweeps_on_nodes_and_in_three_dimensions_go_downwind() {
    for (name, depths, sweeps) in [
        ("safe-nodal", &[1.0][..], "1234"),
        ("safe-nodal", &[1.0], "aligned"),
        ("safe-3d", &[1.0, -1.0], "12345678"),
        ("safe-3d", &[1.0, -1.0], "aligned"),
    ] {
        let case = vortex(name, 1e-3, sweeps).with_option("smoother", "downwind").unwrap();
        assert_smooths_as(&case, Boundary::Dirichlet, |system, points, x| {
            downwind(system, &Vec::from_iter(points.iter().map(|point| point.1)), x, depths, sweeps == "aligned");
        });
    }
}

/// The matrices are written out here too, from the paper's formulas.
#[test]
fn the_hybrid_smoother_is_the_paper_s() {
    // The weight of the end at ±½ in a fitted difference along an axis.
    let fitted = |eps: f64, beta: f64, side: f64| {
        let s = -side.signum() * beta * H;
        side.signum() * s / (s / eps).exp_m1()
    };
    let inner = || (1..CELLS).map(f64::from);
    let nodes: Vec<[f64; 3]> = inner().flat_map(|y| inner().map(move |x| [x, y, 0.0])).collect();
    let middles = || (0..CELLS).map(|k| f64::from(k) + 0.5);
    let centres: Vec<[f64; 3]> = middles().flat_map(|y| middles().map(move |x| [x, y, 0.0])).collect();
    for (eps, sweeps) in [(1e-2, "1234"), (1e-6, "1234"), (1e-3, "aligned")] {
        assert_smooths_as(&vortex("safe", eps, sweeps), Boundary::Dirichlet, |(assembled, f), points, x| {
            let edges: Vec<[f64; 3]> = points.iter().map(|point| point.1).collect();
            // The matrix with an entry wherever a column lies half a cell from a row, given the row, the axis and ±½.
            let between = |rows: &[[f64; 3]], columns: &[[f64; 3]], entry: &dyn Fn([f64; 3], usize, f64) -> f64| {
                DMatrix::from_fn(rows.len(), columns.len(), |i, j| match [0, 1].map(|a| columns[j][a] - rows[i][a]) {
                    [side, 0.0] if side.abs() == 0.5 => entry(rows[i], 0, side),
                    [0.0, side] if side.abs() == 0.5 => entry(rows[i], 1, side),
                    _ => 0.0,
                })
            };
            let curl = between(&centres, &edges, &|_, axis, side| [1.0, -1.0][axis] * side.signum());
            let fitted_curl = between(&centres, &edges, &|centre, axis, side| {
                [1.0, -1.0][axis] * fitted(flow(centre, eps).0, flow(centre, eps).1[axis], side)
            });
            let gradient = between(&edges, &nodes, &|_, _, side| side.signum());
            let flux = between(&edges, &nodes, &|edge, axis, side| {
                let beside =
                    |by: f64| flow(std::array::from_fn(|a| edge[a] + if a == 1 - axis { by } else { 0.0 }), eps).0;
                fitted(beside(0.5).max(beside(-0.5)), flow(edge, eps).1[axis], side)
            });
            let mass = DMatrix::from_fn(edges.len(), edges.len(), |i, j| {
                let along = points[i].0 as usize;
                let parallel = points[i].0 == points[j].0 && edges[i][along] == edges[j][along];
                let apart = (edges[i][1 - along] - edges[j][1 - along]).abs() as usize;
                if parallel && apart < 2 { [4.0, 1.0][apart] / 6.0 } else { 0.0 }
            });
            let a = curl.transpose() * fitted_curl / (H * H) + &mass;
            assert!((&a - assembled).norm() < 1e-13 * a.norm());

            let aligned = sweeps == "aligned";
            downwind((&a, f), &edges, x, &[1.0], aligned);
            let right = gradient.transpose() * (f - &a * &*x);
            let mut potential = DVector::zeros(nodes.len());
            downwind((&(gradient.transpose() * mass * &flux), &right), &nodes, &mut potential, &[1.0], aligned);
            *x += flux * potential;
            downwind((&a, f), &edges, x, &[1.0], aligned);
        });
    }
}
