//! The chart of a packed bag: every match, with the terms it consumes and the guards under which it holds.

use std::cmp::Reverse;

use smallvec::{SmallVec, smallvec};

use super::cost;
use super::facts::{Fact, Facts};
use super::lexicon::{BUILT_IN_TIER, Lexicon};
use super::matching::{Binding, Conjunction, Guard, Matcher};
use super::notation::Language;
use super::rule::{Body, Name, Rule};
use super::{Direction, Options};
use crate::Symbol;
use crate::bag::{Arg, Bag, Note, Term, Value};
use crate::budget::{Budget, Limit};

const SENTENCE_STEPS: usize = 1_000_000;
const BARE_STEPS: usize = 20_000_000;

pub(crate) struct Chart<'a> {
    pub(super) facts: Facts<'a>,
    /// Sorted by what they consume, and then by rank. Passing through comes last.
    pub(super) matches: Vec<Match<'a>>,
    pub(super) target: &'a Language,
    pub(super) limit: Option<Limit>,
}

pub(super) struct Match<'a> {
    pub consumes: Conjunction,
    /// The match holds where its terms are present and one of these holds. With none, its terms are enough.
    pub guards: Vec<Guard>,
    pub product: Product<'a>,
    pub rule: Option<&'a Rule>,
    pub tier: u32,
    /// The cost before rivals are counted.
    pub cost: i32,
}

pub(super) enum Product<'a> {
    Renamed(&'a Symbol),
    Terms(Vec<Term>),
    /// The term itself. This holds only where no other match consumes the term alone.
    Passed {
        foreign: bool,
    },
}

impl Lexicon {
    pub fn chart<'a>(&'a self, bag: &'a Bag, direction: Direction, options: Options) -> Chart<'a> {
        let facts = Facts::new(bag);
        let source = &self.languages[direction.source()];
        let rules_for = |name| self.rules_for(name, direction, |hash| !facts.named(hash).is_empty());
        let new = |rule: &'a Rule, consumes, guards, product| Match {
            consumes,
            guards,
            product,
            rule: Some(rule),
            tier: self.tier(rule, options.domains),
            cost: 0,
        };
        let mut matches = Vec::with_capacity(2 * facts.terms.len());
        let mut general: SmallVec<[&Rule; 64]> = rules_for(None).collect();
        let mut names = facts.values().fold(0, |bits, value| bits | Name::value_bits(value));
        for namesakes in facts.by_name().chunk_by(|one, other| one.0 == other.0) {
            names |= Name::bits(namesakes[0].0);
            for rule in rules_for(Some(&facts.term(namesakes[0].1).name)) {
                let Body::Rename(from, to) = &rule.body else {
                    general.push(rule);
                    continue;
                };
                let fits = |&term: &Fact| facts.term(term).name == *from && !facts.term(term).note.foreign;
                let terms = namesakes.iter().map(|&(_, term)| term).filter(fits);
                matches.extend(terms.map(|term| new(rule, smallvec![term], Vec::new(), Product::Renamed(to))));
            }
        }

        let steps = if source.vocabulary.is_some() { SENTENCE_STEPS } else { BARE_STEPS };
        let mut matcher = Matcher::new(&facts, source.vocabulary.as_deref(), Budget::new(steps, Limit::Transfer));
        let mut fresh =
            general.iter().filter_map(|rule| rule.general()).fold(facts.free_index, |at, it| at.max(it.free_index));
        let mut bindings = Vec::new();
        for rule in general {
            let Some(general) = rule.general().filter(|general| general.needs & !names == 0) else { continue };
            let first_fresh = fresh;
            matcher.bindings(general, first_fresh, &mut bindings);
            if matcher.budget.limit().is_some() {
                break;
            }
            merge(&mut bindings, |consumes, guards, mut terms| {
                renumber(&mut terms, first_fresh, fresh);
                fresh = fresh.saturating_add(general.fresh);
                matches.push(new(rule, consumes, guards, Product::Terms(terms)));
            });
        }
        if source.vocabulary.is_none() {
            absorb_repeats(&facts, &mut matcher, &mut matches);
        }
        let limit = matcher.budget.limit();
        drop(matcher);

        pass_through(&facts, source, &mut matches);
        let rank = |one: &Match| {
            (one.rule.is_none(), Reverse((one.tier, one.rule.map(Rule::conditions))), one.rule.map(|rule| rule.id))
        };
        matches.sort_by(|one, other| one.consumes.cmp(&other.consumes).then_with(|| rank(one).cmp(&rank(other))));
        cost::assign(&mut matches, &facts.terms);
        Chart { facts, matches, target: &self.languages[1 - direction.source()], limit }
    }
}

impl Chart<'_> {
    /// The budget that stopped matching, if one did. The chart then lacks some conditional and longer matches.
    pub fn limit(&self) -> Option<Limit> {
        self.limit
    }

    /// What a match produces, with each argument converted.
    pub(super) fn produce<A>(&self, one: &Match, arg: impl Fn(&Arg) -> A) -> SmallVec<[Term<A>; 1]> {
        let convert = |term: &Term, name: &Symbol, foreign| Term {
            name: name.clone(),
            args: term.args.iter().map(&arg).collect(),
            note: Note { foreign, ..term.note.clone() },
        };
        let source = || self.facts.term(one.consumes[0]);
        match &one.product {
            Product::Renamed(name) => smallvec![convert(source(), name, false)],
            Product::Passed { foreign } => {
                smallvec![convert(source(), &source().name, *foreign || source().note.foreign)]
            }
            Product::Terms(terms) => terms.iter().map(|term| convert(term, &term.name, term.note.foreign)).collect(),
        }
    }
}

impl Match<'_> {
    pub fn passes(&self) -> bool {
        matches!(self.product, Product::Passed { .. })
    }
}

/// Makes one match of a rule's bindings that consume and produce the same terms.
fn merge(bindings: &mut Vec<Binding>, mut add: impl FnMut(Conjunction, Vec<Guard>, Vec<Term>)) {
    fn produced(binding: &Binding) -> SmallVec<[(&Symbol, &[Arg]); 4]> {
        let mut terms: SmallVec<[_; 4]> = binding.produces.iter().map(|term| (&term.name, &term.args[..])).collect();
        terms.sort_unstable();
        terms.dedup();
        terms
    }
    let order = |one: &Binding, other: &Binding| {
        one.consumes.cmp(&other.consumes).then_with(|| produced(one).cmp(&produced(other)))
    };
    bindings.sort_by(order);
    let mut rest = bindings.drain(..).peekable();
    while let Some(mut first) = rest.next() {
        let mut guards = vec![std::mem::take(&mut first.guard)];
        guards.extend(std::iter::from_fn(|| rest.next_if(|next| order(&first, next).is_eq())).map(|same| same.guard));
        if guards.contains(&Guard::default()) {
            guards.clear();
        }
        add(first.consumes, guards, first.produces);
    }
}

/// Moves the indices from `old` upwards so that they start at `new`.
fn renumber(terms: &mut [Term], old: u32, new: u32) {
    for arg in terms.iter_mut().flat_map(|term| &mut term.args) {
        if let Arg::Value(Value::Index(index)) = arg
            && *index >= old
        {
            *index = new.saturating_add(*index - old);
        }
    }
}

/// A reading is a set. So where a term comes to equal an earlier one, it vanishes and no rule consumes it.
fn absorb_repeats(facts: &Facts, matcher: &mut Matcher, matches: &mut Vec<Match>) {
    let mut repeats: Vec<Vec<Conjunction>> = vec![Vec::new(); facts.terms.len()];
    for (later, repeats) in (0..).zip(&mut repeats) {
        let indices = facts.term(later).args.iter().enumerate().filter_map(|(position, arg)| match arg {
            Arg::Value(Value::Index(index)) => Some(facts.with_argument(*index, position)),
            _ => None,
        });
        let shortlist = indices.chain([facts.named(facts.hashes[later as usize])]).min_by_key(|list| list.len());
        for &(_, earlier) in shortlist.unwrap_or_default().iter().take_while(|&&(_, earlier)| earlier < later) {
            if matcher.budget.spend(1).is_err() {
                return;
            }
            if facts.term(earlier).name == facts.term(later).name {
                for mut conjunction in matcher.coincidences(earlier, later) {
                    conjunction.push(earlier);
                    conjunction.sort_unstable();
                    repeats.push(conjunction);
                }
            }
        }
    }
    for one in matches.iter_mut() {
        for conjunction in one.consumes.iter().flat_map(|&term| &repeats[term as usize]) {
            one.guards.resize_with(one.guards.len().max(1), Guard::default);
            one.guards.iter_mut().for_each(|guard| guard.absent.push(conjunction.clone()));
        }
    }
    for (term, repeats) in (0..).zip(repeats).filter(|(_, repeats)| !repeats.is_empty()) {
        let guards = repeats.into_iter().map(|present| Guard { present, absent: Vec::new() }).collect();
        let product = Product::Terms(Vec::new());
        matches.push(Match { consumes: smallvec![term], guards, product, rule: None, tier: BUILT_IN_TIER, cost: 0 });
    }
}

/// Lets each term pass through, unless some match is sure to consume it alone.
fn pass_through(facts: &Facts, source: &Language, matches: &mut Vec<Match>) {
    let mut is_consumed: SmallVec<[bool; 128]> = smallvec![false; facts.terms.len()];
    for one in matches.iter().filter(|one| one.consumes.len() == 1 && one.guards.is_empty()) {
        is_consumed[one.consumes[0] as usize] = true;
    }
    for (fact, term) in (0..).zip(&facts.terms).filter(|&(fact, _)| !is_consumed[fact as usize]) {
        let foreign = !term.note.foreign && source.is_stem(&term.name);
        let (product, tier) = (Product::Passed { foreign }, if foreign { 0 } else { BUILT_IN_TIER });
        matches.push(Match { consumes: smallvec![fact], guards: Vec::new(), product, rule: None, tier, cost: 0 });
    }
}
