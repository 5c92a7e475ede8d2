//! A counter that a long computation advances, and that another thread may watch or cancel.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

use crate::{Error, Result};

/// How far the computations on a case have come, and the means to stop them. Clones share one state.
///
/// ```
/// use lfakit::{Case, ErrorKind, Progress};
///
/// let progress = Progress::default();
/// let case = Case::builtin("poisson-2d")?.with_progress(&progress);
/// progress.cancel(); // Usually from another thread.
/// assert_eq!(case.two_grid().unwrap_err().kind(), ErrorKind::Cancelled);
/// # Ok::<(), lfakit::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Progress {
    /// The steps that are done, and all steps.
    counts: Arc<[AtomicU64; 2]>,
    cancelled: Arc<AtomicBool>,
}

impl Progress {
    /// The share of the current stage that is done, from 0 to 1.
    pub fn fraction(&self) -> f64 {
        let [done, total] = self.counts.each_ref().map(|count| count.load(Relaxed));
        (done as f64 / total.max(1) as f64).min(1.0)
    }

    /// Makes the computations that report here stop soon with [`ErrorKind::Cancelled`](crate::ErrorKind), later ones
    /// too. To go on, give the case a new `Progress`.
    pub fn cancel(&self) {
        self.cancelled.store(true, Relaxed);
    }

    pub(crate) fn is_cancelled(&self) -> bool {
        self.cancelled.load(Relaxed)
    }

    /// Fails if the work has been cancelled.
    pub(crate) fn check(&self) -> Result<()> {
        if self.is_cancelled() { Err(Error::cancelled()) } else { Ok(()) }
    }

    /// For one part of the work: it is cancelled with the whole, but its steps do not show.
    pub(crate) fn silent(&self) -> Self {
        Self { counts: Arc::default(), cancelled: Arc::clone(&self.cancelled) }
    }

    /// For work of `total` steps that may be part of a longer stage. It shows unless such a stage is under way.
    pub(crate) fn substage(&self, total: usize) -> Self {
        let [done, under_way] = self.counts.each_ref().map(|count| count.load(Relaxed));
        let own = if done < under_way { self.silent() } else { self.clone() };
        own.start(total);
        own
    }

    pub(crate) fn start(&self, total: usize) {
        self.counts[0].store(0, Relaxed);
        self.counts[1].store(total as u64, Relaxed);
    }

    pub(crate) fn advance(&self, steps: usize) {
        self.counts[0].fetch_add(steps as u64, Relaxed);
    }
}
