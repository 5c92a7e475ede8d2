//! What surrounds every plot: its border, ticks and axis labels. Plotters draws it, and places the data within.

use plotters::chart::{ChartBuilder, ChartContext, MeshStyle};
use plotters::coord::cartesian::Cartesian2d;
use plotters::style::{Color, RGBColor};

use super::axis::Ruler;
use super::backend::{Backend, text_style};
use super::canvas::{Canvas, Drawn, INK};
use super::font::{Font, Fonts};
use super::geometry::{Point, Polyline, Rect, simplified};
use super::paragraph::Paragraph;
use super::surface::to_units;
use super::ticks::Ticks;

pub const RULE_WIDTH: f64 = 0.6;
/// From the border to a tick's label. Plotters makes that twice the tick's length.
pub const TICK_GAP: f64 = 5.0;
const TICK_LENGTH: f64 = 0.5 * TICK_GAP;
/// How far a heading or a legend may reach past each side of its plot, if the margins are as wide.
pub const OVERHANG: f64 = 14.0;
const GRID: RGBColor = RGBColor(226, 226, 226);
const GRID_WIDTH: f64 = 0.4;

/// Its coordinates are the values along the axes.
pub type Chart<'a> = ChartContext<'a, Backend<'a>, Cartesian2d<Ticks, Ticks>>;

/// What a plot is measured with.
#[derive(Clone, Copy)]
pub struct Gauge {
    pub fonts: Fonts,
    /// The width of a curve plot or a diagram, and the height of a curve plot or a map.
    pub cell: Point,
    /// The narrowest margin beside a plot.
    pub least_margin: f64,
}

/// The room that a panel needs beside and beneath its plot.
#[derive(Clone, Copy, Default)]
pub struct Margins {
    pub left: f64,
    pub right: f64,
    pub bottom: f64,
}

impl Margins {
    /// The room for text that is centred above or beneath a plot of this width.
    pub fn room_about(self, width: f64) -> f64 {
        width + 2.0 * self.left.min(self.right).min(OVERHANG)
    }
}

/// A measured panel.
pub trait Plot {
    /// The least that the plot itself takes.
    fn size(&self) -> Point;
    fn margins(&self) -> Margins;
    fn keeps_aspect(&self) -> bool;
    /// `area` is at least as large as its size.
    fn draw(&self, canvas: &mut Canvas, area: Rect) -> Drawn;
}

/// An axis as it is shown. Its label and numbers may be left to a neighbouring panel.
#[derive(Clone, Copy)]
pub struct Side<'a> {
    pub ruler: Ruler,
    pub label: &'a str,
    pub is_numbered: bool,
}

pub struct Frame {
    pub size: Point,
    pub x: Ticks,
    pub y: Ticks,
    x_label: Paragraph,
    y_label: Paragraph,
    gauge: Gauge,
}

impl Frame {
    pub fn new([x, y]: [Side; 2], size: Point, gauge: Gauge) -> Self {
        let Fonts { tick, axis, .. } = gauge.fonts;
        let shown = |ticks: Ticks, side: Side| if side.is_numbered { ticks } else { ticks.unnumbered() };
        Self {
            size,
            x: shown(Ticks::horizontal(x.ruler, size.0, tick), x),
            y: shown(Ticks::vertical(y.ruler, size.1, tick), y),
            x_label: Paragraph::fit(x.label, axis, size.0, 2),
            y_label: Paragraph::fit(y.label, axis, size.1, 2),
            gauge,
        }
    }

    pub fn margins(&self) -> Margins {
        let (before, after) = self.x.reach(self.size.0);
        Margins {
            left: self.y_labels_width().max(before).max(self.gauge.least_margin),
            right: after.max(self.gauge.least_margin),
            bottom: self.x_labels_height(),
        }
    }

    /// Where a pair of values falls on the page.
    pub fn locate(&self, area: Rect, (x, y): (f64, f64)) -> Point {
        area.at((self.x.ruler.fraction(x), self.y.ruler.fraction(y)))
    }

    /// The parts of a line of values that lie within the axes. Plotters would press the others onto the border.
    pub fn visible(&self, line: &[(f64, f64)]) -> Vec<Polyline> {
        let area = Rect::new((0.0, 0.0), self.size);
        let mut parts = simplified(&area.clip(&Vec::from_iter(line.iter().map(|&point| self.locate(area, point)))));
        for (x, y) in parts.iter_mut().flatten() {
            (*x, *y) = (self.x.ruler.value(*x / self.size.0), self.y.ruler.value(1.0 - *y / self.size.1));
        }
        parts
    }

    /// Draws the axes about `area`, and returns the chart that the data go into.
    pub fn draw<'a>(&self, canvas: &mut Canvas<'a>, area: Rect, has_grid: bool) -> Drawn<Chart<'a>> {
        // Plotters sets both labels in one font.
        let font = Font { size: self.x_label.font.size.min(self.y_label.font.size), ..self.x_label.font };
        let margins = Margins { left: self.y_labels_width(), right: 0.0, bottom: self.x_labels_height() };
        let mut chart = chart(canvas, area, [&self.x, &self.y], margins)?;
        let mut mesh = mesh(&mut chart, self.x.font);
        mesh.axis_desc_style(text_style(font));
        mesh.x_desc(canvas.lines_of(&self.x_label)).y_desc(canvas.lines_of(&self.y_label));
        if !has_grid {
            mesh.disable_mesh();
        }
        mesh.draw()?;

        // Plotters has neither minor ticks nor the two far sides.
        let (length, mut rules) = (0.6 * TICK_LENGTH, vec![area.outline()]);
        rules.extend(self.x.minor.iter().map(|&at| area.at((at, 0.0))).map(|(x, y)| vec![(x, y), (x, y + length)]));
        rules.extend(self.y.minor.iter().map(|&at| area.at((0.0, at))).map(|(x, y)| vec![(x, y), (x - length, y)]));
        canvas.stroke(&rules, INK, RULE_WIDTH)?;
        Ok(chart)
    }

    fn x_labels_height(&self) -> f64 {
        // Without numbers there is still half of the lowest number of the y axis.
        let numbers = if self.x.widest() > 0.0 { numbers_height(self.x.font) } else { 0.5 * self.x.font.size };
        numbers + self.x_label.height()
    }

    fn y_labels_width(&self) -> f64 {
        let numbers = if self.y.widest() > 0.0 { 2.0 + self.y.widest() + TICK_GAP } else { TICK_LENGTH };
        self.y_label.height() + numbers
    }
}

/// The room for the ticks and the numbers of a horizontal axis.
pub fn numbers_height(font: Font) -> f64 {
    TICK_GAP + 1.4 * font.size
}

/// Draws one axis alone, beneath `area` or else at its right.
pub fn draw_axis(canvas: &Canvas, area: Rect, ticks: &Ticks, is_beneath: bool) -> Drawn {
    let (right, bottom) = if is_beneath { (0.0, TICK_GAP) } else { (TICK_GAP, 0.0) };
    let mut chart = chart(canvas, area, [ticks, ticks], Margins { left: 0.0, right, bottom })?;
    mesh(&mut chart, ticks.font).disable_mesh().draw()
}

/// A chart whose plot is `area`. It has an axis on each side with a margin.
fn chart<'a>(canvas: &Canvas<'a>, area: Rect, [x, y]: [&Ticks; 2], margins: Margins) -> Drawn<Chart<'a>> {
    let (left, right, bottom) = (area.left - margins.left, area.right + margins.right, area.bottom + margins.bottom);
    ChartBuilder::on(&canvas.part(Rect { left, right, bottom, ..area }))
        .y_label_area_size(to_units(area.left) - to_units(left))
        .right_y_label_area_size(to_units(right) - to_units(area.right))
        .x_label_area_size(to_units(bottom) - to_units(area.bottom))
        .build_cartesian_2d(x.clone(), y.clone())
}

fn mesh<'a, 'b>(chart: &'b mut Chart<'a>, numbers: Font) -> MeshStyle<'a, 'b, Ticks, Ticks, Backend<'a>> {
    let mut mesh = chart.configure_mesh();
    mesh.axis_style(INK.stroke_width(to_units(RULE_WIDTH) as u32))
        .bold_line_style(GRID.stroke_width(to_units(GRID_WIDTH) as u32))
        .set_all_tick_mark_size(to_units(TICK_LENGTH))
        .label_style(text_style(numbers));
    mesh
}
