//! The files that a study's results go to.

use std::path::{Path, PathBuf};

use rayon::prelude::*;

use super::failure::{Failure, Result, Within};
use super::results::Results;
use super::study::Plan;
use super::tasks::{Needs, Task, fields};
use crate::report::figure::MAX_PANELS;
use crate::report::{Format, write_atomically};

pub struct Outputs(Vec<(PathBuf, Format)>);

impl Outputs {
    /// The files that a user has named, checked before any work is done.
    pub fn chosen(paths: &[PathBuf], plan: &Plan) -> Result<Self> {
        let mut files: Vec<(PathBuf, Format)> = Vec::new();
        for path in paths {
            let (format, task) = (Format::from_path(path)?, &plan.jobs[0].task);
            let fault = match format {
                _ if files.iter().any(|(other, _)| other == path) => "is named twice".into(),
                Format::Png | Format::Svg if !task.draws() => "this command draws nothing".into(),
                Format::Png | Format::Svg if plan.jobs.len() > MAX_PANELS && !plan.look.overlays() => {
                    format!("a figure has at most {MAX_PANELS} panels")
                }
                Format::Vtk if !matches!(task, Task::Solve(_)) || plan.jobs.len() > 1 => {
                    "only the solution of one solve is written as VTK".into()
                }
                _ => {
                    files.push((path.clone(), format));
                    continue;
                }
            };
            return Err(Failure::input(fault)).within(&path.display().to_string());
        }
        Ok(Self(files))
    }

    /// Every file that suits the plan, named `name` in `folder`.
    pub fn all(folder: &Path, name: &str, plan: &Plan, is_table: bool) -> Self {
        let draws = !is_table
            && (plan.jobs.len() <= MAX_PANELS || plan.look.overlays())
            && plan.jobs.iter().any(|job| job.task.draws());
        let is_solution = matches!(&plan.jobs[..], [job] if matches!(job.task, Task::Solve(_)));
        let formats = [
            (Format::Png, draws),
            (Format::Svg, draws),
            (Format::Csv, true),
            (Format::Json, true),
            (Format::Markdown, true),
            (Format::Latex, true),
            (Format::Vtk, is_solution),
        ];
        let file = |format: Format| (folder.join(format!("{name}.{}", format.extension())), format);
        Self(formats.into_iter().filter(|(_, suits)| *suits).map(|(format, _)| file(format)).collect())
    }

    fn has(&self, formats: &[Format]) -> bool {
        self.0.iter().any(|(_, format)| formats.contains(format))
    }

    pub fn needs(&self) -> Needs {
        let (figure, data) = (self.has(&[Format::Png, Format::Svg]), self.has(&[Format::Csv]));
        Needs { figure, data, values: self.has(&[Format::Json]), ..Needs::default() }
    }

    /// Writes the files, but none unless all could be made. Returns their paths. If they were `chosen`, one that
    /// has nothing to hold is a failure, and a CSV file gets its provenance in a file beside it.
    pub fn write(&self, results: &Results, chosen: bool) -> Result<Vec<PathBuf>> {
        let provenance = results.provenance();
        let figure = self.has(&[Format::Png, Format::Svg]).then(|| results.figure()).flatten();
        let render = |(path, format): &(PathBuf, Format)| -> Result<Option<(PathBuf, Vec<u8>)>> {
            let mut bytes = Vec::new();
            match (format, &figure, &results.reports[0].solution[..]) {
                (Format::Png, Some(figure), _) => bytes = figure.to_png(&provenance)?,
                (Format::Svg, Some(figure), _) => bytes = figure.to_svg(&provenance)?,
                (Format::Csv, ..) => results.data().write_csv(&mut bytes)?,
                (Format::Json, ..) => bytes = format!("{:#}\n", results.json()).into_bytes(),
                (Format::Markdown, ..) => results.table().write_markdown(&mut bytes, &provenance)?,
                (Format::Latex, ..) => results.table().write_latex(&mut bytes, &provenance)?,
                (Format::Vtk, _, solution @ [_, ..]) => fields::write_vtk(solution, &mut bytes)?,
                _ if chosen => {
                    return Err(Failure::computation("there is no result to put in it"))
                        .within(&path.display().to_string());
                }
                _ => return Ok(None),
            }
            Ok(Some((path.clone(), bytes)))
        };
        let rendered = self.0.par_iter().map(render).collect::<Vec<_>>().into_iter().collect::<Result<Vec<_>>>()?;
        let beside = self.0.iter().filter(|(_, format)| chosen && matches!(format, Format::Csv | Format::Vtk)).map(
            |(path, _)| {
                let mut name = path.clone().into_os_string();
                name.push("-metadata.json");
                (PathBuf::from(name), format!("{provenance}\n").into_bytes())
            },
        );
        let write = |(path, bytes): (PathBuf, Vec<u8>)| {
            Ok(write_atomically(&path, |out| Ok(out.write_all(&bytes)?)).map(|()| path)?)
        };
        rendered.into_iter().flatten().chain(beside).map(write).collect()
    }
}
