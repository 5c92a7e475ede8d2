//! A diagram, as plain data.

use serde::Serialize;

use super::geometry::HUGE;
use crate::report::error::{Result, require};

/// More would merge into a blot.
const MAX_POINTS: usize = 20_000;
const MAX_NOTES: usize = 400;
const MAX_LAYERS: usize = 100;

/// A drawing in the plane, without axes. It shows all of its points, and a unit is as long in x as in y.
#[derive(Clone, Debug, Default, Serialize)]
pub struct Diagram {
    pub title: String,
    /// In the order of drawing, and of the legend.
    pub layers: Vec<Layer>,
    pub notes: Vec<Note>,
}

#[derive(Clone, Debug, Serialize)]
pub struct Layer {
    /// An empty label stays out of the legend.
    pub label: String,
    pub ink: Ink,
    pub marks: Marks,
}

#[derive(Clone, Debug, Serialize)]
pub enum Marks {
    Lines(Vec<Vec<(f64, f64)>>),
    /// Outlined, and shaded so that what lies beneath shows through.
    Polygons(Vec<Vec<(f64, f64)>>),
    /// A ring is an outline that is large enough to go around another marker.
    Points {
        points: Vec<(f64, f64)>,
        shape: Shape,
        is_ring: bool,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
pub enum Ink {
    Black,
    /// For what stays in the background, such as grid lines.
    Grey,
    /// One of seven that colour-blind readers tell apart. Higher numbers start again.
    Colour(usize),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
pub enum Shape {
    Circle,
    Square,
    Diamond,
    /// Triangles that point this way.
    Up,
    Down,
    Right,
    Left,
}

/// A short label beside a point.
#[derive(Clone, Debug, Default, Serialize)]
pub struct Note {
    pub text: String,
    pub at: (f64, f64),
}

impl Diagram {
    pub(super) fn points(&self) -> impl Iterator<Item = (f64, f64)> {
        let groups = self.layers.iter().flat_map(|layer| match &layer.marks {
            Marks::Lines(groups) | Marks::Polygons(groups) => groups,
            Marks::Points { points, .. } => std::slice::from_ref(points),
        });
        groups.flatten().copied().chain(self.notes.iter().map(|note| note.at))
    }

    pub(super) fn check(&self) -> Result<()> {
        for (what, count, most) in [
            ("points", self.points().count(), MAX_POINTS),
            ("labels", self.notes.len(), MAX_NOTES),
            ("layers", self.layers.len(), MAX_LAYERS),
        ] {
            require(count <= most, || format!("a diagram takes at most {most} {what}, not {count}"))?;
        }
        let is_finite = |(x, y): (f64, f64)| x.abs() <= HUGE && y.abs() <= HUGE;
        require(self.points().all(is_finite), || "the points of a diagram must be finite and within ±1e300".into())
    }
}
