use std::fs;
use std::path::Path;

use serde_json::{Value, json};

use super::*;
use crate::Error;
use crate::case::document::MAX_BYTES;
use crate::case::document::encoding::decode;
use crate::case::document::parser::MAX_DEPTH;

#[test]
fn comments_trailing_commas_and_typeset_numbers_are_read() {
    let text = r#"// head
        { "$schema": "lfa.json", /* a
        b */ "a": [1D-4, −2, .5, +3/**/,0,5,], "b": "//\u00e9\ud83d\ude00\n", } // tail"#;
    assert_eq!(read(text), Ok(json!({ "a": [1e-4, -2, 0.5, 3, 0, 5], "b": "//é😀\n" })));
}

#[test]
fn slips_are_named_with_their_line() {
    for (text, expected) in [
        ("{\r\n\"eps\": 0,5}", "case.json:2: this looks like a decimal comma"),
        ("[\r0,05]", "case.json:2: `05` has a leading zero"),
        ("{\"a\": 1\n\"b\": 2}", "case.json:1: a comma or `}` is missing"),
        ("[1 2]", "expected a comma or `]`, found `2`"),
        ("[1,,2]", "expected a value, found `,`"),
        ("{“a”: 1}", "curly quotes"),
        ("{\"a”: 1, \"b\": 2}", "curly quotes"),
        ("{'a': 1}", "a key in double quotes"),
        ("{\"a\": 1,\n\"a\": 2}", "case.json:2: duplicate key `a`; it is also on line 1"),
        ("{\"h\": 1/64}", "`1/64` is not a JSON value; text and formulas must be in double quotes"),
        ("{\"h\": 1 / 64}", "a formula must be in double quotes"),
        ("[NaN]", "not a JSON value"),
        ("[1e999]", "numbers end at"),
        ("[True]", "lower case"),
        ("[\"C:\\data\"]", "backslash"),
        ("[\"\\ud83d\"]", "four hex digits"),
        ("[\"a\n\"]", "case.json:1: a closing quote is missing"),
        ("{}\n\n}", "case.json:3: expected nothing more"),
        ("{\n\"a\": [1,\n2\n", "case.json:2: the bracket on this line has no closing `]`"),
        ("{} /* a", "never closed"),
        (" // a\n", "empty"),
    ] {
        assert_fails(read::<Value>(text), expected);
    }
}

#[test]
fn nesting_is_limited() {
    assert!(read::<Value>(&("[".repeat(MAX_DEPTH) + &"]".repeat(MAX_DEPTH))).is_ok());
    assert_fails(read::<Value>(&"[{\"a\":".repeat(100_000)), "nested deeper");
}

#[test]
fn the_usual_encodings_are_recognised() {
    let text = "{\"title\": \"é – ½\"}";
    for marked in [text.to_owned(), format!("\u{feff}{text}")] {
        assert_eq!(decode(marked.as_bytes()), text);
        for bytes_of in [u16::to_le_bytes, u16::to_be_bytes] {
            assert_eq!(decode(&marked.encode_utf16().flat_map(bytes_of).collect::<Vec<_>>()), text);
        }
    }
    assert_eq!(decode(b"{\"title\": \"\xe9 \x96 \xbd\"}"), text);
}

#[test]
fn files_are_read_up_to_the_limit() {
    let path = std::env::temp_dir().join(format!("lfakit-document-{}.json", std::process::id()));
    let [largest, too_large] = [MAX_BYTES, MAX_BYTES + 1].map(|size| {
        fs::write(&path, " ".repeat(size - 1) + "7").unwrap();
        Document::read(&path)
    });
    fs::remove_file(&path).unwrap();
    assert_eq!(largest.unwrap().deserialize(), Ok(7));
    assert_fails(too_large, "larger than the limit of 4 MiB");
    assert_fails(Document::read(&path), ".json: no such file");
    assert_fails(Document::read(Path::new(".")), "a folder");
}

#[test]
fn the_version_is_read_leniently() {
    let version = |text| Document::parse("", text).unwrap().version();
    assert_eq!(version(r#"{"new": [], "Version": "1.5"}"#), Some(1.5));
    assert_eq!([version(r#"{"version": "one"}"#), version("[]")], [None, None]);
}

#[test]
fn later_errors_get_the_line_of_their_key_path() {
    let text = r#"{
        "Pre_Smoother": [1,
            { "kind": 2,
              "weight": 3 }],
        "one": {
            "a.b": 4 } }"#;
    let document = Document::parse("case.json", text).unwrap();
    for (path, origin) in [
        ("pre-smoother[1].weight", "case.json:4"),
        ("pre-smoother[1].absent", "case.json:3"),
        ("pre-smoother[7]", "case.json:2"),
        ("one[0].a.b", "case.json:6"),
        ("absent", "case.json"),
    ] {
        assert_eq!(document.locate(Error::input("bad").under(path)).to_string(), format!("{origin}: {path}: bad"));
    }
}
