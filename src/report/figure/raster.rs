//! A surface of pixels with smooth edges, and its encoding as PNG.

use std::io;

use plotters::style::{Color as _, RGBAColor};
use plotters_backend::BackendCoord;
use tiny_skia::{Color, FillRule, LineJoin, Paint, Path, PathBuilder, Pixmap, StrokeDash, Transform};

use super::font::EM;
use super::page::PIXEL_LIMITS;
use super::surface::{Line, Sheet, Stroke, Surface, Text, to_units};
use crate::report::error::{Result, require};
use crate::report::markup::inert_json;

const METRES_PER_POINT: f64 = 0.0254 / 72.0;
/// Long lines are stroked piecewise, since the time for one outline grows with the square of its crossings.
const STROKE_PIECE: usize = 64;

pub struct Raster {
    sheet: Sheet,
    pixmap: Pixmap,
    to_pixels: Transform,
}

impl Raster {
    pub fn new(sheet: Sheet) -> Result<Self> {
        let [width, height] = [sheet.size.0, sheet.size.1].map(|side| (side * sheet.density).round());
        let most = *PIXEL_LIMITS.end();
        require(width.max(height) <= most, || {
            let dpi = 72.0 * sheet.density;
            format!("at {dpi:.0} dpi the PNG would have {width}×{height} pixels, and the limit is {most} a side")
        })?;
        let pixmap = Pixmap::new(width as u32, height as u32);
        let mut pixmap = pixmap.ok_or_else(|| io::Error::other("no room for the picture"))?;
        pixmap.fill(Color::WHITE);
        let to_pixels = Transform::from_scale((width / sheet.units().0) as f32, (height / sheet.units().1) as f32);
        Ok(Self { sheet, pixmap, to_pixels })
    }

    /// The file, with `provenance` (JSON) in a text chunk named `Provenance`.
    pub fn finish(self, provenance: &str) -> Result<Vec<u8>> {
        let pixels_per_metre = (self.sheet.density / METRES_PER_POINT).round() as u32;
        Ok(encode(&self.pixmap, pixels_per_metre, provenance).map_err(io::Error::other)?)
    }
}

fn encode(pixmap: &Pixmap, density: u32, provenance: &str) -> std::result::Result<Vec<u8>, png::EncodingError> {
    let mut rgb = vec![[0; 3]; pixmap.pixels().len()];
    for (opaque, pixel) in rgb.iter_mut().zip(pixmap.pixels()) {
        *opaque = [pixel.red(), pixel.green(), pixel.blue()];
    }
    let mut file = Vec::new();
    let mut encoder = png::Encoder::new(&mut file, pixmap.width(), pixmap.height());
    encoder.set_color(png::ColorType::Rgb);
    // Flat colours pack well at a low effort.
    encoder.set_deflate_compression(png::DeflateCompression::Level(3));
    encoder.set_filter(png::Filter::Up);
    encoder.set_pixel_dims(Some(png::PixelDimensions { xppu: density, yppu: density, unit: png::Unit::Meter }));
    encoder.add_text_chunk("Provenance".into(), inert_json(provenance))?;
    let mut writer = encoder.write_header()?;
    writer.write_image_data(rgb.as_flattened())?;
    writer.finish()?;
    Ok(file)
}

impl Surface for Raster {
    fn fill(&mut self, rings: &[Line], colour: RGBAColor) {
        if let Some(path) = path(rings.iter().map(Line::as_slice)) {
            self.pixmap.fill_path(&path, &paint(colour), FillRule::Winding, self.to_pixels, None);
        }
    }

    fn stroke(&mut self, lines: &[Line], Stroke { colour, width, dash }: Stroke) {
        // A dashed line is stroked whole, or its pattern would start again in each piece.
        let piece_length = if dash.is_empty() { STROKE_PIECE } else { usize::MAX / 2 };
        let dash = StrokeDash::new(dash.iter().map(|&length| to_units(length) as f32).collect(), 0.0);
        let (width, paint) = (to_units(width) as f32, paint(colour.to_rgba()));
        let stroke = tiny_skia::Stroke { width, line_join: LineJoin::Round, dash, ..Default::default() };
        for line in lines {
            // Pieces share a segment, so that no join is lost.
            let piece = |start: usize| path([&line[start..line.len().min(start + piece_length + 2)]]);
            for path in (0..line.len() - 1).step_by(piece_length).filter_map(piece) {
                self.pixmap.stroke_path(&path, &paint, &stroke, self.to_pixels, None);
            }
        }
    }

    fn text(&mut self, text: &Text) {
        let (line, paint) = (self.to_pixels.pre_concat(text.transform()), paint(text.colour.to_rgba()));
        for glyph in &text.glyphs {
            if let Some(outline) = glyph.outline() {
                let [x, y, scale] = [glyph.x * EM, glyph.y * EM, glyph.scale].map(|length| length as f32);
                let place = line.pre_translate(x, y).pre_scale(scale, scale);
                self.pixmap.fill_path(&outline, &paint, FillRule::Winding, place, None);
            }
        }
    }
}

fn paint(RGBAColor(red, green, blue, opacity): RGBAColor) -> Paint<'static> {
    let mut paint = Paint::default();
    paint.set_color_rgba8(red, green, blue, u8::MAX);
    paint.shader.apply_opacity(opacity as f32);
    paint
}

fn path<'a>(lines: impl IntoIterator<Item = &'a [BackendCoord]>) -> Option<Path> {
    let mut path = PathBuilder::new();
    for points in lines {
        path.move_to(points[0].0 as f32, points[0].1 as f32);
        points[1..].iter().for_each(|&(x, y)| path.line_to(x as f32, y as f32));
        if points.first() == points.last() {
            path.close();
        }
    }
    path.finish()
}
