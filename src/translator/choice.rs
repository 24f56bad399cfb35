//! Chooses among a bag's readings the one whose covering and wording are cheapest with it.

use crate::bag::{GroundTerm, Value};
use crate::generate::{Generator, Request, Wording};
use crate::language::Language;
use crate::text::Word;
use crate::transfer::Candidate;

const MAX_READINGS: usize = 10;
/// Once a sentence has taken so many steps no other reading is tried, and fewer if one has a wording already.
const RETRY_STEPS: usize = 12_000;
const RIVAL_STEPS: usize = 2_800;
/// A reading that costs this much more than the best is not worth a whole wording.
const MAX_READING_GAP: i32 = 120;
/// Another reading is taken to need a wording as dear as the best one's, up to this much.
const USUAL_WORDING_COST: i32 = 12;
/// A wording is worth this much more if it also expresses a rival reading that is at most so much dearer.
const NEAR_WORDING: i32 = 4;
const LIKELY_READING: i32 = 10;
const MAX_RIVALS: usize = 3;
const MAX_WORDINGS: usize = 6;

pub(crate) struct Choice {
    pub candidate: Candidate,
    pub wording: Wording,
    /// One derivation uses up the target bag.
    pub is_whole: bool,
}

pub(crate) fn choose(
    generator: &mut Generator,
    candidates: impl Iterator<Item = Candidate>,
    request: Request,
) -> Option<Choice> {
    let (mut best, mut failed, mut losers): (Option<Choice>, Option<Candidate>, _) = (None, None, Vec::new());
    let total = |choice: &Choice| choice.candidate.cost + choice.wording.cost;
    let mut candidates = candidates.take(MAX_READINGS);
    for candidate in candidates.by_ref() {
        let is_beaten = |best: &Choice| {
            candidate.bound + (total(best) - best.candidate.bound).min(USUAL_WORDING_COST) >= total(best)
        };
        let is_far = |first: &Candidate| candidate.bound > first.bound + MAX_READING_GAP;
        if best.as_ref().is_some_and(is_beaten) || failed.as_ref().is_some_and(is_far) {
            losers.push(candidate);
            break;
        }
        let ceiling = best.as_ref().map_or(i32::MAX, |best| total(best) - candidate.cost);
        match generator.generate(&candidate, Request { ceiling, ..request }).into_iter().next() {
            Some(wording) if best.as_ref().is_none_or(|best| candidate.cost + wording.cost < total(best)) => {
                losers.extend(best.replace(Choice { candidate, wording, is_whole: true }).map(|old| old.candidate));
            }
            _ if best.is_some() => losers.push(candidate),
            _ => _ = failed.get_or_insert(candidate),
        }
        if generator.steps_taken() > if best.is_some() { RIVAL_STEPS } else { RETRY_STEPS }
            || best.as_ref().is_some_and(|it| total(it) - it.candidate.bound <= USUAL_WORDING_COST)
        {
            break;
        }
    }
    if let Some(best) = &mut best {
        keep_ambiguity(generator, best, losers.into_iter().chain(candidates), request);
    }
    best.or_else(|| {
        failed.map(|candidate| Choice { wording: generator.salvage(&candidate, request), candidate, is_whole: false })
    })
}

/// Among the wordings that cost nearly the same, takes the one that most of the likely readings share.
///
/// A modifier that stays behind its left neighbour keeps its attachments and gains none, and the generator already
/// prefers the source's order. So the search is needed only where a modifier with a rival attachment has moved.
fn keep_ambiguity(
    generator: &mut Generator,
    best: &mut Choice,
    others: impl Iterator<Item = Candidate>,
    request: Request,
) {
    let sources = || best.wording.forms.iter().filter_map(|form| form.word.source);
    let has_moved = |modifier: usize| {
        let neighbour = sources().filter(|&source| source < modifier).max();
        sources().skip_while(|&source| source != modifier).any(|source| Some(source) == neighbour)
    };
    let terms = &best.candidate.terms;
    // Drawing the rivals costs more than all these tests.
    if sources().is_sorted()
        || generator.steps_taken() > RETRY_STEPS
        || !terms.iter().any(|term| is_modifier(term, terms) && has_moved(term.note.position.into()))
    {
        return;
    }
    let likely = others.take_while(|other| other.bound <= best.candidate.bound + LIKELY_READING).take(MAX_RIVALS);
    let rivals: Vec<_> = likely.filter(|other| reattached(&best.candidate, other).is_some_and(has_moved)).collect();
    if rivals.is_empty() {
        return;
    }
    let limit = generator.limit;
    let mut wordings =
        |candidate, slack| generator.generate(candidate, Request { wordings: MAX_WORDINGS, slack, ..request });
    let near = wordings(&best.candidate, NEAR_WORDING);
    let theirs: Vec<_> =
        rivals.iter().filter(|_| near.len() > 1).map(|rival| wordings(rival, LIKELY_READING)).collect();
    generator.limit = limit;
    let is_same = |one: &Wording, other: &Wording| {
        one.forms.iter().map(|form| &form.word.text).eq(other.forms.iter().map(|form| &form.word.text))
    };
    let shared = |one: &Wording| theirs.iter().filter(|all| all.iter().any(|other| is_same(one, other))).count();
    let widest = near.into_iter().rev().max_by_key(shared);
    if let Some(widest) = widest.filter(|widest| shared(widest) > shared(&best.wording)) {
        best.wording = widest;
    }
}

/// Whether a term links its own index to another, and no other term is about it, as a tense is about a verb.
fn is_modifier(term: &GroundTerm, terms: &[GroundTerm]) -> bool {
    let is_feature = |other: &GroundTerm| matches!(&other.args[..], [own, Value::Atom(_)] if *own == term.args[0]);
    term.args.get(1).is_some_and(|head| head.index().is_some()) && !terms.iter().any(is_feature)
}

/// The position of the one term that two readings link differently, if that is all that divides them.
fn reattached(one: &Candidate, other: &Candidate) -> Option<usize> {
    let mut differing = one.terms.iter().zip(&other.terms).filter(|(mine, theirs)| mine != theirs);
    let (mine, theirs) = differing.next()?;
    let is_all = differing.next().is_none() && one.terms.len() == other.terms.len() && mine.args != theirs.args;
    (is_all && mine.note.position == theirs.note.position).then_some(mine.note.position.into())
}

/// The written words of a sentence's pieces.
pub(crate) fn words<'a>(language: &Language, pieces: impl Iterator<Item = &'a Wording>) -> Vec<Word> {
    let mut forms = Vec::new();
    for piece in pieces {
        let start = forms.len();
        forms.extend_from_slice(&piece.forms);
        forms.get_mut(start).into_iter().for_each(|first| first.word.seam = start > 0);
    }
    language.grammar.morphology.spelling.write(forms)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::diagnostic::Source;
    use crate::transfer::Target;
    use crate::{Data, bag};

    /// Words a bag in a language where an adverb is free before its clause, and costs so much after it. Only there can
    /// it also belong to the noun.
    fn worded(cost_after: i32, attachments: &str) -> String {
        let grammar = format!(
            "feature i = index. category n: i. category s: i. root sentence: s.
            class noun: part=n. class verb: part=v. class adverb: part=r.
            sign noun: n[i=X] : $(X).
            sign verb: s[i=E] / n[i=X] : $(E, X).
            sign adverb: S / S:s[i=E] : $(A, E).
            sign adverb: S \\ S:s[i=E] : $(A, E); cost {cost_after}.
            sign adverb: N \\ N:n[i=X] : $(A, X)."
        );
        let files =
            [("grammars/xx/all.grammar", grammar), ("lexicons/xx/all.words", "v verb. n noun. r adverb.".into())];
        let data = Data::empty().with_files(files.map(|(path, text)| (path.to_owned(), path.to_owned(), text)));
        let language = data.language("xx").unwrap();
        let text = format!("v_v(1,2){{at 0}}, n_n(2){{at 1}}, r_r(3,X){{at 2}}, ({attachments}).");
        let bag = bag::read(&Source::new("test.bag", text)).unwrap();
        let choice =
            choose(&mut Generator::new(&language), Target::new(&bag).candidates(), Request::default()).unwrap();
        choice.wording.forms.iter().map(|form| form.word.text.as_str()).collect::<Vec<_>>().join(" ")
    }

    const CLOSE_RIVAL: &str = "X=1 | X=2, true{cost 8}";

    #[test]
    fn a_nearly_as_cheap_wording_wins_if_it_also_has_a_likely_rival() {
        assert_eq!(worded(4, "X=1"), "r v n");
        assert_eq!(worded(4, CLOSE_RIVAL), "v n r");
    }

    #[test]
    fn a_much_dearer_wording_does_not() {
        assert_eq!(worded(9, CLOSE_RIVAL), "r v n");
    }

    #[test]
    fn nor_does_one_whose_rival_is_far_fetched() {
        assert_eq!(worded(4, "X=1 | X=2, true{cost 40}"), "r v n");
    }
}
