//! The user's say in how a figure looks.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::command::text::Range;
use super::command::{Word, options};

options! {
    /// How a figure looks.
    pub struct FigureStyle {
        /// The size in pixels, such as 1600x1200
        size: Text "WxH",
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

impl Word for Palette {}
impl Word for Share {}
