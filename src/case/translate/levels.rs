//! The levels of a method, from typed stencils, a weak form or a scheme.

use std::sync::Arc;

use super::context::{Context, add_fields, checked};
use super::downwind::sweeps;
use super::elements::spaces_of;
use super::plan::LevelPlan;
use super::scheme::{scheme_fields, scheme_of};
use crate::elements::Spaces;
use crate::error::Keyed;
use crate::formula::Scope;
use crate::fourier::LargestEigenvalues;
use crate::method::{Field, Level, Medium, Method, Stencil, Step, Transfer};
use crate::{Error, Progress, Result};

/// The fields of all levels.
struct FieldLayout {
    fields: Vec<Field>,
    auxiliary: Vec<usize>,
    /// By level.
    unknowns: Vec<Vec<usize>>,
    spaces: Vec<Option<Arc<Spaces>>>,
}

/// What one level is built from.
struct LevelSource<'a> {
    plan: &'a LevelPlan<'a>,
    context: Context<'a>,
    /// The same with the width of another direction for `h`, where they have been coarsened unequally.
    with_other_width: Option<Context<'a>>,
}

/// The method with a level for each plan. With `with_names`, it also has the named smoothers, used or not.
pub(in crate::case) fn method(
    plans: &[LevelPlan],
    galerkin: bool,
    with_names: bool,
    progress: &Progress,
    eigenvalues: &LargestEigenvalues,
) -> Result<Method> {
    let (finest, file, layout) = (&plans[0], plans[0].file, FieldLayout::new(plans)?);
    let source = |plan| {
        LevelSource::new(plan, &layout, galerkin, plans.len(), progress, eigenvalues)
            .map_err(|e| Method::on_level(e, plan.index))
    };
    let mut sources = plans.iter().map(source).collect::<Result<Vec<LevelSource>>>()?;

    let mut method = Method::new(finest.dimension, layout.fields.clone(), layout.unknowns[0].len(), finest.cycle);
    (method.mesh, method.lattice) = (finest.mesh, finest.lattice);
    method.progress = progress.clone();
    method.exact = file.is_exact();
    method.groups = sources.iter().flat_map(|source| source.context.groups()).collect();
    let context = &sources[0].context;
    context.apply_scheme(&mut method);
    // Before the levels, whose media must have every coefficient.
    if let Some(mass) = &file.mass {
        method.load = context.operator(mass).and_then(|mass| on_unknowns(context, mass)).key("mass")?;
    } else if let Some(mass) = context.mass_matrix()? {
        method.load = mass;
    }
    method.components = context.components().unwrap_or(method.components);
    if let Some(own) = &layout.spaces[0] {
        let below = spaces_of(&finest.next(&finest.scope)?).map_err(|error| Method::on_level(error, 1))?;
        method.lowers_degree = below.is_some_and(|below| below.fields() != own.fields());
    }
    for (index, source) in sources.iter().enumerate() {
        progress.check()?;
        source.add_to(&mut method, sources.get(index + 1), galerkin).map_err(|error| Method::on_level(error, index))?;
    }
    for warning in sources.iter().flat_map(|source| source.context.warnings.take()) {
        if !method.warnings.contains(&warning) {
            method.warnings.push(warning);
        }
    }

    let context = &mut sources[0].context;
    // These two are checked even if no smoother reads them.
    sweeps(file)?;
    context.flow()?;
    method.operators = context.shown_operators()?;
    for (name, smoother) in file.smoothers.iter().filter(|_| with_names) {
        let steps = context.smoother(&format!("smoothers.{name}"), smoother, &method.levels[0].operator);
        // One that is meant for an auxiliary space need not suit the operator itself.
        method.smoothers.extend(steps.ok().map(|steps| (name.clone(), steps)));
    }
    Ok(method)
}

impl FieldLayout {
    fn new(plans: &[LevelPlan]) -> Result<Self> {
        let finest = &plans[0];
        let spaces = plans.iter().map(|plan| spaces_of(plan).map_err(|error| Method::on_level(error, plan.index)));
        let spaces = spaces.collect::<Result<Vec<_>>>()?;
        let mut fields = unknowns_of(finest, spaces[0].as_deref())?;
        let mut unknowns = vec![Vec::from_iter(0..fields.len())];
        fields.extend(scheme_fields(finest.file)?.into_iter().flat_map(|[_, auxiliary]| auxiliary));
        if let Some(typed) = &finest.file.auxiliary_fields {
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
        Ok(Self { fields, auxiliary, unknowns, spaces })
    }
}

fn unknowns_of(plan: &LevelPlan, spaces: Option<&Spaces>) -> Result<Vec<Field>> {
    let mut fields = Vec::new();
    match (scheme_fields(plan.file)?, spaces, &plan.file.fields) {
        (Some([unknowns, _]), ..) => fields = unknowns,
        (_, Some(spaces), _) => fields = spaces.fields(),
        (.., Some(typed)) => add_fields(&mut fields, typed, &plan.scope, plan.dimension).key("fields")?,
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

impl<'a> LevelSource<'a> {
    fn new(
        plan: &'a LevelPlan,
        layout: &'a FieldLayout,
        galerkin: bool,
        levels: usize,
        progress: &'a Progress,
        eigenvalues: &'a LargestEigenvalues,
    ) -> Result<Self> {
        let is_product = galerkin && plan.index > 0;
        let context = |scope: Scope| {
            let unknowns = layout.unknowns[plan.index].clone();
            let mut context = Context {
                file: plan.file,
                scope,
                dimension: plan.dimension,
                fields: &layout.fields,
                visible: [&unknowns[..], &layout.auxiliary].concat(),
                unknowns,
                spaces: layout.spaces[plan.index].clone(),
                scheme: None,
                lattice: plan.lattice,
                domain: plan.mesh.map_or([0.0; 3], |mesh| mesh.map(f64::recip)),
                operators: Vec::new(),
                deferred: Vec::new(),
                medium: Default::default(),
                warnings: Default::default(),
                progress,
                eigenvalues,
            };
            // A Galerkin operator that is solved exactly needs nothing from the file.
            if !(is_product && plan.index + 1 == levels) {
                context.set_scheme(scheme_of(plan, &context.scope, is_product)?)?;
                context.define_operators(&plan.file.operators).key("operators")?;
            }
            Ok(context)
        };
        let (context, with_other_width) =
            (context(plan.scope.clone())?, plan.scope_with_other_width()?.map(context).transpose()?);
        Ok(Self { plan, context, with_other_width })
    }

    /// Gives `method` this level, and the transfer to the `coarse` one.
    fn add_to(&self, method: &mut Method, coarse: Option<&Self>, galerkin: bool) -> Result<()> {
        let galerkin = galerkin && self.plan.index > 0;
        let operator = match (method.levels.last(), method.transfers.last()) {
            (Some(finer), Some(transfer)) if galerkin => transfer.galerkin(&finer.operator).key("cycle.coarse")?,
            _ => self.operator()?,
        };
        let is_solved = self.plan.index > 0 && coarse.is_none();
        let [pre, post] = if is_solved { Default::default() } else { self.smoothers(&operator)? };
        if let Some(coarse) = coarse {
            method.transfers.push(self.transfer(&operator, coarse)?);
        }
        // Only now is every coefficient known.
        let medium = self.context.medium.borrow();
        let medium = (!medium.is_empty()).then(|| Arc::new(medium.clone()) as Arc<dyn Medium>);
        let (unknowns, counts) = (self.context.unknowns.clone(), [self.plan.cycle.pre, self.plan.cycle.post]);
        method.levels.push(Level { unknowns, operator, galerkin, pre, post, counts, medium });
        Ok(())
    }

    /// Evaluates `build`, whose result must not depend on `h` where that has no one value.
    fn unambiguous<T: PartialEq>(&self, build: impl Fn(&Context) -> Result<T>) -> Result<T> {
        let result = build(&self.context)?;
        match &self.with_other_width {
            Some(other) if build(other)? != result => Err(ambiguity()),
            _ => Ok(result),
        }
    }

    fn checked_operator(&self, context: &Context) -> Result<Stencil> {
        let (key, operator) = match (&self.plan.file.form, &self.plan.file.operator, &context.scheme) {
            (Some(form), ..) => ("form", context.form(form, None).and_then(checked)),
            (_, Some(typed), _) => ("operator", context.operator(typed)),
            (.., Some(scheme)) => ("scheme", scheme.operator()),
            _ => return Err(Error::input("a case needs an `operator`, a `form`, a `scheme` or a `model`")),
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

    fn operator(&self) -> Result<Stencil> {
        self.plan.check_rediscretizable()?;
        let operator = self.unambiguous(|context| self.checked_operator(context))?;
        match &self.with_other_width {
            Some(other) if !other.medium.borrow().agrees_with(&self.context.medium.borrow()) => Err(ambiguity()),
            _ => Ok(operator),
        }
    }

    fn smoothers(&self, operator: &Stencil) -> Result<[Vec<Step>; 2]> {
        self.unambiguous(|context| {
            let [pre, post] = self
                .plan
                .smoothers
                .each_ref()
                .map(|typed| typed.as_ref().map(|(key, typed)| context.smoother(key, typed, operator)).transpose());
            let pre = pre?.unwrap_or_default();
            Ok([pre.clone(), post?.unwrap_or(pre)])
        })
    }

    fn transfer(&self, operator: &Stencil, coarse: &Self) -> Result<Transfer> {
        if coarse.context.unknowns != self.context.unknowns && self.context.spaces.is_none() {
            return Err(Error::input("the positions of the fields must be the same on every level").under("fields"));
        }
        self.unambiguous(|context| context.transfer(&coarse.context, self.plan.cycle.coarsening, operator))
    }
}
