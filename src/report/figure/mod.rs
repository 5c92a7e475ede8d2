//! Figures: a grid of contour maps, curve plots and diagrams, written as PNG, SVG or PDF.
//!
//! Lengths are in points (1/72 inch), with y running down the page. Each panel measures the margins that its text
//! needs, and the page is the sum of these and of the plots, so nothing can overlap. Plotters then draws the charts,
//! through one backend with a surface for each format.

mod axis;
mod backend;
mod canvas;
mod colour_bar;
mod colour_scale;
mod contour;
mod crests;
mod curves;
mod diagram;
mod font;
mod frame;
mod geometry;
mod grid;
mod heading;
mod inline;
mod layout;
mod legend;
mod map;
mod notes;
mod page;
mod panel;
mod paragraph;
mod pdf;
mod pen;
mod raster;
mod samples;
mod sketch;
mod subject;
mod surface;
mod svg;
#[cfg(test)]
mod tests;
mod ticks;

use std::collections::BTreeSet;
use std::io;

use plotters::style::RGBAColor;

pub use font::Family;
pub use page::*;
pub use panel::*;
pub use sketch::*;

use super::error::Result;
use canvas::Canvas;
use surface::{Line, Sheet, Stroke, Surface, Text};

impl Figure {
    pub fn to_png(&self, provenance: &str) -> Result<Vec<u8>> {
        self.draw(raster::Raster::new)?.0.finish(provenance)
    }

    pub fn to_svg(&self, provenance: &str) -> Result<Vec<u8>> {
        Ok(self.draw(|sheet| Ok(svg::Svg::new(sheet)))?.0.finish(provenance).into_bytes())
    }

    pub fn to_pdf(&self, provenance: &str) -> Result<Vec<u8>> {
        self.draw(|sheet| Ok(pdf::Pdf::new(sheet)))?.0.finish(provenance)
    }

    /// What is not drawn as it was asked for.
    pub fn doubts(&self) -> Result<Vec<String>> {
        let (MissingLetters(missing), mut doubts) = self.draw(|_| Ok(MissingLetters::default()))?;
        if !missing.is_empty() {
            let missing = String::from_iter(missing);
            doubts.insert(format!("the font lacks these letters, which are drawn as boxes: {missing}"));
        }
        Ok(Vec::from_iter(doubts))
    }

    /// The surface with the figure on it, and the doubts that arose in drawing.
    fn draw<S: Surface>(&self, blank: impl FnOnce(Sheet) -> Result<S>) -> Result<(S, BTreeSet<String>)> {
        self.check()?;
        let (grid, sheet) = layout::arrange(self)?;
        let mut surface = blank(sheet)?;
        let mut canvas = Canvas::new(&mut surface, sheet);
        grid.draw(&mut canvas, sheet.room()).map_err(|error| io::Error::other(error.to_string()))?;
        let doubts = canvas.into_doubts();
        Ok((surface, doubts))
    }
}

/// A surface that only reads the text.
#[derive(Default)]
struct MissingLetters(BTreeSet<char>);

impl Surface for MissingLetters {
    fn fill(&mut self, _: &[Line], _: RGBAColor) {}

    fn stroke(&mut self, _: &[Line], _: Stroke) {}

    fn text(&mut self, text: &Text) {
        self.0.extend(text.glyphs.iter().filter(|glyph| glyph.id.0 == 0).map(|glyph| glyph.character));
    }
}
