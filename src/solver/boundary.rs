//! Whether a method has one obvious form with homogeneous Dirichlet boundaries.
//!
//! That form drops the unknowns on the boundary. It is obvious if no equation reads past the boundary, where a
//! ghost value would be needed, and no transfer or auxiliary space touches the boundary at all.

use crate::method::{Cell, Method, Stencil, Step, UNIT};
use crate::{Error, Result};

pub(crate) fn check_dirichlet(method: &Method) -> Result<()> {
    let check = |what: &str, stencil: &Stencil, size: Cell, may_touch: bool| {
        let offends = |row: usize, column: usize, shift: Cell| {
            (0..method.dimension).any(|axis| {
                let first_row = if method.fields[row].is_staggered(axis) { 0 } else { size[axis] };
                let reached = f64::from(shift[axis]) + method.fields[column].position[axis];
                // The distances to the boundary, from the first row and from the last.
                let clearance = (f64::from(first_row) + reached).min(f64::from(size[axis]) - reached);
                clearance < 0.0 || (clearance == 0.0 && !may_touch)
            })
        };
        match stencil.entries().iter().find(|(c, _)| offends(c.row, c.column, c.shift)) {
            Some((c, _)) => Err(Error::input(format!(
                "Dirichlet boundaries are not defined for this method: next to the boundary, {what} needs values of `{}` {} it, \
                 and the case does not say what they are. Use the periodic boundary.",
                method.fields[c.column].name,
                if may_touch { "beyond" } else { "on or beyond" }
            ))),
            None => Ok(()),
        }
    };
    check("the mass operator", &method.load, UNIT, true)?;
    check("the operator", &method.finest().operator, UNIT, true)?;
    for transfer in &method.transfers {
        check("the prolongation", &transfer.prolongation.transposed(), transfer.coarsening.period().extent(), false)?;
        check("the restriction", &transfer.restriction, transfer.coarsening.period().extent(), false)?;
    }
    for level in &method.levels {
        check("a coarse operator", &level.operator, UNIT, true)?;
        for space in level.steps().flat_map(Step::auxiliary_spaces) {
            check("the smoother's prolongation", &space.prolongation.transposed(), UNIT, false)?;
            check("the smoother's restriction", &space.restriction, UNIT, false)?;
        }
    }
    Ok(())
}
