//! Runs shakebake and Apertium as whole processes, in turn, on the same text, and prints the ratios.
//!
//!     cargo bench --bench apertium -- es-en.tsv de-en.tsv…
//!
//! Each line holds Spanish or German, a tab and English. A file is German if `de-en` is in its name, and is then
//! run without Apertium. It needs Apertium's `eng-spa` pair, and GNU `time` for the memory.

use std::error::Error;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

use shakebake::{Data, Translator};

const RUNS: usize = 3;
const SPANISH: [(&str, Option<&str>); 2] = [("es-en", Some("spa-eng")), ("en-es", Some("eng-spa"))];
const GERMAN: [(&str, Option<&str>); 2] = [("de-en", None), ("en-de", None)];

type Outcome<T> = Result<T, Box<dyn Error>>;

fn main() -> Outcome<()> {
    println!("{:<24} shakebake  Apertium  ratio  two threads  a word   memory  slowest line", "");
    for direction in SPANISH.into_iter().chain(GERMAN) {
        compare("one word", direction, &["hotel"])?;
    }
    for file in std::env::args().skip(1).filter(|argument| !argument.starts_with("--")) {
        let (text, name) = (std::fs::read_to_string(&file)?, Path::new(&file).file_name().unwrap_or_default());
        let name = name.to_string_lossy();
        for (column, direction) in if name.contains("de-en") { GERMAN } else { SPANISH }.into_iter().enumerate() {
            let lines: Vec<&str> = text.lines().filter_map(|line| line.split('\t').nth(column)).collect();
            compare(&name, direction, &lines)?;
        }
    }
    Ok(())
}

/// Prints the best wall time of each, and our other figures.
fn compare(name: &str, (ours, theirs): (&str, Option<&str>), lines: &[&str]) -> Outcome<()> {
    let folder = tempfile::tempdir()?;
    let (input, memory) = (folder.path().join("input.txt"), folder.path().join("memory.txt"));
    std::fs::write(&input, lines.join("\n") + "\n")?;
    let shakebake = |jobs: &str| {
        let mut command = Command::new("time");
        command.args(["-f", "%M", "-o"]).arg(&memory).arg(env!("CARGO_BIN_EXE_shakebake"));
        time(command.args(["translate", ours, "--jobs", jobs, "--input"]).arg(&input))
    };
    let apertium = || theirs.map_or(Ok(f64::NAN), |pair| time(Command::new("apertium").args(["-u", pair]).arg(&input)));
    let mut best = [f64::NAN; 3];
    for _ in 0..RUNS {
        let times = [shakebake("1")?, apertium()?, shakebake("2")?];
        best = std::array::from_fn(|at| best[at].min(times[at]));
    }
    let ([one, apertium, two], slowest) = (best, 1e3 * slowest_line(ours, lines)?);
    let a_word = 1e6 * two / lines.iter().flat_map(|line| line.split_whitespace()).count() as f64;
    let mebibytes = std::fs::read_to_string(memory)?.trim().parse::<u64>()? / 1024;
    let (ratio, gain) = (two / apertium, one / two);
    let row = format!("{two:>8.3}s {apertium:>8.3}s {ratio:>6.2} {gain:>11.2}x {a_word:>5.0}µs {mebibytes:>5}MiB");
    println!("{ours} {name:<18} {} {slowest:>11.0}ms", row.replace("NaNs", "   -").replace("NaN", "  -"));
    Ok(())
}

/// The seconds of the slowest line on one thread. Each line counts with its best run, which removes the machine's
/// own pauses.
fn slowest_line(direction: &str, lines: &[&str]) -> Outcome<f64> {
    let mut best = vec![f64::INFINITY; lines.len()];
    for _ in 0..2 {
        let translator = Translator::new(&Data::built_in(), direction)?;
        for (best, line) in best.iter_mut().zip(lines) {
            let start = Instant::now();
            translator.translate(line);
            *best = best.min(start.elapsed().as_secs_f64());
        }
    }
    Ok(best.into_iter().fold(0.0, f64::max))
}

fn time(command: &mut Command) -> Outcome<f64> {
    let start = Instant::now();
    let status = command.stdout(Stdio::null()).stderr(Stdio::null()).status();
    match status.map_err(|error| format!("cannot run {:?}: {error}", command.get_program()))? {
        status if status.success() => Ok(start.elapsed().as_secs_f64()),
        status => Err(format!("{command:?} ended with {status}").into()),
    }
}
