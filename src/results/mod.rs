//! The answers to a study, put together as one JSON value, text, table, figure or folder of files.

mod export;
mod files;
mod guard;
mod inputs;
mod labels;
#[cfg(feature = "draw")]
mod pictures;
mod run;
mod sheet;
mod tables;
mod views;

use std::path::{Path, PathBuf};

use serde_json::{Value, json};

pub use export::Exported;
pub use files::Saved;
pub use run::{Run, RunEvent, RunReport};

use crate::command::Answer;
use crate::report::ReportError;
use crate::study::plan::{Job, answers};
use crate::{Case, Error, Progress, Result, Study, Verdict};
use inputs::Inputs;
use views::Samples;

/// The answers to a [`Study`], with all that they were computed from.
#[derive(Clone, Debug)]
pub struct Results {
    study: Study,
    /// The case before any part or setting.
    #[cfg_attr(not(feature = "draw"), expect(dead_code))]
    case: Case,
    jobs: Vec<Job>,
    answers: Vec<Answer>,
    /// Once this is cancelled, no file is written. It is not the case's, so that what is computed can always be saved.
    saving: Progress,
}

/// A writer's error as the library's.
pub(crate) fn failure(error: ReportError) -> Error {
    if error.exit_status() == 2 { Error::input(error.to_string()) } else { Error::computation(error.to_string()) }
}

impl Study {
    /// Runs the study on a case.
    pub fn run(&self, case: &Case) -> Result<Results> {
        Results::compute(self, case, self.jobs(case)?)
    }
}

impl Case {
    /// The file that it was read from, which Python's copies of a case go on protecting.
    #[doc(hidden)]
    pub fn source(&mut self) -> &mut Option<PathBuf> {
        &mut self.source
    }

    /// Writes the [resolved](Case::resolved) case as a case file, but never over the file that it was read from.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        guard::Guard::of(&self.source).write(path.as_ref(), |out| Ok(writeln!(out, "{:#}", json!(self.resolved()))?))
    }
}

impl Results {
    fn compute(study: &Study, case: &Case, jobs: Vec<Job>) -> Result<Self> {
        #[cfg(feature = "draw")]
        pictures::Look::new(&study.figure.clone().unwrap_or_default(), case)?;
        // The cells of a table are many small jobs that do not use the threads well by themselves.
        let workers = if study.across.is_some() { rayon::current_num_threads() } else { 1 };
        let answers = answers(&jobs, workers, study.keeps_going)?;
        Ok(Self { study: study.clone(), case: case.clone(), jobs, answers, saving: Progress::default() })
    }

    /// Computes the results in a JSON file again, from that file alone.
    pub fn recompute(path: impl AsRef<Path>, progress: &Progress) -> Result<Self> {
        let mut jobs = Job::recorded(path.as_ref())?;
        jobs.iter_mut().for_each(|job| job.case = job.case.with_progress(progress));
        Self::compute(&Study::default().keep_going(), &jobs[0].case.clone(), jobs)
    }

    /// The same results, with `progress` for the work that is left: the landscape of a tuning, and saving.
    #[doc(hidden)]
    pub fn watched_by(&self, progress: &Progress) -> Self {
        let mut results = Self { saving: progress.clone(), ..self.clone() };
        for answer in &mut results.answers {
            if let Answer::Ranking(ranking) = answer {
                ranking[0].case = ranking[0].case.with_progress(progress);
            }
        }
        results
    }

    /// The JSON Schemas of the records, from which Python's classes are made. Their form may change with any release.
    #[doc(hidden)]
    pub fn schemas() -> Value {
        views::schemas()
    }

    /// One answer for each combination of parts and values, the last name fastest.
    pub fn answers(&self) -> &[Answer] {
        &self.answers
    }

    fn pairs(&self) -> impl Iterator<Item = (&Job, &Answer)> {
        self.jobs.iter().zip(&self.answers)
    }

    /// Whether the study is one job, written without `each` or `parts`.
    fn is_plain(&self) -> bool {
        matches!(&self.jobs[..], [job] if job.settings.is_empty() && job.part_name().is_none())
    }

    /// Reasons to doubt that the results are what was meant, each once.
    pub fn warnings(&self) -> Vec<String> {
        let mut warnings: Vec<&str> = self.answers.iter().flat_map(Answer::warnings).collect();
        let has_gaps = |answer: &Answer| matches!(answer, Answer::Curves(curves) if curves.iter().flat_map(|curve| &curve.factors).any(|factor| factor.unbounded));
        warnings.extend(
            self.answers
                .iter()
                .any(has_gaps)
                .then_some("the factor is unbounded at some values, which leave gaps in the curve"),
        );
        warnings.sort_unstable();
        warnings.dedup();
        warnings.into_iter().map(String::from).collect()
    }

    /// An error if a part of the study failed, if the matrices refute a prediction, or if a solve did not converge.
    pub fn check(&self) -> Result<()> {
        self.check_computations()?;
        self.answers.iter().try_for_each(|answer| match answer {
            Answer::Solution(solution) if !solution.converged => {
                Err(Error::computation(format!("the iteration {}", solution.ending())))
            }
            _ => Ok(()),
        })
    }

    fn check_computations(&self) -> Result<()> {
        let failures: Vec<&Error> = self.answers.iter().flat_map(Answer::failures).collect();
        if let Some(&first) = failures.first() {
            return Err(first.clone().adding(format!("{} failed; the other results are kept", failures.len())));
        }
        let disagrees =
            |answer: &Answer| matches!(answer, Answer::Validation(result) if result.verdict == Verdict::Disagrees);
        match self.answers.iter().any(disagrees) {
            true => Err(Error::computation("the matrices refute the prediction")),
            false => Ok(()),
        }
    }

    /// What `--json` prints: one object for a plain study, unless it is a sweep, and otherwise a list.
    pub fn json(&self) -> Result<Value> {
        self.json_with(Samples::All)
    }

    fn json_with(&self, samples: Samples) -> Result<Value> {
        let mut all = Vec::new();
        for (job, answer) in self.pairs() {
            let inputs = Inputs::of(job, answer)?;
            for (index, mut record) in answer.view().records(job, &inputs, samples)?.into_iter().enumerate() {
                if index == 0 && record.get("inputs").is_none() {
                    record["inputs"] = json!(inputs);
                }
                if let Some(part) = job.part_name() {
                    record["part"] = json!(part);
                }
                if let Some(printed) = job.printed.as_ref().filter(|_| !self.is_plain()) {
                    record["printed"] = printed.parse::<f64>().map_or(json!(printed), |number| json!(number));
                }
                if !self.is_plain() {
                    record["each"] =
                        job.settings.iter().map(|setting| (setting.name.clone(), setting.json())).collect();
                }
                all.push(record);
            }
        }
        let is_list = !self.is_plain() || matches!(self.answers[0], Answer::Curves(_) | Answer::Surface(_));
        Ok(if is_list { all.into() } else { all.remove(0) })
    }

    /// What it takes to compute the results again.
    fn provenance(&self) -> Result<Value> {
        let inputs = self.pairs().map(|(job, answer)| Inputs::of(job, answer)).collect::<Result<Vec<Inputs>>>()?;
        Ok(if let [only] = &inputs[..] { json!(only) } else { json!(inputs) })
    }

    /// What the command prints: the results, and then the method that they are for.
    pub fn text(&self) -> Result<String> {
        let mut text = if self.is_plain()
            || self.answers.iter().any(|answer| matches!(answer, Answer::Symbol(_) | Answer::Surface(_)))
        {
            let heading =
                |job: &Job| job.settings.iter().map(|s| format!("{} = {}\n", s.name, s.text)).collect::<String>();
            self.pairs().map(|(job, answer)| heading(job) + &answer.view().text(job)).collect()
        } else {
            sheet::as_text(&self.table())
        };
        let computed = || self.pairs().filter(|(_, answer)| !matches!(answer, Answer::Failure(_)));
        let evaluated = computed().map(|(job, answer)| Ok(Inputs::of(job, answer)?.summary));
        let (evaluated, mut methods) = (evaluated.collect::<Result<Vec<String>>>()?, Vec::new());
        // Formulas keep a table of many weights to one line.
        let differ = evaluated.iter().any(|summary| *summary != evaluated[0]);
        for ((job, answer), summary) in computed().zip(evaluated) {
            let is_varied = differ && !matches!(answer, Answer::Solution(_) | Answer::Ranking(_));
            let summary = if is_varied { job.case.summary(None, crate::case::Formulas::AsTyped)? } else { summary };
            sheet::place_of(&mut methods, summary);
        }
        text.extend(methods.iter().map(|summary| format!("method: {summary}\n")));
        Ok(text)
    }
}
