//! Factors against parameters.

use super::{axis, log_if};
use crate::command::{Curve, Surface, Sweep, SweepAxis};
use crate::report::figure::{
    Axis, ColourBar, Curves, Extremum, Map, MarkedPoint, Panel, ReferenceLine, Scale, Series, Style,
};
use crate::results::labels::{typeset_name, typeset_setting};
use crate::spelling::in_full;
use crate::{Landscape, Tuning};

fn swept(varied: &SweepAxis) -> Axis {
    let scale = match () {
        _ if varied.log => Scale::Log,
        _ if varied.is_angle => Scale::Pi,
        _ if varied.values.iter().all(|value| value.fract() == 0.0) => Scale::Integer,
        _ => Scale::Linear,
    };
    axis(typeset_name(&varied.name), scale)
}

/// Beyond 1 the method is of no use, so where the factors pass 1 the scale is better spent below.
fn useful_range(least: f64, factors: &[f64]) -> Option<(f64, f64)> {
    let passes_one = least < 1.0 && factors.iter().any(|&factor| factor > 1.0);
    passes_one.then_some(((least * 10.0).floor().max(0.0) / 10.0, 1.0))
}

pub(super) fn of_sweep(name: &str, command: &Sweep, varied: &SweepAxis, curves: &[Curve]) -> Panel {
    let series = |curve: &Curve| {
        let factors = curve.factors.iter().map(|factor| if factor.unbounded { f64::NAN } else { factor.factor });
        let label = curve.setting.as_ref().map(typeset_setting).unwrap_or_default();
        Series { label, points: curve.values.iter().copied().zip(factors).collect(), style: Style::LineAndMarkers }
    };
    let nears_one = curves.iter().flat_map(|curve| &curve.factors).any(|factor| factor.factor > 0.7);
    Panel::Curves(Curves {
        x: swept(varied),
        y: axis(name, log_if(command.log_factor)),
        series: curves.iter().map(series).collect(),
        reference: (command.log_factor || nears_one).then(|| ReferenceLine { label: "ρ = 1".into(), y: 1.0 }),
        ..Curves::default()
    })
}

pub(super) fn of_surface(name: &str, command: &Sweep, surface: &Surface) -> Panel {
    // A list may be in any order, and a range may fall.
    let [columns, rows] = surface.axes.each_ref().map(|SweepAxis { values, .. }| {
        let mut rising: Vec<usize> = (0..values.len()).collect();
        rising.sort_by(|&a, &b| values[a].total_cmp(&values[b]));
        rising.dedup_by_key(|place| values[*place]);
        rising
    });
    let ([x, y], factors) = (&surface.axes, &surface.values());
    let row = |&row: &usize| columns.iter().map(move |column| factors[row * x.values.len() + column]);
    let [xs, ys]: [Vec<f64>; 2] =
        [(x, &columns), (y, &rows)].map(|(axis, places)| places.iter().map(|&place| axis.values[place]).collect());
    let least = factors.iter().copied().fold(f64::INFINITY, f64::min);
    let range = useful_range(least, factors).filter(|_| !command.log_factor);
    Panel::Map(Map {
        x: swept(x),
        y: swept(y),
        x_range: (xs[0], xs[xs.len() - 1]),
        y_range: (ys[0], ys[ys.len() - 1]),
        nx: xs.len(),
        ny: ys.len(),
        values: rows.iter().flat_map(row).collect(),
        colour: ColourBar { label: name.into(), log: command.log_factor, range, ..ColourBar::default() },
        samples: Some([xs, ys]),
        marks_gaps: true,
        isoline: Some(1.0),
        ..Map::default()
    })
}

pub(super) fn of_landscape(name: &str, title: &str, landscape: &Landscape, tuning: &Tuning) -> Panel {
    let best = |name: &str| tuning.parameters[name].as_f64().unwrap_or(f64::NAN);
    let along = |k: usize| axis(typeset_name(&landscape.axes[k].0), log_if(landscape.log[k]));
    let useful = |least: f64| useful_range(least, &landscape.factors).filter(|_| tuning.factor < 1.0);
    let [(x_name, x), (y_name, y)] = &landscape.axes[..] else {
        let (x_name, x) = &landscape.axes[0];
        let label = format!("{} = {}", typeset_name(x_name), in_full(best(x_name)));
        return Panel::Curves(Curves {
            title: title.into(),
            x: along(0),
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
        x: along(0),
        y: along(1),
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
