//! What the places of a square matrix's zeros say about its inverse and its eigenvalues.

/// Which indices lead to which along nonzero entries. The inverse is zero wherever there is no path.
pub(super) struct Paths {
    reaches: Vec<Vec<bool>>,
}

impl Paths {
    pub fn new(n: usize, linked: impl Fn(usize, usize) -> bool) -> Self {
        let mut reaches: Vec<Vec<bool>> = (0..n).map(|i| (0..n).map(|j| i == j || linked(i, j)).collect()).collect();
        for via in 0..n {
            let onward = reaches[via].clone();
            for row in reaches.iter_mut().filter(|row| row[via]) {
                row.iter_mut().zip(&onward).for_each(|(reached, onward)| *reached |= onward);
            }
        }
        Self { reaches }
    }

    pub fn lead(&self, from: usize, to: usize) -> bool {
        self.reaches[from][to]
    }

    /// The sets of indices that all lead to each other: the diagonal blocks of the block triangular form.
    pub fn blocks(&self) -> Vec<Vec<usize>> {
        let mut blocks: Vec<Vec<usize>> = Vec::new();
        for i in 0..self.reaches.len() {
            match blocks.iter_mut().find(|block| self.lead(i, block[0]) && self.lead(block[0], i)) {
                Some(block) => block.push(i),
                None => blocks.push(vec![i]),
            }
        }
        blocks
    }
}
