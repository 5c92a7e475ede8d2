//! From a minimum to parameters that can be used as they are printed.
//!
//! Every number that comes from here is a short decimal, and its factor has been computed for exactly that decimal.

use rayon::prelude::*;

use super::model::{Candidate, Model};
use crate::Result;
use crate::study::interval::Interval;
use crate::study::worst::in_order;

/// The plateau is where the factor is within this multiple of its least value.
const PLATEAU: f64 = 1.05;
/// A gain of less than this share is not worth leaving the middle of a level stretch for.
pub(super) const FLAT: f64 = 1e-3;
/// The share by which rounding the parameters may raise the factor. It hardly shows in six digits.
const ROUNDING: f64 = 3e-7;
/// Factors that differ by less are the same but for rounding.
const NOISE: f64 = 1e-12;
/// The shares of the way to a bound at which an edge is looked for first.
const PROBES: [f64; 5] = [1.0 / 64.0, 1.0 / 16.0, 0.25, 0.5, 1.0];

/// One end of an interval in which the factor stays within a limit, as one parameter moves.
pub(super) struct Edge {
    pub inside: f64,
    /// A value just beyond, where it does not; none at a bound.
    pub outside: Option<f64>,
}

pub(super) fn moved(values: &[f64], axis: usize, value: f64) -> Vec<f64> {
    let mut values = values.to_vec();
    values[axis] = value;
    values
}

fn with_digits(value: f64, digits: usize) -> f64 {
    format!("{value:.*e}", digits - 1).parse().unwrap_or(value)
}

/// The value with the fewest digits near the share `share` of the way from `from` to `to`.
fn short_value_between(interval: &Interval, [from, to]: [f64; 2], share: f64) -> f64 {
    let [start, end] = [from, to].map(|value| interval.share(value));
    let [before, value, after] = [0.9, 1.0, 1.1].map(|slack| interval.value(start + slack * share * (end - start)));
    let is_near = |short: &f64| (before.min(after)..=before.max(after)).contains(short);
    (1..17).map(|digits| with_digits(value, digits)).find(is_near).unwrap_or(value)
}

/// Where the factor first exceeds `limit` on the way to `bound`, to 1% of the distance.
fn edge(model: &Model, values: &[f64], axis: usize, bound: f64, limit: f64) -> Result<Edge> {
    let (interval, start) = (&model.intervals[axis], values[axis]);
    let holds = |value: f64| model.stays_within(&moved(values, axis, value), limit);
    let (mut inside, mut outside) = (start, bound);
    for share in PROBES.into_iter().filter(|_| start != bound) {
        outside = if share == 1.0 { bound } else { short_value_between(interval, [start, bound], share) };
        if !holds(outside)? {
            break;
        }
        inside = outside;
    }
    if inside == bound {
        return Ok(Edge { inside, outside: None });
    }
    let distance = |a: f64, b: f64| (interval.share(a) - interval.share(b)).abs();
    while distance(inside, outside) > (0.01 * distance(start, outside)).max(1e-12) {
        // Until one value has held, the edge may be nearer by orders of magnitude.
        let next = short_value_between(interval, [inside, outside], if inside == start { 0.125 } else { 0.5 });
        if next == inside || next == outside {
            break;
        } else if holds(next)? {
            inside = next;
        } else {
            outside = next;
        }
    }
    Ok(Edge { inside, outside: Some(outside) })
}

fn edges(model: &Model, values: &[f64], axis: usize, limit: f64) -> Result<[Edge; 2]> {
    let Interval { low, high, .. } = model.intervals[axis];
    let (lower, upper) =
        rayon::join(|| edge(model, values, axis, low, limit), || edge(model, values, axis, high, limit));
    Ok([lower?, upper?])
}

/// For each parameter, the others being fixed, how far the factor stays within 5% of the best.
pub(super) fn plateau(model: &Model, best: &Candidate) -> Result<Vec<[Edge; 2]>> {
    let of_axis = |axis: usize| edges(model, &best.values, axis, PLATEAU * best.factor + NOISE);
    in_order((0..model.intervals.len()).into_par_iter().map(of_axis))
}

/// Moves each parameter to the middle of the level stretch that it lies on or beside, if there is one. A minimiser ends
/// anywhere on such a stretch, and most often at its very end, which may be a pole.
pub(super) fn centred(model: &Model, mut best: Candidate) -> Result<Candidate> {
    // Near 1 it is the distance from 1 that counts.
    let least = best.factor;
    let limit = least + FLAT * least.min((1.0 - least).abs()) + NOISE;
    for (axis, interval) in model.intervals.iter().enumerate() {
        let at = |value: f64| moved(&best.values, axis, value);
        let mut is_wide = false;
        for bound in [interval.low, interval.high].into_iter().filter(|&bound| bound != best.values[axis]) {
            let probe = short_value_between(interval, [best.values[axis], bound], PROBES[0]);
            is_wide = is_wide || model.stays_within(&at(probe), limit)?;
        }
        if !is_wide {
            continue;
        }
        let ends = edges(model, &best.values, axis, limit)?.map(|edge| edge.inside);
        let places = [0.25, 0.5, 0.75].map(|share| at(short_value_between(interval, ends, share)));
        let factors = in_order(places.par_iter().map(|values| model.supremum(values)))?;
        // The stretch is level if its middle half varies far less than it lies above the least value.
        let variation = (factors[0] - factors[1]).abs().max((factors[2] - factors[1]).abs());
        if factors[1] <= limit && variation <= 0.1 * (factors[1] - least).max(0.0) + 0.1 * ROUNDING * least + NOISE {
            best = Candidate { values: places[1].clone(), factor: factors[1] };
        }
    }
    Ok(best)
}

/// The parameters to as few digits as keep their factor, and to six at least.
pub(super) fn rounded(model: &Model, best: Candidate) -> Result<Candidate> {
    let limit = best.factor * (1.0 + ROUNDING) + NOISE;
    for digits in 6..17 {
        let round =
            |(interval, &value): (&Interval, &f64)| with_digits(value, digits).clamp(interval.low, interval.high);
        let values: Vec<f64> = model.intervals.iter().zip(&best.values).map(round).collect();
        if model.lower_bound(&values)? <= limit {
            let factor = model.supremum(&values)?;
            if factor <= limit {
                return Ok(Candidate { values, factor });
            }
        }
    }
    Ok(best)
}
