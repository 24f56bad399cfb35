//! Follows the tutorials. A block marked `text PATH` is added to that file, and a `console` block is run.

use crate::{Desk, ROOT};

#[test]
fn a_lexicographer_extends_the_lexicon() {
    follow("docs/tutorial.md");
}

#[test]
fn a_linguist_adds_a_language() {
    follow("docs/new-language.md");
}

fn follow(page: &str) {
    let (desk, page) = (Desk::new(), std::fs::read_to_string(format!("{ROOT}/{page}")).unwrap());
    let mut commands = 0;
    for (kind, body) in page.split("```").skip(1).step_by(2).filter_map(|block| block.split_once('\n')) {
        if let Some(path) = kind.strip_prefix("text ") {
            desk.write(path, &(desk.read(path) + body));
            continue;
        }
        for (command, expected) in body.split("$ shakebake ").skip(1).filter_map(|step| step.split_once('\n')) {
            let quoted_or_not = |(at, piece): (usize, &'_ str)| -> Vec<String> {
                if at % 2 == 1 { vec![piece.to_owned()] } else { piece.split_whitespace().map(str::to_owned).collect() }
            };
            let arguments: Vec<String> = command.split('"').enumerate().flat_map(quoted_or_not).collect();
            let (printed, _) = desk.attempt(&arguments.iter().map(String::as_str).collect::<Vec<_>>());
            assert!(fits(expected.trim(), printed.trim()), "shakebake {command}\n{printed}\nexpected\n{expected}");
            commands += 1;
        }
    }
    assert!(commands >= 5);
}

/// Three dots stand for any text.
fn fits(expected: &str, printed: &str) -> bool {
    match expected.split_once("...") {
        None => expected == printed,
        Some((start, rest)) => printed.strip_prefix(start).is_some_and(|printed| {
            (0..=printed.len()).filter_map(|skipped| printed.get(skipped..)).any(|printed| fits(rest, printed))
        }),
    }
}
