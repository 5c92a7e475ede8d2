//! What a file format must be able to draw.
//!
//! Plotters has whole-number coordinates, so a surface counts in small fractions of a point.

use plotters::style::{RGBAColor, RGBColor};
use plotters_backend::BackendCoord;
use tiny_skia::Transform;

use super::font::{EM, Font, Glyph};
use super::geometry::Point;

pub const UNITS_PER_POINT: f64 = 20.0;

/// At least two points. It is closed if it ends where it starts.
pub type Line = Vec<BackendCoord>;

pub trait Surface {
    /// By the non-zero rule: a hole runs against the ring around it.
    fn fill(&mut self, rings: &[Line], colour: RGBAColor);
    fn stroke(&mut self, lines: &[Line], stroke: Stroke);
    fn text(&mut self, text: &Text);
}

/// The sheet that a surface covers.
#[derive(Clone, Copy, Debug)]
pub struct Sheet {
    /// In points, as it is printed.
    pub size: Point,
    /// How much larger it is printed than it was laid out.
    pub zoom: f64,
    /// Pixels to the printed point.
    pub density: f64,
}

impl Sheet {
    /// Its size in the points of the layout.
    pub fn room(self) -> Point {
        (self.size.0 / self.zoom, self.size.1 / self.zoom)
    }

    pub fn units(self) -> Point {
        (self.room().0 * UNITS_PER_POINT, self.room().1 * UNITS_PER_POINT)
    }
}

/// Lengths are in points.
#[derive(Clone, Copy, PartialEq)]
pub struct Stroke {
    pub colour: RGBColor,
    pub width: f64,
    /// Ink and gap in turn; empty for a solid line.
    pub dash: &'static [f64],
}

/// One line of text in its place.
pub struct Text<'a> {
    pub label: &'a str,
    pub font: Font,
    pub glyphs: Vec<Glyph>,
    pub colour: RGBColor,
    /// Where the baseline starts, in units, and the unit vector along it.
    pub origin: Point,
    pub direction: Point,
}

impl Text<'_> {
    /// From the units of outlines along the baseline, with y running up, to those of the surface.
    pub fn transform(&self) -> Transform {
        let scale = self.font.size * UNITS_PER_POINT / EM;
        let (cos, sin) = ((scale * self.direction.0) as f32, (scale * self.direction.1) as f32);
        Transform::from_row(cos, sin, sin, -cos, self.origin.0 as f32, self.origin.1 as f32)
    }
}

pub fn to_units(length: f64) -> i32 {
    (length * UNITS_PER_POINT).round() as i32
}
