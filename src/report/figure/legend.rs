//! A legend in a part of the plot that is free of data, or else beneath the plot.

use plotters::style::RGBColor;
use plotters::style::text_anchor::HPos;

use super::canvas::{Canvas, PAPER};
use super::font::{LINE_HEIGHT, Paragraph};
use super::frame::OVERHANG;
use super::geometry::{Point, Rect};
use super::pen::Pen;
use super::ticks::TICK_SIZE;

const SAMPLE_LENGTH: f64 = 20.0;
const TEXT_INDENT: f64 = SAMPLE_LENGTH + 4.0;
const COLUMN_GAP: f64 = 9.0;
const PADDING: f64 = 3.0;
/// Between the legend and the border or any data.
const CLEARANCE: f64 = 4.0;
const BORDER: RGBColor = RGBColor(200, 200, 200);
/// Places inside the plot, as fractions of the free room, best first.
const PLACES: [Point; 8] =
    [(1.0, 1.0), (0.0, 1.0), (1.0, 0.0), (0.0, 0.0), (1.0, 0.5), (0.0, 0.5), (0.5, 1.0), (0.5, 0.0)];

pub struct Legend {
    /// Each with its offset from the top left.
    entries: Vec<(Pen, Paragraph, Point)>,
    size: Point,
    /// One of [`PLACES`], or `None` beneath the plot.
    place: Option<Point>,
}

impl Legend {
    pub fn new(labels: &[(Pen, &str)], area: Rect, is_free: impl Fn(Rect) -> bool) -> Self {
        let room = area.width() + 2.0 * OVERHANG;
        let fit = |&(pen, label): &(Pen, &str)| {
            (pen, Paragraph::fit(label, TICK_SIZE, room - TEXT_INDENT - 2.0 * PADDING, 2))
        };
        let entries: Vec<_> = labels.iter().map(fit).filter(|entry| !entry.1.lines.is_empty()).collect();
        for (columns, place) in [1, 2].into_iter().flat_map(|columns| PLACES.map(|place| (columns, place))) {
            let legend = Self { place: Some(place), ..Self::in_columns(&entries, columns) };
            let cleared = legend.bounds(area, 0.0).grown(CLEARANCE);
            if cleared.width() <= area.width() && cleared.height() <= area.height() && is_free(cleared) {
                return legend;
            }
        }
        let mut widest_first = (2..=5).rev().map(|columns| Self::in_columns(&entries, columns));
        widest_first.find(|legend| legend.size.0 <= room).unwrap_or_else(|| Self::in_columns(&entries, 1))
    }

    fn in_columns(entries: &[(Pen, Paragraph)], columns: usize) -> Self {
        let (mut placed, mut x, mut height) = (Vec::new(), PADDING, 0.0_f64);
        for column in entries.chunks(entries.len().div_ceil(columns).max(1)) {
            let mut y = PADDING;
            for (pen, text) in column {
                placed.push((*pen, text.clone(), (x, y)));
                y += text.height();
            }
            x += TEXT_INDENT + column.iter().map(|entry| entry.1.width()).fold(0.0, f64::max) + COLUMN_GAP;
            height = height.max(y + PADDING);
        }
        Self { entries: placed, size: (x - COLUMN_GAP + PADDING, height), place: None }
    }

    /// The room it takes beneath the plot.
    pub fn height_outside(&self) -> f64 {
        if self.place.is_some() || self.entries.is_empty() { 0.0 } else { self.size.1 + PADDING }
    }

    fn bounds(&self, area: Rect, labels_height: f64) -> Rect {
        let (width, height) = self.size;
        let inner = area.grown(-CLEARANCE);
        let corner = match self.place {
            Some(place) => Rect { right: inner.right - width, bottom: inner.bottom - height, ..inner }.at(place),
            None => (area.centre().0 - 0.5 * width, area.bottom + labels_height + PADDING),
        };
        Rect::new(corner, self.size)
    }

    /// `labels_height` is the room that the x axis takes beneath `area`.
    pub fn draw(&self, canvas: &mut Canvas, area: Rect, labels_height: f64) {
        if self.entries.is_empty() {
            return;
        }
        let bounds = self.bounds(area, labels_height);
        canvas.fill(&[bounds.outline()], PAPER);
        canvas.stroke(&[bounds.outline()], BORDER, 0.4);
        for (pen, text, offset) in &self.entries {
            let (x, top) = (bounds.left + offset.0, bounds.top + offset.1);
            let y = top + 0.5 * LINE_HEIGHT * text.size;
            if pen.shades {
                pen.draw_shaded(canvas, &[Rect::new((x + 4.0, y - 3.0), (SAMPLE_LENGTH - 8.0, 6.0)).outline()]);
            } else {
                pen.draw_lines(canvas, &[vec![(x, y), (x + SAMPLE_LENGTH, y)]]);
            }
            pen.draw_markers(canvas, &[(x + 0.5 * SAMPLE_LENGTH, y)]);
            canvas.paragraph(text, (x + TEXT_INDENT, top), HPos::Left);
        }
    }
}
