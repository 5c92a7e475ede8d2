//! The smoother `downwind`, and the keys `sweeps` and `flow` that steer it.

use super::coefficients::Flow;
use super::context::Context;
use super::smoothers::Target;
use crate::case::description::{Description, Smoother, text_of};
use crate::error::Keyed;
use crate::method::{Relaxation, Step, Sweeps, orthants_of};
use crate::{Error, Result};

/// The case's own.
pub(in crate::case) fn sweeps(file: &Description) -> Result<Sweeps> {
    let dimension = file.dimension.unwrap_or_default();
    let typed = file.sweeps.as_ref().map(|word| Sweeps::parse(&text_of(word), dimension));
    typed.unwrap_or(Ok(Sweeps::all(dimension))).key("sweeps")
}

impl Context<'_> {
    /// The key `flow`, and whether it varies in space.
    pub(super) fn flow(&self) -> Result<Option<(Flow, bool)>> {
        let Some(formulas) = &self.file.flow else { return Ok(None) };
        if formulas.len() != self.dimension {
            return Err(
                Error::input(format!("needs {} formula(s), one for each direction", self.dimension)).under("flow")
            );
        }
        let component = |(axis, formula)| self.scope.function(formula).item(axis);
        let components = formulas.iter().enumerate().map(component).collect::<Result<_>>().key("flow")?;
        let varies = formulas.iter().any(|formula| self.scope.varies(formula));
        Ok(Some((Flow::new(components, self.lattice, self.fields), varies)))
    }
}

impl Target<'_> {
    pub fn downwind(self, keys: &Smoother) -> Result<Step> {
        let context = self.context;
        let sweeps = match &keys.sweeps {
            Some(word) => Sweeps::parse(&text_of(word), context.dimension).key("sweeps")?,
            None => sweeps(context.file).map_err(Error::at_top)?,
        };
        self.reserve(sweeps.count() - 1)?;
        let (mut upstream, mut follows_medium) = (orthants_of([0.0; 3], context.dimension), false);
        if matches!(sweeps, Sweeps::Aligned(_)) {
            match context.flow().map_err(Error::at_top)? {
                None => return Err(Error::input("aligned sweeps follow the `flow`, and the case has none")),
                Some((flow, false)) => upstream = flow.upstream_of([0.0; 3]).map_err(Error::at_top)?,
                Some((flow, true)) => {
                    // Every orthant has its turn, with the unknowns whose flow comes from there.
                    context.medium.borrow_mut().flow = Some(flow);
                    follows_medium = true;
                }
            }
        }
        let (fields, weight) = (self.chosen_fields(keys)?, self.weight(keys)?);
        let sweep = |orthant: usize| {
            let flow = follows_medium.then_some(orthant as u8);
            Step::Relaxation(Relaxation { weight, flow, ..Relaxation::downwind(&fields, orthant) })
        };
        let steps: Vec<Step> = sweeps.orthants(upstream).into_iter().map(sweep).collect();
        // Only the reaction keeps SAFE's blocks regular, by less than a check in double precision can see.
        if !context.file.is_exact() {
            self.check(&steps)?;
        }
        Ok(Step::Group(steps))
    }
}
