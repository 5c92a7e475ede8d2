//! Boundary conditions, as they are asked for.

use std::fmt;
use std::str::FromStr;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::spelling::choose;
use crate::{Error, Result};

/// A homogeneous boundary condition.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Boundary {
    /// The solution is zero on the boundary; on edges that is n × u = 0.
    Dirichlet,
    /// Opposite sides are joined.
    Periodic,
    /// The normal derivative is zero. For a weak form it is the natural condition.
    Neumann,
    /// Only in results: the conditions differ by direction or by field.
    #[serde(skip_deserializing)]
    Mixed,
}

const NAMES: [(&str, Boundary); 3] =
    [("dirichlet", Boundary::Dirichlet), ("neumann", Boundary::Neumann), ("periodic", Boundary::Periodic)];

impl Boundary {
    /// Conditions parted by commas.
    pub(crate) fn list(text: &str) -> Result<Vec<Self>> {
        text.split(',').map(|word| choose("boundary", word.trim(), &NAMES).copied()).collect()
    }
}

impl fmt::Display for Boundary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(NAMES.iter().find(|(_, kind)| kind == self).map_or("mixed", |(name, _)| name))
    }
}

/// Boundary conditions by direction and by field. A list has one condition, or one for each direction.
///
/// As text, commas part the directions and semicolons the fields:
///
/// ```
/// use lfakit::{Boundaries, Boundary::*};
///
/// let free_slip = Boundaries::from(Dirichlet).with_field("u", [Dirichlet, Neumann]);
/// assert_eq!("dirichlet; u: dirichlet,neumann".parse::<Boundaries>()?, free_slip);
/// # Ok::<(), lfakit::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Boundaries {
    /// For the fields that are not named. If it is empty, they have Dirichlet walls unless the others are periodic.
    pub directions: Vec<Boundary>,
    /// For fields, or finite element spaces, by name.
    pub fields: Vec<(String, Vec<Boundary>)>,
}

impl Boundaries {
    /// The same conditions for every field.
    pub fn by_direction(directions: impl Into<Vec<Boundary>>) -> Self {
        Self { directions: directions.into(), fields: Vec::new() }
    }

    /// The same, but for one field.
    pub fn with_field(mut self, name: &str, directions: impl Into<Vec<Boundary>>) -> Self {
        self.fields.push((name.into(), directions.into()));
        self
    }

    fn lists(&self) -> impl Iterator<Item = &Vec<Boundary>> {
        [&self.directions].into_iter().filter(|list| !list.is_empty()).chain(self.fields.iter().map(|field| &field.1))
    }

    /// The one condition that is asked for, or `Mixed`.
    pub(crate) fn summary(&self) -> Boundary {
        let mut kinds = self.lists().flatten().copied();
        let first = kinds.next().unwrap_or(Boundary::Dirichlet);
        let others_differ = self.directions.is_empty() && first == Boundary::Neumann;
        if kinds.all(|kind| kind == first) && !others_differ { first } else { Boundary::Mixed }
    }

    /// Checks the lists, and tells which directions are periodic.
    pub(crate) fn periodic(&self, dimension: usize) -> Result<[bool; 3]> {
        let refuse = |cause: String| Err(Error::input(cause).under("boundary"));
        if let Some(list) = self.lists().find(|list| list.len() != 1 && list.len() != dimension) {
            let cause = format!("needs one condition, or one for each of {dimension} direction(s), not {}", list.len());
            return refuse(cause);
        } else if self.lists().flatten().any(|&kind| kind == Boundary::Mixed) {
            return refuse("`mixed` is no condition: give one for each direction or field".into());
        }
        let mut periodic = [false; 3];
        for (axis, letter) in "xyz".chars().take(dimension).enumerate() {
            let is_periodic = |list: &Vec<Boundary>| in_direction(list, axis) == Boundary::Periodic;
            periodic[axis] = self.lists().any(is_periodic);
            if periodic[axis] && !self.lists().all(is_periodic) {
                return refuse(format!("the direction {letter} is periodic for some fields, but not for all"));
            }
        }
        Ok(periodic)
    }
}

/// The entry of a checked list for one direction.
pub(super) fn in_direction(list: &[Boundary], axis: usize) -> Boundary {
    list.get(axis).or(list.first()).copied().unwrap_or(Boundary::Dirichlet)
}

impl From<Boundary> for Boundaries {
    fn from(boundary: Boundary) -> Self {
        Self::by_direction([boundary])
    }
}

impl FromStr for Boundaries {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let mut boundaries = Self::default();
        for part in text.split(';') {
            match part.split_once(':') {
                Some((name, kinds)) => boundaries.fields.push((name.trim().into(), Boundary::list(kinds)?)),
                None if boundaries.directions.is_empty() => boundaries.directions = Boundary::list(part)?,
                None => return Err(Error::input("commas part the directions, as in `dirichlet,periodic`")),
            }
        }
        Ok(boundaries)
    }
}

impl fmt::Display for Boundaries {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let list = |kinds: &[Boundary]| kinds.iter().map(Boundary::to_string).collect::<Vec<_>>().join(",");
        let named = self.fields.iter().map(|(name, kinds)| format!("{name}: {}", list(kinds)));
        let parts: Vec<String> = [list(&self.directions)].into_iter().filter(|s| !s.is_empty()).chain(named).collect();
        f.write_str(&if parts.is_empty() { Boundary::Dirichlet.to_string() } else { parts.join("; ") })
    }
}
