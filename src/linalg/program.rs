//! A finished trace: what its outputs do not need is dropped, and the rest shares as few slots as it can.

use super::chain::Chain;
use super::complex::Coefficient;
use super::double::Wide;
use super::matrix::{Matrix, SMALL};
use super::pattern::Paths;
use super::plan::{Plan, Slot};
use super::trace::{INPUTS, Id, Operation, Trace, Value};
use crate::Progress;

/// The usual length of an Arnoldi iteration.
const STEPS: usize = 20;

pub(super) enum Instruction {
    /// The terms are the next ones in the program's lists.
    Sum { result: Slot, constant: Coefficient, real_multiples: u32, multiples: u32, added: u32, subtracted: u32 },
    /// Any other operation, with slots for its operands.
    Other { results: Vec<Slot>, operation: Box<Operation> },
}

#[derive(Default)]
pub(crate) struct Program {
    pub(super) instructions: Vec<Instruction>,
    pub(super) real_multiples: Vec<(Wide, Slot)>,
    pub(super) multiples: Vec<(Coefficient, Slot)>,
    pub(super) products: Vec<[Slot; 2]>,
    pub(super) slots: usize,
    /// The entries of the matrix, or of one of its blocks after the other, by rows.
    pub(super) outputs: Vec<Slot>,
    /// For a matrix that is applied to vectors instead: its plan, and for eigenvalues that of its transpose.
    pub(super) plans: Vec<Plan>,
    /// The indices of each diagonal block whose eigenvalues are wanted.
    pub(super) blocks: Vec<Vec<usize>>,
    /// The numbers that the largest inverse works on.
    pub(super) scratch: usize,
    /// Once this is cancelled, long loops end early and the results mean nothing.
    pub progress: Progress,
}

impl Program {
    /// The program that gives every entry of `matrix`.
    pub fn for_entries(trace: Trace, matrix: &Matrix) -> Self {
        let all = |count: usize| Vec::from_iter(0..count);
        match matrix.entries() {
            Some(entries) => Self::new(trace, &entries.part(&all(matrix.rows), &all(matrix.columns))),
            None => Self::applying(trace, &[matrix.chain()], matrix.columns),
        }
    }

    /// The program that gives the eigenvalues of a square `matrix`, from the diagonal blocks of its block
    /// triangular form. That is faster, and exact where the whole matrix would be defective.
    pub fn for_eigenvalues(trace: Trace, matrix: &Matrix) -> Self {
        if let Some(entries) = matrix.entries() {
            let blocks = Paths::new(matrix.rows, entries.places()).blocks();
            if blocks.iter().all(|block| block.len() <= SMALL) {
                let outputs: Vec<Value> = blocks.iter().flat_map(|block| entries.part(block, block)).collect();
                return Self { blocks, ..Self::new(trace, &outputs) };
            }
        }
        let program = Self::for_mode(trace, matrix);
        Self { blocks: program.plans[0].paths().blocks(), ..program }
    }

    /// The program that gives the dominant eigenvector of a square `matrix`.
    pub fn for_mode(trace: Trace, matrix: &Matrix) -> Self {
        let chain = matrix.chain();
        let transpose = chain.transposed(|value| value);
        Self { blocks: vec![(0..matrix.rows).collect()], ..Self::applying(trace, &[chain, transpose], matrix.rows) }
    }

    fn applying(trace: Trace, chains: &[Chain], columns: usize) -> Self {
        let mut entries = Vec::new();
        let mut plans: Vec<Plan> = chains.iter().map(|chain| Plan::new(chain, columns, &mut entries)).collect();
        let program = Self::new(trace, &entries);
        plans.iter_mut().for_each(|plan| plan.read_from(&program.outputs));
        Self { plans, outputs: Vec::new(), ..program }
    }

    fn new(mut trace: Trace, outputs: &[Value]) -> Self {
        let outputs: Vec<Id> = outputs.iter().map(|&entry| trace.stored(entry)).collect();
        let (needed, last_use) = liveness(&mut trace, &outputs);
        let mut program = Self { slots: INPUTS as usize, progress: trace.progress.clone(), ..Self::default() };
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
            if let Operation::Inverse { n, .. } = operation {
                self.scratch = self.scratch.max(2 * n * n);
            }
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
        self.plans.first().map_or(self.outputs.len(), |plan| plan.rows() * plan.columns)
    }

    /// Whether it divides by anything that depends on θ.
    pub fn inverts(&self) -> bool {
        let divides = |operation: &Operation| matches!(operation, Operation::Reciprocal(_) | Operation::Inverse { .. });
        self.instructions.iter().any(|step| matches!(step, Instruction::Other { operation, .. } if divides(operation)))
    }

    /// The order of the largest block.
    pub fn largest_block(&self) -> usize {
        self.blocks.iter().map(Vec::len).max().unwrap_or(0)
    }

    /// Roughly the real operations for one frequency, with the radius or with `all` eigenvalues.
    pub fn cost(&self, all: bool) -> usize {
        let inverse = |instruction: &Instruction| match instruction {
            Instruction::Other { operation, .. } if let Operation::Inverse { n, .. } = **operation => 12 * n * n * n,
            _ => 0,
        };
        let application = self.plans.first().map_or(0, |plan| 8 * plan.terms());
        let eigenvalues = |n: usize| match all || n <= SMALL {
            true => n * application + 60 * n * n * n,
            false => STEPS * (self.plans[0].exponent(n) * application + 16 * STEPS * n + 100 * STEPS * STEPS),
        };
        let entries = if self.blocks.is_empty() { self.plans.iter().map(|plan| plan.columns).sum() } else { 0 };
        4 * self.real_multiples.len()
            + 8 * (self.multiples.len() + self.products.len())
            + self.instructions.iter().map(inverse).sum::<usize>()
            + entries * application
            + self.blocks.iter().map(|block| eigenvalues(block.len())).sum::<usize>()
    }
}

/// Which operations are needed, and for each value the last of those that reads it.
pub(super) fn liveness(trace: &mut Trace, outputs: &[Id]) -> (Vec<bool>, Vec<Option<usize>>) {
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
