//! The low frequencies: of those that alias on the coarse lattice, the one nearest to zero.
//!
//! The aliases of zero form a lattice, and the low frequencies are its Voronoi cell about zero. With the length of the
//! true wave vector as the distance, that cell is the coarse Brillouin zone. With that of the coarse phases, it is a box.

use std::f64::consts::TAU;

use nalgebra::{Matrix3, Vector3};

use super::geometry::Lattice;
use super::lattice::cells;
use super::period::Coarsening;

/// A frequency on a face of the zone counts as if it lay this much further on, so that one alias alone is low.
const TIE_BREAK: [f64; 3] = [1e-11, 7.3e-12, 3.1e-12];
/// How far inside a face a confined frequency stays: beyond the tie-break, and too little to change a factor.
const MARGIN: f64 = 1e-10;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Low {
    Box,
    Brillouin,
}

#[derive(Clone, Debug)]
pub(crate) struct Zone {
    /// The squared distance of θ from zero is θᵀ M θ.
    metric: Matrix3<f64>,
    coarsening: Coarsening,
    /// The aliases of zero whose cells may touch its own.
    neighbours: Vec<Vector3<f64>>,
}

impl Zone {
    pub fn new(low: Low, lattice: Lattice, coarsening: Coarsening, dimension: usize) -> Self {
        let lattice = if low == Low::Box { Lattice::SQUARE } else { lattice.coarsened(coarsening) };
        let rows = coarsening.vectors();
        let wave = |axis: usize| Vector3::from(lattice.wave_vector(rows.map(|vector| f64::from(vector[axis]))));
        let metric = Matrix3::from_fn(|i, j| wave(i).dot(&wave(j)));
        let mut zone = Self { metric, coarsening, neighbours: Vec::new() };
        let (dual, volume) = coarsening.dual();
        let mut basis = dual.map(|w| Vector3::from(w.map(|entry| TAU * (entry as f64 / volume as f64))));
        basis[dimension..].fill(Vector3::zeros());
        // Up to three dimensions, a basis that no sum of its other vectors shortens has the neighbours among its sums.
        while let Some((i, shorter)) = (0..dimension).find_map(|i| {
            let others = sums([basis[(i + 1) % 3], basis[(i + 2) % 3], Vector3::zeros()]);
            let mut candidates = others.map(|sum| basis[i] + sum);
            Some((i, candidates.find(|vector| zone.square(vector) < (1.0 - 1e-9) * zone.square(&basis[i]))?))
        }) {
            basis[i] = shorter;
        }
        for sum in sums(basis) {
            if !zone.neighbours.contains(&sum) {
                zone.neighbours.push(sum);
            }
        }
        zone
    }

    fn square(&self, theta: &Vector3<f64>) -> f64 {
        theta.dot(&(self.metric * theta))
    }

    /// The faces n·θ ≤ d of the cell about zero, with unit normals. Some may lie outside the others.
    pub fn faces(&self) -> impl Iterator<Item = (Vector3<f64>, f64)> {
        self.neighbours.iter().map(|neighbour| {
            let normal = self.metric * neighbour;
            (normal.normalize(), self.square(neighbour) / (2.0 * normal.norm()))
        })
    }

    /// The alias of zero that is nearest to θ.
    fn centre(&self, theta: [f64; 3]) -> Vector3<f64> {
        let (theta, mut centre) = (Vector3::from(theta) + Vector3::from(TIE_BREAK), Vector3::zeros());
        while let Some((neighbour, _)) = self
            .neighbours
            .iter()
            .zip(self.faces())
            .find(|(_, (normal, reach))| normal.dot(&(theta - centre)) > reach + 1e-13)
        {
            centre += neighbour;
        }
        centre
    }

    /// The aliases of zero whose cells may come within `radius` of θ. A ball that meets several cells crosses the faces
    /// between them, so they are found from neighbour to neighbour.
    pub fn centres_near(&self, theta: [f64; 3], radius: f64) -> Vec<[f64; 3]> {
        let may_meet = |centre: &Vector3<f64>| {
            self.faces()
                .all(|(normal, reach)| normal.dot(&(Vector3::from(theta) - centre)) <= reach + radius + 10.0 * MARGIN)
        };
        let (mut centres, mut visited) = (vec![self.centre(theta)], 0);
        while let Some(&known) = centres.get(visited) {
            for next in self.neighbours.iter().map(|neighbour| known + neighbour).filter(may_meet) {
                if centres.iter().all(|other| (other - next).norm() > 1e-6) {
                    centres.push(next);
                }
            }
            visited += 1;
        }
        centres.into_iter().map(Into::into).collect()
    }

    /// The alias of θ that is nearest to zero.
    pub fn nearest(&self, theta: [f64; 3]) -> [f64; 3] {
        (Vector3::from(theta) - self.centre(theta)).into()
    }

    /// Whether θ is low. Whole turns of its components do not count.
    pub fn contains(&self, theta: [f64; 3]) -> bool {
        let turns = self.centre(theta.map(|t| t % TAU)) / TAU;
        turns.iter().all(|turns| (turns - turns.round()).abs() < 0.5 / self.coarsening.volume() as f64)
    }

    /// A point near `theta` of the convex piece about `start` on which no θ + `offset` crosses a face.
    pub fn confined(&self, offsets: &[[f64; 3]], start: [f64; 3], theta: [f64; 3]) -> [f64; 3] {
        let mut centres: Vec<Vector3<f64>> = Vec::new();
        for offset in offsets.iter().map(|&offset| Vector3::from(offset)) {
            let centre = self.centre((Vector3::from(start) + offset).into()) - offset;
            if centres.iter().all(|known| (known - centre).norm() > 1e-6) {
                centres.push(centre);
            }
        }
        let faces: Vec<(Vector3<f64>, f64)> = self
            .faces()
            .flat_map(|(normal, reach)| centres.iter().map(move |centre| (normal, reach + normal.dot(centre) - MARGIN)))
            .collect();
        // Projections on the face that is broken most converge linearly, even in a corner.
        let mut point = Vector3::from(theta);
        for _ in 0..200 {
            let excesses = faces.iter().map(|(normal, reach)| (normal, normal.dot(&point) - reach));
            match excesses.max_by(|a, b| a.1.total_cmp(&b.1)) {
                Some((normal, excess)) if excess > 0.0 => point -= normal * (excess + MARGIN),
                _ => return point.into(),
            }
        }
        start
    }
}

/// The sums of these vectors with the factors −1, 0 and 1, but for zero.
fn sums(vectors: [Vector3<f64>; 3]) -> impl Iterator<Item = Vector3<f64>> {
    let sum = move |factors: [i32; 3]| (0..3).map(|i| vectors[i] * f64::from(factors[i] - 1)).sum::<Vector3<f64>>();
    cells([3; 3]).map(sum).filter(|sum| sum.norm() > 0.0)
}
