//! A short cut past the parser for the commonest line: a word, its items and perhaps some unlabelled forms.

use std::sync::Arc;

use super::{Rule, Tree};
use crate::diagnostic::Source;

/// The tree that the parser would give for the line at `start`, unless the line needs the parser.
pub(super) fn entry<'s>(source: &'s Arc<Source>, line: &'s str, start: usize) -> Option<Tree<'s>> {
    let tree = |rule, text: &'s str, children| Tree {
        rule,
        text,
        children,
        source,
        start: start + (text.as_ptr().addr() - line.as_ptr().addr()),
    };
    let lacks = |text: &str, marks: &[u8]| {
        !text.bytes().any(|byte| marks.contains(&byte) || byte < b' ' || matches!(byte, 0xc2 | 0xef))
    };
    let statement = line[..line.bytes().position(|byte| byte == b'%').unwrap_or(line.len())].trim_ascii_end();
    let body = statement.strip_suffix('.')?;
    let (headword, rest) = match body.strip_prefix('"') {
        Some(quoted) => Some(body.split_at(quoted.find(['"', '\\'])? + 2)).filter(|(word, _)| word.ends_with('"'))?,
        None => Some(body.split_at(body.find(' ')?))
            .filter(|(word, _)| lacks(word, b".,:;()\"") && word.starts_with(|it| it != '-'))?,
    };
    let (items, forms) = rest.split_at(rest.find('(').unwrap_or(rest.len()));
    if !items.starts_with(' ') || !lacks(items, b".)\"") {
        return None;
    }
    let mut children = Vec::with_capacity(3);
    children
        .extend([tree(Rule::headword, headword, Vec::new()), tree(Rule::item_text, items.trim_ascii(), Vec::new())]);
    if !forms.is_empty() {
        let listed = forms[1..].strip_suffix(')')?.split(',').map(str::trim_ascii).map(|form| {
            let is_plain = !form.is_empty() && lacks(form, b" :()\"");
            is_plain.then(|| tree(Rule::listed, form, vec![tree(Rule::spelling, form, Vec::new())]))
        });
        children.push(tree(Rule::forms, forms, listed.collect::<Option<_>>()?));
    }
    Some(tree(Rule::entry, statement, children))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn outline(tree: &Tree<'_>) -> String {
        let children: Vec<String> = tree.children.iter().map(outline).collect();
        format!("{:?} {:?} {} {children:?}", tree.rule, tree.text, tree.start)
    }

    #[test]
    fn it_agrees_with_the_parser_or_stands_aside() {
        let taken = [
            "dog noun animal.",
            "go   verb, thing[x] a=b|c (went, gone). % why",
            "\"ice cream\" noun.",
            "an|rufen/x verb (-).",
        ];
        let refused = [
            "- dog noun.",
            "a noun. b noun.",
            "go verb (past: went).",
            "go verb (like do).",
            "\"a\\\" b\" noun.",
            " dog noun.",
        ];
        for line in taken.into_iter().chain(refused) {
            let source = Source::new("test.words", line);
            let parsed = super::super::statements(&source, 0..line.len(), Rule::words_file, &mut Vec::new());
            let plain = entry(&source, &source.text, 0);
            assert_eq!(plain.as_ref().map(outline), taken.contains(&line).then(|| outline(&parsed[0])), "{line}");
        }
    }
}
