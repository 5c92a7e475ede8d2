//! An expression on an infinite grid, where all that is itself a stencil has been multiplied out and only true
//! inverses are left.

use std::collections::BTreeSet;

use nalgebra::DMatrix;

use super::expression::Part;
use super::lattice::ORIGIN;
use super::patches::invert_dense;
use super::stencil::{Coupling, Stencil};
use super::step::{Expression, Step};
use crate::{Error, Result};

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Folded<'a> {
    Stencil(Stencil),
    Sum(Vec<Self>),
    /// The last factor acts first.
    Product(Vec<Self>),
    Inverse(Inverse),
    Smoothed(Smoothed<'a>),
}

/// Block (0, 0) of the inverse of a block matrix. The other blocks border it with the intermediate results of the
/// inverses within it: (X + Y Z⁻¹ W)⁻¹ is that block of [[X, Y], [−W, Z]]⁻¹.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Inverse {
    /// The fields of each block row and column.
    pub spaces: Vec<Vec<usize>>,
    /// The row, the column and the stencil of each block. Those in one place add up.
    pub blocks: Vec<(usize, usize, Stencil)>,
}

/// An approximate inverse: what `steps` make of `operator` y = r from y = 0.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Smoothed<'a> {
    pub fields: &'a [usize],
    pub operator: Stencil,
    pub steps: &'a [Step],
}

impl<'a> Folded<'a> {
    /// `expression` for this `operator`.
    pub fn new(expression: &'a Expression, operator: &Stencil) -> Result<Self> {
        let fold = |inner: &'a Expression| Self::new(inner, operator);
        Ok(match expression {
            Expression::Operator => Self::Stencil(operator.clone()),
            Expression::Stencil(stencil) => Self::Stencil(stencil.clone()),
            Expression::Part(part, inner) => Self::Stencil(fold(inner)?.part(part)?),
            Expression::Scaled(factor, inner) => match fold(inner)? {
                Self::Stencil(stencil) => Self::Stencil(stencil.scaled(*factor)),
                inner => Self::Stencil(Stencil::identity(&inner.row_fields()).scaled(*factor)).times(inner)?,
            },
            Expression::Transposed(inner) => fold(inner)?.transposed()?,
            Expression::Sum(terms) => fold(&terms[0])?.plus(fold(&terms[1])?)?,
            Expression::Product(factors) => fold(&factors[0])?.times(fold(&factors[1])?)?,
            Expression::Inverse(inner) => fold(inner)?.inverse()?,
            Expression::Normalised(_) => {
                return Err(Error::input("bounds that come from a matrix exist only on a finite grid"));
            }
            Expression::Smoothed { fields, operator, steps } => {
                Self::Smoothed(Smoothed { fields, operator: fold(operator)?.stencil()?, steps })
            }
        })
    }

    pub fn stencil(self) -> Result<Stencil> {
        match self {
            Self::Stencil(stencil) => Ok(stencil),
            _ => Err(Error::input("a stencil is needed here, and an inverse is none unless it stays within a cell")),
        }
    }

    fn part(self, part: &Part) -> Result<Stencil> {
        Ok(self.stencil()?.selected(|c| part.contains(c)))
    }

    pub fn row_fields(&self) -> Vec<usize> {
        self.fields(true)
    }

    pub fn column_fields(&self) -> Vec<usize> {
        self.fields(false)
    }

    fn fields(&self, of_rows: bool) -> Vec<usize> {
        match self {
            Self::Stencil(stencil) if of_rows => stencil.row_fields(),
            Self::Stencil(stencil) => stencil.column_fields(),
            Self::Sum(terms) => Vec::from_iter(BTreeSet::from_iter(terms.iter().flat_map(|term| term.fields(of_rows)))),
            Self::Product(factors) => factors[if of_rows { 0 } else { factors.len() - 1 }].fields(of_rows),
            Self::Inverse(inverse) => inverse.spaces[0].clone(),
            Self::Smoothed(smoothed) => smoothed.fields.to_vec(),
        }
    }

    fn plus(self, other: Self) -> Result<Self> {
        let mut terms = match self {
            Self::Sum(terms) => terms,
            term => vec![term],
        };
        match (terms.iter_mut().find(|term| matches!(term, Self::Stencil(_))), other) {
            (Some(Self::Stencil(sum)), Self::Stencil(stencil)) => *sum = sum.plus(&stencil)?,
            (_, other) => terms.push(other),
        }
        Ok(if terms.len() == 1 { terms.remove(0) } else { Self::Sum(terms) })
    }

    /// `self` after `other`.
    fn times(self, other: Self) -> Result<Self> {
        let factors_of = |expression: Self| match expression {
            Self::Product(factors) => factors,
            factor => vec![factor],
        };
        let mut factors = factors_of(self);
        for factor in factors_of(other) {
            match (factors.last_mut(), factor) {
                (Some(Self::Stencil(a)), Self::Stencil(b)) => *a = a.times(&b)?,
                (_, factor) => factors.push(factor),
            }
        }
        Ok(if factors.len() == 1 { factors.remove(0) } else { Self::Product(factors) })
    }

    /// The transpose, without conjugation.
    fn transposed(&self) -> Result<Self> {
        Ok(match self {
            Self::Stencil(stencil) => Self::Stencil(stencil.transposed()),
            Self::Sum(terms) => Self::Sum(terms.iter().map(Self::transposed).collect::<Result<_>>()?),
            Self::Product(factors) => Self::Product(factors.iter().rev().map(Self::transposed).collect::<Result<_>>()?),
            Self::Inverse(Inverse { spaces, blocks }) => {
                let blocks = blocks.iter().map(|(row, column, block)| (*column, *row, block.transposed())).collect();
                Self::Inverse(Inverse { spaces: spaces.clone(), blocks })
            }
            Self::Smoothed(_) => return Err(Error::input("a smoother has no transpose here")),
        })
    }

    /// The inverse on the fields that it acts on.
    fn inverse(self) -> Result<Self> {
        let fields = self.row_fields();
        if fields.is_empty() {
            return Err(Error::input("the operator to invert is zero"));
        } else if fields != self.column_fields() {
            return Err(Error::input("the operator to invert must give the same fields that it reads"));
        }
        match self {
            Self::Stencil(stencil) if stencil.varies() => {
                Err(Error::input("this needs the inverse of an operator that varies in space, which is no stencil"))
            }
            Self::Stencil(stencil) if stencil.reach() == ORIGIN => {
                Ok(Self::Stencil(pointwise_inverse(&stencil, &fields)?))
            }
            Self::Inverse(mut inverse) if inverse.blocks.len() == 1 => Ok(Self::Stencil(inverse.blocks.remove(0).2)),
            _ => {
                let mut inverse = Inverse { spaces: vec![fields], blocks: Vec::new() };
                inverse.add(0, 0, self)?;
                Ok(Self::Inverse(inverse))
            }
        }
    }
}

impl Inverse {
    /// Adds `term` to a block.
    fn add(&mut self, row: usize, column: usize, term: Folded) -> Result<()> {
        let new = self.spaces.len();
        let identity = |fields: &[usize], sign: f64| Stencil::identity(fields).scaled(sign);
        match term {
            Folded::Stencil(stencil) => self.blocks.push((row, column, stencil)),
            Folded::Sum(terms) => terms.into_iter().try_for_each(|term| self.add(row, column, term))?,
            Folded::Product(mut factors) => match factors.pop() {
                Some(only) if factors.is_empty() => self.add(row, column, only)?,
                Some(first) => {
                    self.blocks.push((new, new, identity(&first.row_fields(), -1.0)));
                    self.spaces.push(first.row_fields());
                    self.add(new, column, first)?;
                    self.add(row, new, Folded::Product(factors))?;
                }
                None => {}
            },
            Folded::Inverse(Self { spaces, blocks }) => {
                self.blocks.extend([(row, new, identity(&spaces[0], 1.0)), (new, column, identity(&spaces[0], -1.0))]);
                self.blocks.extend(blocks.into_iter().map(|(row, column, block)| (new + row, new + column, block)));
                self.spaces.extend(spaces);
            }
            Folded::Smoothed(_) => return Err(Error::input("a smoother has no inverse here")),
        }
        Ok(())
    }

    /// The whole block matrix as one stencil, whose fields number those of the spaces one after the other.
    pub fn bordered(&self) -> Result<Stencil> {
        let number = |space: usize, field: usize| {
            let before: usize = self.spaces[..space].iter().map(Vec::len).sum();
            Some(before + self.spaces[space].iter().position(|&known| known == field)?)
        };
        self.blocks.iter().try_fold(Stencil::identity(&[]), |sum, (row, column, block)| {
            sum.plus(&block.renumbered(|field| number(*row, field), |field| number(*column, field)))
        })
    }
}

/// The inverse of a stencil that couples only the unknowns of one cell.
fn pointwise_inverse(stencil: &Stencil, fields: &[usize]) -> Result<Stencil> {
    let mut entries = Vec::new();
    for cell in stencil.period().cells() {
        let entry = |i: usize, j: usize| {
            let found = stencil.row(fields[i], cell).iter().find(|(c, _)| c.column == fields[j]);
            found.map_or(0.0.into(), |(_, value)| value.rounded())
        };
        let inverse = invert_dense(&DMatrix::from_fn(fields.len(), fields.len(), entry)).ok_or_else(|| {
            Error::input("the operator to invert has a zero on its diagonal, or a block that is singular to rounding")
        })?;
        for (i, &row) in fields.iter().enumerate() {
            let coupling = |column: usize| Coupling { cell, ..Coupling::new(row, column, ORIGIN) };
            entries.extend(fields.iter().enumerate().map(|(j, &column)| (coupling(column), inverse[(i, j)].into())));
        }
    }
    Ok(Stencil::new(stencil.period(), entries))
}
