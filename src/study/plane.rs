//! A plane of true wave vectors, in which a lattice's symmetries look as they are.

use nalgebra::Vector3;
use schemars::JsonSchema;
use serde::Serialize;

use crate::linalg::Frequency;
use crate::method::{Coarsening, Lattice, Low, Method, Zone};

type Point = (f64, f64);

/// Farther than any corner of a zone, for every lattice that is not refused as flat.
const FAR: f64 = 1e9;

/// The outlines in a map whose axes are components of the wave vector k, in units of 1/h.
#[derive(Clone, Debug, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct Zones {
    /// The corners of the Brillouin zone, which holds every wave once.
    pub brillouin: Vec<(f64, f64)>,
    /// The corners of the low frequencies. A slice may miss them.
    pub low: Vec<(f64, f64)>,
    /// Where the map's maximum lies.
    pub peak: (f64, f64),
}

pub(super) struct Plane {
    lattice: Lattice,
    /// The plane's point nearest to k = 0, and its two axes.
    origin: Vector3<f64>,
    axes: [Vector3<f64>; 2],
    pub fine: Zone,
    pub low: Zone,
}

impl Plane {
    /// The plane of a map, unless θ itself serves: on a rectangular lattice whose low frequencies lie along its axes.
    pub fn of(method: &Method, slice: Option<(usize, f64)>) -> Option<Self> {
        if method.dimension == 1 || (method.lattice.is_rectangular() && method.cycle.coarsening.factors().is_some()) {
            return None;
        }
        let lattice = method.lattice.stretched([method.mesh.map_or(1.0, |mesh| mesh[0].recip()); 3]);
        let (fixed, value) = slice.map_or((2, 0.0), |(component, value)| (component - 1, value));
        let normal = Vector3::from(lattice.vectors()[fixed]);
        // The axes are those of space, as far as they lie in the plane.
        let mut basis = vec![normal.normalize()];
        for axis in (0..3).filter(|&axis| axis != fixed).chain([fixed]) {
            let rest = basis.iter().fold(Vector3::ith(axis, 1.0), |rest, known| rest - known * known.dot(&rest));
            basis.extend(rest.try_normalize(1e-6));
        }
        Some(Self {
            lattice,
            origin: normal * (value / normal.norm_squared()),
            axes: [basis[1], basis[2]],
            fine: Zone::new(Low::Brillouin, lattice, Coarsening::NONE, method.dimension),
            low: method.low_frequencies(),
        })
    }

    /// The phases of a wave along the lattice's basis.
    pub fn theta(&self, (x, y): Point) -> Frequency {
        let k = self.origin + self.axes[0] * x + self.axes[1] * y;
        self.lattice.vectors().map(|vector| k.dot(&Vector3::from(vector)))
    }

    pub fn point(&self, theta: Frequency) -> Point {
        let k = Vector3::from(self.lattice.wave_vector(theta));
        (k.dot(&self.axes[0]), k.dot(&self.axes[1]))
    }

    /// The corners of the plane's section through a zone: a large square, cut by one face after the other.
    pub fn section(&self, zone: &Zone) -> Vec<Point> {
        let cut = |size: f64| {
            let square = vec![(-size, -size), (size, -size), (size, size), (-size, size)];
            zone.faces().fold(square, |corners, (normal, reach)| {
                let excess = |point: Point| normal.dot(&Vector3::from(self.theta(point))) - reach;
                let mut kept = Vec::new();
                for (&from, &to) in corners.iter().zip(corners.iter().cycle().skip(1)) {
                    let (a, b) = (excess(from), excess(to));
                    kept.extend((a <= 1e-9).then_some(from));
                    if a.min(b) < -1e-9 && a.max(b) > 1e-9 {
                        kept.push((from.0 + (to.0 - from.0) * a / (a - b), from.1 + (to.1 - from.1) * a / (a - b)));
                    }
                }
                kept
            })
        };
        // The first cut finds the size, and the second keeps the digits.
        let size = cut(FAR).iter().fold(0.0_f64, |size, corner| size.max(corner.0.abs()).max(corner.1.abs()));
        if size > 0.0 { cut(2.0 * size) } else { Vec::new() }
    }

    /// The smallest window about the origin that holds the Brillouin zone's section, or else one turn each way.
    pub fn window(&self) -> Vec<(f64, f64)> {
        let corners = self.section(&self.fine);
        let reach = |part: fn(&Point) -> f64| corners.iter().map(|corner| part(corner).abs()).reduce(f64::max);
        [reach(|p| p.0), reach(|p| p.1)]
            .map(|reach| reach.unwrap_or(std::f64::consts::PI))
            .map(|reach| (-reach, reach))
            .into()
    }
}
