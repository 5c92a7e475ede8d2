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

/// For each direction, the first field on the faces across it, or else on the edges along it.
fn vector_components(fields: &[SolutionField]) -> Option<Vec<&SolutionField>> {
    let dimension = fields[0].shape.len();
    let staggered = |along: bool| {
        let is_component = |field: &SolutionField, axis: usize| {
            (0..dimension).all(|a| (field.position[a] != 0.0) == ((a == axis) == along))
        };
        (0..dimension).map(|axis| fields.iter().find(|field| is_component(field, axis))).collect::<Option<Vec<_>>>()
    };
    // In the plane, the face across x is the edge along y. The order of the fields tells which is meant.
    let place = |components: &Vec<&SolutionField>| fields.iter().position(|field| field.name == components[0].name);
    [staggered(false), staggered(true)].into_iter().flatten().min_by_key(place).filter(|_| dimension > 1)
}

/// Nodal fields go to the points and the others to the cells. Fields on faces or edges also form a vector.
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
    let (mut on_points, mut on_cells, mut vectors) = (Vec::new(), Vec::new(), Vec::new());
    for &(prefix, part) in parts(fields) {
        let name = |name: &str| format!("{prefix}{name}").replace(' ', "_");
        for field in fields {
            match is_nodal(field) {
                true => on_points.push((name(&field.name), field.values.iter().map(part).collect::<Vec<f64>>())),
                false => on_cells.push((name(&field.name), in_cells(field, &cells, part))),
            }
        }
        if let Some(components) = vector_components(fields) {
            let components: Vec<Vec<f64>> = components.iter().map(|field| in_cells(field, &cells, part)).collect();
            let vector = |cell: usize| -> [f64; 3] {
                std::array::from_fn(|axis| components.get(axis).map_or(0.0, |values| values[cell]))
            };
            let free = (1..)
                .map(|count| format!("vector{}", "_".repeat(count - 1)))
                .find(|free| fields.iter().all(|field| field.name != *free));
            vectors.push((
                name(&free.unwrap_or_default()),
                (0..components[0].len()).map(vector).collect::<Vec<[f64; 3]>>(),
            ));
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
    grid.write(out).map_err(crate::results::failure)
}
