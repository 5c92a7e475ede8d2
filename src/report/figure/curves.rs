//! Draws curves and scattered points.

use std::collections::HashSet;
use std::f64::consts::{FRAC_1_SQRT_2, TAU};

use plotters::style::RGBColor;

use super::axis::Ruler;
use super::canvas::Canvas;
use super::frame::{Frame, Margins, Plot};
use super::geometry::{Point, Polyline, Rect, distance};
use super::legend::Legend;
use super::notes::Obstacles;
use super::panel::{Circle, Curves, Scale, Style, ascending};
use super::pen::{CIRCLE, Pen, REFERENCE, STAR};

const GRID: RGBColor = RGBColor(226, 226, 226);
const SHADE: RGBColor = RGBColor(236, 240, 245);
const PADDING: f64 = 0.05;
/// A line with more points than this has markers only now and then.
const MAX_MARKERS_ON_LINE: usize = 40;
const SPARSE_MARKER_SPACING: f64 = 18.0;

pub struct CurvesPlot<'a> {
    curves: &'a Curves,
    frame: Frame,
    legend: Legend,
}

/// Something drawn with one pen, on the page and clipped.
struct Trace<'a> {
    label: &'a str,
    pen: Pen,
    lines: Vec<Polyline>,
    /// The visible data points, and those of them that get a marker.
    points: Vec<Point>,
    markers: Vec<Point>,
}

impl<'a> CurvesPlot<'a> {
    /// The y axis also holds the data of `peers`.
    pub fn new(curves: &'a Curves, peers: &[&Curves], mut size: Point) -> Self {
        let padding = if curves.x.scale == Scale::Pi { 0.0 } else { PADDING };
        let mut x = match curves.x_range {
            Some(range) => Ruler::exact(curves.x.scale, range),
            None => Ruler::around(curves.x.scale, landmarks(curves).map(|point| point.0), padding),
        };
        let mut y = match curves.y_range.or_else(|| peers.iter().find_map(|peer| peer.y_range)) {
            Some(range) => Ruler::exact(curves.y.scale, range),
            None => Ruler::around(curves.y.scale, peers.iter().flat_map(|peer| heights(peer)), PADDING),
        };
        if curves.equal_aspect {
            let (span, side) = (x.span().max(y.span()), 0.5 * (size.0 + size.1));
            (x, y, size) = (x.widened(span), y.widened(span), (side, side));
        }
        let frame = Frame::new((&curves.x, x), (&curves.y, y), size);
        let area = Rect::new((0.0, 0.0), size);
        let traces = traces(curves, &frame, area);
        let labels: Vec<_> = traces.iter().map(|trace| (trace.pen, trace.label)).collect();
        let legend = Legend::new(&labels, area, |place| !traces.iter().any(|trace| trace.touches(place)));
        Self { curves, frame, legend }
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

    fn draw(&self, canvas: &mut Canvas, area: Rect) {
        let frame = &self.frame;
        if let Some((from, to)) = self.curves.shaded_x.map(ascending).filter(|ends| ends.0 < ends.1) {
            // An end with no place on the axis, such as 0 on a logarithmic one, lies beyond it.
            let edge = |x: f64| match frame.x.fraction(x) {
                fraction if fraction.is_nan() => area.at((f64::from(x > 0.0), 0.0)).0,
                fraction => area.at((fraction.clamp(0.0, 1.0), 0.0)).0,
            };
            canvas.fill(&[Rect { left: edge(from), right: edge(to), ..area }.outline()], SHADE);
        }
        let vertical = frame.x_ticks.major.iter().map(|&(x, _)| vec![area.at((x, 0.0)), area.at((x, 1.0))]);
        let horizontal = frame.y_ticks.major.iter().map(|&(y, _)| vec![area.at((0.0, y)), area.at((1.0, y))]);
        canvas.stroke(&Vec::from_iter(vertical.chain(horizontal)), GRID, 0.4);
        frame.draw(canvas, area);
        let traces = traces(self.curves, frame, area);
        for trace in &traces {
            trace.pen.draw_lines(canvas, &trace.lines);
            let pen = if trace.pen.width == 0.0 { trace.pen.for_cloud(trace.points.len()) } else { trace.pen };
            pen.dotted().draw_markers(canvas, &trace.markers);
        }
        if let Some(Circle { label, radius }) = &self.curves.circle {
            let markers = traces.iter().flat_map(|trace| &trace.markers).map(|&point| (point, 1.0)).collect();
            let corner = frame.locate(area, (FRAC_1_SQRT_2 * radius, FRAC_1_SQRT_2 * radius));
            Obstacles { markers, lines: traces[0].lines.clone() }.draw_notes(canvas, &[(label, corner)], area);
        }
        self.legend.draw(canvas, area, frame.margins().bottom);
    }
}

impl Trace<'_> {
    fn touches(&self, place: Rect) -> bool {
        let mut segments = self.lines.iter().flat_map(|line| line.windows(2));
        self.points.iter().any(|&point| place.contains(point))
            || segments.any(|pair| place.clip_segment(pair[0], pair[1]).is_some())
    }
}

/// The points that automatic ranges must hold.
fn landmarks(curves: &Curves) -> impl Iterator<Item = (f64, f64)> {
    let data = curves.series.iter().flat_map(|series| series.points.iter().copied());
    let circles = curves.circle.iter().flat_map(|&Circle { radius, .. }| [(-radius, -radius), (radius, radius)]);
    data.chain(curves.marked.as_ref().map(|marked| marked.at)).chain(circles)
}

/// The heights of what lies within the x range.
fn heights(curves: &Curves) -> impl Iterator<Item = f64> {
    let is_shown = |x: f64| {
        curves.x.scale.coordinate(x).is_finite() && curves.x_range.is_none_or(|(low, high)| (low..=high).contains(&x))
    };
    let circles = curves.circle.iter().flat_map(|circle| [-circle.radius, circle.radius]);
    let shown = landmarks(curves).filter(move |point| is_shown(point.0)).map(|point| point.1);
    shown.chain(circles).chain(curves.reference.as_ref().map(|line| line.y))
}

/// Everything in the plot, in the order of drawing.
fn traces<'a>(curves: &'a Curves, frame: &Frame, area: Rect) -> Vec<Trace<'a>> {
    let guide =
        |label, pen, line: &[Point]| Trace { label, pen, lines: area.clip(line), points: vec![], markers: vec![] };
    let mut traces = Vec::new();
    if let Some(Circle { radius, .. }) = &curves.circle {
        let on_circle = |step| (TAU * f64::from(step) / 720.0).sin_cos();
        let points = (0..=720).map(on_circle).map(|(sin, cos)| frame.locate(area, (radius * cos, radius * sin)));
        traces.push(guide("", CIRCLE, &Vec::from_iter(points)));
    }
    let has_dashed = curves.series.iter().any(|series| series.style == Style::Dashed);
    for (index, series) in curves.series.iter().enumerate() {
        let earlier = curves.series[..index].iter().filter(|other| other.style == series.style).count();
        // To differ in grey, further plain lines take dashes, or markers where dashes already mean something.
        let takes_markers = series.style == Style::Line && earlier > 0 && has_dashed;
        let pen = Pen::for_series(if takes_markers { Style::LineAndMarkers } else { series.style }, index, earlier);
        let located: Vec<_> = series.points.iter().map(|&point| frame.locate(area, point)).collect();
        traces.push(series_trace(&series.label, pen, &located, area));
    }
    if let Some(reference) = &curves.reference {
        let y = frame.y.fraction(reference.y);
        let line = guide(&reference.label, REFERENCE, &[area.at((0.0, y)), area.at((1.0, y))]);
        traces.extend((!line.lines.is_empty()).then_some(line));
    }
    if let Some(marked) = &curves.marked {
        traces.push(series_trace(&marked.label, STAR, &[frame.locate(area, marked.at)], area));
    }
    traces
}

fn series_trace<'a>(label: &'a str, pen: Pen, located: &[Point], area: Rect) -> Trace<'a> {
    let points: Vec<_> = located.iter().copied().filter(|&point| area.contains(point)).collect();
    if pen.width == 0.0 {
        // Markers within half a point of each other look like one.
        let mut taken = HashSet::new();
        let markers =
            points.iter().copied().filter(|(x, y)| taken.insert(((2.0 * x) as i32, (2.0 * y) as i32))).collect();
        return Trace { label, pen, lines: Vec::new(), points, markers };
    }
    let mut markers = if pen.marker.is_some() { points.clone() } else { Vec::new() };
    if markers.len() > MAX_MARKERS_ON_LINE {
        markers.dedup_by(|next, kept| distance(*next, *kept) < SPARSE_MARKER_SPACING);
    }
    // A point between two gaps has no line to show it.
    let stretches = located.split(|point| !(point.0 + point.1).is_finite());
    markers.extend(stretches.filter(|stretch| stretch.len() == 1 && area.contains(stretch[0])).flatten());
    Trace { label, pen, lines: area.clip(located), points, markers }
}
