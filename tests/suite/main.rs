//! The library and the command, against published numbers, closed forms and the matrices.

mod bad_input;
mod classical;
mod command_line;
mod common;
mod compatibility;
mod files;
mod manual;
mod properties;
mod safe_analysis;
mod safe_identities;
mod safe_solver;
mod spelling;
mod tuning;
