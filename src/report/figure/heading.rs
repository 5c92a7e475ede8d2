//! The title and the caption above each plot. Those of a row have one size and share their baselines.

use plotters::style::text_anchor::HPos;

use super::canvas::Canvas;
use super::font::{self, Paragraph};
use super::frame::OVERHANG;
use super::geometry::Rect;
use super::panel::{Extremum, Map, Panel};
use super::ticks::{TICK_SIZE, position_label};
use crate::report::number::{trimmed, typeset};

const TITLE_SIZE: f64 = 9.5;
const CAPTION_SIZE: f64 = TICK_SIZE;
/// Keeps the heading clear of the top tick's label and of a marker on the border.
const HEADROOM: f64 = 7.0;

pub struct Heading {
    /// From the top down, each padded with blank lines to the longest in its row.
    paragraphs: Vec<Paragraph>,
}

impl Heading {
    /// For the panels of a row, each with the width of its plot.
    pub fn for_row(row: &[(&Panel, f64)]) -> Vec<Self> {
        let rooms: Vec<f64> = row.iter().map(|(_, width)| width + 2.0 * OVERHANG).collect();
        let titles: Vec<String> = row.iter().map(|(panel, _)| panel.title().into()).collect();
        let (values, places): (Vec<String>, Vec<String>) =
            row.iter().map(|(panel, _)| panel.as_map().and_then(caption).unwrap_or_default()).unzip();
        let whole: Vec<String> = values.iter().zip(&places).map(|(value, place)| format!("{value} {place}")).collect();
        // If one caption needs two lines, all break at the same word.
        let fits = whole.iter().zip(&rooms).all(|(caption, &room)| font::width(caption, CAPTION_SIZE) <= room);
        let captions = if fits { vec![whole] } else { vec![values, places] };

        let mut headings: Vec<Self> = row.iter().map(|_| Self { paragraphs: Vec::new() }).collect();
        let captions = captions.into_iter().map(|labels| (labels, CAPTION_SIZE, 2));
        for (labels, size, max_lines) in [(titles, TITLE_SIZE, 4)].into_iter().chain(captions) {
            let labels = Vec::from_iter(labels.iter().map(String::as_str).zip(rooms.iter().copied()));
            let paragraphs = Paragraph::fit_alike(&labels, size, max_lines);
            let count = paragraphs.iter().map(|paragraph| paragraph.lines.len()).fold(0, usize::max);
            for (heading, mut paragraph) in headings.iter_mut().zip(paragraphs) {
                paragraph.lines.resize(count, String::new());
                heading.paragraphs.push(paragraph);
            }
        }
        headings
    }

    /// The room it takes above the plot.
    pub fn height(&self) -> f64 {
        self.paragraphs.iter().map(Paragraph::height).sum::<f64>() + HEADROOM
    }

    pub fn draw(&self, canvas: &mut Canvas, plot: Rect) {
        let mut top = plot.top - self.height();
        for paragraph in &self.paragraphs {
            canvas.paragraph(paragraph, (plot.centre().0, top), HPos::Center);
            top += paragraph.height();
        }
    }
}

/// The value of a map's extremum, and its place. No-break spaces keep each whole.
fn caption(map: &Map) -> Option<(String, String)> {
    let Extremum { label, at, value } = map.extremum.as_ref()?;
    // A factor of 0.99998 must not read as 1.
    let digits = if (1e-10..1e-3).contains(&(value - 1.0).abs()) { 2 - (value - 1.0).abs().log10() as i32 } else { 4 };
    let value = typeset(&trimmed(*value, digits as usize));
    let (x, y) = (position_label(map.x.scale, at.0), position_label(map.y.scale, at.1));
    Some((format!("☆ {label}\u{a0}=\u{a0}{value}"), format!("at\u{a0}({x},\u{a0}{y})")))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The size and the lines of each paragraph, for each panel.
    fn headings(panels: &[(&str, f64)]) -> Vec<Vec<(f64, Vec<String>)>> {
        let panel = |&(title, at): &(&str, f64)| {
            let extremum = Some(Extremum { label: "sup".into(), at: (at, at), value: 0.5 });
            Panel::Map(Map { title: title.into(), extremum, ..Map::default() })
        };
        let panels: Vec<Panel> = panels.iter().map(panel).collect();
        let row = Heading::for_row(&Vec::from_iter(panels.iter().map(|panel| (panel, 115.0))));
        row.into_iter().map(|heading| heading.paragraphs.into_iter().map(|p| (p.size, p.lines)).collect()).collect()
    }

    #[test]
    fn a_row_has_one_size_and_breaks_alike() {
        let long = "a title that is far too long for one line of a panel";
        let row = headings(&[("short", 1.0), ("a title only just too long for it all", -0.01234), (long, -1.234e-5)]);
        let shape = |panel: usize| Vec::from_iter(row[panel].iter().map(|(size, lines)| (*size, lines.len())));
        assert_eq!([shape(0), shape(1), shape(2)], [[(TITLE_SIZE, 2), (CAPTION_SIZE, 1), (CAPTION_SIZE, 1)]; 3]);
        assert!(row.iter().all(|heading| heading[2].1[0].starts_with("at")));
        assert_eq!(headings(&[("a", 1.0), ("b", 2.0)])[0].len(), 2);
    }
}
