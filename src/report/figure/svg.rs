//! A surface of compact SVG.
//!
//! Letters are outlines, so that no viewer needs the font. Each label keeps its text as a `<title>`.

use std::collections::BTreeMap;

use plotters::style::{RGBAColor, RGBColor};
use tiny_skia::{Path, PathSegment, Transform};

use super::font::EM;
use super::surface::{Line, Sheet, Stroke, Surface, Text, to_units};
use crate::report::markup::{escape_xml, inert_json, plain};

pub struct Svg {
    sheet: Sheet,
    body: String,
    /// The path data of each glyph in use, by its name.
    glyphs: BTreeMap<String, String>,
}

impl Svg {
    pub fn new(sheet: Sheet) -> Self {
        Self { sheet, body: String::new(), glyphs: BTreeMap::new() }
    }

    /// The file, with `provenance` (JSON) as its `<metadata>`.
    pub fn finish(self, provenance: &str) -> String {
        let ((width, height), (right, bottom)) = (self.sheet.size, self.sheet.units());
        let (metadata, body) = (inert_json(provenance), self.body);
        let glyphs: String =
            self.glyphs.iter().map(|(id, data)| format!("<path id=\"{id}\" d=\"{data}\"/>\n")).collect();
        format!(
            r##"<?xml version="1.0" encoding="UTF-8"?>
<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink"
 width="{width:.2}pt" height="{height:.2}pt" viewBox="0 0 {right:.1} {bottom:.1}" stroke-linejoin="round">
<metadata>{metadata}</metadata>
<defs>
{glyphs}</defs>
<rect width="{right:.1}" height="{bottom:.1}" fill="#fff"/>
{body}</svg>
"##
        )
    }

    fn path(&mut self, lines: &[Line], attributes: &str) {
        let mut data = String::new();
        for line in lines {
            data += &format!("M{} {}l", line[0].0, line[0].1);
            for step in line.windows(2).flat_map(|pair| [pair[1].0 - pair[0].0, pair[1].1 - pair[0].1]) {
                data.extend((step >= 0 && !data.ends_with('l')).then_some(' '));
                data += &step.to_string();
            }
            data.extend((line.first() == line.last()).then_some('z'));
        }
        self.body += &format!("<path {attributes} d=\"{data}\"/>\n");
    }
}

impl Surface for Svg {
    fn fill(&mut self, rings: &[Line], RGBAColor(red, green, blue, opacity): RGBAColor) {
        let opacity = if opacity < 1.0 { format!(r#" fill-opacity="{opacity}""#) } else { String::new() };
        self.path(rings, &format!(r#"fill="{}"{opacity}"#, hex(RGBColor(red, green, blue))));
    }

    fn stroke(&mut self, lines: &[Line], Stroke { colour, width, dash }: Stroke) {
        let mut attributes = format!(r#"fill="none" stroke="{}" stroke-width="{}""#, hex(colour), to_units(width));
        if !dash.is_empty() {
            let lengths: Vec<String> = dash.iter().map(|&length| to_units(length).to_string()).collect();
            attributes += &format!(r#" stroke-dasharray="{}""#, lengths.join(" "));
        }
        self.path(lines, &attributes);
    }

    fn text(&mut self, text: &Text) {
        let (colour, title) = (hex(text.colour), escape_xml(&plain(text.label)));
        let Transform { sx, ky, kx, sy, tx, ty } = text.transform();
        // Adding zero turns −0 into 0.
        let matrix = format!("matrix({sx} {ky} {kx} {} {tx:.0} {ty:.0})", sy + 0.0);
        self.body += &format!(r#"<g role="img" fill="{colour}" transform="{matrix}"><title>{title}</title>"#);
        for glyph in &text.glyphs {
            let Some(outline) = glyph.outline() else { continue };
            let (x, y, scale) = (glyph.x * EM, glyph.y * EM, glyph.scale);
            let place = if (y, scale) == (0.0, 1.0) {
                format!(r#"x="{x:.0}""#)
            } else {
                format!(r#"transform="translate({x:.0} {y:.0}) scale({scale})""#)
            };
            let id = format!("g{}-{}", glyph.typeface.number(), glyph.id.0);
            self.body += &format!(r##"<use xlink:href="#{id}" {place}/>"##);
            self.glyphs.entry(id).or_insert_with(|| path_data(&outline));
        }
        self.body += "</g>\n";
    }
}

fn path_data(outline: &Path) -> String {
    let command = |segment| {
        let (letter, points) = match segment {
            PathSegment::MoveTo(to) => ('M', vec![to]),
            PathSegment::LineTo(to) => ('L', vec![to]),
            PathSegment::QuadTo(control, to) => ('Q', vec![control, to]),
            PathSegment::CubicTo(first, second, to) => ('C', vec![first, second, to]),
            PathSegment::Close => ('Z', vec![]),
        };
        format!("{letter}{}", Vec::from_iter(points.iter().map(|point| format!("{} {}", point.x, point.y))).join(" "))
    };
    outline.segments().map(command).collect()
}

fn hex(RGBColor(red, green, blue): RGBColor) -> String {
    format!("#{red:02x}{green:02x}{blue:02x}")
}
