//! The routines for a single matrix, by their residuals.

use super::*;

#[test]
fn eigenpairs_satisfy_their_equation() {
    let rng = &mut fastrand::Rng::with_seed(5);
    for n in [1, 2, 3, 7, 40] {
        let cycle = zeros_and_ones(n, |i, j| i == (j + 1) % n);
        let jordan = zeros_and_ones(n, |i, j| i == j || i + 1 == j);
        for a in [random(rng, n, n), cycle, jordan, zeros_and_ones(n, |_, _| true), Dense::zeros(n, n)] {
            let (values, vectors) = eigenpairs(&a).unwrap();
            for (&value, vector) in values.iter().zip(vectors.column_iter()) {
                assert!((&a * vector - vector * value).norm() < 1e-12 && (vector.norm() - 1.0).abs() < 1e-12);
            }
            // The sums of the eigenvalues and of their squares show that none is missing.
            for values in [values, eigenvalues(&a).unwrap()] {
                assert!((values.iter().sum::<Complex64>() - a.trace()).norm() < 1e-11);
                assert!((values.iter().map(|z| z * z).sum::<Complex64>() - (&a * &a).trace()).norm() < 1e-10);
            }
        }
    }
    assert_eq!(eigenvalues(&Dense::from_element(3, 3, f64::NAN.into())), None);
}

#[test]
fn the_dominant_part_holds_the_dominant_eigenvector() {
    let a = random(&mut fastrand::Rng::with_seed(6), 9, 9);
    let radius = eigenvalues(&a).unwrap().iter().fold(0.0, |radius, value| value.norm().max(radius));
    let part = dominant_part(&a);
    assert!(((&a * &part).norm() / part.norm() - radius).abs() < 1e-12);
}

fn factors<T: super::super::Number>(order: usize, entries: &[(usize, usize, T)]) -> Option<SparseLu<T>> {
    SparseLu::new(order, entries, &crate::Progress::default()).unwrap()
}

#[test]
fn sparse_factors_solve_systems_that_need_pivoting() {
    let rng = &mut fastrand::Rng::with_seed(7);
    for (side, diagonal) in [(1, 1.0), (5, 0.0), (24, 0.0), (24, 8.0), (40, 1e-9)] {
        // Two periodic grids that do not touch, with random five-point stencils.
        let (order, mut entries) = (2 * side * side, Vec::new());
        for row in 0..order {
            let (x, y, grid) = (row % side, row / side % side, row / (side * side));
            entries.push((row, row, Complex64::from(diagonal)));
            for (dx, dy) in [(1, 0), (side - 1, 0), (0, 1), (0, side - 1)] {
                let column = (grid * side + (y + dy) % side) * side + (x + dx) % side;
                entries.push((row, column, random(rng, 1, 1)[0]));
            }
        }
        let mut residual = random(rng, order, 1);
        let mut solution = residual.clone();
        factors(order, &entries).unwrap().solve(solution.as_mut_slice());
        entries.iter().for_each(|&(row, column, value)| residual[row] -= value * solution[column]);
        assert!(residual.norm() < 1e-12 * solution.norm(), "{side}: {}", residual.norm());
    }
    assert!(factors(2, &[(0, 0, 1.0), (0, 1, 2.0), (1, 0, 2.0), (1, 1, 4.0)]).is_none());
    assert!(factors(2, &[(0, 0, 1.0)]).is_none());
}
