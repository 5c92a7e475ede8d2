//! Solutions and the histories of iterations.

use num_complex::Complex64;

use super::axis;
use crate::report::figure::{Curves, MAX_PANELS, Map, Panel, ReferenceLine, Scale, Series, Style};
use crate::results::views::solution::{Part, is_upright, parts, point};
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

/// On a periodic grid the residuals beside the predicted slope, and otherwise the factor of each cycle.
pub(super) fn of_validation(validation: &Validation) -> Panel {
    if let Some(transient) = validation.transient {
        let series = |label: String, factors: &[f64]| {
            let points = (1..).map(f64::from).zip(factors.iter().copied()).collect();
            Series { label, points, style: Style::LineAndMarkers }
        };
        return Panel::Curves(Curves {
            x: axis("cycle", Scale::Integer),
            y: axis("factor of the cycle", Scale::Log),
            series: vec![
                series(format!("from a random error, late {}", short(validation.measured)), &validation.factors),
                series(format!("from the wave, first {}", short(transient)), &validation.transient_factors),
            ],
            reference: Some(ReferenceLine {
                label: format!("predicted, {}", short(validation.predicted)),
                y: validation.predicted,
            }),
            ..Curves::default()
        });
    }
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
        if field.shape.len() == 1 {
            let points = field.values.iter().enumerate().map(|(k, value)| (point(field, &[k])[0], part(value)));
            let points = points.step_by(field.values.len().div_ceil(MAX_CURVE)).collect();
            let series = vec![Series { label: String::new(), points, style: Style::Line }];
            return Panel::Curves(Curves {
                x: axis("x", Scale::Linear),
                y: axis(label, Scale::Linear),
                series,
                ..Curves::default()
            });
        }
        let plane = field.shape.get(2).map(|nz| nz / 2);
        let title = match plane {
            Some(k) if is_upright(field) => format!("{label} at z = {}", short(point(field, &[0, 0, k])[2])),
            Some(k) => format!("{label} in plane {k}"),
            None => label,
        };
        Panel::Map(Map { title, ..of_plane(field, plane.unwrap_or(0), part) })
    };
    fields
        .iter()
        .flat_map(|field| parts(fields).iter().map(move |part| panel(field, part)))
        .take(MAX_PANELS - 1)
        .collect()
}

/// One plane of a field, in its true shape unless that is a thin strip.
fn of_plane(field: &SolutionField, plane: usize, part: fn(&Complex64) -> f64) -> Map {
    let [nx, ny] = [field.shape[0], field.shape[1]];
    let values: Vec<f64> = field.values[plane * nx * ny..][..nx * ny].iter().map(part).collect();
    // The first direction is drawn to the right, so the second leans by `lean` and rises by `rise` in each step.
    let lean = field.steps[0].iter().zip(&field.steps[1]).map(|(a, b)| a * b).sum::<f64>() / field.spacing[0];
    let rise = (field.spacing[1].powi(2) - lean * lean).sqrt();
    let place = |i: usize, j: usize| {
        let (i, j) = (i as f64 + field.position[0], j as f64 + field.position[1]);
        (i * field.spacing[0] + j * lean, j * rise)
    };
    let corners = [place(0, 0), place(nx - 1, 0), place(nx - 1, ny - 1), place(0, ny - 1)];
    let x_range = (corners[0].0.min(corners[3].0), corners[1].0.max(corners[2].0));
    let y_range = (corners[0].1, corners[2].1);
    let equal_aspect = (0.25..=4.0).contains(&((x_range.1 - x_range.0) / (y_range.1 - y_range.0)));
    let (x, y) = (axis("x", Scale::Linear), axis("y", Scale::Linear));
    let frame = Map { x, y, x_range, y_range, nx, ny, equal_aspect, ..Map::default() };
    if lean.abs() < 1e-9 * rise {
        return Map { values, ..frame };
    }
    // Each row is interpolated to common abscissae, and keeps its end values beyond the parallelogram.
    let columns = 4 * nx;
    let resampled = values.chunks(nx).enumerate().flat_map(|(j, row)| {
        (0..columns).map(move |column| {
            let x = x_range.0 + (x_range.1 - x_range.0) * column as f64 / (columns - 1) as f64;
            let i = ((x - place(0, j).0) / field.spacing[0]).clamp(0.0, (nx - 1) as f64);
            row[i as usize] * (1.0 - i.fract()) + row[i.ceil() as usize] * i.fract()
        })
    });
    Map { values: resampled.collect(), nx: columns, region: Some(corners.into()), ..frame }
}
