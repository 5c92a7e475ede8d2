//! Labels that are wrapped to their room.

use super::font::Font;
use crate::report::markup::wrap;

/// How far a paragraph may shrink to save a line.
const SHRINK: f64 = 0.88;

/// A label broken into lines.
#[derive(Clone, Default)]
pub struct Paragraph {
    pub lines: Vec<String>,
    pub font: Font,
    /// Whether the end of the label found no room.
    pub is_cut: bool,
}

impl Paragraph {
    /// Shrinks a little if that saves a line, wraps, and ends in an ellipsis if `max_lines` are too few.
    pub fn fit(label: &str, font: Font, room: f64, max_lines: usize) -> Self {
        Self::fit_alike(&[(label, room)], font, max_lines).remove(0)
    }

    /// Labels, each with its room, in one size: all shrink if that saves the longest a line.
    pub fn fit_alike(labels: &[(&str, f64)], font: Font, max_lines: usize) -> Vec<Self> {
        let attempt = |font: Font| -> Vec<Self> {
            let fit = |&(label, room): &(&str, f64)| {
                let lines = wrap(label, room, max_lines, |line| font.width(line));
                let is_cut = lines.last().is_some_and(|line| line.ends_with('…')) && !label.trim_end().ends_with('…');
                Self { is_cut: is_cut && lines.len() == max_lines, lines, font }
            };
            labels.iter().map(fit).collect()
        };
        let full = attempt(font);
        if font.is_exact {
            return full;
        }
        let small = attempt(Font { size: SHRINK * font.size, ..font });
        let most_lines = |paragraphs: &[Self]| paragraphs.iter().map(|paragraph| paragraph.lines.len()).max();
        let is_cut = full.iter().any(|paragraph| paragraph.is_cut);
        if is_cut || most_lines(&small) < most_lines(&full) { small } else { full }
    }

    pub fn height(&self) -> f64 {
        self.lines.len() as f64 * self.font.line_height()
    }

    pub fn width(&self) -> f64 {
        self.lines.iter().map(|line| self.font.width(line)).fold(0.0, f64::max)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn paragraphs_stay_within_their_room() {
        for label in ["the two-grid factor ρ^{mg} ".repeat(20), "W".repeat(100_000)] {
            let paragraph = Paragraph::fit(&label, Font { size: 10.0, ..Font::default() }, 120.0, 3);
            assert!(paragraph.width() <= 120.0 && paragraph.lines.len() == 3 && paragraph.is_cut);
        }
    }
}
