//! The matrices that can be asked of a method, and the numbers that are taken from them.

use std::f64::consts::{PI, TAU};

use nalgebra::DMatrix;
use num_complex::Complex64;

use super::domain::{Domain, High};
use super::function::{Function, check_dense_order};
use super::harmonics::Modes;
use super::smoother::OperatorSymbols;
use crate::linalg::{Algebra, Frequency, Matrix, Program, Recording, Trace, dominant_part};
use crate::method::{Method, Period, Stencil, Step, common_period};
use crate::{Error, Result};

/// The largest order of a symbol: coupled harmonics times fields.
const MAX_ORDER: usize = 2048;
/// Up to this order, squaring a symbol 40 times takes a few milliseconds.
const MAX_SQUARED_ORDER: usize = 64;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Quantity<'a> {
    Operator(&'a Stencil),
    /// The error propagator of these steps on the finest level.
    Smoother(&'a [Step]),
    /// N A, where N is the approximate inverse that these steps are.
    Preconditioned(&'a [Step]),
    Restriction,
    Prolongation,
    /// The operator of the second level, at the coarse frequency.
    CoarseOperator,
    /// The cycle without its finest smoothing.
    CoarseCorrection,
    Cycle,
    /// Q S_pre^ν₁ S_post^ν₂, where Q removes the low frequencies.
    Smoothing(Powers),
}

/// How often the smoothers before and after the coarse correction are applied, and what each is divided by.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Powers {
    pub(super) counts: [usize; 2],
    pub(super) scales: [f64; 2],
}

impl Powers {
    /// As in the method's cycle.
    pub fn of(method: &Method) -> Self {
        Self { counts: method.finest().counts, scales: [1.0; 2] }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Measure {
    Radius,
    Norm,
}

/// A traced symbol.
pub(crate) struct TracedSymbol {
    trace: Trace,
    matrix: Matrix,
    pub rows: Modes,
    pub columns: Modes,
    domain: Domain,
}

pub(super) fn basis(method: &Method, fields: &[usize], period: Period) -> Result<Modes> {
    let basis = Modes::fine(fields, period);
    if basis.order() > MAX_ORDER {
        let extent: Vec<String> = period.extent()[..method.dimension].iter().map(i32::to_string).collect();
        return Err(Error::input(format!(
            "the periods of the operator, the smoother and the coarsening over {} level(s) couple {} harmonics of {} \
             field(s), which makes {}; the limit is {MAX_ORDER}",
            method.levels.len(),
            extent.join("×"),
            fields.len(),
            basis.order()
        ))
        .under("cycle"));
    }
    Ok(basis)
}

/// Refuses a cycle that couples more harmonics than the limit.
pub(crate) fn check_order(method: &Method) -> Result<()> {
    basis(method, &method.unknowns, method.period_from(0)).map(drop)
}

impl TracedSymbol {
    pub fn new(method: &Method, quantity: Quantity) -> Result<Self> {
        Self::traced(method, quantity, Trace::new(&method.progress))
    }

    /// The same for a proof, which takes its [`recording`](Self::recording).
    pub fn rigorous(method: &Method, quantity: Quantity) -> Result<Self> {
        Self::traced(method, quantity, Trace::rigorous(&method.progress))
    }

    fn traced(method: &Method, quantity: Quantity, trace: Trace) -> Result<Self> {
        let (finest, algebra) = (method.finest(), Algebra::new(trace));
        let (period, real) = match quantity {
            Quantity::Operator(stencil) => return Self::of_operator(method, stencil),
            Quantity::Smoother(steps) | Quantity::Preconditioned(steps) => (
                steps.iter().map(Step::period).fold(finest.operator.period(), common_period),
                finest.operator.is_real() && steps.iter().all(Step::is_real),
            ),
            Quantity::Smoothing(_) => {
                (common_period(finest.period(), method.cycle.coarsening.period()), method.is_real())
            }
            _ => (method.period_from(0), method.is_real()),
        };
        let fine = basis(method, &method.unknowns, period)?;
        let mut symbols = OperatorSymbols::new(&algebra, method, &finest.operator, fine.clone());
        let mut domain = Domain::periodic(method, period, real);
        let (mut rows, mut columns) = (fine.clone(), fine);
        let matrix = match quantity {
            Quantity::Operator(_) => symbols.operator,
            Quantity::Smoother(steps) => symbols.smoother(steps)?,
            Quantity::Preconditioned(steps) => symbols.approximate_inverse(steps, 1)? * symbols.operator,
            Quantity::Restriction => {
                rows = symbols.coarse_basis(0);
                symbols.restriction(0)
            }
            Quantity::Prolongation => {
                columns = symbols.coarse_basis(0);
                symbols.prolongation(0)
            }
            Quantity::CoarseOperator => {
                (rows, columns) = (symbols.coarse_basis(0), symbols.coarse_basis(0));
                algebra.record(|trace| rows.symbol(trace, &method.levels[1].operator))
            }
            Quantity::CoarseCorrection => symbols.cycle([symbols.identity; 2])?,
            Quantity::Cycle => {
                let smoothing = symbols.smoothing()?;
                symbols.cycle(smoothing)?
            }
            Quantity::Smoothing(_) if method.lowers_degree => {
                return Err(Error::input(
                    "there is no smoothing factor for a level that lowers the degree: what the coarse space lacks is \
                     part of every frequency, and no set of high ones. Use the two-grid factor",
                ));
            }
            Quantity::Smoothing(Powers { counts, scales }) => {
                let high;
                (domain, high) = Domain::split(method, period, real)?;
                let pre = symbols.repeated(&finest.pre, counts[0], scales[0])?;
                let post = symbols.repeated(&finest.post, counts[1], scales[1])?;
                algebra.record(|trace| High::filter(&high, rows.fields.len(), trace)) * (pre * post)
            }
        };
        let matrix = matrix.recorded();
        let trace = algebra.into_trace();
        trace.check_room(0)?;
        Ok(Self { trace, matrix, rows, columns, domain })
    }

    fn of_operator(method: &Method, stencil: &Stencil) -> Result<Self> {
        let [rows, columns] = method.spaces_of(stencil).map(|fields| basis(method, &fields, stencil.period()));
        let (rows, columns) = (rows?, columns?);
        let mut trace = Trace::new(&method.progress);
        let (matrix, _) = rows.symbol_between(&mut trace, stencil, &rows, &columns);
        trace.check_room(0)?;
        Ok(Self { trace, matrix, rows, columns, domain: Domain::periodic(method, stencil.period(), stencil.is_real()) })
    }

    pub fn is_square(&self) -> bool {
        self.matrix.rows == self.matrix.columns
    }

    /// The function that gives every entry, by rows.
    pub fn entries(self) -> Function {
        Function::new(Program::for_entries(self.trace, &self.matrix), self.domain, 1.0)
    }

    /// The function that gives the entries of its product with a vector.
    pub fn times(mut self, vector: &[Complex64]) -> Function {
        let column = Matrix::column(&mut self.trace, vector);
        self.matrix = self.trace.times(&self.matrix, &column);
        self.entries()
    }

    /// The function θ ↦ measure^(1/root). The radius needs a square symbol.
    pub fn measured(mut self, measure: Measure, root: usize) -> Function {
        let (matrix, root) = match measure {
            Measure::Radius => (self.matrix, root),
            Measure::Norm => (self.trace.gram(&self.matrix), 2 * root),
        };
        Function::new(Program::for_eigenvalues(self.trace, &matrix), self.domain, root as f64)
    }

    /// The operations for the eigenvalues that the measure is taken from.
    pub fn recording(mut self, measure: Measure) -> Recording {
        let matrix = if measure == Measure::Norm { self.trace.gram(&self.matrix) } else { self.matrix };
        Recording::for_eigenvalues(self.trace, &matrix)
    }

    /// Refuses a symbol that is too large to be formed entry by entry.
    pub fn check_dense(&self) -> Result<()> {
        check_dense_order(self.matrix.rows.max(self.matrix.columns))
    }

    /// Columns that span the eigenvectors of the greatest modulus at `theta`. A large symbol gives just one of them.
    pub fn dominant_vectors(self, theta: Frequency) -> Option<DMatrix<Complex64>> {
        let n = self.rows.order();
        if n <= MAX_SQUARED_ORDER {
            return Some(dominant_part(&DMatrix::from_row_slice(
                n,
                n,
                &self.entries().taken_as_exact().entries_at(theta)?,
            )));
        }
        let function = Function::new(Program::for_mode(self.trace, &self.matrix), self.domain, 1.0);
        Some(DMatrix::from_vec(n, 1, function.taken_as_exact().mode_at(theta)?))
    }

    /// The harmonic that carries most of the dominant eigenvector at `theta`, wrapped into [−π/2, 3π/2).
    pub fn dominant_harmonic(self, theta: Frequency) -> Frequency {
        let (basis, vectors) = (self.rows.clone(), self.dominant_vectors(theta));
        let shares = vectors.map_or(Vec::new(), |vectors| basis.shares(&vectors));
        let dominant = basis.frequencies(theta).zip(shares).max_by(|a, b| a.1.total_cmp(&b.1));
        dominant.map_or(theta, |(harmonic, _)| harmonic.map(|t| if t >= 1.5 * PI { t - TAU } else { t }))
    }
}
