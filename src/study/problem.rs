//! A finite grid with its boundary and right-hand side.

use std::sync::Arc;

use num_complex::Complex64;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::check_count;
use crate::case::{Case, Depth};
use crate::formula::{Formula, SpatialFunction};
use crate::method::{Cell, Method, ORIGIN, cells, common_multiple};
use crate::solver::{Matrix, Mesh, Scalar, check_dirichlet};
use crate::{Error, Result};

/// Cells a side. Memory sets the limit in two and three dimensions.
const MAX_CELLS: usize = 1 << 24;

/// The boundary conditions of a finite grid.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Boundary {
    /// The unknowns on the boundary are zero; on edges that is n × u = 0.
    Dirichlet,
    /// Opposite sides are joined.
    Periodic,
}

/// Where the vector b comes from.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum RightHandSide {
    /// f = 1 in every field with Dirichlet boundaries, and a random solution with periodic ones.
    #[default]
    Standard,
    /// A formula in x, y and z for each field. b is the case's mass operator times their values.
    Formulas(Vec<String>),
    /// b = A x, with x uniform in (−1, 1).
    RandomSolution,
}

/// A linear system on the unit interval, square or cube.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Problem {
    /// Cells a side. This sets the parameter `h`.
    pub cells: usize,
    /// By default the case's own.
    pub boundary: Option<Boundary>,
    /// The right-hand side.
    pub rhs: RightHandSide,
    /// The seed of a random solution.
    pub seed: u64,
}

impl Problem {
    /// The standard problem on `cells` cells a side.
    pub fn new(cells: usize) -> Self {
        Self { cells, boundary: None, rhs: RightHandSide::Standard, seed: 0 }
    }
}

/// A problem whose defaults have been filled in.
pub(super) struct Setup {
    /// With the problem's `h`.
    pub case: Case,
    pub extent: Cell,
    pub boundary: Boundary,
    /// The formulas as typed, or `random-solution`.
    pub rhs_text: String,
    formulas: Option<Vec<SpatialFunction>>,
    seed: u64,
}

pub(super) fn extent(dimension: usize, cells: usize) -> Result<Cell> {
    check_count("the cells a side", cells, 2..=MAX_CELLS)?;
    Ok(std::array::from_fn(|axis| if axis < dimension { cells as i32 } else { 1 }))
}

/// Refuses a grid that the method's coarsening, periods or boundary needs do not fit.
pub(super) fn check_grid(method: &Method, cells: usize, boundary: Boundary) -> Result<()> {
    let coarsest =
        method.transfers.iter().fold(crate::method::Coarsening::NONE, |scale, t| scale.then(t.coarsening)).period();
    let multiple = common_multiple(if boundary == Boundary::Periodic { method.period_from(0) } else { coarsest });
    let least = if boundary == Boundary::Periodic {
        1
    } else {
        2 * coarsest.rectangle().into_iter().fold(1, i32::max) as usize
    };
    if !cells.is_multiple_of(multiple) || cells < least {
        return Err(Error::input(format!(
            "{cells} cells a side do not fit this method on {} level(s): use a multiple of {multiple}, such as {}",
            method.levels.len(),
            cells.max(least).next_multiple_of(multiple)
        )));
    }
    if boundary == Boundary::Dirichlet { check_dirichlet(method) } else { Ok(()) }
}

pub(super) fn random_vector<T: Scalar>(length: usize, seed: u64) -> Vec<T> {
    let mut rng = fastrand::Rng::with_seed(seed);
    (0..length).map(|_| T::from(2.0 * rng.f64() - 1.0)).collect()
}

impl Setup {
    pub fn new(case: &Case, problem: &Problem) -> Result<Self> {
        let extent = extent(case.dimension(), problem.cells)?;
        let case = case.on_unit_domain(problem.cells)?;
        let boundary = problem.boundary.unwrap_or(if case.is_periodic_by_default() {
            Boundary::Periodic
        } else {
            Boundary::Dirichlet
        });
        let fields = case.method(Depth::Finest)?.unknowns.len();
        let texts = match &problem.rhs {
            RightHandSide::Formulas(texts) if texts.len() != fields => {
                return Err(Error::input(format!(
                    "needs {fields} formula(s), one for each field, not {}",
                    texts.len()
                ))
                .under("rhs"));
            }
            RightHandSide::Formulas(texts) => Some(texts.clone()),
            RightHandSide::Standard if boundary == Boundary::Dirichlet => Some(vec!["1".to_owned(); fields]),
            _ => None,
        };
        let compile = |text: &String| case.scope().function(&Formula::parse(text)?);
        let formulas = texts
            .as_ref()
            .map(|texts| texts.iter().map(compile).collect::<Result<_>>())
            .transpose()
            .map_err(|e| e.under("rhs"))?;
        let rhs_text = texts.map_or("random-solution".into(), |texts| texts.join(","));
        Ok(Self { case, extent, boundary, rhs_text, formulas, seed: problem.seed })
    }

    pub fn is_periodic(&self) -> bool {
        self.boundary == Boundary::Periodic
    }

    pub fn widths(&self, method: &Method) -> [f64; 3] {
        method.mesh.unwrap_or([f64::from(self.extent[0]).recip(); 3])
    }

    /// Whether complex arithmetic may be needed.
    pub fn is_complex(&self, method: &Method) -> bool {
        !(method.is_real() && method.load.is_real() && self.formulas.iter().flatten().all(SpatialFunction::is_real))
    }

    /// The vector b.
    pub fn right_hand_side<T: Scalar>(
        &self,
        method: &Method,
        mesh: &Arc<Mesh>,
        operator: &Matrix<T>,
    ) -> Result<Vec<T>> {
        let Some(formulas) = &self.formulas else {
            return Ok(operator.apply(&random_vector(operator.shape().1, self.seed)));
        };
        let (fields, widths) = (&method.unknowns[..], self.widths(method));
        let reads_boundary = !mesh.periodic && method.load.reach() != ORIGIN;
        let mut values: Vec<T> = mesh.zeros(fields.len());
        for (field, formula) in formulas.iter().enumerate() {
            let position = method.fields[field].position;
            let mut sample = |cell: Cell| {
                let point: [f64; 3] =
                    std::array::from_fn(|axis| (f64::from(cell[axis]) + position[axis]) * widths[axis]);
                let value: Complex64 = formula.at(point);
                values[mesh.index(field, cell)] = T::from_complex(value);
                if !value.is_finite() || value.l1_norm() > 1e100 {
                    let cause = format!("has no finite value at the point {:?}", &point[..method.dimension]);
                    return Err(Error::input(cause).under(format_args!("rhs[{field}]")));
                }
                Ok(())
            };
            if reads_boundary {
                cells(closed_extent(method, mesh, field)).try_for_each(&mut sample)?;
            } else {
                mesh.cells_of(field).try_for_each(&mut sample)?;
            }
        }
        let mut b = mesh.zeros(fields.len());
        Matrix::new(&method.load, (mesh, fields), (mesh, fields)).add_product(&mut b, &mut values);
        Ok(mesh.gather(fields, &b))
    }
}

/// The points of a field in each direction, those on the boundary included.
pub(super) fn closed_extent(method: &Method, mesh: &Mesh, field: usize) -> Cell {
    std::array::from_fn(|axis| {
        mesh.cells[axis] + i32::from(axis < method.dimension && !method.fields[field].is_staggered(axis))
    })
}
