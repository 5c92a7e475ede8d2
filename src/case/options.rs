//! The choices that can be made for a case without editing its file.

use std::sync::Arc;

use schemars::JsonSchema;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value, json};

use super::Case;
use super::description::kinds::SmootherKind;
use super::description::{CycleKeys, Description, Keys, Smoother, Smoothers, text_of};
use super::document::{Document, Shape};
use super::translate::sweeps;
use crate::formula::split_list;
use crate::method::{Cycle, Sweeps};
use crate::spelling::{canonical, choose, unknown};
use crate::{Error, Result};

/// What has been chosen in place of the file's keys.
#[derive(Clone, Debug, Default, PartialEq, Deserialize, Serialize, JsonSchema)]
#[serde(default)]
pub(crate) struct Choices {
    /// The parameters that were set.
    pub parameters: Vec<String>,
    /// The options that were set.
    pub options: Vec<String>,
    /// The smoother as it was typed.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub smoother: Option<String>,
    /// The smoother after the coarse correction as it was typed.
    #[serde(rename = "post-smoother", skip_serializing_if = "Option::is_none")]
    pub post_smoother: Option<String>,
}

impl Choices {
    pub fn has_option(&self, name: &str) -> bool {
        self.options.iter().any(|option| option == name)
    }
}

/// The names of the options.
pub(crate) fn option_names() -> Vec<String> {
    ["smoother", "post-smoother", "sweeps"].map(String::from).into_iter().chain(CycleKeys::names()).collect()
}

fn is_json(text: &str) -> bool {
    text.starts_with(['{', '['])
}

/// A value that was typed as an option: JSON, or else a word or a formula.
pub(crate) fn read_value<T: DeserializeOwned>(text: &str) -> Result<T> {
    if !is_json(text) {
        return read_as_json(&text);
    }
    Document::parse("", text).and_then(|document| document.deserialize()).map_err(Error::unlocated)
}

/// A value, read as forgivingly as its JSON would be in a file.
pub(crate) fn read_as_json<T: DeserializeOwned>(value: &impl Serialize) -> Result<T> {
    Document::of("", value).and_then(|document| document.deserialize()).map_err(Error::unlocated)
}

impl Case {
    /// The same case with another choice for one of these options:
    ///
    /// | option | values |
    /// | --- | --- |
    /// | `smoother` | a name from the case's `smoothers`; a kind, which keeps its keys if it is the case's own and takes the parameter `omega` as a weight that it lacks; or JSON |
    /// | `post-smoother` | the same, after the coarse correction. Without it, `smoother` is used there too |
    /// | `sweeps` | for `downwind` smoothers, quadrants in order such as `1234`, or `aligned:K` |
    /// | `coarsening` | a factor, or one for each direction, as in `2,1` or `2x1` |
    /// | any other key of the cycle | a word, a formula or JSON, as in the file |
    ///
    /// [`Case::resolved`] and [`Case::new`] do the same with types.
    pub fn with_option(&self, option: &str, value: impl ToString) -> Result<Self> {
        let (mut case, value) = (self.clone(), value.to_string());
        let names: Vec<(String, String)> = option_names().into_iter().map(|name| (name.clone(), name)).collect();
        let option = choose("option", option, &names)?;
        case.set_option(option, value.trim()).map_err(|error| error.keyed_as(option))?;
        if !case.choices.has_option(option) {
            case.choices.options.push(option.clone());
        }
        Ok(case)
    }

    /// The same case with a parameter changed or, if it has none of this name, an option.
    pub fn with_setting(&self, name: &str, value: impl ToString) -> Result<Self> {
        if self.is_option(name) {
            self.with_option(name, value)
        } else if self.takes_parameter(name) {
            self.with(name, value)
        } else {
            let options = option_names();
            let known = self.scope.iter().map(|(name, _)| name).chain(options.iter().map(String::as_str));
            Err(unknown("parameter or option", name, known.collect::<Vec<&str>>()))
        }
    }

    /// The same case with several parameters set at once, as by [`Case::with_all`], and then with several options.
    pub fn with_settings(&self, settings: impl IntoIterator<Item = (impl AsRef<str>, impl ToString)>) -> Result<Self> {
        let (options, parameters): (Vec<_>, Vec<_>) =
            settings.into_iter().partition(|(name, _)| self.is_option(name.as_ref()));
        let names: Vec<String> = options.iter().map(|(name, _)| canonical(name.as_ref())).collect();
        if let Some((_, name)) = names.iter().enumerate().find(|&(index, name)| names[..index].contains(name)) {
            return Err(Error::input(format!("the option `{name}` is set twice")));
        }
        options
            .into_iter()
            .try_fold(self.with_all(parameters)?, |case, (name, value)| case.with_option(name.as_ref(), value))
    }

    /// Whether the name is an option's, and none of its parameters'.
    fn is_option(&self, name: &str) -> bool {
        self.scope.find_name(name).is_none() && option_names().contains(&canonical(name))
    }

    fn set_option(&mut self, option: &str, value: &str) -> Result<()> {
        match option {
            "smoother" => {
                let (smoother, is_own) = self.chosen_smoother(value, &self.original.smoother)?;
                let file = Arc::make_mut(&mut self.file);
                (file.smoother, self.choices.smoother) = (Some(smoother), Some(value.into()));
                if self.choices.post_smoother.is_none() {
                    file.post_smoother = self.original.post_smoother.clone().filter(|_| is_own);
                }
            }
            "post-smoother" => {
                let Description { smoother, post_smoother, .. } = &*self.original;
                let (smoother, _) =
                    self.chosen_smoother(value, if post_smoother.is_some() { post_smoother } else { smoother })?;
                Arc::make_mut(&mut self.file).post_smoother = Some(smoother);
                self.choices.post_smoother = Some(value.into());
            }
            "sweeps" => {
                let sweeps = Sweeps::parse(value, self.dimension())?;
                Arc::make_mut(&mut self.file).sweeps = Some(sweeps.to_string().into());
            }
            _ => {
                let value = match option {
                    _ if is_json(value) => read_value(value)?,
                    "coarsening" => match &self.factors_in(value)[..] {
                        [only] => json!(only),
                        factors => json!(factors),
                    },
                    "fixed" => json!(split_list(value)),
                    _ => json!(value),
                };
                let keys: CycleKeys = read_value(&json!({ option: value }).to_string())?;
                let file = Arc::make_mut(&mut self.file);
                file.cycle = keys.or(&file.cycle);
                self.cycle()?;
                self.levels()?;
            }
        }
        Ok(())
    }

    /// The formulas in `2,1`, `2×1` or `2x1`. An `x` separates two only if it follows one that has a value.
    fn factors_in(&self, text: &str) -> Vec<String> {
        let has_value = |formula: &str| self.evaluate(formula).is_ok();
        let mut factors = Vec::new();
        for mut rest in split_list(&text.replace('×', ",")) {
            while !has_value(rest)
                && let Some((place, _)) = rest.match_indices('x').find(|&(place, _)| has_value(&rest[..place]))
            {
                factors.push(rest[..place].trim().to_owned());
                rest = rest[place + 1..].trim();
            }
            factors.push(rest.to_owned());
        }
        factors
    }

    /// The smoother that an option stands for, and whether that is the case's `own` kind, which keeps its keys.
    fn chosen_smoother(&self, value: &str, own: &Option<Smoothers>) -> Result<(Smoothers, bool)> {
        if is_json(value) || self.file.smoother_named(value).is_some() {
            return Ok((read_value(value)?, false));
        }
        let kind = self.file.kind_named(value)?;
        let own = own.as_ref().map(|own| match &own.0 {
            Shape::Scalar(name) => self.file.smoother_named(name).map_or(own, |(_, smoother)| smoother),
            _ => own,
        });
        let (mut keys, is_own) = match own.map(|own| &own.0) {
            Some(Shape::Object(keys)) if SmootherKind::named(&keys.kind) == Ok(kind) => ((**keys).clone(), true),
            Some(Shape::Scalar(name)) => (Smoother::default(), SmootherKind::named(name) == Ok(kind)),
            _ => (Smoother::default(), false),
        };
        keys.kind = value.into();
        if keys.weight.is_none() && kind.keys().contains(&"weight") {
            keys.weight = self.scope.find_name("omega").map(Into::into);
        }
        Ok((keys.into(), is_own))
    }

    /// A warning if the option `smoother` has taken the place of the file's `post-smoother`.
    pub(super) fn replaced_post_smoother(&self, cycle: &Cycle) -> Option<String> {
        let replaced = self.original.post_smoother.as_ref().filter(|_| self.file.post_smoother.is_none())?;
        let typed = text_of(&json!(replaced));
        (cycle.post > 0 && self.file.smoother.as_ref() != Some(replaced)).then(|| {
            format!(
                "the option `smoother` replaces the case's `post-smoother` too; to keep that, set the option \
                 `post-smoother` to `{typed}`"
            )
        })
    }

    /// The resolved options by name. The smoother is named only where it is a scheme's or has been chosen.
    pub fn options(&self) -> Result<Map<String, Value>> {
        let resolve = || -> Result<Vec<(&str, Value)>> {
            let cycle = self.cycle()?;
            let smoother = self.scheme_smoother().or(self.choices.smoother.clone());
            let mut options = Vec::from_iter(smoother.map(|name| ("smoother", json!(name))));
            options.extend(self.choices.post_smoother.iter().map(|name| ("post-smoother", json!(name))));
            if self.file.sweeps.is_some() {
                options.push(("sweeps", json!(sweeps(&self.file)?.to_string())));
            }
            options.extend([
                ("pre", json!(cycle.pre)),
                ("post", json!(cycle.post)),
                ("levels", json!(self.levels()?)),
                ("shape", json!(format!("{:?}", cycle.shape))),
                ("coarse", json!(if self.is_galerkin() { "galerkin" } else { "rediscretize" })),
                ("coarsening", self.coarsening_json()?),
            ]);
            Ok(options)
        };
        let options = resolve().map_err(|error| self.locate(error))?;
        Ok(options.into_iter().map(|(name, value)| (name.to_owned(), value)).collect())
    }

    /// The name of the smoother, if the case has a scheme and the smoother has a name.
    pub(super) fn scheme_smoother(&self) -> Option<String> {
        match &self.file.smoother.as_ref().filter(|_| self.file.scheme.is_some())?.0 {
            Shape::Scalar(name) => Some(canonical(name)),
            _ => None,
        }
    }
}
