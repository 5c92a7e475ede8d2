//! On a Fourier mode, a matrix acts as its symbol.

use std::f64::consts::TAU;

use num_complex::Complex64;

use super::{levels, smoothed};
use crate::case::{Case, Depth};
use crate::fourier::{Modes, Quantity, TracedSymbol};
use crate::method::{Method, Step, common_multiple};
use crate::solver::{Boundary, GridMatrix, Unknowns};

/// The grid function with these amplitudes in a basis.
fn mode(space: &Unknowns, basis: &Modes, theta: [f64; 3], amplitudes: &[Complex64]) -> Vec<Complex64> {
    let frequencies: Vec<[f64; 3]> = basis.frequencies(theta).collect();
    let value = |(_, field, cell): (usize, usize, [i32; 3])| -> Complex64 {
        let slot = basis.fields.iter().position(|&known| known == field).unwrap();
        let phase = |theta: &[f64; 3]| Complex64::cis((0..3).map(|a| theta[a] * f64::from(cell[a])).sum());
        frequencies.iter().enumerate().map(|(j, theta)| amplitudes[j * basis.fields.len() + slot] * phase(theta)).sum()
    };
    space.unknowns().map(value).collect()
}

/// `apply` maps from the source of `sides` to its target.
fn assert_acts_as_symbol(
    (name, method): (&str, &Method),
    quantity: Quantity,
    sides: &GridMatrix<Complex64>,
    rng: &mut fastrand::Rng,
    apply: impl FnOnce(&[Complex64]) -> Vec<Complex64>,
) {
    let symbol = TracedSymbol::new(method, quantity).unwrap();
    let (rows, columns, cells) = (symbol.rows.clone(), symbol.columns.clone(), sides.target.mesh.domain.cells);
    // Odd numbers of waves keep every harmonic off θ = 0.
    let theta = cells.map(|n| if n > 1 { TAU * f64::from(1 + 2 * rng.i32(0..n / 2)) / f64::from(n) } else { 0.0 });
    let entries = symbol.entries().entries_at(theta).unwrap();
    let amplitudes: Vec<Complex64> = (0..columns.order()).map(|_| Complex64::new(rng.f64(), rng.f64())).collect();
    let image: Vec<Complex64> =
        entries.chunks(columns.order()).map(|row| row.iter().zip(&amplitudes).map(|(a, b)| a * b).sum()).collect();
    let found = apply(&mode(&sides.source, &columns, theta, &amplitudes));
    let expected = mode(&sides.target, &rows, theta, &image);
    let size = entries.iter().fold(1e-3_f64, |size, entry| size.max(entry.norm()));
    let error = found.iter().zip(&expected).fold(0.0, |error, (a, b)| (a - b).norm() + error) / found.len() as f64;
    assert!(found.len() == expected.len() && error < 1e-9 * size, "{name}: {error:e} at {theta:?} for {quantity:?}");
}

#[test]
fn assembled_operators_sweeps_and_transfers_act_as_their_symbols() {
    let rng = &mut fastrand::Rng::with_seed(1);
    for name in Case::builtins().map(|(name, _)| name).chain(["safe"; 10]) {
        let mut case = Case::builtin(name).unwrap();
        if name.starts_with("safe") {
            // Against the flow, a periodic sweep amplifies the rounding in the constants by exp(|β|h/ε). So the cell
            // Péclet number stays below 8 here; the naive loops check the sweeps without a limit.
            let parameters =
                [("eps", 10f64.powf(-3.0 * rng.f64())), ("beta1", rng.f64() - 0.5), ("beta2", rng.f64() - 0.5)];
            case = case.with_all(parameters).unwrap();
        }
        let Ok(method) = &case.uniform_method(Depth::Levels(2)) else {
            assert!(case.method(Depth::Finest).unwrap().finest().medium.is_some(), "{name}");
            continue;
        };
        let cells = 8_usize.next_multiple_of(2 * common_multiple(method.period_from(0)));
        let levels = levels(method, cells as i32, Boundary::Periodic);
        let (operator, [prolongation, restriction]) = (&levels.operators[0], &levels.transfers[0]);
        let named = method.operators.iter().map(|(_, stencil)| {
            let [rows, columns] = method.spaces_of(stencil).map(|fields| Unknowns::new(&operator.target.mesh, &fields));
            (GridMatrix::new(stencil, &rows, &columns).unwrap(), Quantity::Operator(stencil))
        });
        let named: Vec<_> = named.collect();
        for (matrix, quantity) in named.iter().map(|(matrix, quantity)| (matrix, *quantity)).chain([
            (&**operator, Quantity::Operator(&method.finest().operator)),
            (restriction, Quantity::Restriction),
            (prolongation, Quantity::Prolongation),
            (&*levels.operators[1], Quantity::CoarseOperator),
        ]) {
            assert_acts_as_symbol((name, method), quantity, matrix, rng, |x| matrix.apply(x));
        }
        let named = method.smoothers.iter().map(|(_, steps)| &steps[..]);
        for steps in named.chain(method.finest().pre.chunks(1)).collect::<Vec<&[Step]>>() {
            assert_acts_as_symbol((name, method), Quantity::Smoother(steps), operator, rng, |x| {
                smoothed(operator, steps, x, &vec![Complex64::ZERO; x.len()])
            });
        }
    }
}
