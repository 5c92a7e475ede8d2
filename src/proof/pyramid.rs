//! Boxes of frequencies in the coordinates θ = s w, where w lies on a face of the domain.
//!
//! A straight valley through θ = 0 is then a coordinate line, and a limit that depends on the direction is smooth.

use num_complex::Complex64;

use super::taylor::Taylor;
use crate::fourier::Domain;
use crate::linalg::Frequency;

/// A range whose ends differ by more than this ratio is split at their geometric mean.
const WIDE_RATIO: f64 = 4.0;

#[derive(Clone, Copy, Debug)]
pub(super) struct FrequencyBox {
    /// The component of w that is fixed on this face.
    face: usize,
    /// w is these times ±1 on `face`, and times the other variables on the other axes. None exceeds 1.
    slopes: [f64; 3],
    /// The ranges of s and of those variables.
    pub ranges: [[f64; 2]; 3],
    /// How often it has been split.
    pub depth: usize,
}

impl FrequencyBox {
    /// One for each face of the domain, with s = 0 up to its full width. Of θ and −θ, an even function needs one.
    pub fn pyramids(domain: &Domain) -> Vec<Self> {
        let is_centred = |axis: usize| domain.lower[axis] < 0.0;
        let reach = |axis: usize| if is_centred(axis) { domain.width(axis) / 2.0 } else { domain.width(axis) };
        let longest = (0..domain.dimension).map(reach).fold(0.0, f64::max);
        // The true width is a multiple of π, and so a little more than the float.
        let radii = [0.0, longest * (1.0 + 8.0 * f64::EPSILON)];
        let is_even = domain.even && (0..domain.dimension).all(is_centred);
        let mut pyramids = Vec::new();
        for face in 0..domain.dimension {
            let mut ranges = [radii; 3];
            for (range, axis) in ranges[1..].iter_mut().zip((0..3).filter(|&axis| axis != face)) {
                *range = [if is_centred(axis) { -1.0 } else { 0.0 }, 1.0];
            }
            for sign in [1.0, -1.0].into_iter().take(if is_centred(face) && !is_even { 2 } else { 1 }) {
                let slope = |axis: usize| if axis < domain.dimension { reach(axis) / longest } else { 0.0 };
                let slopes = std::array::from_fn(|axis| slope(axis) * if axis == face { sign } else { 1.0 });
                pyramids.push(Self { face, slopes, ranges, depth: 0 });
            }
        }
        pyramids
    }

    /// The part with s in this range, if there is any.
    pub fn shell(mut self, [inner, outer]: [f64; 2]) -> Option<Self> {
        self.ranges[0] = [self.ranges[0][0].max(inner), self.ranges[0][1].min(outer)];
        (self.ranges[0][0] < self.ranges[0][1]).then_some(self)
    }

    /// The variable that an axis of θ follows, beside s.
    fn variable(&self, axis: usize) -> Option<usize> {
        (axis != self.face).then_some(if axis < self.face { axis + 1 } else { axis })
    }

    fn point(&self, variables: [f64; 3]) -> Frequency {
        std::array::from_fn(|axis| variables[0] * self.slopes[axis] * self.variable(axis).map_or(1.0, |k| variables[k]))
    }

    pub fn centre(&self) -> Frequency {
        self.point(self.ranges.map(|[low, high]| 0.5 * (low + high)))
    }

    /// The farthest that each component of θ is from the centre's. It is bilinear, so that is at a vertex.
    pub fn reach(&self) -> Frequency {
        let (centre, vertex) =
            (self.centre(), |k: usize| self.point(std::array::from_fn(|a| self.ranges[a][k >> a & 1])));
        std::array::from_fn(|axis| (0..8).fold(0.0, |reach, k| (vertex(k)[axis] - centre[axis]).abs().max(reach)))
    }

    /// About how far θ moves along each variable.
    pub fn sides(&self) -> [f64; 3] {
        let [inner, outer] = self.ranges[0];
        std::array::from_fn(|k| if k == 0 { outer - inner } else { outer * (self.ranges[k][1] - self.ranges[k][0]) })
    }

    pub fn halves(&self, variable: usize) -> [Self; 2] {
        let [low, high] = self.ranges[variable];
        let is_wide = variable == 0 && low > 0.0 && high > WIDE_RATIO * low;
        let middle = if is_wide { (low * high).sqrt() } else { 0.5 * (low + high) };
        [[low, middle], [middle, high]].map(|range| {
            let mut half = Self { depth: self.depth + 1, ..*self };
            half.ranges[variable] = range;
            half
        })
    }

    /// s, and the components of w.
    pub fn models<const N: usize>(&self) -> (Taylor<N>, Vec<Taylor<N>>) {
        let direction = |axis: usize| match self.variable(axis) {
            None => Taylor::constant(self.slopes[axis].into(), 0.0),
            Some(k) => Taylor::spanning(k, self.ranges[k]).scaled(Complex64::from(self.slopes[axis])),
        };
        (Taylor::spanning(0, self.ranges[0]), (0..Taylor::<N>::DIMENSION).map(direction).collect())
    }
}
