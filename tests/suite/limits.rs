//! The manual's table of limits against the program: input at a limit runs, and the next is refused.

use serde_json::{Map, Value, json};

use crate::common::*;

/// The command line for input of some size.
type LineFor<'a> = &'a dyn Fn(usize) -> String;

fn numbered(count: usize) -> impl Iterator<Item = String> {
    (0..count).map(|k| format!("p{k}"))
}

#[test]
fn input_runs_up_to_the_limits_of_the_manual_and_no_further() {
    let (folder, manual) = (tempfile::tempdir().unwrap(), include_str!("../../docs/commands.md"));
    let file = |keys: Value, command: &str| {
        let mut file = json!({ "version": 1, "dimension": 1, "operator": [-1, 2, -1], "smoother": "jacobi" });
        file.as_object_mut().unwrap().extend(keys.as_object().unwrap().clone());
        std::fs::write(folder.path().join("case.json"), file.to_string()).unwrap();
        format!("{command} case.json")
    };
    let symbol = |keys: Value| file(keys, "symbol --of smoother --theta 1");
    let parameters = |count: usize| numbered(count).map(|name| (name, json!(1))).collect::<Map<String, Value>>();
    let ranges = |count: usize| numbered(count).map(|name| format!(" --worst-over {name}=1..2")).collect::<String>();
    let fields = |count: usize| numbered(count).collect::<Vec<String>>();
    let rows: [(&str, usize, LineFor); 14] = [
        ("1,000 parameters", 1000, &|n| symbol(json!({ "parameters": parameters(n) }))),
        ("reaches 16 cells", 16, &|n| symbol(json!({ "operator": vec![1; 2 * n + 1] }))),
        ("64 fields", 64, &|n| symbol(json!({ "fields": fields(n) }))),
        ("1,024 steps", 1024, &|n| symbol(json!({ "smoother": { "kind": "jacobi", "repeat": n } }))),
        ("512 unknowns in a block", 512 / 16, &|n| {
            file(
                json!({ "fields": fields(n), "smoother": { "kind": "block-jacobi", "block": 16 } }),
                "symbol --theta 1",
            )
        }),
        ("Chebyshev's degree 20", 20, &|n| {
            symbol(json!({ "smoother": { "kind": "chebyshev", "degree": n, "bounds": [1, 2] } }))
        }),
        ("32 levels", 32, &|n| format!("smoothing poisson-1d --levels {n}")),
        ("coarsening by 16", 16, &|n| format!("smoothing poisson-1d --coarsening {n}")),
        ("100 steps before", 100, &|n| format!("smoothing poisson-1d --pre {n}")),
        ("256 cells in a stencil's period", 256, &|n| {
            file(json!({ "operator": { "period": n, "stencil": [-1, 2, -1] } }), "symbol --theta 1")
        }),
        ("2,048 for a map", 2048, &|n| format!("map poisson-1d --resolution {n}")),
        ("4 ranges", 4, &|n| file(json!({ "parameters": parameters(n) }), "smoothing --resolution 2") + &ranges(n)),
        ("100,000 iterations", 100_000, &|n| format!("solve poisson-1d --max-iterations {n}")),
        ("10,000 cycles", 10_000, &|n| format!("validate poisson-1d --cells 8 --cycles {n}")),
    ];
    for (entry, limit, line) in rows {
        assert!(manual.contains(entry), "the manual lacks `{entry}`");
        for (size, status) in [(limit, 0), (limit + 1, 2)] {
            let ran = lfa(folder.path(), &line(size));
            assert_eq!(ran.status, status, "{entry}, at {size}: {}", ran.stderr);
        }
    }
}
