//! TBX termbases, FreeDict TEI dictionaries and Apertium bilingual dictionaries.

use super::xml::{self, Node};
use super::{Concept, Names, Reading, Skip, Term, label};

/// Only a termbase names its own languages. The others are in the order of `languages`.
pub(super) fn read(text: &str, names: &Names, languages: Option<[&str; 2]>) -> Result<Reading, String> {
    let (mut reading, mut records) = (Reading::default(), 0);
    xml::records(text, &["conceptEntry", "termEntry", "entry", "e", "pardefs"], |line, record| {
        let concept = match (record.name.as_str(), languages) {
            ("pardefs", _) => return,
            ("conceptEntry" | "termEntry", _) => Ok(termbase(record, names)),
            ("entry", Some(languages)) => Ok(freedict(record, languages)),
            (_, Some(languages)) => apertium(record, languages),
            (_, None) => return,
        };
        records += 1;
        let concept = concept.map(|mut concept| {
            concept.terms.retain(|term| !term.text.is_empty());
            Concept { line, ..concept }
        });
        match concept {
            Ok(concept) if concept.terms.iter().any(|term| term.language != concept.terms[0].language) => {
                reading.concepts.push(concept);
            }
            failed => {
                let text =
                    record.find(&["term", "orth", "l", "i", "re"]).first().map(|it| it.content()).unwrap_or_default();
                let reason = failed.err().unwrap_or("it lacks a term in one language");
                reading.skipped.push(Skip { line, text: crate::tools::normalised(&text), reason });
            }
        }
    })?;
    match records {
        0 => {
            Err("found no entries; this XML should be TBX, or TEI or .dix with its languages in the file's name"
                .to_owned())
        }
        _ => Ok(reading),
    }
}

fn termbase(record: &Node, names: &Names) -> Concept {
    let notes = |node: &Node, kinds: &[&str]| -> Vec<String> {
        let elements = [&["termNote", "descrip"], kinds].concat();
        let is_wanted = |note: &&Node| kinds.contains(&note.attribute("type")) || kinds.contains(&note.name.as_str());
        node.find(&elements)
            .into_iter()
            .filter(is_wanted)
            .map(|note| crate::tools::normalised(&note.content()))
            .collect()
    };
    let mut concept = Concept { domains: notes(record, &["subjectField"]), ..Concept::default() };
    for section in record.find(&["langSec", "langSet"]) {
        let Some(language) = names.language(section.attribute("lang")) else { continue };
        let mut terms = Vec::new();
        for group in section.find(&["termSec", "tig", "ntig"]) {
            let Some(written) = group.find(&["term"]).first().map(|term| term.content()) else { continue };
            let mut term = Term::new(language, &written);
            notes(group, &["partOfSpeech"]).iter().for_each(|label| term.label(label));
            term.gender = label(&notes(group, &["grammaticalGender"]).concat());
            let status = notes(group, &["usageStatus", "administrativeStatus", "termStatus"]).concat();
            let is_any = |starts: &[&str]| starts.iter().any(|start| status.starts_with(start));
            term.is_target = !is_any(&["deprecated", "superseded", "notRecommended", "obsolete"]);
            terms.push((!is_any(&["preferred"]), is_any(&["admitted"]), term));
        }
        terms.sort_by_key(|&(is_plain, is_admitted, _)| (is_plain, is_admitted));
        concept.terms.extend(terms.into_iter().map(|(.., term)| term));
    }
    concept
}

fn freedict(record: &Node, [source, target]: [&str; 2]) -> Concept {
    let term = |language, written: &Node, grammar: &[&Node]| {
        let mut term = Term::new(language, &written.content());
        for note in grammar {
            if note.name == "gen" { term.gender = label(&note.content()) } else { term.label(&note.content()) }
        }
        term
    };
    const LABELS: [&str; 3] = ["pos", "gen", "gram"];
    let mut own = record.find(&["pos", "gen", "gram", "cit", "trans"]);
    own.retain(|node| LABELS.contains(&node.name.as_str()));
    let mut concept = Concept::default();
    for form in record.children.iter().filter(|child| child.name == "form") {
        let spellings = form.children.iter().filter(|child| child.name == "orth");
        concept.terms.extend(spellings.map(|written| term(source, written, &own)));
    }
    for cited in record
        .find(&["cit", "trans"])
        .into_iter()
        .filter(|it| it.name == "trans" || it.attribute("type").starts_with("trans"))
    {
        concept.terms.extend(cited.find(&["quote", "tr"]).into_iter().map(|it| term(target, it, &cited.find(&LABELS))));
    }
    concept
}

fn apertium(record: &Node, languages: [&str; 2]) -> Result<Concept, &'static str> {
    if record.attribute("i") == "yes" {
        return Err("the dictionary marks it as ignored");
    }
    if !record.find(&["re"]).is_empty() {
        return Err("it is a pattern, not a word");
    }
    let restriction = record.attribute("r");
    let term = |side: usize| {
        let pieces = record.find(&[["l", "r"][side], "i"]);
        let mut term = Term::new(languages[side], &pieces.iter().map(|piece| piece.content()).collect::<String>());
        term.tail = pieces.iter().flat_map(|piece| piece.find(&["g"])).map(Node::content).collect();
        pieces.iter().flat_map(|piece| piece.find(&["s"])).for_each(|tag| term.label(tag.attribute("n")));
        Term { is_source: restriction != ["RL", "LR"][side], is_target: restriction != ["LR", "RL"][side], ..term }
    };
    Ok(Concept { terms: vec![term(0), term(1)], ..Concept::default() })
}
