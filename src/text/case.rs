//! Reads the letter case of a sentence, and gives its translation the same.

use std::borrow::Cow;

use super::characters::{is_blank, plain_mark, run, starts_upper, with_plain_plus};
use super::{Conventions, Sentence, Token, TokenKind, Word};

/// What comes before a stretch, which says how much its first capital means.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Start {
    /// Nothing, a final mark or an opening quote.
    #[default]
    Sentence,
    /// A colon, dash or slash, after which some writers use a capital.
    Item,
    /// A comma or semicolon.
    Clause,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Style {
    #[default]
    Plain,
    Title,
    Upper,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Case {
    style: Style,
    start: Start,
    first_capital: bool,
    /// The tokens that are in capitals for emphasis.
    stressed: Vec<usize>,
}

impl Conventions {
    pub(super) fn read_case(&self, sentence: &mut Sentence, start: Start, line: &str) {
        let words = || sentence.tokens.iter().filter(|token| token.kind == TokenKind::Word);
        let is_upper = words().all(|word| !has_lower(&word.text)) && words().any(|word| self.is_stressed(word))
            || words().count() > 2 && words().all(|word| !has_lower(&word.text));
        let is_lower = words().all(|word| !word.text.contains(char::is_uppercase))
            && (!sentence.continues
                || !line[..line.floor_char_boundary(sentence.span.start.min(200))].contains(char::is_uppercase));
        let style = if is_upper {
            Style::Upper
        } else if self.is_title(sentence) {
            Style::Title
        } else {
            Style::Plain
        };
        let first_capital = match &sentence.tokens[0] {
            first if first.kind != TokenKind::Word || !first.text.starts_with(char::is_alphabetic) => {
                start == Start::Sentence && sentence.ending.is_some()
            }
            first if start == Start::Item => starts_upper(&first.text) && !self.is_always_capital(first),
            // A word such as `iPhone` starts a sentence as it is.
            first => {
                start == Start::Sentence
                    && (starts_upper(&first.text) || is_camel(&first.text) && sentence.ending.is_some())
            }
        };
        let mut stressed = Vec::new();
        let (mut is_first, mut previous_end) = (start != Start::Clause, sentence.span.start);
        for (number, token) in sentence.tokens.iter_mut().enumerate() {
            let after_mark = line[previous_end..token.span.start].contains(|mark: char| !is_blank(mark));
            previous_end = token.span.end;
            if token.kind == TokenKind::Word {
                let is_stressed = self.is_stressed(token);
                stressed.extend(is_stressed.then_some(number));
                let may_be_start = (is_first || after_mark) && starts_upper(&token.text);
                token.free_case = may_be_start || is_lower || is_stressed || style != Style::Plain;
            }
            is_first = token.kind == TokenKind::Punctuation && !token.text.starts_with(|mark| self.is_separator(mark));
        }
        sentence.case = Case { style, start, first_capital, stressed };
    }

    fn is_stressed(&self, word: &Token) -> bool {
        !has_lower(&word.text)
            && word.text.chars().filter(|letter| letter.is_uppercase()).count() > 1
            && !word.text.contains(|character: char| character == '.' || character.is_numeric())
            && !self.acronyms.has(&word.text)
    }

    fn is_always_capital(&self, word: &Token) -> bool {
        self.capitalised.has(word.text.split('\'').next().unwrap_or_default())
    }

    /// A short sentence may be all names, so it takes more capitals to make a title of one that has a final mark.
    fn is_title(&self, sentence: &Sentence) -> bool {
        let mut words = sentence.tokens.iter().filter(|token| token.kind == TokenKind::Word);
        let Some(first) = words.next().filter(|first| starts_upper(&first.text)) else { return false };
        let capitals = words.clone().filter(|word| starts_upper(&word.text) && !self.is_always_capital(word)).count();
        let needed = if sentence.ending.is_some() || self.is_always_capital(first) { 3 } else { 1 };
        !self.small_words.is_empty()
            && capitals >= needed
            && words.all(|word| starts_upper(&word.text) || self.small_words.has(&word.text))
    }
}

fn is_camel(word: &str) -> bool {
    word.starts_with(char::is_lowercase) && word.chars().take(4).any(char::is_uppercase)
}

/// The sharp s has no everyday capital, so it turns up in upper-case text.
fn has_lower(text: &str) -> bool {
    text.chars().any(|letter| letter.is_lowercase() && letter.to_uppercase().len() == 1)
}

/// Writes the words of one translation in the case of its source.
pub(super) struct Mirror<'a> {
    target: &'a Conventions,
    tokens: &'a [Token],
    case: &'a Case,
    is_title: bool,
    capital_due: bool,
}

impl<'a> Mirror<'a> {
    pub fn new(target: &'a Conventions, sentence: &'a Sentence, words: &[Word]) -> Self {
        let case = &sentence.case;
        // A capital that a name accounts for says nothing about the style.
        let is_common = |word: &Word| !word.copied && word.text.starts_with(char::is_lowercase);
        let lost_capital = |word: &Word| {
            let source = word.source.filter(|&source| source > 0).and_then(|source| sentence.tokens.get(source));
            is_common(word) && source.is_some_and(|token| starts_upper(&token.text))
        };
        let starts_with_name = || words.iter().any(|word| word.source == Some(0) && !is_common(word));
        Self {
            target,
            tokens: &sentence.tokens,
            case,
            is_title: case.style == Style::Title && !target.small_words.is_empty() && words.iter().any(lost_capital),
            capital_due: case.first_capital && (case.start == Start::Sentence || !starts_with_name()),
        }
    }

    pub fn write(&mut self, word: &Word, output: &mut String) {
        let is_symbol = || word.source.and_then(|at| self.tokens.get(at)).is_some_and(|it| it.kind != TokenKind::Word);
        match with_plain_plus(&word.text) {
            Cow::Owned(text) if !is_symbol() => self.write_cased(&Word { text: text.into(), ..word.clone() }, output),
            _ => self.write_cased(word, output),
        }
    }

    fn write_cased(&mut self, word: &Word, output: &mut String) {
        let is_first = self.capital_due && word.text.contains(char::is_alphanumeric);
        self.capital_due &= !is_first && !word.copied;
        if word.copied {
            output.push_str(&word.text);
        } else if self.case.style == Style::Upper
            || word.source.is_some_and(|token| self.case.stressed.contains(&token))
        {
            output.extend(word.text.chars().flat_map(char::to_uppercase));
        } else if is_first || (self.is_title && !word.glued) {
            for (number, part) in word.text.split_inclusive(' ').enumerate() {
                let is_large = self.is_title && !self.target.small_words.has(part.trim_end());
                let (quotes, rest) = part.split_at(run(part, |mark| plain_mark(mark) == '"'));
                output.push_str(quotes);
                let mut letters = rest.chars();
                if (is_large || (is_first && number == 0)) && !is_camel(rest) {
                    output.extend(letters.next().into_iter().flat_map(char::to_uppercase));
                }
                output.push_str(letters.as_str());
            }
        } else {
            output.push_str(&word.text);
        }
    }
}
