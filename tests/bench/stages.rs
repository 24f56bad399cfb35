//! Times each stage on the sentences of the snapshot suites, with warm memos, and start-up.
//!
//!     cargo bench --features bench --bench stages

use std::path::Path;

use criterion::{Criterion, Throughput};
use shakebake::stages::Stages;
use shakebake::{Data, Translator};

const DIRECTIONS: [(&str, &str); 4] = [("es-en", "es-en"), ("en-es", "es-en"), ("de-en", "de-en"), ("en-de", "de-en")];

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut criterion = Criterion::default().sample_size(20).configure_from_args();
    for (direction, pair) in DIRECTIONS {
        let text = sentences(direction, pair)?;
        let (mut stages, mut group) = (Stages::new(direction, &text)?, criterion.benchmark_group(direction));
        group.bench_function("start", |bencher| {
            bencher.iter(|| Translator::new(&Data::built_in(), direction).map(|it| it.translate("hotel")));
        });
        group.throughput(Throughput::Elements(text.lines().count() as u64));
        group.bench_function("split", |bencher| bencher.iter(|| stages.split()));
        group.bench_function("parse", |bencher| bencher.iter(|| stages.parse()));
        group.bench_function("transfer", |bencher| bencher.iter(|| stages.transfer()));
        group.bench_function("generate", |bencher| bencher.iter(|| stages.generate()));
    }
    criterion.final_summary();
    Ok(())
}

/// The sources of a direction's cases, one a line.
fn sentences(direction: &str, pair: &str) -> std::io::Result<String> {
    let folder = std::fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("fixtures").join(pair))?;
    let mut sources = Vec::new();
    for file in folder {
        let suite = std::fs::read_to_string(file?.path())?;
        let cases = suite.lines().filter_map(|line| line.strip_prefix(direction)?.strip_prefix(": "));
        sources.extend(cases.filter_map(|case| Some(case.split_once(" => ")?.0.to_owned())));
    }
    sources.sort();
    Ok(sources.join("\n"))
}
