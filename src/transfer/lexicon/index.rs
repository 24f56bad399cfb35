//! Finds the rules for a name. They are compiled when a bag first holds that word.
//!
//! A rule is listed under the first term that it consumes. So rules that say the same are compiled together, and
//! withdrawals and repeats are settled just as they are for the whole lexicon.

use std::hash::Hasher;
use std::ops::Range;
use std::sync::OnceLock;

use rustc_hash::{FxHashMap, FxHasher};

use super::Lexicon;
use super::rules::Rivals;
use crate::transfer::Direction;
use crate::transfer::notation::{Instance, Statement};
use crate::transfer::rule::{Body, Name, Rule};

/// In place of the hash of a name, for a rule that consumes nothing.
const NO_NAME: u64 = 0;

/// The rules of one direction.
#[derive(Default)]
pub(super) struct Index {
    /// A word's key, and a statement that the word may trigger.
    triggers: Vec<(u64, u32)>,
    table: OnceLock<Table>,
}

struct Table {
    groups: FxHashMap<u64, Group>,
    statements: Vec<u32>,
}

/// The rules that one word triggers, in all its senses and parts of speech.
#[derive(Default)]
struct Group {
    /// Where its statements are in the table's.
    statements: Range<u32>,
    rules: OnceLock<Box<[Listed]>>,
}

struct Listed {
    /// The hash of the first name that the rule consumes, by which a group is sorted.
    first: u64,
    /// That of the rarest other name that it needs, so that an idiom costs little until its noun appears.
    rarest: Option<u64>,
    rule: Rule,
}

impl Lexicon {
    /// In file order, the rules that first consume a term with this name, or with `None` those that consume nothing.
    /// It may leave out a rule that needs a name whose hash is not present.
    pub(in crate::transfer) fn rules_for(
        &self,
        name: Option<&str>,
        direction: Direction,
        is_present: impl Fn(u64) -> bool,
    ) -> impl Iterator<Item = &Rule> {
        let (index, word) = (&self.indexes[direction.source()], key(name.unwrap_or_default()));
        let table = index.table.get_or_init(|| Table::new(&index.triggers));
        let group = table.groups.get(&word).map_or(&[][..], |group| {
            let statements = &table.statements[group.statements.start as usize..group.statements.end as usize];
            group.rules.get_or_init(|| self.compile_group(statements, word, direction.source()))
        });
        let first = name.map_or(NO_NAME, Name::hash);
        let own = group[group.partition_point(|it| it.first < first)..].iter().take_while(move |it| it.first == first);
        own.filter(move |it| it.rarest.is_none_or(&is_present)).map(|it| &it.rule)
    }

    fn compile_group(&self, statements: &[u32], word: u64, side: usize) -> Box<[Listed]> {
        let mut rivals = Rivals::default();
        for &statement in statements {
            for mut entry in self.compile(statement, |keys| keys[side] == word, &mut Vec::new()) {
                rivals.take_from(&mut entry, side);
            }
        }
        let rules = rivals.settle(self).rules;
        let mut uses: FxHashMap<u64, usize> = FxHashMap::default();
        rules.iter().flat_map(needed).for_each(|name| *uses.entry(name.hash).or_default() += 1);
        let list = |rule: Rule| {
            let first = match &rule.body {
                Body::Rename(name, _) => Name::hash(name),
                Body::General(general) if general.consumed == 0 => NO_NAME,
                Body::General(_) => needed(&rule).next().map_or(NO_NAME, |name| name.hash),
            };
            let commonness = |name: &&Name| (!self.languages[side].is_stem(&name.text), uses.get(&name.hash));
            let rarest = needed(&rule).filter(|name| name.hash != first).min_by_key(commonness).map(|name| name.hash);
            Listed { first, rarest, rule }
        };
        let mut listed: Box<[Listed]> = rules.into_iter().map(list).collect();
        listed.sort_by_key(|it| it.first);
        listed
    }
}

impl Index {
    pub fn new(triggers: Vec<(u64, u32)>) -> Self {
        Self { triggers, table: OnceLock::new() }
    }
}

impl Table {
    fn new(triggers: &[(u64, u32)]) -> Self {
        let mut triggers = triggers.to_vec();
        triggers.sort_unstable();
        triggers.dedup();
        let by_word = || triggers.chunk_by(|one, other| one.0 == other.0);
        let (mut groups, mut end) = (FxHashMap::with_capacity_and_hasher(by_word().count(), Default::default()), 0);
        for group in by_word() {
            let start = end;
            end += group.len() as u32;
            groups.insert(group[0].0, Group { statements: start..end, ..Group::default() });
        }
        Self { groups, statements: triggers.iter().map(|&(_, statement)| statement).collect() }
    }
}

fn needed(rule: &Rule) -> impl Iterator<Item = &Name> {
    rule.general().into_iter().flat_map(|general| &general.patterns).filter_map(|pattern| pattern.head.only_name())
}

/// A hash that a word shares with every predicate that it can mean: it ignores bars, senses and parts of speech.
pub(super) fn key(word: &str) -> u64 {
    let mut hasher = FxHasher::default();
    let letters = word.bytes().take_while(|byte| !matches!(byte, b'_' | b'/'));
    letters.filter(|&byte| byte != b'|').for_each(|byte| hasher.write_u8(byte));
    hasher.finish()
}

/// The key of the first word of each side.
pub(super) fn triggers(instance: &Instance<'_>) -> [u64; 2] {
    [0, 1].map(|side| instance.first_word(side).map_or(key(""), |word| key(&word.plain())))
}

/// The same for a statement that is an entry itself.
pub(super) fn own_triggers(statement: &Statement) -> Option<[u64; 2]> {
    match statement {
        Statement::Plain(left, _, right) => Some([left, right].map(|word| key(&word.plain()))),
        Statement::Entry(entry) => Some(triggers(&Instance::of(entry))),
        _ => None,
    }
}
