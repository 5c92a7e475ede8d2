//! Sets the values of contour lines into gaps in those lines.
//!
//! A fine grid over the plot records what passes through each cell. A label takes the straightest stretch of its line
//! where its box holds nothing else. Where lines are too close for that, it interrupts its neighbours as well. A line
//! that is too short for a gap may have its label at its side.

use super::font::Font;
use super::geometry::{Point, Polyline, Rect, between, distance, length};

/// The longest lines of a level are labelled, each in one of so many places.
const MAX_LINES: usize = 12;
const PLACES: usize = 80;
const MAX_CELLS: f64 = 500.0;
/// The share by which a label's stretch of line may be longer than its chord.
const MAX_BEND: f64 = 0.1;

/// How much a level's only label may disturb.
#[derive(Clone, Copy)]
pub enum Need {
    /// A colour bar tells the value too.
    Slight,
    Usual,
    /// The level was asked for.
    Great,
}

impl Need {
    /// The most that the line may bend under the label, and the most of its box in which other lines may be cut.
    fn limits(self) -> (f64, f64) {
        match self {
            Self::Slight => (0.15, 0.1),
            Self::Usual => (0.3, 0.4),
            Self::Great => (0.5, 1.0),
        }
    }
}

/// The lines of one level, on the page.
pub struct Isolines {
    pub label: String,
    pub lines: Vec<Polyline>,
    pub need: Need,
}

/// A label in its place.
#[derive(Clone, Copy)]
pub struct Inline {
    /// The index of its level.
    pub level: usize,
    pub centre: Point,
    /// The unit vector along its text.
    pub direction: Point,
    /// About the centre, with x along the text.
    bounds: Rect,
}

impl Inline {
    fn on_page(&self, (along, across): Point) -> Point {
        let (cos, sin) = self.direction;
        (self.centre.0 + along * cos - across * sin, self.centre.1 + along * sin + across * cos)
    }

    fn local(&self, (x, y): Point) -> Point {
        let ((cos, sin), x, y) = (self.direction, x - self.centre.0, y - self.centre.1);
        (x * cos + y * sin, y * cos - x * sin)
    }

    /// Points no more than `step` apart that cover its box and a `margin` about it.
    fn samples(&self, margin: f64, step: f64) -> impl Iterator<Item = Point> {
        let bounds = self.bounds.grown(margin);
        let [columns, rows] = [bounds.width(), bounds.height()].map(|side| (side / step).ceil() as u32);
        let sample = move |i, j| bounds.at((f64::from(i) / f64::from(columns), f64::from(j) / f64::from(rows)));
        (0..=columns).flat_map(move |i| (0..=rows).map(move |j| self.on_page(sample(i, j))))
    }

    /// The parts of a line outside its box.
    fn interrupt(&self, line: Polyline) -> Vec<Polyline> {
        let (mut parts, mut part) = (Vec::new(), vec![line[0]]);
        for pair in line.windows(2) {
            if let Some((enters, leaves)) = self.bounds.clip_segment(self.local(pair[0]), self.local(pair[1])) {
                part.push(self.on_page(enters));
                parts.push(std::mem::replace(&mut part, vec![self.on_page(leaves)]));
            }
            part.push(pair[1]);
        }
        if parts.is_empty() {
            return vec![line];
        }
        parts.push(part);
        // A stub would look like a part of the number.
        parts.retain(|part| length(part.iter().copied()) > 0.7 * self.bounds.bottom);
        parts
    }
}

/// The lines with a gap under each label.
pub fn interrupted(lines: Vec<Polyline>, labels: &[Inline]) -> Vec<Polyline> {
    labels.iter().fold(lines, |lines, label| lines.into_iter().flat_map(|line| label.interrupt(line)).collect())
}

#[derive(Clone, Copy, PartialEq)]
enum Cell {
    Free,
    /// One line passes, at this distance from its start.
    Line {
        level: usize,
        line: usize,
        arc: f64,
    },
    Crowded,
    /// No label may go here.
    Blocked,
}

/// A place for a label on one of its level's lines.
#[derive(Clone, Copy)]
struct Candidate {
    label: Inline,
    line: usize,
    bend: f64,
    /// The share of its box that other lines pass through.
    cover: f64,
}

/// The plot with all that labels must keep clear of.
pub struct Room {
    area: Rect,
    font: Font,
    /// The side of a cell.
    step: f64,
    columns: usize,
    cells: Vec<Cell>,
    labels: Vec<Inline>,
}

impl Room {
    /// Labels go only where the plot `is_open`.
    pub fn new(area: Rect, font: Font, is_open: impl Fn(Point) -> bool) -> Self {
        let step = (font.size / 9.0).max(area.width().max(area.height()) / MAX_CELLS);
        let [columns, rows] = [area.width(), area.height()].map(|side| (side / step) as usize + 1);
        let cell = |index: usize| {
            let (x, y) = ((index % columns) as f64 + 0.5, (index / columns) as f64 + 0.5);
            if is_open((area.left + x * step, area.top + y * step)) { Cell::Free } else { Cell::Blocked }
        };
        Self { area, font, step, columns, cells: (0..columns * rows).map(cell).collect(), labels: Vec::new() }
    }

    /// Keeps labels at least `clearance` from a line.
    pub fn block(&mut self, line: &[Point], clearance: f64) {
        self.mark(line, clearance, Cell::Blocked);
    }

    /// A thick line that only a label with no other place may interrupt.
    pub fn avoid(&mut self, line: &[Point]) {
        self.mark(line, self.step, Cell::Crowded);
    }

    fn mark(&mut self, line: &[Point], clearance: f64, cell: Cell) {
        let reach = (clearance / self.step).ceil() as i32;
        for (_, (x, y)) in walk(line, 0.5 * self.step) {
            for (i, j) in (-reach..=reach).flat_map(|i| (-reach..=reach).map(move |j| (i, j))) {
                let index = self.index((x + f64::from(i) * self.step, y + f64::from(j) * self.step));
                if let Some(index) = index.filter(|&index| self.cells[index] != Cell::Blocked) {
                    self.cells[index] = cell;
                }
            }
        }
    }

    /// Places the labels, the earlier levels first.
    pub fn label(mut self, levels: &mut [Isolines]) -> Vec<Inline> {
        for (level, isolines) in levels.iter_mut().enumerate() {
            isolines.lines.sort_by_cached_key(|line| -(100.0 * length(line.iter().copied())) as i64);
            isolines.lines.iter().enumerate().for_each(|(line, points)| self.record(level, line, points));
        }
        let is_clean = |candidate: &Candidate| candidate.cover == 0.0 && candidate.bend <= MAX_BEND;
        let every_line = |isolines: &Isolines| 0..isolines.lines.len().min(MAX_LINES);
        // First each level gets one label, and then each further line that has room for one.
        let mut labelled = Vec::new();
        for (level, isolines) in levels.iter().enumerate() {
            let candidates = every_line(isolines).flat_map(|line| self.candidates(level, isolines, line));
            let (bend, cover) = isolines.need.limits();
            let is_fit = |candidate: &Candidate| candidate.bend <= bend && candidate.cover <= cover;
            if let Some(best) = self.best(candidates.filter(is_fit)) {
                labelled.push((level, best.line));
                self.place(best.label);
            }
        }
        // A label beside its line is less plain, so it is a last resort.
        for (level, isolines) in levels.iter().enumerate() {
            let is_owed = matches!(isolines.need, Need::Great) && labelled.iter().all(|done| done.0 != level);
            let beside = every_line(isolines).flat_map(|line| self.beside(level, isolines, line));
            if let Some(best) = (is_owed || self.labels.is_empty()).then(|| self.best(beside)).flatten() {
                self.place(best.label);
            }
        }
        for (level, isolines) in levels.iter().enumerate() {
            for line in every_line(isolines).filter(|&line| !labelled.contains(&(level, line))) {
                if let Some(best) = self.best(self.candidates(level, isolines, line).into_iter().filter(is_clean)) {
                    self.place(best.label);
                }
            }
        }
        self.labels
    }

    fn index(&self, (x, y): Point) -> Option<usize> {
        let (column, row) = ((x - self.area.left) / self.step, (y - self.area.top) / self.step);
        let index = row as usize * self.columns + (column as usize).min(self.columns - 1);
        (self.area.contains((x, y)) && index < self.cells.len()).then_some(index)
    }

    fn cell(&self, point: Point) -> Cell {
        self.index(point).map_or(Cell::Blocked, |index| self.cells[index])
    }

    fn record(&mut self, level: usize, line: usize, points: &[Point]) {
        for (arc, point) in walk(points, 0.5 * self.step) {
            let Some(index) = self.index(point) else { continue };
            self.cells[index] = match self.cells[index] {
                Cell::Free => Cell::Line { level, line, arc },
                Cell::Blocked => Cell::Blocked,
                cell if cell.is_stretch(level, line, arc, 3.0 * self.step) => cell,
                _ => Cell::Crowded,
            };
        }
    }

    /// The box of a label about its centre.
    fn bounds(&self, label: &str) -> Rect {
        let size = self.font.size;
        let half_width = 0.5 * self.font.width(label) + 0.18 * size;
        // An exponent stands above the digits.
        let top = if label.contains('^') { -0.7 * size } else { -0.5 * size };
        Rect { left: -half_width, right: half_width, top, bottom: 0.5 * size }
    }

    /// The free places just above, beneath, left and right of a line, to which no other line is as near.
    fn beside(&self, level: usize, isolines: &Isolines, line: usize) -> Vec<Candidate> {
        let (bounds, points) = (self.bounds(&isolines.label), walk(&isolines.lines[line], self.step));
        let Rect { left, top, right, bottom } = bounds.grown(2.0 * self.step);
        let about = |&(_, (x, y)): &(f64, Point)| [(x, y - bottom), (x, y - top), (x - right, y), (x - left, y)];
        let is_alone = |&&(_, point): &&(f64, Point)| matches!(self.cell(point), Cell::Line { .. });
        let centres = points.iter().step_by(points.len().div_ceil(PLACES / 4).max(1)).filter(is_alone).flat_map(about);
        let is_own = |cell: Cell| cell == Cell::Free || cell.is_stretch(level, line, 0.0, f64::INFINITY);
        let labels = centres.map(|centre| Inline { level, centre, direction: (1.0, 0.0), bounds });
        let free = labels.filter(|label| {
            label.samples(0.5 * self.step, 0.7 * self.step).all(|sample| self.cell(sample) == Cell::Free)
                && label.samples(2.0 * self.step, 0.7 * self.step).all(|sample| is_own(self.cell(sample)))
        });
        free.map(|label| Candidate { label, line, bend: 0.0, cover: 0.0 }).collect()
    }

    /// The places along a line that are not blocked.
    fn candidates(&self, level: usize, isolines: &Isolines, line: usize) -> Vec<Candidate> {
        let (size, bounds) = (self.font.size, self.bounds(&isolines.label));
        let half_width = bounds.right;
        let points = walk(&isolines.lines[line], self.step);
        // A gap would leave too little of a small ring.
        if isolines.lines[line].first() == isolines.lines[line].last()
            && points.len() as f64 * self.step < 7.0 * half_width
        {
            return Vec::new();
        }
        // Some of the line must show at both ends of the gap.
        let reach = (half_width / self.step).ceil() as usize;
        let margin = reach + (0.4 * size / self.step) as usize;
        let candidate = |middle: usize| {
            let ((arc, point), from, to) = (points[middle], points[middle - reach].1, points[middle + reach].1);
            let chord = distance(from, to).max(1e-9);
            // Text reads to the right, or upwards.
            let sign = if to.0 - from.0 - 0.05 * (to.1 - from.1) > 0.0 { 1.0 } else { -1.0 };
            let direction = (sign * (to.0 - from.0) / chord, sign * (to.1 - from.1) / chord);
            let label = Inline { level, centre: between(point, between(from, to, 0.5), 0.5), direction, bounds };
            let bend = 1.0 - chord / (2.0 * reach as f64 * self.step);
            if bend > isolines.need.limits().0 {
                return None;
            }
            let (mut count, mut covered) = (0.0, 0.0);
            for sample in label.samples(0.5 * self.step, 0.7 * self.step) {
                match self.cell(sample) {
                    Cell::Blocked => return None,
                    Cell::Free => {}
                    cell if cell.is_stretch(level, line, arc, 1.6 * half_width) => {}
                    _ => covered += 1.0,
                }
                count += 1.0;
            }
            Some(Candidate { label, line, bend, cover: covered / count })
        };
        let middles = margin..points.len().saturating_sub(margin);
        middles.step_by(points.len().div_ceil(PLACES).max(1)).filter_map(candidate).collect()
    }

    /// The one that covers least, and then is straight, level, and far from the border and from other labels.
    fn best(&self, candidates: impl Iterator<Item = Candidate>) -> Option<Candidate> {
        let cost = |&Candidate { label, bend, cover, .. }: &Candidate| {
            let (Rect { left, top, right, bottom }, (x, y)) = (self.area, label.centre);
            let to_border = (x - left).min(right - x).min(y - top).min(bottom - y);
            let to_labels = self.labels.iter().map(|other| distance(other.centre, label.centre));
            let crowding = self.font.size / to_labels.fold(2.0 * to_border, f64::min);
            let interruption = if cover > 0.0 { 1.0 + 20.0 * cover } else { 0.0 };
            interruption + 6.0 * bend + 0.15 * label.direction.1.abs() + 0.6 * crowding
        };
        candidates.min_by(|a, b| cost(a).total_cmp(&cost(b)))
    }

    fn place(&mut self, label: Inline) {
        for sample in label.samples(0.15 * self.font.size, 0.5 * self.step) {
            if let Some(index) = self.index(sample) {
                self.cells[index] = Cell::Blocked;
            }
        }
        self.labels.push(label);
    }
}

impl Cell {
    /// Whether it holds only the part of this line that lies within `reach` of `arc`.
    fn is_stretch(self, level: usize, line: usize, arc: f64, reach: f64) -> bool {
        matches!(self, Self::Line { level: l, line: k, arc: a } if (l, k) == (level, line) && (a - arc).abs() <= reach)
    }
}

/// The points of a line that are `step` apart along it, each with its distance from the start.
fn walk(line: &[Point], step: f64) -> Vec<(f64, Point)> {
    let (mut points, mut covered) = (Vec::new(), 0.0);
    for pair in line.windows(2) {
        let length = distance(pair[0], pair[1]);
        while (points.len() as f64) * step < covered + length {
            let arc = points.len() as f64 * step;
            points.push((arc, between(pair[0], pair[1], (arc - covered) / length)));
        }
        covered += length;
    }
    points
}
