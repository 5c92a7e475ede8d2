//! An operator typed as blocks, such as `[["L", "G"], ["G'", 0]]`, with a row and a column for each field.

use super::context::Context;
use crate::case::description::{Entry, Table, Term};
use crate::case::document::Shape;
use crate::error::Keyed;
use crate::formula::Formula;
use crate::method::Stencil;
use crate::{Error, Result};

/// The texts of a table whose rows are lists of single values.
pub(super) fn texts(rows: &[Shape<Formula, Vec<Table>, Term>]) -> Option<Vec<Vec<String>>> {
    let text =
        |item: &Table| if let Shape::Scalar(Entry(formula)) = &item.0 { Some(formula.to_string()) } else { None };
    rows.iter().map(|row| if let Shape::List(items) = row { items.iter().map(text).collect() } else { None }).collect()
}

impl Context<'_> {
    pub fn blocks(&self, rows: &[Vec<String>]) -> Result<Stencil> {
        let count = self.unknowns.len();
        if rows.len() != count || rows.iter().any(|row| row.len() != count) {
            return Err(Error::input(format!(
                "a table of operators has a row and a column for each field, so it must be {count}×{count}"
            )));
        }
        let mut sum = Stencil::identity(&[]);
        for (i, row) in rows.iter().enumerate() {
            for (j, text) in row.iter().enumerate() {
                sum = sum.plus(&self.block(text, self.unknowns[i], self.unknowns[j]).item(j).item(i)?)?;
            }
        }
        Ok(sum)
    }

    /// The operator's own block for these fields or, if it has none, one between fields in the same places.
    fn block(&self, text: &str, row: usize, column: usize) -> Result<Stencil> {
        let stencil =
            self.stencil(&if self.operators_in(text).is_empty() { format!("({text})*I") } else { text.to_owned() })?;
        let mut blocks: Vec<(usize, usize)> = stencil.entries().iter().map(|(c, _)| (c.row, c.column)).collect();
        let place = |field: usize| self.fields[field].position;
        blocks.retain(|&(r, c)| (place(r), place(c)) == (place(row), place(column)));
        let own = [(row, column), (row, row), (column, column)].into_iter().find(|block| blocks.contains(block));
        match own.or(blocks.first().copied().filter(|first| blocks.iter().all(|block| block == first))) {
            Some((r, c)) => {
                Ok(stencil.renumbered(|field| (field == r).then_some(row), |field| (field == c).then_some(column)))
            }
            None if stencil.entries().is_empty() => Ok(stencil),
            None => Err(Error::input(format!(
                "`{text}` has no one block that leads from where `{}` lies to where `{}` does",
                self.fields[column].name, self.fields[row].name
            ))),
        }
    }
}
