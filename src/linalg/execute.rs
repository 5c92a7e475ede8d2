//! The instructions of a [`Program`], run on a batch of frequencies.

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;

use super::Frequency;
use super::complex::Complex;
use super::inverse::{invert, is_spoilt};
use super::lanes::{Batch, Lanes, Vector, choose, constant, magnitude, phase, real, reciprocal};
use super::plan::Slot;
use super::program::{Instruction, Program};
use super::trace::Operation;
use crate::Progress;

/// A program's inverses are dealt into this many groups, so that each can be watched nearly by itself. A prime keeps
/// the harmonics of a level from falling into step with the groups.
pub(crate) const INVERSE_GROUPS: usize = 37;

#[inline(always)]
fn take<'a, T>(list: &mut &'a [T], count: u32) -> &'a [T] {
    let (head, tail) = list.split_at(count as usize);
    *list = tail;
    head
}

#[inline(always)]
pub(super) fn gather<T: Copy>(slots: &[T], indices: &[Slot], target: &mut [T]) {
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

/// Fills the slots, and each group with the product of its condition numbers. Returns the sum of them all.
#[simd]
pub(super) fn execute<S: Simd, R: Lanes<S>>(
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
                Operation::Constant(ball) => slots[results[0] as usize] = constant(simd, ball.centre),
                Operation::Indicator { test, .. } => {
                    let passes = Vector::load_array(simd, theta.map(|theta| f64::from(test(theta))));
                    slots[results[0] as usize] = Complex { re: R::widened(passes), ..real(simd, 0.0) };
                }
                Operation::Inverse { n, entries } => {
                    execute_inverse(simd, *n, entries, results, slots, scratch, &program.progress)
                }
                Operation::Sum(_) => unreachable!("a sum has an instruction of its own"),
            },
        }
    }
    condition.to_array()
}

/// The results are the entries of the inverse, and then the determinant. That is NaN where the elimination has failed,
/// and passes it on to the condition number.
#[simd]
fn execute_inverse<S: Simd, R: Lanes<S>>(
    simd: S,
    n: usize,
    entries: &[Slot],
    results: &[Slot],
    slots: &mut [Complex<R>],
    scratch: &mut [Complex<R>],
    progress: &Progress,
) {
    let augmented = &mut scratch[..2 * n * n];
    for (i, row) in augmented.chunks_exact_mut(2 * n).enumerate() {
        gather(slots, &entries[i * n..][..n], row);
        row[n..].fill(real(simd, 0.0));
        row[n + i] = real(simd, 1.0);
    }
    let determinant = invert(simd, augmented, n, progress);
    let is_spoilt = is_spoilt(simd, |k| slots[entries[k] as usize], augmented, n);
    slots[results[n * n] as usize] = choose(is_spoilt, real(simd, f64::NAN), determinant);
    for (row, results) in augmented.chunks_exact(2 * n).zip(results.chunks_exact(n)) {
        scatter(&row[n..], results, slots);
    }
}
