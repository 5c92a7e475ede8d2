//! A counter that a long computation advances and another thread may watch.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

/// How far the computations on a case have come. Clones share one count.
#[derive(Clone, Debug, Default)]
pub struct Progress(Arc<[AtomicU64; 2]>);

impl Progress {
    /// The share of the current stage that is done, from 0 to 1.
    pub fn fraction(&self) -> f64 {
        let [done, total] = self.0.each_ref().map(|count| count.load(Relaxed));
        (done as f64 / total.max(1) as f64).min(1.0)
    }

    pub(crate) fn start(&self, total: usize) {
        self.0[0].store(0, Relaxed);
        self.0[1].store(total as u64, Relaxed);
    }

    pub(crate) fn advance(&self, steps: usize) {
        self.0[0].fetch_add(steps as u64, Relaxed);
    }
}
