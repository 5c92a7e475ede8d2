//! Matrices that are only applied to vectors, against known spectra and against dense algebra.

use super::*;

const TOLERANCE: f64 = 1e-9;

fn constant(trace: &mut Trace, a: &Dense) -> Matrix {
    traced(trace, a, &Dense::zeros(a.nrows(), a.ncols()))
}

fn radius_of(a: &Dense) -> f64 {
    eigenvalues(a).unwrap().iter().fold(0.0, |radius, value| value.norm().max(radius))
}

/// With about three entries in a row.
fn sparse(rng: &mut fastrand::Rng, rows: usize, columns: usize) -> Dense {
    random(rng, rows, columns).map(|entry| if rng.usize(..columns) < 3 { entry } else { Complex64::ZERO })
}

/// A matrix with zeros that are structural.
fn structured(trace: &mut Trace, a: &Dense) -> Matrix {
    let (phase, mut sums) = (trace.phase([1, 0, 0]), Sums::new(a.nrows(), a.ncols()));
    for (k, &entry) in a.iter().enumerate() {
        trace.add_multiple(sums.at(k % a.nrows(), k / a.nrows()), entry.into(), phase);
    }
    Matrix::from_sums(trace, sums)
}

/// The radii in double and in double-double. As in a function, the second stands in where the first gives up.
fn iterated(program: Program, floor: f64) -> Vec<f64> {
    let mut machines = machines(program);
    let radius = |machine: &mut Box<dyn Machine>| {
        machine.run(&frequencies());
        machine.radius(floor, TOLERANCE)[0]
    };
    let radii: Vec<f64> = machines[..2].iter_mut().map(radius).collect();
    vec![if radii[0].is_nan() { radii[1] } else { radii[0] }, radii[1]]
}

#[test]
fn chains_match_dense_algebra() {
    let rng = &mut fastrand::Rng::with_seed(8);
    for (n, m) in [(30, 7), (45, 45), (64, 16)] {
        let given = [(n, n), (n, n), (n, m), (m, n)].map(|(rows, columns)| sparse(rng, rows, columns));
        // S³ S³ − (S³ B) A, where B = N + S (I − AN) and N = P R.
        let build = |norm: bool| {
            let mut trace = Trace::default();
            let [s, a, p, r] = given.each_ref().map(|given| structured(&mut trace, given));
            let (smoother, first) = (trace.power(&s, 3), trace.times(&p, &r));
            let residual = trace.minus_times(&Matrix::identity(n), &a, &first);
            let both = trace.plus_times(&first, &s, &residual);
            let (twice, left) = (trace.times(&smoother, &smoother), trace.times(&smoother, &both));
            let cycle = trace.minus_times(&twice, &left, &a);
            assert!(cycle.entries().is_none());
            let matrix = if norm { trace.gram(&cycle) } else { cycle };
            (trace, matrix)
        };
        let expected = |lane: usize| {
            let [s, a, p, r] = given.each_ref().map(|given| given * Complex64::cis(frequencies()[lane][0]));
            let both = &p * &r + &s * (Dense::identity(n, n) - &a * &p * &r);
            s.pow(6) - s.pow(3) * both * a
        };
        let loaded = |program: fn(Trace, &Matrix) -> Program, norm: bool| {
            let (trace, matrix) = build(norm);
            let mut machines = machines(program(trace, &matrix));
            machines.iter_mut().for_each(|machine| _ = machine.run(&frequencies()));
            machines
        };
        let (cycle, radius) = (expected(5), radius_of(&expected(5)));
        for machine in loaded(Program::for_entries, false) {
            assert!((Dense::from_fn(n, n, |i, j| machine.output(i * n + j, 5)) - &cycle).norm() < 1e-13);
        }
        for mut machine in loaded(Program::for_eigenvalues, false) {
            let radii = machine.radius(0.0, TOLERANCE);
            assert!((0..LANES).all(|lane| (radii[lane] / radius_of(&expected(lane)) - 1.0).abs() < 1e-9));
            for floor in radii.map(|radius| radius * (1.0 - 1e-6)) {
                let above = |radii: Batch<f64>| radii.map(|radius| radius.max(floor));
                assert_eq!(above(machine.radius(floor, TOLERANCE)), above(radii));
            }
            assert!((machine.radius(0.0, 0.0)[5] / radius - 1.0).abs() < 1e-12);
            assert!((machine.eigenvalues(5).iter().sum::<Complex64>() - cycle.trace()).norm() < 1e-12);
        }
        for mut machine in loaded(Program::for_eigenvalues, true) {
            assert!((machine.radius(0.0, TOLERANCE)[5] / radius_of(&(cycle.adjoint() * &cycle)) - 1.0).abs() < 1e-9);
        }
        for mut machine in loaded(Program::for_mode, false) {
            let mode = Dense::from_vec(n, 1, machine.mode(5, TOLERANCE).unwrap()).normalize();
            let image = &cycle * &mode;
            assert!((&image - &mode * mode.dotc(&image)).norm() < 1e-8 && (image.norm() / radius - 1.0).abs() < 1e-8);
        }
    }
}

/// Triangular matrices with the radius 1, and the accuracy that rounding leaves of it in double precision.
fn hard_spectra(rng: &mut fastrand::Rng, n: usize) -> Vec<(&'static str, Dense, f64)> {
    let turns: Vec<Complex64> = (0..n).map(|_| Complex64::cis(7.0 * rng.f64())).collect();
    let with = |value: &dyn Fn(usize) -> Complex64| Dense::from_fn(n, n, |i, j| value(i) * f64::from(i == j));
    let falling = |k: usize| 1.0 - k as f64 / n as f64;
    let gap = 10f64.powi(-rng.i32(3..8));
    let mut jordan = with(&|k| turns[0] * falling(k.saturating_sub(1)));
    jordan[(0, 1)] = Complex64::ONE;
    // The eigenvalue 1 is real and beside others, while a lone one just below it converges at once.
    let decoy = with(&|k| if k == 1 { (gap - 1.0).into() } else { falling(k).sqrt().into() });
    let skewed = with(&|k| turns[k] * falling(k))
        + random(rng, n, n).upper_triangle().map_with_location(|i, j, z| z * 0.2 * f64::from(i < j));
    vec![
        ("a cluster", with(&|k| if k < 6 { 1.0 - gap * k as f64 } else { falling(k) }.into()), 1e-9),
        ("a ring", with(&|k| turns[k] * (1.0 - gap * k.min(1) as f64)), 1e-9),
        ("a decoy", decoy, 1e-9),
        ("rank two", with(&|k| [1.0, -0.5, 0.0][k.min(2)].into()), 1e-9),
        ("far from normal", skewed, 1e-9),
        ("a Jordan block", jordan, 1e-7),
    ]
}

#[test]
fn no_dominant_eigenvalue_is_lost() {
    let rng = &mut fastrand::Rng::with_seed(9);
    for n in [25, 31, 40, 57] {
        for (name, triangle, accuracy) in hard_spectra(rng, n) {
            let (basis, scale) = (random(rng, n, n).qr().q(), 10f64.powi(rng.i32(-100..100)));
            let units: Vec<f64> = (0..n).map(|_| if n % 2 == 0 { 1e6f64.powi(rng.i32(0..3)) } else { 1.0 }).collect();
            let a =
                (&basis * triangle * basis.adjoint()).map_with_location(|i, j, z| z * scale * (units[i] / units[j]));
            for floor in [0.0, scale * (1.0 - 1e-6)] {
                let mut trace = Trace::default();
                let matrix = constant(&mut trace, &a);
                for radius in iterated(Program::for_eigenvalues(trace, &matrix), floor) {
                    assert!((radius / scale - 1.0).abs() < accuracy, "{name} of order {n}: {}", radius / scale);
                }
            }
        }
    }
}

#[test]
fn a_block_triangular_chain_is_not_defective() {
    let (rng, n) = (&mut fastrand::Rng::with_seed(10), 40);
    let (block, coupling) = (random(rng, n, n), random(rng, n, n));
    let a = Dense::from_fn(2 * n, 2 * n, |i, j| {
        [block[(i / 2, j / 2)], coupling[(i / 2, j / 2)], Complex64::ZERO][(3 + j % 2 - i % 2) % 3]
    });
    let mut trace = Trace::default();
    let matrix = structured(&mut trace, &a);
    let square = trace.times(&matrix, &matrix);
    assert!(square.entries().is_none());
    for radius in iterated(Program::for_eigenvalues(trace, &square), 0.0) {
        assert!((radius / radius_of(&block).powi(2) - 1.0).abs() < 1e-12);
    }
}

#[test]
fn zero_and_infinite_matrices_end_the_iteration() {
    for (entry, expected) in [(0.0, 0.0), (f64::NAN, f64::INFINITY), (f64::INFINITY, f64::INFINITY)] {
        let mut trace = Trace::default();
        let matrix = constant(&mut trace, &Dense::from_element(30, 30, entry.into()));
        assert_eq!(iterated(Program::for_eigenvalues(trace, &matrix), 0.0), [expected; 2]);
    }
}
