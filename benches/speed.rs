//! Times lfakit, alone or beside peers, and prints the ratios within this run. Arguments select the sections.
//!
//! - `LFAKIT_NUMPY` names a Python script that takes a resolution and prints `factor F, T …`, with T the
//!   microseconds that it needs for each low frequency of the default `safe` case.
//! - `LFAKIT_PEER` names a program that takes a case's name below and a resolution, and prints
//!   `{"factor": F, "seconds": S}`.
//! - `LFAKIT_OTHER` names another `lfa`, such as an earlier release, to time whole commands against.
//! - The direct solver is SciPy's, and is timed if `python3` can import it.

use std::f64::consts::PI;
use std::io::Write;
use std::process::Command;
use std::time::Instant;

use lfakit::{Case, Grid, MapOptions, Objective, Problem, Sampling, Solution};
use serde_json::Value;

type Result<T> = std::result::Result<T, Box<dyn std::error::Error + Send + Sync>>;

fn on_threads<T: Send>(threads: usize, work: impl FnOnce() -> T + Send) -> T {
    rayon::ThreadPoolBuilder::new().num_threads(threads).build().expect("threads").install(work)
}

/// The least of several timings, and the result.
fn timed<T>(work: impl Fn() -> lfakit::Result<T>) -> Result<(f64, T)> {
    let (started, mut least) = (Instant::now(), f64::INFINITY);
    for runs in 1.. {
        let start = Instant::now();
        let result = work()?;
        least = least.min(start.elapsed().as_secs_f64());
        if runs >= 3 && started.elapsed().as_secs_f64() > 1.0 {
            return Ok((least, result));
        }
    }
    Err("no timing".into())
}

fn output(program: &str, arguments: &[&str]) -> Option<String> {
    let output = Command::new(program)
        .args(arguments)
        .envs([("OMP_NUM_THREADS", "1"), ("OPENBLAS_NUM_THREADS", "1")])
        .output()
        .ok()?;
    output.status.success().then(|| String::from_utf8_lossy(&output.stdout).into_owned())
}

/// The peer's factor and seconds.
fn peer(name: &str, resolution: usize) -> Option<(f64, f64)> {
    if name == "safe" {
        let text = output("python3", &[&std::env::var("LFAKIT_NUMPY").ok()?, &resolution.to_string()])?;
        let mut numbers = text.split([' ', ',']).filter_map(|word| word.parse::<f64>().ok());
        return Some((numbers.next()?, numbers.next()? * 1e-6 * (resolution * resolution / 4) as f64));
    }
    let result: Value =
        serde_json::from_str(&output(&std::env::var("LFAKIT_PEER").ok()?, &[name, &resolution.to_string()])?).ok()?;
    result["factor"].as_f64().zip(result["seconds"].as_f64())
}

fn sampled(case: &Case, resolution: usize, grid: Grid) -> lfakit::Result<f64> {
    Ok(case.factor(Objective::TwoGrid, Sampling::Resolution(resolution, grid))?.factor)
}

fn analysis() -> Result<()> {
    let smoothed = |model: &str, smoother: &str| Case::builtin(model)?.with_option("smoother", smoother);
    let deep = |levels: usize| smoothed("poisson-2d", "gauss-seidel")?.with_option("levels", levels);
    let cases = [
        ("poisson-rb", Case::builtin("poisson-2d")?, 400, 2),
        ("poisson-gs", smoothed("poisson-2d", "gauss-seidel")?, 400, 2),
        ("system", smoothed("biharmonic", "jacobi")?.with("omega", 0.8)?, 400, 2),
        ("safe", Case::builtin("safe")?, 400, 2),
        ("three-grid", deep(3)?, 512, 4),
        ("four-grid", deep(4)?, 256, 8),
        ("five-grid", deep(5)?, 128, 16),
        ("poisson3d-rb", Case::builtin("poisson-3d")?, 48, 2),
        ("poisson3d-gs", smoothed("poisson-3d", "gauss-seidel")?, 48, 2),
        ("safe-3d", Case::builtin("safe-3d")?.with_all([("beta1", "2/3"), ("beta2", "2/3"), ("beta3", "1/3")])?, 32, 2),
    ];
    println!("One thread, in µs for each low frequency, set-up included");
    println!(
        "{:<14}{:>11}{:>9}{:>9}{:>9}{:>14}{:>11}",
        "case", "resolution", "factor", "map", "peer", "factor ratio", "map ratio"
    );
    for (name, case, resolution, period) in cases {
        let grid = if name.starts_with("safe") { Grid::Vertex } else { Grid::Midpoint };
        let (seconds, factor) = timed(|| sampled(&case, resolution, grid))?;
        let mut options = MapOptions::default();
        options.resolution = Some(if case.dimension() == 3 { 128 } else { 1024 / period });
        // Off centre, so that no value follows from another by symmetry.
        options.window = Some(vec![(-0.96 * PI / period as f64, PI / period as f64); 2]);
        let (map_seconds, map) = timed(|| case.map("two-grid", &options))?;
        let frequencies = ((resolution / period) as f64).powi(case.dimension() as i32);
        let (ours, mapped) = (1e6 * seconds / frequencies, 1e6 * map_seconds / map.values.len() as f64);
        print!("{name:<14}{resolution:>11}{ours:>9.3}{mapped:>9.3}");
        match peer(name, resolution) {
            Some((theirs, _)) if (theirs - factor).abs() > 1e-8 => {
                return Err(format!("{name}: the peer has {theirs} for {factor}").into());
            }
            Some((_, seconds)) => {
                let theirs = 1e6 * seconds / frequencies;
                println!("{theirs:>9.1}{:>14.0}{:>11.0}", theirs / ours, theirs / mapped);
            }
            None => println!("{:>9}", "not run"),
        }
    }
    Ok(())
}

/// The factor and the seconds of one command, on one thread.
fn command(program: &str, line: &str) -> Option<(f64, f64)> {
    let start = Instant::now();
    let text = output(program, &Vec::from_iter(line.split(' ').chain(["--threads", "1", "--json"])))?;
    let seconds = start.elapsed().as_secs_f64();
    Some((serde_json::from_str::<Value>(&text).ok()?["factor"].as_f64()?, seconds))
}

fn commands() -> Result<()> {
    let lines = [
        "smoothing poisson-2d",
        "two-grid poisson-2d",
        "two-grid poisson-2d --resolution 2000",
        "two-grid poisson-3d",
        "two-grid stokes-mac",
        "two-grid safe",
        "two-grid safe --resolution 1000",
        "two-grid safe-3d",
        "two-grid safe --levels 3",
        "two-grid safe --levels 4",
        "two-grid poisson-2d --smoother gauss-seidel --levels 4",
        "two-grid poisson-2d --smoother gauss-seidel --levels 5",
        "two-grid poisson-2d --levels 5",
        "two-grid poisson-3d --levels 4",
        "two-grid p-multigrid p=8",
        "two-grid p-multigrid p=8 --smoother jacobi",
        "two-grid safe --levels 6",
    ];
    let programs = [Some(env!("CARGO_BIN_EXE_lfa").to_string()), std::env::var("LFAKIT_OTHER").ok()];
    println!("Whole commands on one thread, in ms\n{:<56}{:>10}{:>10}{:>8}", "command", "ours", "other", "ratio");
    for line in lines {
        // The two take turns, so that a busy spell of the machine meets both.
        let (started, mut best) = (Instant::now(), [None::<(f64, f64)>; 2]);
        while started.elapsed().as_secs_f64() < 2.0 {
            for (program, best) in programs.iter().zip(&mut best) {
                let run = program.as_ref().and_then(|program| command(program, line));
                *best = run.into_iter().chain(*best).min_by(|a, b| a.1.total_cmp(&b.1));
            }
        }
        let (factor, ours) = best[0].ok_or(format!("`lfa {line}` failed"))?;
        print!("{line:<56}{:>10.1}", 1e3 * ours);
        match best[1] {
            Some((theirs, _)) if (theirs - factor).abs() > 1e-5 => println!("  the other has {theirs} for {factor}"),
            Some((_, seconds)) => println!("{:>10.1}{:>8.2}", 1e3 * seconds, seconds / ours),
            None => println!("{:>10}", "not run"),
        }
    }
    Ok(())
}

fn proofs() -> Result<()> {
    let set = |name: &str, option: &str, value: &str| Case::builtin(name)?.with_setting(option, value);
    let cases = [
        ("poisson-2d", Case::builtin("poisson-2d")?),
        ("poisson-2d, Gauss-Seidel", set("poisson-2d", "smoother", "gauss-seidel")?),
        ("anisotropic", Case::builtin("anisotropic")?),
        ("convection-diffusion, ε = 1e-4", set("convection-diffusion", "eps", "1e-4")?),
        ("safe, ε = 1", set("safe", "eps", "1")?),
        ("safe", Case::builtin("safe")?),
        ("poisson-3d", Case::builtin("poisson-3d")?),
        ("safe, three grids", set("safe", "levels", "3")?),
    ];
    println!(
        "Two-grid factors on one thread, in ms\n{:<32}{:>10}{:>10}{:>8}{:>8}",
        "case", "search", "proof", "ratio", "boxes"
    );
    for (name, case) in cases {
        let (plain, _) = timed(|| case.two_grid())?;
        let (seconds, factor) = timed(|| case.factor(Objective::TwoGrid, Sampling::Proved(1e-3)))?;
        let proof = factor.proof.ok_or("no proof")?;
        println!(
            "{name:<32}{:>10.1}{:>10.1}{:>8.0}{:>8}  {:?}",
            1e3 * plain,
            1e3 * seconds,
            seconds / plain,
            proof.boxes,
            proof.status
        );
    }
    Ok(())
}

/// Runs this program again for one task, and returns the most memory that it had, in bytes.
fn memory_of(task: &str) -> Option<f64> {
    output(std::env::current_exe().ok()?.to_str()?, &["child", task])?.trim().parse().ok()
}

fn child(task: &str) -> Result<()> {
    match task.parse() {
        Ok(resolution) => drop(sampled(&Case::builtin("safe")?, resolution, Grid::Vertex)?),
        Err(_) => drop(solve(10)?),
    }
    let status = std::fs::read_to_string("/proc/self/status")?;
    let peak =
        status.lines().find_map(|line| line.strip_prefix("VmHWM:")?.split_whitespace().next()?.parse::<f64>().ok());
    println!("{}", 1024.0 * peak.ok_or("no VmHWM")?);
    Ok(())
}

fn scaling() -> Result<()> {
    let case = Case::builtin("safe")?;
    let tasks = [(1, None), (1, Some(400)), (1, Some(632)), (1, Some(2000)), (2, Some(2000))];
    let mut best = [(f64::INFINITY, 0.0); 5];
    // The tasks take turns, so that a busy spell of the machine meets them all.
    for _ in 0..12 {
        for ((threads, resolution), best) in tasks.into_iter().zip(&mut best) {
            let sampling = resolution.map_or(Sampling::Supremum, |n| Sampling::Resolution(n, Grid::Vertex));
            let (seconds, factor) = on_threads(threads, || timed(|| case.factor(Objective::TwoGrid, sampling)))?;
            *best = (seconds.min(best.0), factor.factor);
        }
    }
    let [supremum, coarse, small, one, two] = best;
    println!(
        "supremum of safe: {:.1} ms, {:.2} times sampling at resolution 400",
        1e3 * supremum.0,
        supremum.0 / coarse.0
    );
    println!("two threads: {:.2} times one; identical results: {}", one.0 / two.0, one.1 == two.1);
    println!("ten times the frequencies: {:.1} times the time", one.0 / small.0);
    if let (Some(small), Some(large)) = (memory_of("632"), memory_of("2000")) {
        println!("peak memory for those: {:.1} MB and {:.1} MB", small / 1e6, large / 1e6);
    }
    Ok(())
}

fn example() -> lfakit::Result<Case> {
    Case::builtin("safe")?.with_all([("eps", "1e-2"), ("beta1", "y - 0.25"), ("beta2", "0.75 - x")])
}

fn solve(level: u32) -> lfakit::Result<Solution> {
    example()?.solve(&Problem::new(1 << level), &Default::default())
}

fn solver() -> Result<()> {
    let mut times = Vec::new();
    for level in 8..=10 {
        let runs = (0..3).map(|_| solve(level)).collect::<lfakit::Result<Vec<Solution>>>()?;
        let least = |seconds: fn(&Solution) -> f64| runs.iter().map(seconds).fold(f64::INFINITY, f64::min);
        let (total, iterations) = (least(|run| run.setup_seconds + run.solve_seconds), runs[0].iterations);
        let each = 1e9 * least(|run| run.solve_seconds) / (runs[0].unknowns * iterations) as f64;
        println!(
            "level {level}: {iterations} cycles, {total:.2} s with set-up, {each:.0} ns for each unknown and cycle"
        );
        times.push((total, each, runs[0].unknowns));
    }
    println!("time for each unknown and cycle, level 10 over level 8: {:.2}", times[2].1 / times[0].1);
    if let Some(bytes) = memory_of("solve") {
        println!("level 10: {:.0} bytes for each unknown", bytes / times[2].2 as f64);
    }
    let mut file = tempfile::NamedTempFile::new()?;
    let entries = example()?.assemble(&Problem::new(512))?.matrix("A")?.entries;
    let numbers = entries.iter().flat_map(|&(row, column, value)| [row as f64, column as f64, value.re]);
    file.write_all(&numbers.flat_map(f64::to_le_bytes).collect::<Vec<u8>>())?;
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/benches/splu.py");
    match output("python3", &[script, &file.path().to_string_lossy()]).and_then(|text| text.trim().parse::<f64>().ok())
    {
        Some(seconds) => println!("SciPy's splu on level 9: {seconds:.1} s, {:.0} times ours", seconds / times[1].0),
        None => println!("SciPy's splu: not run"),
    }
    Ok(())
}

fn main() -> Result<()> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    if let [first, task] = &arguments[..]
        && first == "child"
    {
        return on_threads(1, || child(task));
    }
    // `cargo test --all-targets` runs this too, without `--bench`.
    let chosen: Vec<&String> = arguments.iter().filter(|argument| !argument.starts_with('-')).collect();
    let wanted = |section: &str| {
        arguments.iter().any(|a| a == "--bench") && (chosen.is_empty() || chosen.iter().any(|c| *c == section))
    };
    if wanted("analysis") {
        on_threads(1, analysis)?;
    }
    if wanted("commands") {
        commands()?;
    }
    if wanted("proofs") {
        on_threads(1, proofs)?;
    }
    if wanted("scaling") {
        scaling()?;
    }
    if wanted("solver") {
        on_threads(1, solver)?;
    }
    Ok(())
}
