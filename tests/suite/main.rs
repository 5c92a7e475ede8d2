//! The library and the command, against published numbers, closed forms and the matrices.

mod all_input_counts;
mod bad_input;
mod boundaries;
mod bounded_smoothers;
mod classical;
mod command_line;
mod common;
mod compatibility;
mod drawings;
mod elements;
mod files;
mod lattices;
mod library;
mod manual;
mod post_smoother;
mod properties;
mod recorded;
mod safe_analysis;
mod safe_identities;
mod safe_solver;
mod slips;
mod smoothers;
mod speed_paths;
mod spelling;
mod tuning;
mod verdicts;
