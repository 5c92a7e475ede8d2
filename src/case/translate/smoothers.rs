//! Expands the smoothers that users name into steps.

use std::cell::Cell as Counter;
use std::f64::consts::PI;
use std::sync::Arc;

use num_complex::Complex64;

use super::context::{Context, count};
use super::operators::checked;
use crate::case::description::kinds::{self, Kind};
use crate::case::description::{Smoother, Smoothers};
use crate::case::document::{Named, Shape};
use crate::error::Keyed;
use crate::formula::Formula;
use crate::method::{Auxiliary, Order, Patches, Relaxation, Stencil, Step};
use crate::spelling::{canonical, unknown};
use crate::{Error, Result};

/// The most steps that the smoothers of one level may expand to.
const MAX_STEPS: usize = 1024;
const MAX_DEPTH: usize = 16;
const MAX_DEGREE: usize = 20;

/// An operator that is being smoothed, in the true or in an auxiliary space.
#[derive(Clone, Copy)]
pub(in crate::case) struct Target<'a> {
    pub context: &'a Context<'a>,
    pub operator: &'a Stencil,
    pub fields: &'a [usize],
    named: &'a Named<Smoothers>,
    depth: usize,
    step_count: &'a Counter<usize>,
}

impl Context<'_> {
    /// `key` is where the smoother stands in the file.
    pub fn smoother(
        &self,
        key: &str,
        smoother: &Smoothers,
        named: &Named<Smoothers>,
        operator: &Stencil,
    ) -> Result<Vec<Step>> {
        let step_count = &Counter::new(0);
        Target { context: self, operator, fields: self.unknowns, named, depth: 0, step_count }.steps(smoother).key(key)
    }
}

pub(in crate::case) fn required<'a, T>(value: &'a Option<T>, key: &str) -> Result<&'a T> {
    value.as_ref().ok_or_else(|| Error::input(format!("this kind of smoother needs the key `{key}`")))
}

impl Target<'_> {
    fn steps(self, smoother: &Smoothers) -> Result<Vec<Step>> {
        if self.depth > MAX_DEPTH {
            return Err(Error::input(format!(
                "smoothers are nested more than {MAX_DEPTH} deep, or refer to each other in a circle"
            )));
        }
        let inner = Self { depth: self.depth + 1, ..self };
        match &smoother.0 {
            Shape::Scalar(name) => match self.named.iter().find(|(known, _)| canonical(known) == canonical(name)) {
                Some((known, smoother)) => {
                    inner.steps(smoother).map_err(|error| error.rooted(format!("smoothers.{known}")))
                }
                None => {
                    let names = self.named.iter().map(|(name, _)| name.as_str()).chain(kinds::names());
                    let kind =
                        Kind::named(name).map_err(|_| unknown("smoother", name, names.collect::<Vec<&str>>()))?;
                    inner.of_kind(kind, &Smoother { kind: name.clone(), ..Smoother::default() })
                }
            },
            Shape::List(items) if items.is_empty() => Err(Error::input("the list is empty")),
            Shape::List(items) => {
                let lists = items.iter().enumerate().map(|(index, item)| inner.steps(item).item(index));
                Ok(lists.collect::<Result<Vec<Vec<Step>>>>()?.concat())
            }
            Shape::Object(keys) => inner.of_kind(Kind::named(&keys.kind).key("kind")?, keys),
        }
    }

    /// Counts `steps` more steps against the limit.
    pub fn reserve(self, steps: usize) -> Result<()> {
        self.step_count.set(self.step_count.get().saturating_add(steps));
        if self.step_count.get() > MAX_STEPS {
            return Err(Error::input(format!("the smoother has more than the limit of {MAX_STEPS} steps")));
        }
        Ok(())
    }

    pub fn weight(self, keys: &Smoother) -> Result<Complex64> {
        keys.weight.as_ref().map_or(Ok(Complex64::ONE), |weight| self.context.scope.value(weight)).key("weight")
    }

    fn of_kind(self, kind: Kind, keys: &Smoother) -> Result<Vec<Step>> {
        kind.check(keys)?;
        let before = self.step_count.get();
        self.reserve(1)?;
        let steps = match kind {
            Kind::Richardson => vec![Step::Richardson(self.weight(keys)?)],
            Kind::Relaxation(grouping, schedule) => self.relaxations(grouping, schedule, keys)?,
            Kind::Vanka => self.patches(keys)?,
            Kind::Chebyshev => self.chebyshev(keys)?,
            Kind::Auxiliary | Kind::Distributive => vec![self.auxiliary(kind, keys)?],
            Kind::Sequence => vec![Step::Group(self.steps(required(&keys.smoother, "smoother")?).key("smoother")?)],
        };
        steps.iter().try_for_each(|step| step.check(self.context.fields, self.operator))?;
        let times = keys
            .repeat
            .as_ref()
            .map_or(Ok(1), |times| count(&self.context.scope, times, 1..=MAX_STEPS))
            .key("repeat")?;
        self.reserve((times - 1) * (self.step_count.get() - before))?;
        Ok(vec![steps; times].concat())
    }

    /// One additive step for each root of the Chebyshev polynomial on the interval, weighted by its inverse.
    fn chebyshev(self, keys: &Smoother) -> Result<Vec<Step>> {
        let scope = &self.context.scope;
        let degree = count(scope, required(&keys.degree, "degree")?, 1..=MAX_DEGREE).key("degree")?;
        let bounds = required(&keys.bounds, "bounds")?.iter().map(|bound: &Formula| scope.real(bound));
        let (low, high) = match bounds.collect::<Result<Vec<f64>>>().key("bounds")?[..] {
            [low, high] if 0.0 <= low && low <= high && high > 0.0 => (low, high),
            _ => return Err(Error::input("must be [low, high] with 0 ≤ low ≤ high and high > 0").under("bounds")),
        };
        let jacobi = Smoothers(Shape::Scalar("jacobi".into()));
        let base = self.steps(keys.smoother.as_ref().unwrap_or(&jacobi)).key("smoother")?;
        self.reserve(degree)?;
        let step =
            |k: usize| {
                // Roots from the two ends take turns, so that no partial product grows large.
                let rank = if k.is_multiple_of(2) { k / 2 } else { degree - 1 - k / 2 };
                let root = (high + low) / 2.0 + (high - low) / 2.0 * (PI * (rank as f64 + 0.5) / degree as f64).cos();
                match &base[..] {
                    [Step::Richardson(weight)] => Ok(Step::Richardson(weight / root)),
                    [Step::Patches(patches)] => {
                        Ok(Step::Patches(Patches { weight: patches.weight / root, ..patches.clone() }))
                    }
                    [Step::Relaxation(step)] if step.order == Order::Simultaneous => {
                        Ok(Step::Relaxation(Relaxation { weight: step.weight / root, ..step.clone() }))
                    }
                    _ => Err(Error::input("must be one additive step: richardson, a form of jacobi, or vanka")
                        .under("smoother")),
                }
            };
        (0..degree).map(step).collect()
    }

    fn auxiliary(self, kind: Kind, keys: &Smoother) -> Result<Step> {
        let prolongation = self.context.operator(required(&keys.prolongation, "prolongation")?).key("prolongation")?;
        let fields = prolongation.column_fields();
        let within = |used: Vec<usize>, allowed: &[usize]| used.iter().all(|field| allowed.contains(field));
        if fields.is_empty() || !within(prolongation.row_fields(), self.fields) {
            return Err(Error::input("must not be zero, and its rows must be fields that are being smoothed")
                .under("prolongation"));
        }
        let restriction = match &keys.restriction {
            Some(restriction) => self.context.operator(restriction).key("restriction")?,
            None if kind == Kind::Distributive => Stencil::identity(&fields),
            None => prolongation.transposed(),
        };
        if restriction.row_fields() != fields || !within(restriction.column_fields(), self.fields) {
            return Err(match kind {
                Kind::Distributive => {
                    Error::input("must act on the fields that are being smoothed").under("prolongation")
                }
                _ => Error::input("must lead from the smoothed fields to those that `prolongation` reads")
                    .under("restriction"),
            });
        }
        let space = Auxiliary::new(self.operator, prolongation, restriction, fields)?;
        checked(space.operator.clone())?;
        let inner = Target { operator: &space.operator, fields: &space.fields, ..self };
        let steps = inner.steps(required(&keys.smoother, "smoother")?).key("smoother")?;
        Ok(Step::Auxiliary(Arc::new(Auxiliary { steps, ..space })))
    }
}
