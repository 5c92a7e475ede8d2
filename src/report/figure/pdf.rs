//! A surface of PDF: one page, whose text is text in embedded subsets of the fonts.

use std::collections::BTreeMap;
use std::io;

use miniz_oxide::deflate::compress_to_vec_zlib;
use pdf_writer::types::{CidFontType, FontFlags, LineJoinStyle, SystemInfo, UnicodeCmap};
use pdf_writer::{Content, Filter, Finish, Name, Rect, Ref, Str, TextStr};
use plotters::style::{RGBAColor, RGBColor};
use subsetter::GlyphRemapper;
use ttf_parser::{GlyphId, name_id};

use super::font::{EM, Family, Typeface};
use super::surface::{Line, Sheet, Stroke, Surface, Text, UNITS_PER_POINT};
use crate::report::Result;
use crate::report::markup::inert_json;

/// Glyphs are addressed by their numbers in the subset.
const IDENTITY: SystemInfo = SystemInfo { registry: Str(b"Adobe"), ordering: Str(b"Identity"), supplement: 0 };

pub struct Pdf {
    sheet: Sheet,
    content: Content,
    subsets: BTreeMap<Typeface, Subset>,
    /// Each opacity in use, in percent.
    opacities: Vec<u8>,
}

/// The glyphs of a typeface that are in use, and the character that each new number stands for.
struct Subset {
    numbers: GlyphRemapper,
    characters: BTreeMap<u16, char>,
}

/// A file whose objects are numbered as they come.
struct File {
    pdf: pdf_writer::Pdf,
    next: Ref,
}

impl Pdf {
    pub fn new(sheet: Sheet) -> Self {
        let mut content = Content::new();
        // From here on y runs down the page.
        content.transform([1.0, 0.0, 0.0, -1.0, 0.0, sheet.size.1 as f32]).set_line_join(LineJoinStyle::RoundJoin);
        Self { sheet, content, subsets: BTreeMap::new(), opacities: Vec::new() }
    }

    /// The file, with `provenance` (JSON) under the key `Provenance` of its information dictionary.
    pub fn finish(self, provenance: &str) -> Result<Vec<u8>> {
        let mut file = File { pdf: pdf_writer::Pdf::new(), next: Ref::new(1) };
        // Any pdfTeX takes this version without a warning.
        file.pdf.set_version(1, 4);
        let [catalog, pages, page_id, info] = std::array::from_fn(|_| file.next.bump());
        file.pdf.catalog(catalog).pages(pages);
        file.pdf.pages(pages).kids([page_id]).count(1);
        file.pdf
            .document_info(info)
            .producer(TextStr(concat!("lfakit ", env!("CARGO_PKG_VERSION"))))
            .pair(Name(b"Provenance"), TextStr(&inert_json(provenance)));
        let contents = file.compressed(&self.content.finish(), None);
        let fonts = self.subsets.iter().map(|(&typeface, subset)| Ok((typeface, file.font(typeface, subset)?)));
        let fonts = fonts.collect::<Result<Vec<_>>>()?;

        let mut page = file.pdf.page(page_id);
        let (width, height) = self.sheet.size;
        page.parent(pages).media_box(Rect::new(0.0, 0.0, width as f32, height as f32)).contents(contents);
        let mut resources = page.resources();
        let mut named = resources.fonts();
        for (typeface, font) in fonts {
            named.pair(Name(font_name(typeface).as_bytes()), font);
        }
        named.finish();
        let mut states = resources.ext_g_states();
        for percent in self.opacities {
            let state = states.insert(Name(format!("A{percent}").as_bytes()));
            state.start::<pdf_writer::writers::ExtGraphicsState>().non_stroking_alpha(f32::from(percent) / 100.0);
        }
        states.finish();
        resources.finish();
        page.finish();
        Ok(file.pdf.finish())
    }

    /// A length of the layout on the printed page, to a thousandth of a point.
    fn printed(&self, points: f64) -> f32 {
        ((points * self.sheet.zoom * 1e3).round() / 1e3) as f32
    }

    fn path(&mut self, lines: &[Line]) {
        for line in lines {
            for (index, &(x, y)) in line.iter().enumerate() {
                let [x, y] = [x, y].map(|units| self.printed(f64::from(units) / UNITS_PER_POINT));
                if index == 0 {
                    self.content.move_to(x, y);
                } else {
                    self.content.line_to(x, y);
                }
            }
            if line.first() == line.last() {
                self.content.close_path();
            }
        }
    }
}

impl Surface for Pdf {
    fn fill(&mut self, rings: &[Line], RGBAColor(red, green, blue, opacity): RGBAColor) {
        let [red, green, blue] = components(RGBColor(red, green, blue));
        self.content.save_state().set_fill_rgb(red, green, blue);
        if opacity < 1.0 {
            let percent = (100.0 * opacity).round() as u8;
            if !self.opacities.contains(&percent) {
                self.opacities.push(percent);
            }
            self.content.set_parameters(Name(format!("A{percent}").as_bytes()));
        }
        self.path(rings);
        self.content.fill_nonzero().restore_state();
    }

    fn stroke(&mut self, lines: &[Line], Stroke { colour, width, dash }: Stroke) {
        let ([red, green, blue], width) = (components(colour), self.printed(width));
        let dash: Vec<f32> = dash.iter().map(|&length| self.printed(length)).collect();
        self.content.set_stroke_rgb(red, green, blue).set_line_width(width).set_dash_pattern(dash, 0.0);
        self.path(lines);
        self.content.stroke();
    }

    fn text(&mut self, text: &Text) {
        let ([red, green, blue], (cos, sin), size) = (components(text.colour), text.direction, text.font.size);
        self.content.set_fill_rgb(red, green, blue).begin_text();
        for run in text.glyphs.chunk_by(|a, b| (a.typeface, a.y, a.scale) == (b.typeface, b.y, b.scale)) {
            let first = run[0];
            let x = self.printed(text.origin.0 / UNITS_PER_POINT + size * (first.x * cos + first.y * sin));
            let y = self.printed(text.origin.1 / UNITS_PER_POINT + size * (first.x * sin - first.y * cos));
            let printed_size = self.printed(size * first.scale);
            self.content.set_font(Name(font_name(first.typeface).as_bytes()), printed_size);
            self.content.set_text_matrix([cos as f32, sin as f32, sin as f32, -cos as f32, x, y]);

            let blank = || Subset { numbers: GlyphRemapper::new(), characters: BTreeMap::new() };
            let subset = self.subsets.entry(first.typeface).or_insert_with(blank);
            let mut shown = self.content.show_positioned();
            let (mut items, mut pen) = (shown.items(), first.x);
            for glyph in run {
                // PDF moves the pen back, by thousandths of the font's size.
                let kerning = (1e3 * (pen - glyph.x) / glyph.scale).round();
                if kerning != 0.0 {
                    items.adjust(kerning as f32);
                }
                let number = subset.numbers.remap(glyph.id.0);
                subset
                    .characters
                    .insert(number, if number == 0 { char::REPLACEMENT_CHARACTER } else { glyph.character });
                items.show(Str(&number.to_be_bytes()));
                pen = glyph.x + glyph.scale * glyph.typeface.advance(glyph.id);
            }
        }
        self.content.end_text();
    }
}

impl File {
    /// A font file must also state its `length` before compression.
    fn compressed(&mut self, data: &[u8], length: Option<usize>) -> Ref {
        let (id, data) = (self.next.bump(), compress_to_vec_zlib(data, 6));
        let mut stream = self.pdf.stream(id, &data);
        stream.filter(Filter::FlateDecode);
        if let Some(length) = length {
            stream.pair(Name(b"Length1"), length as i32);
        }
        id
    }

    /// Embeds the subset, with the table that lets readers search and copy its text.
    fn font(&mut self, typeface: Typeface, subset: &Subset) -> Result<Ref> {
        let program = subsetter::subset(typeface.file(), 0, &subset.numbers).map_err(io::Error::other)?;
        let program = self.compressed(&program, Some(program.len()));
        let mut cmap = UnicodeCmap::new(Name(b"Custom"), IDENTITY);
        subset.characters.iter().for_each(|(&number, &character)| cmap.pair(number, character));
        let to_unicode = self.compressed(&cmap.finish(), None);

        let [font, descendant, descriptor] = std::array::from_fn(|_| self.next.bump());
        let (face, name) = (typeface.face(), subset_name(typeface, subset));
        let name = Name(name.as_bytes());
        self.pdf
            .type0_font(font)
            .base_font(name)
            .encoding_predefined(Name(b"Identity-H"))
            .descendant_font(descendant)
            .to_unicode(to_unicode);
        let widths = subset.numbers.remapped_gids().map(|id| (1e3 * typeface.advance(GlyphId(id))) as f32);
        self.pdf
            .cid_font(descendant)
            .subtype(CidFontType::Type2)
            .base_font(name)
            .system_info(IDENTITY)
            .font_descriptor(descriptor)
            .cid_to_gid_map_predefined(Name(b"Identity"))
            .widths()
            .consecutive(0, widths);
        let (thousandths, bounds) = (|units: i16| (1e3 * f64::from(units) / EM) as f32, face.global_bounding_box());
        let [left, bottom, right, top] = [bounds.x_min, bounds.y_min, bounds.x_max, bounds.y_max].map(thousandths);
        let mut flags = FontFlags::SYMBOLIC;
        flags.set(FontFlags::SERIF, typeface.family == Family::Serif);
        flags.set(FontFlags::ITALIC, typeface.italic);
        self.pdf
            .font_descriptor(descriptor)
            .name(name)
            .flags(flags)
            .bbox(Rect::new(left, bottom, right, top))
            .italic_angle(face.italic_angle())
            .ascent(thousandths(face.typographic_ascender().unwrap_or(face.ascender())))
            .descent(thousandths(face.typographic_descender().unwrap_or(face.descender())))
            .cap_height(729.0)
            .stem_v(if typeface.bold { 165.0 } else { 95.0 })
            .font_file2(program);
        Ok(font)
    }
}

fn font_name(typeface: Typeface) -> String {
    format!("F{}", typeface.number())
}

/// The font's name after six capitals that depend on the glyphs, so that the subsets of two figures are never confused.
fn subset_name(typeface: Typeface, subset: &Subset) -> String {
    let mix = |hash: u64, id: u16| (hash ^ u64::from(id)).wrapping_mul(0x0100_0000_01b3);
    let hash = subset.numbers.remapped_gids().fold(0xcbf2_9ce4_8422_2325, mix);
    let tag: String = (0..6).map(|place| char::from(b'A' + (hash / 26_u64.pow(place) % 26) as u8)).collect();
    let mut names = typeface.face().names().into_iter().filter(|name| name.name_id == name_id::POST_SCRIPT_NAME);
    format!("{tag}+{}", names.find_map(|name| name.to_string()).unwrap_or("DejaVu".into()))
}

fn components(RGBColor(red, green, blue): RGBColor) -> [f32; 3] {
    [red, green, blue].map(|component| (f32::from(component) / 255.0 * 1e3).round() / 1e3)
}
