//! Smoothers as operator algebra on symbols.
//!
//! A step x ← x + M (f − Ax) multiplies the error by I − MA. From x = 0, several steps give x = N f with
//! N ← N + M (I − AN). Working with N means that only the coarsest operator is ever inverted.

use super::harmonics::Basis;
use crate::linalg::{MAX_TERMS, Matrix, Trace};
use crate::method::{Auxiliary, Coupling, Folded, Method, ORIGIN, Order, Relaxation, Stencil, Step};
use crate::{Error, Result};

/// Overlapping patches hold an unknown several times, so their symbol may be larger than the method's.
const MAX_INNER_ORDER: usize = 4096;

/// An operator with its symbol, and the symbols of the steps that have been applied to it.
pub(super) struct Space<'a> {
    pub method: &'a Method,
    stencil: &'a Stencil,
    pub basis: Basis,
    pub operator: Matrix,
    propagators: Vec<(&'a Step, Matrix)>,
    correctors: Vec<(&'a Step, Matrix)>,
}

/// Refuses a method whose symbol takes too many operations to write down.
pub(super) fn check_room(trace: &mut Trace) -> Result<()> {
    let cause = format!(
        "the symbol has more than the limit of {MAX_TERMS} terms; use shorter periods, or fewer steps or levels"
    );
    if trace.has_room(0) { Ok(()) } else { Err(Error::input(cause)) }
}

fn known(cache: &[(&Step, Matrix)], step: &Step) -> Option<Matrix> {
    cache.iter().find(|(seen, _)| *seen == step).map(|(_, matrix)| matrix.clone())
}

impl<'a> Space<'a> {
    pub fn new(trace: &mut Trace, method: &'a Method, stencil: &'a Stencil, basis: Basis) -> Self {
        let operator = basis.symbol(trace, stencil);
        Self { method, stencil, basis, operator, propagators: Vec::new(), correctors: Vec::new() }
    }

    pub fn identity(&self) -> Matrix {
        Matrix::identity(self.basis.order())
    }

    /// The error propagator of `steps`.
    pub fn smoother(&mut self, trace: &mut Trace, steps: &'a [Step]) -> Result<Matrix> {
        // Each step fills at least its own period's blocks, which tells early of a smoother that is too large.
        trace.has_room(steps.iter().map(|step| step.period().volume() * self.basis.order()).sum());
        steps.iter().try_fold(self.identity(), |so_far, step| {
            let propagator = self.propagator(trace, step)?;
            Ok(trace.times(&propagator, &so_far))
        })
    }

    /// I − MA
    fn propagator(&mut self, trace: &mut Trace, step: &'a Step) -> Result<Matrix> {
        if let Some(matrix) = known(&self.propagators, step) {
            return Ok(matrix);
        }
        let matrix = match step {
            Step::Group(steps) => self.smoother(trace, steps)?,
            Step::Auxiliary(space) => {
                let lifted = self.auxiliary_solve(trace, space, &space.restricted_operator)?;
                trace.minus_times(&self.identity(), &lifted[0], &lifted[1])
            }
            _ => {
                let corrector = self.corrector(trace, step)?;
                trace.minus_times(&self.identity(), &corrector, &self.operator)
            }
        };
        self.propagators.push((step, matrix.clone()));
        Ok(matrix)
    }

    /// M
    fn corrector(&mut self, trace: &mut Trace, step: &'a Step) -> Result<Matrix> {
        if let Some(matrix) = known(&self.correctors, step) {
            return Ok(matrix);
        }
        check_room(trace)?;
        let matrix = match step {
            Step::Richardson(weight) => Matrix::diagonal(&vec![trace.constant((*weight).into()); self.basis.order()]),
            Step::Preconditioned(weight, expression) => {
                let fields = &self.basis.fields;
                let weight = self.between(trace, &Stencil::identity(fields).scaled(*weight), fields, fields);
                let preconditioner = self.expression(trace, &Folded::new(expression, self.stencil)?, fields, fields)?;
                trace.times(&weight, &preconditioner)
            }
            Step::Schwarz(schwarz) => {
                let [gather, splitting] = schwarz.lifted(self.stencil)?;
                let scatter = gather.transposed().scaled(schwarz.patches.weight);
                self.through_inverse(
                    trace,
                    [&scatter, &splitting, &gather],
                    [&self.basis.fields; 2].map(Vec::as_slice),
                )?
            }
            Step::Ilu(ilu) => {
                let ([lower, upper], fields) =
                    (ilu.factors(self.stencil).map_err(|error| error.under("smoother"))?, &self.basis.fields[..]);
                let identity = Stencil::identity(&ilu.fields);
                let forward = self.through_inverse(trace, [&identity, &lower, &identity], [fields; 2])?;
                let back =
                    self.through_inverse(trace, [&identity.scaled(ilu.weight), &upper, &identity], [fields; 2])?;
                trace.times(&back, &forward)
            }
            Step::Relaxation(relaxation) => self.relaxation(trace, relaxation)?,
            Step::Patches(patches) => self.basis.symbol(trace, &patches.as_stencil(self.stencil)?),
            Step::Auxiliary(space) => {
                let lifted = self.auxiliary_solve(trace, space, &space.restriction)?;
                trace.times(&lifted[0], &lifted[1])
            }
            Step::Group(steps) => self.approximate_inverse(trace, steps, 1)?,
        };
        self.correctors.push((step, matrix.clone()));
        Ok(matrix)
    }

    /// ω P⁻¹ on the unknowns that are relaxed, and zero on the others.
    fn relaxation(&self, trace: &mut Trace, relaxation: &Relaxation) -> Result<Matrix> {
        let fields = &self.method.fields;
        let splitting = relaxation.splitting(fields, self.stencil);
        if let Some(blocks) = relaxation.blocks(fields).filter(|_| relaxation.order == Order::Simultaneous) {
            return Ok(self.basis.symbol(trace, &blocks.as_stencil(&splitting)?));
        }
        let period = relaxation.period();
        let indicator = |relaxed: bool| {
            let unknowns = self.basis.fields.iter().flat_map(|&field| period.cells().map(move |cell| (field, cell)));
            let chosen = unknowns.filter(|&(field, cell)| relaxation.relaxes(fields, field, cell) == relaxed);
            Stencil::new(period, chosen.map(|(f, cell)| (Coupling { cell, ..Coupling::new(f, f, ORIGIN) }, 1.0.into())))
        };
        // The rows of the other unknowns get a diagonal of the same size, so that the whole can be inverted.
        let completed = splitting.plus(&indicator(false).scaled(splitting.magnitude()))?;
        let inverse = self.basis.inverse_symbol(trace, &completed);
        let weight = self.basis.symbol(trace, &indicator(true).scaled(relaxation.weight));
        Ok(trace.times(&weight, &inverse))
    }

    /// The symbol of a stencil that leads from the fields `columns` to `rows`.
    fn between(&self, trace: &mut Trace, stencil: &Stencil, rows: &[usize], columns: &[usize]) -> Matrix {
        self.basis.symbol_between(trace, stencil, &self.basis.with_fields(rows), &self.basis.with_fields(columns)).0
    }

    /// The symbol of X Y⁻¹ Z. The fields of Y need not be the method's.
    fn through_inverse(
        &self,
        trace: &mut Trace,
        [x, y, z]: [&Stencil; 3],
        [rows, columns]: [&[usize]; 2],
    ) -> Result<Matrix> {
        let inner = self.basis.with_fields(&y.row_fields());
        if inner.order() > MAX_INNER_ORDER {
            let cause =
                format!("the smoother inverts a symbol of order {}; the limit is {MAX_INNER_ORDER}", inner.order());
            return Err(Error::input(cause));
        }
        let (inverse, right) = (inner.inverse_symbol(trace, y), self.between(trace, z, &inner.fields, columns));
        let (left, solved) = (self.between(trace, x, rows, &inner.fields), trace.times(&inverse, &right));
        Ok(trace.times(&left, &solved))
    }

    /// The symbol of an expression, from the fields `columns` to `rows`.
    fn expression(&self, trace: &mut Trace, expression: &Folded, rows: &[usize], columns: &[usize]) -> Result<Matrix> {
        check_room(trace)?;
        let order = |fields: &[usize]| self.basis.with_fields(fields).order();
        match expression {
            Folded::Stencil(stencil) => Ok(self.between(trace, stencil, rows, columns)),
            Folded::Sum(terms) => terms.iter().try_fold(Matrix::zero(order(rows), order(columns)), |sum, term| {
                let term = self.expression(trace, term, rows, columns)?;
                Ok(trace.plus_times(&sum, &Matrix::identity(order(rows)), &term))
            }),
            Folded::Product(factors) => {
                let (mut product, mut read) = (Matrix::identity(order(columns)), columns.to_vec());
                for (rank, factor) in factors.iter().enumerate().rev() {
                    let written = if rank == 0 { rows.to_vec() } else { factor.row_fields() };
                    let factor = self.expression(trace, factor, &written, &read)?;
                    (product, read) = (trace.times(&factor, &product), written);
                }
                Ok(product)
            }
            Folded::Inverse(inverse) => {
                let place = |field: usize| inverse.spaces[0].iter().position(|&known| known == field);
                let entry = Stencil::identity(&inverse.spaces[0]).renumbered(place, Some);
                self.through_inverse(trace, [&entry.transposed(), &inverse.bordered()?, &entry], [rows, columns])
            }
            Folded::Smoothed(smoothed) => {
                let (fields, identity) = (smoothed.fields, Stencil::identity(smoothed.fields));
                let mut inner = Space::new(trace, self.method, &smoothed.operator, self.basis.with_fields(fields));
                let solve = inner.approximate_inverse(trace, smoothed.steps, 1)?;
                let [left, right] =
                    [self.between(trace, &identity, rows, fields), self.between(trace, &identity, fields, columns)];
                let solved = trace.times(&solve, &right);
                Ok(trace.times(&left, &solved))
            }
        }
    }

    /// The factors J N and `source` of J N `source`, where N relaxes the auxiliary problem.
    fn auxiliary_solve(&self, trace: &mut Trace, space: &'a Auxiliary, source: &Stencil) -> Result<[Matrix; 2]> {
        let basis = &self.basis;
        let mut inner = Space::new(trace, self.method, &space.operator, basis.with_fields(&space.fields));
        let solve = inner.approximate_inverse(trace, &space.steps, 1)?;
        let (prolongation, _) = basis.symbol_between(trace, &space.prolongation, basis, &inner.basis);
        Ok([trace.times(&prolongation, &solve), basis.symbol_between(trace, source, &inner.basis, basis).0])
    }

    /// N for `steps` done `count` times.
    pub fn approximate_inverse(&mut self, trace: &mut Trace, steps: &'a [Step], count: usize) -> Result<Matrix> {
        let zero = Matrix::zero(self.basis.order(), self.basis.order());
        let mut once = zero.clone();
        for step in steps.iter().filter(|_| count > 0) {
            let corrector = self.corrector(trace, step)?;
            once = self.followed_by(trace, &once, &corrector);
        }
        Ok((0..count).fold(zero, |so_far, _| self.followed_by(trace, &so_far, &once)))
    }

    /// N + M (I − AN)
    pub fn followed_by(&self, trace: &mut Trace, first: &Matrix, second: &Matrix) -> Matrix {
        let residual = trace.minus_times(&self.identity(), &self.operator, first);
        trace.plus_times(first, second, &residual)
    }
}
