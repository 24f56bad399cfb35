//! Works out the forms of an entry.

use smallvec::SmallVec;

use super::change::ends_with;
use super::given::{Given, Listed};
use super::paradigm::{Condition, Join, Paradigm, Piece, Row};
use super::{LEMMA, Morphology, PREFIX};
use crate::grammar::Grammar;
use crate::lexicon::Entry;
use crate::sign::{FeatureId, Features, NONE, word_value};

const MAX_FORM_BYTES: usize = 1_000;
const MAX_DEPTH: usize = 100;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Form<'a> {
    pub text: &'a str,
    pub features: &'a Features,
    /// The number of its cell, by which it can be asked for again.
    pub cell: u16,
    /// `None` if it is never understood.
    pub parse_cost: Option<i32>,
    pub generated: bool,
}

/// One entry's way through its paradigm.
struct Inflection<'a> {
    morphology: &'a Morphology,
    paradigm: &'a Paradigm,
    entry: &'a Entry,
    features: Features,
    /// The words before and after the one that inflects.
    around: (&'a str, &'a str),
    /// A variant that stands in for a given part.
    variant: Option<&'a Listed<usize>>,
    /// Each part that has been worked out, which may be absent.
    parts: SmallVec<[Option<Option<Part>>; 80]>,
    /// The parts' letters, one part after another.
    letters: String,
    /// The form being written, then each unfinished part that it waits for.
    text: String,
    depth: usize,
}

#[derive(Clone, Copy)]
struct Part {
    start: u32,
    end: u32,
    /// It was given as a whole phrase, so nothing goes around it.
    whole: bool,
}

impl Grammar {
    /// The features of an entry itself, stated or assumed.
    pub fn features(&self, entry: &Entry) -> Features {
        match self.inflection(entry, None) {
            Some(inflection) => inflection.features,
            None => self.stated_features(entry),
        }
    }

    fn stated_features(&self, entry: &Entry) -> Features {
        let mut features = entry.profile.features.clone();
        if let Some(feature) = self.signature.get("prefix").filter(|it| it.tag() == FeatureId::LEMMA.tag()) {
            features.set(feature, if entry.prefix().is_empty() { NONE } else { word_value(entry.prefix_word()) });
        }
        features.set(FeatureId::LEMMA, word_value(&entry.headword));
        features
    }

    fn inflection<'a>(&'a self, entry: &'a Entry, variant: Option<&'a Listed<usize>>) -> Option<Inflection<'a>> {
        let (morphology, lemma) = (&self.morphology, entry.lemma());
        let paradigm = &morphology.paradigms[entry.profile.paradigm?];
        let (start, end) = match paradigm.inflects_first {
            true => (0, lemma.find(' ').unwrap_or(lemma.len())),
            false => (lemma.rfind(' ').map_or(0, |space| space + 1), lemma.len()),
        };
        let parts = SmallVec::from_elem(None, morphology.parts.len());
        let (letters, text) = (String::with_capacity(512), String::with_capacity(64));
        let (features, around) = (self.stated_features(entry), (&lemma[..start], &lemma[end..]));
        let mut inflection =
            Inflection { morphology, paradigm, entry, features, around, variant, parts, letters, text, depth: 0 };
        inflection.parts[LEMMA] = Some(Some(Part::new(&lemma[start..end], false, &mut inflection.letters)));
        inflection.parts[PREFIX] = Some(Some(Part::new(entry.prefix(), false, &mut inflection.letters)));
        for (assumed, conditions) in &paradigm.assumptions {
            if assumed.iter().any(|(feature, _)| inflection.features.get(feature).is_none())
                && inflection.holds(conditions)
            {
                for (feature, value) in assumed.iter() {
                    inflection.features.set(feature, inflection.features.get(feature).unwrap_or(value));
                }
                // A part that was worked out before this assumption may depend on it.
                inflection.parts[PREFIX + 1..].fill(None);
            }
        }
        Some(inflection)
    }

    /// Visits every form of an entry, in the order in which generation prefers them.
    pub fn inflect(&self, entry: &Entry, visit: impl FnMut(Form<'_>)) {
        self.inflect_cells(entry, |_| true, visit);
    }

    /// The same, but it may skip the cells that are not wanted.
    pub fn inflect_cells(&self, entry: &Entry, is_wanted: impl Fn(u16) -> bool, mut visit: impl FnMut(Form<'_>)) {
        let given = entry.given.as_deref();
        let listed = given.map_or(&[][..], |given| &given.cells);
        let mut placed: SmallVec<[bool; 16]> = SmallVec::from_elem(false, listed.len());
        match self.inflection(entry, None).filter(|_| entry.guessed.is_none()) {
            Some(mut inflection) => inflection.visit_cells(listed, &mut placed, &is_wanted, &mut visit),
            None if listed.iter().any(|cell| !cell.also) => {}
            None => visit(Form {
                text: &entry.headword,
                features: &Features::default(),
                cell: 0,
                parse_cost: Some(0),
                generated: true,
            }),
        }
        for (cell, _) in listed.iter().zip(placed).filter(|(_, placed)| !placed) {
            if let Some(text) = &cell.text {
                visit(Form { text, features: &cell.key, cell: 0, parse_cost: Some(0), generated: !cell.also });
            }
        }
        for variant in given.iter().flat_map(|given| &given.parts).filter(|part| part.also) {
            if let Some(mut inflection) = self.inflection(entry, Some(variant)) {
                inflection.visit_cells(&[], &mut [], &is_wanted, &mut |form| visit(Form { generated: false, ..form }));
            }
        }
    }
}

impl Part {
    fn new(text: &str, whole: bool, letters: &mut String) -> Self {
        let start = letters.len() as u32;
        letters.push_str(text);
        Self { start, end: letters.len() as u32, whole }
    }

    fn text(self, letters: &str) -> &str {
        letters.get(self.start as usize..self.end as usize).unwrap_or_default()
    }
}

impl<'a> Inflection<'a> {
    fn visit_cells(
        &mut self,
        listed: &[Listed<Features>],
        placed: &mut [bool],
        is_wanted: &impl Fn(u16) -> bool,
        visit: &mut impl FnMut(Form<'_>),
    ) {
        let paradigm = self.paradigm;
        let rows: SmallVec<[&Row; 32]> = paradigm
            .rows
            .iter()
            .filter(|row| (!listed.is_empty() || row.numbers().any(is_wanted)) && self.holds(&row.conditions))
            .collect();
        let states = |cell: &Features, key: &Features| key.iter().filter(|&(it, _)| cell.get(it).is_some()).count();
        let cells = || rows.iter().flat_map(|row| &row.cells).map(|(features, _)| features);
        let best =
            |it: &Listed<Features>| cells().filter(|cell| cell.agrees(&it.key)).map(|cell| states(cell, &it.key)).max();
        let needed: SmallVec<[usize; 16]> =
            listed.iter().map(|it| best(it).unwrap_or(0).max(it.key.iter().count().min(1))).collect();
        for row in &rows {
            let (parse_cost, generated) = (row.parse_cost, row.generated);
            for ((features, join), cell) in row.cells.iter().zip(row.numbers()) {
                if (listed.is_empty() && !is_wanted(cell)) || !features.agrees(&self.features) {
                    continue;
                }
                let mut rest: Option<Vec<Features>> = None;
                for (at, own) in listed.iter().enumerate() {
                    if !features.agrees(&own.key) || states(features, &own.key) < needed[at] {
                        continue;
                    }
                    placed[at] = true;
                    let before = rest.take().unwrap_or_else(|| vec![features.clone()]);
                    for (features, text) in before.iter().filter_map(|part| part.meet(&own.key).zip(own.text.as_ref()))
                    {
                        let text = if text.contains(' ') {
                            text.to_string()
                        } else {
                            [self.around.0, text, self.around.1].concat()
                        };
                        visit(Form {
                            text: &text,
                            features: &features,
                            cell,
                            parse_cost,
                            generated: generated && !own.also,
                        });
                    }
                    let remains = |part: Features| {
                        if !own.also && part.agrees(&own.key) { part.without(&own.key) } else { vec![part] }
                    };
                    rest = Some(before.into_iter().flat_map(remains).collect());
                }
                self.text.clear();
                let Some(whole) = join.as_ref().filter(|_| is_wanted(cell)).and_then(|join| self.write(join, 0)) else {
                    continue;
                };
                if !whole && self.around.0.len() + self.around.1.len() > 0 {
                    self.text.insert_str(0, self.around.0);
                    self.text.push_str(self.around.1);
                }
                for features in rest.as_deref().unwrap_or(std::slice::from_ref(features)) {
                    visit(Form { text: &self.text, features, cell, parse_cost, generated });
                }
            }
        }
    }

    /// Appends a join to the form or part that begins at `begin`, and says whether it is a whole phrase.
    fn write(&mut self, join: &Join, begin: usize) -> Option<bool> {
        let mut whole = false;
        for piece in join {
            match piece {
                Piece::Text(letters) => self.text.push_str(letters),
                Piece::Part(part) => {
                    let part = self.part(*part)?;
                    self.text.push_str(part.text(&self.letters));
                    whole |= part.whole;
                }
                Piece::Changed(change, inner) => {
                    let start = self.text.len();
                    whole |= self.write(inner, begin)?;
                    self.morphology.changes[*change].1.apply(&mut self.text, start);
                }
            }
        }
        (self.text.len() - begin <= MAX_FORM_BYTES).then_some(whole)
    }

    fn listed(&self, part: usize) -> Option<&'a Listed<usize>> {
        self.variant.filter(|variant| variant.key == part).or_else(|| Given::part(self.entry.given.as_ref()?, part))
    }

    fn part(&mut self, part: usize) -> Option<Part> {
        if self.parts[part].is_none() && self.depth < MAX_DEPTH {
            // While it is being worked out it counts as absent, which ends any circle of definitions.
            self.parts[part] = Some(None);
            self.depth += 1;
            self.parts[part] = Some(self.derive(part));
            self.depth -= 1;
        }
        self.parts[part]?
    }

    fn derive(&mut self, part: usize) -> Option<Part> {
        if let Some(listed) = self.listed(part) {
            let (text, (before, after)) = (listed.text.as_ref()?, self.around);
            let head = text.strip_prefix(before).and_then(|rest| rest.strip_suffix(after));
            return Some(Part::new(head.unwrap_or(text), head.is_none() && text.contains(' '), &mut self.letters));
        }
        let (paradigm, start) = (self.paradigm, self.text.len());
        for (join, conditions) in &paradigm.parts[part] {
            if self.holds(conditions) {
                let whole = self.write(join.as_ref()?, start);
                let part = whole.map(|whole| Part::new(&self.text[start..], whole, &mut self.letters));
                self.text.truncate(start);
                if part.is_some() {
                    return part;
                }
            }
        }
        None
    }

    fn holds(&mut self, conditions: &[Condition]) -> bool {
        conditions.iter().all(|condition| match *condition {
            Condition::Given { part: PREFIX, negated } => self.entry.prefix().is_empty() == negated,
            Condition::Given { part, negated } => self.listed(part).is_some_and(|it| it.text.is_some()) != negated,
            Condition::Ends { part, ref endings, negated } => {
                let text = self.part(part).map(|part| part.text(&self.letters));
                text.is_some_and(|text| endings.iter().any(|ending| ends_with(text, ending))) != negated
            }
            Condition::Word(ref test) => test.holds(&self.entry.profile, &self.features),
        })
    }
}
