//! Each kernel against a naive or known answer, with this processor's vectors and on the portable path.

mod large;
mod single;

use std::sync::Arc;

use nalgebra::DMatrix;
use num_complex::Complex64;

use super::sparse::Sparse;
use super::trace::Sum;
use super::*;

type Dense = DMatrix<Complex64>;

fn machines(program: Program) -> Vec<Box<dyn Machine>> {
    let program = Arc::new(program);
    let precisions = [Precision::Double, Precision::DoubleDouble];
    [Level::new(), Level::baseline()]
        .into_iter()
        .flat_map(|level| precisions.map(|precision| <dyn Machine>::load(&program, precision, level)))
        .collect()
}

fn from_fn(rows: usize, columns: usize, mut entry: impl FnMut(usize, usize) -> Value) -> Matrix {
    let mut entries = Sparse::new(columns);
    (0..rows).for_each(|i| entries.push_row((0..columns).map(|j| (j, entry(i, j)))));
    entries.into()
}

/// The function a + exp(iθ₁) b. Every entry is traced, so that no zero is structural.
fn traced(trace: &mut Trace, a: &Dense, b: &Dense) -> Matrix {
    let phase = trace.phase([1, 0, 0]);
    from_fn(a.nrows(), a.ncols(), |i, j| {
        let mut sum = Sum::default();
        trace.add_multiple(&mut sum, a[(i, j)].into(), Value::One);
        trace.add_multiple(&mut sum, b[(i, j)].into(), phase);
        let value = trace.total(sum);
        Value::Traced(trace.stored(value))
    })
}

fn frequencies() -> Batch<Frequency> {
    std::array::from_fn(|lane| [lane as f64 - 3.3, 0.0, 0.0])
}

fn at(a: &Dense, b: &Dense, lane: usize) -> Dense {
    a + b * Complex64::cis(frequencies()[lane][0])
}

fn random(rng: &mut fastrand::Rng, rows: usize, columns: usize) -> Dense {
    Dense::from_fn(rows, columns, |_, _| Complex64::new(rng.f64() - 0.5, rng.f64() - 0.5))
}

fn radii(a: &Dense) -> Vec<f64> {
    let mut trace = Trace::default();
    let matrix = traced(&mut trace, a, &Dense::zeros(a.nrows(), a.nrows()));
    let radius = |mut machine: Box<dyn Machine>| {
        machine.run(&frequencies());
        machine.radius(0.0, 0.0)[0]
    };
    machines(Program::for_eigenvalues(trace, &matrix)).into_iter().map(radius).collect()
}

fn assert_radius(a: &Dense, expected: f64) {
    for radius in radii(a) {
        assert!((radius - expected).abs() <= 1e-12 * expected + 1e-289, "{radius} for {expected} of {a}");
    }
}

fn zeros_and_ones(n: usize, is_one: impl Fn(usize, usize) -> bool) -> Dense {
    Dense::from_fn(n, n, |i, j| f64::from(is_one(i, j)).into())
}

#[test]
fn hard_matrices_have_the_right_radius() {
    assert_radius(&zeros_and_ones(3, |i, j| i.abs_diff(j) == 1), 2f64.sqrt());
    for n in 1..=17 {
        assert_radius(&zeros_and_ones(n, |i, j| i == (j + 1) % n), 1.0);
        assert_radius(&zeros_and_ones(n, |i, j| i == j + 1), 0.0);
        assert_radius(&zeros_and_ones(n, |i, j| i == j || i + 1 == j), 1.0);
        assert_radius(&zeros_and_ones(n, |_, _| true), n as f64);
        assert_radius(&zeros_and_ones(n, |_, _| false), 0.0);
    }
}

#[test]
fn scaling_does_not_disturb_the_radius() {
    let a = random(&mut fastrand::Rng::with_seed(1), 6, 6);
    let radius = radii(&a)[1];
    for scale in [1e-250, 1e250] {
        assert_radius(&a.map(|entry| entry * scale), radius * scale);
    }
    assert_radius(&Dense::from_fn(6, 6, |i, j| a[(i, j)] * 1e30f64.powi(i as i32 - j as i32)), radius);
}

#[test]
fn an_entry_that_is_not_finite_is_reported() {
    for bad in [f64::NAN, f64::INFINITY] {
        let mut a = zeros_and_ones(4, |_, _| true);
        a[(2, 1)] = bad.into();
        assert_eq!(radii(&a), [f64::INFINITY; 4]);
    }
}

#[test]
fn eigenvalues_match_the_scalar_iteration_and_the_bound_never_skips_the_maximum() {
    let rng = &mut fastrand::Rng::with_seed(2);
    for n in [1, 2, 3, 4, 5, 8, 13, 24] {
        let (a, b) = (random(rng, n, n), random(rng, n, n));
        let mut trace = Trace::default();
        let matrix = traced(&mut trace, &a, &b);
        for mut machine in machines(Program::for_eigenvalues(trace, &matrix)) {
            machine.run(&frequencies());
            let radii = machine.radius(0.0, 0.0);
            for (lane, radius) in radii.into_iter().enumerate() {
                let (dense, found) = (at(&a, &b, lane), machine.eigenvalues(lane));
                let expected = eigenvalues(&dense).unwrap();
                assert!(expected.iter().all(|e| found.iter().any(|f| (e - f).norm() < 1e-11)));
                assert!((radius - expected.iter().map(|e| e.norm()).fold(0.0, f64::max)).abs() < 1e-11);
            }
            let largest = radii.into_iter().fold(0.0, f64::max);
            assert_eq!(machine.radius(largest * (1.0 - 1e-9), 0.0), radii);
            assert!(n == 1 || machine.radius(largest * 1.5, 0.0) == [0.0; LANES]);
        }
    }
}

#[test]
fn products_and_inverses_match_dense_algebra() {
    let rng = &mut fastrand::Rng::with_seed(3);
    for n in [1, 2, 3, 7, 29] {
        let [a, b, c, d] = [(); 4].map(|()| random(rng, n, n));
        let mut trace = Trace::default();
        let (x, y) = (traced(&mut trace, &a, &b), traced(&mut trace, &c, &d));
        let (inverse, cube, gram) = (trace.inverse(&x, &vec![1.0; n * n]), trace.power(&y, 3), trace.gram(&x));
        let result = trace.minus_times(&gram, &inverse, &cube);
        for mut machine in machines(Program::for_entries(trace, &result)) {
            let condition = machine.run(&frequencies());
            for (lane, condition) in condition.into_iter().enumerate() {
                let (x, y) = (at(&a, &b, lane), at(&c, &d, lane));
                let inverse = x.clone().try_inverse().unwrap();
                let expected = x.adjoint() * &x - &inverse * &y * &y * &y;
                let found = Dense::from_fn(n, n, |i, j| machine.output(i * n + j, lane));
                assert!((found - &expected).norm() < 1e-11 * expected.norm());
                assert!((condition / inverse.iter().map(|z| z.l1_norm()).sum::<f64>() - 1.0).abs() < 1e-10);
            }
        }
    }
}

#[test]
fn phases_match_the_exponential_and_keep_their_digits_near_zero() {
    let mut trace = Trace::default();
    let mut laplacian = Sum::default();
    for (shift, value) in [(-1, -1.0), (0, 2.0), (1, -1.0)] {
        let phase = trace.phase([shift, 0, 0]);
        trace.add_multiple(&mut laplacian, value.into(), phase);
    }
    let values = [trace.phase([3, -2, 5]), trace.total(laplacian)];
    let mut machines = machines(Program::for_entries(trace, &from_fn(1, 2, |_, j| values[j])));
    let rng = &mut fastrand::Rng::with_seed(4);
    for machine in &mut machines {
        let theta: Batch<Frequency> = [(); LANES].map(|()| [(); 3].map(|()| 14.0 * (rng.f64() - 0.5)));
        machine.run(&theta);
        for (lane, t) in theta.iter().enumerate() {
            assert!((machine.output(0, lane) - Complex64::cis(3.0 * t[0] - 2.0 * t[1] + 5.0 * t[2])).norm() < 3e-14);
        }
    }
    for machine in machines.iter_mut().skip(1).step_by(2) {
        machine.run(&[[1e-9, 0.0, 0.0]; LANES]);
        assert!((machine.output(1, 0).re / 1e-18 - 1.0).abs() < 1e-12);
    }
}

#[test]
fn roots_of_unity_sum_to_zero_in_double_double() {
    for n in 2..20 {
        let sum = (0..n).fold(Coefficient::default(), |sum, k| sum + Coefficient::root_of_unity(k, n));
        assert!(sum.magnitude() < 1e-30, "{n}: {sum:?}");
    }
}
