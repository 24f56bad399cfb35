//! Makes new edges from finished ones.

use super::{Chart, Edge, How, NOTHING, index_set};
use crate::generate::bits::Bits;
use crate::generate::cover::{Coverage, SCALE, members};
use crate::generate::items::{FREE, Index, IndexSet, NONE};
use crate::generate::{Goal, uses};
use crate::grammar::{Job, Schema};
use crate::sign::{CategoryId, MAX_CLASSES, MAX_INDICES, Masks, Step, Trial, Via};

/// For putting two phrases against the source's order, and a phrase after a sister that followed it.
const INVERSION_COST: i32 = 2 * SCALE;
const SISTER_COST: i32 = SCALE;
/// For wording a whole sentence as a fragment.
const FRAGMENT_COST: i32 = 50 * SCALE;
/// The most that a root pays for not suiting the final mark.
const ENDING_COST: i32 = 15;
/// The deepest derivation, which keeps recursion over one in bounds.
const MAX_DEPTH: u16 = 600;

/// The finished edges that show the same indices.
pub(super) struct Group<const N: usize> {
    shows: IndexSet,
    /// A partner must show one of these, unless it reaches for one of `shows` itself.
    reach: IndexSet,
    masks: Masks,
    /// What every member has used.
    used: Bits<N>,
    members: Vec<Partner<N>>,
}

#[derive(Clone, Copy)]
struct Partner<const N: usize> {
    used: Bits<N>,
    masks: Masks,
    category: CategoryId,
    edge: u32,
}

impl<const N: usize> Chart<'_, N> {
    /// Combines an edge with the finished ones that it may meet, and files it among them.
    pub(super) fn meet(&mut self, id: u32) {
        let Edge { coverage, category, shown, shows, .. } = self.edges[id as usize];
        let me = Partner { used: coverage.used, masks: self.combiner.masks(category, &self.rules), category, edge: id };
        let is_loose = shown[..self.combiner.index_count(category)].contains(&FREE);
        let meets_all = shows == 0 || coverage.used.is_empty() || !self.task.request.prunes;
        // An unbound index may stand for any that a term links with those that the edge shows.
        let (shows, reach) = match (meets_all, is_loose) {
            (true, _) => (IndexSet::MAX, IndexSet::MAX),
            (_, true) if self.task.goal == Goal::Most => (shows, self.near(self.near(shows))),
            (_, true) => (shows, self.near(shows)),
            (_, false) => (shows, shows),
        };
        let linked = members(if meets_all { 0 } else { shows }).fold(0, |all, index| all | self.linked[index]);
        let (mut home, mut trials) = (None, std::mem::take(&mut self.trials));
        for (number, group) in self.groups.iter().enumerate() {
            if group.shows == shows && group.reach == reach {
                home = Some(number);
            }
            let related = (reach & group.shows) | (group.reach & shows) != 0;
            if !(related || linked & group.shows != 0) || group.used.meets(&coverage.blocked) {
                continue;
            }
            let (may_lead, may_follow) = (me.masks.precedes(&group.masks), group.masks.precedes(&me.masks));
            if !may_lead && !may_follow {
                continue;
            }
            self.steps += group.members.len() / 16;
            for other in &group.members {
                if other.used.meets(&coverage.blocked) || (me.used | other.used).is_empty() {
                    continue;
                }
                for (may, left, right) in [(may_lead, &me, other), (may_follow, other, &me)] {
                    if may && left.masks.precedes(&right.masks) {
                        self.steps += 1;
                        let about = ([left.edge, right.edge], related);
                        self.combiner.propose([left.category, right.category], &self.rules, about, &mut trials);
                    }
                }
            }
        }
        self.combiner.resolve(&mut trials);
        for Trial { step, about: ([left, right], related), .. } in trials.drain(..) {
            self.take(step, left, right, related);
        }
        self.trials = trials;
        let home = home.unwrap_or_else(|| {
            self.groups.push(Group { shows, reach, masks: me.masks, used: me.used, members: Vec::with_capacity(8) });
            self.groups.len() - 1
        });
        let group = &mut self.groups[home];
        group.masks.add(&me.masks);
        group.used = group.used & me.used;
        group.members.push(me);
    }

    fn near(&self, shows: IndexSet) -> IndexSet {
        members(shows).fold(shows, |all, index| all | self.neighbours[index])
    }

    /// `related` says that the daughters need no term to link them.
    pub(super) fn take(&mut self, step: Step, left: u32, right: u32, related: bool) -> Option<()> {
        let (join, task) = (self.combiner.join(step), self.task);
        let (rule, uses) = match join.via {
            Via::Rule(id) if !join.is_plain => (Some(task.grammar.schema(id)), task.uses_of.get(id)?),
            _ => (None, 0..0),
        };
        if uses.is_empty() && !related {
            return None;
        }
        let classes = join.classes();
        let mut values = [FREE; MAX_CLASSES];
        members(join.none.into()).for_each(|class| values[class] = NONE);
        unify(&mut values, classes.left, &self.edges[left as usize].shown)?;
        if let Some(right) = self.edges.get(right as usize) {
            unify(&mut values, classes.right, &right.shown)?;
        }
        if uses.is_empty() {
            return self.build(step, rule, [left, right], NOTHING, &values);
        }
        for number in uses {
            let (mut values, used) = (values, &task.uses[number]);
            let is_linked = related || !used.items.is_empty();
            if is_linked && unify(&mut values, self.combiner.join(step).classes().rule, &used.binding).is_some() {
                self.build(step, rule, [left, right], number as u32, &values);
            }
        }
        Some(())
    }

    fn build(
        &mut self,
        step: Step,
        rule: Option<&Schema>,
        daughters: [u32; 2],
        used: u32,
        values: &[Index; MAX_CLASSES],
    ) -> Option<()> {
        let join = self.combiner.join(step);
        let (coverage, own, mut named) =
            self.used.get(used as usize).copied().unwrap_or((Coverage::EMPTY, join.cost * SCALE, 0));
        let mut edge = self.edges[daughters[0] as usize];
        let mut how = How { via: Some(join.via), used, daughters, cost: own };
        named |= edge.named();
        edge.coverage = self.cover.join(coverage, edge.coverage)?;
        if let Some(right) = self.edges.get(daughters[1] as usize) {
            edge.coverage = self.cover.join(edge.coverage, right.coverage)?;
            named |= right.named();
            if right.position != u16::MAX && edge.position != u16::MAX {
                (right.position >= edge.position || rule.is_none_or(|rule| !rule.attributes.in_order)).then_some(())?;
                how.cost += INVERSION_COST * i32::from(right.position < edge.position);
                how.cost += SISTER_COST * i32::from(right.position < edge.last_sister);
                edge.last_sister = edge.last_sister.max(right.position);
            }
            edge.cost = edge.cost.saturating_add(right.cost);
            (edge.position, edge.depth) = (edge.position.min(right.position), edge.depth.max(right.depth));
        }
        let classes = join.classes();
        if let Some(rule) = rule {
            if rule.guards.iter().any(|guard| guard.negated) {
                let binding =
                    std::array::from_fn(|at| classes.rule.get(at).map_or(FREE, |&it| values[usize::from(it)]));
                (!uses::is_ruled_out(rule, None, &binding, self.task.items)).then_some(())?;
            }
            if matches!(rule.job, Job::Root | Job::Fragment) {
                how.cost += self.cover.finish(edge.coverage)? + self.closing_cost(rule);
                self.reach_goal(how);
                return Some(());
            }
        }
        edge.shown = [FREE; MAX_INDICES];
        for (at, &class) in classes.result.iter().enumerate() {
            edge.shown[at] = values[usize::from(class)];
        }
        edge.shows = index_set(&edge.shown[..classes.result.len()]);
        if named & !edge.shows != 0 {
            how.cost += self.cover.close(&mut edge.coverage, named & !edge.shows)?;
        }
        if edge.depth < MAX_DEPTH && self.cover.is_in_order(&edge.coverage) {
            let cost = edge.cost.saturating_add(how.cost).min(i32::MAX / 4);
            self.add(&Edge { category: step.result, cost, depth: edge.depth + 1, how, finished_at: NOTHING, ..edge });
        }
        Some(())
    }

    fn closing_cost(&self, rule: &Schema) -> i32 {
        let ending = self.task.items.ending.as_deref().filter(|ending| !ending.is_empty());
        let ending = ending.map_or(0, |ending| rule.attributes.ending_cost(ending).min(ENDING_COST));
        if rule.job == Job::Fragment && !self.task.request.is_piece { FRAGMENT_COST } else { ending * SCALE }
    }
}

impl<const N: usize> Edge<N> {
    /// A word without meaning shows an index only because an `if` bound it, so hiding that closes nothing.
    fn named(&self) -> IndexSet {
        if self.coverage.used.is_empty() { 0 } else { self.shows }
    }
}

#[inline]
fn unify(values: &mut [Index; MAX_CLASSES], classes: &[u8], indices: &[Index]) -> Option<()> {
    for (at, &class) in classes.iter().enumerate() {
        let (value, index) = (&mut values[usize::from(class) % MAX_CLASSES], indices[at]);
        if *value != index && *value != FREE && index != FREE {
            return None;
        }
        *value |= index;
    }
    Some(())
}
