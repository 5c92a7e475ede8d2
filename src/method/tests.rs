//! The laws of the stencil algebra, on random periodic stencils.

use super::*;

fn random_stencil(rng: &mut fastrand::Rng) -> Stencil {
    let period = [rng.i32(1..4), rng.i32(1..3), 1];
    let entry = |_| {
        let coupling = Coupling::new(rng.usize(..2), rng.usize(..2), [rng.i32(-2..3), rng.i32(-1..2), 0]);
        (Coupling { cell: [rng.i32(0..3), rng.i32(0..2), 0], ..coupling }, f64::from(rng.i32(-9..10)).into())
    };
    Stencil::new(period, (0..12).map(entry))
}

#[test]
fn products_associate_distribute_and_transpose() -> Result<()> {
    let rng = &mut fastrand::Rng::with_seed(1);
    for _ in 0..100 {
        let [a, b, c] = [(); 3].map(|()| random_stencil(rng));
        assert_eq!(a.times(&b)?.times(&c)?, a.times(&b.times(&c)?)?);
        assert_eq!(a.times(&b.plus(&c)?)?, a.times(&b)?.plus(&a.times(&c)?)?);
        assert_eq!(a.times(&b)?.transposed(), b.transposed().times(&a.transposed())?);
        assert_eq!(a.times(&Stencil::identity(&[0, 1]))?, a);
    }
    Ok(())
}

#[test]
fn the_galerkin_operator_of_the_second_difference_is_the_second_difference() -> Result<()> {
    let row = [(-1, -1.0), (0, 2.0), (1, -1.0)];
    let laplacian = Stencil::new(UNIT, row.map(|(shift, value)| (Coupling::new(0, 0, along(0, shift)), value.into())));
    let node = [Field { name: "u".into(), position: [0.0; 3] }];
    for factor in 2..6 {
        let restriction = Interpolation::Linear.weights(&node, [factor, 1, 1].into())?;
        let transfer =
            Transfer { prolongation: restriction.transposed(), restriction, coarsening: [factor, 1, 1].into() };
        let coarse = transfer.galerkin(&laplacian)?.scaled(f64::from(factor));
        assert!(coarse.plus(&laplacian.scaled(-1.0))?.magnitude() < 1e-28);
    }
    Ok(())
}

#[test]
fn lagrange_interpolation_reproduces_quadratics() -> Result<()> {
    let fields = [0.0, 0.5].map(|x| Field { name: String::new(), position: [x, 0.0, 0.0] });
    let prolongation = Interpolation::Lagrange.weights(&fields, [3, 1, 1].into())?.transposed();
    let quadratic = |x: f64| 1.0 + x - 0.3 * x * x;
    for (field, cell) in [(0, 0), (0, 1), (0, 2), (1, 0), (1, 1), (1, 2)] {
        let terms = prolongation.row(field, ORIGIN).iter().filter(|(c, _)| (cell + c.shift[0]) % 3 == 0);
        let coarse_position = |c: &Coupling| f64::from(cell + c.shift[0]) + 3.0 * fields[c.column].position[0];
        let value: f64 = terms.map(|(c, weight)| weight.rounded().re * quadratic(coarse_position(c))).sum();
        assert!((value - quadratic(f64::from(cell) + fields[field].position[0])).abs() < 1e-14);
    }
    Ok(())
}
