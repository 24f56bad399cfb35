//! What the words of an entry mean in their languages.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use super::{Word, Written};
use crate::Symbol;
use crate::bag::{ENDING, LITERAL, Value, constant};
use crate::diagnostic::{Diagnostic, nearest};
use crate::transfer::rule::{Head, Name};
use crate::transfer::{Slot, Vocabulary};

/// The terms that the engine adds to a bag. Each holds one word.
pub(in crate::transfer) const ENGINE_TERMS: [&str; 2] = [ENDING, LITERAL];

pub(super) type Meanings = SmallVec<[Symbol; 2]>;

/// One side of a lexicon. Bare rules have no vocabulary, so their names mean themselves.
#[derive(Clone, Default)]
pub(in crate::transfer) struct Language {
    pub vocabulary: Option<Arc<dyn Vocabulary>>,
    /// The names that `sort` statements put directly below each sort.
    pub below: FxHashMap<Symbol, Vec<Symbol>>,
}

pub(in crate::transfer) enum Mistake {
    Error(Diagnostic),
    /// A word that its language lacks. Its hint waits, since a search for similar words is slow.
    Missing {
        error: Diagnostic,
        word: String,
        vocabulary: Arc<dyn Vocabulary>,
    },
    /// The entry names a word that an upper layer withdrew.
    Lapsed,
}

impl From<Diagnostic> for Mistake {
    fn from(error: Diagnostic) -> Self {
        Self::Error(error)
    }
}

impl Mistake {
    pub fn into_diagnostic(self, may_search: impl FnOnce() -> bool) -> Option<Diagnostic> {
        let (error, word, vocabulary) = match self {
            Self::Error(error) => return Some(error),
            Self::Lapsed => return None,
            Self::Missing { error, word, vocabulary } => (error, word, vocabulary),
        };
        if word.starts_with(['“', '„', '‘']) {
            return Some(error.hint("use straight quotes: `\"…\"`"));
        }
        let (headword, part) = split_part(&word).map_or((&*word, None), |(headword, part)| (headword, Some(part)));
        let written = if headword.contains([' ', '.']) { format!("\"{headword}\"") } else { headword.to_owned() };
        let class = vocabulary.usual_classes(part).unwrap_or("CLASS");
        let add =
            format!("add a line such as `{written} {class}.` to a .words file in lexicons/{}", vocabulary.language());
        let words = if may_search() { vocabulary.words() } else { Vec::new() };
        Some(match nearest(headword, words).filter(|&near| near != headword) {
            Some(near) => error.hint(format!("did you mean `{near}`? If not, {add}")),
            None => error.hint(add),
        })
    }
}

impl Language {
    pub fn shape(&self, name: &str) -> Option<&[Slot]> {
        let vocabulary = self.vocabulary.as_ref()?;
        vocabulary.shape(name).or_else(|| ENGINE_TERMS.contains(&name).then_some(&[Slot::Word][..]))
    }

    pub fn is_stem(&self, name: &str) -> bool {
        self.vocabulary.is_some() && self.shape(name).is_none()
    }

    /// The predicates that a word alone can mean: its stems, then the shared term of that name.
    pub(super) fn meanings(&self, word: &Word) -> Result<Meanings, Mistake> {
        let text = word.plain();
        let Some(vocabulary) = &self.vocabulary else { return Ok(smallvec![Symbol::new(text)]) };
        let mut meanings = vocabulary.predicates(&text);
        if self.shape(&text).is_some() {
            meanings.push(Symbol::new(&text));
        }
        if !meanings.is_empty() {
            Ok(meanings)
        } else if vocabulary.is_withdrawn(&text) {
            Err(Mistake::Lapsed)
        } else {
            let error = word.place().error(format!("the {} lexicon has no word `{text}`", vocabulary.language()));
            Err(Mistake::Missing { error, word: text.into_owned(), vocabulary: Arc::clone(vocabulary) })
        }
    }

    /// The predicates that a term can mean with its arguments. A shared term that fits them hides the stems.
    pub(super) fn term_meanings(&self, term: &Written) -> Result<Meanings, Mistake> {
        let count = term.arguments.len();
        let fits = |shape: &&[Slot]| shape.len() == count || term.is_open && (1..shape.len()).contains(&count);
        if let Some(shape) = self.shape(&term.name.plain()).filter(fits) {
            check_values(term, shape)?;
            return Ok(smallvec![term.name.plain().into()]);
        }
        let all = self.meanings(&term.name)?;
        let Some(vocabulary) = self.vocabulary.as_ref().filter(|_| count > 0 || !term.is_open) else { return Ok(all) };
        let arities =
            |name: &Symbol| self.shape(name).map_or_else(|| vocabulary.arities(name), |shape| 1 << shape.len());
        let fits = |name: &&Symbol| {
            let longer = arities(name).checked_shr(count as u32).unwrap_or(0);
            if term.is_open { longer != 0 } else { longer & 1 == 1 }
        };
        let fitting: Meanings = all.iter().filter(fits).cloned().collect();
        if fitting.is_empty() {
            let possible = all.iter().map(arities).fold(0, |any, mask| any | mask);
            let possible: Vec<_> = (0..32).filter(|bit| possible >> bit & 1 == 1).map(|bit| bit.to_string()).collect();
            let name = term.name.plain();
            let plural = if count == 1 { "" } else { "s" };
            let error = term.name.place().error(format!("`{name}` never has {count} argument{plural}"));
            let hint = format!("write {}, its own index first, or give the word another class", possible.join(" or "));
            return Err(error.hint(hint).into());
        }
        Ok(fitting)
    }

    /// What a condition's name accepts.
    pub(super) fn head(&self, test: &Written) -> Result<Head, Mistake> {
        if !test.is_sort {
            return Ok(Head::new(self.term_meanings(test)?.into_iter().map(Name::new).collect(), Vec::new()));
        }
        let mut sorts: Vec<Symbol> = test.name.alternatives().into_iter().map(Symbol::from).collect();
        let written = sorts.len();
        let mut next = 0;
        while let Some(sort) = sorts.get(next) {
            let lower = self.below.get(sort).into_iter().flatten();
            let new: Vec<_> = lower.filter(|name| !sorts.contains(name)).cloned().collect();
            sorts.extend(new);
            next += 1;
        }
        let mut head = Head::default();
        for (number, sort) in sorts.into_iter().enumerate() {
            match &self.vocabulary {
                Some(vocabulary) if vocabulary.has_sort(&sort) => head.sorts.push(sort),
                Some(vocabulary) if self.shape(&sort).is_none() => {
                    let stems = vocabulary.predicates(&sort);
                    if stems.is_empty() && number < written && !self.below.contains_key(&sort) {
                        let error = test.name.place().error(format!("`{sort}` is not a sort, a class or a word"));
                        return Err(error.suggest(&sort, vocabulary.sorts(), "declare it with `sort`").into());
                    }
                    head.names.extend(stems.into_iter().map(Name::new));
                }
                _ => head.names.push(Name::new(sort)),
            }
        }
        head.names.sort();
        head.names.dedup();
        Ok(Head::new(head.names, head.sorts))
    }
}

/// The constants that an argument lists.
pub(super) fn values(argument: &Word) -> Vec<Value> {
    let is_quoted = argument.text.contains(['"', '\'']);
    if !is_quoted {
        return argument.text.split('|').map(constant).collect();
    }
    argument.alternatives().into_iter().map(|text| Value::Atom(text.into())).collect()
}

fn check_values(term: &Written, shape: &[Slot]) -> Result<(), Diagnostic> {
    for (argument, slot) in term.arguments.iter().zip(shape).filter(|(argument, _)| !argument.is_variable()) {
        let Slot::Values(allowed) = slot else { continue };
        if allowed.iter().any(|known| *known == *argument.text) {
            continue;
        }
        if let Some(wrong) = argument.alternatives().iter().find(|value| !allowed.iter().any(|known| known == *value)) {
            let error = argument.place().error(format!("`{wrong}` is not a value of `{}`", term.name.plain()));
            let known = allowed.iter().map(Symbol::as_str);
            return Err(error.suggest(wrong, known, &format!("its values are {}", allowed.join(", "))));
        }
    }
    Ok(())
}

/// A stem's headword and part of speech.
pub(super) fn split_part(predicate: &str) -> Option<(&str, &str)> {
    predicate.rsplit_once('_')
}
