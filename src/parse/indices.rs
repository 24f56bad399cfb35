//! The indices of one sentence: Skolem constants, and the variables that wait for them.

use std::hash::{BuildHasher, Hash};

use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

use crate::bag::{Arg, Value};
use crate::grammar::{Argument, Grammar, Profile, Schema, SortSet};
use crate::sign::{Join, MAX_CLASSES, MAX_INDICES, Via};

const SORT_MISMATCH_COST: i32 = 25;

/// What one place for an index holds: nothing yet, `none`, a constant, or variables that will be equal.
pub(super) type Handle = u16;
pub(super) type Shown = [Handle; MAX_INDICES];
/// The argument that each of a schema's indices stands for in its terms.
pub(super) type Bindings = SmallVec<[Handle; 2 * MAX_INDICES]>;
pub(super) type Equations = SmallVec<[(u32, Handle); 8]>;

const FREE: Handle = 0;
const NONE: Handle = 1;

#[derive(Debug, Default)]
pub(super) struct Indices {
    held: Vec<Held>,
    /// The token of each constant.
    positions: Vec<u16>,
    variables: Vec<Variable>,
    constants: FxHashMap<u64, u32>,
    made: FxHashMap<(u64, SortSet, bool), Handle>,
    unions: FxHashMap<SmallVec<[u16; 8]>, Handle>,
}

#[derive(Debug)]
enum Held {
    Nothing,
    Constant(u32, SortSet),
    Variables(SmallVec<[u16; 8]>),
}

#[derive(Debug)]
struct Variable {
    wants: SortSet,
    /// One that only prefers a sort needs no equation.
    in_term: bool,
}

/// What reading a step for the bag needs, beyond what the chart does.
#[derive(Default)]
pub(super) struct Trace {
    pub equations: Equations,
    pub bindings: Bindings,
    pub position: Option<u16>,
}

fn name(parts: impl Hash) -> u64 {
    FxBuildHasher.hash_one(parts)
}

impl Indices {
    pub fn clear(&mut self) {
        self.held.clear();
        self.held.extend([Held::Nothing, Held::Nothing]);
        self.positions.clear();
        self.variables.clear();
        self.constants.clear();
        self.made.clear();
        self.unions.clear();
    }

    fn hold(&mut self, held: Held) -> Option<Handle> {
        let handle = Handle::try_from(self.held.len()).ok()?;
        self.held.push(held);
        Some(handle)
    }

    fn constant(&mut self, name: u64, possible: SortSet, position: u16) -> Option<Handle> {
        if let Some(&handle) = self.made.get(&(name, possible, true)) {
            return Some(handle);
        }
        let number = *self.constants.entry(name).or_insert_with(|| {
            self.positions.push(position);
            self.positions.len() as u32
        });
        let handle = self.hold(Held::Constant(number, possible))?;
        self.made.insert((name, possible, true), handle);
        Some(handle)
    }

    fn variable(&mut self, name: u64, wants: SortSet, in_term: bool) -> Option<Handle> {
        let key = (name ^ u64::from(in_term), wants, false);
        if let Some(&handle) = self.made.get(&key) {
            return Some(handle);
        }
        let handle = self.hold(Held::Variables(smallvec::smallvec![self.variables.len() as u16]))?;
        self.variables.push(Variable { wants, in_term });
        self.made.insert(key, handle);
        Some(handle)
    }

    pub fn argument(&self, handle: Handle) -> Arg {
        match &self.held[usize::from(handle)] {
            Held::Variables(variables) => Arg::Variable(variables[0].into()),
            _ => Arg::Value(self.value(handle)),
        }
    }

    pub fn value(&self, handle: Handle) -> Value {
        self.number(handle).map_or(Value::NONE, Value::Index)
    }

    fn number(&self, handle: Handle) -> Option<u32> {
        match self.held[usize::from(handle)] {
            Held::Constant(number, _) => Some(number),
            _ => None,
        }
    }

    /// The indices of a word that starts at `node`. Its category shows the first `shown` of them.
    pub fn of_word(
        &mut self,
        sign: &Schema,
        profile: &Profile,
        shown: usize,
        node: usize,
        position: u16,
    ) -> Option<Bindings> {
        let stem = sign.stem().map_or(&[][..], |stem| &stem.arguments);
        let index = |index: u8| {
            let is = |argument: &Argument| *argument == Argument::Index(index);
            if let Some(nth) = sign.fresh.iter().position(|&(fresh, _)| fresh == index) {
                let is_own = stem.first().map_or(nth == 0, is) && profile.possible != 0;
                return self.constant(
                    name((node, nth)),
                    if is_own { profile.possible } else { sign.fresh[nth].1 },
                    position,
                );
            }
            let by_role =
                profile.wants.iter().find(|&&(argument, _)| stem.get(argument).is_some_and(is)).map(|it| it.1);
            let wants = sign.wants.iter().find(|it| it.0 == index).map(|it| it.1).or(by_role).unwrap_or_default();
            let in_term = sign.terms.iter().any(|term| term.arguments.iter().any(is));
            match usize::from(index) < shown {
                true if in_term || wants != 0 => self.variable(name((node, index, ())), wants, in_term),
                true => Some(FREE),
                false => Some(NONE),
            }
        };
        (0..sign.shape.indices.len() as u8).map(index).collect()
    }

    /// The indices that a step's result shows, and the cost of the sorts that it mismatches.
    #[inline]
    pub fn apply(
        &mut self,
        grammar: &Grammar,
        step: &Join,
        [left, right]: [&Shown; 2],
        span: (usize, usize),
        mut trace: Option<&mut Trace>,
    ) -> Option<(Shown, i32)> {
        let (classes, mut values, mut cost) = (step.classes(), [FREE; MAX_CLASSES], 0);
        let mut none = step.none;
        while none != 0 {
            values[none.trailing_zeros() as usize] = NONE;
            none &= none - 1;
        }
        for (classes, handles) in [(classes.left, left), (classes.right, right)] {
            for (at, &class) in classes.iter().enumerate() {
                let value = &mut values[usize::from(class) % MAX_CLASSES];
                *value = self.unify(*value, handles[at], &mut cost, &mut trace)?;
            }
        }
        if let (Via::Rule(id), false) = (step.via, step.is_plain) {
            let rule = grammar.schema(id);
            if !rule.terms.is_empty() || !rule.wants.is_empty() || !rule.fresh.is_empty() {
                let own = |index: u8| usize::from(classes.rule[usize::from(index)]);
                let arguments = || rule.terms.iter().flat_map(|term| &term.arguments).filter_map(Argument::index);
                // What a rule makes is named after the constants that it speaks of, so every derivation agrees on it.
                let mut anchors: SmallVec<[u32; 4]> =
                    arguments().filter_map(|it| self.number(values[own(it)])).collect();
                if anchors.is_empty() {
                    anchors.extend(values[..step.class_count.into()].iter().find_map(|&value| self.number(value)));
                }
                let position = anchors.first().map(|&number| self.positions[number as usize - 1]);
                let anchor = name((&rule.name, &anchors, anchors.is_empty().then_some(span)));
                for (nth, &(index, possible)) in rule.fresh.iter().enumerate() {
                    let constant = self.constant(name((anchor, nth)), possible, position.unwrap_or_default())?;
                    values[own(index)] = self.unify(values[own(index)], constant, &mut cost, &mut trace)?;
                }
                for &(index, wants) in &rule.wants {
                    let wish = self.variable(0, wants, false)?;
                    values[own(index)] = self.unify(values[own(index)], wish, &mut cost, &mut trace)?;
                }
                let mut bindings: Bindings = SmallVec::from_elem(FREE, classes.rule.len());
                for index in arguments() {
                    let value = values[own(index)];
                    bindings[usize::from(index)] = if value == NONE || self.number(value).is_some() {
                        value
                    } else if classes.result.contains(&(own(index) as u8)) {
                        let variable = self.variable(name((anchor, index, ())), 0, true)?;
                        values[own(index)] = self.unify(value, variable, &mut cost, &mut trace)?;
                        variable
                    } else {
                        NONE
                    };
                }
                if let Some(trace) = &mut trace {
                    (trace.bindings, trace.position) = (bindings, position);
                }
            }
        }
        if let Some(trace) = trace {
            let hidden = (0..step.class_count).filter(|class| !classes.result.contains(class));
            hidden.for_each(|class| self.close(values[usize::from(class)], &mut trace.equations));
        }
        let mut shown = [FREE; MAX_INDICES];
        shown.iter_mut().zip(classes.result).for_each(|(shown, &class)| *shown = values[usize::from(class)]);
        Some((shown, cost))
    }

    /// Binds to `none` the variables of an index that nothing will bind any more.
    pub fn close(&self, handle: Handle, equations: &mut Equations) {
        self.bind(handle, NONE, equations);
    }

    fn bind(&self, open: Handle, value: Handle, equations: &mut Equations) {
        if let Held::Variables(variables) = &self.held[usize::from(open)] {
            let needed = variables.iter().filter(|&&variable| self.variables[usize::from(variable)].in_term);
            equations.extend(needed.map(|&variable| (variable.into(), value)));
        }
    }

    #[inline]
    fn unify(&mut self, one: Handle, other: Handle, cost: &mut i32, trace: &mut Option<&mut Trace>) -> Option<Handle> {
        if one == FREE || other == FREE || one == other {
            return Some(one.max(other));
        }
        self.unify_held(one, other, cost, trace)
    }

    fn unify_held(
        &mut self,
        one: Handle,
        other: Handle,
        cost: &mut i32,
        trace: &mut Option<&mut Trace>,
    ) -> Option<Handle> {
        let (open, variables, value) = match (&self.held[usize::from(one)], &self.held[usize::from(other)]) {
            (Held::Variables(mine), Held::Variables(theirs)) => {
                let mut all: SmallVec<[u16; 8]> = mine.iter().chain(theirs).copied().collect();
                all.sort_unstable();
                all.dedup();
                if let Some(&handle) = self.unions.get(&all) {
                    return Some(handle);
                }
                let handle = self.hold(Held::Variables(all.clone()))?;
                self.unions.insert(all, handle);
                return Some(handle);
            }
            (Held::Variables(variables), _) => (one, variables, other),
            (_, Held::Variables(variables)) => (other, variables, one),
            _ => return None,
        };
        if let Held::Constant(_, possible @ 1..) = self.held[usize::from(value)] {
            let wishes = variables.iter().map(|&variable| self.variables[usize::from(variable)].wants);
            *cost += SORT_MISMATCH_COST * wishes.filter(|&wants| wants != 0 && wants & possible == 0).count() as i32;
        }
        if let Some(trace) = trace {
            self.bind(open, value, &mut trace.equations);
        }
        Some(value)
    }
}
