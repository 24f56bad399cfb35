//! From entries to rules, one for each direction and choice of predicates.

use smallvec::{SmallVec, smallvec};

use super::words::{Language, Meanings, Mistake, split_part, values};
use super::{Arrow, Entry, Side, Word, Written};
use crate::Symbol;
use crate::bag::Value;
use crate::transfer::rule::{Body, Filler, General, Head, Name, Output, Pattern, Test};

/// Matching recurses over a rule's terms and arguments, so their number is bounded.
const MOST_TERMS: usize = 64;
const MOST_ARGUMENTS: usize = 256;
const MOST_CHOICES: usize = 32;

/// An entry's rules, each with the side that is its source.
pub(in crate::transfer) type Compiled = SmallVec<[(usize, Body); 2]>;

pub(in crate::transfer) struct Compiler<'a> {
    pub languages: &'a [Language; 2],
}

impl Compiler<'_> {
    pub fn plain(&self, left: &Word, arrow: Arrow, right: &Word) -> Result<Compiled, Mistake> {
        let meanings = [self.languages[0].meanings(left)?, self.languages[1].meanings(right)?];
        let mut compiled = Compiled::new();
        for pair in pairs([left, right], &meanings)? {
            for source in arrow.sources() {
                compiled.push((source, Body::Rename(pair[source].clone(), pair[1 - source].clone())));
            }
        }
        Ok(compiled)
    }

    pub fn entry(&self, entry: &Entry) -> Result<Compiled, Mistake> {
        let Some(arrow) = Arrow::new(&entry.arrow.text) else {
            let error = entry.arrow.place().error(format!("expected an arrow, not `{}`", entry.arrow.text));
            return Err(error
                .hint("join the sides with `<->`, `->` or `<-`, and quote a word that holds spaces")
                .into());
        };
        let [left, right] = &entry.sides;
        if let (Some(left), Some(right)) = (word_alone(left), word_alone(right)) {
            return self.plain(left, arrow, right);
        }
        let all = || entry.sides.iter().flat_map(|side| side.terms.iter().chain(side.tests()));
        if all().count() > MOST_TERMS || all().map(|term| term.arguments.len()).sum::<usize>() > MOST_ARGUMENTS {
            let hint = format!("an entry may have {MOST_TERMS} terms and {MOST_ARGUMENTS} arguments");
            return Err(entry.arrow.place().error("this entry is too long").hint(hint).into());
        }
        let mut compiled = Compiled::new();
        for choice in self.choices(entry)? {
            let names = choice.split_at(left.terms.len());
            for source in arrow.sources() {
                let names = if source == 0 { [names.0, names.1] } else { [names.1, names.0] };
                let general = self.rule(entry, source, names)?;
                compiled.push((source, Body::General(Box::new(general))));
            }
        }
        Ok(compiled)
    }

    /// Each way to give every term of both sides one predicate. Stems with the same own index agree in their
    /// part of speech where they can.
    fn choices(&self, entry: &Entry) -> Result<Vec<Vec<Symbol>>, Mistake> {
        let mut terms = Vec::new();
        for (side, language) in entry.sides.iter().zip(self.languages) {
            for term in &side.terms {
                terms.push((term, language.term_meanings(term)?));
            }
        }
        let own = |number: usize| terms[number].0.arguments.first().map(|word| &word.text);
        let left_count = entry.sides[0].terms.len();
        let mut choices = vec![Vec::with_capacity(terms.len())];
        for (number, (term, meanings)) in terms.iter().enumerate() {
            if let [only] = &meanings[..] {
                choices.iter_mut().for_each(|choice| choice.push(only.clone()));
            } else {
                choices =
                    choices.iter().flat_map(|choice| meanings.iter().map(|name| extended(choice, name))).collect();
            }
            if choices.len() == 1 {
                continue;
            }
            for partner in (0..left_count).filter(|&partner| number >= left_count && own(partner) == own(number)) {
                let agrees = |choice: &Vec<Symbol>| same_part(&choice[partner], &choice[number]);
                if choices.iter().any(agrees) {
                    choices.retain(agrees);
                }
            }
            if choices.len() > MOST_CHOICES {
                let error = term.name.place().error("the words of this entry have too many parts of speech");
                return Err(error.hint(format!("add suffixes, as in `{}`", meanings[0])).into());
            }
        }
        Ok(choices)
    }

    fn rule(&self, entry: &Entry, source: usize, names: [&[Symbol]; 2]) -> Result<General, Mistake> {
        let (side, language) = (&entry.sides[source], &self.languages[source]);
        if side.terms.is_empty() && side.tests().next().is_none() {
            let error = entry.arrow.place().error("an entry that consumes nothing must have a condition");
            return Err(error.hint("add one after `true #`, or point the arrow at the empty side only").into());
        }
        let mut variables = Variables::default();
        let mut rule = General { consumed: side.terms.len(), ..General::default() };
        for (term, name) in side.terms.iter().zip(names[0]) {
            let head = Head::new(smallvec![Name::new(name.clone())], Vec::new());
            rule.patterns.push(variables.pattern(term, head));
        }
        let consumed_variables = variables.0.len();
        rule.patterns.extend(variables.conditions(&side.conditions, language)?);
        let bound = variables.0.len();
        rule.variables = bound;
        for negation in &side.negations {
            rule.negations.push(variables.conditions(negation, language)?);
            rule.variables = rule.variables.max(variables.0.len());
            variables.0.truncate(bound);
        }
        let mut rests = (0..side.terms.len()).filter(|&number| side.terms[number].is_open);
        let mut last_rest = None;
        for (term, name) in entry.sides[1 - source].terms.iter().zip(names[1]) {
            if term.is_open {
                last_rest = rests.next().or(last_rest);
            }
            if term.is_open && last_rest.is_none() {
                let error = term.name.place().error(format!("`{}` has no arguments to take over", term.name.plain()));
                return Err(error.hint("write its arguments, or end a term of the other side with `..`").into());
            }
            let arguments = variables.fillers(term, bound);
            let note = lender(&rule, arguments.first(), language);
            rule.outputs.push(Output { name: name.clone(), arguments, rest: last_rest.filter(|_| term.is_open), note });
        }
        rule.fresh = (variables.0.len() - bound) as u32;

        let is_symmetric = (0..names[0].len()).any(|number| names[0][..number].contains(&names[0][number]));
        let is_output =
            |&variable: &usize| rule.outputs.iter().any(|out| out.arguments.contains(&Filler::Variable(variable)));
        rule.grounded = (if is_symmetric { 0 } else { consumed_variables }..bound).filter(is_output).collect();
        let needed = rule.patterns.iter().filter_map(|pattern| pattern.head.only_name());
        rule.needs = needed.fold(0, |bits, name| bits | Name::bits(name.hash));
        rule.needs |= rule.patterns.iter().fold(0, |bits, pattern| bits | pattern.atom_bits());
        let constants = rule.outputs.iter().flat_map(|output| &output.arguments).filter_map(|filler| match filler {
            Filler::Value(value) => value.index(),
            _ => None,
        });
        rule.free_index = constants.max().map_or(0, |index| index + 1);
        rule.stems = names[0].iter().filter(|name| language.is_stem(name)).count();
        let mut tested = rule.patterns[rule.consumed..].iter().flat_map(|pattern| &pattern.head.names);
        rule.is_collocation = tested.any(|name| language.is_stem(&name.text));
        Ok(rule)
    }
}

/// The names of a rule's variables, numbered as they first appear.
#[derive(Default)]
struct Variables<'a>(Vec<&'a str>);

impl<'a> Variables<'a> {
    fn number(&mut self, name: &'a str) -> usize {
        self.0.iter().position(|&known| known == name).unwrap_or_else(|| {
            self.0.push(name);
            self.0.len() - 1
        })
    }

    fn pattern(&mut self, term: &'a Written, head: Head) -> Pattern {
        let test = |word: &'a Word| match &*word.text {
            "_" => Test::Any,
            name if word.is_variable() => Test::Variable(self.number(name)),
            _ => Test::OneOf(values(word)),
        };
        Pattern { head, arguments: term.arguments.iter().map(test).collect(), is_open: term.is_open }
    }

    /// Patterns in an order that matches quickly: those that continue from a bound variable come first.
    fn conditions(&mut self, tests: &'a [Written], language: &Language) -> Result<Vec<Pattern>, Mistake> {
        let mut waiting: Vec<_> = tests.iter().collect();
        let mut patterns = Vec::new();
        loop {
            let is_bound = |word: &Word| self.0.contains(&&*word.text);
            let effort = |test: &Written| {
                (!test.arguments.first().is_some_and(is_bound), !test.arguments.iter().any(is_bound), test.is_sort)
            };
            let Some(next) = (0..waiting.len()).min_by_key(|&number| effort(waiting[number])) else {
                return Ok(patterns);
            };
            let test = waiting.remove(next);
            patterns.push(self.pattern(test, language.head(test)?));
        }
    }

    fn fillers(&mut self, term: &'a Written, bound: usize) -> Vec<Filler> {
        let filler = |(position, word): (usize, &'a Word)| match &*word.text {
            "_" if position == 0 => {
                self.0.push("_");
                Filler::Fresh((self.0.len() - 1 - bound) as u32)
            }
            "_" => Filler::Value(Value::NONE),
            name if word.is_variable() => match self.number(name) {
                number if number < bound => Filler::Variable(number),
                number => Filler::Fresh((number - bound) as u32),
            },
            _ => Filler::Value(values(word).into_iter().next().unwrap_or(Value::NONE)),
        };
        term.arguments.iter().enumerate().map(filler).collect()
    }
}

/// The pattern that lends an output its note: one with the same own index, a consumed stem if there is one.
fn lender(rule: &General, own: Option<&Filler>, language: &Language) -> usize {
    let Some(&Filler::Variable(own)) = own else { return 0 };
    let owners =
        (0..rule.patterns.len()).filter(|&at| rule.patterns[at].arguments.first() == Some(&Test::Variable(own)));
    let is_shared = |at: usize| rule.patterns[at].head.only_name().is_some_and(|name| !language.is_stem(&name.text));
    owners.min_by_key(|&at| (at >= rule.consumed, is_shared(at))).unwrap_or(0)
}

/// The predicates that two words alone pair: one pair for each part of speech that they share.
fn pairs<'m>(words: [&Word; 2], meanings: &'m [Meanings; 2]) -> Result<SmallVec<[[&'m Symbol; 2]; 2]>, Mistake> {
    let all = || meanings[0].iter().flat_map(|left| meanings[1].iter().map(move |right| [left, right]));
    let shared: SmallVec<_> = all().filter(|[left, right]| same_part(left, right)).collect();
    if !shared.is_empty() {
        return Ok(shared);
    }
    // A predicate written in full, as every shared term is, may pair with another part of speech.
    let is_full = |side: usize, name: &Symbol| words[side].plain() == name.as_str();
    let is_clear = |side: usize, name: &Symbol, other: &Symbol| {
        is_full(side, name) || meanings[side].len() == 1 && split_part(other).is_none()
    };
    if let Some(pair) = all().find(|[left, right]| is_clear(0, left, right) && is_clear(1, right, left)) {
        return Ok(smallvec![pair]);
    }
    let [left, right] = words.map(Word::plain);
    let error = words[0].place().error(format!("`{left}` and `{right}` share no part of speech"));
    let [left, right] = [0, 1].map(|side| meanings[side].join("`, `"));
    Err(error.hint(format!("they can be `{left}` and `{right}`; to pair two of these, write both in full")).into())
}

fn same_part(left: &str, right: &str) -> bool {
    split_part(left).zip(split_part(right)).is_some_and(|(left, right)| left.1 == right.1)
}

fn word_alone(side: &Side) -> Option<&Word> {
    match &side.terms[..] {
        [term] if term.is_open && term.arguments.is_empty() && side.tests().next().is_none() => Some(&term.name),
        _ => None,
    }
}

fn extended(choice: &[Symbol], name: &Symbol) -> Vec<Symbol> {
    choice.iter().chain([name]).cloned().collect()
}
