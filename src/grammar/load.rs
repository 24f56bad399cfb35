//! Reads a language's `.grammar` files, each kind of statement after those that it may name.

use std::sync::Arc;

use rayon::prelude::*;

use super::categories::Definitions;
use super::{Attributes, Grammar, Guess, Mode, Schema, SchemaId, Shape, Sorts};
use crate::diagnostic::{Diagnostic, Source};
use crate::lexicon::Entry;
use crate::morphology::Morphology;
use crate::notation::{self, Arena, Rule, Tree};
use crate::sign::Features;

type Compiled = Result<Vec<Schema>, Diagnostic>;

impl Grammar {
    /// A statement with a mistake is reported and left out.
    pub fn load(files: &[Arc<Source>], diagnostics: &mut Vec<Diagnostic>) -> Self {
        let mut arenas: Vec<Arena> = files.iter().map(|_| Arena::new()).collect();
        let (trees, found): (Vec<_>, Vec<_>) = files.par_iter().zip(&mut arenas).map(read).unzip();
        diagnostics.extend(found.into_iter().flatten());
        let statements: Vec<Tree<'_>> = trees.into_iter().flatten().collect();
        let all = |rule: Rule| statements.iter().filter(move |statement| statement.rule == rule);

        let mut grammar = Self { sorts: Sorts::new(all(Rule::sort), diagnostics), ..Self::default() };
        let mut definitions = Definitions::default();
        for rule in [Rule::feature, Rule::category, Rule::term, Rule::role, Rule::define, Rule::optional, Rule::text] {
            diagnostics.extend(all(rule).filter_map(|statement| grammar.declare(statement, &mut definitions).err()));
        }
        statements.iter().for_each(|statement| grammar.signature.note_word_features(statement));
        grammar.morphology = Morphology::declare(all(Rule::paradigm));
        grammar.declare_classes(&all(Rule::class).collect::<Vec<_>>(), diagnostics);
        grammar.morphology = Morphology::load(&grammar, &statements, diagnostics);

        // Words come last, since they gather the signs of their classes.
        for rule in [Rule::sign, Rule::production, Rule::guess, Rule::word] {
            let statements: Vec<&Tree<'_>> = all(rule).collect();
            let bodies: Vec<_> = statements.par_iter().map(|it| grammar.compile_body(it, &definitions)).collect();
            let defined = statements.into_iter().zip(bodies).map(|(statement, body)| grammar.define(statement, body));
            diagnostics.extend(defined.filter_map(Result::err));
        }
        grammar
    }

    fn declare<'t>(&mut self, statement: &'t Tree<'t>, definitions: &mut Definitions<'t>) -> Result<(), Diagnostic> {
        let name = statement.first();
        match statement.rule {
            Rule::feature => self.signature.declare_feature(statement)?,
            Rule::category => self.signature.declare_category(statement)?,
            Rule::term => self.signature.declare_term(statement, &self.sorts)?,
            Rule::role => _ = self.signature.roles.insert(name.text.into(), statement.last().number()? as usize),
            Rule::define => {
                let is_category = self.signature.atoms.iter().any(|atom| atom.name == name.text);
                if is_category || definitions.insert(name.text, statement).is_some() {
                    return Err(name.error(format!("`{}` is defined twice", name.text)).hint("rename one of them"));
                }
            }
            Rule::optional => {
                let cost = Attributes::new(statement)?.cost(Mode::Generate).unwrap_or_default();
                for term in name.children {
                    if !self.signature.terms.contains_key(term.text) && !term.text.contains('_') {
                        let known = self.signature.terms.keys().map(|known| known.as_str());
                        return Err(term.unknown("term", known, "declare it with `term`"));
                    }
                    self.optional.insert(term.text.into(), cost);
                }
            }
            _ => self.text.push((name.text.into(), strings(statement))),
        }
        Ok(())
    }

    fn compile_body(&self, statement: &Tree<'_>, definitions: &Definitions<'_>) -> Compiled {
        let (first, Some(body)) = (statement.first(), statement.find(Rule::body)) else { return Ok(Vec::new()) };
        match statement.rule {
            Rule::sign => self.compile(definitions, "sign", first.first(), body),
            Rule::production => self.compile(definitions, first.text, statement.get(Rule::name), body),
            _ => self.compile(definitions, "word", first, body),
        }
    }

    fn define(&mut self, statement: &Tree<'_>, schemas: Compiled) -> Result<(), Diagnostic> {
        let (first, body) = (statement.first(), statement.get(Rule::body));
        match statement.rule {
            Rule::sign => {
                let classes =
                    first.children.iter().map(|name| self.classes.named(name)).collect::<Result<Vec<_>, _>>()?;
                for sign in self.add(schemas?, body)? {
                    classes.iter().for_each(|&class| self.classes.add_sign(class, sign));
                }
            }
            Rule::production => _ = self.add(schemas?, body)?,
            Rule::guess => {
                let shapes = [
                    ("word", Shape::Word),
                    ("capital", Shape::Capital),
                    ("number", Shape::Number),
                    ("symbol", Shape::Symbol),
                ];
                let Some(&(_, shape)) = shapes.iter().find(|(name, _)| *name == first.text) else {
                    let known = shapes.map(|(name, _)| name);
                    return Err(first.unknown("shape", known, &format!("the shapes are {}", known.join(", "))));
                };
                let (profile, attributes) = (self.profile(statement.get(Rule::items))?, Attributes::new(statement)?);
                let (endings, place) = (strings(statement), statement.place());
                self.guesses.push(Guess { shape, endings, profile: Arc::new(profile), attributes, place });
            }
            _ => {
                let mut profile = self.profile(statement.get(Rule::items))?;
                profile.signs.extend(self.add(schemas?, body)?.into_iter().map(|sign| (sign, Features::default())));
                profile.signs.shrink_to_fit();
                let profile = Arc::new(profile);
                for headword in statement.all(Rule::headword) {
                    let word = Entry::new(self, headword, Arc::clone(&profile), statement.find(Rule::forms))?;
                    self.words.push(word);
                }
            }
        }
        Ok(())
    }

    fn add(&mut self, schemas: Vec<Schema>, body: &Tree<'_>) -> Result<Vec<SchemaId>, Diagnostic> {
        let start = self.schemas.len();
        let needs = self.gates.declare(body, &self.classes)?;
        for term in schemas.iter().flat_map(|schema| &schema.terms) {
            if let Some(stem) = term.name.as_ref().filter(|name| name.contains('_')) {
                *self.named_stems.entry(stem.clone()).or_default() |= 1 << term.arguments.len().min(31);
            }
        }
        self.schemas.extend(schemas.into_iter().map(|schema| Schema { needs, ..schema }));
        Ok((start..self.schemas.len()).map(|id| SchemaId(id as u32)).collect())
    }
}

fn read<'s>((file, arena): (&'s Arc<Source>, &'s mut Arena)) -> (Vec<Tree<'s>>, Vec<Diagnostic>) {
    let mut found = Vec::new();
    (notation::grammar(file, arena, &mut found), found)
}

fn strings(statement: &Tree<'_>) -> Vec<String> {
    statement.list(Rule::strings, 0).iter().map(|string| string.unquoted().into_owned()).collect()
}
