//! Rectangles, and clipping and thinning of polylines.

pub type Point = (f64, f64);
pub type Polyline = Vec<Point>;
/// The ends of an interval.
pub type Range = (f64, f64);

/// Larger magnitudes count as infinite, so that differences of values cannot overflow.
pub const HUGE: f64 = 1e300;
/// A deviation too small to see in print.
const TOLERANCE: f64 = 0.04;

#[derive(Clone, Copy, Debug, Default)]
pub struct Rect {
    pub left: f64,
    pub top: f64,
    pub right: f64,
    pub bottom: f64,
}

impl Rect {
    pub fn new((left, top): Point, (width, height): Point) -> Self {
        Self { left, top, right: left + width, bottom: top + height }
    }

    /// The smallest that holds the points, if there are any.
    pub fn around(points: &[Point]) -> Option<Self> {
        let (left, right) = extent(points.iter().map(|point| point.0))?;
        let (top, bottom) = extent(points.iter().map(|point| point.1))?;
        Some(Self { left, top, right, bottom })
    }

    pub fn width(self) -> f64 {
        self.right - self.left
    }

    pub fn height(self) -> f64 {
        self.bottom - self.top
    }

    pub fn centre(self) -> Point {
        self.at((0.5, 0.5))
    }

    /// The point at these fractions of the width and height, from the bottom left.
    pub fn at(self, (x, y): Point) -> Point {
        (self.left + x * self.width(), self.bottom - y * self.height())
    }

    pub fn grown(self, by: f64) -> Self {
        Self { left: self.left - by, top: self.top - by, right: self.right + by, bottom: self.bottom + by }
    }

    /// Whether the point is inside or on the edge, give or take rounding.
    pub fn contains(self, (x, y): Point) -> bool {
        let rect = self.grown(1e-6);
        (rect.left..=rect.right).contains(&x) && (rect.top..=rect.bottom).contains(&y)
    }

    /// The area that both cover.
    pub fn overlap(self, other: Self) -> f64 {
        let width = self.right.min(other.right) - self.left.max(other.left);
        let height = self.bottom.min(other.bottom) - self.top.max(other.top);
        width.max(0.0) * height.max(0.0)
    }

    pub fn outline(self) -> Polyline {
        let Self { left, top, right, bottom } = self;
        vec![(left, top), (right, top), (right, bottom), (left, bottom), (left, top)]
    }

    /// The parts of a line that lie inside. A point that is not finite leaves a gap.
    pub fn clip(self, line: &[Point]) -> Vec<Polyline> {
        let mut parts: Vec<Polyline> = Vec::new();
        for (from, to) in line.windows(2).filter_map(|pair| self.clip_segment(pair[0], pair[1])) {
            match parts.last_mut() {
                Some(part) if part.last() == Some(&from) => part.push(to),
                _ => parts.push(vec![from, to]),
            }
        }
        parts
    }

    /// Cuts at one side after another. A cut lands exactly on its side, however far away the end was.
    pub fn clip_segment(self, mut from: Point, mut to: Point) -> Option<(Point, Point)> {
        if !(from.0 - to.0 + from.1 - to.1).is_finite() {
            return None;
        }
        let rect = self.grown(1e-6);
        for sides in [[(rect.left, -1.0), (rect.right, 1.0)], [(rect.top, -1.0), (rect.bottom, 1.0)]] {
            for (side, outward) in sides {
                let cut = |inner: Point, outer: Point| {
                    (side, inner.1 + (side - inner.0) / (outer.0 - inner.0) * (outer.1 - inner.1))
                };
                match ((from.0 - side) * outward > 0.0, (to.0 - side) * outward > 0.0) {
                    (true, true) => return None,
                    (true, false) => from = cut(to, from),
                    (false, true) => to = cut(from, to),
                    (false, false) => {}
                }
            }
            (from, to) = ((from.1, from.0), (to.1, to.0));
        }
        Some((from, to))
    }
}

/// The least and the greatest of the finite values.
pub fn extent(values: impl Iterator<Item = f64>) -> Option<Range> {
    let finite = values.filter(|value| value.is_finite());
    let (low, high) = finite.fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), x| (low.min(x), high.max(x)));
    (low <= high).then_some((low, high))
}

pub fn distance(a: Point, b: Point) -> f64 {
    ((a.0 - b.0).powi(2) + (a.1 - b.1).powi(2)).sqrt()
}

pub fn length(line: impl Iterator<Item = Point> + Clone) -> f64 {
    line.clone().zip(line.skip(1)).map(|(from, to)| distance(from, to)).sum()
}

pub fn between(a: Point, b: Point, fraction: f64) -> Point {
    (a.0 + fraction * (b.0 - a.0), a.1 + fraction * (b.1 - a.1))
}

/// Positive if the ring turns from x towards y.
pub fn signed_area(ring: &[Point]) -> f64 {
    ring.windows(2).map(|pair| 0.5 * (pair[0].0 * pair[1].1 - pair[1].0 * pair[0].1)).sum()
}

/// The outline of a polygon, running the same way round as that of a [`Rect`].
pub fn closed(corners: &[Point]) -> Polyline {
    let mut ring = Vec::from_iter(corners.iter().chain(corners.first()).copied());
    if signed_area(&ring) < 0.0 {
        ring.reverse();
    }
    ring
}

/// Whether a ray from the point crosses the polygon's edges an odd number of times.
pub fn encloses(corners: &[Point], (x, y): Point) -> bool {
    let crosses = |&(&a, &b): &(&Point, &Point)| (a.1 > y) != (b.1 > y) && x < between(a, b, (y - a.1) / (b.1 - a.1)).0;
    corners.iter().zip(corners.iter().cycle().skip(1)).filter(crosses).count() % 2 == 1
}

/// Drops the points that make no visible difference (Douglas–Peucker), and lines of one point.
pub fn simplified(lines: &[Polyline]) -> Vec<Polyline> {
    // Short stretches bound the quadratic worst case and the depth of the recursion.
    const STRETCH: usize = 256;
    let simplify = |line: &Polyline| {
        let mut kept = vec![line[0]];
        for start in (0..line.len() - 1).step_by(STRETCH) {
            keep_corners(&line[start..line.len().min(start + STRETCH + 1)], &mut kept);
        }
        kept
    };
    lines.iter().filter(|line| line.len() > 1).map(simplify).collect()
}

fn keep_corners(line: &[Point], kept: &mut Polyline) {
    let (first, last) = (line[0], line[line.len() - 1]);
    let chord = (last.0 - first.0, last.1 - first.1);
    let squared_length = (chord.0 * chord.0 + chord.1 * chord.1).max(f64::MIN_POSITIVE);
    let deviation = |point: Point| {
        let along = ((point.0 - first.0) * chord.0 + (point.1 - first.1) * chord.1) / squared_length;
        distance(point, between(first, last, along.clamp(0.0, 1.0)))
    };
    match (1..line.len() - 1).map(|index| (index, deviation(line[index]))).max_by(|a, b| a.1.total_cmp(&b.1)) {
        Some((corner, deviation)) if deviation > TOLERANCE => {
            keep_corners(&line[..=corner], kept);
            keep_corners(&line[corner..], kept);
        }
        _ => kept.push(last),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn clipping_cuts_at_the_edge_and_breaks_at_nan() {
        let line = [(0.0, 0.0), (2.0, 20.0), (4.0, 0.0), (5.0, f64::NAN), (6.0, 1.0), (6.0, 1e200)];
        let parts = Rect::new((0.0, 0.0), (10.0, 10.0)).clip(&line);
        let expected = [(0.0, 0.0), (1.0, 10.0), (3.0, 10.0), (4.0, 0.0), (6.0, 1.0), (6.0, 10.0)];
        assert_eq!(parts.len(), 3);
        assert!(parts.concat().into_iter().zip(expected).all(|(a, b)| distance(a, b) < 1e-5));
    }

    #[test]
    fn thinning_keeps_corners() {
        let line = vec![(0.0, 0.0), (1.0, 0.0), (2.0, 0.0), (2.0, 4.0)];
        assert_eq!(simplified(&[line]), [[(0.0, 0.0), (2.0, 0.0), (2.0, 4.0)]]);
    }
}
