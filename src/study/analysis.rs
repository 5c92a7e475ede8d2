//! A method with one of its factors, compiled.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::case::{Case, Depth};
use crate::fourier::{Function, Measure, Peak, Quantity, SmoothingSymbol, TracedSymbol, supremum};
use crate::linalg::Frequency;
use crate::method::{Method, Step};
use crate::{Error, Progress, Result};

/// Above this condition number at an ordinary frequency, rounded coefficients show in the sixth digit.
const ILL_CONDITIONED: f64 = 1e10;

/// Which factor to compute.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Objective {
    /// ρ(Q Sᵛ)^(1/ν), with ν = pre + post.
    Smoothing,
    /// The spectral radius of the cycle, on as many levels as the case has.
    #[default]
    TwoGrid,
    /// The spectral norm of the cycle.
    Norm,
}

impl Objective {
    /// The case's method, with the levels that this factor needs.
    pub(super) fn method(self, case: &Case) -> Result<Method> {
        let method = case.uniform_method(if self == Self::Smoothing { Depth::Finest } else { Depth::Cycle })?;
        case.check_smoother(&method)?;
        Ok(method)
    }

    /// The cost of what the factor is for, in products with the operator.
    pub(super) fn work(self, method: &Method) -> f64 {
        if self == Self::Smoothing { method.smoothing_work() } else { method.cycle_work() }
    }

    /// The symbol that the factor is taken from.
    pub(super) fn symbol(self, method: &Method) -> Result<TracedSymbol> {
        match self {
            Self::Smoothing => Ok(SmoothingSymbol::new(method, Measure::Radius)?.symbol),
            Self::TwoGrid | Self::Norm => TracedSymbol::new(method, Quantity::Cycle),
        }
    }
}

pub(super) struct Analysis {
    pub method: Method,
    pub function: Function,
    pub objective: Objective,
}

impl Analysis {
    pub fn new(case: &Case, objective: Objective) -> Result<Self> {
        let method = objective.method(case)?;
        if objective == Objective::Smoothing && method.cycle.pre + method.cycle.post == 0 {
            return Err(Error::input("a smoothing factor needs pre + post ≥ 1"));
        }
        Self::of(method, objective).map_err(|error| case.locate(error))
    }

    pub fn of(method: Method, objective: Objective) -> Result<Self> {
        let function = match objective {
            Objective::Smoothing => SmoothingSymbol::new(&method, Measure::Radius)?.factor(),
            Objective::TwoGrid => objective.symbol(&method)?.measured(Measure::Radius, 1),
            Objective::Norm => objective.symbol(&method)?.measured(Measure::Norm, 1),
        };
        Ok(Self { method, function, objective })
    }

    /// The same as `new`, once it is known that the coarse problem can be solved.
    pub fn checked(case: &Case, objective: Objective) -> Result<Self> {
        let mut analysis = Self::new(case, objective)?;
        check_coarsest(&mut analysis.method).map_err(|error| case.locate(error))?;
        Ok(analysis)
    }

    pub fn supremum(&self, hole: Option<Frequency>, progress: &Progress) -> Result<Option<Peak>> {
        supremum(&self.function, &self.method, hole, progress)
    }

    pub fn peak(&self, progress: &Progress) -> Result<Peak> {
        self.supremum(None, progress)?.ok_or_else(Function::undefined_everywhere)
    }

    pub fn work(&self) -> f64 {
        self.objective.work(&self.method)
    }
}

/// Refuses a coarsest operator that is singular at every frequency, and warns of one that nearly is.
pub(super) fn check_coarsest(method: &mut Method) -> Result<()> {
    if method.transfers.is_empty() {
        return Ok(());
    }
    let inverse = Function::coarsest_inverse(method);
    let points = [1.0, 0.618].map(|share| inverse.domain.generic_point().map(|t| t * share));
    let defined =
        points.into_iter().filter_map(|theta| inverse.value_at(theta).ok()).filter(|(value, _)| value.is_finite());
    let condition = defined.map(|(_, condition)| condition).reduce(f64::min);
    method.progress.check()?;
    let Some(condition) = condition else {
        let cause = "the coarse operator is singular at every frequency, to within the rounding of its coefficients";
        return Err(Error::input(cause).under("cycle.coarse"));
    };
    // A weak form is assembled in double-double, and only the inverses of patches are rounded.
    let has_patches = method.finest().steps().flat_map(Step::nested).any(|step| matches!(step, Step::Patches(_)));
    let is_rounded = !method.exact && (has_patches || method.finest().operator.by_element().is_none());
    if condition > ILL_CONDITIONED && is_rounded {
        method.warnings.push(format!(
            "the coarse operator has a condition number of {condition:.0e} at most frequencies, so the rounding of its \
             coefficients may change the result by {:.0e}",
            condition * f64::EPSILON
        ));
    }
    Ok(())
}
