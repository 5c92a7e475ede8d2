//! The plotters backend, which draws on any surface, and the element that reaches what plotters has no word for.

use std::convert::Infallible;

use plotters::element::{Drawable, PointCollection};
use plotters::style::text_anchor::{HPos, Pos, VPos};
use plotters::style::{FontDesc, FontFamily, FontStyle, RGBAColor, RGBColor, TextStyle};
use plotters_backend::{
    BackendColor, BackendCoord, BackendStyle, BackendTextStyle, DrawingBackend, DrawingErrorKind, FontTransform,
};

use super::font::{DIGIT_MIDDLE, Family, Font};
use super::geometry::Point;
use super::surface::{Line, Stroke, Surface, Text, UNITS_PER_POINT};

pub struct Backend<'a> {
    pub surface: &'a mut dyn Surface,
    pub units: (u32, u32),
}

/// Drawing into memory cannot fail.
type Done<T = ()> = Result<T, DrawingErrorKind<Infallible>>;

/// How lines of text stand to a point.
#[derive(Clone, Copy)]
pub struct Lettering {
    pub font: Font,
    pub colour: RGBColor,
    /// The point's place in the box of the lines.
    pub anchor: Pos,
    /// The unit vector along the lines.
    pub direction: Point,
}

impl Lettering {
    /// `lines` are parted by line feeds.
    pub fn write(self, surface: &mut dyn Surface, lines: &str, (x, y): BackendCoord) {
        let Self { font, colour, anchor, direction } = self;
        let count = lines.split('\n').count() as f64;
        let lines_above = match anchor.v_pos {
            VPos::Top => 0.0,
            VPos::Center => 0.5 * count,
            VPos::Bottom => count,
        };
        for (index, label) in lines.split('\n').enumerate().filter(|(_, line)| !line.is_empty()) {
            let (glyphs, width) = font.set(label);
            let along = match anchor.h_pos {
                HPos::Left => 0.0,
                HPos::Center => -0.5 * width * font.size,
                HPos::Right => -width * font.size,
            };
            let down = (index as f64 + 0.5 - lines_above) * font.line_height() + DIGIT_MIDDLE * font.size;
            let ((cos, sin), along, down) = (direction, along * UNITS_PER_POINT, down * UNITS_PER_POINT);
            let origin = (f64::from(x) + along * cos - down * sin, f64::from(y) + along * sin + down * cos);
            surface.text(&Text { label, font, glyphs, colour, origin, direction });
        }
    }
}

/// The font as plotters passes it on to [`Backend`].
pub fn text_style(font: Font) -> TextStyle<'static> {
    let family = if font.family == Family::Serif { FontFamily::Serif } else { FontFamily::SansSerif };
    FontDesc::new(family, font.size * UNITS_PER_POINT, FontStyle::Normal).into()
}

fn opaque(BackendColor { rgb: (red, green, blue), .. }: BackendColor) -> RGBColor {
    RGBColor(red, green, blue)
}

impl DrawingBackend for Backend<'_> {
    type ErrorType = Infallible;

    fn get_size(&self) -> (u32, u32) {
        self.units
    }

    fn ensure_prepared(&mut self) -> Done {
        Ok(())
    }

    fn present(&mut self) -> Done {
        Ok(())
    }

    fn draw_pixel(&mut self, (x, y): BackendCoord, colour: BackendColor) -> Done {
        self.draw_rect((x, y), (x + 1, y + 1), &colour, true)
    }

    fn draw_line<S: BackendStyle>(&mut self, from: BackendCoord, to: BackendCoord, style: &S) -> Done {
        self.draw_path([from, to], style)
    }

    fn draw_rect<S: BackendStyle>(&mut self, from: BackendCoord, to: BackendCoord, style: &S, fill: bool) -> Done {
        let ring = [from, (to.0, from.1), to, (from.0, to.1), from];
        if fill { self.fill_polygon(ring, style) } else { self.draw_path(ring, style) }
    }

    fn draw_path<S: BackendStyle, I: IntoIterator<Item = BackendCoord>>(&mut self, points: I, style: &S) -> Done {
        let (line, width) = (Line::from_iter(points), f64::from(style.stroke_width()) / UNITS_PER_POINT);
        if line.len() > 1 && style.color().alpha > 0.0 {
            self.surface.stroke(&[line], Stroke { colour: opaque(style.color()), width, dash: &[] });
        }
        Ok(())
    }

    fn fill_polygon<S: BackendStyle, I: IntoIterator<Item = BackendCoord>>(&mut self, points: I, style: &S) -> Done {
        let (ring, BackendColor { rgb: (red, green, blue), alpha }) = (Line::from_iter(points), style.color());
        if ring.len() > 1 && alpha > 0.0 {
            self.surface.fill(&[ring], RGBAColor(red, green, blue, alpha));
        }
        Ok(())
    }

    fn draw_text<S: BackendTextStyle>(&mut self, lines: &str, style: &S, at: BackendCoord) -> Done {
        let family = if matches!(style.family(), FontFamily::Serif) { Family::Serif } else { Family::Sans };
        let font = Font { family, size: style.size() / UNITS_PER_POINT, is_exact: true };
        let direction = if matches!(style.transform(), FontTransform::Rotate270) { (0.0, -1.0) } else { (1.0, 0.0) };
        let lettering = Lettering { font, colour: opaque(style.color()), anchor: style.anchor(), direction };
        lettering.write(self.surface, lines, at);
        Ok(())
    }

    /// Plotters asks only to set the labels of a right-hand axis flush right. Without a width they stay at their ticks.
    fn estimate_text_size<S: BackendTextStyle>(&self, _: &str, _: &S) -> Done<(u32, u32)> {
        Ok((0, 0))
    }
}

type Paint = Box<dyn Fn(&mut dyn Surface, &[Line])>;

/// Groups of points, which plotters places, and what is then drawn with them: rings with holes, dashes, markers.
pub struct Element<Coordinates = Point> {
    groups: Vec<Vec<Coordinates>>,
    paint: Paint,
}

impl<C> Element<C> {
    pub fn new(groups: Vec<Vec<C>>, paint: impl Fn(&mut dyn Surface, &[Line]) + 'static) -> Self {
        Self { groups, paint: Box::new(paint) }
    }
}

impl<'a, C> PointCollection<'a, C> for &'a Element<C> {
    type Point = &'a C;
    type IntoIter = std::iter::Flatten<std::slice::Iter<'a, Vec<C>>>;

    fn point_iter(self) -> Self::IntoIter {
        self.groups.iter().flatten()
    }
}

impl<C> Drawable<Backend<'_>> for Element<C> {
    fn draw<I: Iterator<Item = BackendCoord>>(&self, mut placed: I, backend: &mut Backend, _: (u32, u32)) -> Done {
        let groups: Vec<Line> = self.groups.iter().map(|group| placed.by_ref().take(group.len()).collect()).collect();
        if groups.iter().any(|group| !group.is_empty()) {
            (self.paint)(backend.surface, &groups);
        }
        Ok(())
    }
}
