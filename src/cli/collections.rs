//! Finds the cases that a path stands for: on disk, or else among those that are compiled in.

use std::path::{Path, PathBuf};

use lfakit::Case;

use super::arguments::open_case;
use super::failure::{Failure, Result};

/// How deep folders are searched.
const MAX_DEPTH: usize = 8;

macro_rules! cases {
    ($($path:literal),* $(,)?) => {
        [$(($path, include_str!(concat!("../../lfa-cases/", $path, ".json")))),*]
    };
}

const COMPILED_IN: [(&str, &str); 7] = cases![
    "paper/smoothers",
    "paper/two-grid",
    "paper/iterations",
    "extended/aligned-sweeps",
    "extended/iterations-3d",
    "extended/level-10",
    "extended/tuning",
];

pub const COLLECTIONS: [(&str, &str); 3] = [
    ("paper", "The figures and tables of Wang and Wu's paper"),
    ("extended", "Aligned sweeps, tuning, 3D solves and the paper's tables to level 10; takes some minutes"),
    ("gallery", "The studies of every built-in case"),
];

/// A case to run, under the name of its output folder. It may have failed to load.
pub struct Found {
    pub name: String,
    /// Where it came from, for messages and to tell two of one name apart.
    pub origin: String,
    pub case: Result<Case>,
}

/// `skip` is the output folder, whose JSON files are results.
pub fn find(path: &Path, skip: &Path) -> Vec<Found> {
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
            Err(Failure::input(format!("{}: the folder has no .json file", path.display())))
        } else {
            open_case(path)
        };
        let name = case.as_ref().map_or_else(|_| path.display().to_string(), |case| case.name().to_owned());
        found.push(Found { origin: name.clone(), name, case });
    }
    found
}

fn file(path: &Path) -> Found {
    let name = path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
    let origin = path.canonicalize().unwrap_or(path.into()).display().to_string();
    Found { name, origin, case: Case::read(path).map_err(Failure::from) }
}

fn search(folder: &Path, skip: Option<&Path>, depth: usize, found: &mut Vec<Found>) {
    let entries = folder
        .read_dir()
        .and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect::<std::io::Result<Vec<PathBuf>>>());
    let mut paths = entries.unwrap_or_else(|error| {
        let name = folder.display().to_string();
        found.push(Found {
            case: Err(Failure::input(format!("{name}: cannot read the folder: {error}"))),
            origin: name.clone(),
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
    let gallery = Case::builtins().map(|(name, text)| (format!("gallery/{name}"), text));
    let all = COMPILED_IN.into_iter().map(|(path, text)| (path.to_owned(), text)).chain(gallery);
    let of_path = |(origin, text): (String, &str)| {
        let (collection, name) = origin.split_once('/')?;
        let is_wanted = [collection, &origin, "lfa-cases"].contains(&wanted);
        is_wanted.then(|| Found {
            name: name.into(),
            case: Case::from_json(name, text).map_err(Failure::from),
            origin: origin.clone(),
        })
    };
    all.filter_map(of_path).collect()
}
