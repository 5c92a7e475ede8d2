//! Reasons to doubt that a result is what was meant. Every analysis takes its warnings from here.
//!
//! Nothing is said on suspicion. Input is idle if changing it leaves the result's fingerprint as it is, and a cure is
//! offered if the factor is better with it.

mod coarse;
mod constants;
mod cure;
mod excuses;
mod fingerprint;
mod idle;
mod mismatch;
mod near_miss;

pub(crate) use excuses::{Excuses, share_excuses};
pub(crate) use fingerprint::{Fingerprint, Observer};

use super::analysis::{Analysis, Objective};
use crate::Result;
use crate::case::Case;
use crate::method::Method;

impl Objective {
    pub(super) fn fingerprint(self, case: &Case) -> Result<Fingerprint> {
        let method = self.method(case)?;
        Ok(Fingerprint::of(&method).with_numbers([self.work(&method)]).with_symbol(self.symbol(&method)?))
    }
}

impl Analysis {
    /// The warnings for a factor of `case`.
    pub fn doubts(&self, case: &Case) -> Result<Vec<String>> {
        case.doubts(&self.method, &|case| self.objective.fingerprint(case))
    }
}

impl Case {
    /// The warnings for a result of `method`, whose fingerprint `observe` takes.
    pub(crate) fn doubts(&self, method: &Method, observe: Observer) -> Result<Vec<String>> {
        let (case, mut doubts) = (&self.with_progress(&self.progress.silent()), method.warnings.clone());
        doubts.extend(idle::warnings(case, method, observe));
        doubts.extend(near_miss::warnings(case, method, observe));
        if !method.transfers.is_empty() {
            doubts.extend(constants::warnings(case, method));
            doubts.extend(coarse::warning(case));
        }
        // A trial that was cancelled looks like one that has failed.
        self.progress.check()?;
        Ok(doubts)
    }
}
