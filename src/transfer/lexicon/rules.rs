//! From statements to the rules that are in force, without those that are withdrawn or repeated.

use rustc_hash::{FxHashMap, FxHashSet};

use super::index::triggers;
use super::{Example, Lexicon};
use crate::diagnostic::Diagnostic;
use crate::transfer::notation::{Attributes, Compiled, Compiler, Mistake, Reader, Statement};
use crate::transfer::rule::{Body, Rule};
use crate::transfer::{Direction, RuleId};

/// A statement, or one of the entries that a call stands for.
pub(super) struct Entry {
    id: RuleId,
    attributes: Attributes,
    rules: Compiled,
}

/// Rules of one direction in file order, with all that could withdraw or repeat them.
#[derive(Default)]
pub(super) struct Rivals {
    rules: Vec<Rule>,
    withdrawals: Vec<Rule>,
}

#[derive(Default)]
pub(super) struct Settled {
    pub rules: Vec<Rule>,
    used_withdrawals: Vec<RuleId>,
    /// The statements that are the first to say something.
    useful: Vec<u32>,
    /// Each rule that says what an earlier one of its tier does, with that one.
    repeats: Vec<(RuleId, RuleId)>,
}

/// Everything in a lexicon, for the tools.
pub(super) struct Whole {
    pub rules: [Vec<Rule>; 2],
    pub examples: Vec<Example>,
    pub warnings: Vec<Diagnostic>,
}

impl Lexicon {
    /// Reads a statement again and compiles it. Of a call's entries, it takes those whose triggers are wanted.
    pub(super) fn compile(
        &self,
        statement: u32,
        is_wanted: impl Fn([u64; 2]) -> bool,
        mistakes: &mut Vec<Mistake>,
    ) -> Vec<Entry> {
        let (stated, compiler) = (&self.statements[statement as usize], Compiler { languages: &self.languages });
        let file = &self.files[stated.file as usize];
        let mut compiled = Vec::new();
        match Reader::new(&file.source, file.is_mirrored, stated.span.start as usize).next() {
            Some((Statement::Plain(left, arrow, right), _)) => {
                compiled.push((0, Attributes::default(), compiler.plain(&left, arrow, &right)));
            }
            Some((Statement::Entry(entry), _)) => {
                let rules = compiler.entry(&entry);
                compiled.push((0, entry.attributes, rules));
            }
            Some((Statement::Call(call), _)) => {
                let mut numbers = 0..;
                let expanded = self.templates.expand(&call, &mut |instance| {
                    let Some(number) = numbers.next().filter(|_| is_wanted(triggers(instance))) else { return };
                    let mut entry = instance.filled();
                    entry.attributes.examples.extend(call.attributes.examples.iter().filter(|_| number == 0).cloned());
                    let rules = compiler.entry(&entry);
                    compiled.push((number, entry.attributes, rules));
                });
                if let Err(error) = expanded {
                    mistakes.push(error.into());
                    compiled.clear();
                }
            }
            _ => {}
        }
        let entry = |(entry, attributes, rules): (u32, _, Result<_, _>)| {
            let rules = rules.map_err(|mistake| mistakes.push(mistake)).ok()?;
            Some(Entry { id: RuleId { statement, entry }, attributes, rules })
        };
        compiled.into_iter().filter_map(entry).collect()
    }
}

impl Rivals {
    /// Moves here the rules of an entry that have this side as their source.
    pub fn take_from(&mut self, entry: &mut Entry, side: usize) {
        let Entry { id, attributes, rules } = entry;
        let (own, others): (Compiled, _) = std::mem::take(rules).into_iter().partition(|(source, _)| *source == side);
        *rules = others;
        let rule =
            |(_, body)| Rule { id: *id, cost: attributes.costs[side], domains: attributes.domains[..].into(), body };
        if attributes.withdraws { &mut self.withdrawals } else { &mut self.rules }.extend(own.into_iter().map(rule));
    }

    pub fn settle(self, lexicon: &Lexicon) -> Settled {
        let mut settled = Settled { rules: self.rules, ..Settled::default() };
        if !self.withdrawals.is_empty() {
            settled.withdraw(&self.withdrawals, lexicon);
        }
        if lexicon.languages[0].vocabulary.is_some() {
            settled.drop_repeats(lexicon);
        }
        settled
    }
}

impl Settled {
    fn withdraw(&mut self, withdrawals: &[Rule], lexicon: &Lexicon) {
        let mut wanted: FxHashMap<&Body, Vec<RuleId>> = FxHashMap::default();
        withdrawals.iter().for_each(|withdrawal| wanted.entry(&withdrawal.body).or_default().push(withdrawal.id));
        self.rules.retain(|rule| {
            let file = lexicon.file(rule.id);
            let is_above = |id: &&RuleId| file.is_fallback || lexicon.file(**id).source.layer > file.source.layer;
            let before = self.used_withdrawals.len();
            self.used_withdrawals.extend(wanted.get(&rule.body).into_iter().flatten().filter(is_above));
            self.used_withdrawals.len() == before
        });
    }

    /// Keeps only the best placed of rules that say the same, so that the generator does no work twice.
    fn drop_repeats(&mut self, lexicon: &Lexicon) {
        let mut best = FxHashMap::with_capacity_and_hasher(self.rules.len(), Default::default());
        let mut is_kept = vec![true; self.rules.len()];
        for (number, rule) in self.rules.iter().enumerate() {
            let kept = best.entry((&rule.body, &rule.domains)).or_insert(number);
            if *kept == number {
                self.useful.push(rule.id.statement);
                continue;
            }
            let earlier = &self.rules[*kept];
            let order = lexicon.tier(rule, &[]).cmp(&lexicon.tier(earlier, &[]));
            is_kept[if order.is_gt() { std::mem::replace(kept, number) } else { number }] = false;
            self.repeats.extend(order.is_eq().then_some((rule.id, earlier.id)));
        }
        let mut is_kept = is_kept.into_iter();
        self.rules.retain(|_| is_kept.next() == Some(true));
    }
}

impl Whole {
    pub fn new(lexicon: &Lexicon) -> Self {
        let (mut rivals, mut examples, mut withdrawals) = (<[Rivals; 2]>::default(), Vec::new(), Vec::new());
        let statements = 0..lexicon.statements.len() as u32;
        for mut entry in statements.flat_map(|statement| lexicon.compile(statement, |_| true, &mut Vec::new())) {
            let Entry { id, attributes, rules } = &mut entry;
            withdrawals.extend(attributes.withdraws.then_some(*id));
            for sentences in attributes.examples.drain(..).filter(|_| !attributes.withdraws) {
                let works = |direction: &Direction| rules.iter().any(|(source, _)| *source == direction.source());
                let directions = [Direction::Forward, Direction::Backward].into_iter().filter(works).collect();
                examples.push(Example { rule: *id, sentences, directions, domains: attributes.domains.clone() });
            }
            rivals.iter_mut().enumerate().for_each(|(side, rivals)| rivals.take_from(&mut entry, side));
        }
        let settled = rivals.map(|rivals| rivals.settle(lexicon));
        let mut warnings = idle_withdrawals(lexicon, withdrawals, &settled);
        warnings.extend(repeats(lexicon, &settled));
        Self { rules: settled.map(|settled| settled.rules), examples, warnings }
    }
}

fn idle_withdrawals(lexicon: &Lexicon, mut withdrawals: Vec<RuleId>, settled: &[Settled; 2]) -> Vec<Diagnostic> {
    let used: FxHashSet<&RuleId> = settled.iter().flat_map(|settled| &settled.used_withdrawals).collect();
    withdrawals.retain(|id| !used.contains(id));
    withdrawals.dedup_by_key(|id| id.statement);
    let warn = |id| {
        let warning = lexicon.place(id).warning("no layer beneath has this entry");
        warning.hint("write it with the same terms and conditions as the entry to withdraw")
    };
    withdrawals.into_iter().map(warn).collect()
}

/// A template may well repeat part of another entry, so only whole statements count.
fn repeats(lexicon: &Lexicon, settled: &[Settled; 2]) -> Vec<Diagnostic> {
    let mut seen: FxHashSet<u32> = settled.iter().flat_map(|settled| &settled.useful).copied().collect();
    let warn = |&(repeat, earlier): &(RuleId, RuleId)| {
        let hint = format!("remove it, or the one at {}", lexicon.place(earlier));
        lexicon.place(repeat).warning("this entry repeats an earlier one").hint(hint)
    };
    let repeats = settled.iter().flat_map(|settled| &settled.repeats);
    repeats
        .filter(|(repeat, _)| !lexicon.file(*repeat).is_fallback && seen.insert(repeat.statement))
        .map(warn)
        .collect()
}
