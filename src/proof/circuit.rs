//! A trace, rearranged for enclosing.
//!
//! Enclosures do not cancel: K − K has twice the remainder of K. So whatever is a trigonometric polynomial, or one over
//! a single denominator, is multiplied out first. In particular A⁻¹B becomes (adj A · B)/det A.

use std::rc::Rc;

use super::elimination;
use super::polynomial::TrigPolynomial;
use crate::linalg::{Ball, Id, Operation, Recording, Sum};
use crate::{Progress, Result};

/// A polynomial is multiplied out up to this many terms, and from products of up to this many pairs of terms.
const MAX_TERMS: usize = 200;
const MAX_PAIRS: usize = 4000;
/// Up to this order, an inverse is its adjugate over its determinant.
const MAX_ADJUGATE: usize = 4;

/// One scalar function of θ. It refers to earlier nodes by their indices.
pub(super) enum Gate {
    Polynomial(TrigPolynomial),
    Sum(Vec<Summand>),
    Conjugate(usize),
    Reciprocal(usize),
    /// Entry 0 of the inverse of a matrix by rows. Its other entries are the next nodes.
    Inverse(Vec<usize>),
    FurtherEntry,
    /// 1 where this harmonic is a high frequency, and 0 where it is low.
    Indicator(usize),
}

/// ± left · right, or ± left.
pub(super) struct Summand {
    pub subtract: bool,
    pub left: usize,
    pub right: Option<usize>,
}

pub(super) struct Circuit {
    pub nodes: Vec<Gate>,
    /// The entries of each diagonal block, by rows.
    pub blocks: Vec<Vec<usize>>,
}

/// A polynomial, and the node of its reciprocal.
struct Denominator {
    polynomial: TrigPolynomial,
    reciprocal: usize,
}

#[derive(Clone)]
struct Fraction {
    numerator: Rc<TrigPolynomial>,
    denominator: Option<Rc<Denominator>>,
}

/// What is known of a result of the trace. A fraction gets a node only when one is needed.
#[derive(Clone, Default)]
struct Known {
    fraction: Option<Fraction>,
    node: Option<usize>,
}

struct Builder {
    dimension: usize,
    nodes: Vec<Gate>,
    known: Vec<Known>,
}

impl Circuit {
    pub fn new(recording: Recording, dimension: usize, progress: &Progress) -> Result<Self> {
        let mut builder = Builder { dimension, nodes: Vec::new(), known: vec![Known::default(); recording.results] };
        for axis in 0..3 {
            builder.known[axis] =
                builder.whole(TrigPolynomial::term(std::array::from_fn(|a| i32::from(a == axis)), 1.0.into()));
        }
        for (first, operation) in &recording.operations {
            progress.check()?;
            let results = builder.results_of(operation);
            builder.known[*first as usize..].iter_mut().zip(results).for_each(|(known, result)| *known = result);
        }
        let blocks =
            recording.blocks.iter().map(|block| block.iter().map(|&id| builder.node_of(id)).collect()).collect();
        Ok(Self { nodes: builder.nodes, blocks })
    }

    /// Roughly the products of models in one evaluation.
    pub fn cost(&self) -> usize {
        let of_node = |node: &Gate| match node {
            Gate::Polynomial(polynomial) => 1 + polynomial.terms.len() / 4,
            Gate::Sum(terms) => 1 + terms.len(),
            Gate::Reciprocal(_) => 6,
            Gate::Inverse(entries) => 2 * entries.len() * entries.len().isqrt(),
            Gate::Conjugate(_) | Gate::FurtherEntry | Gate::Indicator(_) => 0,
        };
        let of_block = |block: &Vec<usize>| 20 + block.len() * block.len().isqrt();
        self.nodes.iter().map(of_node).chain(self.blocks.iter().map(of_block)).sum()
    }
}

impl Builder {
    fn push(&mut self, node: Gate) -> usize {
        self.nodes.push(node);
        self.nodes.len() - 1
    }

    fn opaque(&mut self, node: Gate) -> Known {
        Known { fraction: None, node: Some(self.push(node)) }
    }

    fn fraction(&self, numerator: TrigPolynomial, denominator: Option<Rc<Denominator>>) -> Known {
        let numerator = Rc::new(numerator.with_order(self.dimension));
        Known { fraction: Some(Fraction { numerator, denominator }), node: None }
    }

    fn whole(&self, polynomial: TrigPolynomial) -> Known {
        self.fraction(polynomial, None)
    }

    fn fraction_of(&self, id: Id) -> Option<&Fraction> {
        self.known[id as usize].fraction.as_ref()
    }

    fn is_zero(&self, id: Id) -> bool {
        self.fraction_of(id).is_some_and(|fraction| fraction.numerator.terms.is_empty())
    }

    fn polynomial_of(&self, id: Id) -> Option<Rc<TrigPolynomial>> {
        self.fraction_of(id)
            .filter(|fraction| fraction.denominator.is_none())
            .map(|fraction| fraction.numerator.clone())
    }

    fn node_of(&mut self, id: Id) -> usize {
        let node = match self.known[id as usize].clone() {
            Known { node: Some(node), .. } => node,
            Known { fraction, .. } => {
                let Fraction { numerator, denominator } = fraction.expect("an operand comes before its use");
                let left = self.push(Gate::Polynomial((*numerator).clone()));
                let quotient = |denominator: Rc<Denominator>| Summand {
                    subtract: false,
                    left,
                    right: Some(denominator.reciprocal),
                };
                denominator.map_or(left, |denominator| self.push(Gate::Sum(vec![quotient(denominator)])))
            }
        };
        self.known[id as usize].node = Some(node);
        node
    }

    fn results_of(&mut self, operation: &Operation) -> Vec<Known> {
        let result = match operation {
            Operation::Constant(ball) => self.whole(TrigPolynomial::constant(*ball)),
            Operation::Sum(sum) => self.multiplied_out(sum).unwrap_or_else(|| self.enclosed_sum(sum)),
            Operation::Conjugate(id) => match self.polynomial_of(*id) {
                Some(polynomial) => self.whole(polynomial.conj()),
                None => {
                    let operand = self.node_of(*id);
                    self.opaque(Gate::Conjugate(operand))
                }
            },
            Operation::Reciprocal(id) => return self.inverse(&[*id]),
            Operation::Inverse { entries, .. } => return self.inverse(entries),
            Operation::Indicator { harmonic, .. } => self.opaque(Gate::Indicator(*harmonic)),
            Operation::Watch(_) => return Vec::new(),
        };
        vec![result]
    }

    /// The sum as one fraction, if its terms have at most one denominator among them and it stays small.
    fn multiplied_out(&self, sum: &Sum) -> Option<Known> {
        let constant = |value| Fraction { numerator: Rc::new(TrigPolynomial::constant(value)), denominator: None };
        let mut terms = vec![(false, constant(sum.constant), constant(1.0.into()))];
        for &(factor, id) in &sum.multiples {
            terms.push((false, constant(factor), self.fraction_of(id)?.clone()));
        }
        for (subtract, &[a, b]) in sum.products() {
            terms.push((subtract, self.fraction_of(a)?.clone(), self.fraction_of(b)?.clone()));
        }
        let common = terms.iter().find_map(|(_, a, b)| a.denominator.as_ref().or(b.denominator.as_ref())).cloned();
        // The terms with the common denominator, and those without.
        let (mut over, mut whole) = (TrigPolynomial::constant(0.0), TrigPolynomial::constant(0.0));
        for (subtract, a, b) in &terms {
            let target = match (&a.denominator, &b.denominator) {
                (None, None) => &mut whole,
                (Some(own), None) | (None, Some(own)) if Rc::ptr_eq(own, common.as_ref()?) => &mut over,
                _ => return None,
            };
            add_small_product(target, *subtract, &a.numerator, &b.numerator)?;
        }
        let Some(common) = common else { return Some(self.whole(whole)) };
        add_small_product(&mut over, false, &whole.with_order(self.dimension), &common.polynomial)?;
        Some(self.fraction(over, Some(common)))
    }

    fn enclosed_sum(&mut self, sum: &Sum) -> Known {
        let mut terms = Vec::new();
        if sum.constant.magnitude() != 0.0 {
            terms.push(Summand {
                subtract: false,
                left: self.push(Gate::Polynomial(TrigPolynomial::constant(sum.constant))),
                right: None,
            });
        }
        for &(factor, id) in &sum.multiples {
            if self.is_zero(id) {
                continue;
            }
            let (subtract, left) = (factor == (-1.0).into(), self.node_of(id));
            let right = (!subtract && factor != 1.0.into())
                .then(|| self.push(Gate::Polynomial(TrigPolynomial::constant(factor))));
            terms.push(Summand { subtract, left, right });
        }
        for (subtract, &[a, b]) in sum.products() {
            if !self.is_zero(a) && !self.is_zero(b) {
                terms.push(Summand { subtract, left: self.node_of(a), right: Some(self.node_of(b)) });
            }
        }
        if terms.is_empty() { self.whole(TrigPolynomial::constant(0.0)) } else { self.opaque(Gate::Sum(terms)) }
    }

    /// The entries of the inverse, by rows.
    fn inverse(&mut self, entries: &[Id]) -> Vec<Known> {
        let polynomials: Option<Vec<Rc<TrigPolynomial>>> = entries.iter().map(|&id| self.polynomial_of(id)).collect();
        if let Some(fractions) =
            polynomials.and_then(|matrix| self.constant_inverse(&matrix).or_else(|| self.by_adjugate(&matrix)))
        {
            return fractions;
        }
        let operands: Vec<usize> = entries.iter().map(|&id| self.node_of(id)).collect();
        let first = if let [only] = operands[..] { Gate::Reciprocal(only) } else { Gate::Inverse(operands) };
        let nodes = [first].into_iter().chain((1..entries.len()).map(|_| Gate::FurtherEntry));
        nodes.map(|node| self.opaque(node)).collect()
    }

    fn constant_inverse(&self, matrix: &[Rc<TrigPolynomial>]) -> Option<Vec<Known>> {
        let constants = matrix.iter().map(|entry| entry.as_constant()).collect::<Option<Vec<Ball>>>()?;
        Some(
            elimination::inverse(constants)
                .ok()?
                .into_iter()
                .map(|entry| self.whole(TrigPolynomial::constant(entry)))
                .collect(),
        )
    }

    fn by_adjugate(&mut self, matrix: &[Rc<TrigPolynomial>]) -> Option<Vec<Known>> {
        let n = Some(matrix.len().isqrt()).filter(|&n| n <= MAX_ADJUGATE)?;
        let all = Vec::from_iter(0..n);
        let cofactor = |index: usize| {
            let sign = TrigPolynomial::constant(if (index / n + index % n).is_multiple_of(2) { 1.0 } else { -1.0 });
            Some(minor(matrix, &without(&all, index % n), &without(&all, index / n))?.times(&sign))
        };
        let adjugate = (0..n * n).map(cofactor).collect::<Option<Vec<TrigPolynomial>>>()?;
        let polynomial = minor(matrix, &all, &all)?.with_order(self.dimension);
        let determinant = self.push(Gate::Polynomial(polynomial.clone()));
        let denominator = Rc::new(Denominator { polynomial, reciprocal: self.push(Gate::Reciprocal(determinant)) });
        Some(adjugate.into_iter().map(|entry| self.fraction(entry, Some(denominator.clone()))).collect())
    }
}

/// sum ← sum ± a b, unless that is too large.
fn add_small_product(sum: &mut TrigPolynomial, subtract: bool, a: &TrigPolynomial, b: &TrigPolynomial) -> Option<()> {
    if a.terms.len() * b.terms.len() > MAX_PAIRS {
        return None;
    }
    sum.add_product(subtract, a, b);
    (sum.terms.len() <= MAX_TERMS).then_some(())
}

fn without(indices: &[usize], left_out: usize) -> Vec<usize> {
    indices.iter().copied().filter(|&index| index != left_out).collect()
}

/// The determinant of some rows and columns, by expansion along the first of those rows.
fn minor(matrix: &[Rc<TrigPolynomial>], rows: &[usize], columns: &[usize]) -> Option<TrigPolynomial> {
    let Some((&row, others)) = rows.split_first() else { return Some(TrigPolynomial::constant(1.0)) };
    let mut sum = TrigPolynomial::constant(0.0);
    for (rank, &column) in columns.iter().enumerate() {
        let entry = &matrix[row * matrix.len().isqrt() + column];
        if !entry.terms.is_empty() {
            add_small_product(&mut sum, rank % 2 == 1, entry, &minor(matrix, others, &without(columns, column))?)?;
        }
    }
    Some(sum)
}
