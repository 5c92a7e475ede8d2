//! How a cell is cut into elements, and the quadrature on them.

use super::quadrature::gauss;
use super::{BLURRED, ONE, Point, ZERO, indices, whole};
use crate::linalg::Wide;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Mesh {
    Boxes,
    /// Kuhn's: one for each order of the axes, so that all share the diagonal from (0, 0, 0) to (1, 1, 1).
    Simplices,
}

/// An element in the unit box.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Shape {
    Box {
        dimension: usize,
    },
    /// The points whose coordinates fall in the order of `axes`.
    Simplex {
        axes: Vec<usize>,
    },
}

impl Mesh {
    pub(super) fn shapes(self, dimension: usize) -> Vec<Shape> {
        if self == Self::Boxes {
            return vec![Shape::Box { dimension }];
        }
        let orders =
            indices(dimension, dimension).map(|axes| axes[..dimension].iter().rev().copied().collect::<Vec<usize>>());
        orders
            .filter(|axes| (0..dimension).all(|axis| axes.contains(&axis)))
            .map(|axes| Shape::Simplex { axes })
            .collect()
    }
}

impl Shape {
    pub fn dimension(&self) -> usize {
        match self {
            Self::Box { dimension } => *dimension,
            Self::Simplex { axes } => axes.len(),
        }
    }

    /// A later vertex of a simplex has no smaller coordinate, so neighbours agree on the direction of an edge.
    pub fn vertices(&self) -> Vec<[usize; 3]> {
        match self {
            Self::Box { dimension } => indices(2, *dimension).collect(),
            Self::Simplex { axes } => {
                (0..=axes.len()).map(|steps| std::array::from_fn(|axis| axes[..steps].contains(&axis).into())).collect()
            }
        }
    }

    pub fn centre(&self) -> Point {
        let vertices = self.vertices();
        std::array::from_fn(|axis| whole(vertices.iter().map(|vertex| vertex[axis]).sum()) / whole(vertices.len()))
    }

    /// Whether it holds a point of the unit box, its own boundary included.
    pub fn contains(&self, point: Point) -> bool {
        match self {
            Self::Box { .. } => true,
            Self::Simplex { axes } => axes.windows(2).all(|pair| (point[pair[0]] - point[pair[1]]).high > -BLURRED),
        }
    }

    /// Points and weights that integrate the product of two functions of this degree exactly.
    pub fn quadrature(&self, degree: usize) -> Vec<(Point, Wide)> {
        let dimension = self.dimension();
        let rule = gauss(degree + if matches!(self, Self::Box { .. }) { 1 } else { dimension.div_ceil(2) });
        let point = |index: [usize; 3]| {
            let (mut point, mut weight, mut length) = ([ZERO; 3], ONE, ONE);
            for (rank, (node, share)) in index[..dimension].iter().map(|&k| rule[k]).enumerate() {
                weight = weight * share * length;
                match self {
                    Self::Box { .. } => point[rank] = node,
                    // Each coordinate runs from 0 to the one before it.
                    Self::Simplex { axes } => (point[axes[rank]], length) = (node * length, node * length),
                }
            }
            (point, weight)
        };
        indices(rule.len(), dimension).map(point).collect()
    }
}
