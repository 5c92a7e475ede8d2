//! Settles the size of the page and of the plots on it.
//!
//! By default the plots have set sizes, and the page follows. On a page of a given size the text keeps its size, and
//! the plots take the room that is left.

use super::colour_bar::BarPlace;
use super::font::Fonts;
use super::frame::{Gauge, OVERHANG};
use super::geometry::Point;
use super::grid::{Grid, Padding};
use super::page::{Contours, Figure, MM_LIMITS, PIXEL_LIMITS, POINTS_PER_MM, Sharing, Size};
use super::subject::Subjects;
use super::surface::Sheet;
use crate::report::error::{ReportError, Result, require};
use crate::report::number::trimmed;

/// Pixels to the point: 300 dpi, or down to 200 dpi for a figure that print will shrink anyway.
const DENSITIES: (f64, f64) = (200.0 / 72.0, 300.0 / 72.0);
/// A journal's page width of seven inches at 300 dpi.
const PAGE_PIXELS: f64 = 2100.0;
/// A figure with larger text, as for a poster, is laid out at this size and enlarged, lines and markers too.
const MAX_LAYOUT_FONT_SIZE: f64 = 14.0;
/// The heights of plots, in sizes of the ticks' font: the least that is drawn, one that needs no fewer columns, and one
/// that also has room for the labels of contour lines or for a colour bar at its side.
const LEAST_PLOT: f64 = 3.5;
const FAIR_PLOT: f64 = 6.0;
const AMPLE_PLOT: f64 = 9.0;
/// How much larger the plots must become for the panels to leave their usual columns.
const WORTHWHILE_GAIN: f64 = 1.2;

/// Lays out a figure that has been checked.
pub fn arrange(figure: &Figure) -> Result<(Grid<'_>, Sheet)> {
    let zoom = figure.font_size.map_or(1.0, |size| (size / MAX_LAYOUT_FONT_SIZE).max(1.0));
    let fonts = Fonts::new(figure.family, figure.font_size.map(|size| size / zoom));
    let asked_density = figure.dpi.map(|dpi| dpi / 72.0);
    let Some((width, height)) = figure.physical_size() else {
        let per_row = usual_columns(figure);
        let gauge = Gauge { fonts, cell: usual_cell(per_row), least_margin: OVERHANG };
        let padding = Padding { panel: 3.0, border: 3.0 };
        let grid = Grid::new(&Subjects::new(figure, per_row, false), gauge, BarPlace::Right, padding);
        let (size, density) = page_about((zoom * grid.size().0, zoom * grid.size().1), figure.size, asked_density);
        return Ok((grid, Sheet { size, zoom, density }));
    };

    let page = Page { width: width / zoom, height: height.map(|height| height / zoom), fonts };
    let mm = |points: f64| trimmed(points / POINTS_PER_MM, 4);
    let Some(Fit { grid, .. }) = page.best_fit(figure) else {
        let size = height.map_or(format!("a width of {} mm", mm(width)), |h| format!("{} × {} mm", mm(width), mm(h)));
        let (font_size, several) = (trimmed(zoom * fonts.tick.size, 4), figure.panels.len() > 1);
        return Err(ReportError::Input(format!(
            "size: {size} leaves no room for the plot{} beside text of {font_size} points; enlarge it, or try a smaller \
             `font-size`{} or `bare`",
            if several { "s" } else { "" },
            if several { ", other `columns`, `share`" } else { "" },
        )));
    };
    let height = height.unwrap_or(zoom * grid.size().1);
    require(height <= MM_LIMITS.end() * POINTS_PER_MM + 1e-3, || {
        format!("size: the figure would be {} mm high, and the limit is {} mm", mm(height), MM_LIMITS.end())
    })?;
    Ok((grid, Sheet { size: (width, height), zoom, density: asked_density.unwrap_or(DENSITIES.1) }))
}

fn usual_columns(figure: &Figure) -> usize {
    let count = figure.panels.len();
    match figure.columns {
        0 if count <= 3 => count,
        0 => (count as f64).sqrt().ceil() as usize,
        columns => columns.min(count),
    }
}

/// One panel fills a journal's column; two or three fill its page width.
fn usual_cell(per_row: usize) -> Point {
    match per_row {
        1 => (225.0, 160.0),
        2 => (190.0, 140.0),
        _ => (140.0, 115.0),
    }
}

/// The smallest page of whole pixels that holds the `natural` size, and its density.
fn page_about(natural: Point, size: Option<Size>, density: Option<f64>) -> (Point, f64) {
    let pixels = |density: f64| ((natural.0 * density).round(), (natural.1 * density).round());
    let (width, height) = match (size, density) {
        (Some(Size::Pixels(width, height)), _) => (width, height.unwrap_or((width * natural.1 / natural.0).ceil())),
        (_, Some(density)) => return (natural, density),
        _ => {
            let density = (PAGE_PIXELS / natural.0).clamp(DENSITIES.0, DENSITIES.1);
            pixels(density.min(PIXEL_LIMITS.end() / natural.0.max(natural.1)))
        }
    };
    let density = (width / natural.0).min(height / natural.1);
    ((width / density, height / density), density)
}

/// A page of a given width, and perhaps height.
struct Page {
    width: f64,
    height: Option<f64>,
    fonts: Fonts,
}

struct Fit<'a> {
    grid: Grid<'a>,
    /// The size of its plots, in sizes of the ticks' font.
    plot: f64,
}

impl Page {
    /// In the usual columns, unless they are free and others give much larger plots.
    fn best_fit<'a>(&self, figure: &'a Figure) -> Option<Fit<'a>> {
        let usual = usual_columns(figure);
        let mut best = self.fit_in_columns(figure, usual);
        let are_fixed = figure.columns > 0 || [figure.shared_scale, figure.shared_y].contains(&Sharing::EachRow);
        let most = if self.height.is_some() { figure.panels.len() } else { usual };
        let enough = if figure.contours == Contours::Filled { FAIR_PLOT } else { AMPLE_PLOT };
        for per_row in (1..=most).rev().filter(|&per_row| !are_fixed && per_row != usual) {
            let plot = best.as_ref().map_or(0.0, |best| best.plot);
            // With no limit to the height, fewer columns are always larger.
            if self.height.is_none() && plot >= enough {
                break;
            }
            best = self.fit_in_columns(figure, per_row).filter(|fit| fit.plot > WORTHWHILE_GAIN * plot).or(best);
        }
        best
    }

    /// Colour bars go beneath their maps if they would crowd them at the side.
    fn fit_in_columns<'a>(&self, figure: &'a Figure, per_row: usize) -> Option<Fit<'a>> {
        let subjects = Subjects::new(figure, per_row, true);
        let beside = self.fit(&subjects, BarPlace::CloseRight);
        let plot = beside.as_ref().map_or(0.0, |fit| fit.plot);
        if plot >= AMPLE_PLOT || !subjects.has_a_bar_for_each_map() {
            return beside;
        }
        self.fit(&subjects, BarPlace::Beneath).filter(|fit| fit.plot > WORTHWHILE_GAIN * plot).or(beside)
    }

    /// The margins depend on the size of the plots, through ticks and wrapped text. So the plots are given the room that
    /// the last margins left, again and again, and the largest that fit are kept.
    fn fit<'a>(&self, subjects: &Subjects<'a>, bar_place: BarPlace) -> Option<Fit<'a>> {
        const FREE_ROUNDS: usize = 5;
        const MAX_ROUNDS: usize = 14;
        let (padding, least) = (Padding { panel: 2.5, border: 0.0 }, LEAST_PLOT * self.fonts.tick.size);
        let (mut cell, mut best) = (usual_cell(subjects.per_row), None::<Fit>);
        for round in 0..MAX_ROUNDS {
            // A marker on the border needs the least margin.
            let grid = Grid::new(subjects, Gauge { fonts: self.fonts, cell, least_margin: 3.0 }, bar_place, padding);
            let (size, plots) = (grid.size(), grid.plots_size());
            let across = 1.0 + (self.width - size.0) / plots.0;
            let down = self.height.map_or(across, |height| 1.0 + (height - size.1) / plots.1);
            let is_elastic = grid.stretchable() == subjects.figure.panels.len();
            let growth = if is_elastic { (across, down) } else { (across.min(down), across.min(down)) };

            let plot = if is_elastic { cell.1.min(cell.0).max(0.75 * (cell.0 * cell.1).sqrt()) } else { cell.1 };
            let plot = plot / self.fonts.tick.size;
            if across.min(down) >= 1.0 - 1e-9 && best.as_ref().is_none_or(|best| plot > best.plot) {
                best = Some(Fit { grid, plot });
            }
            let is_settled = (growth.0 - 1.0).abs().max((growth.1 - 1.0).abs()) < 1e-6;
            if best.is_some() && (is_settled || round >= FREE_ROUNDS) {
                break;
            }
            // If the margins jump to and fro, the plots only shrink from here on.
            let most = if round < FREE_ROUNDS { f64::INFINITY } else { 0.99 };
            cell = ((cell.0 * growth.0.min(most)).max(least), (cell.1 * growth.1.min(most)).max(least));
        }
        best
    }
}
