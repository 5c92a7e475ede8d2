//! `lfa export`: matrices in Matrix Market form.

use std::path::PathBuf;

use clap::Args;
use serde_json::json;

use super::arguments::CaseArguments;
use super::console::Console;
use super::failure::Result;
use super::tasks::inputs;
use super::tasks::solve::{Boundary, problem};
use super::text::{Text, count};
use crate::report::matrix_market::{write_matrix, write_vector};
use crate::report::write_atomically;

#[derive(Args)]
pub struct ExportOptions {
    /// The grid has 2^L cells a side, which sets h [default: 6, and 4 in 3D]
    #[arg(long, value_name = "L", value_parser = count)]
    level: Option<usize>,
    /// The cells a side, in place of a level
    #[arg(long, value_name = "N", value_parser = count)]
    cells: Option<usize>,
    /// The boundary conditions [default: the case's, or dirichlet]
    #[arg(long, ignore_case = true)]
    boundary: Option<Boundary>,
    /// A formula in x, y and z for each field, or random-solution [default: as for solve]
    #[arg(long, value_name = "F1,F2…", allow_hyphen_values = true)]
    rhs: Option<Text>,
    /// The folder for A.mtx, P.mtx, R.mtx, Ac.mtx, b.mtx and the named operators
    #[arg(short, long, value_name = "DIR", default_value = "output/matrices")]
    output: PathBuf,
    #[command(flatten)]
    case: CaseArguments,
}

pub fn export(options: &ExportOptions, seed: u64, console: &Console) -> Result<()> {
    options.case.warn_of_mesh_width(console);
    let (case, problem) =
        problem(&options.case.load()?, [options.level, options.cells], options.boundary, options.rhs.as_deref(), seed)?;
    let assembly = case.assemble(&problem)?;
    let b = assembly.right_hand_side()?;
    let inputs = inputs(
        &case,
        "export",
        json!({ "cells": problem.cells, "boundary": options.boundary, "rhs": options.rhs }),
        seed,
    )?;
    let comment = format!("Unknowns are numbered field after field, x fastest. {inputs}");
    let path_of = |name: &str| options.output.join(format!("{name}.mtx"));

    let mut files = Vec::new();
    for name in assembly.names() {
        let matrix = assembly.matrix(name)?;
        let (shape, entries) = ((matrix.rows, matrix.columns), matrix.entries.iter().copied());
        write_atomically(&path_of(name), |out| match entries.clone().all(|(.., value)| value.im == 0.0) {
            true => write_matrix(out, &comment, shape, entries.map(|(row, column, value)| (row, column, value.re))),
            false => write_matrix(out, &comment, shape, entries),
        })?;
        files.push((path_of(name), shape));
    }
    write_atomically(&path_of("b"), |out| match b.iter().all(|value| value.im == 0.0) {
        true => write_vector(out, &comment, &b.iter().map(|value| value.re).collect::<Vec<f64>>()),
        false => write_vector(out, &comment, &b),
    })?;
    files.push((path_of("b"), (b.len(), 1)));

    let names: Vec<String> = files.iter().map(|(path, _)| path.display().to_string()).collect();
    console.print(&match console.json {
        true => format!("{:#}\n", json!({ "files": names, "unknowns": b.len(), "inputs": inputs })),
        false => names
            .iter()
            .zip(&files)
            .map(|(name, (_, (rows, columns)))| format!("wrote {name} ({rows}×{columns})\n"))
            .collect(),
    })
}
