//! Word classes and inheritance.

use rustc_hash::FxHashMap;

use super::{Grammar, SchemaId, SortSet, Type, inheritance};
use crate::Symbol;
use crate::diagnostic::Diagnostic;
use crate::notation::{Rule, Tree};
use crate::sign::{FeatureId, Features};

#[derive(Debug, Default)]
pub(crate) struct Classes {
    classes: Vec<Class>,
    by_name: FxHashMap<Symbol, ClassId>,
    /// The classes that are named like a sort, parents first.
    of_sorts: Vec<(ClassId, SortSet)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct ClassId(usize);

#[derive(Debug, Default)]
struct Class {
    name: Symbol,
    parameters: Vec<FeatureId>,
    signs: Vec<SchemaId>,
    inherited: Inherited,
}

/// All that a list of items says of a word, with inheritance worked out. Many words share one.
#[derive(Debug, Default)]
pub(crate) struct Profile {
    /// The suffix of its predicate.
    pub part: Option<Symbol>,
    pub paradigm: Option<usize>,
    pub features: Features,
    /// Its sorts and all that they lie under.
    pub sorts: SortSet,
    /// What it may turn out to be, for `wants` to test.
    pub possible: SortSet,
    /// The sorts that its arguments prefer.
    pub wants: Vec<(usize, SortSet)>,
    pub cost: i32,
    pub classes: Vec<ClassId>,
    /// Each sign, with the values that hold for it alone.
    pub signs: Vec<(SchemaId, Features)>,
}

#[derive(Clone, Debug, Default)]
struct Inherited {
    frames: Vec<(ClassId, Features)>,
    sorts: SortSet,
    /// Each value, with the class that set it.
    values: Vec<(Key, u128, Option<ClassId>)>,
    part: Option<Symbol>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Key {
    Paradigm,
    Cost,
    Feature(FeatureId),
    Role(usize),
}

impl Classes {
    pub fn get(&self, name: &str) -> Option<ClassId> {
        self.by_name.get(name).copied()
    }

    pub fn named(&self, name: &Tree<'_>) -> Result<ClassId, Diagnostic> {
        self.get(name.text).ok_or_else(|| name.unknown("class", self.names(), "declare it with `class NAME: PARENT.`"))
    }

    pub fn name(&self, class: ClassId) -> &str {
        &self.classes[class.0].name
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.classes.iter().map(|class| class.name.as_str())
    }

    pub(super) fn add_sign(&mut self, class: ClassId, sign: SchemaId) {
        self.classes[class.0].signs.push(sign);
    }

    fn descends(&self, child: Option<ClassId>, parent: Option<ClassId>) -> bool {
        let frames = child.iter().flat_map(|child| &self.classes[child.0].inherited.frames);
        frames.into_iter().any(|&(class, _)| Some(class) == parent)
    }
}

impl Inherited {
    fn set(&mut self, key: Key, value: u128, origin: Option<ClassId>) {
        self.values.retain(|&(own, ..)| own != key);
        self.values.push((key, value, origin));
    }

    fn add_frames(&mut self, parent: &Self, arguments: &Features) {
        for (class, features) in &parent.frames {
            let frame = (*class, features.overridden(arguments));
            if !self.frames.contains(&frame) {
                self.frames.push(frame);
            }
        }
    }
}

impl Grammar {
    pub(super) fn declare_classes(&mut self, statements: &[&Tree<'_>], diagnostics: &mut Vec<Diagnostic>) {
        let mut declarations: Vec<(&Tree<'_>, Vec<&Tree<'_>>)> = Vec::new();
        for (statement, name) in
            statements.iter().flat_map(|it| it.list(Rule::names, 0).iter().map(move |name| (it, name)))
        {
            let id = *self.classes.by_name.entry(name.text.into()).or_insert(ClassId(declarations.len()));
            if id.0 == declarations.len() {
                declarations.push((name, Vec::new()));
                self.classes.classes.push(Class { name: name.text.into(), ..Class::default() });
            }
            declarations[id.0].1.extend(statement.list(Rule::items, 0));
            for parameter in statement.list(Rule::names, 1) {
                match self.signature.named(parameter) {
                    Ok(feature) => self.classes.classes[id.0].parameters.push(feature),
                    Err(error) => diagnostics.push(error),
                }
            }
        }
        let parents = |class: usize| {
            let named = declarations[class].1.iter().filter_map(|item| self.class_in(item));
            named.map(|parent| parent.0).collect()
        };
        let (order, cycles) = inheritance::order(declarations.len(), parents);
        for cycle in cycles {
            let members = cycle.iter().map(|&class| declarations[class].0.text).collect::<Vec<_>>().join("`, `");
            let error = declarations[cycle[0]].0.error(format!("a cycle of classes: `{members}`"));
            diagnostics.push(error.hint("a class cannot inherit from itself; remove one of these parents"));
        }
        for class in order {
            let (name, items) = &declarations[class];
            let found = self.inherit(items.iter().copied(), Some(ClassId(class)));
            let mut inherited = found.map_err(|error| diagnostics.push(error)).unwrap_or_default();
            inherited.frames.insert(0, (ClassId(class), Features::default()));
            self.classes.classes[class].inherited = inherited;
            self.classes.of_sorts.extend(self.sorts.get(name.text).map(|sort| (ClassId(class), sort)));
        }
        let sorts = &self.sorts;
        self.classes.of_sorts.sort_by_key(|&(_, sort)| sorts.above(sort).count_ones());
    }

    /// The class that an item names.
    fn class_in(&self, item: &Tree<'_>) -> Option<ClassId> {
        self.classes.get(item.get(Rule::option).text).filter(|_| !item.has(Rule::key))
    }

    pub fn profile(&self, items: &Tree<'_>) -> Result<Profile, Diagnostic> {
        let mut inherited = self.inherit(items.children.iter(), None)?;
        let sorts = self.sorts.above(inherited.sorts);
        for &(class, _) in self.classes.of_sorts.iter().filter(|(_, sort)| sorts & sort != 0) {
            let implied = &self.classes.classes[class.0].inherited;
            if implied.part.is_none() || implied.part == inherited.part {
                inherited.add_frames(implied, &Features::default());
                for &(key, value, origin) in &implied.values {
                    if !inherited.values.iter().any(|&(own, _, origin)| own == key && origin.is_none()) {
                        inherited.set(key, value, origin);
                    }
                }
            }
        }
        let mut profile =
            Profile { part: inherited.part, sorts, possible: self.sorts.possible(sorts), ..Profile::default() };
        for (key, value, _) in inherited.values {
            match key {
                Key::Paradigm => profile.paradigm = Some(value as usize),
                Key::Cost => profile.cost = value as i32,
                Key::Feature(feature) => profile.features.set(feature, value as u64),
                Key::Role(argument) => profile.wants.push((argument, self.sorts.below(value))),
            }
        }
        profile.signs.reserve_exact(inherited.frames.iter().map(|it| self.classes.classes[it.0.0].signs.len()).sum());
        for (class, arguments) in inherited.frames {
            profile.signs.extend(self.classes.classes[class.0].signs.iter().map(|&sign| (sign, arguments.clone())));
            if !profile.classes.contains(&class) {
                profile.classes.push(class);
            }
        }
        Ok(profile)
    }

    fn inherit<'t>(
        &self,
        items: impl Iterator<Item = &'t Tree<'t>>,
        own: Option<ClassId>,
    ) -> Result<Inherited, Diagnostic> {
        let (mut inherited, mut parents) = (Inherited::default(), Vec::new());
        for item in items {
            match self.class_in(item) {
                Some(class) => parents.push((class, item)),
                None => self.state(item, own, &mut inherited)?,
            }
        }
        let stated_part = inherited.part.is_some();
        let stated: Vec<Key> = inherited.values.iter().map(|&(key, ..)| key).collect();
        // A sort's class overrides the others, so it comes last.
        parents.sort_by_key(|(_, item)| self.sorts.get(item.get(Rule::option).text).is_some());
        for (class, item) in parents {
            let parent = &self.classes.classes[class.0];
            let sort = self.sorts.get(&parent.name);
            inherited.sorts |= sort.unwrap_or_default();
            match (&inherited.part, &parent.inherited.part) {
                (Some(one), Some(other)) if one != other && !stated_part => {
                    if sort.is_some() {
                        continue;
                    }
                    let error =
                        item.error(format!("`{}` is another part of speech than the classes before it", parent.name));
                    return Err(error.hint("write a separate entry for each part of speech"));
                }
                (None, part) => inherited.part.clone_from(part),
                _ => {}
            }
            inherited.sorts |= parent.inherited.sorts;
            inherited.add_frames(&parent.inherited, &self.arguments(parent, item)?);
            for &(key, value, origin) in parent.inherited.values.iter().filter(|(key, ..)| !stated.contains(key)) {
                match inherited.values.iter().find(|&&(earlier, ..)| earlier == key) {
                    Some(&(_, _, earlier)) if self.classes.descends(earlier, origin) => {}
                    Some(&(_, old, earlier))
                        if old != value && sort.is_none() && !self.classes.descends(origin, earlier) =>
                    {
                        return Err(self.clash(item, key, [earlier, origin]));
                    }
                    _ => inherited.set(key, value, origin),
                }
            }
        }
        Ok(inherited)
    }

    fn clash(&self, item: &Tree<'_>, key: Key, origins: [Option<ClassId>; 2]) -> Diagnostic {
        let [one, other] = origins.map(|origin| origin.map_or("", |class| self.classes.name(class)));
        let what = match key {
            Key::Paradigm => "paradigm",
            Key::Cost => "cost",
            Key::Feature(feature) => &self.signature.feature(feature).name,
            Key::Role(argument) => {
                self.signature.roles.iter().find(|role| *role.1 == argument).map_or("", |role| role.0)
            }
        };
        let error = item.error(format!("the classes `{one}` and `{other}` disagree on `{what}`"));
        error.hint(format!("settle it here with `{what}=VALUE`"))
    }

    /// Records an item that is not a class.
    fn state(&self, item: &Tree<'_>, own: Option<ClassId>, inherited: &mut Inherited) -> Result<(), Diagnostic> {
        let option = item.get(Rule::option);
        let key = item.find(Rule::key).map(|key| key.text);
        if item.has(Rule::items) {
            self.classes.named(option)?;
        }
        match (key, key.and_then(|key| self.signature.roles.get(key))) {
            (Some("part"), _) => inherited.part = Some(option.text.into()),
            (Some("cost"), _) => inherited.set(Key::Cost, option.number()? as u128, own),
            (Some("paradigm"), _) => inherited.set(Key::Paradigm, self.morphology.paradigm_named(option)? as u128, own),
            (_, Some(&argument)) if self.sorts.get(option.text).is_some() || self.feature_value(item).is_err() => {
                inherited.set(Key::Role(argument), self.sorts.any_of(item.all(Rule::option))?, own);
            }
            _ => {
                let sort = self.sorts.get(option.text).filter(|_| key.is_none());
                inherited.sorts |= sort.unwrap_or_default();
                let owner = || self.signature.owner(option.text);
                if sort.is_none() || owner().is_some_and(|feature| self.signature.feature(feature).of_words) {
                    let (feature, value) = self.feature_value(item)?;
                    inherited.set(Key::Feature(feature), value.into(), own);
                }
            }
        }
        Ok(())
    }

    /// The values in a frame's brackets. Each bare one goes to the first parameter left that can take it.
    fn arguments(&self, class: &Class, item: &Tree<'_>) -> Result<Features, Diagnostic> {
        let mut features = Features::default();
        for argument in item.list(Rule::items, 0) {
            let free = class.parameters.iter().filter(|&&it| !argument.has(Rule::key) && features.get(it).is_none());
            let mut fitting = free.filter_map(|&parameter| {
                let kind: Type = self.signature.feature(parameter).kind;
                Some((parameter, self.signature.value(kind, argument).ok()?))
            });
            let (feature, value) = fitting.next().map_or_else(|| self.feature_value(argument), Ok)?;
            features.set(feature, value);
        }
        Ok(features)
    }
}
