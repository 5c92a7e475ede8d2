//! A formula compiled for evaluation at many points.
//!
//! Its variables are numbered slots: x, y, z, then one for each parameter that varies. Such a parameter is
//! computed once a point however often it is used, since writing it out in place could take exponential space.

use std::sync::Arc;

use num_complex::Complex64;

use super::arithmetic::{Computed, Fault, Scalar, as_real, finite};
use super::table::MAX_PARAMETERS;
use super::tree::Tree;

const AXES: usize = 3;

/// A function of the point (x, y, z).
#[derive(Clone, Debug)]
pub(crate) struct SpatialFunction {
    /// The contents of the slots after the coordinates. Each uses only earlier slots.
    shared: Arc<[Tree]>,
    result: Arc<Tree>,
    is_real: bool,
}

impl SpatialFunction {
    /// The value at `point`; NaN where it is undefined.
    pub(crate) fn at(&self, point: [f64; 3]) -> Complex64 {
        let value = if self.is_real { self.evaluate::<f64>(point).map(Complex64::from) } else { self.evaluate(point) };
        value.and_then(finite).unwrap_or(Complex64::new(f64::NAN, f64::NAN))
    }

    /// The value at `point`; NaN where it is undefined or not real.
    pub(crate) fn real_at(&self, point: [f64; 3]) -> f64 {
        if let Tree::Constant(Complex64 { re, im: 0.0 }) = *self.result {
            return re;
        }
        as_real(self.at(point)).unwrap_or(f64::NAN)
    }

    /// Whether it holds no complex constant, so that all its values are real.
    pub(crate) fn is_real(&self) -> bool {
        self.is_real
    }

    fn evaluate<T: Scalar>(&self, point: [f64; 3]) -> Computed<T> {
        // The slots live on the stack, and clearing a thousand would cost more than most formulas do.
        match AXES + self.shared.len() {
            ..=8 => self.evaluate_with_slots::<T, 8>(point),
            9..=64 => self.evaluate_with_slots::<T, 64>(point),
            _ => self.evaluate_with_slots::<T, { AXES + MAX_PARAMETERS }>(point),
        }
    }

    /// Not inlined, so that the small sizes do not pay for the stack frame of the largest.
    #[inline(never)]
    fn evaluate_with_slots<T: Scalar, const SLOTS: usize>(&self, point: [f64; 3]) -> Computed<T> {
        let mut slots: [Computed<T>; SLOTS] = [Err(Fault::NotFinite); SLOTS];
        for (slot, coordinate) in slots.iter_mut().zip(point) {
            if !coordinate.is_nan() {
                *slot = Ok(coordinate.into());
            }
        }
        for (index, tree) in self.shared.iter().enumerate() {
            slots[AXES + index] = evaluate_over(tree, &slots);
        }
        evaluate_over(&self.result, &slots)
    }
}

fn evaluate_over<T: Scalar>(tree: &Tree, slots: &[Computed<T>]) -> Computed<T> {
    tree.evaluate(&|slot| slots[slot])
}

/// Collects the varying parameters of a [`SpatialFunction`].
#[derive(Default)]
pub(super) struct Compiler {
    shared: Vec<Tree>,
}

impl Compiler {
    /// A leaf that stands for `tree`.
    pub(super) fn share(&mut self, tree: Tree) -> Tree {
        if tree.is_constant() || matches!(tree, Tree::Variable(_)) {
            return tree;
        }
        self.shared.push(tree);
        Tree::Variable(AXES + self.shared.len() - 1)
    }

    pub(super) fn finish(self, result: Tree) -> SpatialFunction {
        let is_complex = |leaf: &Tree| matches!(leaf, Tree::Constant(value) if value.im != 0.0);
        let is_real = !self.shared.iter().chain([&result]).any(|tree| tree.any_leaf(&is_complex));
        SpatialFunction { shared: self.shared.into(), result: Arc::new(result), is_real }
    }
}
