//! The matrices against what shares nothing with them: the symbols, and loops written from the textbook.

mod naive;
mod symbols;

use std::sync::Arc;

use crate::method::{Method, Step};
use crate::solver::{Boundary, FiniteDomain, GridMatrix, Levels, Relaxer, Scalar};

fn levels<T: Scalar>(method: &Method, cells: i32, boundary: Boundary) -> Levels<T> {
    let extent = std::array::from_fn(|axis| if axis < method.dimension { cells } else { 1 });
    Levels::new(method, &FiniteDomain::new(method, extent, &boundary.into(), &Default::default()).unwrap()).unwrap()
}

/// What the solver's `steps` make of x.
fn smoothed<T: Scalar>(operator: &Arc<GridMatrix<T>>, steps: &[Step], x: &[T], f: &[T]) -> Vec<T> {
    let space = &operator.target;
    let (mut x, singular) = (space.scatter(x), space.mesh.domain.may_be_singular);
    Relaxer::new(Arc::clone(operator), &[steps], singular).unwrap().smooth(0, &mut x, &mut space.scatter(f)).unwrap();
    space.gather(&x)
}
