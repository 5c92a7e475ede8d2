//! Factors against parameters.

use super::{axis, log_if};
use crate::command::{Curve, Sweep};
use crate::report::figure::{
    ColourBar, Curves, Extremum, Map, MarkedPoint, Panel, ReferenceLine, Scale, Series, Style,
};
use crate::results::labels::{rounded, typeset_name, typeset_setting};
use crate::{Landscape, Tuning};

pub(super) fn of_sweep(name: &str, command: &Sweep, curves: &[Curve]) -> Panel {
    let series = |curve: &Curve| {
        let factors = curve.factors.iter().map(|factor| if factor.unbounded { f64::NAN } else { factor.factor });
        let label = curve.setting.as_ref().map(typeset_setting).unwrap_or_default();
        Series { label, points: curve.values.iter().copied().zip(factors).collect(), style: Style::LineAndMarkers }
    };
    let range = command.vary.as_ref().and_then(|vary| vary.text.split_once('=')).unwrap_or_default().1;
    let x_scale = match () {
        _ if command.log || range.ends_with(":log") => Scale::Log,
        _ if range.contains("pi") || range.contains('π') => Scale::Pi,
        _ if curves[0].values.iter().all(|value| value.fract() == 0.0) => Scale::Integer,
        _ => Scale::Linear,
    };
    let nears_one = curves.iter().flat_map(|curve| &curve.factors).any(|factor| factor.factor > 0.7);
    Panel::Curves(Curves {
        x: axis(typeset_name(&curves[0].name), x_scale),
        y: axis(name, log_if(command.log_factor)),
        series: curves.iter().map(series).collect(),
        reference: (command.log_factor || nears_one).then(|| ReferenceLine { label: "ρ = 1".into(), y: 1.0 }),
        ..Curves::default()
    })
}

pub(super) fn of_landscape(name: &str, title: &str, landscape: &Landscape, tuning: &Tuning) -> Panel {
    let best = |name: &str| tuning.parameters[name].as_f64().unwrap_or(f64::NAN);
    let along = |name: &str| axis(typeset_name(name), Scale::Linear);
    // Beyond 1 the method is of no use, and the scale is better spent below.
    let passes_one = tuning.factor < 1.0 && landscape.factors.iter().any(|&factor| factor > 1.0);
    let useful = |least: f64| passes_one.then_some(((least * 10.0).floor().max(0.0) / 10.0, 1.0));
    let [(x_name, x), (y_name, y)] = &landscape.axes[..] else {
        let (x_name, x) = &landscape.axes[0];
        let label = format!("{} = {}", typeset_name(x_name), rounded(best(x_name)));
        return Panel::Curves(Curves {
            title: title.into(),
            x: along(x_name),
            y: axis(name, Scale::Linear),
            y_range: useful(tuning.factor - 0.03),
            series: vec![Series {
                label: String::new(),
                points: x.iter().copied().zip(landscape.factors.iter().copied()).collect(),
                style: Style::Line,
            }],
            marked: Some(MarkedPoint { label, at: (best(x_name), tuning.factor) }),
            ..Curves::default()
        });
    };
    Panel::Map(Map {
        title: title.into(),
        x: along(x_name),
        y: along(y_name),
        x_range: (x[0], x[x.len() - 1]),
        y_range: (y[0], y[y.len() - 1]),
        nx: x.len(),
        ny: y.len(),
        values: landscape.factors.clone(),
        colour: ColourBar { label: name.into(), range: useful(tuning.factor), ..ColourBar::default() },
        extremum: Some(Extremum { label: "min".into(), at: (best(x_name), best(y_name)), value: tuning.factor }),
        ..Map::default()
    })
}
