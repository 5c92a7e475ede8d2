//! The least supremum, by exchange.
//!
//! The maximum over a working set of frequencies is minimised. The full search then either confirms that value or finds
//! worse frequencies, which join the set.

use super::minimax;
use super::model::{Candidate, MAX_PARAMETERS, Model, Point};
use super::plateau::FLAT;
use crate::{Error, Result};

/// The rounds of exchange: so many, and as many again for every four parameters.
const ROUNDS: usize = 40;
/// After so many rounds without a gain, a small one is no longer waited for. Beside a pole or a limit at θ = 0 the
/// working set may promise it for ever.
const PATIENCE: usize = 6;
/// The relative gain that is worth a round, and that which is worth another descent.
const GAINS: [f64; 2] = [1e-6, 1e-9];
/// The local minima that are followed up from a scan.
const STARTS: usize = 4;
/// The points of the scan that are tried for one with a bounded factor.
const TRIES: usize = 32;
/// How often the way from a bounded factor to an unbounded one is halved.
const HALVINGS: usize = 6;
/// A range that reaches zero is also scanned at magnitudes down to this share of its largest.
const SMALLEST: f64 = 1e-4;

impl Candidate {
    /// Makes the exchange at `point`, and moves there if that is better. Returns the supremum there.
    fn consider(&mut self, model: &mut Model, point: Point) -> Result<f64> {
        let values = model.values_at(point);
        let factor = model.exchange(&values)?;
        if factor < self.factor {
            *self = Self { values, factor };
        }
        Ok(factor)
    }
}

/// The best parameters, and whether the exchange converged. `own` are those that the case has.
pub(super) fn minimise(model: &mut Model, own: &[f64]) -> Result<(Candidate, bool)> {
    let (count, scan) = (model.intervals.len(), scan(model, own));
    let mut best = Candidate { values: Vec::new(), factor: f64::INFINITY };
    best.consider(model, scan[0])?;
    // The bounds are where a method is most often undefined.
    let mut corners = vec![[0.0; MAX_PARAMETERS], [1.0; MAX_PARAMETERS]];
    corners.extend((0..count).map(|axis| std::array::from_fn(|k| f64::from(k == axis))));
    corners.into_iter().try_for_each(|corner| model.check(&model.values_at(corner)))?;
    for &point in scan.iter().take(TRIES).skip(1) {
        if best.factor.is_infinite() {
            best.consider(model, point)?;
        }
    }

    let (mut start, mut idle_rounds) = (None, 0);
    for _ in 0..ROUNDS + ROUNDS * count / 4 {
        model.progress.start(50 * count * count + if start.is_none() { 2 * scan.len() } else { 0 });
        let (point, bound) = match start {
            Some(point) => minimax::descend(model, point, 0.01)?,
            None => minimax::search(model, &scan, STARTS)?,
        };
        // The working set never overestimates, so if even it cannot beat the best, nothing near can.
        let promises = |best: &Candidate, gain: f64| bound < best.factor * (1.0 - gain) - 1e-13;
        let ([worth_a_round, worth_a_descent], before) =
            (if idle_rounds < PATIENCE { GAINS } else { [FLAT; 2] }, best.factor);
        if start.is_none() && !promises(&best, worth_a_round) {
            return Ok((best, true));
        }
        if best.consider(model, point)?.is_finite() {
            start = promises(&best, worth_a_descent).then_some(point);
        } else if start.is_none() && !promises(&best, FLAT) {
            return Ok((best, true));
        } else {
            // The working set does not see a pole between its frequencies.
            approach(model, &mut best, point)?;
            start = None;
        }
        idle_rounds = if best.factor < before * (1.0 - GAINS[0]) { 0 } else { idle_rounds + 1 };
    }
    if best.factor.is_infinite() {
        return Err(Error::computation("the factor is unbounded for all the parameters that were tried"));
    }
    Ok((best, false))
}

/// Better parameters near these, after so many rounds of exchange.
pub(super) fn improve(model: &mut Model, mut best: Candidate, rounds: usize) -> Result<Candidate> {
    let mut point = model.point_of(&best.values);
    for _ in 0..rounds {
        point = minimax::descend(model, point, 0.1)?.0;
        best.consider(model, point)?;
    }
    Ok(best)
}

/// Goes from the best parameters towards a point where the factor is unbounded, as far as it is not.
fn approach(model: &mut Model, best: &mut Candidate, mut outside: Point) -> Result<()> {
    if best.factor.is_infinite() {
        return Ok(());
    }
    let mut inside = model.point_of(&best.values);
    for _ in 0..HALVINGS {
        let middle = std::array::from_fn(|axis| (inside[axis] + outside[axis]) / 2.0);
        if best.consider(model, middle)?.is_finite() {
            inside = middle;
        } else {
            outside = middle;
        }
    }
    Ok(())
}

/// The points that a search starts from: the case's own, and Halton points, which cover the bounds evenly and have no
/// symmetry. Where a range spans orders of magnitude, as many more cover those evenly.
fn scan(model: &Model, own: &[f64]) -> Vec<Point> {
    const BASES: [usize; MAX_PARAMETERS] = [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41, 43, 47, 53];
    fn mirrored_digits(k: usize, base: usize) -> f64 {
        if k == 0 { 0.0 } else { ((k % base) as f64 + mirrored_digits(k / base, base)) / base as f64 }
    }
    let count = model.intervals.len();
    let even: Vec<Point> = (1..32 * count * count.min(3)).map(|k| BASES.map(|base| mirrored_digits(k, base))).collect();
    let by_magnitude = |point: &Point| {
        let values = model.intervals.iter().zip(point).map(|(interval, share)| {
            let (least, largest) = (interval.low.max(-interval.high), interval.high.max(-interval.low));
            let unit = if least > 0.0 { least } else { SMALLEST * largest };
            let [from, to] = [interval.low, interval.high].map(|bound| (bound / unit).asinh());
            (unit * (from + share * (to - from)).sinh()).clamp(interval.low, interval.high)
        });
        model.point_of(&values.collect::<Vec<f64>>())
    };
    let is_wide = model.intervals.iter().any(|i| !i.log && i.high.max(-i.low) > 30.0 * i.low.max(-i.high));
    let own = Some(model.point_of(own)).filter(|point| point.iter().all(|share| (0.0..=1.0).contains(share)));
    own.into_iter().chain(even.iter().copied()).chain(even.iter().filter(|_| is_wide).map(by_magnitude)).collect()
}
