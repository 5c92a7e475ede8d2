//! Symbols, their eigenvalues and their maps.

use num_complex::Complex64;
use schemars::JsonSchema;
use serde::Serialize;
use serde_json::{Value, json};

use super::{Samples, View};
use crate::command::{Command, Evaluate, Spectrum};
use crate::report::table::Cell;
use crate::results::inputs::Inputs;
use crate::results::labels::{THETA, rounded};
use crate::results::sheet::Sheet;
use crate::spelling::{point, short};
use crate::study::plan::Job;
use crate::{FrequencyMap, MapAxis, Result, Symbol, Zones};

/// The intervals along an axis that are enough to draw a map again, at the size of a panel.
const FEW_INTERVALS: usize = 64;

fn rows(symbol: &Symbol) -> impl Iterator<Item = impl Iterator<Item = (f64, f64)>> {
    symbol.re.iter().zip(&symbol.im).map(|(re, im)| re.iter().copied().zip(im.iter().copied()))
}

impl View for Symbol {
    fn records(&self, _: &Job, _: &Inputs, _: Samples) -> Result<Vec<Value>> {
        Ok(vec![json!(self)])
    }

    fn text(&self, job: &Job) -> String {
        let Command::Symbol(command) = &job.command else { return String::new() };
        let theta = command.theta.evaluate(&job.case).ok().flatten().unwrap_or_default();
        let radius = self.radius.map_or(String::new(), |radius| format!("spectral radius: {}\n", short(radius)));
        let body: String = self.summary().into_text().lines().skip(2).map(|line| format!("  {line}\n")).collect();
        format!("{} at θ = {}:\n{body}{radius}", command.of.as_deref().unwrap_or("A"), point(&theta))
    }

    fn headline(&self, _: &Job) -> String {
        self.radius.map(short).unwrap_or_default()
    }

    fn summary(&self) -> Sheet {
        // Parts below the rounding of the largest entry are noise.
        let noise = 1e-15 * rows(self).flatten().fold(0.0_f64, |largest, (re, im)| largest.max(re.hypot(im)));
        let entry = |(re, im): (f64, f64)| match [re, im].map(|part| if part.abs() > noise { part } else { 0.0 }) {
            [re, 0.0] => short(re),
            [0.0, im] => format!("{}i", short(im)),
            [re, im] => format!("{} {} {}i", short(re), if im < 0.0 { '-' } else { '+' }, short(im.abs())),
        };
        let numbering: Vec<String> = (1..=self.re[0].len()).map(|column| column.to_string()).collect();
        let columns: Vec<&str> = numbering.iter().map(String::as_str).collect();
        Sheet::new(&columns, rows(self).map(|row| row.map(entry).map(Cell::Text).collect()))
    }

    fn data(&self, _: Samples, _: bool) -> Result<Option<Sheet>> {
        let entries = rows(self).enumerate().flat_map(|(i, row)| {
            row.enumerate().map(move |(j, (re, im))| {
                vec![Cell::Integer(i as i64 + 1), Cell::Integer(j as i64 + 1), Cell::Number(re), Cell::Number(im)]
            })
        });
        Ok(Some(Sheet::new(&["row", "column", "re", "im"], entries)))
    }
}

/// The eigenvalues of a symbol over a grid of frequencies.
#[derive(Serialize, JsonSchema)]
pub(super) struct SpectrumRecord<'a> {
    /// The largest modulus.
    radius: f64,
    /// The number of eigenvalues.
    count: usize,
    /// The frequencies per direction.
    resolution: usize,
    /// Reasons to doubt that the result is what was meant.
    warnings: &'a [String],
    /// The real parts.
    #[serde(skip_serializing_if = "Option::is_none")]
    re: Option<Vec<f64>>,
    /// The imaginary parts.
    #[serde(skip_serializing_if = "Option::is_none")]
    im: Option<Vec<f64>>,
}

impl View for Spectrum {
    fn records(&self, _: &Job, _: &Inputs, samples: Samples) -> Result<Vec<Value>> {
        let Self { radius, resolution, ref warnings, ref values, .. } = *self;
        let parts = |part: fn(&Complex64) -> f64| (samples == Samples::All).then(|| values.iter().map(part).collect());
        let (re, im) = (parts(|z| z.re), parts(|z| z.im));
        Ok(vec![json!(SpectrumRecord { radius, count: values.len(), resolution, warnings, re, im })])
    }

    fn text(&self, _: &Job) -> String {
        let Self { name, resolution, values, radius, .. } = self;
        format!(
            "{} eigenvalues of {name} at resolution {resolution}; the largest modulus is {}\n",
            values.len(),
            short(*radius)
        )
    }

    fn headline(&self, _: &Job) -> String {
        rounded(self.radius)
    }

    fn summary(&self) -> Sheet {
        Sheet::line([("radius", Cell::Number(self.radius)), ("count", Cell::Integer(self.values.len() as i64))])
    }

    fn data(&self, _: Samples, _: bool) -> Result<Option<Sheet>> {
        Ok(Some(Sheet::new(&["re", "im"], self.values.iter().map(|z| vec![Cell::Number(z.re), Cell::Number(z.im)]))))
    }
}

fn axis_names(map: &FrequencyMap) -> Vec<&'static str> {
    if map.zones.is_some() { vec!["k1", "k2"] } else { theta_names(map) }
}

fn theta_names(map: &FrequencyMap) -> Vec<&'static str> {
    map.axes.iter().map(|axis| THETA[axis.component - 1]).collect()
}

/// A symbol's radius, norm or entry over θ.
#[derive(Serialize, JsonSchema)]
pub(super) struct MapRecord<'a> {
    /// The greatest value in the window.
    maximum: f64,
    /// Where it is attained, in the components of θ that are not held fixed.
    theta: &'a [f64],
    /// Whether that is the supremum, which may lie between the samples, rather than the greatest sample.
    supremum: bool,
    /// How many samples have no value.
    left_out: usize,
    /// The component that is held fixed, and its value.
    slice: Option<(usize, f64)>,
    /// The range of each axis.
    window: Vec<(f64, f64)>,
    /// The intervals along each axis.
    resolution: usize,
    /// Reasons to doubt that the result is what was meant.
    warnings: &'a [String],
    /// The outlines on an oblique lattice or coarsening.
    #[serde(skip_serializing_if = "Option::is_none")]
    zones: Option<&'a Zones>,
}

impl View for FrequencyMap {
    fn records(&self, _: &Job, _: &Inputs, samples: Samples) -> Result<Vec<Value>> {
        let length = self.axes[0].theta.len();
        let mut record = json!(MapRecord {
            maximum: self.maximum,
            theta: &self.theta,
            supremum: self.supremum,
            left_out: self.left_out,
            slice: self.slice,
            window: self.axes.iter().map(MapAxis::span).collect(),
            resolution: length - 1,
            warnings: &self.warnings,
            zones: self.zones.as_ref(),
        });
        if samples == Samples::All {
            axis_names(self).into_iter().zip(&self.axes).for_each(|(name, axis)| record[name] = json!(axis.theta));
            record["values"] =
                if self.axes.len() == 1 { json!(self.values) } else { self.values.chunks(length).collect() };
        }
        Ok(vec![record])
    }

    fn text(&self, _: &Job) -> String {
        let (kind, name) = (if self.supremum { "supremum" } else { "largest sample" }, self.name());
        let left_out =
            (self.left_out > 0).then(|| format!("samples left out, where it is undefined: {}\n", self.left_out));
        format!("{kind} of {name}: {} at {}\n{}", short(self.maximum), point(&self.theta), left_out.unwrap_or_default())
    }

    fn headline(&self, _: &Job) -> String {
        rounded(self.maximum)
    }

    fn summary(&self) -> Sheet {
        let place = theta_names(self).into_iter().zip(self.theta.iter().map(|&t| Cell::Number(t)));
        Sheet::line([("maximum", Cell::Number(self.maximum))].into_iter().chain(place))
    }

    fn data(&self, samples: Samples, _: bool) -> Result<Option<Sheet>> {
        let (length, is_thinned) = (self.axes[0].theta.len(), samples == Samples::Few && self.axes.len() > 1);
        let stride = if is_thinned { (length - 1).div_ceil(FEW_INTERVALS) } else { 1 };
        let cell = |x: f64| Cell::Number(if is_thinned { format!("{x:.5e}").parse().unwrap_or(x) } else { x });
        let row = |(sample, &value): (usize, &f64)| {
            let place = [sample % length, sample / length];
            let theta = self.axes.iter().zip(place).map(|(axis, k)| axis.theta[k]);
            place.iter().all(|k| k % stride == 0).then(|| theta.chain([value]).map(cell).collect())
        };
        Ok(Some(Sheet::new(
            &[&axis_names(self)[..], &["value"]].concat(),
            self.values.iter().enumerate().filter_map(row),
        )))
    }
}
