//! A method that a case file defines itself.

use super::context::{Context, add_fields};
use crate::case::description::Description;
use crate::error::Keyed;
use crate::formula::{Formula, Scope};
use crate::method::{Cycle, Discretization, Field, Method, Stencil, Step, Transfer, cells};
use crate::{Error, Result};

pub(in crate::case) const WIDTHS: [&str; 3] = ["h1", "h2", "h3"];

pub(in crate::case) struct Custom<'a> {
    file: &'a Description,
    scope: &'a Scope,
    dimension: usize,
    fields: Vec<Field>,
    unknowns: Vec<usize>,
    mesh: Option<[f64; 3]>,
    cycle: Cycle,
}

pub(in crate::case) fn defines(scope: &Scope, name: &str) -> bool {
    scope.iter().any(|(known, _)| known == name)
}

/// The mesh width in each direction: `h1`, `h2` and `h3`, or else `h`.
fn mesh(scope: &Scope, dimension: usize) -> Result<Option<[f64; 3]>> {
    let mut mesh = [1.0; 3];
    for (width, own) in mesh.iter_mut().zip(WIDTHS).take(dimension) {
        let Some(name) = [own, "h"].into_iter().find(|name| defines(scope, name)) else { return Ok(None) };
        *width = scope.get(name).key("parameters")?;
        if *width <= 0.0 {
            return Err(Error::input(format!("must be positive, but is {width:?}")).under(name).under("parameters"));
        }
    }
    Ok(Some(mesh))
}

impl<'a> Custom<'a> {
    pub fn new(file: &'a Description, scope: &'a Scope, dimension: usize, cycle: Cycle) -> Result<Self> {
        let mut fields = Vec::new();
        match &file.fields {
            Some(typed) => add_fields(&mut fields, typed, scope, dimension).key("fields")?,
            None => fields.push(Field { name: "u".into(), position: [0.0; 3] }),
        }
        let unknowns = (0..fields.len()).collect();
        if let Some(typed) = &file.auxiliary_fields {
            add_fields(&mut fields, typed, scope, dimension).key("auxiliary-fields")?;
        }
        Ok(Self { file, scope, dimension, fields, unknowns, mesh: mesh(scope, dimension)?, cycle })
    }

    /// With `with_names`, it also has the named smoothers, used or not.
    pub fn method(&self, levels: usize, galerkin: bool, with_names: bool) -> Result<Method> {
        let mut method = Method::new(self.dimension, self.fields.clone(), self.unknowns.len(), self.cycle);
        method.add_levels(self, levels, galerkin)?;
        let context = self.context([1.0; 3], 1.0)?;
        if let Some(mass) = &self.file.mass {
            method.load = context.operator(mass).and_then(|mass| self.on_unknowns(mass)).key("mass")?;
        }
        for (name, smoother) in self.file.smoothers.iter().filter(|_| with_names) {
            let steps = context.smoother(
                &format!("smoothers.{name}"),
                smoother,
                &self.file.smoothers,
                &method.levels[0].operator,
            );
            // One that is meant for an auxiliary space need not suit the operator itself.
            method.smoothers.extend(steps.ok().map(|steps| (name.clone(), steps)));
        }
        // Finite elements may well have one stencil on all levels, but they restrict with the plain transpose.
        let averages = |transfer: &Transfer| transfer.restriction != transfer.prolongation.transposed();
        if !galerkin
            && method.transfers.first().is_some_and(averages)
            && method.levels[0].operator == method.levels[1].operator
        {
            method.warnings.push(
                "the operator does not depend on h, so the coarse grid has the very same stencil. If that is not meant, \
                 write the stencil with its powers of h, or use the Galerkin coarse operator."
                    .into(),
            );
        }
        (method.operators, method.mesh) = (context.operators, self.mesh);
        Ok(method)
    }

    /// The parameters and named operators on the level with these mesh widths, where `h` has grown by `growth`.
    fn context(&self, scale: [f64; 3], growth: f64) -> Result<Context<'_>> {
        let mut scope = self.scope.clone();
        let mesh = std::array::from_fn(|axis| self.mesh.map_or(1.0, |mesh| mesh[axis]) * scale[axis]);
        if self.mesh.is_some() {
            for (name, width) in WIDTHS.into_iter().zip(mesh).take(self.dimension) {
                scope.define(name, Formula::from(width))?;
            }
        }
        if growth != 1.0 && defines(self.scope, "h") {
            scope.define("h", Formula::from(self.scope.get("h")? * growth))?;
        }
        let (fields, unknowns) = (&self.fields, &self.unknowns);
        let mut context = Context { scope, dimension: self.dimension, fields, unknowns, mesh, operators: Vec::new() };
        context.define_operators(&self.file.operators).key("operators")?;
        Ok(context)
    }

    /// Evaluates `build` on a level. Where the directions have been coarsened unequally there is no one coarse `h`,
    /// and the result must not depend on it.
    fn on_level<T: PartialEq>(&self, scale: [f64; 3], build: impl Fn(&Context) -> Result<T>) -> Result<T> {
        let result = build(&self.context(scale, scale[0])?)?;
        match scale[..self.dimension].iter().find(|&&other| other != scale[0]) {
            Some(&other) if build(&self.context(scale, other)?)? != result => Err(Error::input(
                "the directions are coarsened unequally, so `h` has no one coarse value: write the formulas with `h1`, `h2` \
                 and `h3`, or use the Galerkin coarse operator",
            )
            .under("cycle.coarsening")),
            _ => Ok(result),
        }
    }

    fn on_unknowns(&self, stencil: Stencil) -> Result<Stencil> {
        match stencil
            .row_fields()
            .into_iter()
            .chain(stencil.column_fields())
            .find(|field| !self.unknowns.contains(field))
        {
            Some(field) => Err(Error::input(format!("acts on the auxiliary field `{}`", self.fields[field].name))),
            None => Ok(stencil),
        }
    }

    fn checked_operator(&self, context: &Context) -> Result<Stencil> {
        let Some(typed) = &self.file.operator else {
            return Err(Error::input("a case needs an `operator` or a `model`"));
        };
        let operator = context.operator(typed).and_then(|operator| self.on_unknowns(operator)).key("operator")?;
        let has_gap = |&&field: &&usize| cells(operator.period()).any(|cell| operator.row(field, cell).is_empty());
        match self.unknowns.iter().find(has_gap) {
            Some(&field) => {
                Err(Error::input(format!("has an empty row for the field `{}`", self.fields[field].name))
                    .under("operator"))
            }
            None => Ok(operator),
        }
    }
}

impl Discretization for Custom<'_> {
    fn operator(&self, scale: [f64; 3]) -> Result<Stencil> {
        self.on_level(scale, |context| self.checked_operator(context))
    }

    fn smoothers(&self, scale: [f64; 3], operator: &Stencil) -> Result<[Vec<Step>; 2]> {
        let file = self.file;
        self.on_level(scale, |context| {
            let steps = |key: &str, typed: &Option<_>| {
                typed.as_ref().map(|s| context.smoother(key, s, &file.smoothers, operator)).transpose()
            };
            let pre = steps("smoother", &file.smoother)?.unwrap_or_default();
            let post = steps("post-smoother", &file.post_smoother)?.unwrap_or_else(|| pre.clone());
            Ok([pre, post])
        })
    }

    fn transfer(&self, scale: [f64; 3]) -> Result<Transfer> {
        self.on_level(scale, |context| context.transfer(&self.file.cycle, self.cycle.coarsening))
    }
}
