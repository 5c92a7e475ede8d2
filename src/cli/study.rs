//! A study: one command, repeated over parts and lists of values.

use std::collections::BTreeMap;
use std::sync::Mutex;

use lfakit::Case;
use schemars::JsonSchema;
use serde::Deserialize;

use super::arguments::{MethodChoices, Target};
use super::failure::{Failure, Result, Within};
use super::results::Results;
use super::style::{FigureStyle, Look};
use super::tasks::{Needs, Report, Task, eigenvalues, factor, map, solve, sweep, symbol, tune, validate};
use super::text::{Pairs, Text, named_list, typeset_setting};

const MAX_JOBS: usize = 1000;

/// What `lfa run` computes and draws. It has one command, whose keys are that command's options.
#[derive(Clone, Debug, Default, Deserialize, JsonSchema)]
#[serde(default, rename_all = "kebab-case", deny_unknown_fields)]
pub struct Study {
    /// The name of its files, without an ending.
    pub name: Option<String>,
    /// The title of its figure and table; in a part, that part's label.
    pub title: Option<String>,
    /// A remark under its table and in the index.
    pub description: Option<String>,
    /// Parameters to change.
    #[schemars(with = "BTreeMap<String, Text>")]
    parameters: Pairs<Text>,
    /// Choices that replace the case's own.
    method: MethodChoices,
    /// Lists of values for parameters or options. The command runs for every combination, the last name fastest.
    #[schemars(with = "BTreeMap<String, Vec<Text>>")]
    each: Pairs<Vec<Text>>,
    /// Variations of this study, which take over its keys and share its figure and table.
    parts: Vec<Study>,
    /// Published values to set beside ours, one for each combination.
    printed: Vec<Text>,
    /// A name from `each` whose values become the table's columns.
    pub across: Option<String>,
    /// How its figure looks.
    figure: Option<FigureStyle>,
    symbol: Option<symbol::Options>,
    smoothing: Option<factor::SmoothingOptions>,
    two_grid: Option<factor::TwoGridOptions>,
    ellipticity: Option<factor::EllipticityOptions>,
    map: Option<map::Options>,
    eigenvalues: Option<eigenvalues::Options>,
    sweep: Option<sweep::Options>,
    validate: Option<validate::Options>,
    solve: Option<solve::Options>,
    tune: Option<tune::Options>,
    /// The command, if it came from the command line.
    #[serde(skip)]
    typed: Option<Task>,
}

/// One run of a command.
#[derive(Clone)]
pub struct Job {
    pub case: Case,
    pub task: Task,
    /// The titles of the parts that it belongs to.
    pub part: String,
    /// The numbers of those parts, from the outermost.
    pub numbers: Vec<usize>,
    /// Its values from `each`.
    pub settings: Vec<(String, String)>,
    pub printed: Option<String>,
}

impl Job {
    pub fn label(&self) -> String {
        let settings = self.settings.iter().map(|(name, value)| typeset_setting(name, value));
        Some(self.part.clone())
            .filter(|part| !part.is_empty())
            .into_iter()
            .chain(settings)
            .collect::<Vec<String>>()
            .join(", ")
    }

    /// What tells its part from the others in a table: the title, or else the number.
    pub fn part_name(&self) -> Option<String> {
        let number = self.numbers.iter().map(usize::to_string).collect::<Vec<String>>().join("-");
        [self.part.clone(), number].into_iter().find(|name| !name.is_empty())
    }

    fn with_setting(&self, name: &str, value: &str) -> Result<Self> {
        let mut job = self.clone();
        match self.task.with_option(name, value).filter(|_| !self.case.parameters().contains_key(name)) {
            Some(task) => job.task = task?,
            None => job.case = self.case.with_setting(name, value)?,
        }
        job.settings.push((name.into(), value.into()));
        Ok(job)
    }
}

/// A study's jobs, and the look of its figure.
pub struct Plan {
    pub jobs: Vec<Job>,
    pub look: Look,
}

impl Study {
    pub fn from_arguments(target: &Target, task: Task) -> Result<Self> {
        let list =
            |text: &String| named_list(text).map(|(name, values)| (name, values.into_iter().map(Text).collect()));
        let each = Pairs(target.each.iter().map(list).collect::<Result<_>>().within("--each")?);
        Ok(Self {
            title: target.title.clone(),
            figure: Some(target.figure.clone()),
            each,
            typed: Some(task),
            ..Self::default()
        })
    }

    /// What is computed for a case that has no studies.
    pub fn standard() -> Vec<Self> {
        let named = |name: &str, task: Task| Self { name: Some(name.into()), typed: Some(task), ..Self::default() };
        vec![
            named("smoothing", Task::Smoothing(Default::default())),
            named("two-grid", Task::TwoGrid(Default::default())),
            named("map", Task::Map(Default::default())),
        ]
    }

    fn own_task(&self) -> Result<Option<Task>> {
        let study = self.clone();
        let tasks = [
            study.typed,
            study.symbol.map(Task::Symbol),
            study.smoothing.map(Task::Smoothing),
            study.two_grid.map(Task::TwoGrid),
            study.ellipticity.map(Task::Ellipticity),
            study.map.map(Task::Map),
            study.eigenvalues.map(Task::Eigenvalues),
            study.sweep.map(Task::Sweep),
            study.validate.map(Task::Validate),
            study.solve.map(Task::Solve),
            study.tune.map(Task::Tune),
        ];
        let mut tasks = tasks.into_iter().flatten();
        match (tasks.next(), tasks.next()) {
            (_, Some(_)) => Err(Failure::input("a study has one command; for several, use `parts`")),
            (task, None) => Ok(task),
        }
    }

    pub fn plan(&self, case: &Case) -> Result<Plan> {
        let mut jobs = Vec::new();
        self.add_jobs(case, None, "", &[], &mut jobs)?;
        if self
            .across
            .as_ref()
            .is_some_and(|across| jobs.iter().any(|job| job.settings.iter().all(|(name, _)| name != across)))
        {
            return Err(Failure::input("across: must be a name that `each` has in every part"));
        }
        Ok(Plan { jobs, look: self.figure.clone().unwrap_or_default().checked(case)? })
    }

    fn add_jobs(
        &self,
        case: &Case,
        task: Option<Task>,
        part: &str,
        each: &[(String, Vec<Text>)],
        jobs: &mut Vec<Job>,
    ) -> Result<()> {
        let parameters = self.parameters.0.iter().map(|(name, value)| (name, &**value));
        let case = self.method.applied_to(case.with_all(parameters).within("parameters")?).within("method")?;
        let (task, each) = (self.own_task()?.or(task), [each, &self.each.0].concat());
        for (index, inner) in self.parts.iter().enumerate() {
            let place = format!("parts[{index}]");
            if inner.name.is_some()
                || inner.description.is_some()
                || inner.across.is_some()
                || inner.figure.is_some()
                || !self.printed.is_empty()
            {
                return Err(Failure::input(
                    "`name`, `description`, `across` and `figure` go with the study, and `printed` with a part",
                ))
                .within(&place);
            }
            let first = jobs.len();
            let titles: Vec<&str> =
                [part, inner.title.as_deref().unwrap_or("")].into_iter().filter(|title| !title.is_empty()).collect();
            inner.add_jobs(&case, task.clone(), &titles.join(", "), &each, jobs).within(&place)?;
            jobs[first..].iter_mut().for_each(|job| job.numbers.insert(0, index + 1));
        }
        if !self.parts.is_empty() {
            return Ok(());
        }

        let task = task.ok_or_else(|| Failure::input(r#"a study needs a command, such as "two-grid": {}"#))?;
        let count = each.iter().fold(1, |count: usize, (_, values)| count.saturating_mul(values.len()));
        if count == 0 || count.saturating_add(jobs.len()) > MAX_JOBS {
            return Err(Failure::input(format!("each: a study has from 1 to {MAX_JOBS} combinations")));
        } else if ![0, count].contains(&self.printed.len()) {
            return Err(Failure::input(format!("printed: has {} values for {count} combinations", self.printed.len())));
        }
        let mut own =
            vec![Job { case, task, part: part.into(), numbers: Vec::new(), settings: Vec::new(), printed: None }];
        for (rank, (name, values)) in each.iter().enumerate() {
            if each[..rank].iter().any(|(other, _)| other == name) {
                return Err(Failure::input(format!("each: `{name}` is listed twice")));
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

    pub fn compute<'a>(&'a self, plan: &'a Plan, needs: Needs, seed: u64) -> Result<Results<'a>> {
        let needs = Needs { alone: plan.jobs.len() == 1, ..needs };
        let run = |job: &Job| {
            job.task.run(&job.case, Needs { titled: !job.part.is_empty(), ..needs }, seed).within(&job.label())
        };
        // The cells of a table are many small jobs that do not use the threads well by themselves.
        let workers = if self.across.is_some() { rayon::current_num_threads() } else { 1 };
        let (queue, done) =
            (Mutex::new(plan.jobs.iter().enumerate()), Mutex::new(BTreeMap::<usize, Result<Report>>::new()));
        let work = || {
            while let Some((index, job)) = queue.lock().ok().and_then(|mut queue| queue.next()) {
                let report = run(job);
                if let (Err(_), Ok(mut queue)) = (&report, queue.lock()) {
                    queue.by_ref().for_each(drop);
                }
                done.lock().map(|mut done| done.insert(index, report)).ok();
            }
        };
        rayon::scope(|scope| (0..workers).for_each(|_| scope.spawn(|_| work())));
        let reports = done.into_inner().unwrap_or_default().into_values().collect::<Result<_>>()?;
        Ok(Results { study: self, plan, reports })
    }
}
