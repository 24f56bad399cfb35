//! Syntax errors in a lexicographer's words.

use pest::Parser;
use pest::error::{ErrorVariant, InputLocation};

use super::{Notation, Rule, Tree};
use crate::diagnostic::{Diagnostic, Place};

const MODELS: &[&str] = &[
    "feature num = sg pl.",
    "category np: i, num.",
    "define vp(E, X) = s[i=E] \\ np[i=X].",
    "sort animal < entity.",
    "term num(index, sg|pl).",
    "role subj = 1.",
    "class transitive: verb.",
    "sign noun: n[i=X] : $(X); cost 5.",
    "word WORD CLASS (FORMS): np[i=X] / n[i=X] : spec(X, def).",
    "rule NAME: n[i=X] => np[i=X] : spec(X, bare).",
    "raise NAME: N:np => S[subject=none] / S:s[subject=N].",
    "compose NAME: A / B, B / C.",
    "root NAME: s[i=E]; ending \".\".",
    "fragment NAME: np; cost 10.",
    "optional sex; cost 30.",
    "letters vowel = \"aeiou\".",
    "change NAME = \"OLD\" -> \"NEW\" | \"\" -> \"END\".",
    "row NAME = 1 sg | 2 sg.",
    "paradigm NAME { given PART. part PART = lemma \"END\". form VALUES = PART. }",
    "contract \"ONE\" \"TWO\" = \"BOTH\".",
    "spell \"OLD\" = \"NEW\" before \"START\".",
    "fold \"LETTER\" = \"PLAIN\".",
    "guess word \"END\": CLASS; cost 60.",
    "text NAME = \"ONE\" \"TWO\".",
];

/// Says where and why `junk` is not what `rule` describes.
pub(super) fn explain(junk: &Tree<'_>, rule: Rule) -> Diagnostic {
    let (offset, expected) = match Notation::parse(rule, junk.text) {
        Ok(_) => (0, Vec::new()),
        Err(error) => {
            let (InputLocation::Pos(at) | InputLocation::Span((at, _))) = error.location;
            match error.variant {
                ErrorVariant::ParsingError { positives, .. } => (at, positives),
                ErrorVariant::CustomError { .. } => (at, Vec::new()),
            }
        }
    };
    let start = junk.source.offset(junk.text);
    if let Some(error) = Place::new(junk.source, start..start + junk.text.len()).foreign_comment() {
        return error;
    }
    let keyword = junk.text.split(|letter: char| !letter.is_alphabetic()).next().unwrap_or_default();
    let keywords = MODELS.iter().filter_map(|model| model.split(' ').next());
    let hint = match keywords.clone().position(|known| known == keyword) {
        _ if rule != Rule::statement => "an entry looks like `WORD CLASS SORT (FORMS).`".to_owned(),
        Some(at) => format!("it looks like `{}`", MODELS[at]),
        None => {
            let place = Place::new(junk.source, start..start + keyword.len());
            let error = place.error(format!("unknown statement `{keyword}`"));
            return error.suggest(keyword, keywords, "a plain word belongs in a `.words` file");
        }
    };
    let mut wanted: Vec<&str> = expected.into_iter().filter_map(describe).collect();
    wanted.sort_unstable();
    wanted.dedup();
    let message =
        if wanted.is_empty() { "unexpected text".to_owned() } else { format!("expected {}", wanted.join(" or ")) };
    let at = start + offset;
    Place::new(junk.source, at..at + 1).error(message).hint(hint)
}

fn describe(rule: Rule) -> Option<&'static str> {
    Some(match rule {
        Rule::stop => "a full stop",
        Rule::close => "`}`",
        Rule::equals => "`=`",
        Rule::colon => "`:`",
        Rule::name | Rule::names | Rule::choice => "a name",
        Rule::variable => "a variable",
        Rule::number => "a number",
        Rule::string | Rule::strings | Rule::rewrite | Rule::contracted => "a quoted string",
        Rule::named | Rule::slashed | Rule::body => "a category",
        Rule::slash => "a slash",
        Rule::value | Rule::assignment | Rule::option | Rule::label => "a value",
        Rule::item | Rule::items => "a class, sort or value",
        Rule::pattern => "a term",
        Rule::headword | Rule::entry => "a word",
        Rule::spelling | Rule::listed | Rule::join => "a form",
        Rule::condition => "a condition",
        Rule::example => "an attribute",
        _ => return None,
    })
}

/// The first bracket that opens more than `limit` levels within one statement.
pub(super) fn too_deep(text: &str, limit: usize) -> Option<usize> {
    let (mut depth, mut quoted, mut comment, mut escaped) = (0usize, false, false, false);
    for (at, byte) in text.bytes().enumerate() {
        match byte {
            _ if escaped => escaped = false,
            b'\\' if quoted => escaped = true,
            b'\n' => (quoted, comment) = (false, false),
            _ if comment => {}
            b'"' => quoted = !quoted,
            _ if quoted => {}
            b'%' => comment = true,
            b'.' => depth = 0,
            b')' | b']' => depth = depth.saturating_sub(1),
            b'(' | b'[' if depth == limit => return Some(at),
            b'(' | b'[' => depth += 1,
            _ => {}
        }
    }
    None
}
