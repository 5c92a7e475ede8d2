//! Solving a problem with the method.

use std::time::Instant;

use num_complex::Complex64;
use schemars::JsonSchema;
use serde::Serialize;

use super::check_count;
use super::command::grid::Krylov;
use super::command::{Evaluate, Solve};
use super::problem::{Setup, shape};
use super::staggered::vector_fields;
use crate::case::Case;
use crate::error::Keyed;
use crate::method::{Cell, Component, Coupling, cells, plus, volume};
use crate::solver::{
    Boundary, Budget, GMRES_RESTART, Hierarchy, Outcome, Scalar, Stall, Stop, Tally, Unknowns, gmres, misfit,
    remove_constants, stationary,
};
use crate::{Error, Result};

const MAX_ITERATIONS: usize = 100_000;

/// The result of a solve, converged or not.
#[derive(Clone, Debug, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct Solution {
    /// The cycles that were done.
    pub iterations: usize,
    /// Whether the tolerance was reached.
    pub converged: bool,
    /// Why the iteration ended.
    pub outcome: Outcome,
    /// Whether it was given up before the limit, by the option `stop-at-stall`.
    pub stalled: bool,
    /// ‖b − Ax‖/‖b‖ at the start and after each iteration.
    pub residuals: Vec<f64>,
    /// The order of the matrix, which leaves out a Dirichlet boundary.
    pub unknowns: usize,
    /// Cells along the first side.
    pub cells: usize,
    /// Cells in each direction.
    pub shape: Vec<usize>,
    /// The grids in the cycle.
    pub grids: usize,
    /// The boundary condition, or `Mixed`.
    pub boundary: Boundary,
    /// The boundary conditions in full, as [`Boundaries`](crate::Boundaries) writes them.
    pub boundaries: String,
    /// The formulas of the right-hand side, or `random-solution`.
    pub rhs: String,
    /// The time to assemble.
    pub setup_seconds: f64,
    /// The time to iterate.
    pub solve_seconds: f64,
    /// Reasons to doubt that the result is what was meant.
    pub warnings: Vec<String>,
    /// The last iterate.
    #[serde(skip)]
    pub fields: Vec<SolutionField>,
}

/// One field of a solution, or one component of finite elements, on a regular grid of points that includes the boundary.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SolutionField {
    /// The field's name.
    pub name: String,
    /// Where in a cell its unknown lies, from 0 to 1 by direction.
    pub position: Vec<f64>,
    /// The first point.
    pub origin: Vec<f64>,
    /// The distance between points, by direction.
    pub spacing: Vec<f64>,
    /// The step from one point to the next in each direction, as a vector. On a rectangular lattice it lies along
    /// that axis.
    pub steps: Vec<Vec<f64>>,
    /// The number of points, by direction.
    pub shape: Vec<usize>,
    /// The values, x fastest. On SAFE's edges they are tangential components, not line integrals.
    pub values: Vec<Complex64>,
    /// The vector that it is a component of, and its direction.
    pub(crate) vector: Option<(String, usize)>,
}

impl Case {
    pub(super) fn run_solve(&self, options: &Solve, seed: u64) -> Result<Solution> {
        check_count("the iteration limit", options.iteration_limit(), 1..=MAX_ITERATIONS)?;
        let tolerance = options.tolerance.evaluate(self).within("tolerance")?.unwrap_or(Solve::TOLERANCE);
        if !(tolerance > 0.0 && tolerance < 1.0) {
            return Err(Error::input(format!("the tolerance must lie between 0 and 1, not {tolerance:?}")));
        }
        let started = Instant::now();
        let setup = Setup::new(self, &options.problem(), seed, None)?;
        self.check_smoother(&setup.method)?;
        let run = if setup.is_complex() { run::<Complex64> } else { run::<f64> };
        let mut solution = run(&setup, options, tolerance, started)?;
        solution.warnings.splice(..0, self.doubts(&setup.method, &|case| setup.fingerprint(case))?);
        Ok(solution)
    }
}

fn run<T: Scalar>(setup: &Setup, options: &Solve, tolerance: f64, started: Instant) -> Result<Solution> {
    let ([longest, shortest], Setup { method, domain, .. }) = (GMRES_RESTART, setup);
    let uses_gmres = options.krylov == Some(Krylov::Gmres);
    let room = Budget::new(method, domain, size_of::<T>() > 8).check(if uses_gmres { 2 * shortest + 4 } else { 0 })?;
    let restart = (room.saturating_sub(4) / 2).clamp(shortest, longest);

    let mut hierarchy =
        Hierarchy::<T>::new(method, domain, domain.may_be_singular).map_err(|error| setup.case.locate(error))?;
    let b = setup.right_hand_side(&hierarchy.operator)?;
    let setup_seconds = started.elapsed().as_secs_f64();
    let mut stop = Stop {
        tolerance,
        max_iterations: options.iteration_limit(),
        stall: options.stop_at_stall.then_some(if uses_gmres { Stall::GMRES } else { Stall::STATIONARY }),
        residuals: Vec::new(),
        progress: &domain.progress,
    };
    let (mut x, outcome) = if uses_gmres {
        gmres(&mut hierarchy, &b, restart, &mut stop)
    } else {
        stationary(&mut hierarchy, &b, &mut stop)
    }?;
    let (solve_seconds, iterations) =
        (started.elapsed().as_secs_f64() - setup_seconds, stop.residuals.len().saturating_sub(1));

    if hierarchy.is_singular() && outcome != Outcome::Converged {
        if let Some(misfit) = misfit(&mut hierarchy, &b)? {
            return Err(Error::input(format!(
                "there is no solution: with these boundaries the operator has a null space, and the right-hand side is \
                 not in its range, so the relative residual stays at {misfit:.1e}. For Neumann or periodic boundaries, \
                 and in the continuity equation of an enclosed flow, f must have the mean zero"
            ))
            .under("rhs"));
        }
    } else if hierarchy.is_singular() && !domain.is_periodic() {
        remove_constants(&hierarchy.operator, &mut x)?;
    }

    let mut warnings = Vec::new();
    if uses_gmres && restart < longest && iterations > restart {
        warnings.push(format!(
            "for lack of memory, GMRES was restarted every {restart} iterations instead of every {longest}"
        ));
    }
    if method.transfers.is_empty() {
        warnings.push("this grid cannot be coarsened, so it was solved directly".into());
    }
    let space = hierarchy.operator.target.clone();
    drop((hierarchy, b));
    Ok(Solution {
        iterations,
        converged: outcome == Outcome::Converged,
        outcome,
        stalled: outcome == Outcome::IterationLimit && iterations < options.iteration_limit(),
        residuals: stop.residuals,
        unknowns: x.len(),
        cells: domain.cells[0] as usize,
        shape: shape(domain),
        grids: method.levels.len(),
        boundary: setup.boundaries.summary(),
        boundaries: setup.boundaries.to_string(),
        rhs: setup.rhs_text.clone(),
        setup_seconds,
        solve_seconds,
        warnings,
        fields: fields(setup, &space, &space.scatter(&x))?,
    })
}

fn fields<T: Scalar>(setup: &Setup, space: &Unknowns, x: &[T]) -> Result<Vec<SolutionField>> {
    let (method, mesh, lattice, dimension) = (&setup.method, &space.mesh, setup.lattice(), setup.method.dimension);
    let of_component = |component: &Component| {
        let (points, position) = (component.points as i32, component.position);
        let extent: Cell = std::array::from_fn(|axis| match axis < dimension {
            true => points * setup.domain.cells[axis] + i32::from(position[axis] == 0.0),
            false => 1,
        });
        let mut rows = vec![Vec::new(); component.points.pow(dimension as u32)];
        component.values.entries().iter().for_each(|(c, weight)| rows[c.row].push((c, weight.rounded().re)));
        let value = |point: Cell| {
            let (cell, [i, j, k]) = (point.map(|k| k / points), point.map(|k| k % points));
            let term = |&(c, weight): &(&Coupling, f64)| -> Option<Complex64> {
                Some(x[mesh.index(c.column, mesh.locate(c.column, plus(cell, c.shift))?)].times(weight).into())
            };
            rows[(i + points * (j + points * k)) as usize].iter().filter_map(term).sum()
        };
        let lattice = lattice.stretched([f64::from(points).recip(); 3]);
        let mut tally = Tally::new(space.progress(), volume(extent));
        let mut values = Vec::with_capacity(volume(extent));
        for point in cells(extent) {
            tally.count()?;
            values.push(value(point));
        }
        Ok(SolutionField {
            name: component.name.clone(),
            position: position[..dimension].to_vec(),
            origin: lattice.point(position)[..dimension].to_vec(),
            spacing: (0..dimension).map(|axis| lattice.length(axis)).collect(),
            steps: lattice.vectors()[..dimension].iter().map(|step| step[..dimension].to_vec()).collect(),
            shape: extent[..dimension].iter().map(|&points| points as usize).collect(),
            values,
            vector: component.vector.clone(),
        })
    };
    let mut fields = method.components.iter().map(of_component).collect::<Result<Vec<SolutionField>>>()?;
    for (axis, field) in vector_fields(&setup.case, method).into_iter().flatten().enumerate() {
        fields[field].vector = Some((String::new(), axis));
    }
    Ok(fields)
}
