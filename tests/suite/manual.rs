//! Runs the examples of the manual and of `--help`.
//!
//! A block fenced as `json NAME` is written to that file. In a `console` block each `$ lfa` line is run, and the
//! lines below it must begin lines of its output, up to any `…`.

use std::fs::{read_dir, read_to_string, write};
use std::path::Path;

use tempfile::tempdir;

use crate::common::*;

/// Runs a line in which single quotes may enclose arguments.
fn run(folder: &Path, line: &str) -> String {
    let pieces = line.split('\'').enumerate();
    let arguments: Vec<&str> = pieces
        .flat_map(|(k, piece)| if k % 2 == 1 { vec![piece] } else { piece.split_whitespace().collect() })
        .collect();
    let ran = lfa_with(folder, &arguments);
    assert_eq!(ran.status, 0, "{line}: {}", ran.stderr);
    ran.stdout
}

#[test]
fn the_manual_s_examples_work_as_shown() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let pages = read_dir(root.join("docs"))
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .filter(|path| path.extension().is_some_and(|e| e == "md"));
    let mut commands = 0;
    for page in pages.chain([root.join("README.md")]) {
        let (folder, text) = (tempdir().unwrap(), read_to_string(&page).unwrap());
        for (fence, body) in text.split("```").skip(1).step_by(2).map(|block| block.split_once('\n').unwrap()) {
            if let Some(name) = fence.strip_prefix("json ") {
                write(folder.path().join(name), body).unwrap();
            }
            for example in body.split("$ lfa ").skip(1).filter(|_| fence == "console") {
                let output = run(folder.path(), example.lines().next().unwrap());
                for shown in example.lines().skip(1).filter_map(|line| line.split('…').next()) {
                    assert!(
                        output.lines().any(|line| line.starts_with(shown)),
                        "{}: `{shown}` is not in\n{output}",
                        page.display()
                    );
                }
                commands += 1;
            }
        }
    }
    assert!(commands >= 20);
}

#[test]
fn every_command_s_help_has_an_example_that_works() {
    let folder = tempdir().unwrap();
    let overview = run(folder.path(), "--help");
    let listed = overview.lines().skip_while(|line| *line != "Commands:").skip(1).take_while(|line| !line.is_empty());
    let commands: Vec<&str> = listed
        .filter_map(|line| line.strip_prefix("  ")?.split(' ').next())
        .filter(|name| !["", "help"].contains(name))
        .collect();
    assert_eq!(commands.len(), 18);
    run(folder.path(), "smoothing poisson-1d -o result.json");
    for command in commands {
        let help = run(folder.path(), &format!("{command} --help"));
        let example = help.split("Example:\n  lfa ").nth(1).unwrap().replace('\n', " ");
        assert!(example.starts_with(command));
        // The whole paper takes a while, and its figures have a test of their own.
        run(folder.path(), &example.replace("run paper", "run poisson-1d"));
    }
}
