//! The predicted worst mode as a wave that fits between walls.
//!
//! A window sin² of width N spreads a wave over the frequencies within about σ = 2π/(√3 N). If the peak is thinner than
//! that, the wave hardly feels it. Such peaks lie on ridges that widen away from θ = 0, so the wave moves out along
//! the peak's ray, to where the mean over its frequencies is greatest.

use std::array::from_fn;
use std::f64::consts::{PI, TAU};

use num_complex::Complex64;

use crate::Result;
use crate::fourier::{Function, Peak, Quantity, TracedSymbol};
use crate::linalg::Frequency;
use crate::solver::{Unknowns, random_vector};
use crate::study::analysis::Analysis;

/// The frequencies that stand for those of a windowed wave, in opposite pairs.
const PAIRS: usize = 16;
/// A wave stays at the peak if the mean over its frequencies is this share of it.
const RESOLVED: f64 = 0.95;
/// The ratio of one length of θ on the ray to the one before.
const STRIDE: f64 = 1.08;

pub(super) struct Wave {
    /// What LFA gives for it.
    pub factor: f64,
    /// The frequency of each harmonic, and its amplitude in each field.
    harmonics: Vec<(Frequency, Vec<Complex64>)>,
    /// The first and the last grid line of the window, by direction.
    window: [[i32; 2]; 3],
}

impl Wave {
    pub fn new(analysis: &Analysis, peak: &Peak, window: [[i32; 2]; 3]) -> Result<Option<Self>> {
        let (function, dimension) = (&analysis.function, analysis.method.dimension);
        let spread: Frequency = from_fn(|axis| {
            if axis < dimension { TAU / 3f64.sqrt() / f64::from(window[axis][1] - window[axis][0]) } else { 0.0 }
        });
        let (mut theta, mut best) = (peak.theta, mean_around(function, peak.theta, spread)?);
        let length = peak.theta.iter().fold(0.0, |length, t| t.abs().max(length));
        if best < RESOLVED * peak.value && length > 0.0 {
            let lengths = std::iter::successors(Some(length.max(spread[0])), |length| Some(length * STRIDE));
            for candidate in
                lengths.take_while(|&next| next <= PI / 2.0).map(|next| peak.theta.map(|t| t * next / length))
            {
                let mean = mean_around(function, candidate, spread)?;
                if mean > best {
                    (theta, best) = (candidate, mean);
                }
            }
        }
        let symbol = TracedSymbol::new(&analysis.method, Quantity::Cycle)?;
        let (basis, Some(vectors)) = (symbol.rows.clone(), symbol.dominant_vectors(theta)) else { return Ok(None) };
        let weights: Vec<Complex64> = random_vector(vectors.ncols(), 0);
        let vector: Vec<Complex64> =
            vectors.row_iter().map(|row| row.iter().zip(&weights).map(|(a, b)| a * b).sum()).collect();
        let amplitudes = vector.chunks(analysis.method.unknowns.len()).map(<[_]>::to_vec);
        let harmonics = basis.frequencies(theta).zip(amplitudes).collect();
        Ok(Some(Self { factor: function.value_at(theta)?.0, harmonics, window }))
    }

    /// Its value at each unknown.
    pub fn on(&self, space: &Unknowns) -> Vec<Complex64> {
        let value = |(_, field, cell): (usize, usize, [i32; 3])| {
            let point = space.mesh.point(field, cell);
            let envelope = |axis: usize| {
                let [start, end] = self.window[axis].map(f64::from);
                (PI * ((point[axis] - start) / (end - start)).clamp(0.0, 1.0)).sin().powi(2)
            };
            let phase =
                |theta: &Frequency| Complex64::cis((0..3).map(|axis| theta[axis] * f64::from(cell[axis])).sum());
            let sum: Complex64 =
                self.harmonics.iter().map(|(theta, amplitudes)| amplitudes[field] * phase(theta)).sum();
            sum * (0..space.mesh.domain.dimension).map(envelope).product::<f64>()
        };
        space.unknowns().map(value).collect()
    }
}

/// The mean of `function` for frequencies that are normally distributed around `theta`.
fn mean_around(function: &Function, theta: Frequency, spread: Frequency) -> Result<f64> {
    let mut rng = fastrand::Rng::with_seed(0);
    let mut normal = || (-2.0 * (1.0 - rng.f64()).ln()).sqrt() * (TAU * rng.f64()).cos();
    let offsets = (0..PAIRS).map(|_| spread.map(|sigma| sigma * normal()));
    let points: Vec<Frequency> =
        offsets.flat_map(|offset| [1.0, -1.0].map(|sign| from_fn(|axis| theta[axis] + sign * offset[axis]))).collect();
    Ok(function.values(&points)?.into_iter().filter(|value| !value.is_nan()).sum::<f64>() / points.len() as f64)
}
