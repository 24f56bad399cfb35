//! The laws of unification, on random categories.

use proptest::prelude::*;

use super::outline::Outline;
use super::*;
use crate::grammar::{Job, Mode};
use crate::testing::config;

/// A leaf is one of a few shared variables, or else a fresh one with this value.
#[derive(Clone, Debug)]
enum Written {
    Open(usize),
    Empty,
    Atom { kind: u32, mask: Result<u64, usize>, word: u64, slot: Box<Written> },
    Slash(u64, Box<Written>, Box<Written>),
}

fn category() -> impl Strategy<Value = Category> {
    let leaf = prop_oneof![3 => (0..3usize).prop_map(Written::Open), 1 => Just(Written::Empty)];
    let written = leaf.prop_recursive(3, 8, 2, |inner| {
        let mask = prop_oneof![(1..8u64).prop_map(Ok), (0..2usize).prop_map(Err)];
        let atom = (0..2u32, mask, prop_oneof![3 => Just(OPEN), 1 => 1..4u64], inner.clone());
        prop_oneof![
            atom.prop_map(|(kind, mask, word, slot)| Written::Atom { kind, mask, word, slot: slot.into() }),
            (1..4u64, inner.clone(), inner).prop_map(|(way, result, argument)| Written::Slash(
                way,
                result.into(),
                argument.into()
            )),
        ]
    });
    written.prop_map(|written| {
        let (mut store, mut category) = (Store::default(), Category::default());
        let shared = [[(Tag::Slot, OPEN); 3], [(Tag::Finite, 7); 3]]
            .map(|leaves| leaves.map(|(tag, value)| store.leaf(tag, value)));
        let root = build(&written, &mut store, &shared);
        assert!(store.extract(&[root], &mut category));
        category
    })
}

fn build(written: &Written, store: &mut Store, shared: &[[usize; 3]; 2]) -> usize {
    match written {
        Written::Open(variable) => shared[0][*variable],
        Written::Empty => store.node(EMPTY, &[]),
        Written::Atom { kind, mask, word, slot } => {
            let mask = mask.map_or_else(|variable| shared[1][variable], |mask| store.leaf(Tag::Finite, mask));
            let children = [mask, store.leaf(Tag::Word, *word), build(slot, store, shared)];
            store.node(FIRST_ATOM + kind, &children)
        }
        Written::Slash(way, result, argument) => {
            let children =
                [store.leaf(Tag::Finite, *way), build(result, store, shared), build(argument, store, shared)];
            store.node(SLASH, &children)
        }
    }
}

fn unify(one: &Category, other: &Category) -> Option<Category> {
    let (mut store, mut both) = (Store::default(), Category::default());
    let (one, other) = (store.load(one).cell, store.load(other).cell);
    (store.unify(one, other) && store.extract(&[one], &mut both)).then_some(both)
}

/// Plans must give what the trees give. Pairs of a real grammar's signs, and of their results, try many frames.
#[test]
fn planned_steps_are_those_of_plain_unification() {
    ["es", "de"].into_iter().for_each(compare_plans);
}

fn compare_plans(code: &str) {
    let language = crate::Data::built_in().language(code).unwrap();
    let grammar = &language.grammar;
    let mut combiner = Combiner::new(grammar, Mode::Parse);
    let binary = grammar.schemas().filter(|(_, it)| it.job == Job::Binary && it.attributes.cost(Mode::Parse).is_some());
    let vias: Vec<Via> = [Via::Forward, Via::Backward].into_iter().chain(binary.map(|it| Via::Rule(it.0))).collect();
    let signs = grammar.schemas().filter(|(_, schema)| schema.job == Job::Sign);
    let mut ids: Vec<_> = signs.filter_map(|(id, _)| combiner.instantiate(id, &Features::default())).collect();
    let (usable, mut store, mut joined) = (combiner.rules_where(|_| true), Store::default(), 0);
    for turn in 0..1_500 {
        let pair = [ids[turn * 7_919 % ids.len()], ids[turn * 104_729 % 10_007 % ids.len()]];
        let trees = pair.map(|id| combiner.category(id).clone());
        let expected = vias.iter().filter_map(|&via| {
            if matches!(via, Via::Rule(rule) if !grammar.schema(rule).shape.may_unify(0, &trees[0], 0)) {
                return None;
            }
            store.clear();
            let (cells, mut result) = (trees.each_ref().map(|tree| store.load(tree).cell), Category::default());
            let (root, _) = via.apply(grammar, &mut store, &cells)?;
            (store.extract(&[root], &mut result) && result.indices.len() <= MAX_INDICES).then_some((via, result))
        });
        let (expected, mut trials): (Vec<_>, _) = (expected.collect(), Vec::new());
        combiner.propose(pair, &usable, (), &mut trials);
        combiner.resolve(&mut trials);
        let read = |trial: &Trial<()>| (combiner.join(trial.step).via, combiner.category(trial.step.result).clone());
        assert_eq!(trials.iter().map(read).collect::<Vec<_>>(), expected);
        let mut unary = Steps::new();
        combiner.unary(pair[0], |_| true, &mut unary);
        ids.extend(unary.iter().take(2).map(|step| step.result));
        ids.extend(trials.iter().map(|trial| trial.step.result));
        joined += trials.len();
    }
    assert!(joined > 20, "only {joined} steps were compared");
}

proptest! {
    #![proptest_config(config(2000))]

    #[test]
    fn unification_is_idempotent(one in category()) {
        prop_assert_eq!(unify(&one, &one), Some(one));
    }

    #[test]
    fn unification_is_commutative(one in category(), other in category()) {
        prop_assert_eq!(unify(&one, &other), unify(&other, &one));
    }

    #[test]
    fn unification_is_associative(one in category(), two in category(), three in category()) {
        let leftwards = unify(&one, &two).and_then(|both| unify(&both, &three));
        prop_assert_eq!(leftwards, unify(&two, &three).and_then(|both| unify(&one, &both)));
    }

    #[test]
    fn a_result_absorbs_its_parts_and_passes_the_quick_tests(one in category(), other in category()) {
        if let Some(both) = unify(&one, &other) {
            prop_assert_eq!(unify(&both, &one), Some(both));
            prop_assert!(one.may_unify(0, &other, 0));
            prop_assert!(Outline::new(&one, 0).overlaps(&Outline::new(&other, 0)));
        }
    }
}
