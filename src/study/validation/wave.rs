//! The predicted worst mode as a wave that fits between walls.

use std::f64::consts::PI;

use nalgebra::DMatrix;
use num_complex::Complex64;

use crate::Result;
use crate::fourier::{Peak, Quantity, Symbol};
use crate::linalg::{Frequency, dominant_part};
use crate::solver::Space;
use crate::study::factor::Analysis;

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
        let k: f64 = std::env::var("RAY").map_or(1.0, |s| s.parse().unwrap());
        let theta = peak.theta.map(|t| t * k);
        let symbol = Symbol::new(&analysis.method, Quantity::Cycle)?;
        let basis = symbol.rows.clone();
        let Some(entries) = symbol.entries().entries_at(theta) else { return Ok(None) };
        let vectors = dominant_part(&DMatrix::from_row_slice(basis.order(), basis.order(), &entries));
        let vector = vectors.column_iter().max_by(|a, b| a.norm().total_cmp(&b.norm())).unwrap();
        let amplitudes = vector.as_slice().chunks(basis.fields.len()).map(<[_]>::to_vec);
        let harmonics = basis.frequencies(theta).zip(amplitudes).collect();
        Ok(Some(Self { factor: analysis.function.value_at(theta)?.0, harmonics, window }))
    }

    pub fn on(&self, space: &Space) -> Vec<Complex64> {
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
