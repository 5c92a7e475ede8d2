//! `map`.

use clap::Args;
use lfakit::{Case, FrequencyMap, MapAxis, MapOptions, MapValue};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_json::json;

use super::factor::rounded;
use super::symbol::{Basis, resolved_basis};
use super::{Needs, Report, THETA, axis, log_if, summary, table};
use crate::cli::failure::{Failure, Result, Within};
use crate::cli::text::{Text, assignment, count, items, point, range, short};
use crate::report::figure::{ColourBar, Curves, Extremum, Map, MarkedPoint, Panel, Scale, Series, Style, Window};
use crate::report::table::Cell;

/// The options of `lfa map`.
#[derive(Args, Clone, Debug, Default, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
#[schemars(rename = "MapOptions")]
pub struct Options {
    /// A symbol's name as for `symbol`, or `smoothing` for ρ(Q Sᵛ)^(1/ν) [default: two-grid]
    #[arg(long, value_name = "NAME")]
    of: Option<String>,
    /// Show the spectral norm in place of the radius
    #[arg(long)]
    norm: bool,
    /// Show the modulus of this entry, counted from 1
    #[arg(long, value_name = "ROW,COLUMN")]
    entry: Option<Text>,
    /// The basis of the entries [default: phi]
    #[arg(long, ignore_case = true)]
    basis: Option<Basis>,
    /// The frequencies to show, such as -0.1..0.1,0..pi/8; one range serves for both axes
    #[arg(long, value_name = "FROM..TO[,…]", allow_hyphen_values = true)]
    window: Option<Text>,
    /// A window to outline with dashes, where another map zooms in
    #[arg(long, value_name = "FROM..TO[,…]", allow_hyphen_values = true)]
    outline: Option<Text>,
    /// The intervals along each axis, which has one sample more [default: 256]
    #[arg(long, value_name = "N", value_parser = count)]
    resolution: Option<usize>,
    /// In 3D, the component that is held fixed [default: theta3=0]
    #[arg(long, value_name = "thetaK=VALUE")]
    slice: Option<Text>,
    /// Use a logarithmic scale
    #[arg(long)]
    log: bool,
}

fn window(case: &Case, text: &str) -> Result<Vec<(f64, f64)>> {
    let ranges = items(text).into_iter().map(|item| range(case, item)).collect::<Result<Vec<_>>>()?;
    Ok(if ranges.len() == 1 { ranges.repeat(case.dimension().min(2)) } else { ranges })
}

fn slice(case: &Case, text: &str) -> Result<(usize, f64)> {
    let (name, value) = assignment(text)?;
    let component = name.to_lowercase().trim_start_matches("theta").trim_start_matches('θ').parse();
    Ok((
        component.map_err(|_| Failure::input(format!("`{name}` is not theta1, theta2 or theta3")))?,
        case.evaluate(value)?,
    ))
}

fn span(axis: &MapAxis) -> (f64, f64) {
    (axis.theta[0], axis.theta[axis.theta.len() - 1])
}

impl Options {
    fn resolved(&self, case: &Case) -> Result<MapOptions> {
        let mut options = MapOptions::default();
        let entry = self
            .entry
            .as_deref()
            .map(|text| items(text).into_iter().map(count).collect::<std::result::Result<Vec<usize>, _>>());
        options.value = match (entry.as_ref().map(|entry| entry.as_deref()), self.norm) {
            (None, false) => MapValue::Radius,
            (None, true) => MapValue::Norm,
            (Some(Ok(&[row, column])), false) => MapValue::Entry(row, column),
            _ => return Err(Failure::input("entry: give ROW,COLUMN, and not together with `norm`")),
        };
        options.basis = resolved_basis(self.basis);
        options.window = self.window.as_deref().map(|text| window(case, text)).transpose().within("window")?;
        options.slice = self.slice.as_deref().map(|text| slice(case, text)).transpose().within("slice")?;
        options.resolution = self.resolution;
        Ok(options)
    }

    pub fn run(&self, case: &Case, needs: Needs) -> Result<Report> {
        let (name, options) = (self.of.as_deref().unwrap_or("two-grid"), self.resolved(case)?);
        let outline = self.outline.as_deref().map(|text| window(case, text)).transpose().within("outline")?;
        let mut map = case.map(name, &options)?;
        let names: Vec<&str> = map.axes.iter().map(|axis| THETA[axis.component - 1]).collect();
        let length = map.axes[0].theta.len();
        let row = |(sample, &value): (usize, &f64)| {
            let theta = map.axes.iter().zip([sample % length, sample / length]).map(|(axis, k)| axis.theta[k]);
            theta.chain([value]).map(Cell::Number).collect()
        };
        let data =
            needs.data.then(|| table(&[&names[..], &["value"]].concat(), map.values.iter().enumerate().map(row)));
        let panels = needs
            .figure
            .then(|| self.panel(name, needs.titled, options.value, &map, outline.as_deref()))
            .into_iter()
            .collect();

        let mut record = json!({ "maximum": map.maximum, "theta": map.theta, "supremum": map.supremum, "left_out": map.left_out, "slice": map.slice });
        record["window"] = map.axes.iter().map(|axis| json!(span(axis))).collect();
        record["resolution"] = json!(length - 1);
        if needs.values {
            names.iter().zip(&map.axes).for_each(|(&name, axis)| record[name] = json!(axis.theta));
            record["values"] = if names.len() == 1 { json!(map.values) } else { map.values.chunks(length).collect() };
        }
        let kind = if map.supremum { "supremum" } else { "largest sample" };
        let left_out = if map.left_out > 0 {
            format!("samples left out, where it is undefined: {}\n", map.left_out)
        } else {
            String::new()
        };
        let place = names.iter().zip(&map.theta).map(|(&name, &t)| (name, Cell::Number(t)));
        Ok(Report {
            text: format!("{kind} of {name}: {} at {}\n{left_out}", short(map.maximum), point(&map.theta)),
            headline: rounded(map.maximum),
            summary: summary([("maximum", Cell::Number(map.maximum))].into_iter().chain(place)),
            warnings: std::mem::take(&mut map.warnings),
            record,
            data,
            panels,
            ..Report::default()
        })
    }

    fn panel(
        &self,
        name: &str,
        titled: bool,
        value: MapValue,
        map: &FrequencyMap,
        outline: Option<&[(f64, f64)]>,
    ) -> Panel {
        let label = match value {
            MapValue::Entry(row, column) => format!("modulus of entry ({row}, {column})"),
            _ if map.norm => "spectral norm".into(),
            _ if name == "smoothing" => "μ(θ)".into(),
            _ => "ρ(θ)".into(),
        };
        let slice = map.slice.map(|(component, value)| format!("θ_{{{component}}} = {}", short(value)));
        let title = (!titled).then(|| name.to_owned()).into_iter().chain(slice).collect::<Vec<String>>().join(", ");
        let theta = |shown: &MapAxis| axis(format!("θ_{{{}}}", shown.component), Scale::Pi);
        let low = |shown: &MapAxis| (-shown.low, shown.low);
        let peak = if map.supremum { "sup" } else { "max" };
        let [x, y] = &map.axes[..] else {
            let points = map.axes[0].theta.iter().copied().zip(map.values.iter().copied()).collect();
            return Panel::Curves(Curves {
                title,
                x: axis("θ", Scale::Pi),
                y: axis(label, log_if(self.log)),
                x_range: Some(span(&map.axes[0])),
                series: vec![Series { label: String::new(), points, style: Style::Line }],
                marked: Some(MarkedPoint {
                    label: format!("{peak} = {}", short(map.maximum)),
                    at: (map.theta[0], map.maximum),
                }),
                shaded_x: Some(low(&map.axes[0])),
                ..Curves::default()
            });
        };
        let is_low = map.slice.is_none_or(|(_, value)| value.cos() >= x.low.min(y.low).cos());
        Panel::Map(Map {
            title,
            x: theta(x),
            y: theta(y),
            x_range: span(x),
            y_range: span(y),
            nx: x.theta.len(),
            ny: y.theta.len(),
            values: map.values.clone(),
            colour: ColourBar { label, log: self.log, ..ColourBar::default() },
            bold_box: is_low.then(|| Window { x: low(x), y: low(y) }),
            dashed_box: outline.and_then(|ranges| Some(Window { x: *ranges.first()?, y: *ranges.last()? })),
            extremum: Some(Extremum { label: peak.into(), at: (map.theta[0], map.theta[1]), value: map.maximum }),
            // A line around a ridge that is thinner than the line would only hide it.
            isoline: (name == "two-grid"
                && 100 * map.values.iter().filter(|&&value| value > 1.0).count() > map.values.len())
            .then_some(1.0),
        })
    }
}
