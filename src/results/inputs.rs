//! All that a result was computed from.

use schemars::JsonSchema;
use serde::Serialize;
use serde_json::{Map, Value, json};

use crate::case::{Choices, Formulas};
use crate::command::{Answer, Text};
use crate::description::Description;
use crate::study::plan::Job;
use crate::{Case, Result, Sampling};

/// All that a result was computed from.
#[derive(Clone, Debug, Serialize, JsonSchema)]
pub(super) struct Inputs {
    /// The release of lfakit.
    version: &'static str,
    /// The command.
    command: String,
    /// The name of the case.
    case: String,
    /// The values that the result is for.
    pub parameters: Map<String, Value>,
    /// The choices of the method.
    pub method: Map<String, Value>,
    /// The options that were given.
    options: Value,
    /// `supremum`, or the resolution and the grid.
    sampling: Value,
    /// The seed of all that is random.
    seed: u64,
    /// The method in words.
    pub summary: String,
    /// The case that the command was given.
    resolved: Description,
    /// What was chosen in place of its keys.
    chosen: Choices,
}

impl Inputs {
    pub fn new(case: &Case, command: &str, options: Value, seed: u64) -> Result<Self> {
        Ok(Self {
            version: env!("CARGO_PKG_VERSION"),
            command: command.into(),
            case: case.name().into(),
            parameters: case.parameters(),
            method: case.options()?,
            options,
            sampling: Value::Null,
            seed,
            summary: case.summary(None, Formulas::Evaluated)?,
            resolved: case.resolved(),
            chosen: case.choices.clone(),
        })
    }

    /// With the values of a case that the command derived from its own.
    pub fn at(&self, case: &Case) -> Result<Self> {
        Ok(Self {
            parameters: case.parameters(),
            method: case.options()?,
            summary: case.summary(None, Formulas::Evaluated)?,
            ..self.clone()
        })
    }

    pub fn of(job: &Job, answer: &Answer) -> Result<Self> {
        let mut tagged = json!(job.command);
        let options = tagged["options"].take();
        let mut inputs = Self::new(&job.case, tagged["command"].as_str().unwrap_or_default(), options, job.seed)?;
        inputs.sampling = match (job.command.sampling(&job.case), answer) {
            (Ok(Sampling::Resolution(resolution, grid)), _) => json!({ "resolution": resolution, "grid": grid }),
            (
                _,
                Answer::Factor(_)
                | Answer::Curves(_)
                | Answer::Surface(_)
                | Answer::Ellipticity(_)
                | Answer::Ranking(_),
            ) => {
                json!("supremum")
            }
            _ => Value::Null,
        };
        match answer {
            Answer::Solution(solution) => {
                let case = job.case.on_unit_domain(solution.cells)?;
                inputs = inputs.at(&case)?;
                inputs.method["levels"] = json!(solution.grids);
                inputs.summary = case.summary(Some(solution.grids), Formulas::Evaluated)?;
            }
            Answer::Ranking(ranking) => inputs.summary = ranking[0].case.summary(None, Formulas::AsTyped)?,
            Answer::Curves(_) | Answer::Surface(_) => inputs.summary = job.case.summary(None, Formulas::AsTyped)?,
            Answer::Factor(factor) if !factor.worst_at.is_empty() => {
                let settings = factor.worst_at.iter().map(|(name, value)| (name, Text::from(value).0));
                inputs = inputs.at(&job.case.with_settings(settings)?)?;
            }
            _ => {}
        }
        Ok(inputs)
    }
}
