//! What the keys of a case are evaluated against on one level: parameters, fields and named operators.

use std::cell::RefCell;
use std::sync::Arc;

use super::coefficients::LevelMedium;
use crate::case::description::{Description, Fields};
use crate::case::document::{OneOrMany, Shape};
use crate::elements::Spaces;
use crate::error::Keyed;
use crate::formula::{Formula, Scope};
use crate::fourier::LargestEigenvalues;
use crate::method::{Cell, Field, Lattice, Stencil};
use crate::safe::Scheme;
use crate::spelling::{canonical, choose, unknown};
use crate::{Error, Progress, Result};

const MAX_FIELDS: usize = 64;
/// The farthest that a stencil may reach, in cells.
pub(in crate::case) const MAX_REACH: i32 = 16;
/// Positions that differ by less than this are the same.
const SAME_PLACE: f64 = 1e-6;

pub(in crate::case) struct Context<'a> {
    pub file: &'a Description,
    pub scope: Scope,
    pub dimension: usize,
    /// Those of all levels.
    pub fields: &'a [Field],
    /// The fields of this level's unknowns.
    pub unknowns: Vec<usize>,
    /// Those, and the auxiliary fields.
    pub visible: Vec<usize>,
    /// The finite element spaces that the unknowns come from, if any.
    pub spaces: Option<Arc<Spaces>>,
    pub scheme: Option<Scheme>,
    pub lattice: Lattice,
    /// The cells of the unit domain by direction; none if the case has no mesh width.
    pub domain: [f64; 3],
    pub operators: Vec<(String, Stencil)>,
    /// The named expressions that are no stencils, as they use `A` or an inverse. They are read where they are used.
    pub deferred: Vec<(&'a str, &'a str)>,
    pub medium: RefCell<LevelMedium>,
    pub warnings: RefCell<Vec<String>>,
    pub progress: &'a Progress,
    pub eigenvalues: &'a LargestEigenvalues,
}

/// A whole number in `range`.
pub(in crate::case) fn count(
    scope: &Scope,
    formula: &Formula,
    range: std::ops::RangeInclusive<usize>,
) -> Result<usize> {
    match scope.count(formula)? {
        count if range.contains(&count) => Ok(count),
        count => Err(Error::input(format!("must be from {} to {}, not {count}", range.start(), range.end()))),
    }
}

/// A value for each direction, from one for each or, if `alike` allows it, one for all.
fn by_direction<T: Copy>(
    formulas: &[Formula],
    dimension: usize,
    alike: bool,
    unused: T,
    value: impl Fn(&Formula) -> Result<T>,
) -> Result<[T; 3]> {
    if formulas.len() != dimension && !(alike && formulas.len() == 1) {
        return Err(Error::input(format!(
            "needs {dimension} number(s), one for each direction, not {}",
            formulas.len()
        )));
    }
    let mut values = [unused; 3];
    for (target, formula) in values[..dimension].iter_mut().zip(formulas.iter().cycle()) {
        *target = value(formula)?;
    }
    Ok(values)
}

/// Whole numbers from `least` to `most` by direction, and `least` in the directions that are not used.
pub(in crate::case) fn counts(
    scope: &Scope,
    formulas: &[Formula],
    dimension: usize,
    least: usize,
    most: usize,
) -> Result<Cell> {
    by_direction(formulas, dimension, true, least as i32, |formula| Ok(count(scope, formula, least..=most)? as i32))
}

impl Context<'_> {
    pub fn warn(&self, warning: String) {
        self.warnings.borrow_mut().push(warning);
    }

    pub fn counts(&self, formulas: &[Formula], least: usize, most: usize) -> Result<Cell> {
        counts(&self.scope, formulas, self.dimension, least, most)
    }

    pub fn vector(&self, formulas: &[Formula], alike: bool) -> Result<[f64; 3]> {
        by_direction(formulas, self.dimension, alike, 0.0, |formula| self.scope.real(formula))
    }

    pub fn field(&self, name: &str) -> Result<usize> {
        let names = self.visible.iter().map(|&field| self.fields[field].name.as_str());
        let found = names.clone().position(|known| known == name);
        found.map(|k| self.visible[k]).ok_or_else(|| unknown("field", name, names))
    }

    pub fn field_list(&self, names: &OneOrMany<String>) -> Result<Vec<usize>> {
        let (mut list, groups) = (Vec::new(), self.groups());
        for name in names.iter() {
            let group = groups.iter().find(|group| group.0 == *name).map(|group| Ok(group.1.clone()));
            let fields = group.unwrap_or_else(|| self.field(name).map(|field| vec![field]))?;
            if fields.iter().any(|field| list.contains(field)) {
                return Err(Error::input(format!("`{name}` is listed twice")));
            }
            list.extend(fields);
        }
        if list.is_empty() { Err(Error::input("the list is empty")) } else { Ok(list) }
    }

    /// The fields among `candidates` that have an unknown at `point`, each with the cell of that unknown.
    pub fn fields_at(
        &self,
        point: [f64; 3],
        candidates: impl IntoIterator<Item = usize>,
    ) -> Result<Vec<(usize, Cell)>> {
        if point.iter().any(|x| x.abs() > f64::from(MAX_REACH) + 1.0) {
            return Err(too_wide());
        }
        let cell_of = |field: usize| {
            let cell: [f64; 3] = std::array::from_fn(|axis| point[axis] - self.fields[field].position[axis]);
            cell.iter().all(|k| (k - k.round()).abs() < SAME_PLACE).then(|| (field, cell.map(|k| k.round() as i32)))
        };
        Ok(candidates.into_iter().filter_map(cell_of).collect())
    }

    /// A point or an offset, as it would be typed.
    pub fn show(&self, point: [f64; 3]) -> String {
        format!("{:?}", &point[..self.dimension])
    }
}

/// Refuses a stencil that is too wide, or whose products would leave the range of floats.
pub(super) fn checked(stencil: Stencil) -> Result<Stencil> {
    let size = stencil.magnitude();
    if size != 0.0 && !(1e-50..=1e50).contains(&size) {
        return Err(Error::input(format!("the largest coefficient is {size:e}; scale it to between 1e-50 and 1e50")));
    }
    if stencil.reach().iter().any(|&reach| reach > MAX_REACH) { Err(too_wide()) } else { Ok(stencil) }
}

fn too_wide() -> Error {
    Error::input(format!("the stencil reaches farther than the limit of {MAX_REACH} cells"))
}

/// Appends the fields of a `fields` key to `list`.
pub(in crate::case) fn add_fields(
    list: &mut Vec<Field>,
    fields: &Fields,
    scope: &Scope,
    dimension: usize,
) -> Result<()> {
    let placed = fields.list().into_iter().map(|field| {
        let position = match &field.position {
            None => Ok([0.0; 3]),
            Some(Shape::Scalar(word)) => named_position(word, dimension),
            Some(Shape::List(coordinates)) => {
                by_direction(coordinates, dimension, false, 0.0, |x| coordinate(scope, x))
            }
            Some(Shape::Object(never)) => match *never {},
        };
        position.key(&field.name).map(|position| (field.name, position))
    });
    let named: Vec<(String, [f64; 3])> = placed.collect::<Result<_>>()?;
    if named.is_empty() || named.len() > MAX_FIELDS {
        return Err(Error::input(format!("a case has from 1 to {MAX_FIELDS} fields")));
    }
    for (name, position) in named {
        if name.is_empty() || !name.chars().all(|c| c.is_alphanumeric() || c == '_' || c == '-') {
            return Err(Error::input(format!("`{name}` is no name for a field: use letters, digits, `_` and `-`")));
        }
        if list.iter().any(|field| field.name == *name) {
            return Err(Error::input(format!("there are two fields named `{name}`")));
        }
        list.push(Field { name, position });
    }
    Ok(())
}

fn coordinate(scope: &Scope, formula: &Formula) -> Result<f64> {
    match scope.real(formula)? {
        x if (0.0..1.0).contains(&x) => Ok(x),
        x => Err(Error::input(format!(
            "a position lies within the cell, from 0 up to but not including 1; this has {x}"
        ))),
    }
}

/// An x-edge runs along x, and an x-face lies across it.
fn named_position(word: &str, dimension: usize) -> Result<[f64; 3]> {
    let half_where = |staggered: &dyn Fn(usize) -> bool| {
        std::array::from_fn(|a| if a < dimension && staggered(a) { 0.5 } else { 0.0 })
    };
    let mut places = vec![("node".to_owned(), [0.0; 3]), ("cell".to_owned(), half_where(&|_| true))];
    for (axis, letter) in "xyz".chars().take(dimension).enumerate() {
        places.push((format!("{letter}-edge"), half_where(&|a| a == axis)));
        places.push((format!("{letter}-face"), half_where(&|a| a != axis)));
    }
    let word = match canonical(word).as_str() {
        "vertex" => "node",
        "center" | "cell-center" => "cell",
        _ => word,
    };
    choose("position", word, &places).copied()
}
