//! From text to a packed bag.

use std::sync::Arc;

use pest::Parser;
use pest::error::{Error, ErrorVariant, InputLocation};
use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use super::{DEEPEST, check};
use crate::Symbol;
use crate::bag::{Arg, Group, NodeId, Note, Packed, Part, Term, Value, constant};
use crate::diagnostic::{Diagnostic, Place, Source};

/// In bytes.
const LONGEST_BAG: usize = 16 << 20;
const MOST_ARGUMENTS: usize = 64;
const GREATEST_COST: i32 = 100_000_000;

#[derive(pest_derive::Parser)]
#[grammar = "bag/notation/bag.pest"]
struct Notation;

type Pair<'a> = pest::iterators::Pair<'a, Rule>;

/// Each bag of a text, and whether its sentence starts a line.
pub(crate) fn read_all(source: &Arc<Source>) -> Result<Vec<(Packed, bool)>, Diagnostic> {
    if source.text.len() > LONGEST_BAG {
        let error = Place::new(source, 0..0).error(format!("the bag is over the size limit of {LONGEST_BAG} bytes"));
        return Err(error.hint("name the parts that repeat, as in `@part = a(1) | b(1).`"));
    }
    check::nesting(source, DEEPEST)?;
    let pairs = Notation::parse(Rule::file, &source.text).map_err(|error| explain(source, &error))?;
    let (mut bags, mut starts_line) = (Vec::new(), true);
    for pair in pairs {
        match pair.as_rule() {
            Rule::bag => bags.push((read_one(source, pair.into_inner())?, starts_line)),
            _ => starts_line = pair.as_str() == "---",
        }
    }
    Ok(bags)
}

#[cfg(any(test, fuzzing))]
pub(crate) fn read(source: &Arc<Source>) -> Result<Packed, Diagnostic> {
    read_all(source).map(|mut bags| bags.remove(0).0)
}

fn read_one(source: &Arc<Source>, pairs: pest::iterators::Pairs<Rule>) -> Result<Packed, Diagnostic> {
    let numbers = pairs.clone().flatten().filter(|pair| pair.as_rule() == Rule::word);
    let free_index = numbers.filter_map(|word| constant(word.as_str()).index()).max().map_or(1, |index| index + 1);
    let (packed, variables, parts, first_uses) = Default::default();
    let mut reader = Reader { source, packed, variables, parts, first_uses, free_index };
    reader.define(pairs.clone().filter(|pair| pair.as_rule() == Rule::definition))?;
    for top in pairs.filter(|pair| pair.as_rule() == Rule::choice) {
        let root = reader.node(top)?;
        reader.packed.forest.set_root(root);
    }
    let Reader { mut packed, first_uses, .. } = reader;
    packed.forest = packed.forest.compact();
    check::size(&packed, source)?;
    check::variables(&packed, &first_uses)?;
    Ok(packed)
}

struct Reader<'a> {
    source: &'a Arc<Source>,
    packed: Packed,
    variables: FxHashMap<&'a str, u32>,
    first_uses: Vec<Place>,
    parts: FxHashMap<&'a str, NodeId>,
    /// For f-structures without a label.
    free_index: u32,
}

impl<'a> Reader<'a> {
    /// Builds the named parts, each after those that it uses.
    fn define(&mut self, definitions: impl Iterator<Item = Pair<'a>>) -> Result<(), Diagnostic> {
        let mut uses: DiGraph<(Pair, Pair), ()> = DiGraph::new();
        let mut numbers: FxHashMap<&str, NodeIndex> = FxHashMap::default();
        for mut parts in definitions.map(Pair::into_inner) {
            let Some((name, body)) = parts.next().zip(parts.nth(1)) else { continue };
            if numbers.insert(name.as_str(), uses.add_node((name.clone(), body))).is_some() {
                let error = self.place(&name).error(format!("`{}` is defined twice", name.as_str()));
                return Err(error.hint("join the two definitions with `|`"));
            }
            self.parts.insert(name.as_str(), NodeId::FALSE);
        }
        for user in uses.node_indices() {
            for reference in
                uses[user].1.clone().into_inner().flatten().filter(|pair| pair.as_rule() == Rule::reference)
            {
                if let Some(&used) = numbers.get(reference.as_str()) {
                    uses.add_edge(user, used, ());
                }
            }
        }
        for cycle in kosaraju_scc(&uses) {
            let Some(&first) = cycle.iter().min() else { continue };
            let (name, body) = uses[first].clone();
            if cycle.len() > 1 || uses.contains_edge(first, first) {
                let error = self.place(&name).error(format!("`{}` refers back to itself", name.as_str()));
                return Err(error.hint("a part may use only parts that do not use it"));
            }
            let node = self.node(body)?;
            self.parts.insert(name.as_str(), node);
        }
        Ok(())
    }

    fn node(&mut self, pair: Pair<'a>) -> Result<NodeId, Diagnostic> {
        match pair.as_rule() {
            rule @ (Rule::choice | Rule::conjunction) => {
                let nodes: SmallVec<[_; 4]> =
                    pair.into_inner().map(|part| self.node(part)).collect::<Result<_, _>>()?;
                Ok(if rule == Rule::choice { self.packed.forest.or(nodes) } else { self.packed.forest.and(nodes) })
            }
            Rule::reference => self.parts.get(pair.as_str()).copied().ok_or_else(|| {
                let error = self.place(&pair).error(format!("`{}` is not defined", pair.as_str()));
                let otherwise = format!("define it after the bag: `{} = ….`", pair.as_str());
                error.suggest(pair.as_str(), self.parts.keys().copied(), &otherwise)
            }),
            Rule::equation => {
                let place = self.place(&pair);
                match &pair.into_inner().map(|word| self.arg(&word)).collect::<SmallVec<[_; 2]>>()[..] {
                    [Arg::Variable(variable), Arg::Value(value)] | [Arg::Value(value), Arg::Variable(variable)] => {
                        Ok(self.packed.forest.leaf(Part::Equation { variable: *variable, value: value.clone() }))
                    }
                    _ => Err(place.error("an equation must bind a variable to a constant").hint("write it as `X=3`")),
                }
            }
            Rule::structure => {
                let mut terms = Vec::new();
                self.structure(pair, &mut terms)?;
                let leaf = |term| self.leaf(Group { terms: smallvec![term], ..Group::default() });
                let leaves: Vec<_> = terms.into_iter().map(leaf).collect();
                Ok(self.packed.forest.and(leaves))
            }
            Rule::group => {
                let mut parts = pair.into_inner();
                match (parts.next(), parts.nth(1)) {
                    (Some(choice), Some(annotation)) => self.annotated_group(choice, annotation),
                    (choice, _) => choice.map_or(Ok(NodeId::TRUE), |choice| self.node(choice)),
                }
            }
            _ => self.term(pair).map(|group| self.leaf(group)),
        }
    }

    fn leaf(&mut self, group: Group) -> NodeId {
        let forest = &mut self.packed.forest;
        if group.terms.is_empty() && group.from.is_none() {
            forest.cost(group.cost)
        } else {
            forest.leaf(Part::Group(group))
        }
    }

    fn annotated_group(&mut self, choice: Pair<'a>, annotation: Pair<'a>) -> Result<NodeId, Diagnostic> {
        let mut group = Group::default();
        let place = self.place(&annotation);
        self.annotate(annotation, &mut group, &mut Note::default())?;
        if group.from.is_none() {
            let parts = [self.node(choice)?, self.packed.forest.cost(group.cost)];
            return Ok(self.packed.forest.and(parts));
        }
        let is_single = choice.clone().into_inner().len() == 1;
        for item in choice.into_inner().flat_map(Pair::into_inner) {
            if !is_single || item.as_rule() != Rule::term {
                return Err(place
                    .error("`from` needs a plain list of terms")
                    .hint("annotate each alternative on its own"));
            }
            group.terms.extend(self.term(item)?.terms);
        }
        Ok(self.leaf(group))
    }

    fn term(&mut self, pair: Pair<'a>) -> Result<Group, Diagnostic> {
        let (mut group, mut note) = (Group::default(), Note::default());
        let (mut name, mut args, mut has_brackets) = ("", SmallVec::new(), false);
        for part in pair.clone().into_inner() {
            match part.as_rule() {
                Rule::word if name.is_empty() => name = part.as_str(),
                Rule::word => args.push(self.arg(&part)),
                Rule::annotation => self.annotate(part, &mut group, &mut note)?,
                _ => has_brackets = true,
            }
        }
        if name != "true" || has_brackets {
            group.terms.push(self.checked(&pair, Term { name: unquote(name), args, note })?);
        }
        Ok(group)
    }

    fn checked(&self, pair: &Pair, term: Term) -> Result<Term, Diagnostic> {
        if term.args.len() <= MOST_ARGUMENTS {
            return Ok(term);
        }
        let error = self.place(pair).error(format!("this term is over the limit of {MOST_ARGUMENTS} arguments"));
        Err(error.hint("divide it into terms that share an index"))
    }

    fn annotate(&self, annotation: Pair, group: &mut Group, note: &mut Note) -> Result<(), Diagnostic> {
        for remark in annotation.into_inner().filter(|part| part.as_rule() == Rule::remark) {
            let words: SmallVec<[_; 4]> = remark.clone().into_inner().map(|word| word.as_str()).collect();
            if apply(&words, group, note).is_none() {
                let known = "`at 3`, `piece 1`, `spelling \"…\"`, `foreign`, `cost 10`, `from 1 2` and `rival`";
                return Err(self
                    .place(&remark)
                    .error("cannot read this annotation")
                    .hint(format!("there are {known}")));
            }
        }
        Ok(())
    }

    /// Adds an f-structure's terms, and gives its index.
    fn structure(&mut self, pair: Pair<'a>, terms: &mut Vec<Term>) -> Result<Arg, Diagnostic> {
        let mut parts = pair.into_inner().peekable();
        let own =
            parts.next_if(|part| part.as_rule() == Rule::word).map(|label| self.arg(&label)).unwrap_or_else(|| {
                self.free_index += 1;
                Arg::Value(Value::Index(self.free_index - 1))
            });
        let is_value = |part: &Pair| matches!(part.as_rule(), Rule::word | Rule::structure);
        for feature in parts {
            let mut values = feature.clone().into_inner().filter(is_value);
            let Some(name) = values.next().map(|name| unquote(name.as_str())) else { continue };
            let mut term = Term { name, args: smallvec![own.clone()], note: Note::default() };
            if feature.as_rule() == Rule::attribute {
                term.name = term.name.to_lowercase().into();
            }
            let mut below = Vec::new();
            for value in values {
                let arg =
                    if value.as_rule() == Rule::word { self.arg(&value) } else { self.structure(value, &mut below)? };
                if feature.as_rule() == Rule::attribute {
                    terms.push(Term { args: smallvec![own.clone(), arg], ..term.clone() });
                    terms.append(&mut below);
                } else {
                    term.args.push(arg);
                }
            }
            if feature.as_rule() == Rule::predicate {
                terms.push(self.checked(&feature, term)?);
                terms.append(&mut below);
            }
        }
        Ok(own)
    }

    fn arg(&mut self, word: &Pair<'a>) -> Arg {
        let text = word.as_str();
        if text.starts_with(['"', '\'']) {
            return Arg::Value(Value::Atom(unquote(text)));
        }
        if !text.starts_with(char::is_uppercase) {
            return Arg::Value(constant(text));
        }
        let number = *self.variables.entry(text).or_insert(self.packed.variables.len() as u32);
        if number as usize == self.packed.variables.len() {
            self.packed.variables.push(text.into());
            self.first_uses.push(self.place(word));
        }
        Arg::Variable(number)
    }

    fn place(&self, pair: &Pair) -> Place {
        Place::new(self.source, pair.as_span().start()..pair.as_span().end())
    }
}

fn apply(remark: &[&str], group: &mut Group, note: &mut Note) -> Option<()> {
    match remark {
        ["at", position] => note.position = position.parse().ok()?,
        ["piece", piece] => note.piece = piece.parse().ok()?,
        ["spelling", spelling] => note.spelling = Some(unquote(spelling)),
        ["foreign"] => note.foreign = true,
        ["cost", cost] => {
            group.cost = cost.parse().ok().filter(|cost| (-GREATEST_COST..=GREATEST_COST).contains(cost))?
        }
        ["rival"] => group.is_rival = true,
        ["from", terms @ ..] => {
            let mut terms: SmallVec<[u32; 4]> = terms.iter().map(|term| term.parse().ok()).collect::<Option<_>>()?;
            terms.sort_unstable();
            terms.dedup();
            group.from = Some(terms);
        }
        _ => return None,
    }
    Some(())
}

fn unquote(word: &str) -> Symbol {
    let Some(inside) = word.strip_prefix(['"', '\'']).and_then(|rest| rest.strip_suffix(['"', '\''])) else {
        return word.into();
    };
    let mut letters = inside.chars();
    let next = || match letters.next()? {
        '\\' => letters.next().map(|escaped| if escaped == 'n' { '\n' } else { escaped }),
        letter => Some(letter),
    };
    std::iter::from_fn(next).collect()
}

fn explain(source: &Arc<Source>, error: &Error<Rule>) -> Diagnostic {
    let (InputLocation::Pos(offset) | InputLocation::Span((offset, _))) = error.location;
    let wants =
        |rule| matches!(&error.variant, ErrorVariant::ParsingError { positives, .. } if positives.contains(&rule));
    let (message, hint) = if wants(Rule::close) {
        ("expected `,` or `)`", "close the bracket, and quote a name that holds spaces or punctuation")
    } else if wants(Rule::close_square) {
        ("expected a feature or `]`", "write an f-structure as `1:[PRED see, SUBJ 2:[PRED i]]`")
    } else if wants(Rule::close_brace) {
        ("expected `,` or `}`", "close the brace")
    } else if wants(Rule::stop) {
        ("expected `,`, `|` or a full stop", "join terms with `,` and alternatives with `|`")
    } else if wants(Rule::equals) || wants(Rule::EOI) {
        ("expected a definition", "after the bag's full stop come only named parts, as in `@part = a(1) | b(1).`")
    } else {
        (
            "expected a term or an argument",
            "a bag looks like `see(1), subj(1,X), (X=2 | X=3).`, and the empty one is `true.`",
        )
    };
    let offset = offset.min(source.text.trim_end().len());
    Place::new(source, offset..offset + 1).error(message).hint(hint)
}
