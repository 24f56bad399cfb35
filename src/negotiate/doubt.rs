//! How much dearer than the translated reading another may be, and still be worth a question.
//!
//! People often mean a rarer pronoun or sense of a word, but seldom a rarer way to build the sentence.

use super::choices::Kind;
use super::glosses::Glosses;
use crate::bag::{GroundTerm, Value};
use crate::translator::choice::Choice;

/// What divides one way of settling a choice from the likeliest.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Doubt {
    Pronoun,
    /// A tense or a number, say.
    Feature,
    /// Who does what.
    Roles,
    /// Two words of one part of speech, which the glosses tell apart.
    Sense,
    Attachment,
    Structure,
}

/// No reading that is dearer by more than this is looked at.
pub(super) const MAX_GAP: i32 = 12;
const LIKELY_PRONOUN: i32 = 7;

impl Doubt {
    /// Each way is given by the term that its readings have at the choice.
    pub fn new(glosses: &Glosses, kind: Kind, likeliest: Option<&GroundTerm>, own: Option<&GroundTerm>) -> Self {
        let Some((one, other)) = likeliest.zip(own) else { return Self::Structure };
        let is_same_word = one.name == other.name;
        match kind {
            Kind::Pronoun if !is_same_word || one == other => Self::Pronoun,
            Kind::Feature if is_same_word => Self::Feature,
            Kind::Sense if glosses.are_senses(&one.name, &other.name) => Self::Sense,
            Kind::Link if is_same_word && participants(one) == participants(other) => Self::Roles,
            Kind::Link if is_same_word && is_reattached(one, other) => Self::Attachment,
            _ => Self::Structure,
        }
    }

    /// How much more a rival may cost: as a reading, with its covering, and with its wording too.
    pub fn gaps(self) -> [i32; 3] {
        match self {
            Self::Roles | Self::Pronoun => [MAX_GAP, 12, 24],
            Self::Sense => [10, 10, 16],
            Self::Attachment => [4, 10, 16],
            Self::Structure => [4, 4, 8],
            Self::Feature => [3, 12, 24],
        }
    }

    /// Whether a rival that is near enough to be an answer is also a reason to ask.
    pub fn calls_for_question(self, present: &Choice, rival: &Choice) -> bool {
        self != Self::Pronoun || rival.candidate.cost.saturating_sub(present.candidate.cost) <= LIKELY_PRONOUN
    }

    /// Whether a rival is near enough to the present choice. Each comes with its translation.
    pub fn allows(self, present: (&Choice, &str), rival: (&Choice, &str)) -> bool {
        let only_reorders =
            matches!(self, Self::Sense | Self::Attachment | Self::Structure) && words(present.1) == words(rival.1);
        let gaps = if only_reorders { [1; 3] } else { self.gaps() };
        let costs = |Choice { candidate, wording, .. }: &Choice| {
            [candidate.cost, candidate.bound, candidate.cost.saturating_add(wording.cost)]
        };
        let excesses = costs(rival.0).into_iter().zip(costs(present.0)).map(|(own, best)| own.saturating_sub(best));
        excesses.zip(gaps).all(|(excess, gap)| excess <= gap)
    }
}

fn is_reattached(one: &GroundTerm, other: &GroundTerm) -> bool {
    let has_head = |term: &GroundTerm| term.args.get(1).is_some_and(|head| head.index().is_some());
    has_head(one) && has_head(other) && one.args.get(2..) == other.args.get(2..)
}

fn participants(term: &GroundTerm) -> Vec<&Value> {
    sorted(term.args.iter())
}

fn words(text: &str) -> Vec<String> {
    sorted(text.split(|letter: char| !letter.is_alphanumeric()).filter(|word| !word.is_empty()).map(str::to_lowercase))
}

fn sorted<T: Ord>(items: impl Iterator<Item = T>) -> Vec<T> {
    let mut items: Vec<_> = items.collect();
    items.sort();
    items
}
