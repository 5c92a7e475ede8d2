//! Lists the case files that are compiled in, and tells the crate whether it is built without optimisation.

use std::path::Path;
use std::{env, fs, io};

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rerun-if-changed=lfa-cases");
    // Unoptimised, inlined functions share no stack slots, so forcing the arithmetic inline would overflow the stack.
    println!("cargo::rustc-check-cfg=cfg(unoptimised)");
    if env::var("OPT_LEVEL").is_ok_and(|level| level == "0") {
        println!("cargo::rustc-cfg=unoptimised");
    }
    ["gallery", "paper", "extended"].into_iter().try_for_each(list_cases)
}

/// Writes an array of the names and texts of a folder's cases, those of the SAFE method first.
fn list_cases(collection: &str) -> io::Result<()> {
    let mut names = Vec::new();
    for entry in Path::new("lfa-cases").join(collection).read_dir()? {
        names.extend(entry?.file_name().to_string_lossy().strip_suffix(".json").map(str::to_owned));
    }
    names.retain(|name| !name.starts_with('.'));
    names.sort_by_key(|name| (!name.starts_with("safe"), name.clone()));
    let item = |name: &String| {
        format!(
            r#"("{name}", include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/lfa-cases/{collection}/{name}.json"))),"#
        )
    };
    let target = Path::new(&env::var_os("OUT_DIR").unwrap_or_default()).join(format!("{collection}.rs"));
    fs::write(target, format!("[{}]", names.iter().map(item).collect::<String>()))
}
