//! A finished trace: what its outputs do not need is dropped, and the rest shares as few slots as it can.

use std::ops::Range;

use super::complex::Coefficient;
use super::double::Wide;
use super::matrix::Matrix;
use super::trace::{INPUTS, Id, Operation, Trace};

/// A place in the machine's memory.
pub(super) type Slot = u32;

#[derive(Debug)]
pub(super) enum Instruction {
    /// The terms are the next ones in the program's lists.
    Sum { result: Slot, constant: Coefficient, real_multiples: u32, multiples: u32, added: u32, subtracted: u32 },
    /// Any other operation, with slots for its operands.
    Other { results: Vec<Slot>, operation: Box<Operation> },
}

#[derive(Debug, Default)]
pub(crate) struct Program {
    pub(super) instructions: Vec<Instruction>,
    pub(super) real_multiples: Vec<(Wide, Slot)>,
    pub(super) multiples: Vec<(Coefficient, Slot)>,
    pub(super) products: Vec<[Slot; 2]>,
    pub(super) slots: usize,
    /// The entries of the output matrices, one after the other, by rows.
    pub(super) outputs: Vec<Slot>,
    /// The order and the entries of each output whose eigenvalues are wanted.
    pub(super) blocks: Vec<(usize, Range<usize>)>,
    /// The numbers that the largest dense operation works on.
    pub(super) scratch: usize,
}

impl Program {
    /// The program that gives every entry of `matrix`.
    pub fn for_entries(trace: Trace, matrix: &Matrix) -> Self {
        Self::new(trace, std::slice::from_ref(matrix))
    }

    /// The program that gives the eigenvalues of a square `matrix`, from the diagonal blocks of its block
    /// triangular form. That is faster, and exact where the whole matrix would be defective.
    pub fn for_eigenvalues(trace: Trace, matrix: &Matrix) -> Self {
        let blocks: Vec<Matrix> = matrix.paths().blocks().iter().map(|block| matrix.principal(block)).collect();
        let mut program = Self::new(trace, &blocks);
        let mut start = 0;
        for block in blocks {
            program.blocks.push((block.rows, start..start + block.entries.len()));
            program.scratch = program.scratch.max(3 * block.entries.len());
            start += block.entries.len();
        }
        program
    }

    fn new(mut trace: Trace, matrices: &[Matrix]) -> Self {
        let outputs: Vec<Id> = matrices.iter().flat_map(|m| &m.entries).map(|&entry| trace.stored(entry)).collect();
        let (needed, last_use) = liveness(&mut trace, &outputs);
        let mut program = Self { slots: INPUTS as usize, ..Self::default() };
        let mut slot_of: Vec<Slot> = (0..trace.len()).collect();
        let mut free: Vec<Slot> = Vec::new();
        let mut released = vec![false; slot_of.len()];
        for (time, (first, mut operation)) in trace.operations.into_iter().enumerate() {
            let results = first as usize..(first + operation.results()) as usize;
            if !needed[time] {
                continue;
            }
            // Every instruction reads all its operands before it writes, so its results may take their slots.
            operation.visit_operands(|operand| {
                let id = *operand as usize;
                *operand = slot_of[id];
                if last_use[id] == Some(time) && !std::mem::replace(&mut released[id], true) {
                    free.push(slot_of[id]);
                }
            });
            for slot in &mut slot_of[results.clone()] {
                *slot = free.pop().unwrap_or(program.slots as Slot);
                program.slots = program.slots.max(*slot as usize + 1);
            }
            free.extend(results.clone().filter(|&id| last_use[id].is_none()).map(|id| slot_of[id]));
            program.push(operation, &slot_of[results]);
        }
        program.outputs = outputs.iter().map(|&id| slot_of[id as usize]).collect();
        program
    }

    fn push(&mut self, operation: Operation, results: &[Slot]) {
        let Operation::Sum(sum) = operation else {
            self.scratch = self.scratch.max(match &operation {
                Operation::Inverse { n, .. } => 2 * n * n,
                Operation::Product { entries, .. } => entries.len() + results.len(),
                _ => 0,
            });
            self.instructions.push(Instruction::Other { results: results.to_vec(), operation: Box::new(operation) });
            return;
        };
        let before = self.real_multiples.len();
        self.real_multiples.extend(sum.multiples.iter().filter(|(c, _)| c.is_real()).map(|&(c, slot)| (c.re, slot)));
        self.multiples.extend(sum.multiples.iter().filter(|(c, _)| !c.is_real()));
        self.products.extend(sum.added.iter().chain(&sum.subtracted));
        let real_multiples = (self.real_multiples.len() - before) as u32;
        self.instructions.push(Instruction::Sum {
            result: results[0],
            constant: sum.constant,
            real_multiples,
            multiples: sum.multiples.len() as u32 - real_multiples,
            added: sum.added.len() as u32,
            subtracted: sum.subtracted.len() as u32,
        });
    }

    pub fn output_count(&self) -> usize {
        self.outputs.len()
    }

    /// Real floating-point operations for one frequency, without the eigenvalues.
    pub fn operations(&self) -> usize {
        let dense = self.instructions.iter().map(|instruction| match instruction {
            Instruction::Other { operation, .. } => match **operation {
                Operation::Inverse { n, .. } => 12 * n * n * n,
                Operation::Product { rows, columns, ref entries } => {
                    8 * rows * columns * entries.len() / (rows + columns)
                }
                _ => 0,
            },
            Instruction::Sum { .. } => 0,
        });
        4 * self.real_multiples.len() + 8 * (self.multiples.len() + self.products.len()) + dense.sum::<usize>()
    }

    /// Roughly the real operations for one frequency, eigenvalues included.
    pub fn cost(&self) -> usize {
        self.operations() + self.blocks.iter().map(|(n, _)| 60 * n * n * n).sum::<usize>()
    }
}

/// Which operations are needed, and for each value the last of those that reads it.
fn liveness(trace: &mut Trace, outputs: &[Id]) -> (Vec<bool>, Vec<Option<usize>>) {
    let mut needed = vec![false; trace.operations.len()];
    let mut last_use = vec![None; trace.len() as usize];
    for &id in outputs {
        last_use[id as usize] = Some(usize::MAX);
    }
    for (time, (first, operation)) in trace.operations.iter_mut().enumerate().rev() {
        needed[time] = match operation {
            // An inverse that no output depends on may be singular.
            Operation::Watch(terms) => terms.iter().any(|&(_, id)| last_use[id as usize].is_some()),
            _ => (*first..*first + operation.results()).any(|id| last_use[id as usize].is_some()),
        };
        if needed[time] {
            operation.visit_operands(|id| _ = last_use[*id as usize].get_or_insert(time));
        }
    }
    (needed, last_use)
}
