use proptest::prelude::*;

use super::*;
use crate::Data;

/// pest counts a comment that follows a tree as part of it, so only the ends of leaves are compared.
fn outline(tree: &Tree<'_>) -> String {
    let children: Vec<String> = tree.children.iter().map(outline).collect();
    let inside =
        if children.is_empty() { tree.text.split('%').next().unwrap().trim_end() } else { &children.join(" ") };
    format!("{:?}@{}({inside})", tree.rule, tree.place().span.start)
}

/// Checks that the short cut agrees with pest or stands aside, and counts how often it does each.
fn compare(source: &Arc<Source>, rule: Rule) -> [usize; 2] {
    let arena = &Arena::new();
    let (mut cursor, mut counts) = (Cursor::new(source, arena, 0..source.text.len()), [0, 0]);
    while !cursor.rest().is_empty() {
        let (parsed, length) = super::super::parse_one(source, arena, cursor.rest(), rule).unwrap();
        match cursor.read(rule) {
            Some(tree) => {
                assert_eq!(outline(&tree), outline(&parsed), "{}", tree.text);
                let items = tree
                    .find(Rule::item_text)
                    .and_then(|text| Some((text.parse_items(arena).ok(), text.items(arena).ok()?)));
                assert!(items.is_none_or(|(parsed, read)| parsed.as_ref().map(outline) == Some(outline(&read))));
                counts[0] += 1;
            }
            None => {
                cursor.advance(length);
                counts[1] += 1;
            }
        }
    }
    counts
}

#[test]
fn it_reads_most_shipped_statements_and_as_pest_does() {
    let mut totals = [0, 0];
    for (path, file) in Data::built_in().files() {
        let counts = match path.rsplit('.').next() {
            Some("grammar") => compare(file, Rule::statement),
            Some("words") if path.starts_with("grammars") || path.contains("basic") => {
                compare(file, Rule::word_statement)
            }
            _ => continue,
        };
        totals = [0, 1].map(|at| totals[at] + counts[at]);
    }
    assert!(totals[0] > 3 * totals[1], "{totals:?}");
}

const STATEMENTS: [&str; 7] = [
    "sign a, b: S:s[i=E, @f, c=C:x|y] / (vp(E, _) \\ np[!n]) : $(E, @f), a/b_v(X); when not p, k=v|w; parse cost 5.",
    "raise r: N:np => S[g=none] | S; if <a|b>(_, E) | neg; needs \"x\" | y; want X a|b; new X Y; in order.",
    "word a, \"b c\"/d k[x, y] z=!w (sg: e, like f): n[p=$] : t(\"q\"); generate only; example \"a\", \"b\".",
    "class a, b: c, d=e; example \"f\". text g = \"h\" \"i\", \"j\".",
    "define vp(E, X) = s[i=E] \\ np[@f:x]. % why",
    "an|rufen/x verb, k[x] a=b|c (went on, also past 1|3: \"y z\", -, like do).",
    "\"ice cream\" noun. dog noun.",
];

proptest! {
    #![proptest_config(crate::testing::config(3000))]

    #[test]
    fn it_never_differs_from_pest_on_a_damaged_statement(
        statement in prop::sample::select(&STATEMENTS[..]),
        edits in prop::collection::vec((any::<prop::sample::Index>(), 0..3usize, "[ \n\u{a0}:,.|=\"()\\[\\]@!aXé/-]?"), 0..3),
    ) {
        let mut letters: Vec<char> = statement.chars().collect();
        for (at, removed, added) in edits {
            let at = at.index(letters.len());
            letters.splice(at..letters.len().min(at + removed), added.chars());
        }
        let source = Source::new("damaged", String::from_iter(letters));
        compare(&source, Rule::statement);
        compare(&source, Rule::word_statement);
    }
}
