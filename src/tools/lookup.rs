//! A word's analyses, paradigm and translations.

use std::fmt::{self, Write};
use std::sync::Arc;

use serde::Serialize;

use super::tags::Tags;
use super::{is_function_word, one_line};
use crate::language::Language;
use crate::lexicon::{self, Entry, Segment, Segmentation};
use crate::sign::{Tag, word_value};
use crate::text::{MAX_WORD_BYTES, with_lettered_plus, with_plain_plus};
use crate::translator::Hop;

const MOST_TRANSLATIONS: usize = 12;

pub(crate) struct Dictionary<'a> {
    language: &'a Language,
    tags: Tags<'a>,
}

#[derive(Serialize)]
pub(crate) struct Lookup<'w> {
    word: &'w str,
    analyses: Vec<Analysis>,
    #[serde(skip)]
    pub entries: Vec<Arc<Entry>>,
}

#[derive(Clone, PartialEq, Serialize)]
struct Analysis {
    lemma: String,
    tags: Vec<String>,
    /// The pieces of a contraction, a compound or a word with clitics.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    parts: Vec<Analysis>,
}

impl<'a> Dictionary<'a> {
    pub fn new(language: &'a Language) -> Self {
        Self { language, tags: Tags::new(&language.grammar) }
    }

    pub fn look_up<'w>(&self, word: &'w str) -> Lookup<'w> {
        let mut lookup = Lookup { word, analyses: Vec::new(), entries: Vec::new() };
        let spelled = with_lettered_plus(&super::normalised(word)).replace('’', "'");
        let mut ways =
            if word.len() > MAX_WORD_BYTES { Vec::new() } else { self.language.lexicon.segment(&spelled, true) };
        ways.iter_mut().for_each(|way| self.sift(way));
        ways.retain(Segmentation::is_exact);
        if ways.iter().any(|way| way.segments.len() == 1) {
            let has_clitic = |way: &Segmentation| way.segments.iter().skip(1).any(|piece| piece.text.starts_with('+'));
            ways.retain(|way| !has_clitic(way) || !is_function_word(&way.segments[0].analyses[0].entry));
        }
        let spaces = spelled.match_indices(' ').take_while(|(at, _)| *at < MAX_WORD_BYTES);
        ways.extend(spaces.filter_map(|(at, _)| self.split_form(&spelled[..at], &spelled[at + 1..])));
        ways.sort_by_key(|way| way.cost);
        ways.iter().for_each(|way| self.add(way, &mut lookup));
        lookup
    }

    /// A verb and the prefix or particle that has come apart from it.
    fn split_form(&self, stem: &str, particle: &str) -> Option<Segmentation> {
        let (grammar, mut analyses) = (&self.language.grammar, self.language.lexicon.analyse(stem, true));
        let has_particle = |entry: &Entry| {
            grammar.features(entry).iter().any(|(it, value)| it.tag() == Tag::Word && value == word_value(particle))
        };
        analyses.retain(|it| !it.lenient && it.entry.name() != it.entry.lemma() && has_particle(&it.entry));
        let segments = vec![Segment { text: stem.into(), analyses, stands_alone: true }];
        Some(Segmentation { segments, ..Segmentation::default() }).filter(Segmentation::is_exact)
    }

    /// Drops the forms that only a sentence could rule out.
    fn sift(&self, way: &mut Segmentation) {
        let is_fused = way.segments.len() > 1 && !way.is_compound;
        let mut has_clitic = false;
        for Segment { text, analyses, .. } in way.segments.iter_mut().rev() {
            let lower = text.to_lowercase();
            analyses.retain(|it| {
                let is_whole = lower.starts_with(&it.entry.prefix().to_lowercase());
                !it.lenient && is_whole && (has_clitic || !self.tags.is_bound(&it.features))
            });
            let is_function_word = |it: &lexicon::Analysis| it.entry.headword == lower && is_function_word(&it.entry);
            if is_fused && analyses.iter().any(is_function_word) {
                analyses.retain(is_function_word);
            }
            let is_bare = |it: &lexicon::Analysis| self.tags.part(&it.entry).is_none();
            analyses.sort_by_key(|it| (is_bare(it), it.cost + it.entry.profile.cost));
            has_clitic = text.starts_with('+');
        }
    }

    /// A piece has the tags that all its forms share.
    fn piece(&self, segment: &Segment) -> Option<Analysis> {
        let own = segment.analyses.iter().filter(|it| Arc::ptr_eq(&it.entry, &segment.analyses[0].entry));
        own.flat_map(|found| self.analyses(found)).reduce(|mut shared, other| {
            shared.tags.retain(|tag| other.tags.contains(tag));
            shared
        })
    }

    /// A compound inflects as its last piece, and any other word as its first.
    fn add(&self, way: &Segmentation, lookup: &mut Lookup) {
        let head = if way.is_compound { way.segments.len() - 1 } else { 0 };
        let pieces = way.segments.iter().filter(|_| way.segments.len() > 1);
        let pieces: Vec<Analysis> = pieces.filter_map(|piece| self.piece(piece)).collect();
        let start: String = way.segments[..head].iter().map(|piece| piece.text.trim_matches('+')).collect();
        for found in &way.segments[head].analyses {
            for mut analysis in self.analyses(found) {
                let mut parts = pieces.clone();
                parts.get_mut(head).into_iter().for_each(|part| part.clone_from(&analysis));
                if head > 0 {
                    let end = if start.ends_with('-') { analysis.lemma } else { analysis.lemma.to_lowercase() };
                    analysis.lemma = format!("{start}{end}");
                }
                analysis.parts = parts;
                let says_more = |known: &Analysis| known.lemma == analysis.lemma && analysis.tags.is_empty();
                if !lookup.analyses.iter().any(|known| *known == analysis || says_more(known)) {
                    lookup.analyses.push(analysis);
                }
            }
        }
        let others = way.segments.iter().map(|piece| &piece.analyses[0]);
        for found in way.segments[head].analyses.iter().chain(others) {
            if !lookup.entries.iter().any(|known| Arc::ptr_eq(known, &found.entry)) {
                lookup.entries.push(Arc::clone(&found.entry));
            }
        }
    }

    fn analyses(&self, found: &lexicon::Analysis) -> Vec<Analysis> {
        let own = self.language.grammar.features(&found.entry);
        let features = own.meet(&found.features).unwrap_or_else(|| found.features.clone());
        let part = self.tags.part(&found.entry);
        let analysis = |tags| Analysis {
            lemma: with_plain_plus(found.entry.headword.trim_matches('+')).into_owned(),
            tags: part.into_iter().chain(tags).map(str::to_owned).collect(),
            parts: Vec::new(),
        };
        self.tags.mixes(&features).into_iter().map(analysis).collect()
    }

    /// For people: the analyses, and then each entry with its translations by these lexicons and its forms.
    pub fn describe(&self, lookup: &Lookup, hops: &[(&str, Hop)]) -> Result<String, fmt::Error> {
        let mut text = format!("{}\n", lookup.word);
        if lookup.analyses.is_empty() {
            writeln!(text, "  not in the lexicon{}", self.suggestion(lookup.word).unwrap_or_default())?;
        }
        lookup.analyses.iter().try_for_each(|analysis| writeln!(text, "  {analysis}"))?;
        let mut shown = Vec::new();
        for entry in &lookup.entries {
            let line = entry.place.source.text[entry.place.span.start..].lines().next().unwrap_or_default();
            writeln!(text, "\n  {}  ({})", one_line(line), entry.place)?;
            for (language, hop) in hops {
                let mut rules = hop.lexicon.translations(&entry.predicate, hop.direction);
                rules.dedup_by_key(|(rule, _)| hop.lexicon.place(*rule).span);
                for place in rules.iter().take(MOST_TRANSLATIONS).map(|(rule, _)| hop.lexicon.place(*rule)) {
                    writeln!(text, "    {language}: {}  ({place})", one_line(place.text()))?;
                }
                if rules.len() > MOST_TRANSLATIONS {
                    writeln!(text, "    {language}: and {} more", rules.len() - MOST_TRANSLATIONS)?;
                }
            }
            let paradigm = self.paradigm(entry);
            if !shown.contains(&paradigm) {
                paradigm.iter().try_for_each(|row| writeln!(text, "    {row}"))?;
                shown.push(paradigm);
            }
        }
        Ok(text)
    }

    fn suggestion(&self, word: &str) -> Option<String> {
        let lexicon = &self.language.lexicon;
        let folded = lexicon.analyse(word, true).first().map(|found| found.entry.headword.clone());
        let near = || crate::diagnostic::nearest(word, lexicon.entries().map(|entry| entry.headword.as_str()));
        Some(format!("; did you mean `{}`?", folded.as_deref().or_else(near)?))
    }

    /// The forms that generation would choose, in rows.
    pub fn paradigm(&self, entry: &Entry) -> Vec<String> {
        let mut cells: Vec<([String; 2], String)> = Vec::new();
        self.language.grammar.inflect(entry, |form| {
            let labels = self.tags.labels(form.features);
            let is_bound = form.text.starts_with('+') || form.text.ends_with('+') || self.tags.is_bound(form.features);
            if form.generated && !is_bound && !cells.iter().any(|(known, _)| *known == labels) {
                cells.push((labels, with_plain_plus(form.text).into_owned()));
            }
        });
        let mut rows: Vec<(&str, Vec<String>)> = Vec::new();
        for ([row, column], text) in cells.iter().filter(|_| cells.len() > 1) {
            let cell = if column.is_empty() { text.clone() } else { format!("{text} ({column})") };
            match rows.iter_mut().find(|(known, _)| known == row) {
                Some((_, cells)) => cells.push(cell),
                None => rows.push((row, vec![cell])),
            }
        }
        let show = |(row, cells): &(&str, Vec<String>)| {
            format!("{}: {}", if row.is_empty() { "forms" } else { row }, cells.join(", "))
        };
        rows.iter().map(show).collect()
    }
}

impl Lookup<'_> {
    /// The analyses on one line, those of each lemma together.
    pub fn summary(&self) -> Option<String> {
        let describe = |same: &[Analysis]| {
            let mut shared = same[0].clone();
            shared.tags.retain(|tag| same.iter().all(|other| other.tags.contains(tag)));
            shared.to_string()
        };
        let groups =
            self.analyses.chunk_by(|one, other| (&one.lemma, one.tags.first()) == (&other.lemma, other.tags.first()));
        groups.map(describe).reduce(|all, next| format!("{all}; {next}"))
    }
}

impl fmt::Display for Analysis {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.lemma)?;
        if !self.tags.is_empty() {
            write!(f, ": {}", self.tags.join(" "))?;
        }
        if !self.parts.is_empty() {
            write!(f, " ({})", self.parts.iter().map(|part| part.lemma.as_str()).collect::<Vec<_>>().join(" + "))?;
        }
        Ok(())
    }
}
