//! The bands of colour that a map's values fall into, and the levels of its lines.

use plotters::style::RGBColor;

use super::axis::{Ruler, is_flat};
use super::canvas::{INK, PAPER};
use super::geometry::{HUGE, extent};
use super::page::{Contours, Figure};
use super::panel::{Map, Palette, Scale};
use super::ticks::{multiples, round_step};

/// Unless a range is given, a logarithmic scale stops here, or rounding errors near zero would take most colours.
const MAX_DECADES: f64 = 8.0;
const MAX_BANDS: f64 = 22.0;
/// Black and white have the same contrast on a colour of this luminance.
const MIDDLE_LUMINANCE: f64 = 0.18;

#[derive(Clone)]
pub struct ColourScale {
    pub ruler: Ruler,
    /// The coordinate where each band starts, and its colour.
    pub bands: Vec<(f64, RGBColor)>,
    /// Whether there are values below and above the scale.
    pub overflows: (bool, bool),
    /// The only value, if all are the same.
    pub constant: Option<f64>,
    /// The values of the contour lines.
    pub levels: Vec<f64>,
    pub has_given_levels: bool,
    palette: Palette,
}

impl ColourScale {
    /// One scale for all the maps, set up as the first asks. `None` if no value is defined.
    pub fn new(maps: &[&Map]) -> Option<Self> {
        let settings = &maps.first()?.colour;
        let values = || maps.iter().flat_map(|map| coloured_values(map));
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
                return Some(Self { constant: Some(range.1), ..Self::of_one_band(ruler, settings.palette) });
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
        let mut colours = Self::of_one_band(ruler, settings.palette).banded(multiples(ruler.low, ruler.high, step));
        let fraction = |value| ruler.fraction_of_coordinate(colours.coordinate(value));
        colours.overflows = (fraction(least) < -1e-6, fraction(greatest) > 1.0 + 1e-6);
        Some(colours)
    }

    fn of_one_band(ruler: Ruler, palette: Palette) -> Self {
        let (bands, levels) = (vec![(ruler.low, palette.colour(0.5))], Vec::new());
        Self { ruler, bands, overflows: (false, false), constant: None, levels, has_given_levels: false, palette }
    }

    /// With a new band from each of these coordinates that lies inside.
    fn banded(self, edges: impl Iterator<Item = f64>) -> Self {
        let starts: Vec<f64> = std::iter::once(self.ruler.low).chain(edges.filter(|&at| self.is_inside(at))).collect();
        let last = (starts.len() - 1) as f64;
        let colour = |k: usize| self.palette.colour(if last == 0.0 { 0.5 } else { k as f64 / last });
        Self { bands: starts.iter().enumerate().map(|(k, &start)| (start, colour(k))).collect(), ..self }
    }

    fn is_inside(&self, coordinate: f64) -> bool {
        (5e-5..=1.0 - 5e-5).contains(&self.ruler.fraction_of_coordinate(coordinate))
    }

    /// With the figure's levels, or else with round ones that cut the scale into no more than about `intervals` parts.
    /// Every line lies on the edge of a band.
    pub fn with_levels(self, figure: &Figure, intervals: f64) -> Self {
        let scale = self.ruler.scale;
        if self.constant.is_some() || (figure.levels.is_empty() && figure.contours == Contours::Filled) {
            self
        } else if !figure.levels.is_empty() {
            let banded = self.banded(figure.levels.iter().map(|&level| scale.coordinate(level)));
            Self { levels: figure.levels.clone(), has_given_levels: true, ..banded }
        } else {
            let round = round_levels(self.ruler, intervals);
            let halved = round.windows(2).flat_map(|pair| [pair[0], 0.5 * (pair[0] + pair[1])]);
            // The top of a given range is a level too, if there is more above it.
            let is_shown =
                |at: &&f64| self.is_inside(**at) || (self.overflows.1 && (**at - self.ruler.high).abs() < 1e-9);
            let levels = round.iter().filter(is_shown).map(|&at| scale.value(at)).collect();
            Self { levels, ..self.banded(halved) }
        }
    }

    /// Black or white, whichever shows better on the bands beside this value.
    pub fn ink_at(&self, value: f64) -> RGBColor {
        let above = self.bands.partition_point(|band| self.threshold(band.0) < self.coordinate(value));
        let luminance = |band: usize| {
            let RGBColor(red, green, blue) = self.bands[band.min(self.bands.len() - 1)].1;
            let [red, green, blue] = [red, green, blue].map(|part| (f64::from(part) / 255.0).powf(2.2));
            0.2126 * red + 0.7152 * green + 0.0722 * blue
        };
        if luminance(above.saturating_sub(1)) + luminance(above) > 2.0 * MIDDLE_LUMINANCE { INK } else { PAPER }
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

/// The samples that get a colour, and the marked value, which may lie between the samples and beyond them all.
fn coloured_values(map: &Map) -> impl Iterator<Item = f64> {
    let samples = map.shown_values().filter(|value| value.is_finite() || !map.marks_gaps);
    samples.chain(map.extremum.as_ref().map(|extremum| extremum.value))
}

/// The coordinates of round values from beneath the ruler to above it.
fn round_levels(ruler: Ruler, intervals: f64) -> Vec<f64> {
    let covering = |low: f64, high: f64, step: f64| multiples(low - step, high + step, step);
    let Ruler { scale, low, high } = ruler;
    let in_each_decade = |mantissas: &[f64]| -> Vec<f64> {
        covering(low, high, 1.0).flat_map(|decade| mantissas.iter().map(move |m| decade + m.log10())).collect()
    };
    match intervals / ruler.span() {
        _ if scale != Scale::Log => covering(low, high, round_step(ruler.span() / intervals)).collect(),
        ..2.0 => covering(low, high, round_step(ruler.span() / (intervals + 1.0)).max(1.0)).collect(),
        ..3.0 => in_each_decade(&[1.0, 3.0]),
        ..8.0 => in_each_decade(&[1.0, 2.0, 5.0]),
        _ => {
            let (low, high) = (scale.value(low), scale.value(high));
            covering(low, high, round_step((high - low) / intervals)).filter(|&at| at > 0.0).map(f64::log10).collect()
        }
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

#[cfg(test)]
mod tests {
    use super::super::panel::ColourBar;
    use super::*;

    fn scale(values: &[f64], log: bool) -> Option<ColourScale> {
        let colour = ColourBar { log, ..ColourBar::default() };
        ColourScale::new(&[&Map { values: values.to_vec(), nx: values.len(), ny: 1, colour, ..Map::default() }])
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
