//! Multiplicative Schwarz: patch after patch, x ← x + ω Vᵀ L⁻¹ V (f − Ax), where L is the patch's matrix.
//!
//! The correction δ of patch p solves (L/ω) δ_p + Σ V_p A V_qᵀ δ_q = V_p r, summed over the patches q before it. That is
//! block Gauss-Seidel in a space where each patch has its own copy of its unknowns.

use super::lattice::{Cell, ORIGIN, minus, plus, precedes};
use super::patches::Patches;
use super::period::{checked_period, common_period};
use super::stencil::{Coupling, Stencil};
use crate::Result;
use crate::linalg::Coefficient;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Schwarz {
    pub patches: Patches,
    /// The directions of the loop over the anchors, from the fastest to the slowest.
    pub axes: [usize; 3],
    pub signs: Cell,
}

impl Schwarz {
    /// V and P of the step x ← x + ω Vᵀ P⁻¹ V r on an infinite grid. Member m of a patch is field m in its anchor's
    /// cell, and in other cells P is a multiple of the identity.
    pub fn lifted(&self, operator: &Stencil) -> Result<[Stencil; 2]> {
        let Self { patches, axes, signs } = self;
        let period = checked_period(common_period(patches.period(), operator.period()))?;
        let (weight, filler) = (Coefficient::from(patches.weight), operator.magnitude().into());
        let (mut gather, mut splitting) = (Vec::new(), Vec::new());
        for (cell, (i, &(field, from))) in
            period.cells().flat_map(|k| patches.members.iter().enumerate().map(move |m| (k, m)))
        {
            let coupling = |column: usize, shift: Cell| Coupling { cell, ..Coupling::new(i, column, shift) };
            if !patches.is_anchor(cell) {
                splitting.push((coupling(i, ORIGIN), filler));
                continue;
            }
            gather.push((coupling(field, from), 1.0.into()));
            for &(c, value) in operator.row(field, plus(cell, from)) {
                for (j, &(_, to)) in patches.members.iter().enumerate().filter(|(_, member)| member.0 == c.column) {
                    match minus(plus(from, c.shift), to) {
                        ORIGIN if patches.keeps(&c) => splitting.push((coupling(j, ORIGIN), value)),
                        apart if precedes(apart, *axes, *signs) && patches.is_anchor(plus(cell, apart)) => {
                            splitting.push((coupling(j, apart), value * weight));
                        }
                        _ => {}
                    }
                }
            }
        }
        Ok([gather, splitting].map(|entries| Stencil::new(period, entries)))
    }
}
