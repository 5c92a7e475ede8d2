//! What a panel shows, as plain data.

use serde::{Serialize, Serializer};

use super::geometry::{HUGE, Range, encloses};
use super::sketch::Diagram;
use crate::report::error::{Result, require};

pub const MAX_SERIES: usize = 40;
/// The most points in one curve plot, over all its series.
pub const MAX_POINTS: usize = 500_000;
/// A thinner map would be a line.
const MAX_ASPECT: f64 = 20.0;

#[derive(Clone, Debug, Serialize)]
pub enum Panel {
    Map(Map),
    Curves(Curves),
    Diagram(Diagram),
}

#[derive(Clone, Debug, Default, Serialize)]
pub struct Axis {
    pub label: String,
    pub scale: Scale,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
pub enum Scale {
    #[default]
    Linear,
    /// Linear, with ticks at whole numbers only.
    Integer,
    /// Linear, with ticks in multiples of π.
    Pi,
    Log,
}

impl Scale {
    /// NaN for a value that has no place on the scale.
    pub(super) fn coordinate(self, value: f64) -> f64 {
        let coordinate = if self == Self::Log { value.log10() } else { value };
        if coordinate.abs() <= HUGE { coordinate } else { f64::NAN }
    }

    /// The value with this coordinate, or the nearest that has one.
    pub(super) fn value(self, coordinate: f64) -> f64 {
        match self {
            Self::Log => 10_f64.powf(coordinate).clamp(f64::from_bits(1), f64::MAX),
            _ => coordinate.clamp(-HUGE, HUGE),
        }
    }
}

/// Contours of values on a regular grid.
#[derive(Clone, Debug, Default, Serialize)]
pub struct Map {
    pub title: String,
    pub x: Axis,
    pub y: Axis,
    /// The first and the last sample. On a logarithmic axis the samples are equally spaced in the logarithm.
    pub x_range: Range,
    pub y_range: Range,
    pub nx: usize,
    pub ny: usize,
    /// The samples along x and along y, from the first to the last, if they are not equally spaced.
    pub samples: Option<[Vec<f64>; 2]>,
    /// x runs fastest. NaN is an undefined point, which is left white.
    #[serde(serialize_with = "with_finite_infinities")]
    pub values: Vec<f64>,
    /// Whether infinite values and NaN are shown as hatched cells, which a key calls unbounded and failed.
    pub marks_gaps: bool,
    /// Whether the values are smooth but for thin ridges and valleys, which are then kept from falling into beads.
    pub levels_crests: bool,
    pub colour: ColourBar,
    /// One unit is as long on both axes. Otherwise the plot is square.
    pub equal_aspect: bool,
    /// The corners of the only part that is shown, and that sets the colour scale. Values must go on beyond its edge.
    pub region: Option<Vec<(f64, f64)>>,
    /// Polygons that are outlined as `bold_box` is.
    pub outlines: Vec<Vec<(f64, f64)>>,
    pub bold_box: Option<Window>,
    pub dashed_box: Option<Window>,
    /// Marked on the map and spelled out above it.
    pub extremum: Option<Extremum>,
    /// A value whose contour is drawn as a bold line, on the map and on the colour bar.
    pub isoline: Option<f64>,
}

#[derive(Clone, Debug, Default, Serialize)]
pub struct ColourBar {
    pub label: String,
    pub palette: Palette,
    pub log: bool,
    /// Values beyond the range take its end colours, and the bar ends in an arrow there.
    pub range: Option<Range>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
pub enum Palette {
    #[default]
    Viridis,
    Magma,
    Cividis,
    Grey,
}

#[derive(Clone, Copy, Debug, Default, Serialize)]
pub struct Window {
    pub x: Range,
    pub y: Range,
}

#[derive(Clone, Debug, Default, Serialize)]
pub struct Extremum {
    /// Such as `max` or `min ρ`; the caption reads "label = value at (x, y)".
    pub label: String,
    pub at: (f64, f64),
    /// If it is infinite, the caption reads "unbounded near (x, y)".
    pub value: f64,
}

/// Lines and scattered points.
#[derive(Clone, Debug, Default, Serialize)]
pub struct Curves {
    pub title: String,
    pub x: Axis,
    pub y: Axis,
    /// What lies outside a given range is clipped. The default holds all the data.
    pub x_range: Option<Range>,
    pub y_range: Option<Range>,
    pub series: Vec<Series>,
    pub reference: Option<ReferenceLine>,
    pub marked: Option<MarkedPoint>,
    pub shaded_x: Option<Range>,
    /// One unit is as long on both axes. A range is widened where that takes it.
    pub equal_aspect: bool,
    pub circle: Option<Circle>,
}

/// A circle about the origin, with its label beside it.
#[derive(Clone, Debug, Default, Serialize)]
pub struct Circle {
    pub label: String,
    pub radius: f64,
}

#[derive(Clone, Debug, Default, Serialize)]
pub struct Series {
    /// An empty label stays out of the legend.
    pub label: String,
    /// A point that is not finite, or not positive on a logarithmic axis, leaves a gap.
    pub points: Vec<(f64, f64)>,
    pub style: Style,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
pub enum Style {
    #[default]
    LineAndMarkers,
    Line,
    Dashed,
    Markers,
}

/// A horizontal line, named in the legend.
#[derive(Clone, Debug, Default, Serialize)]
pub struct ReferenceLine {
    pub label: String,
    pub y: f64,
}

/// A starred point, named in the legend.
#[derive(Clone, Debug, Default, Serialize)]
pub struct MarkedPoint {
    pub label: String,
    pub at: (f64, f64),
}

impl Panel {
    pub(super) fn title(&self) -> &str {
        match self {
            Self::Map(map) => &map.title,
            Self::Curves(curves) => &curves.title,
            Self::Diagram(diagram) => &diagram.title,
        }
    }

    pub(super) fn as_map(&self) -> Option<&Map> {
        if let Self::Map(map) = self { Some(map) } else { None }
    }

    pub(super) fn as_curves(&self) -> Option<&Curves> {
        if let Self::Curves(curves) = self { Some(curves) } else { None }
    }

    pub(super) fn check(&self) -> Result<()> {
        match self {
            Self::Map(map) => map.check(),
            Self::Curves(curves) => curves.check(),
            Self::Diagram(diagram) => diagram.check(),
        }
    }
}

impl Map {
    /// Where the samples are, along x and along y.
    pub(super) fn sample_values(&self) -> [Vec<f64>; 2] {
        let evenly = |scale: Scale, (first, last): Range, count: usize| {
            let (first, last) = (scale.coordinate(first), scale.coordinate(last));
            (0..count).map(|k| scale.value(first + (last - first) * k as f64 / (count - 1) as f64)).collect()
        };
        let even = || [evenly(self.x.scale, self.x_range, self.nx), evenly(self.y.scale, self.y_range, self.ny)];
        self.samples.clone().unwrap_or_else(even)
    }

    /// The samples within the region.
    pub(super) fn shown_values(&self) -> impl Iterator<Item = f64> {
        let [xs, ys] = self.sample_values();
        let place = move |index: usize| (xs[index % self.nx], ys[index / self.nx]);
        let is_shown = move |index: &usize| self.region.as_ref().is_none_or(|region| encloses(region, place(*index)));
        (0..self.values.len()).filter(is_shown).map(|index| self.values[index])
    }

    fn check(&self) -> Result<()> {
        let (nx, ny, count) = (self.nx, self.ny, self.values.len());
        require(nx >= 2 && ny >= 2, || format!("a map needs at least 2×2 samples, not {nx}×{ny}"))?;
        require(nx.checked_mul(ny) == Some(count), || format!("a {nx}×{ny} map cannot hold {count} values"))?;
        let runs_through = |samples: &[f64], count: usize, (first, last): Range| {
            let is_ordered = samples.windows(2).all(|pair| (pair[1] - pair[0]) * (last - first).signum() > 0.0);
            samples.len() == count && is_ordered && (samples[0], samples[count - 1]) == (first, last)
        };
        let are_sound =
            |[xs, ys]: &[Vec<f64>; 2]| runs_through(xs, nx, self.x_range) && runs_through(ys, ny, self.y_range);
        require(self.samples.iter().all(are_sound), || "the values along each axis of a map must rise or fall".into())?;
        check_range("x", Some(ascending(self.x_range)), self.x.scale == Scale::Log)?;
        check_range("y", Some(ascending(self.y_range)), self.y.scale == Scale::Log)?;
        let is_log = self.x.scale == Scale::Log || self.y.scale == Scale::Log;
        let is_plane = self.equal_aspect || self.region.is_some();
        require(!(is_plane && is_log), || "equal aspect and a region need linear axes".into())?;
        let [x, y] = [self.x_range, self.y_range].map(ascending);
        let ratio = (y.1 - y.0) / (x.1 - x.0);
        require(!self.equal_aspect || (1.0 / MAX_ASPECT..=MAX_ASPECT).contains(&ratio), || {
            format!("with equal aspect, one side of a map is at most {MAX_ASPECT} times the other")
        })?;
        let is_within = |value: f64, (low, high): Range| ((value - low) / (high - low) - 0.5).abs() <= 0.5 + 1e-6;
        let is_sound =
            |corners: &Vec<_>| corners.len() >= 3 && corners.iter().all(|&(a, b)| is_within(a, x) && is_within(b, y));
        require(self.region.iter().all(is_sound), || {
            "a map's region needs three corners, all within its ranges".into()
        })?;
        check_range("colour", self.colour.range, self.colour.log)
    }
}

impl Curves {
    fn check(&self) -> Result<()> {
        let (series, points) = (self.series.len(), self.series.iter().map(|s| s.points.len()).sum::<usize>());
        require(series <= MAX_SERIES, || format!("a plot takes at most {MAX_SERIES} series, not {series}"))?;
        require(points <= MAX_POINTS, || format!("a plot takes at most {MAX_POINTS} points, not {points}"))?;
        let (log_x, log_y) = (self.x.scale == Scale::Log, self.y.scale == Scale::Log);
        require(!(self.equal_aspect && (log_x || log_y)), || "equal aspect needs linear axes".into())?;
        check_range("x", self.x_range, log_x)?;
        check_range("y", self.y_range, log_y)
    }
}

/// JSON has no infinity, and would write it as it writes NaN.
fn with_finite_infinities<S: Serializer>(values: &[f64], serializer: S) -> std::result::Result<S::Ok, S::Error> {
    serializer.collect_seq(values.iter().map(|value| value.clamp(f64::MIN, f64::MAX)))
}

pub(super) fn ascending((a, b): Range) -> Range {
    if a > b { (b, a) } else { (a, b) }
}

fn check_range(name: &str, range: Option<Range>, log: bool) -> Result<()> {
    let Some((low, high)) = range else { return Ok(()) };
    let complaint = |need| move || format!("the {name} range {low:?} to {high:?} must be {need}");
    require(low.abs() <= HUGE && high.abs() <= HUGE, complaint("finite and within ±1e300"))?;
    require(low < high, complaint("increasing"))?;
    require(!log || low > 0.0, complaint("positive on a logarithmic scale"))?;
    require(high - low > (1e-12 * high.abs()).max(1.0 / HUGE), complaint("wider than rounding errors"))
}
