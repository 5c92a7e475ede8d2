//! The lattice over the whole box, and those graded towards θ = 0.

use super::region::Region;
use crate::Result;
use crate::fourier::function::Function;
use crate::linalg::Frequency;
use crate::method::{Cell, cells, plus};

/// How near the search goes to a singular θ = 0. Limits are approached like θ², so this is near enough.
pub(super) const NEAREST_TO_SINGULAR: f64 = 1e-6;
/// Lattice points per direction over 2π, and from the centre of a graded lattice to its face, in 1D, 2D and 3D.
const RESOLUTION: [i32; 3] = [512, 80, 32];
const GRADED_HALF_WIDTH: [i32; 3] = [8, 6, 4];
/// Functions with fewer operations than this are worth following into the range that needs double-double.
const CHEAP: usize = 40_000;

/// The points spacing · (first + index).
#[derive(Clone)]
pub(super) struct Lattice {
    pub spacing: Frequency,
    first: Cell,
    pub extent: Cell,
    /// Points with no index farther from zero than this belong to the next lattice.
    inner: i32,
    /// The operator's nearness to singular at each point; infinite where it is singular.
    pub nearness: Vec<f64>,
}

impl Lattice {
    fn new(nearness: &Function, spacing: Frequency, first: Cell, extent: Cell, inner: i32) -> Result<Self> {
        let mut lattice = Self { spacing, first, extent, inner, nearness: Vec::new() };
        let points: Vec<Frequency> = cells(extent).map(|index| lattice.point(index)).collect();
        lattice.nearness =
            nearness.values(&points)?.into_iter().map(|v| if v.is_nan() { f64::INFINITY } else { v }).collect();
        Ok(lattice)
    }

    /// The whole box, then boxes about zero that halve in size. Those on which the operator only repeats, up to a
    /// factor, what it did on a larger one have nothing new to show, and most of them are dropped.
    pub fn graded(
        function: &Function,
        nearness: &Function,
        singular: bool,
        hole: Option<Frequency>,
    ) -> Result<Vec<Self>> {
        let (domain, dimension) = (&function.domain, function.domain.dimension);
        let by_axis = |value: &dyn Fn(usize) -> i32| -> Cell {
            std::array::from_fn(|a| if a < dimension { value(a) } else { 0 })
        };
        let half = by_axis(&|a| (RESOLUTION[dimension - 1] / (2 * domain.period[a])).max(3));
        let spacing =
            std::array::from_fn(|a| if a < dimension { domain.width(a) / f64::from(2 * half[a]) } else { 0.0 });
        let first = by_axis(&|a| if domain.lower[a] < 0.0 { -half[a] } else { 0 });
        let mut lattices = vec![Self::new(nearness, spacing, first, half.map(|n| 2 * n + 1), -1)?];

        let n = GRADED_HALF_WIDTH[dimension - 1];
        let (first, extent) = (by_axis(&|_| -n), by_axis(&|_| 2 * n).map(|n| n + 1));
        let smallest = match hole {
            Some(hole) => hole[..dimension].iter().fold(f64::INFINITY, |a, &b| a.min(b)) / 2.0,
            None if singular => NEAREST_TO_SINGULAR,
            None => 1e-14,
        };
        let deep_enough = if function.cost() < CHEAP { 3e-5 } else { 1e-3 };
        let (mut graded, mut novel): (Vec<Self>, Vec<usize>) = (Vec::new(), Vec::new());
        let mut spacing =
            spacing.map(|step| step * f64::from(half[..dimension].iter().fold(n, |a, &b| a.min(b))) / f64::from(n));
        for depth in 0.. {
            let lattice = Self::new(nearness, spacing, first, extent, n / 2)?;
            if novel.last().is_none_or(|&last| !lattice.resembles(&graded[last])) {
                novel.push(depth);
            }
            let finished = lattice.inner_radius() < smallest || (!singular && lattice.is_flat());
            graded.push(lattice);
            if finished {
                break;
            }
            spacing = spacing.map(|step| step / 2.0);
        }
        if singular && hole.is_none() {
            let shallowest =
                graded.iter().position(|lattice| lattice.inner_radius() < deep_enough).unwrap_or(usize::MAX - 1);
            graded.truncate(shallowest.max(novel[novel.len() - 1] + 2) + 1);
        }
        let last = graded.len() - 1;
        let wanted = |depth: usize| {
            depth == last || depth.is_multiple_of(3) || novel.iter().any(|new| (*new..new + 3).contains(&depth))
        };
        lattices.extend(graded.into_iter().enumerate().filter(|(depth, _)| wanted(*depth)).map(|(_, lattice)| lattice));
        Ok(lattices)
    }

    fn point(&self, index: Cell) -> Frequency {
        std::array::from_fn(|a| self.spacing[a] * f64::from(self.first[a] + index[a]))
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

    fn resembles(&self, other: &Self) -> bool {
        let pairs =
            cells(self.extent).zip(self.nearness.iter().zip(&other.nearness)).filter(|(index, _)| self.is_own(*index));
        varies_little(pairs.map(|(_, (a, b))| a / b))
    }

    /// The points at which the function is to be evaluated, each with its place in the lattice.
    pub fn sites(&self, region: &Region) -> Vec<(usize, Frequency)> {
        let last = region.domain.dimension - 1;
        let mirrored = |index: Cell| region.domain.even && self.first[last] + index[last] < 0;
        let own = cells(self.extent).enumerate().filter(|&(_, index)| self.is_own(index) && !mirrored(index));
        own.filter_map(|(place, index)| Some((place, region.project(region.domain.base_of(self.point(index)))?)))
            .collect()
    }
}

/// Whether the numbers agree to 2%, NaNs aside.
fn varies_little(numbers: impl Iterator<Item = f64>) -> bool {
    let (least, most) = numbers.fold((f64::INFINITY, 0.0_f64), |(least, most), x| (least.min(x), most.max(x)));
    most <= 1.02 * least
}
