//! The examples of Emele and Dorna, and of Dymetman and Tendeau.

use super::chain::chain;
use super::{bag, readings, transfer};
use crate::bag::View;

const SHARED: &str = "subj(1,2), pro(2), num(2,pl), obj(1,3), num(3,pl), spec(3,def), obj(4,5), Berlin(5)";
const RULES_7: &str = "treffen(E) <-> meet(E). kollege(X) <-> colleague(X).";
const IDENTITIES_7: &str = "Berlin(X) <-> Berlin(X). in(X) <-> in(X). pro(X) <-> pro(X).
    subj(X,Y) <-> subj(X,Y). obj(X,Y) <-> obj(X,Y). adjn(X,Y) <-> adjn(X,Y).";
const BAG_9: &str = "treffen(1), subj(1,2), pro(2), num(2,pl), obj(1,3), kollege(3), num(3,pl), spec(3,def),
    adjn(X,4), in(4), obj(4,5), Berlin(5), (X=1 | X=3).";
const CHAIN_RULES: &str = include_str!("../../../fixtures/bags/chain.rules");
const TELESCOPE: &str = include_str!("../../../fixtures/bags/telescope.bag");

fn on_one_line(text: String) -> String {
    text.replace('\n', " ")
}

#[test]
fn f_structures_3_and_4_are_the_terms_5_and_6() {
    let subject = "SUBJ 2:[PRED pro, NUM pl]";
    let adjunct = "ADJN {4:[PRED in<5>, OBJ 5:[PRED Berlin]]}";
    let three = format!("1:[PRED treffen<2,3>, {subject}, OBJ 3:[PRED kollege, NUM pl, SPEC def], {adjunct}]");
    let four = format!("1:[PRED treffen<2,3>, {subject}, OBJ 3:[PRED kollege, NUM pl, SPEC def, {adjunct}]]");
    for (structure, head) in [(three, 1), (four, 3)] {
        let terms = format!("treffen(1), kollege(3), in(4), adjn({head},4), {SHARED}.");
        assert_eq!(readings(&bag(&structure)), readings(&bag(&terms)));
    }
}

#[test]
fn rules_7_turn_5_into_8_with_or_without_the_identities() {
    let five = format!("treffen(1), kollege(3), in(4), adjn(1,4), {SHARED}.");
    for rules in [RULES_7.to_owned(), format!("{RULES_7} {IDENTITIES_7}")] {
        assert_eq!(
            transfer(&five, &rules).text(View::Fstructure),
            "1:[PRED meet, ADJN {4:[PRED in, OBJ 5:[PRED Berlin]]}, SUBJ 2:[PRED pro, NUM pl], \
             OBJ 3:[PRED colleague, NUM pl, SPEC def]]."
        );
    }
}

#[test]
fn the_packed_bag_9_holds_5_and_6() {
    let both = format!("treffen(1), kollege(3), in(4), (adjn(1,4) | adjn(3,4)), {SHARED}.");
    assert_eq!(readings(&bag(BAG_9)), readings(&bag(&both)));
    assert_eq!(readings(&bag(&bag(BAG_9).text(View::Fstructure))), readings(&bag(&both)));
}

#[test]
fn in_10_the_disjunction_is_untouched() {
    assert_eq!(
        on_one_line(transfer(BAG_9, RULES_7).text(View::Packed)),
        "meet(1), subj(1,2), pro(2), num(2,pl), obj(1,3), colleague(3), num(3,pl), spec(3,def), \
         adjn(X,4), in(4), obj(4,5), Berlin(5), (X=1 | X=3)."
    );
}

#[test]
fn rules_13_choose_the_postposition_by_word_or_by_sort() {
    let by_word = "in(Y) # adjn(X,Y), treffen(X) -> de(Y). in(Y) # adjn(X,Y), kollege(X) -> no(Y).";
    let by_sort = "in(Y) # adjn(X,Y), sort(X) <= event -> de(Y). in(Y) # adjn(X,Y), sort(X) <= object -> no(Y).
        sort treffen < event. sort kollege < person. sort person < object.";
    for rules in [by_word, by_sort] {
        assert!(transfer(BAG_9, rules).text(View::Packed).ends_with("(X=1, de(4) | X=3, no(4))."));
    }
}

#[test]
fn in_15_only_the_preposition_moves_into_the_disjunction() {
    let target = transfer(BAG_9, CHAIN_RULES);
    assert_eq!(
        on_one_line(target.text(View::Packed)),
        "meet(1), subj(1,2), pro(2), num(2,pl), obj(1,3), colleague(3), num(3,pl), spec(3,def), \
         adjn(X,4), obj(4,5), Berlin(5), (X=1, in(4) | X=3, from(4))."
    );
    assert_eq!(
        on_one_line(target.text(View::Fstructure)),
        "1:[PRED meet, SUBJ 2:[PRED pro, NUM pl], OBJ 3:[PRED colleague, NUM pl, SPEC def]], \
         X:[ADJN {4:[OBJ 5:[PRED Berlin]]}], (X=1, 4:[PRED in] | X=3, 4:[PRED from])."
    );
    let contexts = target.text(View::Contexts);
    assert!(contexts.starts_with("true: choose a1 | a2\ntrue: meet(1)\n"));
    assert!(contexts.ends_with("true: Berlin(5)\na1: X=1\na1: in(4)\na2: X=3\na2: from(4)"));
}

#[test]
fn the_telescope_has_20_readings_and_then_30() {
    let target = transfer(TELESCOPE, include_str!("../../../fixtures/bags/telescope.rules"));
    assert_eq!(bag(TELESCOPE).text(View::Count), "20");
    assert_eq!(target.text(View::Count), "30");
    assert_eq!(readings(&target).len(), 30);
    assert_eq!(readings(&target).iter().filter(|reading| reading.contains("feu(2)")).count(), 10);
}

#[test]
fn chains_of_12_phrases_stay_packed() {
    let cases = [
        (false, CHAIN_RULES, "742900"),
        (true, CHAIN_RULES, "6085836800"),
        (false, include_str!("../../../fixtures/bags/overlap.rules"), "300830572"),
        (false, include_str!("../../../fixtures/bags/distant.rules"), "742900"),
    ];
    for (has_senses, rules, count) in cases {
        for by_equation in [true, false] {
            let target = transfer(&chain(12, has_senses, by_equation), rules);
            assert_eq!(target.text(View::Count), count);
            assert!(target.forest.size() < 15_000, "{} nodes for {rules}", target.forest.size());
        }
    }
}

#[test]
fn senses_and_longer_rules_together_stay_packed() {
    let source = chain(11, true, true);
    let overlap = include_str!("../../../fixtures/bags/overlap.rules");
    let distant = include_str!("../../../fixtures/bags/distant.rules");
    for rules in [overlap.to_owned(), format!("{CHAIN_RULES} {overlap}"), format!("{CHAIN_RULES} {distant}")] {
        let size = transfer(&source, &rules).forest.size();
        assert!(size < 30_000, "{size} nodes for {rules}");
    }
}
