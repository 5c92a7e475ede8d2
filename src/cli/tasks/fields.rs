//! A solution's fields as pictures, a table and a VTK file.

use std::io::Write;

use lfakit::SolutionField;
use lfakit::num_complex::Complex64;

use super::axis;
use crate::cli::failure::{Failure, Result};
use crate::cli::text::short;
use crate::report::figure::{Curves, MAX_PANELS, Map, Panel, Scale, Series, Style};
use crate::report::table::{Cell, Table};
use crate::report::vtk::{Array, Grid, GridAxis, Values};

const AXES: [&str; 3] = ["x", "y", "z"];
const MAX_ROWS: usize = 10_000_000;
/// A curve is thinned to about this many points.
const MAX_CURVE: usize = 20_000;

/// Takes the real or the imaginary part, and has a prefix for its name.
type Part = (&'static str, fn(&Complex64) -> f64);

fn parts(fields: &[SolutionField]) -> &'static [Part] {
    let is_complex = fields.iter().flat_map(|field| &field.values).any(|value| value.im != 0.0);
    if is_complex { &[("Re ", |z| z.re), ("Im ", |z| z.im)] } else { &[("", |z| z.re)] }
}

fn coordinate(field: &SolutionField, axis: usize, index: usize) -> f64 {
    field.origin[axis] + field.spacing[axis] * index as f64
}

/// The index along each axis of value number `k` in a grid of this shape.
fn indices(shape: &[usize], mut k: usize) -> impl Iterator<Item = usize> {
    shape.iter().map(move |length| {
        let index = k % length;
        k /= length;
        index
    })
}

/// A curve in 1D, a map in 2D, and the middle plane in 3D.
pub fn panels(fields: &[SolutionField]) -> Vec<Panel> {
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

/// Every value at its true position.
pub fn table(fields: &[SolutionField]) -> Result<Table> {
    if fields.iter().map(|field| field.values.len()).sum::<usize>() > MAX_ROWS {
        return Err(Failure::input(format!(
            "the solution has more than {MAX_ROWS} values, the limit for CSV; write it as VTK"
        )));
    }
    let parts = parts(fields);
    let values: &[&str] = if parts.len() == 1 { &["value"] } else { &["re", "im"] };
    let rows = fields.iter().flat_map(|field| {
        field.values.iter().enumerate().map(move |(k, value)| {
            let position = indices(&field.shape, k).enumerate().map(|(axis, index)| coordinate(field, axis, index));
            let numbers = position.chain(parts.iter().map(|(_, part)| part(value))).map(Cell::Number);
            [Cell::Text(field.name.clone())].into_iter().chain(numbers).collect()
        })
    });
    Ok(super::table(&[&["field"], &AXES[..fields[0].shape.len()], values].concat(), rows))
}

/// The mean of a field's values around the centre of each cell.
fn in_cells(field: &SolutionField, cells: &[usize], part: fn(&Complex64) -> f64) -> Vec<f64> {
    let strides: Vec<usize> = (0..cells.len()).map(|axis| field.shape[..axis].iter().product()).collect();
    let on_lines = (0..cells.len()).filter(|&axis| field.shape[axis] > cells[axis]);
    let corners = on_lines.fold(vec![0], |corners, axis| {
        corners.iter().flat_map(|&corner| [corner, corner + strides[axis]]).collect::<Vec<usize>>()
    });
    let mean = |cell: usize| {
        let first: usize = indices(cells, cell).zip(&strides).map(|(index, stride)| index * stride).sum();
        corners.iter().map(|corner| part(&field.values[first + corner])).sum::<f64>() / corners.len() as f64
    };
    (0..cells.iter().product()).map(mean).collect()
}

/// Nodal fields go to the points and the others to the cells. Leading fields that are staggered, one for each
/// direction, also form a vector.
pub fn write_vtk(fields: &[SolutionField], out: impl Write) -> Result<()> {
    let first = &fields[0];
    let cells: Vec<usize> =
        first.shape.iter().zip(&first.origin).map(|(points, &origin)| points - usize::from(origin == 0.0)).collect();
    let is_nodal = |field: &SolutionField| field.origin.iter().all(|&origin| origin == 0.0);
    let (mut on_points, mut on_cells, mut vectors) = (Vec::new(), Vec::new(), Vec::new());
    for &(prefix, part) in parts(fields) {
        let (name, start) = (|name: &str| format!("{prefix}{name}").replace(' ', "_"), on_cells.len());
        for field in fields {
            match is_nodal(field) {
                true => on_points.push((name(&field.name), field.values.iter().map(part).collect::<Vec<f64>>())),
                false => on_cells.push((name(&field.name), in_cells(field, &cells, part))),
            }
        }
        if cells.len() > 1 && fields.len() >= cells.len() && !fields[..cells.len()].iter().any(is_nodal) {
            let components = &on_cells[start..start + cells.len()];
            let vector = |cell: usize| -> [f64; 3] {
                std::array::from_fn(|axis| components.get(axis).map_or(0.0, |(_, values)| values[cell]))
            };
            vectors.push((name("vector"), (0..components[0].1.len()).map(vector).collect::<Vec<[f64; 3]>>()));
        }
    }
    fn scalars(arrays: &[(String, Vec<f64>)]) -> impl Iterator<Item = Array<'_>> {
        arrays.iter().map(|(name, values)| Array { name: name.clone(), values: Values::Scalars(values) })
    }
    let vectors = vectors.iter().map(|(name, values)| Array { name: name.clone(), values: Values::Vectors(values) });
    let grid = Grid {
        title: format!("lfakit {}", env!("CARGO_PKG_VERSION")),
        axes: cells
            .iter()
            .zip(&first.spacing)
            .map(|(cells, &spacing)| GridAxis { points: cells + 1, origin: 0.0, spacing })
            .collect(),
        point_arrays: scalars(&on_points).collect(),
        cell_arrays: scalars(&on_cells).chain(vectors).collect(),
    };
    Ok(grid.write(out)?)
}
