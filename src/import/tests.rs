use std::path::Path;
use std::sync::LazyLock;

use super::read::{Names, Reading, Term};
use super::{Layer, Rank};
use crate::Data;

static NAMES: LazyLock<Names> = LazyLock::new(|| Names::new(&Data::built_in()));

/// Each concept as `en:term es:term[labels]`, or the error.
fn read(name: &str, bytes: impl AsRef<[u8]>, direction: Option<[&str; 2]>) -> String {
    let show = |term: &Term| {
        let labels: Vec<&str> =
            term.labels.iter().chain([&term.gender]).map(String::as_str).filter(|it| !it.is_empty()).collect();
        let labels = if labels.is_empty() { String::new() } else { format!("[{}]", labels.join(" ")) };
        format!("{}{}:{}{labels}", if term.is_target { "" } else { "?" }, term.language, term.text)
    };
    let all = |reading: Reading| {
        let concepts = reading
            .concepts
            .iter()
            .map(|it| it.terms.iter().map(show).chain(it.domains.clone()).collect::<Vec<_>>().join(" "));
        let skipped = reading.skipped.iter().map(|skip| format!("line {}: {}", skip.line, skip.reason));
        concepts.chain(skipped).collect::<Vec<_>>().join("; ")
    };
    Reading::of(Path::new(name), bytes.as_ref(), &NAMES, direction).map_or_else(|error| error, all)
}

#[test]
fn files_as_people_save_them_read_like_clean_ones() {
    let clean = "en,es\nsprocket,piñón\n";
    let utf16 =
        |order: fn(u16) -> [u8; 2]| format!("\u{feff}{clean}").encode_utf16().flat_map(order).collect::<Vec<u8>>();
    let texts = [
        clean,
        "\u{feff}en,es\r\nsprocket,piñón\r\n",
        "en,es\rsprocket,piñón",
        "sep=;\nEnglish;SPANISH\nsprocket;piñón\n",
        "Parts, tools and more\n\nen-US\tespañol (México)\tnotes\nsprocket\tpiñón\tsmall, round\n\t\t\n",
        " en , es ,\n\n sprocket\u{a0}, \"pin\u{303}o\u{301}n\" ,\n,,\n",
        "id,sourceLang,targetLang,sourceString,targetString\n1,en,es-419,sprocket,piñón\n",
    ];
    let encoded = [b"en,es\nsprocket,pi\xf1\xf3n\n".to_vec(), utf16(u16::to_le_bytes), utf16(u16::to_be_bytes)];
    let workbook = include_bytes!("../../fixtures/glossaries/parts.xlsx").to_vec();
    for bytes in texts.map(Vec::from).into_iter().chain(encoded).chain([workbook]) {
        assert_eq!(read("a.csv", &bytes, None), "en:sprocket es:piñón", "{}", String::from_utf8_lossy(&bytes));
    }
}

#[test]
fn columns_go_to_the_terms_that_they_describe() {
    let table = "de,Gender,es,gender (es),en,POS,Domain\nRad,n.,rueda,F,wheel,Noun,cars\nx,,,,,,\n";
    let expected = "de:Rad[noun n] es:rueda[noun f] en:wheel[noun] cars; line 3: it lacks a term in one language";
    assert_eq!(read("a.csv", table, None), expected);
    assert_eq!(read("a.csv", "rueda,wheel\n", Some(["es", "en"])), "es:rueda en:wheel");
    assert_eq!(read("a.csv", "en,es\n\"big\" end,\"a, \"\"b\"\"\"\n", None), "en:\"big\" end es:a, \"b\"");
}

#[test]
fn dictionaries_keep_their_labels_and_restrictions() {
    let tbx = r#"<martif><termEntry><descrip type="subjectField">cars</descrip>
        <langSet xml:lang="en-GB"><tig><term>cog</term><termNote type="administrativeStatus">deprecatedTerm-admn-sts</termNote></tig>
          <tig><term>nut &amp; bolt</term><termNote type="administrativeStatus">preferredTerm-admn-sts</termNote></tig></langSet>
        <langSet xml:lang="es"><tig><term>pi&#241;ón</term><termNote type="partOfSpeech">noun</termNote></tig></langSet>
        </termEntry></martif>"#;
    assert_eq!(read("a.tbx", tbx, None), "en:nut & bolt ?en:cog es:piñón[noun] cars");
    let tei = r#"<TEI><entry><form><orth>rueda</orth></form><gramGrp><pos>n</pos><gen>fem</gen></gramGrp><sense>
        <cit type="trans"><quote>wheel</quote></cit><cit type="example"><quote>a wheel</quote></cit></sense></entry></TEI>"#;
    assert_eq!(read("spa-eng.tei", tei, Some(["en", "es"])), "es:rueda[n fem] en:wheel");
    let dix = r#"<dictionary><e r="LR"><p><l>cog<g><b/>wheel</g><s n="n"/></l><r>Rad<s n="n"/><s n="nt"/></r></p></e>
        <e><re>[0-9]+</re></e></dictionary>"#;
    assert_eq!(
        read("a.dix", dix, Some(["en", "de"])),
        "?en:cog wheel[n] de:Rad[n nt]; line 2: it is a pattern, not a word"
    );
}

#[test]
fn what_is_malformed_is_refused_with_its_line() {
    let deep = "<a>".repeat(100);
    let files: [&[u8]; 14] = [
        b"",
        b"sprocket,cog\n",
        b"en,fr\na,b\n",
        b"en,de\na,b\n",
        b"en,English,es\na,b,c\n",
        b"en,es\na,b\n\"c,d\ne,f\n",
        b"en,es\n\nnut, bolt,tuerca\n",
        b"<tbx>\n<termEntry>\n</tbx>",
        b"<tbx>\n<termEntry>",
        deep.as_bytes(),
        b"<html></html>",
        b"\xd0\xcf\x11\xe0",
        b"PK\x03\x04",
        b"en,es\nalone,\n",
    ];
    let direction = |at: usize| (at > 1).then_some(["en", "es"]);
    let errors: Vec<String> = files.iter().enumerate().map(|(at, bytes)| read("a", bytes, direction(at))).collect();
    insta::assert_snapshot!("malformed", errors.join("\n"));
}

#[test]
fn each_reason_to_skip_a_term_is_given() {
    let rows = format!(
        "xa,xb,pos (xa),pos (xb)\ncat,gato,,\nalone,,,\nwho,quien,pronoun,\nrun,carrera,verb,noun\nOslo,Oslo,,\n12,doce,,\n\
        {},largo,,\nthe,el,noun,\nsee,duerme,verb,\nrun,xyz,adverb,\n",
        "long ".repeat(13)
    );
    let dix = r#"<d><e i="yes"><i>old</i></e><e><re>[0-9]</re></e><e><p><l>dog</l><r>perro</r></p></e></d>"#;
    let additions = [
        ("grammars/xa/more.grammar", "word the: n / n.\nclass seeing: part=v.\nsign seeing: s : $(E, X, Y)."),
        ("lexicons/xa/more.words", "see seeing."),
        ("grammars/common/more.grammar", r#"text adverb-drafts = "*ly" "adjective"."#),
    ];
    let data = crate::invariants::TOY
        .clone()
        .unwrap()
        .with_files(additions.map(|(path, text)| (path.into(), path.into(), text.into())));
    let bare = data.clone().with_files([("grammars/xb/glossary.grammar".into(), String::new(), String::new())]);
    let mut lines = Vec::new();
    for (data, text) in [(&data, rows.as_str()), (&data, dix), (&bare, "dog,perro")] {
        let reading = Reading::of(Path::new("a"), text.as_bytes(), &Names::new(data), Some(["xa", "xb"])).unwrap();
        let skipped = Layer::new(data, reading, Rank::Fallback).unwrap().skipped;
        lines.extend(skipped.iter().map(|skip| format!("{}: {}", skip.text, skip.reason)));
    }
    insta::assert_snapshot!("skipped", lines.join("\n"));
}

#[test]
fn a_bar_in_a_term_is_a_letter() {
    let file = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fuzz/seeds/import/bar");
    let data = crate::invariants::TOY.clone().unwrap().with_glossary(file).unwrap();
    assert_eq!(crate::Translator::new(&data, "xa-xb").unwrap().translate("tube").text(), "a|b/c");
}
