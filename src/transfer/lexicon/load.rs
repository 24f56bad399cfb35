//! From files to a lexicon: compiling, withdrawing and indexing its entries.

use std::sync::Arc;

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Entry, Example, File, Index, Lexicon};
use crate::Symbol;
use crate::diagnostic::{Diagnostic, Place, Source};
use crate::transfer::notation::{self, Attributes, Compiled, Compiler, Language, Mistake, Statement, Templates};
use crate::transfer::rule::{Body, Filler, Name, Rule};
use crate::transfer::{Direction, RuleId, Vocabulary};

/// How many missing words get a search for a similar one.
const MOST_SEARCHES: usize = 20;

type Loaded = Result<(Attributes, Compiled), Mistake>;

impl Lexicon {
    /// Reads `.entries` files, from the lowest layer up. An entry with a mistake is reported and skipped. The files
    /// of `mirrored` name the right language first.
    pub fn load(
        files: &[Arc<Source>],
        mirrored: &[Arc<Source>],
        languages: [Arc<dyn Vocabulary>; 2],
    ) -> (Self, Vec<Diagnostic>) {
        let mut all: Vec<_> =
            files.iter().map(|file| (file, false)).chain(mirrored.iter().map(|file| (file, true))).collect();
        all.sort_by_key(|(file, _)| file.layer);
        Self::read(&all, languages.map(|known| Language { vocabulary: Some(known), ..Language::default() }))
    }

    /// Reads bare rules, whose names mean themselves and under which every term may pass through.
    pub fn bare(file: &Arc<Source>) -> (Self, Vec<Diagnostic>) {
        Self::read(&[(file, false)], Default::default())
    }

    fn read(files: &[(&Arc<Source>, bool)], languages: [Language; 2]) -> (Self, Vec<Diagnostic>) {
        let (statements, diagnostics): (Vec<_>, Vec<_>) =
            files.par_iter().map(|&(file, is_mirrored)| notation::read(file, is_mirrored)).unzip();
        let mut diagnostics = diagnostics.concat();
        let mut lexicon = Self { languages, ..Self::default() };
        let mut templates = Templates::default();
        for statement in statements.iter().flatten() {
            match statement {
                Statement::Template(template) => diagnostics.extend(templates.define(template).err()),
                Statement::Sorts(lower, upper) => {
                    for (language, upper) in (0..2).flat_map(|side| upper.iter().map(move |upper| (side, upper))) {
                        let below = lexicon.languages[language].below.entry(upper.plain().into()).or_default();
                        below.extend(lower.iter().map(|word| Symbol::from(word.plain())));
                    }
                }
                _ => {}
            }
        }
        let compiler = Compiler { languages: &lexicon.languages };
        let loaded: Vec<_> = statements.par_iter().map(|file| compile(file, &compiler, &templates)).collect();
        let count = loaded.iter().map(Vec::len).sum();
        lexicon.entries.reserve(count);
        lexicon.indexes.iter_mut().for_each(|index| index.rules.reserve(count));
        let mut withdrawals = Vec::new();
        let mut searches = 0..MOST_SEARCHES;
        for (&(source, _), loaded) in files.iter().zip(loaded) {
            let is_fallback = source.path.rsplit(['/', '\\']).next().is_some_and(|name| name.starts_with("fallback."));
            lexicon.files.push(File { source: Arc::clone(source), is_fallback });
            for entry in loaded {
                match entry {
                    Ok((attributes, rules)) if attributes.withdraws => {
                        withdrawals.push((Place::new(source, attributes.span), rules));
                    }
                    Ok((attributes, rules)) => lexicon.add(attributes, rules),
                    Err(mistake) => diagnostics.extend(mistake.into_diagnostic(|| searches.next().is_some())),
                }
            }
        }
        lexicon.withdraw(&withdrawals, &mut diagnostics);
        if lexicon.languages[0].vocabulary.is_some() {
            lexicon.drop_repeats(&mut diagnostics);
        }
        lexicon.indexes.iter_mut().for_each(Index::anchor);
        diagnostics.sort_by(|a, b| {
            (&a.place.source.path, a.place.span.start).cmp(&(&b.place.source.path, b.place.span.start))
        });
        diagnostics.dedup_by(|a, b| a.place.span == b.place.span && a.message == b.message);
        (lexicon, diagnostics)
    }

    fn add(&mut self, attributes: Attributes, rules: Compiled) {
        let id = RuleId(self.entries.len() as u32);
        for sentences in attributes.examples {
            let works = |direction: &Direction| rules.iter().any(|(source, _)| *source == direction.source());
            let directions = [Direction::Forward, Direction::Backward].into_iter().filter(works).collect();
            self.examples.push(Example { rule: id, sentences, directions, domains: attributes.domains.clone() });
        }
        self.entries.push(Entry {
            file: self.files.len() - 1,
            span: attributes.span,
            domains: attributes.domains.into(),
        });
        for (source, body) in rules {
            self.indexes[source].rules.push(Rule { id, cost: attributes.costs[source], body });
        }
    }

    fn withdraw(&mut self, withdrawals: &[(Place, Compiled)], diagnostics: &mut Vec<Diagnostic>) {
        if withdrawals.is_empty() {
            return;
        }
        let mut wanted: FxHashMap<(usize, &Body), Vec<usize>> = FxHashMap::default();
        for (number, (_, rules)) in withdrawals.iter().enumerate() {
            rules.iter().for_each(|(source, body)| wanted.entry((*source, body)).or_default().push(number));
        }
        let mut used = vec![false; withdrawals.len()];
        for (source, index) in self.indexes.iter_mut().enumerate() {
            index.rules.retain(|rule| {
                let file = &self.files[self.entries[rule.id.0 as usize].file];
                let numbers = wanted.get(&(source, &rule.body)).into_iter().flatten();
                let above =
                    numbers.filter(|&&at| file.is_fallback || withdrawals[at].0.source.layer > file.source.layer);
                above.map(|&at| used[at] = true).count() == 0
            });
        }
        for ((place, _), _) in withdrawals.iter().zip(used).filter(|(_, used)| !used) {
            let warning = place.warning("no layer beneath has this entry");
            diagnostics.push(warning.hint("write it with the same terms and conditions as the entry to withdraw"));
        }
    }

    /// Keeps only the best placed of rules that say the same, so that the generator does no work twice.
    fn drop_repeats(&mut self, diagnostics: &mut Vec<Diagnostic>) {
        let mut is_useful = vec![false; self.entries.len()];
        let mut repeats = Vec::new();
        for source in 0..2 {
            let rules = &self.indexes[source].rules;
            let mut best = FxHashMap::with_capacity_and_hasher(rules.len(), Default::default());
            let mut dropped = FxHashSet::default();
            for (number, rule) in rules.iter().enumerate() {
                let kept = best.entry((&rule.body, &self.entries[rule.id.0 as usize].domains)).or_insert(number);
                if *kept == number {
                    is_useful[rule.id.0 as usize] = true;
                    continue;
                }
                let earlier = rules[*kept].id;
                let order = self.tier(rule.id, &[]).cmp(&self.tier(earlier, &[]));
                dropped.insert(if order.is_gt() { std::mem::replace(kept, number) } else { number });
                if order.is_eq() {
                    repeats.push((rule.id, earlier));
                }
            }
            let mut numbers = 0..;
            self.indexes[source].rules.retain(|_| numbers.next().is_some_and(|number| !dropped.contains(&number)));
        }
        // A template may well repeat part of another entry, so only whole statements count.
        let useful = self.entries.iter().zip(is_useful).filter(|(_, is_useful)| *is_useful && !repeats.is_empty());
        let mut seen: FxHashSet<_> = useful.map(|(entry, _)| (entry.file, entry.span.start)).collect();
        for (repeat, earlier) in repeats {
            let entry = &self.entries[repeat.0 as usize];
            if !self.files[entry.file].is_fallback && seen.insert((entry.file, entry.span.start)) {
                let hint = format!("remove it, or the one in {}", self.place(earlier).source.path);
                diagnostics.push(self.place(repeat).warning("this entry repeats an earlier one").hint(hint));
            }
        }
    }
}

fn compile<'a>(statements: &[Statement<'a>], compiler: &Compiler, templates: &Templates<'a>) -> Vec<Loaded> {
    let mut loaded = Vec::with_capacity(statements.len());
    for statement in statements {
        match statement {
            Statement::Plain(left, arrow, right) => {
                let attributes = Attributes {
                    span: left.span.start.min(right.span.start)..left.span.end.max(right.span.end) + 1,
                    ..Attributes::default()
                };
                loaded.push(compiler.plain(left, *arrow, right).map(|rules| (attributes, rules)));
            }
            Statement::Entry(entry) => {
                let compiled = compiler.entry(entry);
                loaded
                    .extend(compiled.is_ok().then(|| entry.lone_index()).flatten().map(|warning| Err(warning.into())));
                loaded.push(compiled.map(|rules| (entry.attributes.clone(), rules)));
            }
            Statement::Call(call) => match templates.expand(call) {
                Ok(entries) => {
                    loaded.extend(
                        entries.into_iter().map(|entry| compiler.entry(&entry).map(|rules| (entry.attributes, rules))),
                    );
                }
                Err(error) => loaded.push(Err(error.into())),
            },
            Statement::Template(_) | Statement::Sorts(..) => {}
        }
    }
    loaded
}

impl Index {
    /// Lists each rule under the rarest name that it needs, so that an idiom costs nothing until its noun appears.
    fn anchor(&mut self) {
        let mut uses: FxHashMap<u64, usize> = FxHashMap::default();
        for general in self.rules.iter().filter_map(Rule::general) {
            for name in general.patterns.iter().filter_map(|pattern| pattern.head.only_name()) {
                *uses.entry(name.hash).or_default() += 1;
            }
            for filler in general.outputs.iter().flat_map(|output| &output.arguments) {
                if let Filler::Value(value) = filler {
                    self.free_index = self.free_index.max(value.index().map_or(0, |index| index + 1));
                }
            }
        }
        self.by_name.reserve(self.rules.len());
        for (number, rule) in self.rules.iter().enumerate() {
            let anchor = match &rule.body {
                Body::Rename(name, _) => Some(Name::hash(name)),
                Body::General(general) => {
                    let names = general.patterns.iter().filter_map(|pattern| pattern.head.only_name());
                    names.map(|name| name.hash).min_by_key(|hash| uses.get(hash))
                }
            };
            match anchor {
                Some(hash) => self.by_name.entry(hash).or_default().push(number as u32),
                None => self.unanchored.push(number as u32),
            }
        }
    }
}
