//! What holds on each level: its parameters, its lattice, its smoothers and its part of the cycle.

use super::context::count;
use super::sublattices::{lattice, sublattice};
use crate::case::description::{CycleKind, Description, LevelKeys, LowFrequencies, Smoothers};
use crate::error::Keyed;
use crate::formula::{Formula, Scope};
use crate::method::{Coarsening, Cycle, CycleShape, Lattice, Low};
use crate::{Error, Result};

pub(in crate::case) const WIDTHS: [&str; 3] = ["h1", "h2", "h3"];
pub(in crate::case) const MAX_SMOOTHING_STEPS: usize = 100;
pub(in crate::case) const MAX_COARSENING: usize = 16;
/// The search for the shortest wave vector takes about this many steps on an oblique lattice.
const MAX_SLENDERNESS: f64 = 1e4;

#[derive(Clone)]
pub(in crate::case) struct LevelPlan<'a> {
    pub file: &'a Description,
    pub dimension: usize,
    /// 0 on the finest level.
    pub index: usize,
    /// With this level's `h`, `h1`, `h2` and `h3`.
    pub scope: Scope,
    /// The mesh widths, if the case has any.
    pub mesh: Option<[f64; 3]>,
    /// The edges of this level's cells, in true lengths.
    pub lattice: Lattice,
    /// Its coarsening leads to the next level.
    pub cycle: Cycle,
    /// Before and after the coarse correction, each with the key that it stands under.
    pub smoothers: [Option<(String, &'a Smoothers)>; 2],
    /// This level's cells in the finest ones.
    scale: Coarsening,
    finest: Finest,
}

#[derive(Clone, Copy)]
struct Finest {
    h: Option<f64>,
    mesh: Option<[f64; 3]>,
    lattice: Lattice,
}

/// The mesh width in each direction: `h1`, `h2` and `h3`, or else `h`.
fn mesh(scope: &Scope, dimension: usize) -> Result<Option<[f64; 3]>> {
    let mut mesh = [1.0; 3];
    for (width, own) in mesh.iter_mut().zip(WIDTHS).take(dimension) {
        let Some(name) = [own, "h"].into_iter().find(|name| scope.defines(name)) else { return Ok(None) };
        *width = scope.get(name).key("parameters")?;
        if *width <= 0.0 {
            return Err(Error::input(format!("must be positive, but is {width:?}")).under(name).under("parameters"));
        }
    }
    Ok(Some(mesh))
}

fn is_width(name: &str) -> bool {
    name == "h" || WIDTHS.contains(&name)
}

fn width_is_given() -> Error {
    Error::input("the mesh width of a level follows from its `coarsening`")
}

/// The entry of `cycle.coarser` for level `index`, and its key.
fn entry(file: &Description, index: usize) -> Option<(&LevelKeys, String)> {
    Some((file.cycle.coarser.as_ref()?.get(index - 1)?, format!("cycle.coarser[{}]", index - 1)))
}

/// The coarsening from level `index` to the next.
pub(in crate::case) fn coarsening_below(file: &Description, scope: &Scope, index: usize) -> Result<Coarsening> {
    let (dimension, two) = (file.dimension.unwrap_or_default(), 2.into());
    let read = |key| sublattice(key, scope, dimension, MAX_COARSENING);
    let usual = match read(file.cycle.coarsening.as_ref().unwrap_or(&two)) {
        Ok(coarsening) if coarsening.volume() == 1 => Err(Error::input("at least one direction must be coarsened")),
        coarsening => coarsening,
    };
    let usual = usual.key("cycle.coarsening")?;
    match entry(file, index + 1) {
        Some((LevelKeys { coarsening: Some(own), .. }, key)) => read(own).key("coarsening").key(key),
        _ => Ok(usual),
    }
}

/// The cycle on the finest level.
pub(in crate::case) fn cycle(file: &Description, scope: &Scope) -> Result<Cycle> {
    let (keys, coarsening) = (&file.cycle, coarsening_below(file, scope, 0)?);
    Ok(Cycle {
        pre: steps(scope, &keys.pre, 1).key("cycle.pre")?,
        post: steps(scope, &keys.post, 1).key("cycle.post")?,
        coarsening,
        shape: match keys.shape {
            None | Some(CycleKind::V) => CycleShape::V,
            Some(CycleKind::W) => CycleShape::W,
            Some(CycleKind::F) => CycleShape::F,
        },
        low: match keys.low {
            None if coarsening.factors().is_some() => Low::Box,
            Some(LowFrequencies::Box) => Low::Box,
            None | Some(LowFrequencies::Brillouin) => Low::Brillouin,
        },
    })
}

fn steps(scope: &Scope, formula: &Option<Formula>, otherwise: usize) -> Result<usize> {
    formula.as_ref().map_or(Ok(otherwise), |formula| count(scope, formula, 0..=MAX_SMOOTHING_STEPS))
}

fn smoothers<'a>(
    prefix: &str,
    pre: &'a Option<Smoothers>,
    post: &'a Option<Smoothers>,
) -> [Option<(String, &'a Smoothers)>; 2] {
    [("smoother", pre), ("post-smoother", post)].map(|(key, typed)| Some((format!("{prefix}{key}"), typed.as_ref()?)))
}

impl<'a> LevelPlan<'a> {
    /// The first `count` levels. Every entry of `cycle.coarser` is evaluated, so that none hides a mistake.
    pub fn levels(file: &'a Description, scope: &Scope, count: usize) -> Result<Vec<Self>> {
        let mut plans = vec![Self::finest(file, scope)?];
        while plans.len() < count.max(file.cycle.coarser.as_ref().map_or(0, |list| list.len() + 1)) {
            plans.push(plans[plans.len() - 1].next(scope)?);
        }
        plans.truncate(count);
        Ok(plans)
    }

    fn finest(file: &'a Description, base: &Scope) -> Result<Self> {
        let (dimension, cycle) = (file.dimension.unwrap_or_default(), cycle(file, base)?);
        let mesh = mesh(base, dimension)?;
        let unit = file.lattice.as_ref().map_or(Ok(Lattice::SQUARE), |key| lattice(key, base, dimension));
        let lattice = unit.key("lattice")?.stretched(mesh.unwrap_or([1.0; 3]));
        if !lattice.is_rectangular() && lattice.slenderness(dimension) > MAX_SLENDERNESS {
            let cause =
                format!("an oblique cell must fill at least 1/{MAX_SLENDERNESS} of the cube on its longest edge");
            return Err(Error::input(cause).under("lattice"));
        }
        let h = base.defines("h").then(|| base.get("h")).transpose().key("parameters")?;
        let (smoothers, finest) = (smoothers("", &file.smoother, &file.post_smoother), Finest { h, mesh, lattice });
        let (scope, scale) = (base.clone(), Coarsening::NONE);
        let mut plan = Self { file, dimension, index: 0, scope, mesh, lattice, cycle, smoothers, scale, finest };
        plan.scope = plan.scope_with(1.0)?;
        plan.fix_parameters(base)?;
        Ok(plan)
    }

    /// The level below. Coarsenings are read with the parameters `base` of the finest level.
    pub fn next(&self, base: &Scope) -> Result<Self> {
        let (index, scale) = (self.index + 1, self.scale.then(self.cycle.coarsening));
        if scale.vectors().as_flattened().iter().any(|entry| entry.abs() == i32::MAX) {
            return Err(Error::input(format!("level {} is more than 2³¹ times coarser than the first", index + 1))
                .under("cycle"));
        }
        let mut plan = Self { index, scale, lattice: self.finest.lattice.coarsened(scale), ..self.clone() };
        let growth = plan.growth();
        plan.mesh = self.finest.mesh.map(|mesh| std::array::from_fn(|axis| mesh[axis] * growth[axis]));
        plan.scope = plan.scope_with(growth[0])?;
        plan.cycle.coarsening = coarsening_below(self.file, base, index)?;
        let Some((keys, key)) = entry(self.file, index) else { return Ok(plan) };
        for (name, formula) in keys.parameters.iter() {
            plan.set(name, formula, &self.scope).key(name).key("parameters").key(&key)?;
        }
        plan.fix_parameters(base)?;
        plan.cycle.pre = steps(&plan.scope, &keys.pre, self.cycle.pre).key("pre").key(&key)?;
        plan.cycle.post = steps(&plan.scope, &keys.post, self.cycle.post).key("post").key(&key)?;
        match smoothers(&format!("{key}."), &keys.smoother, &keys.post_smoother) {
            [None, None] => {}
            [None, post] => plan.smoothers[1] = post,
            both => plan.smoothers = both,
        }
        Ok(plan)
    }

    /// Writes the widths of the finest level, whose parameters are `base`, into the formulas of the `fixed` parameters.
    fn fix_parameters(&mut self, base: &Scope) -> Result<()> {
        let Some(fixed) = &self.file.cycle.fixed else { return Ok(()) };
        if fixed.iter().any(|name| base.find_name(name).is_some_and(is_width)) {
            return Err(width_is_given().under("cycle.fixed"));
        }
        let widths = base.iter().map(|(name, _)| name).filter(|name| is_width(name));
        let widths = widths.map(|name| Ok((name, base.get(name)?))).collect::<Result<Vec<_>>>().key("parameters")?;
        self.scope.write_into(fixed, &widths).key("cycle.fixed")
    }

    /// Sets a parameter. A formula that leads back to it, such as `p/2` for `p`, takes its value on the level `above`.
    fn set(&mut self, name: &str, formula: &Formula, above: &Scope) -> Result<()> {
        let name = above.resolve_name(name)?;
        if is_width(name) {
            return Err(width_is_given());
        }
        self.scope
            .set_all([(name, formula.clone())])
            .or_else(|_| self.scope.set_all([(name, above.value(formula)?.into())]))
    }

    /// How many times longer each edge of a cell is than on the finest level.
    fn growth(&self) -> [f64; 3] {
        match self.scale.factors() {
            Some(factors) => factors.map(f64::from),
            None => std::array::from_fn(|axis| self.lattice.length(axis) / self.finest.lattice.length(axis)),
        }
    }

    /// The scope with this level's widths, and `h` grown by `growth`.
    fn scope_with(&self, growth: f64) -> Result<Scope> {
        let mut scope = self.scope.clone();
        for (name, width) in self.mesh.into_iter().flat_map(|mesh| WIDTHS.into_iter().zip(mesh)).take(self.dimension) {
            scope.define(name, Formula::from(width))?;
        }
        if let Some(h) = self.finest.h.filter(|_| self.index > 0) {
            scope.define("h", Formula::from(h * growth))?;
        }
        Ok(scope)
    }

    /// Where the directions have grown unequally there is no one `h`. This is then the scope with another.
    pub fn scope_with_other_width(&self) -> Result<Option<Scope>> {
        let growth = self.growth();
        let other = growth[..self.dimension].iter().find(|&&other| (other / growth[0] - 1.0).abs() > 1e-6);
        other.map(|&other| self.scope_with(other)).transpose()
    }

    /// Whether its cells are no mere multiples of the finest ones along their edges.
    pub fn is_oblique(&self) -> bool {
        self.scale.factors().is_none()
    }

    /// Refuses a level on whose lattice the formulas of the finest one would mean something else.
    pub fn check_rediscretizable(&self) -> Result<()> {
        let finest = self.finest.lattice;
        if (!self.is_oblique() && finest.is_rectangular()) || self.lattice.is_similar(finest, self.dimension) {
            return Ok(());
        }
        let cause = "the coarse basis is no rotated and scaled copy of the fine one, so the operator cannot be \
                     rediscretized in it; use `galerkin`";
        Err(Error::input(cause).under("cycle.coarse"))
    }
}
