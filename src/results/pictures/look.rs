//! A figure's style, checked and applied to its panels.

use crate::command::text::{Evaluate, count};
use crate::error::Keyed;
use crate::report::figure::{self, Figure, Panel, SIZE_LIMITS, Series, Sharing};
use crate::{Case, Error, FigureStyle, Palette, Result, Share};

/// A style whose values have been checked.
pub(in crate::results) struct Look {
    blank: Figure,
    range: Option<(f64, f64)>,
    palette: figure::Palette,
    overlay: bool,
}

impl Look {
    pub fn new(style: &FigureStyle, case: &Case) -> Result<Self> {
        let side = |text: &str| {
            count(text).ok().and_then(|pixels| u32::try_from(pixels).ok()).filter(|pixels| SIZE_LIMITS.contains(pixels))
        };
        let size = style.size.as_deref().map(|text| {
            let (least, most) = SIZE_LIMITS.into_inner();
            let sides = text.split_once(['x', 'X', '×', ',']).and_then(|(width, height)| side(width).zip(side(height)));
            sides.ok_or_else(|| {
                Error::input(format!("size: `{text}` is not WIDTHxHEIGHT with {least} to {most} pixels a side"))
            })
        });
        let range = style.range.evaluate(case).within("range")?;
        if range.is_some_and(|(from, to)| from >= to) {
            return Err(Error::input("range: the lower bound comes first, and the two must differ"));
        }
        let sharing = match style.share {
            None | Some(Share::None) => Sharing::None,
            Some(Share::Rows) => Sharing::EachRow,
            Some(Share::All) => Sharing::All,
        };
        let palette = match style.palette {
            None | Some(Palette::Viridis) => figure::Palette::Viridis,
            Some(Palette::Magma) => figure::Palette::Magma,
            Some(Palette::Cividis) => figure::Palette::Cividis,
            Some(Palette::Gray) => figure::Palette::Grey,
        };
        let columns = style.columns.unwrap_or(0).min(figure::MAX_PANELS);
        let blank =
            Figure { size: size.transpose()?, columns, shared_scale: sharing, shared_y: sharing, ..Figure::default() };
        Ok(Self { blank, range, palette, overlay: style.overlay })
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
                    // A map of `smoother` for `smoother = ilu` says that word once.
                    let is_repeated = label.starts_with(&format!("{} = ", map.title));
                    map.title = if is_repeated { label.into() } else { joined([&map.title, label]) };
                    (map.colour.palette, map.colour.range) = (self.palette, self.range.or(map.colour.range));
                    figure.panels.push(Panel::Map(map));
                }
                Panel::Diagram(mut diagram) => {
                    diagram.title = joined([&diagram.title, label]);
                    figure.panels.push(Panel::Diagram(diagram));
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
