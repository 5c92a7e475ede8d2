//! The keys of the cycle, evaluated.

use super::Case;
use super::description::{CoarseOperator, CycleKind};
use super::translate::{count, counts};
use crate::error::Keyed;
use crate::formula::Formula;
use crate::method::{Cycle, CycleShape, UNIT};
use crate::{Error, Result};

pub(super) const MAX_SMOOTHING_STEPS: usize = 100;
pub(super) const MAX_LEVELS: usize = 32;
pub(super) const MAX_COARSENING: usize = 16;

impl Case {
    pub(crate) fn cycle(&self) -> Result<Cycle> {
        let keys = &self.file.cycle;
        let steps = |formula: &Option<Formula>| {
            formula.as_ref().map_or(Ok(1), |f| count(&self.scope, f, 0..=MAX_SMOOTHING_STEPS))
        };
        let factors = keys.coarsening.as_ref().map_or(vec![Formula::from(2.0)], |factors| factors.to_vec());
        let coarsening = match counts(&self.scope, &factors, self.dimension(), 1, MAX_COARSENING) {
            Ok(UNIT) => Err(Error::input("at least one direction must be coarsened")),
            coarsening => coarsening,
        };
        Ok(Cycle {
            pre: steps(&keys.pre).key("cycle.pre")?,
            post: steps(&keys.post).key("cycle.post")?,
            coarsening: coarsening.key("cycle.coarsening")?,
            shape: match keys.shape {
                None | Some(CycleKind::V) => CycleShape::V,
                Some(CycleKind::W) => CycleShape::W,
                Some(CycleKind::F) => CycleShape::F,
            },
        })
    }

    pub(super) fn levels(&self) -> Result<usize> {
        self.file
            .cycle
            .levels
            .as_ref()
            .map_or(Ok(2), |levels| count(&self.scope, levels, 2..=MAX_LEVELS))
            .key("cycle.levels")
    }

    pub(super) fn is_galerkin(&self) -> bool {
        self.file.cycle.coarse == Some(CoarseOperator::Galerkin)
    }
}
