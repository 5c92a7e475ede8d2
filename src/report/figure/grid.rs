//! The measured panels in rows and columns, between the figure's title and its legend.

use plotters::style::text_anchor::HPos;

use super::canvas::{Canvas, Drawn};
use super::colour_bar::BarPlace;
use super::frame::{Gauge, Plot};
use super::geometry::{Point, Rect};
use super::heading::Heading;
use super::legend::Legend;
use super::paragraph::Paragraph;
use super::subject::Subjects;

/// A column or a row of the grid: its plots' length and the margins before and after.
#[derive(Clone, Copy, Default)]
struct Track {
    before: f64,
    plot: f64,
    after: f64,
}

impl Track {
    fn include(&mut self, before: f64, plot: f64, after: f64) {
        self.before = self.before.max(before);
        self.plot = self.plot.max(plot);
        self.after = self.after.max(after);
    }

    fn total(tracks: &[Self]) -> f64 {
        tracks.iter().map(|track| track.before + track.plot + track.after).sum()
    }
}

pub struct Grid<'a> {
    title: Paragraph,
    panels: Vec<(Heading, Box<dyn Plot + 'a>)>,
    legend: Legend,
    columns: Vec<Track>,
    rows: Vec<Track>,
    border: f64,
}

/// The blank room around each panel, and again around them all.
#[derive(Clone, Copy)]
pub struct Padding {
    pub panel: f64,
    pub border: f64,
}

impl<'a> Grid<'a> {
    pub fn new(subjects: &Subjects<'a>, gauge: Gauge, bar_place: BarPlace, padding: Padding) -> Self {
        let (figure, per_row, plots) = (subjects.figure, subjects.per_row, subjects.measure(gauge, bar_place));
        let rooms = plots.iter().map(|plot| plot.margins().room_about(plot.size().0));
        let with_rooms = Vec::from_iter(figure.panels.iter().zip(rooms));
        let headings = Heading::for_figure(&with_rooms, per_row, figure.letters, gauge.fonts);
        let mut columns = vec![Track::default(); per_row];
        let mut rows = vec![Track::default(); plots.len().div_ceil(per_row)];
        for (index, (plot, heading)) in plots.iter().zip(&headings).enumerate() {
            let (margins, (width, height)) = (plot.margins(), plot.size());
            columns[index % per_row].include(margins.left + padding.panel, width, margins.right + padding.panel);
            rows[index / per_row].include(heading.height() + padding.panel, height, margins.bottom + padding.panel);
        }
        let width = Track::total(&columns);
        Self {
            title: Paragraph::fit(figure.title.as_deref().unwrap_or(""), gauge.fonts.title, width, 4),
            panels: headings.into_iter().zip(plots).collect(),
            legend: Legend::beneath(&subjects.common_entries, gauge.fonts.tick, width),
            columns,
            rows,
            border: padding.border,
        }
    }

    /// The least page that holds it.
    pub fn size(&self) -> Point {
        let height = Track::total(&self.rows) + self.title.height() + self.legend.height_outside();
        (Track::total(&self.columns) + 2.0 * self.border, height + 2.0 * self.border)
    }

    /// The part of its width and of its height that the plots take.
    pub fn plots_size(&self) -> Point {
        let [width, height] = [&self.columns, &self.rows].map(|tracks| tracks.iter().map(|track| track.plot).sum());
        (width, height)
    }

    /// How many of the plots can take any shape.
    pub fn stretchable(&self) -> usize {
        self.panels.iter().filter(|(_, plot)| !plot.keeps_aspect()).count()
    }

    /// In the middle of a page that is at least as large as its size.
    pub fn draw(mut self, canvas: &mut Canvas, page: Point) -> Drawn {
        // A page of another shape has room to spare, which goes to the plots that can stretch.
        if self.stretchable() > 0 {
            let (width, height) = self.size();
            for (tracks, spare) in [(&mut self.columns, page.0 - width), (&mut self.rows, page.1 - height)] {
                let share = spare / tracks.len() as f64;
                tracks.iter_mut().for_each(|track| track.plot += share);
            }
        }
        let (width, height) = self.size();
        let whole = Rect::new((0.5 * (page.0 - width), 0.5 * (page.1 - height)), (width, height)).grown(-self.border);
        canvas.paragraph(&self.title, (whole.centre().0, whole.top), HPos::Center)?;
        let (columns, rows) = (&self.columns, &self.rows);
        for (index, (heading, plot)) in self.panels.iter().enumerate() {
            let (column, row) = (index % columns.len(), index / columns.len());
            let x = whole.left + Track::total(&columns[..column]) + columns[column].before;
            let y = whole.top + self.title.height() + Track::total(&rows[..row]) + rows[row].before;
            let (width, height) = (columns[column].plot, rows[row].plot);
            let zoom = (width / plot.size().0).min(height / plot.size().1);
            let size = if plot.keeps_aspect() { (zoom * plot.size().0, zoom * plot.size().1) } else { (width, height) };
            let area = Rect::new((x + 0.5 * (width - size.0), y), size);
            heading.draw(canvas, area)?;
            plot.draw(canvas, area)?;
        }
        self.legend.draw(canvas, Rect { bottom: whole.bottom - self.legend.height_outside(), ..whole }, 0.0)
    }
}
