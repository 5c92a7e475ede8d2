//! The sets of unknowns that patch smoothers solve for, by the elements that they belong to.

use super::indices;
use super::spaces::{Part, Spaces};
use crate::method::{Cell, minus};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Neighbourhood {
    /// The unknowns of an element, those on its boundary included.
    Element,
    /// The unknowns inside the elements around a vertex, whose basis functions vanish outside them.
    VertexStar,
    /// Those of the last space, and of the other spaces also the unknowns on the boundary of these elements.
    VankaStar,
}

impl Spaces {
    /// The patches of the cell at the origin, each as fields with the shifts to their cells.
    pub fn patches(&self, neighbourhood: Neighbourhood) -> Vec<Vec<(usize, Cell)>> {
        if neighbourhood == Neighbourhood::Element {
            return (0..self.shapes.len()).map(|shape| self.unknowns(shape).collect()).collect();
        }
        let is_open = |space: usize| neighbourhood == Neighbourhood::VertexStar || space + 1 == self.parts.len();
        vec![self.parts.iter().enumerate().flat_map(|(space, part)| self.star(part, is_open(space))).collect()]
    }

    fn star(&self, part: &Part, is_open: bool) -> Vec<(usize, Cell)> {
        let mut members = Vec::new();
        for corner in indices(2, self.dimension) {
            for shape in (0..self.shapes.len()).filter(|&shape| self.shapes[shape].vertices().contains(&corner)) {
                members
                    .extend(part.unknowns(shape).map(|(field, cell)| (field, minus(cell, corner.map(|k| k as i32)))));
            }
        }
        members.sort();
        // An unknown is inside if all the elements that share it are in the star.
        let in_cell = || (0..self.shapes.len()).flat_map(|shape| part.unknowns(shape));
        let is_inside = |same: &[(usize, Cell)]| same.len() == in_cell().filter(|other| other.0 == same[0].0).count();
        members.chunk_by(|a, b| a == b).filter(|same| !is_open || is_inside(same)).map(|same| same[0]).collect()
    }
}
