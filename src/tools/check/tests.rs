use std::path::Path;

use super::check;
use crate::Data;
use crate::diagnostic::{Diagnostic, Source};
use crate::tools::library::Library;
use crate::tools::suite;

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

fn mistakes() -> Data {
    Data::empty().with_folder(Path::new(ROOT).join("tests/mistakes")).unwrap()
}

fn printed<'a>(diagnostics: impl IntoIterator<Item = &'a Diagnostic>) -> String {
    let all: Vec<String> = diagnostics.into_iter().map(Diagnostic::to_string).collect();
    all.join("\n\n").replace(&format!("{ROOT}/tests/mistakes/"), "")
}

#[test]
fn the_built_in_data_has_no_errors_and_no_warnings() {
    let found = check(&Data::built_in());
    assert!(found.is_empty(), "{}", printed(&found));
}

#[test]
fn each_mistake_is_reported_in_one_run() {
    let found = check(&mistakes());
    assert!(found.iter().all(|diagnostic| diagnostic.hint.is_some()));
    for kind in ["grammar", "words", "entries"] {
        insta::assert_snapshot!(kind, printed(found.iter().filter(|it| it.place.source.path.ends_with(kind))));
    }
}

#[test]
fn each_limit_is_reported() {
    let many = |count: usize, piece: &dyn Fn(usize) -> String| (0..count).map(piece).collect::<Vec<_>>().join(" ");
    let names = |count, start: &str| many(count, &|number| format!("{start}{number}"));
    let grammars = [
        format!("feature wide = {}.", names(65, "v")),
        format!("sort {}.", names(129, "s")),
        format!("feature {0} = on off.\ncategory wide: {0}.", names(201, "f")),
        format!("feature {} = on off.", names(32_800, "f")),
        format!("sign noun: {}n{}.", "(".repeat(40), ")".repeat(40)),
        format!("sign noun: n {}.", many(17, &|number| format!("/ n[i=X{number}]"))),
        format!("feature a, b = {}.\ncategory c: a, b.\nsign noun: c[@a, @b] : $(X, @a, @b).", names(60, "v")),
        many(130, &|number| format!("sign noun: n; needs \"w{number}\".\n")),
    ];
    let long_entry = format!("gato(X) {} -> cat(X).", many(70, &|_| ", neg(X)".to_owned()));
    let vague_entry = format!("gato(X) -> cat(X) {}.", many(6, &|number| format!(", open(X{number}, ..)")));
    let files = grammars.map(|text| ("grammars/xb/big.grammar", text)).into_iter();
    let entries = [long_entry, vague_entry].map(|text| ("lexicons/xa-xb/big.entries", text));
    let mut messages = Vec::new();
    for (path, text) in files.chain(entries) {
        let found = check(&mistakes().with_files([(path.to_owned(), path.to_owned(), text)]));
        let first = found.iter().find(|it| it.is_error && it.place.source.path == path).unwrap();
        messages.push(format!("{}; {}", first.message, first.hint.as_deref().unwrap()));
    }
    insta::assert_snapshot!("limits", messages.join("\n"));
}

#[test]
fn each_mistake_in_a_suite_is_reported() {
    let text =
        "no colon\n: no direction\nxa-xb --polite: a\nxa: a # reading 2\nxa-xb: => b\nxa: a => b\nxa-xz: a => b\n";
    let (data, mut found) = (mistakes(), Vec::new());
    let tests = suite::read(&Source::new("a.suite", text), &mut Library::new(&data), &mut found).unwrap();
    assert!(tests.is_empty());
    insta::assert_snapshot!("suite", printed(&found));
}
