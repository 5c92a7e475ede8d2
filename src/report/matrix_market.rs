//! Matrices and vectors in the Matrix Market exchange format, at full precision.

use std::fmt::Display;
use std::io::Write;

use num_complex::Complex64;

use super::error::{Result, require};
use super::markup::printable;
use super::number::Exact;

/// The format allows 1024 bytes a line, and a character takes up to four.
const COMMENT_LINE_CHARACTERS: usize = 255;

/// A real or complex entry.
pub trait Entry: Copy {
    const FIELD: &str;
    fn text(self) -> impl Display;
}

impl Entry for f64 {
    const FIELD: &str = "real";
    fn text(self) -> impl Display {
        Exact(self)
    }
}

impl Entry for Complex64 {
    const FIELD: &str = "complex";
    fn text(self) -> impl Display {
        format!("{} {}", Exact(self.re), Exact(self.im))
    }
}

/// Writes `(row, column, value)` triplets, indexed from 0. They are walked twice, since the header holds their count.
pub fn write_matrix<T: Entry>(
    mut out: impl Write,
    comment: &str,
    (rows, columns): (usize, usize),
    triplets: impl Iterator<Item = (usize, usize, T)> + Clone,
) -> Result<()> {
    let mut count = 0_usize;
    for (row, column, _) in triplets.clone() {
        require(row < rows && column < columns, || {
            format!("entry ({row}, {column}) lies outside a {rows}×{columns} matrix")
        })?;
        count += 1;
    }
    write_header(&mut out, "coordinate", T::FIELD, comment)?;
    writeln!(out, "{rows} {columns} {count}")?;
    for (row, column, value) in triplets {
        writeln!(out, "{} {} {}", row + 1, column + 1, value.text())?;
    }
    Ok(())
}

/// Writes a dense column.
pub fn write_vector<T: Entry>(mut out: impl Write, comment: &str, values: &[T]) -> Result<()> {
    write_header(&mut out, "array", T::FIELD, comment)?;
    writeln!(out, "{} 1", values.len())?;
    for value in values {
        writeln!(out, "{}", value.text())?;
    }
    Ok(())
}

fn write_header(out: &mut impl Write, layout: &str, field: &str, comment: &str) -> Result<()> {
    writeln!(out, "%%MatrixMarket matrix {layout} {field} general")?;
    for line in printable(comment).collect::<Vec<_>>().chunks(COMMENT_LINE_CHARACTERS) {
        writeln!(out, "% {}", String::from_iter(line))?;
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn indices_start_at_one_and_digits_are_kept() {
        let mut out = Vec::new();
        write_matrix(&mut out, "a\nb", (2, 3), [(1, 2, Complex64::new(0.1 + 0.2, -1e-300))].into_iter()).unwrap();
        write_vector(&mut out, "", &[1.5]).unwrap();
        let expected = "%%MatrixMarket matrix coordinate complex general\n% a b\n2 3 1\n\
                        2 3 0.30000000000000004 -1e-300\n%%MatrixMarket matrix array real general\n1 1\n1.5\n";
        assert_eq!(String::from_utf8(out).unwrap(), expected);
        assert!(write_matrix(Vec::new(), "", (2, 2), [(2, 0, 1.0)].into_iter()).is_err());
    }
}
