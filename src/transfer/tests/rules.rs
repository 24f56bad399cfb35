//! The rule language, on bare rules.

use super::{bag, bare, readings, transfer};
use crate::bag::View;
use crate::budget::Limit;
use crate::transfer::{Direction, Options};

#[track_caller]
fn check(source: &str, rules: &str, count: usize, expected: &[&str]) {
    let target = transfer(source, rules);
    assert_eq!(readings(&target), expected);
    assert_eq!(target.text(View::Count), count.to_string());
}

#[test]
fn a_longer_match_does_not_stop_a_term_from_passing() {
    check("a(1), b(1)", "a(X), b(X) -> c(X).", 2, &["a(1), b(1)", "c(1)"]);
    check("a(1), b(1)", "a(X), b(X) -> c(X). a(X) -> d(X).", 2, &["b(1), d(1)", "c(1)"]);
}

#[test]
fn conditions_see_the_reading_as_it_was() {
    check("a(1), b(1)", "a(X) # b(X) -> c(X). b(X) # a(X), b(X) -> d(X).", 1, &["c(1), d(1)"]);
}

#[test]
fn negations_have_their_own_variables() {
    let rules = "a(X) # not (r(X,Y), b(Y)) -> c(X).";
    check("a(1), r(1,V), b(2), (V=2 | V=3)", rules, 2, &["a(1), b(2), r(1,2)", "b(2), c(1), r(1,3)"]);
}

#[test]
fn matches_that_consume_and_produce_the_same_are_one() {
    check("a(1), r(1,2), r(1,3)", "a(X) # r(X,Y) -> c(X).", 1, &["c(1), r(1,2), r(1,3)"]);
    check("a(1), a(2)", "a(X), a(Y) -> b(X), b(Y).", 2, &["a(1), a(2)", "b(1), b(2)"]);
    check("a(1)", "a(X) -> b(X). a(Y) -> b(Y).", 2, &["b(1)"]);
}

#[test]
fn fresh_indices_differ_from_each_other_and_from_every_constant() {
    check("a(1), a(2)", "a(X) -> b(X,S), c(S,7).", 1, &["b(1,8), b(2,9), c(8,7), c(9,7)"]);
}

#[test]
fn a_rule_that_consumes_nothing_is_optional() {
    check("a(1)", "true # a(X) -> b(X).", 2, &["a(1)", "a(1), b(1)"]);
    check("a(1)", "a(X) -> true.", 1, &["true"]);
}

#[test]
fn a_reading_is_a_set() {
    check("a(1), a(1), a(X), (X=1 | X=2)", "a(X), a(Y) -> b(0).", 3, &["a(1)", "a(1), a(2)", "b(0)"]);
}

#[test]
fn arrows_and_conditions_follow_the_direction() {
    let rules = bare("a(X) # p(X) <-> b(X) # q(X). c(X) <- d(X). e(X) -> f(X).");
    let source = bag("b(1), q(1), b(2), d(3), f(4)").flatten();
    let target = rules.chart(&source, Direction::Backward, Options::default()).target().unwrap();
    assert_eq!(readings(&target), ["a(1), b(2), c(3), f(4), q(1)"]);
}

#[test]
fn rivals_rank_by_terms_then_conditions_then_order() {
    let target = transfer("a(1), b(1)", "a(X) -> p(X). a(X) -> q(X). a(X) # b(X) -> r(X). a(X), b(X) -> s(X).");
    assert_eq!(target.text(View::Readings), "s(1)\nr(1), b(1)\np(1), b(1)\nq(1), b(1)");
}

#[test]
fn a_row_of_small_choices_grows_linearly() {
    let senses = |size| (0..size).map(|at| format!("(a({at}) | b({at})), ")).collect::<String>();
    let links = |size| {
        (0..size).map(|at| format!("r(X{at},{at}), (X{at}={} | X{at}={}), ", at + 1, at + 2)).collect::<String>()
    };
    for rules in ["a(X) # r(Y,X), a(Y) -> c(X).", "a(X), r(Y,X), a(Y) -> c(X,Y). b(X) # not (r(X,Y), a(Y)) -> d(X)."] {
        let [short, long] = [20, 40].map(|size| transfer(&(senses(size) + &links(size) + "true"), rules).forest.size());
        assert!(long < 3 * short, "{short} and {long} nodes for {rules}");
    }
}

#[test]
fn a_deep_bag_does_not_overflow_the_stack() {
    let parts: String = (0..10_000).map(|at| format!("@p{at} = b(1), @p{} | c(1).\n", at + 1)).collect();
    let target = transfer(&format!("@p0.\n{parts}@p10000 = a(1)."), "a(X) # b(X) -> d(X).");
    assert_eq!(bag(&target.text(View::Packed)).text(View::Count), "10001");
}

#[test]
fn too_many_coverings_hit_the_budget() {
    let terms: Vec<_> = (0..60).map(|at| format!("a({at})")).collect();
    let (source, rules) = (bag(&terms.join(", ")).flatten(), bare("a(X), a(Y) -> b(X,Y)."));
    let (pivot, limit) = rules.chart(&source, Direction::Forward, Options::default()).pivot();
    assert_eq!(limit, Some(Limit::Transfer));
    assert_eq!(pivot.leaves().len(), 60);
}
