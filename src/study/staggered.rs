//! Which fields of a stencil are the components of a vector.
//!
//! Their places do not tell: a scalar of degree two has unknowns on the edges too. The operator does. A component
//! changes its sign in a mirror, so it is tied to the other fields by differences, which vanish on constants, or by a
//! rotation, which is skew. The unknowns of a scalar are tied to each other by symmetric means.

use crate::case::{Case, Depth};
use crate::method::{Method, Stencil};

/// Two fields are tied by means if the sums of the entries between them are, both ways, over half those of the moduli.
const MEAN: f64 = 0.5 * 0.5;

/// For each direction, the field on the faces across it or on the edges along it, if those make up a vector.
pub(super) fn vector_fields(case: &Case, method: &Method) -> Option<Vec<usize>> {
    let fields = candidates(method).filter(|_| method.dimension > 1 && method.groups.is_empty())?;
    let frozen;
    let mut operator = &method.finest().operator;
    if operator.varies() {
        let centre = &[0.5; 3][..method.dimension];
        frozen = case.frozen_at(centre).and_then(|case| case.method(Depth::Finest)).ok()?;
        operator = &frozen.finest().operator;
    }
    let is_scalar = |&field: &usize| {
        let mut others = method.unknowns.iter().filter(|&&other| other != field);
        others.any(|&other| mean_share(operator, field, other) * mean_share(operator, other, field) > MEAN)
    };
    (!fields.iter().any(is_scalar)).then_some(fields)
}

fn candidates(method: &Method) -> Option<Vec<usize>> {
    let staggered = |along: bool| {
        let is_component = |field: usize, axis: usize| {
            (0..method.dimension).all(|other| method.fields[field].is_staggered(other) == ((other == axis) == along))
        };
        let first = |axis: usize| method.unknowns.iter().copied().find(|&field| is_component(field, axis));
        (0..method.dimension).map(first).collect::<Option<Vec<usize>>>()
    };
    // In the plane, the face across x is the edge along y. The order of the fields tells which is meant.
    [staggered(false), staggered(true)].into_iter().flatten().min_by_key(|fields| fields[0])
}

/// The sum of the entries in a block over the sum of their moduli: 0 for a difference, and ±1 for a mean.
fn mean_share(operator: &Stencil, row: usize, column: usize) -> f64 {
    let block = operator.block(&[row], &[column]);
    let values = block.entries().iter().map(|(_, value)| value.rounded());
    values.clone().map(|value| value.re).sum::<f64>()
        / values.map(|value| value.norm()).sum::<f64>().max(f64::MIN_POSITIVE)
}
