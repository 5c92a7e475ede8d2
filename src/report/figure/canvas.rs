//! The drawing as a list of shapes, and its replay through plotters.

use std::io;

use plotters::prelude::{
    Color, FontTransform, IntoDrawingArea, IntoFont, PathElement, Polygon, RGBAColor, RGBColor, Text,
};
use plotters::style::text_anchor::{HPos, Pos, VPos};
use plotters_backend::BackendCoord;

use super::backend::{Backend, PEN_UP, Surface, UNITS_PER_POINT};
use super::font::{LINE_HEIGHT, Paragraph};
use super::geometry::{Point, Polyline, simplified};
use crate::report::Result;

pub const INK: RGBColor = RGBColor(0, 0, 0);
pub const PAPER: RGBColor = RGBColor(255, 255, 255);

enum Shape {
    Fill { rings: Vec<BackendCoord>, colour: RGBAColor },
    Stroke { lines: Vec<BackendCoord>, colour: RGBColor, width: f64 },
    Label { text: String, at: BackendCoord, size: f64, anchor: HPos, turn: FontTransform },
}

pub struct Canvas {
    /// The page in points.
    pub size: Point,
    pub pixels: (u32, u32),
    shapes: Vec<Shape>,
}

impl Canvas {
    pub fn new(size: Point, pixels: (u32, u32)) -> Self {
        Self { size, pixels, shapes: Vec::new() }
    }

    /// The page in the backend's units.
    pub fn units(&self) -> (u32, u32) {
        let (width, height) = to_units(self.size);
        (width as u32, height as u32)
    }

    /// Fills by the non-zero rule: a hole runs against the ring around it.
    pub fn fill(&mut self, rings: &[Polyline], colour: impl Color) {
        self.shapes.push(Shape::Fill { rings: to_path(rings), colour: colour.to_rgba() });
    }

    pub fn stroke(&mut self, lines: &[Polyline], colour: RGBColor, width: f64) {
        self.shapes.push(Shape::Stroke { lines: to_path(lines), colour, width });
    }

    /// One line of text whose digits are centred on the height of `at`.
    pub fn label(&mut self, text: &str, (x, y): Point, size: f64, anchor: HPos) {
        let at = to_units((x, y + 0.36 * size));
        self.shapes.push(Shape::Label { text: text.into(), at, size, anchor, turn: FontTransform::None });
    }

    /// Lines that run down from `top`.
    pub fn paragraph(&mut self, paragraph: &Paragraph, (x, top): Point, anchor: HPos) {
        for (index, line) in paragraph.lines.iter().enumerate().filter(|(_, line)| !line.is_empty()) {
            self.label(line, (x, top + (index as f64 + 0.5) * paragraph.size * LINE_HEIGHT), paragraph.size, anchor);
        }
    }

    /// Centred lines that read upwards and run rightwards from `left`.
    pub fn upright_paragraph(&mut self, paragraph: &Paragraph, (left, y): Point) {
        let size = paragraph.size;
        for (index, line) in paragraph.lines.iter().enumerate() {
            let at = to_units((left + ((index as f64 + 0.5) * LINE_HEIGHT + 0.36) * size, y));
            let (anchor, turn) = (HPos::Center, FontTransform::Rotate270);
            self.shapes.push(Shape::Label { text: line.clone(), at, size, anchor, turn });
        }
    }

    pub fn labels(&self) -> impl Iterator<Item = &str> {
        self.shapes
            .iter()
            .filter_map(|shape| if let Shape::Label { text, .. } = shape { Some(text.as_str()) } else { None })
    }

    pub fn replay(&self, surface: &mut impl Surface) -> Result<()> {
        let area = Backend { surface, units: self.units() }.into_drawing_area();
        for shape in &self.shapes {
            let drawn = match shape {
                Shape::Fill { rings, colour } => area.draw(&Polygon::new(rings.as_slice(), colour)),
                Shape::Stroke { lines, colour, width } => {
                    let style = colour.stroke_width((width * UNITS_PER_POINT).round() as u32);
                    area.draw(&PathElement::new(lines.as_slice(), style))
                }
                Shape::Label { text, at, size, anchor, turn } => {
                    let font = ("sans-serif", size * UNITS_PER_POINT).into_font().transform(turn.clone());
                    area.draw(&Text::new(text.as_str(), *at, font.color(&INK).pos(Pos::new(*anchor, VPos::Bottom))))
                }
            };
            drawn.map_err(|error| io::Error::other(error.to_string()))?;
        }
        Ok(())
    }
}

fn to_units((x, y): Point) -> BackendCoord {
    ((x * UNITS_PER_POINT).round() as i32, (y * UNITS_PER_POINT).round() as i32)
}

fn to_path(lines: &[Polyline]) -> Vec<BackendCoord> {
    let mut path: Vec<_> =
        lines.iter().flat_map(|line| simplified(line).into_iter().map(to_units).chain([PEN_UP])).collect();
    path.dedup();
    path
}
