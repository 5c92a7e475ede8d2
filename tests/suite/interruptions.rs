//! Ctrl-C in the shell, and a case whose file is no longer where its path points.

#![cfg(unix)]

use std::os::unix::process::ExitStatusExt;
use std::path::Path;
use std::process::{Command, Stdio};

use lfakit::command::Smoothing;
use lfakit::{Case, Progress, Results, Study};

#[test]
fn ctrl_c_during_an_export_leaves_no_file_and_ends_the_process_by_its_signal() {
    let folder = tempfile::tempdir().unwrap();
    let mut lfa = Command::new(assert_cmd::cargo::cargo_bin!("lfa"));
    lfa.args(["export", "poisson-2d", "--level", "9", "-o"]).arg(folder.path());
    let mut child = lfa.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    let files = || folder.path().read_dir().unwrap().count();
    while files() == 0 && child.try_wait().unwrap().is_none() {
        std::thread::sleep(std::time::Duration::from_millis(1));
    }
    assert!(Command::new("sh").args(["-c", &format!("kill -INT {}", child.id())]).status().unwrap().success());
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.signal(), files()), (Some(2), 0));
    assert!(output.stdout.is_empty() && output.stderr.is_empty());
}

#[test]
fn an_input_is_protected_when_its_path_has_come_to_mean_something_else() {
    // A link that is removed does to a path what a change of the working directory does, but to this test alone.
    let folder = tempfile::tempdir().unwrap();
    let [real, link] = ["real", "link"].map(|name| folder.path().join(name));
    let study = Study::new(Smoothing::default());
    let builtin = crate::common::builtin("poisson-1d");
    builtin.save(real.join("mine.json")).unwrap();
    study.run(&builtin).unwrap().save(real.join("result.json")).unwrap();
    std::os::unix::fs::symlink(&real, &link).unwrap();

    let case = Case::open(link.join("mine.json")).unwrap().with("omega", 0.5).unwrap();
    let again = Results::recompute(link.join("result.json"), &Progress::default()).unwrap();
    std::fs::remove_file(&link).unwrap();
    std::fs::hard_link(real.join("mine.json"), real.join("hard.json")).unwrap();
    let refuses = |results: &Results, path: &Path| results.save(path).unwrap_err().to_string().contains("overwrite");
    for name in ["mine.json", "hard.json"] {
        assert!(refuses(&study.run(&case).unwrap(), &real.join(name)) && case.save(real.join(name)).is_err());
    }
    assert!(refuses(&again, &real.join("result.json")));
}
