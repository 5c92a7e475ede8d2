//! A box of cells, and what each field of a method does at its walls.
//!
//! A wall lies on a grid line. A Dirichlet condition drops the unknowns on it, and a Neumann condition keeps them.
//! A stencil that reads past the wall gets the mirror image, with the opposite sign for Dirichlet. A weak form has no
//! such ghosts: it sums the elements inside.

use super::boundary::{Boundaries, Boundary, in_direction};
use crate::method::{Cell, Coupling, Field, Method, ORIGIN, Stencil, Step, UNIT};
use crate::spelling::unknown;
use crate::{Error, Progress, Result};

#[derive(Clone)]
pub(crate) struct FiniteDomain {
    pub dimension: usize,
    /// Of the finest level.
    pub cells: Cell,
    pub periodic: [bool; 3],
    pub fields: Vec<Field>,
    /// For each field, the directions in which its walls are not Dirichlet's.
    pub(super) neumann: Vec<[bool; 3]>,
    /// Whether ghosts are mirror images. Otherwise they are zero.
    pub(super) reflects: bool,
    /// Whether every matrix is just its stencil on the unknowns inside, and so are the products of them.
    pub(super) plain: bool,
    /// Whether the operator may have a null space.
    pub may_be_singular: bool,
    /// Whether a Dirichlet wall or the equation itself ties down each field's constants, so that f = 1 is a fair load.
    pub is_held: bool,
    /// All work on this domain reports here.
    pub progress: Progress,
}

impl FiniteDomain {
    pub fn new(method: &Method, cells: Cell, boundaries: &Boundaries, progress: &Progress) -> Result<Self> {
        let (dimension, operator) = (method.dimension, &method.finest().operator);
        let (periodic, is_weak) = (boundaries.periodic(dimension)?, operator.by_element().is_some());
        let mut domain = Self {
            dimension,
            cells,
            periodic,
            fields: method.fields.clone(),
            neumann: conditions(method, boundaries, is_weak).map_err(|error| error.under("boundary"))?,
            reflects: !is_weak && method.lattice.is_rectangular(),
            plain: false,
            may_be_singular: false,
            is_held: false,
            progress: progress.clone(),
        };
        if !is_weak {
            domain.check_ghosts(method)?;
        }
        domain.plain = domain.is_plain(method);
        let has_dirichlet = |field: usize| domain.walls().any(|axis| !domain.neumann[field][axis]);
        let is_held =
            |&field: &usize| has_dirichlet(field) || (has_diagonal(operator, field) && sees_constants(operator, field));
        domain.is_held =
            method.unknowns.iter().any(|&field| has_dirichlet(field)) && method.unknowns.iter().all(is_held);
        let is_constrained = !method.unknowns.iter().all(|&field| has_diagonal(operator, field));
        domain.may_be_singular = periodic.contains(&true) || !domain.plain || is_constrained;
        Ok(domain)
    }

    /// The directions that end in walls.
    pub fn walls(&self) -> impl Iterator<Item = usize> + use<> {
        let periodic = self.periodic;
        (0..self.dimension).filter(move |&axis| !periodic[axis])
    }

    pub fn is_periodic(&self) -> bool {
        self.walls().next().is_none()
    }

    /// Whether `field` has unknowns on the walls across `axis`.
    pub(super) fn keeps_wall(&self, field: usize, axis: usize) -> bool {
        self.neumann[field][axis] && !self.fields[field].is_staggered(axis)
    }

    /// The least distance from a wall, in cells, at which a stencil reads from the rows off the walls; negative past
    /// it. Those rows lie on a lattice `size` times as coarse. The direction and the field come with it.
    fn clearance(&self, stencil: &Stencil, size: Cell) -> impl Iterator<Item = (f64, usize, usize)> {
        self.walls().flat_map(move |axis| {
            stencil.entries().iter().map(move |(c, _)| {
                let first_row = if self.fields[c.row].is_staggered(axis) { 0 } else { size[axis] };
                let reached = f64::from(c.shift[axis]) + self.fields[c.column].position[axis];
                ((f64::from(first_row) + reached).min(f64::from(size[axis]) - reached), axis, c.column)
            })
        })
    }

    /// It is so if no equation reads past a wall, and no transfer or auxiliary space touches one.
    fn is_plain(&self, method: &Method) -> bool {
        let stays_within = |stencil: &Stencil| self.clearance(stencil, UNIT).all(|(distance, ..)| distance >= 0.0);
        let stays_off = |prolongation: &Stencil, restriction: &Stencil, size: Cell| {
            [&prolongation.transposed(), restriction].iter().all(|s| self.clearance(s, size).all(|found| found.0 > 0.0))
        };
        let mut spaces = method.levels.iter().flat_map(|level| level.steps().flat_map(Step::auxiliary_spaces));
        let varies = method.finest().operator.varies();
        !self.walls().any(|axis| (0..self.fields.len()).any(|field| self.keeps_wall(field, axis)))
            && stays_within(&method.load)
            && method.levels.iter().all(|level| stays_within(&level.operator) && !(level.galerkin && varies))
            && spaces.all(|space| !space.is_pattern && stays_off(&space.prolongation, &space.restriction, UNIT))
            && method.transfers.iter().all(|transfer| match transfer.coarsening.factors() {
                Some(size) => stays_off(&transfer.prolongation, &transfer.restriction, size),
                None => self.is_periodic(),
            })
    }

    /// Refuses a problem whose own equations need ghosts that have no standard value.
    fn check_ghosts(&self, method: &Method) -> Result<()> {
        let stencils = [&method.finest().operator, &method.load];
        let beyond =
            stencils.into_iter().flat_map(|stencil| self.clearance(stencil, UNIT)).filter(|found| found.0 < 0.0);
        let pairs = self.walls().flat_map(|axis| method.unknowns.iter().map(move |&field| (axis, field)));
        let on_walls = pairs.filter(|&(axis, field)| self.keeps_wall(field, axis));
        for (axis, field) in beyond.map(|(_, axis, field)| (axis, field)).chain(on_walls) {
            let Field { name, position } = &self.fields[field];
            let flaw = if method.is_fitted {
                "the fitted fluxes of the SAFE scheme are no mirror images"
            } else if !self.reflects {
                "the lattice is not its own mirror image there"
            } else if ![0.0, 0.5].contains(&position[axis]) {
                "its unknowns are not their own mirror image there"
            } else {
                continue;
            };
            let kind = if self.neumann[field][axis] { "Neumann" } else { "Dirichlet" };
            return Err(Error::input(format!(
                "{kind} walls across {} are not defined for this method: its equations need values of `{name}` beyond \
                 them, and {flaw}. Use {}periodic boundaries.",
                ["x", "y", "z"][axis],
                if self.neumann[field][axis] { "Dirichlet or " } else { "" },
            )));
        }
        Ok(())
    }
}

fn has_diagonal(operator: &Stencil, field: usize) -> bool {
    operator.entries().iter().any(|(c, _)| c.row == field && c.is_diagonal())
}

/// Whether the operator maps a constant in `field` to something other than zero.
fn sees_constants(operator: &Stencil, field: usize) -> bool {
    let reads = operator.entries().iter().filter(|(c, _)| c.column == field);
    let sums = Stencil::new(operator.period(), reads.map(|&(c, value)| (Coupling { shift: ORIGIN, ..c }, value)));
    sums.magnitude() > 1e-12 * operator.magnitude()
}

/// For each field, the directions with Neumann conditions.
fn conditions(method: &Method, boundaries: &Boundaries, is_weak: bool) -> Result<Vec<[bool; 3]>> {
    let is_neumann = |list: &[Boundary], axis: usize| in_direction(list, axis) == Boundary::Neumann;
    let mut neumann = vec![std::array::from_fn(|axis| is_neumann(&boundaries.directions, axis)); method.fields.len()];
    let mut seen = vec![false; method.fields.len()];
    for (level, &field) in method.levels.iter().flat_map(|level| level.unknowns.iter().map(move |field| (level, field)))
    {
        if std::mem::replace(&mut seen[field], true) {
            continue;
        }
        for (axis, neumann) in neumann[field].iter_mut().enumerate() {
            if is_weak {
                *neumann |= !has_diagonal(&level.operator, field);
            } else {
                *neumann ^= is_dual(&level.operator, &method.fields, field, axis);
            }
        }
    }
    for (index, (name, list)) in boundaries.fields.iter().enumerate() {
        if boundaries.fields[..index].iter().any(|(earlier, _)| earlier == name) {
            return Err(Error::input(format!("`{name}` is listed twice")));
        }
        let fields = fields_named(method, name)?;
        fields.into_iter().for_each(|field| neumann[field] = std::array::from_fn(|axis| is_neumann(list, axis)));
    }
    Ok(neumann)
}

/// The fields of a name, or of a space or component of that name, on every level.
fn fields_named(method: &Method, name: &str) -> Result<Vec<usize>> {
    let single = method.fields.iter().enumerate().map(|(index, field)| (field.name.as_str(), index));
    let grouped = method.groups.iter().flat_map(|(name, fields)| fields.iter().map(|&field| (name.as_str(), field)));
    let named = grouped.chain(single);
    let fields: Vec<usize> = named.clone().filter(|pair| pair.0 == name).map(|pair| pair.1).collect();
    if fields.is_empty() {
        let mut names: Vec<&str> = named.map(|pair| pair.0).collect();
        names.dedup();
        return Err(unknown("field", name, names));
    }
    Ok(fields)
}

/// Whether `field` lies between the grid lines across `axis` and is tied to the fields on them only by first
/// differences, as a pressure is to the normal velocity. Where those are odd it is even, and the other way round.
fn is_dual(operator: &Stencil, fields: &[Field], field: usize, axis: usize) -> bool {
    let reads = || operator.entries().iter().filter(|(c, _)| c.column == field);
    let is_differenced = reads().filter(|(c, _)| !fields[c.row].is_staggered(axis)).any(|&(c, value)| {
        let mut opposite = c;
        opposite.shift[axis] = -1 - c.shift[axis];
        // The two ends of a fitted difference have different varying factors, both positive.
        let is_opposite = |other: &Coupling| Coupling { varying: c.varying, ..*other } == opposite;
        reads().any(|(other, factor)| is_opposite(other) && (factor.rounded() * value.rounded().conj()).re < 0.0)
    });
    fields[field].position[axis] == 0.5
        && reads().all(|(c, _)| c.row != field || c.shift[axis] == 0)
        && (is_differenced || !has_diagonal(operator, field))
}
