//! The plotters backend, which draws on a surface of pixels or of SVG.
//!
//! Plotters has whole-number coordinates and no polygons with holes. So the backend counts in small fractions
//! of a point, and a visit to the page's corner lifts the pen between the parts of one path.

use std::convert::Infallible;

use plotters_backend::text_anchor::HPos;
use plotters_backend::{
    BackendColor, BackendCoord, BackendStyle, BackendTextStyle, DrawingBackend, DrawingErrorKind, FontTransform,
};
use tiny_skia::Transform;

use super::font;

pub const UNITS_PER_POINT: f64 = 20.0;
pub const PEN_UP: BackendCoord = (0, 0);

pub type Rgb = (u8, u8, u8);

/// What a file format must draw. A ring or a line has at least two points.
pub trait Surface {
    fn fill(&mut self, rings: &[&[BackendCoord]], colour: Rgb, opacity: f64);
    fn stroke(&mut self, lines: &[&[BackendCoord]], colour: Rgb, width: u32);
    /// `to_page` places the label's [`font::glyphs`].
    fn text(&mut self, label: &str, colour: Rgb, to_page: Transform);
}

pub struct Backend<'a, S> {
    pub surface: &'a mut S,
    pub units: (u32, u32),
}

/// Drawing into memory cannot fail.
type Drawn = Result<(), DrawingErrorKind<Infallible>>;

impl<T: Surface> DrawingBackend for Backend<'_, T> {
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
        self.surface.stroke(&parts(&Vec::from_iter(points)), style.color().rgb, style.stroke_width());
        Ok(())
    }

    fn fill_polygon<S: BackendStyle, I: IntoIterator<Item = BackendCoord>>(&mut self, points: I, style: &S) -> Drawn {
        self.surface.fill(&parts(&Vec::from_iter(points)), style.color().rgb, style.color().alpha);
        Ok(())
    }

    fn draw_text<S: BackendTextStyle>(&mut self, label: &str, style: &S, (x, y): BackendCoord) -> Drawn {
        let width = font::width(label, style.size()) as f32;
        let shift = match style.anchor().h_pos {
            HPos::Left => 0.0,
            HPos::Center => 0.5 * width,
            HPos::Right => width,
        };
        let (cos, sin) = if matches!(style.transform(), FontTransform::Rotate270) { (0.0, -1.0) } else { (1.0, 0.0) };
        let line = Transform::from_row(cos, sin, -sin, cos, x as f32, y as f32).pre_translate(-shift, 0.0);
        let scale = (style.size() / font::em()) as f32;
        self.surface.text(label, style.color().rgb, line.pre_scale(scale, -scale));
        Ok(())
    }
}

/// The parts of a path that are long enough to draw.
fn parts(path: &[BackendCoord]) -> Vec<&[BackendCoord]> {
    path.split(|&point| point == PEN_UP).filter(|part| part.len() > 1).collect()
}
