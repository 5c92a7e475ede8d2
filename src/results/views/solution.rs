//! A solution's fields as a table and a VTK file.

use std::io::Write;

use num_complex::Complex64;

use crate::report::table::Cell;
use crate::report::vtk::{Array, Grid, GridAxis, Values};
use crate::results::sheet::Sheet;
use crate::{Error, Result, SolutionField};

const AXES: [&str; 3] = ["x", "y", "z"];
const MAX_ROWS: usize = 10_000_000;

/// Takes the real or the imaginary part, and has a prefix for its name.
pub(in crate::results) type Part = (&'static str, fn(&Complex64) -> f64);

pub(in crate::results) fn parts(fields: &[SolutionField]) -> &'static [Part] {
    let is_complex = fields.iter().flat_map(|field| &field.values).any(|value| value.im != 0.0);
    if is_complex { &[("Re ", |z| z.re), ("Im ", |z| z.im)] } else { &[("", |z| z.re)] }
}

/// The place of the value with these indices.
pub(in crate::results) fn point(field: &SolutionField, indices: &[usize]) -> Vec<f64> {
    let along = |axis: usize| indices.iter().zip(&field.steps).map(|(&k, step)| k as f64 * step[axis]).sum::<f64>();
    field.origin.iter().enumerate().map(|(axis, origin)| origin + along(axis)).collect()
}

/// Whether the directions of its grid are the axes.
pub(in crate::results) fn is_upright(field: &SolutionField) -> bool {
    field.steps.iter().enumerate().all(|(axis, step)| step[axis] >= field.spacing[axis] * (1.0 - 1e-15))
}

/// The index along each axis of value number `k` in a grid of this shape.
fn indices(shape: &[usize], mut k: usize) -> impl Iterator<Item = usize> {
    shape.iter().map(move |length| {
        let index = k % length;
        k /= length;
        index
    })
}

/// Every value at its true position.
pub(super) fn sheet(fields: &[SolutionField]) -> Result<Sheet> {
    if fields.iter().map(|field| field.values.len()).sum::<usize>() > MAX_ROWS {
        return Err(Error::input(format!(
            "the solution has more than {MAX_ROWS} values, the limit for CSV; write it as VTK"
        )));
    }
    let parts = parts(fields);
    let values: &[&str] = if parts.len() == 1 { &["value"] } else { &["re", "im"] };
    let rows = fields.iter().flat_map(|field| {
        field.values.iter().enumerate().map(move |(k, value)| {
            let position = point(field, &Vec::from_iter(indices(&field.shape, k))).into_iter();
            let numbers = position.chain(parts.iter().map(|(_, part)| part(value))).map(Cell::Number);
            [Cell::Text(field.name.clone())].into_iter().chain(numbers).collect()
        })
    });
    Ok(Sheet::new(&[&["field"], &AXES[..fields[0].shape.len()], values].concat(), rows))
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

/// The name of each vector in the file, and its components. The first is `vector`, and the others add their space's name.
fn vectors(fields: &[SolutionField]) -> Vec<(String, Vec<&SolutionField>)> {
    let mut vectors = Vec::new();
    for (space, _) in fields.iter().flat_map(|field| &field.vector).filter(|(_, axis)| *axis == 0) {
        let mut name = if vectors.is_empty() { "vector".into() } else { format!("vector_{space}") };
        while fields.iter().any(|field| field.name == name) {
            name.push('_');
        }
        let component = |axis: usize| fields.iter().find(|field| field.vector == Some((space.clone(), axis)));
        vectors.push((name, (0..3).filter_map(component).collect()));
    }
    vectors
}

/// Nodal fields and vectors go to the points, and the others to the cells.
pub(in crate::results) fn write_vtk(fields: &[SolutionField], out: impl Write) -> Result<()> {
    let first = &fields[0];
    if !is_upright(first) {
        return Err(Error::input(
            "a VTK image has square corners, and this lattice has not; write the solution as CSV",
        ));
    }
    let cells: Vec<usize> = first
        .shape
        .iter()
        .zip(&first.position)
        .map(|(points, &position)| points - usize::from(position == 0.0))
        .collect();
    let is_nodal = |field: &SolutionField| field.position.iter().all(|&position| position == 0.0);
    let (mut point_arrays, mut cell_arrays) = (Vec::new(), Vec::new());
    for &(prefix, part) in parts(fields) {
        let values = |field: &SolutionField| match is_nodal(field) {
            true => field.values.iter().map(part).collect(),
            false => in_cells(field, &cells, part),
        };
        let mut add = |name: &str, like: &SolutionField, values: Values| {
            let arrays = if is_nodal(like) { &mut point_arrays } else { &mut cell_arrays };
            arrays.push(Array { name: format!("{prefix}{name}"), values });
        };
        for field in fields {
            add(&field.name, field, Values::Scalars(values(field)));
        }
        for (name, fields) in vectors(fields) {
            let components: Vec<Vec<f64>> = fields.iter().copied().map(values).collect();
            let vector = |k: usize| std::array::from_fn(|axis| components.get(axis).map_or(0.0, |values| values[k]));
            add(&name, fields[0], Values::Vectors((0..components[0].len()).map(vector).collect()));
        }
    }
    let grid = Grid {
        title: format!("lfakit {}", env!("CARGO_PKG_VERSION")),
        axes: cells
            .iter()
            .zip(&first.spacing)
            .map(|(cells, &spacing)| GridAxis { points: cells + 1, origin: 0.0, spacing })
            .collect(),
        point_arrays,
        cell_arrays,
    };
    grid.write(out).map_err(crate::results::failure)
}
