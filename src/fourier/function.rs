//! A compiled function of θ, evaluated in as much precision as each frequency needs.

use std::sync::Arc;

use num_complex::Complex64;
use rayon::prelude::*;

use super::domain::Domain;
use crate::linalg::{Batch, Frequency, LANES, Level, Machine, Precision, Program};
use crate::{Error, Progress, Result};

/// Above this condition number double precision keeps fewer than nine digits, and double-double takes over.
const ILL_CONDITIONED: f64 = 1e7;
/// Up to this one it keeps five, which tells that a value is too low to matter.
const ROUGHLY_CONDITIONED: f64 = 1e11;
/// Above these, rounding the coefficients could make an inverted symbol singular: the method is undefined.
const SINGULAR_IF_TYPED: f64 = 1e14;
const SINGULAR_IF_EXACT: f64 = 1e26;
/// The relative accuracy of a radius that is found by iteration. Only a cluster takes it all: a simple eigenvalue
/// comes out some four digits better.
const TOLERANCE: f64 = 1e-9;
/// The largest symbol of which all entries or all eigenvalues are found. Those take n² memory and n³ time.
const MAX_DENSE_ORDER: usize = 512;
/// The operations that are worth handing to another thread.
const TASK_SIZE: usize = 2_000_000;

#[derive(Clone)]
pub(crate) struct Function {
    program: Arc<Program>,
    pub domain: Domain,
    /// The value is this root of the program's spectral radius.
    root: f64,
    least_precision: Precision,
    singular_above: f64,
    /// Zero if all eigenvalues are wanted.
    tolerance: f64,
    /// A radius below this needs only a few digits.
    rough_below: f64,
}

/// The greatest value that was found.
#[derive(Clone, Debug, Default)]
pub(crate) struct Peak {
    pub value: f64,
    pub theta: Frequency,
    /// The frequencies looked at where the function is undefined.
    pub left_out: usize,
    /// Whether the value is the limit towards a singular θ = 0.
    pub is_limit: bool,
    /// Whether the function grows without bound near `theta`.
    pub unbounded: bool,
    /// Other local maxima.
    pub rivals: Vec<Frequency>,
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

    /// The same function, which spends no double-double on values that fall well short of one that it `reaches`.
    pub(super) fn rough_below(&self, reaches: f64) -> Self {
        Self { rough_below: 0.95 * reaches.powf(self.root), ..self.clone() }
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
        let precise = self.precise();
        let mut evaluator = precise.evaluator();
        let defined = evaluator.run(&[theta; LANES])[0];
        let entries: Vec<Complex64> = (0..self.program.output_count()).map(|k| evaluator.output(k, 0)).collect();
        (defined && entries.iter().all(|entry| entry.is_finite())).then_some(entries)
    }

    /// The value and the condition number at one frequency. The value is NaN where the function is undefined.
    pub fn value_at(&self, theta: Frequency) -> Result<(f64, f64)> {
        let precise = self.precise();
        let mut evaluator = precise.evaluator();
        Ok((evaluator.values(&[theta; LANES], 0.0)?[0], evaluator.condition[0]))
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
        self.tabulate(
            points.len(),
            |k| points[k],
            &Progress::default(),
            |evaluator, theta| evaluator.values(theta, 0.0),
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

    /// Runs `find`, and checks its answer in double-double. If rounding had misled it, it runs again in that.
    pub(super) fn confirmed(&self, find: impl Fn(&Self) -> Result<Peak>) -> Result<Peak> {
        let peak = find(self)?;
        let (value, _) = self.value_at(peak.theta)?;
        let agrees = (value.powf(self.root) - peak.value.powf(self.root)).abs() <= 1e-7 * value.powf(self.root) + 1e-13;
        if agrees || (peak.unbounded && value.is_finite()) { Ok(Peak { value, ..peak }) } else { find(&self.precise()) }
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
        let Function { root, tolerance, rough_below, .. } = *self.function;
        let limit = if rough_below > 0.0 { ROUGHLY_CONDITIONED } else { ILL_CONDITIONED };
        let (defined, floor) =
            (self.run_in_double_up_to(limit, theta), if root == 1.0 { floor } else { floor.powf(root) });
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
        self.function.program.progress.check()?;
        for (lane, value) in values.iter_mut().enumerate() {
            if !defined[lane] {
                *value = f64::NAN;
            } else if !value.is_finite() {
                let cause =
                    if value.is_nan() { "the eigenvalue iteration did not converge" } else { "the symbol overflows" };
                return Err(Error::computation(format!(
                    "{cause} at θ = {:?}",
                    &theta[lane][..self.function.domain.dimension]
                )));
            } else if root != 1.0 {
                *value = if root == 2.0 { value.sqrt() } else { value.powf(root.recip()) };
            }
        }
        Ok(values)
    }
}
