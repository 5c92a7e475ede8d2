//! The values on the lattices and across the valleys, and the singular frequencies that they lead to.

use rayon::prelude::*;

use super::climb::PROMISING;
use super::guides::Guides;
use super::lattice::SampleLattice;
use super::region::Region;
use super::seed::{Guide, Seed};
use super::singular::{Finder, Summit};
use super::valley;
use crate::fourier::function::{Evaluator, Function};
use crate::linalg::{Batch, Frequency, INVERSE_GROUPS, LANES};
use crate::{Progress, Result};

/// The valleys of the function's own inverses are crossed as often as this many operations allow, each crossing
/// counted as one evaluation, which keeps them to the time of the lattices. The least number still crosses each of a
/// few valleys at every scale.
const CROSSING_BUDGET: usize = 12_000_000;
const LEAST_CROSSINGS: usize = 256;
/// Enough to pay for the memory that a thread sets up.
const CROSSINGS_IN_A_TASK: usize = 32;
/// The spacing of a seed on the top of a guide, relative to the lattice's. The function's peak may be that narrow.
const SUMMIT_SPACING: f64 = 1e-5;

#[derive(Default)]
pub(super) struct Survey {
    /// The samples that have a value.
    pub seeds: Vec<Seed>,
    /// How many points of the lattices have none.
    pub left_out: usize,
    /// The floors of the valleys that may be singular.
    pub singular_floors: Vec<Seed>,
    /// The isolated singular points of the function's inverses that were not known.
    pub singular_points: Vec<Summit>,
}

/// The value at a point, and the condition number of each group of inverses.
type Measurement = (f64, [f64; INVERSE_GROUPS]);

/// What a survey looks at.
pub(super) struct Terrain<'a> {
    pub function: &'a Function,
    pub nearness: &'a Function,
    /// The one over the whole box comes first.
    pub lattices: &'a [SampleLattice],
    pub region: &'a Region<'a>,
    /// The isolated singular points that are known.
    pub centres: &'a [Frequency],
    pub progress: &'a Progress,
}

impl Survey {
    fn best(&self) -> f64 {
        self.seeds.iter().fold(0.0, |best, seed| seed.value.max(best))
    }
}

impl Terrain<'_> {
    pub fn survey(&self) -> Result<Survey> {
        let sites: Vec<Vec<(usize, Frequency)>> =
            self.lattices.iter().map(|lattice| lattice.sites(self.region)).collect();
        let on_whole = self.measure(self.function, &sites[..1])?;
        let function = &self.function.rough_below(on_whole.iter().fold(0.0, |best, result| result.0.max(best)));
        let on_graded = self.measure(function, &sites[1..])?;
        let mut results = on_whole.iter().chain(&on_graded);

        let mut survey = Survey::default();
        let (mut of_operator, mut of_inverses, mut peaks) = (Vec::new(), vec![Vec::new(); INVERSE_GROUPS], Vec::new());
        for (depth, (lattice, sites)) in self.lattices.iter().zip(&sites).enumerate() {
            let own: Vec<(&(usize, Frequency), &Measurement)> = sites.iter().zip(results.by_ref()).collect();
            for &(&(_, theta), &(value, _)) in &own {
                survey.left_out += usize::from(value.is_nan() && theta != [0.0; 3]);
                survey.seeds.push(Seed { theta, value, spacing: lattice.spacing, crossing: None });
            }
            of_operator.extend(valley::suspects(lattice, sites, &lattice.nearness, Guide::Operator));
            let mut conditions = vec![f64::NAN; lattice.nearness.len()];
            for group in (0..INVERSE_GROUPS).filter(|&group| own.iter().any(|(_, result)| result.1[group] != 1.0)) {
                own.iter().for_each(|(site, result)| conditions[site.0] = result.1[group]);
                of_inverses[group].extend(valley::suspects(lattice, sites, &conditions, Guide::Inverses(group)));
                if depth == 0 {
                    peaks.extend(lattice.sharp_peaks(&conditions).into_iter().map(|peak| (group, peak)));
                }
            }
        }
        // Locating the others takes the whole function, so each of their valleys is crossed at fewer places.
        let of_inverses = of_inverses.concat();
        let stride = of_inverses.len().div_ceil((CROSSING_BUDGET / function.cost().max(1)).max(LEAST_CROSSINGS));
        let suspects: Vec<Seed> =
            of_operator.into_iter().chain(of_inverses.into_iter().step_by(stride.max(1))).collect();
        self.cross_valleys(function, &suspects, &mut survey)?;
        self.climb_inverses(function, peaks, &mut survey)?;
        survey.seeds.retain(|seed| !seed.value.is_nan());
        Ok(survey)
    }

    fn measure(&self, function: &Function, sites: &[Vec<(usize, Frequency)>]) -> Result<Vec<Measurement>> {
        let points: Vec<Frequency> = sites.iter().flatten().map(|site| site.1).collect();
        let with_conditions = |evaluator: &mut Evaluator, theta: &Batch<Frequency>| {
            let values = evaluator.values(theta, 0.0)?;
            let groups: [Batch<f64>; INVERSE_GROUPS] = std::array::from_fn(|group| evaluator.group_condition(group));
            Ok(std::array::from_fn(|lane| Some((values[lane], groups.each_ref().map(|group| group[lane])))))
        };
        Ok(function
            .tabulate(points.len(), |k| points[k], self.progress, with_conditions)?
            .into_iter()
            .flatten()
            .collect())
    }

    fn cross_valleys(&self, function: &Function, suspects: &[Seed], survey: &mut Survey) -> Result<()> {
        self.progress.start(suspects.len());
        let locate = |guides: &mut Guides, suspect: &Seed| {
            let floor = valley::locate(guides, suspect);
            self.progress.advance(1);
            floor
        };
        let floors: Vec<Seed> = suspects
            .par_iter()
            .with_min_len(CROSSINGS_IN_A_TASK)
            .map_init(|| Guides::new(function, self.nearness), locate)
            .collect::<Result<_>>()?;
        let in_region = |seed: Seed| Some(Seed { theta: self.region.project(seed.theta)?, ..seed });
        let across: Vec<Seed> = floors.iter().flat_map(valley::across).filter_map(in_region).collect();
        let floor = PROMISING * survey.best();
        let of_batch = |evaluator: &mut Evaluator, theta: &Batch<Frequency>| evaluator.values(theta, floor);
        let values = function.tabulate(across.len(), |k| across[k].theta, self.progress, of_batch)?;
        survey.seeds.extend(across.into_iter().zip(values).map(|(seed, value)| Seed { value, ..seed }));
        survey.singular_floors =
            floors.into_iter().filter(|floor| floor.crossing.is_some_and(|crossing| !crossing.is_resolved)).collect();
        Ok(())
    }

    /// Climbs from the worst `peaks`: groups of inverses, each with a place and its condition number there.
    fn climb_inverses(
        &self,
        function: &Function,
        mut peaks: Vec<(usize, (Frequency, f64))>,
        survey: &mut Survey,
    ) -> Result<()> {
        let spacing = self.lattices[0].spacing;
        let mut finder = Finder::new(function, self.nearness, spacing, self.centres);
        peaks.retain(|&(_, (theta, _))| !finder.is_known(theta));
        peaks.sort_by(|a, b| b.1.1.total_cmp(&a.1.1));
        let starts = peaks.into_iter().take(LANES).map(|(group, (theta, _))| (Guide::Inverses(group), theta));
        let (singular, regular): (Vec<_>, Vec<_>) =
            finder.summits(&Vec::from_iter(starts))?.into_iter().partition(|summit| summit.is_singular);
        survey.singular_points = singular;

        let tops: Vec<Frequency> = regular.iter().filter_map(|summit| self.region.project(summit.theta)).collect();
        let (best, spacing) = (survey.best(), spacing.map(|step| step * SUMMIT_SPACING));
        let seed = |(&theta, value)| Seed { theta, value, spacing, crossing: None };
        survey.seeds.extend(tops.iter().zip(function.values(&tops)?).map(seed).filter(|seed| seed.value > best));
        Ok(())
    }
}
