//! Typed stencils to [`Stencil`]s.

use num_complex::Complex64;

use super::context::{Context, MAX_REACH, too_wide};
use crate::case::description::{Operator, Table, Term};
use crate::case::document::Shape;
use crate::error::Keyed;
use crate::formula::Formula;
use crate::linalg::{Coefficient, Wide};
use crate::method::{
    Cell, Coupling, MAX_HARMONICS, Stencil, UNIT, along, cells, checked_period, common_period, plus, volume, zip,
};
use crate::{Error, Result};

/// The most coefficients that one operator may be typed with, counting every cell of its period.
const MAX_ENTRIES: usize = 500_000;

/// Reads the terms of one operator or transfer.
pub(in crate::case) struct Reader<'a> {
    context: &'a Context<'a>,
    /// In a transfer the rows lie on a lattice this much coarser; otherwise 1.
    coarsening: Cell,
    is_transfer: bool,
    /// Gives the stencil of a term's `kind`.
    kinds: &'a dyn Fn(&str) -> Result<Stencil>,
    period: Cell,
    /// Each with the period of its own term.
    entries: Vec<(Cell, Coupling, Coefficient)>,
}

/// What a term takes over from those around it.
#[derive(Clone)]
struct Shared {
    rows: Vec<usize>,
    column: Option<usize>,
    period: Option<Cell>,
    at: Option<Cell>,
    scale: Complex64,
}

impl Context<'_> {
    pub fn operator(&self, operator: &Operator) -> Result<Stencil> {
        let kinds = |_: &str| Err(Error::input("only a transfer has a `kind`"));
        let stencil = match &operator.0 {
            Shape::Scalar(expression) => self.expression(expression)?,
            _ => Reader::new(self, None, &kinds).read(operator)?.with_exact_row_sums(),
        };
        checked(stencil)
    }
}

/// Refuses a stencil that is too wide, or whose products would leave the range of floats.
pub(in crate::case) fn checked(stencil: Stencil) -> Result<Stencil> {
    let size = stencil.magnitude();
    if size != 0.0 && !(1e-50..=1e50).contains(&size) {
        return Err(Error::input(format!("the largest coefficient is {size:e}; scale it to between 1e-50 and 1e50")));
    }
    if stencil.reach().iter().any(|&reach| reach > MAX_REACH) { Err(too_wide()) } else { Ok(stencil) }
}

impl<'a> Reader<'a> {
    pub fn new(context: &'a Context, coarsening: Option<Cell>, kinds: &'a dyn Fn(&str) -> Result<Stencil>) -> Self {
        let is_transfer = coarsening.is_some();
        Self { context, coarsening: coarsening.unwrap_or(UNIT), is_transfer, kinds, period: UNIT, entries: Vec::new() }
    }

    pub fn read(mut self, operator: &Operator) -> Result<Stencil> {
        let shared = Shared {
            rows: self.context.unknowns.to_vec(),
            column: None,
            period: None,
            at: None,
            scale: Complex64::ONE,
        };
        match &operator.0 {
            Shape::Scalar(kind) => return (self.kinds)(kind),
            Shape::Object(term) => self.term(term, shared)?,
            Shape::List(items) if items.iter().all(|item| matches!(item, Shape::Object(_))) => {
                for (index, item) in items.iter().enumerate() {
                    if let Shape::Object(term) = item {
                        self.term(term, shared.clone()).item(index)?;
                    }
                }
            }
            Shape::List(items) => {
                let rows = items.iter().map(|item| match item {
                    Shape::Scalar(formula) => Ok(Table(Shape::Scalar(formula.clone()))),
                    Shape::List(row) => Ok(Table(Shape::List(row.clone()))),
                    Shape::Object(_) => {
                        Err(Error::input("a list holds either terms or the rows of a stencil, not both"))
                    }
                });
                self.table(&Table(Shape::List(rows.collect::<Result<_>>()?)), [1.0; 3], &shared)?;
            }
        }
        let total: usize = self.entries.iter().map(|(period, ..)| volume(self.period) / volume(*period)).sum();
        if total > MAX_ENTRIES {
            return Err(too_many());
        }
        let repeated = self.entries.iter().flat_map(|&(period, c, value)| {
            let copies = cells(zip(self.period, period, |a, b| a / b));
            copies.map(move |copy| (Coupling { cell: plus(c.cell, zip(copy, period, |a, b| a * b)), ..c }, value))
        });
        Ok(Stencil::new(self.period, repeated))
    }

    fn term(&mut self, term: &Term, outer: Shared) -> Result<()> {
        let shared = self.shared(term, outer)?;
        if term.spacing.is_some() && term.stencil.is_none() {
            return Err(Error::input("goes with `stencil`").under("spacing"));
        }
        match (&term.offset, &term.value, &term.stencil, &term.terms, &term.kind) {
            (Some(offset), Some(value), None, None, None) => {
                let offset = self.context.vector(offset, false).key("offset")?;
                for &row in &shared.rows {
                    let coupling = self.coupling(row, offset, &shared).key("offset")?;
                    let values = self.values(row, value, &shared).key("value")?;
                    self.add(coupling, values, &shared)?;
                }
                Ok(())
            }
            (None, None, Some(table), None, None) => {
                let spacing = term.spacing.as_ref().map_or(Ok([1.0; 3]), |spacing| self.context.vector(spacing, true));
                self.table(table, spacing.key("spacing")?, &shared).key("stencil")
            }
            (None, None, None, Some(terms), None) => terms
                .iter()
                .enumerate()
                .try_for_each(|(index, term)| self.term(term, shared.clone()).item(index))
                .key("terms"),
            (None, None, None, None, Some(kind)) if shared.period.is_none() && shared.column.is_none() => {
                let stencil = (self.kinds)(kind).key("kind")?.scaled(shared.scale);
                let chosen = stencil.entries().iter().filter(|(c, _)| shared.rows.contains(&c.row));
                self.entries.extend(chosen.map(|&(c, value)| (UNIT, c, value)));
                Ok(())
            }
            _ => Err(Error::input(
                "a term has one of: `offset` with `value`; `stencil`; `terms`; or in a transfer `kind`, without `column` or `period`",
            )),
        }
    }

    fn shared(&self, term: &Term, outer: Shared) -> Result<Shared> {
        let context = self.context;
        let mut shared = outer;
        if let Some(rows) = &term.row {
            shared.rows = context.field_list(rows).key("row")?;
        }
        if let Some(column) = &term.column {
            shared.column = Some(context.field(column).key("column")?);
        }
        if let Some(period) = &term.period {
            shared.period = Some(context.counts(period, 1, MAX_HARMONICS).and_then(checked_period).key("period")?);
        }
        if let Some(at) = &term.at {
            shared.at = Some(context.counts(at, 0, MAX_HARMONICS).key("at")?);
        }
        if shared.at.is_some_and(|at| shared.period.is_none_or(|period| (0..3).any(|axis| at[axis] >= period[axis]))) {
            return Err(Error::input("must name a cell of the `period`, counting from 0").under("at"));
        }
        if let Some(scale) = &term.scale {
            shared.scale *= context.scope.value(scale).key("scale")?;
        }
        Ok(shared)
    }

    fn table(&mut self, table: &Table, spacing: [f64; 3], shared: &Shared) -> Result<()> {
        let mut extent = [0; 3];
        self.rows(table, self.context.dimension, [0.0; 3], &mut extent, spacing, shared)
    }

    /// Reads a table that spans the first `axes` directions. `extent` remembers the lengths seen so far.
    fn rows(
        &mut self,
        table: &Table,
        axes: usize,
        offset: [f64; 3],
        extent: &mut [usize; 3],
        spacing: [f64; 3],
        shared: &Shared,
    ) -> Result<()> {
        match (&table.0, axes.checked_sub(1)) {
            (Shape::Scalar(formula), None) => shared.rows.iter().try_for_each(|&row| {
                // A zero only fills a place in the table, where there need be no unknown.
                let values = self.values(row, formula, shared)?;
                if values.iter().all(|(_, value)| value.magnitude() == 0.0) {
                    return Ok(());
                }
                self.add(self.coupling(row, offset, shared)?, values, shared)
            }),
            (Shape::List(items), Some(axis)) => {
                if items.is_empty() || ![0, items.len()].contains(&extent[axis]) {
                    return Err(Error::input("the rows of a stencil must be equally long, and not empty"));
                }
                extent[axis] = items.len();
                items.iter().enumerate().try_for_each(|(index, item)| {
                    let mut offset = offset;
                    let from_centre = index as f64 - (items.len() - 1) as f64 / 2.0;
                    offset[axis] = spacing[axis] * if axis == 1 { -from_centre } else { from_centre } + 0.0;
                    self.rows(item, axis, offset, extent, spacing, shared).item(index)
                })
            }
            _ => {
                let form = ["a list of numbers", "a list of rows", "a list of planes, each a list of rows"]
                    [self.context.dimension - 1];
                Err(Error::input(format!("in {} dimension(s) a stencil is {form}", self.context.dimension)))
            }
        }
    }

    /// The coupling from `row` to the field that `offset` lands on.
    fn coupling(&self, row: usize, offset: [f64; 3], shared: &Shared) -> Result<Coupling> {
        let (context, fields) = (self.context, self.context.fields);
        let point =
            std::array::from_fn(|axis| f64::from(self.coarsening[axis]) * fields[row].position[axis] + offset[axis]);
        let all = if self.is_transfer { context.unknowns.len() } else { fields.len() };
        let found = context.fields_at(point, shared.column.map_or(0..all, |column| column..column + 1))?;
        if row >= all || found.iter().any(|&(column, _)| column >= all) {
            return Err(Error::input("a transfer acts on the unknowns, not on auxiliary fields"));
        }
        let own = found.iter().find(|(column, _)| *column == row);
        if let Some(&(column, shift)) = own.or(found.first().filter(|_| found.len() == 1)) {
            return Ok(Coupling::new(row, column, shift));
        }
        let target = match shared.column {
            _ if !found.is_empty() => "several fields; say which with `column`".to_owned(),
            Some(column) => format!("no unknown of the field `{}`", fields[column].name),
            None => "no field".to_owned(),
        };
        Err(Error::input(format!("from `{}`, the offset {} lands on {target}", fields[row].name, context.show(offset))))
    }

    /// The coefficient in each cell of the term's period that the term is for.
    fn values(&self, row: usize, formula: &Formula, shared: &Shared) -> Result<Vec<(Cell, Coefficient)>> {
        let (context, period) = (self.context, shared.period.unwrap_or(UNIT));
        let own_cells = cells(period).filter(|&cell| shared.at.is_none_or(|at| at == cell));
        let exact = |value: Complex64| self.coefficient(value) * self.coefficient(shared.scale);
        if !context.scope.varies(formula) {
            let value = exact(context.scope.value(formula)?);
            return Ok(own_cells.map(|cell| (cell, value)).collect());
        }
        if shared.period.is_none() {
            return Err(Error::input(format!("`{formula}` depends on the coordinates, so its term needs a `period`")));
        }
        let function = context.scope.function(formula)?;
        let point = |cell: Cell| -> [f64; 3] {
            std::array::from_fn(|a| {
                (f64::from(cell[a]) + context.fields[row].position[a]) * f64::from(self.coarsening[a]) * context.mesh[a]
            })
        };
        let value_in = |cell: Cell| {
            let value = function.at(point(cell));
            let repeats = |axis: usize| {
                (function.at(point(plus(cell, along(axis, period[axis])))) - value).norm()
                    <= 1e-9 * (value.norm() + 1e-4)
            };
            match value.is_finite() {
                true if (0..context.dimension).all(repeats) => Ok((cell, exact(value))),
                true => Err(Error::input(format!("`{formula}` does not repeat with the term's `period`"))),
                false => Err(Error::input(format!("`{formula}` has no finite value at {}", context.show(point(cell))))),
            }
        };
        own_cells.map(value_in).collect()
    }

    /// A transfer's weights are fractions, and only the exact ⅓ and ⅔ reproduce a constant to every digit.
    fn coefficient(&self, value: Complex64) -> Coefficient {
        let is_fraction =
            |&q: &f64| ((value.re * q).round() - value.re * q).abs() <= 4.0 * f64::EPSILON * (value.re * q).abs();
        let denominator =
            (1..=1000).map(f64::from).take_while(|_| self.is_transfer && value.im == 0.0).find(is_fraction);
        denominator.map_or(value.into(), |q| Wide::ratio((value.re * q).round(), q).into())
    }

    fn add(&mut self, coupling: Coupling, values: Vec<(Cell, Coefficient)>, shared: &Shared) -> Result<()> {
        let stretched = |cell: Cell| zip(cell, self.coarsening, |a, b| a * b);
        let period = shared.period.map_or(UNIT, stretched);
        self.period = checked_period(common_period(self.period, period))?;
        self.entries.extend(
            values.into_iter().map(|(cell, value)| (period, Coupling { cell: stretched(cell), ..coupling }, value)),
        );
        if self.entries.len() > MAX_ENTRIES { Err(too_many()) } else { Ok(()) }
    }
}

fn too_many() -> Error {
    Error::input(format!("the operator has more than the limit of {MAX_ENTRIES} coefficients"))
}
