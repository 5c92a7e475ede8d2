//! A file as people save and type it gives the result of the clean one.

use tempfile::tempdir;

use crate::common::*;

const CLEAN: &str = r#"{
  "version": 1, "title": "Équation", "dimension": 2,
  "parameters": { "h": "1/64", "eps": 1e-2, "omega": "pi/3" },
  "operator": [{ "scale": "eps/h^2", "stencil": [[-1, 2, -1]] }, { "scale": "h^-2", "stencil": [[-1], [2], [-1]] }],
  "post-smoother": { "kind": "multicolor", "colors": [2, 2] },
  "smoother": { "kind": "red-black", "weight": "omega" },
  "cycle": { "pre": 2, "coarse": "rediscretize", "shape": "V" }
}"#;

#[test]
fn encodings_and_spellings_change_nothing() {
    let folder = tempdir().unwrap();
    let factor = |bytes: &[u8]| {
        std::fs::write(folder.path().join("mon cas é.json"), bytes).unwrap();
        let ran = lfa_with(folder.path(), &["two-grid", "mon cas é.json", "--resolution", "8.0"]);
        assert_eq!(ran.status, 0, "{}", ran.stderr);
        ran.stdout
    };
    let utf16: Vec<u8> = format!("\u{feff}{CLEAN}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let mut variants = vec![utf16, format!("\u{feff}{CLEAN}").into_bytes(), CLEAN.chars().map(|c| c as u8).collect()];
    for (clean, typed) in [
        ("\n", " // a remark\r\n"),
        ("\"V\" }", "\"v\", /* last */ },"),
        ("post-smoother", "Post_Smoother"),
        ("red-black", "RED_BLACK"),
        ("color", "colour"),
        ("rediscretize", "rediscretise"),
        ("\"pre\": 2", "\"pre\": \"2.0\""),
        ("\"dimension\": 2", "\"dimension\": \"2\""),
        ("\"version\": 1", "\"version\": 1.0"),
        ("^", "**"),
        ("1e-2", "\"1D-2\""),
        ("-1,", "\"−1\","),
        ("pi/", "π/"),
        ("eps/", "ε/"),
    ] {
        assert!(CLEAN.contains(clean));
        variants.push(CLEAN.replace(clean, typed).into_bytes());
    }
    let expected = factor(CLEAN.as_bytes());
    variants.iter().for_each(|variant| assert_eq!(factor(variant), expected, "{}", String::from_utf8_lossy(variant)));
}

#[test]
fn the_built_in_s_parameters_have_greek_names() {
    let folder = tempdir().unwrap();
    let factor = |parameters: &str| {
        lfa_json(folder.path(), &format!("two-grid safe {parameters} --resolution 8"))["factor"].clone()
    };
    let expected = factor("eps=1e-2 gamma=2 beta1=-1");
    assert_ne!(expected, factor(""));
    assert_eq!([factor("ε=1D-2 γ=2 β1=−1"), factor("epsilon=10**-2 Gamma=2.0 β₁=-1")], [expected.clone(), expected]);
}

#[test]
fn a_named_operator_may_use_a_later_one() {
    let file = serde_json::json!({
        "version": 1, "dimension": 1, "operator": "L", "smoother": { "kind": "jacobi", "weight": "2/3" },
        "operators": { "L": "D'*D", "D": [0, -1, 1] },
    });
    assert!((case(&file).smoothing().unwrap().factor - 1.0 / 3.0).abs() < 1e-12);
}
