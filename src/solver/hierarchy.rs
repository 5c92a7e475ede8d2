//! The grids of a method, and its cycle.

use std::sync::Arc;

use super::direct::Direct;
use super::grid::Mesh;
use super::matrix::Matrix;
use super::scalar::{Scalar, norm};
use super::smoother::Smoother;
use crate::Result;
use crate::method::{Cell, Cycle, CycleShape, Level, Method, Stencil, Step, zip};

/// The grids, of which the finest has `cells`, with their coefficients.
pub(crate) fn meshes(method: &Method, cells: Cell, periodic: bool) -> Result<Vec<Arc<Mesh>>> {
    let is_alike = |level: &Level| {
        level.counts == [method.cycle.pre, method.cycle.post] && (method.exact || level.medium.is_none())
    };
    if !method.levels.iter().all(is_alike)
        || method.transfers.iter().any(|t| t.coarsening != method.cycle.coarsening || t.coarsening.factors().is_none())
    {
        return Err(crate::Error::input("the matrix solver does not take these levels"));
    }
    let spaces = method.levels.iter().flat_map(|level| level.steps().flat_map(Step::auxiliary_spaces));
    let stencils = (spaces.flat_map(|s| [&s.prolongation, &s.restriction, &s.restricted_operator, &s.operator]))
        .chain(method.levels.iter().map(|level| &level.operator))
        .chain(method.transfers.iter().flat_map(|transfer| [&transfer.prolongation, &transfer.restriction]))
        .chain(method.operators.iter().map(|(_, stencil)| stencil))
        .chain([&method.load]);
    let margin = stencils.flat_map(Stencil::reach).fold(1, i32::max);
    let sizes = std::iter::successors(Some(cells), |&cells| {
        Some(zip(cells, method.cycle.coarsening.period().extent(), |a, b| a / b))
    });
    let mesh = |(level, cells): (&Level, Cell)| {
        let mut mesh = Mesh::new(method.dimension, cells, periodic, &method.fields, margin);
        level.medium.as_deref().map_or(Ok(()), |medium| mesh.fill(medium))?;
        Ok(Arc::new(mesh))
    };
    method.levels.iter().zip(sizes).map(mesh).collect()
}

/// A level above the coarsest.
struct Stage<T: Scalar> {
    smoother: Smoother<T>,
    restriction: Matrix<T>,
    prolongation: Matrix<T>,
    /// The correction and the right-hand side on the next level.
    coarse: [Vec<T>; 2],
}

struct Coarsest<T: Scalar> {
    mesh: Arc<Mesh>,
    fields: Vec<usize>,
    factors: Direct<T>,
}

pub(crate) struct Hierarchy<T: Scalar> {
    pub mesh: Arc<Mesh>,
    /// A on the finest level.
    pub operator: Matrix<T>,
    stages: Vec<Stage<T>>,
    coarsest: Coarsest<T>,
    cycle: Cycle,
    /// The iterate and the right-hand side.
    vectors: [Vec<T>; 2],
}

impl<T: Scalar> Hierarchy<T> {
    /// `singular` allows for matrices with a null space, as periodic ones may have.
    pub fn new(method: &Method, cells: Cell, periodic: bool, singular: bool) -> Result<Self> {
        let (meshes, fields) = (meshes(method, cells, periodic)?, &method.unknowns[..]);
        let stage = |index: usize| {
            let (level, transfer) = (&method.levels[index], &method.transfers[index]);
            let (fine, coarse) = ((&meshes[index], fields), (&meshes[index + 1], fields));
            Ok(Stage {
                smoother: Smoother::new(fine.0, fields, &level.operator, &[&level.pre, &level.post], singular)?,
                restriction: Matrix::new(&transfer.restriction, coarse, fine),
                prolongation: Matrix::new(&transfer.prolongation, fine, coarse),
                coarse: [(); 2].map(|()| coarse.0.zeros(fields.len())),
            })
        };
        let last = method.transfers.len();
        let stages = (0..last).map(stage).collect::<Result<_>>()?;
        let operator = |index: usize| {
            Matrix::new(&method.levels[index].operator, (&meshes[index], fields), (&meshes[index], fields))
        };
        let factors = Direct::new(meshes[last].count(fields), &operator(last).triplets(), singular)?;
        let coarsest = Coarsest { mesh: Arc::clone(&meshes[last]), fields: fields.to_vec(), factors };
        let vectors = [(); 2].map(|()| meshes[0].zeros(fields.len()));
        Ok(Self { mesh: Arc::clone(&meshes[0]), operator: operator(0), stages, coarsest, cycle: method.cycle, vectors })
    }

    /// Sets the iterate x and the right-hand side f, from vectors without margins. `None` is zero.
    pub fn start(&mut self, x: Option<&[T]>, f: Option<&[T]>) {
        for (target, source) in self.vectors.iter_mut().zip([x, f]) {
            match source {
                Some(source) => self.mesh.scatter_into(&self.coarsest.fields, source, target),
                None => target.fill(T::default()),
            }
        }
    }

    pub fn cycle(&mut self) {
        let [x, f] = &mut self.vectors;
        descend(&mut self.stages, &self.coarsest, self.cycle, x, f);
    }

    pub fn iterate(&self) -> Vec<T> {
        self.mesh.gather(&self.coarsest.fields, &self.vectors[0])
    }

    /// One cycle from x.
    pub fn apply(&mut self, x: Option<&[T]>, f: Option<&[T]>) -> Vec<T> {
        self.start(x, f);
        self.cycle();
        self.iterate()
    }

    /// ‖f − A x‖, with room for the residual in `work`.
    pub(super) fn residual_norm(&mut self, work: &mut Vec<T>) -> f64 {
        let [x, f] = &mut self.vectors;
        work.clear();
        work.extend(f.iter().map(|&f| -f));
        self.operator.add_product(work, x);
        self.mesh.lines(&self.coarsest.fields).fold(0.0, |total, line| norm(&work[line]).hypot(total))
    }
}

fn descend<T: Scalar>(stages: &mut [Stage<T>], coarsest: &Coarsest<T>, cycle: Cycle, x: &mut [T], f: &mut [T]) {
    let Some((Stage { smoother, restriction, prolongation, coarse }, below)) = stages.split_first_mut() else {
        let mut values = coarsest.mesh.gather(&coarsest.fields, f);
        coarsest.factors.solve(&mut values);
        return coarsest.mesh.scatter_into(&coarsest.fields, &values, x);
    };
    (0..cycle.pre).for_each(|_| smoother.smooth(0, x, f));
    smoother.residual.compute(&mut smoother.work, f, x);
    coarse.iter_mut().for_each(|vector| vector.fill(T::default()));
    let [correction, right] = coarse;
    restriction.add_product(right, &mut smoother.work);
    for &shape in (if below.is_empty() { CycleShape::V } else { cycle.shape }).coarse_cycles() {
        descend(below, coarsest, Cycle { shape, ..cycle }, correction, right);
    }
    prolongation.add_product(x, correction);
    (0..cycle.post).for_each(|_| smoother.smooth(1, x, f));
}
