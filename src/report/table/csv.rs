//! Tables as CSV, quoted by RFC 4180.

use std::io::{self, Write};

use super::{Cell, Table};
use crate::report::Result;
use crate::report::markup::printable;
use crate::report::number::Exact;

impl Table {
    /// One header row, then the rows at full precision. The title and the notes are left out.
    pub fn write_csv(&self, out: impl Write) -> Result<()> {
        self.check()?;
        Ok(self.write_records(out).map_err(io::Error::from)?)
    }

    fn write_records(&self, out: impl Write) -> csv::Result<()> {
        // Quotes only where they are needed, since `numpy.genfromtxt` knows none.
        let mut writer = csv::Writer::from_writer(out);
        writer.write_record(self.columns.iter().map(|name| inert_text(name)))?;
        let mut field = Vec::new();
        for row in &self.rows {
            for cell in row {
                field.clear();
                match cell {
                    Cell::Number(value) | Cell::Unrounded(value) => write!(field, "{}", Exact(*value))?,
                    Cell::Integer(value) => write!(field, "{value}")?,
                    Cell::Text(text) => field.extend(inert_text(text).bytes()),
                    // Readers would skip a blank line, and so lose the row.
                    Cell::Empty if row.len() == 1 => field.extend(b"nan"),
                    Cell::Empty => {}
                }
                writer.write_field(&field)?;
            }
            writer.write_record(None::<&[u8]>)?;
        }
        Ok(writer.flush()?)
    }
}

/// The text on one line, with an apostrophe before whatever a spreadsheet would run as a formula.
///
/// Quotes do not prevent that. Where the decimal mark is a comma, a spreadsheet also starts a cell after each `;`.
fn inert_text(text: &str) -> String {
    let text: String = printable(text).collect();
    let guarded = |cell: &str| {
        let is_formula = cell.trim_start_matches('"').starts_with(['=', '+', '-', '@']) && cell.parse::<f64>().is_err();
        if is_formula { format!("'{cell}") } else { cell.into() }
    };
    text.trim().split(';').map(guarded).collect::<Vec<_>>().join(";")
}

#[cfg(test)]
mod tests {
    use super::*;

    fn csv(texts: &[&str]) -> String {
        let rows = texts.iter().map(|&text| vec![Cell::Text(text.into()), Cell::Number(0.5)]).collect();
        let mut out = Vec::new();
        Table { columns: vec!["part".into(), "ρ".into()], rows, ..Table::default() }.write_csv(&mut out).unwrap();
        String::from_utf8(out).unwrap()
    }

    #[test]
    fn commas_and_quotes_are_quoted_and_kept() {
        let written = csv(&["a,=1+1", "V(1,1)\n\"#2\"", "plain; -1", "-0.5"]);
        assert_eq!(written, "part,ρ\n\"a,=1+1\",0.5\n\"V(1,1) \"\"#2\"\"\",0.5\nplain; -1,0.5\n-0.5,0.5\n");
    }

    #[test]
    fn no_cell_is_a_formula_whichever_mark_separates_them() {
        assert_eq!(csv(&["\t@SUM(A1)", "-1+A1", "a;=1+1;"]), "part,ρ\n'@SUM(A1),0.5\n'-1+A1,0.5\na;'=1+1;,0.5\n");
    }

    #[test]
    fn a_row_of_one_empty_cell_is_no_blank_line() {
        let mut out = Vec::new();
        let table = Table { columns: vec!["x".into()], rows: vec![vec![Cell::Empty]], ..Table::default() };
        table.write_csv(&mut out).unwrap();
        assert_eq!(out, b"x\nnan\n");
    }
}
