//! From the arguments of an analysis to a study and its files.

use std::path::{Path, PathBuf};

use clap::ArgMatches;

use super::arguments::{BOUNDS, METHOD};
use super::console::Console;
use crate::command::text::{Assignment, Syntax};
use crate::command::{Command, Export, Options};
use crate::error::Keyed;
use crate::report::Format;
use crate::{Case, Error, Exported, FigureStyle, Result, Results, Study};

pub fn paths(matches: &ArgMatches, name: &str) -> Vec<PathBuf> {
    matches.get_many(name).into_iter().flatten().cloned().collect()
}

fn texts<'a>(matches: &'a ArgMatches, name: &str) -> impl Iterator<Item = &'a String> + use<'a> {
    matches.get_many(name).into_iter().flatten()
}

/// Sets the options that were given. Returns the words that a list of ranges has caught, and that are none.
fn fill(options: &mut dyn Options, matches: &ArgMatches) -> Result<Vec<PathBuf>> {
    let mut strays = Vec::new();
    for info in options.info() {
        let mut given: Vec<&str> = match info.value {
            "" => matches.get_flag(info.name).then_some("true").into_iter().collect(),
            _ => texts(matches, info.name).map(String::as_str).collect(),
        };
        if given.is_empty() {
            continue;
        } else if info.value == BOUNDS {
            strays.extend(given.extract_if(1.., |text| !text.contains("..")).map(PathBuf::from));
        }
        options.set(info.name, &given).transpose().within(format_args!("--{}", info.name.replace('_', "-")))?;
    }
    Ok(strays)
}

fn is_setting(word: &Path) -> bool {
    word.to_string_lossy().contains('=') && !word.exists() && Format::from_path(word).is_err()
}

/// The case among `words`, with the parameters among them and the method's options applied.
fn case(mut words: Vec<PathBuf>, matches: &ArgMatches, console: &Console) -> Result<Case> {
    let place = words.iter().position(|word| !is_setting(word));
    let place =
        place.ok_or_else(|| Error::input("name a built-in case or a case file; `lfa cases` lists the built-ins"))?;
    let case = Case::open(words.remove(place))?.with_progress(&console.progress);
    let settings = words.iter().map(|word| Assignment::<String>::parse(&word.to_string_lossy()));
    let settings = settings.collect::<Result<Vec<_>>>()?;
    let case = case.with_settings(settings.iter().map(|setting| (&setting.name, &setting.value)))?;
    let mut flags = METHOD.iter().flat_map(|info| texts(matches, info.name).map(|value| (info.name, value)));
    flags.try_fold(case, |case, (name, value)| {
        match settings.iter().any(|setting| setting.name == name) && !case.scope().defines(name) {
            true => Err(Error::input(format!("the option `{name}` is set twice"))),
            false => case.with_option(name, value),
        }
    })
}

pub fn analyse(mut command: Command, matches: &ArgMatches, seed: u64, console: &Console) -> Result<()> {
    let mut words = [paths(matches, "case"), fill(command.options(), matches)?].concat();
    // `-o` takes several files, so it also catches the case and the parameters that follow it.
    let mut files = paths(matches, "output");
    words.extend(files.extract_if(.., |word| is_setting(word)));
    if words.iter().all(|word| is_setting(word)) && files.len() > 1 {
        words.extend(files.pop());
    }
    if seed != 0 && !matches!(command, Command::Solve(_) | Command::Validate(_)) {
        console.warn("the option `seed` has no effect, as nothing in this command is random");
    }
    let mut style = FigureStyle::default();
    fill(&mut style, matches)?;
    let mut study =
        texts(matches, "title").fold(Study::new(command).figure(style).seed(seed).keep_going(), Study::title);
    for text in texts(matches, "each") {
        let each = Assignment::<Vec<String>>::parse(text).within("--each")?;
        study = study.each(&each.name, each.value);
    }
    show(&study.run_for(&case(words, matches, console)?, &files)?, &files, console)
}

/// Prints results and writes their files. They are printed even if a file cannot be written.
fn show(results: &Results, files: &[PathBuf], console: &Console) -> Result<()> {
    results.warnings().iter().for_each(|warning| console.warn(warning));
    let saved = results.save_all(files);
    console.print(&if console.json { format!("{:#}\n", results.json()?) } else { results.text()? })?;
    let saved = saved?;
    saved.warnings.iter().for_each(|warning| console.warn(warning));
    saved.files.iter().for_each(|path| console.note(&format!("wrote {}", path.display())));
    results.check()
}

pub fn export(matches: &ArgMatches, seed: u64, console: &Console) -> Result<()> {
    let mut export = Export::default();
    fill(&mut export, matches)?;
    let exported =
        export.write(&case(paths(matches, "case"), matches, console)?, &paths(matches, "output")[0], seed)?;
    show_export(&exported, console)
}

fn show_export(exported: &Exported, console: &Console) -> Result<()> {
    exported.warnings.iter().for_each(|warning| console.warn(warning));
    console.print_either(exported, &exported.text())
}

pub fn recompute(matches: &ArgMatches, console: &Console) -> Result<()> {
    let (file, outputs) = (&paths(matches, "file")[0], &paths(matches, "output"));
    match Exported::recompute(file, outputs, &console.progress)? {
        Some(exported) => show_export(&exported, console),
        None => show(&Results::recompute(file, &console.progress)?, outputs, console),
    }
}
