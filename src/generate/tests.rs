//! The chart generator against Beaven's other algorithm, which shifts and reduces in every order.

use std::collections::BTreeSet;

use proptest::prelude::*;
use smallvec::smallvec;

use super::{Generator, Request};
use crate::bag::{self, GroundTerm};
use crate::grammar::Job;
use crate::sign::{Store, Tag, Via};
use crate::testing::{FREE_ORDER, config, parse, sentence};
use crate::transfer::{Candidate, Offer};

#[derive(Clone, Default)]
struct ShiftReduce {
    store: Store,
    stack: Vec<usize>,
    words: Vec<String>,
    bag: Vec<GroundTerm>,
}

impl ShiftReduce {
    fn search(&self, found: &mut BTreeSet<String>) {
        let grammar = &FREE_ORDER.grammar;
        let rules = |job| grammar.schemas().filter(move |(_, rule)| rule.job == job).map(|(id, _)| Via::Rule(id));
        if self.bag.is_empty() && self.stack.len() == 1 && rules(Job::Root).any(|root| self.reduce(root, 1).is_some()) {
            found.insert(self.words.join(" "));
        }
        let reduced = rules(Job::Binary).chain([Via::Forward, Via::Backward]).filter_map(|via| self.reduce(via, 2));
        reduced.chain((0..self.bag.len()).map(|term| self.shift(term))).for_each(|next| next.search(found));
    }

    fn reduce(&self, via: Via, daughters: usize) -> Option<Self> {
        let (kept, mut store) = (self.stack.len().checked_sub(daughters)?, self.store.clone());
        let (result, _) = via.apply(&FREE_ORDER.grammar, &mut store, &self.stack[kept..])?;
        Some(Self {
            store,
            stack: [&self.stack[..kept], &[result]].concat(),
            words: self.words.clone(),
            bag: self.bag.clone(),
        })
    }

    /// Each word of the language has one sign with one term. Its indices become values that unify only if equal.
    fn shift(&self, term: usize) -> Self {
        let mut next = self.clone();
        let term = next.bag.remove(term);
        let entry = FREE_ORDER.lexicon.with_predicate(&term.name).next().unwrap();
        let sign = FREE_ORDER.grammar.schema(entry.profile.signs[0].0);
        let loaded = next.store.load(&sign.shape);
        for (argument, value) in sign.terms[0].arguments.iter().zip(&term.args) {
            let variable = loaded.variable + sign.shape.indices[usize::from(argument.index().unwrap())];
            assert!(next.store.narrow(variable, Tag::Index, u64::from(value.index().unwrap()) + 2));
        }
        next.stack.push(loaded.cell);
        next.words.push(entry.headword.to_string());
        next
    }
}

fn short_sentence() -> impl Strategy<Value = String> {
    sentence(1, 0).prop_filter("the reference tries every order", |text| text.split(' ').count() <= 6)
}

proptest! {
    #![proptest_config(config(12))]

    #[test]
    fn the_chart_finds_exactly_the_strings_of_shift_reduce(text in short_sentence(), drops_a_term in prop::bool::weighted(0.2)) {
        let packed = parse(&FREE_ORDER, &text);
        for (_, leaves) in packed.best_first() {
            let mut terms = bag::ground(&leaves);
            terms.retain(|term| term.name != "ending");
            terms.truncate(terms.len() - usize::from(drops_a_term));
            let mut expected = BTreeSet::new();
            ShiftReduce { bag: terms.clone(), ..ShiftReduce::default() }.search(&mut expected);
            prop_assert!(drops_a_term || expected.contains(&text));

            let offer = |(at, term): (usize, &GroundTerm)| Offer { consumes: smallvec![at], produces: smallvec![term.clone()], cost: 0, rule: None };
            let candidate = Candidate { cost: 0, bound: 0, offers: terms.iter().enumerate().map(offer).collect(), terms };
            let request = Request { wordings: 10_000, slack: 10_000, prunes: false, ..Request::default() };
            let wordings = Generator::new(&FREE_ORDER).generate(&candidate, request);
            let strings = wordings.iter().map(|it| it.forms.iter().map(|form| form.word.text.as_str()).collect::<Vec<_>>().join(" "));
            prop_assert_eq!(strings.collect::<BTreeSet<_>>(), expected);
        }
    }
}
