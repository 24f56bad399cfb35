use super::{View, read};
use crate::diagnostic::Source;

fn show(text: &str, view: View) -> String {
    read(&Source::new("test.bag", text)).map_or_else(|error| error.message, |bag| bag.text(view))
}

#[test]
fn what_is_written_reads_back_the_same() {
    for text in [
        "true.",
        "\"ice cream_n\"(1){at 2, piece 1, spelling \"Ice \\\"cream\\\"\", foreign}, name(2,\"Tom\"), digits(3,1,\"3\").",
        "(a(1){at 1}, b(2)){from 0 1, rival, cost -30} | true{from 0}, true{from, rival}, true{cost 5}.",
        "@p1, a(Head) | @p1, b(1).\n@p1 = Head=1 | Head=none.",
    ] {
        assert_eq!(show(text, View::Packed), text);
    }
}

#[test]
fn readings_are_distinct_ground_sets_and_the_count_is_of_derivations() {
    let text = "a(X){at 3}, (X=1 | X=2 | X=1, a(1))";
    assert_eq!(show(text, View::Readings), "a(1)\na(2)");
    assert_eq!(show(text, View::Count), "3");
}

#[test]
fn contexts_show_each_term_once() {
    let text = "a(1), (b(1), (c(1) | d(1)) | b(1), d(1))";
    let expected = "true: choose a1 | a2\na1: choose b1 | b2\ntrue: a(1)\ntrue: b(1)\nb1: c(1)\na2 | b2: d(1)";
    assert_eq!(show(text, View::Contexts), expected);
}

#[test]
fn f_structures_may_omit_labels_and_share_values() {
    assert_eq!(
        show("[PRED a, SUBJ 1:[PRED b], XCOMP [SUBJ 1]]", View::Readings),
        "a(2), subj(2,1), b(1), xcomp(2,3), subj(3,1)"
    );
    assert_eq!(
        show("see_v(1,2,none), i(2), tense(1,past)", View::Fstructure),
        "1:[PRED see_v(2:[PRED i], none), TENSE past]."
    );
}

#[test]
fn a_graph_escapes_its_labels() {
    assert!(show("name(1,\"Tom\") | b(1)", View::Dot).contains(r#"label = "name(1,\"Tom\")" shape = box"#));
}

#[test]
fn brackets_may_nest_up_to_the_limit() {
    assert_eq!(show(&format!("{}a(1){}", "(b(1) | ".repeat(99), ")".repeat(99)), View::Count), "100");
    assert_eq!(show(&format!("{}1{}", "[A ".repeat(100), "]".repeat(100)), View::Count), "1");
}

#[test]
fn each_mistake_is_shown_in_its_place() {
    let texts = [
        "",
        "a(1",
        "a(1) b(2).",
        "a(1). b(2).",
        "1:[PRED a",
        "a(1){at 1",
        "@a.",
        "@attch.\n@attach = a(1).",
        "@a. @a = @b | a(1). @b = @a.",
        "@a. @a = a(1). @a = b(1).",
        "a(X), (X=1 | b(1)).",
        "a(X), X=1, (X=2 | true).",
        "X=Y.",
        "a(1){at noon}.",
        "(a(1) | b(1)){from 0}.",
    ];
    let shown = texts.map(|text| read(&Source::new("test.bag", text)).err().unwrap().to_string());
    insta::assert_snapshot!("mistakes", shown.join("\n\n"));
}

#[test]
fn each_limit_is_named() {
    let doubling: String = (0..40).map(|at| format!("@p{at} = @p{0}, @p{0}. ", at + 1)).collect();
    let texts = [
        " ".repeat((16 << 20) + 1),
        "(".repeat(100_000),
        format!("a(1{}).", ",1".repeat(64)),
        format!("@p0. {doubling} @p40 = a(1)."),
        (0..=20_000).map(|number| format!("X{number}=1, ")).chain(["true.".into()]).collect(),
    ];
    let errors = texts.map(|text| read(&Source::new("test.bag", text)).err().unwrap());
    insta::assert_snapshot!("limits", errors.map(|it| format!("{}; {}", it.message, it.hint.unwrap())).join("\n"));
}
