//! Typed transfers that nearly reproduce constants, but not quite, as after rounding their weights.
//!
//! The error is not damped like θ², so the coarse correction can divide it by a symbol that vanishes.

use std::collections::BTreeMap;

use num_complex::Complex64;

use super::cure::Yardstick;
use crate::case::{Case, Depth};
use crate::method::{Cell, Coarsening, Coupling, Method, Period, Stencil, common_period, plus};

/// Sums that differ by a share in this range are meant to be equal, and are not.
const SLIP: std::ops::Range<f64> = 1e-13..0.05;

pub(super) fn warnings(case: &Case, method: &Method) -> Vec<String> {
    let transfer = &method.transfers[0];
    let interpolations =
        [("prolongation", transfer.prolongation.clone()), ("restriction", transfer.restriction.transposed())];
    let typed = interpolations.into_iter().zip(case.transfer_names()).filter(|(_, name)| name == "custom");
    let warning = |((key, weights), _): ((&str, Stencil), String)| {
        let spread = Sums::of(&weights, transfer.coarsening).spread().filter(|spread| SLIP.contains(spread))?;
        let cure = Yardstick::on_two_grids(case).and_then(|yardstick| {
            let better = yardstick.improved_by_method(evened(case)?)?;
            Some(format!(r#"; write fractions such as "1/3": with equal sums the two-grid factor is {better}"#))
        });
        // An operator with a reaction term may call for such weights.
        (cure.is_some() || annihilates_constants(&method.finest().operator)).then(|| {
            let subject =
                if key == "restriction" { "the transpose of the `restriction`" } else { "the `prolongation`" };
            format!(
                "{subject} does not reproduce constants: its weights at the fine unknowns have sums that differ by \
                 {spread:.0e} of their size{}",
                cure.unwrap_or_default()
            )
        })
    };
    typed.filter_map(warning).collect()
}

/// What an interpolation makes of the constant 1, by fine field and cell.
struct Sums {
    period: Period,
    sums: BTreeMap<(usize, Cell), Complex64>,
}

impl Sums {
    fn of(weights: &Stencil, coarsening: Coarsening) -> Self {
        let (period, mut sums) = (common_period(weights.period(), coarsening.period()), BTreeMap::new());
        for (c, value) in weights.repeated(period).filter(|(c, _)| coarsening.coarse(plus(c.cell, c.shift)).is_some()) {
            *sums.entry((c.row, period.reduce(c.cell))).or_default() += value.rounded();
        }
        Self { period, sums }
    }

    /// The sum in the first cell of a coupling's field, over that in its own.
    fn ratio(&self, field: usize, cell: Cell) -> Option<Complex64> {
        let (_, first) = self.sums.iter().find(|((other, _), _)| *other == field)?;
        Some(first / self.sums.get(&(field, self.period.reduce(cell)))?).filter(|ratio| ratio.is_finite())
    }

    /// The greatest relative difference between the sums of one field.
    fn spread(&self) -> Option<f64> {
        let differences =
            self.sums.keys().map(|&(field, cell)| self.ratio(field, cell).map_or(1.0, |ratio| (ratio - 1.0).norm()));
        differences.reduce(f64::max)
    }
}

/// The method on two grids, with the weights of both transfers scaled to equal sums.
fn evened(case: &Case) -> Option<Method> {
    let mut method = case.uniform_method(Depth::Levels(2)).ok()?;
    let transfer = &mut method.transfers[0];
    let even = |weights: &Stencil| {
        let sums = Sums::of(weights, transfer.coarsening);
        let is_slip = |ratio: &Complex64| (ratio - 1.0).norm() < SLIP.end;
        weights
            .weighted(sums.period, |c: &Coupling| sums.ratio(c.row, c.cell).filter(is_slip).unwrap_or(Complex64::ONE))
    };
    (transfer.prolongation, transfer.restriction) =
        (even(&transfer.prolongation), even(&transfer.restriction.transposed()).transposed());
    if method.levels[1].galerkin {
        method.levels[1].operator = transfer.galerkin(&method.levels[0].operator).ok()?;
    }
    Some(method)
}

fn annihilates_constants(operator: &Stencil) -> bool {
    !operator.varies() && operator.row_sums().all(|(_, sum)| sum.magnitude() <= f64::EPSILON * operator.magnitude())
}
