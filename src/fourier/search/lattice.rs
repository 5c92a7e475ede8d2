//! The lattice over the whole box, and those graded towards θ = 0 or another singular frequency.

use super::region::Region;
use super::seed::FALL;
use crate::fourier::domain::Domain;
use crate::fourier::function::Function;
use crate::linalg::Frequency;
use crate::method::{Cell, cells, plus};
use crate::{Progress, Result};

/// How near the first search goes to a singular frequency. Most limits are approached like θ², so this is near enough.
pub(super) const NEAREST_TO_SINGULAR: f64 = 1e-6;
/// How near it goes to a regular θ = 0 about which the operator never turns flat: a frequency has no more digits.
const NEAREST_TO_REGULAR: f64 = 1e-14;
/// Lattice points per direction over 2π in 1D, 2D and 3D. The shortest wave in a stencil that reaches 16 cells, the
/// most that is allowed, gets 32, 5 and 2 of them.
const RESOLUTION: [i32; 3] = [512, 80, 32];
/// However many harmonics share the 2π, the box keeps this many points from its centre to a face.
const LEAST_HALF_WIDTH: i32 = 3;
/// The same for a graded lattice. Its outer ring looks along every 10° in 2D, and every 14° in 3D.
const GRADED_HALF_WIDTH: [i32; 3] = [8, 6, 4];
/// The least depth of the graded lattices about a singular frequency. Below 1e-3 a second-order operator needs
/// double-double, which is worth it only for functions with fewer operations than this: they take milliseconds.
const CHEAP: usize = 40_000;
const DEPTH_IF_CHEAP: f64 = 3e-5;
const DEPTH_IF_COSTLY: f64 = 1e-3;
/// One term of an operator takes over from another within a factor of 8 in θ, so a new pattern keeps this many
/// lattices. Of those that repeat a pattern, one in this many is kept for what the smoother may do.
const OCTAVES: usize = 3;
/// Two patterns are the same if they differ by less than this factor. Any valley that is about to open does more.
const ALIKE: f64 = 1.02;

/// The points centre + spacing · (first + index).
#[derive(Clone)]
pub(super) struct SampleLattice {
    centre: Frequency,
    pub spacing: Frequency,
    first: Cell,
    pub extent: Cell,
    /// Points with no index farther from the centre than this belong to the next lattice.
    inner: i32,
    /// The operator's nearness to singular at each point; infinite where it is singular.
    pub nearness: Vec<f64>,
}

fn by_axis(domain: &Domain, value: impl Fn(usize) -> i32) -> Cell {
    std::array::from_fn(|a| if a < domain.dimension { value(a) } else { 0 })
}

impl SampleLattice {
    fn measured(self, nearness: &Function, progress: &Progress) -> Result<Self> {
        let points: Vec<Frequency> = cells(self.extent).map(|index| self.point(index)).collect();
        let values =
            nearness.values_with(&points, progress)?.into_iter().map(|v| if v.is_nan() { f64::INFINITY } else { v });
        Ok(Self { nearness: values.collect(), ..self })
    }

    /// Over the whole box, faces included.
    pub fn whole(function: &Function, nearness: &Function, progress: &Progress) -> Result<Self> {
        // A costly function with the period 1, as of high-order elements, gets the points of a two-grid cycle.
        let (domain, least_period) = (&function.domain, if function.cost() < CHEAP { 1 } else { 2 });
        let points = |a: usize| RESOLUTION[domain.dimension - 1] / domain.period[a].max(least_period);
        let half = by_axis(domain, |a| (points(a) / 2).max(LEAST_HALF_WIDTH));
        let spacing = std::array::from_fn(|a| if half[a] > 0 { domain.width(a) / f64::from(2 * half[a]) } else { 0.0 });
        let first = by_axis(domain, |a| if domain.lower[a] < 0.0 { -half[a] } else { 0 });
        let extent = half.map(|n| 2 * n + 1);
        Self { centre: [0.0; 3], spacing, first, extent, inner: -1, nearness: Vec::new() }.measured(nearness, progress)
    }

    /// Boxes about `centre` that halve in size, from this lattice's scale down. Those on which the operator only
    /// repeats, up to a factor, what it did on a larger one have nothing new to show, and most of them are dropped.
    /// A singular centre comes with the `nearest` distance from it.
    pub fn graded(
        &self,
        function: &Function,
        nearness: &Function,
        centre: Frequency,
        nearest: Option<f64>,
        hole: Option<Frequency>,
        progress: &Progress,
    ) -> Result<Vec<Self>> {
        let (domain, dimension) = (&function.domain, function.domain.dimension);
        let n = GRADED_HALF_WIDTH[dimension - 1];
        let (first, extent) = (by_axis(domain, |_| -n), by_axis(domain, |_| 2 * n).map(|n| n + 1));
        let smallest = match hole {
            Some(hole) => hole[..dimension].iter().fold(f64::INFINITY, |a, &b| a.min(b)) / 2.0,
            None => nearest.unwrap_or(NEAREST_TO_REGULAR),
        };
        let deep_enough = if function.cost() < CHEAP { DEPTH_IF_CHEAP } else { DEPTH_IF_COSTLY };
        let (mut graded, mut novel): (Vec<Self>, Vec<usize>) = (Vec::new(), Vec::new());
        let reach = self.extent[..dimension].iter().fold(n, |reach, extent| reach.min(extent / 2));
        let mut spacing = self.spacing.map(|step| step * f64::from(reach) / f64::from(n));
        for depth in 0.. {
            let lattice = Self { centre, spacing, first, extent, inner: n / 2, nearness: Vec::new() }
                .measured(nearness, progress)?;
            if novel.last().is_none_or(|&last| !lattice.resembles(&graded[last])) {
                novel.push(depth);
            }
            let finished = lattice.inner_radius() < smallest || (nearest.is_none() && lattice.is_flat());
            graded.push(lattice);
            if finished {
                break;
            }
            spacing = spacing.map(|step| step / 2.0);
        }
        if nearest == Some(NEAREST_TO_SINGULAR) && hole.is_none() {
            let shallowest =
                graded.iter().position(|lattice| lattice.inner_radius() < deep_enough).unwrap_or(usize::MAX - 1);
            graded.truncate(shallowest.max(novel[novel.len() - 1] + OCTAVES - 1) + 1);
        }
        let last = graded.len() - 1;
        let wanted = |depth: usize| {
            depth == last
                || depth.is_multiple_of(OCTAVES)
                || novel.iter().any(|new| (*new..new + OCTAVES).contains(&depth))
        };
        Ok(graded.into_iter().enumerate().filter(|(depth, _)| wanted(*depth)).map(|(_, lattice)| lattice).collect())
    }

    fn point(&self, index: Cell) -> Frequency {
        std::array::from_fn(|a| self.centre[a] + self.spacing[a] * f64::from(self.first[a] + index[a]))
    }

    pub fn inner_radius(&self) -> f64 {
        self.spacing.iter().filter(|&&step| step > 0.0).fold(f64::INFINITY, |a, &b| a.min(b)) * f64::from(self.inner)
    }

    fn is_own(&self, index: Cell) -> bool {
        plus(self.first, index).iter().any(|k| k.abs() > self.inner)
    }

    fn is_flat(&self) -> bool {
        varies_little(self.nearness.iter().copied())
    }

    /// Points that have come too near the centre to have a value are no new pattern.
    fn resembles(&self, larger: &Self) -> bool {
        let pairs = cells(self.extent).zip(self.nearness.iter().zip(&larger.nearness));
        varies_little(pairs.filter(|(index, (a, _))| self.is_own(*index) && a.is_finite()).map(|(_, (a, b))| a / b))
    }

    /// The points whose value is exceeded by no neighbour's and sharply above one, with that value. NaN is no value.
    pub fn sharp_peaks(&self, values: &[f64]) -> Vec<(Frequency, f64)> {
        let strides = [1, self.extent[0], self.extent[0] * self.extent[1]];
        let is_peak = |&(place, index): &(usize, Cell)| {
            let steps = (0..3)
                .flat_map(|a| [(a, -1), (a, 1)])
                .filter(|&(a, step)| (0..self.extent[a]).contains(&(index[a] + step)));
            let mut beside = steps.map(|(a, step)| values[(place as i32 + step * strides[a]) as usize]);
            !beside.clone().any(|other| other > values[place]) && beside.any(|other| FALL * other < values[place])
        };
        cells(self.extent)
            .enumerate()
            .filter(is_peak)
            .map(|(place, index)| (self.point(index), values[place]))
            .collect()
    }

    /// The points at which the function is to be evaluated, each with its place in the lattice.
    pub fn sites(&self, region: &Region) -> Vec<(usize, Frequency)> {
        let last = region.domain.dimension - 1;
        let mirrored = |index: Cell| {
            let is_reflected = region.reflections.iter().any(|mirror| mirror.repeats(self.point(index)));
            self.centre == [0.0; 3] && (is_reflected || (region.domain.even && self.first[last] + index[last] < 0))
        };
        let own = cells(self.extent).enumerate().filter(|&(_, index)| self.is_own(index) && !mirrored(index));
        own.filter_map(|(place, index)| Some((place, region.project(region.domain.base_of(self.point(index)))?)))
            .collect()
    }
}

/// Whether the numbers are alike, NaNs aside.
fn varies_little(numbers: impl Iterator<Item = f64>) -> bool {
    let (least, most) = numbers.fold((f64::INFINITY, 0.0_f64), |(least, most), x| (least.min(x), most.max(x)));
    most <= ALIKE * least
}
