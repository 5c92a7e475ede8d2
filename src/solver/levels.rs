//! The operators and transfers of a method on a domain.

use std::sync::Arc;

use super::domain::FiniteDomain;
use super::grid::LevelGrid;
use super::matrix::GridMatrix;
use super::scalar::Scalar;
use super::unknowns::Unknowns;
use crate::Result;
use crate::method::{Method, Stencil, Step};

pub(crate) struct Levels<T> {
    /// From fine to coarse.
    pub operators: Vec<Arc<GridMatrix<T>>>,
    /// P and R below each level but the last.
    pub transfers: Vec<[GridMatrix<T>; 2]>,
}

impl<T: Scalar> Levels<T> {
    pub fn new(method: &Method, domain: &FiniteDomain) -> Result<Self> {
        let stencils = (method.levels.iter().flat_map(|level| level.steps().flat_map(Step::stencils)))
            .chain(method.levels.iter().map(|level| &level.operator))
            .chain(method.transfers.iter().flat_map(|transfer| [&transfer.prolongation, &transfer.restriction]))
            .chain(method.operators.iter().map(|(_, stencil)| stencil))
            .chain([&method.load]);
        let (margin, domain) = (stencils.flat_map(Stencil::reach).fold(1, i32::max), Arc::new(domain.clone()));
        let mut levels = Self { operators: Vec::new(), transfers: Vec::new() };
        for (index, level) in method.levels.iter().enumerate() {
            let above = levels.operators.last().map(|finer| (finer, &method.transfers[index - 1]));
            let finer = above.map(|(finer, transfer)| (&*finer.target.mesh, transfer.coarsening));
            let mut mesh = LevelGrid::new(&domain, finer, margin)?;
            level.medium.as_deref().map_or(Ok(()), |medium| mesh.fill(medium))?;
            let space = &Unknowns::new(&Arc::new(mesh), &level.unknowns);
            let mut product = None;
            if let Some((finer, transfer)) = above {
                let prolongation = GridMatrix::new(&transfer.prolongation, &finer.target, space)?;
                let restriction = GridMatrix::new(&transfer.restriction, space, &finer.target)?;
                if level.galerkin && !domain.plain {
                    product = Some(restriction.times(finer)?.times(&prolongation)?);
                }
                levels.transfers.push([prolongation, restriction]);
            }
            let operator = product.map_or_else(|| GridMatrix::new(&level.operator, space, space), Ok)?;
            levels.operators.push(Arc::new(operator.checked()?));
        }
        Ok(levels)
    }
}
