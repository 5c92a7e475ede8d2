//! A rigorous trace, handed over to be run in another arithmetic.

use super::matrix::Matrix;
use super::pattern::Paths;
use super::program::liveness;
use super::trace::{Id, Operation, Trace};

/// The operations that the eigenvalues of a matrix need.
pub(crate) struct Recording {
    /// Each with the first of its results.
    pub operations: Vec<(Id, Operation)>,
    /// How many results there are, with the three inputs exp(iθₐ).
    pub results: usize,
    /// The entries of each diagonal block of the block triangular form, by rows.
    pub blocks: Vec<Vec<Id>>,
}

impl Recording {
    pub fn for_eigenvalues(mut trace: Trace, matrix: &Matrix) -> Self {
        let entries = matrix.given_entries();
        let mut stored =
            |block: &Vec<usize>| entries.part(block, block).into_iter().map(|entry| trace.stored(entry)).collect();
        let blocks: Vec<Vec<Id>> = Paths::new(matrix.rows, entries.places()).blocks().iter().map(&mut stored).collect();
        trace.operations.retain(|(_, operation)| !matches!(operation, Operation::Watch(_)));
        let ((needed, _), results) = (liveness(&mut trace, &blocks.concat()), trace.len() as usize);
        let operations = trace.operations.into_iter().zip(needed).filter(|pair| pair.1).map(|pair| pair.0).collect();
        Self { operations, results, blocks }
    }
}
