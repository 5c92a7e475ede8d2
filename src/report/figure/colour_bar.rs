//! The bar that explains a map's colours.

use plotters::style::text_anchor::HPos;

use super::canvas::{Canvas, Drawn, INK};
use super::colour_scale::ColourScale;
use super::font::Fonts;
use super::frame::{Margins, RULE_WIDTH, TICK_GAP, draw_axis, numbers_height};
use super::geometry::{Point, Rect};
use super::paragraph::Paragraph;
use super::pen::Pen;
use super::ticks::Ticks;
use crate::report::number::{trimmed, typeset};

const ARROW_LENGTH: f64 = 7.0;

/// Where a bar stands, and how much room it takes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum BarPlace {
    Right,
    /// Narrower and closer, for a page of a given size.
    CloseRight,
    Beneath,
}

pub struct Bar {
    place: BarPlace,
    ticks: Ticks,
    label: Paragraph,
}

impl BarPlace {
    /// The gap before the bar, and its thickness.
    fn lengths(self) -> (f64, f64) {
        match self {
            Self::Right => (8.0, 8.0),
            Self::CloseRight => (5.0, 6.0),
            Self::Beneath => (2.0, 5.0),
        }
    }
}

impl Bar {
    pub fn new(scale: &ColourScale, label: &str, place: BarPlace, map: Point, fonts: Fonts) -> Self {
        let is_beneath = place == BarPlace::Beneath;
        let length = if is_beneath { map.0 } else { map.1 };
        let arrows = f64::from(u8::from(scale.overflows.0) + u8::from(scale.overflows.1));
        let ruled = length - if place == BarPlace::Right { 2.0 } else { arrows } * ARROW_LENGTH;
        let mut ticks = match is_beneath {
            true => Ticks::horizontal(scale.ruler, ruled, fonts.tick),
            false => Ticks::vertical(scale.ruler, ruled, fonts.tick),
        };
        if let Some(value) = scale.constant {
            ticks.major = vec![(0.5, typeset(&trimmed(value, 6)))];
        } else if scale.has_given_levels {
            ticks = ticks.moved_to(&scale.levels, ruled, is_beneath);
        }
        Self { place, ticks, label: Paragraph::fit(label, fonts.axis, length, 2) }
    }

    /// The margins of a map of this width, with the bar added.
    pub fn added_to(&self, margins: Margins, width: f64) -> Margins {
        if self.place != BarPlace::Beneath {
            return Margins { right: margins.right.max(self.depth()), ..margins };
        }
        let (before, after) = self.ticks.reach(width);
        Margins {
            left: margins.left.max(before),
            right: margins.right.max(after),
            bottom: margins.bottom + self.depth(),
        }
    }

    /// From the start of its gap to the far side of its label.
    fn depth(&self) -> f64 {
        let (gap, thickness) = self.place.lengths();
        let numbers = match self.place {
            BarPlace::Beneath => numbers_height(self.ticks.font),
            _ => TICK_GAP + self.ticks.widest() + 2.0,
        };
        gap + thickness + numbers + self.label.height()
    }

    /// `labels_height` is the room that the x axis takes beneath the `map`. `marked` is a value with a line across.
    pub fn draw(
        &self,
        canvas: &mut Canvas,
        (map, labels_height): (Rect, f64),
        scale: &ColourScale,
        marked: Option<(f64, Pen)>,
    ) -> Drawn {
        let (is_beneath, (gap, thickness)) = (self.place == BarPlace::Beneath, self.place.lengths());
        let length = if is_beneath { map.width() } else { map.height() };
        // From the low end of the bar, and from the side that faces the map.
        let at = |along: f64, across: f64| match is_beneath {
            true => (map.left + along, map.bottom + labels_height + gap + across),
            false => (map.right + gap + across, map.bottom - along),
        };
        let arrow = |overflows: bool| if overflows { ARROW_LENGTH } else { 0.0 };
        let (low, high) = (arrow(scale.overflows.0), length - arrow(scale.overflows.1));
        let along = |fraction: f64| low + fraction * (high - low);
        let beyond = |start: f64| {
            vec![at(start, 0.0), at(high, 0.0), at(length, 0.5 * thickness), at(high, thickness), at(start, thickness)]
        };
        let outline = [beyond(low), vec![at(0.0, 0.5 * thickness), at(low, 0.0)]].concat();
        // Each band covers the rest of the bar, so that no seam shows between two.
        for (index, &(start, colour)) in scale.bands.iter().enumerate() {
            let start = along(scale.ruler.fraction_of_coordinate(start));
            canvas.fill(&[if index == 0 { outline.clone() } else { beyond(start) }], colour)?;
        }
        if let Some((value, pen)) = marked.filter(|marked| (0.0..=1.0).contains(&scale.ruler.fraction(marked.0))) {
            let place = along(scale.ruler.fraction(value));
            canvas.draw(pen.cased(vec![vec![at(place, 0.0), at(place, thickness)]]))?;
        }
        canvas.stroke(&[outline], INK, RULE_WIDTH)?;
        let ruled = Rect::around(&[at(low, 0.0), at(high, thickness)]).unwrap_or_default();
        draw_axis(canvas, ruled, &self.ticks, is_beneath)?;
        let label_place = at(0.5 * length, self.depth() - gap - self.label.height());
        match is_beneath {
            true => canvas.paragraph(&self.label, label_place, HPos::Center),
            false => canvas.upright_paragraph(&self.label, label_place),
        }
    }
}
