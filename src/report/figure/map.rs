//! Draws a contour map.

use plotters::style::RGBColor;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::axis::Ruler;
use super::backend::Lettering;
use super::canvas::{Canvas, Drawn, INK, PAPER};
use super::colour_bar::{Bar, BarPlace};
use super::colour_scale::ColourScale;
use super::contour::{Field, isolines};
use super::crests::levelled;
use super::font::Fonts;
use super::frame::{Frame, Gauge, Margins, Plot, RULE_WIDTH, Side};
use super::geometry::{Point, Polyline, Rect, closed, encloses, length, signed_area, simplified};
use super::inline::{Inline, Isolines, Need, Room, interrupted};
use super::legend::{Entry, Legend};
use super::page::Contours;
use super::panel::{Map, Scale, Window, ascending};
use super::pen::{BOLD_BOX, DASHED_BOX, FAILED, LEADER, Pen, STAR, STAR_RADIUS, UNBOUNDED};
use super::samples::Samples;
use super::ticks::{level_label, power_label};
use crate::report::markup::plain;

type IsKind = fn(f64) -> bool;

/// The length of a ring.
const PINHOLE: f64 = 6.0;
const BOLD_LEVEL: RGBColor = RGBColor(215, 25, 28);
/// The cells that [`Map::marks_gaps`] shows, and how each kind is known.
const GAPS: [(Entry, IsKind); 2] = [((UNBOUNDED, "unbounded"), f64::is_infinite), ((FAILED, "failed"), f64::is_nan)];

/// How a map is coloured and keyed.
pub struct Colouring<'a> {
    pub contours: Contours,
    /// `None` if no value is defined.
    pub scale: Option<ColourScale>,
    /// Its place and its label.
    pub bar: Option<(BarPlace, &'a str)>,
}

pub struct MapPlot<'a> {
    map: &'a Map,
    frame: Frame,
    contours: Contours,
    colours: Option<ColourScale>,
    bar: Option<Bar>,
    legend: Legend,
    fonts: Fonts,
}

pub fn rulers(map: &Map) -> [Ruler; 2] {
    [Ruler::exact(map.x.scale, ascending(map.x_range)), Ruler::exact(map.y.scale, ascending(map.y_range))]
}

/// What the map's legend says.
pub fn entries(map: &Map) -> Vec<Entry<'static>> {
    let occurring = GAPS.into_iter().filter(|gap| map.marks_gaps && map.values.iter().copied().any(gap.1));
    occurring.map(|gap| gap.0).collect()
}

impl<'a> MapPlot<'a> {
    /// `entries` are for its own legend.
    pub fn new(map: &'a Map, sides: [Side; 2], colouring: Colouring, entries: &[Entry], gauge: Gauge) -> Self {
        let (Colouring { contours, scale, bar }, fonts) = (colouring, gauge.fonts);
        // It is as high as a square one, unless that would make it more than half as wide again.
        let aspect = if map.equal_aspect { sides[0].ruler.span() / sides[1].ruler.span() } else { 1.0 };
        let height = gauge.cell.1 * (1.5 / aspect).min(1.0);
        let size = (aspect * height, height);
        let frame = Frame::new(sides, size, gauge);
        let bar = scale.as_ref().zip(bar).map(|(scale, (place, label))| Bar::new(scale, label, place, size, fonts));
        let mut plot = Self { map, frame, contours, colours: scale, bar, legend: Legend::default(), fonts };
        plot.legend = Legend::beneath(entries, fonts.tick, plot.margins().room_about(size.0));
        plot
    }

    /// Returns the labels of the contour lines.
    fn draw_field(&self, canvas: &mut Canvas, area: Rect, colours: &ColourScale) -> Drawn<Vec<Inline>> {
        let (map, samples) = (self.map, Samples::new(self.map, &self.frame, area));
        let is_gap = |value: f64| map.marks_gaps && !value.is_finite();
        let coordinates =
            map.values.iter().map(|&value| if is_gap(value) { f64::NAN } else { colours.coordinate(value) });
        let mut coordinates = Vec::from_iter(coordinates);
        if map.levels_crests {
            coordinates = levelled(&coordinates, map.nx, map.ny);
        }
        let mut field = Field::new(map.nx, map.ny, coordinates.into_iter());
        let undefined = field.patch_undefined(colours.ruler.low);
        let rings_above = |coordinate: f64| field.rings_above(colours.threshold(coordinate));
        if self.contours != Contours::Lines {
            // Each band is painted over the lower ones, so that no seam shows between two.
            canvas.fill(&[area.outline()], colours.bands[0].1)?;
            for &(start, colour) in &colours.bands[1..] {
                canvas.fill(&samples.on_page(rings_above(start)), colour)?;
            }
        } else if let Some(value) = colours.constant {
            canvas.label(&format!("{} everywhere", level_label(value)), area.at((0.5, 0.6)), self.fonts.note)?;
        }

        let plain_levels = colours.levels.iter().filter(|_| self.contours != Contours::Filled);
        let plain_levels =
            plain_levels.filter(|&&level| map.isoline.is_none_or(|bold| (level - bold).abs() > 1e-12 * bold.abs()));
        let values: Vec<f64> = map.isoline.into_iter().chain(plain_levels.copied()).collect();
        let lines_at = |&value: &f64| {
            let need = match self.contours {
                _ if colours.has_given_levels || Some(value) == map.isoline => Need::Great,
                Contours::Lines => Need::Usual,
                _ => Need::Slight,
            };
            let mut rings = rings_above(colours.ruler.scale.coordinate(value));
            let mut label = level_label(value);
            if colours.ruler.scale == Scale::Log && !colours.has_given_levels {
                rings.retain(|ring| !is_pinhole(ring, area));
                label = power_label(value).unwrap_or(label);
            }
            Isolines { label, lines: simplified(&samples.on_page(isolines(&rings))), need }
        };
        let labels = self.draw_lines(canvas, area, colours, &values, values.iter().map(lines_at).collect())?;
        if !map.marks_gaps {
            canvas.fill(&samples.on_page(undefined.rings_above(0.5)), PAPER)?;
        }
        Ok(labels)
    }

    /// The contour lines at these values, with their labels.
    fn draw_lines(
        &self,
        canvas: &mut Canvas,
        area: Rect,
        colours: &ColourScale,
        values: &[f64],
        mut levels: Vec<Isolines>,
    ) -> Drawn<Vec<Inline>> {
        if levels.iter().all(|level| level.lines.is_empty()) {
            return Ok(Vec::new());
        }
        let labels = self.room_for_labels(area).label(&mut levels);
        let ink = |value: f64| if self.contours == Contours::Lines { INK } else { colours.ink_at(value) };
        for (index, (&value, level)) in values.iter().zip(&levels).enumerate().rev() {
            let is_labelled = labels.iter().any(|label| label.level == index);
            if colours.has_given_levels && colours.levels.contains(&value) && !level.lines.is_empty() && !is_labelled {
                canvas.doubt(format!("the contour line at {} has no room for its label", plain(&level.label)));
            }
            let lines = interrupted(level.lines.clone(), &labels);
            canvas.draw(match Some(value) == self.map.isoline {
                true => self.bold_pen().cased(lines),
                false => Pen::for_contour(ink(value)).lines(lines),
            })?;
        }
        for label in &labels {
            let (font, colour, anchor) =
                (self.fonts.note, ink(values[label.level]), Pos::new(HPos::Center, VPos::Center));
            let lettering = Lettering { font, colour, anchor, direction: label.direction };
            canvas.write(levels[label.level].label.clone(), label.centre, lettering)?;
        }
        Ok(labels)
    }

    fn bold_pen(&self) -> Pen {
        Pen::for_bold_contour(if self.contours == Contours::Lines { INK } else { BOLD_LEVEL })
    }

    /// Labels keep to where the map has values, and off all that is drawn over it.
    fn room_for_labels(&self, area: Rect) -> Room {
        let (map, samples) = (self.map, Samples::new(self.map, &self.frame, area));
        let region = map.region.as_ref().map(|corners| self.on_page(area, corners));
        let is_open = |point: Point| {
            samples.value_near(point).is_finite() && region.as_ref().is_none_or(|region| encloses(region, point))
        };
        let mut room = Room::new(area, self.fonts.note, is_open);
        self.boxes(area).iter().flat_map(|(_, lines)| lines).for_each(|line| room.avoid(line));
        region.iter().chain([&area.outline()]).for_each(|border| room.block(border, 0.5));
        if let Some((place, point)) = self.star(area) {
            room.block(&[place, (place.0 + 0.1, place.1)], STAR_RADIUS);
            room.block(&[place, point], 1.0);
        }
        room
    }

    /// Where the star goes, and the point that it marks.
    fn star(&self, area: Rect) -> Option<(Point, Point)> {
        let point = self.frame.locate(area, self.map.extremum.as_ref()?.at);
        let zoom = self.map.dashed_box.and_then(|window| Rect::around(&self.box_outline(area, window).concat()));
        area.contains(point).then(|| (star_place(point, zoom, area), point))
    }

    /// Paints over what lies outside the region.
    fn draw_region(&self, canvas: &Canvas, area: Rect) -> Drawn {
        let Some(region) = &self.map.region else { return Ok(()) };
        let mut hole = self.on_page(area, region);
        hole.reverse();
        canvas.fill(&[area.grown(0.5 * RULE_WIDTH).outline(), hole.clone()], PAPER)?;
        canvas.stroke(&[hole], INK, RULE_WIDTH)
    }

    /// The outlines that are drawn over the map.
    fn boxes(&self, area: Rect) -> [(Pen, Vec<Polyline>); 2] {
        let outline = |window: Option<Window>| window.into_iter().flat_map(|window| self.box_outline(area, window));
        let polygons = self.map.outlines.iter().flat_map(|corners| area.clip(&self.on_page(area, corners)));
        [
            (BOLD_BOX, polygons.chain(outline(self.map.bold_box)).collect()),
            (DASHED_BOX, outline(self.map.dashed_box).collect()),
        ]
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
        let frame = self.frame.margins();
        let margins = self.bar.as_ref().map_or(frame, |bar| bar.added_to(frame, self.frame.size.0));
        Margins { bottom: margins.bottom + self.legend.height_outside(), ..margins }
    }

    fn keeps_aspect(&self) -> bool {
        true
    }

    fn draw(&self, canvas: &mut Canvas, area: Rect) -> Drawn {
        let is_defined = self.map.shown_values().any(|value| !value.is_nan());
        let mut labels = Vec::new();
        if let Some(colours) = self.colours.as_ref().filter(|_| is_defined) {
            labels = self.draw_field(canvas, area, colours)?;
        } else if !self.map.marks_gaps {
            canvas.label("undefined everywhere", area.at((0.5, 0.6)), self.fonts.axis)?;
        }
        if self.map.marks_gaps {
            let samples = Samples::new(self.map, &self.frame, area);
            for ((pen, _), is_kind) in GAPS {
                canvas.draw(pen.areas(samples.cells(is_kind)))?;
            }
        }
        self.draw_region(canvas, area)?;
        if let (Some(bar), Some(colours)) = (&self.bar, &self.colours) {
            let marked = self.map.isoline.map(|value| (value, self.bold_pen()));
            bar.draw(canvas, (area, self.frame.margins().bottom), colours, marked)?;
        }
        for (pen, lines) in self.boxes(area) {
            canvas.draw(pen.for_plot(area.height()).cased(interrupted(lines, &labels)))?;
        }
        self.frame.draw(canvas, area, false)?;
        if let Some((place, point)) = self.star(area) {
            if place != point {
                canvas.draw(LEADER.cased(vec![vec![place, point]]))?;
            }
            canvas.draw(STAR.markers(vec![place]))?;
        }
        self.legend.draw(canvas, area, self.margins().bottom - self.legend.height_outside())
    }
}

/// Whether a ring in the unit square is a hole too small to be seen as more than a dot. On a logarithmic scale, each zero
/// of a symbol makes one at every level.
fn is_pinhole(ring: &[Point], area: Rect) -> bool {
    signed_area(ring) < 0.0 && length(ring.iter().map(|&point| area.at(point))) < PINHOLE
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
