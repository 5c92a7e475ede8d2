//! The samples of a map in their places on the page.

use super::frame::Frame;
use super::geometry::{Point, Polyline, Rect};
use super::panel::Map;

pub struct Samples<'a> {
    values: &'a [f64],
    /// Of the columns and of the rows. Each list rises or falls.
    xs: Vec<f64>,
    ys: Vec<f64>,
}

impl<'a> Samples<'a> {
    pub fn new(map: &'a Map, frame: &Frame, area: Rect) -> Self {
        let [xs, ys] = map.sample_values();
        Self {
            values: &map.values,
            xs: xs.iter().map(|&x| area.at((frame.x.ruler.fraction(x), 0.0)).0).collect(),
            ys: ys.iter().map(|&y| area.at((0.0, frame.y.ruler.fraction(y))).1).collect(),
        }
    }

    /// Lines in the unit square, in which the samples are equally spaced, on the page.
    pub fn on_page(&self, mut lines: Vec<Polyline>) -> Vec<Polyline> {
        for (x, y) in lines.iter_mut().flatten() {
            (*x, *y) = (interpolated(&self.xs, *x), interpolated(&self.ys, *y));
        }
        lines
    }

    pub fn value_near(&self, (x, y): Point) -> f64 {
        self.values[nearest(&self.ys, y) * self.xs.len() + nearest(&self.xs, x)]
    }

    /// Rectangles that cover all points whose nearest sample is of a kind.
    pub fn cells(&self, is_kind: fn(f64) -> bool) -> Vec<Polyline> {
        let edge = |places: &[f64], k: usize| 0.5 * (places[k.saturating_sub(1)] + places[k.min(places.len() - 1)]);
        let corner = |i: usize, j: usize| (edge(&self.xs, i), edge(&self.ys, j));
        let mut rectangles = Vec::new();
        for (j, row) in self.values.chunks(self.xs.len()).enumerate() {
            let mut i = 0;
            for run in row.chunk_by(|&a, &b| is_kind(a) == is_kind(b)) {
                if is_kind(run[0]) {
                    rectangles.extend(Rect::around(&[corner(i, j), corner(i + run.len(), j + 1)]).map(Rect::outline));
                }
                i += run.len();
            }
        }
        rectangles
    }
}

/// The place at this fraction of the way from the first sample to the last.
fn interpolated(places: &[f64], fraction: f64) -> f64 {
    let position = fraction * (places.len() - 1) as f64;
    let before = (position as usize).min(places.len() - 2);
    places[before] + (position - before as f64) * (places[before + 1] - places[before])
}

fn nearest(places: &[f64], to: f64) -> usize {
    let sign = (places[1] - places[0]).signum();
    let after = places.partition_point(|place| sign * (place - to) < 0.0).clamp(1, places.len() - 1);
    after - usize::from((places[after - 1] - to).abs() < (places[after] - to).abs())
}
