//! The bands of colour that a map's values fall into, and the bar that explains them.

use plotters::style::RGBColor;
use plotters::style::text_anchor::HPos;

use super::axis::{Ruler, is_flat};
use super::canvas::{Canvas, INK};
use super::font::Paragraph;
use super::frame::{LABEL_SIZE, RULE_WIDTH, TICK_GAP, TICK_LENGTH};
use super::geometry::{HUGE, Rect, extent};
use super::panel::{Map, Palette, Scale};
use super::pen::ISOLINE;
use super::ticks::{TICK_SIZE, Ticks, multiples, round_step};
use crate::report::number::{trimmed, typeset};

/// Unless a range is given, a logarithmic scale stops here, or rounding errors near zero would take most colours.
const MAX_DECADES: f64 = 8.0;
const MAX_BANDS: f64 = 22.0;
const BAR_GAP: f64 = 8.0;
const BAR_WIDTH: f64 = 8.0;
const ARROW_LENGTH: f64 = 7.0;

#[derive(Clone)]
pub struct ColourScale {
    pub ruler: Ruler,
    /// The coordinate where each band starts, and its colour.
    pub bands: Vec<(f64, RGBColor)>,
    /// Whether there are values below and above the scale.
    overflows: (bool, bool),
    /// The only value, if all are the same.
    constant: Option<f64>,
}

impl ColourScale {
    /// One scale for all the maps, set up as the first asks. `None` if no value is defined.
    pub fn new(maps: &[&Map]) -> Option<Self> {
        let settings = &maps.first()?.colour;
        // The marked value may lie between the samples, and beyond them all.
        let values = || maps.iter().flat_map(|map| map.shown_values().chain(map.extremum.as_ref().map(|e| e.value)));
        let (least, greatest) = extent(values().map(|value| value.clamp(-f64::MAX, f64::MAX)))?;
        let moderate = || values().filter(|value| value.abs() <= HUGE);
        let positive =
            settings.log.then(|| settings.range.or_else(|| extent(moderate().filter(|&v| v > 0.0)))).flatten();
        let scale = if positive.is_some() { Scale::Log } else { Scale::Linear };
        let range = positive.or(settings.range).or_else(|| extent(moderate())).unwrap_or((0.0, 1.0));

        let mut ruler = Ruler::exact(scale, range);
        let is_automatic = settings.range.is_none();
        if is_automatic && is_flat(scale, (ruler.low, ruler.high)) {
            ruler = Ruler::around(scale, [range.1].into_iter(), 0.0);
            if range.0 <= least && greatest <= range.1 {
                let bands = vec![(ruler.low, settings.palette.colour(0.5))];
                return Some(Self { ruler, bands, overflows: (false, false), constant: Some(range.1) });
            }
        }
        if is_automatic && scale == Scale::Log {
            ruler.low = ruler.low.max((ruler.high - 1e-6).ceil() - MAX_DECADES);
        }
        let step = band_width(ruler.span());
        if is_automatic {
            ruler.low = (ruler.low / step + 1e-6).floor() * step;
            ruler.high = (ruler.high / step - 1e-6).ceil() * step;
        }
        let inner = multiples(ruler.low + 1e-3 * step, ruler.high - 1e-3 * step, step);
        let starts: Vec<f64> = std::iter::once(ruler.low).chain(inner).collect();
        let last = (starts.len() - 1).max(1) as f64;
        let bands = starts.iter().enumerate().map(|(k, &start)| (start, settings.palette.colour(k as f64 / last)));
        let mut colours = Self { ruler, bands: bands.collect(), overflows: (false, false), constant: None };
        let fraction = |value| ruler.fraction_of_coordinate(colours.coordinate(value));
        colours.overflows = (fraction(least) < -1e-6, fraction(greatest) > 1.0 + 1e-6);
        Some(colours)
    }

    /// A finite coordinate for any value but NaN. Zero on a logarithmic scale lies just below the range.
    pub fn coordinate(&self, value: f64) -> f64 {
        let Ruler { scale, low, high } = self.ruler;
        match scale {
            Scale::Log if value <= 0.0 => low - 0.1 * (high - low),
            Scale::Log => value.clamp(0.0, f64::MAX).log10(),
            _ => value.clamp(-2.0 * HUGE, 2.0 * HUGE),
        }
    }

    /// A level to contour at, raised so that rounding errors on a plateau at that level draw no speckles.
    pub fn threshold(&self, level: f64) -> f64 {
        level + 1e-9 * self.ruler.span()
    }
}

/// A round width that gives about 10 to 20 bands, few enough for the eye to follow their edges.
fn band_width(span: f64) -> f64 {
    let coarse = round_step(span / MAX_BANDS);
    let is_five = (coarse.log10().rem_euclid(1.0) - 5_f64.log10()).abs() < 1e-6;
    if is_five && span / coarse <= 0.5 * MAX_BANDS { 0.5 * coarse } else { coarse }
}

impl Palette {
    fn colour(self, fraction: f64) -> RGBColor {
        let colour = match self {
            Self::Viridis => colorous::VIRIDIS.eval_continuous(fraction),
            Self::Magma => colorous::MAGMA.eval_continuous(fraction),
            Self::Cividis => colorous::CIVIDIS.eval_continuous(fraction),
            // It stops short of white, which means undefined.
            Self::Grey => colorous::GREYS.eval_continuous(0.95 - 0.8 * fraction),
        };
        RGBColor(colour.r, colour.g, colour.b)
    }
}

/// The bar to the right of a map.
pub struct Bar {
    ticks: Ticks,
    label: Paragraph,
}

impl Bar {
    pub fn new(scale: &ColourScale, label: &str, height: f64) -> Self {
        let ticks = match scale.constant {
            Some(value) => Ticks { major: vec![(0.5, typeset(&trimmed(value, 6)))], minor: Vec::new() },
            None => Ticks::vertical(scale.ruler, height - 2.0 * ARROW_LENGTH),
        };
        Self { ticks, label: Paragraph::fit(label, LABEL_SIZE, height, 2) }
    }

    /// The room it takes beside the map.
    pub fn width(&self) -> f64 {
        BAR_GAP + BAR_WIDTH + TICK_GAP + self.ticks.widest() + 2.0 + self.label.height()
    }

    pub fn draw(&self, canvas: &mut Canvas, map: Rect, scale: &ColourScale, isoline: Option<f64>) {
        let arrow = |overflows: bool| if overflows { ARROW_LENGTH } else { 0.0 };
        let (left, right) = (map.right + BAR_GAP, map.right + BAR_GAP + BAR_WIDTH);
        let bar = Rect {
            left,
            right,
            top: map.top + arrow(scale.overflows.1),
            bottom: map.bottom - arrow(scale.overflows.0),
        };
        let height_at = |fraction: f64| bar.at((0.0, fraction)).1;
        let (foot, tip) = ((bar.centre().0, map.bottom), (bar.centre().0, map.top));
        let above = |y: f64| vec![(left, y), (left, bar.top), tip, (right, bar.top), (right, y)];
        let outline = [above(bar.bottom), vec![foot, (left, bar.bottom)]].concat();
        // Each band covers the rest of the bar, so that no seam shows between two.
        for (index, &(start, colour)) in scale.bands.iter().enumerate() {
            let y = height_at(scale.ruler.fraction_of_coordinate(start));
            canvas.fill(&[if index == 0 { outline.clone() } else { above(y) }], colour);
        }
        if let Some(at) = isoline.map(|value| scale.ruler.fraction(value)).filter(|at| (0.0..=1.0).contains(at)) {
            ISOLINE.draw_cased(canvas, &[vec![(left, height_at(at)), (right, height_at(at))]]);
        }
        let mut rules = vec![outline];
        for (at, label) in &self.ticks.major {
            let y = height_at(*at);
            rules.push(vec![(right, y), (right + TICK_LENGTH, y)]);
            canvas.label(label, (right + TICK_GAP, y), TICK_SIZE, HPos::Left);
        }
        canvas.stroke(&rules, INK, RULE_WIDTH);
        canvas.upright_paragraph(&self.label, (map.right + self.width() - self.label.height(), map.centre().1));
    }
}

#[cfg(test)]
mod tests {
    use super::super::panel::ColourBar;
    use super::*;

    fn scale(values: &[f64], log: bool) -> Option<ColourScale> {
        let colour = ColourBar { log, ..ColourBar::default() };
        ColourScale::new(&[&Map { values: values.to_vec(), colour, ..Map::default() }])
    }

    #[test]
    fn a_log_scale_caps_its_decades_and_points_to_what_lies_below() {
        let scale = scale(&[0.0, 1e-30, f64::NAN, 1.0], true).unwrap();
        assert_eq!((scale.ruler.low, scale.ruler.high, scale.overflows), (-8.0, 0.0, (true, false)));
        assert!(scale.coordinate(f64::NAN).is_nan());
    }

    #[test]
    fn degenerate_fields_have_one_band_or_none() {
        assert_eq!(scale(&[0.3, 0.1 + 0.2], false).unwrap().bands.len(), 1);
        assert_eq!(scale(&[0.0], true).unwrap().constant, Some(0.0));
        assert!(scale(&[f64::NAN], false).is_none());
    }
}
