//! Draws a diagram.

use super::axis::Ruler;
use super::canvas::{Canvas, Drawn};
use super::font::Font;
use super::frame::{Gauge, Margins, OVERHANG, Plot};
use super::geometry::{Point, Polyline, Rect, closed, simplified};
use super::legend::Legend;
use super::notes::Obstacles;
use super::panel::Scale;
use super::pen::Pen;
use super::sketch::{Diagram, Ink, Layer, Marks};

/// Above and beneath the drawing, for the markers and notes on its edge.
const BORDER: f64 = 9.0;
/// The most that the drawing is higher than wide, and the reverse. Beyond that it gets blank space.
const ASPECTS: (f64, f64) = (0.15, 1.5);

pub struct DiagramPlot<'a> {
    diagram: &'a Diagram,
    size: Point,
    x: Ruler,
    y: Ruler,
    legend: Legend,
    note_font: Font,
}

impl<'a> DiagramPlot<'a> {
    pub fn new(diagram: &'a Diagram, Gauge { fonts, cell: (width, _), .. }: Gauge) -> Self {
        let points: Vec<Point> = diagram.points().collect();
        let Rect { left, top, right, bottom } = Rect::around(&points).unwrap_or_default();
        let (x, y) = (Ruler::exact(Scale::Linear, (left, right)), Ruler::exact(Scale::Linear, (top, bottom)));
        // The floor gives a single point a scale.
        let x_span = x.span().max(y.span() / ASPECTS.1).max(1e-9 * left.abs().max(top.abs()).max(1e-200));
        let y_span = y.span().max(ASPECTS.0 * x_span);
        let y_span = y_span + 2.0 * BORDER / width * x_span;
        let size = (width, width * y_span / x_span);
        let entries: Vec<_> = diagram.layers.iter().map(|layer| (pen(layer), layer.label.as_str())).collect();
        let legend = Legend::beneath(&entries, fonts.tick, width + 2.0 * OVERHANG);
        Self { diagram, size, x: x.widened(x_span), y: y.widened(y_span), legend, note_font: fonts.note }
    }
}

impl Plot for DiagramPlot<'_> {
    fn size(&self) -> Point {
        self.size
    }

    fn margins(&self) -> Margins {
        Margins { left: OVERHANG, right: OVERHANG, bottom: self.legend.height_outside() }
    }

    fn keeps_aspect(&self) -> bool {
        true
    }

    fn draw(&self, canvas: &mut Canvas, area: Rect) -> Drawn {
        let locate = |(x, y): Point| area.at((self.x.fraction(x), self.y.fraction(y)));
        let on_page = |points: &Polyline| Vec::from_iter(points.iter().copied().map(locate));
        let mut obstacles = Obstacles::default();
        for layer in &self.diagram.layers {
            let pen = pen(layer);
            match &layer.marks {
                Marks::Lines(lines) => {
                    let lines = simplified(&Vec::from_iter(lines.iter().map(on_page)));
                    canvas.draw(pen.lines(lines.clone()))?;
                    obstacles.lines.extend(lines.into_iter().filter(|_| layer.ink != Ink::Grey));
                }
                Marks::Polygons(polygons) => {
                    let rings: Vec<Polyline> = polygons.iter().map(|corners| closed(&on_page(corners))).collect();
                    canvas.draw(pen.areas(simplified(&rings)))?;
                }
                Marks::Points { points, .. } => {
                    let points = on_page(points);
                    obstacles.markers.extend(points.iter().map(|&point| (point, pen.marker_radius())));
                    canvas.draw(pen.markers(points))?;
                }
            }
        }
        let notes = Vec::from_iter(self.diagram.notes.iter().map(|note| (note.text.as_str(), locate(note.at))));
        let room = Rect { left: area.left - OVERHANG, right: area.right + OVERHANG, ..area.grown(2.0) };
        obstacles.draw_notes(canvas, &notes, self.note_font, room)?;
        self.legend.draw(canvas, area, 0.0)
    }
}

fn pen(Layer { ink, marks, .. }: &Layer) -> Pen {
    match *marks {
        Marks::Lines(_) => Pen::for_lines(*ink),
        Marks::Polygons(_) => Pen::for_polygons(*ink),
        Marks::Points { shape, is_ring, .. } => Pen::for_points(*ink, shape, is_ring),
    }
}
