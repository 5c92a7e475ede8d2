//! A plotters backend with smooth edges, and its encoding as PNG.

use std::convert::Infallible;
use std::io;

use plotters_backend::text_anchor::HPos;
use plotters_backend::{BackendColor, BackendCoord, BackendStyle, BackendTextStyle, DrawingBackend, FontTransform};
use tiny_skia::{Color, FillRule, LineJoin, Paint, PathBuilder, Pixmap, Stroke, Transform};

use super::canvas::{Canvas, Drawn, parts};
use super::font::{self, FACE};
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
    canvas.replay(Raster { pixmap: &mut pixmap, units, to_pixels })?;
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
    units: (u32, u32),
    to_pixels: Transform,
}

impl Raster<'_> {
    fn fill(&mut self, path: PathBuilder, colour: BackendColor, transform: Transform) {
        if let Some(path) = path.finish() {
            self.pixmap.fill_path(&path, &paint(colour), FillRule::Winding, transform, None);
        }
    }
}

impl DrawingBackend for Raster<'_> {
    type ErrorType = Infallible;

    fn get_size(&self) -> (u32, u32) {
        self.units
    }

    fn ensure_prepared(&mut self) -> Drawn {
        Ok(())
    }

    fn present(&mut self) -> Drawn {
        Ok(())
    }

    fn draw_pixel(&mut self, (x, y): BackendCoord, colour: BackendColor) -> Drawn {
        self.fill_polygon([(x, y), (x + 1, y), (x + 1, y + 1), (x, y + 1)], &colour)
    }

    fn draw_path<S: BackendStyle, I: IntoIterator<Item = BackendCoord>>(&mut self, points: I, style: &S) -> Drawn {
        let stroke = Stroke { width: style.stroke_width() as f32, line_join: LineJoin::Round, ..Stroke::default() };
        for part in parts(&Vec::from_iter(points)) {
            for start in (0..part.len() - 1).step_by(STROKE_PIECE) {
                let mut path = PathBuilder::new();
                // Pieces share a segment, so that no join is lost.
                trace(&mut path, &part[start..part.len().min(start + STROKE_PIECE + 2)]);
                if let Some(path) = path.finish() {
                    self.pixmap.stroke_path(&path, &paint(style.color()), &stroke, self.to_pixels, None);
                }
            }
        }
        Ok(())
    }

    fn fill_polygon<S: BackendStyle, I: IntoIterator<Item = BackendCoord>>(&mut self, points: I, style: &S) -> Drawn {
        let mut path = PathBuilder::new();
        parts(&Vec::from_iter(points)).for_each(|ring| trace(&mut path, ring));
        self.fill(path, style.color(), self.to_pixels);
        Ok(())
    }

    fn draw_text<S: BackendTextStyle>(&mut self, label: &str, style: &S, (x, y): BackendCoord) -> Drawn {
        let shift = match style.anchor().h_pos {
            HPos::Left => 0.0,
            HPos::Center => 0.5 * font::width(label, 1.0),
            HPos::Right => font::width(label, 1.0),
        };
        let angle = if matches!(style.transform(), FontTransform::Rotate270) { -90.0 } else { 0.0 };
        let size = style.size() as f32;
        let line = self.to_pixels.pre_translate(x as f32, y as f32).pre_rotate(angle).pre_scale(size, -size);
        for run in font::runs(label) {
            let scale = run.size as f32 / f32::from(FACE.units_per_em());
            for (glyph, offset) in font::glyphs(&run.text).0 {
                let mut outline = Outline(PathBuilder::new());
                FACE.outline_glyph(glyph, &mut outline);
                let place = line.pre_translate((run.start + run.size * offset - shift) as f32, run.rise as f32);
                self.fill(outline.0, style.color(), place.pre_scale(scale, scale));
            }
        }
        Ok(())
    }
}

fn paint(BackendColor { rgb: (red, green, blue), .. }: BackendColor) -> Paint<'static> {
    let mut paint = Paint::default();
    paint.set_color_rgba8(red, green, blue, u8::MAX);
    paint
}

fn trace(path: &mut PathBuilder, points: &[BackendCoord]) {
    path.move_to(points[0].0 as f32, points[0].1 as f32);
    points[1..].iter().for_each(|&(x, y)| path.line_to(x as f32, y as f32));
    if points.first() == points.last() {
        path.close();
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
