//! The packed operations against listing every set.

use std::collections::BTreeSet;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::intersect::Intersection;
use super::sets::Sets;
use crate::bag::{self, Forest, NodeId};
use crate::budget::{Budget, Limit};
use crate::diagnostic::Source;

const FACTS: u32 = 8;
/// The facts from here on are carried.
const COMPARED: u32 = 5;

#[derive(Clone, Debug)]
enum Tree {
    Fact(u32),
    And(Vec<Tree>),
    Or(Vec<Tree>),
}

fn tree(facts: u32) -> impl Strategy<Value = Tree> {
    prop_oneof![8 => (0..facts).prop_map(Tree::Fact), 1 => Just(Tree::And(Vec::new()))].prop_recursive(
        4,
        20,
        3,
        |tree| {
            let children = || proptest::collection::vec(tree.clone(), 2..4);
            prop_oneof![2 => children().prop_map(Tree::And), 3 => children().prop_map(Tree::Or)]
        },
    )
}

fn forest(tree: &Tree) -> Forest<u32> {
    fn add(forest: &mut Forest<u32>, tree: &Tree) -> NodeId {
        let (Tree::And(children) | Tree::Or(children)) = tree else {
            return if let Tree::Fact(fact) = tree { forest.leaf(*fact) } else { NodeId::TRUE };
        };
        let children: Vec<_> = children.iter().map(|child| add(forest, child)).collect();
        if let Tree::And(_) = tree { forest.and(children) } else { forest.or(children) }
    }
    let mut forest = Forest::default();
    let root = add(&mut forest, tree);
    forest.set_root(root);
    forest
}

fn listed(forest: &Forest<u32>) -> BTreeSet<u64> {
    forest.best_first().map(|(_, facts)| facts.into_iter().fold(0, |bits, fact| bits | 1 << fact)).collect()
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 600, rng_seed: RngSeed::Fixed(2000), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn counts_and_intersections_agree_with_listing(ours in tree(FACTS), theirs in tree(COMPARED)) {
        let (ours, theirs) = (forest(&ours), forest(&theirs));
        prop_assume!(ours.count() < 3000u32.into() && theirs.count() < 3000u32.into());
        let mut sets = Sets::new(FACTS as usize, Budget::new(10_000_000, Limit::Count));
        let nodes = [sets.add(&ours).unwrap(), sets.add(&theirs).unwrap()];
        let (ours, theirs, compared) = (listed(&ours), listed(&theirs), (1 << COMPARED) - 1);
        prop_assert_eq!(sets.count(nodes[0]).unwrap(), ours.len().into());

        let common = Intersection::new(&mut sets, [!compared][..].into()).of(nodes[0], nodes[1]).unwrap();
        let expected: BTreeSet<_> = ours.iter().filter(|&set| theirs.contains(&(set & compared))).map(|set| set & !compared).collect();
        prop_assert_eq!(sets.count(common).unwrap(), expected.len().into());
        for set in (0..1 << (FACTS - COMPARED)).map(|carried| carried << COMPARED) {
            prop_assert_eq!(sets.has(common, &[set]).unwrap(), expected.contains(&set));
        }
    }
}

#[test]
fn twins_are_one_reading_even_under_other_variables() {
    let word = |at| format!("(a({at},X{at}), (X{at}=1 | X{at}=2) | a({at},Y{at}), (Y{at}=2 | Y{at}=3))");
    let text = (0..40).map(word).collect::<Vec<_>>().join(", ");
    let bag = bag::read(&Source::new("test.bag", text)).unwrap().flatten();
    assert_eq!(super::readings(&bag), (3u64.pow(40).into(), None));
}
