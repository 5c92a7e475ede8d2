//! Maps over θ, and eigenvalues in the complex plane.

use std::collections::HashSet;

use super::{axis, log_if};
use crate::command::{self, Spectrum};
use crate::report::figure::{
    Circle, ColourBar, Curves, Extremum, Map, MarkedPoint, Panel, Scale, Series, Style, Window,
};
use crate::spelling::short;
use crate::study::plan::Job;
use crate::{FrequencyMap, MapAxis, MapValue, Result};

/// A part's title takes the place of the symbol's name.
pub(super) fn of_map(job: &Job, command: &command::Map, map: &FrequencyMap) -> Result<Panel> {
    let (name, titled, value, outline) =
        (map.name(), !job.part.is_empty(), command.value()?, command.outlined(&job.case)?);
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
        return Ok(Panel::Curves(Curves {
            title,
            x: axis("θ", Scale::Pi),
            y: axis(label, log_if(command.log)),
            x_range: Some(map.axes[0].span()),
            series: vec![Series { label: String::new(), points, style: Style::Line }],
            marked: Some(match map.pole {
                Some([theta, _]) => MarkedPoint { label: "unbounded".into(), at: (theta, map.maximum) },
                None => {
                    MarkedPoint { label: format!("{peak} = {}", short(map.maximum)), at: (map.theta[0], map.maximum) }
                }
            }),
            shaded_x: Some(low(&map.axes[0])),
            ..Curves::default()
        }));
    };
    let is_low = map.slice.is_none_or(|(_, value)| value.cos() >= x.low.min(y.low).cos());
    let highest = map.zones.as_ref().map_or((map.theta[0], map.theta[1]), |zones| zones.peak);
    let (at, value) = map.pole.map_or((highest, map.maximum), |pole| (pole.into(), f64::INFINITY));
    let mut panel = Map {
        title,
        x: theta(x),
        y: theta(y),
        x_range: x.span(),
        y_range: y.span(),
        nx: x.theta.len(),
        ny: y.theta.len(),
        values: map.values.clone(),
        levels_crests: true,
        colour: ColourBar { label, log: command.log, ..ColourBar::default() },
        bold_box: is_low.then(|| Window { x: low(x), y: low(y) }),
        dashed_box: outline.and_then(|ranges| Some(Window { x: *ranges.first()?, y: *ranges.last()? })),
        extremum: Some(Extremum { label: peak.into(), at, value }),
        // A line around a ridge that is thinner than the line would only hide it.
        isoline: (name == "two-grid"
            && 100 * map.values.iter().filter(|&&value| value > 1.0).count() > map.values.len())
        .then_some(1.0),
        ..Map::default()
    };
    if let Some(zones) = &map.zones {
        let names = if map.slice.is_some() { ["1", "2"] } else { ["x", "y"] };
        [panel.x, panel.y] = names.map(|name| axis(format!("k_{{{name}}} h"), Scale::Pi));
        (panel.equal_aspect, panel.bold_box) = (true, None);
        panel.outlines.extend(Some(zones.low.clone()).filter(|corners| corners.len() > 2));
        panel.region = Some(zones.brillouin.clone()).filter(|corners| corners.len() > 2 && command.window.is_none());
    }
    Ok(Panel::Map(panel))
}

pub(super) fn of_spectrum(Spectrum { name, values, radius, .. }: &Spectrum) -> Panel {
    let radius = *radius;
    // Dots that would lie on top of one another are drawn once.
    let (mut drawn, pixel) = (HashSet::new(), radius.max(1e-300) / 400.0);
    let points = values
        .iter()
        .map(|z| (z.re, z.im))
        .filter(|(re, im)| drawn.insert([re, im].map(|x| (x / pixel).round() as i32)));
    // The unit circle parts the modes that decay from those that grow. Far from 1, it or the spectrum would be a dot.
    let circle = if (0.5..=20.0).contains(&radius) {
        Some(Circle { label: "|λ| = 1".into(), radius: 1.0 })
    } else {
        (radius > 0.0).then(|| Circle { label: "|λ| = ρ".into(), radius })
    };
    Panel::Curves(Curves {
        title: format!("{name}, ρ = {}", short(radius)),
        x: axis("Re λ", Scale::Linear),
        y: axis("Im λ", Scale::Linear),
        series: vec![Series { label: String::new(), points: points.collect(), style: Style::Markers }],
        equal_aspect: true,
        circle,
        ..Curves::default()
    })
}
