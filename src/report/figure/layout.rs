//! Arranges the panels on the page.

use plotters::style::text_anchor::HPos;

use super::canvas::Canvas;
use super::colour_scale::ColourScale;
use super::curves::CurvesPlot;
use super::diagram::DiagramPlot;
use super::font::Paragraph;
use super::frame::Plot;
use super::geometry::{Point, Rect};
use super::heading::Heading;
use super::map::MapPlot;
use super::page::{Figure, SIZE_LIMITS, Sharing};
use super::panel::{Curves, Panel, Scale};

/// Pixels to the point: 300 dpi, or down to 200 dpi for a figure that print will shrink anyway.
const DENSITIES: (f64, f64) = (200.0 / 72.0, 300.0 / 72.0);
/// A journal's page width of seven inches at 300 dpi.
const PAGE_PIXELS: f64 = 2100.0;
const TITLE_SIZE: f64 = 11.0;
/// Around each panel, and again around them all.
const PADDING: f64 = 3.0;

/// A column or a row of the grid: its plots' length and the margins before and after.
#[derive(Clone, Copy, Default)]
struct Track {
    before: f64,
    plot: f64,
    after: f64,
}

impl Track {
    fn include(&mut self, before: f64, plot: f64, after: f64) {
        self.before = self.before.max(before + PADDING);
        self.plot = self.plot.max(plot);
        self.after = self.after.max(after + PADDING);
    }

    fn total(tracks: &[Self]) -> f64 {
        tracks.iter().map(|track| track.before + track.plot + track.after).sum()
    }
}

/// Draws a figure that has been checked.
pub fn draw(figure: &Figure) -> Canvas {
    let count = figure.panels.len();
    let per_row = match figure.columns {
        0 if count <= 3 => count,
        0 => (count as f64).sqrt().ceil() as usize,
        columns => columns.min(count),
    };
    let plots = measure(figure, per_row);
    let with_widths = Vec::from_iter(figure.panels.iter().zip(plots.iter().map(|plot| plot.size().0)));
    let headings: Vec<Heading> = with_widths.chunks(per_row).flat_map(Heading::for_row).collect();
    let (mut columns, mut rows) = (vec![Track::default(); per_row], vec![Track::default(); count.div_ceil(per_row)]);
    for (index, plot) in plots.iter().enumerate() {
        let (margins, (width, height)) = (plot.margins(), plot.size());
        columns[index % per_row].include(margins.left, width, margins.right);
        rows[index / per_row].include(headings[index].height(), height, margins.bottom);
    }
    let title = Paragraph::fit(figure.title.as_deref().unwrap_or(""), TITLE_SIZE, Track::total(&columns), 4);
    let content = |columns: &[Track], rows: &[Track]| (Track::total(columns), Track::total(rows) + title.height());
    let (width, height) = content(&columns, &rows);
    let natural = (width + 2.0 * PADDING, height + 2.0 * PADDING);
    let mut canvas = page(natural, figure.size);

    // A page of another shape has room to spare in one direction, which goes to the plots that can stretch.
    if !plots.iter().all(|plot| plot.keeps_aspect()) {
        for (tracks, spare) in [(&mut columns, canvas.size.0 - natural.0), (&mut rows, canvas.size.1 - natural.1)] {
            let share = spare / tracks.len() as f64;
            tracks.iter_mut().for_each(|track| track.plot += share);
        }
    }
    let (width, height) = content(&columns, &rows);
    let (left, top) = (0.5 * (canvas.size.0 - width), 0.5 * (canvas.size.1 - height));
    canvas.paragraph(&title, (left + 0.5 * width, top), HPos::Center);
    for (index, plot) in plots.iter().enumerate() {
        let (column, row) = (index % per_row, index / per_row);
        let x = left + Track::total(&columns[..column]) + columns[column].before;
        let y = top + title.height() + Track::total(&rows[..row]) + rows[row].before;
        let (width, height) = (columns[column].plot, rows[row].plot);
        let zoom = (width / plot.size().0).min(height / plot.size().1);
        let size = if plot.keeps_aspect() { (zoom * plot.size().0, zoom * plot.size().1) } else { (width, height) };
        let area = Rect::new((x + 0.5 * (width - size.0), y), size);
        headings[index].draw(&mut canvas, area);
        plot.draw(&mut canvas, area);
    }
    canvas
}

/// The smallest page of the pixels' shape that holds the `natural` size.
fn page(natural: Point, pixels: Option<(u32, u32)>) -> Canvas {
    let (width, height) = pixels.unwrap_or_else(|| {
        let density = (PAGE_PIXELS / natural.0).clamp(DENSITIES.0, DENSITIES.1);
        let density = density.min(f64::from(*SIZE_LIMITS.end()) / natural.0.max(natural.1));
        ((natural.0 * density).round() as u32, (natural.1 * density).round() as u32)
    });
    let density = (f64::from(width) / natural.0).min(f64::from(height) / natural.1);
    Canvas::new((f64::from(width) / density, f64::from(height) / density), (width, height))
}

fn measure(figure: &Figure, per_row: usize) -> Vec<Box<dyn Plot + '_>> {
    // One panel fills a journal's column; two or three fill its page width.
    let (side, width) = match per_row {
        1 => (160.0, 225.0),
        2 => (140.0, 190.0),
        _ => (115.0, 140.0),
    };
    let row = |index: usize| index / per_row * per_row..figure.panels.len().min((index / per_row + 1) * per_row);
    let group = |sharing, index: usize| match sharing {
        Sharing::None => index..index + 1,
        Sharing::EachRow => row(index),
        Sharing::All => 0..figure.panels.len(),
    };
    let mut plots: Vec<Box<dyn Plot>> = Vec::new();
    let (mut scaled_group, mut colours) = (0..0, None);
    for (index, panel) in figure.panels.iter().enumerate() {
        plots.push(match panel {
            Panel::Map(map) => {
                let peers = group(figure.shared_scale, index);
                if peers != scaled_group {
                    colours = ColourScale::new(&Vec::from_iter(
                        figure.panels[peers.clone()].iter().filter_map(Panel::as_map),
                    ));
                    scaled_group = peers.clone();
                }
                let next = figure.panels[index + 1..peers.end.min(row(index).end)].first().and_then(Panel::as_map);
                let has_bar = next.is_none_or(|next| next.colour.label != map.colour.label);
                Box::new(MapPlot::new(map, side, colours.clone(), has_bar))
            }
            Panel::Diagram(diagram) => Box::new(DiagramPlot::new(diagram, width)),
            Panel::Curves(curves) => {
                let is_alike = |peer: &&Curves| (peer.y.scale == Scale::Log) == (curves.y.scale == Scale::Log);
                let peers =
                    figure.panels[group(figure.shared_y, index)].iter().filter_map(Panel::as_curves).filter(is_alike);
                Box::new(CurvesPlot::new(curves, &Vec::from_iter(peers), (width, side)))
            }
        });
    }
    plots
}
