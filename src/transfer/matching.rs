//! Finding a rule's matches in a packed bag, each with the guard under which it holds.

use smallvec::SmallVec;

use super::Vocabulary;
use super::facts::{Cell, Domain, Fact, Facts};
use super::rule::{Filler, General, Head, Name, Pattern, Test};
use crate::bag::{Arg, Note, Term, Value};
use crate::budget::Budget;

pub(super) type Conjunction = SmallVec<[Fact; 4]>;

/// Holds in a derivation that has all the `present` facts, and lacks a fact of each `absent` conjunction.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Guard {
    pub present: Conjunction,
    pub absent: Vec<Conjunction>,
}

impl Guard {
    pub fn holds(&self, has: impl Fn(Fact) -> bool) -> bool {
        let all = |facts: &Conjunction| facts.iter().all(|&fact| has(fact));
        all(&self.present) && !self.absent.iter().any(all)
    }
}

/// One binding of a rule's variables. Its guard leaves out the consumed terms.
pub(super) struct Binding {
    pub consumes: Conjunction,
    pub produces: Vec<Term>,
    pub guard: Guard,
}

/// A backtracking search. Each step calls what follows it once for each way in which it succeeds.
pub(super) struct Matcher<'f, 'a> {
    facts: &'f Facts<'a>,
    vocabulary: Option<&'f dyn Vocabulary>,
    pub budget: Budget,
    variables: SmallVec<[Option<Cell<'a>>; 8]>,
    /// The term chosen for each pattern so far.
    terms: SmallVec<[Fact; 16]>,
    /// The equations assumed so far.
    equations: SmallVec<[Fact; 16]>,
}

type Then<'t, 'f, 'a> = &'t mut dyn FnMut(&mut Matcher<'f, 'a>);

impl<'f, 'a> Matcher<'f, 'a> {
    pub fn new(facts: &'f Facts<'a>, vocabulary: Option<&'f dyn Vocabulary>, budget: Budget) -> Self {
        let (variables, terms, equations) = Default::default();
        Self { facts, vocabulary, budget, variables, terms, equations }
    }

    /// Every binding of a rule. Its fresh indices count from `fresh`.
    pub fn bindings(&mut self, rule: &General, fresh: u32, found: &mut Vec<Binding>) {
        self.variables.clear();
        self.variables.resize(rule.variables, None);
        self.patterns(&rule.patterns, rule.consumed, &mut |matcher| {
            matcher.ground(&rule.grounded, &mut |matcher| {
                // A binding takes far more time and memory than a step of the search.
                if matcher.budget.spend(20).is_ok() {
                    found.extend(matcher.binding(rule, fresh));
                }
            });
        });
    }

    /// Each set of equations under which two terms have the same arguments.
    pub fn coincidences(&mut self, one: Fact, other: Fact) -> Vec<Conjunction> {
        let mut found = Vec::new();
        let (one, other) = (self.facts.cells(one), self.facts.cells(other));
        if one.len() == other.len() {
            self.unify_all(one, other, &mut |matcher| found.push(matcher.equations[..].into()));
        }
        found
    }

    /// Each way to give all of a term's variables a value: the equations, and the term that results.
    pub fn instances(&mut self, term: Fact) -> Vec<(Conjunction, Term)> {
        let facts = self.facts;
        self.variables = facts.cells(term).iter().copied().map(Some).collect();
        let all: Vec<_> = (0..self.variables.len()).collect();
        let mut found = Vec::new();
        self.ground(&all, &mut |matcher| {
            let args = matcher.variables.iter().flatten().map(|&cell| facts.arg(cell)).collect();
            let name = facts.term(term).name.clone();
            found.push((matcher.equations[..].into(), Term { name, args, note: facts.term(term).note.clone() }));
        });
        found
    }

    fn binding(&mut self, rule: &General, fresh: u32) -> Option<Binding> {
        let (terms, equations) = (self.terms.len(), self.equations.len());
        let mut absent = Vec::new();
        for negation in &rule.negations {
            self.patterns(negation, 0, &mut |matcher| {
                let new_terms = matcher.terms[terms..].iter().filter(|term| !matcher.terms[..terms].contains(term));
                absent.push(sorted(new_terms.chain(&matcher.equations[equations..])));
            });
        }
        if absent.iter().any(Conjunction::is_empty) {
            return None;
        }
        let (consumed, tested) = self.terms.split_at(rule.consumed);
        let present = sorted(tested.iter().filter(|term| !consumed.contains(term)).chain(&self.equations));
        Some(Binding {
            consumes: sorted(consumed),
            produces: self.produce(rule, fresh),
            guard: Guard { present, absent },
        })
    }

    fn produce(&self, rule: &General, fresh: u32) -> Vec<Term> {
        let facts = self.facts;
        let fill = |filler: &Filler| match filler {
            Filler::Variable(variable) => {
                self.variables[*variable].map_or(Arg::Value(Value::NONE), |cell| facts.arg(cell))
            }
            Filler::Value(value) => Arg::Value(value.clone()),
            Filler::Fresh(number) => Arg::Value(Value::Index(fresh.saturating_add(*number))),
        };
        let outputs = rule.outputs.iter().map(|output| {
            let rest =
                output.rest.map_or(&[][..], |at| &facts.cells(self.terms[at])[rule.patterns[at].arguments.len()..]);
            let args = output.arguments.iter().map(fill).chain(rest.iter().map(|&cell| facts.arg(cell))).collect();
            let note = self.terms.get(output.note).map(|&term| facts.term(term).note.clone()).unwrap_or_default();
            Term { name: output.name.clone(), args, note: Note { foreign: false, ..note } }
        });
        outputs.collect()
    }

    /// Matches patterns in order, within one piece. The first `consumed` take distinct terms that are not foreign.
    fn patterns(&mut self, patterns: &[Pattern], consumed: usize, then: Then<'_, 'f, 'a>) {
        let Some((pattern, later)) = patterns.split_first() else { return then(self) };
        let facts = self.facts;
        let mut shortlist = pattern.head.only_name().map_or(facts.by_name(), |name| facts.named(name.hash));
        let mut open = None;
        for (position, test) in pattern.arguments.iter().enumerate() {
            let &Test::Variable(variable) = test else { continue };
            match self.variables[variable] {
                Some(Cell::Fixed(&Value::Index(index))) if shortlist.len() > 2 => {
                    shortlist =
                        std::cmp::min_by_key(shortlist, facts.with_argument(index, position), |list| list.len());
                }
                Some(Cell::Open(_)) => open = open.or(Some(variable)),
                _ => {}
            }
        }
        // Trying each value of a variable beats scanning a long list of terms.
        if let Some(variable) = open.filter(|_| shortlist.len() > 8) {
            let cell = self.variables[variable];
            return self.ground(&[variable], &mut |matcher| {
                matcher.patterns(patterns, consumed, &mut |matcher| {
                    let value = std::mem::replace(&mut matcher.variables[variable], cell);
                    then(matcher);
                    matcher.variables[variable] = value;
                });
            });
        }
        for &(_, term) in shortlist {
            if self.budget.spend(1).is_err() {
                return;
            }
            let cells = facts.cells(term);
            let fits =
                cells.len() == pattern.arguments.len() || pattern.is_open && cells.len() > pattern.arguments.len();
            let is_taken = consumed > 0 && (self.terms.contains(&term) || facts.term(term).note.foreign);
            let is_near =
                self.terms.first().is_none_or(|&first| facts.term(first).note.piece == facts.term(term).note.piece);
            if fits && !is_taken && is_near && self.accepts(&pattern.head, term) {
                self.terms.push(term);
                self.arguments(&pattern.arguments, cells, &mut |matcher| {
                    matcher.patterns(later, consumed.saturating_sub(1), then);
                });
                self.terms.pop();
            }
        }
    }

    fn accepts(&self, head: &Head, term: Fact) -> bool {
        let (name, hash) = (&self.facts.term(term).name, self.facts.hashes[term as usize]);
        head.bits & Name::bits(hash) == Name::bits(hash)
            && head.names.iter().any(|it| it.hash == hash && it.text == *name)
            || self.vocabulary.is_some_and(|vocabulary| head.sorts.iter().any(|sort| vocabulary.is_a(name, sort)))
    }

    fn arguments(&mut self, tests: &[Test], cells: &[Cell<'a>], then: Then<'_, 'f, 'a>) {
        let (Some((test, tests)), Some((&cell, cells))) = (tests.split_first(), cells.split_first()) else {
            return then(self);
        };
        let then = &mut |matcher: &mut Self| matcher.arguments(tests, cells, then);
        match *test {
            Test::Any => then(self),
            Test::OneOf(ref values) => values.iter().for_each(|value| self.equate(cell, value, then)),
            Test::Variable(variable) => match self.variables[variable] {
                Some(bound) => self.unify(bound, cell, then),
                None => {
                    self.variables[variable] = Some(cell);
                    then(self);
                    self.variables[variable] = None;
                }
            },
        }
    }

    fn unify_all(&mut self, one: &[Cell<'a>], other: &[Cell<'a>], then: Then<'_, 'f, 'a>) {
        match one.split_first().zip(other.split_first()) {
            Some(((&first, one), (&second, other))) => {
                self.unify(first, second, &mut |matcher| matcher.unify_all(one, other, then));
            }
            None => then(self),
        }
    }

    fn unify(&mut self, one: Cell<'a>, other: Cell<'a>, then: Then<'_, 'f, 'a>) {
        match (one, other) {
            (Cell::Fixed(value), cell) | (cell, Cell::Fixed(value)) => self.equate(cell, value, then),
            _ if one == other => then(self),
            (Cell::Open(domain), _) => {
                for equation in domain.equations() {
                    let value = self.facts.equation(equation).1;
                    self.assume(domain, equation, &mut |matcher| matcher.equate(other, value, then));
                }
            }
        }
    }

    fn equate(&mut self, cell: Cell, value: &Value, then: Then<'_, 'f, 'a>) {
        match cell {
            Cell::Fixed(fixed) if fixed == value => then(self),
            Cell::Fixed(_) => {}
            Cell::Open(domain) => {
                if let Some(equation) = self.facts.binding(domain, value) {
                    self.assume(domain, equation, then);
                }
            }
        }
    }

    /// Goes on with one more equation, unless its variable already has another value.
    fn assume(&mut self, domain: Domain, equation: Fact, then: Then<'_, 'f, 'a>) {
        if self.budget.spend(1).is_err() {
            return;
        }
        match self.equations.iter().find(|assumed| domain.equations().contains(assumed)) {
            Some(&assumed) if assumed == equation => then(self),
            Some(_) => {}
            None => {
                self.equations.push(equation);
                then(self);
                self.equations.pop();
            }
        }
    }

    /// Goes on with each combination of values for these variables.
    fn ground(&mut self, variables: &[usize], then: Then<'_, 'f, 'a>) {
        let Some((&variable, later)) = variables.split_first() else { return then(self) };
        let Some(Cell::Open(domain)) = self.variables[variable] else { return self.ground(later, then) };
        for equation in domain.equations() {
            self.variables[variable] = Some(Cell::Fixed(self.facts.equation(equation).1));
            self.assume(domain, equation, &mut |matcher| matcher.ground(later, then));
        }
        self.variables[variable] = Some(Cell::Open(domain));
    }
}

fn sorted<'a>(facts: impl IntoIterator<Item = &'a Fact>) -> Conjunction {
    let mut facts: Conjunction = facts.into_iter().copied().collect();
    facts.sort_unstable();
    facts.dedup();
    facts
}
