//! A case's method in one line of words.

use serde_json::{Value, json};

use super::Case;
use super::description::Formula;
use super::gallery;
use super::translate::sweeps;
use crate::Result;
use crate::spelling::{canonical, short};

/// Named smoothers may refer to each other in a circle, which is refused elsewhere.
const MAX_DEPTH: usize = 4;
/// The smoothers of the SAFE paper are known by their names.
const PUBLISHED: [&str; 3] = ["hybrid", "hiptmair", "downwind"];

/// Whether the formulas of a smoother are given by their values.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Formulas {
    Evaluated,
    AsTyped,
}

impl Case {
    /// The smoother in full, the cycle on `levels` grids, the transfers, and the order of several fields.
    pub(crate) fn summary(&self, levels: Option<usize>, formulas: Formulas) -> Result<String> {
        let (file, cycle) = (&self.file, self.cycle()?);
        let in_words = |smoother| self.smoother_in_words(&json!(smoother), formulas, 0);
        let mut parts = vec![match (self.scheme_smoother(), &file.smoother) {
            (Some(name), _) if PUBLISHED.contains(&name.as_str()) && !self.redefines_smoothers() => {
                format!("{name} smoother with sweeps {}", sweeps(file)?)
            }
            (_, Some(smoother)) => in_words(smoother),
            (_, None) => "no smoother".into(),
        }];
        parts.extend(file.post_smoother.as_ref().map(|after| format!("after the correction {}", in_words(after))));
        let (grids, coarsening) = (levels.unwrap_or(self.levels()?), self.coarsening_json()?);
        let coarse = if self.is_galerkin() { "Galerkin" } else { "rediscretized" };
        parts.push(format!(
            "{:?}({},{}) on {grids} grids, coarsening {coarsening}, {coarse}",
            cycle.shape, cycle.pre, cycle.post
        ));
        if let Some(coarser) = json!(file.cycle).get("coarser") {
            parts.push(format!("coarser levels {}", self.value_in_words(coarser, Formulas::AsTyped, 0)));
        }
        let [prolongation, restriction] = self.transfer_names();
        parts.push(format!("prolongation {prolongation}, restriction {restriction}"));
        let fields = file.fields.iter().flat_map(|fields| fields.list()).map(|field| field.name).collect::<Vec<_>>();
        parts.extend((fields.len() > 1).then(|| format!("fields in the order {}", fields.join(", "))));
        Ok(parts.join("; "))
    }

    /// Whether the names of smoothers may mean something else than in the gallery.
    fn redefines_smoothers(&self) -> bool {
        let model = self.file.model.as_deref().and_then(|model| gallery::described(model).ok());
        model.is_none_or(|(_, model)| model.smoothers.iter().any(|named| !self.file.smoothers.contains(named)))
    }

    fn smoother_in_words(&self, smoother: &Value, formulas: Formulas, depth: usize) -> String {
        match smoother {
            Value::String(name) => match self.file.smoother_named(name).filter(|_| depth < MAX_DEPTH) {
                Some((_, named)) => self.smoother_in_words(&json!(named), formulas, depth + 1),
                None => self.value_in_words(&json!({ "kind": name }), formulas, depth),
            },
            Value::Array(steps) => {
                let steps = steps.iter().map(|step| self.smoother_in_words(step, formulas, depth));
                steps.collect::<Vec<String>>().join(", then ")
            }
            _ => self.value_in_words(smoother, formulas, depth),
        }
    }

    fn value_in_words(&self, value: &Value, formulas: Formulas, depth: usize) -> String {
        let member = |(key, value): (&String, &Value)| match (key.as_str(), value) {
            ("kind", _) => None,
            ("smoother" | "schur", _) => Some(format!("{key} {}", self.smoother_in_words(value, formulas, depth))),
            ("prolongation" | "restriction", Value::Array(_) | Value::Object(_)) => Some(format!("{key} custom")),
            ("fields" | "axis" | "direction" | "sweeps", _) => {
                Some(format!("{key} {}", self.value_in_words(value, Formulas::AsTyped, depth)))
            }
            _ => Some(format!("{key} {}", self.value_in_words(value, formulas, depth))),
        };
        match value {
            Value::Object(keys) => {
                let kind = canonical(keys.get("kind").and_then(Value::as_str).unwrap_or(""));
                let inherited = sweeps(&self.file).ok().filter(|_| kind == "downwind" && !keys.contains_key("sweeps"));
                let inherited = inherited.map(|sweeps| format!("sweeps {sweeps}"));
                let keys: Vec<String> = keys.iter().filter_map(member).chain(inherited).collect();
                if keys.is_empty() { kind } else { format!("{kind}({})", keys.join(", ")) }
            }
            Value::Array(items) => {
                let items: Vec<String> = items.iter().map(|item| self.value_in_words(item, formulas, depth)).collect();
                format!("[{}]", items.join(", "))
            }
            Value::String(text) => {
                let number = self.scope.real(&Formula::from(text.as_str())).ok();
                number.filter(|_| formulas == Formulas::Evaluated).map_or(text.clone(), short)
            }
            other => other.to_string(),
        }
    }
}
