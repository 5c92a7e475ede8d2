//! The `lfa` command.

mod report;

fn main() {}
