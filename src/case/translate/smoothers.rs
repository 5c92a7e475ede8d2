//! Expands the smoothers that users name into steps.

use std::cell::Cell as Counter;
use std::sync::Arc;

use num_complex::Complex64;

use super::context::{Context, checked, count};
use crate::case::description::kinds::SmootherKind;
use crate::case::description::{Smoother, Smoothers};
use crate::case::document::{OneOrMany, Shape};
use crate::error::Keyed;
use crate::method::{Auxiliary, Expression, Stencil, Step};
use crate::{Error, Result};

/// The most steps that the smoothers of one level may expand to.
const MAX_STEPS: usize = 1024;
const MAX_DEPTH: usize = 16;

/// An operator that is being smoothed, in the true or in an auxiliary space.
#[derive(Clone, Copy)]
pub(in crate::case) struct Target<'a> {
    pub context: &'a Context<'a>,
    pub operator: &'a Stencil,
    pub fields: &'a [usize],
    depth: usize,
    step_count: &'a Counter<usize>,
}

impl Context<'_> {
    /// `key` is where the smoother stands in the file.
    pub fn smoother(&self, key: &str, smoother: &Smoothers, operator: &Stencil) -> Result<Vec<Step>> {
        let step_count = &Counter::new(0);
        Target { context: self, operator, fields: &self.unknowns, depth: 0, step_count }.steps(smoother).key(key)
    }
}

pub(in crate::case) fn required<'a, T>(value: &'a Option<T>, key: &str) -> Result<&'a T> {
    value.as_ref().ok_or_else(|| Error::input(format!("this kind of smoother needs the key `{key}`")))
}

impl<'a> Target<'a> {
    /// The same for another operator.
    pub fn on(self, operator: &'a Stencil, fields: &'a [usize]) -> Self {
        Self { operator, fields, ..self }
    }

    /// The smoother that another is built on; by default Jacobi.
    pub fn inner_steps(self, smoother: &Option<Smoothers>) -> Result<Vec<Step>> {
        self.steps(smoother.as_ref().unwrap_or(&"jacobi".into()))
    }

    /// The approximate inverse that `steps` are.
    pub fn smoothed(self, steps: Vec<Step>) -> Expression {
        Expression::Smoothed { fields: self.fields.to_vec(), operator: Box::new(Expression::Operator), steps }
    }

    pub fn chosen_fields(self, keys: &Smoother) -> Result<Vec<usize>> {
        keys.fields.as_ref().map_or(Ok(self.fields.to_vec()), |names| self.among(names, self.fields)).key("fields")
    }

    /// The fields with these names, which must be among the `smoothed` ones.
    pub fn among(self, names: &OneOrMany<String>, smoothed: &[usize]) -> Result<Vec<usize>> {
        let fields = self.context.field_list(names)?;
        match fields.iter().find(|field| !smoothed.contains(field)) {
            Some(&field) => Err(Error::input(format!(
                "`{}` is not among the fields that are being smoothed",
                self.context.fields[field].name
            ))),
            None => Ok(fields),
        }
    }

    fn steps(self, smoother: &Smoothers) -> Result<Vec<Step>> {
        if self.depth > MAX_DEPTH {
            return Err(Error::input(format!(
                "smoothers are nested more than {MAX_DEPTH} deep, or refer to each other in a circle"
            )));
        }
        let inner = Self { depth: self.depth + 1, ..self };
        match &smoother.0 {
            Shape::Scalar(name) => match self.context.file.smoother_named(name) {
                Some((known, smoother)) => {
                    inner.steps(smoother).map_err(|error| error.rooted(format!("smoothers.{known}")))
                }
                None => {
                    let kind = self.context.file.kind_named(name)?;
                    inner.of_kind(kind, &Smoother { kind: name.clone(), ..Smoother::default() })
                }
            },
            Shape::List(items) if items.is_empty() => Err(Error::input("the list is empty")),
            Shape::List(items) => {
                let lists = items.iter().enumerate().map(|(index, item)| inner.steps(item).item(index));
                Ok(lists.collect::<Result<Vec<Vec<Step>>>>()?.concat())
            }
            Shape::Object(keys) => inner.of_kind(SmootherKind::named(&keys.kind).key("kind")?, keys),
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

    /// Refuses steps whose local solves do not exist. With varying coefficients only a grid can tell.
    pub fn check(self, steps: &[Step]) -> Result<()> {
        if self.operator.varies() {
            return Ok(());
        }
        steps.iter().try_for_each(|step| step.check(self.context.fields, self.operator))
    }

    fn of_kind(self, kind: SmootherKind, keys: &Smoother) -> Result<Vec<Step>> {
        kind.check(keys)?;
        let before = self.step_count.get();
        self.reserve(1)?;
        let steps = match kind {
            SmootherKind::Richardson => vec![self.richardson(keys)?],
            SmootherKind::Relaxation(grouping, schedule) => self.relaxations(grouping, schedule, keys)?,
            SmootherKind::Downwind => vec![self.downwind(keys)?],
            SmootherKind::Vanka => self.vanka(keys)?,
            SmootherKind::Schwarz => self.schwarz(keys)?,
            SmootherKind::Ilu => self.ilu(keys)?,
            SmootherKind::BraessSarazin => vec![self.braess_sarazin(keys)?],
            SmootherKind::Uzawa => vec![self.uzawa(keys)?],
            SmootherKind::Chebyshev => self.chebyshev(keys)?,
            SmootherKind::Auxiliary | SmootherKind::Distributive => vec![self.auxiliary(kind, keys)?],
            SmootherKind::Sequence => {
                vec![Step::Group(self.steps(required(&keys.smoother, "smoother")?).key("smoother")?)]
            }
        };
        self.check(&steps)?;
        let times = keys
            .repeat
            .as_ref()
            .map_or(Ok(1), |times| count(&self.context.scope, times, 1..=MAX_STEPS))
            .key("repeat")?;
        self.reserve((times - 1) * (self.step_count.get() - before))?;
        Ok(vec![steps; times].concat())
    }

    fn auxiliary(self, kind: SmootherKind, keys: &Smoother) -> Result<Step> {
        let prolongation = self.context.operator(required(&keys.prolongation, "prolongation")?).key("prolongation")?;
        let fields = prolongation.column_fields();
        let within = |used: Vec<usize>, allowed: &[usize]| used.iter().all(|field| allowed.contains(field));
        if fields.is_empty() || !within(prolongation.row_fields(), self.fields) {
            return Err(Error::input("must not be zero, and its rows must be fields that are being smoothed")
                .under("prolongation"));
        }
        let restriction = match &keys.restriction {
            Some(restriction) => self.context.operator(restriction).key("restriction")?,
            None if kind == SmootherKind::Distributive => Stencil::identity(&fields),
            None => prolongation.transposed(),
        };
        if restriction.row_fields() != fields || !within(restriction.column_fields(), self.fields) {
            return Err(match kind {
                SmootherKind::Distributive => {
                    Error::input("must act on the fields that are being smoothed").under("prolongation")
                }
                _ => Error::input("must lead from the smoothed fields to those that `prolongation` reads")
                    .under("restriction"),
            });
        }
        let space = Auxiliary::new(self.operator, prolongation, restriction, fields)?;
        checked(space.operator.clone())?;
        let inner = self.on(&space.operator, &space.fields);
        let steps = inner.steps(required(&keys.smoother, "smoother")?).key("smoother")?;
        Ok(Step::Auxiliary(Arc::new(Auxiliary { steps, ..space })))
    }
}
