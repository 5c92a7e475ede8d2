//! What the places of a square matrix's zeros say about its inverse and its eigenvalues.

/// A set of indices below some bound.
#[derive(Clone, Debug, Default)]
pub(super) struct Indices(Vec<u64>);

impl Indices {
    pub fn none(bound: usize) -> Self {
        Self(vec![0; bound.div_ceil(64)])
    }

    pub fn only(index: usize, bound: usize) -> Self {
        let mut set = Self::none(bound);
        set.insert(index);
        set
    }

    fn insert(&mut self, index: usize) {
        self.0[index / 64] |= 1 << (index % 64);
    }

    fn contains(&self, index: usize) -> bool {
        self.0[index / 64] >> (index % 64) & 1 == 1
    }

    pub fn include(&mut self, other: &Self) {
        self.0.iter_mut().zip(&other.0).for_each(|(own, other)| *own |= other);
    }
}

/// Which indices lead to which along nonzero entries. The inverse is zero wherever there is no path.
pub(super) struct Paths {
    reaches: Vec<Indices>,
}

impl Paths {
    /// From the rows and columns of the entries.
    pub fn new(n: usize, places: impl Iterator<Item = (usize, usize)>) -> Self {
        let mut rows = vec![Indices::none(n); n];
        places.for_each(|(i, j)| rows[i].insert(j));
        Self::of_rows(rows)
    }

    /// From the columns of the entries in each row.
    pub fn of_rows(mut reaches: Vec<Indices>) -> Self {
        for via in 0..reaches.len() {
            let mut onward = std::mem::take(&mut reaches[via]);
            onward.insert(via);
            let others = reaches.iter_mut().enumerate().filter(|(i, row)| *i != via && row.contains(via));
            others.for_each(|(_, row)| row.include(&onward));
            reaches[via] = onward;
        }
        Self { reaches }
    }

    pub fn lead(&self, from: usize, to: usize) -> bool {
        self.reaches[from].contains(to)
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
