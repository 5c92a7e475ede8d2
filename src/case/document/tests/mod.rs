mod properties;
mod syntax;
mod types;

use serde::de::DeserializeOwned;

use super::Document;
use crate::Result;

fn read<T: DeserializeOwned>(text: &str) -> Result<T> {
    Document::parse("case.json", text)?.deserialize()
}

#[track_caller]
fn assert_fails<T: std::fmt::Debug>(result: Result<T>, expected: &str) {
    let message = result.unwrap_err().to_string();
    assert!(message.contains(expected), "`{expected}` is not in: {message}");
}
