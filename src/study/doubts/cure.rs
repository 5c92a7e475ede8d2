//! Tries a cure before it is offered.

use crate::case::{Case, Depth};
use crate::method::Method;
use crate::spelling::short;
use crate::study::analysis::{Analysis, Objective};

/// The modes of the largest symbol that is worth a search for the sake of a warning.
const MAX_ORDER: usize = 128;
/// A cure must bring the factor down to this share.
const WORTHWHILE: f64 = 0.98;

/// The factor that a cure has to lower.
pub(super) struct Yardstick {
    objective: Objective,
    depth: Depth,
    factor: f64,
}

pub(super) fn is_small(method: &Method) -> bool {
    method.period_from(0).volume() * method.unknowns.len() <= MAX_ORDER
}

/// The supremum, unless the method has none or is too large.
fn factor_of(method: Method, objective: Objective) -> Option<f64> {
    let analysis = Analysis::of(Some(method).filter(is_small)?, objective).ok()?;
    Some(analysis.peak(&analysis.method.progress).ok()?.supremum())
}

fn in_words(factor: f64) -> String {
    if factor.is_finite() { short(if factor < 1e-12 { 0.0 } else { factor }) } else { "unbounded".into() }
}

impl Yardstick {
    fn new(case: &Case, objective: Objective, depth: Depth) -> Option<Self> {
        let method = case.uniform_method(depth).ok().filter(|method| case.check_smoother(method).is_ok())?;
        Some(Self { objective, depth, factor: factor_of(method, objective)? })
    }

    pub fn on_two_grids(case: &Case) -> Option<Self> {
        Self::new(case, Objective::TwoGrid, Depth::Levels(2))
    }

    /// The factor that is nearest to a result of `method`: on its own levels if that can be had.
    pub fn for_result(case: &Case, method: &Method) -> Option<Self> {
        match method.levels.len() {
            1 => Self::new(case, Objective::Smoothing, Depth::Finest),
            levels => Self::new(case, Objective::TwoGrid, Depth::Levels(levels)).or_else(|| Self::on_two_grids(case)),
        }
    }

    /// The factor of the cured case in words, if it is better.
    pub fn improved_by(&self, cured: &Case) -> Option<String> {
        self.improved_by_method(cured.uniform_method(self.depth).ok()?)
    }

    pub fn improved_by_method(&self, cured: Method) -> Option<String> {
        factor_of(cured, self.objective).filter(|&factor| factor < WORTHWHILE * self.factor - 1e-9).map(in_words)
    }

    pub fn name(&self) -> String {
        match self.depth {
            Depth::Levels(2) => "two-grid factor".into(),
            Depth::Levels(levels) => format!("{levels}-grid factor"),
            _ => "smoothing factor".into(),
        }
    }

    pub fn value(&self) -> String {
        in_words(self.factor)
    }
}
