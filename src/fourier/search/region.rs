//! Where the search may look: the box of base frequencies, perhaps without an ellipsoid about θ = 0.

use super::symmetry::Reflection;
use crate::fourier::domain::Domain;
use crate::linalg::Frequency;

/// A climb towards the core gains ever less, and may settle up to this many of its radii away.
const AT_THE_CORE: f64 = 16.0;

pub(super) struct Region<'a> {
    pub domain: &'a Domain,
    /// The semi-axes of the ellipsoid whose frequencies are not wanted.
    pub hole: Option<Frequency>,
    /// Without one: the radius of the ball about a singular θ = 0 that lattices and climbs keep out of.
    pub core: Option<f64>,
    /// The lattices need only one side of each.
    pub reflections: Vec<Reflection>,
}

impl Region<'_> {
    /// 1 on the surface of the hole or the core.
    fn distance(&self, theta: Frequency) -> f64 {
        self.domain.distance(theta, self.hole.or(self.core.map(|radius| [radius; 3])))
    }

    pub fn is_wanted(&self, theta: Frequency) -> bool {
        self.domain.distance(theta, self.hole) >= 1.0
    }

    pub fn touches_core(&self, theta: Frequency) -> bool {
        self.core.is_some() && self.distance(theta) < AT_THE_CORE
    }

    /// A nearby point of the region, unless there is none in that direction.
    pub fn project(&self, theta: Frequency) -> Option<Frequency> {
        let clamp = |theta: Frequency| self.domain.clamped(theta);
        // A function that repeats has no edge: a peak just past one face lies just inside the opposite one.
        let inside =
            if self.domain.repeats && clamp(theta) != theta { self.domain.base_of(theta) } else { clamp(theta) };
        let distance = self.distance(inside);
        let outside = if distance < 1.0 { clamp(inside.map(|t| t / distance)) } else { inside };
        (self.distance(outside) >= 1.0 - 1e-12).then_some(outside)
    }
}
