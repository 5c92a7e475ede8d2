//! Sums of small dense solves: Jacobi, colours, blocks and overlapping patches.

use std::collections::HashMap;
use std::collections::hash_map::Entry;

use super::grid::Mesh;
use super::matrix::slot_of;
use super::scalar::Scalar;
use crate::Result;
use crate::method::{Cell, ORIGIN, Patches, Stencil, cells, common_period, minus, plus, zip};

/// Patches that share one weighted inverse.
struct Class<T> {
    size: usize,
    /// By rows.
    inverse: Vec<T>,
    /// The places of their unknowns, patch after patch.
    places: Vec<usize>,
}

pub(super) struct LocalSolves<T>(Vec<Class<T>>);

impl<T: Scalar> LocalSolves<T> {
    /// At a Dirichlet boundary, a patch keeps those of its unknowns that lie inside.
    pub fn new(mesh: &Mesh, fields: &[usize], patches: &Patches, operator: &Stencil) -> Result<Self> {
        let reach = patches.members.iter().fold(ORIGIN, |reach, (_, shift)| zip(reach, *shift, |r, s| r.max(s.abs())));
        let beyond = if mesh.periodic { ORIGIN } else { reach };
        let anchors = cells(plus(mesh.cells, plus(beyond, beyond))).map(|cell| minus(cell, beyond));
        let period = common_period(patches.period(), operator.period());
        let (mut classes, mut known) = (Vec::new(), HashMap::<(Cell, Vec<bool>), usize>::new());
        let (mut previous, mut class) = ((ORIGIN, Vec::new()), 0);
        let (mut present, mut places) = (Vec::new(), Vec::new());
        for anchor in anchors.filter(|&cell| patches.is_anchor(cell)) {
            present.clear();
            places.clear();
            for &(field, shift) in &patches.members {
                let cell = mesh.locate(field, plus(anchor, shift));
                present.push(cell.is_some());
                places.extend(cell.map(|cell| mesh.index(slot_of(fields, field), cell)));
            }
            if places.is_empty() {
                continue;
            }
            let residue = operator.period().reduce(anchor);
            if (residue, &present) != (previous.0, &previous.1) {
                previous = (residue, present.clone());
                class = match known.entry(previous.clone()) {
                    Entry::Occupied(entry) => *entry.get(),
                    Entry::Vacant(entry) => {
                        let members: Vec<(usize, Cell)> =
                            patches.members.iter().zip(&present).filter(|m| *m.1).map(|m| *m.0).collect();
                        let inverse = patches.local_inverse(operator, period.reduce(anchor), &members)?;
                        let inverse = inverse.transpose().iter().map(|&entry| T::from_complex(entry)).collect();
                        classes.push(Class { size: members.len(), inverse, places: Vec::new() });
                        *entry.insert(classes.len() - 1)
                    }
                };
            }
            classes[class].places.extend(&places);
        }
        Ok(Self(classes))
    }

    /// x ← x + M r
    pub fn correct(&self, x: &mut [T], r: &[T]) {
        for class in &self.0 {
            if let [inverse] = class.inverse[..] {
                class.places.iter().for_each(|&place| x[place] += inverse * r[place]);
                continue;
            }
            for patch in class.places.chunks_exact(class.size) {
                for (&place, row) in patch.iter().zip(class.inverse.chunks_exact(class.size)) {
                    x[place] += row.iter().zip(patch).map(|(&entry, &other)| entry * r[other]).sum::<T>();
                }
            }
        }
    }
}
