//! Sums of small dense solves: Jacobi, colours, blocks and overlapping patches.
//!
//! A wall cuts a patch down to the unknowns that exist. If what is left is singular, as a pressure without its
//! velocities is, the patch is left out.

use std::collections::HashMap;

use nalgebra::DMatrix;
use num_complex::Complex64;

use super::grid::Turns;
use super::matrix::GridMatrix;
use super::scalar::Scalar;
use super::sparse::Sparse;
use super::tally::Tally;
use crate::method::{Cell, ORIGIN, Patches, SINGULAR_PATCH, Stencil, UNIT, invert_dense, plus, zip};
use crate::{Error, Result};

/// The most matrices of patches that are kept to compare others with. Where coefficients vary, none comes again.
const REMEMBERED: usize = 4096;

/// For each member of a patch that exists, its place and its turns.
type Members = [Option<(usize, Turns)>];

/// Patches of one size.
struct Class<T> {
    size: usize,
    /// ω L⁻¹ by rows: one for all, or one for each.
    inverses: Vec<T>,
    /// The places of their unknowns, patch after patch.
    places: Vec<usize>,
}

pub(super) struct LocalSolves<T> {
    classes: Vec<Class<T>>,
    /// For each place, 1 over the number of patches that hold it. Empty if they do not overlap.
    shares: Vec<f64>,
}

impl<T: Scalar> LocalSolves<T> {
    /// `visit` is told the anchor and the members of each patch that is solved.
    pub fn new(patches: &Patches, operator: &GridMatrix<T>, mut visit: impl FnMut(Cell, &Members)) -> Result<Self> {
        let (space, stencil) = (&operator.target, operator.uniform_stencil());
        let rows = stencil.is_none().then(|| operator.sparse()).transpose()?;
        let reach = patches.members.iter().fold(ORIGIN, |reach, (_, shift)| zip(reach, *shift, |r, s| r.max(s.abs())));
        let period = stencil.map(Stencil::period).filter(|&period| period != UNIT);
        let mut classes: Vec<Class<T>> = Vec::new();
        let (mut known, mut unshared) = (HashMap::<Vec<u64>, Option<usize>>::new(), HashMap::new());
        let (mut members, mut key, mut previous, mut class) = (Vec::new(), Vec::new(), Vec::new(), None);
        let anchors = (space.mesh.field_length() as f64 * patches.density()) as usize;
        let mut tally = Tally::new(space.progress(), anchors);
        for anchor in space.mesh.surroundings(reach).filter(|&cell| patches.is_anchor(cell)) {
            tally.count()?;
            members.clear();
            members.extend(patches.members.iter().map(|&(field, shift)| space.place(field, plus(anchor, shift))));
            let size = members.iter().flatten().count();
            if size == 0 {
                continue;
            }
            // Patches with the same key have the same matrix.
            let local = rows.as_ref().map(|rows| local_matrix(patches, rows, &members));
            key.clear();
            key.extend(members.iter().map(|member| u64::from(member.is_some())));
            if let Some(local) = &local {
                key.extend(local.iter().flat_map(|entry| [entry.re, entry.im].map(f64::to_bits)));
            } else if let Some(period) = period {
                key.extend(period.reduce(anchor).map(|k| k as u64));
            }
            if key != previous {
                previous.clone_from(&key);
                class = if let Some(&class) = known.get(&key) {
                    class
                } else {
                    let present =
                        patches.members.iter().zip(&members).filter_map(|(&member, found)| found.and(Some(member)));
                    let local =
                        local.or_else(|| Some(patches.local_matrix(stencil?, anchor, &Vec::from_iter(present))));
                    let inverse =
                        local.as_ref().and_then(invert_dense).map(|inverse| inverse.transpose() * patches.weight);
                    if inverse.is_none() && size == members.len() {
                        return Err(singular_at(operator, members[0]));
                    }
                    let is_shared = stencil.is_some() || known.len() < REMEMBERED;
                    let class = inverse.map(|inverse| {
                        let class =
                            if is_shared { classes.len() } else { *unshared.entry(size).or_insert(classes.len()) };
                        if class == classes.len() {
                            classes.push(Class { size, inverses: Vec::new(), places: Vec::new() });
                        }
                        classes[class].inverses.extend(inverse.iter().map(|&entry| T::from_complex(entry)));
                        class
                    });
                    if is_shared {
                        known.insert(key.clone(), class);
                    } else {
                        previous.clear();
                    }
                    class
                };
            }
            if let Some(class) = class {
                classes[class].places.extend(members.iter().flatten().map(|member| member.0));
                visit(anchor, &members);
            }
        }
        let mut holders: Vec<u16> = space.zeros();
        classes.iter().flat_map(|class| &class.places).for_each(|&place| holders[place] += 1);
        let overlap = holders.iter().any(|&count| count > 1);
        let shares = holders.iter().take_while(|_| overlap).map(|&count| f64::from(count).recip()).collect();
        Ok(Self { classes, shares })
    }

    /// x ← x + M r
    pub fn correct(&self, x: &mut [T], r: &[T]) {
        for class in &self.classes {
            if let (&[inverse], []) = (&class.inverses[..], &self.shares[..]) {
                class.places.iter().for_each(|&place| x[place] += inverse * r[place]);
                continue;
            }
            let inverses = class.inverses.chunks_exact(class.size * class.size).cycle();
            for (patch, inverse) in class.places.chunks_exact(class.size).zip(inverses) {
                for (&place, row) in patch.iter().zip(inverse.chunks_exact(class.size)) {
                    let sum: T = row.iter().zip(patch).map(|(&entry, &other)| entry * r[other]).sum();
                    x[place] += self.shares.get(place).map_or(sum, |&share| sum.times(share));
                }
            }
        }
    }
}

/// V A Vᵀ, as far as it is kept.
fn local_matrix<T: Scalar>(patches: &Patches, operator: &Sparse<T>, members: &Members) -> DMatrix<Complex64> {
    let members: Vec<(usize, Turns)> = members.iter().flatten().copied().collect();
    let mut local = DMatrix::zeros(members.len(), members.len());
    for (i, &(place, turns)) in members.iter().enumerate() {
        for entry in operator.row(place) {
            let reached = (entry.column, std::array::from_fn(|axis| turns[axis].wrapping_add(entry.turns[axis])));
            let column = members.iter().position(|&member| member == reached);
            if let Some(j) = column.filter(|_| patches.keeps(&operator.coupling(place, entry))) {
                local[(i, j)] = entry.value.into();
            }
        }
    }
    local
}

fn singular_at<T: Scalar>(operator: &GridMatrix<T>, member: Option<(usize, Turns)>) -> Error {
    let (field, cell) = operator.target.unknown(member.unwrap_or_default().0);
    let mesh = &operator.target.mesh;
    Error::input(format!(
        "{SINGULAR_PATCH}, at {:?} mesh widths from the origin",
        &mesh.point(field, cell)[..mesh.domain.dimension]
    ))
}
