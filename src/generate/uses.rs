//! Matches the terms of signs and rules against the items of the bag.

use std::sync::Arc;

use smallvec::SmallVec;

use super::causes::Keys;
use super::frames::Stem;
use super::items::{ATOM, FREE, Index, Item, Items};
use super::stems::Anchored;
use super::{Generator, Goal, Request};
use crate::bag::Value;
use crate::grammar::{Argument, Pattern, Schema, SchemaId};
use crate::lexicon::Entry;
use crate::sign::{CategoryId, Features, MAX_INDICES};

const MAX_USES: usize = 5_000;
const MAX_TRIES: usize = 200_000;
/// What a salvaged sign pays for having no place for an argument.
const SHORT_FRAME_COST: i32 = 30;

pub(super) type Binding = [Index; 2 * MAX_INDICES];

/// A sign or rule with the items that it takes and the indices that they give it.
#[derive(Clone, Debug)]
pub(super) struct Use {
    pub schema: SchemaId,
    pub word: Option<WordUse>,
    pub items: SmallVec<[usize; 4]>,
    pub binding: Binding,
    pub cost: i32,
}

#[derive(Clone, Debug)]
pub(super) struct WordUse {
    stems: Arc<Anchored>,
    number: usize,
    pub category: CategoryId,
    /// Those of its category, if it is limited to some of its forms.
    pub features: Option<Box<Features>>,
}

struct Matcher<'a> {
    items: &'a Items<'a>,
    uses: Vec<Use>,
    forgives_frames: bool,
    tries: usize,
}

impl WordUse {
    pub fn stem(&self) -> &Stem {
        &self.stems.stems[self.number]
    }
}

impl Generator {
    /// Words first, then rules in order. Also marks the ways that have an item which nothing can use.
    pub(super) fn uses(&mut self, items: &mut Items<'_>, request: Request, goal: Goal, exact: bool) -> Vec<Use> {
        let (grammar, lexicon) = (&*self.language.grammar, &self.language.lexicon);
        for item in &mut items.items {
            item.stems = Some(self.stems.of(item.term, lexicon, &mut self.combiner));
        }
        items.keys = Keys::of_bag(items);
        let mut matcher =
            Matcher { items, uses: Vec::with_capacity(64), forgives_frames: goal == Goal::Most, tries: 0 };
        let start =
            |schema, cost| Use { schema, word: None, items: SmallVec::new(), binding: [FREE; 2 * MAX_INDICES], cost };
        let mut named = self.rules.words.clone();
        for (rule, cost, words) in self.rules.caused_by(items, request) {
            let before = matcher.uses.len();
            matcher.terms(grammar.schema(rule), None, 0, start(rule, cost));
            named.extend(if matcher.uses.len() > before { words } else { &[] });
        }
        let rule_count = matcher.uses.len();

        let anchored = items.items.iter().enumerate().filter_map(|(at, item)| Some((Some(at), item.stems.as_ref()?)));
        for (anchor, stems) in anchored.chain([(None, &self.stems.meaningless)]) {
            for (number, stem) in stems.stems.iter().enumerate() {
                if !self.rules.causes[stem.sign.number()].may_be_in(&items.keys) {
                    continue;
                }
                let (sign, before) = (grammar.schema(stem.sign), matcher.uses.len());
                let is_licensed = anchor.is_some()
                    || stem.frame.words.is_empty()
                    || stem.frame.words.iter().any(|word| named.contains(word));
                if !is_licensed || stem.frame.formal.is_some_and(|formal| formal != request.formal) {
                    continue;
                }
                let (entry, mut used) = (Some(&*stem.word.entry), start(stem.sign, stem.cost));
                if anchor
                    .zip(sign.anchor)
                    .is_some_and(|(item, at)| !matcher.take(&sign.terms[at], entry, item, &mut used))
                {
                    continue;
                }
                matcher.terms(sign, entry, 0, used);
                let word = |category, features| Some(WordUse { stems: Arc::clone(stems), number, category, features });
                matcher.uses[before..].iter_mut().for_each(|used| used.word = word(stem.frame.category, None));
                if matcher.uses.len() > before {
                    named.extend(&stem.frame.words);
                }
                if exact {
                    let loose = matcher.uses.split_off(before);
                    for (category, features) in stem.exact(sign, &mut self.combiner) {
                        let word = word(category, Some(Box::new(features)));
                        matcher.uses.extend(loose.iter().map(|used| Use { word: word.clone(), ..used.clone() }));
                    }
                }
            }
        }
        let mut uses = matcher.uses;
        uses.rotate_left(rule_count);
        drop_dead_ways(items, &mut uses);
        self.rules.note(&uses, request);
        uses
    }
}

fn drop_dead_ways(items: &mut Items<'_>, uses: &mut Vec<Use>) {
    loop {
        let mut is_used = vec![false; items.items.len()];
        uses.iter().flat_map(|used| &used.items).for_each(|&item| is_used[item] = true);
        items.ways.iter_mut().for_each(|way| way.live = is_used[way.items.clone()].iter().all(|&used| used));
        if items.is_usable.is_empty() {
            items.is_usable = is_used;
        }
        let before = uses.len();
        uses.retain(|used| used.items.iter().all(|&item| items.ways[items.items[item].way].live));
        if uses.len() == before {
            return;
        }
    }
}

impl Matcher<'_> {
    /// Matches the terms from `next` on. A word's anchor is matched already.
    fn terms(&mut self, schema: &Schema, entry: Option<&Entry>, next: usize, used: Use) {
        let Some(pattern) = schema.terms.get(next) else { return self.guards(schema, entry, 0, used) };
        if entry.is_some() && schema.anchor == Some(next) {
            return self.terms(schema, entry, next + 1, used);
        }
        for item in 0..self.items.items.len() {
            let own = &self.items.items[item];
            if has_name(pattern, entry, own)
                && self.tries < MAX_TRIES
                && bind(pattern, entry, own, &mut used.binding.clone())
            {
                let mut longer = used.clone();
                if self.take(pattern, entry, item, &mut longer) {
                    self.terms(schema, entry, next + 1, longer);
                }
            }
        }
    }

    fn take(&mut self, pattern: &Pattern, entry: Option<&Entry>, number: usize, used: &mut Use) -> bool {
        let item = &self.items.items[number];
        let is_short = self.forgives_frames && pattern.name.is_none() && pattern.arguments.len() < item.indices.len();
        let fits = (is_short || pattern.arguments.len() == item.indices.len())
            && bind(pattern, entry, item, &mut used.binding)
            && used.items.iter().all(|&other| self.items.coexist(number, other));
        self.tries += 1;
        used.items.push(number);
        used.cost +=
            if is_short { SHORT_FRAME_COST * (item.indices.len() - pattern.arguments.len()) as i32 } else { 0 };
        fits
    }

    fn guards(&mut self, schema: &Schema, entry: Option<&Entry>, next: usize, used: Use) {
        let Some(guard) = schema.guards.get(next) else {
            let is_allowed = entry.is_none() || !is_ruled_out(schema, entry, &used.binding, self.items);
            return self.uses.extend((is_allowed && self.uses.len() < MAX_USES).then_some(used));
        };
        if guard.negated {
            return self.guards(schema, entry, next + 1, used);
        }
        let mut bindings: SmallVec<[Binding; 4]> = SmallVec::new();
        for pattern in guard.alternatives.iter().filter(|pattern| self.items.may_have(pattern)) {
            for item in self.items.items.iter().filter(|item| is_named(pattern, entry, item)) {
                let mut binding = used.binding;
                if bind(pattern, entry, item, &mut binding) && !bindings.contains(&binding) {
                    bindings.push(binding);
                }
            }
        }
        for binding in bindings {
            self.tries += 1;
            if self.tries < MAX_TRIES {
                self.guards(schema, entry, next + 1, Use { binding, ..used.clone() });
            }
        }
    }
}

/// Whether an `unless` holds. An index that is still free matches any.
pub(super) fn is_ruled_out(schema: &Schema, entry: Option<&Entry>, binding: &Binding, items: &Items<'_>) -> bool {
    let patterns = schema.guards.iter().filter(|guard| guard.negated).flat_map(|guard| &guard.alternatives);
    patterns.filter(|pattern| items.may_have(pattern)).any(|pattern| {
        let mut named = items.items.iter().filter(|item| is_named(pattern, entry, item));
        named.any(|item| bind(pattern, entry, item, &mut binding.clone()) && items.is_certain(item))
    })
}

/// Whether an item has the name or kind of a guard's pattern, and arguments enough.
#[inline]
fn is_named(pattern: &Pattern, entry: Option<&Entry>, item: &Item<'_>) -> bool {
    match &pattern.kinds {
        None => has_name(pattern, entry, item) && [0, item.indices.len()].contains(&pattern.arguments.len()),
        Some(kinds) => {
            item.stems.as_ref().is_some_and(|stems| stems.keys.may_have(pattern.key) && stems.is_a(kinds))
                && pattern.arguments.len() <= item.indices.len()
        }
    }
}

#[inline]
fn has_name(pattern: &Pattern, entry: Option<&Entry>, item: &Item<'_>) -> bool {
    match &pattern.name {
        Some(name) => pattern.key == item.key && *name == item.term.name,
        None => entry.is_some_and(|entry| entry.predicate == item.term.name),
    }
}

fn bind(pattern: &Pattern, entry: Option<&Entry>, item: &Item<'_>, binding: &mut Binding) -> bool {
    pattern.arguments.iter().zip(&item.term.args).zip(&item.indices).all(|((argument, value), &index)| {
        match (argument, value) {
            (Argument::Index(own), _) => {
                let bound = &mut binding[usize::from(*own)];
                let fits = index != ATOM && (*bound == FREE || *bound == index);
                *bound = index;
                fits
            }
            (Argument::Any(atoms), _) if atoms.is_empty() => true,
            (Argument::Any(atoms), Value::Atom(atom)) => atoms.contains(atom),
            (Argument::Atom(own), Value::Atom(atom)) => own == atom,
            (Argument::Lemma, Value::Atom(atom)) => entry.is_some_and(|entry| entry.headword == *atom),
            _ => false,
        }
    })
}
