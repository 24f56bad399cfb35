//! The grammar's rules, indexed by what a bag must hold for each to be of use.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::Request;
use super::causes::{self, Causes};
use super::items::{Item, Items};
use super::uses::Use;
use crate::grammar::{Grammar, Job, Mode, SchemaId};

#[derive(Debug, Default)]
pub(super) struct Rules {
    /// The words that the rules which need no cause name.
    pub words: Vec<u64>,
    /// By schema.
    rules: Vec<Rule>,
    pub causes: Vec<Causes>,
    /// By the key of a term's name, alone or with that of its last atom.
    by_cause: FxHashMap<u64, Vec<SchemaId>>,
    by_kind: Vec<SchemaId>,
    /// The rules that have uses in the current search, and whether that is formal.
    in_use: Vec<SchemaId>,
    formal: bool,
}

#[derive(Debug, Default)]
struct Rule {
    cost: i32,
    formal: Option<bool>,
    needs_cause: bool,
    words: Vec<u64>,
    uses: Range<usize>,
}

impl Rules {
    pub fn new(grammar: &Grammar) -> Self {
        let mut rules = Self::default();
        for (id, schema) in grammar.schemas() {
            rules.causes.push(Causes::new(schema));
            let Some(cost) = schema.attributes.cost(Mode::Generate).filter(|_| schema.job != Job::Sign) else {
                rules.rules.push(Rule { needs_cause: true, ..Rule::default() });
                continue;
            };
            let guard = schema.guards.iter().find(|guard| !guard.negated).map_or(&[][..], |guard| &guard.alternatives);
            let causes = schema.anchor.map_or(guard, |anchor| std::slice::from_ref(&schema.terms[anchor]));
            for cause in causes {
                match cause.kinds {
                    Some(_) => rules.by_kind.push(id),
                    None => rules.by_cause.entry(causes::key(cause)).or_default().push(id),
                }
            }
            let (words, needs_cause): (Vec<u64>, _) = (schema.shape.words().collect(), !causes.is_empty());
            rules.words.extend(words.iter().filter(|_| !needs_cause));
            rules.rules.push(Rule { cost, formal: schema.attributes.formal, needs_cause, words, uses: 0..0 });
        }
        rules.words.sort_unstable();
        rules.words.dedup();
        rules
    }

    /// The rules that a bag may have a use for, in order, each with its cost and the words that it names.
    pub fn caused_by(
        &self,
        items: &Items<'_>,
        request: Request,
    ) -> impl Iterator<Item = (SchemaId, i32, &[u64])> + use<'_> {
        let named = items.items.iter().flat_map(Item::keys).filter_map(|key| self.by_cause.get(&key)).flatten();
        let mut caused = Vec::with_capacity(32);
        caused.extend(named.chain(&self.by_kind).copied().filter(|id| self.causes[id.number()].may_be_in(&items.keys)));
        caused.sort_unstable();
        caused.dedup();
        let rules = caused.into_iter().map(|id| (id, &self.rules[id.number()]));
        let suited = rules.filter(move |(_, rule)| rule.formal.is_none_or(|formal| formal == request.formal));
        suited.map(|(id, rule)| (id, rule.cost, rule.words.as_slice()))
    }

    /// Records where each rule's uses are, for the search that follows.
    pub fn note(&mut self, uses: &[Use], request: Request) {
        self.in_use.drain(..).for_each(|rule| self.rules[rule.number()].uses = 0..0);
        self.formal = request.formal;
        for (at, used) in uses.iter().enumerate().filter(|(_, used)| used.word.is_none()) {
            let own = &mut self.rules[used.schema.number()].uses;
            if own.end == 0 {
                own.start = at;
                self.in_use.push(used.schema);
            }
            own.end = at + 1;
        }
    }

    /// A rule's uses, which are none if it needs no cause. `None` if it is of no use in this search.
    #[inline]
    pub fn get(&self, rule: SchemaId) -> Option<Range<usize>> {
        let rule = &self.rules[rule.number()];
        let is_usable =
            if rule.needs_cause { rule.uses.end > 0 } else { rule.formal.is_none_or(|it| it == self.formal) };
        is_usable.then(|| rule.uses.clone())
    }
}
