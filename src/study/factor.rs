//! Smoothing and convergence factors, and h-ellipticity.

use std::f64::consts::TAU;

use schemars::JsonSchema;
use serde::Serialize;

use super::analysis::{Analysis, Objective};
use super::doubts::Fingerprint;
use super::mode::WorstMode;
use super::proof::Proof;
use crate::case::{Case, Depth};
use crate::fourier::{Function, Grid, supremum};
use crate::linalg::Frequency;
use crate::{Progress, Result};

/// Over which frequencies a factor is taken.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Sampling {
    /// Over all of them, by a search.
    #[default]
    Supremum,
    /// Over this many per direction across the whole 2π.
    Resolution(usize, Grid),
    /// Over all of them, with a [`Proof`] that the factor is at most 1 + this gap times the value that was found.
    ///
    /// ```
    /// use lfakit::{Case, Objective, Sampling};
    ///
    /// let factor = Case::builtin("poisson-2d")?.factor(Objective::TwoGrid, Sampling::Proved(1e-3))?;
    /// assert!((2.0 / 27.0..0.0742).contains(&factor.proof.unwrap().upper.unwrap()));
    /// # Ok::<(), lfakit::Error>(())
    /// ```
    Proved(f64),
}

/// A gap that is NaN is refused wherever it is used.
impl Eq for Sampling {}

/// A smoothing or convergence factor.
#[derive(Clone, Debug, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct Factor {
    /// The factor; if it is `unbounded`, the largest value that was met.
    pub factor: f64,
    /// Where it is attained: a low frequency, or for smoothing the high one that dominates.
    pub theta: Vec<f64>,
    /// 2πh/|θ|, in cells if the case has no `h`. There is none at θ = 0.
    pub wavelength: Option<f64>,
    /// Whether that wavelength is above 1. Between walls half a wave fits, so a solver may still meet the mode.
    pub exceeds_domain: bool,
    /// If so, the factor over the base frequencies whose wavelength is at most 1, if there are any. Sweeps leave it out.
    pub fitting: Option<FittingModes>,
    /// The harmonic that the worst mode of a cycle lives on. Sweeps and norms leave it out.
    pub mode: Option<WorstMode>,
    /// How many of the frequencies looked at were left out because the method is undefined there.
    pub left_out: usize,
    /// Whether the factor is the limit towards a singular θ = 0.
    pub limit: bool,
    /// Whether the values grow without bound near `theta`.
    pub unbounded: bool,
    /// The values of `worst_over` that it is for, by name.
    #[serde(skip_serializing_if = "serde_json::Map::is_empty")]
    pub worst_at: serde_json::Map<String, serde_json::Value>,
    /// The upper bound, if one was asked for.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub proof: Option<Proof>,
    /// The cost of the smoothing or of the cycle, in products with the operator.
    pub work: f64,
    /// Reasons to doubt that the result is what was meant.
    pub warnings: Vec<String>,
}

/// The factor over the base frequencies whose wavelength is at most 1. It is no bound for a solver between walls.
#[derive(Clone, Debug, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct FittingModes {
    /// The factor.
    pub factor: f64,
    /// Where it is attained.
    pub theta: Vec<f64>,
}

/// The measure of h-ellipticity.
#[derive(Clone, Debug, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct Ellipticity {
    /// The least |det A| on the high frequencies, over the greatest on all.
    pub ellipticity: f64,
    /// Reasons to doubt that the result is what was meant.
    pub warnings: Vec<String>,
}

impl Factor {
    /// With the doubts about its case before its own warnings.
    pub(crate) fn with_doubts(mut self, mut doubts: Vec<String>) -> Self {
        self.warnings.retain(|warning| !doubts.contains(warning));
        doubts.append(&mut self.warnings);
        Self { warnings: doubts, ..self }
    }
}

impl Analysis {
    pub fn factor(&self, sampling: Sampling, in_full: bool, progress: &Progress) -> Result<Factor> {
        let (method, domain) = (&self.method, &self.function.domain);
        let hole = (method.mesh.is_some() && self.objective != Objective::Smoothing)
            .then(|| [0, 1, 2].map(|axis| TAU * method.lattice.length(axis)));
        let mut peak = match sampling {
            Sampling::Supremum => self.peak(progress)?,
            Sampling::Proved(gap) => self.check_provable(gap).and_then(|()| self.peak(progress))?,
            Sampling::Resolution(n, grid) => {
                self.function.sampled_maximum(n, grid, hole.filter(|_| in_full), progress)?
            }
        };
        let (proof, sampling) = match sampling {
            Sampling::Proved(gap) => (Some(self.prove(&mut peak, gap, progress)?), Sampling::Supremum),
            _ => (None, sampling),
        };
        let mut exceeds_domain = domain.distance(peak.theta, hole) < 1.0 - 1e-12;
        let mode_at =
            |theta| (in_full && self.objective == Objective::TwoGrid).then(|| WorstMode::at(method, theta)).flatten();
        let mut mode = mode_at(peak.theta);
        // A mode that has next to nothing on its base frequency is as short as the harmonic that it lives on.
        // A sampled result keeps describing its sample.
        let is_elsewhere = |mode: &&WorstMode| sampling == Sampling::Supremum && mode.base_share < 0.01;
        let elsewhere = mode.as_ref().filter(is_elsewhere).map(|mode| mode.theta.clone());
        exceeds_domain &= elsewhere.is_none();
        let mut fitting = match (sampling, hole) {
            (_, Some(hole)) if !(in_full && exceeds_domain && domain.reaches_past(hole)) => None,
            (Sampling::Supremum, Some(_)) => self.supremum(hole, progress)?.map(|peak| (peak.value, peak.theta)),
            (_, Some(_)) => {
                peak.rivals.first().map(|&theta| Ok((self.function.value_at(theta)?.0, theta))).transpose()?
            }
            _ => None,
        };
        // Where a mode that fits is just as slow, that is the one to name.
        if let Some((value, theta)) = fitting.take_if(|(value, _)| *value >= peak.value * (1.0 - 1e-10) - 1e-14) {
            (peak.value, peak.theta, peak.is_limit, exceeds_domain) = (value.max(peak.value), theta, false, false);
            mode = mode_at(theta);
        }
        if self.objective == Objective::Smoothing {
            peak.theta = self.objective.symbol(method)?.dominant_harmonic(peak.theta);
        }
        let lives_on = elsewhere.as_deref().unwrap_or(&peak.theta);
        let wavenumber = method.wave_number(std::array::from_fn(|axis| lives_on.get(axis).copied().unwrap_or(0.0)));
        let components = |theta: Frequency| theta[..method.dimension].iter().map(|t| t + 0.0).collect();
        Ok(Factor {
            factor: peak.value,
            theta: components(peak.theta),
            wavelength: Some(TAU / wavenumber).filter(|length| length.is_finite()),
            exceeds_domain,
            fitting: fitting.map(|(factor, theta)| FittingModes { factor, theta: components(theta) }),
            mode,
            left_out: peak.left_out,
            limit: peak.is_limit,
            unbounded: peak.unbounded,
            worst_at: Default::default(),
            proof,
            work: self.work(),
            warnings: method.warnings.iter().cloned().chain(peak.warning()).collect(),
        })
    }
}

impl Case {
    /// The supremum of the smoothing factor.
    ///
    /// ```
    /// assert!((lfakit::Case::builtin("poisson-2d")?.smoothing()?.factor - 0.25).abs() < 1e-9);
    /// # Ok::<(), lfakit::Error>(())
    /// ```
    pub fn smoothing(&self) -> Result<Factor> {
        self.factor(Objective::Smoothing, Sampling::Supremum)
    }

    /// The supremum of the cycle's spectral radius.
    ///
    /// ```
    /// let factor = lfakit::Case::builtin("poisson-2d")?.two_grid()?;
    /// assert!((factor.factor - 2.0 / 27.0).abs() < 1e-9 && factor.warnings.is_empty());
    /// # Ok::<(), lfakit::Error>(())
    /// ```
    pub fn two_grid(&self) -> Result<Factor> {
        self.factor(Objective::TwoGrid, Sampling::Supremum)
    }

    /// Any factor, as a supremum or sampled.
    pub fn factor(&self, objective: Objective, sampling: Sampling) -> Result<Factor> {
        let analysis = Analysis::checked(self, objective)?;
        Ok(analysis.factor(sampling, true, &self.progress)?.with_doubts(analysis.doubts(self)?))
    }

    /// The h-ellipticity of the operator, for the case's coarsening.
    ///
    /// ```
    /// assert!((lfakit::Case::builtin("poisson-2d")?.ellipticity()?.ellipticity - 0.25).abs() < 1e-9);
    /// # Ok::<(), lfakit::Error>(())
    /// ```
    pub fn ellipticity(&self) -> Result<Ellipticity> {
        let method = self.uniform_method(Depth::Finest)?;
        let [inverse, whole] = Function::ellipticity_parts(&method).map_err(|error| self.locate(error))?;
        let warnings = self.doubts(&method, &|case| {
            let method = case.uniform_method(Depth::Finest)?;
            let [inverse, whole] = Function::ellipticity_parts(&method)?;
            Fingerprint::of(&method).with_values(&inverse)?.with_values(&whole)
        })?;
        // A singular high frequency shows as one left out or as a pole.
        let least = match supremum(&inverse, &method, None, &self.progress)? {
            Some(peak) if peak.left_out == 0 && !peak.unbounded => peak.value.recip(),
            _ => return Ok(Ellipticity { ellipticity: 0.0, warnings }),
        };
        let greatest = supremum(&whole, &method, None, &self.progress)?.ok_or_else(Function::undefined_everywhere)?;
        Ok(Ellipticity { ellipticity: least / greatest.value, warnings })
    }
}
