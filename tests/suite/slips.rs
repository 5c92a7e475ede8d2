//! Ordinary input that means something other than it says: each gets the right answer, a warning or a refusal.

use std::fs;
use std::path::Path;

use lfakit::{Case, CyclePart, Study};
use serde_json::{Value, json};
use tempfile::{TempDir, tempdir};

use crate::common::*;

/// A folder with a copy of the files in `tests/data/slips`.
pub fn slips() -> TempDir {
    let folder = tempdir().unwrap();
    for entry in fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/data/slips")).unwrap().flatten() {
        fs::copy(entry.path(), folder.path().join(entry.file_name())).unwrap();
    }
    folder
}

fn warnings(result: &Value) -> String {
    result["warnings"].to_string()
}

#[test]
fn a_coarse_grid_that_holds_another_equation_is_explained_and_the_cure_works() {
    let folder = slips();
    for (file, typed, says, cure, meant) in [
        ("helmholtz-kh", 7.17224, ["0.25 times", "`k` = 0.625/h follows h", "k = 40"], "k=40", 0.470133),
        ("heat-dt-h", 0.423956, ["times R A P", "`dt` = h follows h", "dt = 0.015625"], "dt=0.015625", 0.0729116),
        ("dy-fixed", 0.75, ["times R A P", "`dy` does not follow h", "dy = h"], "dy=h", 0.0740741),
        (
            "p1-stiffness",
            0.5,
            ["2 times", "divide the operator by h ", "transpose"],
            "--restriction transpose",
            0.111111,
        ),
        ("layers-at", 6.23422, ["times R A P", "pattern grows", "Galerkin"], "--coarse galerkin", 0.965145),
        ("times-h-squared", 0.749809, ["4 times", "power of h", "divide the operator by h^2"], "", 0.0),
        ("pasted-decimals", 3.0, ["0.25 times", "sums to 1e-8", "fractions"], "", 0.0),
    ] {
        let result = lfa_json(folder.path(), &format!("two-grid {file}.json"));
        assert_close(number(&result["factor"]), typed, 2e-5, file);
        assert!(says.iter().all(|words| warnings(&result).contains(words)), "{file}: {}", warnings(&result));
        for command in
            ["solve --level 3 --max-iterations 2", "map --resolution 4", "export --level 3", "validate --cells 8"]
        {
            let ran = lfa(folder.path(), &format!("{command} {file}.json"));
            assert!(ran.stderr.contains("holds another equation"), "{command} {file}: {}", ran.stderr);
        }
        if !cure.is_empty() {
            let cured = lfa_json(folder.path(), &format!("two-grid {file}.json {cure}"));
            assert_close(number(&cured["factor"]), meant, 1e-6, file);
            assert_eq!(warnings(&cured), "[]", "{file}");
        }
    }
    for (file, slip, cure, meant) in [
        ("times-h-squared", r#"{ "stencil""#, r#"{ "scale": "1/h^2", "stencil""#, 0.074056),
        ("pasted-decimals", "2.66666667", r#""8*0.33333333""#, 0.0733903),
    ] {
        let text = fs::read_to_string(folder.path().join(format!("{file}.json"))).unwrap();
        let cured = Case::from_json(file, &text.replace(slip, cure)).unwrap().two_grid().unwrap();
        assert_close(cured.factor, meant, 1e-6, file);
        assert_eq!(cured.warnings, [""; 0]);
    }
    for (line, says) in [
        ("cell-transfer-on-nodes.json", "nodes"),
        ("rotated-diffusion --coarsening red-black", "turns with the coarse basis"),
        ("maxwell gamma=1/h^2", "`gamma`"),
        ("maxwell --restriction full-weighting", "use their `embedding`"),
        ("maxwell --prolongation linear", "use their `embedding`"),
    ] {
        let warnings = warnings(&lfa_json(folder.path(), &format!("two-grid {line}")));
        assert!(warnings.contains(says), "{line}: {warnings}");
    }
}

#[test]
fn sound_methods_draw_no_warning() {
    let cells = json!({ "version": 1, "dimension": 2, "parameters": { "h": "1/64" }, "fields": { "u": "cell" },
        "operator": { "scale": "1/h^2", "stencil": [[0, -1, 0], [-1, 4, -1], [0, -1, 0]] }, "smoother": "gauss-seidel" });
    let transfers = ["constant", "cell-centered"].map(|kind| case(&cells).with_option("prolongation", kind).unwrap());
    let flows = (0..24).flat_map(|k| {
        let flow = [("beta1", format!("cos({k}*pi/12)")), ("beta2", format!("sin({k}*pi/12)")), ("eps", "1e-6".into())];
        ["safe-nodal", "safe"].map(|name| builtin(name).with_all(flow.clone()).unwrap())
    });
    for case in Case::builtins().map(|(name, _)| builtin(name)).chain(transfers).chain(flows) {
        let theta = vec![0.3; case.dimension()];
        let Ok(symbol) = case.symbol("two-grid", &theta, Default::default()) else {
            assert!(
                case.two_grid().is_err_and(|error| error.to_string().contains("varies in space")),
                "{}",
                case.name()
            );
            continue;
        };
        assert_eq!(symbol.warnings, [""; 0], "{} {:?}", case.name(), case.parameters());
    }
}

#[test]
fn the_gallery_s_studies_draw_no_warning() {
    for (name, _) in Case::builtins() {
        let (case, quick) = (builtin(name), |study: &String| !study.contains(r#""tune""#));
        for study in case.studies::<Vec<Value>>().unwrap().iter().map(Value::to_string).filter(quick) {
            let results = Study::from_json(&study).unwrap().run(&case).unwrap();
            assert_eq!(results.warnings(), [""; 0], "{name}: {study}");
        }
    }
}

#[test]
fn the_worst_mode_is_named_with_the_part_that_fails_on_it() {
    let jacobi = builtin("poisson-2d").with_option("smoother", "jacobi").unwrap().with("omega", 1.1).unwrap();
    let factor = jacobi.two_grid().unwrap();
    let mode = factor.mode.unwrap();
    assert!(mode.theta.iter().all(|t| (t.abs() - std::f64::consts::PI).abs() < 1e-3), "{mode:?}");
    assert_eq!((mode.high, mode.limited_by, factor.exceeds_domain), (true, CyclePart::Smoother, false));
    assert_close(mode.smoother.unwrap(), 1.2, 1e-6, "|1 − 2ω|");

    // Point relaxation cannot damp (π/2, 0) if the coupling along x is weak.
    let weak = builtin("anisotropic").with_option("smoother", "red-black").unwrap().two_grid().unwrap().mode.unwrap();
    assert_eq!((weak.high, weak.limited_by), (true, CyclePart::Smoother));

    let folder = slips();
    let text = lfa(folder.path(), "two-grid poisson-2d --smoother jacobi omega=1.1").stdout;
    assert!(
        text.contains("The smoother fails") && !text.contains("never meets") && !text.contains("infinite"),
        "{text}"
    );
    assert!(lfa(folder.path(), "two-grid times-h-squared.json").stdout.contains("The coarse correction fails"));
}

#[test]
fn nothing_of_the_input_is_dropped() {
    let folder = slips();
    let json = |line: &str| lfa_json(folder.path(), line);
    assert_eq!(json("solve unequal-widths.json --level 6")["iterations"], 71);
    let refused = lfa(folder.path(), "solve interface.json --level 5 --rhs 1");
    assert!(refused.status == 2 && refused.stderr.contains("period"), "{}", refused.stderr);
    assert_close(number(&json("two-grid anisotropic --smoother zebra")["factor"]), 0.0521192, 1e-7, "zebra");
    assert_close(
        number(&json("two-grid anisotropic --each smoother=jacobi,zebra")[1]["factor"]),
        0.0521192,
        1e-7,
        "each",
    );
    assert_close(
        number(&json("tune anisotropic --compare smoother=jacobi,zebra")["factor"]),
        0.0521192,
        1e-7,
        "compare",
    );
    assert_close(
        number(&json("tune weight-named-w.json --vary w=0.1..1.5 --smoother jacobi")["factor"]),
        0.36,
        1e-6,
        "w",
    );
    json("export operator-named-b.json --level 3 -o out");
    assert!(["b", "operator-B"].iter().all(|name| folder.path().join(format!("out/{name}.mtx")).exists()));
}

#[test]
fn a_value_without_effect_is_named() {
    let folder = slips();
    for (line, named) in [
        (
            "smoothing model-omega.json",
            r#"`omega` has no effect on this result; to weight a smoother with it, give that "weight""#,
        ),
        ("solve poisson-1d --each h=1/8,1/64", "sets h"),
        ("export poisson-1d h=1/8", "sets h"),
        ("tune weight-named-w.json --vary w=0.1..1.5 --smoother red-black", "`w`"),
        ("sweep weight-named-w.json --vary w=0.5,1 --smoother red-black", "`w`"),
        ("two-grid checkerboard contrast=1 shift=1 --each omega=0.9,1 --resolution 8", "`shift`"),
        ("smoothing weight-named-w.json w=0.5 --each smoother=jacobi,red-black", "`w`"),
        ("validate shifted-helmholtz shift=0 --boundary dirichlet --cells 8", "unbounded"),
        ("ellipticity poisson-2d omega=0.5", "`omega`"),
        ("symbol poisson-2d --theta 1,1 --smoother jacobi", "`smoother`"),
        ("smoothing poisson-2d --coarse galerkin", "`coarse`"),
        ("two-grid poisson-2d --shape W", "`shape`"),
        ("two-grid poisson-2d --seed 3", "`seed`"),
        (r#"smoothing poisson-1d --smoother {"kind":"sor","order":"wavefront"}"#, "`order`"),
        ("map poisson-1d --log", "`log`"),
        ("map poisson-1d --palette gray -o a.svg", "`palette`"),
        ("map poisson-1d --title 格子 -o a.png", "子格"),
    ] {
        let ran = lfa(folder.path(), line);
        assert!(
            ran.status == 0 && ran.stderr.contains("warning") && ran.stderr.contains(named),
            "{line}: {}",
            ran.stderr
        );
    }
    for line in [
        "symbol poisson-1d omega=0.5 --theta omega",
        "solve poisson-2d --shape W",
        "sweep checkerboard shift=1 --vary contrast=1,10 --resolution 8",
        "sweep checkerboard shift=1 --vary omega=0.9,1 --curves contrast=1,10 --resolution 8",
        "two-grid checkerboard shift=1 --each contrast=1,10 --resolution 8",
        "smoothing model-omega.json --smoother jacobi",
    ] {
        assert_eq!(lfa(folder.path(), line).stderr, "", "{line}");
    }
    assert_eq!(lfa(folder.path(), "run model-omega.json -o out").status, 0);
    assert!(fs::read_to_string(folder.path().join("out/index.html")).unwrap().contains("`omega` has no effect"));
}

#[test]
fn no_name_of_a_user_s_collides_with_a_result_s() {
    let folder = slips();
    let table = |line: &str| {
        assert_eq!(lfa(folder.path(), &format!("{line} -o t.csv")).status, 0, "{line}");
        fs::read_to_string(folder.path().join("t.csv")).unwrap()
    };
    let each = table("two-grid parameter-named-theta1.json --each theta1=0.1,0.5");
    assert!(
        each.starts_with("parameter_theta1,factor,theta1,") && each.contains("\n0.1,") && each.contains("\n0.5,"),
        "{each}"
    );
    let file = fs::read_to_string(folder.path().join("weight-named-w.json")).unwrap();
    fs::write(folder.path().join("f.json"), file.replace("\"w\"", "\"factor\"")).unwrap();
    assert!(table("tune f.json --vary factor=0.5..1 --objective smoothing").starts_with("parameter_factor,factor\n"));
    let swept = lfa_json(folder.path(), "sweep f.json --vary factor=0.5,0.8 --objective smoothing");
    assert_eq!(swept[1]["parameter_factor"], 0.8);
    assert_close(number(&swept[1]["factor"]), 0.6, 1e-9, "μ");
}

#[test]
fn a_vector_is_made_of_the_staggered_fields_whatever_their_order() {
    let folder = slips();
    assert_eq!(lfa(folder.path(), "solve pressure-first.json --level 3 --rhs 7,1,2 -o u.vtk").status, 0);
    let bytes = fs::read(folder.path().join("u.vtk")).unwrap();
    let heading = b"VECTORS vector double\n";
    let start = bytes.windows(heading.len()).position(|window| window == heading).unwrap() + heading.len();
    for (component, expected) in bytes[start..].chunks(8).zip([1.0, 2.0, 0.0]) {
        assert_close(f64::from_be_bytes(component.try_into().unwrap()), expected, 1e-6, "component");
    }
}

#[test]
fn the_order_of_the_fields_survives_sorted_keys_and_is_stated() {
    fn sorted(text: &str) -> Value {
        let mut value: Value = serde_json::from_str(text).unwrap();
        value.sort_all_objects();
        value
    }
    let folder = tempdir().unwrap();
    let mut file = sorted(&lfa(folder.path(), "new --from stokes-mac").stdout);
    assert_close(sampled(&case(&file), 16), 0.298306, 1e-6, "as a list");
    file["fields"] = json!({ "p": "cell", "u": "x-face", "v": "y-face" });
    fs::write(folder.path().join("a.json"), file.to_string()).unwrap();
    let text = lfa(folder.path(), "two-grid a.json --resolution 16 -o result.json").stdout;
    assert!(text.contains("0.356533") && text.contains("fields in the order p, u, v"), "{text}");
}

#[test]
fn what_users_type_is_understood() {
    let folder = slips();
    let json = |line: &str| lfa_json(folder.path(), line);
    assert_eq!(json("solve poisson-2d --level 4 --rhs if(x<0.1,i,0)")["converged"], true);
    let steps = json("sweep poisson-1d --vary pre=1..4");
    assert_eq!(
        steps.as_array().unwrap().iter().map(|point| number(&point["pre"])).collect::<Vec<f64>>(),
        [1.0, 2.0, 3.0, 4.0]
    );
    assert_eq!(json("sweep poisson-1d --vary omega=0..1 --objective smoothing").as_array().unwrap().len(), 33);

    let each = json("two-grid poisson-2d --each restriction=injection,half-weighting");
    let typed = variant("poisson-2d", json!({ "cycle": { "restriction": "half-weighting" } }));
    assert_eq!(number(&each[1]["factor"]), typed.two_grid().unwrap().factor);
    assert_eq!(json("two-grid poisson-2d restriction=half-weighting")["factor"], each[1]["factor"]);
    let smoothers = json(r#"smoothing poisson-2d --each smoother={"kind":"jacobi","weight":0.8},gauss-seidel"#);
    assert_close(number(&smoothers[0]["factor"]), 0.6, 1e-9, "JSON");

    // Cells that are four times as wide weaken the coupling along x sixteen times.
    let factor = |line: &str| number(&json(line)["factor"]);
    assert_close(factor("two-grid anisotropic h1=1/16"), factor("two-grid anisotropic eps=0.01/16"), 1e-9, "h1");
    for unit in ["j", "i", "im"] {
        let line = |shift: &str| format!("two-grid shifted-helmholtz --resolution 8 shift={shift}");
        assert_eq!(factor(&line(&format!("0.5{unit}"))), factor(&line("0.5*i")));
    }
    assert!(lfa(folder.path(), "two-grid poisson-2d --omega 0.8").stderr.contains("`omega=0.8`"));
    for line in [
        "map -o a.png poisson-1d",
        "map -o a.png a.svg model-omega.json omega=1",
        "tune --vary omega=0.5..1 poisson-1d h=1/8",
    ] {
        assert_eq!(lfa(folder.path(), line).status, 0, "{line}");
    }

    let mut blocks = json!({ "version": 1, "dimension": 1, "parameters": { "h": 0.5 }, "fields": ["u", "v"],
        "operators": { "L": { "scale": "1/h^2", "stencil": [-1, 2, -1] } } });
    blocks["operator"] = json!([["L", "I"], [0, "L"]]);
    let symbol = case(&blocks).symbol("A", &[std::f64::consts::PI], Default::default()).unwrap();
    assert_eq!(symbol.re, [[16.0, 1.0], [0.0, 16.0]]);
}
