//! What surrounds every plot: its border, ticks and axis labels.

use plotters::style::text_anchor::HPos;

use super::axis::Ruler;
use super::canvas::{Canvas, INK};
use super::font::{self, Paragraph};
use super::geometry::{Point, Rect};
use super::panel::Axis;
use super::ticks::{TICK_SIZE, Ticks};

pub const LABEL_SIZE: f64 = 9.0;
pub const RULE_WIDTH: f64 = 0.6;
pub const TICK_LENGTH: f64 = 3.0;
/// From the border to a tick's label.
pub const TICK_GAP: f64 = 5.0;
/// How far a heading or a legend may reach past each side of its plot.
pub const OVERHANG: f64 = 14.0;
const X_TICKS_HEIGHT: f64 = TICK_GAP + 1.4 * TICK_SIZE;

/// The room that a panel needs beside and beneath its plot.
#[derive(Clone, Copy, Default)]
pub struct Margins {
    pub left: f64,
    pub right: f64,
    pub bottom: f64,
}

/// A measured panel.
pub trait Plot {
    /// The least that the plot itself takes.
    fn size(&self) -> Point;
    fn margins(&self) -> Margins;
    fn keeps_aspect(&self) -> bool;
    /// `area` is at least as large as its size.
    fn draw(&self, canvas: &mut Canvas, area: Rect);
}

pub struct Frame {
    pub size: Point,
    pub x: Ruler,
    pub y: Ruler,
    pub x_ticks: Ticks,
    pub y_ticks: Ticks,
    x_label: Paragraph,
    y_label: Paragraph,
}

impl Frame {
    pub fn new((x_axis, x): (&Axis, Ruler), (y_axis, y): (&Axis, Ruler), size: Point) -> Self {
        Self {
            size,
            x,
            y,
            x_ticks: Ticks::horizontal(x, size.0),
            y_ticks: Ticks::vertical(y, size.1),
            x_label: Paragraph::fit(&x_axis.label, LABEL_SIZE, size.0, 2),
            y_label: Paragraph::fit(&y_axis.label, LABEL_SIZE, size.1, 2),
        }
    }

    pub fn margins(&self) -> Margins {
        let reach = |tick: Option<&(f64, String)>, end: f64| {
            tick.map_or(0.0, |(at, label)| 0.5 * font::width(label, TICK_SIZE) - (at - end).abs() * self.size.0)
        };
        Margins {
            left: self.y_labels_width().max(reach(self.x_ticks.major.first(), 0.0)).max(OVERHANG),
            right: reach(self.x_ticks.major.last(), 1.0).max(OVERHANG),
            bottom: X_TICKS_HEIGHT + self.x_label.height(),
        }
    }

    /// Where a pair of values falls on the page.
    pub fn locate(&self, area: Rect, (x, y): (f64, f64)) -> Point {
        area.at((self.x.fraction(x), self.y.fraction(y)))
    }

    pub fn draw(&self, canvas: &mut Canvas, area: Rect) {
        let mut rules = vec![area.outline()];
        let x_tick = |at: f64, length: f64| [0.0, length].map(|out| (area.at((at, 0.0)).0, area.bottom + out)).to_vec();
        let y_tick = |at: f64, length: f64| [0.0, length].map(|out| (area.left - out, area.at((0.0, at)).1)).to_vec();
        for (at, label) in &self.x_ticks.major {
            rules.push(x_tick(*at, TICK_LENGTH));
            canvas.label(label, x_tick(*at, TICK_GAP + 0.7 * TICK_SIZE)[1], TICK_SIZE, HPos::Center);
        }
        for (at, label) in &self.y_ticks.major {
            rules.push(y_tick(*at, TICK_LENGTH));
            canvas.label(label, y_tick(*at, TICK_GAP)[1], TICK_SIZE, HPos::Right);
        }
        rules.extend(self.x_ticks.minor.iter().map(|&at| x_tick(at, 0.55 * TICK_LENGTH)));
        rules.extend(self.y_ticks.minor.iter().map(|&at| y_tick(at, 0.55 * TICK_LENGTH)));
        canvas.stroke(&rules, INK, RULE_WIDTH);

        let (x, y) = area.centre();
        canvas.paragraph(&self.x_label, (x, area.bottom + X_TICKS_HEIGHT), HPos::Center);
        canvas.upright_paragraph(&self.y_label, (area.left - self.y_labels_width(), y));
    }

    fn y_labels_width(&self) -> f64 {
        self.y_label.height() + 2.0 + self.y_ticks.widest() + TICK_GAP
    }
}
