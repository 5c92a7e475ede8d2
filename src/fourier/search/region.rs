//! Where the search may look: the box of base frequencies, perhaps without an ellipsoid about θ = 0.

use super::symmetry::Reflection;
use crate::fourier::domain::Domain;
use crate::linalg::Frequency;

/// A climb towards the hole gains ever less, and may settle up to this many of its radii away.
const AT_THE_HOLE: f64 = 16.0;

pub(super) struct Region<'a> {
    pub domain: &'a Domain,
    /// The ellipsoid's semi-axes.
    pub hole: Option<Frequency>,
    /// The lattices need only one side of each.
    pub reflections: Vec<Reflection>,
}

impl Region<'_> {
    /// 1 on the ellipsoid.
    fn distance(&self, theta: Frequency) -> f64 {
        self.domain.distance(theta, self.hole)
    }

    pub fn touches_hole(&self, theta: Frequency) -> bool {
        self.distance(theta) < AT_THE_HOLE
    }

    /// A nearby point of the region, unless there is none in that direction.
    pub fn project(&self, theta: Frequency) -> Option<Frequency> {
        let clamp = |theta: Frequency| -> Frequency {
            std::array::from_fn(|a| theta[a].clamp(self.domain.lower[a], self.domain.lower[a] + self.domain.width(a)))
        };
        // A periodic function has no edge: a peak just past one face lies just inside the opposite one.
        let inside =
            if self.domain.periodic && clamp(theta) != theta { self.domain.base_of(theta) } else { clamp(theta) };
        let distance = self.distance(inside);
        let outside = if distance < 1.0 { clamp(inside.map(|t| t / distance)) } else { inside };
        (self.distance(outside) >= 1.0 - 1e-12).then_some(outside)
    }
}
