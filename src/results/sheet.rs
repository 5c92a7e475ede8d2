//! Tables whose columns know what they are, so that no name of a user's can take the place of a result's.

use crate::command::Setting;
use crate::report::table::{Cell, Table};

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Column {
    /// A parameter or option, under the user's name for it.
    Given(String),
    Own(String),
}

#[derive(Clone, Debug, Default)]
pub(super) struct Sheet {
    pub columns: Vec<Column>,
    pub rows: Vec<Vec<Cell>>,
    pub notes: Vec<String>,
}

pub(super) fn own(name: &str) -> Column {
    Column::Own(name.into())
}

/// A setting by its value if that is `evaluated` and a number, and otherwise as it was typed.
pub(super) fn given(setting: &Setting, evaluated: bool) -> (Column, Cell) {
    let cell = setting.number.filter(|_| evaluated).map_or(Cell::Text(setting.text.clone()), Cell::exact);
    (Column::Given(setting.name.clone()), cell)
}

/// The user's name, with `parameter_` before it as often as it takes to be free.
pub(super) fn free_name(name: &str, is_taken: impl Fn(&str) -> bool) -> String {
    let mut name = name.to_owned();
    while is_taken(&name) {
        name.insert_str(0, "parameter_");
    }
    name
}

/// The place of an item in a list, to which it is added if it is new.
pub(super) fn place_of<T: PartialEq>(items: &mut Vec<T>, item: T) -> usize {
    items.iter().position(|known| *known == item).unwrap_or_else(|| {
        items.push(item);
        items.len() - 1
    })
}

impl Sheet {
    pub fn new(columns: &[&str], rows: impl Iterator<Item = Vec<Cell>>) -> Self {
        Self { columns: columns.iter().map(|name| own(name)).collect(), rows: rows.collect(), notes: Vec::new() }
    }

    /// Rows that all have the same columns.
    pub fn of_rows(rows: impl IntoIterator<Item = Vec<(Column, Cell)>>) -> Self {
        let mut sheet = Self::default();
        for row in rows {
            let (columns, cells) = row.into_iter().unzip();
            sheet.columns = columns;
            sheet.rows.push(cells);
        }
        sheet
    }

    /// One row of results.
    pub fn line<'a>(cells: impl IntoIterator<Item = (&'a str, Cell)>) -> Self {
        Self::of_rows([cells.into_iter().map(|(name, cell)| (own(name), cell)).collect()])
    }

    /// Adds the rows of `other`, each between the cells `before` and `after`.
    pub fn append(&mut self, before: Vec<(Column, Cell)>, other: Self, after: Option<(Column, Cell)>) {
        let columns = before.iter().map(|cell| &cell.0).chain(&other.columns).chain(after.iter().map(|cell| &cell.0));
        let places: Vec<usize> = columns.map(|column| place_of(&mut self.columns, column.clone())).collect();
        for row in other.rows {
            let mut cells = vec![Cell::Empty; self.columns.len()];
            let values =
                before.iter().map(|cell| cell.1.clone()).chain(row).chain(after.iter().map(|cell| cell.1.clone()));
            places.iter().zip(values).for_each(|(&place, value)| cells[place] = value);
            self.rows.push(cells);
        }
        other.notes.into_iter().for_each(|note| _ = place_of(&mut self.notes, note));
    }

    pub fn into_table(mut self) -> Table {
        let heading = |column: &Column| match column {
            Column::Own(name) => name.clone(),
            Column::Given(name) => free_name(name, |other| {
                self.columns.contains(&own(other))
                    || (other != name && self.columns.contains(&Column::Given(other.into())))
            }),
        };
        self.rows.iter_mut().for_each(|row| row.resize(self.columns.len(), Cell::Empty));
        Table {
            columns: self.columns.iter().map(heading).collect(),
            rows: self.rows,
            notes: self.notes,
            ..Table::default()
        }
    }

    pub fn into_text(self) -> String {
        as_text(&self.into_table())
    }
}

pub(super) fn as_text(table: &Table) -> String {
    let mut text = Vec::new();
    // Memory takes every write, and a sheet has a column and no ragged row.
    _ = table.write_text(&mut text);
    String::from_utf8_lossy(&text).into_owned()
}
