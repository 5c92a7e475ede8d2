//! What gets a user going: the list of cases, and a copy of one.

use std::path::PathBuf;

use serde_json::{Value, json};

use super::console::Console;
use crate::report::write_atomically;
use crate::{Case, Error, Result};

const COLLECTIONS: [(&str, &str); 3] = [
    ("paper", "The figures and tables of Wang and Wu's paper"),
    (
        "extended",
        "Aligned sweeps, Schwarz and ILU, tuning, 3D solves and the paper's tables to level 10; takes some minutes",
    ),
    ("gallery", "The studies of every built-in case"),
];

pub fn list_cases(console: &Console) -> Result<()> {
    let cases = Case::builtins().map(|(name, _)| Case::builtin(name)).collect::<Result<Vec<Case>>>()?;
    if console.json {
        let record = |case: &Case| json!({ "name": case.name(), "title": case.title(), "description": case.description(), "dimension": case.dimension(), "parameters": case.parameters() });
        return console.print(&format!("{:#}\n", cases.iter().map(record).collect::<Value>()));
    }
    let line = |name: &str, title: &str| format!("  {name:<22}{title}\n");
    let builtins: String = cases.iter().map(|case| line(case.name(), case.title())).collect();
    let collections: String = COLLECTIONS.iter().map(|(name, title)| line(name, title)).collect();
    console.print(&format!(
        "Built-in cases (`lfa new --from NAME` shows one):\n{builtins}\nCollections for `lfa run`:\n{collections}"
    ))
}

pub fn new_case(file: Option<&PathBuf>, from: &str, console: &Console) -> Result<()> {
    let case = Case::builtin(from)?;
    let text: String = Case::builtins().filter(|(name, _)| *name == case.name()).map(|(_, text)| text).collect();
    let Some(path) = file else { return console.print(&text) };
    if path.symlink_metadata().is_ok() {
        return Err(Error::input(format!("{}: exists already, and is left as it is", path.display())));
    }
    write_atomically(path, |out| Ok(out.write_all(text.as_bytes())?)).map_err(crate::results::failure)?;
    console.print_either(&json!({ "files": [path.display().to_string()] }), &format!("wrote {}\n", path.display()))
}
