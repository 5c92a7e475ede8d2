//! The user's say in how a figure looks.

use clap::{Args, ValueEnum};
use lfakit::Case;
use schemars::JsonSchema;
use serde::Deserialize;

use super::failure::{Failure, Result, Within};
use super::text::{Text, count, range};
use crate::report::figure::{self, Figure, Panel, SIZE_LIMITS, Series, Sharing};

/// How a figure looks.
#[derive(Args, Clone, Debug, Default, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
#[command(next_help_heading = "Figure")]
pub struct FigureStyle {
    /// The size in pixels, such as 1600x1200
    #[arg(long, value_name = "WxH")]
    size: Option<Text>,
    /// The range of the colours or of the vertical axis
    #[arg(long, value_name = "FROM..TO", allow_hyphen_values = true)]
    range: Option<Text>,
    /// The colours of a map [default: viridis]
    #[arg(long, ignore_case = true)]
    palette: Option<Palette>,
    /// Panels in a row
    #[arg(long, value_name = "N", value_parser = count)]
    columns: Option<usize>,
    /// The panels that share a scale [default: none]
    #[arg(long, ignore_case = true)]
    share: Option<Share>,
    /// Draw all curves in one panel
    #[arg(long)]
    overlay: bool,
}

#[derive(Clone, Copy, Debug, ValueEnum, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
enum Palette {
    Viridis,
    Magma,
    Cividis,
    #[value(alias = "grey")]
    Gray,
}

#[derive(Clone, Copy, Debug, ValueEnum, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
enum Share {
    None,
    Rows,
    All,
}

/// A style whose values have been checked.
pub struct Look {
    blank: Figure,
    range: Option<(f64, f64)>,
    palette: figure::Palette,
    overlay: bool,
}

impl FigureStyle {
    pub fn checked(&self, case: &Case) -> Result<Look> {
        let side = |text: &str| {
            count(text).ok().and_then(|pixels| u32::try_from(pixels).ok()).filter(|pixels| SIZE_LIMITS.contains(pixels))
        };
        let size = self.size.as_deref().map(|text| {
            let (least, most) = SIZE_LIMITS.into_inner();
            let sides = text.split_once(['x', 'X', '×', ',']).and_then(|(width, height)| side(width).zip(side(height)));
            sides.ok_or_else(|| {
                Failure::input(format!("size: `{text}` is not WIDTHxHEIGHT with {least} to {most} pixels a side"))
            })
        });
        let range = self.range.as_deref().map(|text| range(case, text)).transpose().within("range")?;
        if range.is_some_and(|(from, to)| from >= to) {
            return Err(Failure::input("range: the lower bound comes first, and the two must differ"));
        }
        let sharing = match self.share {
            None | Some(Share::None) => Sharing::None,
            Some(Share::Rows) => Sharing::EachRow,
            Some(Share::All) => Sharing::All,
        };
        let palette = match self.palette {
            None | Some(Palette::Viridis) => figure::Palette::Viridis,
            Some(Palette::Magma) => figure::Palette::Magma,
            Some(Palette::Cividis) => figure::Palette::Cividis,
            Some(Palette::Gray) => figure::Palette::Grey,
        };
        let columns = self.columns.unwrap_or(0).min(figure::MAX_PANELS);
        let blank =
            Figure { size: size.transpose()?, columns, shared_scale: sharing, shared_y: sharing, ..Figure::default() };
        Ok(Look { blank, range, palette, overlay: self.overlay })
    }
}

impl Look {
    pub fn overlays(&self) -> bool {
        self.overlay
    }

    /// The figure of some panels, each with the label of the job that it came from.
    pub fn figure<'a>(&self, title: Option<&str>, panels: impl Iterator<Item = (&'a str, &'a Panel)>) -> Figure {
        let mut figure = Figure { title: title.map(String::from), ..self.blank.clone() };
        let joined =
            |parts: [&str; 2]| parts.into_iter().filter(|part| !part.is_empty()).collect::<Vec<&str>>().join(", ");
        let panels: Vec<(&str, &Panel)> = panels.collect();
        let has_maps = panels.iter().any(|(_, panel)| matches!(panel, Panel::Map(_)));
        for (label, panel) in panels {
            match panel.clone() {
                Panel::Map(mut map) => {
                    map.title = joined([&map.title, label]);
                    (map.colour.palette, map.colour.range) = (self.palette, self.range.or(map.colour.range));
                    figure.panels.push(Panel::Map(map));
                }
                Panel::Curves(mut curves) => {
                    curves.y_range = self.range.filter(|_| !has_maps).or(curves.y_range);
                    if self.overlay {
                        curves
                            .series
                            .iter_mut()
                            .for_each(|series: &mut Series| series.label = joined([label, &series.label]));
                        curves.marked = None;
                    } else {
                        curves.title = joined([&curves.title, label]);
                    }
                    match figure.panels.last_mut() {
                        Some(Panel::Curves(first)) if self.overlay => {
                            first.series.extend(curves.series);
                            first.reference = first.reference.take().or(curves.reference);
                        }
                        _ => figure.panels.push(Panel::Curves(curves)),
                    }
                }
            }
        }
        figure
    }
}
