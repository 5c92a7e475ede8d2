//! The greatest value of a function, and how far it can be trusted.

use crate::linalg::Frequency;
use crate::spelling::short;

/// The greatest value that was found.
#[derive(Clone, Debug, Default)]
pub(crate) struct Peak {
    pub value: f64,
    pub theta: Frequency,
    /// The condition number there.
    pub condition: f64,
    /// The frequencies looked at where the function is undefined.
    pub left_out: usize,
    /// Whether the value is the limit towards a singular θ = 0.
    pub is_limit: bool,
    /// Whether the function grows without bound near `theta`.
    pub unbounded: bool,
    /// The isolated frequencies, other than θ = 0, at which the coarsest operator was found to be singular.
    pub singular: Vec<Frequency>,
    /// Other local maxima.
    pub rivals: Vec<Frequency>,
    /// Present if the limits of precision decide the value.
    pub cut_off: Option<CutOff>,
}

/// How the limits of precision decide a peak.
#[derive(Clone, Copy, Debug)]
pub(crate) enum CutOff {
    /// It lies at a `condition` number so great that rounding the coefficients could move it. Elsewhere the greatest
    /// value is `before`.
    Passed { condition: f64, before: f64 },
    /// The values still rise where double-double ends.
    Reached,
    /// The power that the value is a root of underflows, as it does for any value up to this one.
    Underflow(f64),
}

impl Peak {
    /// The value, or infinity if there is no bound.
    pub fn supremum(&self) -> f64 {
        if self.unbounded { f64::INFINITY } else { self.value }
    }

    pub fn warning(&self) -> Option<String> {
        Some(match self.cut_off? {
            CutOff::Passed { condition, before } => format!(
                "the result comes from frequencies where an inverted symbol is singular to rounding (condition number \
                 {condition:.0e}), and holds only if the coefficients are exact; short of that cut-off the greatest \
                 value is {}",
                short(before)
            ),
            CutOff::Reached => {
                "the values still rise at the cut-off of precision, where an inverted symbol is singular \
                                to rounding, so the supremum may be greater"
                    .into()
            }
            CutOff::Underflow(bound) => {
                format!("the smoother's power underflows, so the factor is only known to be below {}", short(bound))
            }
        })
    }
}
