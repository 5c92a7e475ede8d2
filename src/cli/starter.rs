//! What gets a user going: the list of cases, a copy of one, and the schema.

use std::path::Path;

use lfakit::Case;
use schemars::SchemaGenerator;
use serde_json::{Value, json};

use super::collections::COLLECTIONS;
use super::console::Console;
use super::failure::{Failure, Result};
use super::study::Study;
use crate::report::write_atomically;

pub fn list_cases(console: &Console) -> Result<()> {
    let cases = Case::builtins().map(|(name, _)| Case::builtin(name)).collect::<lfakit::Result<Vec<Case>>>()?;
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

pub fn new_case(file: Option<&Path>, from: &str, console: &Console) -> Result<()> {
    let case = Case::builtin(from)?;
    let text: String = Case::builtins().filter(|(name, _)| *name == case.name()).map(|(_, text)| text).collect();
    let Some(path) = file else { return console.print(&text) };
    if path.symlink_metadata().is_ok() {
        return Err(Failure::input(format!("{}: exists already, and is left as it is", path.display())));
    }
    write_atomically(path, |out| Ok(out.write_all(text.as_bytes())?))?;
    console.print(&if console.json {
        format!("{}\n", json!({ "files": [path.display().to_string()] }))
    } else {
        format!("wrote {}\n", path.display())
    })
}

/// The library's schema, completed with the keys of studies.
pub fn schema() -> Value {
    let (mut schema, mut generator) = (Case::schema(), SchemaGenerator::default());
    schema["properties"]["studies"]["items"] = generator.subschema_for::<Study>().to_value();
    for (name, definition) in generator.take_definitions(true) {
        schema["$defs"][name] = definition;
    }
    schema
}
