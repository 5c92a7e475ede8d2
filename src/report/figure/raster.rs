//! A surface of pixels with smooth edges, and its encoding as PNG.

use std::io;

use plotters_backend::BackendCoord;
use tiny_skia::{Color, FillRule, LineJoin, Paint, Path, PathBuilder, Pixmap, Stroke, Transform};

use super::backend::{Rgb, Surface};
use super::canvas::Canvas;
use super::font;
use crate::report::Result;
use crate::report::markup::inert_json;

const METRES_PER_POINT: f64 = 0.0254 / 72.0;
/// Long lines are stroked piecewise, since the time for one outline grows with the square of its crossings.
const STROKE_PIECE: usize = 64;

pub fn render(canvas: &Canvas, provenance: &str) -> Result<Vec<u8>> {
    let (width, height) = canvas.pixels;
    let mut pixmap = Pixmap::new(width, height).ok_or_else(|| io::Error::other("no room for the picture"))?;
    pixmap.fill(Color::WHITE);
    let units = canvas.units();
    let to_pixels = Transform::from_scale(width as f32 / units.0 as f32, height as f32 / units.1 as f32);
    canvas.replay(&mut Raster { pixmap: &mut pixmap, to_pixels })?;
    let pixels_per_metre = (f64::from(width) / (canvas.size.0 * METRES_PER_POINT)).round() as u32;
    Ok(encode(&pixmap, pixels_per_metre, provenance).map_err(io::Error::other)?)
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

struct Raster<'a> {
    pixmap: &'a mut Pixmap,
    to_pixels: Transform,
}

impl Surface for Raster<'_> {
    fn fill(&mut self, rings: &[&[BackendCoord]], colour: Rgb, opacity: f64) {
        let mut paint = paint(colour);
        paint.shader.apply_opacity(opacity as f32);
        if let Some(path) = path(rings) {
            self.pixmap.fill_path(&path, &paint, FillRule::Winding, self.to_pixels, None);
        }
    }

    fn stroke(&mut self, lines: &[&[BackendCoord]], colour: Rgb, width: u32) {
        let stroke = Stroke { width: width as f32, line_join: LineJoin::Round, ..Stroke::default() };
        for line in lines {
            // Pieces share a segment, so that no join is lost.
            let piece = |start: usize| path(&[&line[start..line.len().min(start + STROKE_PIECE + 2)]]);
            for path in (0..line.len() - 1).step_by(STROKE_PIECE).filter_map(piece) {
                self.pixmap.stroke_path(&path, &paint(colour), &stroke, self.to_pixels, None);
            }
        }
    }

    fn text(&mut self, label: &str, colour: Rgb, to_page: Transform) {
        let line = self.to_pixels.pre_concat(to_page);
        for glyph in font::glyphs(label) {
            if let Some(outline) = font::outline(glyph.id) {
                let place = line.pre_translate(glyph.x, glyph.y).pre_scale(glyph.scale, glyph.scale);
                self.pixmap.fill_path(&outline, &paint(colour), FillRule::Winding, place, None);
            }
        }
    }
}

fn paint((red, green, blue): Rgb) -> Paint<'static> {
    let mut paint = Paint::default();
    paint.set_color_rgba8(red, green, blue, u8::MAX);
    paint
}

fn path(parts: &[&[BackendCoord]]) -> Option<Path> {
    let mut path = PathBuilder::new();
    for points in parts {
        path.move_to(points[0].0 as f32, points[0].1 as f32);
        points[1..].iter().for_each(|&(x, y)| path.line_to(x as f32, y as f32));
        if points.first() == points.last() {
            path.close();
        }
    }
    path.finish()
}
