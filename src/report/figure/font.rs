//! Measuring, setting and wrapping labels in the built-in DejaVu Sans.

use std::sync::LazyLock;

use tiny_skia::{Path, PathBuilder};
use ttf_parser::{Face, GlyphId};

use crate::report::markup::{Script, Span, spans, styled, wrap};

static FACE: LazyLock<Face<'static>> =
    LazyLock::new(|| Face::parse(dejavu::sans::regular(), 0).expect("the built-in font is valid"));

/// The distance between baselines, in font sizes. It leaves room for scripts.
pub const LINE_HEIGHT: f64 = 1.35;
/// How far a paragraph may shrink to save a line.
const SHRINK: f64 = 0.88;

/// A glyph in its place on a line. Lengths are in the font's own units, with y running up.
pub struct Glyph {
    pub id: GlyphId,
    pub x: f32,
    pub y: f32,
    pub scale: f32,
}

/// A span in its place. Lengths are in units of the label's font size.
struct Run {
    text: String,
    start: f64,
    end: f64,
    rise: f64,
    size: f64,
}

/// The font's own units in one font size.
pub fn em() -> f64 {
    f64::from(FACE.units_per_em())
}

/// Each glyph with the place where it starts, and the width of all, in font sizes.
fn kerned(text: &str) -> (Vec<(GlyphId, f64)>, f64) {
    let em = em();
    let kerning = |left, right| FACE.tables().kern?.subtables.into_iter().find_map(|t| t.glyphs_kerning(left, right));
    let (mut placed, mut x) = (Vec::<(GlyphId, f64)>::new(), 0.0);
    for character in text.chars() {
        let glyph = FACE.glyph_index(character).unwrap_or_default();
        x += f64::from(placed.last().and_then(|previous| kerning(previous.0, glyph)).unwrap_or(0)) / em;
        placed.push((glyph, x));
        x += f64::from(FACE.glyph_hor_advance(glyph).unwrap_or(0)) / em;
    }
    (placed, x)
}

/// Sets a label on one line. The last run ends where the label does.
fn runs(label: &str) -> Vec<Run> {
    let mut runs: Vec<Run> = Vec::new();
    let mut can_stack = false;
    for Span { text, script } in spans(label) {
        let (mut rise, size) = match script {
            Script::Normal => (0.0, 1.0),
            Script::Super => (0.4, 0.72),
            Script::Sub => (-0.22, 0.72),
        };
        let stacks = can_stack && runs.last().is_some_and(|last| last.rise * rise < 0.0);
        if let Some(other) = runs.last_mut().filter(|_| stacks) {
            // Stacked scripts move apart, or they would touch.
            other.rise *= 1.2;
            rise *= 1.2;
        }
        let start = runs.last().map_or(0.0, |last| if stacks { last.start } else { last.end });
        let end = start + size * kerned(&text).1;
        let is_narrower = stacks && runs.last().is_some_and(|last| last.end > end);
        runs.insert(runs.len() - usize::from(is_narrower), Run { text, start, end, rise, size });
        can_stack = !stacks;
    }
    runs
}

pub fn width(label: &str, size: f64) -> f64 {
    size * runs(label).last().map_or(0.0, |run| run.end)
}

pub fn glyphs(label: &str) -> Vec<Glyph> {
    let placed = |Run { text, start, rise, size, .. }| {
        kerned(&text).0.into_iter().map(move |(id, offset)| {
            let [x, y] = [start + size * offset, rise].map(|length| (length * em()) as f32);
            Glyph { id, x, y, scale: size as f32 }
        })
    };
    runs(label).into_iter().flat_map(placed).collect()
}

/// The label's characters that would be drawn as boxes.
pub fn missing(label: &str) -> impl Iterator<Item = char> {
    styled(label).into_iter().map(|styled| styled.0).filter(|&character| FACE.glyph_index(character).is_none())
}

/// `None` for a blank.
pub fn outline(glyph: GlyphId) -> Option<Path> {
    let mut outline = Outline(PathBuilder::new());
    FACE.outline_glyph(glyph, &mut outline)?;
    outline.0.finish()
}

struct Outline(PathBuilder);

impl ttf_parser::OutlineBuilder for Outline {
    fn move_to(&mut self, x: f32, y: f32) {
        self.0.move_to(x, y);
    }

    fn line_to(&mut self, x: f32, y: f32) {
        self.0.line_to(x, y);
    }

    fn quad_to(&mut self, x1: f32, y1: f32, x: f32, y: f32) {
        self.0.quad_to(x1, y1, x, y);
    }

    fn curve_to(&mut self, x1: f32, y1: f32, x2: f32, y2: f32, x: f32, y: f32) {
        self.0.cubic_to(x1, y1, x2, y2, x, y);
    }

    fn close(&mut self) {
        self.0.close();
    }
}

/// A label broken into lines.
#[derive(Clone, Default)]
pub struct Paragraph {
    pub lines: Vec<String>,
    pub size: f64,
}

impl Paragraph {
    /// Shrinks a little if that saves a line, wraps, and ends in an ellipsis if `max_lines` are too few.
    pub fn fit(label: &str, size: f64, room: f64, max_lines: usize) -> Self {
        Self::fit_alike(&[(label, room)], size, max_lines).remove(0)
    }

    /// Labels, each with its room, in one size: all shrink if that saves the longest a line.
    pub fn fit_alike(labels: &[(&str, f64)], size: f64, max_lines: usize) -> Vec<Self> {
        let attempt = |size: f64| -> Vec<Self> {
            let lines = |label, room| wrap(label, room, max_lines, |line| width(line, size));
            labels.iter().map(|&(label, room)| Self { lines: lines(label, room), size }).collect()
        };
        let most_lines = |paragraphs: &[Self]| paragraphs.iter().map(|paragraph| paragraph.lines.len()).max();
        let (full, small) = (attempt(size), attempt(SHRINK * size));
        let is_cut = full.iter().filter_map(|paragraph| paragraph.lines.last()).any(|line| line.ends_with('…'));
        if is_cut || most_lines(&small) < most_lines(&full) { small } else { full }
    }

    pub fn height(&self) -> f64 {
        self.lines.len() as f64 * self.size * LINE_HEIGHT
    }

    pub fn width(&self) -> f64 {
        self.lines.iter().map(|line| width(line, self.size)).fold(0.0, f64::max)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn opposite_scripts_stack() {
        assert_eq!(width("S^{dw}_{Ψ}", 10.0), width("S^{dw}", 10.0));
    }

    #[test]
    fn paragraphs_stay_within_their_room() {
        for label in ["the two-grid factor ρ^{mg} ".repeat(20), "W".repeat(100_000)] {
            let paragraph = Paragraph::fit(&label, 10.0, 120.0, 3);
            assert!(paragraph.width() <= 120.0 && paragraph.lines.len() == 3 && paragraph.lines[2].ends_with('…'));
        }
    }
}
