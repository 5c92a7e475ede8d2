//! Standard output for results, and standard error for progress and remarks.

use std::io::{ErrorKind, IsTerminal, Write, stderr, stdout};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use serde::Serialize;
use signal_hook::consts::{SIGINT, SIGTERM};

use crate::{Error, Progress, Result};

/// Work that is over sooner than this shows no progress, and work that is stopped has this long to end.
const PATIENCE: Duration = Duration::from_millis(500);
const TICK: Duration = Duration::from_millis(100);

pub struct Console {
    pub json: bool,
    pub progress: Progress,
    bar: ProgressBar,
    /// A slow reader may hold up the output for any time, and with it every use of the bar.
    is_printing: AtomicBool,
    coloured: bool,
}

impl Console {
    pub fn new(json: bool) -> Self {
        let bar = ProgressBar::with_draw_target(Some(1000), ProgressDrawTarget::hidden());
        if let Ok(style) = ProgressStyle::with_template("{spinner} {elapsed:>4} {bar:24} {percent:>3}% {wide_msg}") {
            bar.set_style(style);
        }
        let coloured = stderr().is_terminal() && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty());
        Self { json, progress: Progress::default(), bar, is_printing: AtomicBool::new(false), coloured }
    }

    /// Shows the progress of `work`, and lets Ctrl-C stop it.
    pub fn watching<T>(&self, work: impl FnOnce() -> T) -> T {
        let signal = Arc::new(AtomicUsize::new(0));
        for number in [SIGINT, SIGTERM] {
            // Where it cannot be caught, a signal ends the process at once.
            _ = signal_hook::flag::register_usize(number, Arc::clone(&signal), number as usize);
        }
        let (alive, ended) = channel::<()>();
        std::thread::scope(|scope| {
            scope.spawn(move || self.watch(&ended, &signal));
            let _alive = alive;
            work()
        })
    }

    fn watch(&self, ended: &Receiver<()>, signal: &AtomicUsize) {
        let (started, is_terminal) = (Instant::now(), stderr().is_terminal());
        while ended.recv_timeout(TICK) == Err(RecvTimeoutError::Timeout) && signal.load(Relaxed) == 0 {
            if is_terminal && started.elapsed() > PATIENCE && !self.is_printing.load(Relaxed) {
                if self.bar.is_hidden() {
                    self.bar.set_draw_target(ProgressDrawTarget::stderr());
                }
                self.bar.set_position((1000.0 * self.progress.fraction()) as u64);
                self.bar.tick();
            }
        }
        if !self.is_printing.load(Relaxed) {
            self.bar.finish_and_clear();
        }
        if let number @ 1.. = signal.load(Relaxed) {
            // The work gets a moment to remove its unfinished files. Dying of the signal stops a shell's loop too.
            self.progress.cancel();
            _ = ended.recv_timeout(PATIENCE);
            _ = signal_hook::low_level::emulate_default_handler(number as i32);
        }
    }

    /// Writes with the bar out of the way. Work that was stopped has nothing more to say.
    fn write(&self, mut stream: impl Write, text: &str) -> std::io::Result<()> {
        if self.progress.is_cancelled() {
            return Ok(());
        }
        self.is_printing.store(true, Relaxed);
        let written = self.bar.suspend(|| stream.write_all(text.as_bytes()).and_then(|()| stream.flush()));
        self.is_printing.store(false, Relaxed);
        written
    }

    /// Names the work that the bar is for.
    pub fn announce(&self, work: String) {
        self.bar.set_message(work);
    }

    /// A reader that has gone away wanted no more, which is no failure.
    pub fn print(&self, text: &str) -> Result<()> {
        match self.write(stdout(), text) {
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
        _ = self.write(stderr(), &format!("{text}\n"));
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
