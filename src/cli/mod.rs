//! The `lfa` command: arguments, progress and exit status.

mod analysis;
mod arguments;
mod console;
mod starter;

use std::ffi::OsString;

use clap::ArgMatches;
use clap::error::{ContextKind, ContextValue};

use crate::command::text::Syntax;
use crate::{Error, ErrorKind, Result, Run, RunEvent, Study};
use analysis::paths;
pub use arguments::help;
use console::Console;

const MAX_THREADS: usize = 1024;

/// Runs a command line that begins with the program's name, and returns the exit status.
pub fn main(words: Vec<OsString>) -> u8 {
    let matches =
        match arguments::command_line(|name| words.iter().any(|word| word == name)).try_get_matches_from(&words) {
            Ok(matches) => matches,
            Err(mut error) => {
                add_tip(&mut error, &words);
                _ = error.print();
                return if error.use_stderr() { 2 } else { 0 };
            }
        };
    let console = Console::new(matches.get_flag("json"));
    console.watching(|| in_pool(&matches, &console)).map_or_else(
        |error| {
            console.error(&error.to_string());
            if error.kind() == ErrorKind::Input { 2 } else { 1 }
        },
        |()| 0,
    )
}

/// An unknown option is most often a parameter.
fn add_tip(error: &mut clap::Error, words: &[OsString]) {
    if let (clap::error::ErrorKind::UnknownArgument, Some(ContextValue::String(flag))) =
        (error.kind(), error.get(ContextKind::InvalidArg))
        && let Some(name) = flag.strip_prefix("--")
    {
        let mut rest =
            words.iter().map(|word| word.to_string_lossy()).skip_while(|word| !word.starts_with(flag.as_str()));
        let value = rest.next().and_then(|word| word.split_once('=').map(|(_, value)| value.to_owned()));
        let value = value.or(rest.next().filter(|word| !word.starts_with("--")).map(String::from));
        let tip = format!("to set a parameter, write `{name}={}`", value.as_deref().unwrap_or("VALUE"));
        error.insert(ContextKind::Suggested, ContextValue::StyledStrs(vec![tip.into()]));
    }
}

fn in_pool(matches: &ArgMatches, console: &Console) -> Result<()> {
    let threads = match matches.get_one::<String>("threads").map(|text| usize::parse(text)) {
        None => 0,
        Some(Ok(threads @ 1..=MAX_THREADS)) => threads,
        Some(_) => return Err(Error::input(format!("--threads must be from 1 to {MAX_THREADS}"))),
    };
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).stack_size(8 << 20).build();
    let pool = pool.map_err(|error| Error::computation(format!("cannot start the threads: {error}")))?;
    pool.install(|| dispatch(matches, console))
}

fn dispatch(matches: &ArgMatches, console: &Console) -> Result<()> {
    let seed = matches.get_one("seed").copied().unwrap_or(0);
    let Some((name, matches)) = matches.subcommand() else { return Ok(()) };
    match (name, arguments::analysis(name)) {
        (_, Some(command)) => analysis::analyse(command, matches, seed, console),
        ("run", _) => run(matches, seed, console),
        ("export", _) => analysis::export(matches, seed, console),
        ("recompute", _) => analysis::recompute(matches, console),
        ("cases", _) => starter::list_cases(console),
        ("new", _) => {
            let from = matches.get_one::<String>("from").map_or("", String::as_str);
            starter::new_case([paths(matches, "file"), paths(matches, "output")].concat().first(), from, console)
        }
        ("schema", _) => console.print(&format!("{:#}\n", Study::schema())),
        _ => {
            let mut script = Vec::new();
            if let Some(&shell) = matches.get_one::<clap_complete::Shell>("shell") {
                clap_complete::generate(shell, &mut arguments::command_line(|_| true), "lfa", &mut script);
            }
            console.print(&String::from_utf8_lossy(&script))
        }
    }
}

fn run(matches: &ArgMatches, seed: u64, console: &Console) -> Result<()> {
    let (all_samples, progress) = (matches.get_flag("all_samples"), console.progress.clone());
    let run = Run { seed, all_samples, progress, ..Run::new(paths(matches, "paths"), &paths(matches, "output")[0]) };
    let report = run.start(|event| match event {
        RunEvent::Started(study) => console.announce(study.into()),
        RunEvent::Ended(study, seconds) => {
            console.note(&format!(
                "{}: {}",
                study.escape_debug(),
                seconds.map_or("failed".into(), |s| format!("{s:.1} s"))
            ));
        }
        RunEvent::Warning(warning) => console.warn(warning),
    });
    let summary =
        report.files.last().map(|last| format!("wrote {} files; see {}\n", report.files.len(), last.display()));
    console.print_either(&report.json(), &summary.unwrap_or_default())?;
    let listed: String = report.failures.iter().map(|(name, error)| format!("\n  {name}: {error}")).collect();
    let cause = format!("{} failed:{listed}", report.failures.len());
    match report.failures.iter().map(|(_, error)| error.kind() == ErrorKind::Input).max() {
        Some(true) => Err(Error::input(cause)),
        Some(false) => Err(Error::computation(cause)),
        None => Ok(()),
    }
}
