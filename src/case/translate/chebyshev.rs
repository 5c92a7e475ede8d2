//! Polynomial smoothers: a step of the base smoother for each root, weighted by its inverse.

use std::sync::Arc;

use num_complex::Complex64;

use super::context::{Context, count};
use super::smoothers::{Target, required};
use crate::case::description::{Polynomial, Smoother};
use crate::error::Keyed;
use crate::fourier::Preconditioned;
use crate::method::{Expression, Order, Patches, Relaxation, Step, chebyshev};
use crate::{Error, Result};

const MAX_DEGREE: usize = 20;

impl Target<'_> {
    pub fn chebyshev(self, keys: &Smoother) -> Result<Vec<Step>> {
        let degree = count(&self.context.scope, required(&keys.degree, "degree")?, 1..=MAX_DEGREE).key("degree")?;
        let (key, [low, high]) = self.bounds(keys)?;
        let mut base = self.inner_steps(&keys.smoother).key("smoother")?;
        self.reserve(degree)?;
        let polynomial = keys.polynomial.unwrap_or(Polynomial::First);
        if polynomial != Polynomial::First && low != 0.0 {
            self.context
                .warn(format!("a Chebyshev polynomial of the fourth kind does not use the lower of its `{key}`"));
        }
        let mut unit = 1.0;
        if keys.relative_bounds.is_some() && self.operator.varies() {
            let normalised = Expression::Normalised(Box::new(self.smoothed(base)));
            base = vec![Step::Preconditioned(Complex64::ONE, Arc::new(normalised))];
        } else if keys.relative_bounds.is_some() {
            let Context { dimension, fields, progress, eigenvalues, .. } = *self.context;
            let (unknowns, operator, steps) = (self.fields.to_vec(), self.operator.clone(), base.clone());
            let preconditioned = Preconditioned { dimension, fields: fields.to_vec(), unknowns, operator, steps };
            unit = eigenvalues.of(preconditioned, progress).key(key)?;
        }
        let (roots, unit) = match polynomial {
            Polynomial::First => (chebyshev::first_kind(degree, low, high), unit),
            Polynomial::Fourth => (chebyshev::fourth_kind(degree), unit * high),
            Polynomial::OptimalFourth => (chebyshev::optimal_fourth_kind(degree), unit * high),
        };
        // Roots from the two ends take turns, so that no partial product grows large.
        let root = |k: usize| unit * roots[if k.is_multiple_of(2) { k / 2 } else { degree - 1 - k / 2 }];
        let steps: Vec<Step> = (0..degree).map(|k| self.divided(&base, root(k))).collect();
        Ok(match self.weight(keys)? {
            Complex64::ONE => steps,
            weight => vec![Step::Preconditioned(weight, Arc::new(self.smoothed(steps)))],
        })
    }

    /// The bounds as they are typed, and their key.
    fn bounds(self, keys: &Smoother) -> Result<(&'static str, [f64; 2])> {
        let (key, bounds) = match (&keys.bounds, &keys.relative_bounds) {
            (Some(bounds), None) => ("bounds", bounds),
            (None, Some(bounds)) => ("relative-bounds", bounds),
            _ => {
                return Err(Error::input(
                    "this kind of smoother needs the key `bounds` or `relative-bounds`, not both",
                ));
            }
        };
        match bounds.iter().map(|bound| self.context.scope.real(bound)).collect::<Result<Vec<f64>>>().key(key)?[..] {
            [low, high] if 0.0 <= low && low <= high && high > 0.0 => Ok((key, [low, high])),
            _ => Err(Error::input("must be [low, high] with 0 ≤ low ≤ high and high > 0").under(key)),
        }
    }

    /// The step whose correction is that of `steps` over `root`.
    fn divided(self, steps: &[Step], root: f64) -> Step {
        let divide = |weight: Complex64| weight / root;
        match steps {
            [Step::Richardson(weight)] => Step::Richardson(divide(*weight)),
            [Step::Preconditioned(weight, expression)] => Step::Preconditioned(divide(*weight), expression.clone()),
            [Step::Patches(patches)] => Step::Patches(Patches { weight: divide(patches.weight), ..patches.clone() }),
            [Step::Relaxation(step)] if step.order == Order::Simultaneous => {
                Step::Relaxation(Relaxation { weight: divide(step.weight), ..step.clone() })
            }
            _ => Step::Preconditioned(divide(Complex64::ONE), Arc::new(self.smoothed(steps.to_vec()))),
        }
    }
}
