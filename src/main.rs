//! The `lfa` command.

fn main() -> std::process::ExitCode {
    lfakit::cli::main(std::env::args_os().collect()).into()
}
