//! The keys of the cycle, evaluated.

use serde_json::{Value, json};

use super::Case;
use super::description::CoarseOperator;
use super::translate::{self, count};
use crate::error::Keyed;
use crate::method::{Coarsening, Cycle};
use crate::{Error, Result};

pub(super) const MAX_LEVELS: usize = 32;

impl Case {
    /// As on the finest level.
    pub(crate) fn cycle(&self) -> Result<Cycle> {
        translate::cycle(&self.file, &self.scope)
    }

    /// The coarsening from level `index`, counted from 0, to the next.
    pub(crate) fn coarsening_below(&self, index: usize) -> Result<Coarsening> {
        translate::coarsening_below(&self.file, &self.scope, index).map_err(|error| self.locate(error))
    }

    /// The first coarsening: its factors, or else its basis vectors.
    pub(crate) fn coarsening_json(&self) -> Result<Value> {
        let (coarsening, dimension) = (self.coarsening_below(0)?, self.dimension());
        Ok(match coarsening.factors() {
            Some(factors) => json!(factors[..dimension]),
            None => coarsening.vectors()[..dimension].iter().map(|vector| json!(vector[..dimension])).collect(),
        })
    }

    /// The prolongation and the restriction in words, with the defaults filled in.
    pub(crate) fn transfer_names(&self) -> [String; 2] {
        translate::transfer_names(&self.file, self.coarsening_below(0).unwrap_or(Coarsening::NONE))
    }

    pub(crate) fn levels(&self) -> Result<usize> {
        let keys = &self.file.cycle;
        let listed = keys.coarser.as_ref().map_or(1, |list| list.len());
        if !(1..MAX_LEVELS).contains(&listed) {
            return Err(Error::input(format!("must list from 1 to {} levels", MAX_LEVELS - 1)).under("cycle.coarser"));
        }
        keys.levels
            .as_ref()
            .map_or(Ok(listed + 1), |levels| count(&self.scope, levels, 2..=MAX_LEVELS))
            .key("cycle.levels")
    }

    pub(crate) fn is_galerkin(&self) -> bool {
        self.file.cycle.coarse == Some(CoarseOperator::Galerkin)
    }
}
