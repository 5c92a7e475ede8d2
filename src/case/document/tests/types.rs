use schemars::{JsonSchema, schema_for};
use serde::{Deserialize, Serialize};
use serde_json::json;

use super::*;
use crate::case::document::{Named, Never, OneOrMany, Shape};
use crate::formula::Formula;

#[derive(Debug, Default, PartialEq, Deserialize, Serialize, JsonSchema)]
#[serde(default, rename_all = "kebab-case")]
struct Case {
    parameters: Named<Formula>,
    smoother: OneOrMany<Smoother>,
    color_count: Option<u8>,
    offset: Option<[i32; 2]>,
    shown: bool,
    rows: Option<Shape<Never, Vec<Rows>, Never>>,
    stop: Option<Stop>,
}

type Smoother = Shape<Kind, Never, Step>;

#[derive(Debug, PartialEq, Deserialize, Serialize, JsonSchema)]
struct Rows(Shape<f64, Vec<Rows>, Never>);

#[derive(Debug, PartialEq, Deserialize, Serialize, JsonSchema)]
struct Step {
    kind: Kind,
    weight: Option<Formula>,
}

#[derive(Debug, PartialEq, Deserialize, Serialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
enum Kind {
    Jacobi,
    #[serde(alias = "gs")]
    GaussSeidel,
}

#[derive(Debug, PartialEq, Deserialize, Serialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
enum Stop {
    After { steps: usize },
}

#[test]
fn lenient_input_reads_as_the_strict_form_that_is_written_back() {
    let lenient = r#"{ "Parameters": { "h": "1/64", "Eps_1": 2 }, "Colour_Count": "4", "offset": [2.0, "-1"],
        "smoother": ["Gauss Seidel", { "KIND": "GS", "weight": null }], "shown": "True", "rows": [1.5, ["2.5", []]],
        "stop": { "After": { "Steps": 1e2 } } }"#;
    let strict = json!({
        "parameters": { "h": "1/64", "Eps_1": 2 },
        "smoother": ["gauss-seidel", { "kind": "gauss-seidel", "weight": null }],
        "color-count": 4, "offset": [2, -1], "shown": true, "rows": [1.5, [2.5, []]],
        "stop": { "after": { "steps": 100 } },
    });
    let case: Case = read(lenient).unwrap();
    assert_eq!(serde_json::to_string(&case).unwrap(), strict.to_string());
    assert_eq!(read(&strict.to_string()), Ok(case));

    let single: Case = read(r#"{ "smoother": "jacobi" }"#).unwrap();
    assert_eq!(*single.smoother, [Shape::Scalar(Kind::Jacobi)]);
    assert_eq!(json!(single.smoother), "jacobi");
}

#[test]
fn errors_give_the_line_and_the_key_path() {
    for (members, expected) in [
        (
            "\"smoother\": [\"jacobi\", {\n\"wieght\": 1}]",
            "case.json:2: smoother[1].wieght: unknown key `wieght`; did you mean `weight`? Valid: kind, weight",
        ),
        ("\"smoother\": {\"kind\": \"gs\",\n\"weight\": \"2h\"}", "case.json:2: smoother.weight: in `2h` at column 2"),
        ("\"smoother\": [\n{}]", "case.json:2: smoother[0]: the key `kind` is missing"),
        ("\"shown\": true,\n\"Shown\": true", "case.json:2: Shown: duplicate key; `shown` on line 1"),
        (r#""smoother": "jacoby""#, "smoother: unknown value `jacoby`; did you mean `jacobi`?"),
        (r#""smoother": [[]]"#, "smoother[0]: expected a single value or an object `{…}`, found a list"),
        (r#""rows": 3"#, "rows: expected a list `[…]`, found the number 3"),
        (r#""rows": [[1, "0,5"]]"#, "rows[0][1]: expected a number, found the text \"0,5\"; write a decimal comma"),
        (r#""parameters": {"h": true}"#, "parameters.h: expected a number or a formula in quotes, found true"),
        (r#""color-count": 2.5"#, "expected a whole number, found the number 2.5"),
        (r#""color-count": -1"#, "expected a whole number of at least 0"),
        (r#""color-count": 1e300"#, "expected a whole number of at most 255"),
        (r#""offset": [0, 0, 0]"#, "offset: expected a list of 2, found a list of 3"),
        (r#""shown": 1"#, "expected true or false"),
        (r#""stop": {"after": {"step": 1}}"#, "stop.after.step: unknown key"),
    ] {
        assert_fails(read::<Case>(&format!("{{{members}}}")), expected);
    }
    assert_fails(read::<Case>("\n[]"), "case.json:2: expected an object");
}

#[test]
fn schemas_leave_out_the_shapes_that_are_not_allowed() {
    let schema = schema_for!(Case).to_value();
    let rows =
        json!([{ "type": "number", "format": "double" }, { "type": "array", "items": { "$ref": "#/$defs/Rows" } }]);
    assert_eq!(schema["$defs"]["Rows"]["anyOf"], rows);
    let smoother = json!({ "anyOf": [{ "$ref": "#/$defs/Kind" }, { "$ref": "#/$defs/Step" }] });
    assert_eq!(schema["properties"]["smoother"]["anyOf"], json!([smoother, { "type": "array", "items": smoother }]));
    assert_eq!(schema["properties"]["parameters"]["additionalProperties"]["$ref"], "#/$defs/Formula");
}
