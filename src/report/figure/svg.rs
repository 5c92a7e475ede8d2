//! A surface of compact SVG.
//!
//! Letters are outlines, so that no viewer needs the font. Each label keeps its text as a `<title>`.

use std::collections::BTreeMap;

use plotters_backend::BackendCoord;
use tiny_skia::{Path, PathSegment, Transform};

use super::backend::{Rgb, Surface};
use super::canvas::Canvas;
use super::font::{self, Glyph};
use crate::report::Result;
use crate::report::markup::{escape_xml, inert_json, plain};

pub fn render(canvas: &Canvas, provenance: &str) -> Result<String> {
    let mut svg = Svg::default();
    canvas.replay(&mut svg)?;
    let ((width, height), (right, bottom)) = (canvas.size, canvas.units());
    let (metadata, body) = (inert_json(provenance), svg.body);
    let glyphs: String = svg.glyphs.iter().map(|(id, data)| format!("<path id=\"g{id}\" d=\"{data}\"/>\n")).collect();
    Ok(format!(
        r##"<?xml version="1.0" encoding="UTF-8"?>
<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink"
 width="{width:.2}pt" height="{height:.2}pt" viewBox="0 0 {right} {bottom}" stroke-linejoin="round">
<metadata>{metadata}</metadata>
<defs>
{glyphs}</defs>
<rect width="{right}" height="{bottom}" fill="#fff"/>
{body}</svg>
"##
    ))
}

#[derive(Default)]
struct Svg {
    body: String,
    /// The path data of each glyph in use.
    glyphs: BTreeMap<u16, String>,
}

impl Svg {
    fn path(&mut self, parts: &[&[BackendCoord]], attributes: &str) {
        let mut data = String::new();
        for part in parts {
            data += &format!("M{} {}l", part[0].0, part[0].1);
            for step in part.windows(2).flat_map(|pair| [pair[1].0 - pair[0].0, pair[1].1 - pair[0].1]) {
                data.extend((step >= 0 && !data.ends_with('l')).then_some(' '));
                data += &step.to_string();
            }
            data.extend((part.first() == part.last()).then_some('z'));
        }
        if !data.is_empty() {
            self.body += &format!("<path {attributes} d=\"{data}\"/>\n");
        }
    }
}

impl Surface for Svg {
    fn fill(&mut self, rings: &[&[BackendCoord]], colour: Rgb, opacity: f64) {
        let opacity = if opacity < 1.0 { format!(r#" fill-opacity="{opacity}""#) } else { String::new() };
        self.path(rings, &format!(r#"fill="{}"{opacity}"#, hex(colour)));
    }

    fn stroke(&mut self, lines: &[&[BackendCoord]], colour: Rgb, width: u32) {
        self.path(lines, &format!(r#"fill="none" stroke="{}" stroke-width="{width}""#, hex(colour)));
    }

    fn text(&mut self, label: &str, colour: Rgb, Transform { sx, ky, kx, sy, tx, ty }: Transform) {
        let (colour, text) = (hex(colour), escape_xml(&plain(label)));
        let matrix = format!("matrix({sx} {ky} {kx} {sy} {tx:.0} {ty:.0})");
        self.body += &format!(r#"<g role="img" fill="{colour}" transform="{matrix}"><title>{text}</title>"#);
        for Glyph { id, x, y, scale } in font::glyphs(label) {
            let Some(outline) = font::outline(id) else { continue };
            self.glyphs.entry(id.0).or_insert_with(|| path_data(&outline));
            let place = if (y, scale) == (0.0, 1.0) {
                format!(r#"x="{x:.0}""#)
            } else {
                format!(r#"transform="translate({x:.0} {y:.0}) scale({scale})""#)
            };
            self.body += &format!(r##"<use xlink:href="#g{}" {place}/>"##, id.0);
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

fn hex((red, green, blue): Rgb) -> String {
    format!("#{red:02x}{green:02x}{blue:02x}")
}
