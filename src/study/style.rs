//! The user's say in how a figure looks.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::command::options;
use super::command::text::Range;
use crate::formula::Formula;

options! {
    /// How a figure looks.
    pub struct FigureStyle {
        /// The size, or only the width: in pixels such as 1600x1200, or in mm, cm, in or pt such as 85x70mm or 3.4in
        size: Text "WxH",
        /// The pixels to the inch of a PNG (default: 300)
        dpi: (text Formula) "N",
        /// The typeface (default: sans)
        font: (Font) "sans|serif",
        /// The size of all text but scripts, in points on the page
        font_size: (text Formula) "POINTS",
        /// Bands of colour, lines that carry their values, or both (default: filled)
        contours: (Contours) "filled|lines|both",
        /// The values of the lines and of the edges between colours (default: round ones)
        contour_levels: (text Vec<Formula>) "A,B,…",
        /// Leave out the title, the headings, the marker of the extremum and its note
        bare: bool "",
        /// Name the panels (a), (b), …
        letters: bool "",
        /// The label of the horizontal axis. Like a title, it may hold TeX between dollar signs
        x_label: Text "TEXT",
        /// The label of the vertical axis
        y_label: Text "TEXT",
        /// The range of the colours or of the vertical axis
        range: (text Range) "FROM..TO",
        /// The colours of a map (default: viridis)
        palette: (Palette) "viridis|magma|cividis|gray",
        /// Panels in a row
        columns: (usize) "N",
        /// The panels that share a scale (default: none)
        share: (Share) "none|rows|all",
        /// Draw all curves in one panel
        overlay: bool "",
    }
}

/// The colours of a map.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Palette {
    /// From violet to yellow.
    Viridis,
    /// From black to cream.
    Magma,
    /// From blue to yellow.
    Cividis,
    /// For print without colour.
    Gray,
}

/// The panels that share a scale.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Share {
    /// Each has its own.
    None,
    /// Those of a row.
    Rows,
    /// All of them.
    All,
}

/// The typeface of a figure.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Font {
    /// DejaVu Sans.
    Sans,
    /// DejaVu Serif Condensed, with variables in italics.
    Serif,
}

/// How a map shows its values.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Contours {
    /// Bands of colour.
    Filled,
    /// Black lines that carry their values.
    Lines,
    /// Such lines over the colours.
    Both,
}
