//! What every kind of answer can be turned into.

mod factor;
mod failure;
mod frequencies;
mod grid;
mod proof;
mod sketch;
pub(super) mod solution;
mod sweep;
mod tuning;

use schemars::generate::SchemaSettings;
use serde_json::{Value, json};

use super::inputs::Inputs;
use super::sheet::Sheet;
use crate::Result;
use crate::command::Answer;
use crate::study::plan::Job;

/// How many of the samples behind a picture are wanted.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Samples {
    All,
    /// None in JSON, and in a table enough to draw a map again.
    Few,
}

pub(super) trait View {
    /// Objects without their `inputs`, unless those differ from the job's. Only a sweep has more than one, and
    /// the job's own `inputs` then go into the first.
    fn records(&self, job: &Job, inputs: &Inputs, samples: Samples) -> Result<Vec<Value>>;

    /// Lines for a reader.
    fn text(&self, job: &Job) -> String;

    /// The result as one cell of a table.
    fn headline(&self, job: &Job) -> String;

    fn summary(&self) -> Sheet;

    /// The numbers behind the picture.
    fn data(&self, _samples: Samples, _is_alone: bool) -> Result<Option<Sheet>> {
        Ok(None)
    }
}

/// The JSON Schema of each command's records, and that of the `inputs` that they all have.
pub(super) fn schemas() -> Value {
    let mut generator = SchemaSettings::default().for_serialize().into_generator();
    json!({
        "symbol": generator.subschema_for::<crate::Symbol>(),
        "smoothing": generator.subschema_for::<crate::Factor>(),
        "two-grid": generator.subschema_for::<crate::Factor>(),
        "ellipticity": generator.subschema_for::<crate::Ellipticity>(),
        "map": generator.subschema_for::<frequencies::MapRecord>(),
        "eigenvalues": generator.subschema_for::<frequencies::SpectrumRecord>(),
        "sweep": generator.subschema_for::<crate::Factor>(),
        "validate": generator.subschema_for::<crate::Validation>(),
        "solve": generator.subschema_for::<crate::Solution>(),
        "tune": generator.subschema_for::<crate::Tuning>(),
        "show": generator.subschema_for::<crate::command::Sketch>(),
        "inputs": generator.subschema_for::<Inputs>(),
        "$defs": generator.take_definitions(true),
    })
}

impl Answer {
    pub(in crate::results) fn view(&self) -> &dyn View {
        match self {
            Self::Symbol(symbol) => symbol,
            Self::Factor(factor) => factor,
            Self::Ellipticity(ellipticity) => ellipticity,
            Self::Map(map) => &**map,
            Self::Spectrum(spectrum) => spectrum,
            Self::Curves(curves) => curves,
            Self::Surface(surface) => surface,
            Self::Validation(validation) => validation,
            Self::Solution(solution) => solution,
            Self::Ranking(ranking) => ranking,
            Self::Sketch(sketch) => sketch,
            Self::Failure(error) => error,
        }
    }
}
