mod evaluation;
mod forms;
mod properties;
mod scopes;

use num_complex::Complex64;

use super::{Formula, Scope};
use crate::Result;

fn formula(text: &str) -> Formula {
    Formula::parse(text).unwrap()
}

fn scope(parameters: &[(&str, &str)]) -> Result<Scope> {
    Scope::new(parameters.iter().map(|&(name, text)| (name.to_owned(), formula(text))))
}

fn value(text: &str) -> Result<Complex64> {
    Scope::default().value(&Formula::parse(text)?)
}

#[track_caller]
fn assert_fails<T: std::fmt::Debug>(result: Result<T>, expected: &str) {
    let message = result.unwrap_err().to_string();
    assert!(message.contains(expected), "`{expected}` is not in: {message}");
}
