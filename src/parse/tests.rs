use std::collections::BTreeSet;

use proptest::prelude::*;

use crate::Data;
use crate::bag::{self, Bag};
use crate::testing::{FREE_ORDER, config, parse, sentence};

fn distinct_bags(bag: &Bag) -> usize {
    let terms = |leaves: &[_]| BTreeSet::from_iter(bag::ground(leaves).into_iter().map(|term| (term.name, term.args)));
    bag.best_first().map(|(_, leaves)| terms(&leaves)).collect::<BTreeSet<_>>().len()
}

proptest! {
    #![proptest_config(config(60))]

    #[test]
    fn the_packed_count_is_the_number_of_distinct_bags(text in sentence(2, 3)) {
        let bag = parse(&FREE_ORDER, &text);
        prop_assert_eq!(bag.count(), distinct_bags(&bag).into());
    }
}

#[test]
fn a_stranded_word_without_meaning_is_copied() {
    let translation = crate::Translator::new(&Data::built_in(), "de-en").unwrap().translate("die Katze dar");
    assert_eq!((translation.text(), translation.is_complete()), ("the cat dar", false));
    assert!(translation.unknown_words().is_empty());
}

#[test]
fn attachments_multiply_readings_and_only_add_to_the_bag() {
    let german = Data::built_in().language("de").unwrap();
    let chain = |phrases| parse(&german, &format!("Wir sehen den Mann{}", " mit dem Hund".repeat(phrases)));
    for (phrases, readings) in [(1, 2), (2, 5), (3, 14), (4, 42)] {
        let bag = chain(phrases);
        assert_eq!((bag.count(), distinct_bags(&bag)), (readings.into(), readings));
    }
    let long = chain(20);
    assert_eq!(long.count(), 24_466_267_020u64.into());
    assert!(long.size() < 50_000, "{} nodes", long.size());
}
