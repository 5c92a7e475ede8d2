//! The command line, built from the options that the library declares.

use std::path::PathBuf;

use clap::{Arg, ArgAction, Command as Subcommand, value_parser};
use serde_json::{Value, json};

use crate::FigureStyle;
use crate::command::{self, Command, OptionInfo, Options};

/// What each command does, and an example that begins with its name.
const COMMANDS: &[(&str, &str)] = &[
    ("Run every study of some cases, and write figures, tables and an index.html", "run paper --output results"),
    ("Print one symbol at one frequency", "symbol safe --of K --theta 0.7,-1.1 --basis psi"),
    (
        "The smoothing factor: the supremum of ρ(Q Sᵛ)^(1/ν), with ν = pre + post",
        "smoothing poisson-2d omega=0.8 --smoother jacobi",
    ),
    (
        "The convergence factor of the two-grid cycle, or with --levels of a multigrid one",
        "two-grid safe eps=1e-2 --resolution 200",
    ),
    ("The h-ellipticity of the operator", "ellipticity anisotropic --each eps=1,0.1,0.01"),
    (
        "Draw a symbol's spectral radius, norm or one entry over θ",
        "map safe --of hybrid --log -o hybrid.png hybrid.csv",
    ),
    (
        "Draw a symbol's eigenvalues in the complex plane",
        "eigenvalues shifted-helmholtz --of two-grid -o eigenvalues.svg",
    ),
    (
        "A factor against one parameter as curves, or over two as a contour map",
        "sweep safe --vary eps=1e-8..1 --log --curves h=1/32,1/64 -o sweep.png sweep.csv",
    ),
    (
        "Compare the predicted factor with the one measured on matrices",
        "validate safe --cells 32 --boundary periodic --each eps=1,1e-4",
    ),
    (
        "Solve a problem on the unit interval, square or cube",
        "solve safe beta1=y-0.25 beta2=0.75-x --level 7 --rhs 1,1 -o u.png u.vtk",
    ),
    (
        "Find the parameters with the least factor",
        "tune poisson-2d --smoother jacobi --vary omega=0.1..1.5 --objective smoothing",
    ),
    (
        "Draw the method itself: lattice, fields, stencil, colours or patches, and coarse points",
        "show safe -o method.svg",
    ),
    ("Write a problem's matrices and right-hand side in Matrix Market form", "export safe --level 5 --output matrices"),
    ("Compute the results in a JSON file again, from that file alone", "recompute result.json"),
    ("List the built-in cases", "cases --json"),
    ("Copy a built-in case, as a start for your own", "new mine.json --from anisotropic"),
    ("Print the JSON Schema of case files, for editors", "schema"),
    ("Print the completions for a shell", "completions bash"),
];

/// The choices that replace the case's own. Any other key of the cycle can be set as NAME=VALUE.
pub const METHOD: &[OptionInfo] = &[
    OptionInfo {
        name: "smoother",
        value: "NAME",
        help: "One of the case's named smoothers (SAFE has hybrid, downwind and hiptmair), a kind, or JSON",
    },
    OptionInfo {
        name: "post-smoother",
        value: "NAME",
        help: "The smoother after the coarse correction; without this, --smoother sets both",
    },
    OptionInfo {
        name: "sweeps",
        value: "ORDER",
        help: "For downwind smoothers: quadrants in order, such as 1234, or aligned:K to follow the flow K times",
    },
    OptionInfo { name: "pre", value: "N", help: "Smoothing steps before the coarse correction" },
    OptionInfo { name: "post", value: "N", help: "Smoothing steps after it" },
    OptionInfo { name: "levels", value: "N", help: "The number of grids; without it, a solve uses as many as it can" },
    OptionInfo { name: "shape", value: "V|W|F", help: "The shape of the cycle" },
    OptionInfo { name: "coarse", value: "rediscretize|galerkin", help: "The coarse operator" },
    OptionInfo { name: "coarsening", value: "C[,C…]", help: "The coarsening factor, or one for each direction" },
    OptionInfo { name: "prolongation", value: "NAME", help: "The prolongation: a kind, or JSON" },
    OptionInfo { name: "restriction", value: "NAME", help: "The restriction: a kind, or JSON" },
];

/// The value of an option that takes several words after one flag.
pub const BOUNDS: &str = "NAME=LO..HI...";

const OVERVIEW: &str = "Examples:
  lfa cases
  lfa two-grid safe eps=1e-8 h=1/128
  lfa run paper

Exit status: 0 on success, 2 for bad input, 1 for a failed computation or a solve that did not converge.";

/// The analysis of this name, without options.
pub fn analysis(name: &str) -> Option<Command> {
    serde_json::from_value(json!({ "command": name, "options": {} })).ok()
}

/// What Python's signatures need beside the schema of studies: the help on the commands and on the method's options,
/// and the options of `export`.
pub fn help() -> Value {
    let command = |(about, example): &(&str, &'static str)| {
        let draws = analysis(name_in(example)).is_some_and(|command| command.draws());
        (name_in(example), json!({ "about": about, "draws": draws }))
    };
    let method: Value = METHOD.iter().map(|info| (info.name, info.help)).collect();
    let export = schemars::schema_for!(command::Export);
    json!({ "commands": COMMANDS.iter().map(command).collect::<Value>(), "method": method, "export": export })
}

fn name_in(example: &str) -> &str {
    example.split(' ').next().unwrap_or_default()
}

fn option(name: &'static str, value: &'static str, help: &'static str) -> Arg {
    let arg = Arg::new(name).long(&*name.replace('_', "-").leak()).help(help.trim());
    match value.strip_suffix("...") {
        _ if value.is_empty() => arg.action(ArgAction::SetTrue),
        Some(one) if value == BOUNDS => arg.value_name(one).action(ArgAction::Append).num_args(1..),
        Some(one) => arg.value_name(one).action(ArgAction::Append),
        None => arg.value_name(value).allow_hyphen_values(true),
    }
}

fn options(info: &'static [OptionInfo]) -> impl Iterator<Item = Arg> {
    info.iter().map(|info| option(info.name, info.value, info.help))
}

fn path(name: &'static str, value: &'static str, help: &'static str) -> Arg {
    Arg::new(name).value_name(value).help(help).value_parser(value_parser!(PathBuf))
}

fn output(value: &'static str, help: &'static str) -> Arg {
    path("output", value, help).short('o').long("output")
}

fn with_case(command: Subcommand) -> Subcommand {
    let help = "A built-in case or a file, and parameters to change, each a number or a formula";
    let method = options(METHOD).map(|arg| arg.help_heading("Method"));
    let usage = format!("lfa {} [OPTIONS] <CASE> [NAME=VALUE]...", command.get_name());
    let case = path("case", "CASE NAME=VALUE", help).action(ArgAction::Append);
    command.override_usage(usage).arg(case).args(method).mut_arg("shape", |arg| arg.visible_alias("cycle"))
}

fn with_arguments(command: Subcommand) -> Subcommand {
    let files = || {
        output("FILE", "Files to write; they end in .png, .svg, .pdf, .csv, .json, .md, .tex or, for a solution, .vtk")
            .num_args(1..)
            .action(ArgAction::Append)
    };
    match command.get_name() {
        "run" => command.args([
            path(
                "paths",
                "PATH",
                "Case files, folders of them, built-in cases, or the collections `paper`, `extended` and `gallery`",
            )
            .required(true)
            .action(ArgAction::Append),
            output("DIR", "The folder to write to").default_value("output"),
            option("all_samples", "", "Write every sample of a map to its CSV file, in place of 65 a side"),
        ]),
        "export" => with_case(command.args(options(command::Export::default().info()))).arg(
            output("DIR", "The folder for A.mtx, P.mtx, R.mtx, Ac.mtx, b.mtx and the named operators")
                .default_value("output/matrices"),
        ),
        "recompute" => command.args([
            path("file", "RESULT", "A result in JSON, or the metadata beside a CSV file").required(true),
            files(),
        ]),
        "new" => command.args([
            path("file", "FILE", "The file to create (default: standard output)"),
            output("FILE", "The same as FILE").conflicts_with("file"),
            option("from", "NAME", "The built-in case to copy").default_value("poisson-2d"),
        ]),
        "completions" => command
            .arg(Arg::new("shell").help("The shell").required(true).value_parser(value_parser!(clap_complete::Shell))),
        name => match analysis(name) {
            Some(mut analysis) => {
                let each = option(
                    "each",
                    "NAME=A,B,…...",
                    "Repeat for each value of a parameter or an option; several of these are combined",
                );
                let figure = [option("title", "TITLE", "The title of a figure or table")]
                    .into_iter()
                    .chain(options(FigureStyle::default().info()));
                with_case(command.args(options(analysis.options().info())).args([files(), each]))
                    .args(figure.map(|arg| arg.help_heading("Figure")))
            }
            None => command,
        },
    }
}

/// The whole command line. Only the commands that are `wanted` get their arguments, which saves time at every start.
pub fn command_line(wanted: impl Fn(&str) -> bool) -> Subcommand {
    let commands = COMMANDS.iter().map(|(about, example)| {
        let name = name_in(example);
        let command = Subcommand::new(name).about(about).after_help(format!("Example:\n  lfa {example}"));
        if wanted(name) { with_arguments(command) } else { command }
    });
    let general = [
        option("json", "", "Print the result as one JSON value, at full precision"),
        option("threads", "N", "The number of threads; no result depends on it (default: all cores)"),
        option("seed", "N", "The seed of all that is random (default: 0)").value_parser(value_parser!(u64)),
    ];
    Subcommand::new("lfa")
        .about("Local Fourier analysis of multigrid methods, checked against real matrices")
        .version(env!("CARGO_PKG_VERSION"))
        .after_help(OVERVIEW)
        .max_term_width(110)
        .arg_required_else_help(true)
        .subcommand_required(true)
        .subcommands(commands)
        .args(general.map(|arg| arg.global(true).help_heading("General")))
}
