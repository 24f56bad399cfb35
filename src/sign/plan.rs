//! Unification compiled for frames. Trees are walked once, and each category of those frames then costs a few ANDs.

use super::codes::Code;
use super::step::{Join, Via};
use super::table::Table;
use super::{Category, CategoryId, MAX_INDICES, Store, Tag};
use crate::grammar::{Grammar, Mode};

/// What one rule does with the values of its daughters. They lie in a row, followed by the rule's constants.
#[derive(Debug)]
pub(super) struct Plan {
    constants: Box<[Code]>,
    /// Each narrows its first place by its second.
    meets: Box<[(u16, u16, Tag)]>,
    /// The result's frame, and the place of each of its values.
    frame: u32,
    places: Box<[u16]>,
}

/// Buffers for making and running plans.
#[derive(Debug, Default)]
pub(super) struct Workspace {
    pub store: Store,
    pub category: Category,
    /// Those of the latest result.
    pub values: Vec<Code>,
    pub row: Vec<Code>,
}

impl Workspace {
    /// Reads the category at a position of the store, unless it is too big.
    pub fn extract(&mut self, root: usize) -> Option<()> {
        (self.store.extract(&[root], &mut self.category) && self.category.indices.len() <= MAX_INDICES).then_some(())
    }

    /// Makes the latest result's values from these places of the row.
    #[inline]
    pub fn gather(&mut self, places: &[u16]) {
        self.values.clear();
        self.values.extend(places.iter().map(|&at| self.row[usize::from(at)]));
    }
}

impl Plan {
    /// The plan for all daughters with these frames. `None` if no such daughters combine.
    pub fn new(
        (grammar, mode): (&Grammar, Mode),
        table: &mut Table,
        work: &mut Workspace,
        via: Via,
        frames: &[u32],
    ) -> Option<(Self, Join)> {
        work.store.clear();
        let (mut cells, mut starts) = ([0; 2], [0; 3]);
        for (side, &frame) in frames.iter().enumerate() {
            let loaded = work.store.load(&table.frames[frame as usize].open);
            (cells[side], starts[side]) = (loaded.cell, loaded.variable);
        }
        let (root, own) = via.apply(grammar, &mut work.store, &cells[..frames.len()])?;
        starts[2] = own;
        work.extract(root)?;
        let (store, frame) = (&work.store, table.frame_for(&work.category, &grammar.signature));
        let indices =
            [0, 1].map(|side| frames.get(side).map_or(&[][..], |&it| &table.frames[it as usize].open.indices));
        let join = Join::new((grammar, mode), via, store, indices, starts, &work.category)?;

        // The first place of each of the store's variables gathers the value of all its places.
        let (mut homes, mut meets, mut narrowed, mut length) =
            (vec![None; store.variable_count()], Vec::new(), Vec::new(), 0);
        for (daughter, start) in frames.iter().map(|&it| &table.frames[it as usize]).zip(starts) {
            for &(variable, tag) in &daughter.variables {
                let leader = store.find(start + u32::from(variable));
                let home = *homes[leader as usize].get_or_insert(length);
                if home != length {
                    meets.push((home, length, tag));
                } else if store.value(leader) != daughter.open.values[usize::from(variable)] {
                    narrowed.push((home, leader, tag));
                }
                length += 1;
            }
        }
        let mut constants = Vec::new();
        let mut constant = |leader| {
            constants.push(table.codes.encode(store.value(leader))?);
            Some(length + constants.len() as u16 - 1)
        };
        for (home, leader, tag) in narrowed {
            meets.push((home, constant(leader)?, tag));
        }
        let leaders = table.frames[frame as usize].variables.iter().map(|&(variable, _)| store.origin(variable.into()));
        let places =
            leaders.map(|leader| homes[leader as usize].or_else(|| constant(leader))).collect::<Option<_>>()?;
        Some((Self { constants: constants.into(), meets: meets.into(), frame, places }, join))
    }

    pub fn bytes(&self) -> usize {
        let lists = size_of_val(&*self.constants) + size_of_val(&*self.meets) + size_of_val(&*self.places);
        size_of::<Self>() + size_of::<Join>() + lists + 48
    }

    /// The frame of the result, if the daughters' values agree. Its own values are left in the workspace.
    pub fn run(&self, table: &mut Table, work: &mut Workspace, daughters: &[CategoryId]) -> Option<u32> {
        let row = &mut work.row;
        row.clear();
        daughters.iter().for_each(|&daughter| row.extend_from_slice(table.values(daughter)));
        row.extend_from_slice(&self.constants);
        for &(one, other, tag) in &self.meets {
            row[usize::from(one)] = table.codes.meet(tag, row[usize::from(one)], row[usize::from(other)])?;
        }
        work.gather(&self.places);
        Some(self.frame)
    }
}
