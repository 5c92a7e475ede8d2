//! Traced matrices with `*`, `+` and `-`, so that a cycle can be written as its formula.
//!
//! Products are taken in the order of their brackets. One that is added or subtracted is recorded with that sum, as
//! a single pass over the entries.

use std::cell::RefCell;
use std::ops::{Add, Mul, Sub};

use super::matrix::Matrix;
use super::trace::Trace;

/// A trace, and the matrices that have been written down in it.
pub(crate) struct Algebra {
    trace: RefCell<Trace>,
    nodes: RefCell<Vec<Node>>,
}

#[derive(Clone)]
enum Node {
    Recorded(Matrix),
    /// A product that waits to see whether it is part of a sum.
    Product(Matrix, Matrix),
}

/// A matrix of an [`Algebra`].
#[derive(Clone, Copy)]
pub(crate) struct Traced<'a> {
    algebra: &'a Algebra,
    index: usize,
}

impl Algebra {
    pub fn new(trace: Trace) -> Self {
        Self { trace: RefCell::new(trace), nodes: RefCell::default() }
    }

    pub fn into_trace(self) -> Trace {
        self.trace.into_inner()
    }

    pub fn is_rigorous(&self) -> bool {
        self.trace.borrow().is_rigorous()
    }

    /// Lends the trace for work on single entries.
    pub fn with_trace<T>(&self, work: impl FnOnce(&mut Trace) -> T) -> T {
        work(&mut self.trace.borrow_mut())
    }

    /// The matrix that `build` makes in the trace.
    pub fn record(&self, build: impl FnOnce(&mut Trace) -> Matrix) -> Traced<'_> {
        self.push(Node::Recorded(self.with_trace(build)))
    }

    pub fn identity(&self, order: usize) -> Traced<'_> {
        self.push(Node::Recorded(Matrix::identity(order)))
    }

    pub fn zero(&self, rows: usize, columns: usize) -> Traced<'_> {
        self.push(Node::Recorded(Matrix::zero(rows, columns)))
    }

    fn push(&self, node: Node) -> Traced<'_> {
        let mut nodes = self.nodes.borrow_mut();
        nodes.push(node);
        Traced { algebra: self, index: nodes.len() - 1 }
    }
}

impl Traced<'_> {
    fn node(self) -> Node {
        self.algebra.nodes.borrow()[self.index].clone()
    }

    /// The matrix, with all its operations in the trace.
    pub fn recorded(self) -> Matrix {
        match self.node() {
            Node::Recorded(matrix) => matrix,
            Node::Product(left, right) => {
                let product = self.algebra.with_trace(|trace| trace.times(&left, &right));
                self.algebra.nodes.borrow_mut()[self.index] = Node::Recorded(product.clone());
                product
            }
        }
    }

    pub fn pow(self, exponent: usize) -> Self {
        let base = self.recorded();
        self.algebra.record(|trace| trace.power(&base, exponent))
    }

    /// Two matrices whose product it is.
    fn factors(self) -> (Matrix, Matrix) {
        match self.node() {
            Node::Recorded(matrix) => (Matrix::identity(matrix.rows), matrix),
            Node::Product(left, right) => (left, right),
        }
    }
}

impl Mul for Traced<'_> {
    type Output = Self;
    fn mul(self, right: Self) -> Self {
        self.algebra.push(Node::Product(self.recorded(), right.recorded()))
    }
}

impl Add for Traced<'_> {
    type Output = Self;
    fn add(self, term: Self) -> Self {
        let (base, (left, right)) = (self.recorded(), term.factors());
        self.algebra.record(|trace| trace.plus_times(&base, &left, &right))
    }
}

impl Sub for Traced<'_> {
    type Output = Self;
    fn sub(self, term: Self) -> Self {
        let (base, (left, right)) = (self.recorded(), term.factors());
        self.algebra.record(|trace| trace.minus_times(&base, &left, &right))
    }
}
