//! Packed transfer against brute force, on random bags and rules.

use std::collections::BTreeSet;

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

use super::{bag, bare, transfer};
use crate::bag::{GroundTerm, Packed, View, ground};
use crate::transfer::{Candidate, Direction, Options};

/// A name and its arguments. In a rule, capitals are variables.
type Atom = (char, Vec<char>);
type Fact = (char, Vec<u32>);
type Values = Vec<(char, u32)>;

/// The sort `s` lies above `a` and `r`. Every index above this one is fresh.
const LAST_INDEX: u32 = 3;

#[derive(Clone, Debug)]
struct Rule {
    consumed: Vec<Atom>,
    conditions: Vec<Atom>,
    negations: Vec<Vec<Atom>>,
    outputs: Vec<Atom>,
}

fn atom(unary: &str, arguments: &str) -> impl Strategy<Value = Atom> + use<> {
    let pick = |letters: &str| select(letters.chars().collect::<Vec<_>>());
    prop_oneof![3 => (pick(unary), vec(pick(arguments), 1)), 2 => (pick("rq"), vec(pick(arguments), 2))]
}

fn written(atoms: &[Atom]) -> String {
    let one = |(name, args): &Atom| match (name, &args[..]) {
        ('s', [own]) => format!("sort({own}) <= s"),
        _ => format!("{name}({})", args.iter().map(char::to_string).collect::<Vec<_>>().join(",")),
    };
    if atoms.is_empty() { "true".into() } else { atoms.iter().map(one).collect::<Vec<_>>().join(", ") }
}

fn any_bag() -> impl Strategy<Value = String> {
    let term = || atom("ab", "1122VW").prop_map(|atom| written(&[atom]));
    let part = || {
        let leaf = prop_oneof![6 => term(), 1 => Just("true".into()), 1 => Just("@shared".into())];
        leaf.prop_recursive(2, 5, 2, |part| {
            (part.clone(), select(vec![",", " |"]), part)
                .prop_map(|(left, join, right)| format!("({left}{join} {right})"))
        })
    };
    let shape = select(vec![
        "#, #, (V=1, # | V=2 | V=3, #), (W=1 | W=2, #)",
        "#, #, (V=1, W=2, # | V=2, (W=1, # | W=2) | V=1, W=3, #)",
        "#, (V=1, @w, # | V=2, @w, # | V=3, W=1), #",
    ]);
    (shape, vec(part(), 5), vec(term(), 3)).prop_map(|(shape, parts, terms)| {
        let top = parts.iter().fold(shape.to_owned(), |text, part| text.replacen('#', part, 1));
        format!("c(3), {top}. @shared = {} | {}. @w = W=1 | W=2, {}.", terms[0], terms[1], terms[2])
    })
}

fn any_rule() -> impl Strategy<Value = Rule> {
    let size = prop_oneof![1 => Just(0), 6 => Just(1), 4 => Just(2), 1 => Just(3)];
    let consumed = size.prop_flat_map(|size: usize| vec(atom("ab", "XXXYY1"), size));
    let negations = vec(vec(atom("abs", "XYZN"), 1..3), 0..2);
    (consumed, vec(atom("abs", "XYZ"), 0..3), negations, vec(atom("aef", "XYZF"), 0..3))
        .prop_map(|(consumed, conditions, negations, outputs)| Rule { consumed, conditions, negations, outputs })
        .prop_filter("needs a term or a condition", |rule| rule.consumed.len() + rule.conditions.len() > 0)
}

fn rules_text(rules: &[Rule]) -> String {
    let one = |rule: &Rule| {
        let mut tests: Vec<_> = rule.conditions.chunks(1).map(written).collect();
        tests.extend(rule.negations.iter().map(|negation| format!("not ({})", written(negation))));
        let tests = if tests.is_empty() { String::new() } else { format!(" # {}", tests.join(", ")) };
        format!("{}{tests} -> {}.\n", written(&rule.consumed), written(&rule.outputs))
    };
    rules.iter().map(one).collect::<String>() + "sort a < t. sort t, r < s."
}

/// Each way to make the atoms terms of the reading: the values of the variables, and the terms.
fn solutions(atoms: &[Atom], reading: &[Fact], values: &Values) -> Vec<(Values, Vec<usize>)> {
    let Some(((name, args), rest)) = atoms.split_first() else { return vec![(values.clone(), Vec::new())] };
    let mut found = Vec::new();
    for (number, term) in reading.iter().enumerate() {
        let mut values = values.clone();
        let is_named = term.0 == *name || *name == 's' && "ar".contains(term.0);
        let agrees = args.iter().zip(&term.1).all(|(&arg, &value)| {
            values.push((arg, value));
            value_of(arg, &values) == Some(value)
        });
        if is_named && agrees {
            found.extend(
                solutions(rest, reading, &values).into_iter().map(|(all, terms)| (all, [vec![number], terms].concat())),
            );
        }
    }
    found
}

fn value_of(arg: char, values: &Values) -> Option<u32> {
    arg.to_digit(10).or_else(|| values.iter().find(|(name, _)| *name == arg).map(|&(_, value)| value))
}

/// The matches and pass-throughs of one reading: the terms consumed, and those produced.
fn matches(rules: &[Rule], reading: &[Fact]) -> Vec<(Vec<usize>, Vec<Fact>)> {
    let mut all: Vec<(Vec<usize>, Vec<Fact>)> = Vec::new();
    for rule in rules {
        let mut distinct = BTreeSet::new();
        for (values, terms) in solutions(&[&rule.consumed[..], &rule.conditions].concat(), reading, &Vec::new()) {
            let consumed: BTreeSet<_> = terms[..rule.consumed.len()].iter().copied().collect();
            let is_denied = rule.negations.iter().any(|negation| !solutions(negation, reading, &values).is_empty());
            if consumed.len() == rule.consumed.len() && !is_denied {
                let fill =
                    |args: &[char]| args.iter().map(|&arg| value_of(arg, &values).unwrap_or(arg as u32)).collect();
                let produced: BTreeSet<Fact> = rule.outputs.iter().map(|(name, args)| (*name, fill(args))).collect();
                distinct.insert((consumed, produced));
            }
        }
        for (consumed, produced) in distinct {
            let fresh = |index: u32| if index > LAST_INDEX { index + 100 * all.len() as u32 } else { index };
            let produced =
                produced.into_iter().map(|(name, args)| (name, args.into_iter().map(fresh).collect())).collect();
            all.push((consumed.into_iter().collect(), produced));
        }
    }
    let passing: Vec<_> = (0..reading.len()).filter(|&term| all.iter().all(|(terms, _)| terms != &[term])).collect();
    all.extend(passing.into_iter().map(|term| (vec![term], vec![reading[term].clone()])));
    all
}

/// Each set of matches that uses every term exactly once.
fn coverings(consumed: &[Vec<usize>], terms: usize) -> Vec<Vec<usize>> {
    let mut partial: Vec<(u64, Vec<usize>)> = vec![(0, Vec::new())];
    for (number, terms) in consumed.iter().enumerate() {
        let bits: u64 = terms.iter().map(|term| 1 << term).sum();
        let free = partial.iter().filter(|(used, _)| used & bits == 0);
        partial.extend(free.map(|(used, chosen)| (used | bits, [&chosen[..], &[number]].concat())).collect::<Vec<_>>());
    }
    partial.into_iter().filter(|(used, _)| used.count_ones() as usize == terms).map(|(_, chosen)| chosen).collect()
}

/// A reading without the names of its fresh indices, but with their number.
fn canonical(terms: impl Iterator<Item = Fact>) -> (Vec<Fact>, usize) {
    let terms: BTreeSet<_> = terms.collect();
    let fresh: BTreeSet<_> = terms.iter().flat_map(|(_, args)| args).filter(|&&index| index > LAST_INDEX).collect();
    let blank = |(name, args): &Fact| (*name, args.iter().map(|&index| index.min(LAST_INDEX + 1)).collect());
    (sorted(terms.iter().map(blank)), fresh.len())
}

fn sorted<T: Ord>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut items: Vec<_> = items.into_iter().collect();
    items.sort();
    items
}

fn fact(term: &GroundTerm) -> Fact {
    (term.name.chars().next().unwrap(), term.args.iter().map(|arg| arg.index().unwrap()).collect())
}

fn derivations(bag: &Packed) -> Vec<(i32, Vec<Fact>)> {
    let bag = bag.flatten();
    bag.best_first().map(|(cost, leaves)| (cost, ground(&leaves).iter().map(fact).collect())).collect()
}

fn costed_readings(candidate: &Candidate) -> Vec<(i32, (Vec<Fact>, usize))> {
    let consumed: Vec<_> = candidate.offers.iter().map(|offer| offer.consumes.to_vec()).collect();
    let one = |covering: Vec<usize>| {
        let offers = || covering.iter().map(|&number| &candidate.offers[number]);
        let cost = candidate.cost + offers().map(|offer| offer.cost).sum::<i32>();
        assert!(candidate.bound <= cost);
        (cost, canonical(offers().flat_map(|offer| &offer.produces).map(fact)))
    };
    coverings(&consumed, candidate.terms.len()).into_iter().map(one).collect()
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 300, rng_seed: RngSeed::Fixed(1998), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn packed_transfer_agrees_with_brute_force(source in any_bag(), rules in vec(any_rule(), 1..5)) {
        let text = rules_text(&rules);
        let mut expected = Vec::new();
        for (_, terms) in derivations(&bag(&source)) {
            let reading = Vec::from_iter(BTreeSet::from_iter(terms));
            let matches = matches(&rules, &reading);
            prop_assume!(matches.len() <= 14 && expected.len() < 3000);
            let consumed: Vec<_> = matches.iter().map(|(terms, _)| terms.clone()).collect();
            let produced = |covering: Vec<usize>| canonical(covering.into_iter().flat_map(|at| matches[at].1.clone()));
            expected.extend(coverings(&consumed, reading.len()).into_iter().map(produced));
        }
        let target = transfer(&source, &text);
        let found = sorted(derivations(&target).into_iter().map(|(cost, terms)| (cost, canonical(terms.into_iter()))));
        prop_assert_eq!(sorted(found.iter().map(|(_, reading)| reading.clone())), sorted(expected.clone()), "{}", text);

        for view in [View::Packed, View::Fstructure] {
            let again = derivations(&bag(&target.text(view))).into_iter().map(|(_, terms)| canonical(terms.into_iter()));
            prop_assert_eq!(sorted(again), sorted(expected.clone()));
        }

        let (lexicon, flat) = (bare(&text), bag(&source).flatten());
        let chart = lexicon.chart(&flat, Direction::Forward, Options::default());
        let offered: BTreeSet<_> = chart.candidates().flat_map(|candidate| costed_readings(&candidate)).collect();
        prop_assert_eq!(offered, BTreeSet::from_iter(found), "{}", text);
    }
}
