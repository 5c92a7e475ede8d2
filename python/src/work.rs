//! Runs the library's work beside the interpreter: without its lock, open to Ctrl-C, and with panics contained.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use lfakit::{ErrorKind, Progress};
use pyo3::exceptions::{PyRuntimeError, PyValueError};
use pyo3::prelude::*;

pyo3::create_exception!(
    lfakit,
    InputError,
    PyValueError,
    "The input is malformed, makes no sense, or is past a limit."
);
pyo3::create_exception!(lfakit, ComputationError, PyRuntimeError, "The input was accepted, but gave no result.");

/// How often signals are looked at.
const POLL: Duration = Duration::from_millis(50);
const GRACE: Duration = Duration::from_millis(500);

fn raised(error: lfakit::Error) -> PyErr {
    match error.kind() {
        ErrorKind::Input => InputError::new_err(error.to_string()),
        _ => ComputationError::new_err(error.to_string()),
    }
}

/// Does `work`, and reports its progress to `lfakit._progress`. Ctrl-C, or an exception from there, cancels it.
pub fn detached<T: Send + 'static>(
    py: Python,
    work: impl FnOnce(&Progress) -> lfakit::Result<T> + Send + 'static,
) -> PyResult<T> {
    detached_with(py, GRACE, work)
}

/// Cancelled work is waited for during `grace`. A step that takes longer, such as one dense factorisation, ends on
/// its own threads. Each call has its own, so that a process can be forked between calls.
pub fn detached_with<T: Send + 'static>(
    py: Python,
    grace: Duration,
    work: impl FnOnce(&Progress) -> lfakit::Result<T> + Send + 'static,
) -> PyResult<T> {
    let pool = rayon::ThreadPoolBuilder::new().stack_size(8 << 20).build();
    let pool = pool.map_err(|error| ComputationError::new_err(format!("cannot start the threads: {error}")))?;
    let (progress, (sender, receiver)) = (Progress::default(), channel());
    let watched = progress.clone();
    pool.spawn(move || _ = sender.send(catch_unwind(AssertUnwindSafe(|| work(&watched)))));

    let receiver = Mutex::new(receiver);
    let wait = |time| py.detach(|| receiver.lock().unwrap_or_else(PoisonError::into_inner).recv_timeout(time));
    let mut outcome = wait(POLL);
    if let Err(RecvTimeoutError::Timeout) = outcome {
        let mut watch = || -> PyResult<()> {
            let watcher = py.import("lfakit._progress")?.call_method0("Watcher")?;
            let mut interruption = Ok(());
            while interruption.is_ok() && matches!(outcome, Err(RecvTimeoutError::Timeout)) {
                interruption = watcher.call_method1("update", (progress.fraction(),)).and_then(|_| py.check_signals());
                outcome = wait(POLL);
            }
            interruption.and(watcher.call_method0("close").map(drop))
        };
        if let Err(interruption) = watch() {
            progress.cancel();
            _ = wait(grace);
            return Err(interruption);
        }
    }
    match outcome {
        Ok(Ok(result)) => result.map_err(raised),
        _ => Err(ComputationError::new_err("an internal error in lfakit; please report it with the case")),
    }
}
