//! The typed interface: descriptions, studies and cancelling.

use lfakit::command::{Answer, Sweep};
use lfakit::description::{CycleKeys, Description, Field, Smoother, Term};
use lfakit::{Case, ErrorKind, Problem, Progress, Run, Study};

use crate::common::*;

#[test]
fn builders_describe_the_same_method_as_the_file() {
    let velocity = || Term::new().row(["u", "v"]);
    let gradient = [Term::new().row("u").stencil([[-1, 1]]), Term::new().row("v").stencil([[1], [-1]])];
    let stokes = Description::new(2)
        .parameter("h", "1/64")
        .fields([("u", "x-face"), ("v", "y-face"), ("p", "cell")].map(|(name, at)| Field::new(name).position(at)))
        .named_operator("L", velocity().scale("1/h^2").stencil([[0, -1, 0], [-1, 4, -1], [0, -1, 0]]))
        .named_operator("G", Term::new().scale("1/h").terms(gradient))
        .named_operator("V", velocity().offset([0, 0]).value(1))
        .operator("L + G + G'")
        .smoother(Smoother::distributive().prolongation("V + G - G'*G").smoother(Smoother::gauss_seidel()))
        .cycle(CycleKeys::new().restriction("staggered"));
    assert_close(sampled(&Case::new("stokes", stokes).unwrap(), 16), 0.298306, 1e-6, "as from the file");

    let misspelt = Description::model("poisson-1d").smoother(Smoother::jacobi().weight("2/"));
    assert!(Case::new("mine", misspelt).unwrap_err().to_string().contains("smoother.weight"));
}

#[test]
fn serde_reads_and_writes_every_built_in() {
    for (name, text) in Case::builtins() {
        let mut file: serde_json::Value = serde_json::from_str(text).unwrap();
        file.as_object_mut().unwrap().remove("$schema");
        let description: Description = serde_json::from_value(file).unwrap();
        let written = serde_json::to_string(&description).unwrap();
        assert_eq!(serde_json::from_str::<Description>(&written).unwrap(), description, "{name}");
        assert_eq!(Case::new(name, builtin(name).resolved()).unwrap().resolved(), builtin(name).resolved(), "{name}");
    }
}

#[test]
fn the_library_writes_the_command_s_files() {
    let folder = tempfile::tempdir().unwrap();
    let read = |name: &str| std::fs::read(folder.path().join(name)).unwrap();
    builtin("poisson-2d").map("two-grid", &Default::default()).unwrap().save(folder.path().join("rust.svg")).unwrap();
    assert_eq!(lfa(folder.path(), "map poisson-2d --of two-grid -o shell.svg").status, 0);
    assert!(read("rust.svg") == read("shell.svg"));

    let results =
        Study::new(Sweep::default().vary("omega=0.5,2/3")).each("pre", [1, 2]).run(&builtin("poisson-1d")).unwrap();
    assert!(
        matches!(&results.answers()[0], Answer::Curves(curves) if (curves[0].factors[1].factor - 1.0 / 9.0).abs() < 1e-9)
    );
    assert_eq!(
        results.json().unwrap(),
        lfa_json(folder.path(), "sweep poisson-1d --vary omega=0.5,2/3 --each pre=1,2")
    );
}

#[test]
fn a_run_thins_the_samples_of_a_map_unless_all_are_wanted() {
    let folder = tempfile::tempdir().unwrap();
    for (all_samples, side) in [(false, 65), (true, 257)] {
        let mut run = Run::new(["poisson-2d"], folder.path());
        run.all_samples = all_samples;
        assert!(run.start(|_| {}).failures.is_empty());
        let table = std::fs::read_to_string(folder.path().join("poisson-2d/map.csv")).unwrap();
        assert_eq!(table.lines().count(), side * side + 1);
    }
}

#[test]
fn cancelled_work_ends_with_an_error() {
    let progress = Progress::default();
    progress.cancel();
    let case = builtin("poisson-2d").with_progress(&progress);
    let errors = [
        case.two_grid().err(),
        case.ellipticity().err(),
        case.map("two-grid", &Default::default()).err(),
        case.validate(&Default::default()).err(),
        case.solve(&Problem::new(64), &Default::default()).err(),
        Study::new(Sweep::default().vary("omega=0.5..1")).run(&case).err(),
    ];
    assert_eq!(errors.map(|error| error.map(|error| error.kind())), [Some(ErrorKind::Cancelled); 6]);
}
