//! Discretisations: finite element spaces with their mesh, and built-in schemes.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::keys::keys;
use crate::formula::Formula;

keys! {
    /// A finite element space, with the names of its functions in a weak form.
    pub struct Space [
        /// The name of the trial function, and of the space.
        pub(crate) trial: String,
        /// The name of the test function.
        pub(crate) test: String,
    ] {
        /// The kind of element; by default `lagrange`.
        element: Element,
        /// The polynomial degree; by default 1. Degree 0 is constant on each element.
        degree: Formula,
        /// The number of components of a Lagrange space; by default 1, a scalar.
        components: Formula,
        /// Where the nodes of a Lagrange element lie; by default `lobatto`.
        nodes: Nodes,
    }
}

impl Space {
    /// Scalar Lagrange elements of degree 1, unless the setters say otherwise.
    ///
    /// ```
    /// use lfakit::Case;
    /// use lfakit::description::{Description, Smoother, Space};
    ///
    /// let bilinear = Description::new(2)
    ///     .spaces([Space::new("u", "v")])
    ///     .form("inner(grad(u), grad(v))")
    ///     .smoother(Smoother::jacobi().weight("8/9"));
    /// assert!((Case::new("bilinear", bilinear)?.smoothing()?.factor - 1.0 / 3.0).abs() < 1e-9);
    /// # Ok::<(), lfakit::Error>(())
    /// ```
    pub fn new(trial: impl Into<String>, test: impl Into<String>) -> Self {
        Self { trial: trial.into(), test: test.into(), ..Self::default() }
    }
}

/// A kind of finite element.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize, Serialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Element {
    /// Continuous, with values at nodes for unknowns.
    Lagrange,
    /// The lowest order in H(curl), with integrals along edges for unknowns.
    #[serde(alias = "nédélec")]
    Nedelec,
    /// The lowest order in H(div), with fluxes through faces for unknowns.
    RaviartThomas,
}

/// The nodes along an edge of a Lagrange element.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize, Serialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Nodes {
    /// The Gauss-Lobatto points.
    Lobatto,
    /// Equally spaced.
    Uniform,
}

/// The elements in a cell.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize, Serialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Mesh {
    /// The cell is one element.
    Boxes,
    /// Two triangles, which share the diagonal from (0, 0) to (1, 1).
    Triangles,
    /// Six tetrahedra, which share the diagonal from (0, 0, 0) to (1, 1, 1).
    Tetrahedra,
}

/// A built-in discretisation. It reads the parameters `eps`, `gamma`, `beta1`, `beta2`, … and the mesh widths.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize, Serialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum SchemeKind {
    /// SAFE for curl(ε curl u + β × u) + γu, with line integrals along edges for unknowns.
    SafeEdges,
    /// SAFE for −div(ε grad u + βu) + γu, with values at the nodes for unknowns.
    SafeNodes,
}
