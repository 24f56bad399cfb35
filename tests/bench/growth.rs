//! How time grows with the number of prepositional phrases, packed and enumerated.
//!
//! `cargo bench --bench growth` prints the times and checks them. With `-- --plot` it also redraws
//! `docs/growth.svg`. `SHAKEBAKE` names another binary to measure.

use std::fmt::Write as _;
use std::io::Write as _;
use std::process::{Command, Stdio};
use std::time::Instant;

#[path = "../../src/transfer/tests/chain.rs"]
mod chain;

const NOUNS: &str = "Hund Freund Lehrer Arzt Vater Bruder Sohn Onkel Nachbarn Kollegen \
    Vogel Ball Hut Mantel Schirm Stock Koffer Schlüssel Apfel Löffel";

type Curve = (&'static str, &'static str, Vec<(usize, f64)>);

fn main() {
    for (has_senses, rules, count) in [
        (false, "chain", "24466267020"),
        (true, "chain", "51309480813527040"),
        (false, "overlap", "642312451217745"),
        (false, "distant", "24466267020"),
    ] {
        let (seconds, output) = transfer(&chain::chain(20, has_senses, true), rules);
        println!("{rules}.rules, senses {has_senses}: {} derivations in {seconds:.3} s", output.trim());
        assert!(output.trim() == count && seconds < 0.5);
    }

    let packed = |size| (size, transfer(&chain::chain(size, false, true), "chain").0);
    let curves: [Curve; 3] = [
        ("transfer, one reading at a time", "#c2410c", (1..=9).map(|size| (size, enumerated(size))).collect()),
        ("whole translation with counts", "#15803d", [1, 5, 10, 15, 20].map(|size| (size, translate(size))).into()),
        ("transfer, packed", "#1d4ed8", (1..=20).map(packed).collect()),
    ];
    for (name, _, points) in &curves {
        println!("{name}: {points:.3?}");
    }
    if std::env::args().any(|argument| argument == "--plot") {
        std::fs::write("docs/growth.svg", plot(&curves)).unwrap();
    }
    let (ten, twenty) = (curves[1].2[2].1, curves[1].2[4].1);
    assert!(twenty < 2.0 && twenty <= 32.0 * ten);
}

fn transfer(bag: &str, rules: &str) -> (f64, String) {
    time(&["transfer", "--rules", &format!("fixtures/bags/{rules}.rules"), "--show", "count"], bag)
}

/// Transfers every reading as a bag of its own. Listing them is not counted.
fn enumerated(size: usize) -> f64 {
    let (_, readings) = time(&["transfer", "--show", "readings"], &chain::chain(size, false, true));
    let readings: Vec<_> = readings.lines().collect();
    readings.chunks(5_000).map(|batch| transfer(&batch.join("\n---\n"), "chain").0).sum()
}

fn translate(size: usize) -> f64 {
    let phrases: String = NOUNS.split(' ').take(size).map(|noun| format!(" mit dem {noun}")).collect();
    let (seconds, json) = time(&["translate", "de-en", "--json"], &format!("Wir sehen den Mann{phrases}."));
    let catalan = (1..=size as u64).fold(1, |count, at| count * 2 * (2 * at + 1) / (at + 2));
    let expected = format!(r#""complete","readings":"{catalan}","covered":"{catalan}","unknown":[],"limit":null"#);
    assert!(json.contains(&expected), "{json}");
    seconds
}

/// A command's time, start-up included, and its output.
fn time(arguments: &[&str], input: &str) -> (f64, String) {
    let binary = std::env::var("SHAKEBAKE").unwrap_or_else(|_| env!("CARGO_BIN_EXE_shakebake").into());
    let start = Instant::now();
    let mut child = Command::new(binary).args(arguments).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    child.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
    let output = std::io::read_to_string(child.stdout.take().unwrap()).unwrap();
    let seconds = processor_time(child.id()).unwrap_or(start.elapsed().as_secs_f64());
    assert!(child.wait().unwrap().success());
    (seconds, output)
}

/// On Linux, the seconds that a process has run on all its threads, which a busy machine does not inflate.
fn processor_time(process: u32) -> Option<f64> {
    let read = |name| std::fs::read_to_string(format!("/proc/{process}/{name}")).ok();
    let main_thread: f64 = read("schedstat")?.split(' ').next()?.parse().ok()?;
    let status = read("stat")?;
    let ticks = status.rsplit_once(") ")?.1.split(' ').skip(11).take(2).filter_map(|ticks| ticks.parse::<f64>().ok());
    Some((ticks.sum::<f64>() / 100.0).max(main_thread / 1e9))
}

fn plot(curves: &[Curve]) -> String {
    let x = |size: usize| 70 + 27 * size;
    let y = |seconds: f64| 300.0 - 56.0 * (seconds.max(0.001).log10() + 3.0);
    let mut svg =
        String::from(r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 640 350" font-family="sans-serif""#);
    svg += " font-size=\"13\">\n<rect width=\"640\" height=\"350\" fill=\"white\"/>\n";
    for (seconds, label) in
        [(0.001, "1 ms"), (0.01, "10 ms"), (0.1, "100 ms"), (1.0, "1 s"), (10.0, "10 s"), (100.0, "100 s")]
    {
        let y = y(seconds);
        _ = writeln!(
            svg,
            r##"<path d="M70 {y:.0}H610" stroke="#ddd"/><text x="62" y="{y:.0}" dy="4" text-anchor="end">{label}</text>"##
        );
    }
    for size in [1, 5, 10, 15, 20] {
        _ = writeln!(svg, r#"<text x="{}" y="318" text-anchor="middle">{size}</text>"#, x(size));
    }
    svg += "<text x=\"340\" y=\"340\" text-anchor=\"middle\">prepositional phrases</text>\n";
    for (row, (name, colour, points)) in curves.iter().enumerate() {
        let points: Vec<_> = points.iter().map(|&(size, seconds)| format!("{},{:.1}", x(size), y(seconds))).collect();
        _ = writeln!(
            svg,
            r#"<polyline points="{}" fill="none" stroke="{colour}" stroke-width="2"/>"#,
            points.join(" ")
        );
        _ = writeln!(svg, r#"<text x="410" y="{}" fill="{colour}">{name}</text>"#, 36 + 16 * row);
    }
    svg + "</svg>\n"
}
