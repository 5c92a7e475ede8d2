//! A compiled function of θ, evaluated in as much precision as each frequency needs.

use std::sync::Arc;

use num_complex::Complex64;
use rayon::prelude::*;

use super::domain::Domain;
use super::peak::{CutOff, Peak};
use crate::linalg::{Batch, Frequency, INVERSE_GROUPS, LANES, Level, Machine, Precision, Program};
use crate::{Error, Progress, Result};

/// Above this condition number double precision keeps fewer than nine digits, and double-double takes over.
const ILL_CONDITIONED: f64 = 1e7;
/// Up to this one it keeps five, which tells that a value is too low to matter.
const ROUGHLY_CONDITIONED: f64 = 1e11;
/// Above these, rounding the coefficients could make an inverted symbol singular: the method is undefined.
pub(super) const SINGULAR_IF_TYPED: f64 = 1e14;
const SINGULAR_IF_EXACT: f64 = 1e26;
/// The relative accuracy of a radius that is found by iteration. Only a cluster takes it all: a simple eigenvalue
/// comes out some four digits better.
const TOLERANCE: f64 = 1e-9;
/// A smaller radius has underflowed. That matters if the value could be more than negligible.
const LEAST_RADIUS: f64 = 1e-280;
const NEGLIGIBLE: f64 = 1e-9;
/// The largest symbol of which all entries or all eigenvalues are found. Those take n² memory and n³ time.
const MAX_DENSE_ORDER: usize = 512;
/// The operations that are worth handing to another thread.
const TASK_SIZE: usize = 2_000_000;

#[derive(Clone)]
pub(crate) struct Function {
    program: Arc<Program>,
    pub domain: Domain,
    /// The value is `scale` times this root of the program's spectral radius.
    root: f64,
    scale: f64,
    /// Whether a value that overflows counts as undefined, and not as a failure.
    overflow_is_singular: bool,
    least_precision: Precision,
    singular_above: f64,
    /// Zero if all eigenvalues are wanted.
    tolerance: f64,
    /// A radius below this needs only a few digits.
    rough_below: f64,
}

pub(super) fn check_dense_order(order: usize) -> Result<()> {
    let cause = format!(
        "the symbol couples {order} modes; for its entries or all its eigenvalues the limit is {MAX_DENSE_ORDER}"
    );
    if order <= MAX_DENSE_ORDER { Ok(()) } else { Err(Error::input(cause)) }
}

impl Function {
    pub(super) fn new(program: Program, domain: Domain, root: f64) -> Self {
        let singular_above = if domain.exact { SINGULAR_IF_EXACT } else { SINGULAR_IF_TYPED };
        Self {
            program: Arc::new(program),
            domain,
            root,
            scale: 1.0,
            overflow_is_singular: false,
            least_precision: Precision::Double,
            singular_above,
            tolerance: TOLERANCE,
            rough_below: 0.0,
        }
    }

    /// The same function, always in double-double.
    pub fn precise(&self) -> Self {
        Self { least_precision: Precision::DoubleDouble, ..self.clone() }
    }

    /// The same function, undefined where its condition number exceeds `limit`.
    pub fn singular_above(self, limit: f64) -> Self {
        Self { singular_above: limit, ..self }
    }

    /// The same function, defined as far as double-double holds, as if its coefficients had not been rounded.
    pub fn taken_as_exact(&self) -> Self {
        self.clone().singular_above(SINGULAR_IF_EXACT)
    }

    /// The greatest condition number at which it is defined.
    pub fn cut_off(&self) -> f64 {
        self.singular_above
    }

    pub(super) fn scaled(self, scale: f64) -> Self {
        Self { scale, ..self }
    }

    /// The same function, undefined where it overflows.
    pub(super) fn singular_at_overflow(self) -> Self {
        Self { overflow_is_singular: true, ..self }
    }

    pub(super) fn root(&self) -> f64 {
        self.root
    }

    /// The program's spectral radius where the function has this value.
    fn radius_at(&self, value: f64) -> f64 {
        if self.root == 1.0 { value / self.scale } else { (value / self.scale).powf(self.root) }
    }

    /// At least the value where the program has this spectral radius, whatever the error of the system's power function.
    pub fn value_above(&self, radius: f64) -> f64 {
        let radius = if radius.is_nan() { f64::INFINITY } else { radius.max(LEAST_RADIUS) };
        let (mut root, power) = (radius.powf(self.root.recip()), self.root as i32);
        let falls_short = |root: f64| (0..power).fold(1.0, |product: f64, _| (product * root).next_down()) < radius;
        while root.is_finite() && falls_short(root) {
            root *= 1.0 + 1e-12;
        }
        root * self.scale * (1.0 + 1e-12)
    }

    /// The same function, which spends no double-double on values that fall well short of one that it `reaches`.
    pub(super) fn rough_below(&self, reaches: f64) -> Self {
        Self { rough_below: 0.95 * self.radius_at(reaches), ..self.clone() }
    }

    /// The same function, with every eigenvalue found on the way to a value.
    pub fn with_eigenvalues(self) -> Result<Self> {
        check_dense_order(self.program.largest_block()).map(|()| Self { tolerance: 0.0, ..self })
    }

    /// The dominant eigenvector at one frequency, if the program is for that and the function is defined there.
    pub fn mode_at(&self, theta: Frequency) -> Option<Vec<Complex64>> {
        let precise = self.precise();
        let mut evaluator = precise.evaluator();
        evaluator.run(&[theta; LANES])[0].then(|| evaluator.machine().mode(0, 1e-4))?
    }

    pub(super) fn inverts(&self) -> bool {
        self.program.inverts()
    }

    pub(super) fn cost(&self) -> usize {
        self.program.cost(self.tolerance == 0.0)
    }

    /// The frequencies in one thread's share of work. It does not depend on the number of threads, so neither do
    /// the batches, nor the last digit of any result.
    pub(super) fn task_length(&self) -> usize {
        (TASK_SIZE / self.cost().max(1)).clamp(1, 4096).next_multiple_of(LANES)
    }

    pub fn evaluator(&self) -> Evaluator<'_> {
        Evaluator { function: self, machines: [None, None], current: 0, condition: [0.0; LANES] }
    }

    /// Every output at one frequency, unless the function is undefined there.
    pub fn entries_at(&self, theta: Frequency) -> Option<Vec<Complex64>> {
        self.entries_in_lanes(&[theta; LANES], 1).pop()?
    }

    /// The same at each frequency of a batch.
    pub fn entries_at_each(&self, theta: &Batch<Frequency>) -> Vec<Option<Vec<Complex64>>> {
        self.entries_in_lanes(theta, LANES)
    }

    fn entries_in_lanes(&self, theta: &Batch<Frequency>, lanes: usize) -> Vec<Option<Vec<Complex64>>> {
        let precise = self.precise();
        let mut evaluator = precise.evaluator();
        let defined = evaluator.run(theta);
        let of_lane = |lane: usize| {
            let entries: Vec<Complex64> = (0..self.program.output_count()).map(|k| evaluator.output(k, lane)).collect();
            (defined[lane] && entries.iter().all(|entry| entry.is_finite())).then_some(entries)
        };
        (0..lanes).map(of_lane).collect()
    }

    /// The value and the condition number at one frequency. The value is NaN where the function is undefined.
    pub fn value_at(&self, theta: Frequency) -> Result<(f64, f64)> {
        let precise = self.precise();
        let mut evaluator = precise.evaluator();
        Ok((evaluator.values(&[theta; LANES], 0.0)?[0], evaluator.condition[0]))
    }

    /// The condition number at a frequency that has no special place.
    pub(super) fn usual_condition(&self) -> Result<f64> {
        Ok(self.value_at(self.domain.generic_point())?.1)
    }

    /// The group of inverses that is worst conditioned at one frequency.
    pub(super) fn worst_group(&self, theta: Frequency) -> usize {
        let mut evaluator = self.evaluator();
        evaluator.run(&[theta; LANES]);
        let conditions: Vec<f64> = (0..INVERSE_GROUPS).map(|group| evaluator.group_condition(group)[0]).collect();
        (0..INVERSE_GROUPS).fold(0, |worst, group| if conditions[group] > conditions[worst] { group } else { worst })
    }

    /// `of_batch` at each of `count` frequencies, on all threads.
    pub fn tabulate<T: Clone + Default + Send>(
        &self,
        count: usize,
        frequency: impl Fn(usize) -> Frequency + Sync,
        progress: &Progress,
        of_batch: impl Fn(&mut Evaluator, &Batch<Frequency>) -> Result<Batch<T>> + Sync,
    ) -> Result<Vec<T>> {
        let (mut table, length) = (vec![T::default(); count], self.task_length());
        progress.start(count);
        let fill = |evaluator: &mut Evaluator, (task, part): (usize, &mut [T])| {
            progress.check()?;
            for (batch, part) in part.chunks_mut(LANES).enumerate() {
                let theta =
                    std::array::from_fn(|lane| frequency(task * length + batch * LANES + lane.min(part.len() - 1)));
                part.iter_mut().zip(of_batch(evaluator, &theta)?).for_each(|(entry, value)| *entry = value);
            }
            progress.advance(part.len());
            self.program.progress.check()
        };
        if count <= length {
            fill(&mut self.evaluator(), (0, &mut table))?;
        } else {
            table.par_chunks_mut(length).enumerate().try_for_each_init(|| self.evaluator(), fill)?;
        }
        Ok(table)
    }

    /// The value at each frequency; NaN where the function is undefined.
    pub fn values(&self, points: &[Frequency]) -> Result<Vec<f64>> {
        self.values_with(points, &Progress::default())
    }

    pub(super) fn values_with(&self, points: &[Frequency], progress: &Progress) -> Result<Vec<f64>> {
        self.tabulate(points.len(), |k| points[k], progress, |evaluator, theta| evaluator.values(theta, 0.0))
    }

    /// The same with the condition numbers.
    pub fn values_and_conditions(&self, points: &[Frequency]) -> Result<Vec<(f64, f64)>> {
        self.tabulate(
            points.len(),
            |k| points[k],
            &Progress::default(),
            |evaluator, theta| {
                let values = evaluator.values(theta, 0.0)?;
                Ok(std::array::from_fn(|lane| (values[lane], evaluator.condition[lane])))
            },
        )
    }

    /// The eigenvalues at each of `count` frequencies, of a function `with_eigenvalues`; none where it is undefined.
    pub fn spectra(
        &self,
        count: usize,
        frequency: impl Fn(usize) -> Frequency + Sync,
        progress: &Progress,
    ) -> Result<Vec<Vec<Complex64>>> {
        self.tabulate(count, frequency, progress, |evaluator, theta| {
            let values = evaluator.values(theta, 0.0)?;
            Ok(std::array::from_fn(|lane| if values[lane].is_nan() { Vec::new() } else { evaluator.eigenvalues(lane) }))
        })
    }

    /// Runs `find`, and checks its peak in double-double. If rounding had misled it, it runs again in that.
    pub(super) fn confirmed<T>(&self, find: impl Fn(&Self) -> Result<(Peak, T)>) -> Result<(Peak, T)> {
        let (mut peak, mut rest) = find(self)?;
        let (mut value, mut condition) = self.value_at(peak.theta)?;
        let agrees = (self.radius_at(value) - self.radius_at(peak.value)).abs() <= 1e-7 * self.radius_at(value) + 1e-13;
        if !(agrees || peak.unbounded && value.is_finite()) {
            (peak, rest) = find(&self.precise())?;
            (value, condition) = (peak.value, self.value_at(peak.theta)?.1);
        }
        let least = self.scale * LEAST_RADIUS.powf(self.root.recip());
        let cut_off = (value < least && least > NEGLIGIBLE).then_some(CutOff::Underflow(least));
        Ok((Peak { value, condition, cut_off, ..peak }, rest))
    }

    pub fn undefined_everywhere() -> Error {
        Error::input("the method is undefined at every frequency: a symbol that it inverts is singular")
    }
}

/// One thread's memory for evaluating a function.
pub(crate) struct Evaluator<'a> {
    function: &'a Function,
    /// In double and in double-double, each loaded when first needed.
    machines: [Option<Box<dyn Machine>>; 2],
    current: usize,
    /// The condition number of the last run.
    condition: Batch<f64>,
}

impl Evaluator<'_> {
    fn machine(&mut self) -> &mut dyn Machine {
        let precision = [Precision::Double, Precision::DoubleDouble][self.current];
        let load = || <dyn Machine>::load(&self.function.program, precision, Level::new());
        self.machines[self.current].get_or_insert_with(load).as_mut()
    }

    fn run_in(&mut self, precision: Precision, theta: &Batch<Frequency>) {
        self.current = usize::from(precision == Precision::DoubleDouble);
        self.condition = self.machine().run(theta);
    }

    /// Evaluates the outputs, and tells in which lanes the function is defined.
    pub fn run(&mut self, theta: &Batch<Frequency>) -> Batch<bool> {
        self.run_in_double_up_to(ILL_CONDITIONED, theta)
    }

    fn run_in_double_up_to(&mut self, limit: f64, theta: &Batch<Frequency>) -> Batch<bool> {
        self.run_in(self.function.least_precision, theta);
        if self.current == 0 && !self.condition.iter().all(|&condition| condition <= limit) {
            self.run_in(Precision::DoubleDouble, theta);
        }
        let is_cancelled = self.function.program.progress.is_cancelled();
        self.condition.map(|condition| condition <= self.function.singular_above && !is_cancelled)
    }

    pub(super) fn check_progress(&self) -> Result<()> {
        self.function.program.progress.check()
    }

    /// The condition number of the last run.
    pub(super) fn condition(&self) -> Batch<f64> {
        self.condition
    }

    /// An output of the last run.
    pub fn output(&self, index: usize, lane: usize) -> Complex64 {
        self.machines[self.current].as_ref().map_or(f64::NAN.into(), |machine| machine.output(index, lane))
    }

    /// The condition number of one group of inverses in the last run; infinite where one does not exist.
    pub fn group_condition(&mut self, group: usize) -> Batch<f64> {
        self.machine()
            .group_condition(group)
            .map(|condition| if condition.is_nan() { f64::INFINITY } else { condition })
    }

    /// The eigenvalues behind the last values, if their floor was zero and the function is `with_eigenvalues`.
    pub fn eigenvalues(&mut self, lane: usize) -> Vec<Complex64> {
        self.machine().eigenvalues(lane)
    }

    /// The values, with NaN where the function is undefined. Those below `floor` may come out too low.
    pub fn values(&mut self, theta: &Batch<Frequency>, floor: f64) -> Result<Batch<f64>> {
        let Function { root, scale, tolerance, rough_below, overflow_is_singular, .. } = *self.function;
        let limit = if rough_below > 0.0 { ROUGHLY_CONDITIONED } else { ILL_CONDITIONED };
        let (defined, floor) = (self.run_in_double_up_to(limit, theta), self.function.radius_at(floor));
        let mut values = self.machine().radius(floor, tolerance);
        let is_doubtful: Batch<bool> = std::array::from_fn(|lane| {
            values[lane].is_nan() || (self.condition[lane] > ILL_CONDITIONED && values[lane] >= rough_below)
        });
        if self.current == 0 && is_doubtful.contains(&true) {
            self.run_in(Precision::DoubleDouble, theta);
            // Whether a lane fails may depend on the floor, so the others keep their last digits.
            let again = self.machine().radius(floor, tolerance);
            values = std::array::from_fn(|lane| if is_doubtful[lane] { again[lane] } else { values[lane] });
        }
        self.check_progress()?;
        for (lane, value) in values.iter_mut().enumerate() {
            if !defined[lane] || (overflow_is_singular && value.is_infinite()) {
                *value = f64::NAN;
            } else if !value.is_finite() {
                let cause =
                    if value.is_nan() { "the eigenvalue iteration did not converge" } else { "the symbol overflows" };
                return Err(Error::computation(format!(
                    "{cause} at θ = {:?}",
                    &theta[lane][..self.function.domain.dimension]
                )));
            } else if root != 1.0 {
                *value = scale * if root == 2.0 { value.sqrt() } else { value.powf(root.recip()) };
            }
        }
        Ok(values)
    }
}
