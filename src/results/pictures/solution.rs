//! Solutions and the histories of iterations.

use super::axis;
use crate::report::figure::{Curves, MAX_PANELS, Map, Panel, Scale, Series, Style};
use crate::results::views::solution::{Part, coordinate, parts};
use crate::spelling::short;
use crate::{Solution, SolutionField, Validation};

/// A curve is thinned to about this many points.
const MAX_CURVE: usize = 20_000;

/// Relative residuals against the iteration.
fn history(step: &str, label: String, residuals: &[f64]) -> Curves {
    let points = residuals.iter().enumerate().map(|(k, &residual)| (k as f64, residual)).collect();
    let series = vec![Series { label, points, style: Style::LineAndMarkers }];
    Curves { x: axis(step, Scale::Integer), y: axis("relative residual", Scale::Log), series, ..Curves::default() }
}

pub(super) fn of_validation(validation: &Validation) -> Panel {
    let mut curves = history("cycle", format!("measured, {}", short(validation.measured)), &validation.residuals);
    curves.series.push(Series {
        label: format!("predicted slope, {}", short(validation.predicted)),
        points: (0..).map(f64::from).zip(validation.predicted_residuals()).collect(),
        style: Style::Dashed,
    });
    Panel::Curves(curves)
}

pub(super) fn of_solution(solution: &Solution) -> Vec<Panel> {
    let mut panels = of_fields(&solution.fields);
    panels.push(Panel::Curves(history("iteration", String::new(), &solution.residuals)));
    panels
}

/// A curve in 1D, a map in 2D, and the middle plane in 3D.
fn of_fields(fields: &[SolutionField]) -> Vec<Panel> {
    let panel = |field: &SolutionField, &(prefix, part): &Part| {
        let label = format!("{prefix}{}", field.name);
        let &[nx, ny, ..] = &field.shape[..] else {
            let points = field.values.iter().enumerate().map(|(k, value)| (coordinate(field, 0, k), part(value)));
            let points = points.step_by(field.values.len().div_ceil(MAX_CURVE)).collect();
            let series = vec![Series { label: String::new(), points, style: Style::Line }];
            return Panel::Curves(Curves {
                x: axis("x", Scale::Linear),
                y: axis(label, Scale::Linear),
                series,
                ..Curves::default()
            });
        };
        let plane = field.shape.get(2).map(|nz| nz / 2);
        let span = |axis: usize| (coordinate(field, axis, 0), coordinate(field, axis, field.shape[axis] - 1));
        Panel::Map(Map {
            title: plane.map_or(label.clone(), |k| format!("{label} at z = {}", short(coordinate(field, 2, k)))),
            x: axis("x", Scale::Linear),
            y: axis("y", Scale::Linear),
            x_range: span(0),
            y_range: span(1),
            nx,
            ny,
            values: field.values[plane.unwrap_or(0) * nx * ny..][..nx * ny].iter().map(part).collect(),
            ..Map::default()
        })
    };
    fields
        .iter()
        .flat_map(|field| parts(fields).iter().map(move |part| panel(field, part)))
        .take(MAX_PANELS - 1)
        .collect()
}
