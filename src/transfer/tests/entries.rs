//! Bilingual entries, on two toy languages.

use std::sync::Arc;

use super::{Words, bag, offers};
use crate::bag::View;
use crate::diagnostic::{Diagnostic, Source};
use crate::transfer::{Candidate, Direction, Lexicon, Options, Target, Trust};

const LEFT: &str = "perro_n:1, can_n:1, gustar_v:3, tener_v:3, hambre_n:1, tocar_v:3, piano_n:1:instrument, \
    fallo_n:1, bajo_a:2, bajo_n:1, bajo_p:3, cosa_n:1, helado_n:1";
const RIGHT: &str = "dog_n:1, hound_n:1, like_v:3, like_p:3, have_v:3, hunger_n:1, hungry_a:2, play_v:23, touch_v:3, \
    piano_n:1:instrument, bug_n:1, failure_n:1, low_a:2, low_n:1, low_v:2, thing_n:1, ice cream_n:1";
const IDIOM: &str = "template have(Noun, Arrow, Adjective) {
  tener(E, X, Y), Noun_n(Y), spec(Y, bare) Arrow Adjective(E, X).
}
have(hambre, <->, hungry). tener <-> have. hambre <-> hunger. perro <-> dog. perro -> hound.";

/// Files are given as a name, a layer and a text.
fn load(files: &[(&str, u32, &str)]) -> (Lexicon, Vec<Diagnostic>) {
    let source = |&(path, layer, text): &(&str, u32, &str)| {
        Arc::new(Source { path: path.into(), text: text.to_owned().into(), layer, built_in: "" })
    };
    let (mirrored, files): (Vec<_>, Vec<_>) = files.iter().map(source).partition(|file| file.path == "mirrored");
    let (lexicon, mut found) = Lexicon::load(&files, &mirrored, [Words::new(LEFT), Words::new(RIGHT)], Trust::NOTHING);
    found.extend_from_slice(lexicon.redundancies());
    found.sort_by_key(|diagnostic| diagnostic.place.span.start);
    (lexicon, found)
}

fn candidates(files: &[(&str, u32, &str)], direction: Direction, domain: &str, source: &str) -> Vec<Candidate> {
    let (lexicon, diagnostics) = load(files);
    assert!(diagnostics.is_empty(), "{}", diagnostics[0]);
    lexicon.chart(&bag(source).flatten(), direction, Options { domains: &[domain.into()] }).candidates().collect()
}

#[track_caller]
fn check(entries: &str, source: &str, expected: &[&str]) {
    assert_eq!(offers(&candidates(&[("a", 0, entries)], Direction::Forward, "", source)[0]), expected);
}

#[test]
fn a_word_alone_pairs_each_shared_part_of_speech() {
    check(
        "bajo <-> low.",
        "bajo_a(1,2), bajo_n(2), bajo_p(3,4,5)",
        &["0: low_a(1,2)", "0: low_n(2)", "300: *bajo_p(3,4,5)"],
    );
    check(
        "helado <-> \"ice cream\". cosa <-> thing.",
        "helado_n(1), cosa_n(2)",
        &["0: thing_n(2)", "0: \"ice cream_n\"(1)"],
    );
}

#[test]
fn arguments_switch_in_both_directions() {
    let entry = "gustar(E, X, Y) <-> like(E, Y, X).";
    check(entry, "gustar_v(1,2,3)", &["0: like_v(1,3,2)"]);
    assert_eq!(
        offers(&candidates(&[("a", 0, entry)], Direction::Backward, "", "like_v(1,2,3)")[0]),
        ["0: gustar_v(1,3,2)"]
    );
    check("tocar(E, ..) # not neg(E) -> touch(E, ..).", "tocar_v(1,2,none)", &["0: touch_v(1,2,none)"]);
}

#[test]
fn a_condition_that_fails_pushes_nothing_down() {
    let entries = "tocar <-> touch. tocar(E, X, Y) # sort(Y) <= instrument|perro <-> play(E, X, Y). piano <-> piano.";
    check(entries, "tocar_v(1,2,3), piano_n(3)", &["0: piano_n(3)", "-5: play_v(1,2,3)", "20: touch_v(1,2,3)"]);
    check(entries, "tocar_v(1,3,2), piano_n(3)", &["0: piano_n(3)", "0: touch_v(1,3,2)"]);
}

#[test]
fn spacing_does_not_matter() {
    let source = "helado_n(1), tocar_v(2,1,none), perro_n(3)";
    let expected = ["0: \"ice cream_n\"(1)", "0: ", "0: play_v(2,1,none)"];
    check("helado -> \"ice cream\".\nperro -> true.\ntocar(E, X, ..) -> play(E, X, ..).", source, &expected);
    check("helado->'ice cream' . perro % why\n -> true.\r\ntocar( E,X,.. )\t->play(E,X,..).", source, &expected);
}

#[test]
fn a_foreign_term_matches_no_entry() {
    check("perro <-> dog.", "perro_n(1){foreign}, num(1,sg)", &["0: num(1,sg)", "0: *perro_n(1)"]);
}

#[test]
fn an_idiom_lifts_its_reading() {
    let source = "tener_v(1,2,Y){at 1}, hambre_n(3){at 2}, spec(3,bare){at 2}, (Y=none | Y=3, true{cost 20})";
    let found = candidates(&[("a", 0, IDIOM)], Direction::Forward, "", source);
    assert_eq!(found.iter().map(|one| (one.cost, one.bound)).collect::<Vec<_>>(), [(20, -26), (0, 0)]);
    assert_eq!(offers(&found[0])[1], "-46: hungry_a(1,2)");
    let back = candidates(&[("a", 0, IDIOM)], Direction::Backward, "", "hungry_a(1,2){at 4}");
    assert_eq!(offers(&back[0]), ["0: tener_v(1,2,3), hambre_n(3), spec(3,bare)"]);
    assert!(back[0].offers[0].produces.iter().all(|term| term.note.position == 4));
}

#[test]
fn layers_and_domains_outrank_file_order() {
    let files = [
        ("a", 0, "fallo <-> bug; domain computer. fallo <-> failure. perro <-> dog. can <-> dog."),
        ("x/fallback.a", 1, "fallo <-> thing."),
        ("b", 1, "perro <-> hound. - can -> dog."),
    ];
    let show = |domain, source| offers(&candidates(&files, Direction::Forward, domain, source)[0]);
    assert_eq!(show("", "fallo_n(1)"), ["0: failure_n(1)", "110: thing_n(1)", "210: bug_n(1)"]);
    assert_eq!(show("computer", "fallo_n(1)"), ["0: bug_n(1)", "100: failure_n(1)", "210: thing_n(1)"]);
    assert_eq!(show("", "perro_n(1), can_n(2)"), ["300: *can_n(2)", "0: hound_n(1)", "100: dog_n(1)"]);
}

#[test]
fn a_layer_may_name_the_languages_the_other_way_round() {
    let files = [
        ("a", 0, "perro <-> dog."),
        ("mirrored", 1, "hound <- perro. - dog <- perro. bug(X) <-> fallo(X); <- cost 7."),
    ];
    let found = candidates(&files, Direction::Forward, "", "perro_n(1), fallo_n(2)");
    assert_eq!(offers(&found[0]), ["7: bug_n(2)", "0: hound_n(1)"]);
}

#[test]
fn a_cost_can_demote_an_entry_in_one_direction() {
    check("perro <-> dog; -> cost 15. perro <-> hound; <- cost 50.", "perro_n(1)", &["5: dog_n(1)", "0: hound_n(1)"]);
}

#[test]
fn a_printed_target_bag_gives_the_same_candidates() {
    let source = "tener_v(1,2,Y){at 1}, perro_n(2), hambre_n(3){at 2}, (spec(3,bare){at 2} | true{cost 7}), \
        (Y=none | Y=3, true{cost 20}), (fallo_n(4){at 3, spelling \"Fallo\", piece 1} | true{cost 1})";
    let entries = format!("{IDIOM} true # tener(E, _, none) -> neg(E).");
    let (lexicon, flat) = (load(&[("a", 0, &entries)]).0, bag(source).flatten());
    let chart = lexicon.chart(&flat, Direction::Forward, Options::default());
    let printed = bag(&chart.target().unwrap().text(View::Packed));
    let summary = |candidate: Candidate| {
        let offers = candidate.offers.into_iter().map(|offer| (offer.consumes, offer.cost, offer.produces));
        (candidate.bound, candidate.cost, offers.collect::<std::collections::BTreeSet<_>>())
    };
    let direct: Vec<_> = chart.candidates().map(summary).collect();
    assert_eq!(direct.len(), 8);
    assert_eq!(Target::new(&printed).candidates().map(summary).collect::<Vec<_>>(), direct);
}

#[test]
fn a_chain_carries_costs_and_notes() {
    let lexicon = load(&[("a", 0, "perro <-> dog. perro -> hound. can <- hound.")]).0;
    let source = bag("perro_n(1){at 3}, true{cost 4}").flatten();
    let (pivot, limit) = lexicon.chart(&source, Direction::Forward, Options::default()).pivot();
    let chart = lexicon.chart(&pivot, Direction::Backward, Options::default());
    let summary = |one: Candidate| (one.cost, offers(&one).concat(), one.offers[0].produces[0].note.position);
    let found: Vec<_> = chart.candidates().map(summary).collect();
    assert_eq!((found, limit), (vec![(4, "0: perro_n(1)".into(), 3), (14, "0: can_n(1)".into(), 3)], None));
}

#[test]
fn every_mistake_is_reported_and_the_rest_loads() {
    let entries = r#"perro <-> dog
perro hound.
perra <-> dog.
gato_n <-> dog.
perro <-> hungry.
gustar(E, X) <-> like(E, X).
gustar(E, X, Y <-> like(E, Y, X).
perro(X), num(X, sing) <-> dog(X).
perro(X) # sort(X) <= instrumant -> dog(X).
perro(X) <-> true.
helado <-> "ice cream.
helado <-> ice cream.
fallo <-> bug; domian computer.
template loop(A) { loop(A). perro <-> . }
loop(perro).
lop(perro).
loop(perro, dog).
- can <-> hound.
}
tocar(E, X, Y) <-> play(E, X, Y).
can <-> dog.
can <-> dog.
"#;
    let (lexicon, diagnostics) = load(&[("a.entries", 0, entries)]);
    let show = |one: &Diagnostic| {
        let (line, column) = one.place.source.position(one.place.span.start);
        format!("{line}:{column} {} / {}", one.message, one.hint.as_deref().unwrap())
    };
    insta::assert_snapshot!(diagnostics.iter().map(show).collect::<Vec<_>>().join("\n"));
    let rule = lexicon.translations("can_n", Direction::Forward)[0].0;
    assert_eq!(lexicon.place(rule).to_string(), "a.entries:21");
}
