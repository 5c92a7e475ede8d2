//! The supremum of a function of θ, by a search that knows nothing of the model.
//!
//! 1. Sample a lattice over the whole box, faces included, and smaller and smaller ones about θ = 0 and any
//!    other singular point. A costly function is sampled on one side of each of its mirrors.
//! 2. Along each lattice line, find where an inverted symbol is nearly singular, and sample across that valley.
//!    Where it is so at a point, close in on that point.
//! 3. Climb from the best separate samples. If the best lies against a singular θ = 0, follow its ray to the limit.
//! 4. Approach every singular frequency that was met over all scales, to see whether it is a pole.
//! 5. If the values may be greater past the cut-off of precision, search again with the coefficients taken as exact.

mod approach;
mod climb;
mod ending;
mod guides;
mod lattice;
mod region;
mod seed;
mod singular;
mod survey;
mod symmetry;
mod valley;

use super::function::Function;
use super::peak::{CutOff, Peak};
use crate::linalg::{Frequency, LANES};
use crate::method::Method;
use crate::{Progress, Result};
use approach::{Approach, Sample, Trend, length};
use guides::Guides;
use lattice::{NEAREST_TO_SINGULAR, SampleLattice};
use region::Region;
use seed::{Guide, Seed};
use singular::Finder;
use survey::{Survey, Terrain};
use symmetry::Reflection;

/// The second search goes no nearer to θ = 0, which leaves its limit a decade.
const DEEPEST: f64 = 10.0 * approach::NEAREST_TO_ZERO;
/// A value that is greater by this share is worth the second search, and by that one a warning.
const WORTH_A_SEARCH: f64 = 1e-5;
const WORTH_A_WARNING: f64 = 1e-3;
/// Smaller differences are rounding errors, as of an exact method.
const NEGLIGIBLE: f64 = 1e-7;
/// A peak within this factor of the greatest condition number has been stopped by the cut-off.
const AT_THE_CUT_OFF: f64 = 10.0;
/// A valley that is thinner than this share of |θ| is approached like a singular frequency.
const THIN: f64 = 1e-6;
/// Two singular frequencies that are this near are one, found twice.
const SAME_POINT: f64 = 1e-6;

struct Search<'a> {
    function: &'a Function,
    nearness: &'a Function,
    hole: Option<Frequency>,
    /// How near it goes to a singular θ = 0.
    nearest: f64,
    progress: &'a Progress,
}

struct Outcome {
    peak: Peak,
    /// If the values may be greater past the cut-off: how near to θ = 0 they can be followed.
    goes_on_to: Option<f64>,
}

/// The supremum of `function`, outside the ellipsoid about θ = 0 with the semi-axes `hole` if one is given.
/// The function is one of `method`'s symbols. Returns `None` if it has no value there.
pub(crate) fn supremum(
    function: &Function,
    method: &Method,
    hole: Option<Frequency>,
    progress: &Progress,
) -> Result<Option<Peak>> {
    let nearness = &function.nearness_to_singular(method)?;
    let search = Search { function, nearness, hole, nearest: NEAREST_TO_SINGULAR, progress };
    let Outcome { peak: first, goes_on_to } = search.run()?;
    let Some(nearest) = goes_on_to else { return Ok(first.value.is_finite().then_some(first)) };

    let (exact, nearness) = (&function.taken_as_exact(), &nearness.taken_as_exact());
    let Outcome { peak: second, goes_on_to } = Search { function: exact, nearness, nearest, ..search }.run()?;
    if !second.unbounded && !exceeds(second.value, first.value, WORTH_A_SEARCH) {
        return Ok(Some(first));
    }
    let (_, condition) = exact.value_at(second.theta)?;
    let matters = second.unbounded || exceeds(second.value, first.value, WORTH_A_WARNING);
    let cut_off = if matters && condition > function.cut_off() {
        Some(CutOff::Passed { condition, before: first.value })
    } else {
        goes_on_to.map(|_| CutOff::Reached)
    };
    Ok(Some(Peak { cut_off, left_out: first.left_out, rivals: first.rivals, singular: first.singular, ..second }))
}

fn exceeds(value: f64, other: f64, share: f64) -> bool {
    value > other * (1.0 + share) + NEGLIGIBLE
}

impl Search<'_> {
    fn run(&self) -> Result<Outcome> {
        let Self { function, nearness, hole, nearest, progress } = *self;
        // For a large symbol, even this one value is a stage of its own.
        progress.start(1);
        let is_zero_singular = function.values(&[[0.0; 3]])?[0].is_nan();
        let zero = Vec::from_iter(is_zero_singular.then_some([0.0; 3]));
        let whole = SampleLattice::whole(function, nearness, progress)?;
        let others = Finder::new(function, nearness, whole.spacing, &zero).of_operator(&whole)?;
        let mut lattices =
            whole.graded(function, nearness, [0.0; 3], is_zero_singular.then_some(nearest), hole, progress)?;
        let innermost = lattices[lattices.len() - 1].clone();
        for &centre in &others {
            lattices.extend(whole.graded(function, nearness, centre, Some(NEAREST_TO_SINGULAR), None, progress)?);
        }
        lattices.insert(0, whole);
        let reflections = Reflection::of(function, hole, lattices.iter().map(|lattice| lattice.nearness.len()).sum())?;
        let core = (is_zero_singular && hole.is_none()).then_some(innermost.inner_radius());
        let region = &Region { domain: &function.domain, hole, core, reflections };
        let (lattices, centres) = (&lattices[..], &[&zero[..], &others].concat());

        let climb =
            |function: &Function| self.climb(&Terrain { function, nearness, lattices, region, centres, progress });
        let (mut peak, survey) = self.confirmed(function, climb)?;
        if others.iter().any(|&centre| function.domain.is_within(peak.theta, centre, lattices[0].spacing))
            && let Some(trusted) = ending::trusted_part(function, &peak)?
        {
            peak = Peak { left_out: peak.left_out, ..self.confirmed(&trusted, climb)?.0 };
        }
        peak.left_out = (peak.left_out + zero.len()).max(others.len());
        peak.singular = others;
        if peak.unbounded || peak.value.is_nan() {
            return Ok(Outcome { peak, goes_on_to: None });
        }
        let approaches = self.approaches(region, centres, &survey, &innermost)?;
        self.judge(peak, &approaches)
    }

    fn climb(&self, terrain: &Terrain) -> Result<(Peak, Survey)> {
        let Terrain { function, nearness, region, progress, .. } = *terrain;
        let mut survey = terrain.survey()?;
        let mut summits = climb::from_seeds(function, nearness, region, &mut survey.seeds, progress)?.into_iter();
        let (theta, value) = ending::on_faces(function, summits.next().unwrap_or(([0.0; 3], f64::NAN)))?;
        let (rivals, is_limit) = (summits.map(|summit| summit.0).collect(), region.touches_core(theta));
        let mut peak = Peak { value, theta, left_out: survey.left_out, is_limit, rivals, ..Peak::default() };
        peak.unbounded = !is_limit && ending::is_pole(function, nearness, &peak)?;
        Ok((peak, survey))
    }

    /// The limit comes after the check in double-double, or it would hide that rounding has lured the climbs there.
    fn confirmed(
        &self,
        function: &Function,
        climb: impl Fn(&Function) -> Result<(Peak, Survey)>,
    ) -> Result<(Peak, Survey)> {
        let (peak, survey) = function.confirmed(climb)?;
        Ok((if peak.is_limit { ending::limit(function, peak, self.nearest)? } else { peak }, survey))
    }

    /// The ways to the singular frequencies that were met. If θ = 0 is one, its ray comes first.
    fn approaches(
        &self,
        region: &Region,
        centres: &[Frequency],
        survey: &Survey,
        innermost: &SampleLattice,
    ) -> Result<Vec<Approach>> {
        let (function, nearness) = (self.function.taken_as_exact(), self.nearness.taken_as_exact());
        let mut guides = Guides::new(&function, &nearness);
        let of_inverses = survey.singular_points.iter().map(|summit| (summit.guide, summit.theta));
        let points = Vec::from_iter(centres.iter().map(|&centre| (Guide::Operator, centre)).chain(of_inverses));
        let floors = survey.singular_floors.iter().step_by(survey.singular_floors.len().div_ceil(LANES).max(1));
        self.progress.start(points.len() + floors.len());
        let mut approaches = Vec::new();
        for (guide, point) in points {
            let point = if point == [0.0; 3] { point } else { singular::refined(&function, &nearness, guide, point)? };
            approaches.push(Approach::on_ray(&function, region, region.domain.base_of(point))?);
            self.progress.advance(1);
        }
        for floor in floors {
            let floor = valley::locate(&mut guides, floor)?;
            if floor.crossing.is_some_and(|crossing| crossing.width < THIN * length(floor.theta)) {
                approaches.push(Approach::on_ray(&function, region, floor.theta)?);
            }
            self.progress.advance(1);
        }
        // The seeds are in falling order.
        let is_on_inner_ridge = |seed: &&Seed| seed.crossing.is_some() && seed.spacing == innermost.spacing;
        if let Some(seed) = survey.seeds.iter().find(is_on_inner_ridge).filter(|_| region.core.is_some()) {
            approaches.push(Approach::in_valley(&function, &mut guides, region, seed)?);
        }
        Ok(approaches)
    }

    fn judge(&self, peak: Peak, approaches: &[Approach]) -> Result<Outcome> {
        let (domain, mut is_exceeded, mut calm_to) = (&self.function.domain, false, None);
        for approach in approaches {
            match approach.trend(self.function, peak.value) {
                Trend::Pole { growing, is_certain } => {
                    return Ok(Outcome { peak: self.at_pole(peak, approach, &growing, is_certain), goes_on_to: None });
                }
                Trend::Bounded(calm) => {
                    // Rounding splits a singular point of the operator away from θ = 0, and the gap is no peak.
                    let is_centre = |&point: &Frequency| domain.is_within(point, approach.centre, [SAME_POINT; 3]);
                    let is_split = !domain.exact && peak.singular.iter().any(is_centre);
                    is_exceeded |= calm.iter().any(|sample| {
                        let blur = if is_split { approach.rounding(sample) } else { 0.0 };
                        exceeds(sample.value - blur, peak.value, WORTH_A_SEARCH)
                    });
                    calm_to = calm_to.or(calm.last().filter(|_| approach.centre == [0.0; 3]).map(|last| last.distance));
                }
            }
        }
        let nearest = calm_to.unwrap_or(DEEPEST).clamp(DEEPEST, NEAREST_TO_SINGULAR);
        let is_stopped = if peak.is_limit {
            let (nearer, _) = self.function.taken_as_exact().value_at(peak.theta.map(|t| t / 2.0))?;
            calm_to.is_some_and(|calm_to| calm_to < length(peak.theta)) && exceeds(nearer, peak.value, WORTH_A_SEARCH)
        } else {
            AT_THE_CUT_OFF * peak.condition > self.function.cut_off()
        };
        Ok(Outcome { peak, goes_on_to: (is_exceeded || is_stopped).then_some(nearest) })
    }

    /// The peak moves to the pole: to the last sample before the cut-off if that is higher, or else to the first that is.
    fn at_pole(&self, peak: Peak, approach: &Approach, growing: &[Sample], is_certain: bool) -> Peak {
        let is_limit = approach.centre == [0.0; 3];
        let mut higher = growing.iter().filter(|sample| sample.value > peak.value);
        let trusted = higher.clone().rfind(|sample| sample.condition <= self.function.cut_off());
        if is_limit && peak.is_limit && trusted.is_none() {
            return Peak { unbounded: true, ..peak };
        }
        let Sample { theta, value, condition, .. } = *trusted.or(higher.next()).unwrap_or(&growing[growing.len() - 1]);
        let cut_off = (!is_certain).then_some(CutOff::Passed { condition, before: peak.value });
        Peak { value: value.max(peak.value), theta, condition, is_limit, unbounded: true, cut_off, ..peak }
    }
}
