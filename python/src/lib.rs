//! The native half of the Python package. Descriptions and records cross as JSON, and long arrays as bytes.

mod work;

use std::ffi::OsString;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use lfakit::command::{Answer, Export};
use lfakit::num_complex::Complex64;
use lfakit::{Run, Study};
use pyo3::prelude::*;
use serde_json::json;

use work::{ComputationError, InputError, detached, detached_with};

/// A name, a shape, and the bytes of the row indices, the column indices and the values.
type Matrix = (String, (usize, usize), Vec<u8>, Vec<u8>, Vec<u8>);
/// A name, the first point, the spacing, the shape with x first, and the bytes of the values.
type Field = (String, Vec<f64>, Vec<f64>, Vec<usize>, Vec<u8>);

fn complex_bytes(values: impl Iterator<Item = Complex64>) -> Vec<u8> {
    values.flat_map(|value| [value.re, value.im]).flat_map(f64::to_ne_bytes).collect()
}

fn index_bytes(indices: impl Iterator<Item = usize>) -> Vec<u8> {
    indices.flat_map(|index| (index as i64).to_ne_bytes()).collect()
}

#[pyclass(frozen)]
struct Case(lfakit::Case);

impl Case {
    /// Does `work` on the case, which reports its progress.
    fn working<T: Send + 'static>(
        &self,
        py: Python,
        work: impl FnOnce(lfakit::Case) -> lfakit::Result<T> + Send + 'static,
    ) -> PyResult<T> {
        let case = self.0.clone();
        detached(py, move |progress| work(case.with_progress(progress)))
    }
}

#[pymethods]
impl Case {
    #[staticmethod]
    fn open(py: Python, path: PathBuf) -> PyResult<Self> {
        detached(py, |_| lfakit::Case::open(path)).map(Self)
    }

    /// `source` is the file that it must not write over.
    #[staticmethod]
    #[pyo3(signature = (name, text, source = None))]
    fn from_json(py: Python, name: String, text: String, source: Option<PathBuf>) -> PyResult<Self> {
        let mut case = detached(py, move |_| lfakit::Case::from_json(&name, &text))?;
        *case.source() = source;
        Ok(Self(case))
    }

    fn source(&self) -> Option<PathBuf> {
        self.0.clone().source().take()
    }

    fn with_settings(&self, py: Python, settings: Vec<(String, String)>) -> PyResult<Self> {
        self.working(py, |case| case.with_settings(settings)).map(Self)
    }

    /// Unlike a setting, an option is never taken for a parameter of its name.
    fn with_options(&self, py: Python, options: Vec<(String, String)>) -> PyResult<Self> {
        self.working(py, move |case| options.iter().try_fold(case, |case, (name, value)| case.with_option(name, value)))
            .map(Self)
    }

    fn describe(&self) -> String {
        let case = &self.0;
        json!({ "name": case.name(), "dimension": case.dimension(), "parameters": case.parameters(), "file": case.resolved() }).to_string()
    }

    fn save(&self, py: Python, path: PathBuf) -> PyResult<()> {
        self.working(py, |case| case.save(path))
    }

    fn run(&self, py: Python, study: String, seed: u64) -> PyResult<Results> {
        let results = self.working(py, move |case| Study::from_json(&study)?.seed(seed).keep_going().run(&case))?;
        Ok(Results(Arc::new(results)))
    }

    fn export(&self, py: Python, options: String, folder: PathBuf, seed: u64) -> PyResult<(Vec<PathBuf>, Vec<String>)> {
        let done = self.working(py, move |case| Export::from_json(&options)?.write(&case, folder, seed))?;
        Ok((done.files, done.warnings))
    }

    fn matrices(&self, py: Python, options: String, seed: u64) -> PyResult<(Vec<Matrix>, Vec<u8>, Vec<String>)> {
        self.working(py, move |case| {
            let assembly = Export::from_json(&options)?.assemble(&case, seed)?;
            let matrix = |name: &str| {
                let matrix = assembly.matrix(name)?;
                let entries = || matrix.entries.iter();
                let (rows, columns) = (index_bytes(entries().map(|e| e.0)), index_bytes(entries().map(|e| e.1)));
                Ok((name.into(), (matrix.rows, matrix.columns), rows, columns, complex_bytes(entries().map(|e| e.2))))
            };
            let matrices = assembly.names().into_iter().map(matrix).collect::<lfakit::Result<_>>()?;
            Ok((matrices, complex_bytes(assembly.right_hand_side()?.into_iter()), assembly.warnings().to_vec()))
        })
    }
}

#[pyclass(frozen)]
struct Results(Arc<lfakit::Results>);

#[pymethods]
impl Results {
    #[staticmethod]
    fn recompute(py: Python, path: PathBuf) -> PyResult<Self> {
        detached(py, |progress| lfakit::Results::recompute(path, progress)).map(|results| Self(Arc::new(results)))
    }

    /// The JSON, the text, and the warnings with the rows that failed.
    fn contents(&self, py: Python) -> PyResult<(String, String, Vec<String>)> {
        let results = Arc::clone(&self.0);
        detached(py, move |_| {
            let mut warnings = results.warnings();
            for answer in results.answers() {
                if let Answer::Failure(error) = answer {
                    warnings.push(format!("a row failed, and the others are kept: {error}"));
                }
            }
            Ok((results.json()?.to_string(), results.text()?, warnings))
        })
    }

    fn panels(&self, py: Python, changes: String) -> PyResult<(String, Vec<String>)> {
        let results = Arc::clone(&self.0);
        detached(py, move |progress| {
            let (figure, warnings) = results.watched_by(progress).panels(&changes)?;
            Ok((figure.to_string(), warnings))
        })
    }

    fn save(&self, py: Python, paths: Vec<PathBuf>) -> PyResult<Vec<String>> {
        let results = Arc::clone(&self.0);
        detached(py, move |progress| results.watched_by(progress).save_all(&paths)).map(|saved| saved.warnings)
    }

    fn fields(&self) -> Vec<Field> {
        let [Answer::Solution(solution)] = self.0.answers() else { return Vec::new() };
        let field = |field: &lfakit::SolutionField| {
            let values = complex_bytes(field.values.iter().copied());
            (field.name.clone(), field.origin.clone(), field.spacing.clone(), field.shape.clone(), values)
        };
        solution.fields.iter().map(field).collect()
    }
}

/// The JSON of `lfa run`.
#[pyfunction]
fn run(py: Python, paths: Vec<PathBuf>, output: PathBuf, seed: u64, all_samples: bool) -> PyResult<String> {
    // A study that is under way still writes its files, so it is waited for.
    detached_with(py, Duration::MAX, move |progress| {
        let mut run = Run::new(paths, output);
        (run.seed, run.all_samples, run.progress) = (seed, all_samples, progress.clone());
        Ok(run.start(|_| {}).json().to_string())
    })
}

#[pyfunction]
fn builtins() -> Vec<&'static str> {
    lfakit::Case::builtins().map(|(name, _)| name).collect()
}

#[pyfunction]
fn main(py: Python, words: Vec<OsString>) -> u8 {
    py.detach(|| lfakit::cli::main(words))
}

/// All that the signatures and the result classes are generated from, as JSON.
#[pyfunction]
fn declarations() -> String {
    json!({ "case": Study::schema(), "results": lfakit::Results::schemas(), "help": lfakit::cli::help() }).to_string()
}

#[pymodule]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    module.add("InputError", module.py().get_type::<InputError>())?;
    module.add("ComputationError", module.py().get_type::<ComputationError>())?;
    module.add_class::<Case>()?;
    module.add_class::<Results>()?;
    module.add_function(wrap_pyfunction!(run, module)?)?;
    module.add_function(wrap_pyfunction!(builtins, module)?)?;
    module.add_function(wrap_pyfunction!(declarations, module)?)?;
    module.add_function(wrap_pyfunction!(main, module)?)
}
