//! Finds the cases that a path stands for: on disk, or else among those that are compiled in.

use std::path::{Path, PathBuf};

use super::Study;
use crate::{Case, Error, Result};

/// How deep folders are searched.
const MAX_DEPTH: usize = 8;

const PAPER: &[(&str, &str)] = &include!(concat!(env!("OUT_DIR"), "/paper.rs"));
const EXTENDED: &[(&str, &str)] = &include!(concat!(env!("OUT_DIR"), "/extended.rs"));

impl Case {
    /// A built-in case if there is one of this name, and otherwise a file. Its studies are checked too.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let name = path.to_string_lossy();
        let case = match Case::builtin(&name) {
            Ok(case) => case,
            Err(_) if path.exists() || name.contains(['.', '/', '\\']) => Case::read(path)?,
            Err(error) => return Err(Error::input(format!("there is no file of this name, and {error}"))),
        };
        // A misspelt key is an error wherever it stands.
        case.studies::<Vec<Study>>()?;
        Ok(case)
    }
}

/// A case to run, under the name of its output folder. It may have failed to load.
pub(crate) struct Found {
    pub name: String,
    /// Where it came from, for messages and to tell two of one name apart.
    pub origin: String,
    /// The file, if it is one.
    pub path: Option<PathBuf>,
    pub case: Result<Case>,
}

/// `skip` is the output folder, whose JSON files are results.
pub(crate) fn find(path: &Path, skip: &Path) -> Vec<Found> {
    let mut found = Vec::new();
    if path.is_dir() {
        search(path, skip.canonicalize().ok().as_deref(), 0, &mut found);
    } else if path.exists() {
        found.push(file(path));
    }
    if found.is_empty() {
        found = compiled_in(&path.to_string_lossy().replace('\\', "/"));
    }
    if found.is_empty() {
        let case = if path.is_dir() {
            Err(Error::input(format!("{}: the folder has no .json file", path.display())))
        } else {
            Case::open(path)
        };
        let name = case.as_ref().map_or_else(|_| path.display().to_string(), |case| case.name().to_owned());
        found.push(Found { origin: name.clone(), name, path: None, case });
    }
    found
}

fn file(path: &Path) -> Found {
    let name = path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
    let origin = path.canonicalize().unwrap_or(path.into()).display().to_string();
    Found { name, origin, path: Some(path.into()), case: Case::read(path) }
}

fn search(folder: &Path, skip: Option<&Path>, depth: usize, found: &mut Vec<Found>) {
    let entries = folder
        .read_dir()
        .and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect::<std::io::Result<Vec<PathBuf>>>());
    let mut paths = entries.unwrap_or_else(|error| {
        let name = folder.display().to_string();
        found.push(Found {
            case: Err(Error::input(format!("{name}: cannot read the folder: {error}"))),
            origin: name.clone(),
            path: None,
            name,
        });
        Vec::new()
    });
    paths.sort();
    for path in
        paths.iter().filter(|path| !path.file_name().is_some_and(|name| name.to_string_lossy().starts_with('.')))
    {
        if path.is_dir() && !path.is_symlink() && depth < MAX_DEPTH && path.canonicalize().ok().as_deref() != skip {
            search(path, skip, depth + 1, found);
        } else if path.is_file() && path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("json")) {
            found.push(file(path));
        }
    }
}

/// Takes `paper`, `paper/two-grid`, `lfa-cases/paper/two-grid.json` and the like.
fn compiled_in(path: &str) -> Vec<Found> {
    let wanted =
        path.trim_start_matches("./").trim_start_matches("lfa-cases/").trim_end_matches('/').trim_end_matches(".json");
    let named =
        |collection: &'static str| move |(name, text): (&str, &'static str)| (format!("{collection}/{name}"), text);
    let all = PAPER.iter().copied().map(named("paper")).chain(EXTENDED.iter().copied().map(named("extended")));
    let all = all.chain(Case::builtins().map(named("gallery")));
    let of_path = |(origin, text): (String, &str)| {
        let (collection, name) = origin.split_once('/')?;
        let is_wanted = [collection, &origin, "lfa-cases"].contains(&wanted);
        is_wanted.then(|| Found {
            name: name.into(),
            case: Case::from_json(name, text),
            origin: origin.clone(),
            path: None,
        })
    };
    all.filter_map(of_path).collect()
}
