//! Multiplicative Schwarz: patch after patch, x ← x + ω Vᵀ L⁻¹ V (f − Ax), where L is the patch's matrix.
//!
//! The correction δ of patch p solves (L/ω) δ_p + Σ V_p A V_qᵀ δ_q = V_p r, summed over the patches q before it. That is
//! block Gauss-Seidel in a space where each patch has its own copy of its unknowns.

use super::lattice::{Cell, precedes};
use super::patches::Patches;
use super::stencil::Stencil;
use crate::Result;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Schwarz {
    pub patches: Patches,
    /// The directions of the loop over the anchors, from the fastest to the slowest.
    pub axes: [usize; 3],
    pub signs: Cell,
}

impl Schwarz {
    /// V and P of the step x ← x + ω Vᵀ P⁻¹ V r on an infinite grid.
    pub fn lifted(&self, operator: &Stencil) -> Result<[Stencil; 2]> {
        self.patches.lifted(operator, |apart| precedes(apart, self.axes, self.signs))
    }
}
