//! The key `scheme`, and what follows from it: fields, named operators and the mass operator.

use super::context::Context;
use super::plan::LevelPlan;
use crate::case::description::{Description, SchemeKind};
use crate::case::document::Shape;
use crate::formula::Scope;
use crate::method::{Field, Method, Period, Stencil};
use crate::safe::{Scheme, Unknowns};
use crate::spelling::canonical;
use crate::{Error, Result};

fn unknowns(kind: SchemeKind) -> Unknowns {
    match kind {
        SchemeKind::SafeEdges => Unknowns::Edges,
        SchemeKind::SafeNodes => Unknowns::Nodes,
    }
}

/// The unknowns and the auxiliary fields of the scheme, if the case has one.
pub(super) fn scheme_fields(file: &Description) -> Result<Option<[Vec<Field>; 2]>> {
    let (Some(kind), Some(dimension)) = (file.scheme, file.dimension) else { return Ok(None) };
    if file.fields.is_some() || file.spaces.is_some() {
        return Err(Error::input("has its own fields, so it goes without `fields` and `spaces`").under("scheme"));
    } else if kind == SchemeKind::SafeEdges && dimension == 1 {
        return Err(Error::input("`safe-edges` needs two or three dimensions").under("scheme"));
    }
    Ok(Some(unknowns(kind).fields(dimension)))
}

/// The scheme on a level, if the case has one. A level whose operator `is_product` R A P may have oblique cells, and
/// then goes without.
pub(super) fn scheme_of(plan: &LevelPlan, scope: &Scope, is_product: bool) -> Result<Option<Scheme>> {
    let Some(kind) = plan.file.scheme.filter(|_| !(is_product && plan.is_oblique())) else { return Ok(None) };
    let mesh = plan.mesh.ok_or_else(|| Error::input("needs a mesh width: define the parameter `h`").under("scheme"))?;
    if plan.index == 0 {
        Scheme::check_widths(&mesh[..plan.dimension])?;
    }
    Scheme::new(scope, unknowns(kind), plan.lattice, plan.dimension).map(Some)
}

impl Context<'_> {
    /// Takes over the scheme's operators and coefficients, which come before those of the file.
    pub fn set_scheme(&mut self, scheme: Option<Scheme>) -> Result<()> {
        if let Some(scheme) = &scheme {
            self.operators = scheme.operators(true)?;
            self.medium.get_mut().fitted = scheme.varying_weights();
        }
        self.scheme = scheme;
        Ok(())
    }

    /// Tells `method` what the scheme's unknowns stand for, and how a right-hand side is formed.
    pub fn apply_scheme(&self, method: &mut Method) {
        let Some(scheme) = &self.scheme else { return };
        method.is_fitted = true;
        method.load = scheme.mass.weighted(Period::UNIT, |coupling| scheme.unknown_size(coupling.column).into());
        for (field, component) in method.components.iter_mut().enumerate() {
            component.values = component.values.scaled(scheme.unknown_size(field).recip());
        }
    }

    /// The operators that can be looked at by name. Under the smoother `hiptmair`, G takes the place of J in these and
    /// in the named smoothers that are read from now on.
    pub fn shown_operators(&mut self) -> Result<Vec<(String, Stencil)>> {
        let Some(scheme) = &self.scheme else { return Ok(self.operators.clone()) };
        let smoother = self.file.smoother.as_ref().map(|smoother| &smoother.0);
        if matches!(smoother, Some(Shape::Scalar(name)) if canonical(name) == "hiptmair") {
            self.operators.iter_mut().zip(scheme.operators(false)?).for_each(|(fitted, plain)| *fitted = plain);
        }
        Ok(self.operators.iter().filter(|(name, _)| name != Scheme::KERNEL_BASIS).cloned().collect())
    }
}
