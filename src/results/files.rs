//! The files that a study's results go to.

use std::path::{Path, PathBuf};

use rayon::prelude::*;
use serde_json::Value;

use super::guard::{Guard, resolved};
use super::views::{Samples, solution};
use super::{Results, failure, tables};
use crate::command::{Answer, Command};
use crate::report::{Format, tex_fault};
use crate::study::plan::Job;
use crate::{Case, Error, FrequencyMap, Progress, Result, Study};

/// What saving results came to.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Saved {
    /// The files that were written.
    pub files: Vec<PathBuf>,
    /// What the files do not show as it was asked for.
    pub warnings: Vec<String>,
}

pub(super) struct Outputs {
    files: Vec<(PathBuf, Format)>,
    /// Whether a user has named them. Then one that has nothing to hold is a failure, and CSV and VTK get their
    /// provenance in a file beside them.
    are_chosen: bool,
    guard: Guard,
}

fn is_picture(format: Format) -> bool {
    matches!(format, Format::Png | Format::Svg | Format::Pdf)
}

/// Why these jobs cannot be written in this format.
#[cfg_attr(not(feature = "draw"), expect(unused_variables))]
fn misfit(format: Format, study: &Study, jobs: &[Job]) -> Option<String> {
    match format {
        Format::Vtk if !matches!(jobs, [Job { command: Command::Solve(_), .. }]) => {
            Some("only the solution of one solve is written as VTK".into())
        }
        _ if !is_picture(format) => None,
        _ if !jobs.iter().any(|job| job.command.draws()) => Some("this command draws nothing".into()),
        #[cfg(feature = "draw")]
        _ => {
            use crate::report::figure::MAX_PANELS;
            let overlays = study.figure.as_ref().is_some_and(|style| style.overlay);
            (jobs.len() > MAX_PANELS && !overlays).then(|| format!("a figure has at most {MAX_PANELS} panels"))
        }
        #[cfg(not(feature = "draw"))]
        _ => Some("pictures need the feature `draw`".into()),
    }
}

impl Outputs {
    pub fn chosen(paths: &[impl AsRef<Path>], study: &Study, jobs: &[Job]) -> Result<Self> {
        let mut files = Vec::new();
        for path in paths.iter().map(AsRef::as_ref) {
            let format = Format::from_path(path).map_err(failure)?;
            if let Some(cause) = misfit(format, study, jobs) {
                return Err(Error::input(cause).within(path.display()));
            }
            files.push((path.into(), format));
        }
        Self { files, are_chosen: true, guard: Guard::of(jobs.iter().flat_map(|job| &job.case.source)) }.checked()
    }

    /// Every file that suits the jobs, named `name` in `folder`.
    pub fn all(folder: &Path, name: &str, study: &Study, jobs: &[Job], guard: Guard) -> Result<Self> {
        use Format::*;
        let suits =
            |&format: &Format| misfit(format, study, jobs).is_none() && !(is_picture(format) && study.across.is_some());
        let formats = [Png, Svg, Pdf, Csv, Json, Markdown, Latex, Vtk].into_iter().filter(suits);
        let files = formats.map(|format| (folder.join(format!("{name}.{}", format.extension())), format)).collect();
        Self { files, are_chosen: false, guard }.checked()
    }

    fn checked(self) -> Result<Self> {
        let mut seen = Vec::new();
        for path in self.files.iter().map(|file| file.0.clone()).chain(self.side_files()) {
            self.guard.check(&path)?;
            if seen.contains(&resolved(&path)) {
                return Err(Error::input("is named twice").within(path.display()));
            }
            seen.push(resolved(&path));
        }
        Ok(self)
    }

    fn side_files(&self) -> impl Iterator<Item = PathBuf> {
        self.files.iter().filter(|(_, format)| self.are_chosen && matches!(format, Format::Csv | Format::Vtk)).map(
            |(path, _)| {
                let mut name = path.clone().into_os_string();
                name.push("-metadata.json");
                name.into()
            },
        )
    }

    /// Writes the files, but none unless all could be made. `samples` are those in CSV.
    pub fn write(&self, results: &Results, samples: Samples) -> Result<Saved> {
        let inputs = if self.files.is_empty() { Value::Null } else { results.provenance()? };
        let (provenance, folded) = (inputs.to_string(), || tables::folded(&inputs).to_string());
        let mut warnings = self.idle_options(results);
        let titles = results.study.title.iter().chain(results.jobs.iter().map(|job| &job.part));
        warnings.extend(
            titles.filter_map(|title| tex_fault(title)).map(|fault| format!("a title stays as it was typed: {fault}")),
        );
        warnings.dedup();
        #[cfg(feature = "draw")]
        let style = results.study.figure.clone().unwrap_or_default();
        #[cfg(feature = "draw")]
        let figure = if self.files.iter().any(|file| is_picture(file.1)) { results.figure(&style)? } else { None };
        #[cfg(feature = "draw")]
        if let Some(figure) = &figure {
            warnings.extend(results.idle_style(&style, figure));
            warnings.extend(figure.doubts().map_err(failure)?);
        }
        if self.files.iter().any(|file| file.1 == Format::Latex) {
            let missing = String::from_iter(results.table().letters_missing_in_latex());
            warnings.extend(
                (!missing.is_empty())
                    .then(|| format!("LaTeX lacks these letters, which are written as codes: {missing}")),
            );
        }
        let render = |(path, format): &(PathBuf, Format)| -> Result<Option<(PathBuf, Vec<u8>)>> {
            let mut bytes = Vec::new();
            match (format, &results.answers[0]) {
                #[cfg(feature = "draw")]
                (Format::Png, _) if let Some(figure) = &figure => {
                    bytes = figure.to_png(&provenance).map_err(failure)?
                }
                #[cfg(feature = "draw")]
                (Format::Svg, _) if let Some(figure) = &figure => {
                    bytes = figure.to_svg(&provenance).map_err(failure)?
                }
                #[cfg(feature = "draw")]
                (Format::Pdf, _) if let Some(figure) = &figure => {
                    bytes = figure.to_pdf(&provenance).map_err(failure)?
                }
                (Format::Csv, _) => results.data(samples)?.write_csv(&mut bytes).map_err(failure)?,
                (Format::Json, _) => {
                    let json = results.json_with(if self.are_chosen { Samples::All } else { Samples::Few })?;
                    bytes = format!("{json:#}\n").into_bytes();
                }
                (Format::Markdown, _) => results.table().write_markdown(&mut bytes, &folded()).map_err(failure)?,
                (Format::Latex, _) => results.table().write_latex(&mut bytes, &folded()).map_err(failure)?,
                (Format::Vtk, Answer::Solution(solved)) if !solved.fields.is_empty() => {
                    solution::write_vtk(&solved.fields, &mut bytes)?
                }
                _ if self.are_chosen => {
                    return Err(Error::computation("there is no result to put in it").within(path.display()));
                }
                _ => return Ok(None),
            }
            Ok(Some((path.clone(), bytes)))
        };
        let rendered = self.files.par_iter().map(render).collect::<Vec<_>>().into_iter().collect::<Result<Vec<_>>>()?;
        results.saving.check()?;
        let beside = self.side_files().map(|path| (path, format!("{provenance}\n").into_bytes()));
        let write = |(path, bytes): (PathBuf, Vec<u8>)| {
            self.guard.write(&path, |out| Ok(out.write_all(&bytes)?)).map(|()| path)
        };
        Ok(Saved { files: rendered.into_iter().flatten().chain(beside).map(write).collect::<Result<_>>()?, warnings })
    }

    /// Warnings of the options that reach none of the files.
    fn idle_options(&self, results: &Results) -> Vec<String> {
        let style = results.study.figure.clone().unwrap_or_default();
        let writes = |is_wanted: fn(Format) -> bool| self.files.iter().any(|file| is_wanted(file.1));
        let has_table = !results.is_plain() || writes(|format| matches!(format, Format::Markdown | Format::Latex));
        let title = results.study.title.as_ref().filter(|_| !has_table).map(|_| "title");
        let idle = |name: &str, why: &str| format!("the option `{name}` has no effect, as {why}");
        if !writes(is_picture) {
            let style = serde_json::json!(style);
            let keys = style.as_object().into_iter().flat_map(|keys| keys.keys().map(String::as_str));
            let names = keys.chain(title).chain(results.jobs[0].command.picture_options());
            return names.map(|name| idle(name, "no picture is written")).collect();
        }
        // A size in pixels becomes a physical one by the dpi.
        let is_in_pixels = style.size.as_ref().is_some_and(|size| size.ends_with(|last: char| last.is_ascii_digit()));
        let is_dpi_idle = style.dpi.is_some() && !is_in_pixels && !writes(|format| format == Format::Png);
        let title = title.filter(|_| style.bare).map(|name| idle(name, "the figure is bare"));
        title.into_iter().chain(is_dpi_idle.then(|| idle("dpi", "no PNG is written"))).collect()
    }
}

impl Study {
    /// Runs the study for these files, which are checked before any work is done. See [`Results::save_all`].
    pub fn run_for(&self, case: &Case, paths: &[impl AsRef<Path>]) -> Result<Results> {
        let jobs = self.jobs(case)?;
        Outputs::chosen(paths, self, &jobs)?;
        Results::compute(self, case, jobs)
    }
}

impl FrequencyMap {
    /// Writes the map as `lfa map -o` does, in the format of the name's ending.
    ///
    /// ```
    /// # let folder = tempfile::tempdir().unwrap();
    /// # let path = folder.path().join("map.svg");
    /// let map = lfakit::Case::builtin("poisson-2d")?.map("two-grid", &Default::default())?;
    /// # #[cfg(feature = "draw")]
    /// map.save(path)?;
    /// # Ok::<(), lfakit::Error>(())
    /// ```
    pub fn save(&self, path: impl AsRef<Path>) -> Result<Saved> {
        let (case, command) = self.question.clone();
        let jobs = vec![Job::new(case.clone(), command.clone().into(), 0)];
        let answers = vec![Answer::Map(Box::new(self.clone()))];
        Results { study: Study::new(command), case, jobs, answers, saving: Progress::default() }.save(path)
    }
}

impl Results {
    /// Writes one file, in the format of its ending: png, svg, pdf, csv, json, md, tex, or vtk for a solution.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<Saved> {
        self.save_all(&[path])
    }

    /// Writes several files, but none unless all could be made. The case's own file is never written over.
    pub fn save_all(&self, paths: &[impl AsRef<Path>]) -> Result<Saved> {
        Outputs::chosen(paths, &self.study, &self.jobs)?.write(self, Samples::All)
    }
}
