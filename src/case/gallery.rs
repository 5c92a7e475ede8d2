//! The built-in cases, and the cases that start from one.

use super::description::{Description, Keys};
use super::document::{Document, Named};
use super::parameters::{implicit_names, updated, words_of};
use crate::error::Keyed;
use crate::formula::Scope;
use crate::spelling::choose;
use crate::{Error, Result};

/// The names and texts of the files in `lfa-cases/gallery`.
pub(super) const CASES: &[(&str, &str)] = &include!(concat!(env!("OUT_DIR"), "/gallery.rs"));

pub(super) fn find(name: &str) -> Result<(&'static str, &'static str)> {
    choose("built-in case", name, &CASES.iter().map(|&case| (case.0, case)).collect::<Vec<_>>()).copied()
}

/// The name of a built-in case, and its keys.
pub(super) fn described(name: &str) -> Result<(&'static str, Description)> {
    let (name, text) = find(name)?;
    Ok((name, Document::parse(name, text)?.deserialize()?))
}

/// The file with the keys of its model filled in, and its parameters. A parameter that the model lacks and nothing
/// uses is refused, unless it `keeps_idle` ones.
pub(super) fn resolve(file: Description, keeps_idle: bool) -> Result<(Description, Scope)> {
    let Some(model) = &file.model else {
        return match file.dimension {
            _ if file.operator.is_none() && file.form.is_none() && file.scheme.is_none() => {
                Err(Error::input("a case needs a `model`, or an `operator` of its own, or a `form` or a `scheme`"))
            }
            Some(1..=3) => Ok((file.clone(), Scope::new(file.parameters.0).key("parameters")?)),
            _ => Err(Error::input("must be given, and be 1, 2 or 3").under("dimension")),
        };
    };
    let (name, base) = described(model).key("model")?;
    let fixed = [
        ("dimension", file.dimension.is_some() && file.dimension != base.dimension),
        ("lattice", file.lattice.is_some()),
        ("fields", file.fields.is_some()),
        ("spaces", file.spaces.is_some()),
        ("mesh", file.mesh.is_some() && base.spaces.is_none()),
        ("form", file.form.is_some()),
        ("scheme", file.scheme.is_some() && file.scheme != base.scheme),
        ("auxiliary-fields", file.auxiliary_fields.is_some()),
        ("operators", !file.operators.is_empty()),
        ("operator", file.operator.is_some()),
        ("mass", file.mass.is_some()),
    ];
    if let Some((key, _)) = fixed.into_iter().find(|(_, is_given)| *is_given) {
        return Err(Error::input(format!("cannot be changed in the model `{name}`")).under(key));
    }
    let own = file.parameters.iter().filter(|_| keeps_idle).map(|(name, _)| name.clone());
    let words = || words_of(&file).into_iter().chain(own).chain(implicit_names(&base)).collect();
    let (scope, _) =
        updated(&Scope::new(base.parameters.0.clone())?, file.parameters.0.clone(), words).key("parameters")?;
    let inherited = base.smoothers.iter().filter(|(name, _)| file.smoother_named(name).is_none());
    let smoothers = Named(file.smoothers.iter().chain(inherited).cloned().collect());
    let resolved = Description {
        dimension: base.dimension,
        // A case with a scheme goes on naming its model, which results record.
        model: base.model.clone(),
        description: file.description.clone(),
        operators: base.operators.clone(),
        post_smoother: file.post_smoother.clone().or(base.post_smoother.clone().filter(|_| file.smoother.is_none())),
        smoothers,
        cycle: file.cycle.clone().or(&base.cycle),
        ..file.or(&base)
    };
    Ok((resolved, scope))
}
