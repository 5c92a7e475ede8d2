//! Draws a contour map.

use plotters::style::text_anchor::HPos;

use super::axis::Ruler;
use super::canvas::{Canvas, PAPER};
use super::colour_scale::{Bar, ColourScale};
use super::contour::{Field, isolines};
use super::font::Paragraph;
use super::frame::{Frame, LABEL_SIZE, Margins, OVERHANG, Plot};
use super::geometry::{Polyline, Rect};
use super::panel::{Extremum, Map, Window, ascending};
use super::pen::{BOLD_BOX, DASHED_BOX, ISOLINE, STAR};
use super::ticks::{TICK_SIZE, position_label};
use crate::report::number::{trimmed, typeset};

pub struct MapPlot<'a> {
    map: &'a Map,
    frame: Frame,
    colours: Option<ColourScale>,
    bar: Option<Bar>,
}

impl<'a> MapPlot<'a> {
    pub fn new(map: &'a Map, side: f64, colours: Option<ColourScale>, has_bar: bool) -> Self {
        let x = Ruler::exact(map.x.scale, ascending(map.x_range));
        let y = Ruler::exact(map.y.scale, ascending(map.y_range));
        let mut frame = Frame::new(&map.title, (&map.x, x), (&map.y, y), (side, side));
        if let Some(extremum) = &map.extremum {
            frame.caption = Paragraph::fit(&caption(map, extremum), TICK_SIZE, side + 2.0 * OVERHANG, 3);
        }
        let bar = colours.as_ref().filter(|_| has_bar).map(|colours| Bar::new(colours, &map.colour.label, side));
        Self { map, frame, colours, bar }
    }

    fn draw_field(&self, canvas: &mut Canvas, area: Rect, colours: &ColourScale) {
        let map = self.map;
        let first = self.frame.locate(area, (map.x_range.0, map.y_range.0));
        let last = self.frame.locate(area, (map.x_range.1, map.y_range.1));
        let grid = Rect { left: first.0, bottom: first.1, right: last.0, top: last.1 };
        let on_page = |mut lines: Vec<Polyline>| {
            lines.iter_mut().flatten().for_each(|point| *point = grid.at(*point));
            lines
        };
        let mut field = Field::new(map.nx, map.ny, map.values.iter().map(|&value| colours.coordinate(value)));
        let undefined = field.patch_undefined(colours.ruler.low);
        // Each band is painted over the lower ones, so that no seam shows between two.
        canvas.fill(&[area.outline()], colours.bands[0].1);
        for &(start, colour) in &colours.bands[1..] {
            canvas.fill(&on_page(field.rings_above(colours.threshold(start))), colour);
        }
        if let Some(level) = map.isoline.map(|value| colours.ruler.scale.coordinate(value)) {
            ISOLINE.draw_cased(canvas, &on_page(isolines(&field.rings_above(colours.threshold(level)))));
        }
        canvas.fill(&on_page(undefined.rings_above(0.5)), PAPER);
    }

    fn box_outline(&self, area: Rect, Window { x, y }: Window) -> Vec<Polyline> {
        let corners = [(x.0, y.0), (x.1, y.0), (x.1, y.1), (x.0, y.1), (x.0, y.0)];
        area.clip(&corners.map(|corner| self.frame.locate(area, corner)))
    }
}

impl Plot for MapPlot<'_> {
    fn frame(&self) -> &Frame {
        &self.frame
    }

    fn margins(&self) -> Margins {
        let margins = self.frame.margins();
        Margins { right: margins.right.max(self.bar.as_ref().map_or(0.0, Bar::width)), ..margins }
    }

    fn keeps_aspect(&self) -> bool {
        true
    }

    fn draw(&self, canvas: &mut Canvas, area: Rect) {
        match &self.colours {
            Some(colours) if self.map.values.iter().any(|value| !value.is_nan()) => {
                self.draw_field(canvas, area, colours)
            }
            _ => canvas.label("undefined everywhere", area.at((0.5, 0.6)), LABEL_SIZE, HPos::Center),
        }
        if let (Some(bar), Some(colours)) = (&self.bar, &self.colours) {
            bar.draw(canvas, area, colours, self.map.isoline);
        }
        for (window, pen) in [(self.map.bold_box, BOLD_BOX), (self.map.dashed_box, DASHED_BOX)] {
            pen.draw_cased(canvas, &window.map(|window| self.box_outline(area, window)).unwrap_or_default());
        }
        self.frame.draw(canvas, area);
        let star = self.map.extremum.as_ref().map(|extremum| self.frame.locate(area, extremum.at));
        STAR.draw_markers(canvas, star.filter(|&point| area.contains(point)).as_slice());
    }
}

/// No-break spaces keep the value and the position whole when the caption wraps.
fn caption(map: &Map, Extremum { label, at, value }: &Extremum) -> String {
    // A factor of 0.99998 must not read as 1.
    let digits = if (1e-10..1e-3).contains(&(value - 1.0).abs()) { 2 - (value - 1.0).abs().log10() as i32 } else { 4 };
    let value = typeset(&trimmed(*value, digits as usize));
    let (x, y) = (position_label(map.x.scale, at.0), position_label(map.y.scale, at.1));
    format!("☆ {label}\u{a0}=\u{a0}{value} at\u{a0}({x},\u{a0}{y})")
}
