//! A legend in a part of the plot that is free of data, or else beneath the plot.
//!
//! Plotters sets each column. The box is measured here, as plotters guesses the width of text from its bytes.

use plotters::chart::{ChartBuilder, SeriesLabelPosition};
use plotters::style::RGBColor;

use super::backend::{Element, text_style};
use super::canvas::{Canvas, Drawn, PAPER};
use super::font::Font;
use super::geometry::{Point, Rect};
use super::paragraph::Paragraph;
use super::pen::{Pen, SAMPLE_LENGTH};
use super::surface::to_units;

const TEXT_INDENT: f64 = SAMPLE_LENGTH + 4.0;
const COLUMN_GAP: f64 = 9.0;
const PADDING: f64 = 3.0;
/// Between the legend and the border or any data.
const CLEARANCE: f64 = 4.0;
const BORDER: RGBColor = RGBColor(200, 200, 200);
/// Places inside the plot, as fractions of the free room, best first.
const PLACES: [Point; 8] =
    [(1.0, 1.0), (0.0, 1.0), (1.0, 0.0), (0.0, 0.0), (1.0, 0.5), (0.0, 0.5), (0.5, 1.0), (0.5, 0.0)];
/// In font sizes: the distance between plotters' rows, and how far above the middle of our digits it puts a sample.
const ROW_PITCH: f64 = 1.25;
const SAMPLE_RISE: f64 = 0.27;

/// A pen with what it stands for. An empty label stays out of the legend.
pub type Entry<'a> = (Pen, &'a str);

#[derive(Default)]
pub struct Legend {
    /// Each with its offset from the left.
    columns: Vec<(f64, Vec<(Pen, Paragraph)>)>,
    size: Point,
    /// One of [`PLACES`], or `None` beneath the plot.
    place: Option<Point>,
}

impl Legend {
    /// Inside `area` where that `is_free`, and otherwise beneath it, within the width `room`.
    pub fn new(entries: &[Entry], font: Font, area: Rect, room: f64, is_free: impl Fn(Rect) -> bool) -> Self {
        let fitted = fitted(entries, font, room);
        for (columns, place) in [1, 2].into_iter().flat_map(|columns| PLACES.map(|place| (columns, place))) {
            let legend = Self { place: Some(place), ..Self::in_columns(&fitted, columns) };
            let cleared = legend.bounds(area, 0.0).grown(CLEARANCE);
            if fitted.is_empty()
                || cleared.width() <= area.width() && cleared.height() <= area.height() && is_free(cleared)
            {
                return legend;
            }
        }
        Self::beneath(entries, font, room)
    }

    /// In as many columns as the width `room` holds.
    pub fn beneath(entries: &[Entry], font: Font, room: f64) -> Self {
        let fitted = fitted(entries, font, room);
        let mut widest_first = (2..=5).rev().map(|columns| Self::in_columns(&fitted, columns));
        widest_first.find(|legend| legend.size.0 <= room).unwrap_or_else(|| Self::in_columns(&fitted, 1))
    }

    fn in_columns(entries: &[(Pen, Paragraph)], count: usize) -> Self {
        let (mut columns, mut x, mut height) = (Vec::new(), PADDING, 0.0_f64);
        for column in entries.chunks(entries.len().div_ceil(count).max(1)) {
            columns.push((x, column.to_vec()));
            x += TEXT_INDENT + column.iter().map(|entry| entry.1.width()).fold(0.0, f64::max) + COLUMN_GAP;
            height = height.max(column.iter().map(|entry| entry.1.height()).sum::<f64>() + 2.0 * PADDING);
        }
        Self { columns, size: (x - COLUMN_GAP + PADDING, height), place: None }
    }

    /// The room it takes beneath the plot.
    pub fn height_outside(&self) -> f64 {
        if self.place.is_some() || self.columns.is_empty() { 0.0 } else { self.size.1 + PADDING }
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
    pub fn draw(&self, canvas: &mut Canvas, area: Rect, labels_height: f64) -> Drawn {
        let fonts = self.columns.iter().flat_map(|column| &column.1).map(|entry| entry.1.font);
        let Some(font) = fonts.min_by(|a, b| a.size.total_cmp(&b.size)) else { return Ok(()) };
        let bounds = self.bounds(area, labels_height);
        canvas.fill(&[bounds.outline()], PAPER)?;
        canvas.stroke(&[bounds.outline()], BORDER, 0.4)?;

        let rows = |entries: &[(Pen, Paragraph)]| entries.iter().map(|entry| entry.1.lines.len()).sum::<usize>();
        let most_rows = self.columns.iter().map(|column| rows(&column.1)).fold(1, usize::max);
        let top = bounds.centre().1 - 0.5 * ((most_rows - 1) as f64 * ROW_PITCH * font.size + font.line_height());
        let rise = to_units(SAMPLE_RISE * font.size);
        for (x, entries) in &self.columns {
            let part = canvas.part(Rect { left: bounds.left + x, top, ..bounds });
            let mut column = ChartBuilder::on(&part).build_cartesian_2d(0..1, 0..1)?;
            for &(pen, ref text) in entries {
                for (index, line) in canvas.lines_of(text).lines().enumerate() {
                    let row = column.draw_series(None::<Element<(i32, i32)>>)?.label(line);
                    if index == 0 {
                        row.legend(move |(x, y)| pen.sample((x, y + rise)));
                    }
                }
            }
            let mut labels = column.configure_series_labels();
            labels.position(SeriesLabelPosition::Coordinate(0, 0)).margin(0).legend_area_size(to_units(TEXT_INDENT));
            labels.label_font(text_style(font)).draw()?;
        }
        Ok(())
    }
}

fn fitted(entries: &[Entry], font: Font, room: f64) -> Vec<(Pen, Paragraph)> {
    let fit = |&(pen, label): &Entry| (pen, Paragraph::fit(label, font, room - TEXT_INDENT - 2.0 * PADDING, 2));
    entries.iter().map(fit).filter(|entry| !entry.1.lines.is_empty()).collect()
}
