//! Where an axis has its ticks, and what they read.

use std::f64::consts::{FRAC_PI_2, PI};

use plotters::coord::ranged1d::{KeyPointHint, NoDefaultFormatting, Ranged, ValueFormatter};

use super::axis::Ruler;
use super::font::Font;
use super::geometry::Range;
use super::panel::Scale;
use crate::report::number::{trimmed, typeset};

/// An axis with its ticks. To plotters it is a coordinate.
#[derive(Clone)]
pub struct Ticks {
    pub ruler: Ruler,
    pub font: Font,
    /// Fractions of the axis, with their labels.
    pub major: Vec<(f64, String)>,
    pub minor: Vec<f64>,
}

impl Ranged for Ticks {
    type FormatOption = NoDefaultFormatting;
    type ValueType = f64;

    fn map(&self, &value: &f64, (from, to): (i32, i32)) -> i32 {
        (f64::from(from) + self.ruler.fraction(value) * f64::from(to - from)).round() as i32
    }

    fn key_points<Hint: KeyPointHint>(&self, hint: Hint) -> Vec<f64> {
        // Plotters would draw a grid line at each light point.
        let ticks = self.major.iter().filter(|_| !hint.weight().allow_light_points());
        ticks.map(|tick| self.ruler.value(tick.0)).collect()
    }

    fn range(&self) -> std::ops::Range<f64> {
        self.ruler.value(0.0)..self.ruler.value(1.0)
    }
}

impl ValueFormatter<f64> for Ticks {
    fn format_ext(&self, &value: &f64) -> String {
        let away = |tick: &(f64, String)| (tick.0 - self.ruler.fraction(value)).abs();
        self.major.iter().min_by(|a, b| away(a).total_cmp(&away(b))).map(|tick| tick.1.clone()).unwrap_or_default()
    }
}

impl Ticks {
    /// As many as fit side by side along `length`.
    pub fn horizontal(ruler: Ruler, length: f64, font: Font) -> Self {
        Self::fitting(ruler, length, font, true)
    }

    pub fn vertical(ruler: Ruler, length: f64, font: Font) -> Self {
        Self::fitting(ruler, length, font, false)
    }

    /// The same marks without their labels.
    pub fn unnumbered(mut self) -> Self {
        self.major.iter_mut().for_each(|tick| tick.1.clear());
        self
    }

    /// At these values instead, if they fit.
    pub fn moved_to(self, values: &[f64], length: f64, is_horizontal: bool) -> Self {
        let major = values.iter().map(|&value| (self.ruler.fraction(value), level_label(value)));
        let moved = Self { major: major.filter(|tick| (0.0..=1.0).contains(&tick.0)).collect(), ..self.clone() };
        if moved.major.len() > 1 && moved.fit(length, is_horizontal) { moved } else { self }
    }

    pub fn widest(&self) -> f64 {
        self.major.iter().map(|(_, label)| self.font.width(label)).fold(0.0, f64::max)
    }

    /// How far the labels of a horizontal axis of this length reach past its two ends.
    pub fn reach(&self, length: f64) -> (f64, f64) {
        let past = |tick: Option<&(f64, String)>, end: f64| {
            tick.map_or(0.0, |(at, label)| 0.5 * self.font.width(label) - (at - end).abs() * length)
        };
        (past(self.major.first(), 0.0), past(self.major.last(), 1.0))
    }

    fn fitting(ruler: Ruler, length: f64, font: Font, is_horizontal: bool) -> Self {
        let spacing = if is_horizontal { 3.25 } else { 2.375 } * font.size;
        let counts = (1..=((length / spacing) as usize).clamp(5, 7)).rev();
        let mut candidates = counts.map(|count| Self::new(ruler, count as f64, font));
        let none = Self { ruler, font, major: Vec::new(), minor: Vec::new() };
        candidates.find(|ticks| ticks.fit(length, is_horizontal)).unwrap_or(none)
    }

    /// Whether the labels keep apart.
    fn fit(&self, length: f64, is_horizontal: bool) -> bool {
        let size = self.font.size;
        let room = |label: &str| if is_horizontal { self.font.width(label) + 0.75 * size } else { 1.5 * size };
        self.major.windows(2).all(|t| (t[1].0 - t[0].0) * length >= 0.5 * (room(&t[0].1) + room(&t[1].1)))
    }

    /// Ticks that cut the axis into no more than about `intervals` parts.
    fn new(ruler: Ruler, intervals: f64, font: Font) -> Self {
        let Ruler { low, high, .. } = ruler;
        let least_step = ruler.span() / intervals;
        let (labelled, minor) = match ruler.scale {
            Scale::Linear => (linear(low, high, round_step(least_step)), Vec::new()),
            Scale::Integer => (linear(low, high, round_step(least_step).max(1.0)), Vec::new()),
            Scale::Pi => (multiples_of_pi(low / PI, high / PI, least_step / PI), Vec::new()),
            Scale::Log => logarithmic(low, high, intervals),
        };
        let major = labelled.into_iter().map(|(at, label)| (ruler.fraction_of_coordinate(at), label)).collect();
        Self { ruler, font, major, minor: minor.into_iter().map(|at| ruler.fraction_of_coordinate(at)).collect() }
    }
}

/// The first of 1, 2 or 5 times a power of ten that reaches `least`.
pub fn round_step(least: f64) -> f64 {
    let decade = 10_f64.powf(least.log10().floor());
    [1.0, 2.0, 5.0].into_iter().map(|m| m * decade).find(|&step| step >= least * (1.0 - 1e-9)).unwrap_or(10.0 * decade)
}

/// The multiples of `step` from `low` to `high`, give or take rounding.
pub fn multiples(low: f64, high: f64, step: f64) -> impl Iterator<Item = f64> {
    let (first, last) = ((low / step - 1e-6).ceil() as i64, (high / step + 1e-6).floor() as i64);
    // The cap only matters if the step has underflowed.
    (first..=last).take(1000).map(move |count| count as f64 * step)
}

/// A position as its axis would write it.
pub fn position_label(scale: Scale, value: f64) -> String {
    if scale != Scale::Pi || !value.is_finite() {
        return typeset(&trimmed(value, 4));
    }
    pi_fraction(value / PI, 16).unwrap_or_else(|| typeset(&trimmed(value / PI, 3)) + "π")
}

/// The landmark of an axis, zero or a multiple of π/2, that the eye cannot tell this position from.
pub fn landmark_near(scale: Scale, (from, to): Range, value: f64) -> Option<f64> {
    let landmark = match scale {
        Scale::Pi => (value / FRAC_PI_2).round() * FRAC_PI_2,
        Scale::Linear | Scale::Integer => 0.0,
        Scale::Log => return None,
    };
    ((value - landmark).abs() <= 2e-3 * (to - from).abs()).then_some(landmark)
}

/// The value of a contour line: in full if it is a round number, and otherwise to four digits.
pub fn level_label(value: f64) -> String {
    let is_round = trimmed(value, 11) == trimmed(value, 13);
    typeset(&trimmed(value, if is_round { 11 } else { 4 }))
}

/// A power of ten from 10⁻² down, as a logarithmic axis writes it.
pub fn power_label(value: f64) -> Option<String> {
    let exponent = value.log10().round();
    (exponent <= -2.0 && (value.log10() - exponent).abs() < 1e-9).then(|| typeset(&format!("1e{exponent}")))
}

type Labelled = Vec<(f64, String)>;

fn linear(low: f64, high: f64, step: f64) -> Labelled {
    let decade = |value: f64| (value.log10() + 1e-9).floor() as i32;
    let largest = decade(low.abs().max(high.abs()));
    let label = |value: f64| match largest {
        -3..=5 => format!("{value:.*}", (-decade(step)).max(0) as usize),
        _ => trimmed(value, (largest - decade(step) + 1).clamp(1, 16) as usize),
    };
    multiples(low, high, step).map(|value| (value, typeset(&label(value)))).collect()
}

/// The arguments are in units of π.
fn multiples_of_pi(low: f64, high: f64, least_step: f64) -> Labelled {
    let step = (least_step.log2() - 1e-9).ceil().exp2();
    let fractions: Option<Labelled> =
        multiples(low, high, step).map(|at| Some((at * PI, pi_fraction(at, 128)?))).collect();
    fractions.filter(|_| step >= 1.0 / 128.0).unwrap_or_else(|| {
        let label = |(at, text): (f64, String)| (at * PI, if at == 0.0 { "0".into() } else { text + "π" });
        linear(low, high, round_step(least_step)).into_iter().map(label).collect()
    })
}

/// Such as `−3π/4`, if `multiple` is a short fraction.
fn pi_fraction(multiple: f64, max_denominator: u32) -> Option<String> {
    let is_whole = |number: f64| (number - number.round()).abs() < 1e-9 && number.abs() < 1000.0;
    let denominator = (1..=max_denominator).find(|&d| is_whole(multiple * f64::from(d)))?;
    let numerator = match (multiple * f64::from(denominator)).round() as i32 {
        0 => return (multiple.abs() < 1e-14).then(|| "0".into()),
        1 => "π".into(),
        -1 => "−π".into(),
        count => typeset(&count.to_string()) + "π",
    };
    Some(if denominator == 1 { numerator } else { format!("{numerator}/{denominator}") })
}

/// The labelled and the minor ticks between two decimal logarithms.
fn logarithmic(low: f64, high: f64, intervals: f64) -> (Labelled, Vec<f64>) {
    let within_decades = |mantissas: &[f64]| -> Vec<f64> {
        let all =
            multiples(low.floor(), high, 1.0).flat_map(|decade| mantissas.iter().map(move |m| decade + m.log10()));
        all.filter(|at| (low - 1e-9..=high + 1e-9).contains(at)).collect()
    };
    let minor = match high - low {
        ..=7.0 => within_decades(&[1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0, 8.0, 9.0]),
        ..=30.0 => within_decades(&[1.0]),
        _ => Vec::new(),
    };
    let one_two_five = within_decades(&[1.0, 2.0, 5.0]);
    if one_two_five.len() < 3 {
        let (low, high) = (10_f64.powf(low), 10_f64.powf(high).min(f64::MAX));
        let ticks = linear(low, high, round_step((high - low) / intervals));
        return (ticks.into_iter().filter(|tick| tick.0 > 0.0).map(|(at, text)| (at.log10(), text)).collect(), minor);
    }
    if within_decades(&[1.0]).len() < 3 && (one_two_five.len() as f64) <= intervals + 2.0 {
        return (one_two_five.into_iter().map(|at| (at, typeset(&trimmed(10_f64.powf(at), 4)))).collect(), minor);
    }
    // A short axis takes three or four decades a step, where five would leave it two ticks.
    let least_step = (high - low) / (intervals + 1.0);
    let step = if intervals < 5.0 && least_step <= 4.0 { least_step.ceil() } else { round_step(least_step) }.max(1.0);
    (multiples(low, high, step).map(|at| (at, typeset(&format!("1e{at}")))).collect(), minor)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labels(scale: Scale, low: f64, high: f64) -> String {
        let ticks = Ticks::vertical(Ruler::exact(scale, (low, high)), 110.0, Font { size: 8.0, ..Font::default() });
        ticks.major.into_iter().map(|tick| tick.1).collect::<Vec<_>>().join(" ")
    }

    #[test]
    fn linear_ticks_have_just_enough_digits() {
        assert_eq!(labels(Scale::Linear, 0.97, 1.0), "0.97 0.98 0.99 1.00");
        assert_eq!(labels(Scale::Linear, -2e-7, 1e-7), "−2×10^{−7} −10^{−7} 0 10^{−7}");
        assert_eq!(labels(Scale::Integer, 0.9, 3.1), "1 2 3");
    }

    #[test]
    fn pi_ticks_are_fractions_until_those_get_long() {
        assert_eq!(labels(Scale::Pi, -PI / 2.0, 1.5 * PI), "−π/2 0 π/2 π 3π/2");
        assert_eq!(labels(Scale::Pi, 0.0, PI / 16.0), "0 π/64 π/32 3π/64 π/16");
        assert_eq!(labels(Scale::Pi, 0.0, 0.003 * PI), "0 0.001π 0.002π 0.003π");
        assert_eq!([0.75 * PI, 1.0].map(|at| position_label(Scale::Pi, at)), ["3π/4", "0.318π"]);
    }

    #[test]
    fn log_ticks_suit_the_range() {
        assert_eq!(labels(Scale::Log, 1e-8, 1.0), "10^{−8} 10^{−6} 10^{−4} 10^{−2} 10^{0}");
        assert_eq!(labels(Scale::Log, 0.1, 3.0), "0.1 0.2 0.5 1 2");
        assert_eq!(labels(Scale::Log, 0.97, 1.0), "0.97 0.98 0.99 1.00");
    }
}
