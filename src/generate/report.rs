//! What the generator made of a candidate, for people to read.

use super::items::Items;
use super::uses::Use;
use super::{Derivation, Generator, Goal, Request};
use crate::bag::GroundTerm;
use crate::sign::{Category, Phrase, Printer};
use crate::transfer::Candidate;

#[derive(Default)]
pub(crate) struct Report {
    /// The terms that no sign or rule takes as they stand.
    pub unusable: Vec<GroundTerm>,
    /// That of the best wording. It is empty if none uses up the bag.
    pub derivation: Vec<Phrase>,
    /// Every edge, with the terms that it covers.
    pub edges: Vec<(Phrase, Vec<GroundTerm>)>,
}

impl Generator {
    pub fn report(&mut self, candidate: &Candidate, request: Request, printer: &Printer<'_>) -> Report {
        self.begin_sentence();
        let (all, mut report) = (Vec::from_iter(0..candidate.terms.len()), Report::default());
        let Some(mut items) = Items::new(candidate, &all, &self.language.grammar) else { return report };
        let uses = self.uses(&mut items, request, Goal::Whole, false);
        let unusable = items.items.iter().enumerate().filter(|(at, _)| !items.is_usable[*at]);
        report.unusable = unusable.map(|(_, item)| item.term.clone()).collect();

        let best = self.search(&items, &uses, request, Goal::Whole).unwrap_or_default();
        if let Some((cost, best)) = best.first() {
            report.derivation = self.tree(&items, &uses, best, printer);
            report.derivation.iter_mut().take(1).for_each(|root| root.cost = Some(*cost));
        }
        for (cost, derivation) in self.search(&items, &uses, request, Goal::Edges).unwrap_or_default() {
            let phrase = Phrase { cost: Some(cost), ..self.phrase(&items, &uses, &derivation, printer) };
            let mut covered = Vec::new();
            derivation
                .visit(&mut |used| covered.extend(uses[used].items.iter().map(|&it| items.items[it].term.clone())));
            report.edges.push((phrase, covered));
        }
        report
    }

    /// A phrase alone may not yet show its agreement, so each takes its words from the whole.
    fn tree(&mut self, items: &Items<'_>, uses: &[Use], root: &Derivation, printer: &Printer<'_>) -> Vec<Phrase> {
        let whole = self.realise(items, uses, root, 0, true).unwrap_or_default().forms;
        let (mut phrases, mut waiting, mut start) = (Vec::new(), vec![(root, 0)], 0);
        while let Some((derivation, depth)) = waiting.pop() {
            let length = self.realise(items, uses, derivation, 0, true).map_or(0, |wording| wording.forms.len());
            let words: Vec<&str> = whole.iter().skip(start).take(length).map(|form| form.word.text.as_str()).collect();
            phrases.push(Phrase { words: words.join(" "), depth, ..self.phrase(items, uses, derivation, printer) });
            match derivation {
                Derivation::Word { .. } => start += length,
                Derivation::Step { daughters, .. } => waiting.extend(daughters.iter().rev().map(|it| (it, depth + 1))),
            }
        }
        phrases
    }

    fn phrase(&mut self, items: &Items<'_>, uses: &[Use], derivation: &Derivation, printer: &Printer<'_>) -> Phrase {
        let mut category = Category::default();
        let shown = self.top(uses, derivation).is_some_and(|top| self.store.extract(&[top], &mut category));
        let forms = self.realise(items, uses, derivation, 0, true).unwrap_or_default().forms;
        let grammar = &self.language.grammar;
        let source = match derivation {
            Derivation::Word { used } => grammar.schema(uses[*used].schema).place.to_string(),
            Derivation::Step { via, .. } => via.describe(grammar),
        };
        let words = forms.iter().map(|form| form.word.text.as_str()).collect::<Vec<_>>().join(" ");
        Phrase {
            words,
            category: if shown { printer.show(&category, &[]) } else { String::new() },
            source,
            cost: None,
            depth: 0,
        }
    }
}

impl Derivation {
    fn visit(&self, visit: &mut impl FnMut(usize)) {
        match self {
            Self::Word { used } => visit(*used),
            Self::Step { used, daughters, .. } => {
                daughters.iter().for_each(|daughter| daughter.visit(visit));
                used.iter().for_each(|&used| visit(used));
            }
        }
    }
}
