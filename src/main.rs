//! The `lfa` command.

fn main() {}
