//! Measuring and setting labels in the built-in DejaVu fonts.

use std::sync::OnceLock;

use serde::Serialize;
use tiny_skia::{Path, PathBuilder};
use ttf_parser::{Face, GlyphId};

use crate::report::markup::{Script, Styled, is_accent, styled};

/// The distance between baselines, in font sizes. It leaves room for scripts.
pub const LINE_HEIGHT: f64 = 1.35;
/// From the baseline to the middle of a digit, in font sizes.
pub const DIGIT_MIDDLE: f64 = 0.36;
/// The units of a glyph's outline in one font size.
pub const EM: f64 = 2048.0;
/// In font sizes: what a leaning letter needs before an upright one, and the height that accents are drawn for.
const ITALIC_CORRECTION: f64 = 0.04;
const X_HEIGHT: f64 = 0.55;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize)]
pub enum Family {
    #[default]
    Sans,
    Serif,
}

/// One font file.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Typeface {
    pub family: Family,
    pub italic: bool,
    pub bold: bool,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Font {
    pub family: Family,
    pub size: f64,
    /// Whether the size was asked for, so that no paragraph shrinks.
    pub is_exact: bool,
}

/// The font for each kind of text in a figure.
#[derive(Clone, Copy)]
pub struct Fonts {
    pub title: Font,
    pub heading: Font,
    pub axis: Font,
    /// Also for captions and legends.
    pub tick: Font,
    /// For text inside a plot.
    pub note: Font,
}

/// A glyph in its place on a line. Lengths are in font sizes, with y running up.
#[derive(Clone, Copy)]
pub struct Glyph {
    pub character: char,
    pub typeface: Typeface,
    /// 0 is the box for a letter that the fonts lack.
    pub id: GlyphId,
    pub x: f64,
    pub y: f64,
    pub scale: f64,
}

impl Typeface {
    /// Tells the eight apart.
    pub fn number(self) -> usize {
        4 * self.family as usize + 2 * usize::from(self.bold) + usize::from(self.italic)
    }

    pub fn file(self) -> &'static [u8] {
        use dejavu::{sans, serif_condensed as serif};
        let sans = [sans::regular, sans::oblique, sans::bold, sans::bold_oblique];
        let serif = [serif::regular, serif::italic, serif::bold, serif::bold_italic];
        [sans, serif].as_flattened()[self.number()]()
    }

    pub fn face(self) -> &'static Face<'static> {
        static FACES: [OnceLock<Face>; 8] = [const { OnceLock::new() }; 8];
        FACES[self.number()].get_or_init(|| Face::parse(self.file(), 0).expect("the built-in fonts are valid"))
    }

    /// In font sizes.
    pub fn advance(self, id: GlyphId) -> f64 {
        f64::from(self.face().glyph_hor_advance(id).unwrap_or(0)) / EM
    }
}

impl Glyph {
    /// From the typeface asked for, or else from the upright one, or else from the sans, which has the most symbols.
    fn new(character: char, wanted: Typeface) -> Self {
        let choices = [wanted, Typeface { family: wanted.family, ..Typeface::default() }, Typeface::default()];
        let found = choices.into_iter().find_map(|typeface| Some((typeface, typeface.face().glyph_index(character)?)));
        let (typeface, id) = found.unwrap_or((wanted, GlyphId(0)));
        Self { character, typeface, id, x: 0.0, y: 0.0, scale: 1.0 }
    }

    /// What is added between this glyph and the next.
    fn kerning(&self, next: &Self) -> f64 {
        if self.typeface != next.typeface {
            return if self.typeface.italic { ITALIC_CORRECTION } else { 0.0 };
        }
        let mut tables = self.typeface.face().tables().kern.into_iter().flat_map(|kern| kern.subtables);
        f64::from(tables.find_map(|table| table.glyphs_kerning(self.id, next.id)).unwrap_or(0)) / EM
    }

    /// The middle and the top of its ink, from its origin.
    fn crown(&self) -> (f64, f64) {
        let bounds = self.typeface.face().glyph_bounding_box(self.id);
        bounds.map_or((0.0, 0.0), |ink| (0.5 * f64::from(ink.x_min + ink.x_max) / EM, f64::from(ink.y_max) / EM))
    }

    /// In units of [`EM`]; `None` for a blank.
    pub fn outline(&self) -> Option<Path> {
        let mut outline = Outline(PathBuilder::new());
        self.typeface.face().outline_glyph(self.id, &mut outline)?;
        outline.0.finish()
    }
}

impl Fonts {
    /// All of one size if that is given, and otherwise graded.
    pub fn new(family: Family, size: Option<f64>) -> Self {
        let font = |usual: f64| Font { family, size: size.unwrap_or(usual), is_exact: size.is_some() };
        Self { title: font(11.0), heading: font(9.5), axis: font(9.0), tick: font(8.0), note: font(7.0) }
    }
}

impl Font {
    pub fn width(self, label: &str) -> f64 {
        self.size * self.set(label).1
    }

    pub fn line_height(self) -> f64 {
        self.size * LINE_HEIGHT
    }

    /// The glyphs of a label on one line, and its width in font sizes.
    pub fn set(self, label: &str) -> (Vec<Glyph>, f64) {
        let mut letters = styled(label);
        if self.family == Family::Serif {
            lean_variables(&mut letters, label.contains('$'));
        }
        let (mut glyphs, mut width) = (Vec::<Glyph>::new(), 0.0_f64);
        // The start and the first glyph of a script that an opposite one may share its place with.
        let mut open: Option<(f64, usize)> = None;
        for run in letters.chunk_by(|a, b| a.1.script == b.1.script) {
            let (mut rise, scale) = match run[0].1.script {
                Script::Normal => (0.0, 1.0),
                Script::Super => (0.4, 0.72),
                Script::Sub => (-0.22, 0.72),
            };
            let is_after_italic = glyphs.last().is_some_and(|last| last.typeface.italic);
            let mut start = width + if is_after_italic && rise > 0.0 { ITALIC_CORRECTION } else { 0.0 };
            match open.take() {
                _ if rise == 0.0 => {}
                Some((shared, first)) => {
                    // Stacked scripts move apart, or they would touch.
                    glyphs[first..].iter_mut().for_each(|glyph| glyph.y *= 1.2);
                    (start, rise) = (shared, 1.2 * rise);
                }
                None => open = Some((start, glyphs.len())),
            }
            let (kerned, length) = self.kerned(run);
            let placed = |glyph: Glyph| Glyph { x: start + scale * glyph.x, y: rise + scale * glyph.y, scale, ..glyph };
            glyphs.extend(kerned.into_iter().map(placed));
            width = width.max(start + scale * length);
        }
        (glyphs, width)
    }

    /// Letters of one height side by side, and their width.
    fn kerned(self, letters: &[Styled]) -> (Vec<Glyph>, f64) {
        let (mut glyphs, mut x, mut previous) = (Vec::new(), 0.0, None::<Glyph>);
        for &(character, variant) in letters {
            let typeface = Typeface { family: self.family, italic: variant.italic, bold: variant.bold };
            let mut glyph = Glyph::new(character, typeface);
            if let Some(base) = previous.filter(|_| is_accent(character)) {
                let ((middle, top), lean) = (base.crown(), if base.typeface.italic { 0.08 } else { 0.0 });
                (glyph.x, glyph.y) = (base.x + middle + lean - glyph.crown().0, (top - X_HEIGHT).max(0.0));
            } else {
                glyph.x = x + previous.map_or(0.0, |previous| previous.kerning(&glyph));
                x = glyph.x + glyph.typeface.advance(glyph.id);
                previous = Some(glyph);
            }
            glyphs.push(glyph);
        }
        (glyphs, x)
    }
}

/// Sets the variables of plain text in italics, as a paper does: small Greek letters, and small Latin ones that stand
/// alone, but for the article and a panel's letter. Whoever writes formulas has marked the Latin ones.
fn lean_variables(letters: &mut [Styled], has_formulas: bool) {
    let is_lettered = matches!(letters, [('(', _), _, (')', _), ..]);
    for index in 0..letters.len() {
        let (character, variant) = letters[index];
        let joins = |other: Option<&Styled>| {
            other.is_some_and(|other| {
                other.1.script == variant.script && (other.0.is_alphanumeric() || "-'’._".contains(other.0))
            })
        };
        let is_alone = !joins(letters[..index].last()) && !joins(letters.get(index + 1));
        let is_variable = matches!(character, 'b'..='z') && is_alone && !(is_lettered && index == 1) && !has_formulas;
        letters[index].1.italic = variant.italic || is_variable || ('α'..='ω').contains(&character);
    }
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

#[cfg(test)]
mod tests {
    use super::*;

    const FONT: Font = Font { family: Family::Sans, size: 10.0, is_exact: false };

    #[test]
    fn opposite_scripts_stack() {
        assert_eq!(FONT.width("S^{dw}_{Ψ}"), FONT.width("S^{dw}"));
    }

    #[test]
    fn the_serif_leans_variables_and_no_words() {
        let leaning = |label| {
            let glyphs = Font { family: Family::Serif, ..FONT }.set(label).0;
            String::from_iter(glyphs.iter().filter(|glyph| glyph.typeface.italic).map(|glyph| glyph.character))
        };
        let labels = ["(b) a map, ε = 1, h = 1/8", "k_{x} h", "sup = Ψ, p-multigrid", r"$k\mathrm{h}$"];
        assert_eq!(labels.map(leaning), ["εh", "kxh", "", "k"]);
    }
}
