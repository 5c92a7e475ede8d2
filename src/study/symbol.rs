//! Symbols by name: their entries at a frequency, and their eigenvalues on a grid.

use std::f64::consts::TAU;

use nalgebra::DMatrix;
use num_complex::Complex64;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::analysis::{Objective, check_coarsest};
use super::check_count;
use super::doubts::Fingerprint;
use crate::case::{Case, Depth};
use crate::fourier::{self, Function, Grid, Measure, Modes, Peak, Powers, Quantity, Samples, TracedSymbol, supremum};
use crate::linalg::Frequency;
use crate::method::{Method, common_period};
use crate::safe::Symbols;
use crate::spelling::choose;
use crate::{Error, Progress, Result};

const MAX_EIGENVALUES: usize = 500_000;

/// The basis that a symbol's entries refer to.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Basis {
    /// One mode for each field, at the true positions of its unknowns.
    #[default]
    Phi,
    /// For `safe`: the mode in the kernel of K, then the solenoidal one.
    Psi,
}

/// A symbol at one frequency. Harmonics run x fastest, and fields faster still.
#[derive(Clone, Debug, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct Symbol {
    /// The real parts, by rows.
    pub re: Vec<Vec<f64>>,
    /// The imaginary parts, by rows.
    pub im: Vec<Vec<f64>>,
    /// The spectral radius, if it is square.
    pub radius: Option<f64>,
    /// Reasons to doubt that the result is what was meant.
    pub warnings: Vec<String>,
}

impl Symbol {
    /// The entries as one complex matrix.
    ///
    /// ```
    /// let cycle = lfakit::Case::builtin("poisson-1d")?.symbol("two-grid", &[0.5], Default::default())?.matrix();
    /// assert!((cycle.trace() - 1.0 / 9.0).norm() < 1e-12);
    /// # Ok::<(), lfakit::Error>(())
    /// ```
    pub fn matrix(&self) -> DMatrix<Complex64> {
        let columns = self.re.first().map_or(0, Vec::len);
        DMatrix::from_fn(self.re.len(), columns, |i, j| Complex64::new(self.re[i][j], self.im[i][j]))
    }
}

/// What a name stands for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Subject {
    Operator,
    NamedOperator(usize),
    Smoother,
    PostSmoother,
    NamedSmoother(usize),
    Smoothing,
    Restriction,
    Prolongation,
    Coarse,
    CoarseCorrection,
    Cycle,
    /// SAFE's H, which is no stencil.
    BasisChange,
}

/// A named symbol of a case.
pub(super) struct Named {
    pub method: Method,
    pub subject: Subject,
    /// Present for H and for the basis Ψ.
    closed_forms: Option<Symbols>,
    basis: Basis,
}

impl Named {
    pub fn new(case: &Case, name: &str, basis: Basis) -> Result<Self> {
        use Subject::*;
        let mut method = case.uniform_method(Depth::Named)?;
        let operators = method.operators.iter().enumerate().map(|(k, (name, _))| (name.as_str(), NamedOperator(k)));
        let smoothers = method.smoothers.iter().enumerate().map(|(k, (name, _))| (name.as_str(), NamedSmoother(k)));
        let general = [
            ("A", Operator),
            ("operator", Operator),
            ("smoother", Smoother),
            ("post-smoother", PostSmoother),
            ("smoothing", Smoothing),
            ("restriction", Restriction),
            ("prolongation", Prolongation),
            ("coarse", Coarse),
            ("coarse-correction", CoarseCorrection),
            ("two-grid", Cycle),
        ];
        let basis_change = case.closed_forms().ok().map(|_| ("H", BasisChange));
        let names: Vec<(&str, Subject)> = operators.chain(basis_change).chain(smoothers).chain(general).collect();
        let subject = *choose("symbol", name, &names)?;
        match subject {
            Restriction | Prolongation | Coarse => method = case.uniform_method(Depth::Levels(2))?,
            CoarseCorrection | Cycle => {
                method = case.uniform_method(Depth::Cycle)?;
                fourier::check_order(&method)
                    .and_then(|()| check_coarsest(&mut method))
                    .map_err(|error| case.locate(error))?;
            }
            _ => {}
        }
        if matches!(subject, Smoother | PostSmoother | Smoothing | Cycle) {
            case.check_smoother(&method)?;
        }
        let closed_forms = (basis == Basis::Psi || subject == BasisChange).then(|| case.closed_forms()).transpose()?;
        if closed_forms.is_some() && method.cycle.coarsening.volume() != 4 && !method.transfers.is_empty() {
            return Err(Error::input("the basis Ψ on the coarse grid is defined for coarsening by 2"));
        }
        Ok(Self { method, subject, closed_forms, basis })
    }

    /// H borrows the shape of the operator.
    pub fn traced(&self) -> Result<TracedSymbol> {
        let (method, finest) = (&self.method, self.method.finest());
        let quantity = match self.subject {
            Subject::Operator | Subject::BasisChange => Quantity::Operator(&finest.operator),
            Subject::NamedOperator(k) => Quantity::Operator(&method.operators[k].1),
            Subject::Smoother => Quantity::Smoother(&finest.pre),
            Subject::PostSmoother => Quantity::Smoother(&finest.post),
            Subject::NamedSmoother(k) => Quantity::Smoother(&method.smoothers[k].1),
            Subject::Smoothing => Quantity::Smoothing(Powers::of(method)),
            Subject::Restriction => Quantity::Restriction,
            Subject::Prolongation => Quantity::Prolongation,
            Subject::Coarse => Quantity::CoarseOperator,
            Subject::CoarseCorrection => Quantity::CoarseCorrection,
            Subject::Cycle => Quantity::Cycle,
        };
        TracedSymbol::new(method, quantity)
    }

    /// The supremum of a function of this symbol, unless it couples fewer harmonics than the operator does.
    pub fn supremum(&self, function: &Function, progress: &Progress) -> Result<Option<Peak>> {
        if common_period(self.method.finest().operator.period(), function.domain.period) != function.domain.period {
            return Ok(None);
        }
        supremum(function, &self.method, None, progress)
    }

    /// Whether its radius and norm are other than those of the traced symbol.
    pub fn needs_entries(&self, measure: Measure, symbol: &TracedSymbol) -> bool {
        let is_similar = measure == Measure::Radius && symbol.rows == symbol.columns;
        self.subject == Subject::BasisChange
            || (self.basis == Basis::Psi && !is_similar)
            || (measure == Measure::Radius && !is_similar)
    }

    /// The traced symbol's `entries` with true positions and in the chosen basis, unless that basis fails at θ.
    pub fn converted(
        &self,
        sides: [&Modes; 2],
        theta: Frequency,
        entries: impl Fn(usize) -> Complex64,
    ) -> Option<DMatrix<Complex64>> {
        if let (Subject::BasisChange, Some(forms)) = (self.subject, &self.closed_forms) {
            let h = forms.basis_change([theta[0], theta[1]]);
            return Some(DMatrix::from_fn(2, 2, |i, j| h[(i, j)]));
        }
        let [rows, columns] = sides.map(|side| side.phases(&self.method.fields, theta).collect::<Vec<Complex64>>());
        let matrix = DMatrix::from_fn(rows.len(), columns.len(), |i, j| {
            entries(i * columns.len() + j) * (columns[j] * rows[i].conj())
        });
        let Some(forms) = &self.closed_forms else { return Some(matrix) };
        let change = |side: &Modes, inverse: bool| {
            let mut change = DMatrix::identity(side.order(), side.order());
            let forms = if side.scale.volume() == 1 { forms.clone() } else { forms.coarser() };
            for (k, t) in side.frequencies(theta).enumerate().filter(|_| side.fields == self.method.unknowns) {
                let block =
                    if inverse { forms.inverse_basis_change([t[0], t[1]])? } else { forms.basis_change([t[0], t[1]]) };
                change.fixed_view_mut::<2, 2>(2 * k, 2 * k).copy_from(&block);
            }
            Some(change)
        };
        Some(change(sides[0], true)? * matrix * change(sides[1], false)?)
    }
}

pub(super) fn between_the_samples(name: &str, theta: &[f64]) -> String {
    // Adding zero turns −0 into 0.
    let place: Vec<String> = theta.iter().map(|t| ((t * 1e3).round() / 1e3 + 0.0).to_string()).collect();
    format!("`{name}` grows without bound between the samples, near θ = ({})", place.join(", "))
}

/// The spectral radius or norm of one matrix.
pub(super) fn measure_of(matrix: &DMatrix<Complex64>, measure: Measure) -> Option<f64> {
    let size = matrix.iter().fold(1e-300, |size, entry| entry.l1_norm().max(size));
    let scaled = matrix.unscale(size);
    let (square, power) = if measure == Measure::Norm { (scaled.adjoint() * &scaled, 0.5) } else { (scaled, 1.0) };
    crate::linalg::eigenvalues(&square)?.iter().map(|value| value.norm().powf(power) * size).reduce(f64::max)
}

impl Case {
    /// The warnings for a result about the symbol with this name.
    pub(crate) fn doubts_about_symbol(&self, name: &str) -> Result<Vec<String>> {
        self.doubts(&Named::new(self, name, Basis::Phi)?.method, &|case| {
            let named = Named::new(case, name, Basis::Phi)?;
            match named.subject {
                Subject::Smoothing => Objective::Smoothing.fingerprint(case),
                _ => Ok(Fingerprint::of(&named.method).with_symbol(named.traced()?)),
            }
        })
    }

    /// A warning if the symbol with this name has eigenvalues beyond any bound, which samples cannot show.
    pub(crate) fn doubt_about_samples(&self, name: &str) -> Result<Option<String>> {
        let named = Named::new(self, name, Basis::Phi)?;
        let function = named.traced()?.measured(Measure::Radius, 1);
        let peak = named.supremum(&function, &self.progress)?;
        Ok(peak.filter(|peak| peak.unbounded).map(|peak| between_the_samples(name, &peak.theta[..self.dimension()])))
    }

    /// The symbol with this name at `theta`.
    ///
    /// Every case has `A`, `smoother`, `post-smoother`, `smoothing`, `restriction`, `prolongation`, `coarse`,
    /// `coarse-correction` and `two-grid`, beside its own named operators and smoothers.
    ///
    /// ```
    /// let case = lfakit::Case::builtin("poisson-1d")?.with("h", 1)?;
    /// assert_eq!(case.symbol("A", &[std::f64::consts::PI], Default::default())?.re, [[4.0]]);
    /// # Ok::<(), lfakit::Error>(())
    /// ```
    pub fn symbol(&self, name: &str, theta: &[f64], basis: Basis) -> Result<Symbol> {
        if theta.len() != self.dimension() || !theta.iter().all(|t| t.abs() <= 1e3) {
            return Err(Error::input(format!(
                "θ needs {} component(s), none beyond ±1000, but is {theta:?}",
                self.dimension()
            )));
        }
        let named = Named::new(self, name, basis)?;
        let symbol = named.traced().map_err(|error| self.locate(error))?;
        let (rows, columns, is_square) = (symbol.rows.clone(), symbol.columns.clone(), symbol.is_square());
        let own_radius = named.needs_entries(Measure::Radius, &symbol);
        symbol.check_dense()?;
        let function = symbol.entries();
        let mut at: Frequency = std::array::from_fn(|axis| theta.get(axis).copied().unwrap_or(0.0));
        if named.subject == Subject::Smoothing {
            at = function.domain.base_of(at);
        }
        let reduced = at.map(|t| t % TAU);
        let undefined = |cause: &str| Error::computation(format!("`{name}` is undefined at θ = {theta:?}: {cause}"));
        let entries = function.entries_at(reduced);
        self.progress.check()?;
        let entries = entries.ok_or_else(|| undefined("it inverts a symbol that is singular there"))?;
        let matrix =
            named.converted([&rows, &columns], at, |k| entries[k]).ok_or_else(|| undefined("H is singular there"))?;
        let radius = match is_square {
            true if own_radius => measure_of(&matrix, Measure::Radius),
            true => Some(named.traced()?.measured(Measure::Radius, 1).value_at(reduced)?.0),
            false => None,
        };
        let part = |take: fn(&Complex64) -> f64| {
            matrix.row_iter().map(|row| row.iter().map(|z| take(z) + 0.0).collect()).collect()
        };
        Ok(Symbol { re: part(|z| z.re), im: part(|z| z.im), radius, warnings: self.doubts_about_symbol(name)? })
    }

    /// The eigenvalues of the symbol with this name, at `resolution` frequencies per direction. Those where it is
    /// undefined are left out.
    ///
    /// ```
    /// let values = lfakit::Case::builtin("poisson-1d")?.eigenvalues("two-grid", 16, lfakit::Grid::Midpoint)?;
    /// assert!(values.iter().all(|value| value.norm() < 1e-9 || (value - 1.0 / 9.0).norm() < 1e-9));
    /// # Ok::<(), lfakit::Error>(())
    /// ```
    pub fn eigenvalues(&self, name: &str, resolution: usize, grid: Grid) -> Result<Vec<Complex64>> {
        let named = Named::new(self, name, Basis::Phi)?;
        let symbol = named.traced().map_err(|error| self.locate(error))?;
        if named.needs_entries(Measure::Radius, &symbol) {
            return Err(Error::input(format!("`{name}` leads from one space to another, so it has no eigenvalues")));
        }
        let order = symbol.rows.order();
        let function = symbol.measured(Measure::Radius, 1).with_eigenvalues()?;
        let samples = Samples::new(&function.domain, resolution, grid)?;
        check_count(
            "the number of eigenvalues, which the resolution sets,",
            samples.len() * order,
            1..=MAX_EIGENVALUES,
        )?;
        let lists = function.spectra(samples.len(), |k| samples.frequency(k), &self.progress)?;
        Some(lists.concat()).filter(|all| !all.is_empty()).ok_or_else(Function::undefined_everywhere)
    }
}
