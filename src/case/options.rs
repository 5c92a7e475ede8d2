//! The choices that can be made for a case without editing its file.

use std::sync::Arc;

use serde_json::{Map, Value, json};

use super::Case;
use super::cycle::{MAX_COARSENING, MAX_LEVELS, MAX_SMOOTHING_STEPS};
use super::description::kinds::Kind;
use super::description::{CoarseOperator, CycleKind, Smoother, Smoothers, text_of};
use super::document::{OneOrMany, Shape};
use super::gallery::safe_form;
use super::translate::{count, counts};
use crate::error::Keyed;
use crate::formula::{Formula, split_list};
use crate::safe::{self, Form, Sweeps};
use crate::spelling::{canonical, choose, unknown};
use crate::{Error, Result};

const NAMES: [&str; 8] = ["smoother", "sweeps", "pre", "post", "levels", "shape", "coarse", "coarsening"];
const SHAPES: [(&str, CycleKind); 3] = [("V", CycleKind::V), ("W", CycleKind::W), ("F", CycleKind::F)];
const COARSE: [(&str, CoarseOperator); 2] =
    [("rediscretize", CoarseOperator::Rediscretize), ("galerkin", CoarseOperator::Galerkin)];
const SAFE_SMOOTHERS: [(&str, safe::Smoother); 3] = [
    ("downwind", safe::Smoother::Downwind),
    ("hybrid", safe::Smoother::Hybrid),
    ("hiptmair", safe::Smoother::Hiptmair),
];

/// What has been chosen in place of the file's keys.
#[derive(Clone, Debug, Default)]
pub(super) struct Options {
    smoother: Option<String>,
    /// A solve goes as deep as it can unless this is set.
    pub levels_chosen: bool,
}

impl Case {
    /// The same case with another choice for one of these options:
    ///
    /// | option | values |
    /// | --- | --- |
    /// | `smoother` | a name from the case's `smoothers`, or a kind, whose weight is the parameter `omega` if there is one; for SAFE `hybrid`, `downwind` or `hiptmair` |
    /// | `sweeps` | for SAFE, quadrants in order such as `1234`, or `aligned:K` |
    /// | `pre`, `post`, `levels` | a count |
    /// | `shape` | `V`, `W` or `F` |
    /// | `coarse` | `rediscretize` or `galerkin` |
    /// | `coarsening` | a factor, or one for each direction, as in `2,1` or `2x1` |
    pub fn with_option(&self, option: &str, value: impl ToString) -> Result<Self> {
        let (mut case, value) = (self.clone(), value.to_string());
        let option = *choose("option", option, &NAMES.map(|name| (name, name)))?;
        case.set_option(option, value.trim()).key(option)?;
        Ok(case)
    }

    /// The same case with a parameter changed or, if it has none of this name, an option.
    pub fn with_setting(&self, name: &str, value: impl ToString) -> Result<Self> {
        if self.scope.resolve_name(name).is_ok() {
            self.with(name, value)
        } else if NAMES.contains(&canonical(name).as_str()) {
            self.with_option(name, value)
        } else {
            Err(unknown(
                "parameter or option",
                name,
                self.scope.iter().map(|(name, _)| name).chain(NAMES).collect::<Vec<&str>>(),
            ))
        }
    }

    fn set_option(&mut self, option: &str, value: &str) -> Result<()> {
        let (form, dimension) = (safe_form(&self.file), self.dimension());
        let file = Arc::make_mut(&mut self.file);
        let counted = |least: usize, most: usize| {
            Formula::parse(value).and_then(|formula| count(&self.scope, &formula, least..=most).map(|_| Some(formula)))
        };
        match (option, form) {
            ("smoother", Some(form)) => {
                file.smoother = Some(Smoothers(Shape::Scalar(safe_smoother(form, value)?.0.into())))
            }
            ("smoother", None) => {
                let is_named = file.smoothers.iter().any(|(name, _)| canonical(name) == canonical(value));
                let names =
                    file.smoothers.iter().map(|(name, _)| name.as_str()).chain(super::description::kinds::names());
                file.smoother = Some(Smoothers(if is_named {
                    Shape::Scalar(value.into())
                } else {
                    let kind =
                        Kind::named(value).map_err(|_| unknown("smoother", value, names.collect::<Vec<&str>>()))?;
                    let omega = self.scope.resolve_name("omega").ok().filter(|_| kind.keys().contains(&"weight"));
                    self.unused.retain(|name| Some(name.as_str()) != omega);
                    Shape::Object(Box::new(Smoother {
                        kind: value.into(),
                        weight: omega.map(Formula::parse).transpose()?,
                        ..Smoother::default()
                    }))
                }));
                (file.post_smoother, self.options.smoother) = (None, Some(value.into()));
            }
            ("sweeps", Some(_)) => file.sweeps = Some(Sweeps::parse(value, dimension)?.to_string().into()),
            ("sweeps", None) => return Err(Error::input("only the SAFE models have sweeps")),
            ("pre", _) => file.cycle.pre = counted(0, MAX_SMOOTHING_STEPS)?,
            ("post", _) => file.cycle.post = counted(0, MAX_SMOOTHING_STEPS)?,
            ("levels", _) => (file.cycle.levels, self.options.levels_chosen) = (counted(2, MAX_LEVELS)?, true),
            ("shape", _) => file.cycle.shape = Some(*choose("shape", value, &SHAPES)?),
            ("coarse", _) => file.cycle.coarse = Some(*choose("coarse operator", value, &COARSE)?),
            _ => {
                let factors = split_list(&value.replace(['x', '×'], ","))
                    .into_iter()
                    .map(Formula::parse)
                    .collect::<Result<Vec<_>>>()?;
                counts(&self.scope, &factors, dimension, 1, MAX_COARSENING)?;
                file.cycle.coarsening = Some(OneOrMany::Many(factors.into_iter().map(OneOrMany::One).collect()));
            }
        }
        Ok(())
    }

    /// The resolved options by name. The smoother is named only where it is SAFE's or has been chosen.
    pub fn options(&self) -> Result<Map<String, Value>> {
        let resolve = || -> Result<Vec<(&str, Value)>> {
            let cycle = self.cycle()?;
            let mut options = match safe_form(&self.file) {
                Some(form) => vec![
                    ("smoother", json!(self.safe_smoother(form)?.0)),
                    ("sweeps", json!(self.sweeps()?.to_string())),
                ],
                None => self.options.smoother.iter().map(|name| ("smoother", json!(name))).collect(),
            };
            options.extend([
                ("pre", json!(cycle.pre)),
                ("post", json!(cycle.post)),
                ("levels", json!(self.levels()?)),
                ("shape", json!(format!("{:?}", cycle.shape))),
                ("coarse", json!(COARSE[usize::from(self.is_galerkin())].0)),
                ("coarsening", self.coarsening_json()?),
            ]);
            Ok(options)
        };
        Ok(resolve()
            .map_err(|error| self.locate(error))?
            .into_iter()
            .map(|(name, value)| (name.to_owned(), value))
            .collect())
    }

    pub(super) fn sweeps(&self) -> Result<Sweeps> {
        let typed = self.file.sweeps.as_ref().map(|word| Sweeps::parse(&text_of(word), self.dimension()));
        typed.unwrap_or(Ok(Sweeps::all(self.dimension()))).key("sweeps")
    }

    pub(super) fn safe_smoother(&self, form: Form) -> Result<(&'static str, safe::Smoother)> {
        match self.file.smoother.as_ref().map(|smoother| &smoother.0) {
            None => Ok(SAFE_SMOOTHERS[usize::from(form == Form::Edges)]),
            Some(Shape::Scalar(name)) => safe_smoother(form, name),
            Some(_) => Err(Error::input(
                "a SAFE model takes the name of one of its smoothers; for others, start from `safe-stencils`",
            )),
        }
        .key("smoother")
    }
}

/// The nodal scheme has no kernel to correct.
fn safe_smoother(form: Form, name: &str) -> Result<(&'static str, safe::Smoother)> {
    let offered = &SAFE_SMOOTHERS[..if form == Form::Edges { 3 } else { 1 }];
    choose("smoother", name, &offered.iter().map(|&smoother| (smoother.0, smoother)).collect::<Vec<_>>()).copied()
}
