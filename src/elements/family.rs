//! The polynomials and the unknowns of each kind of element.
//!
//! An unknown of a lowest-order Nédélec or Raviart-Thomas element is the integral along an edge or the flux through
//! a face. The component in question is constant there, so that is its value in the middle, times the size.

use super::basis::{Basis, Functional, Polynomial, Product};
use super::mesh::Shape;
use super::quadrature::lobatto;
use super::{ONE, Point, ZERO, cross, indices, unit_vector, whole};
use crate::linalg::Wide;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Family {
    /// Continuous, but for degree 0, which is constant on each element.
    Lagrange {
        degree: usize,
        nodes: Nodes,
    },
    Nedelec,
    RaviartThomas,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Nodes {
    Lobatto,
    Uniform,
}

type Definition = (Vec<Polynomial>, Vec<Functional>);

impl Family {
    /// The highest power of any one coordinate on a box, and the total degree on a simplex.
    pub(super) fn degree(self) -> usize {
        if let Self::Lagrange { degree, .. } = self { degree } else { 1 }
    }

    pub(super) fn basis(self, shape: &Shape) -> Basis {
        let (dimension, vertices) = (shape.dimension(), shape.vertices());
        let vertices: Vec<Point> = vertices.into_iter().map(|vertex| vertex.map(whole)).collect();
        let (polynomials, functionals) = match (self, shape) {
            (Self::Lagrange { degree: 0, .. }, _) => (vec![vec![monomial(0, [0; 3])]], vec![value_at(shape.centre())]),
            (Self::Lagrange { degree, nodes }, Shape::Box { .. }) => lagrange_box(&nodes.of_degree(degree), dimension),
            (Self::Lagrange { degree, nodes }, _) => lagrange_simplex(&nodes.of_degree(degree), &vertices),
            (_, Shape::Box { .. }) => whitney_box(self == Self::Nedelec, dimension),
            (Self::Nedelec, _) => nedelec_simplex(&vertices),
            (Self::RaviartThomas, _) => raviart_thomas_simplex(&vertices),
        };
        Basis::new(polynomials, functionals)
    }
}

impl Nodes {
    fn of_degree(self, degree: usize) -> Vec<Wide> {
        match self {
            Self::Lobatto => lobatto(degree),
            Self::Uniform => (0..=degree).map(|k| whole(k) / whole(degree)).collect(),
        }
    }
}

fn value_at(point: Point) -> Functional {
    Functional { point, direction: unit_vector(0) }
}

fn monomial(component: usize, powers: [usize; 3]) -> Product {
    Product { component, weight: ONE, roots: powers.map(|power| vec![ZERO; power]) }
}

/// The coordinate along `axis`, in one component.
fn coordinate(component: usize, axis: usize) -> Product {
    monomial(component, std::array::from_fn(|other| (other == axis).into()))
}

fn mean(points: &[Point]) -> Point {
    std::array::from_fn(|axis| points.iter().fold(ZERO, |sum, point| sum + point[axis]) / whole(points.len()))
}

fn difference(to: Point, from: Point) -> Point {
    std::array::from_fn(|axis| to[axis] - from[axis])
}

/// The tensor product of the Lagrange polynomials on the nodes of each axis, in one component.
fn tensor_product(component: usize, nodes: [&[Wide]; 3]) -> Definition {
    let count = nodes.iter().map(|nodes| nodes.len()).max().unwrap_or(1);
    let function = |index: [usize; 3]| {
        let point: Point = std::array::from_fn(|axis| nodes[axis][index[axis]]);
        let roots =
            std::array::from_fn(|axis| nodes[axis].iter().copied().filter(|&node| node != point[axis]).collect());
        (vec![Product { component, weight: ONE, roots }], Functional { point, direction: unit_vector(component) })
    };
    indices(count, 3).filter(|index| (0..3).all(|axis| index[axis] < nodes[axis].len())).map(function).unzip()
}

fn lagrange_box(nodes: &[Wide], dimension: usize) -> Definition {
    tensor_product(0, std::array::from_fn(|axis| if axis < dimension { nodes } else { &[ZERO] }))
}

/// A component on edges is constant along its own axis and linear along the others. On faces it is the reverse.
fn whitney_box(on_edges: bool, dimension: usize) -> Definition {
    let (middle, ends) = ([ONE / whole(2)], [ZERO, ONE]);
    let part = |component: usize| {
        let nodes = std::array::from_fn(|axis| match axis {
            _ if axis >= dimension => &[ZERO][..],
            _ if (axis == component) == on_edges => &middle,
            _ => &ends,
        });
        let (polynomials, functionals) = tensor_product(component, nodes);
        polynomials.into_iter().zip(functionals)
    };
    (0..dimension).flat_map(part).unzip()
}

/// The node with the indices kᵥ at the vertices v has the barycentric coordinates `nodes`[kᵥ], with those that are not
/// zero shifted alike to a sum of 1. So every edge has the one-dimensional nodes.
fn lagrange_simplex(nodes: &[Wide], vertices: &[Point]) -> Definition {
    let (degree, dimension) = (nodes.len() - 1, vertices.len() - 1);
    let function = |powers: [usize; 3]| {
        let steps = [degree - powers.iter().sum::<usize>()].into_iter().chain(powers);
        let support: Vec<(Wide, Point)> =
            steps.zip(vertices).filter(|(k, _)| *k > 0).map(|(k, &v)| (nodes[k], v)).collect();
        let shift = support.iter().fold(ONE, |rest, (share, _)| rest - *share) / whole(support.len());
        let point =
            std::array::from_fn(|axis| support.iter().fold(ZERO, |sum, (share, v)| sum + (*share + shift) * v[axis]));
        (vec![monomial(0, powers)], value_at(point))
    };
    indices(degree + 1, dimension).filter(|powers| powers.iter().sum::<usize>() <= degree).map(function).unzip()
}

fn constants(dimension: usize) -> impl Iterator<Item = Polynomial> {
    (0..dimension).map(|component| vec![monomial(component, [0; 3])])
}

fn pairs(count: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..count).flat_map(|second| (0..second).map(move |first| (first, second)))
}

/// a + b × x
fn nedelec_simplex(vertices: &[Point]) -> Definition {
    let dimension = vertices.len() - 1;
    let rotation = |(a, b)| vec![coordinate(a, b), Product { weight: -ONE, ..coordinate(b, a) }];
    let edge = |(from, to): (usize, usize)| Functional {
        point: mean(&[vertices[from], vertices[to]]),
        direction: difference(vertices[to], vertices[from]),
    };
    (constants(dimension).chain(pairs(dimension).map(rotation)).collect(), pairs(vertices.len()).map(edge).collect())
}

/// a + b x. The first component of a normal that is not zero is positive.
fn raviart_thomas_simplex(vertices: &[Point]) -> Definition {
    let dimension = vertices.len() - 1;
    let face = |opposite: usize| {
        let corners = [&vertices[..opposite], &vertices[opposite + 1..]].concat();
        let side = |k: usize| corners.get(k).map_or(unit_vector(2), |&corner| difference(corner, corners[0]));
        let normal = cross(side(1), side(2));
        let sign = normal.iter().find(|part| **part != ZERO).map_or(1.0, |part| part.high.signum());
        Functional { point: mean(&corners), direction: normal.map(|part| part * sign.into() / whole(dimension - 1)) }
    };
    let position = (0..dimension).map(|axis| coordinate(axis, axis)).collect();
    (constants(dimension).chain([position]).collect(), (0..vertices.len()).map(face).collect())
}
