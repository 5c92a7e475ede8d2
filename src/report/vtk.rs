//! Fields on a regular grid as legacy VTK files, for ParaView.
//!
//! The data are binary: that keeps every digit, and NaN needs no spelling.

use std::io::Write;

use super::error::{ReportError, Result, require};
use super::markup::{plain, printable};
use super::number::Exact;

/// VTK reads titles and names into buffers of 256 bytes.
const MAX_TEXT_BYTES: usize = 255;

#[derive(Clone, Debug, Default)]
pub struct Grid {
    pub title: String,
    /// One to three directions, x first.
    pub axes: Vec<GridAxis>,
    pub point_arrays: Vec<Array>,
    /// There is one cell fewer than points in each direction.
    pub cell_arrays: Vec<Array>,
}

#[derive(Clone, Copy, Debug)]
pub struct GridAxis {
    pub points: usize,
    pub origin: f64,
    pub spacing: f64,
}

#[derive(Clone, Debug)]
pub struct Array {
    pub name: String,
    pub values: Values,
}

/// Values with x running fastest.
#[derive(Clone, Debug)]
pub enum Values {
    Scalars(Vec<f64>),
    Vectors(Vec<[f64; 3]>),
}

impl Grid {
    pub fn write(&self, mut out: impl Write) -> Result<()> {
        require((1..=3).contains(&self.axes.len()), || "a VTK grid has 1 to 3 dimensions".into())?;
        let is_sound = |a: &GridAxis| a.points > 0 && a.origin.is_finite() && a.spacing.is_finite() && a.spacing > 0.0;
        require(self.axes.iter().all(is_sound), || {
            "a VTK axis needs a point, a finite origin and a positive spacing".into()
        })?;
        let count = |along: fn(usize) -> usize| {
            let product = self.axes.iter().try_fold(1_usize, |product, axis| product.checked_mul(along(axis.points)));
            product.ok_or_else(|| ReportError::Input("the VTK grid is too large".into()))
        };
        let sections = [
            ("POINT_DATA", count(|points| points)?, &self.point_arrays),
            ("CELL_DATA", count(|points| (points - 1).max(1))?, &self.cell_arrays),
        ];
        for (_, count, arrays) in sections {
            arrays.iter().try_for_each(|array| array.check(count))?;
        }

        let title: String = printable(&self.title).collect();
        let title = &title[..title.floor_char_boundary(MAX_TEXT_BYTES)];
        let flat = GridAxis { points: 1, origin: 0.0, spacing: 1.0 };
        let [x, y, z] = [0, 1, 2].map(|direction| *self.axes.get(direction).unwrap_or(&flat));
        writeln!(out, "# vtk DataFile Version 3.0\n{title}\nBINARY\nDATASET STRUCTURED_POINTS")?;
        writeln!(out, "DIMENSIONS {} {} {}", x.points, y.points, z.points)?;
        writeln!(out, "ORIGIN {} {} {}", Exact(x.origin), Exact(y.origin), Exact(z.origin))?;
        writeln!(out, "SPACING {} {} {}", Exact(x.spacing), Exact(y.spacing), Exact(z.spacing))?;
        for (keyword, count, arrays) in sections.into_iter().filter(|section| !section.2.is_empty()) {
            writeln!(out, "{keyword} {count}")?;
            arrays.iter().try_for_each(|array| array.write(&mut out))?;
        }
        Ok(())
    }
}

impl Array {
    /// The name as one word. VTK would read a `%` as the start of an escape.
    fn word(&self) -> String {
        plain(&self.name).replace(|c: char| c.is_whitespace() || c == '%', "_")
    }

    fn check(&self, expected: usize) -> Result<()> {
        let name = self.word();
        let length = match &self.values {
            Values::Scalars(values) => values.len(),
            Values::Vectors(values) => values.len(),
        };
        require((1..=MAX_TEXT_BYTES).contains(&name.len()), || {
            format!("the name of a VTK array takes 1 to {MAX_TEXT_BYTES} bytes")
        })?;
        require(length == expected, || format!("the array {name} has {length} values where the grid has {expected}"))
    }

    fn write(&self, out: &mut impl Write) -> Result<()> {
        let numbers = match &self.values {
            Values::Scalars(values) => {
                writeln!(out, "SCALARS {} double 1\nLOOKUP_TABLE default", self.word())?;
                &values[..]
            }
            Values::Vectors(values) => {
                writeln!(out, "VECTORS {} double", self.word())?;
                values.as_flattened()
            }
        };
        numbers.iter().try_for_each(|number| out.write_all(&number.to_be_bytes()))?;
        Ok(writeln!(out)?)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn arrays_are_big_endian_and_must_fit_the_grid() {
        let array = Array { name: "the error".into(), values: Values::Scalars(vec![1.0]) };
        let axes = vec![GridAxis { points: 2, origin: 0.0, spacing: 0.5 }; 2];
        let mut grid = Grid { axes, cell_arrays: vec![array.clone()], ..Grid::default() };
        let mut out = Vec::new();
        grid.write(&mut out).unwrap();
        assert!(String::from_utf8_lossy(&out).contains("DIMENSIONS 2 2 1\n"));
        assert!(
            out.ends_with(b"CELL_DATA 1\nSCALARS the_error double 1\nLOOKUP_TABLE default\n\x3f\xf0\0\0\0\0\0\0\n")
        );
        grid.point_arrays.push(array);
        assert_eq!(grid.write(Vec::new()).unwrap_err().exit_status(), 2);
    }
}
