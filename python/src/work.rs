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

fn raised(error: lfakit::Error) -> PyErr {
    match error.kind() {
        ErrorKind::Input => InputError::new_err(error.to_string()),
        _ => ComputationError::new_err(error.to_string()),
    }
}

/// Each call has its own threads, so that a process can be forked between calls.
pub fn detached<T: Send>(py: Python, work: impl FnOnce(&Progress) -> lfakit::Result<T> + Send) -> PyResult<T> {
    let pool = rayon::ThreadPoolBuilder::new().stack_size(8 << 20).build();
    let pool = pool.map_err(|error| ComputationError::new_err(format!("cannot start the threads: {error}")))?;
    let (progress, (sender, receiver)) = (&Progress::default(), channel());
    let receiver = Mutex::new(receiver);
    pool.in_place_scope(|scope| {
        scope.spawn(move |_| _ = sender.send(catch_unwind(AssertUnwindSafe(|| work(progress)))));
        let mut interruption = None;
        let outcome = loop {
            match py.detach(|| receiver.lock().unwrap_or_else(PoisonError::into_inner).recv_timeout(POLL)) {
                Err(RecvTimeoutError::Timeout) => {
                    if let Err(signal) = py.check_signals() {
                        progress.cancel();
                        interruption = Some(signal);
                    }
                }
                outcome => break outcome,
            }
        };
        match (interruption, outcome) {
            (Some(signal), _) => Err(signal),
            (None, Ok(Ok(result))) => result.map_err(raised),
            (None, _) => Err(ComputationError::new_err("an internal error in lfakit; please report it with the case")),
        }
    })
}
