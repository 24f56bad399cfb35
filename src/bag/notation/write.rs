//! Writing a bag so that it reads back the same.

use std::fmt;

use super::fstructure;
use crate::Symbol;
use crate::bag::{Arg, Group, Node, NodeId, Note, Packed, Part, Term, Value};

const LINE_WIDTH: usize = 110;
/// A part nested deeper than this gets a name, which is easier to read and keeps within the reader's limit.
const DEEPEST_INLINE: usize = 6;

pub(super) struct Writer<'a> {
    packed: &'a Packed,
    as_fstructure: bool,
    is_named: Vec<bool>,
    /// The named parts in order of first use, and each one's number.
    queue: Vec<NodeId>,
    numbers: Vec<Option<usize>>,
}

impl<'a> Writer<'a> {
    pub fn new(packed: &'a Packed, as_fstructure: bool) -> Self {
        let forest = &packed.forest;
        let mut uses = vec![0usize; forest.size()];
        uses[forest.root().index()] = 1;
        let (mut depths, mut is_named) = (vec![0; forest.size()], vec![false; forest.size()]);
        for id in forest.ids().rev() {
            let children = if uses[id.index()] > 0 { forest.children(id) } else { &[] };
            let is_or = matches!(forest.node(id), Node::Or(_));
            is_named[id.index()] =
                !children.is_empty() && (uses[id.index()] > 1 || is_or && depths[id.index()] >= DEEPEST_INLINE);
            let depth = if is_named[id.index()] { 0 } else { depths[id.index()] + usize::from(is_or) };
            for child in children {
                uses[child.index()] += 1;
                depths[child.index()] = depth;
            }
        }
        Self { packed, as_fstructure, is_named, queue: Vec::new(), numbers: vec![None; forest.size()] }
    }

    pub fn lines(mut self) -> Vec<String> {
        let mut lines = Vec::new();
        self.statement("", self.packed.forest.root(), &mut lines);
        let mut done = 0;
        while let Some(&node) = self.queue.get(done) {
            done += 1;
            self.statement(&format!("@p{done} = "), node, &mut lines);
        }
        lines
    }

    fn statement(&mut self, head: &str, node: NodeId, lines: &mut Vec<String>) {
        let (pieces, separator) = match self.packed.forest.node(node) {
            Node::Or(_) => (self.alternatives(node), " |"),
            _ => (self.conjuncts(node, true), ","),
        };
        let mut line = head.to_owned();
        for (number, piece) in pieces.iter().enumerate() {
            if number > 0 && line.len() + piece.len() > LINE_WIDTH {
                let indent = if head.is_empty() { "" } else { "    " };
                lines.push(std::mem::replace(&mut line, indent.to_owned()));
            } else if number > 0 {
                line.push(' ');
            }
            line += piece;
            line += if number + 1 < pieces.len() { separator } else { "." };
        }
        lines.push(line);
    }

    fn alternatives(&mut self, node: NodeId) -> Vec<String> {
        let alternatives = self.packed.forest.children(node).iter();
        alternatives.map(|&alternative| self.conjuncts(alternative, false).join(", ")).collect()
    }

    /// The items of a conjunction: its terms, equations and cost, with its choices last in an f-structure.
    fn conjuncts(&mut self, top: NodeId, opens_top: bool) -> Vec<String> {
        let packed = self.packed;
        let (mut items, mut terms, mut cost, mut equations) = (Vec::new(), Vec::new(), 0i32, 0);
        let mut stack = vec![top];
        while let Some(node) = stack.pop() {
            match packed.forest.node(node) {
                _ if self.is_named[node.index()] && !(opens_top && node == top) => {
                    let number = *self.numbers[node.index()].get_or_insert_with(|| {
                        self.queue.push(node);
                        self.queue.len()
                    });
                    items.push(format!("@p{number}"));
                }
                Node::And(parts) => stack.extend(parts.iter().rev()),
                Node::Or(_) => items.push(format!("({})", self.alternatives(node).join(" | "))),
                Node::Cost(more) => cost = cost.saturating_add(more),
                Node::Leaf(Part::Group(group)) if self.as_fstructure => terms.extend(&group.terms),
                Node::Leaf(part @ Part::Equation { .. }) if self.as_fstructure => {
                    items.insert(equations, packed.part(part, true));
                    equations += 1;
                }
                Node::Leaf(part) => items.push(packed.part(part, true)),
            }
        }
        items.splice(equations..equations, fstructure::structures(packed, &terms));
        if cost != 0 && !self.as_fstructure {
            items.push(format!("true{{cost {cost}}}"));
        }
        if items.is_empty() {
            items.push("true".into());
        }
        items
    }
}

impl Packed {
    pub(super) fn part(&self, part: &Part, is_annotated: bool) -> String {
        let group = match part {
            Part::Equation { variable, value } => return format!("{}={value}", self.arg(&Arg::Variable(*variable))),
            Part::Group(group) => group,
        };
        let annotation = |note, group| if is_annotated { annotation(note, group) } else { String::new() };
        match &group.terms[..] {
            [] => format!("true{}", annotation(None, Some(group))),
            [term] => self.term(term) + &annotation(Some(&term.note), Some(group)),
            terms => {
                let terms: Vec<_> =
                    terms.iter().map(|term| self.term(term) + &annotation(Some(&term.note), None)).collect();
                match annotation(None, Some(group)) {
                    shared if shared.is_empty() => terms.join(", "),
                    shared => format!("({}){shared}", terms.join(", ")),
                }
            }
        }
    }

    pub(super) fn term(&self, term: &Term) -> String {
        term.map(|arg| self.arg(arg)).to_string()
    }

    pub(super) fn arg(&self, arg: &Arg) -> String {
        match arg {
            Arg::Value(value) => value.to_string(),
            Arg::Variable(variable) => {
                self.variables.get(*variable as usize).map_or_else(|| format!("X{variable}"), Symbol::to_string)
            }
        }
    }
}

fn annotation(note: Option<&Note>, group: Option<&Group>) -> String {
    let mut remarks = Vec::new();
    if let Some(Note { position, spelling, foreign, piece }) = note {
        remarks.extend((*position > 0).then(|| format!("at {position}")));
        remarks.extend((*piece > 0).then(|| format!("piece {piece}")));
        remarks.extend(spelling.as_ref().map(|spelling| format!("spelling {}", quote(spelling))));
        remarks.extend(foreign.then(|| "foreign".into()));
    }
    if let Some(Group { cost, from, is_rival, .. }) = group {
        remarks
            .extend(from.as_ref().map(|from| from.iter().fold("from".into(), |text, term| format!("{text} {term}"))));
        remarks.extend(is_rival.then(|| "rival".into()));
        remarks.extend((*cost != 0).then(|| format!("cost {cost}")));
    }
    if remarks.is_empty() { String::new() } else { format!("{{{}}}", remarks.join(", ")) }
}

impl<A: fmt::Display> fmt::Display for Term<A> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}(", name(&self.name))?;
        for (position, arg) in self.args.iter().enumerate() {
            write!(f, "{}{arg}", if position > 0 { "," } else { "" })?;
        }
        f.write_str(")")
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Index(index) => write!(f, "{index}"),
            Self::Atom(atom) if atom.starts_with(char::is_lowercase) => f.write_str(&name(atom)),
            Self::Atom(atom) => f.write_str(&quote(atom)),
        }
    }
}

pub(super) fn name(text: &str) -> String {
    let is_letter =
        |letter: char| letter.is_ascii_alphanumeric() || letter == '_' || letter >= 'À' && letter.is_alphabetic();
    let is_plain = text.starts_with(is_letter) && text.chars().all(|letter| is_letter(letter) || "-/".contains(letter));
    if is_plain { text.to_owned() } else { quote(text) }
}

fn quote(text: &str) -> String {
    format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\"").replace('\n', "\\n"))
}
