//! Smoothers x ← x + ω B (f − Ax) whose B is an expression: a typed one, or a block factorisation of a saddle point
//! operator [[A, Bᵀ], [B, D]].

use std::sync::Arc;

use num_complex::Complex64;

use super::smoothers::Target;
use crate::case::description::Smoother;
use crate::error::Keyed;
use crate::formula::Formula;
use crate::method::{Expression, Folded, Part, Step};
use crate::{Error, Result};

impl Target<'_> {
    pub fn richardson(self, keys: &Smoother) -> Result<Step> {
        let (weight, fields) = (self.weight(keys)?, self.chosen_fields(keys)?);
        Ok(match &keys.preconditioner {
            None if fields.len() == self.fields.len() => Step::Richardson(weight),
            None => Step::Preconditioned(weight, Arc::new(Expression::identity(&fields))),
            Some(_) => Step::Preconditioned(weight, Arc::new(self.preconditioner(keys, &fields)?)),
        })
    }

    /// M = [[αC, Bᵀ], [B, D]], inverted as y = (αC)⁻¹ r_u, δp = S⁻¹ (By − r_p) and δu = y − (αC)⁻¹ Bᵀ δp, with the Schur
    /// complement S = B (αC)⁻¹ Bᵀ − D.
    pub fn braess_sarazin(self, keys: &Smoother) -> Result<Step> {
        let [u, p] = self.saddle_point(keys)?;
        let inverse = match keys.preconditioner {
            Some(_) => self.preconditioner(keys, &u)?,
            None => self.checked(Expression::block(&u, &u).part(Part::Diagonal).inverse(), &u)?,
        };
        let inverse = inverse.scaled(self.factor(&keys.alpha).key("alpha")?.finv());
        let lift = inverse.clone().times(Expression::block(&u, &p));
        let schur = Expression::block(&p, &u).times(lift.clone()).minus(Expression::block(&p, &p));
        let solve = match &keys.schur {
            None => schur.inverse(),
            Some(_) => {
                let stencil = Folded::new(&schur, self.operator).and_then(Folded::stencil).key("schur")?;
                let steps = self.on(&stencil, &p).inner_steps(&keys.schur).key("schur")?;
                Expression::Smoothed { fields: p.clone(), operator: Box::new(schur), steps }
            }
        };
        let back = Expression::identity(self.fields).minus(lift);
        Ok(Step::Preconditioned(self.weight(keys)?, Arc::new(back.times(forward(inverse, solve, [&u, &p])))))
    }

    /// M = [[αC, 0], [B, −I/σ]], inverted as δu = (αC)⁻¹ r_u and δp = σ (B δu − r_p).
    pub fn uzawa(self, keys: &Smoother) -> Result<Step> {
        let [u, p] = self.saddle_point(keys)?;
        let steps = self.on(&self.operator.block(&u, &u), &u).inner_steps(&keys.smoother).key("smoother")?;
        let inverse = Expression::Smoothed { fields: u.clone(), operator: Box::new(Expression::block(&u, &u)), steps };
        let inverse = inverse.scaled(self.factor(&keys.alpha).key("alpha")?.finv());
        let solve = Expression::identity(&p).scaled(self.factor(&keys.sigma).key("sigma")?);
        Ok(Step::Preconditioned(self.weight(keys)?, Arc::new(forward(inverse, solve, [&u, &p]))))
    }

    /// The other fields, and the constraints: those that are named, or else those without a diagonal entry.
    pub fn split(self, keys: &Smoother, fields: &[usize]) -> Result<[Vec<usize>; 2]> {
        let constraints = match &keys.constraints {
            Some(names) => self.among(names, fields).key("constraints")?,
            None => {
                let with_diagonal = self.operator.diagonal().row_fields();
                fields.iter().copied().filter(|field| !with_diagonal.contains(field)).collect()
            }
        };
        Ok([fields.iter().copied().filter(|field| !constraints.contains(field)).collect(), constraints])
    }

    fn saddle_point(self, keys: &Smoother) -> Result<[Vec<usize>; 2]> {
        match self.split(keys, self.fields)? {
            [_, p] if p.is_empty() => Err(Error::input(
                "this smoother is for saddle point problems, but no field has a zero diagonal; name the `constraints`",
            )),
            [u, _] if u.is_empty() => {
                Err(Error::input("every field is a constraint, and none is left to be constrained"))
            }
            parts => Ok(parts),
        }
    }

    /// By default 1.
    fn factor(self, formula: &Option<Formula>) -> Result<Complex64> {
        match formula.as_ref().map_or(Ok(Complex64::ONE), |formula| self.context.scope.value(formula))? {
            factor if (1e-50..=1e50).contains(&factor.norm()) => Ok(factor),
            factor => Err(Error::input(format!("must be from 1e-50 to 1e50 in size, not {}", Formula::from(factor)))),
        }
    }

    /// The key `preconditioner`, in which `A` and `I` are the blocks for `fields`.
    fn preconditioner(self, keys: &Smoother, fields: &[usize]) -> Result<Expression> {
        let read = || {
            let Some(typed) = &keys.preconditioner else { return Ok(Expression::identity(fields)) };
            let expression = self.context.preconditioner(typed, fields)?;
            let own = || Expression::identity(fields);
            self.checked(expression, fields).map(|expression| own().times(expression).times(own()))
        };
        read().key("preconditioner")
    }

    /// Refuses a preconditioner that divides by a missing diagonal, or leaves one of `fields` out.
    fn checked(self, expression: Expression, fields: &[usize]) -> Result<Expression> {
        let varies = |node: &&Expression| matches!(node, Expression::Stencil(stencil) if stencil.varies());
        if self.operator.varies() || expression.nodes().iter().any(varies) {
            return Ok(expression);
        }
        let name = |field: usize| &self.context.fields[field].name;
        for node in expression.nodes() {
            let Expression::Inverse(inner) = node else { continue };
            let Ok(stencil) = Folded::new(inner, self.operator)?.stencil() else { continue };
            let is_triangular = [Part::Lower, Part::Upper]
                .iter()
                .any(|part| stencil.selected(|c| part.contains(c)).entries().is_empty());
            let lacks_diagonal = |&field: &usize| {
                stencil.period().cells().any(|cell| !stencil.row(field, cell).iter().any(|(c, _)| c.is_diagonal()))
            };
            if let Some(field) = stencil.row_fields().into_iter().find(lacks_diagonal).filter(|_| is_triangular) {
                return Err(Error::input(format!(
                    "the diagonal entry for the field `{}` is zero, and the inverse divides by it",
                    name(field)
                )));
            }
        }
        let corrected = Folded::new(&expression, self.operator)?.row_fields();
        match fields.iter().find(|field| !corrected.contains(field)) {
            Some(&field) => Err(Error::input(format!(
                "there is no correction for the field `{}`, as when its diagonal entry is zero; leave it out of `fields`",
                name(field)
            ))),
            None => Ok(expression),
        }
    }
}

/// (r_u, r_p) ↦ (y, `solve` (By − r_p)) with y = `inverse` r_u.
fn forward(inverse: Expression, solve: Expression, [u, p]: [&[usize]; 2]) -> Expression {
    let defect = Expression::block(p, u).minus(Expression::identity(p));
    Expression::identity(u).plus(solve.times(defect)).times(inverse.plus(Expression::identity(p)))
}
