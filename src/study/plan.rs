//! A study spelled out as jobs, and their answers.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use serde_json::json;

use super::command::{Answer, Command, Setting, Text};
use super::doubts::share_excuses;
use super::request::Study;
use crate::case::{read_as_json, read_records};
use crate::error::Keyed;
use crate::{Case, Error, ErrorKind, Outcome, Result};

const MAX_JOBS: usize = 1000;

/// One run of a command.
#[derive(Clone, Debug)]
pub(crate) struct Job {
    pub case: Case,
    pub command: Command,
    pub seed: u64,
    /// The titles of the parts that it belongs to.
    pub part: String,
    /// The numbers of those parts, from the outermost.
    pub numbers: Vec<usize>,
    /// Its values from `each`.
    pub settings: Vec<Setting>,
    pub printed: Option<String>,
}

impl Job {
    pub fn new(case: Case, command: Command, seed: u64) -> Self {
        Self { case, command, seed, part: String::new(), numbers: Vec::new(), settings: Vec::new(), printed: None }
    }

    /// The jobs that the results in a file came from.
    pub fn recorded(path: &Path) -> Result<Vec<Self>> {
        let Some(mut records) = read_records(path)? else {
            Case::read(path)?;
            return Err(Error::input("this is a case, not a result in JSON").located(path.display()));
        };
        if records.iter().any(|record| record.inputs.command == "export") {
            let cause = "this records an export, which has files and no results; `lfa recompute` writes them again";
            return Err(Error::input(cause).located(path.display()));
        }
        // A sweep has a record for each value.
        records.dedup_by(|a, b| {
            a.inputs.command == "sweep" && (&a.inputs, &a.part, &a.each) == (&b.inputs, &b.part, &b.each)
        });
        let job = |record: &crate::case::Record| {
            let (case, inputs) = (record.case(path)?, &record.inputs);
            let command = read_as_json(&json!({ "command": inputs.command, "options": inputs.options }));
            Ok(Self {
                part: record.part.clone().unwrap_or_default(),
                settings: record
                    .each
                    .iter()
                    .map(|(name, value)| Setting::new(&case, name, &Text::from(value)))
                    .collect(),
                printed: record.printed.as_ref().map(|value| Text::from(value).0),
                ..Self::new(case, command.within(path.display())?, inputs.seed)
            })
        };
        records.iter().map(job).collect()
    }

    /// What tells its part from the others in a table: the title, or else the number.
    pub fn part_name(&self) -> Option<String> {
        let number = self.numbers.iter().map(usize::to_string).collect::<Vec<String>>().join("-");
        [self.part.clone(), number].into_iter().find(|name| !name.is_empty())
    }

    /// What it shares with the jobs that differ from it only in numbers.
    fn method_key(&self) -> (&str, &[usize], Vec<&str>) {
        let words = self.settings.iter().filter(|setting| !setting.is_number(&self.case));
        (&self.part, &self.numbers, words.map(|setting| setting.text.as_str()).collect())
    }

    fn answer(&self, is_alone: bool) -> Answer {
        let place = [self.part.clone(), Setting::listed(&self.settings)].into_iter().filter(|part| !part.is_empty());
        let answer = self.case.progress.check().and_then(|()| self.command.run(&self.case, self.seed));
        let mut answer = answer.within(place.collect::<Vec<String>>().join(", ")).unwrap_or_else(Answer::Failure);
        // Many solutions would not fit in memory, and what a diverging iteration leaves is none.
        if let Answer::Solution(solution) = &mut answer
            && (!is_alone || solution.outcome == Outcome::Diverged)
        {
            solution.fields = Vec::new();
        }
        answer
    }

    fn with_setting(&self, name: &str, value: &str) -> Result<Self> {
        let mut job = self.clone();
        let is_parameter = self.case.scope().defines(name);
        match (!is_parameter).then(|| job.command.options().set(name, &[value])).flatten() {
            Some(done) => done.key(name)?,
            None => job.case = self.case.with_setting(name, value)?,
        }
        job.settings.push(Setting::new(&job.case, name, value));
        Ok(job)
    }
}

impl Study {
    pub(crate) fn jobs(&self, case: &Case) -> Result<Vec<Job>> {
        let mut jobs = Vec::new();
        self.add_jobs(case, None, "", &[], &mut jobs)?;
        let lacks = |across: &String| jobs.iter().any(|job| job.settings.iter().all(|setting| setting.name != *across));
        if self.across.as_ref().is_some_and(lacks) {
            return Err(Error::input("across: must be a name that `each` has in every part"));
        }
        jobs.iter_mut().for_each(|job| job.seed = self.seed);
        Ok(jobs)
    }

    fn add_jobs(
        &self,
        case: &Case,
        command: Option<Command>,
        part: &str,
        each: &[(String, Vec<Text>)],
        jobs: &mut Vec<Job>,
    ) -> Result<()> {
        let parameters = self.parameters.0.iter().map(|(name, value)| (name, &**value));
        let case = case.with_all(parameters).within("parameters")?;
        let case = self
            .method
            .iter()
            .try_fold(case, |case, (option, value)| case.with_option(option, &**value))
            .within("method")?;
        let (command, each) = (self.own_command()?.or(command), [each, &self.each.0].concat());
        for (index, inner) in self.parts.iter().enumerate() {
            let place = format!("parts[{index}]");
            if inner.name.is_some()
                || inner.description.is_some()
                || inner.across.is_some()
                || inner.figure.is_some()
                || !self.printed.is_empty()
            {
                return Err(Error::input(
                    "`name`, `description`, `across` and `figure` go with the study, and `printed` with a part",
                ))
                .within(&place);
            }
            let first = jobs.len();
            let titles: Vec<&str> =
                [part, inner.title.as_deref().unwrap_or("")].into_iter().filter(|title| !title.is_empty()).collect();
            inner.add_jobs(&case, command.clone(), &titles.join(", "), &each, jobs).within(&place)?;
            jobs[first..].iter_mut().for_each(|job| job.numbers.insert(0, index + 1));
        }
        if !self.parts.is_empty() {
            return Ok(());
        }

        let command = command.ok_or_else(|| Error::input(r#"a study needs a command, such as "two-grid": {}"#))?;
        let count = each.iter().fold(1, |count: usize, (_, values)| count.saturating_mul(values.len()));
        if count == 0 || count.saturating_add(jobs.len()) > MAX_JOBS {
            return Err(Error::input(format!("each: a study has from 1 to {MAX_JOBS} combinations")));
        } else if ![0, count].contains(&self.printed.len()) {
            return Err(Error::input(format!("printed: has {} values for {count} combinations", self.printed.len())));
        }
        let mut own = vec![Job { part: part.into(), ..Job::new(case, command, 0) }];
        for (rank, (name, values)) in each.iter().enumerate() {
            if each[..rank].iter().any(|(other, _)| other == name) {
                return Err(Error::input(format!("each: `{name}` is listed twice")));
            }
            own = own
                .iter()
                .flat_map(|job| values.iter().map(|value| job.with_setting(name, value)))
                .collect::<Result<_>>()
                .within("each")?;
        }
        own.iter_mut().zip(&self.printed).for_each(|(job, printed)| job.printed = Some(printed.0.clone()));
        jobs.extend(own);
        Ok(())
    }
}

/// The answers in order, of which `workers` are computed at a time. The first failure ends the work, unless it
/// `keeps_going`.
pub(crate) fn answers(jobs: &[Job], workers: usize, keeps_going: bool) -> Result<Vec<Answer>> {
    let ends_all = |error: &&Error| !keeps_going || error.kind() == ErrorKind::Cancelled;
    let (next, answers) = (AtomicUsize::new(0), vec![OnceLock::new(); jobs.len()]);
    let work = || loop {
        let index = next.fetch_add(1, Relaxed);
        let Some(job) = jobs.get(index) else { break };
        let answer = answers[index].get_or_init(|| job.answer(jobs.len() == 1));
        if answer.failures().iter().any(|error| ends_all(&error)) {
            next.store(jobs.len(), Relaxed);
        }
    };
    rayon::scope(|scope| (0..workers).for_each(|_| scope.spawn(|_| work())));
    let mut answers: Vec<Answer> = answers.into_iter().filter_map(OnceLock::into_inner).collect();
    let mut by_method = BTreeMap::<_, Vec<_>>::new();
    for (job, answer) in jobs.iter().zip(&mut answers).filter(|(_, answer)| answer.failures().is_empty()) {
        by_method.entry(job.method_key()).or_default().push(answer.warning_lists());
    }
    by_method.into_values().for_each(share_excuses);
    let mut failures = answers.iter().flat_map(Answer::failures);
    let all_failed = answers.iter().all(|answer| matches!(answer, Answer::Failure(_)));
    match failures.clone().find(ends_all).or(failures.next().filter(|_| all_failed)) {
        Some(error) => Err(error.clone()),
        None => Ok(answers),
    }
}
