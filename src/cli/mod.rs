//! Arguments, progress and exit status.
//!
//! A command line and an entry of a case's `studies` are two ways to write a [`Study`], and share all the rest.

mod arguments;
mod collections;
mod console;
mod export;
mod failure;
mod files;
mod results;
mod run;
mod starter;
mod study;
mod style;
mod tasks;
mod text;

use std::path::PathBuf;
use std::process::ExitCode;

use clap::{CommandFactory, Parser};

use arguments::{Arguments, Command, Target};
use console::Console;
use failure::{Failure, Result};
use files::Outputs;
use study::Study;
use tasks::{Needs, Task};

const MAX_THREADS: usize = 1024;

pub fn main() -> ExitCode {
    let arguments = Arguments::parse();
    let console = Console::new(arguments.json);
    match console.while_showing_progress(|| in_pool(arguments, &console)) {
        Ok(()) => ExitCode::SUCCESS,
        Err(failure) => {
            console.error(&failure.message);
            ExitCode::from(failure.status)
        }
    }
}

fn in_pool(arguments: Arguments, console: &Console) -> Result<()> {
    if arguments.threads.is_some_and(|threads| !(1..=MAX_THREADS).contains(&threads)) {
        return Err(Failure::input(format!("--threads must be from 1 to {MAX_THREADS}")));
    }
    let pool = rayon::ThreadPoolBuilder::new().num_threads(arguments.threads.unwrap_or(0)).stack_size(8 << 20).build();
    let pool = pool.map_err(|error| Failure::computation(format!("cannot start the threads: {error}")))?;
    pool.install(|| dispatch(arguments.command, arguments.seed, console))
}

fn dispatch(command: Command, seed: u64, console: &Console) -> Result<()> {
    let study = |target: Target, task: Task| one_study(target, task, seed, console);
    match command {
        Command::Run { paths, output } => run::run(&paths, &output, seed, console),
        Command::Symbol { target, options } => study(target, Task::Symbol(options)),
        Command::Smoothing { target, options } => study(target, Task::Smoothing(options)),
        Command::TwoGrid { target, options } => study(target, Task::TwoGrid(options)),
        Command::Ellipticity { target, options } => study(target, Task::Ellipticity(options)),
        Command::Map { target, options } => study(target, Task::Map(options)),
        Command::Eigenvalues { target, options } => study(target, Task::Eigenvalues(options)),
        Command::Sweep { target, options } => study(target, Task::Sweep(options)),
        Command::Validate { target, options } => study(target, Task::Validate(options)),
        Command::Solve { target, options } => study(target, Task::Solve(options)),
        Command::Tune { target, options } => study(target, Task::Tune(options)),
        Command::Export(options) => export::export(&options, seed, console),
        Command::Cases => starter::list_cases(console),
        Command::New { file, output, from } => starter::new_case(file.or(output).as_deref(), &from, console),
        Command::Schema => console.print(&format!("{:#}\n", starter::schema())),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "lfa", &mut script);
            console.print(&String::from_utf8_lossy(&script))
        }
    }
}

fn one_study(mut target: Target, task: Task, seed: u64, console: &Console) -> Result<()> {
    // `-o` takes several files, so it also catches the parameters that follow it.
    let is_parameter =
        |path: &PathBuf| path.to_string_lossy().contains('=') && crate::report::Format::from_path(path).is_err();
    let parameters = target.output.extract_if(.., |path| is_parameter(path));
    target.case.parameters.extend(parameters.map(|path| path.to_string_lossy().into_owned()));

    if matches!(task, Task::Solve(_)) {
        target.case.warn_of_mesh_width(console);
    }
    let study = Study::from_arguments(&target, task)?;
    let plan = study.plan(&target.case.load()?.with_progress(&console.progress))?;
    let outputs = Outputs::chosen(&target.output, &plan)?;
    let needs = Needs { values: console.json || outputs.needs().values, ..outputs.needs() };
    let results = study.compute(&plan, needs, seed)?;
    results.warnings().iter().for_each(|warning| console.warn(warning));
    let written = outputs.write(&results, true);
    console.print(&if console.json { format!("{:#}\n", results.json()) } else { results.text()? })?;
    written?.iter().for_each(|path| console.note(&format!("wrote {}", path.display())));
    results.shortfall(true).map_or(Ok(()), |cause| Err(Failure::computation(cause)))
}
