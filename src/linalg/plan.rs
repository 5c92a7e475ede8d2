//! A finished [`Chain`]: its factors read the machine's slots, and its vectors share as few registers as they can.

use std::collections::BTreeMap;

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;

use super::chain::{Chain, address};
use super::complex::{Complex, Products};
use super::lanes::{Lanes, real};
use super::pattern::{Indices, Paths};
use super::sparse::Sparse;
use super::trace::Value;

/// About the terms for each entry of a vector that a step of Arnoldi's method spends on all but applying the matrix.
const ORTHOGONALISING: usize = 96;
/// With higher powers, a radius far below the norm would underflow.
const MAX_EXPONENT: usize = 16;

/// A place in the machine's memory.
pub(super) type Slot = u32;

#[derive(Debug)]
pub(super) struct Plan {
    steps: Vec<Step>,
    factors: Vec<Factor>,
    /// The length of the input, which is in register 0, and the greatest length of any vector.
    pub columns: usize,
    longest: usize,
    registers: usize,
}

/// target ← base ± factor · source, on registers.
#[derive(Debug)]
struct Step {
    target: usize,
    length: usize,
    base: Option<usize>,
    subtract: bool,
    factor: Option<usize>,
    source: usize,
}

#[derive(Debug)]
struct Factor {
    row_lengths: Vec<u32>,
    /// The column and the slot of each entry.
    terms: Vec<(u32, Slot)>,
}

impl Factor {
    fn new(matrix: &Sparse, outputs: &mut Vec<Value>) -> Self {
        let rows = || (0..matrix.rows()).map(|i| matrix.row(i));
        let terms = rows().flatten().zip(outputs.len() as Slot..).map(|(entry, k)| (entry.0 as u32, k)).collect();
        outputs.extend(rows().flatten().map(|entry| entry.1));
        Self { row_lengths: rows().map(|row| row.len() as u32).collect(), terms }
    }

    #[inline(always)]
    fn rows(&self) -> impl Iterator<Item = &[(u32, Slot)]> {
        let mut rest = &self.terms[..];
        self.row_lengths.iter().map(move |&length| rest.split_off(..length as usize).unwrap_or_default())
    }
}

impl Plan {
    /// The plan for vectors of length `columns`. The entries that it needs are added to `outputs`, and it refers to
    /// their places there until [`read_from`](Self::read_from) tells their slots.
    pub fn new(chain: &Chain, columns: usize, outputs: &mut Vec<Value>) -> Self {
        let mut last_use = vec![0; chain.links.len() + 1];
        for (time, link) in chain.links.iter().enumerate() {
            link.base.into_iter().chain([link.source]).for_each(|vector| last_use[vector] = time);
        }
        let mut plan = Self { steps: Vec::new(), factors: Vec::new(), columns, longest: columns, registers: 1 };
        // The register and the length of each vector.
        let (mut vectors, mut free, mut numbers) = (vec![(0, columns)], Vec::new(), BTreeMap::new());
        for (time, link) in chain.links.iter().enumerate() {
            let factor = link.factor.as_ref().map(|matrix| {
                *numbers.entry(address(matrix)).or_insert_with(|| {
                    plan.factors.push(Factor::new(matrix, outputs));
                    plan.factors.len() - 1
                })
            });
            let (source, length) = vectors[link.source];
            let length = link.factor.as_ref().map_or(length, |matrix| matrix.rows());
            let (target, base) = (free.pop().unwrap_or(plan.registers), link.base.map(|base| vectors[base].0));
            plan.steps.push(Step { target, length, base, subtract: link.subtract, factor, source });
            (plan.registers, plan.longest) = (plan.registers.max(target + 1), plan.longest.max(length));
            vectors.push((target, length));
            let operands = link.base.filter(|&base| base != link.source).into_iter().chain([link.source]);
            free.extend(operands.filter(|&vector| last_use[vector] == time).map(|vector| vectors[vector].0));
        }
        plan
    }

    pub fn read_from(&mut self, slots: &[Slot]) {
        self.factors.iter_mut().flat_map(|factor| &mut factor.terms).for_each(|term| term.1 = slots[term.1 as usize]);
    }

    fn last(&self) -> &Step {
        &self.steps[self.steps.len() - 1]
    }

    pub fn rows(&self) -> usize {
        self.last().length
    }

    /// The complex multiplications and additions in one application.
    pub fn terms(&self) -> usize {
        self.steps.iter().map(|step| step.length + step.factor.map_or(0, |k| self.factors[k].terms.len())).sum()
    }

    /// The power of the matrix that takes about as long to apply as a vector of length `order` to orthogonalise.
    /// A power spreads the moduli apart, and so shortens the basis of Arnoldi's method.
    pub fn exponent(&self, order: usize) -> usize {
        (ORTHOGONALISING * order).div_ceil(self.terms()).min(MAX_EXPONENT)
    }

    /// The paths of a square matrix, found by applying it to sets of indices.
    pub fn paths(&self) -> Paths {
        let n = self.columns;
        let mut registers = vec![Vec::new(); self.registers];
        registers[0] = (0..n).map(|j| Indices::only(j, n)).collect();
        for step in &self.steps {
            let mut target = step.base.map_or(vec![Indices::none(n); step.length], |base| registers[base].clone());
            let source = &registers[step.source];
            match step.factor {
                None => target.iter_mut().zip(source).for_each(|(target, source)| target.include(source)),
                Some(k) => target.iter_mut().zip(self.factors[k].rows()).for_each(|(target, row)| {
                    row.iter().for_each(|&(column, _)| target.include(&source[column as usize]));
                }),
            }
            registers[step.target] = target;
        }
        Paths::of_rows(registers.swap_remove(self.last().target))
    }
}

/// The vectors on which plans work.
pub(super) struct Registers<R>(Vec<Vec<Complex<R>>>);

impl<R: Copy> Registers<R> {
    pub fn new<'a>(plans: impl IntoIterator<Item = &'a Plan>, zero: Complex<R>) -> Self {
        let (count, length) =
            plans.into_iter().fold((0, 0), |(a, b), plan| (plan.registers.max(a), plan.longest.max(b)));
        Self(vec![vec![zero; length]; count])
    }

    /// The input before [`apply`], and the result after it. It may be longer than either.
    #[inline(always)]
    pub fn vector(&mut self) -> &mut [Complex<R>] {
        &mut self.0[0]
    }
}

/// Multiplies the registers' vector by the matrix.
#[simd]
pub(super) fn apply<S: Simd, R: Lanes<S>>(simd: S, plan: &Plan, slots: &[Complex<R>], registers: &mut Registers<R>) {
    let (zero, registers) = (real(simd, 0.0), &mut registers.0);
    for step in &plan.steps {
        let mut target = std::mem::take(&mut registers[step.target]);
        let (base, source) = (step.base.map(|base| &registers[base][..]), &registers[step.source][..]);
        let mut rows = step.factor.map(|k| plan.factors[k].rows());
        for (i, target) in target[..step.length].iter_mut().enumerate() {
            let product = match rows.as_mut().and_then(Iterator::next) {
                None => source[i],
                Some(&[(column, slot)]) => slots[slot as usize] * source[column as usize],
                Some(row) => {
                    let mut sum = Products::new(zero);
                    for &(column, slot) in row {
                        sum.add(slots[slot as usize], source[column as usize]);
                    }
                    sum.total()
                }
            };
            let product = if step.subtract { -product } else { product };
            *target = if let Some(base) = base { base[i] + product } else { product };
        }
        registers[step.target] = target;
    }
    registers.swap(0, plan.last().target);
}
