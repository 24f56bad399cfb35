//! Paradigms, as compiled from their statements.

use super::Morphology;
use crate::Symbol;
use crate::diagnostic::Diagnostic;
use crate::grammar::{Attributes, Grammar, Mode, Test};
use crate::notation::{Rule, Tree};
use crate::sign::Features;

const MAX_STATEMENTS: usize = 5_000;

#[derive(Debug, Default)]
pub(super) struct Paradigm {
    pub name: Symbol,
    /// The parts that unlabelled forms fill.
    pub given: Vec<usize>,
    /// The definitions of each part.
    pub parts: Vec<Vec<(Option<Join>, Vec<Condition>)>>,
    pub rows: Vec<Row>,
    pub assumptions: Vec<(Features, Vec<Condition>)>,
    /// The change that each part undergoes in a word that is `like` another.
    pub inherited: Vec<(usize, usize)>,
    pub inflects_first: bool,
    /// Every part that it defines, uses or is given.
    pub known_parts: Vec<usize>,
}

/// The cells of one `form` statement.
#[derive(Debug)]
pub(super) struct Row {
    pub cells: Vec<(Features, Option<Join>)>,
    pub first_cell: u16,
    pub conditions: Vec<Condition>,
    pub parse_cost: Option<i32>,
    pub generated: bool,
}

pub(super) type Join = Vec<Piece>;

#[derive(Debug)]
pub(super) enum Piece {
    Text(Symbol),
    Part(usize),
    Changed(usize, Join),
}

#[derive(Debug)]
pub(super) enum Condition {
    Given { part: usize, negated: bool },
    Ends { part: usize, endings: Vec<Symbol>, negated: bool },
    Word(Test),
}

impl Row {
    pub fn numbers(&self) -> impl Iterator<Item = u16> {
        (0..self.cells.len()).map(|at| self.first_cell.wrapping_add(at as u16))
    }
}

impl Paradigm {
    pub fn named(name: &str) -> Self {
        Self { name: name.into(), ..Self::default() }
    }
}

impl Morphology {
    pub(super) fn read_paradigms(
        &mut self,
        grammar: &Grammar,
        statements: &[Tree<'_>],
        diagnostics: &mut Vec<Diagnostic>,
    ) {
        let paradigms: Vec<&Tree<'_>> = statements.iter().filter(|it| it.rule == Rule::paradigm).collect();
        self.parts = vec!["lemma".into(), "prefix".into()];
        for name in paradigms.iter().flat_map(|paradigm| paradigm.children).flat_map(declared_parts) {
            if !self.parts.iter().any(|part| part == name.text) {
                self.parts.push(name.text.into());
            }
        }
        for (number, tree) in paradigms.iter().enumerate() {
            if self.paradigm_named(tree.first()).is_ok_and(|first| first != number) {
                let error = tree.first().error(format!("the paradigm `{}` is declared twice", tree.first().text));
                diagnostics.push(error.hint("join them, or rename one and `include` it"));
            }
            let mut paradigm = Paradigm::named(tree.first().text);
            paradigm.parts.resize_with(self.parts.len(), Vec::new);
            let mut waiting: Vec<&Tree<'_>> = tree.children[1..].iter().rev().collect();
            for count in 0.. {
                let Some(statement) = waiting.pop() else { break };
                if count == MAX_STATEMENTS {
                    diagnostics.push(tree.first().error("this paradigm is too big").hint("it cannot include itself"));
                    break;
                }
                let read = if statement.rule == Rule::include {
                    statement.first().children.iter().rev().try_for_each(|name| {
                        self.paradigm_named(name)
                            .map(|other| waiting.extend(paradigms[other].children[1..].iter().rev()))
                    })
                } else {
                    self.read_statement(grammar, statements, statement, &mut paradigm)
                };
                // An included statement is read more than once.
                let is_new = |error: &Diagnostic| {
                    !diagnostics.iter().any(|old| old.place.span == error.place.span && old.message == error.message)
                };
                let error = read.err().filter(is_new);
                diagnostics.extend(error);
            }
            self.paradigms[number] = paradigm;
        }
    }

    fn read_statement(
        &self,
        grammar: &Grammar,
        all: &[Tree<'_>],
        statement: &Tree<'_>,
        paradigm: &mut Paradigm,
    ) -> Result<(), Diagnostic> {
        let conditions = statement.all(Rule::condition).map(|condition| self.condition(grammar, condition));
        let conditions = conditions.collect::<Result<Vec<_>, _>>()?;
        let declared =
            declared_parts(statement).iter().map(|name| self.part_named(name)).collect::<Result<Vec<_>, _>>()?;
        paradigm.known_parts.extend(&declared);
        match statement.rule {
            Rule::given => paradigm.given.extend(declared),
            Rule::part => paradigm.parts[declared[0]].push((self.join(statement.get(Rule::join))?, conditions)),
            Rule::assume => paradigm.assumptions.push((grammar.label(statement.first())?, conditions)),
            Rule::inherit => {
                paradigm.inherited.push((self.part_named(statement.first())?, self.change_named(statement.last())?))
            }
            Rule::inflect => paradigm.inflects_first = statement.first().text == "first",
            _ => {
                let attributes = Attributes::new(statement)?;
                let (parse_cost, generated) = (attributes.cost(Mode::Parse), attributes.cost(Mode::Generate).is_some());
                let first_cell =
                    paradigm.rows.last().map_or(0, |last| last.first_cell.wrapping_add(last.cells.len() as u16));
                paradigm.rows.push(Row {
                    first_cell,
                    cells: self.cells(grammar, all, statement)?,
                    conditions,
                    parse_cost,
                    generated,
                });
            }
        }
        Ok(())
    }

    fn cells(
        &self,
        grammar: &Grammar,
        all: &[Tree<'_>],
        form: &Tree<'_>,
    ) -> Result<Vec<(Features, Option<Join>)>, Diagnostic> {
        let shared = form.find(Rule::label).map(|label| grammar.label(label)).transpose()?.unwrap_or_default();
        let rows = all.iter().filter(|statement| statement.rule == Rule::row);
        let columns = match form.find(Rule::name) {
            None => vec![Features::default()],
            Some(name) => {
                let unknown = || name.unknown("row", rows.clone().map(|row| row.first().text), "declare it with `row`");
                let row = rows.clone().find(|row| row.first().text == name.text).ok_or_else(unknown)?;
                row.all(Rule::label).map(|label| grammar.label(label)).collect::<Result<_, _>>()?
            }
        };
        if columns.len() != form.all(Rule::join).count() {
            return Err(form
                .error(format!("this row needs {} forms", columns.len()))
                .hint("write `-` for an absent one"));
        }
        let cell = |(column, join)| Ok((shared.overridden(column), self.join(join)?));
        columns.iter().zip(form.all(Rule::join)).map(cell).collect()
    }

    fn join(&self, join: &Tree<'_>) -> Result<Option<Join>, Diagnostic> {
        let piece = |piece: &Tree<'_>| match piece.rule {
            Rule::string => Ok(Piece::Text(piece.unquoted().into())),
            Rule::changed => {
                Ok(Piece::Changed(self.change_named(piece.first())?, self.join(piece.last())?.unwrap_or_default()))
            }
            _ => self.part_named(piece).map(Piece::Part),
        };
        if join.has(Rule::absent) {
            Ok(None)
        } else {
            join.children.iter().map(piece).collect::<Result<_, _>>().map(Some)
        }
    }

    fn condition(&self, grammar: &Grammar, condition: &Tree<'_>) -> Result<Condition, Diagnostic> {
        let Some(name) = condition.find(Rule::name) else { return grammar.test(condition).map(Condition::Word) };
        let (part, negated) = (self.part_named(name)?, condition.has(Rule::keyword_not));
        let endings: Vec<Symbol> = condition.all(Rule::string).map(|ending| ending.unquoted().into()).collect();
        Ok(if endings.is_empty() {
            Condition::Given { part, negated }
        } else {
            Condition::Ends { part, endings, negated }
        })
    }
}

/// The parts that a statement defines, or expects an entry to give.
fn declared_parts<'t>(statement: &'t Tree<'t>) -> Vec<&'t Tree<'t>> {
    let own = match statement.rule {
        Rule::given => statement.first().children,
        Rule::part => &statement.children[..1],
        _ => &[],
    };
    let tested = statement.all(Rule::condition).filter(|condition| condition.has(Rule::keyword_given));
    own.iter().chain(tested.map(Tree::last)).collect()
}
