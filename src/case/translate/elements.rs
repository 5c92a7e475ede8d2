//! The keys `spaces`, `mesh` and `form`, and what follows from them: the mass operator, transfers and patches.

use std::sync::Arc;

use num_complex::Complex64;

use super::coefficients::SpatialCoefficient;
use super::context::{Context, count};
use super::plan::LevelPlan;
use crate::case::description::{self, Description, Element, PatchKind};
use crate::elements::{Family, FunctionSpace, Geometry, Layer, Material, Mesh, Neighbourhood, Nodes, Spaces};
use crate::error::Keyed;
use crate::formula::{FormTerm, Formula, Scope, is_name};
use crate::method::{Cell, Coarsening, Component, ORIGIN, Period, Stencil};
use crate::spelling::excerpt;
use crate::{Error, Result};

const MAX_SPACES: usize = 8;
const MAX_COMPONENTS: usize = 9;
/// By dimension. At these degrees an element matrix on a box takes about a second.
const MAX_BOX_DEGREE: [usize; 3] = [32, 16, 6];
/// The basis on a simplex comes from powers of the coordinates, and loses a digit with each degree.
const MAX_SIMPLEX_DEGREE: [usize; 3] = [0, 6, 4];

/// The spaces on a level, if the case has any.
pub(super) fn spaces_of(plan: &LevelPlan) -> Result<Option<Arc<Spaces>>> {
    let (file, dimension) = (plan.file, plan.dimension);
    check_keys(file)?;
    let Some(typed) = &file.spaces else { return Ok(None) };
    let mesh = match (file.mesh, dimension) {
        (None | Some(description::Mesh::Boxes), _) => Mesh::Boxes,
        (Some(description::Mesh::Triangles), 2) | (Some(description::Mesh::Tetrahedra), 3) => Mesh::Simplices,
        _ => return Err(Error::input("`triangles` are for two dimensions, and `tetrahedra` for three").under("mesh")),
    };
    if !(1..=MAX_SPACES).contains(&typed.len()) {
        return Err(Error::input(format!("must list from 1 to {MAX_SPACES} spaces")).under("spaces"));
    }
    let list = typed.iter().enumerate().map(|(index, keys)| space(keys, mesh, &plan.scope, dimension).item(index));
    let spaces = list.collect::<Result<_>>().and_then(|list| Spaces::new(mesh, dimension, list)).key("spaces")?;
    check_names(&spaces).key("spaces")?;
    Ok(Some(Arc::new(spaces)))
}

fn check_keys(file: &Description) -> Result<()> {
    let (key, cause) = match file.spaces.is_some() {
        false if file.form.is_some() => ("form", "needs `spaces`, which name its trial and test functions"),
        false if file.mesh.is_some() => ("mesh", "is for finite elements, and needs `spaces`"),
        true if file.fields.is_some() => ("fields", "`spaces` stands in for this key; give one of the two"),
        true if file.form.is_some() && file.operator.is_some() => {
            ("operator", "`form` stands in for this key; give one of the two")
        }
        _ => return Ok(()),
    };
    Err(Error::input(cause).under(key))
}

fn space(keys: &description::Space, mesh: Mesh, scope: &Scope, dimension: usize) -> Result<FunctionSpace> {
    for (key, name) in [("trial", &keys.trial), ("test", &keys.test)] {
        if !is_name(name) {
            let cause =
                format!("`{}` is no name for a function: use a letter, then letters, digits and `_`", excerpt(name));
            return Err(Error::input(cause).under(key));
        }
    }
    let number = |formula: &Option<Formula>, range| formula.as_ref().map_or(Ok(1), |typed| count(scope, typed, range));
    let (trial, test) = (keys.trial.clone(), keys.test.clone());
    let family = match keys.element {
        None | Some(Element::Lagrange) => {
            let highest = if mesh == Mesh::Boxes { MAX_BOX_DEGREE } else { MAX_SIMPLEX_DEGREE }[dimension - 1];
            let nodes = if keys.nodes == Some(description::Nodes::Uniform) { Nodes::Uniform } else { Nodes::Lobatto };
            let family = Family::Lagrange { degree: number(&keys.degree, 0..=highest).key("degree")?, nodes };
            let copies = number(&keys.components, 1..=MAX_COMPONENTS).key("components")?;
            return Ok(FunctionSpace { trial, test, family, copies });
        }
        Some(Element::Nedelec) => Family::Nedelec,
        Some(Element::RaviartThomas) => Family::RaviartThomas,
    };
    let (key, cause) = if dimension == 1 {
        ("element", "needs two or three dimensions")
    } else if number(&keys.degree, 0..=usize::MAX).key("degree")? > 1 {
        ("degree", "this element has only its lowest order, which is written 1 or 0")
    } else if keys.components.is_some() && number(&keys.components, 0..=usize::MAX).key("components")? != dimension {
        ("components", "this element has one component for each direction")
    } else if keys.nodes.is_some() {
        ("nodes", "only `lagrange` elements have nodes")
    } else {
        return Ok(FunctionSpace { trial, test, family, copies: 1 });
    };
    Err(Error::input(cause).under(key))
}

/// Functions need names of their own, and so do fields and their groups.
fn check_names(spaces: &Spaces) -> Result<()> {
    let functions = spaces.arguments().into_iter().flat_map(|pair| [pair.trial, pair.test]);
    let fields = spaces.fields().into_iter().enumerate().map(|(index, field)| (field.name, vec![index]));
    let mut sets: Vec<(String, Vec<usize>)> = fields.chain(spaces.groups()).collect();
    sets.sort();
    sets.dedup();
    for (mut names, what) in [
        (functions.collect::<Vec<String>>(), "functions"),
        (sets.into_iter().map(|set| set.0).collect(), "spaces, components or fields"),
    ] {
        names.sort();
        if let Some(pair) = names.windows(2).find(|pair| pair[0] == pair[1]) {
            return Err(Error::input(format!("there are two {what} named `{}`", excerpt(&pair[0]))));
        }
    }
    Ok(())
}

/// The coefficients of one form.
struct FormCoefficients<'a> {
    context: &'a Context<'a>,
    /// Without one, those that depend on the coordinates go into the level's medium.
    period: Option<Period>,
    varies: bool,
}

impl Material for FormCoefficients<'_> {
    fn period(&self) -> Period {
        self.period.filter(|_| self.varies).unwrap_or(Period::UNIT)
    }

    /// A coefficient with a period changes much within an element, so it gets more points. Their number is even, which
    /// leaves out the middle, where it may jump. A medium stores a coefficient for each point, so it gets no more.
    fn quadrature_degree(&self, degree: usize) -> usize {
        if self.varies && self.period.is_some() { (degree + 2) | 1 } else { degree }
    }

    fn sample(&self, formula: &Formula, position: [f64; 3]) -> Result<Vec<(Layer, Complex64)>> {
        let Context { scope, lattice, domain, dimension, medium, .. } = self.context;
        if !scope.varies(formula) {
            let value = scope.value(formula)?;
            return Ok(self.period().cells().map(|cell| ((cell, None), value)).collect());
        }
        let spatial = SpatialCoefficient {
            formula: formula.clone(),
            function: scope.function(formula)?,
            position,
            lattice: *lattice,
        };
        Ok(match self.period {
            Some(period) => {
                let values = spatial.periodic_values(period, *domain, *dimension, |_| true)?;
                values.into_iter().map(|(cell, value)| ((cell, None), value)).collect()
            }
            None => {
                let parts = medium.borrow_mut().parts(&spatial);
                parts.into_iter().map(|(index, unit)| ((ORIGIN, Some(index)), unit)).collect()
            }
        })
    }
}

impl Context<'_> {
    fn require_spaces(&self) -> Result<&Spaces> {
        self.spaces.as_deref().ok_or_else(|| Error::input("is for finite elements, and needs `spaces`"))
    }

    fn geometry(&self) -> Geometry {
        Geometry::new(self.lattice.vectors())
    }

    pub fn form(&self, text: &str, period: Option<Period>) -> Result<Stencil> {
        let spaces = self.require_spaces()?;
        self.assembled(spaces, &self.scope.form(text, &spaces.arguments(), self.dimension)?, period)
    }

    /// The mass matrix, if the case has spaces.
    pub fn mass_matrix(&self) -> Result<Option<Stencil>> {
        self.spaces.as_ref().map(|spaces| self.assembled(spaces, &spaces.mass_form(), None)).transpose()
    }

    fn assembled(&self, spaces: &Spaces, terms: &[FormTerm], period: Option<Period>) -> Result<Stencil> {
        let varies = terms.iter().any(|term| self.scope.varies(&term.coefficient));
        let stencil = spaces.assemble(
            terms,
            &self.geometry(),
            &FormCoefficients { context: self, period, varies },
            self.progress,
        )?;
        Ok(stencil.renumbered(|k| Some(self.unknowns[k]), |k| Some(self.unknowns[k])))
    }

    /// The fields under the names of the spaces and of their components.
    pub fn groups(&self) -> Vec<(String, Vec<usize>)> {
        let groups = self.spaces.iter().flat_map(|spaces| spaces.groups());
        groups.map(|(name, fields)| (name, fields.into_iter().map(|k| self.unknowns[k]).collect())).collect()
    }

    pub fn components(&self) -> Option<Vec<Component>> {
        self.spaces.as_ref().map(|spaces| spaces.components(&self.geometry()))
    }

    /// Pᵀ, where P embeds the spaces of the level `coarse`.
    pub fn embedding(&self, coarse: &Context, coarsening: Coarsening) -> Result<Stencil> {
        let Some(factors) = coarsening.factors() else {
            return Err(Error::input("the coarse elements consist of fine ones only if the coarsening is by factors"));
        };
        let weights = coarse.require_spaces()?.embedding(self.require_spaces()?, factors)?;
        Ok(weights.renumbered(|k| Some(coarse.unknowns[k]), |k| Some(self.unknowns[k])))
    }

    /// The patches of a cell that follow the elements, with their unknowns among `fields`.
    pub fn element_patches(&self, kind: PatchKind, fields: &[usize]) -> Result<Vec<Vec<(usize, Cell)>>> {
        let neighbourhood = match kind {
            PatchKind::VertexStar => Neighbourhood::VertexStar,
            PatchKind::VankaStar => Neighbourhood::VankaStar,
            _ => Neighbourhood::Element,
        };
        let chosen = |patch: Vec<(usize, Cell)>| {
            patch
                .into_iter()
                .map(|(k, cell)| (self.unknowns[k], cell))
                .filter(|member| fields.contains(&member.0))
                .collect()
        };
        Ok(self.require_spaces()?.patches(neighbourhood).into_iter().map(chosen).collect())
    }
}
