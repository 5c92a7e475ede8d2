//! The commands that analyse a case. Each has one set of options, for the command line and for studies alike.

pub mod eigenvalues;
pub mod factor;
pub mod fields;
pub mod map;
pub mod solve;
pub mod sweep;
pub mod symbol;
pub mod tune;
pub mod validate;

use lfakit::{Case, SolutionField};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::failure::{Failure, Result};
use crate::report::figure::{Axis, Panel, Scale};
use crate::report::table::{Cell, Table};

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Task {
    Symbol(symbol::Options),
    Smoothing(factor::SmoothingOptions),
    TwoGrid(factor::TwoGridOptions),
    Ellipticity(factor::EllipticityOptions),
    Map(map::Options),
    Eigenvalues(eigenvalues::Options),
    Sweep(sweep::Options),
    Validate(validate::Options),
    Solve(solve::Options),
    Tune(tune::Options),
}

/// The costly parts of a report that are wanted.
#[derive(Clone, Copy, Default)]
pub struct Needs {
    pub figure: bool,
    /// The table of numbers behind the figure.
    pub data: bool,
    /// Those numbers in the JSON record.
    pub values: bool,
    /// Whether this is the study's only job.
    pub alone: bool,
    /// Whether the job's part has a title, which takes the place of the panel's own.
    pub titled: bool,
}

/// Why a result counts as a failure.
pub enum Shortfall {
    Unconfirmed,
    Unconverged(String),
}

/// One job's result in every form.
#[derive(Default)]
pub struct Report {
    /// An object, or a list of them.
    pub record: Value,
    pub inputs: Value,
    pub text: String,
    /// The result as one cell of a table.
    pub headline: String,
    pub summary: Table,
    pub data: Option<Table>,
    pub panels: Vec<Panel>,
    pub solution: Vec<SolutionField>,
    pub warnings: Vec<String>,
    pub shortfall: Option<Shortfall>,
}

impl Task {
    pub fn draws(&self) -> bool {
        !matches!(self, Self::Symbol(_) | Self::Smoothing(_) | Self::TwoGrid(_) | Self::Ellipticity(_))
    }

    /// The command's name and its options.
    fn parts(&self) -> (String, Value) {
        json!(self).as_object().and_then(|tagged| tagged.clone().into_iter().next()).unwrap_or_default()
    }

    /// The same task with one option changed, if it has one of this name.
    pub fn with_option(&self, name: &str, value: &str) -> Option<Result<Self>> {
        let (command, mut options) = self.parts();
        let number = |x: f64| if x.fract() == 0.0 && x.abs() < 1e15 { json!(x as i64) } else { json!(x) };
        let typed = value.parse::<f64>().map(number).or(value.parse::<bool>().map(Value::from));
        *options.get_mut(name)? = typed.unwrap_or(json!(value));
        Some(
            serde_json::from_value(json!({ command: options }))
                .map_err(|error| Failure::input(format!("{name}: {error}"))),
        )
    }

    pub fn run(&self, case: &Case, needs: Needs, seed: u64) -> Result<Report> {
        let (command, options) = self.parts();
        let inputs_of = |case: &Case| inputs(case, &command, options.clone(), seed);
        let mut report = match self {
            Self::Symbol(options) => options.run(case),
            Self::Smoothing(options) => options.run(case),
            Self::TwoGrid(options) => options.run(case),
            Self::Ellipticity(options) => options.run(case),
            Self::Map(options) => options.run(case, needs),
            Self::Eigenvalues(options) => options.run(case, needs),
            Self::Sweep(options) => options.run(case, &inputs_of),
            Self::Validate(options) => options.run(case, needs, seed),
            Self::Solve(options) => options.run(case, needs, seed, &inputs_of),
            Self::Tune(options) => options.run(case, needs),
        }?;
        if report.inputs.is_null() {
            report.inputs = inputs_of(case)?;
        }
        if let Value::Object(record) = &mut report.record {
            record.insert("inputs".into(), report.inputs.clone());
        }
        Ok(report)
    }
}

/// All that a result was computed from. Of the command's options, those that were not given are left out.
pub fn inputs(case: &Case, command: &str, mut options: Value, seed: u64) -> Result<Value> {
    let sampling = match (&options["resolution"], command) {
        (Value::Null, "smoothing" | "two-grid" | "ellipticity" | "sweep" | "tune") => json!("supremum"),
        (Value::Null, _) | (_, "map") => Value::Null,
        (resolution, _) => json!({ "resolution": resolution, "grid": options["grid"].as_str().unwrap_or("vertex") }),
    };
    if let Value::Object(options) = &mut options {
        options.retain(|_, value| !value.is_null() && *value != json!(false) && *value != json!([]));
    }
    Ok(json!({
        "version": env!("CARGO_PKG_VERSION"),
        "command": command,
        "case": case.name(),
        "parameters": case.parameters(),
        "method": case.options()?,
        "options": options,
        "sampling": sampling,
        "seed": seed,
    }))
}

/// A table of one row.
fn summary<'a>(cells: impl IntoIterator<Item = (&'a str, Cell)>) -> Table {
    let (columns, row) = cells.into_iter().map(|(name, cell)| (name.to_owned(), cell)).unzip();
    Table { columns, rows: vec![row], ..Table::default() }
}

fn table(columns: &[&str], rows: impl Iterator<Item = Vec<Cell>>) -> Table {
    Table { columns: columns.iter().map(|&name| name.into()).collect(), rows: rows.collect(), ..Table::default() }
}

pub fn as_text(table: &Table) -> Result<String> {
    let mut text = Vec::new();
    table.write_text(&mut text)?;
    Ok(String::from_utf8_lossy(&text).into_owned())
}

const THETA: [&str; 3] = ["theta1", "theta2", "theta3"];

fn axis(label: impl Into<String>, scale: Scale) -> Axis {
    Axis { label: label.into(), scale }
}

fn log_if(log: bool) -> Scale {
    if log { Scale::Log } else { Scale::Linear }
}

fn required<'a, T>(value: &'a Option<T>, option: &str) -> Result<&'a T> {
    value.as_ref().ok_or_else(|| Failure::input(format!("the option `{option}` is needed")))
}
