//! Pairs the terms of a concept, and settles what words they are.

use super::Rank;
use super::draft::{Draft, Drafter, Kind};
use super::guesser::Guesser;
use super::read::{Concept, Skip, Term};
use crate::Symbol;
use crate::lexicon::Entry;
use crate::text::with_lettered_plus;
use crate::transfer::Vocabulary;

/// The parser looks for no longer phrase.
const MAX_WORDS: usize = 12;
const MAX_TERM_BYTES: usize = 200;
const MAX_SYNONYMS: usize = 64;
const CLOSED: &str = "its part of speech needs a grammar's own classes";

pub(super) struct Pairer<'a> {
    drafters: [&'a Drafter<'a>; 2],
    rank: Rank,
    /// For each language, whether the file starts nearly every term with a capital, which then tells nothing.
    is_titled: [bool; 2],
    guesser: Guesser<'a>,
}

/// Two words that translate each other, at least one way.
#[derive(Clone)]
pub(super) struct Pairing {
    pub line: usize,
    pub text: String,
    pub kind: Symbol,
    pub words: [Word; 2],
    /// Whether each word is a source.
    pub directions: [bool; 2],
    pub domains: Vec<String>,
    /// The file does not hold it in these words.
    pub is_derived: bool,
}

#[derive(Clone)]
pub(super) struct Word {
    /// One for each sense, and never none.
    pub predicates: Vec<Symbol>,
    /// Its line, if the lexicon lacks it.
    pub draft: Option<Draft>,
}

/// A term with its article and any idle capital taken off.
struct Cited<'a> {
    text: String,
    gender: Option<&'a str>,
    article_gender: Option<&'a str>,
    /// Its first word is a prefix that is written joined.
    is_joined: bool,
}

impl Word {
    pub fn new(draft: Draft, part: &str) -> Self {
        Self { predicates: vec![format!("{}_{part}", draft.name()).into()], draft: Some(draft) }
    }

    fn known(senses: &[&Entry]) -> Self {
        let mut predicates: Vec<Symbol> = senses.iter().map(|entry| entry.predicate.clone()).collect();
        predicates.dedup();
        Self { predicates, draft: None }
    }
}

impl<'a> Pairer<'a> {
    /// `all` has a drafter for each language of the file.
    pub fn new(drafters: [&'a Drafter<'a>; 2], all: &'a [Drafter<'a>], concepts: &[Concept], rank: Rank) -> Self {
        let is_titled = drafters.map(|drafter| {
            let terms = || concepts.iter().flat_map(|it| &it.terms).filter(|it| it.language == drafter.language.code);
            let titled = || terms().filter(|term| lowered(&term.text) != term.text);
            10 * titled().count() >= 9 * terms().count()
                && titled().any(|term| drafter.is_headword(&lowered(&term.text)))
        });
        Self {
            drafters,
            rank,
            guesser: Guesser::new(all, concepts),
            is_titled: is_titled.map(|own| own || is_titled.contains(&true) && rank == Rank::Top),
        }
    }

    /// Every term is a source for the first that may be a target in the other language.
    pub fn pair(&self, concept: &Concept) -> Vec<Result<Pairing, Skip>> {
        let terms = self.drafters.map(|drafter| {
            concept
                .terms
                .iter()
                .filter(|term| term.language == drafter.language.code)
                .take(MAX_SYNONYMS)
                .collect::<Vec<_>>()
        });
        let targets = terms.each_ref().map(|terms| terms.iter().position(|term| term.is_target));
        let mut pairings = Vec::new();
        for (at, other_at) in (0..terms[0].len()).flat_map(|at| (0..terms[1].len()).map(move |other| (at, other))) {
            let pair = [terms[0][at], terms[1][other_at]];
            let directions =
                [pair[0].is_source && targets[1] == Some(other_at), pair[1].is_source && targets[0] == Some(at)];
            let found = self.pairing(concept, pair, directions);
            let wider: Vec<_> =
                found.iter().flatten().flat_map(|it| [0, 1].map(|side| self.widened(it, side))).collect();
            pairings.extend(found.into_iter().chain(wider.into_iter().flatten().map(Ok)));
            // A remark in brackets may be for the glossary's reader, and not part of the term in a text.
            let bare = pair.map(without_asides);
            let directions = [0, 1].map(|side| directions[side] && bare[side].is_some());
            let bare = [0, 1].map(|side| bare[side].as_ref().unwrap_or(pair[side]));
            let found = self.pairing(concept, bare, directions).and_then(Result::ok);
            pairings.extend(found.map(|pairing| Ok(Pairing { is_derived: true, ..pairing })));
        }
        pairings
    }

    fn pairing(&self, concept: &Concept, pair: [&Term; 2], directions: [bool; 2]) -> Option<Result<Pairing, Skip>> {
        directions.contains(&true).then(|| {
            let (line, text) = (concept.line, format!("{} = {}", pair[0].text, pair[1].text));
            let domains = concept.domains.iter().filter(|domain| !domain.is_empty()).cloned().collect();
            match self.words(pair, concept) {
                Ok((kind, words)) => Ok(Pairing { line, text, kind, words, directions, domains, is_derived: false }),
                Err(reason) => Err(Skip { line, text, reason }),
            }
        })
    }

    /// A glossary's term must work in the frames of its translation, also where the lexicon lists it without them.
    fn widened(&self, pairing: &Pairing, side: usize) -> Option<Pairing> {
        let (own, other, partner) = (&pairing.words[side], &pairing.words[1 - side], self.drafters[1 - side]);
        let may_lack = |kind: &&Kind| self.rank == Rank::Top && own.draft.is_none() && !kind.is_nominal;
        let kind = self.drafters[side].kind(&pairing.kind).filter(may_lack)?;
        let listed = || other.predicates.iter().fold(0, |all, sense| all | partner.language.arities(sense));
        let wanted = other.draft.as_ref().map_or_else(listed, |draft| partner.arities(draft));
        let mut wider = Pairing { is_derived: true, ..pairing.clone() };
        wider.words[side] = Word::new(self.drafters[side].widened(&own.predicates[0], kind, wanted)?, kind.part);
        Some(wider)
    }

    fn words(&self, terms: [&Term; 2], concept: &Concept) -> Result<(Symbol, [Word; 2]), &'static str> {
        terms.iter().try_for_each(|term| vet(&term.text))?;
        let labelled = [0, 1].map(|side| self.labelled(terms[side]));
        if labelled.contains(&Some("")) {
            return Err(CLOSED);
        }
        if labelled[0].zip(labelled[1]).is_some_and(|(one, other)| one != other) {
            return Err("its two terms have different parts of speech");
        }
        let stated = labelled[0].or(labelled[1]).map(|name| self.drafters[0].kind(name).ok_or(CLOSED)).transpose()?;
        let cited = self.cite(terms, stated);
        let one = stated.or_else(|| self.guess(&cited, concept)).ok_or("its part of speech cannot be guessed")?;
        if one.is_proper && self.rank == Rank::Fallback && cited[0].text == cited[1].text {
            return Err("it is a name that passes through as it is");
        }
        let other = self.drafters[1].kind(one.name).ok_or(CLOSED)?;
        let mut words = [self.word(0, &cited[0], one)?, self.word(1, &cited[1], other)?];
        // A new noun is the same sort of thing as its known translation, and may be a plural if that is.
        for side in [0, 1].into_iter().filter(|_| one.is_nominal) {
            let sorts = self.drafters[1 - side].shared_sorts(&words[1 - side].predicates);
            let is_plural =
                self.drafters[1 - side].is_plural(&words[1 - side].predicates[0], words[1 - side].draft.as_ref());
            if let Some(draft) = &mut words[side].draft {
                self.drafters[side].add_sorts(draft, &sorts);
                if is_plural {
                    self.drafters[side].make_plural(draft, [one, other][side]);
                }
            }
        }
        let arities = [0, 1].map(|side| self.drafters[side].language.arities(&words[side].predicates[0]));
        match arities {
            [one, other] if one & other == 0 && one != 0 && other != 0 => Err("its two words take different arguments"),
            _ => Ok((one.name.into(), words)),
        }
    }

    /// The kind that a term's labels name. It is empty for a closed class.
    fn labelled(&self, term: &Term) -> Option<&'a str> {
        let kinds = || self.drafters.iter().flat_map(|drafter| &drafter.kinds);
        let closed = || self.drafters[0].language.grammar.list("closed-labels");
        term.labels.iter().find_map(|label| {
            let named = kinds().find(|kind| kind.labels.contains(&label.as_str())).map(|kind| kind.name);
            named.or_else(|| closed().any(|closed| closed == label).then_some(""))
        })
    }

    fn cite(&self, terms: [&Term; 2], kind: Option<&Kind>) -> [Cited<'a>; 2] {
        let may_be_noun = kind.is_none_or(|kind| kind.is_nominal);
        let articles =
            [0, 1].map(|side| self.drafters[side].without_article(&terms[side].text).filter(|_| may_be_noun));
        let is_kept = terms[0].text == terms[1].text || kind.is_some_and(|kind| kind.is_proper);
        [0, 1].map(|side| {
            let drafter = self.drafters[side];
            let article = articles[side].filter(|(_, gender)| !gender.is_empty() || articles[1 - side].is_some());
            let text = article.map_or(terms[side].text.as_str(), |(rest, _)| rest);
            // Where what goes with a word comes before it, the file's tail belongs there.
            let (tail, own) = (terms[side].tail.trim(), kind.and_then(|kind| drafter.kind(kind.name)));
            let head = text.strip_suffix(tail).and_then(|head| head.strip_suffix(' '));
            let head = head.filter(|head| own.is_some_and(|kind| kind.separates) && !head.contains(' '));
            let turned = head.map(|head| format!("{tail} {head}"));
            let text = &*with_lettered_plus(turned.as_deref().unwrap_or(text));
            let lower = lowered(text);
            let is_idle = match drafter.has_capital_nouns() {
                true => {
                    // A verb's phrase may start with a noun.
                    let first = text.split_once(' ').map(|(first, _)| first.to_lowercase());
                    kind.is_some_and(|kind| !kind.is_nominal) && first.is_none_or(|first| drafter.is_small_word(&first))
                        || self.is_titled[side] && drafter.is_headword(&lower)
                }
                false => self.is_titled[side] || drafter.is_headword(&lower) && self.rank == Rank::Top,
            };
            let is_part = |label: &&str| drafter.kinds.iter().any(|kind| kind.part == *label);
            Cited {
                text: if is_idle && !is_kept && !drafter.is_headword(text) { lower } else { text.to_owned() },
                gender: drafter.gender(
                    terms[side]
                        .labels
                        .iter()
                        .map(String::as_str)
                        .filter(|label| !is_part(label))
                        .chain([&*terms[side].gender]),
                ),
                article_gender: drafter.gender(article.map(|(_, gender)| gender)),
                is_joined: turned.is_some() && tail.chars().all(char::is_lowercase),
            }
        })
    }

    fn guess(&self, cited: &[Cited; 2], concept: &Concept) -> Option<&'a Kind<'a>> {
        if cited.iter().any(|cited| cited.gender.or(cited.article_gender).is_some()) {
            return self.drafters[0].kinds.iter().find(|kind| kind.is_nominal);
        }
        // The capitals of other columns would mislead.
        let others = if self.is_titled.contains(&true) { &[] } else { &concept.terms[..] };
        self.guesser.guess([0, 1].map(|side| (self.drafters[side], cited[side].text.as_str())), others)
    }

    fn word(&self, side: usize, cited: &Cited<'a>, kind: &Kind) -> Result<Word, &'static str> {
        let drafter = self.drafters[side];
        let mut senses = drafter.known(&cited.text, kind);
        if senses.is_empty() && !kind.is_cited_by_lemma {
            senses.extend(drafter.inflected_from(&cited.text, kind));
        }
        let gender = cited.gender.filter(|_| kind.is_nominal || kind.is_proper);
        if let Some(gender) =
            gender.filter(|gender| self.rank == Rank::Top || senses.iter().any(|it| drafter.has_value(it, gender)))
        {
            senses.retain(|entry| drafter.has_value(entry, gender));
        }
        if !senses.is_empty() {
            return Ok(Word::known(&senses));
        }
        if self.rank == Rank::Fallback && drafter.is_function_word(&cited.text) {
            return Err("the grammar has it as a function word");
        }
        let mut draft = drafter.draft(&cited.text, kind, gender.or(cited.article_gender));
        draft.iter_mut().filter(|_| cited.is_joined).for_each(|it| it.headword = it.headword.replace(" |", "|"));
        let reason = if kind.has_drafts() { "no paradigm fits its spelling" } else { CLOSED };
        draft.map(|draft| Word::new(draft, kind.part)).ok_or(reason)
    }
}

/// `None` if the term has no remark in round brackets.
fn without_asides(term: &Term) -> Option<Term> {
    let (before, rest) = term.text.split_once(" (")?;
    let (_, after) = rest.rsplit_once(')')?;
    Some(Term { text: format!("{before}{after}"), ..term.clone() })
}

fn vet(text: &str) -> Result<(), &'static str> {
    if text.len() > MAX_TERM_BYTES || text.split(' ').count() > MAX_WORDS {
        Err("it is too long for a term")
    } else if !text.contains(char::is_alphabetic) || text.contains(char::is_control) {
        Err("it is not a word")
    } else {
        Ok(())
    }
}

/// Without the capitals that start its words. An acronym keeps them.
fn lowered(text: &str) -> String {
    let is_titled =
        |word: &str| word.chars().skip(1).all(|it| !it.is_uppercase() && !it.is_numeric()) && word.chars().count() > 1;
    let is_title_case = text.split(' ').filter(|word| word.len() > 3).all(|word| word.starts_with(char::is_uppercase));
    let lower = |(at, word): (usize, &str)| {
        if is_titled(word) && (at == 0 || is_title_case) { word.to_lowercase() } else { word.to_owned() }
    };
    text.split(' ').enumerate().map(lower).collect::<Vec<_>>().join(" ")
}
