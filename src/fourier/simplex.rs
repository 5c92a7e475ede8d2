//! The Nelder-Mead method for a maximum, turned inside out so that several can share a batch of evaluations.
//!
//! It needs no derivatives, and its simplex stretches along a ridge however thin that is.

/// Ask for the [`trial`](Self::trial) point, and [`tell`](Self::tell) its value. Only the first `dimension` of
/// the `N` coordinates are used.
#[derive(Clone, Debug)]
pub(crate) struct Simplex<const N: usize> {
    /// Points with their values; best first, once all are known.
    vertices: Vec<([f64; N], f64)>,
    stage: Stage<N>,
    /// The first point that it had.
    pub origin: [f64; N],
}

#[derive(Clone, Copy, Debug)]
enum Stage<const N: usize> {
    /// This vertex and those after it have no value yet.
    Filling(usize),
    Reflecting,
    /// These two remember the reflected point and its value.
    Expanding([f64; N], f64),
    Contracting([f64; N], f64),
}

impl<const N: usize> Simplex<N> {
    pub fn new(points: impl IntoIterator<Item = [f64; N]>) -> Self {
        let vertices: Vec<([f64; N], f64)> = points.into_iter().map(|point| (point, f64::NEG_INFINITY)).collect();
        Self { origin: vertices[0].0, vertices, stage: Stage::Filling(0) }
    }

    /// `start`, and a step from it along each axis.
    pub fn around(start: [f64; N], steps: &[f64]) -> Self {
        let stepped = |axis: usize| std::array::from_fn(|k| if k == axis { start[k] + steps[k] } else { start[k] });
        Self::new([start].into_iter().chain((0..steps.len()).map(stepped)))
    }

    pub fn best(&self) -> ([f64; N], f64) {
        self.vertices.iter().fold(self.vertices[0], |best, &vertex| if vertex.1 > best.1 { vertex } else { best })
    }

    fn worst(&self) -> ([f64; N], f64) {
        self.vertices[self.vertices.len() - 1]
    }

    /// From the worst value at a vertex to the best; infinite while one is unknown.
    pub fn spread(&self) -> f64 {
        self.best().1 - self.vertices.iter().fold(f64::INFINITY, |worst, vertex| worst.min(vertex.1))
    }

    /// Whether the values at the vertices agree to the relative `tolerance`.
    pub fn has_settled(&self, tolerance: f64) -> bool {
        let (best, worst) = (self.vertices[0].1, self.worst().1);
        matches!(self.stage, Stage::Reflecting) && (best == worst || best - worst <= tolerance * best.abs() + 1e-15)
    }

    /// The point `factor` times as far beyond the centre of the other vertices as the worst one is before it.
    fn beyond(&self, factor: f64) -> [f64; N] {
        let others = &self.vertices[..self.vertices.len() - 1];
        std::array::from_fn(|k| {
            let centre = others.iter().map(|vertex| vertex.0[k]).sum::<f64>() / others.len() as f64;
            centre + factor * (centre - self.worst().0[k])
        })
    }

    pub fn trial(&self) -> [f64; N] {
        match self.stage {
            Stage::Filling(vertex) => self.vertices[vertex].0,
            Stage::Reflecting => self.beyond(1.0),
            Stage::Expanding(..) => self.beyond(2.0),
            Stage::Contracting(_, reflected) => self.beyond(if reflected > self.worst().1 { 0.5 } else { -0.5 }),
        }
    }

    /// NaN counts as the lowest value.
    pub fn tell(&mut self, value: f64) {
        let (point, last) = (self.trial(), self.vertices.len() - 1);
        let value = if value.is_nan() { f64::NEG_INFINITY } else { value };
        self.stage = match self.stage {
            Stage::Filling(vertex) if vertex < last => {
                self.vertices[vertex].1 = value;
                Stage::Filling(vertex + 1)
            }
            Stage::Reflecting if value > self.vertices[0].1 => Stage::Expanding(point, value),
            Stage::Reflecting if value <= self.vertices[last - 1].1 => Stage::Contracting(point, value),
            Stage::Expanding(reflected, reached) if reached >= value => self.replace_worst(reflected, reached),
            Stage::Contracting(_, reflected) if value < reflected || value <= self.worst().1 => self.shrink(),
            _ => self.replace_worst(point, value),
        };
    }

    fn replace_worst(&mut self, point: [f64; N], value: f64) -> Stage<N> {
        self.vertices.pop();
        self.vertices.push((point, value));
        self.vertices.sort_by(|a, b| b.1.total_cmp(&a.1));
        Stage::Reflecting
    }

    fn shrink(&mut self) -> Stage<N> {
        let best = self.vertices[0].0;
        for vertex in &mut self.vertices[1..] {
            *vertex = (std::array::from_fn(|k| 0.5 * (best[k] + vertex.0[k])), f64::NEG_INFINITY);
        }
        Stage::Filling(1)
    }
}
