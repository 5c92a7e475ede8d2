//! A whole figure, as plain data.

use std::ops::RangeInclusive;

use super::panel::Panel;

/// The pixels that a PNG may have along each side.
pub const SIZE_LIMITS: RangeInclusive<u32> = 200..=8000;
pub const MAX_PANELS: usize = 36;

#[derive(Clone, Debug, Default)]
pub struct Figure {
    pub title: Option<String>,
    /// Pixels of the PNG; an SVG takes only their ratio. The default gives 300 dpi in print.
    pub size: Option<(u32, u32)>,
    /// Panels in a row; 0 chooses a near-square grid.
    pub columns: usize,
    /// Which maps have one colour scale. The first map of a group sets its palette, logarithm and range.
    pub shared_scale: Sharing,
    /// Which curve plots have one y range. Logarithmic and linear axes are shared separately.
    pub shared_y: Sharing,
    pub panels: Vec<Panel>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Sharing {
    #[default]
    None,
    EachRow,
    All,
}
