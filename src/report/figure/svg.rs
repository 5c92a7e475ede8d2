//! A plotters backend for compact SVG whose labels stay editable text.

use std::convert::Infallible;

use plotters_backend::text_anchor::HPos;
use plotters_backend::{BackendColor, BackendCoord, BackendStyle, BackendTextStyle, DrawingBackend, FontTransform};

use super::canvas::{Canvas, Drawn, parts};
use super::font;
use crate::report::Result;
use crate::report::markup::{escape_xml, inert_json};

pub fn render(canvas: &Canvas, provenance: &str) -> Result<String> {
    let ((width, height), units @ (right, bottom)) = (canvas.size, canvas.units());
    let metadata = inert_json(provenance);
    let mut document = format!(
        r##"<?xml version="1.0" encoding="UTF-8"?>
<svg xmlns="http://www.w3.org/2000/svg" width="{width:.2}pt" height="{height:.2}pt" viewBox="0 0 {right} {bottom}"
 font-family="'DejaVu Sans', Verdana, sans-serif" stroke-linejoin="round" xml:space="preserve">
<metadata>{metadata}</metadata>
<rect width="{right}" height="{bottom}" fill="#fff"/>
"##
    );
    canvas.replay(Svg { document: &mut document, units })?;
    Ok(document + "</svg>\n")
}

struct Svg<'a> {
    document: &'a mut String,
    units: (u32, u32),
}

impl Svg<'_> {
    fn path(&mut self, points: &[BackendCoord], attributes: &str) -> Drawn {
        let mut data = String::new();
        for part in parts(points) {
            data += &format!("M{} {}l", part[0].0, part[0].1);
            for step in part.windows(2).flat_map(|pair| [pair[1].0 - pair[0].0, pair[1].1 - pair[0].1]) {
                data.extend((step >= 0 && !data.ends_with('l')).then_some(' '));
                data += &step.to_string();
            }
            data.extend((part.first() == part.last()).then_some('z'));
        }
        if !data.is_empty() {
            *self.document += &format!("<path {attributes} d=\"{data}\"/>\n");
        }
        Ok(())
    }
}

impl DrawingBackend for Svg<'_> {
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
        let (colour, width) = (hex(style.color()), style.stroke_width());
        self.path(&Vec::from_iter(points), &format!(r#"fill="none" stroke="{colour}" stroke-width="{width}""#))
    }

    fn fill_polygon<S: BackendStyle, I: IntoIterator<Item = BackendCoord>>(&mut self, points: I, style: &S) -> Drawn {
        self.path(&Vec::from_iter(points), &format!(r#"fill="{}""#, hex(style.color())))
    }

    fn draw_text<S: BackendTextStyle>(&mut self, label: &str, style: &S, (x, y): BackendCoord) -> Drawn {
        let (size, runs) = (style.size(), font::runs(label));
        // Viewers disagree on how to anchor text with shifted parts, so such text is placed by its start.
        let (anchor, shift) = match (style.anchor().h_pos, runs.len()) {
            (HPos::Left, _) => ("start", 0.0),
            (HPos::Center, 1) => ("middle", 0.0),
            (HPos::Right, 1) => ("end", 0.0),
            (HPos::Center, _) => ("start", 0.5 * font::width(label, size)),
            (HPos::Right, _) => ("start", font::width(label, size)),
        };
        let turn = match style.transform() {
            FontTransform::Rotate270 => format!(r#" transform="rotate(-90 {x} {y})""#),
            _ => String::new(),
        };
        let left = f64::from(x) - shift;
        *self.document +=
            &format!(r#"<text x="{left:.0}" y="{y}" font-size="{size:.0}" text-anchor="{anchor}"{turn}>"#);
        let (mut end, mut rise) = (0.0, 0.0);
        for run in runs {
            let (dx, dy, text) = ((run.start - end) * size, (rise - run.rise) * size, escape_xml(&run.text));
            *self.document += &if dy == 0.0 && run.size == 1.0 {
                text
            } else {
                format!(r#"<tspan dx="{dx:.0}" dy="{dy:.0}" font-size="{:.0}">{text}</tspan>"#, run.size * size)
            };
            (end, rise) = (run.end, run.rise);
        }
        self.document.push_str("</text>\n");
        Ok(())
    }
}

fn hex(BackendColor { rgb: (red, green, blue), .. }: BackendColor) -> String {
    format!("#{red:02x}{green:02x}{blue:02x}")
}
