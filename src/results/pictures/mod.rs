//! Answers as the panels of a figure.

mod frequencies;
mod look;
mod parameters;
mod sketch;
mod solution;

use serde_json::{Map, Value, json};

pub(super) use look::Look;

use super::labels::{factor_name, label};
use super::{Results, failure};
use crate::case::read_value;
use crate::command::{Answer, Command, Setting};
use crate::report::figure::{Axis, Contours, Figure, Panel, Scale};
use crate::study::plan::Job;
use crate::{Error, FigureStyle, Result};

fn axis(label: impl Into<String>, scale: Scale) -> Axis {
    Axis { label: label.into(), scale }
}

fn log_if(log: bool) -> Scale {
    if log { Scale::Log } else { Scale::Linear }
}

fn panels(job: &Job, answer: &Answer) -> Result<Vec<Panel>> {
    Ok(match (&job.command, answer) {
        (Command::Map(command), Answer::Map(map)) => vec![frequencies::of_map(job, command, map)?],
        (Command::Sweep(command), Answer::Curves(curves)) => {
            vec![parameters::of_sweep(&factor_name(job, &job.case), command, &command.axes(&job.case)?[0], curves)]
        }
        (Command::Sweep(command), Answer::Surface(surface)) => {
            vec![parameters::of_surface(&factor_name(job, &job.case), command, surface)]
        }
        (_, Answer::Spectrum(spectrum)) => vec![frequencies::of_spectrum(spectrum)],
        (_, Answer::Validation(validation)) => vec![solution::of_validation(validation)],
        (_, Answer::Sketch(sketch)) => sketch.scene.panels(),
        (_, Answer::Solution(solution)) => solution::of_solution(solution),
        (_, Answer::Ranking(ranking)) => {
            let (name, title) = (factor_name(job, &ranking[0].case), Setting::listed(&ranking[0].choice));
            let panel = |landscape| parameters::of_landscape(&name, &title, landscape, &ranking[0].tuning);
            ranking[0].landscape()?.map(panel).into_iter().collect()
        }
        _ => Vec::new(),
    })
}

impl Results {
    pub(super) fn figure(&self, style: &FigureStyle) -> Result<Option<Figure>> {
        let look = Look::new(style, &self.case)?;
        let labelled =
            self.pairs().map(|(job, answer)| Ok((label(job), panels(job, answer)?))).collect::<Result<Vec<_>>>()?;
        let panels =
            labelled.iter().flat_map(|(label, panels)| panels.iter().map(move |panel| (label.as_str(), panel)));
        Ok(Some(look.figure(self.study.title.as_deref(), panels)).filter(|figure| !figure.panels.is_empty()))
    }

    /// The figure as data, for the Python package to draw, and warnings. `changes` is a JSON object with keys of the
    /// style that replace the study's. The form of the data may change with any release.
    #[doc(hidden)]
    pub fn panels(&self, changes: &str) -> Result<(Value, Vec<String>)> {
        let mut style = json!(self.study.figure.clone().unwrap_or_default());
        let changes: Map<String, Value> =
            serde_json::from_str(changes).map_err(|error| Error::input(error.to_string()))?;
        changes.into_iter().for_each(|(key, value)| style[key.replace('_', "-")] = value);
        let style: FigureStyle = read_value(&style.to_string())?;
        let Some(figure) = self.figure(&style)? else { return Ok((Value::Null, Vec::new())) };
        figure.check().map_err(failure)?;
        Ok((json!(figure), self.idle_style(&style, &figure)))
    }

    /// Warnings of the options that the figure has no use for.
    pub(super) fn idle_style(&self, style: &FigureStyle, figure: &Figure) -> Vec<String> {
        let maps = figure.panels.iter().filter(|panel| matches!(panel, Panel::Map(_))).count();
        let has_axes = figure.panels.iter().any(|panel| !matches!(panel, Panel::Diagram(_)));
        let is_single = figure.panels.len() == 1;
        let idle = [
            ("palette", style.palette.is_some() && maps == 0, "has no map"),
            ("palette", style.palette.is_some() && maps > 0 && figure.contours == Contours::Lines, "has only lines"),
            ("contours", style.contours.is_some() && maps == 0, "has no map"),
            ("contour-levels", style.contour_levels.is_some() && maps == 0, "has no map"),
            ("x-label", style.x_label.is_some() && !has_axes, "has no axes"),
            ("y-label", style.y_label.is_some() && !has_axes, "has no axes"),
            ("columns", style.columns.is_some_and(|columns| columns > 1) && is_single, "has one panel"),
            ("share", style.share.is_some() && is_single, "has one panel"),
            (
                "overlay",
                style.overlay && (maps == figure.panels.len() || self.jobs.len() == 1),
                "has no curves to put together",
            ),
        ];
        let idle = idle.into_iter().filter(|option| option.1);
        let doubts = idle.map(|(name, _, why)| format!("the option `{name}` has no effect, as the figure {why}"));
        doubts.chain(figure.missed_levels().map(|(_, complaint)| complaint)).collect()
    }
}
