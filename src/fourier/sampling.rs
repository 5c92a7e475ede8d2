//! The plain maximum over a regular grid of frequencies.

use std::f64::consts::PI;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use num_integer::gcd;
use rayon::prelude::*;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::domain::Domain;
use super::function::{Evaluator, Function};
use super::peak::Peak;
use crate::linalg::{Frequency, LANES};
use crate::method::common_multiple;
use crate::{Error, Progress, Result};

/// The most frequencies on a grid: 100 000² or 2154³.
const MAX_FREQUENCIES: f64 = 1e10;

/// Where N frequencies per direction lie.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Grid {
    /// θ = 2πk/N, the modes of N periodic cells.
    #[default]
    Vertex,
    /// θ = (2k + 1)π/N, which avoids zero.
    Midpoint,
}

/// The base frequencies of a grid: θ = π (first + 2k)/N for k below `counts`, x fastest.
#[derive(Clone, Debug)]
pub(crate) struct Samples {
    resolution: i64,
    first: [i64; 3],
    counts: [usize; 3],
    /// The axis along which θ ≥ 0 stands for −θ too, and π/period in units of π/N.
    mirror: Option<(usize, i64)>,
}

impl Samples {
    pub fn new(domain: &Domain, resolution: usize, grid: Grid) -> Result<Self> {
        if resolution == 0 || (resolution as f64).powi(domain.dimension as i32) > MAX_FREQUENCIES {
            let most = MAX_FREQUENCIES.powf(1.0 / domain.dimension as f64) + 1e-6;
            return Err(Error::input(format!("the resolution must be from 1 to {}, not {resolution}", most as u64)));
        }
        let multiple = common_multiple(domain.period);
        if !resolution.is_multiple_of(multiple) {
            return Err(Error::input(format!(
                "{resolution} frequencies or cells per direction do not fit this method's period: use a multiple of {multiple}, such as {}",
                resolution.next_multiple_of(multiple)
            )));
        }
        let mut samples = Self { resolution: resolution as i64, first: [0; 3], counts: [1; 3], mirror: None };
        for axis in 0..domain.dimension {
            samples.counts[axis] = resolution / domain.period[axis] as usize;
            let lower = if domain.lower[axis] < 0.0 { -(samples.counts[axis] as i64) } else { 0 };
            samples.first[axis] = lower + (lower + i64::from(grid == Grid::Midpoint)).rem_euclid(2);
        }
        Ok(samples)
    }

    /// The half that is enough for an even and periodic function.
    fn halved(mut self, domain: &Domain) -> Self {
        if domain.even && domain.faces_match() {
            let axis = domain.dimension - 1;
            let edge = self.counts[axis] as i64;
            self.first[axis] = self.first[axis].rem_euclid(2);
            self.counts[axis] = ((edge - self.first[axis]) / 2 + 1) as usize;
            self.mirror = Some((axis, edge));
        }
        self
    }

    pub fn len(&self) -> usize {
        self.counts.iter().product()
    }

    fn index(&self, sample: usize) -> [usize; 3] {
        [sample % self.counts[0], sample / self.counts[0] % self.counts[1], sample / (self.counts[0] * self.counts[1])]
    }

    fn at(&self, index: [usize; 3]) -> Frequency {
        std::array::from_fn(|axis| PI * ((self.first[axis] + 2 * index[axis] as i64) as f64 / self.resolution as f64))
    }

    pub fn frequency(&self, sample: usize) -> Frequency {
        self.at(self.index(sample))
    }

    /// How many frequencies of the whole grid a sample stands for.
    fn multiplicity(&self, sample: usize) -> usize {
        let inside =
            |(axis, edge): (usize, i64)| ![0, edge].contains(&(self.first[axis] + 2 * self.index(sample)[axis] as i64));
        1 + usize::from(self.mirror.is_some_and(inside))
    }
}

/// The greatest value and its sample; of equal ones, the first.
#[derive(Clone, Copy)]
struct Best(f64, usize);

impl Best {
    const NONE: Self = Self(-1.0, 0);

    fn or(self, other: Self) -> Self {
        if other.0 > self.0 || (other.0 == self.0 && other.1 < self.1) { other } else { self }
    }
}

#[derive(Clone, Copy)]
struct Tally {
    overall: Best,
    /// The best outside the hole.
    outside: Best,
    left_out: usize,
}

impl Tally {
    const EMPTY: Self = Self { overall: Best::NONE, outside: Best::NONE, left_out: 0 };

    fn merged(self, other: Self) -> Self {
        let left_out = self.left_out + other.left_out;
        Self { overall: self.overall.or(other.overall), outside: self.outside.or(other.outside), left_out }
    }
}

impl Function {
    /// The maximum. Its one rival is the maximum outside the ellipsoid with the semi-axes `hole`, if there is any.
    pub fn sampled_maximum(
        &self,
        resolution: usize,
        grid: Grid,
        hole: Option<Frequency>,
        progress: &Progress,
    ) -> Result<Peak> {
        let samples = Samples::new(&self.domain, resolution, grid)?.halved(&self.domain);
        let hole = hole.filter(|&hole| self.domain.reaches_past(hole));
        Ok(self.confirmed(|function| Ok((function.maximum_of(&samples, hole, progress)?, ())))?.0)
    }

    fn maximum_of(&self, samples: &Samples, hole: Option<Frequency>, progress: &Progress) -> Result<Peak> {
        let (count, length) = (samples.len(), self.task_length());
        let tasks = count.div_ceil(length);
        progress.start(count);
        // A value that some sample reaches. Eigenvalues are skipped only where they are certain to fall short of
        // it, so it changes the time but never the result. Positive floats order as their bits do.
        let reached = AtomicU64::new(0);
        let scan = |evaluator: &mut Evaluator, task: usize| -> Result<Tally> {
            progress.check()?;
            let (start, end) = (task * length, count.min((task + 1) * length));
            let (mut tally, mut index) = (Tally::EMPTY, samples.index(start));
            let mut floor = f64::from_bits(reached.load(Relaxed));
            for first in (start..end).step_by(LANES) {
                let mut theta = [samples.at(index); LANES];
                for theta in theta.iter_mut().take(end - first) {
                    *theta = samples.at(index);
                    index = next(index, samples.counts);
                }
                for (sample, value) in (first..end).zip(evaluator.values(&theta, floor * (1.0 - 1e-6))?) {
                    if value.is_nan() {
                        tally.left_out += samples.multiplicity(sample);
                    } else if value > tally.outside.0 {
                        tally.overall = tally.overall.or(Best(value, sample));
                        if self.domain.distance(theta[sample - first], hole) >= 1.0 - 1e-12 {
                            tally.outside = Best(value, sample);
                        }
                    }
                }
                floor = floor.max(tally.outside.0);
            }
            reached.fetch_max(floor.to_bits(), Relaxed);
            progress.advance(end - start);
            Ok(tally)
        };
        // Taking the tasks in a scattered order meets a high value early.
        let stride = (tasks * 5 / 8..).find(|&stride| gcd(stride, tasks) == 1).unwrap_or(1);
        let Tally { overall, outside, left_out } = (0..tasks)
            .into_par_iter()
            .map_init(
                || self.evaluator(),
                |evaluator, k| scan(evaluator, (k as u128 * stride as u128 % tasks as u128) as usize),
            )
            .try_reduce(|| Tally::EMPTY, |a, b| Ok(a.merged(b)))?;
        if overall.0 < 0.0 {
            return Err(Self::undefined_everywhere());
        }
        let rivals = hole.iter().filter(|_| outside.0 >= 0.0).map(|_| samples.frequency(outside.1)).collect();
        Ok(Peak { value: overall.0, theta: samples.frequency(overall.1), left_out, rivals, ..Peak::default() })
    }
}

fn next([x, y, z]: [usize; 3], counts: [usize; 3]) -> [usize; 3] {
    match (x + 1 < counts[0], y + 1 < counts[1]) {
        (true, _) => [x + 1, y, z],
        (false, true) => [0, y + 1, z],
        (false, false) => [0, 0, z + 1],
    }
}
