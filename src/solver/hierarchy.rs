//! The cycle of a method on a domain.

use std::sync::Arc;

use super::direct::Direct;
use super::domain::FiniteDomain;
use super::levels::Levels;
use super::matrix::GridMatrix;
use super::scalar::{Scalar, norm};
use super::smoother::Relaxer;
use super::unknowns::Unknowns;
use crate::Result;
use crate::method::{CycleShape, Method};

/// A level above the coarsest.
struct SmoothedLevel<T: Scalar> {
    smoother: Relaxer<T>,
    /// The steps before and after.
    counts: [usize; 2],
    restriction: GridMatrix<T>,
    prolongation: GridMatrix<T>,
    /// The correction and the right-hand side on the next level.
    coarse: [Vec<T>; 2],
}

struct Coarsest<T: Scalar> {
    space: Unknowns,
    factors: Direct<T>,
}

pub(crate) struct Hierarchy<T: Scalar> {
    /// A on the finest level.
    pub operator: Arc<GridMatrix<T>>,
    stages: Vec<SmoothedLevel<T>>,
    coarsest: Coarsest<T>,
    shape: CycleShape,
    /// The iterate and the right-hand side.
    vectors: [Vec<T>; 2],
}

impl<T: Scalar> Hierarchy<T> {
    /// `singular` allows for matrices with a null space.
    pub fn new(method: &Method, domain: &FiniteDomain, singular: bool) -> Result<Self> {
        let Levels { operators, transfers } = Levels::new(method, domain)?;
        let last = &operators[transfers.len()];
        let stage = |(index, [prolongation, restriction]): (usize, [GridMatrix<T>; 2])| {
            let level = &method.levels[index];
            let smoother = Relaxer::new(Arc::clone(&operators[index]), &[&level.pre, &level.post], singular)
                .map_err(|error| Method::on_level(error, index))?;
            let coarse = [(); 2].map(|()| restriction.target.zeros());
            Ok(SmoothedLevel { smoother, counts: level.counts, restriction, prolongation, coarse })
        };
        let stages = transfers.into_iter().enumerate().map(stage).collect::<Result<_>>()?;
        let factors = Direct::new(last.target.count(), &last.triplets()?, singular, &domain.progress)?;
        let (coarsest, operator) = (Coarsest { space: last.target.clone(), factors }, Arc::clone(&operators[0]));
        let vectors = [(); 2].map(|()| operator.target.zeros());
        Ok(Self { operator, stages, coarsest, shape: method.cycle.shape, vectors })
    }

    /// Whether the coarsest matrix has a null space.
    pub fn is_singular(&self) -> bool {
        self.coarsest.factors.is_singular
    }

    /// Sets the iterate x and the right-hand side f, from vectors without margins. `None` is zero.
    pub fn start(&mut self, x: Option<&[T]>, f: Option<&[T]>) {
        for (target, source) in self.vectors.iter_mut().zip([x, f]) {
            match source {
                Some(source) => self.operator.target.scatter_into(source, target),
                None => target.fill(T::default()),
            }
        }
    }

    pub fn cycle(&mut self) -> Result<()> {
        self.operator.target.progress().check()?;
        let [x, f] = &mut self.vectors;
        descend(&mut self.stages, &self.coarsest, self.shape, x, f)
    }

    pub fn iterate(&self) -> Vec<T> {
        self.operator.target.gather(&self.vectors[0])
    }

    /// One cycle from x.
    pub fn apply(&mut self, x: Option<&[T]>, f: Option<&[T]>) -> Result<Vec<T>> {
        self.start(x, f);
        self.cycle()?;
        Ok(self.iterate())
    }

    /// ‖f − A x‖, with room for the residual in `work`.
    pub(super) fn residual_norm(&mut self, work: &mut Vec<T>) -> f64 {
        let [x, f] = &mut self.vectors;
        work.clone_from(f);
        self.operator.subtract_product(work, x);
        self.operator.target.lines().fold(0.0, |total, line| norm(&work[line]).hypot(total))
    }
}

fn descend<T: Scalar>(
    stages: &mut [SmoothedLevel<T>],
    coarsest: &Coarsest<T>,
    shape: CycleShape,
    x: &mut [T],
    f: &mut [T],
) -> Result<()> {
    let Some((SmoothedLevel { smoother, counts, restriction, prolongation, coarse }, below)) = stages.split_first_mut()
    else {
        let mut values = coarsest.space.gather(f);
        coarsest.factors.solve(&mut values);
        coarsest.space.scatter_into(&values, x);
        return Ok(());
    };
    (0..counts[0]).try_for_each(|_| smoother.smooth(0, x, f))?;
    smoother.operator.residual(&mut smoother.work, f, x);
    coarse.iter_mut().for_each(|vector| vector.fill(T::default()));
    let [correction, right] = coarse;
    restriction.add_product(right, &mut smoother.work);
    for &shape in (if below.is_empty() { CycleShape::V } else { shape }).coarse_cycles() {
        descend(below, coarsest, shape, correction, right)?;
    }
    prolongation.add_product(x, correction);
    (0..counts[1]).try_for_each(|_| smoother.smooth(1, x, f))
}
