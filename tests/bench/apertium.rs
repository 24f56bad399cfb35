//! Runs shakebake and Apertium as whole processes, in turn, on the same text, and prints the ratios.
//!
//!     cargo bench --bench apertium -- PAIRS.tsv…
//!
//! Each file holds Spanish, a tab and English on each line. Apertium needs its `eng-spa` pair.

use std::error::Error;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

const RUNS: usize = 3;
const DIRECTIONS: [(&str, &str); 2] = [("es-en", "spa-eng"), ("en-es", "eng-spa")];

type Outcome<T> = Result<T, Box<dyn Error>>;

fn main() -> Outcome<()> {
    let files: Vec<String> = std::env::args().skip(1).filter(|argument| !argument.starts_with("--")).collect();
    let folder = tempfile::tempdir()?;
    let input = folder.path().join("input.txt");
    println!("{:<28} {:>9} {:>9} {:>6} {:>11}", "", "shakebake", "Apertium", "ratio", "two threads");
    for (column, direction) in DIRECTIONS.into_iter().enumerate() {
        std::fs::write(&input, "hotel\n")?;
        compare("one word", direction, &input)?;
        for file in &files {
            let text = std::fs::read_to_string(file)?;
            let lines: Vec<&str> = text.lines().filter_map(|line| line.split('\t').nth(column)).collect();
            std::fs::write(&input, lines.join("\n") + "\n")?;
            compare(&Path::new(file).file_name().unwrap_or_default().to_string_lossy(), direction, &input)?;
        }
    }
    Ok(())
}

/// Prints the best wall time of each, and how much faster two threads are than one.
fn compare(name: &str, (ours, theirs): (&str, &str), input: &Path) -> Outcome<()> {
    let shakebake = |jobs: &str| {
        time(
            Command::new(env!("CARGO_BIN_EXE_shakebake"))
                .args(["translate", ours, "--jobs", jobs, "--input"])
                .arg(input),
        )
    };
    let mut best = [f64::INFINITY; 3];
    for _ in 0..RUNS {
        let times = [shakebake("2")?, time(Command::new("apertium").args(["-u", theirs]).arg(input))?, shakebake("1")?];
        best = std::array::from_fn(|at| best[at].min(times[at]));
    }
    let [two, apertium, one] = best;
    println!("{ours} {name:<22} {two:>8.2}s {apertium:>8.2}s {:>6.2} {:>10.2}x", two / apertium, one / two);
    Ok(())
}

fn time(command: &mut Command) -> Outcome<f64> {
    let start = Instant::now();
    let status = command.stdout(Stdio::null()).stderr(Stdio::null()).status();
    match status.map_err(|error| format!("cannot run {:?}: {error}", command.get_program()))? {
        status if status.success() => Ok(start.elapsed().as_secs_f64()),
        status => Err(format!("{command:?} ended with {status}").into()),
    }
}
