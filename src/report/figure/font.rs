//! Measuring, setting and wrapping labels in the built-in DejaVu Sans.

use std::sync::LazyLock;

use ttf_parser::{Face, GlyphId};

use crate::report::markup::{Script, Span, spans};

pub static FACE: LazyLock<Face<'static>> =
    LazyLock::new(|| Face::parse(dejavu::sans::regular(), 0).expect("the built-in font is valid"));

/// The distance between baselines, in font sizes. It leaves room for scripts.
pub const LINE_HEIGHT: f64 = 1.35;
/// More than three lines of the widest figure can hold.
const MAX_CHARACTERS: usize = 2000;

/// A span in its place. Lengths are in units of the label's font size.
pub struct Run {
    pub text: String,
    pub start: f64,
    pub end: f64,
    pub rise: f64,
    pub size: f64,
}

/// Each glyph with the place where it starts, and the width of all, in font sizes.
pub fn glyphs(text: &str) -> (Vec<(GlyphId, f64)>, f64) {
    let em = f64::from(FACE.units_per_em());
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
pub fn runs(label: &str) -> Vec<Run> {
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
        let end = start + size * glyphs(&text).1;
        let is_narrower = stacks && runs.last().is_some_and(|last| last.end > end);
        runs.insert(runs.len() - usize::from(is_narrower), Run { text, start, end, rise, size });
        can_stack = !stacks;
    }
    runs
}

pub fn width(label: &str, size: f64) -> f64 {
    size * runs(label).last().map_or(0.0, |run| run.end)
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
        let spans = spans(label);
        let styled = spans.iter().flat_map(|span| span.text.chars().map(|character| (character, span.script)));
        let characters: Vec<_> = styled.take(MAX_CHARACTERS).collect();
        let attempt = |size: f64| Self { lines: wrap(&characters, room / size, max_lines), size };
        let (full, small) = (attempt(size), attempt(0.88 * size));
        let is_cut = full.lines.last().is_some_and(|line| line.ends_with('…'));
        if is_cut || small.lines.len() < full.lines.len() { small } else { full }
    }

    pub fn height(&self) -> f64 {
        self.lines.len() as f64 * self.size * LINE_HEIGHT
    }

    pub fn width(&self) -> f64 {
        self.lines.iter().map(|line| width(line, self.size)).fold(0.0, f64::max)
    }
}

fn wrap(mut rest: &[(char, Script)], room: f64, max_lines: usize) -> Vec<String> {
    let mut lines = Vec::new();
    while let Some(start) = rest.iter().position(|styled| styled.0 != ' ') {
        rest = &rest[start..];
        let is_last = lines.len() + 1 == max_lines;
        let counts: Vec<usize> = (1..=rest.len()).collect();
        let fitting = |room| counts.partition_point(|&count| width(&to_markup(&rest[..count]), 1.0) <= room).max(1);
        let count = fitting(room);
        if count == rest.len() || is_last {
            lines.push(if count == rest.len() {
                to_markup(rest)
            } else {
                to_markup(&rest[..fitting(room - 1.0)]) + "…"
            });
            break;
        }
        let space = rest[..=count].iter().rposition(|&styled| styled == (' ', Script::Normal));
        let (line, after) = rest.split_at(space.unwrap_or(count));
        lines.push(to_markup(line));
        rest = after;
    }
    lines
}

fn to_markup(characters: &[(char, Script)]) -> String {
    let markup = |run: &[(char, Script)]| {
        let text: String = run.iter().map(|styled| styled.0).collect();
        match run[0].1 {
            Script::Normal => text,
            Script::Super => format!("^{{{text}}}"),
            Script::Sub => format!("_{{{text}}}"),
        }
    };
    characters.chunk_by(|a, b| a.1 == b.1).map(markup).collect()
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
