//! A number taken from a symbol, over a window of frequencies.

use std::f64::consts::{PI, TAU};

use serde::Serialize;

use super::check_count;
use super::command::map::{Map, MapValue};
use super::doubts::Excuses;
use super::mirror::{Place, preferred_image};
use super::plane::{Plane, Zones};
use super::symbol::{Named, Subject, between_the_samples, measure_of};
use crate::case::Case;
use crate::fourier::{Function, Measure, Peak, SmoothingSymbol};
use crate::linalg::Frequency;
use crate::{Error, Result};

const MAX_RESOLUTION: usize = 2048;

/// One axis of a map.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct MapAxis {
    /// The component of θ, counted from 1.
    pub component: usize,
    /// Its samples.
    pub theta: Vec<f64>,
    /// The low frequencies are those with |θ| below this.
    pub low: f64,
}

/// A curve in one dimension, a map in two, and a slice in three.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct FrequencyMap {
    /// One or two axes.
    pub axes: Vec<MapAxis>,
    /// The component that is held fixed, and its value.
    pub slice: Option<(usize, f64)>,
    /// Present on an oblique lattice or coarsening. The axes then hold components of the true wave vector, times h.
    pub zones: Option<Zones>,
    /// Whether the values are norms.
    pub norm: bool,
    /// The greatest value in the window.
    pub maximum: f64,
    /// Where it is attained, in the components of θ that are not held fixed.
    pub theta: Vec<f64>,
    /// Whether that is the supremum, which may lie between the samples, rather than the greatest sample.
    pub supremum: bool,
    /// How many samples have no value.
    pub left_out: usize,
    /// The values, with the first axis fastest. They are NaN where the symbol is undefined.
    pub values: Vec<f64>,
    /// Reasons to doubt that the result is what was meant.
    pub warnings: Vec<String>,
    /// Where the symbol grows without bound, along the axes.
    #[serde(skip)]
    #[cfg_attr(not(feature = "draw"), expect(dead_code))]
    pub(crate) pole: Option<Place>,
    /// What was asked, for the files that it is saved to.
    #[serde(skip)]
    pub(crate) question: (Case, Map),
}

impl MapAxis {
    pub(crate) fn span(&self) -> (f64, f64) {
        (self.theta[0], self.theta[self.theta.len() - 1])
    }

    /// `t` if it lies within the axis, and otherwise its first image under the `period` that does.
    fn showing(&self, t: f64, period: Option<f64>) -> Option<f64> {
        let (from, to) = self.span();
        let image = period.map(|period| from + (t - from).rem_euclid(period));
        [t].into_iter().chain(image).find(|t| (from..=to).contains(t))
    }
}

impl FrequencyMap {
    pub(crate) fn name(&self) -> &str {
        self.question.1.name()
    }
}

impl Case {
    pub(super) fn run_map(&self, request: &Map) -> Result<FrequencyMap> {
        let (name, value, shown) = (request.name(), request.value()?, request.shown(self)?);
        request.outlined(self)?;
        let named = Named::new(self, name, request.basis.unwrap_or_default())?;
        let symbol = named.traced().map_err(|error| self.locate(error))?;
        let (rows, columns, method) = (symbol.rows.clone(), symbol.columns.clone(), &named.method);
        let measure = if value == MapValue::Radius && symbol.is_square() { Measure::Radius } else { Measure::Norm };
        let entry = match value {
            MapValue::Entry(i, j) if (1..=rows.order()).contains(&i) && (1..=columns.order()).contains(&j) => {
                Some((i - 1, j - 1))
            }
            MapValue::Entry(i, j) => {
                return Err(Error::input(format!(
                    "`{name}` is {}×{}, so it has no entry ({i}, {j})",
                    rows.order(),
                    columns.order()
                )));
            }
            _ => None,
        };
        let by_entries = entry.is_some() || named.needs_entries(measure, &symbol);
        if by_entries {
            symbol.check_dense()?;
        }
        let is_smoothing = named.subject == Subject::Smoothing;
        let function = match (by_entries, is_smoothing) {
            (true, _) => symbol.entries(),
            (false, true) => SmoothingSymbol::new(method, measure)?.factor(),
            (false, false) => symbol.measured(measure, 1),
        };

        let slice = match (method.dimension, request.held(self)?) {
            (3, None) => Some((3, 0.0)),
            (3, held @ Some((1..=3, value))) if value.abs() <= 2.0 * TAU => held,
            (_, None) => None,
            _ => {
                return Err(Error::input(
                    "a slice holds θ₁, θ₂ or θ₃ of a three-dimensional case at a value within ±4π",
                ));
            }
        };
        let usual = [256, 128, 64][usize::from(rows.order() > 16) + usize::from(rows.order() > 64)];
        let resolution = request.resolution.unwrap_or(usual);
        check_count("the resolution of a map", resolution, 1..=MAX_RESOLUTION)?;
        let points = resolution + 1;
        let plane = Plane::of(method, slice);
        let window = shown.clone().or(plane.as_ref().map(Plane::window));
        let axes = axes(&named, &function, window.as_deref(), points, slice)?;
        let theta_at = |place: Place| {
            if let Some(plane) = &plane {
                return plane.theta(place.into());
            }
            let mut theta = [0.0; 3];
            slice.inspect(|&(component, value)| theta[component - 1] = value);
            axes.iter().zip(place).for_each(|(axis, t)| theta[axis.component - 1] = t);
            theta
        };
        let place_of = |theta: Frequency| match &plane {
            Some(plane) => plane.point(theta).into(),
            None => [0, 1].map(|k| axes.get(k).map_or(0.0, |axis| theta[axis.component - 1])),
        };
        let at = |sample: usize| {
            theta_at([axes[0].theta[sample % points], axes.get(1).map_or(0.0, |axis| axis.theta[sample / points])])
        };
        let tabulate = |count: usize, at: &(dyn Fn(usize) -> Frequency + Sync)| {
            let evaluated_at = |k: usize| if is_smoothing { function.domain.base_of(at(k)) } else { at(k) };
            function.tabulate(count, evaluated_at, &self.progress, |evaluator, theta| {
                if !by_entries {
                    return evaluator.values(theta, 0.0);
                }
                let defined = evaluator.run(theta);
                let value = |lane: usize| {
                    let matrix = named.converted([&rows, &columns], theta[lane], |k| evaluator.output(k, lane))?;
                    let matrix =
                        Some(matrix).filter(|matrix| defined[lane] && matrix.iter().all(|entry| entry.is_finite()))?;
                    entry.map_or_else(|| measure_of(&matrix, measure), |entry| Some(matrix[entry].norm()))
                };
                Ok(std::array::from_fn(|lane| value(lane).unwrap_or(f64::NAN)))
            })
        };
        // In a window about θ = 0, the second half of an even function is the first half backwards.
        let count = points.pow(axes.len() as u32);
        let is_mirrored = function.domain.even && !by_entries && at(0) == at(count - 1).map(|t| -t);
        let evaluated = if is_mirrored { count.div_ceil(2) } else { count };
        let mut values = tabulate(evaluated, &at)?;
        values.extend_from_within(..count - evaluated);
        values[evaluated..].reverse();

        let defined = (0..values.len()).filter(|&k| !values[k].is_nan());
        let best = defined
            .clone()
            .max_by(|&a, &b| values[a].total_cmp(&values[b]))
            .ok_or_else(Function::undefined_everywhere)?;
        let peak = if !by_entries && slice.is_none() {
            self.supremum_in(&named, &function, &axes, plane.as_ref())?
        } else {
            None
        };
        let preferred = |theta: Frequency| {
            let is_even = function.domain.even && !by_entries && slice.is_none();
            let period = |axis: &MapAxis| plane.is_none().then(|| function.domain.width(axis.component - 1));
            let shown = |[x, y]: Place| {
                let y = axes.get(1).map_or((y == 0.0).then_some(y), |axis| axis.showing(y, period(axis)))?;
                Some([axes[0].showing(x, period(&axes[0]))?, y])
            };
            let values_at = |places: &[Place]| tabulate(places.len(), &|k| theta_at(places[k]));
            let image = preferred_image(place_of(theta), is_even, shown, values_at)?;
            Ok::<_, Error>(if image == place_of(theta) { theta } else { theta_at(image) })
        };
        let pole = peak.as_ref().filter(|peak| peak.unbounded).map(|peak| preferred(peak.theta)).transpose()?;
        let mut warnings = self.doubts_about_symbol(name)?;
        // Every map outlines the low frequencies.
        Excuses::of_names(&["coarsening", "low"]).apply(&mut warnings);
        warnings.extend(pole.map(|theta| between_the_samples(name, &theta[..axes.len()])));
        warnings.extend(peak.as_ref().and_then(Peak::warning));
        let peak = peak.filter(|peak| !peak.unbounded && peak.value >= values[best] * (1.0 - 1e-9));
        let (maximum, theta) = peak.as_ref().map_or((values[best], at(best)), |peak| (peak.value, peak.theta));
        // A sample in a corner of the window is the same wave as one in the zone.
        let theta = plane
            .as_ref()
            .filter(|_| shown.is_none() && slice.is_none())
            .map_or(theta, |plane| plane.fine.nearest(theta));
        let (theta, pole) = (preferred(theta)?, pole.map(place_of));
        let zones = plane.map(|plane| Zones {
            brillouin: plane.section(&plane.fine),
            low: plane.section(&plane.low),
            peak: plane.point(theta),
        });
        Ok(FrequencyMap {
            theta: axes.iter().map(|axis| theta[axis.component - 1]).collect(),
            left_out: values.len() - defined.count(),
            norm: entry.is_none() && measure == Measure::Norm,
            supremum: peak.is_some(),
            question: (self.clone(), request.clone()),
            warnings,
            pole,
            zones,
            axes,
            slice,
            maximum,
            values,
        })
    }

    /// The supremum and where it is, if that lies in the window.
    fn supremum_in(
        &self,
        named: &Named,
        function: &Function,
        axes: &[MapAxis],
        plane: Option<&Plane>,
    ) -> Result<Option<Peak>> {
        let Some(peak) = named.supremum(function, &self.progress)? else {
            return Ok(None);
        };
        let domain = &function.domain;
        // The first harmonic of θ in the window, and θ itself if it is there.
        let shown = |mut theta: Frequency| {
            if let Some(plane) = plane {
                let theta = if named.method.transfers.is_empty() {
                    plane.fine.nearest(theta)
                } else {
                    plane.low.nearest(theta)
                };
                let (x, y) = plane.point(theta);
                let is_in = |axis: &MapAxis, k: f64| (axis.span().0 - 1e-9..=axis.span().1 + 1e-9).contains(&k);
                return (is_in(&axes[0], x) && is_in(&axes[1], y)).then(|| Peak { theta, ..peak.clone() });
            }
            for (k, (axis, t)) in axes.iter().zip(&mut theta).enumerate() {
                *t = axis.showing(*t, Some(domain.width(k)))?;
            }
            Some(Peak { theta, ..peak.clone() })
        };
        Ok(shown(peak.theta).or_else(|| shown(peak.theta.map(|t| -t)).filter(|_| domain.even)))
    }
}

fn axes(
    named: &Named,
    function: &Function,
    window: Option<&[(f64, f64)]>,
    points: usize,
    slice: Option<(usize, f64)>,
) -> Result<Vec<MapAxis>> {
    let (method, domain) = (&named.method, &function.domain);
    let shown: Vec<usize> =
        (0..method.dimension).filter(|axis| slice.is_none_or(|(fixed, _)| fixed != axis + 1)).collect();
    // A short basis vector has a long Brillouin zone.
    let limit = if Plane::of(method, slice).is_some() { f64::MAX } else { 2.0 * TAU };
    let is_range = |&(from, to): &(f64, f64)| -limit <= from && from < to && to <= limit;
    if window.is_some_and(|window| window.len() != shown.len() || !window.iter().all(is_range)) {
        return Err(Error::input(format!("the window needs {} rising range(s) within ±4π", shown.len())));
    }
    let is_coupled = named.subject == Subject::Smoothing || !method.transfers.is_empty();
    let axis = |(rank, &axis): (usize, &usize)| {
        let base = (domain.lower[axis], domain.lower[axis] + domain.width(axis));
        let (from, to) = window.map_or(if is_coupled { base } else { (-PI / 2.0, 1.5 * PI) }, |window| window[rank]);
        let sample = |k: usize| from + (to - from) * (k as f64 / (points - 1) as f64);
        // A sample that is meant to be zero must not miss it by rounding, as zero is often singular.
        let theta = (0..points).map(sample).map(|t| if t.abs() < 1e-15 * (to - from) { 0.0 } else { t }).collect();
        MapAxis { component: axis + 1, theta, low: PI / f64::from(method.cycle.coarsening.period().rectangle()[axis]) }
    };
    Ok(shown.iter().enumerate().map(axis).collect())
}
