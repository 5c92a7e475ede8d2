//! An operator on a grid, with the steps that smooth it.

use std::sync::Arc;

use num_complex::Complex64;
use rayon::prelude::*;

use super::algebra::{Preconditioner, Solver};
use super::blocks::Substitution;
use super::ilu::Incomplete;
use super::matrix::GridMatrix;
use super::patches::LocalSolves;
use super::scalar::{Scalar, add_multiple};
use super::sweep::LineSweep;
use super::unknowns::Unknowns;
use crate::Result;
use crate::method::{Auxiliary, Order, Relaxation, Step};

enum Action<T: Scalar> {
    Richardson,
    Preconditioned(Box<Preconditioner<T>>),
    Patches(LocalSolves<T>),
    Sweep(LineSweep<T>),
    Substitution(Box<Substitution<T>>),
    Incomplete(Incomplete<T>),
    Auxiliary(Box<AuxiliarySpace<T>>),
}

pub(crate) struct Relaxer<T: Scalar> {
    pub(super) operator: Arc<GridMatrix<T>>,
    /// Each distinct step, assembled once.
    actions: Vec<Action<T>>,
    schedules: Vec<Schedule>,
    /// Holds residuals.
    pub work: Vec<T>,
    /// Zero between sweeps.
    delta: Vec<T>,
}

/// The actions for a list of steps, in order. Each has the weight that Richardson's steps leave to the schedule, so that
/// those of a polynomial share one preconditioner.
type Schedule = Vec<(usize, Complex64)>;

/// The distinct steps of these lists, and the schedule of each list.
pub(super) fn distinct_steps(lists: &[&[Step]]) -> (Vec<Step>, Vec<Schedule>) {
    let (mut distinct, mut schedules) = (Vec::new(), vec![Schedule::new(); lists.len()]);
    for (steps, schedule) in lists.iter().zip(&mut schedules) {
        add_steps(steps, &mut distinct, schedule);
    }
    (distinct, schedules)
}

fn add_steps(steps: &[Step], distinct: &mut Vec<Step>, schedule: &mut Schedule) {
    for step in steps {
        let (step, weight) = match step {
            Step::Group(steps) => {
                add_steps(steps, distinct, schedule);
                continue;
            }
            Step::Richardson(weight) => (Step::Richardson(Complex64::ONE), *weight),
            Step::Preconditioned(weight, inverse) => (Step::Preconditioned(Complex64::ONE, inverse.clone()), *weight),
            step => (step.clone(), Complex64::ONE),
        };
        let index = distinct.iter().position(|known| *known == step).unwrap_or(distinct.len());
        if index == distinct.len() {
            distinct.push(step);
        }
        schedule.push((index, weight));
    }
}

impl<T: Scalar> Action<T> {
    fn new(step: &Step, operator: &GridMatrix<T>, singular: bool) -> Result<Self> {
        Ok(match step {
            Step::Richardson(_) => Self::Richardson,
            Step::Preconditioned(_, expression) => {
                let smoothing = |operator, steps: &[Step]| Relaxer::solver(operator, steps, singular);
                Self::Preconditioned(Box::new(Preconditioner::new(expression, operator, &smoothing)?))
            }
            Step::Relaxation(relaxation) => Self::of_relaxation(relaxation, operator, singular)?,
            Step::Patches(patches) => Self::Patches(LocalSolves::new(patches, operator, |_, _| {})?),
            Step::Schwarz(schwarz) => {
                Self::Substitution(Box::new(Substitution::of_schwarz(schwarz, operator, singular)?))
            }
            Step::Ilu(ilu) => Self::Incomplete(Incomplete::new(ilu, operator, singular)?),
            Step::Auxiliary(space) => Self::Auxiliary(Box::new(AuxiliarySpace::new(space, operator, singular)?)),
            Step::Group(_) => unreachable!("groups have been flattened"),
        })
    }

    fn of_relaxation(relaxation: &Relaxation, operator: &GridMatrix<T>, singular: bool) -> Result<Self> {
        let splitting = operator.splitting(relaxation)?;
        let blocks = relaxation.blocks(&operator.target.mesh.domain.fields);
        Ok(if let Some(blocks) = blocks.filter(|_| relaxation.order == Order::Simultaneous) {
            Self::Patches(LocalSolves::new(&blocks, &splitting, |_, _| {})?)
        } else if let Some(sweep) = LineSweep::new(relaxation, operator, &splitting) {
            Self::Sweep(sweep)
        } else {
            Self::Substitution(Box::new(Substitution::of_relaxation(relaxation, &splitting, singular)?))
        })
    }
}

impl<T: Scalar> Relaxer<T> {
    /// `singular` allows for matrices with a null space.
    pub fn new(operator: Arc<GridMatrix<T>>, lists: &[&[Step]], singular: bool) -> Result<Self> {
        let (steps, schedules) = distinct_steps(lists);
        let actions: Vec<Result<_>> = steps.par_iter().map(|step| Action::new(step, &operator, singular)).collect();
        let actions = actions.into_iter().collect::<Result<Vec<_>>>()?;
        let sweeps = actions.iter().any(|action| matches!(action, Action::Sweep(_)));
        let delta = if sweeps { operator.target.zeros() } else { Vec::new() };
        Ok(Self { work: operator.target.zeros(), operator, actions, schedules, delta })
    }

    fn solver(operator: GridMatrix<T>, steps: &[Step], singular: bool) -> Result<Solver<T>> {
        let mut smoother = Self::new(Arc::new(operator), &[steps], singular)?;
        Ok(Box::new(move |right| {
            let space = smoother.operator.target.clone();
            let mut solution = space.zeros();
            smoother.smooth(0, &mut solution, right)?;
            Ok(space.scatter(&space.gather(&solution)))
        }))
    }

    /// Applies list number `schedule` to A x = f.
    pub fn smooth(&mut self, schedule: usize, x: &mut [T], f: &mut [T]) -> Result<()> {
        for &(index, weight) in &self.schedules[schedule] {
            self.operator.target.progress().check()?;
            let action = &mut self.actions[index];
            if !matches!(action, Action::Sweep(_) | Action::Auxiliary(_)) {
                self.operator.residual(&mut self.work, f, x);
            }
            match action {
                Action::Richardson => add_multiple(x, T::from_complex(weight), &self.work),
                Action::Preconditioned(preconditioner) => {
                    preconditioner.correct(x, T::from_complex(weight), &self.work)?
                }
                Action::Patches(patches) => patches.correct(x, &self.work),
                Action::Substitution(substitution) => substitution.correct(x, &self.work),
                Action::Incomplete(factors) => factors.correct(x, &self.work),
                Action::Sweep(sweep) => sweep.relax(x, f, &mut self.delta),
                Action::Auxiliary(space) => space.correct(x, f)?,
            }
        }
        Ok(())
    }
}

struct AuxiliarySpace<T: Scalar> {
    prolongation: GridMatrix<T>,
    restriction: GridMatrix<T>,
    /// T A
    restricted_operator: GridMatrix<T>,
    smoother: Relaxer<T>,
    potential: Vec<T>,
    right: Vec<T>,
}

impl<T: Scalar> AuxiliarySpace<T> {
    fn new(space: &Auxiliary, operator: &GridMatrix<T>, singular: bool) -> Result<Self> {
        let (outer, inner) = (&operator.target, &Unknowns::new(&operator.target.mesh, &space.fields));
        let prolongation = GridMatrix::new(&space.prolongation, outer, inner)?.checked()?;
        let restriction = GridMatrix::new(&space.restriction, inner, outer)?.checked()?;
        let (restricted_operator, product) = if operator.stencil.is_some() {
            (
                GridMatrix::new(&space.restricted_operator, inner, outer)?,
                GridMatrix::new(&space.operator, inner, inner)?,
            )
        } else {
            let restricted = restriction.times(operator)?;
            let product = restricted.times(&prolongation)?;
            (restricted, product)
        };
        let smoother = Relaxer::new(Arc::new(product), &[&space.steps], singular)?;
        Ok(Self {
            prolongation,
            restriction,
            restricted_operator,
            smoother,
            potential: inner.zeros(),
            right: inner.zeros(),
        })
    }

    /// The right-hand side is T f − (T A) x: restricting the residual would leave the rounding of what cancels.
    fn correct(&mut self, x: &mut [T], f: &mut [T]) -> Result<()> {
        self.right.fill(T::default());
        self.restriction.add_product(&mut self.right, f);
        self.restricted_operator.subtract_product(&mut self.right, x);
        self.potential.fill(T::default());
        self.smoother.smooth(0, &mut self.potential, &mut self.right)?;
        self.prolongation.add_product(x, &mut self.potential);
        Ok(())
    }
}
