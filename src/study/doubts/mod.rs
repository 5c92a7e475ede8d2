//! Reasons to doubt that a result is what was meant. Every analysis takes its warnings from here.

mod coarse;
mod idle;

use serde::Serialize;
use serde_json::{Value, json};

use crate::case::{Case, words_in};
use crate::formula::split_list;
use crate::method::Method;
use crate::spelling::canonical;

/// What a result depends on.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Concern {
    /// An operator of the finest level, its own or a named one.
    Operator,
    /// The finest operator and the coarsening.
    Ellipticity,
    /// One step of a smoother, the case's own or a named one.
    Smoother,
    Smoothing,
    Transfer,
    CoarseCorrection,
    Cycle,
    /// The cycle on a grid that sets the mesh width.
    Solve,
    /// The matrices of such a grid and of the next.
    Matrices,
}

impl Case {
    /// The warnings for a result of `method`.
    pub(crate) fn doubts(&self, concern: Concern, method: &Method) -> Vec<String> {
        let mut doubts = method.warnings.clone();
        doubts.extend(idle::warnings(self, concern));
        doubts.extend(self.doubt_about_coarse_grid(concern, method));
        doubts
    }

    fn doubt_about_coarse_grid(&self, concern: Concern, method: &Method) -> Option<String> {
        let matters =
            matches!(concern, Concern::CoarseCorrection | Concern::Cycle | Concern::Solve | Concern::Matrices);
        (matters && !method.transfers.is_empty()).then(|| coarse::warning(self)).flatten()
    }

    /// The same for a result about the symbol with this name.
    pub(crate) fn doubts_about_symbol(&self, name: &str) -> Vec<String> {
        use super::symbol::{Basis, Named, Subject};
        let Ok(named) = Named::new(self, name, Basis::Phi) else { return Vec::new() };
        let concern = match named.subject {
            Subject::Operator | Subject::NamedOperator(_) | Subject::BasisChange => Concern::Operator,
            Subject::Smoother | Subject::PostSmoother | Subject::NamedSmoother(_) => Concern::Smoother,
            Subject::Smoothing => Concern::Smoothing,
            Subject::Restriction | Subject::Prolongation | Subject::Coarse => Concern::Transfer,
            Subject::CoarseCorrection => Concern::CoarseCorrection,
            Subject::Cycle => Concern::Cycle,
        };
        self.doubts(concern, &named.method)
    }

    /// The same case, knowing that `name` runs through `values`. Input that has an effect at either end of a range of
    /// numbers is not idle. Another kind of smoother or transfer is another method, and excuses nothing.
    pub(crate) fn varying(&self, name: &str, values: impl IntoIterator<Item = impl ToString>) -> Self {
        let (mut case, mut values) = (self.clone(), values.into_iter().map(|value| value.to_string()));
        let ends = values.next().into_iter().chain(values.last());
        let numbers = ends.filter(|value| self.scope().defines(name) || value.parse::<f64>().is_ok());
        case.alternatives.extend(numbers.map(|value| (name.into(), value)));
        case
    }

    /// The same case, knowing that the parameters in the formulas of these options have an effect. A name before `=`
    /// is only varied, which gives it none.
    pub(crate) fn consulting(&self, options: &impl Serialize) -> Self {
        fn without_name(item: &str) -> &str {
            let is_name = |name: &str| canonical(name).chars().all(|c| c.is_alphanumeric() || c == '-');
            item.split_once('=').filter(|(name, _)| is_name(name)).map_or(item, |(_, rest)| rest)
        }
        fn formulas(value: Value) -> Value {
            match value {
                Value::String(text) => split_list(&text).into_iter().map(without_name).collect(),
                Value::Array(items) => items.into_iter().map(formulas).collect(),
                Value::Object(members) => members.into_iter().map(|(_, value)| formulas(value)).collect(),
                other => other,
            }
        }
        let mut case = self.clone();
        case.consulted.extend(words_in(&formulas(json!(options))));
        case
    }
}
