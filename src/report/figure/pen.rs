//! Lines and markers that tell series apart, in colour and in grey.

use std::f64::consts::TAU;

use plotters::style::{Color, RGBColor};

use super::canvas::{Canvas, INK, PAPER};
use super::geometry::{Point, Polyline, dashes, distance};
use super::panel::Style;
use super::sketch::{Ink, Shape};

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
/// Segments longer than this in sum are a scribble in which no dash would show.
const MAX_DASHED_LENGTH: f64 = 1e5;

pub const BOLD_BOX: Pen = Pen::line(INK, 1.4, &[]);
pub const DASHED_BOX: Pen = Pen::line(INK, 0.6, &[2.5, 2.0]);
pub const ISOLINE: Pen = Pen::line(RGBColor(215, 25, 28), 0.9, &[]);
pub const REFERENCE: Pen = Pen::line(RGBColor(90, 90, 90), 0.6, &[3.0, 2.0]);
pub const CIRCLE: Pen = Pen::line(RGBColor(90, 90, 90), 0.6, &[]);
pub const LEADER: Pen = Pen::line(INK, 0.4, &[]);
pub const STAR_RADIUS: f64 = 4.8;
pub const STAR: Pen = Pen {
    marker: Some(Marker { corners: 10, turn: 0.0, radius: STAR_RADIUS, dent: 0.42, body: Body::Hollow }),
    ..Pen::line(INK, 0.0, &[])
};

#[derive(Clone, Copy)]
pub struct Pen {
    colour: RGBColor,
    /// 0 draws no line.
    pub width: f64,
    dash: &'static [f64],
    pub marker: Option<Marker>,
    /// Whether it draws polygons.
    pub shades: bool,
}

#[derive(Clone, Copy)]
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

    fn outline(self, (x, y): Point) -> Polyline {
        let corner = |index: usize| {
            let (sin, cos) = (TAU * (self.turn + index as f64 / self.corners as f64)).sin_cos();
            let radius = if index % 2 == 1 { self.dent * self.radius } else { self.radius };
            (x + radius * sin, y - radius * cos)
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
        Self { colour, width, dash, marker: None, shades: false }
    }

    /// The pen of a plot's `index`th series, which is the `rank`th of its style.
    pub fn for_series(style: Style, index: usize, rank: usize) -> Self {
        let solid = Self::line(COLOURS[index % COLOURS.len()], 1.1, &[]);
        let body = if index / MARKERS.len() % 2 == 1 { Body::Hollow } else { Body::Solid };
        let marker = Some(Marker { body, ..MARKERS[index % MARKERS.len()] });
        match style {
            Style::LineAndMarkers => Self { marker, ..solid },
            Style::Markers => Self { marker, width: 0.0, ..solid },
            Style::Line if rank == 0 => solid,
            Style::Line => Self { dash: DASHES[(rank - 1) % DASHES.len()], ..solid },
            Style::Dashed => Self { dash: DASHES[rank % DASHES.len()], ..solid },
        }
    }

    pub fn for_lines(ink: Ink) -> Self {
        Self::line(ink.colour(), if ink == Ink::Grey { 0.4 } else { 0.8 }, &[])
    }

    pub fn for_polygons(ink: Ink) -> Self {
        Self { shades: true, ..Self::line(ink.colour(), 0.6, &[]) }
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

    /// Makes sure of a marker, for points that no line reaches.
    pub fn dotted(self) -> Self {
        Self { marker: self.marker.or(Some(Marker::polygon(16, 0.0, 0.55))), ..self }
    }

    pub fn draw_lines(self, canvas: &mut Canvas, lines: &[Polyline]) {
        if self.width == 0.0 {
            return;
        }
        let length: f64 = lines.iter().flat_map(|line| line.windows(2)).map(|pair| distance(pair[0], pair[1])).sum();
        if self.dash.is_empty() || length > MAX_DASHED_LENGTH {
            canvas.stroke(lines, self.colour, self.width);
        } else {
            canvas.stroke(
                &Vec::from_iter(lines.iter().flat_map(|line| dashes(line, self.dash))),
                self.colour,
                self.width,
            );
        }
    }

    /// Each ring has a coat of its own, so that overlaps are darker.
    pub fn draw_shaded(self, canvas: &mut Canvas, rings: &[Polyline]) {
        rings.chunks(1).for_each(|ring| canvas.fill(ring, self.colour.mix(SHADE_OPACITY)));
        self.draw_lines(canvas, rings);
    }

    /// Lines on a white casing, which shows on any colour of a map.
    pub fn draw_cased(self, canvas: &mut Canvas, lines: &[Polyline]) {
        canvas.stroke(lines, PAPER, if self.dash.is_empty() { self.width + 0.8 } else { self.width + 0.1 });
        self.draw_lines(canvas, lines);
    }

    pub fn draw_markers(self, canvas: &mut Canvas, points: &[Point]) {
        let Some(marker) = self.marker else { return };
        // Batches keep the rasteriser from sorting the edges of a whole cloud at once.
        for batch in points.chunks(256) {
            let outlines: Vec<_> = batch.iter().map(|&point| marker.outline(point)).collect();
            if marker.body != Body::Ring {
                canvas.fill(&outlines, if marker.body == Body::Hollow { PAPER } else { self.colour });
            }
            if marker.body != Body::Solid {
                canvas.stroke(&outlines, self.colour, (0.35 * marker.radius).min(0.7));
            }
        }
    }
}
