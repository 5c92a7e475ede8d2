//! Draws a contour map.

use plotters::style::text_anchor::HPos;

use super::axis::Ruler;
use super::canvas::{Canvas, INK, PAPER};
use super::colour_scale::{Bar, ColourScale};
use super::contour::{Field, isolines};
use super::frame::{Frame, LABEL_SIZE, Margins, Plot, RULE_WIDTH};
use super::geometry::{Point, Polyline, Rect, closed};
use super::panel::{Map, Window, ascending};
use super::pen::{BOLD_BOX, DASHED_BOX, ISOLINE, LEADER, STAR, STAR_RADIUS};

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
        // It is as high as a square one, unless that would make it more than half as wide again.
        let aspect = if map.equal_aspect { x.span() / y.span() } else { 1.0 };
        let height = side * (1.5 / aspect).min(1.0);
        let frame = Frame::new((&map.x, x), (&map.y, y), (aspect * height, height));
        let bar = colours.as_ref().filter(|_| has_bar).map(|colours| Bar::new(colours, &map.colour.label, height));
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

    fn draw_star(&self, canvas: &mut Canvas, area: Rect) {
        let point = self.map.extremum.as_ref().map(|extremum| self.frame.locate(area, extremum.at));
        let Some(point) = point.filter(|&point| area.contains(point)) else { return };
        let zoom = self.map.dashed_box.and_then(|window| Rect::around(&self.box_outline(area, window).concat()));
        let place = star_place(point, zoom, area);
        if place != point {
            LEADER.draw_cased(canvas, &[vec![place, point]]);
        }
        STAR.draw_markers(canvas, &[place]);
    }

    /// Paints over what lies outside the region.
    fn draw_region(&self, canvas: &mut Canvas, area: Rect) {
        let Some(region) = &self.map.region else { return };
        let mut hole = self.on_page(area, region);
        hole.reverse();
        canvas.fill(&[area.grown(0.5 * RULE_WIDTH).outline(), hole.clone()], PAPER);
        canvas.stroke(&[hole], INK, RULE_WIDTH);
    }

    fn on_page(&self, area: Rect, corners: &[Point]) -> Polyline {
        closed(&Vec::from_iter(corners.iter().map(|&corner| self.frame.locate(area, corner))))
    }

    fn box_outline(&self, area: Rect, Window { x, y }: Window) -> Vec<Polyline> {
        area.clip(&self.on_page(area, &[(x.0, y.0), (x.1, y.0), (x.1, y.1), (x.0, y.1)]))
    }
}

impl Plot for MapPlot<'_> {
    fn size(&self) -> Point {
        self.frame.size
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
            Some(colours) if self.map.shown_values().any(|value| !value.is_nan()) => {
                self.draw_field(canvas, area, colours)
            }
            _ => canvas.label("undefined everywhere", area.at((0.5, 0.6)), LABEL_SIZE, HPos::Center),
        }
        self.draw_region(canvas, area);
        if let (Some(bar), Some(colours)) = (&self.bar, &self.colours) {
            bar.draw(canvas, area, colours, self.map.isoline);
        }
        let outlines = self.map.outlines.iter().flat_map(|corners| area.clip(&self.on_page(area, corners)));
        BOLD_BOX.draw_cased(canvas, &Vec::from_iter(outlines));
        for (window, pen) in [(self.map.bold_box, BOLD_BOX), (self.map.dashed_box, DASHED_BOX)] {
            pen.draw_cased(canvas, &window.map(|window| self.box_outline(area, window)).unwrap_or_default());
        }
        self.frame.draw(canvas, area);
        self.draw_star(canvas, area);
    }
}

/// Where the star for `point` goes: on it, or diagonally beside the `zoom` box if it would hide much of that.
fn star_place(point: Point, zoom: Option<Rect>, area: Rect) -> Point {
    let is_hidden = |zoom: &Rect| zoom.width().min(zoom.height()) < 5.0 * STAR_RADIUS;
    let Some(around) =
        zoom.filter(is_hidden).map(|zoom| zoom.grown(STAR_RADIUS)).filter(|around| around.contains(point))
    else {
        return point;
    };
    let beyond = |(x, y): Point| {
        let place = |step: i32| (point.0 + f64::from(step) * x, point.1 + f64::from(step) * y);
        (1..).map(place).find(|&place| !around.grown(0.6 * STAR_RADIUS).contains(place))
    };
    let places = [(-1.0, -1.0), (1.0, -1.0), (1.0, 1.0), (-1.0, 1.0)].into_iter().filter_map(beyond);
    places.min_by_key(|&place| !area.grown(-STAR_RADIUS).contains(place)).unwrap_or(point)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_star_leaves_a_small_box_only_and_stays_on_the_map() {
        let area = Rect::new((0.0, 0.0), (100.0, 100.0));
        for corner in [(0.0, 0.0), (50.0, 50.0), (93.0, 0.0), (0.0, 93.0), (93.0, 93.0)] {
            let zoom = Rect::new(corner, (7.0, 7.0));
            let place = star_place(zoom.centre(), Some(zoom), area);
            assert!(!zoom.grown(STAR_RADIUS).contains(place) && area.grown(-STAR_RADIUS).contains(place));
            assert_eq!(star_place((30.0, 30.0), Some(zoom), area), (30.0, 30.0));
        }
        assert_eq!(star_place((50.0, 50.0), Some(area.grown(-30.0)), area), (50.0, 50.0));
    }
}
