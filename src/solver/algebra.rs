//! Operator algebra with inverses, done with the matrices of one grid.
//!
//! Every matrix acts on one space, which has the smoothed fields first and then all others that the expression names.

use nalgebra::DMatrix;
use num_complex::Complex64;

use super::arnoldi::spectral_radius;
use super::blocks::Substitution;
use super::direct::Direct;
use super::matrix::GridMatrix;
use super::ordered::turn;
use super::scalar::{Scalar, add_multiple, by_parts, random_vector};
use super::sparse::{RowEntry, Sparse};
use super::unknowns::Unknowns;
use crate::method::{Cell, Expression, Folded, ORIGIN, Stencil, Step, UNIT, invert_dense};
use crate::{Error, Result};

/// The steps of Arnoldi's method for ρ(BA). They leave it about 0.1% low where the spectrum is dense.
pub(super) const RADIUS_STEPS: usize = 30;

/// Gives the approximate solution for a right-hand side.
pub(super) type Solver<T> = Box<dyn FnMut(&mut [T]) -> Result<Vec<T>> + Send>;

/// Makes the solver that some steps are, from a first guess of zero.
pub(super) type MakeSolver<'a, T> = &'a dyn Fn(GridMatrix<T>, &[Step]) -> Result<Solver<T>>;

/// An expression whose matrices have been multiplied out, as far as no inverse stands between them.
enum LinearMap<T: Scalar> {
    Matrix(Sparse<T>),
    Sum(Box<[Self; 2]>),
    /// The second acts first.
    Product(Box<[Self; 2]>),
    Inverse(Box<Self>),
    /// On these fields.
    Solver(Vec<usize>, Solver<T>),
}

pub(super) struct Preconditioner<T: Scalar> {
    space: Unknowns,
    map: LinearMap<T>,
}

struct Algebra<'a, T> {
    space: &'a Unknowns,
    operator: Sparse<T>,
    /// The operator's, on a periodic grid with constant coefficients.
    stencil: Option<&'a Stencil>,
    smoothing: MakeSolver<'a, T>,
}

impl<T: Scalar> Preconditioner<T> {
    pub fn new(expression: &Expression, operator: &GridMatrix<T>, smoothing: MakeSolver<T>) -> Result<Self> {
        let mut fields = operator.target.fields.to_vec();
        for node in expression.nodes() {
            let Expression::Stencil(stencil) = node else { continue };
            for field in stencil.row_fields().into_iter().chain(stencil.column_fields()) {
                if !fields.contains(&field) {
                    fields.push(field);
                }
            }
        }
        let space = Unknowns::new(&operator.target.mesh, &fields);
        let stencil = operator.uniform_stencil().filter(|_| space.mesh.domain.is_periodic());
        let algebra = Algebra { space: &space, operator: operator.sparse()?.widened(&space)?, stencil, smoothing };
        let map = algebra.factorised(algebra.map(expression)?)?;
        Ok(Self { space, map })
    }

    /// x ← x + ω B r
    pub fn correct(&mut self, x: &mut [T], weight: T, r: &[T]) -> Result<()> {
        let mut right = self.space.zeros();
        right[..r.len()].copy_from_slice(r);
        add_multiple(x, weight, &self.map.apply(right)?);
        Ok(())
    }
}

impl<T: Scalar> LinearMap<T> {
    fn apply(&mut self, mut x: Vec<T>) -> Result<Vec<T>> {
        match self {
            Self::Matrix(matrix) => {
                let mut y = vec![T::default(); x.len()];
                matrix.add_product(&mut y, &x, false);
                Ok(y)
            }
            Self::Sum(terms) => {
                let mut y = terms[0].apply(x.clone())?;
                add_multiple(&mut y, T::from(1.0), &terms[1].apply(x)?);
                Ok(y)
            }
            Self::Product(factors) => factors.iter_mut().rev().try_fold(x, |x, factor| factor.apply(x)),
            Self::Solver(_, solve) => solve(&mut x),
            Self::Inverse(_) => unreachable!("inverses have been factorised"),
        }
    }

    /// The fields that it gives.
    fn fields(&self) -> Vec<usize> {
        let mut fields = match self {
            Self::Matrix(matrix) => {
                let filled =
                    matrix.target.lines().filter(|line| line.clone().any(|place| !matrix.row(place).is_empty()));
                filled.map(|line| matrix.target.unknown(line.start).0).collect()
            }
            Self::Sum(terms) => terms.iter().flat_map(Self::fields).collect(),
            Self::Product(factors) => factors[0].fields(),
            Self::Inverse(inner) => inner.fields(),
            Self::Solver(fields, _) => fields.clone(),
        };
        fields.sort_unstable();
        fields.dedup();
        fields
    }

    fn times(self, other: Self) -> Result<Self> {
        Ok(match (self, other) {
            (Self::Matrix(a), Self::Matrix(b)) => Self::Matrix(a.times(&b)?),
            (a, b) => Self::Product(Box::new([a, b])),
        })
    }

    fn transposed(self) -> Result<Self> {
        let both = |[a, b]: [Self; 2]| Ok(Box::new([b.transposed()?, a.transposed()?]));
        Ok(match self {
            Self::Matrix(matrix) => Self::Matrix(matrix.transposed()?),
            Self::Sum(terms) => Self::Sum(both(*terms)?),
            Self::Product(factors) => Self::Product(both(*factors)?),
            Self::Inverse(inner) => Self::Inverse(Box::new(inner.transposed()?)),
            Self::Solver(..) => return Err(Error::input("a smoother has no transpose here")),
        })
    }

    fn matrix(self) -> Result<Sparse<T>> {
        let Self::Matrix(matrix) = self else {
            return Err(Error::input("a stencil is needed here, and an inverse is none unless it stays within a cell"));
        };
        Ok(matrix)
    }
}

impl<T: Scalar> Algebra<'_, T> {
    fn identity(&self, fields: &[usize], factor: Complex64) -> Result<LinearMap<T>> {
        Sparse::new(&Stencil::identity(fields).scaled(factor), self.space, self.space).map(LinearMap::Matrix)
    }

    fn map(&self, expression: &Expression) -> Result<LinearMap<T>> {
        Ok(match expression {
            Expression::Operator => LinearMap::Matrix(self.operator.clone()),
            Expression::Stencil(stencil) => LinearMap::Matrix(Sparse::new(stencil, self.space, self.space)?),
            Expression::Part(part, inner) => {
                LinearMap::Matrix(self.map(inner)?.matrix()?.weighted(|c| f64::from(part.contains(c)).into())?)
            }
            Expression::Scaled(factor, inner) => {
                let inner = self.map(inner)?;
                self.identity(&inner.fields(), *factor)?.times(inner)?
            }
            Expression::Transposed(inner) => self.map(inner)?.transposed()?,
            Expression::Sum(terms) => match [self.map(&terms[0])?, self.map(&terms[1])?] {
                [LinearMap::Matrix(a), LinearMap::Matrix(b)] => LinearMap::Matrix(a.plus(&b)?),
                terms => LinearMap::Sum(Box::new(terms)),
            },
            Expression::Product(factors) => self.map(&factors[0])?.times(self.map(&factors[1])?)?,
            Expression::Inverse(inner) => match self.map(inner)? {
                LinearMap::Matrix(matrix) if all_shifts(&matrix, |shift| shift == ORIGIN) => {
                    LinearMap::Matrix(inverse_within_cells(&matrix)?)
                }
                LinearMap::Inverse(inner) => *inner,
                inner => LinearMap::Inverse(Box::new(inner)),
            },
            Expression::Normalised(inner) => {
                let mut inner = self.factorised(self.map(inner)?)?;
                let radius = self.preconditioned_radius(&mut inner)?;
                self.identity(&inner.fields(), radius.recip().into())?.times(inner)?
            }
            Expression::Smoothed { fields, operator, steps } => {
                // A step such as ILU has its periodic form only for a stencil.
                let operator = match self.stencil {
                    Some(stencil) => {
                        GridMatrix::new(&Folded::new(operator, stencil)?.stencil()?, self.space, self.space)?
                    }
                    None => self.map(operator)?.matrix()?.into(),
                };
                let solver = LinearMap::Solver(fields.clone(), (self.smoothing)(operator, steps)?);
                solver.times(self.identity(fields, Complex64::ONE)?)?
            }
        })
    }

    /// An estimate of ρ(BA) for the preconditioner B.
    fn preconditioned_radius(&self, preconditioner: &mut LinearMap<T>) -> Result<f64> {
        let space = self.space;
        let mut product = |x: &[T]| {
            let mut image = space.zeros();
            self.operator.add_product(&mut image, &space.scatter(x), false);
            Ok(space.gather(&preconditioner.apply(image)?))
        };
        let start = random_vector(space.count(), 0);
        match spectral_radius(|x| by_parts(x, &mut product), start, RADIUS_STEPS, space.progress())?.value {
            radius if radius.is_normal() => Ok(radius),
            _ => Err(Error::input("the preconditioned matrix has no largest eigenvalue to scale by; give `bounds`")),
        }
    }

    /// The same with a solver for each inverse. One that is singular is solved outside its null space.
    fn factorised(&self, map: LinearMap<T>) -> Result<LinearMap<T>> {
        let both = |[a, b]: [LinearMap<T>; 2]| Ok(Box::new([self.factorised(a)?, self.factorised(b)?]));
        let inner = match map {
            LinearMap::Sum(terms) => return both(*terms).map(LinearMap::Sum),
            LinearMap::Product(factors) => return both(*factors).map(LinearMap::Product),
            LinearMap::Inverse(inner) => *inner,
            map => return Ok(map),
        };
        let (fields, space) = (inner.fields(), self.space.clone());
        let is_triangular = |&signs: &Cell| match &inner {
            LinearMap::Matrix(matrix) => all_shifts(matrix, |shift| turn(shift, [0, 1, 2], signs) <= ORIGIN),
            _ => false,
        };
        if let Some(signs) = [UNIT, [-1; 3]].into_iter().find(is_triangular) {
            let turn_of = |field: usize, cell: Cell| fields.contains(&field).then(|| turn(cell, [0, 1, 2], signs));
            let factors = Substitution::in_turns(&inner.matrix()?.into(), turn_of, Complex64::ONE, true)?;
            let solve = move |right: &mut [T]| {
                let mut solution = space.zeros();
                factors.correct(&mut solution, right);
                Ok(solution)
            };
            return Ok(LinearMap::Solver(fields, Box::new(solve)));
        }
        let mut system = Bordered { numbers: space.numbering(), count: space.count(), blocks: 1, entries: Vec::new() };
        self.border(&mut system, [0, 0], &inner)?;
        let order = system.blocks * system.count;
        let factors = Direct::new(order, &system.entries, true, space.progress())?;
        let solve = move |right: &mut [T]| {
            let mut values = space.gather(right);
            values.resize(order, T::default());
            factors.solve(&mut values);
            Ok(space.scatter(&values))
        };
        Ok(LinearMap::Solver(fields, Box::new(solve)))
    }

    /// Adds `map` to a block of the system. Each intermediate result becomes a block of unknowns of its own.
    fn border(&self, system: &mut Bordered<T>, [row, column]: [usize; 2], map: &LinearMap<T>) -> Result<()> {
        let (new, one) = (system.blocks, Complex64::ONE);
        let parts = match map {
            LinearMap::Matrix(matrix) => {
                let number = |block: usize, place: usize| block * system.count + system.numbers[place];
                let entries =
                    matrix.entries().map(|(place, e)| (number(row, place), number(column, e.column), e.value));
                system.entries.extend(entries);
                return Ok(());
            }
            LinearMap::Sum(terms) => return terms.iter().try_for_each(|term| self.border(system, [row, column], term)),
            // X Y v = X w, where Y v − w = 0.
            LinearMap::Product(factors) => [&factors[0], &factors[1], &self.identity(&factors[1].fields(), -one)?],
            // Z⁻¹ v = w, where Z w − v = 0.
            LinearMap::Inverse(inner) => {
                [&self.identity(&inner.fields(), one)?, &self.identity(&inner.fields(), -one)?, inner]
            }
            LinearMap::Solver(..) => return Err(Error::input("a smoother has no inverse here")),
        };
        system.blocks += 1;
        let blocks = [[row, new], [new, column], [new, new]];
        blocks.into_iter().zip(parts).try_for_each(|(block, part)| self.border(system, block, part))
    }
}

/// A block matrix, whose inverse begins with that of an expression.
struct Bordered<T> {
    numbers: Vec<usize>,
    /// The unknowns of one block.
    count: usize,
    blocks: usize,
    entries: Vec<(usize, usize, T)>,
}

fn all_shifts<T: Scalar>(matrix: &Sparse<T>, test: impl Fn(Cell) -> bool) -> bool {
    matrix.entries().all(|(place, entry)| test(matrix.coupling(place, entry).shift))
}

/// The inverse of a matrix that couples only the unknowns of one cell.
fn inverse_within_cells<T: Scalar>(matrix: &Sparse<T>) -> Result<Sparse<T>> {
    let (space, mut singular) = (&matrix.target, false);
    let inverse = Sparse::by_rows(space, space, |place, _, _, row| {
        // The unknowns that this one depends on.
        let (mut places, mut done) = (Vec::from_iter((!matrix.row(place).is_empty()).then_some(place)), 0);
        while let Some(&next) = places.get(done) {
            for entry in matrix.row(next) {
                if !places.contains(&entry.column) {
                    places.push(entry.column);
                }
            }
            done += 1;
        }
        let entry = |i: usize, j: usize| matrix.row(places[i]).iter().find(|entry| entry.column == places[j]);
        let block =
            DMatrix::from_fn(done, done, |i, j| entry(i, j).map_or(Complex64::ZERO, |entry| entry.value.into()));
        match invert_dense(&block) {
            Some(inverse) => row.extend((0..done).map(|j| RowEntry {
                column: places[j],
                turns: [0; 3],
                value: T::from_complex(inverse[(0, j)]),
            })),
            None => singular |= done > 0,
        }
    })?;
    if singular {
        return Err(Error::input(
            "the operator to invert has a zero on its diagonal, or a block that is singular to rounding, on this grid",
        ));
    }
    Ok(inverse)
}
