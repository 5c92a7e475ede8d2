//! Records scalar operations on functions of θ, folding away those on constants.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::Frequency;
use super::ball::Ball;
use super::complex::Coefficient;
use crate::{Error, Progress, Result};

/// The number of a traced result. The first three are exp(iθ₁), exp(iθ₂) and exp(iθ₃).
pub(crate) type Id = u32;
pub(super) const INPUTS: Id = 3;

/// The size of a trace, at about 40 bytes a term.
pub(super) const MAX_TERMS: usize = 10_000_000;

/// A scalar function of θ.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Value {
    Zero,
    One,
    /// An index into the trace's constants.
    Constant(u32),
    Traced(Id),
}

/// constant + Σ c x + Σ a b − Σ a b, while it is being put together.
#[derive(Clone, Debug, Default)]
pub(crate) struct Sum {
    pub constant: Coefficient,
    pub multiples: Vec<(Coefficient, Id)>,
    pub(super) added: Vec<[Id; 2]>,
    pub(super) subtracted: Vec<[Id; 2]>,
}

impl Sum {
    /// The pairs a and b, and whether their product is subtracted.
    pub fn products(&self) -> impl Iterator<Item = (bool, &[Id; 2])> {
        self.added.iter().map(|pair| (false, pair)).chain(self.subtracted.iter().map(|pair| (true, pair)))
    }
}

pub(crate) type Test = Arc<dyn Fn(Frequency) -> bool + Send + Sync>;

pub(crate) enum Operation {
    /// A number with its error, in a rigorous trace.
    Constant(Ball),
    Sum(Sum),
    Conjugate(Id),
    Reciprocal(Id),
    /// Gives the n² entries of the inverse, then the determinant.
    Inverse {
        n: usize,
        entries: Vec<Id>,
    },
    /// 1 at the frequencies at which this harmonic passes the test, and 0 at the others.
    Indicator {
        harmonic: usize,
        test: Test,
    },
    /// Adds Σ weight |x| to the condition number of the evaluation, and gives nothing.
    Watch(Vec<(f64, Id)>),
}

impl Operation {
    /// What an inverse of order n counts for in the size of a trace: its elimination takes memory as well.
    pub fn inverse_size(n: usize) -> usize {
        10 * n * n
    }

    pub fn results(&self) -> u32 {
        match self {
            Self::Constant(_) | Self::Sum(_) | Self::Conjugate(_) | Self::Reciprocal(_) | Self::Indicator { .. } => 1,
            Self::Inverse { n, .. } => (n * n + 1) as u32,
            Self::Watch(_) => 0,
        }
    }

    pub fn visit_operands(&mut self, mut visit: impl FnMut(&mut Id)) {
        match self {
            Self::Sum(sum) => {
                sum.multiples.iter_mut().for_each(|(_, id)| visit(id));
                sum.added.iter_mut().chain(&mut sum.subtracted).flatten().for_each(visit);
            }
            Self::Conjugate(id) | Self::Reciprocal(id) => visit(id),
            Self::Inverse { entries, .. } => entries.iter_mut().for_each(visit),
            Self::Constant(_) | Self::Indicator { .. } => {}
            Self::Watch(terms) => terms.iter_mut().for_each(|(_, id)| visit(id)),
        }
    }
}

#[derive(Default)]
pub(crate) struct Trace {
    /// Each operation, with the first of its results.
    pub(super) operations: Vec<(Id, Operation)>,
    results: Id,
    constants: Vec<Coefficient>,
    phases: BTreeMap<[i32; 3], Value>,
    stored_zero: Option<Id>,
    /// The terms recorded, or asked for and refused.
    size: usize,
    /// Stops the tracing, and the program that comes of it.
    pub(super) progress: Progress,
    is_rigorous: bool,
}

impl Trace {
    pub fn new(progress: &Progress) -> Self {
        Self { progress: progress.clone(), ..Self::default() }
    }

    /// A trace for a proof. It folds no constants but 0 and 1, as that rounds, and multiplies out every product.
    pub fn rigorous(progress: &Progress) -> Self {
        Self { is_rigorous: true, ..Self::new(progress) }
    }

    pub fn is_rigorous(&self) -> bool {
        self.is_rigorous
    }

    pub(super) fn len(&self) -> Id {
        INPUTS + self.results
    }

    /// Abandons the trace if it has no room for `terms` more.
    pub fn announce(&mut self, terms: usize) {
        if self.size.saturating_add(terms) > MAX_TERMS {
            self.size = MAX_TERMS + 1;
        }
    }

    /// Whether it has grown too large or was cancelled. Operations on matrices then give zero, and it is of no use.
    pub fn is_abandoned(&self) -> bool {
        self.size > MAX_TERMS || self.progress.is_cancelled()
    }

    /// Fails if the trace is abandoned, or would be with `terms` more.
    pub fn check_room(&self, terms: usize) -> Result<()> {
        self.progress.check()?;
        if self.size.saturating_add(terms) > MAX_TERMS {
            return Err(Error::input(format!(
                "the symbol has more than the limit of {MAX_TERMS} terms; use shorter periods, or fewer steps or levels"
            )));
        }
        Ok(())
    }

    pub(super) fn reserve(&mut self, terms: usize) {
        self.size += terms;
    }

    /// Records `work` with room of its own.
    pub(super) fn beyond_limit<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let before = std::mem::take(&mut self.size);
        let result = work(self);
        self.size = before;
        result
    }

    pub(super) fn push(&mut self, operation: Operation) -> Id {
        let first = self.len();
        self.size += match &operation {
            Operation::Sum(sum) => 4 + sum.multiples.len() + (sum.added.len() + sum.subtracted.len()) / 4,
            Operation::Inverse { n, .. } => Operation::inverse_size(*n),
            other => other.results() as usize,
        };
        self.results += operation.results();
        self.operations.push((first, operation));
        first
    }

    pub fn constant(&mut self, value: impl Into<Ball>) -> Value {
        let ball = value.into();
        if ball.is_zero() {
            Value::Zero
        } else if ball == 1.0.into() {
            Value::One
        } else if self.is_rigorous {
            Value::Traced(self.push(Operation::Constant(ball)))
        } else {
            self.constants.push(ball.centre);
            Value::Constant(self.constants.len() as u32 - 1)
        }
    }

    /// The value as a constant, or else its number.
    fn resolve(&self, value: Value) -> std::result::Result<Coefficient, Id> {
        match value {
            Value::Zero => Ok(0.0.into()),
            Value::One => Ok(1.0.into()),
            Value::Constant(index) => Ok(self.constants[index as usize]),
            Value::Traced(id) => Err(id),
        }
    }

    /// The value as a result of the program, even if it is constant.
    pub(super) fn stored(&mut self, value: Value) -> Id {
        match (self.resolve(value), self.stored_zero) {
            (Err(id), _) => id,
            (_, Some(id)) if value == Value::Zero => id,
            (Ok(constant), _) => {
                let id = self.push(Operation::Sum(Sum { constant, ..Sum::default() }));
                self.stored_zero = self.stored_zero.or((value == Value::Zero).then_some(id));
                id
            }
        }
    }

    /// exp(iθ·shift)
    pub fn phase(&mut self, shift: [i32; 3]) -> Value {
        let Some(axis) = shift.iter().rposition(|&s| s != 0) else { return Value::One };
        if let Some(&known) = self.phases.get(&shift) {
            return known;
        }
        let alone = shift[..axis].iter().all(|&s| s == 0);
        let value = if shift[axis] < 0 {
            let mirrored = self.phase(shift.map(|s| -s));
            self.conjugate(mirrored)
        } else if alone && shift[axis] == 1 {
            Value::Traced(axis as Id)
        } else {
            let (mut part, mut rest) = ([0; 3], shift);
            part[axis] = if alone { shift[axis] / 2 } else { shift[axis] };
            rest[axis] -= part[axis];
            let (a, b) = (self.phase(part), self.phase(rest));
            self.product(a, b)
        };
        self.phases.insert(shift, value);
        value
    }

    /// The function that is 1 at the frequencies that pass `test`, and 0 at the others.
    pub fn indicator(&mut self, harmonic: usize, test: Test) -> Value {
        Value::Traced(self.push(Operation::Indicator { harmonic, test }))
    }

    /// sum ← sum + factor value
    pub fn add_multiple(&self, sum: &mut Sum, factor: Coefficient, value: Value) {
        match self.resolve(value) {
            _ if value == Value::Zero || factor.magnitude() == 0.0 => {}
            Ok(constant) => sum.constant = sum.constant + factor * constant,
            Err(id) => sum.multiples.push((factor, id)),
        }
    }

    /// The same for a factor with an error, which only a rigorous trace keeps.
    pub fn add_enclosed_multiple(&mut self, sum: &mut Sum, factor: Ball, value: Value) {
        if self.is_rigorous {
            let factor = self.constant(factor);
            self.add_product(sum, false, factor, value);
        } else {
            self.add_multiple(sum, factor.centre, value);
        }
    }

    /// sum ← sum ± a b
    pub(super) fn add_product(&self, sum: &mut Sum, subtract: bool, a: Value, b: Value) {
        let signed = |factor: Coefficient| if subtract { -factor } else { factor };
        match (self.resolve(a), self.resolve(b)) {
            (Ok(factor), _) => self.add_multiple(sum, signed(factor), b),
            (_, Ok(factor)) => self.add_multiple(sum, signed(factor), a),
            (Err(a), Err(b)) if subtract => sum.subtracted.push([a, b]),
            (Err(a), Err(b)) => sum.added.push([a, b]),
        }
    }

    pub fn total(&mut self, sum: Sum) -> Value {
        let linear = sum.added.is_empty() && sum.subtracted.is_empty();
        match sum.multiples[..] {
            [] if linear => self.constant(sum.constant),
            [(factor, id)] if linear && factor == 1.0.into() && sum.constant.magnitude() == 0.0 => Value::Traced(id),
            _ => Value::Traced(self.push(Operation::Sum(sum))),
        }
    }

    pub fn product(&mut self, a: Value, b: Value) -> Value {
        self.signed_product(false, a, b)
    }

    pub(super) fn signed_product(&mut self, negative: bool, a: Value, b: Value) -> Value {
        let mut sum = Sum::default();
        self.add_product(&mut sum, negative, a, b);
        self.total(sum)
    }

    pub(super) fn conjugate(&mut self, value: Value) -> Value {
        match self.resolve(value) {
            Ok(constant) => self.constant(constant.conj()),
            Err(id) => Value::Traced(self.push(Operation::Conjugate(id))),
        }
    }

    pub fn reciprocal(&mut self, value: Value) -> Value {
        match self.resolve(value) {
            Ok(constant) => self.constant(constant.reciprocal()),
            Err(id) => Value::Traced(self.push(Operation::Reciprocal(id))),
        }
    }
}
