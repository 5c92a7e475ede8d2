//! Draws curves and scattered points.

use std::collections::HashSet;
use std::f64::consts::TAU;

use plotters::series::LineSeries;
use plotters::style::RGBColor;

use super::axis::Ruler;
use super::canvas::{Canvas, Drawn};
use super::font::Font;
use super::frame::{Frame, Gauge, Margins, Plot, Side};
use super::geometry::{Point, Polyline, Rect, distance, length};
use super::legend::{Entry, Legend};
use super::notes::Obstacles;
use super::panel::{Circle, Curves, Scale, Style, ascending};
use super::pen::{CIRCLE, Pen, REFERENCE, STAR};

const SHADE: RGBColor = RGBColor(236, 240, 245);
const PADDING: f64 = 0.05;
/// A line with more points than this has markers only now and then.
const MAX_MARKERS_ON_LINE: usize = 40;
const SPARSE_MARKER_SPACING: f64 = 18.0;

pub struct CurvesPlot<'a> {
    curves: &'a Curves,
    frame: Frame,
    traces: Vec<Trace>,
    legend: Legend,
    note_font: Font,
}

/// What one pen draws within the axes, in their values.
struct Trace {
    pen: Pen,
    lines: Vec<Polyline>,
    /// The data points, and those of them that get a marker.
    points: Vec<Point>,
    markers: Vec<Point>,
}

/// The ends of the axes. The y axis also holds the data of `peers`.
pub fn rulers(curves: &Curves, peers: &[&Curves]) -> [Ruler; 2] {
    let padding = if curves.x.scale == Scale::Pi { 0.0 } else { PADDING };
    let x = match curves.x_range {
        Some(range) => Ruler::exact(curves.x.scale, range),
        None => Ruler::around(curves.x.scale, landmarks(curves).map(|point| point.0), padding),
    };
    let y = match curves.y_range.or_else(|| peers.iter().find_map(|peer| peer.y_range)) {
        Some(range) => Ruler::exact(curves.y.scale, range),
        None => Ruler::around(curves.y.scale, peers.iter().flat_map(|peer| heights(peer)), PADDING),
    };
    if curves.equal_aspect { [x, y].map(|ruler| ruler.widened(x.span().max(y.span()))) } else { [x, y] }
}

/// What the legend of a plot with these axes says.
pub fn entries(curves: &Curves, rulers: [Ruler; 2]) -> Vec<Entry<'_>> {
    contents(curves, rulers).into_iter().map(|(entry, _)| entry).filter(|entry| !entry.1.is_empty()).collect()
}

impl<'a> CurvesPlot<'a> {
    /// `entries` are for its own legend.
    pub fn new(curves: &'a Curves, sides: [Side; 2], entries: &[Entry], gauge: Gauge) -> Self {
        let side = 0.5 * (gauge.cell.0 + gauge.cell.1);
        let size = if curves.equal_aspect { (side, side) } else { gauge.cell };
        let frame = Frame::new(sides, size, gauge);
        let contents = contents(curves, sides.map(|side| side.ruler));
        let traces: Vec<Trace> =
            contents.iter().map(|((pen, _), points)| Trace::new(pen.for_plot(size.1), points, &frame)).collect();

        let area = Rect::new((0.0, 0.0), size);
        let is_free = |place: Rect| !traces.iter().any(|trace| trace.touches(place, |at| frame.locate(area, at)));
        let legend = Legend::new(entries, gauge.fonts.tick, area, frame.margins().room_about(size.0), is_free);
        Self { curves, frame, traces, legend, note_font: gauge.fonts.tick }
    }

    /// Beside the circle, in the quadrant where it covers least.
    fn draw_circle_label(&self, canvas: &Canvas, area: Rect, Circle { label, radius }: &Circle) -> Drawn {
        let locate = |&point: &Point| self.frame.locate(area, point);
        let markers = self.traces.iter().flat_map(|trace| &trace.markers).map(|point| (locate(point), 1.5)).collect();
        let lines = self.traces.iter().flat_map(|trace| &trace.lines).map(|line| line.iter().map(locate).collect());
        let diagonal = radius / 2_f64.sqrt();
        let places = [(1.0, 1.0), (-1.0, 1.0), (1.0, -1.0), (-1.0, -1.0)];
        let places = places.map(|(x, y)| locate(&(x * diagonal, y * diagonal)));
        let obstacles = Obstacles { markers, lines: lines.collect() };
        obstacles.draw_note_at_one_of(canvas, label, &places, self.note_font, area.grown(-1.0))
    }
}

impl Plot for CurvesPlot<'_> {
    fn size(&self) -> Point {
        self.frame.size
    }

    fn margins(&self) -> Margins {
        let margins = self.frame.margins();
        Margins { bottom: margins.bottom + self.legend.height_outside(), ..margins }
    }

    fn keeps_aspect(&self) -> bool {
        self.curves.equal_aspect
    }

    fn draw(&self, canvas: &mut Canvas, area: Rect) -> Drawn {
        if let Some((from, to)) = self.curves.shaded_x.map(ascending).filter(|ends| ends.0 < ends.1) {
            // An end with no place on the axis, such as 0 on a logarithmic one, lies beyond it.
            let edge = |x: f64| match self.frame.x.ruler.fraction(x) {
                fraction if fraction.is_nan() => area.at((f64::from(x > 0.0), 0.0)).0,
                fraction => area.at((fraction.clamp(0.0, 1.0), 0.0)).0,
            };
            canvas.fill(&[Rect { left: edge(from), right: edge(to), ..area }.outline()], SHADE)?;
        }
        let mut chart = self.frame.draw(canvas, area, true)?;
        for Trace { pen, lines, points, markers } in &self.traces {
            // Plotters' own dashes have only two lengths.
            if let Some(style) = pen.solid_style() {
                chart.draw_series(lines.iter().flat_map(|line| LineSeries::new(line.iter().copied(), style)))?;
            } else {
                let length = |line: &Polyline| length(line.iter().map(|&point| self.frame.locate(area, point)));
                chart.draw_series([pen.for_length(lines.iter().map(length).sum()).lines(lines.clone())])?;
            }
            let pen = if pen.has_line() { *pen } else { pen.for_cloud(points.len()) };
            chart.draw_series([pen.dotted().markers(markers.clone())])?;
        }
        if let Some(circle) = &self.curves.circle {
            self.draw_circle_label(canvas, area, circle)?;
        }
        self.legend.draw(canvas, area, self.frame.margins().bottom)
    }
}

impl Trace {
    fn new(pen: Pen, data: &[Point], frame: &Frame) -> Self {
        let area = Rect::new((0.0, 0.0), frame.size);
        let locate = |point: Point| frame.locate(area, point);
        let points: Vec<Point> = data.iter().copied().filter(|&point| area.contains(locate(point))).collect();
        if !pen.has_line() {
            // Markers within half a point of each other look like one.
            let (mut taken, cell) = (HashSet::new(), |(x, y): Point| ((2.0 * x) as i32, (2.0 * y) as i32));
            let markers = points.iter().copied().filter(|&point| taken.insert(cell(locate(point)))).collect();
            return Self { pen, lines: Vec::new(), points, markers };
        }
        let mut markers = if pen.marker.is_some() { points.clone() } else { Vec::new() };
        if markers.len() > MAX_MARKERS_ON_LINE {
            markers.dedup_by(|next, kept| distance(locate(*next), locate(*kept)) < SPARSE_MARKER_SPACING);
        }
        // A point between two gaps has no line to show it.
        let stretches = data.split(|&point| !(locate(point).0 + locate(point).1).is_finite());
        markers.extend(stretches.filter(|stretch| stretch.len() == 1 && area.contains(locate(stretch[0]))).flatten());
        Self { pen, lines: frame.visible(data), points, markers }
    }

    fn touches(&self, place: Rect, locate: impl Fn(Point) -> Point) -> bool {
        let mut segments = self.lines.iter().flat_map(|line| line.windows(2));
        self.points.iter().any(|&point| place.contains(locate(point)))
            || segments.any(|pair| place.clip_segment(locate(pair[0]), locate(pair[1])).is_some())
    }
}

/// The points that automatic ranges must hold.
fn landmarks(curves: &Curves) -> impl Iterator<Item = (f64, f64)> {
    let data = curves.series.iter().flat_map(|series| series.points.iter().copied());
    let circle = curves.circle.iter().flat_map(|&Circle { radius, .. }| [(-radius, -radius), (radius, radius)]);
    data.chain(curves.marked.as_ref().map(|marked| marked.at)).chain(circle)
}

/// The heights of what lies within the x range.
fn heights(curves: &Curves) -> impl Iterator<Item = f64> {
    let is_shown = |x: f64| {
        curves.x.scale.coordinate(x).is_finite() && curves.x_range.is_none_or(|(low, high)| (low..=high).contains(&x))
    };
    let circle = curves.circle.iter().flat_map(|circle| [-circle.radius, circle.radius]);
    let shown = landmarks(curves).filter(move |point| is_shown(point.0)).map(|point| point.1);
    shown.chain(circle).chain(curves.reference.as_ref().map(|line| line.y))
}

/// Everything in the plot with its values, in the order of drawing.
fn contents(curves: &Curves, [x, y]: [Ruler; 2]) -> Vec<(Entry<'_>, Vec<Point>)> {
    let mut contents = Vec::new();
    if let Some(Circle { radius, .. }) = curves.circle {
        let on_circle = |step| (TAU * f64::from(step) / 720.0).sin_cos();
        contents
            .push(((CIRCLE, ""), (0..=720).map(on_circle).map(|(sin, cos)| (radius * cos, radius * sin)).collect()));
    }
    let has_dashed = curves.series.iter().any(|series| series.style == Style::Dashed);
    for (index, series) in curves.series.iter().enumerate() {
        let earlier = curves.series[..index].iter().filter(|other| other.style == series.style).count();
        // To differ in grey, further plain lines take dashes, or markers where dashes already mean something.
        let takes_markers = series.style == Style::Line && earlier > 0 && has_dashed;
        let pen = Pen::for_series(if takes_markers { Style::LineAndMarkers } else { series.style }, index, earlier);
        contents.push(((pen, series.label.as_str()), series.points.clone()));
    }
    if let Some(line) = curves.reference.as_ref().filter(|line| (-1e-9..=1.0 + 1e-9).contains(&y.fraction(line.y))) {
        contents.push(((REFERENCE, &line.label), vec![(x.value(0.0), line.y), (x.value(1.0), line.y)]));
    }
    if let Some(marked) = &curves.marked {
        contents.push(((STAR, &marked.label), vec![marked.at]));
    }
    contents
}
