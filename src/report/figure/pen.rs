//! Lines and markers that tell series apart, in colour and in grey.

use std::f64::consts::TAU;

use plotters::style::{Color, RGBColor, ShapeStyle};
use plotters_backend::BackendCoord;

use super::backend::Element;
use super::canvas::{INK, PAPER};
use super::geometry::{Point, Polyline};
use super::panel::Style;
use super::sketch::{Ink, Shape};
use super::surface::{Line, Stroke, Surface, to_units};

/// Okabe and Ito's colours for colour-blind readers, with Tol's wine for their yellow, which fades on white.
const COLOURS: [RGBColor; 8] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(0, 0, 0),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
    RGBColor(136, 34, 85),
];
const DASHES: [&[f64]; 7] = [
    &[5.0, 2.0],
    &[1.2, 1.4],
    &[6.0, 1.6, 1.2, 1.6],
    &[10.0, 2.2],
    &[2.8, 2.8],
    &[5.0, 1.4, 1.2, 1.4, 1.2, 1.4],
    &[1.2, 1.2, 1.2, 4.0],
];
const MARKERS: [Marker; 5] = [
    Marker::polygon(16, 0.0, 1.0),
    Marker::polygon(4, 0.125, 1.25),
    Marker::polygon(3, 0.0, 1.4),
    Marker::polygon(4, 0.0, 1.3),
    Marker::polygon(3, 0.5, 1.4),
];
const MARKER_RADIUS: f64 = 2.1;
/// A ring's size against a marker's.
const RING_SCALE: f64 = 2.3;
const SHADE_OPACITY: f64 = 0.18;
/// Along x, between the lines of a hatching.
const HATCH_SPACING: f64 = 3.5;
pub const SAMPLE_LENGTH: f64 = 20.0;
/// Segments longer than this in sum are a scribble in which no dash would show.
const MAX_DASHED_LENGTH: f64 = 1e5;

pub const BOLD_BOX: Pen = Pen::line(INK, 1.4, &[]);
pub const DASHED_BOX: Pen = Pen::line(INK, 0.6, &[2.5, 2.0]);
pub const UNBOUNDED: Pen = Pen {
    fill: Some(Fill::Hatched { ground: RGBColor(253, 219, 199), slope: -1 }),
    ..Pen::line(RGBColor(178, 24, 43), 0.5, &[])
};
pub const FAILED: Pen = Pen {
    fill: Some(Fill::Hatched { ground: RGBColor(235, 235, 235), slope: 1 }),
    ..Pen::line(RGBColor(90, 90, 90), 0.3, &[])
};
pub const REFERENCE: Pen = Pen::line(RGBColor(90, 90, 90), 0.6, &[3.0, 2.0]);
pub const CIRCLE: Pen = Pen::line(RGBColor(90, 90, 90), 0.6, &[]);
pub const LEADER: Pen = Pen::line(INK, 0.4, &[]);
pub const STAR_RADIUS: f64 = 4.8;
pub const STAR: Pen = Pen {
    marker: Some(Marker { corners: 10, turn: 0.0, radius: STAR_RADIUS, dent: 0.42, body: Body::Hollow }),
    ..Pen::line(INK, 0.0, &[])
};

#[derive(Clone, Copy, PartialEq)]
pub struct Pen {
    /// A width of 0 draws no line.
    stroke: Stroke,
    pub marker: Option<Marker>,
    /// For a pen that draws areas.
    fill: Option<Fill>,
}

#[derive(Clone, Copy, PartialEq)]
enum Fill {
    /// Outlined, and shaded so that what lies beneath shows through.
    Shaded,
    /// Diagonal lines over a ground, for upright rectangles. A slope of 1 runs down to the right.
    Hatched { ground: RGBColor, slope: i32 },
}

#[derive(Clone, Copy, PartialEq)]
pub struct Marker {
    corners: usize,
    /// Where the first corner points, in turns from straight up.
    turn: f64,
    radius: f64,
    /// The radius of every other corner, relative to the first.
    dent: f64,
    body: Body,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Body {
    Solid,
    /// Filled with white.
    Hollow,
    /// Not filled.
    Ring,
}

impl Marker {
    /// `boost` makes up for the area that a shape lacks against the circle.
    const fn polygon(corners: usize, turn: f64, boost: f64) -> Self {
        Self { corners, turn, radius: boost * MARKER_RADIUS, dent: 1.0, body: Body::Solid }
    }

    fn outline(self, (x, y): BackendCoord) -> Line {
        let corner = |index: usize| {
            let (sin, cos) = (TAU * (self.turn + index as f64 / self.corners as f64)).sin_cos();
            let radius = if index % 2 == 1 { self.dent * self.radius } else { self.radius };
            (x + to_units(radius * sin), y - to_units(radius * cos))
        };
        (0..self.corners).chain([0]).map(corner).collect()
    }
}

impl Ink {
    fn colour(self) -> RGBColor {
        match self {
            Self::Black => INK,
            Self::Grey => RGBColor(170, 170, 170),
            Self::Colour(index) => {
                let colours = Vec::from_iter(COLOURS.into_iter().filter(|&colour| colour != INK));
                colours[index % colours.len()]
            }
        }
    }
}

impl Pen {
    const fn line(colour: RGBColor, width: f64, dash: &'static [f64]) -> Self {
        Self { stroke: Stroke { colour, width, dash }, marker: None, fill: None }
    }

    pub fn for_contour(colour: RGBColor) -> Self {
        Self::line(colour, 0.45, &[])
    }

    pub fn for_bold_contour(colour: RGBColor) -> Self {
        Self::line(colour, 1.5, &[])
    }

    /// The pen of a plot's `index`th series, which is the `rank`th of its style.
    pub fn for_series(style: Style, index: usize, rank: usize) -> Self {
        let line = |width, dash| Self::line(COLOURS[index % COLOURS.len()], width, dash);
        let body = if index / MARKERS.len() % 2 == 1 { Body::Hollow } else { Body::Solid };
        let marker = Some(Marker { body, ..MARKERS[index % MARKERS.len()] });
        match style {
            Style::LineAndMarkers => Self { marker, ..line(1.1, &[]) },
            Style::Markers => Self { marker, ..line(0.0, &[]) },
            Style::Line if rank == 0 => line(1.1, &[]),
            Style::Line => line(1.1, DASHES[(rank - 1) % DASHES.len()]),
            Style::Dashed => line(1.1, DASHES[rank % DASHES.len()]),
        }
    }

    pub fn for_lines(ink: Ink) -> Self {
        Self::line(ink.colour(), if ink == Ink::Grey { 0.4 } else { 0.8 }, &[])
    }

    pub fn for_polygons(ink: Ink) -> Self {
        Self { fill: Some(Fill::Shaded), ..Self::line(ink.colour(), 0.6, &[]) }
    }

    pub fn for_points(ink: Ink, shape: Shape, is_ring: bool) -> Self {
        let [circle, square, up, diamond, down] = MARKERS;
        let solid = match shape {
            Shape::Circle => Marker { corners: 32, ..circle },
            Shape::Square => square,
            Shape::Diamond => diamond,
            Shape::Up => up,
            Shape::Down => down,
            Shape::Right => Marker { turn: 0.25, ..up },
            Shape::Left => Marker { turn: 0.75, ..up },
        };
        let ring = Marker { radius: RING_SCALE * solid.radius, body: Body::Ring, ..solid };
        Self { marker: Some(if is_ring { ring } else { solid }), ..Self::line(ink.colour(), 0.0, &[]) }
    }

    pub fn marker_radius(self) -> f64 {
        self.marker.map_or(0.0, |marker| marker.radius)
    }

    /// Small markers for a cloud of `count` points.
    pub fn for_cloud(self, count: usize) -> Self {
        let shrink = (150.0 / count as f64).powf(0.25).clamp(0.35, 1.0);
        let smaller = |marker: Marker| {
            let corners = if shrink < 0.6 { marker.corners.min(8) } else { marker.corners };
            Marker { radius: shrink * marker.radius, corners, ..marker }
        };
        Self { marker: self.marker.map(smaller), ..self }
    }

    /// Finer for a plot whose height is below that of any usual one.
    pub fn for_plot(self, height: f64) -> Self {
        let shrink = (height / 115.0).clamp(0.6, 1.0);
        let marker = self.marker.map(|marker| Marker { radius: shrink * marker.radius, ..marker });
        Self { stroke: Stroke { width: shrink * self.stroke.width, ..self.stroke }, marker, ..self }
    }

    /// Makes sure of a marker, for points that no line reaches.
    pub fn dotted(self) -> Self {
        Self { marker: self.marker.or(Some(Marker::polygon(16, 0.0, 0.55))), ..self }
    }

    /// Without dashes, if lines of this length in sum are a scribble in which none would show.
    pub fn for_length(self, length: f64) -> Self {
        let dash = if length > MAX_DASHED_LENGTH { &[] } else { self.stroke.dash };
        Self { stroke: Stroke { dash, ..self.stroke }, ..self }
    }

    pub fn has_line(self) -> bool {
        self.stroke.width > 0.0
    }

    /// Its line as plotters knows it, unless it is dashed.
    pub fn solid_style(self) -> Option<ShapeStyle> {
        self.stroke.dash.is_empty().then(|| self.stroke.colour.stroke_width(to_units(self.stroke.width) as u32))
    }

    pub fn lines(self, lines: Vec<Polyline>) -> Element {
        Element::new(lines, move |surface, lines| surface.stroke(lines, self.stroke))
    }

    /// Lines on a white casing, which shows on any colour of a map.
    pub fn cased(self, lines: Vec<Polyline>) -> Element {
        let width = self.stroke.width + if self.stroke.dash.is_empty() { 0.8 } else { 0.1 };
        Element::new(lines, move |surface, lines| {
            surface.stroke(lines, Stroke { colour: PAPER, width, dash: &[] });
            surface.stroke(lines, self.stroke);
        })
    }

    pub fn areas(self, rings: Vec<Polyline>) -> Element {
        Element::new(rings, move |surface, rings| self.paint_areas(surface, rings))
    }

    pub fn markers(self, points: Vec<Point>) -> Element {
        Element::new(vec![points], move |surface, points| self.paint_markers(surface, &points[0]))
    }

    /// What it draws, for a legend. `start` is the left end.
    pub fn sample(self, start: BackendCoord) -> Element<BackendCoord> {
        Element::new(vec![vec![start]], move |surface, start| {
            let at = |x: f64, y: f64| (start[0][0].0 + to_units(x), start[0][0].1 + to_units(y));
            if self.fill.is_some() {
                let (left, right) = (4.0, SAMPLE_LENGTH - 4.0);
                let patch = [vec![at(left, -3.0), at(right, -3.0), at(right, 3.0), at(left, 3.0), at(left, -3.0)]];
                self.paint_areas(surface, &patch);
            } else if self.has_line() {
                surface.stroke(&[vec![at(0.0, 0.0), at(SAMPLE_LENGTH, 0.0)]], self.stroke);
            }
            self.paint_markers(surface, &[at(0.5 * SAMPLE_LENGTH, 0.0)]);
        })
    }

    fn paint_areas(self, surface: &mut dyn Surface, rings: &[Line]) {
        if let Some(Fill::Hatched { ground, slope }) = self.fill {
            surface.fill(rings, ground.to_rgba());
            let hatching: Vec<Line> = rings.iter().flat_map(|ring| hatching(ring[0], ring[2], slope)).collect();
            if !hatching.is_empty() {
                surface.stroke(&hatching, self.stroke);
            }
        } else {
            // Each ring has a coat of its own, so that overlaps are darker.
            rings.chunks(1).for_each(|ring| surface.fill(ring, self.stroke.colour.mix(SHADE_OPACITY)));
            surface.stroke(rings, self.stroke);
        }
    }

    fn paint_markers(self, surface: &mut dyn Surface, points: &[BackendCoord]) {
        let (Some(marker), colour) = (self.marker, self.stroke.colour) else { return };
        // Batches keep the rasteriser from sorting the edges of a whole cloud at once.
        for batch in points.chunks(256) {
            let outlines: Vec<Line> = batch.iter().map(|&point| marker.outline(point)).collect();
            if marker.body != Body::Ring {
                surface.fill(&outlines, if marker.body == Body::Hollow { PAPER } else { colour }.to_rgba());
            }
            if marker.body != Body::Solid {
                surface.stroke(&outlines, Stroke { colour, width: (0.35 * marker.radius).min(0.7), dash: &[] });
            }
        }
    }
}

/// The parts within a rectangle of the lines x = c + slope·y, where c is a multiple of the spacing. So they go on in a
/// neighbouring rectangle.
fn hatching((left, top): BackendCoord, (right, bottom): BackendCoord, slope: i32) -> impl Iterator<Item = Line> {
    let (spacing, shifts) = (to_units(HATCH_SPACING), [slope * top, slope * bottom]);
    let (first, last) = (left - shifts[0].max(shifts[1]), right - shifts[0].min(shifts[1]));
    (first.div_euclid(spacing) + 1..=(last - 1).div_euclid(spacing)).map(move |count| {
        let offset = count * spacing;
        let ends = [left, right].map(|x| (slope * (x - offset)).clamp(top, bottom));
        ends.map(|y| (offset + slope * y, y)).to_vec()
    })
}
