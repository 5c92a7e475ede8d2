//! Typed stencils to [`Stencil`]s.

use num_complex::Complex64;

use super::blocks;
use super::coefficients::SpatialCoefficient;
use super::context::{Context, checked};
use super::sublattices::sublattice;
use crate::case::description::{Entry, Keys, Operator, Table, Term};
use crate::case::document::Shape;
use crate::error::Keyed;
use crate::formula::Formula;
use crate::linalg::{Coefficient, Wide};
use crate::method::{
    Cell, Coarsening, Coupling, MAX_HARMONICS, ORIGIN, Period, Stencil, Varying, checked_period, common_period, plus,
};
use crate::{Error, Result};

/// The most coefficients that one operator may be typed with, counting every cell of its period.
const MAX_ENTRIES: usize = 500_000;

/// Reads the terms of one operator or transfer.
pub(in crate::case) struct TermReader<'a> {
    context: &'a Context<'a>,
    /// In a transfer the rows lie on a lattice this much coarser; otherwise 1.
    coarsening: Coarsening,
    is_transfer: bool,
    /// Gives the stencil of a term's `kind`.
    kinds: &'a dyn Fn(&str) -> Result<Stencil>,
    period: Period,
    /// Each with the period of its own term.
    entries: Vec<(Period, Coupling, Coefficient)>,
    /// The sum of the weak forms.
    forms: Option<Stencil>,
}

/// What a term takes over from those around it.
#[derive(Clone)]
struct Shared {
    rows: Vec<usize>,
    column: Option<usize>,
    period: Option<Period>,
    at: Option<Cell>,
    scale: Complex64,
    /// The factors of `scale` that depend on the coordinates.
    profile: Vec<Formula>,
}

/// A coefficient in one cell of a period, and the varying one that it multiplies.
type CellValue = (Cell, Option<Varying>, Coefficient);

impl Context<'_> {
    pub fn operator(&self, operator: &Operator) -> Result<Stencil> {
        let kinds = |_: &str| Err(Error::input("only a transfer has a `kind`"));
        let stencil = match &operator.0 {
            Shape::Scalar(expression) => self.stencil(expression)?,
            Shape::List(rows)
                if blocks::texts(rows).is_some_and(|texts| texts.concat().iter().any(|text| self.is_block(text))) =>
            {
                self.blocks(&blocks::texts(rows).unwrap_or_default())?
            }
            _ => TermReader::new(self, None, &kinds).read(operator)?,
        };
        checked(stencil)
    }
}

impl<'a> TermReader<'a> {
    pub fn new(
        context: &'a Context,
        coarsening: Option<Coarsening>,
        kinds: &'a dyn Fn(&str) -> Result<Stencil>,
    ) -> Self {
        let is_transfer = coarsening.is_some();
        Self {
            context,
            coarsening: coarsening.unwrap_or(Coarsening::NONE),
            is_transfer,
            kinds,
            period: Period::UNIT,
            entries: Vec::new(),
            forms: None,
        }
    }

    pub fn read(mut self, operator: &Operator) -> Result<Stencil> {
        let shared = Shared {
            rows: self.context.unknowns.to_vec(),
            column: None,
            period: None,
            at: None,
            scale: Complex64::ONE,
            profile: Vec::new(),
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
                    Shape::Scalar(formula) => Ok(Table(Shape::Scalar(Entry(formula.clone())))),
                    Shape::List(row) => Ok(Table(Shape::List(row.clone()))),
                    Shape::Object(_) => {
                        Err(Error::input("a list holds either terms or the rows of a stencil, not both"))
                    }
                });
                self.table(&Table(Shape::List(rows.collect::<Result<_>>()?)), [1.0; 3], &shared)?;
            }
        }
        let total: usize = self.entries.iter().map(|(period, ..)| self.period.volume() / period.volume()).sum();
        if total > MAX_ENTRIES {
            return Err(too_many());
        }
        let repeated = self.entries.iter().flat_map(|&(period, c, value)| {
            let starts = self.period.cells().filter(move |&start| period.contains(start));
            starts.map(move |start| (Coupling { cell: plus(c.cell, start), ..c }, value))
        });
        let typed = Stencil::new(self.period, repeated);
        let typed = if self.is_transfer { typed } else { typed.with_exact_row_sums() };
        match self.forms {
            Some(forms) => forms.plus(&typed),
            None => Ok(typed),
        }
    }

    fn term(&mut self, term: &Term, outer: Shared) -> Result<()> {
        let shared = self.shared(term, outer)?;
        if term.spacing.is_some() && term.stencil.is_none() {
            return Err(Error::input("goes with `stencil`").under("spacing"));
        }
        if let Some(form) = &term.form {
            return self.form(form, term, &shared);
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
            (None, None, None, None, Some(kind))
                if shared.period.is_none() && shared.column.is_none() && shared.profile.is_empty() =>
            {
                let stencil = (self.kinds)(kind).key("kind")?.scaled(shared.scale);
                let chosen = stencil.entries().iter().filter(|(c, _)| shared.rows.contains(&c.row));
                self.period = checked_period(common_period(self.period, stencil.period()))?;
                self.entries.extend(chosen.map(|&(c, value)| (stencil.period(), c, value)));
                Ok(())
            }
            _ => Err(Error::input(
                "a term has one of: `offset` with `value`; `stencil`; `terms`; `form`; or in a transfer `kind`, without `column` or `period`",
            )),
        }
    }

    fn form(&mut self, text: &str, term: &Term, shared: &Shared) -> Result<()> {
        let is_whole = shared.rows == self.context.unknowns && shared.column.is_none() && shared.at.is_none();
        let is_alone = term.given_keys().iter().all(|key| ["form", "scale", "period"].contains(&key.as_str()));
        if self.is_transfer || !is_whole || !is_alone || !shared.profile.is_empty() {
            return Err(Error::input("a `form` is an operator, and takes only a `period` and a constant `scale`"));
        }
        let stencil = self.context.form(text, shared.period).key("form")?.scaled(shared.scale);
        self.forms = Some(self.forms.as_ref().map_or(Ok(stencil.clone()), |sum| sum.plus(&stencil))?);
        Ok(())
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
            let basis = sublattice(period, &context.scope, context.dimension, MAX_HARMONICS);
            shared.period = Some(basis.and_then(|basis| checked_period(basis.period())).key("period")?);
        }
        if let Some(at) = &term.at {
            shared.at = Some(context.counts(at, 0, MAX_HARMONICS).key("at")?);
        }
        if shared
            .at
            .is_some_and(|at| shared.period.is_none_or(|period| period.is_diagonal() && period.reduce(at) != at))
        {
            return Err(Error::input("must name a cell of the `period`, counting from 0").under("at"));
        }
        match &term.scale {
            Some(scale) if context.scope.varies(scale) => shared.profile.push(scale.clone()),
            Some(scale) => shared.scale *= context.scope.value(scale).key("scale")?,
            None => {}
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
            (Shape::Scalar(Entry(formula)), None) => shared.rows.iter().try_for_each(|&row| {
                // A zero only fills a place in the table, where there need be no unknown.
                let values = self.values(row, formula, shared)?;
                if values.iter().all(|(.., value)| value.magnitude() == 0.0) {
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
        let start = self.coarsening.fine_point(fields[row].position);
        let all = if self.is_transfer { &context.unknowns } else { &context.visible };
        let candidates = shared.column.as_ref().map_or(&all[..], std::slice::from_ref);
        let found =
            context.fields_at(std::array::from_fn(|axis| start[axis] + offset[axis]), candidates.iter().copied())?;
        if !all.contains(&row) || found.iter().any(|(column, _)| !all.contains(column)) {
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
    fn values(&self, row: usize, formula: &Formula, shared: &Shared) -> Result<Vec<CellValue>> {
        let (context, period) = (self.context, shared.period.unwrap_or(Period::UNIT));
        let is_wanted = |cell: Cell| shared.at.is_none_or(|at| period.reduce(at) == cell);
        formula.check()?;
        // A constant stays outside the product, so that the entries of a stencil share one varying coefficient.
        let (constant, own) = if context.scope.varies(formula) {
            (Complex64::ONE, Some(formula))
        } else {
            (context.scope.value(formula)?, None)
        };
        let scale = self.coefficient(constant) * self.coefficient(shared.scale);
        let formula = match &own.into_iter().chain(&shared.profile).collect::<Vec<&Formula>>()[..] {
            [only] if constant != Complex64::ZERO => (*only).clone(),
            factors @ [_, _, ..] => {
                Formula::parse(&factors.iter().map(|f| format!("({f})")).collect::<Vec<_>>().join("*"))?
            }
            _ => return Ok(period.cells().filter(|&cell| is_wanted(cell)).map(|cell| (cell, None, scale)).collect()),
        };
        let (function, lattice) = (context.scope.function(&formula)?, context.lattice.coarsened(self.coarsening));
        let spatial = SpatialCoefficient { formula, function, position: context.fields[row].position, lattice };
        if shared.period.is_some() {
            let domain =
                std::array::from_fn(|axis| context.domain[axis] * context.lattice.length(axis) / lattice.length(axis));
            let values = spatial.periodic_values(period, domain, context.dimension, is_wanted)?;
            Ok(values.into_iter().map(|(cell, value)| (cell, None, self.coefficient(value) * scale)).collect())
        } else if self.is_transfer {
            Err(Error::input(format!(
                "`{}` depends on the coordinates, so in a transfer its term needs a `period`",
                spatial.formula
            )))
        } else {
            let part = |(index, unit): (usize, Complex64)| {
                (ORIGIN, Some(Varying { index, shift: ORIGIN }), scale * unit.into())
            };
            Ok(context.medium.borrow_mut().parts(&spatial).into_iter().map(part).collect())
        }
    }

    /// A transfer's weights are fractions, and only the exact ⅓ and ⅔ reproduce a constant to every digit.
    fn coefficient(&self, value: Complex64) -> Coefficient {
        let is_fraction =
            |&q: &f64| ((value.re * q).round() - value.re * q).abs() <= 4.0 * f64::EPSILON * (value.re * q).abs();
        let denominator =
            (1..=1000).map(f64::from).take_while(|_| self.is_transfer && value.im == 0.0).find(is_fraction);
        denominator.map_or(value.into(), |q| Wide::ratio((value.re * q).round(), q).into())
    }

    fn add(&mut self, coupling: Coupling, values: Vec<CellValue>, shared: &Shared) -> Result<()> {
        let coarsening = self.coarsening;
        let period = shared.period.map_or(Period::UNIT, |period| coarsening.fine_period(period));
        self.period = checked_period(common_period(self.period, period))?;
        let entry = |(cell, varying, value): CellValue| {
            (period, Coupling { cell: coarsening.fine(cell), varying, ..coupling }, value)
        };
        self.entries.extend(values.into_iter().map(entry));
        if self.entries.len() > MAX_ENTRIES { Err(too_many()) } else { Ok(()) }
    }
}

fn too_many() -> Error {
    Error::input(format!("the operator has more than the limit of {MAX_ENTRIES} coefficients"))
}
