//! The steps that every smoother is made of.

use std::sync::Arc;

use num_complex::Complex64;

use super::expression;
use super::ilu::Ilu;
use super::lattice::Field;
use super::patches::Patches;
use super::period::{Period, checked_period, common_period};
use super::relaxation::Relaxation;
use super::schwarz::Schwarz;
use super::stencil::Stencil;
use crate::{Error, Result};

pub(crate) type Expression = expression::Expression<Step>;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Step {
    /// x ← x + ω (f − Ax)
    Richardson(Complex64),
    /// x ← x + ω B (f − Ax)
    Preconditioned(Complex64, Arc<Expression>),
    Relaxation(Relaxation),
    Patches(Patches),
    Schwarz(Schwarz),
    Ilu(Ilu),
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
    /// Whether several of T, A and J vary in space. The products are then only patterns, and a grid forms its own.
    pub is_pattern: bool,
    pub steps: Vec<Step>,
}

impl Auxiliary {
    /// The space, as yet without steps.
    pub fn new(operator: &Stencil, prolongation: Stencil, restriction: Stencil, fields: Vec<usize>) -> Result<Self> {
        let times = |a: &Stencil, b: &Stencil| if a.varies() && b.varies() { a.pattern_times(b) } else { a.times(b) };
        let restricted_operator = times(&restriction, operator)?;
        let is_pattern =
            (restriction.varies() && operator.varies()) || (restricted_operator.varies() && prolongation.varies());
        let operator = times(&restricted_operator, &prolongation)?;
        Ok(Self { fields, prolongation, restriction, restricted_operator, operator, is_pattern, steps: Vec::new() })
    }
}

impl Step {
    /// Itself, and every step within it at any depth.
    pub fn nested(&self) -> Vec<&Self> {
        let inner: Vec<&Self> = match self {
            Self::Auxiliary(space) => space.steps.iter().collect(),
            Self::Group(steps) => steps.iter().collect(),
            Self::Preconditioned(_, expression) => {
                let smoothers = expression.nodes().into_iter().filter_map(|node| match node {
                    Expression::Smoothed { steps, .. } => Some(steps),
                    _ => None,
                });
                smoothers.flatten().collect()
            }
            _ => Vec::new(),
        };
        inner.into_iter().flat_map(Self::nested).chain([self]).collect()
    }

    /// Every stencil that it holds, at any depth.
    pub fn stencils(&self) -> Vec<&Stencil> {
        let mut stencils = Vec::new();
        for step in self.nested() {
            match step {
                Self::Auxiliary(s) => {
                    stencils.extend([&s.prolongation, &s.restriction, &s.restricted_operator, &s.operator])
                }
                Self::Preconditioned(_, expression) => {
                    stencils.extend(expression.nodes().into_iter().filter_map(|node| match node {
                        Expression::Stencil(stencil) => Some(stencil),
                        _ => None,
                    }))
                }
                _ => {}
            }
        }
        stencils
    }

    pub fn period(&self) -> Period {
        let own = self.nested().into_iter().filter_map(|step| match step {
            Self::Relaxation(relaxation) => Some(relaxation.period()),
            Self::Patches(patches) | Self::Schwarz(Schwarz { patches, .. }) => Some(patches.period()),
            _ => None,
        });
        own.chain(self.stencils().into_iter().map(Stencil::period)).fold(Period::UNIT, common_period)
    }

    /// Every auxiliary space in it, nested ones too.
    pub fn auxiliary_spaces(&self) -> Vec<&Auxiliary> {
        self.nested()
            .into_iter()
            .filter_map(|step| if let Self::Auxiliary(space) = step { Some(&**space) } else { None })
            .collect()
    }

    pub fn is_real(&self) -> bool {
        let has_real_weight = |step: &Self| match step {
            Self::Richardson(weight)
            | Self::Relaxation(Relaxation { weight, .. })
            | Self::Patches(Patches { weight, .. })
            | Self::Schwarz(Schwarz { patches: Patches { weight, .. }, .. })
            | Self::Ilu(Ilu { weight, .. }) => weight.im == 0.0,
            Self::Preconditioned(weight, expression) => {
                let is_complex = |node: &Expression| matches!(node, Expression::Scaled(factor, _) if factor.im != 0.0);
                weight.im == 0.0 && !expression.nodes().into_iter().any(is_complex)
            }
            Self::Auxiliary(_) | Self::Group(_) => true,
        };
        self.nested().into_iter().all(has_real_weight) && self.stencils().into_iter().all(Stencil::is_real)
    }

    /// Refuses a relaxation or patch step whose local solves do not exist for `operator`.
    pub fn check(&self, fields: &[Field], operator: &Stencil) -> Result<()> {
        let period = checked_period(common_period(self.period(), operator.period()))?;
        let check_patches = |patches: &Patches, operator: &Stencil| {
            let mut anchors = period.cells().filter(|&cell| patches.is_anchor(cell));
            anchors.try_for_each(|anchor| patches.local_inverse(operator, anchor, &patches.members).map(drop))
        };
        match self {
            Self::Patches(patches) | Self::Schwarz(Schwarz { patches, .. }) => check_patches(patches, operator),
            Self::Relaxation(relaxation) => {
                let splitting = relaxation.splitting(fields, operator);
                for (field, cell) in relaxation.fields.iter().flat_map(|&f| period.cells().map(move |cell| (f, cell))) {
                    let has_diagonal = splitting.row(field, cell).iter().any(|(c, _)| c.is_diagonal());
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
