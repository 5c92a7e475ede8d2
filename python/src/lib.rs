//! The native half of the Python package. Descriptions and records cross as JSON, and long arrays as bytes.

mod work;

use std::ffi::OsString;
use std::path::PathBuf;

use lfakit::command::{Answer, Export};
use lfakit::num_complex::Complex64;
use lfakit::{Run, Study};
use pyo3::prelude::*;
use serde_json::json;

use work::{ComputationError, InputError, detached};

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

#[pymethods]
impl Case {
    #[staticmethod]
    fn open(py: Python, path: PathBuf) -> PyResult<Self> {
        detached(py, |_| lfakit::Case::open(path)).map(Self)
    }

    #[staticmethod]
    fn from_json(py: Python, name: &str, text: &str) -> PyResult<Self> {
        detached(py, |_| lfakit::Case::from_json(name, text)).map(Self)
    }

    fn with_settings(&self, py: Python, settings: Vec<(String, String)>) -> PyResult<Self> {
        detached(py, |_| self.0.with_settings(settings)).map(Self)
    }

    fn describe(&self) -> String {
        let case = &self.0;
        json!({ "name": case.name(), "dimension": case.dimension(), "parameters": case.parameters(), "file": case.resolved() }).to_string()
    }

    fn save(&self, py: Python, path: PathBuf) -> PyResult<()> {
        detached(py, |_| self.0.save(path))
    }

    fn run(&self, py: Python, study: &str, seed: u64) -> PyResult<Results> {
        detached(py, |progress| Study::from_json(study)?.seed(seed).run(&self.0.with_progress(progress))).map(Results)
    }

    fn export(&self, py: Python, options: &str, folder: PathBuf, seed: u64) -> PyResult<(Vec<PathBuf>, Vec<String>)> {
        detached(py, |_| Export::from_json(options)?.write(&self.0, folder, seed))
            .map(|done| (done.files, done.warnings))
    }

    fn matrices(&self, py: Python, options: &str, seed: u64) -> PyResult<(Vec<Matrix>, Vec<u8>, Vec<String>)> {
        detached(py, |_| {
            let assembly = Export::from_json(options)?.assemble(&self.0, seed)?;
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
struct Results(lfakit::Results);

#[pymethods]
impl Results {
    #[staticmethod]
    fn recompute(py: Python, path: PathBuf) -> PyResult<Self> {
        detached(py, |progress| lfakit::Results::recompute(path, progress)).map(Self)
    }

    /// The JSON, the text and the warnings.
    fn contents(&self, py: Python) -> PyResult<(String, String, Vec<String>)> {
        detached(py, |_| Ok((self.0.json()?.to_string(), self.0.text()?, self.0.warnings())))
    }

    fn panels(&self, py: Python) -> PyResult<String> {
        detached(py, |progress| Ok(self.0.watched_by(progress).panels()?.to_string()))
    }

    fn save(&self, py: Python, paths: Vec<PathBuf>) -> PyResult<Vec<String>> {
        detached(py, |progress| self.0.watched_by(progress).save_all(&paths)).map(|saved| saved.warnings)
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
    detached(py, |progress| {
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
fn main(py: Python, words: Vec<OsString>) -> PyResult<u8> {
    detached(py, |_| Ok(lfakit::cli::main(words)))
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
    module.add_function(wrap_pyfunction!(main, module)?)
}
