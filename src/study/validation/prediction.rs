//! What LFA says of a finite grid.

use std::array::from_fn;
use std::collections::HashSet;
use std::f64::consts::TAU;

use num_complex::Complex64;
use rayon::prelude::*;

use super::wave::Wave;
use crate::case::Case;
use crate::fourier::{Function, Modes};
use crate::linalg::Frequency;
use crate::method::{Cell, Method, Period, UNIT, along, cells, index_of, plus, volume, zip};
use crate::solver::{FiniteDomain, Unknowns, random_vector};
use crate::study::analysis::{Analysis, Objective};
use crate::{Error, Result};

/// Past this condition number, matrices in double precision cannot tell a frequency from a singular one.
const SINGULAR_IN_MATRICES: f64 = 1e12;
/// Past this one, the shift that lets them solve singular systems shows in their fifth digit.
const ILL_CONDITIONED: f64 = 1e8;
/// Above this many harmonics times fields, a supremum would take far longer than the validation that it stands beside.
const MAX_ORDER_FOR_SUPREMUM: usize = 256;
/// The most numbers that the singular modes may take.
const MAX_EXCLUDED: f64 = 4e7;
/// The points a side at which varying coefficients are frozen first, by dimension. Each costs a supremum.
const FIRST_POINTS: [i32; 3] = [17, 5, 3];

#[derive(Default)]
pub(super) struct Prediction {
    pub factor: f64,
    pub supremum: Option<f64>,
    pub unbounded: bool,
    /// Present if the prediction is exact.
    pub grid: Option<PeriodicGrid>,
    pub wave: Option<Wave>,
    /// Where varying coefficients were frozen.
    pub place: Option<Vec<f64>>,
    pub warnings: Vec<String>,
}

/// The frequencies of a periodic grid.
pub(super) struct PeriodicGrid {
    /// How many are singular.
    pub left_out: usize,
    /// Their harmonics, as orthonormal modes of one field.
    pub excluded: Vec<Vec<Complex64>>,
    /// Whether any of the others is nearly singular.
    pub is_ill_conditioned: bool,
    /// The one with the greatest factor.
    worst: Frequency,
    period: Period,
}

fn phase(theta: Frequency, cell: Cell) -> Complex64 {
    Complex64::cis((0..3).map(|axis| theta[axis] * f64::from(cell[axis])).sum())
}

impl PeriodicGrid {
    /// A random sum of the harmonics of the worst frequency: its mode times a function with the method's period.
    pub fn worst_harmonics(&self, unknowns: &Unknowns, seed: u64) -> Vec<Complex64> {
        let extent = self.period.extent();
        let amplitudes: Vec<f64> = random_vector(unknowns.fields.len() * volume(extent), seed);
        let value = |(_, field, cell): (usize, usize, Cell)| {
            amplitudes[field * volume(extent) + index_of(self.period.reduce(cell), extent)] * phase(self.worst, cell)
        };
        unknowns.unknowns().map(value).collect()
    }
}

impl Prediction {
    /// The maximum over the frequencies that the grid has.
    pub fn on_periodic_grid(case: &Case, domain: &FiniteDomain) -> Result<Self> {
        let (analysis, extent) = (Analysis::checked(case, Objective::TwoGrid)?, domain.cells);
        let period = analysis.function.domain.period;
        let basis = Modes::fine(&[], period);
        let (mut frequencies, mut coupled) = (Vec::<Frequency>::new(), HashSet::new());
        for waves in cells(extent) {
            case.progress.check()?;
            if !coupled.contains(&waves) {
                let theta = from_fn(|axis| TAU * f64::from(waves[axis]) / f64::from(extent[axis]));
                for harmonic in basis.frequencies(theta) {
                    let waves = from_fn(|axis| (harmonic[axis] / TAU * f64::from(extent[axis])).round() as i32);
                    coupled.insert(zip(waves, extent, i32::rem_euclid));
                }
                frequencies.push(theta);
            }
        }
        let values_up_to = |condition: f64| {
            let function = analysis.function.clone().singular_above(condition);
            function.tabulate(frequencies.len(), |k| frequencies[k], &case.progress, |at, theta| at.values(theta, 0.0))
        };
        let values = values_up_to(SINGULAR_IN_MATRICES)?;
        let defined = values.iter().zip(&frequencies).filter(|(value, _)| !value.is_nan());
        let Some((_, &worst)) = defined.max_by(|a, b| a.0.total_cmp(b.0)) else {
            let limit = "for matrices in double precision, whose condition numbers must stay below 1e12";
            return Err(Function::undefined_everywhere().adding(limit));
        };
        let singular = values.iter().zip(&frequencies).filter(|(value, _)| value.is_nan());
        let harmonics: Vec<Frequency> = singular.clone().flat_map(|(_, &theta)| basis.frequencies(theta)).collect();
        if harmonics.len() as f64 * volume(extent) as f64 > MAX_EXCLUDED {
            let count = harmonics.len();
            return Err(Error::input(format!(
                "{count} modes of this grid are singular, too many to leave out; use fewer cells"
            )));
        }
        let size = (volume(extent) as f64).sqrt().recip();
        let mode = |theta: Frequency| cells(extent).map(|cell| size * phase(theta, cell)).collect();
        let (left_out, excluded) = (singular.count(), harmonics.into_iter().map(mode).collect());
        let is_ill_conditioned =
            values_up_to(ILL_CONDITIONED)?.iter().filter(|value| value.is_nan()).count() > left_out;
        let factor = analysis.function.value_at(worst)?.0;
        // The grid's own prediction stands even if this search fails.
        let is_quick = period.volume() * analysis.method.unknowns.len() <= MAX_ORDER_FOR_SUPREMUM;
        let peak = is_quick.then(|| analysis.peak(&case.progress).ok()).flatten();
        case.progress.check()?;
        Ok(Self {
            factor,
            supremum: peak.as_ref().map(|peak| peak.value.max(factor)),
            unbounded: peak.is_some_and(|peak| peak.unbounded),
            grid: Some(PeriodicGrid { left_out, excluded, is_ill_conditioned, worst, period }),
            warnings: analysis.doubts(case)?,
            ..Self::default()
        })
    }

    /// The supremum, with a wave that fills the domain.
    pub fn supremum(case: &Case, domain: &FiniteDomain) -> Result<Self> {
        Self::with_wave(case, from_fn(|axis| [0, domain.cells[axis]]))
    }

    fn with_wave(case: &Case, window: [[i32; 2]; 3]) -> Result<Self> {
        let analysis = Analysis::checked(case, Objective::TwoGrid)?;
        let peak = analysis.peak(&case.progress)?;
        let wave = Wave::new(&analysis, &peak, window)?;
        let mut warnings = analysis.doubts(case)?;
        warnings.extend(peak.warning());
        warnings.extend(
            peak.unbounded.then(|| "the factor is unbounded: `predicted` is only the largest value met".into()),
        );
        Ok(Self {
            factor: peak.value,
            supremum: Some(peak.value),
            unbounded: peak.unbounded,
            wave,
            warnings,
            ..Self::default()
        })
    }

    /// The greatest supremum of the coefficients frozen at a node: on a coarse lattice of nodes first, and then by a
    /// compass search from the worst of those. Its wave fills a quarter of each side around that node.
    pub fn worst_frozen(case: &Case, method: &Method, domain: &FiniteDomain) -> Result<Self> {
        let (dimension, extent, points) = (domain.dimension, domain.cells, FIRST_POINTS[domain.dimension - 1]);
        let inside =
            |node: Cell| -> Cell { from_fn(|a| if a < dimension { node[a].clamp(1, extent[a] - 1) } else { 0 }) };
        let place = |node: Cell| method.lattice.point(node.map(f64::from))[..dimension].to_vec();
        let factor_at = |&node: &Cell| {
            let analysis = case.frozen_at(&place(node)).and_then(|case| Analysis::checked(&case, Objective::TwoGrid));
            let peak = analysis.and_then(|analysis| analysis.peak(&case.progress.silent()));
            case.progress.advance(1);
            Ok((peak.map_err(|error| error.adding(format!("frozen at the point {:?}", place(node))))?.value, node))
        };
        let (mut worst, mut seen) = ((f64::NEG_INFINITY, UNIT), HashSet::new());
        let first = cells(from_fn(|axis| if axis < dimension { points } else { 1 }));
        let mut nodes: Vec<Cell> = first.map(|k| inside(from_fn(|a| k[a] * extent[a] / (points - 1)))).collect();
        let mut step = extent.map(|cells| cells / (points - 1));
        case.progress.start(2 * nodes.len());
        loop {
            let mut unseen = Vec::new();
            for node in nodes {
                if seen.insert(node) {
                    unseen.push(node);
                }
            }
            for found in unseen.par_iter().map(factor_at).collect::<Vec<Result<_>>>() {
                // Among equals the first stays, whatever the rounding of the search.
                let found = found?;
                if found.0 > worst.0 * (1.0 + 1e-6) {
                    worst = found;
                }
            }
            if step.iter().all(|&step| step <= 1) {
                break;
            }
            step = step.map(|step| (step + 1) / 2);
            let moves = (0..dimension).flat_map(|axis| [along(axis, -step[axis]), along(axis, step[axis])]);
            nodes = moves.map(|shift| inside(plus(worst.1, shift))).collect();
        }
        let window = from_fn(|axis| {
            let width = (extent[axis] / 4).max(16).min(extent[axis]);
            let start = (worst.1[axis] - width / 2).clamp(0, extent[axis] - width);
            [start, start + width]
        });
        Ok(Self { place: Some(place(worst.1)), ..Self::with_wave(&case.frozen_at(&place(worst.1))?, window)? })
    }
}
