//! What must hold for any input. The property tests and the fuzz targets in `tests/fuzz` share these checks.

use std::sync::LazyLock;

use crate::bag::View;
use crate::diagnostic::Source;
use crate::document::{Document, Format};
use crate::text::{Conventions, Joiner, MAX_TOKENS, Sentence, Tag, TokenKind, Word};
use crate::transfer::{self, Direction};
use crate::{Data, Error, Translator};

/// The toy languages and the common grammar alone, which load in an instant.
pub(crate) static TOY: LazyLock<Result<Data, Error>> = LazyLock::new(|| {
    let built_in = Data::built_in();
    let common = built_in.files().filter(|(path, _)| path.starts_with("grammars/common/"));
    let data = Data::empty().with_files(common.map(|(path, file)| (path.into(), path.into(), file.text.to_string())));
    data.with_folder(concat!(env!("CARGO_MANIFEST_DIR"), "/fixtures/toy"))
});

/// Every letter, digit and control character of a line is in its translation, however the words move.
pub fn text(line: &str) {
    for (source, target) in [("en", "es"), ("es", "de"), ("de", "en")] {
        let joiner = Joiner { source: conventions(source), target: conventions(target), marks: false };
        let translation = joiner.translate(line, |sentence| {
            assert!((1..=MAX_TOKENS).contains(&sentence.tokens.len()));
            let written = |number: usize| line[sentence.tokens[number].span.clone()].into();
            let copy = |number| Word { text: written(number), source: Some(number), copied: true, ..Word::default() };
            let mut words: Vec<Word> = (0..sentence.tokens.len()).map(copy).collect();
            words.sort_by_key(|word| word.source.map(|number| (number * line.len()) % 7));
            words
        });
        assert_eq!(letters(&translation.text), letters(line), "{:?}", translation.text);
        assert!(translation.text.matches(char::is_control).eq(line.matches(char::is_control)));
        for group in translation.groups(line) {
            assert!(line.get(group.source).is_some() && translation.text.get(group.target).is_some());
        }
        for part in &translation.parts {
            let words = part.result.iter().flatten().zip(&part.words).filter(|(_, span)| !span.is_empty());
            let mut plain = words.filter(|(word, _)| word.text.is_ascii());
            assert!(plain.all(|(word, span)| word.text == translation.text[span.clone()]));
        }
    }
}

/// A document is either refused or translated. Its tags still nest, and a catalogue can be read again.
pub fn document(source: &str) {
    for format in [Format::Text, Format::Html, Format::Markdown, Format::Po, Format::Srt] {
        let Ok(document) = Document::parse(format, source, None) else { continue };
        let (output, _) = document.translate(|line| {
            let translation = reverse(line);
            assert!(tags_nest(&translation), "{line:?} gave {translation:?}");
            translation
        });
        if format == Format::Po {
            assert!(Document::parse(format, &output, None).is_ok(), "{output:?}");
        } else if !source.contains('=') {
            assert_eq!(document.translate(str::to_owned).0, source);
        }
    }
}

/// Bytes are decoded or refused at a place inside them, and UTF-8 without zero bytes is read as it is.
pub fn encoding(bytes: &[u8]) {
    let decoded = crate::encoding::decode(bytes);
    match std::str::from_utf8(bytes) {
        Ok(text) if !text.contains('\0') => {
            assert_eq!(decoded.as_deref(), Ok(text.strip_prefix('\u{feff}').unwrap_or(text)))
        }
        _ => assert!(decoded.err().is_none_or(|error| error.offset < bytes.len())),
    }
    assert!(Format::Html.decode(bytes).err().is_none_or(|error| error.offset < bytes.len()));
}

/// A bag and its rules, with a form feed between them, are refused or transferred. A printed bag can be read again.
pub fn bag(input: &str) {
    let (bag, rules) = input.split_once('\u{c}').unwrap_or((input, ""));
    let (rules, mistakes) = transfer::Lexicon::bare(&Source::new("rules", rules));
    let read = crate::bag::read(&Source::new("bag", bag));
    assert!(mistakes.iter().chain(read.as_ref().err()).all(|mistake| !mistake.to_string().is_empty()));
    let Ok(source) = read else { return };
    let printed = source.text(View::Packed);
    assert!(crate::bag::read(&Source::new("printed", &printed)).is_ok(), "{printed}");
    if let Ok(target) = rules.chart(&source.flatten(), Direction::Forward, transfer::Options { domains: &[] }).target()
    {
        assert!(!target.text(View::Count).is_empty());
    }
}

/// A text, then additions to the toy pair's grammars, words and entries, with form feeds between them. The data is
/// refused with a message, or translates the text line for line.
pub fn data(input: &str) {
    let mut pieces = input.split('\u{c}');
    let text = pieces.next().unwrap_or_default();
    let paths = ["grammars/common/more.grammar", "lexicons/common/more.words", "lexicons/xa-xb/more.entries"];
    let files = paths.into_iter().zip(pieces).map(|(path, text)| (path.into(), path.into(), text.into()));
    assert!(TOY.is_ok());
    match TOY.clone().and_then(|toy| Translator::new(&toy.with_files(files), "xa-xb")) {
        Ok(translator) => {
            assert_eq!(translator.translate(text).text().matches('\n').count(), text.matches('\n').count())
        }
        Err(error) => assert!(!error.to_string().is_empty()),
    }
}

/// A glossary or dictionary for the toy pair is refused with a message, or becomes data that loads.
pub fn import(bytes: &[u8]) -> std::io::Result<()> {
    let file = tempfile::NamedTempFile::new()?;
    std::fs::write(&file, bytes)?;
    match TOY.clone().and_then(|toy| toy.with_glossary(&file)) {
        Ok(data) => assert_eq!(Translator::new(&data, "xa-xb").err().map(|error| error.to_string()), None),
        Err(error) => assert!(!error.to_string().is_empty()),
    }
    Ok(())
}

fn letters(text: &str) -> Vec<char> {
    let mut letters: Vec<char> = text.chars().filter(|letter| letter.is_alphanumeric()).collect();
    letters.sort_unstable();
    letters
}

fn tags_nest(text: &str) -> bool {
    let mut open = Vec::new();
    for tag in text.chars().filter_map(Tag::from_char) {
        match tag {
            Tag::Open(number) | Tag::Style(number) => open.push(number),
            Tag::Close(number) if open.contains(&number) && open.pop() != Some(number) => return false,
            _ => {}
        }
    }
    open.is_empty()
}

/// Reverses the words of each sentence, which moves markup as far as it can go.
pub(crate) fn reverse(line: &str) -> String {
    let words = |sentence: &Sentence| -> Vec<Word> {
        let tokens = sentence.tokens.iter().enumerate().rev();
        tokens
            .map(|(number, token)| Word {
                text: token.text.clone(),
                source: Some(number),
                copied: token.kind != TokenKind::Word,
                ..Word::default()
            })
            .collect()
    };
    Joiner { source: conventions("en"), target: conventions("en"), marks: false }.translate(line, words).text
}

/// The real lists of a language, read without the cost of compiling its grammar.
pub(crate) fn conventions(language: &str) -> &'static Conventions {
    static ALL: LazyLock<[Conventions; 3]> = LazyLock::new(|| {
        let files = [
            include_str!("../grammars/en/language.grammar"),
            include_str!("../grammars/es/language.grammar"),
            include_str!("../grammars/de/language.grammar"),
        ];
        files.map(|file| {
            let lists = file.split("\ntext ").filter_map(|list| list.split_once(" = "));
            let items = |items: &str| items.split('"').skip(1).step_by(2).map(String::from).collect();
            Conventions::new(&lists.map(|(name, list)| (name.into(), items(list))).collect::<Vec<_>>())
        })
    });
    &ALL[usize::from(language == "es") + 2 * usize::from(language == "de")]
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    /// Pieces that mean something to the tokenizer or to a format, set off by `¦`.
    const PIECES: &str = " ¦ ¦ ¦ ¦dog¦dog ¦The ¦Mr.¦z. B.¦I¦3¦3.¦,¦.¦?¦!¦¿¦:¦;¦-¦—¦/¦(¦)¦ (¦[¦]¦{¦}¦\"¦'¦„¦“¦«¦»¦*¦**¦_¦`¦%s¦%¦$¦@¦\\¦\
        é¦e\u{301}¦\u{ad}¦\u{a0}¦😀¦ж¦\u{100001}¦\u{108ca0}¦\t¦\0¦\n¦\n\n¦\r\n¦<b>¦</b>¦<a href=u>¦</a>¦<br>¦<p>¦<code>¦</code>¦<!--¦-->¦\
        <¦>¦&amp;¦&¦](u)¦![¦# ¦> ¦|¦http://a.b¦\nmsgid \"¦\"\nmsgstr \"\"\n¦\n0:1 --> 0:2\n";

    fn soup() -> impl Strategy<Value = String> {
        prop::collection::vec(prop::sample::select(PIECES.split('¦').collect::<Vec<_>>()), 0..24)
            .prop_map(|pieces| pieces.concat())
    }

    /// The fuzzers start from these files, and whatever they find is added to them.
    #[test]
    fn every_seed_passes() {
        let seeds = |target: &str| {
            let folder = std::fs::read_dir(format!("{}/tests/fuzz/seeds/{target}", env!("CARGO_MANIFEST_DIR")));
            folder.unwrap().map(|seed| std::fs::read(seed.unwrap().path()).unwrap())
        };
        seeds("bag").for_each(|seed| super::bag(&String::from_utf8_lossy(&seed)));
        seeds("data").for_each(|seed| super::data(&String::from_utf8_lossy(&seed)));
        seeds("import").for_each(|seed| super::import(&seed).unwrap());
    }

    #[test]
    fn no_notation_overflows_the_stack() {
        let deep = "(".repeat(100_000);
        for input in [deep.clone(), format!("a(1).\u{c}{deep}")] {
            super::bag(&input);
        }
        for position in 1..=3 {
            super::data(&format!("cat{}cat noun {deep}", "\u{c}".repeat(position)));
        }
    }

    proptest! {
        #![proptest_config(ProptestConfig { cases: 2000, rng_seed: RngSeed::Fixed(7), failure_persistence: None, ..ProptestConfig::default() })]

        #[test]
        fn no_text_is_lost(line in prop_oneof![4 => soup(), 1 => any::<String>()]) {
            super::text(&line);
        }

        #[test]
        fn documents_stay_well_formed(source in soup()) {
            super::document(&source);
        }

        #[test]
        fn any_bytes_are_decoded_or_located(bytes in prop::collection::vec(prop_oneof![any::<u8>(), Just(0), Just(b'\n')], 0..24)) {
            super::encoding(&bytes);
        }
    }
}
