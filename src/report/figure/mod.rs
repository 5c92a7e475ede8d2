//! Figures: a grid of contour maps, curve plots and diagrams, drawn once and written as PNG or SVG.
//!
//! Lengths are in points (1/72 inch), with y running down the page. Each panel has a plot of a set size and
//! measures the margins that its text needs; the page is the sum of these, so nothing can overlap.

mod axis;
mod backend;
mod canvas;
mod colour_scale;
mod contour;
mod curves;
mod diagram;
mod font;
mod frame;
mod geometry;
mod heading;
mod layout;
mod legend;
mod map;
mod notes;
mod page;
mod panel;
mod pen;
mod raster;
mod sketch;
mod svg;
#[cfg(test)]
mod tests;
mod ticks;

use std::collections::BTreeSet;

pub use page::*;
pub use panel::*;
pub use sketch::*;

use super::error::{Result, require};

impl Figure {
    /// A PNG file with `provenance` (JSON) in a text chunk named `Provenance`.
    pub fn to_png(&self, provenance: &str) -> Result<Vec<u8>> {
        raster::render(&self.draw()?, provenance)
    }

    /// An SVG file with `provenance` (JSON) as its `<metadata>`.
    pub fn to_svg(&self, provenance: &str) -> Result<Vec<u8>> {
        Ok(svg::render(&self.draw()?, provenance)?.into_bytes())
    }

    /// The letters that the font lacks, and that are therefore drawn as boxes.
    pub fn missing_letters(&self) -> Result<BTreeSet<char>> {
        Ok(self.draw()?.labels().flat_map(font::missing).collect())
    }

    fn draw(&self) -> Result<canvas::Canvas> {
        let count = self.panels.len();
        require((1..=MAX_PANELS).contains(&count), || format!("a figure takes 1 to {MAX_PANELS} panels, not {count}"))?;
        if let Some((width, height)) = self.size {
            require(SIZE_LIMITS.contains(&width) && SIZE_LIMITS.contains(&height), || {
                let (least, most) = SIZE_LIMITS.into_inner();
                format!("a figure takes {least} to {most} pixels a side, not {width}×{height}")
            })?;
        }
        self.panels.iter().try_for_each(Panel::check)?;
        Ok(layout::draw(self))
    }
}
