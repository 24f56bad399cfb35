use std::sync::Arc;

use proptest::prelude::*;

use super::short::{Cursor, skip_blanks};
use super::{Arrow, Attributes, Reader, Side, Statement, Word, Written};
use crate::Data;
use crate::diagnostic::Source;

fn words(words: &[Word]) -> String {
    words.iter().map(|word| format!("{}@{:?} ", word.text, word.span)).collect()
}

fn terms(terms: &[Written]) -> String {
    let show = |it: &Written| {
        format!("{}({}){:?}", words(std::slice::from_ref(&it.name)), words(&it.arguments), [it.is_sort, it.is_open])
    };
    terms.iter().map(show).collect()
}

fn side(side: &Side) -> String {
    format!(
        "{} # {} not {:?}",
        terms(&side.terms),
        terms(&side.conditions),
        Vec::from_iter(side.negations.iter().map(|it| terms(it)))
    )
}

fn attributes(it: &Attributes) -> String {
    format!("{:?}", (it.withdraws, &it.domains, it.costs, &it.examples))
}

fn outline(statement: &Statement) -> String {
    let entry = |sides: [String; 2], arrow: Option<Arrow>, own: &Attributes| {
        format!("{sides:?} {:?} {}", arrow.map(Arrow::sources), attributes(own))
    };
    match statement {
        Statement::Plain(left, arrow, right) => {
            let alone =
                |name: &Word| Written { name: name.clone(), is_sort: false, arguments: Vec::new(), is_open: true };
            let sides = [left, right].map(|name| side(&Side { terms: vec![alone(name)], ..Side::default() }));
            entry(sides, Some(*arrow), &Attributes::default())
        }
        Statement::Entry(it) => entry(it.sides.each_ref().map(side), Arrow::new(&it.arrow.text), &it.attributes),
        Statement::Call(it) => format!("{}({}) {}", it.name.text, words(&it.arguments), attributes(&it.attributes)),
        Statement::Template(it) => {
            format!("{}({}) {:?}", it.name.text, words(&it.parameters), Vec::from_iter(it.body.iter().map(outline)))
        }
        Statement::Sorts(lower, upper) => format!("{} < {}", words(lower), words(upper)),
    }
}

/// Checks that the short cut agrees with pest or stands aside, and counts how often it does each.
fn compare(source: &Arc<Source>, is_mirrored: bool) -> [usize; 2] {
    let (mut reader, mut counts) = (Reader::new(source, is_mirrored, 0), [0, 0]);
    while let Some((parsed, span)) = reader.parse_next() {
        let mut cursor = Cursor { reader: &reader, rest: skip_blanks(&source.text[span.start..]) };
        let read = cursor.statement().map(|read| (outline(&read), source.offset(cursor.rest)));
        assert!(read.is_none() || read == parsed.map(|parsed| (outline(&parsed), span.end)), "{}", &source.text[span]);
        counts[usize::from(read.is_none())] += 1;
    }
    counts
}

#[test]
fn the_short_cut_reads_the_shipped_entries_as_pest_does() {
    let files = Data::built_in().pair_files("de", "en");
    let counts: Vec<_> = files.iter().filter(|it| !it.path.contains("nouns")).map(|it| compare(it, false)).collect();
    let [taken, left] = [0, 1].map(|at| counts.iter().map(|counts| counts[at]).sum::<usize>());
    assert!(taken > 100 * left && taken > 1_000, "{taken} and {left}");
}

const STATEMENTS: [&str; 5] = [
    "an|rufen/x <-> \"ice cream\"_n. a-b -> c'd. % why",
    "- f(E, X, ..), g # sort(X) <= a|b, not h(E), not (<k>(X), l) <- true; -> cost -15; domain m, n.",
    "call(a, <->, \"b c\"); example \"Uno.\" = \"One.\".",
    "template t(A, Arrow) {\n  A_v(E) Arrow b(E).\n  u(A).\n}",
    "sort a, b < c. not(X) # not not(X) -> sort(X).",
];

proptest! {
    #![proptest_config(crate::testing::config(3000))]

    #[test]
    fn the_short_cut_never_differs_from_pest_on_a_damaged_statement(
        statement in prop::sample::select(&STATEMENTS[..]),
        edits in prop::collection::vec((any::<prop::sample::Index>(), 0..3usize, "[ \n\u{a0};,.|'\"()<>#aXé/-]?"), 0..3),
        is_mirrored: bool,
    ) {
        let mut letters: Vec<char> = statement.chars().collect();
        for (at, removed, added) in edits {
            let at = at.index(letters.len());
            letters.splice(at..letters.len().min(at + removed), added.chars());
        }
        compare(&Source::new("damaged", String::from_iter(letters)), is_mirrored);
    }
}
