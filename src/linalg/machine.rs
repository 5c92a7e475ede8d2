//! Runs a [`Program`] on a batch of frequencies, with the best vector instructions of this processor.

use std::sync::Arc;

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;
use num_complex::Complex64;

use super::Frequency;
use super::complex::Complex;
use super::double::Double;
use super::eigen::{multiply, normalise, radius_is_below, triangularise};
use super::instructions::{Kernel, Level, run_at};
use super::inverse::invert;
use super::lanes::{Batch, LANES, Lanes, Vector, constant, lane_of, magnitude, phase, real, reciprocal};
use super::program::{Instruction, Program, Slot};
use super::trace::Operation;

/// A program's inverses are dealt into this many groups, so that each can be watched nearly by itself.
pub(crate) const INVERSE_GROUPS: usize = 37;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Precision {
    Double,
    DoubleDouble,
}

/// A program with its memory. Nothing is allocated once it exists.
pub(crate) trait Machine: Send {
    /// Evaluates the outputs. Returns the condition number of the inverses taken: NaN or infinite where one
    /// does not exist.
    fn run(&mut self, theta: &Batch<Frequency>) -> Batch<f64>;

    /// The product of the condition numbers of one of the [`INVERSE_GROUPS`] groups of inverses, in the last run.
    fn group_condition(&self, group: usize) -> Batch<f64>;

    /// Entry `index` of the outputs of the last run.
    fn output(&self, index: usize, lane: usize) -> Complex64;

    /// The spectral radius after the last run: infinite where an entry is not finite, and NaN where the
    /// iteration failed. Blocks that are certainly below `floor` in every lane count as zero.
    fn radius(&mut self, floor: f64) -> Batch<f64>;

    /// The eigenvalues that the last call of `radius` found, if its floor was zero.
    fn eigenvalues(&self, lane: usize) -> Vec<Complex64>;
}

impl dyn Machine {
    pub fn load(program: &Arc<Program>, precision: Precision, level: Level) -> Box<dyn Machine> {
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
}

impl<S: Simd, R: Lanes<S>> State<S, R> {
    fn new(simd: S, program: &Arc<Program>) -> Self {
        let zeros = |count: usize| vec![real(simd, 0.0); count];
        Self {
            simd,
            program: Arc::clone(program),
            slots: zeros(program.slots),
            scratch: zeros(program.scratch),
            eigenvalues: zeros(program.blocks.iter().map(|(n, _)| n).sum()),
            groups: Vec::with_capacity(INVERSE_GROUPS),
        }
    }
}

impl<S: Simd, R: Lanes<S>> Machine for State<S, R> {
    fn run(&mut self, theta: &Batch<Frequency>) -> Batch<f64> {
        execute(self.simd, &self.program, theta, &mut self.slots, &mut self.scratch, &mut self.groups)
    }

    fn group_condition(&self, group: usize) -> Batch<f64> {
        self.groups.get(group).map_or([1.0; LANES], |product| product.to_array())
    }

    fn output(&self, index: usize, lane: usize) -> Complex64 {
        lane_of(&self.slots[self.program.outputs[index] as usize], lane)
    }

    fn radius(&mut self, floor: f64) -> Batch<f64> {
        radius(self.simd, self, floor)
    }

    fn eigenvalues(&self, lane: usize) -> Vec<Complex64> {
        self.eigenvalues.iter().map(|eigenvalue| lane_of(eigenvalue, lane)).collect()
    }
}

#[inline(always)]
fn take<'a, T>(list: &mut &'a [T], count: u32) -> &'a [T] {
    let (head, tail) = list.split_at(count as usize);
    *list = tail;
    head
}

#[inline(always)]
fn gather<T: Copy>(slots: &[T], indices: &[Slot], target: &mut [T]) {
    for (target, &index) in target.iter_mut().zip(indices) {
        *target = slots[index as usize];
    }
}

#[inline(always)]
fn scatter<T: Copy>(source: &[T], indices: &[Slot], slots: &mut [T]) {
    for (&source, &index) in source.iter().zip(indices) {
        slots[index as usize] = source;
    }
}

#[simd]
fn execute<S: Simd, R: Lanes<S>>(
    simd: S,
    program: &Program,
    theta: &Batch<Frequency>,
    slots: &mut [Complex<R>],
    scratch: &mut [Complex<R>],
    groups: &mut Vec<Vector<S>>,
) -> Batch<f64> {
    for axis in 0..3 {
        let angle = Vector::load_array(simd, theta.map(|theta| theta[axis]));
        slots[axis] = if angle.simd_eq(0.0).all_true() { real(simd, 1.0) } else { phase(simd, angle) };
    }
    let (mut condition, mut inverses) = (Vector::splat(simd, 0.0), 0);
    groups.clear();
    let (mut reals, mut complexes) = (&program.real_multiples[..], &program.multiples[..]);
    let mut products = &program.products[..];
    for instruction in &program.instructions {
        match instruction {
            Instruction::Sum { result, constant: start, real_multiples, multiples, added, subtracted } => {
                let mut sum: Complex<R> = constant(simd, *start);
                for &(factor, x) in take(&mut reals, *real_multiples) {
                    sum = sum.plus_scaled(R::constant(simd, factor), slots[x as usize]);
                }
                for &(factor, x) in take(&mut complexes, *multiples) {
                    sum = sum.plus_product(constant(simd, factor), slots[x as usize]);
                }
                for &[a, b] in take(&mut products, *added) {
                    sum = sum + slots[a as usize] * slots[b as usize];
                }
                for &[a, b] in take(&mut products, *subtracted) {
                    sum = sum - slots[a as usize] * slots[b as usize];
                }
                slots[*result as usize] = sum;
            }
            Instruction::Other { results, operation } => match &**operation {
                Operation::Conjugate(x) => slots[results[0] as usize] = slots[*x as usize].conj(),
                Operation::Reciprocal(x) => slots[results[0] as usize] = reciprocal(simd, slots[*x as usize]),
                Operation::Watch(terms) => {
                    let mut own = Vector::splat(simd, 0.0);
                    for &(weight, x) in terms {
                        own += magnitude(slots[x as usize]) * weight;
                    }
                    match groups.get_mut(inverses % INVERSE_GROUPS) {
                        Some(product) => *product *= own,
                        None => groups.push(own),
                    }
                    (condition, inverses) = (condition + own, inverses + 1);
                }
                dense => execute_dense(simd, dense, results, slots, scratch),
            },
        }
    }
    condition.to_array()
}

#[simd]
fn execute_dense<S: Simd, R: Lanes<S>>(
    simd: S,
    operation: &Operation,
    results: &[Slot],
    slots: &mut [Complex<R>],
    scratch: &mut [Complex<R>],
) {
    if let Operation::Inverse { n, ref entries } = *operation {
        let augmented = &mut scratch[..2 * n * n];
        for (i, row) in augmented.chunks_exact_mut(2 * n).enumerate() {
            gather(slots, &entries[i * n..][..n], row);
            row[n..].fill(real(simd, 0.0));
            row[n + i] = real(simd, 1.0);
        }
        slots[results[n * n] as usize] = invert(simd, augmented, n);
        for (row, results) in augmented.chunks_exact(2 * n).zip(results.chunks_exact(n)) {
            scatter(&row[n..], results, slots);
        }
    } else if let Operation::Product { rows, columns, ref entries } = *operation {
        let (factors, product) = scratch.split_at_mut(entries.len());
        gather(slots, entries, factors);
        let (a, b) = factors.split_at(rows * entries.len() / (rows + columns));
        multiply(simd, a, b, columns, product);
        scatter(product, results, slots);
    }
}

#[simd]
fn radius<S: Simd, R: Lanes<S>>(simd: S, state: &mut State<S, R>, floor: f64) -> Batch<f64> {
    let mut radius = Vector::splat(simd, 0.0);
    let mut converged = radius.simd_eq(0.0);
    let mut eigenvalues = state.eigenvalues.iter_mut();
    for &(n, ref entries) in &state.program.blocks {
        let (a, work) = state.scratch.split_at_mut(n * n);
        gather(&state.slots, &state.program.outputs[entries.clone()], a);
        if n > 1 && floor > 0.0 && radius_is_below(simd, a, n, floor, work) {
            continue;
        }
        let size = normalise(simd, a, n);
        converged &= triangularise(simd, a, n, work);
        let mut largest = Vector::splat(simd, 0.0);
        for (i, eigenvalue) in eigenvalues.by_ref().take(n).enumerate() {
            largest = largest.max(a[i * n + i].norm_squared().leading());
            *eigenvalue = a[i * n + i].scaled(R::widened(size));
        }
        radius = radius.max(size.is_nan().select(Vector::splat(simd, f64::INFINITY), largest.sqrt() * size));
    }
    converged.select(radius, Vector::splat(simd, f64::NAN)).to_array()
}
