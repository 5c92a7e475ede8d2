//! From functions to unknowns, for a right-hand side, and back, for a solution.

use super::basis::Functional;
use super::family::Family;
use super::geometry::Geometry;
use super::spaces::{Part, Spaces};
use super::{ONE, Point, indices, whole};
use crate::linalg::Wide;
use crate::method::{Component, Coupling, Stencil, UNIT};

impl Spaces {
    /// The components of all the spaces, in order, on one grid that is as fine as the highest degree.
    pub fn components(&self, geometry: &Geometry) -> Vec<Component> {
        let mut components = Vec::new();
        for (part, argument) in self.parts.iter().zip(self.arguments()) {
            let is_vector = self.dimension > 1 && argument.components == self.dimension;
            components.extend((0..argument.components).map(|index| Component {
                vector: is_vector.then(|| (argument.trial.clone(), index)),
                ..self.component(part, index, geometry)
            }));
        }
        components
    }

    fn component(&self, part: &Part, index: usize, geometry: &Geometry) -> Component {
        let (family, own_copy) = (part.space.family, index % part.space.copies);
        let mut weights = vec![0.0; self.parts.iter().map(|part| part.fields().len()).sum()];
        for (node, copy) in part.nodes_and_copies().filter(|&(_, copy)| copy == own_copy) {
            weights[part.field(node, copy)] = geometry.direction(family, part.nodes[node].direction)[index - copy];
        }
        let points = self.degree().max(1);
        let (direction, mut entries) = (geometry.component(family, index), Vec::new());
        for (row, shape, point, share) in self.samples(family, points) {
            let element = &part.elements[shape];
            for (&(node, cell), value) in
                element.nodes.iter().zip(element.basis.values(Functional { point, direction }, None))
            {
                entries.push((Coupling::new(row, part.field(node, own_copy), cell), (value * share).into()));
            }
        }
        let position =
            std::array::from_fn(|axis| if is_continuous(family) || axis >= self.dimension { 0.0 } else { 0.5 });
        let values = Stencil::new(UNIT, entries);
        Component { name: part.component_name(index), vector: None, weights, points, position, values }
    }

    /// What the values shown in a cell are made of: the value's index, an element, a point in it, and its share.
    fn samples(&self, family: Family, points: usize) -> Vec<(usize, usize, Point, Wide)> {
        let rows = indices(points, self.dimension).map(|steps| steps.map(|k| whole(k) / whole(points))).enumerate();
        if is_continuous(family) {
            return rows.map(|(row, point)| (row, self.shape_at(point), point, ONE)).collect();
        }
        // The others show their mean over the cell. On an element that is their value at the centre.
        let (shapes, share) = (self.shapes.iter().enumerate(), ONE / whole(self.shapes.len()));
        rows.flat_map(|(row, _)| shapes.clone().map(move |(index, shape)| (row, index, shape.centre(), share)))
            .collect()
    }
}

fn is_continuous(family: Family) -> bool {
    matches!(family, Family::Lagrange { degree: 1.., .. })
}
