//! A problem's matrices in Matrix Market form.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use schemars::JsonSchema;
use serde::Serialize;
use serde_json::json;

use super::failure;
use super::guard::Guard;
use super::inputs::Inputs;
use crate::command::Export;
use crate::report::matrix_market::{write_matrix, write_vector};
use crate::report::{self, Draft};
use crate::solver::Tally;
use crate::{Assembly, Case, Progress, Result};

/// What an export has written.
#[derive(Clone, Debug, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct Exported {
    /// The matrices, and last the right-hand side.
    pub files: Vec<PathBuf>,
    /// The rows and columns in each file.
    pub shapes: Vec<(usize, usize)>,
    /// The order of A.
    pub unknowns: usize,
    /// Reasons to doubt that the result is what was meant.
    pub warnings: Vec<String>,
    inputs: Inputs,
}

#[cfg(feature = "cli")]
impl Exported {
    /// The export that a JSON file records, done again; `None` if the file holds anything else.
    pub(crate) fn recompute(path: &Path, folders: &[PathBuf], progress: &Progress) -> Result<Option<Self>> {
        let records = crate::case::read_records(path)?.unwrap_or_default();
        let Some(record) = records.first().filter(|record| record.inputs.command == "export") else { return Ok(None) };
        if records.len() > 1 || folders.len() > 1 {
            return Err(crate::Error::input("one export is recomputed at a time, and into one folder"));
        }
        let export =
            Export::from_json(&record.inputs.options.to_string()).map_err(|error| error.within(path.display()))?;
        let case = record.case(path)?.with_progress(progress);
        export.run(&case, folders.first().map(PathBuf::as_path), record.inputs.seed).map(Some)
    }

    /// What `lfa export` prints.
    pub(crate) fn text(&self) -> String {
        if self.files.is_empty() {
            return format!("assembled {} unknowns; to write the matrices, name a folder with -o\n", self.unknowns);
        }
        let lines = self.files.iter().zip(&self.shapes);
        lines.map(|(path, (rows, columns))| format!("wrote {} ({rows}×{columns})\n", path.display())).collect()
    }
}

impl Export {
    /// The options from a JSON object, read as forgivingly as a case file.
    pub fn from_json(text: &str) -> Result<Self> {
        crate::case::read_value(text)
    }

    /// The matrices that [`write`](Self::write) would write.
    pub fn assemble(&self, case: &Case, seed: u64) -> Result<Assembly> {
        case.run_export(self, seed)
    }

    /// Writes `A.mtx`, `P.mtx`, `R.mtx`, `Ac.mtx`, `b.mtx` and the named operators to a folder. If that fails or is
    /// cancelled, the files of an earlier export there stay as they are.
    pub fn write(&self, case: &Case, folder: impl AsRef<Path>, seed: u64) -> Result<Exported> {
        self.run(case, Some(folder.as_ref()), seed)
    }

    /// Without a `folder`, the matrices are assembled but not written.
    fn run(&self, case: &Case, folder: Option<&Path>, seed: u64) -> Result<Exported> {
        let (cells, assembly) = (self.shape(case)?[0], self.assemble(case, seed)?);
        let b = assembly.right_hand_side()?;
        let mut options = json!(Self { level: None, ..self.clone() });
        if options.get("cells").is_none() {
            options["cells"] = json!(cells);
        }
        let inputs = Inputs::new(case, "export", options, seed)?.at(&case.on_unit_domain(cells)?)?;
        let comment = format!("Unknowns are numbered field after field, x fastest. {}", json!(inputs));

        let (guard, names) = (Guard::of(&case.source), assembly.names());
        let files: Vec<PathBuf> = folder
            .iter()
            .flat_map(|folder| names.iter().chain(&["b"]).map(|name| folder.join(format!("{name}.mtx"))))
            .collect();
        files.iter().try_for_each(|path| guard.check(path))?;
        let (mut shapes, mut drafts) = (Vec::new(), Vec::new());
        for (index, name) in names.iter().enumerate() {
            let matrix = assembly.matrix(name)?;
            let (shape, entries) = ((matrix.rows, matrix.columns), matrix.entries.iter().copied());
            shapes.push(shape);
            let Some(path) = files.get(index) else { continue };
            drafts.push(draft(path, matrix.entries.len(), &case.progress, |out| {
                match entries.clone().all(|(.., value)| value.im == 0.0) {
                    true => {
                        write_matrix(out, &comment, shape, entries.map(|(row, column, value)| (row, column, value.re)))
                    }
                    false => write_matrix(out, &comment, shape, entries),
                }
            })?);
        }
        shapes.push((b.len(), 1));
        if let Some(path) = files.last() {
            drafts.push(draft(path, b.len(), &case.progress, |out| match b.iter().all(|value| value.im == 0.0) {
                true => write_vector(out, &comment, &b.iter().map(|value| value.re).collect::<Vec<f64>>()),
                false => write_vector(out, &comment, &b),
            })?);
        }
        drafts.into_iter().try_for_each(Draft::publish).map_err(failure)?;
        Ok(Exported { files, shapes, unknowns: b.len(), warnings: assembly.warnings().to_vec(), inputs })
    }
}

/// A file of about so many `lines`, whose writing shows in `progress` and can be cancelled.
fn draft<'a>(
    path: &'a Path,
    lines: usize,
    progress: &Progress,
    write: impl FnOnce(&mut dyn Write) -> report::Result<()>,
) -> Result<Draft<'a>> {
    let draft = Draft::new(path, |out| write(&mut CountedLines { out, tally: Tally::new(progress, lines) }));
    progress.check()?;
    draft.map_err(failure)
}

struct CountedLines<'a> {
    out: &'a mut dyn Write,
    tally: Tally<'a>,
}

impl Write for CountedLines<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if bytes.ends_with(b"\n") {
            self.tally.count().map_err(io::Error::other)?;
        }
        self.out.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}
