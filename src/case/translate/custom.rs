//! A method that a case file defines itself.

use std::sync::Arc;

use super::context::{Context, add_fields, checked};
use super::elements::spaces_of;
use super::plan::Plan;
use crate::elements::Spaces;
use crate::error::Keyed;
use crate::formula::Scope;
use crate::method::{Cycle, Discretization, Field, Medium, Method, Stencil, Step, Transfer};
use crate::{Error, Progress, Result};

/// One level.
struct Custom<'a> {
    plan: &'a Plan<'a>,
    context: Context<'a>,
    /// The same with another `h`, where the directions have been coarsened unequally.
    rival: Option<Context<'a>>,
}

/// The method with a level for each plan. With `with_names`, it also has the named smoothers, used or not.
pub(in crate::case) fn custom_method(
    plans: &[Plan],
    galerkin: bool,
    with_names: bool,
    progress: &Progress,
) -> Result<Method> {
    let (finest, file) = (&plans[0], plans[0].file);
    let spaces = plans.iter().map(|plan| spaces_of(plan).map_err(|error| Method::on_level(error, plan.index)));
    let spaces = spaces.collect::<Result<Vec<_>>>()?;
    let mut fields = unknowns_of(finest, spaces[0].as_deref())?;
    let mut unknowns = vec![Vec::from_iter(0..fields.len())];
    if let Some(typed) = &file.auxiliary_fields {
        add_fields(&mut fields, typed, &finest.scope, finest.dimension).key("auxiliary-fields")?;
    }
    let auxiliary = Vec::from_iter(unknowns[0].len()..fields.len());
    for plan in &plans[1..] {
        let (own, above) = (unknowns_of(plan, spaces[plan.index].as_deref())?, unknowns[plan.index - 1].clone());
        if above.iter().map(|&field| &fields[field]).eq(&own) {
            unknowns.push(above);
        } else {
            unknowns.push(Vec::from_iter(fields.len()..fields.len() + own.len()));
            fields.extend(own);
        }
    }
    let level = |(plan, unknowns): (_, &Vec<usize>)| {
        let plan: &Plan = plan;
        // A Galerkin operator that is solved exactly needs nothing from the file.
        let is_read = !galerkin || plan.index == 0 || plan.index + 1 < plans.len();
        let context = |scope: Scope| {
            let mut context = Context {
                scope,
                dimension: plan.dimension,
                fields: &fields,
                unknowns: unknowns.clone(),
                visible: [&unknowns[..], &auxiliary].concat(),
                spaces: spaces[plan.index].clone(),
                lattice: plan.lattice,
                domain: plan.mesh.map_or([0.0; 3], |mesh| mesh.map(f64::recip)),
                operators: Vec::new(),
                deferred: Vec::new(),
                coefficients: Default::default(),
                warnings: Default::default(),
                progress,
            };
            if is_read {
                context.define_operators(&file.operators).key("operators")?;
            }
            Ok(context)
        };
        let build = || {
            Ok(Custom {
                plan,
                context: context(plan.scope.clone())?,
                rival: plan.rival_scope()?.map(context).transpose()?,
            })
        };
        build().map_err(|error| Method::on_level(error, plan.index))
    };
    let levels = plans.iter().zip(&unknowns).map(level).collect::<Result<Vec<Custom>>>()?;

    let mut method = Method::new(finest.dimension, fields.clone(), unknowns[0].len(), finest.cycle);
    method.progress = progress.clone();
    let context = &levels[0].context;
    // Before the levels, whose media must have every coefficient.
    if let Some(mass) = &file.mass {
        method.load = context.operator(mass).and_then(|mass| on_unknowns(context, mass)).key("mass")?;
    } else if let Some(mass) = context.mass_matrix()? {
        method.load = mass;
    }
    method.groups = levels.iter().flat_map(|level| level.context.groups()).collect();
    method.components = context.components().unwrap_or(method.components);
    if let Some(own) = &spaces[0] {
        let below = spaces_of(&finest.next(&finest.scope)?).map_err(|error| Method::on_level(error, 1))?;
        method.lowers_degree = below.is_some_and(|below| below.fields() != own.fields());
    }
    method.add_levels(&levels, galerkin)?;
    for warning in levels.iter().flat_map(|level| level.context.warnings.take()) {
        if !method.warnings.contains(&warning) {
            method.warnings.push(warning);
        }
    }
    for (name, smoother) in file.smoothers.iter().filter(|_| with_names) {
        let steps =
            context.smoother(&format!("smoothers.{name}"), smoother, &file.smoothers, &method.levels[0].operator);
        // One that is meant for an auxiliary space need not suit the operator itself.
        method.smoothers.extend(steps.ok().map(|steps| (name.clone(), steps)));
    }
    (method.operators, method.mesh, method.lattice) = (context.operators.clone(), finest.mesh, finest.lattice);
    Ok(method)
}

fn unknowns_of(plan: &Plan, spaces: Option<&Spaces>) -> Result<Vec<Field>> {
    let mut fields = Vec::new();
    match (spaces, &plan.file.fields) {
        (Some(spaces), _) => fields = spaces.fields(),
        (_, Some(typed)) => add_fields(&mut fields, typed, &plan.scope, plan.dimension).key("fields")?,
        _ => fields.push(Field { name: "u".into(), position: [0.0; 3] }),
    }
    Ok(fields)
}

fn on_unknowns(context: &Context, stencil: Stencil) -> Result<Stencil> {
    match stencil
        .row_fields()
        .into_iter()
        .chain(stencil.column_fields())
        .find(|field| !context.unknowns.contains(field))
    {
        Some(field) => Err(Error::input(format!("acts on the auxiliary field `{}`", context.fields[field].name))),
        None => Ok(stencil),
    }
}

fn ambiguity() -> Error {
    Error::input(
        "the directions are coarsened unequally, so `h` has no one coarse value: write the formulas with `h1`, `h2` \
                 and `h3`, or use the Galerkin coarse operator",
    )
    .under("cycle.coarsening")
}

impl Custom<'_> {
    /// Evaluates `build`, whose result must not depend on `h` where that has no one value.
    fn unambiguous<T: PartialEq>(&self, build: impl Fn(&Context) -> Result<T>) -> Result<T> {
        let result = build(&self.context)?;
        match &self.rival {
            Some(rival) if build(rival)? != result => Err(ambiguity()),
            _ => Ok(result),
        }
    }

    fn checked_operator(&self, context: &Context) -> Result<Stencil> {
        let (key, operator) = match (&self.plan.file.form, &self.plan.file.operator) {
            (Some(form), _) => ("form", context.form(form, None).and_then(checked)),
            (_, Some(typed)) => ("operator", context.operator(typed)),
            _ => return Err(Error::input("a case needs an `operator`, a `form` or a `model`")),
        };
        let operator = operator.and_then(|operator| on_unknowns(context, operator)).key(key)?;
        let has_gap = |&&field: &&usize| operator.period().cells().any(|cell| operator.row(field, cell).is_empty());
        match context.unknowns.iter().find(has_gap) {
            Some(&field) => {
                Err(Error::input(format!("has an empty row for the field `{}`", context.fields[field].name)).under(key))
            }
            None => Ok(operator),
        }
    }
}

impl Discretization for Custom<'_> {
    fn unknowns(&self) -> Vec<usize> {
        self.context.unknowns.clone()
    }

    fn cycle(&self) -> Cycle {
        self.plan.cycle
    }

    fn operator(&self) -> Result<Stencil> {
        self.plan.check_rediscretizable()?;
        let operator = self.unambiguous(|context| self.checked_operator(context))?;
        match &self.rival {
            Some(rival) if !rival.coefficients.borrow().agrees_with(&self.context.coefficients.borrow()) => {
                Err(ambiguity())
            }
            _ => Ok(operator),
        }
    }

    fn smoothers(&self, operator: &Stencil) -> Result<[Vec<Step>; 2]> {
        self.unambiguous(|context| {
            let [pre, post] = self.plan.smoothers.each_ref().map(|typed| {
                typed
                    .as_ref()
                    .map(|(key, typed)| context.smoother(key, typed, &self.plan.file.smoothers, operator))
                    .transpose()
            });
            let pre = pre?.unwrap_or_default();
            Ok([pre.clone(), post?.unwrap_or(pre)])
        })
    }

    fn transfer(&self, operator: &Stencil, coarse: &Self) -> Result<Transfer> {
        if coarse.context.unknowns != self.context.unknowns && self.context.spaces.is_none() {
            return Err(Error::input("the positions of the fields must be the same on every level").under("fields"));
        }
        self.unambiguous(|context| {
            context.transfer(&self.plan.file.cycle, &coarse.context, self.plan.cycle.coarsening, operator)
        })
    }

    fn medium(&self) -> Option<Arc<dyn Medium>> {
        let coefficients = self.context.coefficients.borrow();
        (!coefficients.is_empty()).then(|| Arc::new(coefficients.clone()) as Arc<dyn Medium>)
    }
}
