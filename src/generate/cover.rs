//! What an edge has covered, what it rules out, and what it must not leave behind.

use super::Goal;
use super::bits::Bits;
use super::items::{IndexSet, Items, Way};

/// Costs are multiplied by this, so that shares of them and tie-breaks stay whole.
pub(super) const SCALE: i32 = 16;
/// What a salvaged wording pays for each weighty term that it leaves out, and for each other.
const WEIGHTY_COST: i32 = 100 * SCALE;
const MINOR_COST: i32 = 30 * SCALE;
/// This many like modifiers of one head are attached in source order only.
const MIN_ORDERED: usize = 4;
/// So many of them may stand on the head's other side.
const MAX_SKIPPED: usize = 2;

/// A source term's bit is used once a way that consumes it is complete. Until then that way's items have bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Coverage<const N: usize> {
    pub used: Bits<N>,
    /// What a partner must not have used.
    pub blocked: Bits<N>,
}

/// Costs here are what a choice adds to the least that its source terms can cost, so none is negative.
pub(super) struct Cover<const N: usize> {
    pub items: Vec<(Coverage<N>, i32)>,
    /// The least that all the source terms can cost.
    pub floor: i32,
    pub weighty: Bits<N>,
    /// The source terms that only words and rules can cover.
    pub required: Bits<N>,
    sources: Bits<N>,
    /// The items and the source terms of each way with several items.
    long_ways: Vec<(Bits<N>, Bits<N>)>,
    deletions: Vec<(Coverage<N>, i32)>,
    /// For each index, the source terms that cannot be worded without it, and the items that name it.
    needs: Vec<Bits<N>>,
    ordered: Vec<Vec<usize>>,
    goal: Goal,
}

impl<const N: usize> Coverage<N> {
    pub const EMPTY: Self = Self { used: Bits::EMPTY, blocked: Bits::EMPTY };
}

impl<const N: usize> Cover<N> {
    /// `None` if the goal is the whole bag and some term has no way at all.
    pub fn new(items: &Items<'_>, goal: Goal, prunes: bool) -> Option<Self> {
        let count = items.sources.len();
        let (mut shares, mut named) = (vec![None; count], vec![None; count]);
        for way in items.live_ways() {
            let share = (way.cost * SCALE).div_euclid(way.sources.len() as i32);
            let shows = items.items[way.items.clone()].iter().fold(0, |shows, item| shows | item.shows);
            for &source in &way.sources {
                shares[source] = Some(shares[source].map_or(share, |least: i32| least.min(share)));
                if !way.items.is_empty() {
                    named[source] = Some(named[source].map_or(shows, |all: IndexSet| all & shows));
                }
            }
        }
        if goal == Goal::Whole && shares.contains(&None) {
            return None;
        }
        let sources = Bits::of((0..count).filter(|&source| shares[source].is_some()));
        let mut cover = Self {
            items: vec![(Coverage::EMPTY, 0); items.items.len()],
            floor: shares.iter().flatten().sum(),
            weighty: Bits::of((0..count).filter(|&source| items.weighty[source])),
            required: sources,
            sources,
            long_ways: Vec::new(),
            deletions: Vec::new(),
            needs: vec![Bits::EMPTY; items.index_count],
            ordered: if prunes { ordered_modifiers(items) } else { Vec::new() },
            goal,
        };
        named.iter().enumerate().for_each(|(source, shows)| cover.note_needs(shows.unwrap_or_default(), source));
        let consumed = |way: &Way| Bits::of(way.sources.iter().copied());
        let mut next = count;
        for way in items.live_ways().filter(|way| way.items.len() > 1) {
            cover.long_ways.push((Bits::of(next..next + way.items.len()), consumed(way)));
            next += way.items.len();
        }
        let mut next = count;
        for way in items.live_ways() {
            let cost = way.cost * SCALE - way.sources.iter().filter_map(|&source| shares[source]).sum::<i32>();
            let whole = cover.taking(consumed(way));
            match way.items.len() {
                0 => {
                    cover.deletions.push((whole, cost));
                    cover.required = cover.required & !whole.used;
                }
                1 => cover.items[way.items.start] = (whole, cost),
                length => {
                    let others = whole.blocked & !Bits::of(next..next + length);
                    for (at, item) in way.items.clone().enumerate() {
                        let (used, part) = (Bits::of([next + at]), (cost + at as i32) / length as i32);
                        cover.items[item] = (Coverage { used, blocked: others | used }, part);
                        cover.note_needs(items.items[item].shows, next + at);
                    }
                    next += length;
                }
            }
        }
        cover.deletions.sort_by_key(|&(_, cost)| cost);
        Some(cover)
    }

    fn note_needs(&mut self, shows: IndexSet, bit: usize) {
        members(shows).for_each(|index| self.needs[index] |= Bits::of([bit]));
    }

    /// The coverage of some source terms, which shuts out every long way that consumes one of them.
    fn taking(&self, used: Bits<N>) -> Coverage<N> {
        let rivals = self.long_ways.iter().filter(|(_, sources)| sources.meets(&used));
        Coverage { used, blocked: rivals.fold(used, |blocked, &(items, _)| blocked | items) }
    }

    #[inline]
    pub fn join(&self, one: Coverage<N>, other: Coverage<N>) -> Option<Coverage<N>> {
        if one.used.meets(&other.blocked) {
            return None;
        }
        let mut used = one.used | other.used;
        if used.meets(&!self.sources) {
            for &(items, sources) in &self.long_ways {
                used = if used & items == items { used & !items | sources } else { used };
            }
        }
        Some(Coverage { used, blocked: one.blocked | other.blocked })
    }

    /// Hides indices for good. Whatever still needs one must be deleted now, at the cost returned.
    #[inline]
    pub fn close(&self, coverage: &mut Coverage<N>, hidden: IndexSet) -> Option<i32> {
        let needed = members(hidden).fold(Bits::EMPTY, |needed, index| needed | self.needs[index]);
        if coverage.used.meets(&!self.sources) {
            let is_stranded =
                |(items, _): &(Bits<N>, _)| coverage.used.meets(items) && needed.meets(&(*items & !coverage.used));
            if self.long_ways.iter().any(is_stranded) {
                return None;
            }
        }
        self.delete(coverage, needed & self.sources)
    }

    /// Deletes all that is left.
    pub fn finish(&self, mut coverage: Coverage<N>) -> Option<i32> {
        if coverage.used.meets(&!self.sources) { None } else { self.delete(&mut coverage, self.sources) }
    }

    fn delete(&self, coverage: &mut Coverage<N>, sources: Bits<N>) -> Option<i32> {
        let mut cost = 0;
        while !(sources & !coverage.blocked).is_empty() {
            let missing = sources & !coverage.blocked;
            if self.goal != Goal::Most && missing.meets(&self.required) {
                return None;
            }
            let source = missing.first()?;
            let fits = |(deletion, _): &&(Coverage<N>, i32)| {
                deletion.used.has(source) && !deletion.used.meets(&coverage.blocked)
            };
            let (deletion, own) = match self.deletions.iter().find(fits) {
                Some(&found) => found,
                None if self.goal != Goal::Most => return None,
                None => {
                    (self.taking(Bits::of([source])), if self.weighty.has(source) { WEIGHTY_COST } else { MINOR_COST })
                }
            };
            *coverage = Coverage { used: coverage.used | deletion.used, blocked: coverage.blocked | deletion.blocked };
            cost += own;
        }
        Some(cost)
    }

    /// Whether the covered members of each group of like modifiers were neighbours in the source, and near one
    /// of its ends, since that is where their head is.
    #[inline]
    pub fn is_in_order(&self, coverage: &Coverage<N>) -> bool {
        self.ordered.iter().all(|group| {
            let has = |source: &&usize| coverage.blocked.has(**source);
            let before = group.iter().take_while(|source| !has(source)).count();
            let (run, after) = group[before..].split_at(group[before..].iter().take_while(has).count());
            !after.iter().any(|source| has(&source)) && (run.len() <= 1 || before.min(after.len()) <= MAX_SKIPPED)
        })
    }
}

pub(super) fn members(mut set: IndexSet) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let member = (set != 0).then(|| set.trailing_zeros() as usize)?;
        set &= set - 1;
        Some(member)
    })
}

/// The source terms whose words are of one part of speech and modify one head, in each group that is large.
fn ordered_modifiers(items: &Items<'_>) -> Vec<Vec<usize>> {
    let modifiers = items.live_ways().filter(|way| way.sources.len() == 1 && way.items.len() == 1).filter_map(|way| {
        let item = &items.items[way.items.start];
        let head = item.term.args.get(1)?.index()?;
        Some(((head, item.indices.len(), item.term.name.rsplit_once('_')?.1), way.sources[0]))
    });
    let mut modifiers: Vec<_> = modifiers.collect();
    modifiers.sort_unstable();
    modifiers.dedup();
    let groups = modifiers.chunk_by(|one, other| one.0 == other.0).filter(|group| group.len() >= MIN_ORDERED);
    groups.map(|group| group.iter().map(|&(_, source)| source).collect()).collect()
}
