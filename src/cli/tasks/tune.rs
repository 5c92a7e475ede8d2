//! `tune`.

use clap::Args;
use lfakit::{Case, Landscape, TuneOptions, Tuning};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_json::{Map as Object, Value, json};

use super::factor::{Objective, rounded};
use super::{Needs, Report, as_text, axis, summary, table};
use crate::cli::failure::{Failure, Result, Within};
use crate::cli::text::{Text, assignment, named_list, point, range, short, typeset_name};
use crate::report::figure::{ColourBar, Curves, Extremum, Map, MarkedPoint, Panel, Scale, Series, Style};
use crate::report::table::{Cell, Table};

const MAX_CHOICES: usize = 256;
/// The samples along each axis of the picture, over one parameter and over two.
const POINTS: [usize; 2] = [201, 41];

/// The options of `lfa tune`.
#[derive(Args, Clone, Debug, Default, Serialize, Deserialize, JsonSchema)]
#[serde(default, rename_all = "kebab-case", deny_unknown_fields)]
#[schemars(rename = "TuneOptions")]
pub struct Options {
    /// Up to six parameters with their bounds
    #[arg(long, value_name = "NAME=LO..HI", num_args = 1..)]
    vary: Vec<Text>,
    /// The factor to minimise [default: two-grid]
    #[arg(long, ignore_case = true)]
    objective: Option<Objective>,
    /// Minimise the worst factor over these values of a parameter or option
    #[arg(long, value_name = "NAME=A,B,…")]
    worst_over: Vec<Text>,
    /// Tune for each of these choices, such as pre=1,2 or smoother=jacobi,zebra, and rank them by factor per work
    #[arg(long, value_name = "NAME=A,B,…")]
    compare: Vec<Text>,
}

/// One combination of the values that are compared.
#[derive(Clone)]
struct Choice {
    case: Case,
    settings: Object<String, Value>,
}

impl Options {
    fn resolved(&self, case: &Case) -> Result<TuneOptions> {
        if self.vary.is_empty() && self.compare.is_empty() {
            return Err(Failure::input("there is nothing to tune: give `vary`, as in omega=0.5..1.5, or `compare`"));
        }
        let bounded = |text: &Text| {
            let (name, bounds) = assignment(text)?;
            range(case, bounds).within(name).map(|(low, high)| (name.to_owned(), low, high))
        };
        let mut options = TuneOptions::default();
        options.vary = self.vary.iter().map(bounded).collect::<Result<_>>().within("vary")?;
        options.worst_over =
            self.worst_over.iter().map(|text| named_list(text)).collect::<Result<_>>().within("worst-over")?;
        options.objective = self.objective.unwrap_or_default().resolved();
        Ok(options)
    }

    fn choices(&self, case: &Case) -> Result<Vec<Choice>> {
        let mut choices = vec![Choice { case: case.clone(), settings: Object::new() }];
        for text in &self.compare {
            let (name, values) = named_list(text)?;
            if choices.len() * values.len() > MAX_CHOICES {
                return Err(Failure::input(format!("the limit is {MAX_CHOICES} combinations")));
            }
            let extended = |choice: &Choice, value: &String| {
                let mut settings = choice.settings.clone();
                settings.insert(name.clone(), json!(value));
                Ok(Choice { case: choice.case.with_setting(&name, value)?, settings })
            };
            choices = choices
                .iter()
                .flat_map(|choice| values.iter().map(|value| extended(choice, value)))
                .collect::<Result<_>>()?;
        }
        Ok(choices)
    }

    pub fn run(&self, case: &Case, needs: Needs) -> Result<Report> {
        let options = self.resolved(case)?;
        let choices = self.choices(case).within("compare")?;
        let tune =
            |choice: &Choice| Ok((choice.clone(), choice.case.tune(&options).within(&listed(&choice.settings))?));
        let mut ranking = choices.iter().map(tune).collect::<Result<Vec<(Choice, Tuning)>>>()?;
        ranking.sort_by(|a, b| a.1.factor_per_work.total_cmp(&b.1.factor_per_work));
        let (choice, best) = &ranking[0];
        let name = self.objective.unwrap_or_default().name(&choice.case)?;

        let rows: Vec<Table> = ranking.iter().map(|(choice, tuning)| row(choice, tuning)).collect();
        let summary = Table {
            columns: rows[0].columns.clone(),
            rows: rows.into_iter().flat_map(|row| row.rows).collect(),
            ..Table::default()
        };
        let (mut record, mut text) = (json!(best), description(&name, best));
        if !self.compare.is_empty() {
            let labelled = |(choice, tuning): &(Choice, Tuning)| {
                let mut record = json!(tuning);
                record["choice"] = json!(choice.settings);
                record
            };
            (record["choice"], record["ranking"]) = (json!(choice.settings), ranking.iter().map(labelled).collect());
            text = format!("{}\nbest for its work: {}\n{text}", as_text(&summary)?, listed(&choice.settings));
        }
        let mut report = Report {
            record,
            text,
            headline: rounded(best.factor),
            summary,
            warnings: best.warnings.clone(),
            ..Report::default()
        };
        if (needs.figure || needs.data) && !options.vary.is_empty() {
            let landscape = choice.case.landscape(&options, best, POINTS[options.vary.len().min(2) - 1])?;
            report.data = Some(samples(&landscape));
            report.panels.push(panel(&name, &listed(&choice.settings), landscape, best));
        }
        Ok(report)
    }
}

fn plain(value: &Value) -> String {
    value.as_f64().map(short).or(value.as_str().map(String::from)).unwrap_or_default()
}

fn listed(settings: &Object<String, Value>) -> String {
    settings.iter().map(|(name, value)| format!("{name} = {}", plain(value))).collect::<Vec<String>>().join(", ")
}

fn row(choice: &Choice, tuning: &Tuning) -> Table {
    let cell = |value: &Value| value.as_f64().map_or_else(|| Cell::Text(plain(value)), Cell::Number);
    let settings = choice.settings.iter().chain(&tuning.parameters).map(|(name, value)| (name.as_str(), cell(value)));
    let figures = [("factor", tuning.factor), ("work", tuning.work), ("factor_per_work", tuning.factor_per_work)];
    summary(settings.chain(figures.map(|(name, value)| (name, Cell::Number(value)))))
}

fn description(name: &str, tuning: &Tuning) -> String {
    let mut text = format!("least {name}: {} at θ = {}\n", short(tuning.factor), point(&tuning.theta));
    if !tuning.worst_case.is_empty() {
        text += &format!("  in the worst case, {}\n", listed(&tuning.worst_case));
    }
    for (name, value) in &tuning.parameters {
        let [from, to] = [0, 1].map(|end| format!("{:.4}", tuning.plateau[name][end].as_f64().unwrap_or(f64::NAN)));
        let bound =
            if tuning.on_bound.contains(name) { "; it lies on a bound, so a wider range may do better" } else { "" };
        text += &format!("  {name} = {}; the factor stays within 5% from {from} to {to}{bound}\n", plain(value));
    }
    text + &format!(
        "  work: {} products with the operator; factor per unit of work: {}\n",
        short(tuning.work),
        short(tuning.factor_per_work)
    )
}

fn samples(landscape: &Landscape) -> Table {
    let length = landscape.axes[0].1.len();
    let row = |(sample, &factor): (usize, &f64)| {
        let values = landscape.axes.iter().zip([sample % length, sample / length]).map(|((_, values), k)| values[k]);
        values.chain([factor]).map(Cell::Number).collect()
    };
    let columns: Vec<&str> = landscape.axes.iter().map(|(name, _)| name.as_str()).chain(["factor"]).collect();
    table(&columns, landscape.factors.iter().enumerate().map(row))
}

fn panel(name: &str, title: &str, landscape: Landscape, tuning: &Tuning) -> Panel {
    let best = |name: &str| tuning.parameters[name].as_f64().unwrap_or(f64::NAN);
    let along = |name: &str| axis(typeset_name(name), Scale::Linear);
    let [(x_name, x), (y_name, y)] = &landscape.axes[..] else {
        let (x_name, x) = &landscape.axes[0];
        let label = format!("{} = {}", typeset_name(x_name), rounded(best(x_name)));
        return Panel::Curves(Curves {
            title: title.into(),
            x: along(x_name),
            y: axis(name, Scale::Linear),
            series: vec![Series {
                label: String::new(),
                points: x.iter().copied().zip(landscape.factors.iter().copied()).collect(),
                style: Style::Line,
            }],
            marked: Some(MarkedPoint { label, at: (best(x_name), tuning.factor) }),
            ..Curves::default()
        });
    };
    // Beyond 1 the method is of no use, and the colours are better spent below.
    let passes_one = tuning.factor < 1.0 && landscape.factors.iter().any(|&factor| factor > 1.0);
    Panel::Map(Map {
        title: title.into(),
        x: along(x_name),
        y: along(y_name),
        x_range: (x[0], x[x.len() - 1]),
        y_range: (y[0], y[y.len() - 1]),
        nx: x.len(),
        ny: y.len(),
        values: landscape.factors.clone(),
        colour: ColourBar {
            label: name.into(),
            range: passes_one.then_some(((tuning.factor * 10.0).floor() / 10.0, 1.0)),
            ..ColourBar::default()
        },
        extremum: Some(Extremum { label: "min".into(), at: (best(x_name), best(y_name)), value: tuning.factor }),
        ..Map::default()
    })
}
