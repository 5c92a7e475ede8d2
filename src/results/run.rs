//! Every study of some cases, written to a folder with an index.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::time::Instant;

use serde_json::{Value, json};

use super::Results;
use super::files::Outputs;
use super::guard::Guard;
use super::views::Samples;
use crate::error::Keyed;
use crate::report::index::{self, Index, Item, Section};
use crate::study::collections::{Found, find};
use crate::{Case, Error, Progress, Result, Study};

/// Longer tables are left to their files.
const MAX_INDEX_ROWS: usize = 60;

/// What `lfa run` does.
///
/// ```
/// # let folder = tempfile::tempdir().unwrap();
/// let report = lfakit::Run::new(["poisson-1d"], folder.path()).start(|_| {});
/// assert!(report.failures.is_empty() && folder.path().join("index.html").exists());
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Run {
    /// Case files, folders of them, built-in cases, or the collections `paper`, `extended` and `gallery`.
    pub paths: Vec<PathBuf>,
    /// The folder to write to.
    pub output: PathBuf,
    /// The seed of all that is random.
    pub seed: u64,
    /// Whether a map's CSV file has every sample at full precision, in place of 65 a side to six digits.
    pub all_samples: bool,
    /// For watching and cancelling.
    pub progress: Progress,
}

/// What happens during a [`Run`]. A study is named `case/study`.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum RunEvent<'a> {
    /// A study begins.
    Started(&'a str),
    /// It has ended: after so many seconds, or with a failure.
    Ended(&'a str, Option<f64>),
    /// A reason to doubt one of its results.
    Warning(&'a str),
}

/// What a [`Run`] came to. A failing study does not stop the others.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct RunReport {
    /// The files that were written, and last the index.
    pub files: Vec<PathBuf>,
    /// The cases and studies that failed.
    pub failures: Vec<(String, Error)>,
    /// The warnings, each after its study's name.
    pub warnings: Vec<String>,
}

struct Runner<'a> {
    run: &'a Run,
    observe: &'a dyn Fn(RunEvent),
    guard: Guard,
    /// The folders and file stems that are taken, in lower case, each with what took it.
    claims: HashMap<String, String>,
    report: RunReport,
}

impl Run {
    /// A run of these cases into the folder `output`.
    pub fn new(paths: impl IntoIterator<Item = impl Into<PathBuf>>, output: impl Into<PathBuf>) -> Self {
        let paths = paths.into_iter().map(Into::into).collect();
        Self { paths, output: output.into(), seed: 0, all_samples: false, progress: Progress::default() }
    }

    /// Computes and writes everything, and tells `observe` as it goes.
    pub fn start(&self, observe: impl Fn(RunEvent)) -> RunReport {
        let mut cases: Vec<Found> = Vec::new();
        for found in self.paths.iter().flat_map(|path| find(path, &self.output)) {
            if cases.iter().all(|other| other.origin != found.origin) {
                cases.push(found);
            }
        }
        let guard = Guard::of(cases.iter().flat_map(|found| &found.path));
        let mut runner =
            Runner { run: self, observe: &observe, guard, claims: HashMap::new(), report: RunReport::default() };
        let sections: Vec<Section> = cases.into_iter().filter_map(|found| runner.case(found)).collect();
        // A run that produced nothing leaves the index of the earlier results alone.
        if !runner.report.files.is_empty() {
            runner.write_index(sections);
        }
        runner.report
    }
}

impl RunReport {
    /// What `lfa run --json` prints.
    pub fn json(&self) -> Value {
        let files: Vec<String> = self.files.iter().map(|path| path.display().to_string()).collect();
        let failures: Value =
            self.failures.iter().map(|(name, error)| json!({ "name": name, "error": error.to_string() })).collect();
        json!({ "files": files, "failures": failures, "warnings": self.warnings })
    }
}

impl Runner<'_> {
    fn write_index(&mut self, sections: Vec<Section>) {
        let failure =
            |(name, error): &(String, Error)| index::Failure { name: name.clone(), message: error.to_string() };
        let description =
            "Computed by lfakit. Each JSON file holds the version and all that it was computed from.".into();
        let failures = self.report.failures.iter().map(failure).collect();
        let index = Index { title: "Local Fourier analysis".into(), description, sections, failures };
        let path = self.run.output.join(index::FILE_NAME);
        match self.guard.write(&path, |out| index.write_html(out, &self.run.output)) {
            Ok(()) => self.report.files.push(path),
            Err(error) => self.report.failures.push((index::FILE_NAME.into(), error)),
        }
    }

    fn case(&mut self, Found { name, origin, case, .. }: Found) -> Option<Section> {
        let prepare = |case: Case| {
            let studies = Study::all_of(&case)?;
            self.claim("", &name, &origin)?;
            Ok((case.with_progress(&self.run.progress), studies))
        };
        let (case, studies) =
            case.and_then(prepare).map_err(|error| self.report.failures.push((name.clone(), error))).ok()?;
        let mut section = Section {
            folder: name.clone(),
            title: case.title().into(),
            description: case.description().into(),
            items: Vec::new(),
        };
        for (index, study) in studies.into_iter().enumerate() {
            let (place, stem) =
                (format!("studies[{index}]"), study.name.clone().unwrap_or(format!("study-{}", index + 1)));
            let (label, started, study) =
                (format!("{name}/{stem}"), Instant::now(), study.seed(self.run.seed).keep_going());
            (self.observe)(RunEvent::Started(&label));
            let done =
                self.claim(&name, &stem, &place).and_then(|()| self.study(&case, &study, &name, &stem, &mut section));
            (self.observe)(RunEvent::Ended(&label, done.is_ok().then(|| started.elapsed().as_secs_f64())));
            self.report.failures.extend(done.within(&place).err().map(|error| (label, error)));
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
            return Err(Error::input(format!(
                "{name:?} cannot name a file in the output folder: it must not be empty or long, begin or end with a dot, or hold any of / \\ : * ? \" < > |"
            )));
        }
        match self.claims.insert(format!("{folder}/{name}").to_lowercase(), claimant.into()) {
            Some(other) => {
                Err(Error::input(format!("the name `{name}` is taken by {other}, whose files it would overwrite")))
            }
            None => Ok(()),
        }
    }

    fn study(&mut self, case: &Case, study: &Study, folder: &str, stem: &str, section: &mut Section) -> Result<()> {
        self.run.progress.check()?;
        let jobs = study.jobs(case)?;
        let outputs = Outputs::all(&self.run.output.join(folder), stem, study, &jobs, self.guard.clone())?;
        let results = Results::compute(study, case, jobs)?;
        let saved = outputs.write(&results, if self.run.all_samples { Samples::All } else { Samples::Few })?;
        let warnings = [results.warnings(), saved.warnings].concat();
        for warning in warnings.iter().map(|warning| format!("{folder}/{stem}: {warning}")) {
            (self.observe)(RunEvent::Warning(&warning));
            self.report.warnings.push(warning);
        }
        let files: Vec<PathBuf> =
            saved.files.iter().filter_map(|path| Some(Path::new(folder).join(path.file_name()?))).collect();
        let mut table = results.table();
        table.title.clear();
        table.notes.retain(|note| Some(note) != study.description.as_ref());
        section.items.push(Item {
            title: study.title.clone().unwrap_or(stem.into()),
            description: study.description.clone().unwrap_or_default(),
            image: files.iter().find(|path| path.extension().is_some_and(|ending| ending == "png")).cloned(),
            table: Some(table).filter(|table| table.rows.len() <= MAX_INDEX_ROWS),
            files,
            warnings,
        });
        self.report.files.extend(saved.files);
        // In a table, a solve that fails is a result too.
        results.check_computations()
    }
}
