//! The letter, the title and the caption above each plot.
//!
//! Those of a figure have one size, and those of a row share their baselines.

use plotters::style::text_anchor::HPos;

use super::canvas::{Canvas, Drawn};
use super::font::{Font, Fonts};
use super::geometry::Rect;
use super::panel::{Extremum, Map, Panel};
use super::paragraph::Paragraph;
use super::ticks::{landmark_near, position_label};
use crate::report::number::{trimmed, typeset};

/// Keeps the heading clear of the top tick's label and of a marker on the border, in sizes of that label.
const HEADROOM: f64 = 0.875;
/// A letter alone has neither beneath it.
const LETTER_HEADROOM: f64 = 0.25;

pub struct Heading {
    /// The title and then the captions, each with the height that it has in this row.
    blocks: Vec<(Paragraph, f64)>,
    headroom: f64,
    /// Whether the title is a letter alone, which stands at the left.
    is_letter: bool,
}

/// What is said of a map's extremum. No-break spaces keep each part whole.
#[derive(Default)]
struct Caption {
    value: String,
    place: String,
    /// The place with all its digits, which decides where the caption breaks.
    exact_place: String,
}

impl Heading {
    /// For all panels, each with the width that its heading may take.
    pub fn for_figure(panels: &[(&Panel, f64)], per_row: usize, has_letters: bool, fonts: Fonts) -> Vec<Self> {
        let rows = panels.chunks(per_row).enumerate();
        let headings =
            rows.flat_map(|(row, panels)| Self::for_row(panels, has_letters.then_some(row * per_row), fonts));
        let mut headings = Vec::from_iter(headings);
        // A row may have shrunk its titles or its captions to save a line. Then all do.
        for is_title in [true, false] {
            let blocks = headings.iter_mut().flat_map(|heading| heading.blocks.iter_mut().enumerate());
            let alike = blocks.filter(|(index, _)| (*index == 0) == is_title).map(|(_, block)| &mut block.0.font);
            let alike: Vec<&mut Font> = alike.collect();
            let size = alike.iter().map(|font| font.size).fold(f64::INFINITY, f64::min);
            alike.into_iter().for_each(|font| font.size = size);
        }
        headings
    }

    /// `first_letter` counts from 0 for (a).
    fn for_row(row: &[(&Panel, f64)], first_letter: Option<usize>, fonts: Fonts) -> Vec<Self> {
        let title = |(index, (panel, _)): (usize, &(&Panel, f64))| match first_letter {
            Some(first) => format!("({}) {}", letter(first + index), panel.title()).trim_end().into(),
            None => panel.title().into(),
        };
        let titles: Vec<String> = row.iter().enumerate().map(title).collect();
        let captions: Vec<Caption> =
            row.iter().map(|(panel, _)| panel.as_map().and_then(caption).unwrap_or_default()).collect();
        let each = |part: fn(&Caption) -> String| Vec::from_iter(captions.iter().map(part));
        // If one caption needs two lines, all break at the same word.
        let longest = each(|caption| format!("{} {}", caption.value, caption.exact_place));
        let lines = match longest.iter().zip(row).all(|(caption, &(_, room))| fonts.tick.width(caption) <= room) {
            true => vec![each(|caption| format!("{} {}", caption.value, caption.place))],
            false => vec![each(|caption| caption.value.clone()), each(|caption| caption.place.clone())],
        };

        let is_plain = |(panel, _): &(&Panel, f64)| match panel {
            Panel::Map(map) => map.title.is_empty() && map.extremum.is_none(),
            _ => panel.title().is_empty(),
        };
        let headroom = if first_letter.is_some() && row.iter().all(is_plain) { LETTER_HEADROOM } else { HEADROOM };
        let blank = |(panel, _): &(&Panel, f64)| Self {
            blocks: Vec::new(),
            headroom: headroom * fonts.tick.size,
            is_letter: first_letter.is_some() && panel.title().is_empty(),
        };
        let mut headings: Vec<Self> = row.iter().map(blank).collect();
        // A part that is wider than its room breaks between its words after all.
        let breakable = |(part, &(_, room)): (String, &(&Panel, f64))| {
            if fonts.tick.width(&part) > room { part.replace('\u{a0}', " ") } else { part }
        };
        let captions =
            lines.into_iter().map(|parts| (parts.into_iter().zip(row).map(breakable).collect(), fonts.tick, 3));
        for (labels, font, max_lines) in [(titles, fonts.heading, 4)].into_iter().chain(captions) {
            let labels = Vec::from_iter(labels.iter().zip(row).map(|(label, &(_, room))| (label.as_str(), room)));
            let paragraphs = Paragraph::fit_alike(&labels, font, max_lines);
            let height = paragraphs.iter().map(Paragraph::height).fold(0.0, f64::max);
            headings.iter_mut().zip(paragraphs).for_each(|(heading, text)| heading.blocks.push((text, height)));
        }
        headings
    }

    /// The room it takes above the plot.
    pub fn height(&self) -> f64 {
        self.blocks.iter().map(|block| block.1).sum::<f64>() + self.headroom
    }

    pub fn draw(&self, canvas: &mut Canvas, plot: Rect) -> Drawn {
        let mut top = plot.top - self.height();
        for (index, (paragraph, height)) in self.blocks.iter().enumerate() {
            match index == 0 && self.is_letter {
                true => canvas.paragraph(paragraph, (plot.left, top), HPos::Left)?,
                false => canvas.paragraph(paragraph, (plot.centre().0, top), HPos::Center)?,
            }
            top += height;
        }
        Ok(())
    }
}

/// a to z, and then aa, bb and so on.
fn letter(index: usize) -> String {
    char::from(b'a' + (index % 26) as u8).to_string().repeat(index / 26 + 1)
}

fn caption(map: &Map) -> Option<Caption> {
    let Extremum { label, at, value } = map.extremum.as_ref()?;
    let place = |word: &str, (x, y): (f64, f64)| {
        format!("{word}\u{a0}({},\u{a0}{})", position_label(map.x.scale, x), position_label(map.y.scale, y))
    };
    let near = (landmark_near(map.x.scale, map.x_range, at.0), landmark_near(map.y.scale, map.y_range, at.1));
    let rounded = (near.0.unwrap_or(at.0), near.1.unwrap_or(at.1));
    if value.is_infinite() {
        let place = place("near", rounded);
        return Some(Caption { value: "☆ unbounded".into(), exact_place: place.clone(), place });
    }
    let exact_place = place("at", *at);
    // A factor of 0.99998 must not read as 1.
    let digits = if (1e-10..1e-3).contains(&(value - 1.0).abs()) { 2 - (value - 1.0).abs().log10() as i32 } else { 4 };
    let value = format!("☆ {label}\u{a0}=\u{a0}{}", typeset(&trimmed(*value, digits as usize)));
    let is_exact = place("at", rounded) == exact_place;
    Some(Caption { value, place: place(if is_exact { "at" } else { "near" }, rounded), exact_place })
}

#[cfg(test)]
mod tests {
    use super::super::font::Family;
    use super::*;

    /// The size and the lines of each paragraph, for each panel.
    fn headings(panels: &[(&str, f64)], per_row: usize) -> Vec<Vec<(f64, Vec<String>)>> {
        let panel = |&(title, at): &(&str, f64)| {
            let extremum = Some(Extremum { label: "sup".into(), at: (at, at), value: 0.5 });
            Panel::Map(Map {
                title: title.into(),
                extremum,
                x_range: (-2.0, 2.0),
                y_range: (-2.0, 2.0),
                ..Map::default()
            })
        };
        let panels: Vec<Panel> = panels.iter().map(panel).collect();
        let panels = Vec::from_iter(panels.iter().map(|panel| (panel, 143.0)));
        let all = Heading::for_figure(&panels, per_row, false, Fonts::new(Family::Sans, None));
        all.into_iter()
            .map(|heading| heading.blocks.into_iter().map(|(p, _)| (p.font.size, p.lines)).collect())
            .collect()
    }

    #[test]
    fn a_row_breaks_alike() {
        let row = headings(&[("short", 1.0), ("b", -0.01234), ("c", -1.234e-5)], 3);
        assert!(row.iter().all(|heading| heading.len() == 3));
        assert_eq!([&row[0][2].1[0], &row[2][2].1[0]], ["at\u{a0}(1,\u{a0}1)", "near\u{a0}(0,\u{a0}0)"]);
        assert_eq!(headings(&[("a", 1.0), ("b", 2.0)], 2)[0].len(), 2);
    }

    #[test]
    fn a_row_that_shrinks_takes_the_others_along() {
        let rows = headings(&[("short", 1.0), ("a title only just too long for it all", 1.0)], 1);
        assert!(rows[0][0].0 == rows[1][0].0 && rows[0][0].0 < 9.5 && rows[1][0].1.len() == 1);
    }
}
