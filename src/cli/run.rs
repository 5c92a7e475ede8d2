//! `lfa run`: every study of some cases, and an index of the results.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::time::Instant;

use lfakit::Case;
use serde_json::json;

use super::collections::{Found, find};
use super::console::Console;
use super::failure::{Failure, Result, Within};
use super::files::Outputs;
use super::study::Study;
use super::tasks::Needs;
use crate::report::index::{self, Index, Item, Section};
use crate::report::write_atomically;

/// Longer tables are left to their files.
const MAX_INDEX_ROWS: usize = 60;

struct Run<'a> {
    output: &'a Path,
    seed: u64,
    console: &'a Console,
    /// The folders and file stems that are taken, in lower case, each with what took it.
    claims: HashMap<String, String>,
    written: Vec<PathBuf>,
    failures: Vec<(String, Failure)>,
}

pub fn run(paths: &[PathBuf], output: &Path, seed: u64, console: &Console) -> Result<()> {
    let mut run = Run { output, seed, console, claims: HashMap::new(), written: Vec::new(), failures: Vec::new() };
    let mut cases: Vec<Found> = Vec::new();
    for found in paths.iter().flat_map(|path| find(path, output)) {
        if cases.iter().all(|other| other.origin != found.origin) {
            cases.push(found);
        }
    }
    let sections: Vec<Section> = cases.into_iter().filter_map(|found| run.case(found)).collect();

    // A run that produced nothing leaves the index of the earlier results alone.
    if !run.written.is_empty() {
        let failures = run
            .failures
            .iter()
            .map(|(name, failure)| index::Failure { name: name.clone(), message: failure.message.clone() });
        let description = format!(
            "Computed by lfakit {}. Each JSON file records its parameters and sampling.",
            env!("CARGO_PKG_VERSION")
        );
        let index =
            Index { title: "Local Fourier analysis".into(), description, sections, failures: failures.collect() };
        let path = output.join("index.html");
        match write_atomically(&path, |out| index.write_html(out)) {
            Ok(()) => run.written.push(path),
            Err(error) => run.failures.push(("index.html".into(), error.into())),
        }
    }
    let paths: Vec<String> = run.written.iter().map(|path| path.display().to_string()).collect();
    let failures: Vec<_> =
        run.failures.iter().map(|(name, failure)| json!({ "name": name, "error": failure.message })).collect();
    console.print(&match console.json {
        true => format!("{:#}\n", json!({ "files": paths, "failures": failures })),
        false => paths.last().map_or(String::new(), |last| format!("wrote {} files; see {last}\n", paths.len())),
    })?;
    let listed: String =
        run.failures.iter().map(|(name, failure)| format!("\n  {name}: {}", failure.message)).collect();
    match run.failures.iter().map(|(_, failure)| failure.status).max() {
        Some(status) => Err(Failure { status, message: format!("{} failed:{listed}", run.failures.len()) }),
        None => Ok(()),
    }
}

impl Run<'_> {
    fn case(&mut self, Found { name, origin, case }: Found) -> Option<Section> {
        let prepare = |case: Case| {
            let studies: Vec<Study> = case.studies()?;
            self.claim("", &name, &origin)?;
            Ok((
                case.with_progress(&self.console.progress),
                if studies.is_empty() { Study::standard() } else { studies },
            ))
        };
        let (case, studies) =
            case.and_then(prepare).map_err(|failure| self.failures.push((name.clone(), failure))).ok()?;
        let mut section =
            Section { title: case.title().into(), description: case.description().into(), items: Vec::new() };
        for (index, study) in studies.iter().enumerate() {
            let (place, stem) =
                (format!("studies[{index}]"), study.name.clone().unwrap_or(format!("study-{}", index + 1)));
            let (label, started) = (format!("{name}/{stem}"), Instant::now());
            self.console.announce(label.clone());
            let done =
                self.claim(&name, &stem, &place).and_then(|()| self.study(&case, study, &name, &stem, &mut section));
            let state =
                if done.is_ok() { format!("{:.1} s", started.elapsed().as_secs_f64()) } else { "failed".into() };
            self.console.note(&format!("{}: {state}", label.escape_debug()));
            self.failures.extend(done.within(&place).err().map(|failure| (label, failure)));
        }
        Some(section)
    }

    /// Reserves a name within a folder of the output. Some file systems do not tell letter cases apart.
    fn claim(&mut self, folder: &str, name: &str, claimant: &str) -> Result<()> {
        let is_plain = |c: char| !c.is_control() && !r#"/\:*?"<>|"#.contains(c);
        if name.is_empty()
            || name.len() > 200
            || name.starts_with('.')
            || name.ends_with(['.', ' '])
            || !name.chars().all(is_plain)
        {
            return Err(Failure::input(format!(
                "{name:?} cannot name a file in the output folder: it must not be empty or long, begin or end with a dot, or hold any of / \\ : * ? \" < > |"
            )));
        }
        match self.claims.insert(format!("{folder}/{name}").to_lowercase(), claimant.into()) {
            Some(other) => {
                Err(Failure::input(format!("the name `{name}` is taken by {other}, whose files it would overwrite")))
            }
            None => Ok(()),
        }
    }

    fn study(&mut self, case: &Case, study: &Study, folder: &str, stem: &str, section: &mut Section) -> Result<()> {
        let plan = study.plan(case)?;
        let outputs = Outputs::all(&self.output.join(folder), stem, &plan, study.across.is_some());
        // The samples of a map go to its CSV file only.
        let results = study.compute(&plan, Needs { values: false, ..outputs.needs() }, self.seed)?;
        results.warnings().iter().for_each(|warning| self.console.warn(&format!("{folder}/{stem}: {warning}")));
        let written = outputs.write(&results, false)?;
        let files: Vec<PathBuf> =
            written.iter().filter_map(|path| Some(Path::new(folder).join(path.file_name()?))).collect();
        let mut table = results.table();
        table.title.clear();
        table.notes.retain(|note| Some(note) != study.description.as_ref());
        section.items.push(Item {
            title: study.title.clone().unwrap_or(stem.into()),
            description: study.description.clone().unwrap_or_default(),
            image: files.iter().find(|path| path.extension().is_some_and(|ending| ending == "png")).cloned(),
            table: Some(table).filter(|table| table.rows.len() <= MAX_INDEX_ROWS),
            files,
        });
        self.written.extend(written);
        results.shortfall(false).map_or(Ok(()), |cause| Err(Failure::computation(cause)))
    }
}
