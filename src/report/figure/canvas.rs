//! The page as a drawing area of plotters, measured in points.

use std::collections::BTreeSet;
use std::convert::Infallible;

use plotters::coord::{CoordTranslate, Shift};
use plotters::drawing::{DrawingArea, DrawingAreaErrorKind, IntoDrawingArea};
use plotters::style::text_anchor::{HPos, Pos, VPos};
use plotters::style::{Color, RGBColor};
use plotters_backend::BackendCoord;

use super::backend::{Backend, Element, Lettering};
use super::font::Font;
use super::geometry::{Point, Polyline, Rect, simplified};
use super::paragraph::Paragraph;
use super::surface::{Sheet, Stroke, Surface, to_units};
use crate::report::markup::plain;

pub const INK: RGBColor = RGBColor(0, 0, 0);
pub const PAPER: RGBColor = RGBColor(255, 255, 255);

pub type Drawn<T = ()> = Result<T, DrawingAreaErrorKind<Infallible>>;

struct Points;

impl CoordTranslate for Points {
    type From = Point;

    fn translate(&self, &(x, y): &Point) -> BackendCoord {
        (to_units(x), to_units(y))
    }
}

pub struct Canvas<'a> {
    page: DrawingArea<Backend<'a>, Points>,
    /// What could not be drawn as it was asked for.
    doubts: BTreeSet<String>,
}

impl<'a> Canvas<'a> {
    pub fn new(surface: &'a mut dyn Surface, sheet: Sheet) -> Self {
        let units = (sheet.units().0.ceil() as u32, sheet.units().1.ceil() as u32);
        Self { page: Backend { surface, units }.into_drawing_area().apply_coord_spec(Points), doubts: BTreeSet::new() }
    }

    pub fn doubt(&mut self, doubt: String) {
        self.doubts.insert(doubt);
    }

    pub fn into_doubts(self) -> BTreeSet<String> {
        self.doubts
    }

    /// A part of the page for plotters to divide. It holds the points on all four edges.
    pub fn part(&self, Rect { left, top, right, bottom }: Rect) -> DrawingArea<Backend<'a>, Shift> {
        let [left, top, right, bottom] = [left, top, right, bottom].map(to_units);
        self.page.strip_coord_spec().shrink((left.max(0), top.max(0)), (right - left + 1, bottom - top + 1))
    }

    pub fn draw(&self, element: Element) -> Drawn {
        self.page.draw(&element)
    }

    /// A hole runs against the ring around it.
    pub fn fill(&self, rings: &[Polyline], colour: impl Color) -> Drawn {
        let colour = colour.to_rgba();
        self.draw(Element::new(simplified(rings), move |surface, rings| surface.fill(rings, colour)))
    }

    pub fn stroke(&self, lines: &[Polyline], colour: RGBColor, width: f64) -> Drawn {
        let stroke = Stroke { colour, width, dash: &[] };
        self.draw(Element::new(simplified(lines), move |surface, lines| surface.stroke(lines, stroke)))
    }

    pub fn write(&self, lines: String, at: Point, lettering: Lettering) -> Drawn {
        self.draw(Element::new(vec![vec![at]], move |surface, at| lettering.write(surface, &lines, at[0][0])))
    }

    /// One line of text, centred on a point.
    pub fn label(&self, text: &str, at: Point, font: Font) -> Drawn {
        let anchor = Pos::new(HPos::Center, VPos::Center);
        self.write(text.into(), at, Lettering { font, colour: INK, anchor, direction: (1.0, 0.0) })
    }

    /// Lines that run down from a point.
    pub fn paragraph(&mut self, paragraph: &Paragraph, top: Point, anchor: HPos) -> Drawn {
        let (lines, anchor) = (self.lines_of(paragraph), Pos::new(anchor, VPos::Top));
        self.write(lines, top, Lettering { font: paragraph.font, colour: INK, anchor, direction: (1.0, 0.0) })
    }

    /// Centred lines that read upwards and run rightwards from a point.
    pub fn upright_paragraph(&mut self, paragraph: &Paragraph, left: Point) -> Drawn {
        let (lines, anchor) = (self.lines_of(paragraph), Pos::new(HPos::Center, VPos::Top));
        self.write(lines, left, Lettering { font: paragraph.font, colour: INK, anchor, direction: (0.0, -1.0) })
    }

    /// The text of a paragraph that is about to be drawn. One that was cut short is added to the doubts.
    pub fn lines_of(&mut self, paragraph: &Paragraph) -> String {
        if paragraph.is_cut {
            let start: String = plain(&paragraph.lines[0]).chars().take(30).collect();
            self.doubt(format!("the text that begins `{start}` is too long for its place, and is cut short"));
        }
        paragraph.lines.join("\n")
    }
}
