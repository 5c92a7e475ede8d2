//! Finite elements from weak forms.

mod cycles;
mod matrices;
mod mistakes;
mod published;

use serde_json::{Value, json};

const LAPLACE: &str = "inner(grad(u), grad(v))";

/// The file of a case with one space, named u and v, that has the keys of `space`.
fn one_space(dimension: usize, mut space: Value, form: &str) -> Value {
    (space["trial"], space["test"]) = (json!("u"), json!("v"));
    json!({ "version": 1, "dimension": dimension, "parameters": { "h": "1/16" }, "spaces": [space], "form": form })
}

/// The file with these keys added or replaced. `null` removes one.
fn with_keys(mut file: Value, keys: Value) -> Value {
    let members = file.as_object_mut().unwrap();
    members.extend(keys.as_object().unwrap().clone());
    members.retain(|_, value| !value.is_null());
    file
}
