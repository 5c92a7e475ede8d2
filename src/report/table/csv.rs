//! Tables as CSV that every reader splits alike.

use std::io::Write;

use super::{Cell, Table};
use crate::report::Result;
use crate::report::markup::printable;
use crate::report::number::Exact;

impl Table {
    /// One header row, then the rows at full precision. The title and the notes are left out.
    pub fn write_csv(&self, mut out: impl Write) -> Result<()> {
        self.check()?;
        writeln!(out, "{}", self.columns.iter().map(|name| field(name)).collect::<Vec<_>>().join(","))?;
        let mut line = Vec::new();
        for row in &self.rows {
            line.clear();
            for cell in row {
                match cell {
                    Cell::Number(value) => write!(line, "{}", Exact(*value))?,
                    Cell::Integer(value) => write!(line, "{value}")?,
                    Cell::Text(text) => line.extend(field(text).bytes()),
                    Cell::Empty => {}
                }
                line.push(b',');
            }
            line.pop();
            if line.is_empty() {
                // Readers skip a blank line, which would lose the row.
                line.extend(b"nan");
            }
            line.push(b'\n');
            out.write_all(&line)?;
        }
        Ok(())
    }
}

/// `numpy.genfromtxt` knows no quoting and takes `#` for a comment, so such characters give way to look-alikes.
fn field(text: &str) -> String {
    let substitute = |character| match character {
        ',' => ';',
        '"' => '\'',
        '#' => '♯',
        other => other,
    };
    let text: String = printable(text).map(substitute).collect();
    let text = text.trim();
    let is_formula = text.starts_with(['=', '+', '-', '@']) && text.parse::<f64>().is_err();
    if is_formula { format!("'{text}") } else { text.into() }
}

#[cfg(test)]
mod tests {
    use super::field;

    #[test]
    fn fields_need_no_quotes_and_start_no_formula() {
        let fields = ["V(1,1)\n\"#2\"", "\t@SUM(A1)", "-1+A1", "-0.5"].map(field);
        assert_eq!(fields, ["V(1;1) '♯2'", "'@SUM(A1)", "'-1+A1", "-0.5"]);
    }
}
