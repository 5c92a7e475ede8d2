//! The command line.

use std::path::{Path, PathBuf};

use clap::{Args, Parser, Subcommand};
use lfakit::Case;
use schemars::JsonSchema;
use serde::Deserialize;

use super::console::Console;
use super::export::ExportOptions;
use super::failure::{Failure, Result};
use super::study::Study;
use super::style::FigureStyle;
use super::tasks::{eigenvalues, factor, map, solve, sweep, symbol, tune, validate};
use super::text::{Text, assignment, count};

/// Local Fourier analysis of multigrid methods, checked against real matrices.
#[derive(Parser)]
#[command(name = "lfa", version, arg_required_else_help = true, max_term_width = 110)]
#[command(after_help = "Examples:
  lfa cases
  lfa two-grid safe eps=1e-8 h=1/128
  lfa run paper

Exit status: 0 on success, 2 for bad input, 1 for a failed computation or a solve that did not converge.")]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
    /// Print the result as one JSON value, at full precision
    #[arg(long, global = true, help_heading = "General")]
    pub json: bool,
    /// The number of threads; no result depends on it [default: all cores]
    #[arg(long, global = true, help_heading = "General", value_name = "N", value_parser = count)]
    pub threads: Option<usize>,
    /// The seed of all that is random
    #[arg(long, global = true, help_heading = "General", value_name = "N", default_value_t = 0)]
    pub seed: u64,
}

#[derive(Subcommand)]
pub enum Command {
    /// Run every study of some cases, and write figures, tables and an index.html
    #[command(after_help = "Example:\n  lfa run paper --output results")]
    Run {
        /// Case files, folders of them, built-in cases, or the collections `paper`, `extended` and `gallery`
        #[arg(required = true, value_name = "PATH")]
        paths: Vec<PathBuf>,
        /// The folder to write to
        #[arg(short, long, value_name = "DIR", default_value = "output")]
        output: PathBuf,
    },
    /// Print one symbol at one frequency
    #[command(after_help = "Example:\n  lfa symbol safe --of K --theta 0.7,-1.1 --basis psi")]
    Symbol {
        #[command(flatten)]
        options: symbol::Options,
        #[command(flatten)]
        target: Target,
    },
    /// The smoothing factor: the supremum of ρ(Q Sᵛ)^(1/ν), with ν = pre + post
    #[command(after_help = "Example:\n  lfa smoothing poisson-2d omega=0.8 --smoother jacobi")]
    Smoothing {
        #[command(flatten)]
        options: factor::SmoothingOptions,
        #[command(flatten)]
        target: Target,
    },
    /// The convergence factor of the two-grid cycle, or with --levels of a multigrid one
    #[command(after_help = "Example:\n  lfa two-grid safe eps=1e-2 --resolution 200")]
    TwoGrid {
        #[command(flatten)]
        options: factor::TwoGridOptions,
        #[command(flatten)]
        target: Target,
    },
    /// The h-ellipticity of the operator
    #[command(after_help = "Example:\n  lfa ellipticity anisotropic --each eps=1,0.1,0.01")]
    Ellipticity {
        #[command(flatten)]
        options: factor::EllipticityOptions,
        #[command(flatten)]
        target: Target,
    },
    /// Draw a symbol's spectral radius, norm or one entry over θ
    #[command(after_help = "Example:\n  lfa map safe --of hybrid --log -o hybrid.png hybrid.csv")]
    Map {
        #[command(flatten)]
        options: map::Options,
        #[command(flatten)]
        target: Target,
    },
    /// Draw a symbol's eigenvalues in the complex plane
    #[command(after_help = "Example:\n  lfa eigenvalues shifted-helmholtz --of two-grid -o eigenvalues.svg")]
    Eigenvalues {
        #[command(flatten)]
        options: eigenvalues::Options,
        #[command(flatten)]
        target: Target,
    },
    /// A factor against one parameter, with a curve for each value of another
    #[command(
        after_help = "Example:\n  lfa sweep safe --vary eps=1e-8..1 --log --curves h=1/32,1/64 -o sweep.png sweep.csv"
    )]
    Sweep {
        #[command(flatten)]
        options: sweep::Options,
        #[command(flatten)]
        target: Target,
    },
    /// Compare the predicted factor with the one measured on matrices
    #[command(after_help = "Example:\n  lfa validate safe --cells 32 --boundary periodic --each eps=1,1e-4")]
    Validate {
        #[command(flatten)]
        options: validate::Options,
        #[command(flatten)]
        target: Target,
    },
    /// Solve a problem on the unit interval, square or cube
    #[command(after_help = "Example:\n  lfa solve safe beta1=y-0.25 beta2=0.75-x --level 7 --rhs 1,1 -o u.png u.vtk")]
    Solve {
        #[command(flatten)]
        options: solve::Options,
        #[command(flatten)]
        target: Target,
    },
    /// Find the parameters with the least factor
    #[command(
        after_help = "Example:\n  lfa tune poisson-2d --smoother jacobi --vary omega=0.1..1.5 --objective smoothing"
    )]
    Tune {
        #[command(flatten)]
        options: tune::Options,
        #[command(flatten)]
        target: Target,
    },
    /// Write a problem's matrices and right-hand side in Matrix Market form
    #[command(after_help = "Example:\n  lfa export safe --level 5 --output matrices")]
    Export(ExportOptions),
    /// List the built-in cases
    #[command(after_help = "Example:\n  lfa cases --json")]
    Cases,
    /// Copy a built-in case, as a start for your own
    #[command(after_help = "Example:\n  lfa new mine.json --from anisotropic")]
    New {
        /// The file to create [default: standard output]
        file: Option<PathBuf>,
        /// The same as FILE
        #[arg(short, long, value_name = "FILE", conflicts_with = "file")]
        output: Option<PathBuf>,
        /// The built-in case to copy
        #[arg(long, value_name = "NAME", default_value = "poisson-2d")]
        from: String,
    },
    /// Print the JSON Schema of case files, for editors
    #[command(after_help = "Example:\n  lfa schema")]
    Schema,
    /// Print the completions for a shell
    #[command(after_help = "Example:\n  lfa completions bash")]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

/// A case with its parameters and method.
#[derive(Args)]
pub struct CaseArguments {
    /// A built-in case or a case file
    pub case: PathBuf,
    /// Parameters to change, each a number or a formula
    #[arg(value_name = "NAME=VALUE")]
    pub parameters: Vec<String>,
    #[command(flatten)]
    pub method: MethodChoices,
}

/// What every analysis takes.
#[derive(Args)]
#[command(next_help_heading = None)]
pub struct Target {
    /// Files to write; they end in .png, .svg, .csv, .json, .md, .tex or, for a solution, .vtk
    #[arg(short, long, value_name = "FILE", num_args = 1..)]
    pub output: Vec<PathBuf>,
    /// Repeat for each value of a parameter or an option; several of these are combined
    #[arg(long, value_name = "NAME=A,B,…")]
    pub each: Vec<String>,
    #[command(flatten)]
    pub case: CaseArguments,
    /// The title of a figure or table
    #[arg(long, help_heading = "Figure", allow_hyphen_values = true)]
    pub title: Option<String>,
    #[command(flatten)]
    pub figure: FigureStyle,
}

/// Choices that replace the case's own.
#[derive(Args, Clone, Debug, Default, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
#[command(next_help_heading = "Method")]
pub struct MethodChoices {
    /// For SAFE: hybrid, downwind or hiptmair. Otherwise one of the case's named smoothers, or a kind weighted by `omega`
    #[arg(long, value_name = "NAME")]
    smoother: Option<Text>,
    /// For SAFE: quadrants in order, such as 1234, or aligned:K to follow the flow K times
    #[arg(long, value_name = "ORDER")]
    sweeps: Option<Text>,
    /// Smoothing steps before the coarse correction
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    pre: Option<Text>,
    /// Smoothing steps after it
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    post: Option<Text>,
    /// The number of grids; without it, a solve uses as many as it can
    #[arg(long, value_name = "N")]
    levels: Option<Text>,
    /// The shape of the cycle
    #[arg(long, visible_alias = "cycle", value_name = "V|W|F")]
    shape: Option<Text>,
    /// The coarse operator
    #[arg(long, value_name = "rediscretize|galerkin")]
    coarse: Option<Text>,
    /// The coarsening factor, or one for each direction
    #[arg(long, value_name = "C[,C…]")]
    coarsening: Option<Text>,
}

impl MethodChoices {
    pub fn applied_to(&self, case: Case) -> Result<Case> {
        let choices = [
            ("smoother", &self.smoother),
            ("sweeps", &self.sweeps),
            ("pre", &self.pre),
            ("post", &self.post),
            ("levels", &self.levels),
            ("shape", &self.shape),
            ("coarse", &self.coarse),
            ("coarsening", &self.coarsening),
        ];
        let mut chosen = choices.into_iter().filter_map(|(option, value)| Some((option, value.as_deref()?)));
        Ok(chosen.try_fold(case, |case, (option, value)| case.with_option(option, value))?)
    }
}

/// A built-in case if there is one of this name, and otherwise a file.
pub fn open_case(path: &Path) -> Result<Case> {
    let name = path.to_string_lossy();
    let case = match Case::builtin(&name) {
        Ok(case) => case,
        Err(_) if path.exists() || name.contains(['.', '/', '\\']) => Case::read(path)?,
        Err(error) => return Err(Failure::input(format!("there is no file of this name, and {error}"))),
    };
    // A misspelt key is an error wherever it stands.
    case.studies::<Vec<Study>>()?;
    Ok(case)
}

impl CaseArguments {
    /// For the commands whose grid sets the mesh width.
    pub fn warn_of_mesh_width(&self, console: &Console) {
        if self.parameters.iter().any(|text| assignment(text).is_ok_and(|(name, _)| name == "h")) {
            console.warn("the level or the number of cells sets h, in place of the value given");
        }
    }

    pub fn load(&self) -> Result<Case> {
        let parameters = self.parameters.iter().map(|text| assignment(text)).collect::<Result<Vec<_>>>()?;
        self.method.applied_to(open_case(&self.case)?.with_all(parameters)?)
    }
}
