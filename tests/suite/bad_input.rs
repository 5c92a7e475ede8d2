//! Bad input gets status 2 and a message with the cause and the place.

use serde_json::{Value, json};
use tempfile::tempdir;

use crate::common::*;

#[track_caller]
fn assert_refused(ran: Ran, what: &str, expected: &str) {
    assert_eq!((ran.status, ran.stdout.as_str()), (2, ""), "{what}: {}", ran.stderr);
    assert!(expected.split('…').all(|part| ran.stderr.contains(part)), "{what}: {}", ran.stderr);
}

#[test]
fn command_lines() {
    let folder = tempdir().unwrap();
    for (line, expected) in [
        ("two-grid safe eps=-1", "eps: must not be negative"),
        ("two-grid safe h=0", "h: must be positive"),
        ("two-grid poisson-2d h=-1", "h: must be positive"),
        ("two-grid safe gamma=0", "gamma: must be positive"),
        ("two-grid safe eps=1/0", "eps"),
        ("two-grid safe eps=0,5", "decimal comma"),
        ("two-grid safe eps=h h=eps", "circle"),
        ("two-grid safe gama=2", "did you mean `gamma`"),
        ("two-grid safe beta1=y", "beta1: varies in space"),
        ("two-grid saef", "did you mean `safe`"),
        ("two-grid missing.json", "missing.json: no such file"),
        ("two-grid safe --sweeps 125", "no sweep order"),
        ("two-grid poisson-2d --sweeps 12", "only `downwind` smoothers"),
        ("two-grid safe --smoother hybird", "did you mean `hybrid`"),
        ("two-grid safe --resolution 0", "from 1 to 100000"),
        ("two-grid safe --resolution 1000000", "from 1 to 100000"),
        ("two-grid safe --resolution 33", "multiple of 2"),
        ("two-grid safe --grid midpoint", "goes with `resolution`"),
        ("two-grid safe --levels 30", "the limit is 2048"),
        ("two-grid safe --pre 1000", "pre: must be from 0 to 100"),
        ("two-grid safe --threads 0", "--threads"),
        ("two-grid safe -o a.png", "draws nothing"),
        ("two-grid poisson-2d --coarsening 2,1", "`h1`, `h2`"),
        ("smoothing safe --pre 0 --post 0", "pre + post"),
        ("symbol safe --of Q --theta 1,1", "unknown symbol `Q`"),
        ("symbol safe --theta 1", "needs 2 component"),
        ("symbol poisson-2d --theta 1,1 --basis psi", "only the model `safe`"),
        ("map safe -o a.gif", "a.gif"),
        ("map safe --window 1..0 -o a.png", "rising"),
        ("map safe --entry 9,1 -o a.png", "no entry"),
        ("map safe --size 100000x100000 -o a.png", "200 to 8000"),
        ("map safe --resolution 100000 -o a.png", "from 1 to 2048"),
        ("sweep safe --vary eps=0..1 --log", "must be positive"),
        ("sweep safe --vary eps=0..1 --points 1000000", "10000"),
        ("sweep safe --vary eps=-1..1", "must not be negative"),
        ("validate safe --cells 7", "multiple of 2"),
        ("validate safe --cells 1000000", "GB of memory"),
        ("solve safe --boundary neumann", "not defined for this method"),
        ("solve safe eps=x-0.5 --level 3", "eps: must not be negative…at the point (0.0625, 0.0625)"),
        ("solve safe beta1=sqrt(0.5-y) --level 2", "beta1: is not a finite…(0.125, 0.625)"),
        ("solve safe --rhs 1/(y-0.5),1 --level 2", "rhs[0]…0.5]"),
        ("solve safe --rhs 1", "needs 2 formula"),
        ("solve safe --level 20", "GB of memory"),
        ("solve safe-3d --level 24", "GB of memory"),
        ("solve safe --level 99", "from 1 to 24"),
        ("export safe --level 20", "GB of memory"),
        ("tune poisson-2d --vary omega=1..1", "empty"),
        ("tune poisson-2d --vary omega=2..1", "reversed"),
        ("tune poisson-2d --vary omega=", "not a range"),
        ("tune poisson-2d --vary omgea=0..1", "did you mean `omega`"),
        ("tune safe --vary eps=-1..1", "undefined at eps = -1"),
        ("new --from poisson", "did you mean"),
    ] {
        assert_refused(lfa(folder.path(), line), line, expected);
    }
    assert_eq!(folder.path().read_dir().unwrap().count(), 0);
}

fn poisson() -> Value {
    json!({
        "version": 1, "dimension": 1, "parameters": { "h": 0.1 }, "smoother": "jacobi",
        "operator": { "scale": "1/h^2", "stencil": [-1, 2, -1] },
    })
}

#[test]
fn cases_that_make_no_sense() {
    let folder = tempdir().unwrap();
    for (key, value, expected) in [
        ("version", json!(2), "version 2 needs a newer lfakit"),
        ("smoothr", json!("jacobi"), "did you mean `smoother`"),
        ("dimension", json!(4), "dimension: must be"),
        ("parameters", json!({ "h": "2*a", "a": "h" }), "circle"),
        ("operator", json!([{ "offset": [0.5], "value": 1 }]), "operator[0].offset…lands on no field"),
        ("operator", json!([{ "offset": [0, 0], "value": 1 }]), "operator[0].offset: needs 1"),
        ("operator", json!([{ "offset": [1e9], "value": 1 }]), "limit of 16"),
        ("operator", json!([{ "offset": [0], "value": "eps" }]), "operator[0].value…unknown parameter"),
        ("operator", json!([{ "offset": [0], "value": "x" }]), "varies in space…freeze"),
        ("operator", json!({ "period": 2, "offset": [0], "value": "1 + x" }), "does not repeat"),
        ("operator", json!([-1, 0, 1]), "smoother…diagonal entry"),
        ("operator", json!([0, 0, 0]), "operator: has an empty row"),
        ("operator", json!([[1]]), "a list of numbers"),
        ("operator", json!([1e300]), "scale it"),
        ("operator", json!("L + I"), "unknown operator or parameter `L`"),
        ("smoother", json!({ "kind": "jacobi", "block": 2 }), "smoother.block…does not take"),
        ("smoother", json!(["jacobi", { "kind": "zebra", "axis": "y" }]), "smoother[1].axis"),
        (
            "smoother",
            json!({ "kind": "sequence", "repeat": 1000, "smoother": { "kind": "jacobi", "repeat": 1000 } }),
            "1024 steps",
        ),
        ("smoother", Value::Null, "no `smoother`"),
        ("smoothers", json!({ "jacobi": "jacobi" }), "circle"),
        ("operators", json!({ "B": "C'", "C": "2*B" }), "circle: B → C → B"),
        ("cycle", json!({ "coarse": "galerkin", "restriction": [0] }), "cycle.restriction: has no weights"),
        ("cycle", json!({ "levels": 13 }), "cycle…the limit is 2048"),
        ("cycle", json!({ "coarsening": 1 }), "cycle.coarsening"),
        ("studies", json!([{ "map": { "off": "A" } }]), "studies[0].map…did you mean `of`"),
    ] {
        let mut file = poisson();
        file[key] = value;
        std::fs::write(folder.path().join("a.json"), format!("{file:#}")).unwrap();
        assert_refused(lfa(folder.path(), "two-grid a.json"), &file[key].to_string(), &format!("a.json…{expected}"));
    }
}

#[test]
fn a_coarse_operator_that_is_singular_everywhere() {
    for h in ["1", "0.3"] {
        let line = format!("two-grid curl-curl gamma=0 h={h} --smoother gauss-seidel");
        assert_refused(
            lfa(tempdir().unwrap().path(), &line),
            &line,
            "cycle.coarse: the coarse operator is singular at every frequency",
        );
    }
}

#[test]
fn malformed_files() {
    let folder = tempdir().unwrap();
    for (text, expected) in [
        ("", "a.json"),
        ("{\n\"version\": 1,\n\"model\": \"safe\"", "a.json:"),
        ("{\"version\": 1, \"model\": \"safe\",\n\"parameters\": {\"eps\": 0,5}}", "a.json:2…decimal comma"),
        ("{\"version\": 1, \"model\": \"safe\",\n\n\"model\": \"safe\"}", "a.json:3…model"),
        ("{\"version\": 1, \"model\": \"safe\",\n\"parameters\": {\"epz\": 1}}", "a.json:2…did you mean `eps`"),
        ("{\"version\": 1, \"model\": \"safe\",\n\"parameters\": {\"eps\": -1}}", "a.json:2…must not be negative"),
        (
            "{\"version\": 1, \"model\": \"poisson-2d\", \"smoother\": \"jacobi\",\n\"parameters\": {\"omgea\": 1}}",
            "a.json:2…did you mean `omega`",
        ),
        (&"[".repeat(100_000), "a.json"),
        (&" ".repeat(5 << 20), "4 MiB"),
    ] {
        std::fs::write(folder.path().join("a.json"), text).unwrap();
        assert_refused(lfa(folder.path(), "two-grid a.json"), &text[..text.len().min(80)], expected);
    }
}

/// Every value of every built-in is replaced in turn by something unfit. The result may be an error, but no panic.
#[test]
fn mutated_cases_give_a_number_or_an_error() {
    fn places(value: &Value, path: String, found: &mut Vec<String>) {
        match value {
            Value::Array(items) => {
                items.iter().enumerate().for_each(|(k, item)| places(item, format!("{path}/{k}"), found))
            }
            Value::Object(keys) => keys
                .iter()
                .filter(|key| key.0 != "studies")
                .for_each(|(key, item)| places(item, format!("{path}/{key}"), found)),
            _ => {}
        }
        found.push(path);
    }
    let unfit = json!([0, -1, 3, 0.5, 1e300, 1e-300, "", "i", "x", "I", "G'", "u", "jacobi", [], [0], [[0]], {}, null]);
    let (rng, mut outcomes) = (&mut fastrand::Rng::with_seed(1), [0; 2]);
    for (name, text) in lfakit::Case::builtins() {
        let (original, mut paths): (Value, _) = (serde_json::from_str(text).unwrap(), Vec::new());
        places(&original, String::new(), &mut paths);
        for path in paths.iter().flat_map(|path| [path; 3]) {
            let mut file = original.clone();
            *file.pointer_mut(path).unwrap() = unfit[rng.usize(..18)].clone();
            let sampling = lfakit::Sampling::Resolution(4, lfakit::Grid::Midpoint);
            let result = lfakit::Case::from_json(name, &file.to_string())
                .and_then(|case| case.factor(Default::default(), sampling));
            assert!(result.as_ref().map_or(true, |factor| factor.factor.is_finite()), "{file}");
            outcomes[usize::from(result.is_ok())] += 1;
        }
    }
    assert!(outcomes.iter().all(|&count| count > 100), "{outcomes:?}");
}
