//! The unknowns of a list of spaces as fields.
//!
//! They come space by space, within a Lagrange space node by node with x fastest, and at a node by component.

use super::basis::{Basis, Functional};
use super::family::Family;
use super::mesh::{Mesh, Shape};
use super::{BLURRED, Point, ZERO, check_entries};
use crate::Result;
use crate::formula::Argument;
use crate::linalg::Wide;
use crate::method::{Cell, Field};

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct FunctionSpace {
    pub trial: String,
    pub test: String,
    pub family: Family,
    /// The components of a Lagrange space, each with the same scalar basis. Otherwise 1.
    pub copies: usize,
}

/// A space on the mesh.
#[derive(Clone, Debug)]
pub(super) struct Part {
    pub space: FunctionSpace,
    /// The unknowns of one copy that lie in [0, 1)ᵈ.
    pub nodes: Vec<Functional>,
    /// One for each shape of the mesh.
    pub elements: Vec<Element>,
    first_field: usize,
}

#[derive(Clone, Debug)]
pub(super) struct Element {
    pub basis: Basis,
    /// For each basis function, its node and the shift to that node's cell.
    pub nodes: Vec<(usize, Cell)>,
}

#[derive(Clone, Debug)]
pub(crate) struct Spaces {
    pub(super) mesh: Mesh,
    pub(super) dimension: usize,
    pub(super) shapes: Vec<Shape>,
    pub(super) parts: Vec<Part>,
}

/// The same unknown in [0, 1)ᵈ, and the cell that it lies in.
fn reduced(functional: Functional) -> (Functional, Cell) {
    let cell = functional.point.map(|x| i32::from(x.high >= 1.0));
    let inside = |axis: usize| functional.point[axis] - Wide::from(f64::from(cell[axis]));
    let point = std::array::from_fn(|axis| if inside(axis).high.abs() < BLURRED { ZERO } else { inside(axis) });
    (Functional { point, ..functional }, cell)
}

/// Tells the nodes of a space apart, and orders them: edges and faces by their direction, and all by their place.
fn sort_key(node: &Functional) -> [i64; 7] {
    let [x, y, z] = node.point.map(|x| (x.high * 1e9).round() as i64);
    let [a, b, c] = node.direction.map(|part| i64::from(part != ZERO));
    [a + b + c, c, b, a, z, y, x]
}

impl Part {
    fn new(space: FunctionSpace, shapes: &[Shape], first_field: usize) -> Self {
        let bases: Vec<Basis> = shapes.iter().map(|shape| space.family.basis(shape)).collect();
        let mut nodes: Vec<Functional> =
            bases.iter().flat_map(|basis| &basis.functionals).map(|&f| reduced(f).0).collect();
        nodes.sort_by_key(sort_key);
        nodes.dedup_by_key(|node| sort_key(node));
        let locate = |&functional: &Functional| {
            let (node, cell) = reduced(functional);
            (nodes.partition_point(|other| sort_key(other) < sort_key(&node)), cell)
        };
        let element = |basis: Basis| Element { nodes: basis.functionals.iter().map(locate).collect(), basis };
        Self { elements: bases.into_iter().map(element).collect(), space, nodes, first_field }
    }

    pub fn field(&self, node: usize, copy: usize) -> usize {
        self.first_field + node * self.space.copies + copy
    }

    pub fn fields(&self) -> std::ops::Range<usize> {
        self.first_field..self.field(self.nodes.len(), 0)
    }

    /// The field and the cell of each unknown of an element: copy by copy, in the order of the basis.
    pub fn unknowns(&self, shape: usize) -> impl Iterator<Item = (usize, Cell)> {
        let of_copy =
            move |copy| self.elements[shape].nodes.iter().map(move |&(node, cell)| (self.field(node, copy), cell));
        (0..self.space.copies).flat_map(of_copy)
    }

    /// The node and the copy of each field.
    pub fn nodes_and_copies(&self) -> impl Iterator<Item = (usize, usize)> {
        (0..self.nodes.len()).flat_map(|node| (0..self.space.copies).map(move |copy| (node, copy)))
    }

    pub fn component_name(&self, component: usize) -> String {
        let FunctionSpace { trial, family, copies, .. } = &self.space;
        let is_scalar = *copies == 1 && matches!(family, Family::Lagrange { .. });
        if is_scalar { trial.clone() } else { format!("{trial}{}", component + 1) }
    }

    fn field_name(&self, node: usize, copy: usize) -> String {
        match self.space.family {
            Family::Lagrange { .. } if self.nodes.len() == 1 => self.component_name(copy),
            Family::Lagrange { .. } => format!("{}_{node}", self.component_name(copy)),
            _ => self.component_name(node),
        }
    }
}

impl Spaces {
    pub fn new(mesh: Mesh, dimension: usize, spaces: Vec<FunctionSpace>) -> Result<Self> {
        let mut whole = Self { mesh, dimension, shapes: mesh.shapes(dimension), parts: Vec::new() };
        for space in spaces {
            let first_field = whole.parts.last().map_or(0, |part| part.fields().end);
            whole.parts.push(Part::new(space, &whole.shapes, first_field));
            let count = whole.unknowns(0).count();
            check_entries(&[count, count, whole.shapes.len()])?;
        }
        Ok(whole)
    }

    /// The unknowns of an element, space by space.
    pub(super) fn unknowns(&self, shape: usize) -> impl Iterator<Item = (usize, Cell)> {
        self.parts.iter().flat_map(move |part| part.unknowns(shape))
    }

    /// The highest.
    pub(super) fn degree(&self) -> usize {
        self.parts.iter().map(|part| part.space.family.degree()).max().unwrap_or(0)
    }

    /// An element that holds a point of the unit box.
    pub(super) fn shape_at(&self, point: Point) -> usize {
        self.shapes.iter().position(|shape| shape.contains(point)).unwrap_or(0)
    }

    pub fn fields(&self) -> Vec<Field> {
        let field = |part: &Part, (node, copy): (usize, usize)| Field {
            name: part.field_name(node, copy),
            position: part.nodes[node].point.map(|x| x.high),
        };
        self.parts.iter().flat_map(|part| part.nodes_and_copies().map(move |pair| field(part, pair))).collect()
    }

    /// The fields under the name of each space, and of each component of a Lagrange space.
    pub fn groups(&self) -> Vec<(String, Vec<usize>)> {
        let mut groups = Vec::new();
        for part in &self.parts {
            groups.push((part.space.trial.clone(), part.fields().collect()));
            for copy in (0..part.space.copies).filter(|_| part.space.copies > 1) {
                groups.push((part.component_name(copy), part.fields().skip(copy).step_by(part.space.copies).collect()));
            }
        }
        groups
    }

    pub fn arguments(&self) -> Vec<Argument> {
        let argument = |FunctionSpace { trial, test, family, copies }: &FunctionSpace| Argument {
            trial: trial.clone(),
            test: test.clone(),
            components: if matches!(family, Family::Lagrange { .. }) { *copies } else { self.dimension },
            has_derivatives: family.degree() > 0,
        };
        self.parts.iter().map(|part| argument(&part.space)).collect()
    }
}
