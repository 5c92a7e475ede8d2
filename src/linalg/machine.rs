//! Runs a [`Program`] on a batch of frequencies, with the best vector instructions of this processor.

use std::sync::Arc;

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;
use num_complex::Complex64;

use super::Frequency;
use super::arnoldi::{Arnoldi, Block};
use super::complex::Complex;
use super::double::Double;
use super::eigen::{normalise, radius_is_below, reduce_to_hessenberg, triangularise};
use super::execute::{INVERSE_GROUPS, execute, gather};
use super::instructions::{Kernel, Level, run_at};
use super::lanes::{Batch, LANES, Lanes, Vector, lane_of, real};
use super::matrix::SMALL;
use super::plan::{Registers, apply};
use super::program::Program;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Precision {
    Double,
    DoubleDouble,
}

/// A program with its memory.
pub(crate) trait Machine: Send {
    /// Evaluates the outputs. Returns the condition number of the inverses taken: NaN or infinite where one
    /// does not exist.
    fn run(&mut self, theta: &Batch<Frequency>) -> Batch<f64>;

    /// The product of the condition numbers of one of the [`INVERSE_GROUPS`] groups of inverses, in the last run.
    fn group_condition(&self, group: usize) -> Batch<f64>;

    /// Entry `index` of the outputs of the last run.
    fn output(&self, index: usize, lane: usize) -> Complex64;

    /// The spectral radius after the last run: infinite where an entry is not finite, and NaN where the
    /// iteration failed. A radius below `floor` may come out as any number below it. Large blocks are iterated
    /// to the relative `tolerance`, or if that is zero treated like small ones.
    fn radius(&mut self, floor: f64, tolerance: f64) -> Batch<f64>;

    /// The eigenvalues that the last call of `radius` found, if its floor and its tolerance were zero.
    fn eigenvalues(&self, lane: usize) -> Vec<Complex64>;

    /// The dominant eigenvector after the last run of a program that is [for that](Program::for_mode).
    fn mode(&mut self, lane: usize, tolerance: f64) -> Option<Vec<Complex64>>;
}

impl dyn Machine {
    pub fn load(program: &Arc<Program>, precision: Precision, level: Level) -> Box<dyn Machine> {
        // AVX-512 holds the lanes in one register, and rounds as AVX2 does. Double-double is too rare to compile again.
        #[cfg(target_arch = "x86_64")]
        if let (Precision::Double, Some(simd)) = (precision, level.as_avx512()) {
            return Box::new(State::<_, Vector<_>>::new(simd, program));
        }
        run_at(level, Loader(program, precision))
    }
}

struct Loader<'a>(&'a Arc<Program>, Precision);

impl Kernel for Loader<'_> {
    type Output = Box<dyn Machine>;

    fn run<S: Simd>(self, simd: S) -> Box<dyn Machine> {
        match self.1 {
            Precision::Double => Box::new(State::<S, Vector<S>>::new(simd, self.0)),
            Precision::DoubleDouble => Box::new(State::<S, Double<Vector<S>>>::new(simd, self.0)),
        }
    }
}

struct State<S: Simd, R> {
    simd: S,
    program: Arc<Program>,
    slots: Vec<Complex<R>>,
    scratch: Vec<Complex<R>>,
    eigenvalues: Vec<Complex<R>>,
    groups: Vec<Vector<S>>,
    registers: Registers<R>,
    arnoldi: Arnoldi<R>,
    /// The outputs, if they come from a plan.
    entries: Vec<Complex<R>>,
}

impl<S: Simd, R: Lanes<S>> State<S, R> {
    fn new(simd: S, program: &Arc<Program>) -> Self {
        let zeros = |count: usize| vec![real(simd, 0.0); count];
        Self {
            simd,
            program: Arc::clone(program),
            slots: zeros(program.slots),
            scratch: zeros(program.scratch),
            eigenvalues: zeros(program.blocks.iter().map(Vec::len).sum()),
            groups: Vec::with_capacity(INVERSE_GROUPS),
            registers: Registers::new(&program.plans, real(simd, 0.0)),
            arnoldi: Arnoldi::new(),
            entries: zeros(if program.plans.len() == 1 { program.output_count() } else { 0 }),
        }
    }

    fn iterate(&mut self, block: usize, floor: f64, tolerance: f64) -> Batch<f64> {
        let (plans, indices) = (&self.program.plans, &self.program.blocks[block]);
        let mut block = Block {
            plans,
            indices,
            slots: &self.slots,
            registers: &mut self.registers,
            progress: &self.program.progress,
        };
        self.arnoldi.radius(self.simd, &mut block, floor, tolerance)
    }
}

impl<S: Simd, R: Lanes<S>> Machine for State<S, R> {
    fn run(&mut self, theta: &Batch<Frequency>) -> Batch<f64> {
        let condition = execute(self.simd, &self.program, theta, &mut self.slots, &mut self.scratch, &mut self.groups);
        if let [plan] = &self.program.plans[..] {
            let [rows, columns] = [plan.rows(), plan.columns].map(|count| Vec::from_iter(0..count));
            form(self.simd, &self.program, &self.slots, &mut self.registers, [&rows, &columns], &mut self.entries);
        }
        condition
    }

    fn group_condition(&self, group: usize) -> Batch<f64> {
        self.groups.get(group).map_or([1.0; LANES], |product| product.to_array())
    }

    fn output(&self, index: usize, lane: usize) -> Complex64 {
        lane_of(self.entries.get(index).unwrap_or_else(|| &self.slots[self.program.outputs[index] as usize]), lane)
    }

    fn radius(&mut self, floor: f64, tolerance: f64) -> Batch<f64> {
        radius(self.simd, self, floor, tolerance)
    }

    fn eigenvalues(&self, lane: usize) -> Vec<Complex64> {
        self.eigenvalues.iter().map(|eigenvalue| lane_of(eigenvalue, lane)).collect()
    }

    fn mode(&mut self, lane: usize, tolerance: f64) -> Option<Vec<Complex64>> {
        self.iterate(0, 0.0, tolerance)[lane].is_finite().then(|| self.arnoldi.dominant_vector(lane))?
    }
}

/// The entries of the first plan's matrix in some rows and columns, by rows, from its products with unit vectors.
fn form<S: Simd, R: Lanes<S>>(
    simd: S,
    program: &Program,
    slots: &[Complex<R>],
    registers: &mut Registers<R>,
    [rows, columns]: [&[usize]; 2],
    entries: &mut [Complex<R>],
) {
    let plan = &program.plans[0];
    for (j, &column) in columns.iter().enumerate().take_while(|_| !program.progress.is_cancelled()) {
        registers.vector()[..plan.columns].fill(real(simd, 0.0));
        registers.vector()[column] = real(simd, 1.0);
        apply(simd, plan, slots, registers);
        rows.iter().enumerate().for_each(|(i, &row)| entries[i * columns.len() + j] = registers.vector()[row]);
    }
}

#[simd]
fn radius<S: Simd, R: Lanes<S>>(simd: S, state: &mut State<S, R>, floor: f64, tolerance: f64) -> Batch<f64> {
    let mut radius = Vector::splat(simd, 0.0);
    let mut converged = radius.simd_eq(0.0);
    // The entries and the eigenvalues of the blocks so far.
    let (mut entries, mut found) = (0, 0);
    for block in 0..state.program.blocks.len() {
        let n = state.program.blocks[block].len();
        (entries, found) = (entries + n * n, found + n);
        if n > SMALL && tolerance > 0.0 {
            let own = Vector::load_array(simd, state.iterate(block, floor, tolerance));
            (radius, converged) = (radius.max(own), converged & !own.is_nan());
            continue;
        }
        if state.scratch.len() < 3 * n * n {
            state.scratch.resize(3 * n * n, real(simd, 0.0));
        }
        let (program, (a, work)) = (&*state.program, state.scratch.split_at_mut(n * n));
        if program.plans.is_empty() {
            gather(&state.slots, &program.outputs[entries - n * n..entries], a);
        } else {
            form(simd, program, &state.slots, &mut state.registers, [&program.blocks[block][..]; 2], a);
        }
        if n > 1 && floor > 0.0 && radius_is_below(simd, a, n, floor, work) {
            continue;
        }
        let size = normalise(simd, a, n);
        if n > 1 {
            reduce_to_hessenberg(simd, a, n, work, &program.progress);
            converged &= triangularise(simd, a, n, work, &program.progress);
        }
        let mut largest = Vector::splat(simd, 0.0);
        for (i, eigenvalue) in state.eigenvalues[found - n..found].iter_mut().enumerate() {
            largest = largest.max(a[i * n + i].norm_squared().leading());
            *eigenvalue = a[i * n + i].scaled(R::widened(size));
        }
        radius = radius.max(size.is_nan().select(Vector::splat(simd, f64::INFINITY), largest.sqrt() * size));
    }
    converged.select(radius, Vector::splat(simd, f64::NAN)).to_array()
}
