//! The two readings of a method against each other: on a Fourier mode, a matrix acts as its symbol.

use std::f64::consts::TAU;
use std::sync::Arc;

use num_complex::Complex64;

use crate::case::{Case, Depth};
use crate::fourier::{Basis, Quantity, Symbol};
use crate::method::{Method, Stencil, Step};
use crate::solver::{Matrix, Mesh, Smoother, meshes};

const CELLS: i32 = 8;

/// The grid function with these amplitudes in a basis.
fn mode(mesh: &Mesh, basis: &Basis, theta: [f64; 3], amplitudes: &[Complex64]) -> Vec<Complex64> {
    let value = |slot: usize, cell: [i32; 3]| -> Complex64 {
        let phase = |theta: [f64; 3]| Complex64::cis((0..3).map(|a| theta[a] * f64::from(cell[a])).sum());
        basis
            .frequencies(theta)
            .enumerate()
            .map(|(j, theta)| amplitudes[j * basis.fields.len() + slot] * phase(theta))
            .sum()
    };
    basis
        .fields
        .iter()
        .enumerate()
        .flat_map(|(slot, &field)| mesh.cells_of(field).map(move |cell| value(slot, cell)))
        .collect()
}

/// `apply` maps from the grid `sides[1]` to the grid `sides[0]`.
fn assert_acts_as_symbol(
    method: &Method,
    quantity: Quantity,
    sides: [&Arc<Mesh>; 2],
    rng: &mut fastrand::Rng,
    apply: impl FnOnce([&[usize]; 2], &[Complex64]) -> Vec<Complex64>,
) {
    let symbol = Symbol::new(method, quantity).unwrap();
    let (rows, columns) = (symbol.rows.clone(), symbol.columns.clone());
    let theta = std::array::from_fn(|a| {
        if a < method.dimension { TAU * f64::from(1 + 2 * rng.i32(0..4)) / f64::from(CELLS) } else { 0.0 }
    });
    let entries = symbol.entries().entries_at(theta).unwrap();
    let amplitudes: Vec<Complex64> = (0..columns.order()).map(|_| Complex64::new(rng.f64(), rng.f64())).collect();
    let image: Vec<Complex64> =
        entries.chunks(columns.order()).map(|row| row.iter().zip(&amplitudes).map(|(a, b)| a * b).sum()).collect();
    let found = apply([&rows.fields, &columns.fields], &mode(sides[1], &columns, theta, &amplitudes));
    let expected = mode(sides[0], &rows, theta, &image);
    let size = entries.iter().fold(1e-3_f64, |size, entry| size.max(entry.norm()));
    assert_eq!(found.len(), expected.len());
    assert!(found.iter().zip(expected).all(|(a, b)| (a - b).norm() < 1e-9 * size), "{quantity:?} at {theta:?}");
}

#[test]
fn assembled_operators_sweeps_and_transfers_act_as_their_symbols() {
    let rng = &mut fastrand::Rng::with_seed(1);
    for name in Case::builtins().map(|(name, _)| name).chain(["safe"; 10]) {
        let mut case = Case::builtin(name).unwrap();
        if name.starts_with("safe") {
            case = case
                .with_all([
                    ("eps", 10f64.powf(-4.0 * rng.f64())),
                    ("beta1", rng.f64() - 0.5),
                    ("beta2", rng.f64() - 0.5),
                ])
                .unwrap();
        }
        let method = &case.method(Depth::Cycle).unwrap();
        let extent = std::array::from_fn(|axis| if axis < method.dimension { CELLS } else { 1 });
        let [fine, coarse] = &meshes(method, extent, true).unwrap()[..] else { panic!("two levels") };
        let (level, transfer) = (method.finest(), &method.transfers[0]);

        let named = method.operators.iter().map(|(_, stencil)| stencil).chain([&level.operator]);
        for (stencil, quantity, sides) in
            named.map(|stencil| (stencil, Quantity::Operator(stencil), [fine, fine])).chain([
                (&transfer.restriction, Quantity::Restriction, [coarse, fine]),
                (&transfer.prolongation, Quantity::Prolongation, [fine, coarse]),
                (&method.levels[1].operator, Quantity::CoarseOperator, [coarse, coarse]),
            ])
        {
            let apply = |[rows, columns]: [&[usize]; 2], x: &[Complex64]| {
                Matrix::new(stencil, (sides[0], rows), (sides[1], columns)).apply(x)
            };
            assert_acts_as_symbol(method, quantity, sides, rng, apply);
        }
        let single: Vec<&[Step]> =
            method.smoothers.iter().map(|(_, steps)| &steps[..]).chain(level.pre.chunks(1)).collect();
        for steps in single {
            assert_acts_as_symbol(method, Quantity::Smoother(steps), [fine, fine], rng, |[fields, _], x| {
                let mut x = fine.scatter(fields, x);
                let mut smoother = Smoother::new(fine, fields, &level.operator, &[steps], true).unwrap();
                smoother.smooth(0, &mut x, &mut fine.zeros(fields.len()));
                let mut x = fine.gather(fields, &x);
                // Against the flow, a SAFE sweep is nearly singular for constants, where it amplifies rounding.
                for field in x.chunks_mut(fine.count(&fields[..1])).filter(|_| name.starts_with("safe")) {
                    let mean = field.iter().sum::<Complex64>() / field.len() as f64;
                    field.iter_mut().for_each(|value| *value -= mean);
                }
                x
            });
        }
    }
}

/// On a Dirichlet grid, every way to relax against x + ω P⁻¹(f − Ax) with dense matrices.
#[test]
fn relaxations_on_a_bounded_grid_match_dense_algebra() {
    let rng = &mut fastrand::Rng::with_seed(2);
    let vortex = |name: &str, sweeps: &str| {
        let parameters = [("h", "1/6"), ("eps", "0.001 + 0.1*x*y"), ("beta1", "y - 0.5"), ("beta2", "0.4 - x")];
        Case::builtin(name).unwrap().with_all(parameters).unwrap().with_option("sweeps", sweeps).unwrap()
    };
    let mut cases = vec![
        vortex("safe", "1234"),
        vortex("safe", "aligned"),
        vortex("safe-nodal", "aligned"),
        vortex("safe-3d", "aligned"),
    ];
    for model in ["rotated-diffusion", "biharmonic", "curl-curl", "q2-laplace", "checkerboard", "poisson-3d"] {
        for smoother in [
            r#"{"kind": "ssor", "weight": 1.2}"#,
            r#"{"kind": "gauss-seidel", "order": "wavefront", "collective": true, "owner": 1}"#,
            r#"{"kind": "zebra", "axis": "alternating"}"#,
            r#"{"kind": "block-gauss-seidel", "block": 2, "weight": 0.9}"#,
            r#"{"kind": "red-black-block", "block": 2, "owner": 1}"#,
        ] {
            cases.push(
                Case::from_json(model, &format!(r#"{{"version": 1, "model": "{model}", "smoother": {smoother}}}"#))
                    .unwrap(),
            );
        }
    }
    for case in cases {
        let method = case.method(Depth::Finest).unwrap();
        let (level, fields) = (method.finest(), &method.unknowns[..]);
        let mesh = &meshes(&method, std::array::from_fn(|axis| if axis < method.dimension { 6 } else { 1 }), false)
            .unwrap()[0];
        let n = mesh.count(fields);
        let dense = |stencil: &Stencil| {
            let mut matrix = nalgebra::DMatrix::<f64>::zeros(n, n);
            Matrix::new(stencil, (mesh, fields), (mesh, fields))
                .triplets()
                .into_iter()
                .for_each(|(i, j, value)| matrix[(i, j)] = value);
            matrix
        };
        let steps = if let [Step::Group(sweeps), ..] = &level.pre[..] { sweeps } else { &level.pre };
        for step in steps {
            let Step::Relaxation(relaxation) = step else { panic!("{step:?}") };
            let is_active = |field: usize, cell| {
                relaxation.relaxes(&method.fields, field, cell) && mesh.follows(relaxation.flow, field, cell)
            };
            let active = fields.iter().flat_map(|&field| mesh.cells_of(field).map(move |cell| is_active(field, cell)));
            let active: Vec<usize> = active.enumerate().filter(|(_, active)| *active).map(|(k, _)| k).collect();
            let [x, f] = [(); 2].map(|()| nalgebra::DVector::from_fn(n, |_, _| rng.f64()));
            let splitting = relaxation.splitting(&method.fields, &level.operator);
            let (part, residual) =
                (dense(&splitting).select_rows(&active).select_columns(&active), &f - dense(&level.operator) * &x);
            let mut expected = x.clone();
            if !active.is_empty() {
                let delta = part.lu().solve(&residual.select_rows(&active)).unwrap();
                active.iter().zip(&delta).for_each(|(&k, delta)| expected[k] += relaxation.weight.re * delta);
            }
            let [mut x, mut f] = [x, f].map(|vector| mesh.scatter(fields, vector.as_slice()));
            Smoother::new(mesh, fields, &level.operator, &[std::slice::from_ref(step)], false)
                .unwrap()
                .smooth(0, &mut x, &mut f);
            let error = nalgebra::DVector::from_vec(mesh.gather(fields, &x)) - &expected;
            assert!(error.norm() < 1e-10 * expected.norm(), "{}: {step:?}", case.name());
        }
    }
}
