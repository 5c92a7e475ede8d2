//! Smoothers as operator algebra on symbols.
//!
//! A step x ← x + M (f − Ax) multiplies the error by I − MA. From x = 0, several steps give x = N f with
//! N ← N + M (I − AN). Working with N means that only the coarsest operator is ever inverted.

use super::harmonics::Modes;
use crate::linalg::{Algebra, Ball, Matrix, Traced};
use crate::method::{Auxiliary, Coupling, Folded, Method, ORIGIN, Order, Relaxation, Stencil, Step};
use crate::{Error, Result};

/// Overlapping patches hold an unknown several times, so their symbol may be larger than the method's.
const MAX_INNER_ORDER: usize = 4096;

/// The symbols of one operator, and of the steps that have been applied to it.
pub(super) struct OperatorSymbols<'a, 't> {
    pub algebra: &'t Algebra,
    pub method: &'a Method,
    stencil: &'a Stencil,
    pub basis: Modes,
    pub operator: Traced<'t>,
    pub identity: Traced<'t>,
    propagators: Vec<(&'a Step, Traced<'t>)>,
    correctors: Vec<(&'a Step, Traced<'t>)>,
}

fn known<'t>(symbols: &[(&Step, Traced<'t>)], step: &Step) -> Option<Traced<'t>> {
    symbols.iter().find(|(seen, _)| *seen == step).map(|(_, symbol)| *symbol)
}

impl<'a, 't> OperatorSymbols<'a, 't> {
    pub fn new(algebra: &'t Algebra, method: &'a Method, stencil: &'a Stencil, basis: Modes) -> Self {
        let (operator, identity) =
            (algebra.record(|trace| basis.symbol(trace, stencil)), algebra.identity(basis.order()));
        Self { algebra, method, stencil, basis, operator, identity, propagators: Vec::new(), correctors: Vec::new() }
    }

    /// The symbol of a stencil on this operator's fields.
    pub fn symbol(&self, stencil: &Stencil) -> Traced<'t> {
        self.between(stencil, &self.basis, &self.basis)
    }

    /// The symbol of a stencil that leads from the modes `columns` to `rows`.
    pub fn between(&self, stencil: &Stencil, rows: &Modes, columns: &Modes) -> Traced<'t> {
        self.algebra.record(|trace| self.basis.symbol_between(trace, stencil, rows, columns).0)
    }

    pub fn inverse(&self, stencil: &Stencil, basis: &Modes) -> Traced<'t> {
        self.algebra.record(|trace| basis.inverse_symbol(trace, stencil))
    }

    /// A multiple of the identity.
    pub fn scalar(&self, value: impl Into<Ball>) -> Traced<'t> {
        self.algebra.record(|trace| Matrix::diagonal(&vec![trace.constant(value); self.basis.order()]))
    }

    /// S, the error propagator of `steps`.
    pub fn smoother(&mut self, steps: &'a [Step]) -> Result<Traced<'t>> {
        // Each step fills at least its own period's blocks, which tells early of a smoother that is too large.
        let least_terms = steps.iter().map(|step| step.period().volume() * self.basis.order()).sum();
        self.algebra.with_trace(|trace| trace.check_room(least_terms))?;
        steps.iter().try_fold(self.identity, |so_far, step| Ok(self.propagator(step)? * so_far))
    }

    /// S/`scale` to the power `count`.
    pub fn repeated(&mut self, steps: &'a [Step], count: usize, scale: f64) -> Result<Traced<'t>> {
        Ok(if count == 0 { self.identity } else { (self.scalar(scale.recip()) * self.smoother(steps)?).pow(count) })
    }

    /// N for `steps` done `count` times.
    pub fn approximate_inverse(&mut self, steps: &'a [Step], count: usize) -> Result<Traced<'t>> {
        let zero = self.algebra.zero(self.basis.order(), self.basis.order());
        let mut once = zero;
        for step in steps.iter().filter(|_| count > 0) {
            let corrector = self.corrector(step)?;
            once = self.followed_by(once, corrector);
        }
        Ok((0..count).fold(zero, |so_far, _| self.followed_by(so_far, once)))
    }

    /// The approximate inverse N, and then the approximate inverse M on what is left of the residual.
    pub fn followed_by(&self, n: Traced<'t>, m: Traced<'t>) -> Traced<'t> {
        n + m * (self.identity - self.operator * n)
    }

    /// I − MA
    fn propagator(&mut self, step: &'a Step) -> Result<Traced<'t>> {
        if let Some(symbol) = known(&self.propagators, step) {
            return Ok(symbol);
        }
        let symbol = match step {
            Step::Group(steps) => self.smoother(steps)?,
            Step::Auxiliary(space) => self.identity - self.through_auxiliary(space, &space.restricted_operator)?,
            _ => self.identity - self.corrector(step)? * self.operator,
        };
        self.propagators.push((step, symbol));
        Ok(symbol)
    }

    /// M
    fn corrector(&mut self, step: &'a Step) -> Result<Traced<'t>> {
        if let Some(symbol) = known(&self.correctors, step) {
            return Ok(symbol);
        }
        self.algebra.with_trace(|trace| trace.check_room(0))?;
        let own = &self.basis;
        let symbol = match step {
            Step::Richardson(weight) => self.scalar(*weight),
            Step::Preconditioned(weight, expression) => {
                self.scalar(*weight) * self.expression(&Folded::new(expression, self.stencil)?, own, own)?
            }
            Step::Schwarz(schwarz) => {
                let [gather, splitting] = schwarz.lifted(self.stencil)?;
                let scatter = gather.transposed().scaled(schwarz.patches.weight);
                self.through_inverse([&scatter, &splitting, &gather], own, own)?
            }
            Step::Ilu(ilu) => {
                let [lower, upper] = ilu.factors(self.stencil).map_err(|error| error.under("smoother"))?;
                let identity = Stencil::identity(&ilu.fields);
                let forward = self.through_inverse([&identity, &lower, &identity], own, own)?;
                self.through_inverse([&identity.scaled(ilu.weight), &upper, &identity], own, own)? * forward
            }
            Step::Relaxation(relaxation) => self.relaxation(relaxation)?,
            // A proof does not take the rounded inverse of a patch as given, but encloses it.
            Step::Patches(patches) if self.algebra.is_rigorous() => {
                let [gather, blocks] = patches.lifted(self.stencil, |_| false)?;
                self.through_inverse([&patches.scatter(&gather), &blocks, &gather], own, own)?
            }
            Step::Patches(patches) => self.symbol(&patches.as_stencil(self.stencil)?),
            Step::Auxiliary(space) => self.through_auxiliary(space, &space.restriction)?,
            Step::Group(steps) => self.approximate_inverse(steps, 1)?,
        };
        self.correctors.push((step, symbol));
        Ok(symbol)
    }

    /// ω P⁻¹ on the unknowns that are relaxed, and zero on the others.
    fn relaxation(&self, relaxation: &Relaxation) -> Result<Traced<'t>> {
        let fields = &self.method.fields;
        let splitting = relaxation.splitting(fields, self.stencil);
        let is_local = relaxation.order == Order::Simultaneous && !self.algebra.is_rigorous();
        if let Some(blocks) = relaxation.blocks(fields).filter(|_| is_local) {
            return Ok(self.symbol(&blocks.as_stencil(&splitting)?));
        }
        let period = relaxation.period();
        let indicator = |relaxed: bool| {
            let unknowns = self.basis.fields.iter().flat_map(|&field| period.cells().map(move |cell| (field, cell)));
            let chosen = unknowns.filter(|&(field, cell)| relaxation.relaxes(fields, field, cell) == relaxed);
            Stencil::new(period, chosen.map(|(f, cell)| (Coupling { cell, ..Coupling::new(f, f, ORIGIN) }, 1.0.into())))
        };
        // The rows of the other unknowns get a diagonal of the same size, so that the whole can be inverted.
        let completed = splitting.plus(&indicator(false).scaled(splitting.magnitude()))?;
        Ok(self.symbol(&indicator(true).scaled(relaxation.weight)) * self.inverse(&completed, &self.basis))
    }

    /// The symbol of X Y⁻¹ Z. The fields of Y need not be the method's.
    fn through_inverse(&self, [x, y, z]: [&Stencil; 3], rows: &Modes, columns: &Modes) -> Result<Traced<'t>> {
        let inner = self.basis.with_fields(&y.row_fields());
        if inner.order() > MAX_INNER_ORDER {
            let cause =
                format!("the smoother inverts a symbol of order {}; the limit is {MAX_INNER_ORDER}", inner.order());
            return Err(Error::input(cause));
        }
        Ok(self.between(x, rows, &inner) * (self.inverse(y, &inner) * self.between(z, &inner, columns)))
    }

    /// The symbol of J N `source`, where J prolongs from the auxiliary space and N relaxes the problem there.
    fn through_auxiliary(&self, space: &'a Auxiliary, source: &Stencil) -> Result<Traced<'t>> {
        let mut inner = Self::new(self.algebra, self.method, &space.operator, self.basis.with_fields(&space.fields));
        let n = inner.approximate_inverse(&space.steps, 1)?;
        let j = self.between(&space.prolongation, &self.basis, &inner.basis);
        Ok(j * n * self.between(source, &inner.basis, &self.basis))
    }

    /// The symbol of an expression, from the modes `columns` to `rows`.
    fn expression(&self, expression: &Folded, rows: &Modes, columns: &Modes) -> Result<Traced<'t>> {
        self.algebra.with_trace(|trace| trace.check_room(0))?;
        match expression {
            Folded::Stencil(stencil) => Ok(self.between(stencil, rows, columns)),
            Folded::Sum(terms) => {
                terms.iter().try_fold(self.algebra.zero(rows.order(), columns.order()), |sum, term| {
                    Ok(sum + self.expression(term, rows, columns)?)
                })
            }
            Folded::Product(factors) => {
                let (mut product, mut read) = (self.algebra.identity(columns.order()), columns.clone());
                for (rank, factor) in factors.iter().enumerate().rev() {
                    let written = if rank == 0 { rows.clone() } else { rows.with_fields(&factor.row_fields()) };
                    product = self.expression(factor, &written, &read)? * product;
                    read = written;
                }
                Ok(product)
            }
            Folded::Inverse(inverse) => {
                let place = |field: usize| inverse.spaces[0].iter().position(|&known| known == field);
                let entry = Stencil::identity(&inverse.spaces[0]).renumbered(place, Some);
                self.through_inverse([&entry.transposed(), &inverse.bordered()?, &entry], rows, columns)
            }
            Folded::Smoothed(smoothed) => {
                let (own, identity) = (self.basis.with_fields(smoothed.fields), Stencil::identity(smoothed.fields));
                let mut inner = OperatorSymbols::new(self.algebra, self.method, &smoothed.operator, own.clone());
                let n = inner.approximate_inverse(smoothed.steps, 1)?;
                Ok(self.between(&identity, rows, &own) * (n * self.between(&identity, &own, columns)))
            }
        }
    }
}
