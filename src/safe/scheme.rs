//! The SAFE scheme as a discretisation: its fields and its operators on one level, on edges or on nodes.

use super::forms::{Differences, Forms, plain_differences};
use super::medium::{FittedWeights, MAX_COEFFICIENT, checked};
use super::weights::{BernoulliPair, largest, least_weight};
use crate::error::Keyed;
use crate::formula::{Formula, Scope};
use crate::method::{Field, Lattice, Stencil, snapped};
use crate::{Error, Result};

/// The most by which diffusion or convection may outweigh the reaction on a cell; past it, double-double runs out.
const MAX_DOMINANCE: f64 = 1e22;

/// Where the unknowns lie.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Unknowns {
    Nodes,
    Edges,
}

impl Unknowns {
    fn forms(self, dimension: usize) -> Forms {
        Forms::conforming(dimension, i32::from(self == Self::Edges), 0)
    }

    /// The fields of the unknowns, and the auxiliary ones that follow them.
    pub fn fields(self, dimension: usize) -> [Vec<Field>; 2] {
        let nodes = Self::Nodes.forms(dimension);
        match self {
            Self::Nodes => [nodes.fields(&["u"]), Vec::new()],
            Self::Edges => [self.forms(dimension).fields(&["u1", "u2", "u3"]), nodes.fields(&["potential"])],
        }
    }
}

pub(crate) struct Scheme {
    dimension: usize,
    forms: Forms,
    gamma: f64,
    /// M
    pub mass: Stencil,
    weights: FittedWeights,
    /// ε and b, the integrals of β along the edges of a cell, unless they vary in space.
    uniform: Option<(f64, [f64; 3])>,
}

impl Scheme {
    /// The parameters that it reads.
    pub const PARAMETERS: [&str; 5] = ["eps", "gamma", "beta1", "beta2", "beta3"];
    /// The name of the operator that the kernel correction prolongs with.
    pub const KERNEL_BASIS: &str = "J0";

    /// The scheme on cells with these edges.
    pub fn new(scope: &Scope, unknowns: Unknowns, lattice: Lattice, dimension: usize) -> Result<Self> {
        let has_edges = unknowns == Unknowns::Edges;
        let constant = |name: &str, least: f64| checked(name, scope.get(name).key("parameters")?, least, String::new);
        let function = |name: &str, least: f64| {
            let formula = Formula::parse(name)?;
            let value = if scope.varies(&formula) { None } else { Some(constant(name, least)?) };
            Ok((scope.function(&formula).key(name).key("parameters")?, value))
        };
        let (eps, uniform_eps) = function("eps", 0.0)?;
        let beta = ["beta1", "beta2", "beta3"][..dimension].iter().map(|name| function(name, -MAX_COEFFICIENT));
        let (beta, uniform_beta): (Vec<_>, Vec<_>) = beta.collect::<Result<_>>()?;
        let gamma = constant("gamma", if has_edges { 1e-20 } else { 0.0 })?;
        let along_edges = |beta: Vec<f64>| {
            snapped(lattice.vectors().map(|edge| beta.iter().zip(edge).map(|(beta, x)| beta * x).sum()))
        };
        let uniform = uniform_eps.zip(uniform_beta.into_iter().collect::<Option<Vec<f64>>>().map(along_edges));

        let widths: [f64; 3] = std::array::from_fn(|axis| lattice.length(axis));
        let follows_axes = lattice == Lattice::SQUARE.stretched(widths);
        if !lattice.is_rectangular() || (uniform.is_none() && !follows_axes) {
            let cause = "the SAFE scheme needs rectangular cells, and along the axes if its coefficients vary; for other \
                         coarse cells, use `galerkin`";
            return Err(Error::input(cause).under("scheme"));
        }
        let h = widths[..dimension].iter().fold(f64::INFINITY, |least, width| width.min(least));
        if has_edges && uniform.is_some_and(|(eps, b)| eps + largest(b) > MAX_DOMINANCE * gamma * h * h) {
            let cause =
                format!("(ε + |β|h)/(γh²) exceeds {MAX_DOMINANCE:e}, where rounding would swamp the reaction term");
            return Err(Error::input(cause).under("parameters"));
        }
        let weights = FittedWeights { eps, beta, widths, has_edges };
        let forms = unknowns.forms(dimension);
        Ok(Self { dimension, mass: forms.mass(widths)?, forms, gamma, weights, uniform })
    }

    /// Refuses finest mesh widths whose powers would leave the range of floats.
    pub fn check_widths(widths: &[f64]) -> Result<()> {
        widths.iter().try_for_each(|&width| checked("h", width, 1e-12, String::new).map(drop))
    }

    /// The first coefficients of the level's medium, if ε or β varies in space.
    pub fn varying_weights(&self) -> Option<FittedWeights> {
        self.uniform.is_none().then(|| self.weights.clone())
    }

    /// The fitted differences in cells or on edges. With `as_limit`, ε = 0 means the limit ε → 0.
    fn fitted(&self, on_edges: bool, as_limit: bool) -> Differences {
        let Some((eps, b)) = self.uniform else { return self.weights.differences(on_edges) };
        let floor = if as_limit { least_weight(b) } else { 0.0 };
        b.map(|b| BernoulliPair::new(eps, b, floor)).map(|weights| [(weights.behind, None), (weights.ahead, None)])
    }

    /// A = K + γM
    pub fn operator(&self) -> Result<Stencil> {
        self.forms.stiffness(self.weights.widths, &self.fitted(false, true))?.plus(&self.mass.scaled(self.gamma))
    }

    /// The unknown of `field` over the function's value there: an edge has the line integral.
    pub fn unknown_size(&self, field: usize) -> f64 {
        if self.weights.has_edges { self.weights.widths[field] } else { 1.0 }
    }

    /// K and M. On edges also Gᵀ, G, the flux J, GᵀAJ and the kernel's basis. Unless `is_fitted`, G stands in for J.
    pub fn operators(&self, is_fitted: bool) -> Result<Vec<(String, Stencil)>> {
        let stiffness = self.forms.stiffness(self.weights.widths, &self.fitted(false, false))?;
        let mut operators = vec![("K", stiffness), ("M", self.mass.clone())];
        if self.weights.has_edges {
            let nodes = Forms::conforming(self.dimension, 0, self.dimension);
            let gradient = nodes.derivative(&self.forms, &plain_differences());
            let [flux, limit] = [false, true].map(|as_limit| {
                if is_fitted { nodes.derivative(&self.forms, &self.fitted(true, as_limit)) } else { gradient.clone() }
            });
            // GᵀK = 0
            let auxiliary = gradient.transposed().times(&self.mass.scaled(self.gamma))?.times(&flux)?;
            operators.extend([("Gt", gradient.transposed()), ("G", gradient), ("J", flux), ("aux", auxiliary)]);
            // The correction does not depend on the scale of J, and at unit scale nothing underflows.
            operators.push((Self::KERNEL_BASIS, limit.scaled(limit.magnitude().recip())));
        }
        Ok(operators.into_iter().map(|(name, stencil)| (name.to_owned(), stencil)).collect())
    }
}
