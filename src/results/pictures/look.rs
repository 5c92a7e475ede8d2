//! A figure's style, checked and applied to its panels.

use crate::command::text::{Evaluate, Syntax};
use crate::error::Keyed;
use crate::report::figure::{self, Axis, Family, Figure, POINTS_PER_MM, Panel, Series, Sharing, Size};
use crate::report::tex_fault;
use crate::results::failure;
use crate::{Case, Contours, Error, FigureStyle, Font, Palette, Result, Share};

/// The units of a physical size, in points.
const UNITS: [(&str, f64); 4] = [("mm", POINTS_PER_MM), ("cm", 10.0 * POINTS_PER_MM), ("in", 72.0), ("pt", 1.0)];

/// A style whose values have been checked.
pub(in crate::results) struct Look {
    blank: Figure,
    range: Option<(f64, f64)>,
    palette: figure::Palette,
    overlay: bool,
    bare: bool,
    /// For x and for y.
    labels: [Option<String>; 2],
}

/// WIDTHxHEIGHT or WIDTH, in pixels or with a unit. A unit after the height alone serves both.
fn size(text: &str) -> Option<Size> {
    let lower = text.to_lowercase();
    let side = |text: &'_ str| {
        let text = text.trim();
        let with_unit = UNITS.iter().find_map(|&(name, points)| Some((text.strip_suffix(name)?, Some(points))));
        let (number, unit) = with_unit.unwrap_or((text, None));
        (number.trim().to_owned(), unit)
    };
    let (width, height) = match lower.split_once(['x', '×', ',']) {
        Some((width, height)) => (side(width), Some(side(height))),
        None => (side(&lower), None),
    };
    let last_unit = height.as_ref().unwrap_or(&width).1;
    let length = |(number, unit): (String, Option<f64>)| match (unit, last_unit) {
        (None, None) => usize::parse(&number).ok().map(|pixels| pixels as f64),
        (_, Some(last)) => number.parse::<f64>().ok().map(|number| number * unit.unwrap_or(last)),
        (Some(_), None) => None,
    };
    let height = if let Some(height) = height { Some(length(height)?) } else { None };
    Some(if last_unit.is_some() { Size::Points(length(width)?, height) } else { Size::Pixels(length(width)?, height) })
}

fn axes(panel: &mut Panel) -> Option<[&mut Axis; 2]> {
    match panel {
        Panel::Map(map) => Some([&mut map.x, &mut map.y]),
        Panel::Curves(curves) => Some([&mut curves.x, &mut curves.y]),
        Panel::Diagram(_) => None,
    }
}

impl Look {
    pub fn new(style: &FigureStyle, case: &Case) -> Result<Self> {
        let size = style.size.as_deref().map(|text| {
            size(text).ok_or_else(|| {
                Error::input(format!(
                    "size: `{text}` is not WIDTHxHEIGHT or WIDTH, in whole pixels or in mm, cm, in or pt, such as \
                     1600x1200, 85x70mm or 3.4in"
                ))
            })
        });
        let labels = [&style.x_label, &style.y_label].map(|label| label.as_deref().map(String::from));
        for (label, option) in labels.iter().zip(["x-label", "y-label"]) {
            if let Some(fault) = label.as_deref().and_then(tex_fault) {
                return Err(Error::input(fault).within(option));
            }
        }
        let mut levels = style.contour_levels.evaluate(case).within("contour-levels")?.unwrap_or_default();
        levels.sort_by(f64::total_cmp);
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
        let contours = match style.contours {
            None | Some(Contours::Filled) => figure::Contours::Filled,
            Some(Contours::Lines) => figure::Contours::Lines,
            Some(Contours::Both) => figure::Contours::Both,
        };
        let blank = Figure {
            size: size.transpose()?,
            dpi: style.dpi.evaluate(case).within("dpi")?,
            family: if style.font == Some(Font::Serif) { Family::Serif } else { Family::Sans },
            font_size: style.font_size.evaluate(case).within("font-size")?,
            contours,
            levels,
            letters: style.letters,
            columns: style.columns.unwrap_or(0).min(figure::MAX_PANELS),
            shared_scale: sharing,
            shared_y: sharing,
            ..Figure::default()
        };
        blank.check_look().map_err(failure)?;
        Ok(Self { blank, range, palette, overlay: style.overlay, bare: style.bare, labels })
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
        self.relabel(&mut figure.panels);
        if self.bare {
            figure.title = None;
            figure.panels.iter_mut().for_each(strip);
        }
        figure
    }

    /// A given label replaces that of the first panel, wherever it stands. Axes of another kind keep theirs.
    fn relabel(&self, panels: &mut [Panel]) {
        for (index, label) in self.labels.iter().enumerate() {
            let Some(label) = label else { continue };
            let mut replaced = None;
            for axes in panels.iter_mut().filter_map(axes) {
                if *replaced.get_or_insert_with(|| axes[index].label.clone()) == axes[index].label {
                    axes[index].label = label.clone();
                }
            }
        }
    }
}

/// Takes away what a paper says in its caption.
fn strip(panel: &mut Panel) {
    match panel {
        Panel::Map(map) => (map.title, map.extremum) = (String::new(), None),
        Panel::Curves(curves) => (curves.title, curves.marked) = (String::new(), None),
        Panel::Diagram(diagram) => diagram.title.clear(),
    }
}
