//! The `prolongation` and `restriction` keys. Both are read as weights from a coarse unknown to fine ones.

use super::context::{Context, checked};
use super::operators::TermReader;
use crate::case::description::{CoarseOperator, Description, Operator, SchemeKind};
use crate::case::document::Shape;
use crate::error::Keyed;
use crate::linalg::Wide;
use crate::method::{Coarsening, Field, Interpolation, Stencil, Transfer, operator_dependent_weights};
use crate::spelling::{canonical, choose};
use crate::{Error, Result};

const INTERPOLATIONS: [(&str, Interpolation); 11] = [
    ("linear", Interpolation::Linear),
    ("bilinear", Interpolation::Multilinear),
    ("trilinear", Interpolation::Multilinear),
    ("multilinear", Interpolation::Multilinear),
    ("simplex", Interpolation::Simplex),
    ("constant", Interpolation::Constant),
    ("cell-centered", Interpolation::Constant),
    ("staggered", Interpolation::Staggered),
    ("edge", Interpolation::Integral),
    ("face", Interpolation::Integral),
    ("lagrange", Interpolation::Lagrange),
];

#[derive(Clone, Copy, PartialEq)]
enum TransferKind {
    /// As a restriction: the transpose of this interpolation, divided by the fine cells in a coarse one.
    Fixed(Interpolation),
    /// The same, where a restriction is built from the transposed operator.
    OperatorDependent,
    /// Of the coarse finite element spaces in the fine ones.
    Embedding,
    HalfWeighting,
    Injection,
    /// The transpose of the prolongation, as finite elements have it.
    Transpose,
}

fn prolongations() -> Vec<(&'static str, TransferKind)> {
    let fixed = INTERPOLATIONS.map(|(name, kind)| (name, TransferKind::Fixed(kind)));
    [&fixed[..], &[("operator-dependent", TransferKind::OperatorDependent), ("embedding", TransferKind::Embedding)]]
        .concat()
}

fn restrictions() -> Vec<(&'static str, TransferKind)> {
    let special = [
        ("full-weighting", TransferKind::Fixed(Interpolation::Multilinear)),
        ("half-weighting", TransferKind::HalfWeighting),
        ("injection", TransferKind::Injection),
        ("transpose", TransferKind::Transpose),
    ];
    [&special[..], &prolongations()].concat()
}

fn usual_prolongation(file: &Description) -> &'static str {
    match (&file.spaces, file.scheme) {
        (Some(_), _) => "embedding",
        (_, Some(SchemeKind::SafeEdges)) => "edge",
        _ => "linear",
    }
}

/// The prolongation and the restriction in words, with the defaults filled in.
pub(in crate::case) fn transfer_names(file: &Description, coarsening: Coarsening) -> [String; 2] {
    let name = |typed: &Operator| if let Shape::Scalar(kind) = &typed.0 { canonical(kind) } else { "custom".into() };
    let keys = &file.cycle;
    let prolongation = keys.prolongation.as_ref().map_or(usual_prolongation(file).into(), name);
    let usual = match choose("prolongation", &prolongation, &INTERPOLATIONS) {
        _ if file.has_elements() => "transpose",
        Ok(&kind) if is_embedding(kind) => "transpose",
        Ok(Interpolation::Multilinear) => "full-weighting",
        Ok(Interpolation::Linear) if coarsening.factors().is_some() => "full-weighting",
        _ => "scaled transpose",
    };
    [prolongation, keys.restriction.as_ref().map_or(usual.into(), name)]
}

impl Context<'_> {
    /// The transfer to the level `coarse`.
    pub fn transfer(&self, coarse: &Context, coarsening: Coarsening, operator: &Stencil) -> Result<Transfer> {
        let keys = &self.file.cycle;
        let fields: Vec<Field> = self.unknowns.iter().map(|&field| self.fields[field].clone()).collect();
        let placed = |local: Stencil| local.renumbered(|k| Some(self.unknowns[k]), |k| Some(self.unknowns[k]));
        let read = |typed: &Operator, kinds: &dyn Fn(&str) -> Result<Stencil>| {
            let fits_any = |name: &str| ["embedding", "transpose"].contains(&canonical(name).as_str());
            if coarse.unknowns != self.unknowns && !matches!(&typed.0, Shape::Scalar(name) if fits_any(name)) {
                return Err(Error::input("between two degrees there is only the `embedding`, and its `transpose`"));
            }
            let stencil = checked(TermReader::new(self, Some(coarsening), kinds).read(typed)?)?;
            match coarse.unknowns.iter().find(|field| !stencil.row_fields().contains(field)) {
                Some(&field) => {
                    Err(Error::input(format!("has no weights for the field `{}`", self.fields[field].name)))
                }
                None => Ok(stencil),
            }
        };
        let weights_of = |kind: TransferKind, operator: &Stencil| match kind {
            TransferKind::Fixed(interpolation) => interpolation.weights(&fields, coarsening).map(placed),
            TransferKind::Embedding if self.file.scheme.is_some() => {
                Interpolation::Integral.weights(&fields, coarsening)
            }
            TransferKind::Embedding => self.embedding(coarse, coarsening),
            TransferKind::HalfWeighting => Stencil::half_weighting(&fields, coarsening).map(placed),
            TransferKind::Injection => Interpolation::Injection.weights(&fields, coarsening).map(placed),
            _ if fields.len() > 1 || fields[0].position != [0.0; 3] => {
                Err(Error::input("operator-dependent interpolation is for one field on the nodes"))
            }
            _ if operator.varies() => Err(Error::input(
                "operator-dependent interpolation needs coefficients that are constant or have a `period`",
            )),
            _ => operator_dependent_weights(operator, coarsening),
        };
        let usual = Operator::from(usual_prolongation(self.file));
        let typed = keys.prolongation.as_ref().unwrap_or(&usual);
        let prolongation = |name: &str| choose("prolongation", name, &prolongations()).copied();
        let weights = read(typed, &|name| weights_of(prolongation(name)?, operator)).key("cycle.prolongation")?;

        let averaged = |kind: Option<TransferKind>, weights: Stencil| match kind {
            Some(TransferKind::Fixed(interpolation)) if is_embedding(interpolation) => weights,
            Some(TransferKind::Embedding | TransferKind::HalfWeighting | TransferKind::Injection) => weights,
            _ => weights.scaled(Wide::ratio(1.0, coarsening.volume() as f64)),
        };
        let of_name = |name: &str| match *choose("restriction", name, &restrictions())? {
            TransferKind::Transpose => Ok(weights.clone()),
            TransferKind::OperatorDependent => {
                Ok(averaged(None, weights_of(TransferKind::OperatorDependent, &operator.transposed())?))
            }
            kind => Ok(averaged(Some(kind), weights_of(kind, operator)?)),
        };
        let kind = if let Shape::Scalar(name) = &typed.0 { Some(prolongation(name)?) } else { None };
        let restriction = match &keys.restriction {
            Some(restriction) => read(restriction, &of_name).key("cycle.restriction")?,
            None if self.file.has_elements() => weights.clone(),
            None => averaged(kind, weights.clone()),
        };
        self.warn_of_cell_transfers(coarsening, &fields);
        Ok(Transfer { prolongation: weights.transposed(), restriction, coarsening })
    }

    /// Piecewise constants on nodes are aggregation, which is sound with a Galerkin operator and under its own name.
    fn warn_of_cell_transfers(&self, coarsening: Coarsening, fields: &[Field]) {
        let is_galerkin = self.file.cycle.coarse == Some(CoarseOperator::Galerkin);
        let Some(field) = fields.iter().find(|field| field.position == [0.0; 3] && coarsening.volume() > 1) else {
            return;
        };
        for (key, name) in ["prolongation", "restriction"].into_iter().zip(transfer_names(self.file, coarsening)) {
            if name == "cell-centered" || (name == "constant" && !is_galerkin) {
                self.warn(format!(
                    "the {key} `{name}` is for unknowns in cells, but `{}` lies on the nodes, so it is off centre, and a \
                     solve on many levels may diverge. Give the field the position `cell`, or use `linear`",
                    field.name
                ));
            }
        }
    }
}

/// Whether it embeds a finite element space, whose residuals are integrals and add up rather than average.
fn is_embedding(kind: Interpolation) -> bool {
    matches!(kind, Interpolation::Integral | Interpolation::Lagrange)
}
