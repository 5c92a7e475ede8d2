//! A long loop as one stage of the work: it shows how far it has come, and ends once the work is cancelled.

use crate::{Progress, Result};

/// How often a loop reports, at most. Its items may take nanoseconds each.
const REPORTS: usize = 256;
/// So many items are sorted in about a tenth of a second.
const SORTED_AT_ONCE: usize = 1 << 18;

pub(crate) struct Tally<'a> {
    progress: &'a Progress,
    /// The items from one report to the next.
    stride: usize,
    unreported: usize,
    items: usize,
}

impl<'a> Tally<'a> {
    pub fn new(progress: &'a Progress, items: usize) -> Self {
        progress.start(items);
        Self { progress, stride: items / REPORTS + 1, unreported: 0, items }
    }

    /// Sorts items, of which no two have the same key, and counts them. A long list is halved at its median first.
    pub fn sort<T, K: Ord>(&mut self, items: &mut [T], key: impl Fn(&T) -> K + Copy) -> Result<()> {
        self.progress.check()?;
        if items.len() <= SORTED_AT_ONCE || items.is_sorted_by_key(key) {
            items.sort_unstable_by_key(key);
            self.progress.advance(items.len());
            return Ok(());
        }
        let (lower, _, upper) = items.select_nth_unstable_by_key(items.len() / 2, key);
        self.sort(lower, key)?;
        self.sort(upper, key)
    }

    /// Counts one item, and fails if the work has been cancelled.
    #[inline]
    pub fn count(&mut self) -> Result<()> {
        self.unreported += 1;
        if self.unreported == self.stride {
            self.progress.advance(std::mem::take(&mut self.unreported));
        }
        self.progress.check()
    }
}

impl Drop for Tally<'_> {
    /// A loop that ends early has ended all the same.
    fn drop(&mut self) {
        self.progress.advance(self.items);
    }
}
