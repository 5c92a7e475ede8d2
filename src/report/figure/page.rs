//! A whole figure, as plain data.

use std::ops::RangeInclusive;

use serde::Serialize;

use super::font::Family;
use super::geometry::extent;
use super::panel::Panel;
use crate::report::error::{Result, require};
use crate::report::number::trimmed;

pub const MAX_PANELS: usize = 36;
pub const POINTS_PER_MM: f64 = 72.0 / 25.4;
/// For each side.
pub const PIXEL_LIMITS: RangeInclusive<f64> = 200.0..=8000.0;
pub const MM_LIMITS: RangeInclusive<f64> = 10.0..=5000.0;
const DPI_LIMITS: RangeInclusive<f64> = 30.0..=2400.0;
const FONT_SIZE_LIMITS: RangeInclusive<f64> = 3.0..=72.0;
const MAX_LEVELS: usize = 50;

#[derive(Clone, Debug, Default, Serialize)]
pub struct Figure {
    pub title: Option<String>,
    /// By default it follows from the panels.
    pub size: Option<Size>,
    /// Pixels to the inch of a PNG.
    pub dpi: Option<f64>,
    pub family: Family,
    /// In points, for all text but scripts. By default titles are larger than ticks.
    pub font_size: Option<f64>,
    pub contours: Contours,
    /// Where the maps have their lines and change their colour, in rising order. By default at round values.
    pub levels: Vec<f64>,
    /// Whether the panels are named (a), (b) and so on.
    pub letters: bool,
    /// Panels in a row; 0 chooses a near-square grid, or one that suits a physical size.
    pub columns: usize,
    /// Which maps have one colour scale. The first map of a group sets its palette, logarithm and range.
    pub shared_scale: Sharing,
    /// Which curve plots have one y range. Logarithmic and linear axes are shared separately.
    pub shared_y: Sharing,
    pub panels: Vec<Panel>,
}

/// A width, and a height unless that is to follow from the panels.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub enum Size {
    /// The figure is scaled to fill them.
    Pixels(f64, Option<f64>),
    /// The plots take the room that the text leaves.
    Points(f64, Option<f64>),
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
pub enum Contours {
    #[default]
    Filled,
    Lines,
    Both,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
pub enum Sharing {
    #[default]
    None,
    EachRow,
    All,
}

impl Figure {
    /// The width and the height in points, if they are fixed. Pixels fix them only together with a density.
    pub(super) fn physical_size(&self) -> Option<(f64, Option<f64>)> {
        match (self.size?, self.dpi) {
            (Size::Points(width, height), _) => Some((width, height)),
            (Size::Pixels(width, height), dpi) => dpi.map(|dpi| (72.0 * width / dpi, height.map(|h| 72.0 * h / dpi))),
        }
    }

    /// Checks all that does not depend on the panels.
    pub fn check_look(&self) -> Result<()> {
        let within = |option: &str, value: f64, limits: RangeInclusive<f64>, unit: &str| {
            require(limits.contains(&value), || {
                format!("{option}: takes {} to {} {unit}, not {}", limits.start(), limits.end(), trimmed(value, 6))
            })
        };
        self.dpi.iter().try_for_each(|&dpi| within("dpi", dpi, DPI_LIMITS, "pixels to the inch"))?;
        self.font_size.iter().try_for_each(|&size| within("font-size", size, FONT_SIZE_LIMITS, "points"))?;
        if let Some(Size::Pixels(width, height)) = self.size {
            height
                .into_iter()
                .chain([width])
                .try_for_each(|side| within("size", side, PIXEL_LIMITS, "pixels a side"))?;
        }
        if let Some((width, height)) = self.physical_size() {
            let mut sides = height.into_iter().chain([width]).map(|side| (side / POINTS_PER_MM * 1e6).round() / 1e6);
            sides.try_for_each(|side| within("size", side, MM_LIMITS, "mm a side"))?;
        }
        let count = self.levels.len();
        require(count <= MAX_LEVELS, || format!("contour-levels: takes at most {MAX_LEVELS} levels, not {count}"))?;
        require(self.levels.iter().all(|level| level.is_finite()), || "contour-levels: must be finite".into())?;
        let twice = self.levels.windows(2).find(|pair| pair[0] >= pair[1]);
        require(twice.is_none(), || format!("contour-levels: {} is given twice", twice.map_or(0.0, |pair| pair[0])))
    }

    pub fn check(&self) -> Result<()> {
        let count = self.panels.len();
        require((1..=MAX_PANELS).contains(&count), || format!("a figure takes 1 to {MAX_PANELS} panels, not {count}"))?;
        self.check_look()?;
        self.panels.iter().try_for_each(Panel::check)?;
        if let Some(&least) = self.levels.first() {
            require(least > 0.0 || self.panels.iter().filter_map(Panel::as_map).all(|map| !map.colour.log), || {
                format!("contour-levels: a logarithmic scale has no level {least}")
            })?;
        }
        let (missed, complaint) = self.missed_levels().unwrap_or_default();
        require(missed == 0 || missed < self.levels.len(), || complaint)
    }

    /// How many of the levels no map crosses, and a sentence that says so.
    pub fn missed_levels(&self) -> Option<(usize, String)> {
        self.levels.first()?;
        let maps = self.panels.iter().filter_map(Panel::as_map);
        let ranges: Vec<_> = maps.filter_map(|map| extent(map.shown_values())).collect();
        let (least, greatest) = extent(ranges.iter().flat_map(|&(low, high)| [low, high]))?;
        let is_missed = |level: &&f64| !ranges.iter().any(|&(low, high)| low < **level && **level < high);
        let missed: Vec<String> = self.levels.iter().filter(is_missed).map(|level| trimmed(*level, 6)).collect();
        let (list, least, greatest) = (missed.join(", "), trimmed(least, 6), trimmed(greatest, 6));
        let complaint = format!("contour-levels: no map crosses {list}; the samples run from {least} to {greatest}");
        (!missed.is_empty()).then_some((missed.len(), complaint))
    }
}
