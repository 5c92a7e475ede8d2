//! The least maximum of many functions on the unit cube.
//!
//! The maximum has kinks where the leading function changes, and its minimum usually lies on one. Each step
//! linearises every function and solves the resulting linear programme within a trust region, which converges fast
//! to such a corner. A simplex search then deals with smooth minima and with kinks inside a single function.

use rayon::prelude::*;

use super::model::{Model, Point};
use super::programme::maximise_last;
use crate::Result;
use crate::fourier::Simplex;
use crate::study::worst::in_order;

/// The functions in one linear programme.
const LEADERS: usize = 120;
/// The linear steps for each parameter, at most.
const STEPS: usize = 60;
const DIFFERENCE: f64 = 1e-7;

fn maximum(values: &[f64]) -> f64 {
    values.iter().fold(0.0, |a, &b| a.max(b))
}

fn samples(model: &Model, point: Point) -> Result<Vec<f64>> {
    model.samples(&model.values_at(point))
}

/// The best local minimum from the `starts` best points of a scan that lie apart.
pub(super) fn search(model: &Model, scan: &[Point], starts: usize) -> Result<(Point, f64)> {
    let scanned = scan.par_iter().map(|&point| Ok((point, maximum(&samples(model, point)?))));
    let mut scanned = in_order(scanned)?;
    scanned.sort_by(|a, b| a.1.total_cmp(&b.1));
    let mut chosen: Vec<Point> = Vec::new();
    for (point, _) in scanned {
        if chosen.len() < starts
            && chosen.iter().all(|other| (0..model.intervals.len()).any(|k| (point[k] - other[k]).abs() > 0.1))
        {
            chosen.push(point);
        }
    }
    let minima = in_order(chosen.par_iter().map(|&point| linear_steps(model, point, 0.1)))?;
    polish(model, minima.iter().fold(minima[0], |best, &next| if next.1 < best.1 * (1.0 - 1e-9) { next } else { best }))
}

/// The local minimum near `start`.
pub(super) fn descend(model: &Model, start: Point, radius: f64) -> Result<(Point, f64)> {
    polish(model, linear_steps(model, start, radius)?)
}

fn linear_steps(model: &Model, mut point: Point, mut radius: f64) -> Result<(Point, f64)> {
    let mut values = samples(model, point)?;
    let mut slopes = slopes_at(model, point, &values)?;
    for _ in 0..STEPS * model.intervals.len() {
        let current = maximum(&values);
        let Some((trial, expected)) = linear_step(point, &values, &slopes, radius) else { break };
        if current - expected <= 1e-12 * current || radius < 1e-9 {
            break;
        }
        let reached = samples(model, trial)?;
        let gain = (current - maximum(&reached)) / (current - expected);
        let length = (0..slopes.len()).fold(0.0, |length, k| (trial[k] - point[k]).abs().max(length));
        radius = if gain < 0.25 {
            length / 3.0
        } else if gain > 0.75 {
            radius.max(2.0 * length)
        } else {
            radius
        };
        if gain > 0.0 {
            (point, values) = (trial, reached);
            slopes = slopes_at(model, point, &values)?;
        }
    }
    Ok((point, maximum(&values)))
}

/// For each parameter, the derivative of every function.
fn slopes_at(model: &Model, point: Point, values: &[f64]) -> Result<Vec<Vec<f64>>> {
    let slope = |axis: usize| {
        let (mut moved, step) = (point, if point[axis] > 0.5 { -DIFFERENCE } else { DIFFERENCE });
        moved[axis] += step;
        Ok(samples(model, moved)?.iter().zip(values).map(|(new, old)| (new - old) / step).collect())
    };
    (0..model.intervals.len()).map(slope).collect()
}

/// The point within `radius` with the least linearised maximum, and that maximum.
fn linear_step(point: Point, values: &[f64], slopes: &[Vec<f64>], radius: f64) -> Option<(Point, f64)> {
    let reach = |i: usize| values[i] + radius * slopes.iter().map(|slope| slope[i].abs()).sum::<f64>();
    let mut leaders: Vec<usize> = (0..values.len()).collect();
    leaders.sort_by(|&a, &b| values[b].total_cmp(&values[a]));
    leaders.get_mut(LEADERS / 2..).unwrap_or_default().sort_by(|&a, &b| reach(b).total_cmp(&reach(a)));
    // The programme is posed in units of the radius and of the greatest change, so its tolerances stay relative.
    let current = maximum(values);
    let unit = leaders.iter().map(|&i| reach(i) - values[i]).fold(1e-300, f64::max);
    // The unknowns are the step up and the step down in each parameter, and then the fall of the maximum.
    let n = slopes.len();
    let falls = leaders.iter().take(LEADERS).filter(|&&i| current - values[i] < 3.0 * unit).map(|&i| {
        let changes = slopes.iter().flat_map(|slope| [1.0, -1.0].map(|sign| sign * slope[i] * radius / unit));
        (changes.chain([1.0]).collect(), (current - values[i]) / unit)
    });
    let room = point[..n].iter().flat_map(|x| [1.0 - x, *x]).map(|room| (room / radius).min(1.0));
    let bounds = room.enumerate().map(|(k, room)| ((0..=2 * n).map(|j| f64::from(j == k)).collect(), room));
    let best = maximise_last(falls.chain(bounds).collect())?;
    let step = |k: usize| if k < n { radius * (best[2 * k] - best[2 * k + 1]) } else { 0.0 };
    Some((std::array::from_fn(|k| (point[k] + step(k)).clamp(0.0, 1.0)), current - unit * best[2 * n]))
}

fn polish(model: &Model, mut best: (Point, f64)) -> Result<(Point, f64)> {
    let (dimension, inside) = (model.intervals.len(), |point: Point| point.map(|x| x.clamp(0.0, 1.0)));
    for _ in 0..4 {
        let steps = best.0.map(|x| if x > 0.5 { -1e-3 } else { 1e-3 });
        let mut simplex = Simplex::around(best.0, &steps[..dimension]);
        for evaluation in 0..100 * dimension {
            simplex.tell(-maximum(&samples(model, inside(simplex.trial()))?));
            let is_fruitless = evaluation >= 15 * dimension && -simplex.best().1 >= best.1;
            if simplex.has_settled(1e-11) || is_fruitless {
                break;
            }
        }
        let (point, value) = simplex.best();
        let gain = best.1 + value;
        best = if gain > 0.0 { (inside(point), -value) } else { best };
        if gain <= 1e-8 * best.1 {
            break;
        }
    }
    Ok(best)
}
