//! Standard output for results, and standard error for progress and remarks.

use std::io::{ErrorKind, IsTerminal, Write, stderr, stdout};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use serde::Serialize;

use crate::{Error, Progress, Result};

/// Work that is over sooner than this shows no progress.
const PATIENCE: Duration = Duration::from_millis(500);

pub struct Console {
    pub json: bool,
    pub progress: Progress,
    bar: ProgressBar,
    coloured: bool,
}

impl Console {
    pub fn new(json: bool) -> Self {
        let bar = ProgressBar::with_draw_target(Some(1000), ProgressDrawTarget::hidden());
        if let Ok(style) = ProgressStyle::with_template("{spinner} {elapsed:>4} {bar:24} {percent:>3}% {wide_msg}") {
            bar.set_style(style);
        }
        let coloured = stderr().is_terminal() && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty());
        Self { json, progress: Progress::default(), bar, coloured }
    }

    pub fn while_showing_progress<T>(&self, work: impl FnOnce() -> T) -> T {
        if !stderr().is_terminal() {
            return work();
        }
        let ((alive, ended), started) = (channel::<()>(), Instant::now());
        let result = std::thread::scope(|scope| {
            scope.spawn(move || {
                while ended.recv_timeout(Duration::from_millis(100)) == Err(RecvTimeoutError::Timeout) {
                    if self.bar.is_hidden() && started.elapsed() > PATIENCE {
                        self.bar.set_draw_target(ProgressDrawTarget::stderr());
                    }
                    self.bar.set_position((1000.0 * self.progress.fraction()) as u64);
                    self.bar.tick();
                }
            });
            let _alive = alive;
            work()
        });
        self.bar.finish_and_clear();
        result
    }

    /// Names the work that the bar is for.
    pub fn announce(&self, work: String) {
        self.bar.set_message(work);
    }

    /// A reader that has gone away wanted no more, which is no failure.
    pub fn print(&self, text: &str) -> Result<()> {
        match self.bar.suspend(|| stdout().write_all(text.as_bytes()).and_then(|()| stdout().flush())) {
            Err(error) if error.kind() != ErrorKind::BrokenPipe => {
                Err(Error::computation(format!("cannot write the result: {error}")))
            }
            _ => Ok(()),
        }
    }

    /// The value if JSON is wanted, and otherwise the text.
    pub fn print_either(&self, value: &impl Serialize, text: &str) -> Result<()> {
        if !self.json {
            return self.print(text);
        }
        let json =
            serde_json::to_string_pretty(value).map_err(|error| Error::input(format!("cannot write JSON: {error}")))?;
        self.print(&(json + "\n"))
    }

    pub fn note(&self, text: &str) {
        // There is nowhere left to report a failure of standard error.
        _ = self.bar.suspend(|| writeln!(stderr(), "{text}"));
    }

    pub fn warn(&self, text: &str) {
        self.labelled("warning", 33, text);
    }

    pub fn error(&self, text: &str) {
        self.labelled("error", 31, text);
    }

    fn labelled(&self, label: &str, colour: u8, text: &str) {
        let text: String = text.chars().filter(|&c| c == '\n' || !c.is_control()).collect();
        self.note(&if self.coloured {
            format!("\x1b[1;{colour}m{label}:\x1b[0m {text}")
        } else {
            format!("{label}: {text}")
        });
    }
}
