//! The `prolongation` and `restriction` keys. Both are read as weights from a coarse unknown to fine ones.

use super::context::Context;
use super::operators::{Reader, checked};
use crate::case::description::{CycleKeys, Operator};
use crate::case::document::Shape;
use crate::error::Keyed;
use crate::linalg::Wide;
use crate::method::{Cell, Interpolation, Stencil, Transfer, volume};
use crate::spelling::choose;
use crate::{Error, Result};

const INTERPOLATIONS: [(&str, Interpolation); 10] = [
    ("linear", Interpolation::Linear),
    ("bilinear", Interpolation::Linear),
    ("trilinear", Interpolation::Linear),
    ("multilinear", Interpolation::Linear),
    ("constant", Interpolation::Constant),
    ("cell-centered", Interpolation::Constant),
    ("staggered", Interpolation::Staggered),
    ("edge", Interpolation::Integral),
    ("face", Interpolation::Integral),
    ("lagrange", Interpolation::Lagrange),
];

#[derive(Clone, Copy)]
enum Restriction {
    /// The transpose of this interpolation, divided by the fine cells in a coarse one.
    Average(Interpolation),
    HalfWeighting,
    Injection,
    /// The transpose of the prolongation, as finite elements have it.
    Transpose,
}

impl Context<'_> {
    pub fn transfer(&self, keys: &CycleKeys, coarsening: Cell) -> Result<Transfer> {
        let fields = &self.fields[..self.unknowns.len()];
        let read = |operator: &Operator, kinds: &dyn Fn(&str) -> Result<Stencil>| {
            let stencil = checked(Reader::new(self, Some(coarsening), kinds).read(operator)?)?;
            match self.unknowns.iter().find(|field| !stencil.row_fields().contains(field)) {
                Some(&field) => Err(Error::input(format!("has no weights for the field `{}`", fields[field].name))),
                None => Ok(stencil),
            }
        };
        let interpolation = |kind: &str| choose("prolongation", kind, &INTERPOLATIONS).copied();
        let linear = Operator::from("linear");
        let typed = keys.prolongation.as_ref().unwrap_or(&linear);
        let weights =
            read(typed, &|kind| interpolation(kind)?.weights(fields, coarsening)).key("cycle.prolongation")?;

        let mean = Wide::ratio(1.0, volume(coarsening) as f64);
        let special = [
            ("full-weighting", Restriction::Average(Interpolation::Linear)),
            ("half-weighting", Restriction::HalfWeighting),
            ("injection", Restriction::Injection),
            ("transpose", Restriction::Transpose),
        ];
        let kinds = [&special[..], &INTERPOLATIONS.map(|(name, kind)| (name, Restriction::Average(kind)))].concat();
        let of_kind = |kind: &str| match *choose("restriction", kind, &kinds)? {
            Restriction::Average(kind) if is_embedding(kind) => kind.weights(fields, coarsening),
            Restriction::Average(kind) => Ok(kind.weights(fields, coarsening)?.scaled(mean)),
            Restriction::HalfWeighting => Stencil::half_weighting(fields, coarsening),
            Restriction::Injection => Interpolation::Injection.weights(fields, coarsening),
            Restriction::Transpose => Ok(weights.clone()),
        };
        let restriction = match (&keys.restriction, &typed.0) {
            (Some(restriction), _) => read(restriction, &of_kind).key("cycle.restriction")?,
            (None, Shape::Scalar(kind)) => of_kind(kind)?,
            (None, _) => weights.scaled(mean),
        };
        Ok(Transfer { prolongation: weights.transposed(), restriction })
    }
}

/// Whether it embeds a finite element space, whose residuals are integrals and add up rather than average.
fn is_embedding(kind: Interpolation) -> bool {
    matches!(kind, Interpolation::Integral | Interpolation::Lagrange)
}
