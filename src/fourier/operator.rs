//! How far from singular an operator's symbol is.

use super::domain::Domain;
use super::function::Function;
use super::harmonics::Modes;
use super::quantity::{Quantity, TracedSymbol, basis};
use crate::Result;
use crate::linalg::{Matrix, Program, Sums, Trace, Value};
use crate::method::{Level, Method, Stencil, UNIT, common_period};

/// The determinant of so many fields, each of fourth order, stays within the range of floats.
const FEW_FIELDS: usize = 4;

impl Function {
    /// A function that is large where the coarsest operator is nearly singular: the inverse of the least determinant
    /// over this function's harmonics. For periodic coefficients, or so many fields that the determinant leaves the
    /// range of floats, it is the diagonal of the inverse.
    pub(super) fn nearness_to_singular(&self, method: &Method) -> Result<Self> {
        let period = self.domain.period;
        let coarsen = |basis: Modes, index| basis.below(method, index);
        let basis = (0..method.transfers.len()).fold(Modes::fine(&method.unknowns, period), coarsen);
        let stencil = normalised(&method.levels[method.transfers.len()].operator);
        let greatest_of = |values: &dyn Fn(&mut Trace) -> Vec<Value>| {
            let mut trace = Trace::new(&method.progress);
            let diagonal = Matrix::diagonal(&values(&mut trace));
            let domain = Domain::periodic(method, period, stencil.is_real());
            Self::new(Program::for_eigenvalues(trace, &diagonal), domain, 1.0).singular_at_overflow()
        };
        if !self.inverts() {
            // A polynomial in exp(iθ) has no thin features, wherever the operator is singular.
            return Ok(greatest_of(&|_| vec![Value::One]));
        } else if stencil.period() == UNIT {
            let reciprocals = greatest_of(&|trace| {
                determinants(trace, &basis, &stencil).into_iter().map(|value| trace.reciprocal(value)).collect()
            });
            if basis.fields.len() <= FEW_FIELDS || reciprocals.is_in_range_near_zero()? {
                return Ok(reciprocals);
            }
        }
        Ok(greatest_of(&|trace| {
            let inverse = basis.inverse_symbol(trace, &stencil);
            (0..inverse.rows).map(|i| inverse[(i, i)]).collect()
        }))
    }

    /// Whether it neither overflows nor underflows as far towards θ = 0 as it is regular.
    fn is_in_range_near_zero(&self) -> Result<bool> {
        let points = [1.0, 1e-2, 1e-4, 1e-6].map(|scale| self.domain.generic_point().map(|t| scale * t));
        let results = self.values_and_conditions(&points)?;
        Ok(results.into_iter().all(|(value, condition)| condition > self.cut_off() || (1e-130..1e130).contains(&value)))
    }

    /// The two functions whose suprema multiply to 1/E_h, where the h-ellipticity E_h is the least |det A| on the
    /// high frequencies over the greatest on all. Periodic coefficients couple the harmonics, and there the least
    /// singular value of the high block and the greatest of the whole take the determinants' place.
    pub fn ellipticity_parts(method: &Method) -> Result<[Self; 2]> {
        let operator = &method.finest().operator;
        let stencil = if operator.period() == UNIT { equilibrated(operator) } else { normalised(operator) };
        let basis = basis(method, &method.unknowns, common_period(stencil.period(), method.cycle.coarsening.period()))?;
        // The symbol by itself must be within the limits.
        TracedSymbol::new(method, Quantity::Operator(&stencil))?;
        let (domain, high) = Domain::split(method, basis.period, stencil.is_real())?;
        Ok([false, true].map(|whole| {
            let mut trace = Trace::new(&method.progress);
            let count = basis.fields.len();
            let kept: Vec<Value> = high
                .iter()
                .flat_map(|high| vec![if whole { Value::One } else { high.traced(&mut trace) }; count])
                .collect();
            let (symbol, sizes) = basis.symbol_between(&mut trace, &stencil, &basis, &basis);
            let mut matrix = completed(&mut trace, &symbol, &kept);
            if stencil.period() == UNIT {
                let modes: Vec<usize> = (0..basis.order()).collect();
                let value = |harmonic: &[usize]| {
                    let determinant = trace.determinant(&matrix, &sizes, harmonic);
                    let value = if whole { determinant } else { trace.reciprocal(determinant) };
                    trace.product(kept[harmonic[0]], value)
                };
                let values: Vec<Value> =
                    modes.chunks(count).filter(|harmonic| kept[harmonic[0]] != Value::Zero).map(value).collect();
                return Self::new(Program::for_eigenvalues(trace, &Matrix::diagonal(&values)), domain.clone(), 1.0);
            }
            if !whole {
                let (modes, kept): (Vec<usize>, Vec<Value>) =
                    (0..).zip(kept).filter(|mode| mode.1 != Value::Zero).unzip();
                let inverse = trace.inverse(&matrix.principal(&modes), &vec![0.0; modes.len().pow(2)]);
                matrix = trace.times(&Matrix::diagonal(&kept), &inverse);
            }
            let gram = trace.gram(&matrix);
            Self::new(Program::for_eigenvalues(trace, &gram), domain.clone(), 2.0)
        }))
    }

    /// The inverse of the coarsest operator, on the harmonics of its own period.
    pub fn coarsest_inverse(method: &Method) -> Self {
        let Level { operator: stencil, unknowns, .. } = &method.levels[method.transfers.len()];
        let mut trace = Trace::new(&method.progress);
        let inverse = Modes::fine(unknowns, stencil.period()).inverse_symbol(&mut trace, stencil);
        let program = Program::for_eigenvalues(trace, &inverse);
        Self::new(program, Domain::periodic(method, stencil.period(), stencil.is_real()), 1.0)
    }
}

/// `symbol` among the modes whose `kept` is 1, and the identity on the others.
fn completed(trace: &mut Trace, symbol: &Matrix, kept: &[Value]) -> Matrix {
    let mut sums = Sums::new(kept.len(), kept.len());
    for (i, &row) in kept.iter().enumerate() {
        for (j, &column) in kept.iter().enumerate().filter(|&(j, _)| symbol[(i, j)] != Value::Zero) {
            let in_row = trace.product(row, symbol[(i, j)]);
            let entry = trace.product(in_row, column);
            trace.add_multiple(sums.at(i, j), 1.0.into(), entry);
        }
        trace.add_multiple(sums.at(i, i), 1.0.into(), Value::One);
        trace.add_multiple(sums.at(i, i), (-1.0).into(), row);
    }
    Matrix::from_sums(trace, sums)
}

fn normalised(stencil: &Stencil) -> Stencil {
    stencil.scaled(stencil.magnitude().max(1e-300).recip())
}

/// Each row over its largest entry, which changes the determinant by a constant factor and keeps it moderate.
fn equilibrated(stencil: &Stencil) -> Stencil {
    let rows = stencil.row_fields().into_iter().map(|field| normalised(&stencil.selected(|c| c.row == field)));
    Stencil::new(UNIT, rows.flat_map(|row| row.entries().to_vec()))
}

/// The determinant on each harmonic of a stencil with constant coefficients.
fn determinants(trace: &mut Trace, basis: &Modes, stencil: &Stencil) -> Vec<Value> {
    let (symbol, sizes) = basis.symbol_between(trace, stencil, basis, basis);
    let modes: Vec<usize> = (0..basis.order()).collect();
    modes.chunks(basis.fields.len()).map(|harmonic| trace.determinant(&symbol, &sizes, harmonic)).collect()
}
