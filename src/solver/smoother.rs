//! An operator on a grid, with the steps that smooth it.

use std::sync::Arc;

use rayon::prelude::*;

use super::blocks::Substitution;
use super::grid::Mesh;
use super::matrix::{Matrix, Residual};
use super::patches::LocalSolves;
use super::scalar::{Scalar, add_multiple};
use super::sweep::Sweep;
use crate::Result;
use crate::method::{Auxiliary, Order, Stencil, Step};

enum Action<T: Scalar> {
    Richardson(T),
    Patches(LocalSolves<T>),
    Sweep(Sweep<T>),
    Substitution(Box<Substitution<T>>),
    Auxiliary(Box<AuxiliarySpace<T>>),
}

pub(crate) struct Smoother<T: Scalar> {
    pub(super) residual: Residual<T>,
    /// Each distinct step, assembled once.
    actions: Vec<Action<T>>,
    /// For each list of steps, its actions in order.
    schedules: Vec<Vec<usize>>,
    /// Holds residuals.
    pub work: Vec<T>,
    /// Zero between sweeps.
    delta: Vec<T>,
}

fn flattened<'a>(steps: &'a [Step], list: &mut Vec<&'a Step>) {
    for step in steps {
        match step {
            Step::Group(steps) => flattened(steps, list),
            step => list.push(step),
        }
    }
}

/// The distinct steps of these lists, and each list as indices into them.
pub(super) fn distinct_steps<'a>(lists: &[&'a [Step]]) -> (Vec<&'a Step>, Vec<Vec<usize>>) {
    let mut distinct: Vec<&Step> = Vec::new();
    let schedule = |steps: &&'a [Step]| {
        let mut list = Vec::new();
        flattened(steps, &mut list);
        let index = |step: &'a Step| {
            distinct.iter().position(|&known| known == step).unwrap_or_else(|| {
                distinct.push(step);
                distinct.len() - 1
            })
        };
        list.into_iter().map(index).collect()
    };
    let schedules = lists.iter().map(schedule).collect();
    (distinct, schedules)
}

impl<T: Scalar> Smoother<T> {
    /// `singular` allows for matrices with a null space.
    pub fn new(
        mesh: &Arc<Mesh>,
        fields: &[usize],
        operator: &Stencil,
        lists: &[&[Step]],
        singular: bool,
    ) -> Result<Self> {
        let (steps, schedules) = distinct_steps(lists);
        let assemble = |step: &Step| {
            Ok(match step {
                Step::Richardson(weight) => Action::Richardson(T::from_complex(*weight)),
                Step::Patches(patches) => Action::Patches(LocalSolves::new(mesh, fields, patches, operator)?),
                Step::Relaxation(relaxation) => {
                    let splitting = relaxation.splitting(&mesh.fields, operator);
                    if let Some(blocks) =
                        relaxation.blocks(&mesh.fields).filter(|_| relaxation.order == Order::Simultaneous)
                    {
                        Action::Patches(LocalSolves::new(mesh, fields, &blocks, &splitting)?)
                    } else if let Some(sweep) = Sweep::new(mesh, fields, relaxation, operator, &splitting) {
                        Action::Sweep(sweep)
                    } else {
                        Action::Substitution(Box::new(Substitution::new(
                            mesh, fields, relaxation, &splitting, singular,
                        )?))
                    }
                }
                Step::Auxiliary(space) => {
                    Action::Auxiliary(Box::new(AuxiliarySpace::new(mesh, fields, space, singular)?))
                }
                Step::Preconditioned(..) | Step::Schwarz(_) | Step::Ilu(_) => {
                    return Err(crate::Error::input("the matrix solver does not take this smoother"));
                }
                Step::Group(_) => unreachable!("groups have been flattened"),
            })
        };
        let actions =
            steps.into_par_iter().map(assemble).collect::<Vec<Result<_>>>().into_iter().collect::<Result<Vec<_>>>()?;
        let sweeps = actions.iter().any(|action| matches!(action, Action::Sweep(_)));
        let delta = mesh.zeros(if sweeps { fields.len() } else { 0 });
        Ok(Self {
            residual: Residual::new(operator, (mesh, fields)),
            actions,
            schedules,
            work: mesh.zeros(fields.len()),
            delta,
        })
    }

    /// Applies list number `schedule` to A x = f.
    pub fn smooth(&mut self, schedule: usize, x: &mut [T], f: &mut [T]) {
        for &index in &self.schedules[schedule] {
            let action = &mut self.actions[index];
            if !matches!(action, Action::Sweep(_) | Action::Auxiliary(_)) {
                self.residual.compute(&mut self.work, f, x);
            }
            match action {
                Action::Richardson(weight) => add_multiple(x, *weight, &self.work),
                Action::Patches(patches) => patches.correct(x, &self.work),
                Action::Substitution(substitution) => substitution.correct(x, &self.work),
                Action::Sweep(sweep) => sweep.relax(x, f, &mut self.delta),
                Action::Auxiliary(space) => space.correct(x, f),
            }
        }
    }
}

struct AuxiliarySpace<T: Scalar> {
    prolongation: Matrix<T>,
    restriction: Matrix<T>,
    /// −T A
    restricted_residual: Matrix<T>,
    smoother: Smoother<T>,
    potential: Vec<T>,
    right: Vec<T>,
}

impl<T: Scalar> AuxiliarySpace<T> {
    fn new(mesh: &Arc<Mesh>, fields: &[usize], space: &Auxiliary, singular: bool) -> Result<Self> {
        let (outer, inner) = ((mesh, fields), (mesh, &space.fields[..]));
        Ok(Self {
            prolongation: Matrix::new(&space.prolongation, outer, inner),
            restriction: Matrix::new(&space.restriction, inner, outer),
            restricted_residual: Matrix::new(&space.restricted_operator.scaled(-1.0), inner, outer),
            smoother: Smoother::new(mesh, &space.fields, &space.operator, &[&space.steps], singular)?,
            potential: mesh.zeros(space.fields.len()),
            right: mesh.zeros(space.fields.len()),
        })
    }

    /// The right-hand side is T f − (T A) x: restricting the residual would leave the rounding of what cancels.
    fn correct(&mut self, x: &mut [T], f: &mut [T]) {
        self.right.fill(T::default());
        self.restriction.add_product(&mut self.right, f);
        self.restricted_residual.add_product(&mut self.right, x);
        self.potential.fill(T::default());
        self.smoother.smooth(0, &mut self.potential, &mut self.right);
        self.prolongation.add_product(x, &mut self.potential);
    }
}
