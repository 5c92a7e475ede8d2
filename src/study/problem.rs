//! A finite grid with its boundary and right-hand side.

use std::sync::Arc;

use num_complex::Complex64;

use super::check_count;
use super::command::{Export, Given};
use super::doubts::Fingerprint;
use crate::case::{Case, Depth};
use crate::formula::{Formula, SpatialFunction};
use crate::method::{Cell, Coarsening, Lattice, Method, ORIGIN};
pub use crate::solver::Boundary;
use crate::solver::{Boundaries, FiniteDomain, GridMatrix, Hierarchy, Scalar, Unknowns, random_vector};
use crate::spelling::canonical;
use crate::{Error, Result};

/// Cells a side. Memory sets the limit in two and three dimensions.
const MAX_CELLS: usize = 1 << 24;

/// A problem whose defaults have been filled in, with the method on its grids.
pub(super) struct Setup {
    /// With the problem's `h`.
    pub case: Case,
    pub method: Method,
    pub domain: FiniteDomain,
    pub boundaries: Boundaries,
    /// The formulas as typed, or `random-solution`.
    pub rhs_text: String,
    formulas: Option<Vec<SpatialFunction>>,
    seed: u64,
}

/// The cells in each direction, from one number or one for each.
pub(super) fn extent(dimension: usize, shape: &[usize]) -> Result<Cell> {
    if shape.len() != 1 && shape.len() != dimension {
        let cause = format!("needs one number, or one for each of {dimension} direction(s), not {}", shape.len());
        return Err(Error::input(cause).under("cells"));
    }
    shape.iter().try_for_each(|&cells| check_count("the cells a side", cells, 2..=MAX_CELLS))?;
    Ok(std::array::from_fn(|axis| if axis < dimension { shape[axis % shape.len()] as i32 } else { 1 }))
}

pub(super) fn shape(domain: &FiniteDomain) -> Vec<usize> {
    domain.cells[..domain.dimension].iter().map(|&cells| cells as usize).collect()
}

/// Refuses a grid that the method's coarsening or periods do not fit. Between walls, two coarsest cells must.
pub(super) fn check_grid(method: &Method, domain: &FiniteDomain) -> Result<()> {
    let coarsest = method.transfers.iter().fold(Coarsening::NONE, |scale, next| scale.then(next.coarsening)).period();
    let (shape, period) = (shape(domain), method.period_from(0));
    // The cells along an axis must be a multiple of the first number, and at least the second.
    let need = |axis: usize| match domain.periodic[axis] {
        true => (period.rectangle()[axis] as usize, 1),
        false => (coarsest.rectangle()[axis] as usize, 2 * coarsest.rectangle()[axis] as usize),
    };
    let fits = |axis: usize| shape[axis].is_multiple_of(need(axis).0) && shape[axis] >= need(axis).1;
    let Some(axis) = (0..shape.len()).find(|&axis| !fits(axis)) else { return Ok(()) };
    let (side, (multiple, least)) = if shape.iter().all(|&cells| cells == shape[0]) {
        ("a side", (0..shape.len()).map(need).fold((1, 1), |a, b| (num_integer::lcm(a.0, b.0), a.1.max(b.1))))
    } else {
        (["along x", "along y", "along z"][axis], need(axis))
    };
    let (cells, levels) = (shape[axis], method.levels.len());
    let next = cells.max(least).next_multiple_of(multiple);
    Err(Error::input(if cells < least {
        format!("{cells} cells {side} are too few for this method on {levels} level(s): use at least {next}")
    } else {
        format!(
            "{cells} cells {side} do not fit this method on {levels} level(s): use a multiple of {multiple}, such as {next}"
        )
    }))
}

impl Setup {
    /// Without a `depth`, the method has as many levels as a solve takes.
    pub fn new(case: &Case, problem: &Export, seed: u64, depth: Option<Depth>) -> Result<Self> {
        let shape = problem.shape(case)?;
        let (extent, case) = (extent(case.dimension(), &shape)?, case.on_unit_domain(shape[0])?);
        let boundaries = problem.boundary.clone().unwrap_or_else(|| case.boundaries());
        let method = match depth {
            Some(depth) => case.method(depth)?,
            None => case.deepest_method(extent, boundaries.periodic(case.dimension())?)?,
        };
        let domain = FiniteDomain::new(&method, extent, &boundaries, &case.progress)?;
        check_grid(&method, &domain)?;

        let fields = method.components.len();
        let texts = match problem.rhs.as_ref().map(Given::parsed).transpose()?.map(Vec::as_slice) {
            Some([word]) if canonical(word) == "random-solution" => None,
            Some(texts) if texts.len() != fields => {
                let kind = if method.groups.is_empty() { "field" } else { "component" };
                let cause = format!("needs {fields} formula(s), one for each {kind}, not {}", texts.len());
                return Err(Error::input(cause).under("rhs"));
            }
            Some(texts) => Some(texts.to_vec()),
            None => domain.is_held.then(|| vec!["1".to_owned(); fields]),
        };
        let compile = |text: &String| case.scope().function(&Formula::parse(text)?);
        let formulas = texts
            .as_ref()
            .map(|texts| texts.iter().map(compile).collect::<Result<_>>())
            .transpose()
            .map_err(|e| e.under("rhs"))?;
        let rhs_text = texts.map_or("random-solution".into(), |texts| texts.join(","));
        Ok(Self { case, method, domain, boundaries, rhs_text, formulas, seed })
    }

    /// What one cycle of another `case` does to a fixed vector, with this mesh width but on a few cells. The levels
    /// that are left out repeat the last ones.
    pub fn fingerprint(&self, case: &Case) -> Result<Fingerprint> {
        let case = case.on_unit_domain(self.domain.cells[0] as usize)?;
        let asked = if case.choices.has_option("levels") { case.levels()? } else { self.method.levels.len() };
        let listed = case.resolved().cycle.coarser.map_or(0, |list| list.len());
        let method = case.method(Depth::Levels(asked.min(listed.max(1) + 2)))?;
        let period = method.period_from(0).rectangle();
        let cells = std::array::from_fn(|axis| if axis < method.dimension { (2 * period[axis]).max(4) } else { 1 });
        let domain = FiniteDomain::new(&method, cells, &self.boundaries, &case.progress)?;
        let mut hierarchy = Hierarchy::<Complex64>::new(&method, &domain, domain.may_be_singular)?;
        let start = random_vector(hierarchy.operator.target.count(), 0);
        let fingerprint = Fingerprint::of(&method).with_numbers([asked as f64]).with_stencil(&method.load);
        Ok(fingerprint.with_stencil(&method.finest().operator).with_vector(hierarchy.apply(Some(&start), None)?))
    }

    /// The edges of the finest cells.
    pub fn lattice(&self) -> Lattice {
        let width = if self.method.mesh.is_some() { 1.0 } else { f64::from(self.domain.cells[0]).recip() };
        self.method.lattice.stretched([width; 3])
    }

    /// Whether complex arithmetic may be needed.
    pub fn is_complex(&self) -> bool {
        let method = &self.method;
        !(method.is_real() && method.load.is_real() && self.formulas.iter().flatten().all(SpatialFunction::is_real))
    }

    /// The vector b.
    pub fn right_hand_side<T: Scalar>(&self, operator: &GridMatrix<T>) -> Result<Vec<T>> {
        let (method, space, lattice) = (&self.method, &operator.target, self.lattice());
        let Some(formulas) = &self.formulas else {
            return Ok(operator.apply(&random_vector(space.count(), self.seed)));
        };
        // f need have no value on the walls, unless the mass operator reads it there.
        let points = match method.load.reach() {
            ORIGIN => space.clone(),
            _ => Unknowns::new(&Arc::new(space.mesh.closed()), &space.fields),
        };
        let mut values: Vec<T> = points.zeros();
        let mut tally = points.tally();
        for (place, field, cell) in points.unknowns() {
            tally.count()?;
            let position = method.fields[field].position;
            let point = lattice.point(std::array::from_fn(|axis| f64::from(cell[axis]) + position[axis]));
            let weights = method.components.iter().map(|component| component.weights[field]).enumerate();
            for (index, weight) in weights.filter(|&(_, weight)| weight != 0.0) {
                let value: Complex64 = formulas[index].at(point);
                if !value.is_finite() || value.l1_norm() > 1e100 {
                    let cause = format!("has no finite value at the point {:?}", &point[..method.dimension]);
                    return Err(Error::input(cause).under(format_args!("rhs[{index}]")));
                }
                values[place] += T::from_complex(value * weight);
            }
        }
        let mut b = space.zeros();
        GridMatrix::new(&method.load, space, &points)?.checked()?.add_product(&mut b, &mut values);
        Ok(space.gather(&b))
    }
}
