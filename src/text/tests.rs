use super::*;
use crate::invariants::conventions;

/// Sentences are set off by `||` and their parts by `|`; `#` marks a number, `@` a symbol and `=` the ending.
#[track_caller]
fn check_split(language: &str, line: &str, expected: &str) {
    let mut shown = Vec::new();
    for (number, sentence) in conventions(language).split(line).iter().enumerate() {
        shown.extend((number > 0).then(|| if sentence.continues { "|" } else { "||" }.to_owned()));
        shown.extend(sentence.tokens.iter().map(|token| match token.kind {
            TokenKind::Number => format!("#{}", token.text),
            TokenKind::Symbol => format!("@{}", token.text),
            _ => token.text.to_string(),
        }));
        shown.extend(sentence.ending.iter().map(|mark| format!("={mark}")));
    }
    assert_eq!(shown.join(" "), expected);
}

/// `words` gives each sentence's translation, as `word:token`, or `=word:token` for a copy.
#[track_caller]
fn check_assembly(direction: &str, line: &str, words: &str, expected: &str) {
    let (source, target) = direction.split_once('-').unwrap();
    let mut sentences = words.split(" | ");
    let joiner = Joiner { source: conventions(source), target: conventions(target), marks: false };
    let translation = joiner.translate(line, |_| -> Vec<Word> {
        (sentences.next().unwrap().split(' '))
            .map(|word| word.split_once(':').unwrap_or((word, "")))
            .map(|(text, source)| Word {
                text: text.trim_start_matches('=').into(),
                source: source.parse().ok(),
                copied: text.starts_with('='),
                ..Word::default()
            })
            .collect()
    });
    assert_eq!(translation.text, expected);
}

#[test]
fn words_are_normalised() {
    check_split("en", "I don’t know Tom´s well\u{2011}known dogs' ﬁsh.", "I don't know Tom's well-known dogs' fish =.");
    check_split("es", "El\u{a0}nin\u{303}o can\u{ad}ta", "El niño canta");
    check_split("en", "\u{feff}the 'dogs' bark", "the dogs bark");
}

#[test]
fn stops_that_end_nothing() {
    check_split(
        "en",
        "Mr. J. K. Baker left at 2:30 p.m. He ran.",
        "Mr. J. K. Baker left at #2:30 p.m. =. || He ran =.",
    );
    check_split("en", "So do I. Tom said no. See No. 5.", "So do I =. || Tom said no =. || See No. #5 =.");
    check_split("en", "The U.S. Army paid $3.50, e.g. today.", "The U.S. Army paid #$3.50 , e.g. today =.");
    check_split("de", "Am 3. Mai war er z. B. 30. Tom nicht.", "Am #3. Mai war er z.B. #30 =. || Tom nicht =.");
    check_split("de", "Es sind ca. 280 000 km, 3,5 % mehr.", "Es sind ca. #280 000 km , #3,5 % mehr =.");
    check_split("en", "1. It sleeps.It eats", "It sleeps =. || It eats");
}

#[test]
fn symbols_pass_whole() {
    check_split("en", "Read https://example.org/a_(b)?c=1.", "Read @https://example.org/a_(b)?c=1 =.");
    check_split("en", "Ask ana@example.org (or www.x.org)!", "Ask @ana@example.org =!");
    check_split("en", r"Copy ~/a.txt to C:\Temp or /tmp.", r"Copy @~/a.txt to @C:\Temp or @/tmp =.");
    check_split("en", "%s has %(n)d of {total} {{ x }}, %1$s.", "@%s has @%(n)d of @{total} @{{ x }} , @%1$s =.");
    check_split("en", "Use --force in C++ at 5 km/h", "Use @--force in @C++ at #5 @km/h");
    check_split("en", "I see 𝛽 and добрый день.", "I see @𝛽 and @добрый день =.");
    check_split("en", "I sing. 🎵 We ❤️ you 👨‍👩‍👧 :)", "I sing =. || We @❤️ you");
}

#[test]
fn independent_stretches_are_cut() {
    check_split("es", "¡Gracias! Ana, ¿dónde vives", "Gracias =! || Ana , ¿ dónde vives =?");
    check_split("en", "tea/coffee; note: wait — go", "tea | coffee | note | wait | go");
    check_split("en", r#""I know," he said. "Who?" she asked."#, "I know | he said =. || Who =? | she asked =.");
    check_split("de", "Er sagte: „Komm!“ – „Nein“, rief sie.", "Er sagte | Komm =! || Nein | rief sie =.");
    check_split("en", "\u{1b}[1;32mThe cat\u{1b}[0m", "The cat");
    check_split("en", "\t- The cat\0The dog", "The cat || The dog");
}

#[test]
fn a_long_quotation_is_cut_too() {
    let sentences = conventions("en").split(&format!("She said, \"One{}.\" It ends.", " two".repeat(200)));
    let pieces = &sentences[1..sentences.len() - 1];
    assert!(pieces.iter().all(|piece| piece.overlong) && !sentences[sentences.len() - 1].overlong);
    assert_eq!(pieces.iter().map(|piece| piece.tokens.len()).sum::<usize>(), 201);
}

#[test]
fn long_sentences_are_cut() {
    let sentences = conventions("en").split(&"one two three, ".repeat(100));
    assert!(sentences.iter().all(|sentence| sentence.overlong && sentence.tokens.len() <= MAX_TOKENS));
    assert!(sentences.iter().all(|sentence| sentence.tokens[0].text == "one"));
}

#[test]
fn capitals_that_tell_nothing() {
    let free = |language, line| -> Vec<bool> {
        conventions(language).split(line)[0].tokens.iter().map(|token| token.free_case).collect()
    };
    assert_eq!(free("en", "The Baker is BIG."), [true, false, false, true]);
    assert_eq!(free("de", "der hund schläft"), [true; 3]);
    assert_eq!(free("en", "The White Cat"), [true; 3]);
    assert_eq!(free("de", "Das Essen"), [true, false]);
}

#[test]
fn case_is_mirrored() {
    check_assembly("en-es", "THE HOUSE %s.", "la:0 casa:1 =%s:2", "LA CASA %s.");
    check_assembly("en-es", "The Cat of Tom", "el:0 gato:1 de:2 =Tom:3", "El Gato de Tom");
    check_assembly("de-en", "Der Hund", "the:0 dog:1", "The dog");
    check_assembly("en-de", "the dog", "der:0 Hund:1", "der Hund");
    check_assembly("en-es", "Go; I sing: I DANCE well.", "ve:0 | canto:1 | bailo:1 bien:2", "Ve; canto: BAILO bien.");
}

#[test]
fn marks_are_the_targets() {
    check_assembly("en-es", "Really?! Tom, who?", "de verdad:0 | =Tom:0 , ¿ quién:2", "¡¿De verdad?! Tom, ¿quién?");
    check_assembly("en-es", "Tea/coffee?", "té:0 | café:0", "¿Té/café?");
    check_assembly("es-en", "¿Quién", "who:0", "Who?");
    check_assembly("es-en", "Ana, ¿quién?", "=Ana:0 , , ¿:2 who:3 ,", "Ana, who?");
    check_assembly("en-de", "Tea etc.", "Tee:0 usw.:1", "Tee usw.");
    check_assembly("en-es", "Tea etc.", "té:0 etcétera:1", "Té etcétera.");
}

#[test]
fn markup_follows_its_words() {
    check_assembly("en-es", "the \"black\" cat", "el:0 gato:2 negro:1", "el gato \"negro\"");
    check_assembly("en-es", "I have [the book].", "tengo:1 el:2 libro:3", "Tengo [el libro].");
    check_assembly("en-es", "<b>Black</b> *cats.*", "gatos:1 negros:0", "*Gatos* <b>negros</b>.");
    check_assembly("en-es", "I see \"cats.\"", "veo:1 gatos:2", "Veo \"gatos.\"");
    check_assembly("en-es", "[I] see (Tom", "veo:1 a =Tom:2", "[Veo] a (Tom");
    check_assembly("en-es", "[Go. Black] cats", "ve:0 | gatos:1 negros:0", "[Ve. Gatos negros]");
    let [bold, link, end] = [Tag::Style(0), Tag::Open(0), Tag::Close(0)].map(Tag::to_char);
    let words = "el:0 gato:2 negro:1";
    check_assembly(
        "en-es",
        &format!("{bold}the black{end} cat"),
        words,
        &format!("{bold}el{end} gato {bold}negro{end}"),
    );
    check_assembly("en-es", &format!("{link}the black{end} cat"), words, &format!("{link}el gato negro{end}"));
}

#[test]
fn unknown_words_and_seams_are_marked() {
    let line = "The blorf the";
    let sentence = &conventions("en").split(line)[0];
    let word = |text: &str| Word { text: text.into(), ..Word::default() };
    let words = [word("el"), Word { unknown: true, copied: true, ..word("blorf") }, Word { seam: true, ..word("el") }];
    let mut output = String::new();
    let spans = conventions("es").assemble(line, sentence, &words, true, &mut output);
    assert_eq!(output, "El *blorf ¦ el");
    assert_eq!(spans, [0..2, 4..9, 13..15]);
}

#[test]
fn asides_are_translated_apart() {
    check_assembly(
        "en-es",
        "The black cat (a pet) eats.",
        "una:0 mascota:1 | el:0 gato:2 negro:1 come:3",
        "El gato negro (una mascota) come.",
    );
    check_assembly("en-es", "the (black) cat", "el:0 gato:2 negro:1", "el gato (negro)");
    check_assembly(
        "en-de",
        "I have seen it (twice)",
        "zweimal:0 | ich:0 habe:1 es:3 gesehen:2",
        "Ich habe es gesehen (zweimal)",
    );
    check_assembly("en-es", "[cat] (a pet) eats", "mascota:0 | gato:0 come:1", "[gato] (mascota) come");
    check_assembly("en-es", "5 (five)", "cinco:0", "5 (cinco)");
    check_split("en", "cats (a\0b) eat", "cats a || b eat");
}

#[test]
fn quotation_marks_become_the_targets() {
    check_assembly("de-en", "„Ja.“ – \"Nein.\"", "yes:0 | no:0", "“Yes.” – \"No.\"");
    check_assembly("es-de", "el «gato»", "die:0 Katze:1", "die „Katze“");
    check_assembly("en-es", "the “cat”", "el:0 gato:1", "el “gato”");
}

#[test]
fn a_sentence_that_translates_to_nothing_is_copied() {
    let joiner = Joiner { source: conventions("es"), target: conventions("en"), marks: false };
    assert_eq!(joiner.translate("La que.", |_| Vec::<Word>::new()).text, "La que.");
}

#[test]
fn parts_are_grouped_as_a_reader_would() {
    let line = "- “Go,” I said (twice). Why?";
    let english = conventions("en");
    let translation = Joiner { source: english, target: english, marks: false }
        .translate(line, |_| [Word { text: "a".into(), ..Word::default() }]);
    let groups: Vec<_> =
        translation.groups(line).map(|group| (&line[group.source], &translation.text[group.target])).collect();
    assert_eq!(groups, [("“Go,” I said (twice).", "“A,” a (a)."), ("Why?", "A?")]);
}
