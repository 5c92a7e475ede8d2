//! The steps that every smoother is made of.

use std::sync::Arc;

use num_complex::Complex64;

use super::lattice::{Cell, Field, ORIGIN, UNIT, cells, checked_period, common_period};
use super::patches::Patches;
use super::relaxation::Relaxation;
use super::stencil::Stencil;
use crate::{Error, Result};

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Step {
    /// x ← x + ω (f − Ax)
    Richardson(Complex64),
    Relaxation(Relaxation),
    Patches(Patches),
    Auxiliary(Arc<Auxiliary>),
    /// Steps that recur together, so that their symbol is formed once.
    Group(Vec<Step>),
}

/// x ← x + J ψ, where `steps` relax (T A J) ψ = T (f − Ax) from ψ = 0.
///
/// Hiptmair's correction has T = Jᵀ, and distributive relaxation has T = I.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Auxiliary {
    /// The fields of ψ.
    pub fields: Vec<usize>,
    /// J
    pub prolongation: Stencil,
    /// T
    pub restriction: Stencil,
    /// T A, formed as a stencil so that what cancels in it cancels exactly.
    pub restricted_operator: Stencil,
    /// T A J
    pub operator: Stencil,
    pub steps: Vec<Step>,
}

impl Auxiliary {
    /// The space, as yet without steps.
    pub fn new(operator: &Stencil, prolongation: Stencil, restriction: Stencil, fields: Vec<usize>) -> Result<Self> {
        let restricted_operator = restriction.times(operator)?;
        let operator = restricted_operator.times(&prolongation)?;
        Ok(Self { fields, prolongation, restriction, restricted_operator, operator, steps: Vec::new() })
    }
}

impl Step {
    pub fn period(&self) -> Cell {
        match self {
            Self::Richardson(_) => UNIT,
            Self::Relaxation(relaxation) => relaxation.period(),
            Self::Patches(patches) => patches.period(),
            Self::Auxiliary(space) => space.steps.iter().map(Self::period).fold(space.operator.period(), common_period),
            Self::Group(steps) => steps.iter().map(Self::period).fold(UNIT, common_period),
        }
    }

    /// Every auxiliary space in it, nested ones too.
    pub fn auxiliary_spaces(&self) -> Vec<&Auxiliary> {
        match self {
            Self::Auxiliary(space) => space.steps.iter().flat_map(Self::auxiliary_spaces).chain([&**space]).collect(),
            Self::Group(steps) => steps.iter().flat_map(Self::auxiliary_spaces).collect(),
            _ => Vec::new(),
        }
    }

    pub fn is_real(&self) -> bool {
        match self {
            Self::Richardson(weight)
            | Self::Relaxation(Relaxation { weight, .. })
            | Self::Patches(Patches { weight, .. }) => weight.im == 0.0,
            Self::Auxiliary(space) => {
                space.prolongation.is_real() && space.restriction.is_real() && space.steps.iter().all(Self::is_real)
            }
            Self::Group(steps) => steps.iter().all(Self::is_real),
        }
    }

    /// Refuses a relaxation or patch step whose local solves do not exist for `operator`.
    pub fn check(&self, fields: &[Field], operator: &Stencil) -> Result<()> {
        let period = checked_period(common_period(self.period(), operator.period()))?;
        let check_patches = |patches: &Patches, operator: &Stencil| {
            let mut anchors = cells(period).filter(|&cell| patches.is_anchor(cell));
            anchors.try_for_each(|anchor| patches.local_inverse(operator, anchor, &patches.members).map(drop))
        };
        match self {
            Self::Patches(patches) => check_patches(patches, operator),
            Self::Relaxation(relaxation) => {
                let splitting = relaxation.splitting(fields, operator);
                for (field, cell) in relaxation.fields.iter().flat_map(|&f| cells(period).map(move |cell| (f, cell))) {
                    let has_diagonal =
                        splitting.row(field, cell).iter().any(|(c, _)| c.column == field && c.shift == ORIGIN);
                    if !relaxation.collective && !has_diagonal && relaxation.relaxes(fields, field, cell) {
                        return Err(Error::input(format!(
                            "the operator's diagonal entry for the field `{}` is zero, and this smoother divides by it",
                            fields[field].name
                        )));
                    }
                }
                relaxation.blocks(fields).map_or(Ok(()), |blocks| check_patches(&blocks, &splitting))
            }
            _ => Ok(()),
        }
    }
}
