//! Compiles the body of a sign or rule into schemas.

use std::sync::Arc;

use super::categories::{Builder, Definitions};
use super::{Argument, Attributes, Grammar, Guard, Job, Pattern, Schema, SortSet, Test, Type};
use crate::Symbol;
use crate::diagnostic::Diagnostic;
use crate::notation::{Rule, Tree};
use crate::sign::{BACKWARD, Category, EMPTY, FORWARD, FeatureId, MAX_INDICES, SLASH, Store, Tag, word_value};
use crate::transfer::Slot as TermArgument;

/// The most schemas that the features in one statement's terms may multiply into.
const MAX_VARIANTS: usize = 512;

/// A name or an argument, before the features in it are given values.
#[derive(Clone)]
enum Slot {
    Fixed(Argument),
    Index(usize),
    Feature(usize, Type),
}

struct Draft<'t> {
    tree: &'t Tree<'t>,
    name: Slot,
    kinds: Option<Test>,
    arguments: Vec<Slot>,
}

/// A statement whose categories are built, and whose terms may still hold features.
struct Compiler<'t> {
    grammar: &'t Grammar,
    builder: Builder<'t>,
    body: &'t Tree<'t>,
    terms: Vec<Draft<'t>>,
    guards: Vec<(bool, Vec<Draft<'t>>)>,
    fresh: Vec<usize>,
    wants: Vec<(usize, SortSet)>,
}

impl Grammar {
    /// `keyword` is the statement's first word.
    pub(super) fn compile<'t>(
        &'t self,
        definitions: &'t Definitions<'t>,
        keyword: &str,
        name: &Tree<'_>,
        body: &'t Tree<'t>,
    ) -> Result<Vec<Schema>, Diagnostic> {
        let builder = Builder::new(&self.signature, definitions, body);
        let (terms, guards, fresh, wants) = Default::default();
        let mut compiler = Compiler { grammar: self, builder, body, terms, guards, fresh, wants };
        let (job, layouts) = compiler.layouts(keyword)?;
        let mut tests = Vec::new();
        for condition in body.all(Rule::when).flat_map(|when| when.children) {
            let test = self.test(condition)?;
            match test.as_value().map(|(feature, mask)| (compiler.builder.link(feature), mask)) {
                Some((leaf, mask))
                    if compiler.builder.store.narrow(compiler.builder.store.variable(leaf), Tag::Finite, mask) => {}
                Some(_) => {
                    return Err(condition.error("the sign already rules this out").hint("remove one of the two"));
                }
                None => tests.push(test),
            }
        }
        compiler.read_terms()?;
        if job != Job::Sign && (body.has(Rule::when) || !compiler.builder.links.is_empty() || compiler.names_word()) {
            return Err(name.error("a rule has no word for `@`, `$` or `when` to read").hint("use a variable instead"));
        }
        let attributes = Arc::new(Attributes::new(body)?);
        let mut schemas = Vec::new();
        for mut store in compiler.variants()? {
            for layout in &layouts {
                let blank = Schema {
                    name: name.unquoted().into(),
                    place: name.place(),
                    job,
                    shape: Category::default(),
                    links: Vec::new(),
                    tests: tests.clone(),
                    terms: Vec::new(),
                    anchor: None,
                    fresh: Vec::new(),
                    wants: Vec::new(),
                    guards: Vec::new(),
                    needs: Default::default(),
                    attributes: Arc::clone(&attributes),
                };
                schemas.push(compiler.finish(&mut store, layout, blank)?);
            }
        }
        Ok(schemas)
    }
}

impl<'t> Compiler<'t> {
    /// The daughters and the result, in each order that the statement allows.
    fn layouts(&mut self, keyword: &str) -> Result<(Job, Vec<Vec<usize>>), Diagnostic> {
        let written = self.body.all(Rule::slashed).map(|category| self.builder.category(category));
        let categories = written.collect::<Result<Vec<_>, _>>()?;
        let store = &mut self.builder.store;
        match (keyword, categories.as_slice()) {
            ("sign" | "word", &[only]) => Ok((Job::Sign, vec![vec![only]])),
            ("root", &[only]) => Ok((Job::Root, vec![vec![only, store.node(EMPTY, &[])]])),
            ("fragment", &[only]) => Ok((Job::Fragment, vec![vec![only, store.node(EMPTY, &[])]])),
            ("rule", &[daughter, result]) => Ok((Job::Unary, vec![vec![daughter, result]])),
            ("raise", &[raised, functor]) => {
                let error =
                    || self.body.error("a raised phrase must be a functor").hint("give it a slash, or use `rule`");
                let [ways, result, other] = store.slash(functor).ok_or_else(error)?;
                let orders = [(FORWARD, vec![raised, other, result]), (BACKWARD, vec![other, raised, result])];
                let allowed = orders.into_iter().filter(|(way, _)| store.value(store.variable(ways)) & way != 0);
                Ok((Job::Binary, allowed.map(|(_, layout)| layout).collect()))
            }
            ("compose", &[left, right]) => {
                let result = compose(store, left, right).ok_or_else(|| {
                    self.body.error("these categories do not compose").hint("write `A/B, B/C` or `B\\C, A\\B`")
                })?;
                Ok((Job::Binary, vec![vec![left, right, result]]))
            }
            (_, [_]) => Err(self.body.error(format!("`{keyword}` needs two categories")).hint("write `A => B`")),
            _ => Err(self.body.error(format!("`{keyword}` takes one category")).hint("put a colon before the terms")),
        }
    }

    fn read_terms(&mut self) -> Result<(), Diagnostic> {
        for attribute in self.body.children {
            match attribute.rule {
                Rule::pattern => {
                    let term = self.draft(attribute, false)?;
                    self.terms.push(term);
                }
                Rule::guard => {
                    let alternatives =
                        attribute.all(Rule::pattern).map(|it| self.draft(it, true)).collect::<Result<_, _>>()?;
                    self.guards.push((attribute.has(Rule::keyword_unless), alternatives));
                }
                Rule::new => {
                    for variable in attribute.children {
                        self.fresh.push(self.builder.index(variable)?);
                    }
                }
                Rule::want => {
                    let sorts = self.grammar.sorts.any_of(attribute.last().all(Rule::name))?;
                    self.wants.push((self.builder.index(attribute.first())?, self.grammar.sorts.below(sorts)));
                }
                _ => {}
            }
        }
        Ok(())
    }

    fn names_word(&self) -> bool {
        let mut slots = self.terms.iter().flat_map(|term| term.arguments.iter().chain([&term.name]));
        slots.any(|slot| matches!(slot, Slot::Fixed(Argument::Lemma)))
    }

    fn draft(&mut self, tree: &'t Tree<'t>, in_guard: bool) -> Result<Draft<'t>, Diagnostic> {
        let kinds = tree.find(Rule::kinds).filter(|_| in_guard).map(|names| self.grammar.kinds(names)).transpose()?;
        let name = match (tree.first(), self.builder.known(tree.first().text)) {
            _ if kinds.is_some() => Slot::Fixed(Argument::Any(Vec::new())),
            (_, Some((leaf, kind @ Type::Finite(_)))) => Slot::Feature(leaf, kind),
            (name, _) => self.slot(name, in_guard)?,
        };
        let arguments = tree.all(Rule::value).map(|value| self.slot(value, in_guard)).collect::<Result<_, _>>()?;
        Ok(Draft { tree, name, kinds, arguments })
    }

    fn slot(&mut self, tree: &'t Tree<'t>, in_guard: bool) -> Result<Slot, Diagnostic> {
        let signature = &self.grammar.signature;
        let unusable = || tree.error(format!("`{}` cannot stand in a term", tree.text));
        let finite = |leaf, kind| match kind {
            Type::Finite(_) => Ok(Slot::Feature(leaf, kind)),
            Type::Index => Ok(Slot::Index(leaf)),
            _ => Err(unusable().hint("only an index or a feature with listed values can")),
        };
        match (tree.rule, tree.children) {
            (Rule::value | Rule::named, [only]) => self.slot(only, in_guard),
            (Rule::lemma, _) => Ok(Slot::Fixed(Argument::Lemma)),
            (Rule::predicate | Rule::string, _) | (Rule::choice, [_]) => {
                Ok(Slot::Fixed(Argument::Atom(tree.unquoted().into())))
            }
            (Rule::anything | Rule::choice, names) if in_guard && !tree.has(Rule::negation) => {
                Ok(Slot::Fixed(Argument::Any(names.iter().map(|name| name.text.into()).collect())))
            }
            (Rule::own, _) => {
                let feature = signature.named(tree.first())?;
                finite(self.builder.link(feature), signature.feature(feature).kind)
            }
            (Rule::variable, _) => match self.builder.known(tree.text) {
                Some((leaf, kind)) => finite(leaf, kind),
                None => self.builder.index(tree).map(Slot::Index),
            },
            _ => Err(unusable().hint("write a variable, one atom, `none`, `@feature` or `$`")),
        }
    }

    /// One store for each way of giving values to the features in the terms.
    fn variants(&self) -> Result<Vec<Store>, Diagnostic> {
        let mut stores = vec![self.builder.store.clone()];
        for slot in self.terms.iter().flat_map(|term| [&term.name].into_iter().chain(&term.arguments)) {
            let &Slot::Feature(leaf, _) = slot else { continue };
            let split = |store: &Store| {
                let bits = (0..64).map(|bit| 1 << bit).filter(|bit| store.value(store.variable(leaf)) & bit != 0);
                let narrowed = bits.map(|bit| {
                    let mut store = store.clone();
                    store.narrow(store.variable(leaf), Tag::Finite, bit);
                    store
                });
                narrowed.collect::<Vec<_>>()
            };
            stores = stores.iter().flat_map(split).take(MAX_VARIANTS + 1).collect();
            if stores.len() > MAX_VARIANTS {
                return Err(self
                    .body
                    .error("the features in these terms have too many values")
                    .hint("split the statement"));
            }
        }
        let problem = |store: &Store| self.terms.iter().find_map(|term| self.check(store, term, false).err());
        let first = stores.first().and_then(problem);
        stores.retain(|store| problem(store).is_none());
        let mut guards = self.guards.iter().flat_map(|(_, alternatives)| alternatives);
        match stores.first() {
            Some(store) => guards.try_for_each(|guard| self.check(store, guard, true)).map(|()| stores),
            None => first.map_or(Ok(stores), Err),
        }
    }

    fn atom(&self, store: &Store, slot: &Slot) -> Option<Symbol> {
        match *slot {
            Slot::Fixed(Argument::Atom(ref atom)) => Some(atom.clone()),
            Slot::Feature(leaf, kind) => {
                self.grammar.signature.value_names(kind, store.value(store.variable(leaf))).next().cloned()
            }
            _ => None,
        }
    }

    /// Checks a shared term against its declaration.
    fn check(&self, store: &Store, term: &Draft<'_>, in_guard: bool) -> Result<(), Diagnostic> {
        let Some(name) = self.atom(store, &term.name).filter(|name| !name.contains('_')) else { return Ok(()) };
        let terms = &self.grammar.signature.terms;
        let Some(declared) = terms.get(&name) else {
            let error = term.tree.first().error(format!("unknown term `{name}`"));
            return Err(error.suggest(
                &name,
                terms.keys().map(Symbol::as_str),
                "declare it with `term`, or name a stem in full",
            ));
        };
        if term.arguments.len() != declared.arguments.len() && !(in_guard && term.arguments.is_empty()) {
            let error = term.tree.error(format!("`{name}` takes {} arguments", declared.arguments.len()));
            return Err(error.hint("write `none` for one that is not expressed"));
        }
        for (slot, declared) in term.arguments.iter().zip(&declared.arguments) {
            let atom = self.atom(store, slot);
            let wanted = match (declared, slot) {
                (_, Slot::Fixed(Argument::Any(_))) | (TermArgument::Word, _) => continue,
                (TermArgument::Values(_), Slot::Index(_) | Slot::Feature(..)) if in_guard => continue,
                (TermArgument::Values(values), _) if atom.as_ref().is_some_and(|it| values.contains(it)) => continue,
                (TermArgument::Values(values), _) => values.join("|"),
                (_, Slot::Index(_)) => continue,
                _ if atom.as_deref() == Some("none") => continue,
                _ => "an index".to_owned(),
            };
            return Err(term
                .tree
                .error(format!("an argument of `{name}` must be {wanted}"))
                .hint("see its `term` statement"));
        }
        Ok(())
    }

    fn finish(&self, store: &mut Store, layout: &[usize], mut schema: Schema) -> Result<Schema, Diagnostic> {
        let drafts = self.terms.iter().chain(self.guards.iter().flat_map(|(_, alternatives)| alternatives));
        let in_terms = drafts.flat_map(|draft| &draft.arguments).filter_map(|slot| match slot {
            Slot::Index(leaf) => Some(*leaf),
            _ => None,
        });
        let links = self.builder.links.iter().map(|&(_, leaf)| leaf);
        let roots: Vec<usize> = layout.iter().copied().chain(links).chain(in_terms).collect();
        let shape = &mut schema.shape;
        let limit = if schema.job == Job::Sign { MAX_INDICES } else { 2 * MAX_INDICES };
        if !store.extract(&roots, shape) || shape.indices.len() > limit {
            let error = self.body.error("this statement has too many features or indices");
            return Err(error.hint(format!("it may hold {limit} indices; set the unused ones to `none`")));
        }
        let first_link = layout.iter().fold(0, |at, _| shape.after(at));
        let features = self.builder.links.iter().map(|&(feature, _)| feature);
        schema.links =
            features.zip(&shape.cells[first_link..]).map(|(it, cell): (FeatureId, _)| (it, cell.id)).collect();

        let number = |leaf: usize| {
            let variable = store.extracted(store.variable(leaf))?;
            shape.indices.iter().position(|&index| index == variable).map(|number| number as u8)
        };
        let pattern = |draft: &Draft<'_>, in_guard: bool| {
            let argument = |slot: &Slot| match *slot {
                Slot::Fixed(ref fixed) => fixed.clone(),
                Slot::Index(leaf) => number(leaf).map_or(Argument::Atom("none".into()), Argument::Index),
                Slot::Feature(leaf, kind) if in_guard => Argument::Any(
                    self.grammar.signature.value_names(kind, store.value(store.variable(leaf))).cloned().collect(),
                ),
                Slot::Feature(..) => Argument::Atom(self.atom(store, slot).unwrap_or_default()),
            };
            let (name, arguments) = (self.atom(store, &draft.name), draft.arguments.iter().map(argument).collect());
            let key = draft.kinds.as_ref().map(Test::key).or(name.as_deref().map(word_value));
            Pattern { key: key.unwrap_or_default(), name, kinds: draft.kinds.clone(), arguments }
        };
        schema.terms = self.terms.iter().map(|term| pattern(term, false)).collect();
        schema.anchor = (0..schema.terms.len()).min_by_key(|&at| schema.terms[at].commonness());
        let guard = |(negated, drafts): &(bool, Vec<Draft<'_>>)| Guard {
            negated: *negated,
            alternatives: drafts.iter().map(|draft| pattern(draft, true)).collect(),
        };
        schema.guards = self.guards.iter().map(guard).collect();
        schema.wants = self.wants.iter().filter_map(|&(leaf, sorts)| Some((number(leaf)?, sorts))).collect();

        let stated = self.fresh.iter().filter_map(|&leaf| Some((number(leaf)?, 0)));
        for (index, sorts) in schema.terms.iter().flat_map(|term| self.made_by(term)).chain(stated) {
            match schema.fresh.iter_mut().find(|(earlier, _)| *earlier == index) {
                Some((_, earlier)) => *earlier |= sorts,
                None => schema.fresh.push((index, sorts)),
            }
        }
        Ok(schema)
    }

    /// The indices that a term makes, with what they may be.
    fn made_by(&self, term: &Pattern) -> Vec<(u8, SortSet)> {
        let shared = term.name.as_ref().and_then(|name| self.grammar.signature.terms.get(name));
        let is_new = |at: usize| shared.map_or(at == 0, |shared| shared.arguments.get(at) == Some(&TermArgument::New));
        let sorts = shared.map_or(0, |shared| self.grammar.sorts.possible(shared.sorts));
        let made = term.arguments.iter().enumerate().filter_map(|(at, argument)| match argument {
            Argument::Index(index) if is_new(at) => Some((*index, sorts)),
            _ => None,
        });
        made.collect()
    }
}

/// The composition of two functors. If their slashes cross and both ways fit, the right one takes the left's result.
fn compose(store: &mut Store, left: usize, right: usize) -> Option<usize> {
    let (one, other) = (store.slash(left)?, store.slash(right)?);
    [(other, one, BACKWARD), (one, other, FORWARD)].into_iter().find_map(
        |([way, result, wanted], [ways, given, rest], needed)| {
            let mut trial = store.clone();
            (trial.narrow(trial.variable(way), Tag::Finite, needed) && trial.unify(wanted, given)).then(|| {
                *store = trial;
                store.node(SLASH, &[ways, result, rest])
            })
        },
    )
}
