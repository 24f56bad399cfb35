//! Turns written categories into cells in a store.

use rustc_hash::FxHashMap;

use super::{Signature, Type};
use crate::diagnostic::Diagnostic;
use crate::notation::{Rule, Tree};
use crate::sign::{BACKWARD, EMPTY, FIRST_ATOM, FORWARD, FeatureId, SLASH, Store, Tag, word_value};

const MAX_DEPTH: usize = 200;
const MAX_STORE: usize = 50_000;

pub(super) type Definitions<'t> = FxHashMap<&'t str, &'t Tree<'t>>;
type Built = Result<usize, Diagnostic>;

/// Builds the categories of one statement, whose variables they share.
pub(super) struct Builder<'t> {
    pub store: Store,
    /// The leaf of each word feature that the statement reads.
    pub links: Vec<(FeatureId, usize)>,
    signature: &'t Signature,
    definitions: &'t Definitions<'t>,
    scopes: Vec<Scope<'t>>,
    depth: usize,
}

/// The statement itself, or one use of a definition.
#[derive(Default)]
struct Scope<'t> {
    variables: FxHashMap<&'t str, (usize, Type)>,
    /// What a variable stands for, and the scope it was written in. It is built on first use, when its type is known.
    pending: FxHashMap<&'t str, (&'t Tree<'t>, usize)>,
    /// The `S:…` not yet built. `S[…]` may come before it.
    binders: Vec<&'t Tree<'t>>,
}

impl<'t> Builder<'t> {
    pub fn new(signature: &'t Signature, definitions: &'t Definitions<'t>, body: &'t Tree<'t>) -> Self {
        let mut builder =
            Self { store: Store::default(), links: Vec::new(), signature, definitions, scopes: Vec::new(), depth: 0 };
        builder.enter(body);
        builder
    }

    fn enter(&mut self, body: &'t Tree<'t>) -> usize {
        fn collect<'t>(tree: &'t Tree<'t>, binders: &mut Vec<&'t Tree<'t>>) {
            binders.extend(binding(tree).map(|_| tree));
            tree.children.iter().filter(|child| child.holds(b':')).for_each(|child| collect(child, binders));
        }
        let mut scope = Scope::default();
        collect(body, &mut scope.binders);
        self.scopes.push(scope);
        self.scopes.len() - 1
    }

    pub fn category(&mut self, tree: &'t Tree<'t>) -> Built {
        self.build(tree, Type::Category, 0)
    }

    /// The leaf and type of one of the statement's variables, if it has been met.
    pub fn known(&self, name: &str) -> Option<(usize, Type)> {
        self.scopes[0].variables.get(name).copied()
    }

    pub fn index(&mut self, variable: &'t Tree<'t>) -> Built {
        self.variable(variable, Type::Index, 0)
    }

    pub fn link(&mut self, feature: FeatureId) -> usize {
        self.links.iter().find(|&&(own, _)| own == feature).map(|&(_, leaf)| leaf).unwrap_or_else(|| {
            let leaf =
                self.open(if feature == FeatureId::LEMMA { Type::Word } else { self.signature.feature(feature).kind });
            self.links.push((feature, leaf));
            leaf
        })
    }

    fn open(&mut self, kind: Type) -> usize {
        let (tag, value) = self.signature.open(kind);
        self.store.leaf(tag, value)
    }

    fn build(&mut self, tree: &'t Tree<'t>, kind: Type, scope: usize) -> Built {
        if self.depth == MAX_DEPTH || self.store.size() > MAX_STORE {
            return Err(tree.error("this category is too big").hint("a definition cannot use itself"));
        }
        self.depth += 1;
        let built = match binding(tree) {
            Some(variable) if variable.rule == Rule::own => {
                let (own, bound) = (self.part(variable, kind, scope)?, self.unbound(tree, kind, scope)?);
                self.unify(own, bound, tree)
            }
            Some(variable) => {
                let named = self.variable(variable, kind, scope)?;
                self.bind(tree, named, kind, scope)
            }
            None => self.unbound(tree, kind, scope),
        };
        self.depth -= 1;
        built
    }

    fn bind(&mut self, binder: &'t Tree<'t>, named: usize, kind: Type, scope: usize) -> Built {
        let binders = &mut self.scopes[scope].binders;
        let Some(at) = binders.iter().position(|&other| std::ptr::eq(other, binder)) else { return Ok(named) };
        binders.remove(at);
        let bound = self.unbound(binder, kind, scope)?;
        self.unify(named, bound, binder)
    }

    /// A tree without the name that it is given.
    fn unbound(&mut self, tree: &'t Tree<'t>, kind: Type, scope: usize) -> Built {
        let skipped = usize::from(binding(tree).is_some());
        match (tree.rule, &tree.children[skipped..]) {
            (Rule::slashed, [first, rest @ ..]) => {
                let mut result = self.build(first, kind, scope)?;
                for pair in rest.chunks_exact(2) {
                    self.expect(Type::Category, kind, tree)?;
                    let ways = match pair[0].text {
                        "/" => FORWARD,
                        "\\" => BACKWARD,
                        _ => FORWARD | BACKWARD,
                    };
                    let children = [self.store.leaf(Tag::Finite, ways), result, self.build(&pair[1], kind, scope)?];
                    result = self.store.node(SLASH, &children);
                }
                Ok(result)
            }
            (_, [core, brackets @ ..]) => {
                let core = self.part(core, kind, scope)?;
                brackets.iter().try_fold(core, |category, brackets| self.replace(category, brackets, scope, 0))
            }
            _ => Ok(self.open(kind)),
        }
    }

    fn part(&mut self, tree: &'t Tree<'t>, kind: Type, scope: usize) -> Built {
        match tree.rule {
            Rule::anything => Ok(self.open(kind)),
            Rule::variable => self.variable(tree, kind, scope),
            Rule::lemma => self.expect(Type::Word, kind, tree).map(|()| self.link(FeatureId::LEMMA)),
            Rule::string => {
                self.expect(Type::Word, kind, tree).map(|()| self.store.leaf(Tag::Word, word_value(&tree.unquoted())))
            }
            Rule::own => {
                let feature = self.signature.named(tree.first())?;
                if matches!(kind, Type::Index | Type::Category) {
                    return Err(tree.error("a word has no index or category of its own").hint("write a variable"));
                }
                self.expect(self.signature.feature(feature).kind, kind, tree).map(|()| self.link(feature))
            }
            Rule::choice if kind != Type::Category => {
                let value = self.signature.value(kind, tree)?;
                Ok(self.store.leaf(self.signature.open(kind).0, value))
            }
            Rule::choice if tree.children.len() > 1 => {
                Err(tree.error("a slot holds one category").hint("put a slashed category in parentheses"))
            }
            Rule::choice | Rule::call => self.expect(Type::Category, kind, tree).and_then(|()| self.call(tree, scope)),
            _ => self.build(tree, kind, scope),
        }
    }

    fn variable(&mut self, name: &'t Tree<'t>, kind: Type, scope: usize) -> Built {
        if let Some(&(leaf, known)) = self.scopes[scope].variables.get(name.text) {
            return self.expect(known, kind, name).map(|()| leaf);
        }
        let leaf = match self.scopes[scope].pending.remove(name.text) {
            Some((argument, outer)) => self.build(argument, kind, outer)?,
            None => self.open(kind),
        };
        self.scopes[scope].variables.insert(name.text, (leaf, kind));
        let names_it = |binder: &&&Tree<'_>| kind == Type::Category && binder.first().text == name.text;
        match self.scopes[scope].binders.iter().find(names_it) {
            Some(binder) => self.bind(binder, leaf, kind, scope),
            None => Ok(leaf),
        }
    }

    fn call(&mut self, tree: &'t Tree<'t>, scope: usize) -> Built {
        let (name, arguments) = (tree.first(), tree.all(Rule::value));
        let atom = self.signature.atoms.iter().position(|atom| atom.name == name.text);
        let definition = self.definitions.get(name.text).copied();
        let parameters = definition.into_iter().flat_map(|definition| definition.all(Rule::variable));
        if parameters.clone().count() != arguments.clone().count() && (definition.is_some() || atom.is_some()) {
            let error = tree.error(format!("`{}` takes {} arguments", name.text, parameters.count()));
            return Err(error.hint("write `_` for an open one, and features in square brackets"));
        }
        match (definition, atom) {
            (Some(definition), _) => {
                let inner = self.enter(definition);
                self.scopes[inner].pending =
                    parameters.zip(arguments).map(|(name, it)| (name.text, (it, scope))).collect();
                self.build(definition.get(Rule::slashed), Type::Category, inner)
            }
            (_, Some(atom)) => {
                let signature = self.signature;
                let open = signature.atoms[atom].features.iter().map(|&it| self.open(signature.feature(it).kind));
                let children: Vec<usize> = open.collect();
                Ok(self.store.node(FIRST_ATOM + atom as u32, &children))
            }
            _ if name.text == "none" => Ok(self.store.node(EMPTY, &[])),
            _ => {
                let known = self.signature.atoms.iter().map(|atom| atom.name.as_str());
                Err(name.unknown(
                    "category",
                    known.chain(self.definitions.keys().copied()),
                    "declare it with `category`",
                ))
            }
        }
    }

    /// A copy of a category, with new features on its innermost result.
    fn replace(&mut self, category: usize, brackets: &'t Tree<'t>, scope: usize, depth: usize) -> Built {
        if let Some([ways, result, argument]) = self.store.slash(category).filter(|_| depth < MAX_DEPTH) {
            let result = self.replace(result, brackets, scope, depth + 1)?;
            return Ok(self.store.node(SLASH, &[ways, result, argument]));
        }
        let Some((kind, children)) = self.store.open(category).filter(|(kind, _)| *kind >= FIRST_ATOM) else {
            return Err(brackets
                .error("features on an unknown category")
                .hint("say what it is somewhere, as in `S:s`"));
        };
        let mut children: Vec<usize> = children.collect();
        let mut replaced = vec![false; children.len()];
        let atom = &self.signature.atoms[(kind - FIRST_ATOM) as usize];
        for assignment in brackets.children {
            let at = self.target(assignment, &atom.features, &atom.name)?;
            let value = self.build(assignment.last(), self.signature.feature(atom.features[at]).kind, scope)?;
            children[at] = if replaced[at] { self.unify(children[at], value, assignment)? } else { value };
            replaced[at] = true;
        }
        Ok(self.store.node(kind, &children))
    }

    /// Which of a category's features an assignment is for.
    fn target(&self, assignment: &Tree<'_>, features: &[FeatureId], atom: &str) -> Result<usize, Diagnostic> {
        let (signature, value) = (self.signature, assignment.last());
        let features = features.iter().map(|&feature| signature.feature(feature));
        let named = |name: &str| features.clone().position(|feature| feature.name == name);
        let missing = |name: &Tree<'_>| {
            let error = name.error(format!("`{atom}` has no feature `{}`", name.text));
            error.suggest(name.text, features.clone().map(|it| it.name.as_str()), "add it to the `category` statement")
        };
        if let Some(name) = assignment.find(Rule::name) {
            return named(name.text).ok_or_else(|| missing(name));
        }
        if let Some(name) = value.find(Rule::own).map(Tree::first) {
            let kind = signature.feature(signature.named(name)?).kind;
            return named(name.text)
                .or_else(|| features.clone().position(|it| it.kind == kind))
                .ok_or_else(|| missing(name));
        }
        let Some(name) = value.find(Rule::choice).map(|choice| choice.get(Rule::name)) else {
            return Err(value.error("this value needs a feature").hint(format!("write `FEATURE={}`", value.text)));
        };
        let takes_all = |kind| signature.value(kind, value.get(Rule::choice)).is_ok();
        let mut owners = features.clone().enumerate().filter(|(_, it)| signature.bit(it.kind, name.text).is_some());
        let owner = owners.clone().find(|(_, it)| takes_all(it.kind)).or_else(|| owners.next());
        owner.map(|(at, _)| at).ok_or_else(|| {
            let known = features.flat_map(|feature| signature.values(feature.kind)).map(|value| value.as_str());
            let error = name.error(format!("no feature of `{atom}` has the value `{}`", name.text));
            error.suggest(name.text, known, "add its feature to the `category` statement")
        })
    }

    fn unify(&mut self, left: usize, right: usize, tree: &Tree<'_>) -> Built {
        let error =
            || tree.error("this contradicts what the statement says elsewhere").hint("use another variable or value");
        self.store.unify(left, right).then_some(left).ok_or_else(error)
    }

    fn expect(&self, found: Type, wanted: Type, tree: &Tree<'_>) -> Result<(), Diagnostic> {
        let describe = |kind| match kind {
            Type::Finite(_) => format!("one of {}", self.signature.values(kind).join("|")),
            Type::Word => "a word".to_owned(),
            Type::Index => "an index".to_owned(),
            Type::Category => "a category".to_owned(),
        };
        if found == wanted {
            return Ok(());
        }
        let error = tree.error(format!("`{}` is {}, where {} is needed", tree.text, describe(found), describe(wanted)));
        Err(error.hint("a variable keeps one type throughout a statement"))
    }
}

/// The `S` of `S:s`.
fn binding<'t>(tree: &'t Tree<'t>) -> Option<&'t Tree<'t>> {
    match (tree.rule, tree.children) {
        (Rule::named | Rule::value, [name, bound, ..]) if bound.rule != Rule::brackets => Some(name),
        _ => None,
    }
}
