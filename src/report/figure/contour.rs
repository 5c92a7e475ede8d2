//! The regions where a sampled field exceeds a level, by marching squares.

use super::geometry::{Point, Polyline, between};

/// Finer grids are reduced to this many samples a side, which is beyond what print resolves.
const MAX_SAMPLES: usize = 1025;

/// Samples inside a border of −∞, which closes every contour along the edge of the grid.
#[derive(Clone)]
pub struct Field {
    /// Both counts include the border.
    columns: usize,
    rows: usize,
    values: Vec<f64>,
}

impl Field {
    /// Where samples are merged the largest is kept, so that a thin ridge survives.
    pub fn new(nx: usize, ny: usize, values: impl Iterator<Item = f64>) -> Self {
        let (columns, rows) = (nx.min(MAX_SAMPLES) + 2, ny.min(MAX_SAMPLES) + 2);
        let mut field = Self { columns, rows, values: vec![f64::NEG_INFINITY; columns * rows] };
        field.values.chunks_mut(columns).skip(1).take(rows - 2).for_each(|row| row[1..columns - 1].fill(f64::NAN));
        let nearest = |index: usize, from: usize, to: usize| 1 + (index * (to - 3) + (from - 1) / 2) / (from - 1);
        for (index, value) in values.enumerate() {
            let merged = &mut field.values[nearest(index / nx, ny, rows) * columns + nearest(index % nx, nx, columns)];
            *merged = merged.max(value);
        }
        field
    }

    /// Gives each NaN the mean of its neighbours, or else `fallback`, so that contours pass it undisturbed.
    /// Returns a field that is 1 at those points and 0 elsewhere.
    pub fn patch_undefined(&mut self, fallback: f64) -> Self {
        let (mut undefined, original, up) = (self.clone(), self.values.clone(), self.columns);
        for (index, value) in original.iter().enumerate().filter(|(_, value)| !value.is_infinite()) {
            undefined.values[index] = f64::from(value.is_nan());
            if value.is_nan() {
                let around = [1, up - 1, up, up + 1].into_iter().flat_map(|step| [index - step, index + step]);
                self.values[index] = mean(around.map(|neighbour| original[neighbour])).unwrap_or(fallback);
            }
        }
        undefined
    }

    /// Closed rings in the unit square, each with the values above `level` on its left.
    pub fn rings_above(&self, level: f64) -> Vec<Polyline> {
        let above: Vec<bool> = self.values.iter().map(|&value| value > level).collect();
        let mut visited = vec![false; above.len()];
        let mut rings = Vec::new();
        // Every ring has a place where it goes up between two neighbours in a row.
        for start in 0..above.len() - 1 {
            if !(above[start] & !above[start + 1]) || visited[start] {
                continue;
            }
            let (mut inside, mut outside, mut ring) = (start, start + 1, Vec::new());
            loop {
                ring.push(self.crossing(inside, outside, level));
                if outside == inside + 1 && std::mem::replace(&mut visited[inside], true) {
                    break;
                }
                let ahead = self.quarter_turn(outside as isize - inside as isize);
                let (left, right) = (inside.wrapping_add_signed(ahead), outside.wrapping_add_signed(ahead));
                match (above[left], above[right]) {
                    (true, false) => (inside, outside) = (left, right),
                    (true, true) => inside = right,
                    (false, true) if self.is_ridge([inside, outside, left, right]) => inside = right,
                    (false, _) => outside = left,
                }
            }
            rings.push(ring);
        }
        rings
    }

    /// The step between neighbours, turned anticlockwise.
    fn quarter_turn(&self, step: isize) -> isize {
        if step.abs() == 1 { step * self.columns as isize } else { -step.signum() }
    }

    /// Whether a saddle cell's high diagonal stands out more from the 4×4 samples around than its low one.
    ///
    /// Joining the diagonal that stands out keeps a ridge or a valley one sample wide from falling into beads.
    fn is_ridge(&self, mut corners: [usize; 4]) -> bool {
        // Both passes through the cell must round alike, or a ring would not close.
        corners.sort_unstable();
        let first = corners[0] - self.columns - 1;
        let around = (0..16).map(|k| self.values[first + k / 4 * self.columns + k % 4]);
        mean(corners.into_iter().map(|corner| self.values[corner])) >= mean(around)
    }

    fn crossing(&self, inside: usize, outside: usize, level: f64) -> Point {
        let position = |index: usize| {
            let fraction = |index: usize, count: usize| (index as f64 - 1.0) / (count - 3) as f64;
            (fraction(index % self.columns, self.columns), fraction(index / self.columns, self.rows))
        };
        let (high, low) = (self.values[inside], self.values[outside]);
        between(position(inside), position(outside), (high - level) / (high - low))
    }
}

/// The mean of the finite values.
fn mean(values: impl Iterator<Item = f64>) -> Option<f64> {
    let finite = values.filter(|value| value.is_finite());
    let (sum, count) = finite.fold((0.0, 0.0), |(sum, count), value| (sum + value, count + 1.0));
    (count > 0.0).then(|| sum / count)
}

/// The stretches of the rings that do not merely follow the edge of the unit square.
pub fn isolines(rings: &[Polyline]) -> Vec<Polyline> {
    let on_edge = |a: f64, b: f64| a == b && (a == 0.0 || a == 1.0);
    let mut lines = Vec::new();
    for ring in rings {
        let stretches = ring.chunk_by(|a, b| !on_edge(a.0, b.0) && !on_edge(a.1, b.1));
        let mut stretches: Vec<Polyline> = stretches.map(<[Point]>::to_vec).collect();
        // The last stretch goes on in the first.
        if stretches.len() > 1 {
            let first = stretches.remove(0);
            stretches.last_mut().into_iter().for_each(|last| last.extend(&first[1..]));
        }
        lines.extend(stretches.into_iter().filter(|stretch| stretch.len() > 1));
    }
    lines
}

#[cfg(test)]
mod tests {
    use super::*;

    fn field(n: usize, value: impl Fn(usize, usize) -> f64) -> Field {
        Field::new(n, n, (0..n * n).map(|index| value(index % n, index / n)))
    }

    fn area(rings: &[Polyline]) -> f64 {
        rings.iter().map(|ring| super::super::geometry::signed_area(ring)).sum()
    }

    #[test]
    fn a_ramp_is_cut_at_the_right_place_despite_a_nan() {
        let mut ramp = field(5, |i, j| if (i, j) == (1, 2) { f64::NAN } else { i as f64 / 4.0 });
        let undefined = ramp.patch_undefined(0.0);
        let rings = ramp.rings_above(0.3);
        assert!((area(&rings) - 0.7).abs() < 1e-12);
        assert!(isolines(&rings).concat().iter().all(|point| (point.0 - 0.3).abs() < 1e-12));
        assert!((area(&undefined.rings_above(0.5)) - 0.5 / 16.0).abs() < 1e-12);
    }

    #[test]
    fn holes_run_backwards() {
        let rings = field(3, |i, j| f64::from((i, j) != (1, 1))).rings_above(0.5);
        assert_eq!((rings.len(), area(&rings)), (2, 0.875));
    }

    #[test]
    fn thin_ridges_and_valleys_stay_whole() {
        assert_eq!(field(9, |i, j| f64::from(i == j)).rings_above(0.9).len(), 1);
        assert_eq!(field(9, |i, j| f64::from(i + j != 8)).rings_above(0.1).len(), 2);
        assert_eq!(field(1500, |i, _| f64::from(i == 701)).rings_above(0.9).len(), 1);
    }
}
